"""The probability of reaching a limit state at each level, from the analyses at that level."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pyfrag.arrays import Booleans, Floats, Sampled
from pyfrag.fragility.demand import DISTRIBUTIONS, lognormal_cdf
from pyfrag.fragility.resampling import Weighting


@dataclass(frozen=True, eq=False)
class Capacity:
    """Lognormal, in the demand's unit. The median may differ by trial; infinity means collapse."""

    median: Sampled
    beta: float

    @property
    def is_collapse(self) -> bool:
        return bool(np.isinf(self.median).all())

    def is_counted(self, method: str) -> bool:
        """Whether exceedances are counted, with no distribution fitted to the demand."""
        return method == "empirical" or self.is_collapse

    def reached_by(self, demand: Floats) -> Floats:
        """The probability for each demand of (trials, levels)."""
        return lognormal_cdf(demand, np.reshape(self.median, (-1, 1)), self.beta)


@dataclass(frozen=True, eq=False)
class Stripes:
    """Arrays of (trials, levels). An analysis neither `finished` nor `failed` does not count."""

    demand: Floats
    finished: Booleans
    failed: Booleans

    def counts(self, weighting: Weighting) -> Floats:
        return weighting.totals((self.finished | self.failed).astype(float))

    def exceedance(self, capacity: Capacity) -> Floats:
        """For each analysis, the probability that it reached the limit state."""
        reached = capacity.reached_by(np.where(self.finished, self.demand, 0.0))
        return np.where(self.failed, 1.0, np.where(self.finished, reached, 0.0))

    def probabilities(
        self, capacities: Iterable[Capacity], method: str, weighting: Weighting
    ) -> list[Floats]:
        """(rows, levels) for each capacity, by `empirical`, `gumbel` or `lognormal`.

        Failed analyses always count: P = Pc + (1 - Pc) P(exceeded | finished).
        """
        counts, found = self.counts(weighting), []
        plain_moments = cache(lambda: self._moments(np.ones(1), weighting))
        with np.errstate(divide="ignore", invalid="ignore"):
            for capacity in capacities:
                if capacity.is_counted(method):
                    found.append(
                        np.minimum(weighting.totals(self.exceedance(capacity)) / counts, 1)
                    )
                    continue
                if isinstance(median := capacity.median, np.ndarray):
                    (mean, cov, finished), median = self._moments(median[:, None], weighting), 1.0
                else:
                    mean, cov, finished = plain_moments()
                fitted = DISTRIBUTIONS[method].from_moments(np.where(mean > 0, mean, 1.0), cov)
                given = np.where(mean > 0, fitted.exceeds(median, capacity.beta), 0.0)
                found.append(given + (1 - given) * (counts - finished) / counts)
        return found

    def _moments(self, median: Floats, weighting: Weighting) -> tuple[Floats, Floats, Floats]:
        """Mean and COV of demand over `median`, and the count behind them."""
        ratio = np.where(self.finished, self.demand / median, 0.0)
        count = weighting.totals(self.finished.astype(float))
        # About the overall mean, so that a stripe with hardly any scatter keeps its digits.
        centre = ratio.sum(axis=0) / np.maximum(self.finished.sum(axis=0), 1)
        offset = np.where(self.finished, ratio - centre, 0.0)
        first, second = weighting.totals(offset), weighting.totals(offset**2)
        mean = centre + first / count
        variance = np.maximum(second - first**2 / count, 0.0) / np.maximum(count - 1, 1)
        return mean, np.where(mean > 0, np.sqrt(variance) / mean, 0.0), count
