"""Scatter that is added to a finished curve.

The capacity, as an intensity, is multiplied by an independent lognormal factor whose median is 1.
A lognormal curve keeps its median, and its β grows in quadrature. Any other is averaged over the
factor. Unlike a stretch about each median, that cannot make curves cross, and needs no median.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
from scipy.special import ndtr

from pyfrag.core import Booleans, Floats, InputError
from pyfrag.core.details import CurveDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve, make_curve
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.intervals import Draws, StretchedCurves, interval
from pyfrag.fragility.models import FragilityCurve, LognormalCurve, TabulatedCurve, band
from pyfrag.fragility.resolution import QUANTILES
from pyfrag.fragility.support import label, narrow_warnings

_REACH = 8.0  # standard deviations of the factor
_POINTS, _CELLS = 300, 8  # of a widened table at most, and of the sum between two of its points
_ROWS = 100  # draws that are summed at once
# Details that are probabilities at the levels, and those that follow from the curve.
_CURVES = ("middle", "series_bounds")
_DERIVED = ("design_probability", "safety_factor", "extrapolated", "withheld", "between")
# A table that ends this far from 0 or 1 leaves the widened curve open near that end.
_OPEN_END = 0.2


def widened(curve: Curve, axis: Intensity, added: float) -> Curve:
    """The curve with `added` scatter, unless it has that already. Nothing withheld comes back."""
    if not added or not curve.is_defined or curve.details.keys() & {"added_beta", "test_beta"}:
        return curve
    model = _model(curve.model, axis.levels, added)
    draws = None if curve.draws is None else _draws(curve.draws, model, added)
    kept: dict[str, Any] = {
        key: _at_levels(np.asarray(value), axis.levels, added) if key in _CURVES else value
        for key, value in curve.details.items()
        if key not in _DERIVED and not key.endswith("_interval")
    }
    details = cast(CurveDetails, kept) | {"added_beta": added}
    if curve.beta is not None:
        details["beta_before"] = curve.beta
    if curve.support and isinstance(model, TabulatedCurve):
        details["analysed_range"] = list(curve.support)
    if median := curve.details.get("between", {}).get("median"):
        details["between"] = {"median": median}
    bounds = _bounds(curve, draws, axis.levels, added)
    made = make_curve(curve.limit_state, curve.method, axis, model, details=details, bounds=bounds)
    missing: dict[str, Any] = {name: None for name in QUANTILES if getattr(curve, name) is None}
    made = replace(made, **missing, draws=draws, support=curve.support, before=curve)
    if made.one_percent is None:
        made.details.pop("safety_factor", None)
    made.details.pop("extrapolated", None)
    if outside := _extrapolated(made, curve):
        made.details["extrapolated"] = outside
    made.details.update(_intervals(made, curve, added))
    return made.without(*curve.withheld)


def added_warnings(curves: Sequence[Curve], axis: Intensity) -> Iterator[CodedWarning]:
    """For what the added scatter brings in from beyond the analyses."""
    pairs = [(curve, curve.before) for curve in curves if curve.before]
    newly = [
        replace(
            c, details=c.details | {"extrapolated": sorted({*c.extrapolated} - {*b.extrapolated})}
        )
        for c, b in pairs
    ]
    yield from narrow_warnings(newly, axis, "The added β carries them there.")
    if listed := [
        label(curve, curves)
        for curve, before in pairs
        if before.resolution
        and isinstance(before.model, TabulatedCurve)
        and max(_left_over(before)) > _OPEN_END
    ]:
        yield CodedWarning(
            "added-beta-extrapolated",
            f"The levels do not span the rise of {', '.join(listed)}. With `fragility.added_beta`, "
            "the probabilities near the first or last level rest on how the curve is continued. "
            "Add levels beyond them.",
        )


def mean_over_factor(function: Callable[[Floats], Floats], x: Floats, added: float) -> Floats:
    """The mean of a smooth function of the intensity, when that is multiplied by the factor."""
    scores = np.linspace(-_REACH, _REACH, 161)
    weights = np.exp(-(scores**2) / 2)
    values = [function(x * np.exp(added * score)) for score in scores]
    return np.asarray(np.average(values, axis=0, weights=weights))


def _model(model: FragilityCurve, levels: Floats, added: float) -> FragilityCurve:
    if isinstance(model, LognormalCurve):
        return LognormalCurve(model.median, np.hypot(model.beta, added))
    if model.levels.size < 2:
        raise InputError(
            "`fragility.added_beta` needs the curve on both sides of each level, and there is one",
            fix="give levels that span the rise of the curves",
        )
    low, high = np.log(model.levels[[0, -1]]) + _REACH * added * np.array([-1, 1])
    count = int(5 * (high - low) / added) + 2
    # The far points keep a plateau flat, when the table is continued with the slope of its end.
    far = np.arange(1, 4)
    x = np.exp([*(low - far), *np.linspace(low, high, min(count, _POINTS)), *(high + far)])
    # Where those points are too far apart for so little scatter, the curve's own are needed.
    tails = np.array([model.intensity_at(ndtr(score)) for score in (-8, -6, -4, 4, 6, 8)])
    corners = model.levels if count > _POINTS else ()
    x = np.unique([*x, *levels, *corners, *tails[(tails > x.min()) & (tails < x.max())]])
    x = x[x >= model.levels[0]] if _starts_on_plateau(model) else x
    return TabulatedCurve(x, _averaged(model, x, added))


def _starts_on_plateau(table: TabulatedCurve) -> Booleans:
    """Such a table is taken as zero below its levels, but that is no step to be smoothed."""
    below = table.probability(table.levels[0] / 1.01)
    return np.asarray((below == 0) & (table.probabilities[..., :1] > _OPEN_END))


def _averaged(table: TabulatedCurve, x: Floats, added: float) -> Floats:
    """P(x) = Σ ΔP Φ(ln(x / u) / added) over narrow cells about u, which follows steps too."""
    logs = np.log(x)
    reach = added * np.linspace(0, _REACH, 5 * int(_REACH))
    near = np.linspace(logs[0], logs[-1], min(int(5 * np.ptp(logs) / added), _POINTS) + 2)
    corners = np.unique(
        [*logs, *near, *np.log(table.levels), *(logs[0] - reach), *(logs[-1] + reach)]
    )
    edges = np.interp(np.arange(_CELLS * corners.size) / _CELLS, np.arange(corners.size), corners)
    weights = ndtr((logs[:, None] - np.append(-np.inf, (edges[1:] + edges[:-1]) / 2)) / added)
    at, rows, blocks = np.exp(edges), np.atleast_2d(table.probabilities), []
    for start in range(0, len(rows), _ROWS):
        part = TabulatedCurve(table.levels, rows[start : start + _ROWS])
        held = _starts_on_plateau(part) & (at <= table.levels[0])
        fine = np.where(held, part.probabilities[:, :1], part.probability(at))
        blocks.append(np.einsum("rc,xc->rx", np.diff(fine, prepend=0), weights))
    found: Floats = np.clip(np.concatenate(blocks), 0, 1)
    return found.reshape(*table.probabilities.shape[:-1], x.size)


def _at_levels(probabilities: Floats, levels: Floats, added: float) -> Floats:
    return _averaged(TabulatedCurve(levels, probabilities), levels, added)


def _draws(draws: Draws, model: FragilityCurve, added: float) -> Draws:
    if isinstance(draws, StretchedCurves) and np.isfinite(model.lognormal().beta):
        # Each draw's β grows in quadrature, which is exact for a lognormal curve.
        beta = draws.curve.lognormal().beta
        stretch = np.hypot(beta * draws.stretch, added) / np.hypot(beta, added)
        return StretchedCurves(model, draws.shift, stretch)
    if isinstance(draws, LognormalCurve):
        return LognormalCurve(draws.median, np.hypot(draws.beta, added))
    assert isinstance(model, TabulatedCurve)
    if isinstance(draws, StretchedCurves):  # of a curve that has a hump, and now no median
        draws = TabulatedCurve(model.levels, draws.probability(model.levels))
    return TabulatedCurve(model.levels, _averaged(draws, model.levels, added))


def _bounds(curve: Curve, draws: Draws | None, levels: Floats, added: float) -> Floats | None:
    """The band of the widened draws, and what the band had beyond its draws, as on a plateau."""
    if draws is None or curve.draws is None:
        return None
    own, earlier = (
        band(each.probability(levels), curve.details["confidence"]) for each in (draws, curve.draws)
    )
    given = np.array([curve.lower, curve.upper])
    beyond = _at_levels(given, levels, added) - _at_levels(earlier, levels, added)
    ends = np.array([own[0] + np.fmin(beyond[0], 0), own[1] + np.fmax(beyond[1], 0)])
    return ends.clip(0, 1)


def _intervals(curve: Curve, before: Curve, added: float) -> CurveDetails:
    """Of the figures that had one. What the gaps between the levels leave open stays open."""
    if curve.draws is None:
        return {}
    drawn = vars(curve.draws.lognormal()) | {"one_percent": curve.draws.intensity_at(0.01)}
    is_table = before.resolution and before.resolution.table is before.model
    leeways, intervals = before.resolution.figures if before.resolution and is_table else {}, {}
    for name in QUANTILES:
        if f"{name}_interval" not in before.details or not (value := getattr(curve, name)):
            continue
        if leeway := leeways.get(name):
            ends = np.array([leeway.low, leeway.high])
            ends = np.hypot(ends, added) if name == "beta" else ends * value / getattr(before, name)
            leeway = replace(leeway, low=ends[0], high=ends[1])
        sampled = band(drawn[name], curve.details["confidence"])
        intervals[f"{name}_interval"] = interval(sampled, value, leeway)
    return cast(CurveDetails, intervals)


def _extrapolated(curve: Curve, before: Curve) -> list[str]:
    """What was so before, and what has moved past an end beyond which much could still happen.

    Past an end at which the curve is near 0 or 1, a figure rests on the added scatter alone.
    """
    if before.support is None:
        return []
    (low, high), (below, above) = before.support, _left_over(before)

    def is_known(probability: float) -> bool:
        at, tail = curve.model.intensity_at(probability), min(probability, 1 - probability)
        return bool((at >= low or below < tail / 2) and (at <= high or above < tail / 2))

    # β is close to the two in quadrature, and so as well known as before.
    return [
        name
        for name, points in QUANTILES.items()
        if name in before.extrapolated or not (name == "beta" or is_known(*points))
    ]


def _left_over(curve: Curve) -> tuple[float, float]:
    """The probabilities of a capacity below and above what was analysed."""
    assert curve.support is not None
    first, last = curve.probability_at(curve.support)
    return float(first), float(1 - last)
