"""What every kind of study gives: cases, each holding fragility curves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfrag.arrays import Floats
from pyfrag.errors import InputError, suggest
from pyfrag.fragility.curves import FragilityCurve, LognormalCurve, TabulatedCurve, band
from pyfrag.output.exhibits import Exhibit

_MEASURE_NAMES = {"pga": "PGA", "pgv": "PGV", "sa": "Sa", "sd": "Sd", "sa-average": "Average Sa"}


@dataclass(frozen=True, eq=False)
class Intensity:
    """The horizontal axis. `levels` and `design` are in `unit`; periods are in seconds."""

    measure: str
    unit: str
    levels: Floats
    period: float | None = None
    periods: Sequence[float] | None = None
    damping: float | None = None
    design: float | None = None

    @property
    def label(self) -> str:
        """`Sa at 0.72 s (g)`"""
        name = _MEASURE_NAMES.get(self.measure, self.measure[:1].upper() + self.measure[1:])
        if self.periods is not None:
            name += f", {min(self.periods):.3g} to {max(self.periods):.3g} s"
        elif self.period is not None:
            name += f" at {self.period:.3g} s"
        return f"{name} ({self.unit})" if self.unit else name

    def to_dict(self) -> dict[str, Any]:
        return _given({f.name: getattr(self, f.name) for f in fields(self)})

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Intensity":
        return cls(**{**data, "levels": np.array(data["levels"], dtype=float)})


@dataclass(frozen=True, eq=False)
class Curve:
    """The fragility for one limit state by one method. Arrays run over the case's levels.

    `details` are further keys of the curve in result.json.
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
    details: dict[str, Any] = field(default_factory=dict)
    # The curve between and beyond the levels, in the intensity's unit.
    _model: FragilityCurve = field(kw_only=True, repr=False)
    # Bootstrap or posterior draws of it. They give intervals during the run and are not stored.
    _draws: FragilityCurve | None = field(default=None, kw_only=True, repr=False)

    def probability_at(self, intensity: ArrayLike) -> Floats:
        """The probability at any intensities, given in the case's unit."""
        return self._model.probability(intensity)

    def to_dict(self, levels: Floats) -> dict[str, Any]:
        data = {f.name: getattr(self, f.name) for f in fields(self) if f.name in _CURVE_KEYS}
        data["shape"] = "lognormal" if isinstance(self._model, LognormalCurve) else "table"
        if isinstance(model := self._model, TabulatedCurve) and not (
            np.array_equal(model.levels, levels)
            and np.array_equal(model.probabilities, self.probability, equal_nan=True)
        ):
            data["table"] = {"levels": model.levels, "probability": model.probabilities}
        return _given(data | self.details)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], levels: Floats) -> "Curve":
        known = {key: data[key] for key in _CURVE_KEYS if key in data}
        for key in {"probability", "lower", "upper"} & known.keys():
            known[key] = np.array(known[key], dtype=float).reshape(levels.shape)
        model: FragilityCurve
        if data["shape"] == "lognormal":
            model = LognormalCurve(float(data["median"]), float(data["beta"]))
        else:
            table = data.get("table", {"levels": levels, "probability": known["probability"]})
            model = TabulatedCurve(
                *(np.array(table[k], dtype=float) for k in ("levels", "probability"))
            )
        details = {k: v for k, v in data.items() if k not in (*_CURVE_KEYS, "shape", "table")}
        return cls(**known, details=details, _model=model)


_CURVE_KEYS = [f.name for f in fields(Curve) if f.name not in ("details", "_model", "_draws")]


def model_of(curve: Curve) -> FragilityCurve:
    return curve._model


def draws_of(curve: Curve) -> FragilityCurve | None:
    return curve._draws


def make_curve(
    limit_state: str,
    method: str,
    intensity: Intensity,
    model: FragilityCurve,
    *,
    draws: FragilityCurve | None = None,
    confidence: float = 0.9,
    details: Mapping[str, Any] | None = None,
) -> Curve:
    """A Curve with its band, lognormal summary, 1 % capacity and design figures."""
    summary, levels = model.lognormal(), intensity.levels
    one_percent = _finite(model.intensity_at(0.01))
    lower = upper = None
    extra: dict[str, Any] = {}
    if draws is not None:
        lower, upper = band(draws.probability(levels), confidence)
        drawn = draws.lognormal()
        extra["confidence"] = confidence
        if _finite(summary.median) is not None:
            extra["median_interval"] = band(np.asarray(drawn.median), confidence).tolist()
            extra["beta_interval"] = band(np.asarray(drawn.beta), confidence).tolist()
    if intensity.design is not None:
        extra["design_probability"] = float(model.probability(intensity.design)[0])
        extra["safety_factor"] = one_percent and one_percent / intensity.design
    return Curve(
        limit_state,
        method,
        model.probability(levels),
        lower,
        upper,
        _finite(summary.median),
        _finite(summary.beta),
        one_percent,
        details=_given(extra | dict(details or {})),
        _model=model,
        _draws=draws,
    )


@dataclass(frozen=True, eq=False)
class Case:
    """One combination of a spec's overlays.

    `details` are further keys of the case in result.json, and `responses` the columns of its rows
    in responses.csv. Unless `ordered` is false, the limit states are successive damage states.
    """

    name: str
    intensity: Intensity
    fragility: Sequence[Curve]
    demand: dict[str, Any] | None = None
    ordered: bool = True
    details: dict[str, Any] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    responses: dict[str, NDArray[Any]] | None = field(default=None, repr=False)
    exhibits: Sequence[Exhibit] = field(default=(), repr=False)

    def curve(self, limit_state: str, method: str | None = None) -> Curve:
        """The curve of a limit state, by the first method unless one is named."""
        found = [curve for curve in self.fragility if curve.limit_state == limit_state]
        if not found:
            names = dict.fromkeys(curve.limit_state for curve in self.fragility)
            raise InputError(
                f"there is no limit state '{limit_state}'", fix=suggest(limit_state, names)
            )
        for curve in found:
            if method in (None, curve.method):
                return curve
        raise InputError(
            f"there is no method '{method}'", fix=suggest(method, (c.method for c in found))
        )

    def to_dict(self) -> dict[str, Any]:
        return _given(
            {
                "name": self.name,
                "intensity": self.intensity.to_dict(),
                "demand": self.demand,
                "fragility": [curve.to_dict(self.intensity.levels) for curve in self.fragility],
                "ordered": None if self.ordered else False,
                **self.details,
                "warnings": list(self.warnings) or None,
            }
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Case":
        details = dict(data)
        intensity = Intensity.from_dict(details.pop("intensity"))
        return cls(
            str(details.pop("name")),
            intensity,
            [Curve.from_dict(curve, intensity.levels) for curve in details.pop("fragility")],
            demand=details.pop("demand", None),
            ordered=details.pop("ordered", True),
            warnings=details.pop("warnings", ()),
            details=details,
        )


def _finite(value: Any) -> float | None:
    return float(value) if math.isfinite(value) else None


def _given(data: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if value is not None}
