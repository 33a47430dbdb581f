"""Curves for every weighting of the trials, by stripes, IDA or cloud."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.fragility.cloud import CollapseRegression, DemandRegression
from pyfrag.fragility.curves import FragilityCurve, LognormalCurve, TabulatedCurve
from pyfrag.fragility.fits.batch import censored_curves, stripe_curves
from pyfrag.fragility.resampling import Weighting
from pyfrag.fragility.stripes import Capacity, Stripes
from pyfrag.studies.time_history.limit_states import Estimation
from pyfrag.studies.time_history.outcomes import Outcomes

_CAPACITY_NODES = 9
_CLOUD_POINTS = 241


@dataclass(frozen=True, eq=False)
class Estimate:
    """A curve for each row of a weighting: `table` as computed, and `fitted` if a fit was asked.

    `counted` says that the table holds shares of analyses, with no distribution behind them.
    """

    limit_state: str
    method: str
    table: TabulatedCurve
    fitted: LognormalCurve | None = None
    details: dict[str, Any] = field(default_factory=dict)
    counted: bool = False


def rows_of(curve: FragilityCurve, rows: int | slice) -> FragilityCurve:
    if isinstance(curve, TabulatedCurve):
        return TabulatedCurve(curve.levels, curve.probabilities[rows])
    return LognormalCurve(np.asarray(curve.median)[rows], np.asarray(curve.beta)[rows])


def from_stripes(
    outcomes: Outcomes, states: Mapping[str, Capacity], how: Estimation, weighting: Weighting
) -> list[Estimate]:
    stripes, levels = outcomes.stripes(how.unconverged_fail), outcomes.procedure.scaling.axis.levels
    counts, estimates = stripes.counts(weighting), []
    for method in how.methods:
        tables = _tables(stripes, levels, states, method, weighting)
        fits: Sequence[LognormalCurve | None] = [None] * len(tables)
        if how.fit == "probability-paper":
            fits = [table.probability_paper() for table in tables]
        elif how.fit == "maximum-likelihood":
            failures = np.nan_to_num(np.stack([t.probabilities * counts for t in tables], axis=1))
            fits = _by_state(
                [stripe_curves(levels, counts[:, None], failures, shared_beta=how.shared_beta)]
            )
        details = {} if how.fit == "none" else {"fit": how.fit}
        estimates += [
            Estimate(name, method, table, fit, details, states[name].is_counted(method))
            for name, table, fit in zip(states, tables, fits, strict=True)
        ]
    return estimates


def from_ida(
    outcomes: Outcomes, states: Mapping[str, Capacity], how: Estimation, weighting: Weighting
) -> list[Estimate]:
    levels = outcomes.procedure.scaling.axis.levels
    tables = _tables(outcomes.stripes(True), levels, states, "empirical", weighting)
    estimates = []
    for method in how.methods:
        fits: Sequence[LognormalCurve | None] = [None] * len(tables)
        if method == "lognormal":
            fits = _censored_fits(outcomes, list(states.values()), how.shared_beta, weighting)
        estimates += [
            Estimate(name, method, table, fit, counted=True)
            for name, table, fit in zip(states, tables, fits, strict=True)
        ]
    return estimates


def from_cloud(
    outcomes: Outcomes, states: Mapping[str, Capacity], how: Estimation, weighting: Weighting
) -> list[Estimate]:
    cloud, intensity = outcomes.stripes(how.unconverged_fail), outcomes.runs["level"]
    demand, finished, failed = cloud.demand[:, 0], cloud.finished[:, 0], cloud.failed[:, 0]
    levels = outcomes.procedure.scaling.axis.levels
    span = min(levels[0], intensity.min()) / 10, max(levels[-1], intensity.max()) * 10
    grid = np.union1d(levels, np.geomspace(*span, _CLOUD_POINTS))
    collapse = CollapseRegression.fit(intensity, failed, finished | failed, weighting)
    collapses, estimates = collapse.probability(grid), []
    for name, capacity in states.items():
        probability = collapses
        if not capacity.is_collapse:
            ratio = demand / capacity.median
            regression = DemandRegression.fit(intensity, ratio, finished & (ratio > 0), weighting)
            probability = collapses + (1 - collapses) * regression.at(grid).exceeds(
                1, capacity.beta
            )
        details = {"analysed_range": [intensity.min(), intensity.max()]}
        estimates.append(
            Estimate(name, "lognormal", TabulatedCurve(grid, probability), None, details)
        )
    return estimates


ESTIMATORS = {"stripes": from_stripes, "ida": from_ida, "cloud": from_cloud}


def _tables(
    stripes: Stripes,
    levels: Floats,
    states: Mapping[str, Capacity],
    method: str,
    weighting: Weighting,
) -> list[TabulatedCurve]:
    tables = stripes.probabilities(states.values(), method, weighting)
    return [TabulatedCurve(levels, table) for table in tables]


def _censored_fits(
    outcomes: Outcomes, capacities: Sequence[Capacity], shared_beta: bool, weighting: Weighting
) -> list[LognormalCurve]:
    """Fits to the intensities at which the IDA curves reach each limit state.

    An uncertain limit enters as Gauss-Hermite nodes, each curve counting once in all.
    """
    nodes = _CAPACITY_NODES if any(capacity.beta for capacity in capacities) else 1
    scores, shares = np.polynomial.hermite_e.hermegauss(nodes)
    trials, highest = outcomes.trials, outcomes.procedure.scaling.axis.levels[-1]
    reached = np.array(
        [
            [outcomes.ida.capacity(np.full(trials, c.median * np.exp(c.beta * z))) for z in scores]
            for c in capacities
        ]
    ).reshape(len(capacities), -1)
    lower = np.where(np.isinf(reached), highest, reached)
    return _by_state(
        [
            censored_curves(
                lower, reached, np.kron(shares / shares.sum(), w), shared_beta=shared_beta
            )
            for w in weighting.by_trial(copies=10 * nodes * len(capacities))
        ]
    )


def _by_state(blocks: Sequence[LognormalCurve]) -> list[LognormalCurve]:
    """From blocks of (rows, states) to all rows of each state."""
    median = np.concatenate([np.asarray(block.median) for block in blocks])
    beta = np.concatenate([np.asarray(block.beta) for block in blocks])
    return [LognormalCurve(*pair) for pair in zip(median.T, beta.T, strict=True)]
