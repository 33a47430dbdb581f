"""From IDA curves to fragility curves. A curve that stops is censored at its own last run."""

from functools import partial

import numpy as np
from scipy.special import ndtri

from pyfrag.analysis.exceedance import LevelDemands
from pyfrag.analysis.ida_curves import IdaCurves
from pyfrag.analysis.method import Request
from pyfrag.core import Floats, Integers, evenly_spread, take
from pyfrag.fragility.demand import Capacity
from pyfrag.fragility.fits.batch import by_state, censored_curves
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve
from pyfrag.fragility.resampling import MANY, Weighting

_CAPACITY_NODES, _CAPACITY_QUANTILES = 9, 50
_SMOOTH_POINTS, _MOST_STEPS = 80, 200
_BLOCK = 1_000_000  # trials times levels


def largest_demands(curves: IdaCurves, levels: Floats) -> tuple[LevelDemands, Integers]:
    """A state once reached stays so. Each demand comes with the index of its trial.

    Nothing counts at a level that some curve stops short of, since the others are no fair sample.
    """
    demand = curves.at_levels(levels, largest_so_far=True).ravel()
    (trial, index), failed = np.divmod(np.arange(demand.size), levels.size), np.isinf(demand)
    known = (levels <= curves.known_to.min())[index]
    return LevelDemands(levels, index, demand, known & ~failed, known & failed), trial


def counted_curve(
    curves: IdaCurves, capacity: Capacity, levels: Floats, weighting: Weighting
) -> TabulatedCurve:
    """The share of the trials that have reached a limit state, which steps at their capacities."""
    trials = curves.collapse.size
    reached = curves.capacity(np.full(trials, capacity.median))
    if capacity.beta > 0:
        lowest = curves.capacity(np.full(trials, capacity.median * np.exp(-6 * capacity.beta)))
        start = min(lowest.min(), levels[-1])
        grid = np.union1d(levels, np.geomspace(start, levels[-1], _SMOOTH_POINTS))
        return TabulatedCurve(grid, _uncertain_shares(curves, capacity, grid, weighting))
    steps = np.sort(reached[reached <= levels[-1]])
    # The lowest steps are all kept, since they make the rate and the 1 % capacity.
    steps = np.append(steps[: _MOST_STEPS // 4], steps[evenly_spread(steps.size, _MOST_STEPS)])
    grid = np.union1d(levels, np.append(steps * (1 - 1e-6), steps))
    return TabulatedCurve(grid, _shares(curves, reached, grid, weighting))


def _shares(curves: IdaCurves, reached: Floats, grid: Floats, weighting: Weighting) -> Floats:
    """Of the trials whose capacity is `reached`; by Kaplan and Meier (1958) if some stop early."""
    count = partial(weighting.totals_by, columns=grid.size + 1)
    lost = np.isinf(reached) & (curves.known_to < grid[-1])
    failures = count(np.searchsorted(grid, reached), values=~lost)
    if not lost.any():
        return np.asarray(failures[:, :-1].cumsum(axis=1) / failures.sum(axis=1, keepdims=True))
    leaving = count(np.searchsorted(grid, curves.known_to, "right"), values=lost)
    # Those that leave at a point were not followed up to it.
    at_risk = (failures + leaving)[:, ::-1].cumsum(axis=1)[:, ::-1] - leaving
    return np.asarray(1 - np.cumprod(1 - failures / np.maximum(at_risk, 1), axis=1)[:, :-1])


def _uncertain_shares(
    curves: IdaCurves, capacity: Capacity, grid: Floats, weighting: Weighting
) -> Floats:
    trials = curves.collapse.size
    if curves.known_to.min() < grid[-1]:
        scores = ndtri((np.arange(_CAPACITY_QUANTILES) + 0.5) / _CAPACITY_QUANTILES)
        limits = (np.full(trials, capacity.median * np.exp(capacity.beta * z)) for z in scores)
        total = sum(_shares(curves, curves.capacity(x), grid, weighting) for x in limits)
        return np.asarray(total / scores.size)
    parts = []
    for levels in np.array_split(grid, min(1 + trials * grid.size // _BLOCK, grid.size)):
        demands, trial = largest_demands(curves, levels)
        (part,) = demands.curves([take(capacity, trial)], "empirical", weighting.take(trial))
        parts.append(part.probabilities)
    return np.hstack(parts)


def censored_fits(
    curves: IdaCurves, request: Request, weighting: Weighting
) -> list[LognormalCurve]:
    """Fits to the intensities at which the IDA curves reach each limit state.

    An uncertain limit enters as Gauss-Hermite nodes, each curve counting once in all.
    """
    capacities, trials = take(request.states, curves.last_row).values(), curves.collapse.size
    nodes = _CAPACITY_NODES if any(capacity.beta for capacity in capacities) else 1
    scores, shares = np.polynomial.hermite_e.hermegauss(nodes)
    reached = np.array(
        [
            [curves.capacity(np.full(trials, c.median * np.exp(c.beta * z))) for z in scores]
            for c in capacities
        ]
    ).reshape(len(capacities), -1)
    lower = np.where(np.isinf(reached), np.tile(curves.intensity[:, -1], nodes), reached)
    fit = partial(censored_curves, shared_beta=request.options.shared_beta)
    shares = shares / shares.sum()

    def exactly(rows: Weighting) -> list[LognormalCurve]:
        blocks = rows.by_analysis(copies=10 * nodes * len(capacities))
        return by_state([fit(lower, reached, np.kron(shares, weights)) for weights in blocks])

    if trials * nodes >= MANY and len(weighting) > 1:
        each = weighting.take(np.tile(np.arange(trials), nodes))
        quick = by_state([fit(*_at_nodes(lower, reached, shares.repeat(trials), each))])
        # Data that are too steep for the nodes show in the first row.
        found, first = (
            np.array([[curve.take(0).median, curve.take(0).beta] for curve in fits])
            for fits in (quick, exactly(weighting.rows(slice(1))))
        )
        if np.allclose(found, first, rtol=1e-7, atol=0, equal_nan=True):
            return quick
    return exactly(weighting)


def _at_nodes(
    lower: Floats, upper: Floats, shares: Floats, weighting: Weighting
) -> tuple[Floats, Floats, Floats]:
    """A few bounds and weights that give the same fits. Each says nothing of the other states."""
    parts = []
    for state, (low, high) in enumerate(zip(lower, upper, strict=True)):
        for censored in (False, True):
            if (rows := np.flatnonzero(np.isinf(high) == censored)).size:
                logs, weights = weighting.take(rows).at_nodes(np.log(low[rows]), shares[rows])
                own, x = np.arange(len(lower))[:, None] == state, np.exp(logs)
                top = np.full(x.size, np.inf) if censored else x
                parts.append((np.where(own, x, 0), np.where(own, top, np.inf), weights))
    lower, upper, weights = (np.hstack(part) for part in zip(*parts, strict=True))
    return lower, upper, weights
