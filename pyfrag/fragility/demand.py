"""Distributions of demand, the capacity of a limit state, and the chance that it is exceeded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import ndtr, ndtri

from pyfrag.core import Booleans, Floats, Sampled

# Panels of the quadrature end at these normal scores of the capacity and reduced variates of the
# demand, so that whichever distribution is the narrower is resolved, far into its tail.
_SCORES = np.concatenate([np.arange(-38.0, -16, 2), np.arange(-16.0, 9)])
_VARIATES = np.array(
    [-3.7, -2.5, -1.5, -0.5, 0.5, 2, 4, 7, 11, 16, 22, 29, 37, 46, 56, 70, 90, 120]
)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_BLOCK = 256


@dataclass(frozen=True, eq=False)
class GumbelDemand:
    """Extreme type I: F(x) = exp(-exp(-alpha (x - mode)))."""

    alpha: Floats
    mode: Floats

    @classmethod
    def from_moments(cls, mean: Floats, cov: Floats) -> "GumbelDemand":
        scale = np.maximum(cov, 1e-12) * mean * np.sqrt(6) / np.pi
        return cls(1 / scale, mean - np.euler_gamma * scale)

    def cdf(self, demand: Floats) -> Floats:
        return np.asarray(np.exp(-np.exp(np.minimum(self.alpha * (self.mode - demand), 700))))

    def quantile(self, probability: Floats) -> Floats:
        return self.mode - np.log(-np.log(probability)) / self.alpha

    def exceeds(self, median: float, beta: float) -> Floats:
        """P(demand >= capacity) for a lognormal capacity (Jaw and Hwang, Eq. 2.11)."""
        if beta == 0:
            return _gumbel_tail(self.alpha * (median - self.mode))
        alpha, mode = self.alpha.reshape(-1, 1), self.mode.reshape(-1, 1)
        blocks = [
            _limit_state_integral(alpha[i : i + _BLOCK], mode[i : i + _BLOCK], median, beta)
            for i in range(0, len(alpha), _BLOCK)
        ]
        return np.concatenate(blocks).reshape(self.alpha.shape)


@dataclass(frozen=True, eq=False)
class LognormalDemand:
    median: Floats
    beta: Floats

    @classmethod
    def from_moments(cls, mean: Floats, cov: Floats) -> "LognormalDemand":
        """Borekci and Kircil, Eqs. 8 and 9."""
        return cls(mean / np.sqrt(1 + cov**2), np.sqrt(np.log1p(cov**2)))

    def cdf(self, demand: Floats) -> Floats:
        return lognormal_cdf(demand, self.median, self.beta)

    def quantile(self, probability: Floats) -> Floats:
        return np.asarray(self.median * np.exp(self.beta * ndtri(probability)))

    def exceeds(self, median: float, beta: float) -> Floats:
        """Eq. 2.11 of Jaw and Hwang in closed form (Borekci and Kircil, Eqs. 6 and 7)."""
        return lognormal_cdf(self.median, median, np.hypot(self.beta, beta))


DemandDistribution: TypeAlias = GumbelDemand | LognormalDemand
DISTRIBUTIONS: dict[str, type[DemandDistribution]] = {
    "gumbel": GumbelDemand,
    "lognormal": LognormalDemand,
}


def lognormal_cdf(value: Floats, median: Sampled, beta: Sampled) -> Floats:
    """With no scatter this is a step, which the median itself reaches."""
    with np.errstate(divide="ignore", invalid="ignore"):
        score = np.log(value / median) / beta
    return np.where((value == median) & (beta == 0), 1.0, ndtr(score))


def kolmogorov_distance(values: Floats, cdf: Callable[[Floats], Floats]) -> float:
    """The largest gap between a fitted and the empirical distribution function."""
    # Importing scipy.stats for this would add a second to most studies.
    fitted, steps = cdf(np.sort(values)), np.arange(values.size + 1) / values.size
    return float(max((steps[1:] - fitted).max(), (fitted - steps[:-1]).max()))


def _gumbel_tail(variate: Floats) -> Floats:
    return np.asarray(-np.expm1(-np.exp(np.minimum(-variate, 700))))


def _limit_state_integral(alpha: Floats, mode: Floats, median: float, beta: float) -> Floats:
    # scipy's adaptive rules take one integral at a time, and a bootstrap asks for thousands.
    from_demand = np.log(np.maximum((mode + _VARIATES / alpha) / median, 1e-300)) / beta
    ends = np.hstack([np.tile(_SCORES, (len(alpha), 1)), np.clip(from_demand, -38, 8)])
    ends.sort(axis=1)
    half = np.diff(ends)[..., None] / 2
    score = ends[:, :-1, None] + half * (1 + _NODES)
    tail = _gumbel_tail(alpha[..., None] * (median * np.exp(beta * score) - mode[..., None]))
    total = (tail * np.exp(-(score**2) / 2) * half * _WEIGHTS).sum(axis=(1, 2))
    return np.asarray(np.minimum(total / np.sqrt(2 * np.pi), 1.0))


@dataclass(frozen=True, eq=False)
class Capacity:
    """Lognormal, in the demand's unit. The median may differ by analysis; infinity is collapse.

    `demand` names the demand, unless that is the study's own.
    """

    median: Sampled
    beta: float
    demand: str | None = None

    @property
    def is_collapse(self) -> bool:
        return bool(np.isinf(self.median).all())

    def is_counted(self, distribution: str) -> bool:
        """Whether exceedances are counted, with no distribution fitted to the demand."""
        return distribution == "empirical" or self.is_collapse

    def exceedance(self, demand: Floats, finished: Booleans, failed: Booleans) -> Floats:
        """For each analysis, the probability that it reached the limit state."""
        reached = lognormal_cdf(np.where(finished, demand, 0.0), self.median, self.beta)
        return np.where(failed, 1.0, np.where(finished, reached, 0.0))


def with_model_error(
    median: Sampled, beta: float, factor: Sampled, cov: float
) -> tuple[Sampled, float]:
    """The capacity to hold against computed demands, when true ones are `factor` times those.

    The factor is lognormal with this mean and COV, as in Borekci and Kircil's Eqs. 8 and 9.
    """
    return median / factor * np.sqrt(1 + cov**2), float(np.sqrt(beta**2 + np.log1p(cov**2)))
