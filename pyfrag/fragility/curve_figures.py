"""Fragility curves as a figure's description, for the report and for `plot`."""

from collections.abc import Iterable, Sequence

import numpy as np

from pyfrag.core import Booleans, Floats
from pyfrag.core.figures import Figure, Series
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import TabulatedCurve

TOPIC = "Fragility"
_PROBABILITY = "Probability of exceedance"
_LOWEST_SHOWN = 1e-9
_MOST_MARKERS = 30


def curves_figure(
    title: str,
    axes: Sequence[Intensity],
    curves: Sequence[Curve],
    names: Sequence[str],
    colours: Iterable[int],
    *,
    log: bool = False,
) -> Figure:
    """Each curve over the levels of its own axis. With `log`, the lower tail shows."""
    series = [
        one for own in zip(axes, curves, names, colours, strict=True) for one in _series(*own)
    ]
    if not log:
        return probability_figure(title, axes, series, _caption(curves))
    lowest = min(np.nanmin(np.where(c.probability > 0, c.probability, 1)) for c in curves)
    return probability_figure(title, axes, series, "", min(max(lowest / 2, _LOWEST_SHOWN), 1e-3))


def probability_figure(
    title: str,
    axes: Sequence[Intensity],
    series: Sequence[Series],
    caption: str,
    floor: float | None = None,
    topic: str = TOPIC,
) -> Figure:
    """The `axes` share their label. With a `floor`, the probabilities are on a log scale."""
    highest = max(np.nan_to_num(np.array(one.y, dtype=float)).max() for one in series)
    first, last = min(axis.levels[0] for axis in axes), max(axis.levels[-1] for axis in axes)
    designs = sorted({axis.design for axis in axes if axis.design is not None})
    # The axis ends early if the curves stop changing long before the last level.
    end = 1.3 * max(*map(_last_change, series), *designs, 0.0)
    return Figure(
        topic,
        title,
        axes[0].label,
        _PROBABILITY,
        series,
        caption,
        y_log=floor is not None,
        x_range=(0 if first < 0.3 * last else None, end if first < end < 0.6 * last else None),
        y_range=(0, 1.02 if highest > 0.4 or not highest else None)
        if floor is None
        else (floor, 1.5),
        marks=[(design, "design") for design in designs],
    )


def fine_levels(levels: Floats) -> Floats:
    ends = levels[0], levels[-1]
    return np.unique(
        np.concatenate([levels, np.linspace(*ends, 80), np.geomspace(*ends, 80)[1:-1]])
    )


def is_analysed(curve: Curve, intensity: Floats) -> Booleans:
    first, last = curve.details.get("analysed_range", (0, np.inf))
    return (intensity >= first) & (intensity <= last)


def legend_keys(curves: Sequence[Curve], series: Sequence[Series]) -> list[Series]:
    """Empty series that say in a legend what the caption says in the report."""
    styles, keys = {one.style for one in series}, []
    if "band" in styles:
        shares = {curve.details.get("confidence") for curve in curves if curve.lower is not None}
        share = shares.pop() if len(shares) == 1 else None
        keys.append(Series([], [], f"{100 * share:g} % band" if share else "band", "band", -1, []))
    if "dashed" in styles:
        keys.append(Series([], [], "extrapolated", "dashed", -1))
    if any("observed" in curve.details for curve in curves):
        keys.append(Series([], [], "unfitted values", "points", -1))
    return keys


def _series(axis: Intensity, curve: Curve, name: str, colour: int) -> list[Series]:
    levels, x = axis.levels, fine_levels(axis.levels)
    y, inside = curve.probability_at(x), is_analysed(curve, x)
    series = [Series(x, np.where(inside, y, np.nan), name, "line", colour)]
    if not inside.all():
        series.append(Series(x, y, None, "dashed", colour))
    if curve.lower is not None and curve.upper is not None:
        low, high = (
            TabulatedCurve(levels, end).probability(x) for end in (curve.lower, curve.upper)
        )
        series.insert(0, Series(x, low, None, "band", colour, high))
    if "observed" in curve.details:
        series.append(Series(levels, curve.details["observed"], None, "points", colour))
    elif x.size == 1 or (isinstance(curve.model, TabulatedCurve) and levels.size <= _MOST_MARKERS):
        series.append(Series(levels, curve.probability, None, "points", colour))
    return series


def _caption(curves: Sequence[Curve]) -> str:
    confidence = next((c.details["confidence"] for c in curves if "confidence" in c.details), None)
    caption = f"Bands cover {100 * confidence:g} %. " if confidence else ""
    if any("analysed_range" in curve.details for curve in curves):
        caption += "Any dashed part lies beyond the data. "
    if any("observed" in curve.details for curve in curves):
        caption += "Points are the unfitted values."
    return caption


def _last_change(series: Series) -> float:
    y = np.asarray(series.y)
    return float(np.asarray(series.x)[np.abs(y - y[-1]) > 0.005].max(initial=0.0))
