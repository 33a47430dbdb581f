"""The regression of demand on intensity: a power law with lognormal scatter."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, owens_t

from pyfrag.core import Booleans, Floats
from pyfrag.fragility.demand import LognormalDemand
from pyfrag.fragility.resampling import MANY, Weighting

_ITERATIONS = 100
_LEAST_BETA = 1e-6
_SMOOTH_SCORES = 30  # the range of normal scores that `Weighting.at_nodes` resolves


@dataclass(frozen=True, eq=False)
class DemandRegression:
    """ln demand = intercept + slope ln intensity, scattered by `beta`. A value to each row."""

    intercept: Floats
    slope: Floats
    beta: Floats

    @classmethod
    def fit(
        cls, intensity: Floats, demand: Floats, used: Booleans, weighting: Weighting
    ) -> "DemandRegression":
        x, y = np.log(intensity), np.log(np.where(used, demand, 1.0))
        terms = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y]) * used[:, None]
        n, sx, sy, sxx, sxy, syy = weighting.totals(terms).T
        with np.errstate(divide="ignore", invalid="ignore"):
            spread, covariance = sxx - sx * sx / n, sxy - sx * sy / n
            slope = np.where((n > 2) & (spread > 1e-9 * n), covariance / spread, np.nan)
            variance = np.maximum(syy - sy * sy / n - slope * covariance, 0.0) / (n - 2)
            return cls((sy - slope * sx) / n, slope, np.sqrt(variance))

    def at(self, intensity: Floats) -> LognormalDemand:
        median = np.exp(self.intercept[:, None] + self.slope[:, None] * np.log(intensity))
        return LognormalDemand(median, self.beta[:, None])

    @classmethod
    def censored(
        cls, intensity: Floats, demand: Floats, used: Booleans, cut: Booleans, weighting: Weighting
    ) -> "DemandRegression":
        """By maximum likelihood (Tobit), where the analyses that are `cut` passed their `demand`.

        Leaving those out would keep only the low demands at high intensities, and flatten the line.
        """
        plain = cls.fit(intensity, demand, used, weighting)
        if not cut.any():
            return plain
        # Olsen (1978): the likelihood is concave in these coefficients of the standard residual.
        terms = np.column_stack(
            [np.ones(demand.size), np.log(intensity), np.log(np.where(used | cut, demand, 1.0))]
        )
        products = (terms[:, :, None] * terms[:, None, :]).reshape(-1, 9) * used[:, None]
        sums = weighting.totals(products).reshape(-1, 3, 3)
        start = np.column_stack([plain.intercept, plain.slope, -np.ones(len(sums))])
        start /= np.maximum(plain.beta, 0.1)[:, None]
        # A line without scatter, as of an elastic oscillator against its own Sa, is exact.
        fitted, done = np.where(plain.beta[:, None] > _LEAST_BETA, start, np.nan), 0
        passed, terms = weighting.take(np.flatnonzero(cut)), terms[cut]
        blocks: Iterable[Floats] = passed.by_analysis(copies=4)
        # Many analyses that pass one demand differ in their intensity alone.
        smooth = np.ptp(terms[:, 1]) * abs(fitted[0, 1]) < _SMOOTH_SCORES
        if len(terms) >= MANY and len(passed) > 1 and np.ptp(terms[:, 2]) == 0 and smooth:
            nodes, at_nodes = passed.at_nodes(terms[:, 1])
            terms = np.column_stack(np.broadcast_arrays(1.0, nodes, terms[0, 2]))
            blocks = [at_nodes]
        for weights in blocks:
            rows = slice(done, done := done + len(weights))
            fitted[rows] = _tobit(fitted[rows], sums[rows], terms, weights)
        beta = -1 / fitted[:, 2]
        found = fitted[:, 0] * beta, fitted[:, 1] * beta, beta
        return cls(*np.where(plain.beta > _LEAST_BETA, found, list(vars(plain).values())))

    def exceeds(self, intensity: Floats, median: float, beta: float, cap: float) -> Floats:
        """P(demand ≥ a lognormal capacity, given that the demand stays below `cap`)."""
        demand = self.at(intensity)
        reached = demand.exceeds(median, beta)
        if np.isinf(cap):
            return reached
        scatter, passed = np.maximum(demand.beta, 1e-12), demand.exceeds(cap, 0.0)
        both = np.minimum(reached, passed)
        if beta > 0:
            total = np.hypot(scatter, beta)
            scores = np.log(demand.median / median) / total, np.log(demand.median / cap) / scatter
            both = np.clip(_bivariate_normal(*scores, scatter / total), 0.0, both)
        # Far past the cap, a demand that stays below it is just below it.
        at_cap = LognormalDemand(np.array(cap), np.zeros(())).exceeds(median, beta) * (
            median < cap or beta > 0
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.clip(
                np.where(passed > 1 - 1e-7, at_cap, (reached - both) / (1 - passed)), 0, 1
            )


def _tobit(coefficients: Floats, sums: Floats, cut: Floats, weights: Floats) -> Floats:
    """Newton's method for (intercept, slope, -1) / β. A row that is NaN, or diverges, gives NaN."""
    active = np.flatnonzero(np.isfinite(coefficients).all(axis=1))
    for _ in range(_ITERATIONS):
        if not active.size:
            break
        own, moments, weight = coefficients[active], sums[active], weights[active]
        score = np.einsum("rk,ak->ra", own, cut)
        ratio = np.exp(-(score**2) / 2 - log_ndtr(score)) / np.sqrt(2 * np.pi)
        gradient = np.einsum("ra,ak->rk", weight * ratio, cut) - np.einsum(
            "rjk,rk->rj", moments, own
        )
        gradient[:, 2] += moments[:, 0, 0] / own[:, 2]
        curvature = moments + np.einsum("ra,aj,ak->rjk", weight * ratio * (ratio + score), cut, cut)
        curvature[:, 2, 2] += moments[:, 0, 0] / own[:, 2] ** 2
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        # β must stay positive.
        coefficients[active] += step / np.maximum(1, -2 * step[:, 2:] / own[:, 2:])
        active = active[(step * gradient).sum(axis=1) > 1e-16 * moments[:, 0, 0]]
    coefficients[active] = np.nan
    return coefficients


def _bivariate_normal(h: Floats, k: Floats, correlation: Floats) -> Floats:
    """P(X ≤ h and Y ≤ k) by Owen's T function. scipy's own takes one correlation at a time."""
    h, k = (np.where(x == 0, 1e-12, x) for x in (h, k))
    root = np.sqrt(np.maximum(1 - correlation**2, 1e-30))
    owen = sum(owens_t(a, (b - correlation * a) / (a * root)) for a, b in ((h, k), (k, h)))
    return np.asarray((ndtr(h) + ndtr(k) - (h * k < 0)) / 2 - owen)
