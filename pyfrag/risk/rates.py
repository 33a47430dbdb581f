"""The annual rate of reaching a limit state: λ = ∫ P(x) |dH(x)|.

The integral runs over all intensities, unless the hazard is cut off. Both curves are continued
beyond their points, and the shares of the rate that rest on those continuations are reported.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats
from pyfrag.fragility.intervals import Draws, StretchedCurves
from pyfrag.fragility.models import FragilityCurve, TabulatedCurve
from pyfrag.risk.hazard.curve import CutHazard, Hazard

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)
# Panel edges in standard deviations of the fragility. They reach further down, because a steep
# hazard draws the rate from the lower tail, and widen outwards to hold draws with a larger β.
_WIDENING = 1.12 ** np.arange(1, 17)
_EDGES = np.concatenate([-10 * _WIDENING[::-1], np.arange(-10, 6.1, 0.5), 6 * _WIDENING[::2]])
_MOST_CORNERS = 60  # of the hazard, followed one by one when there are many draws
_LOG_RANGE = 200.0


@dataclass(frozen=True, eq=False)
class Convolution:
    """An annual rate, and how it builds up with intensity."""

    annual_rate: float
    intensities: Floats
    shares: Floats  # of the rate, from below each intensity

    def share_outside(self, low: float, high: float) -> float:
        """The share of the rate that comes from intensities below `low` or above `high`."""
        if not self.annual_rate > 0:
            return 0.0
        below, within = np.interp([low, high], self.intensities, self.shares, left=0, right=1)
        return float(below + (1 - within))

    def intensity_at(self, share: float) -> float:
        """The intensity below which `share` of the rate arises."""
        if not self.annual_rate > 0:
            return math.nan
        return float(np.interp(share, self.shares, self.intensities))


def convolve(curve: FragilityCurve, hazard: Hazard) -> Convolution:
    """The annual rate of one curve, whose intensities are in the unit of the hazard's."""
    return integrate(curve.probability, [curve], hazard)


def integrate(
    consequence: Callable[[Floats], Floats], curves: Sequence[FragilityCurve], hazard: Hazard
) -> Convolution:
    """The annual mean of a consequence of intensity, which changes where `curves` do."""
    corners = [np.log(hazard.levels), *(_edges(curve, hazard) for curve in curves)]
    coarse = _within(np.unique(np.concatenate(corners)), hazard)
    edges = np.interp(np.arange(8 * coarse.size - 7) / 8, np.arange(coarse.size), coarse)
    parts = _panel_rates(consequence, hazard, edges)
    total = float(parts.sum())
    shares = np.concatenate([[0.0], np.cumsum(parts[:-1])]) / (total or 1.0)
    return Convolution(total, np.exp(edges), np.minimum(shares, 1.0))


def annual_rates(draws: Draws, hazard: Hazard) -> Floats:
    """The annual rate of every draw of a curve; NaN for a draw that has no curve."""
    # The mean over capacities is too coarse for the corner or the step that a cut-off leaves.
    if isinstance(draws, StretchedCurves) and not isinstance(hazard, CutHazard):
        return _stretched_rates(draws, hazard)
    edges = _edges(draws.curve if isinstance(draws, StretchedCurves) else draws, hazard)
    corners = np.log(hazard.levels)
    if corners.size > _MOST_CORNERS:
        corners = np.linspace(corners[0], corners[-1], _MOST_CORNERS)
    edges = _within(np.union1d(edges, corners), hazard)
    return np.asarray(_panel_rates(draws.probability, hazard, edges).sum(-1))


def _stretched_rates(draws: StretchedCurves, hazard: Hazard) -> Floats:
    """The mean of the hazard over the capacities of each draw, relative to the curve's own."""
    edges = _edges(draws.curve, hazard)
    edges = np.union1d(edges, (edges[1:] + edges[:-1]) / 2)
    shares = np.diff(np.maximum.accumulate(draws.curve.probability(np.exp(edges))))
    capacities, shares = (
        np.exp((edges[1:] + edges[:-1]) / 2)[shares > 1e-30],
        shares[shares > 1e-30],
    )
    drawn, own = (
        (hazard.rate(x) * shares).sum(axis=-1) for x in (draws.carry(capacities), capacities)
    )
    return np.asarray(drawn * (convolve(draws.curve, hazard).annual_rate / own if own else 1.0))


def probability_in(years: float, annual_rate: float) -> float:
    """The chance of at least one occurrence, for Poisson arrivals and repair after each."""
    return -math.expm1(-annual_rate * years)


def _edges(curve: FragilityCurve, hazard: Hazard) -> Floats:
    """Logarithms of intensities between which the fragility is smooth and changes little."""
    summary = curve.lognormal()
    median, beta = np.broadcast_arrays(np.atleast_1d(summary.median), summary.beta)
    known = (median > 0) & np.isfinite(median) & np.isfinite(beta)
    parts = [np.log(hazard.levels[[0, -1]])]
    if known.any():
        parts.append(np.median(np.log(median[known])) + np.median(beta[known]) * _EDGES)
    if isinstance(curve, TabulatedCurve):
        parts.append(np.log(curve.levels))
    corners = np.clip(np.concatenate(parts), -_LOG_RANGE, _LOG_RANGE)
    if isinstance(curve, TabulatedCurve):
        # A table need not resemble its summary, so its own range is divided evenly too.
        corners = np.concatenate([corners, np.linspace(parts[-1][0], parts[-1][-1], 40)])
    return np.unique(corners)


def _within(edges: Floats, hazard: Hazard) -> Floats:
    """The edges between a hazard's cut-offs, and the cut-offs themselves."""
    if not isinstance(hazard, CutHazard):
        return edges
    with np.errstate(divide="ignore"):
        ends = np.log(hazard.ends)
    return np.union1d(np.clip(edges, *ends), ends[np.isfinite(ends)])


def _panel_rates(consequence: Callable[[Floats], Floats], hazard: Hazard, edges: Floats) -> Floats:
    """The rate from each panel, and last from all intensities above the top edge.

    Gauss points average the fragility over a panel, weighted by the hazard's density. The
    panel's own rate of occurrence is exact.
    """
    half = np.diff(edges)[:, None] / 2
    points = edges[:-1, None] + half * (1 + _POINTS)
    reach = 0.05 * half
    density = hazard.rate(np.exp(points - reach)) - hazard.rate(np.exp(points + reach))
    weights = _WEIGHTS * np.maximum(density, 1e-300)
    exceeded = hazard.rate(np.exp(edges))
    occurring = np.maximum(-np.diff(exceeded), 0)[:, None] * (weights / weights.sum(-1)[:, None])
    probability = consequence(np.exp(np.append(points, edges[-1])))
    inside = probability[..., :-1].reshape(*probability.shape[:-1], *points.shape) * occurring
    return np.concatenate([inside.sum(-1), probability[..., -1:] * exceeded[-1]], axis=-1)
