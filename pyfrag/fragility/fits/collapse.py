"""The regression of collapse on intensity."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import expit, log_ndtr, ndtr

from pyfrag.core import Booleans, Floats, evenly_spread
from pyfrag.fragility.resampling import MANY, Weighting

# From scores and outcomes: the slope of the log-likelihood, the information, and its log's slope.
Link: TypeAlias = Callable[[Floats, Booleans], tuple[Floats, Floats, Floats]]
Fit: TypeAlias = tuple[Floats, Floats, Booleans]

_PROBED = 2000


def probit(score: Floats, failed: Booleans) -> tuple[Floats, Floats, Floats]:
    log_density = -(score**2) / 2 - np.log(2 * np.pi) / 2
    up, down = np.exp(log_density - log_ndtr(score)), np.exp(log_density - log_ndtr(-score))
    return np.where(failed, up, -down), up * down, down - up - 2 * score


def logit(score: Floats, failed: Booleans) -> tuple[Floats, Floats, Floats]:
    p = expit(score)
    return failed - p, p * (1 - p), 1 - 2 * p


@dataclass(frozen=True, eq=False)
class CollapseRegression:
    """P = Φ(intercept + slope ln intensity), which is lognormal. A value to each row.

    A logistic curve's lower tail is a power law, whose rate under a steep hazard is infinite.
    Where collapses and survivals do not overlap in intensity no maximum likelihood exists; those
    rows are `separated`, and are fitted with Jeffreys' prior.
    """

    intercept: Floats
    slope: Floats
    separated: Booleans

    @classmethod
    def fit(
        cls,
        intensity: Floats,
        failed: Booleans,
        used: Booleans,
        weighting: Weighting,
        link: Link = probit,
    ) -> "CollapseRegression":
        x = np.log(intensity)
        if x.size < MANY or len(weighting) == 1:
            return cls(*_fit_all(x, failed, used, weighting, link))
        return cls(*_fit_many(x[used], failed[used], weighting.take(np.flatnonzero(used)), link))

    def probability(self, intensity: Floats) -> Floats:
        return np.asarray(ndtr(self.intercept[:, None] + self.slope[:, None] * np.log(intensity)))


def _fit_all(x: Floats, failed: Booleans, used: Booleans, weighting: Weighting, link: Link) -> Fit:
    blocks = [_fit(x, failed, weights * used, link) for weights in weighting.by_analysis(4)]
    intercept, slope, separated = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    return intercept, slope, separated


def _fit_many(x: Floats, failed: Booleans, weighting: Weighting, link: Link) -> Fit:
    """The same fits, with the sums over the analyses taken at a few nodes wherever that is safe."""
    rows, used = len(weighting), np.ones(x.size, dtype=bool)
    first = _fit_all(x, failed, used, weighting.rows(slice(1)), link)
    intercept, slope, separated = (
        first[0].repeat(rows),
        first[1].repeat(rows),
        first[2].repeat(rows),
    )
    if failed.all() or not failed.any():
        return intercept, slope, separated
    parts = [np.flatnonzero(part) for part in (failed, ~failed)]
    # What overlaps among some of the analyses overlaps among them all.
    some = np.concatenate([part[evenly_spread(part.size, _PROBED)] for part in parts])
    quick = ~_separated(x[some], failed[some], weighting.weights[:, weighting.cell[some]])
    if quick[0]:
        nodes, weights = zip(*(weighting.take(p).at_nodes(x[p]) for p in parts), strict=True)
        outcomes = np.repeat([True, False], nodes[0].size)
        found = _newton(np.hstack(nodes), outcomes, np.hstack(weights)[quick], ~quick[quick], link)
        # A very steep curve is not smooth enough, which shows in the first row.
        if np.allclose([part[0] for part in found], [intercept[0], slope[0]], 1e-7, 1e-7):
            intercept[quick], slope[quick] = found
            separated[quick] = False
            quick &= np.isfinite(slope)
        else:
            quick[:] = False
    if (slow := ~quick if quick[0] else np.ones(rows, dtype=bool)).any():
        exact = _fit_all(x, failed, used, weighting.rows(slow), link)
        intercept[slow], slope[slow], separated[slow] = exact
    return intercept, slope, separated


def _separated(x: Floats, failed: Booleans, weights: Floats) -> Booleans:
    failures, survivals = (weights > 0) & failed, (weights > 0) & ~failed
    separated = np.zeros(len(weights), dtype=bool)
    for low, high in ((survivals, failures), (failures, survivals)):
        separated |= np.where(low, x, -np.inf).max(axis=1) <= np.where(high, x, np.inf).min(axis=1)
    return separated


def _fit(x: Floats, failed: Booleans, weights: Floats, link: Link) -> Fit:
    failures, survivals = (((weights > 0) & part).any(axis=1) for part in (failed, ~failed))
    intercept, slope = np.where(failures, np.inf, -np.inf), np.zeros(len(weights))
    separated = _separated(x, failed, weights)
    if (mixed := failures & survivals).any():
        intercept[mixed], slope[mixed] = _newton(x, failed, weights[mixed], separated[mixed], link)
    return intercept, slope, separated & mixed


def _newton(
    x: Floats, y: Booleans, weights: Floats, penalised: Booleans, link: Link
) -> tuple[Floats, Floats]:
    a, b = np.zeros(len(weights)), np.zeros(len(weights))
    active, share, last = (
        np.arange(len(weights)),
        np.where(penalised, 0.5, 1.0),
        np.zeros(len(weights)),
    )
    for _ in range(500):
        rise, information, change = link(a[active, None] + b[active, None] * x, y)
        information = weights[active] * information
        with np.errstate(divide="ignore", invalid="ignore"):
            total = information.sum(axis=1, keepdims=True)
            centre = (information * x).sum(axis=1, keepdims=True) / total
            spread = (information * (x - centre) ** 2).sum(axis=1, keepdims=True)
            leverage = information * (1 / total + (x - centre) ** 2 / spread)
            score = weights[active] * rise + penalised[active, None] * leverage * change / 2
            db = (score * (x - centre)).sum(axis=1) / spread[:, 0]
            da = score.sum(axis=1) / total[:, 0]
        # The curvature is only approximate, so steps that swing to and fro are shortened.
        share[active[db * last[active] < -0.8 * last[active] ** 2]] /= 2
        last[active] = db
        size = np.abs(da) + np.abs(db) * np.sqrt(spread / total)[:, 0]
        damping = share[active] / np.maximum(size / 2, 1.0)
        a[active] += damping * (da - db * centre[:, 0])
        b[active] += damping * db
        if not (active := active[size > 1e-9]).size:
            break
    # A penalised likelihood can be so flat at its top that the steps never quite end.
    failed = active[~penalised[active]]
    a[failed] = b[failed] = np.nan
    return a, b
