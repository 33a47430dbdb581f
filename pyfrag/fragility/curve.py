"""The fragility curve of a result: its numbers at the levels, its band and its summary."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Floats, Sampled
from pyfrag.core.details import CaseDetails, CurveDetails, Json, from_json, without_none
from pyfrag.core.notebook import data_frame
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.intervals import Draws, interval
from pyfrag.fragility.models import FragilityCurve, LognormalCurve, TabulatedCurve, band
from pyfrag.fragility.resolution import QUANTILES, Resolution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Curve:
    """The fragility for one limit state by one method. Arrays run over the case's levels.

    `median` and `one_percent` are in the unit of the case's intensity, and `annual_rate` is per
    year. `details` are further keys of the curve in result.json.
    """

    limit_state: str
    method: str
    probability: Floats
    lower: Floats | None = None
    upper: Floats | None = None
    median: float | None = None
    beta: float | None = None
    one_percent: float | None = None
    annual_rate: float | None = None
    details: CurveDetails = field(default_factory=CurveDetails)
    # The curve between and beyond the levels.
    model: FragilityCurve = field(kw_only=True, repr=False)
    # Bootstrap or posterior draws of it. They give intervals during the run and are not stored.
    draws: Draws | None = field(default=None, kw_only=True, repr=False)
    # The intensities that were analysed or tested; None for a formula that holds at all.
    support: tuple[float, float] | None = field(kw_only=True, repr=False)
    # Of the table of analyses behind the curve, if it has one. It is not stored.
    resolution: Resolution | None = field(default=None, kw_only=True, repr=False)
    # The curve before `added_beta`, by which its rate is judged. It is not stored.
    before: "Curve | None" = field(default=None, kw_only=True, repr=False)
    # Its case sets these two to its own, so that a curve can be shown alone.
    intensity: Intensity | None = field(default=None, kw_only=True)
    warnings: Sequence[CodedWarning] = field(default=(), kw_only=True)

    def __repr__(self) -> str:
        from pyfrag.fragility.curve_views import curve_repr

        return curve_repr(self)

    def _repr_html_(self) -> str:
        from pyfrag.fragility.curve_views import curve_html

        return curve_html(self)

    def plot(
        self, ax: "Axes | None" = None, *, label: str | None = None, log: bool = False
    ) -> "Axes":
        """Draw it with its band, on `ax` or a new figure. `log` shows the lower tail."""
        from pyfrag.core.paper import plot
        from pyfrag.fragility.curve_views import paper_figure

        return plot(paper_figure({str(label or self.limit_state): self}, log=log), ax)

    def to_dataframe(self) -> "DataFrame":
        """A row for each level, which is in the row's `unit`, with the probability and its band."""
        from pyfrag.fragility.curve_views import level_columns

        return data_frame(level_columns(self))

    @property
    def extrapolated(self) -> list[str]:
        """Which of `median`, `beta` and `one_percent` lie outside what was analysed or tested."""
        return self.details.get("extrapolated", [])

    @property
    def withheld(self) -> list[str]:
        """Which of those and of `annual_rate` are None because the analyses do not support them."""
        return self.details.get("withheld", [])

    @property
    def annual_rate_at_least(self) -> float | None:
        """A lower bound per year, where the analyses do not determine `annual_rate`."""
        return self.details.get("annual_rate_at_least")

    def probability_at(self, intensity: ArrayLike) -> Floats:
        """The probability at any intensities, given in the case's unit."""
        return self.model.probability(intensity)

    @property
    def is_defined(self) -> bool:
        """False where the analyses gave no curve."""
        return bool(np.isfinite(self.probability).all())

    def without(self, *figures: str) -> "Curve":
        """The same curve with these figures withheld, and with them all that follows from them."""
        gone = {f"{figure}_interval" for figure in figures}
        gone |= {"safety_factor"} if "one_percent" in figures else set()
        details = cast(CurveDetails, {k: v for k, v in self.details.items() if k not in gone})
        if figures:
            details["withheld"] = [*self.withheld, *figures]
        nothing: dict[str, Any] = dict.fromkeys(figures)
        return replace(self, **nothing, details=details)

    def to_dict(self, levels: Floats) -> Json:
        data = {key: getattr(self, key) for key in _CURVE_KEYS}
        data["shape"] = "lognormal" if isinstance(self.model, LognormalCurve) else "table"
        if isinstance(model := self.model, TabulatedCurve) and not (
            np.array_equal(model.levels, levels)
            and np.array_equal(model.probabilities, self.probability, equal_nan=True)
        ):
            data["table"] = {"levels": model.levels, "probability": model.probabilities}
        return without_none({**data, **self.details})

    @classmethod
    def from_dict(cls, data: Json, levels: Floats, *, analysed: bool) -> "Curve":
        known = {key: data[key] for key in _CURVE_KEYS if key in data}
        for key in {"probability", "lower", "upper"} & known.keys():
            known[key] = np.array(known[key], dtype=float).reshape(levels.shape)
        model: FragilityCurve
        if data["shape"] == "lognormal":
            model = LognormalCurve(float(data["median"]), float(data["beta"]))
        else:
            table = data.get("table", {"levels": levels, "probability": known["probability"]})
            model = TabulatedCurve(
                *(from_json(Floats, table[k]) for k in ("levels", "probability"))
            )
        rest = {k: v for k, v in data.items() if k not in (*_CURVE_KEYS, "shape", "table")}
        for key, ends in rest.items():
            if key.endswith("_interval") and ends[0] is not None and ends[1] is None:
                rest[key] = [ends[0], math.inf]  # an open end
        details = from_json(CurveDetails, rest)
        support = _support(model, details, levels if analysed else None)
        return cls(**known, details=details, model=model, support=support)


_CURVE_KEYS = [f.name for f in fields(Curve) if f.name != "details" and not f.kw_only]


@dataclass(frozen=True, eq=False)
class Fragility:
    """Curves, with what their case gains beside them."""

    curves: list[Curve]
    details: CaseDetails
    warnings: list[CodedWarning]


def make_curve(
    limit_state: str,
    method: str,
    intensity: Intensity,
    model: FragilityCurve,
    *,
    draws: Draws | None = None,
    confidence: float = 0.9,
    details: CurveDetails | None = None,
    summary: LognormalCurve | None = None,
    bounds: Floats | None = None,
    resolution: Resolution | None = None,
) -> Curve:
    """A Curve with its band, lognormal summary, 1 % capacity and design figures.

    A `summary` stands in place of the model's own, and the two `bounds` in place of the band of
    the draws. With a `resolution`, the model rests on analyses at the levels alone.
    """
    levels, own = intensity.levels, summary or model.lognormal()
    values = own.median, own.beta, model.intensity_at(0.01)
    figures = dict(zip(QUANTILES, map(_finite, values), strict=True))
    keys, given = CurveDetails(), details or CurveDetails()
    support = _support(model, given, levels if resolution else None)
    if outside := _extrapolated(model, own, support):
        keys["extrapolated"] = outside
    own_table = resolution if resolution and resolution.table is model else None
    undetermined = own_table.undetermined if own_table else {}
    if between := {name: way.levels for name, way in undetermined.items() if name != "beta"}:
        keys["between"] = between
    if draws is not None:
        bounds = band(draws.probability(levels), confidence) if bounds is None else bounds
        keys["confidence"] = confidence
        # How far a table's end is carried is no matter of sampling.
        known = {n: x for n, x in figures.items() if x and not (own_table and n in outside)}
        if summary is None:
            keys.update(_intervals(known, draws, confidence, own_table))
    if intensity.design is not None:
        keys["design_probability"] = float(model.probability(intensity.design)[0])
        if figures["one_percent"] is not None:
            keys["safety_factor"] = figures["one_percent"] / intensity.design
    keys.update(given)
    lower, upper = (None, None) if bounds is None else bounds
    curve = Curve(
        limit_state,
        method,
        model.probability(levels),
        lower,
        upper,
        **figures,
        details=keys,
        model=model,
        draws=draws,
        support=support,
        resolution=resolution,
        intensity=intensity,
        warnings=(),
        before=None,
    )
    return curve.without(*undetermined)


def by_method(curves: Iterable[Curve]) -> dict[str, list[Curve]]:
    groups: dict[str, list[Curve]] = {}
    for curve in curves:
        groups.setdefault(curve.method, []).append(curve)
    return groups


def _support(
    model: FragilityCurve, details: CurveDetails, levels: Floats | None
) -> tuple[float, float] | None:
    ends = details.get(
        "analysed_range", model.levels if isinstance(model, TabulatedCurve) else levels
    )
    return None if ends is None else (float(ends[0]), float(ends[-1]))


def _intervals(
    figures: dict[str, float], draws: Draws, confidence: float, resolution: Resolution | None
) -> CurveDetails:
    drawn = vars(draws.lognormal()) | {"one_percent": draws.intensity_at(0.01)}
    leeways = resolution.figures if resolution else {}
    intervals = {
        f"{name}_interval": interval(band(drawn[name], confidence), value, leeways.get(name))
        for name, value in figures.items()
    }
    return cast(CurveDetails, intervals)


def _extrapolated(
    model: FragilityCurve, summary: LognormalCurve, support: tuple[float, float] | None
) -> list[str]:
    if support is None:
        return []

    def is_inside(probability: float) -> bool:
        at = summary.median if probability == 0.5 else model.intensity_at(probability)
        return bool(support[0] * (1 - 1e-9) <= at <= support[1] * (1 + 1e-9))

    inside = {name: all(map(is_inside, points)) for name, points in QUANTILES.items()}
    if isinstance(model, LognormalCurve):
        # A fit's β is a slope, which half of the curve's middle is enough to show.
        inside["beta"] = inside["median"] and any(map(is_inside, QUANTILES["beta"]))
    return [name for name, within in inside.items() if not within]


def _finite(value: Sampled) -> float | None:
    return float(value) if math.isfinite(value) else None
