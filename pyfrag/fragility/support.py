"""What people are told of figures that the analyses or tests do not fully support."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pyfrag.core.figures import cell_text
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve, by_method
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve
from pyfrag.fragility.resolution import QUANTILES, Leeway

WORDS = {"median": "median", "beta": "β", "one_percent": "1 % capacity", "annual_rate": "rate"}

# A fit is meant to be carried a little way, so this near the data its own value is shown too.
_NEAR = 2.0


def figure_cell(curve: Curve, figure: str, over: float = 1.0) -> float | str | None:
    """The figure divided by `over`, or the bound that stands for it: `> 1,600`, `0.2 to 0.4`."""
    value: float | None = getattr(curve, figure)
    if ends := curve.details.get("between", {}).get(figure):
        return " to ".join(cell_text(end / over) for end in ends)
    if figure == "annual_rate" and curve.annual_rate_at_least:
        return f"> {cell_text(curve.annual_rate_at_least)}"
    if figure in curve.withheld or curve.support is None or figure == "annual_rate":
        return None if value is None else value / over
    if figure == "beta":
        return _least_beta(curve) if figure in curve.extrapolated else value
    # Added scatter may carry a figure past the support, though the analyses determine it.
    carried = "added_beta" in curve.details and figure not in curve.extrapolated
    if carried or not (side := _side(curve, figure)):
        return None if value is None else value / over
    end = curve.support[side > 0]
    bound = f"{'>' if side > 0 else '<'} {cell_text(end / over)}"
    if isinstance(curve.model, LognormalCurve) and value and 1 / _NEAR < value / end < _NEAR:
        return f"{bound} ({cell_text(value / over)})"
    return bound


def label(curve: Curve, among: Sequence[Curve]) -> str:
    """`'slight'`, or `'slight' (gumbel)` where there are several methods."""
    return f"'{curve.limit_state}'" + (f" ({curve.method})" if len(by_method(among)) > 1 else "")


def narrow_warnings(
    curves: Sequence[Curve], axis: Intensity, fix: str, figures: Iterable[str] = QUANTILES
) -> Iterator[CodedWarning]:
    """For those of the `figures` that lie beyond what was analysed or tested."""
    for side, word in ((-1, "below"), (1, "above")):
        ends: dict[float, list[str]] = {}
        for curve in curves:
            names = [f for f in figures if f in curve.extrapolated and f not in curve.withheld]
            if curve.support and (own := [WORDS[f] for f in names if _side(curve, f) == side]):
                found = f"{label(curve, curves)}: {', '.join(own)}"
                ends.setdefault(curve.support[side > 0], []).append(found)
        for end, listed in ends.items():
            yield CodedWarning(
                "levels-narrow",
                f"The range is too narrow: nothing is known {word} {axis.text(end, 4)}, so these "
                f"figures are extrapolated or missing. {'; '.join(listed)}. {fix}",
            )


def coarse_warnings(
    curves: Sequence[Curve], leeways: Iterable[Iterable[Leeway]], axis: Intensity, fix: str
) -> Iterator[CodedWarning]:
    """From the leeways of each curve's figures."""
    listed = []
    for curve, own in zip(curves, leeways, strict=True):
        gaps: dict[tuple[float, float], list[str]] = {}
        for leeway in own:
            if leeway.is_doubtful or leeway.figure in curve.withheld:
                state = "withheld" if leeway.figure in curve.withheld else "uncertain"
                gaps.setdefault(leeway.gap, []).append(f"{WORDS[leeway.figure]} {state}")
        listed += [
            f"{label(curve, curves)} between {low:.4g} and {axis.text(high, 4)}: {', '.join(what)}"
            for (low, high), what in gaps.items()
        ]
    if listed:
        message = f"The levels are too coarse for {'; '.join(listed)}. {fix}"
        yield CodedWarning("levels-coarse", message)


def gap_warnings(curves: Sequence[Curve], axis: Intensity, fix: str) -> Iterator[CodedWarning]:
    """For the median, β and the 1 % capacity."""
    leeways = (curve.resolution.figures.values() if curve.resolution else () for curve in curves)
    return coarse_warnings(curves, leeways, axis, fix)


def _side(curve: Curve, figure: str) -> int:
    """-1 for a figure that lies below the support, +1 above it, and otherwise 0."""
    assert curve.support is not None
    (low, high), points = curve.support, QUANTILES[figure]
    if figure != "beta" and (value := getattr(curve, figure)) is not None:
        return int(value > high * (1 + 1e-9)) - int(value < low * (1 - 1e-9))
    return -1 if curve.probability_at(low)[0] > points[0] else 1


def _least_beta(curve: Curve) -> str | None:
    """The part of the rise from 16 % to 84 % that was seen."""
    assert curve.support is not None
    ends = [curve.model.intensity_at(p) for p in QUANTILES["beta"]]
    low, high = np.clip(np.where(np.isnan(ends), curve.support, ends), *curve.support)
    first, last = curve.probability_at(curve.support)
    seen = first < QUANTILES["beta"][1] and last > QUANTILES["beta"][0] and high > low > 0
    return f"> {cell_text(np.log(high / low) / 2)}" if seen else None
