"""Many weightings of one set of analyses: bootstrap resamples, or the draws of a posterior."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfrag.core import Booleans, Floats, Integers, limits

# Beyond these counts, independent samples or records are resampled in groups. That estimates the
# same variance, and its cost does not grow with the study.
_MOST_GROUPS = 2000
_MOST_CROSSED_GROUPS = 128
_STRATA_IN_FULL = 2
_BLOCK = 2_000_000
_NODES = 128

# From this many analyses, a fit to each resample is made `at_nodes`.
MANY = 20_000


@dataclass(frozen=True, eq=False)
class Weighting:
    """Analysis i counts `weights[row, cell[i]]` times in each row."""

    cell: Integers
    weights: Floats

    @classmethod
    def plain(cls, count: int) -> "Weighting":
        """One row, in which every analysis counts once."""
        return cls.by_group(np.zeros(count, dtype=np.int64))

    @classmethod
    def by_group(cls, group: Integers) -> "Weighting":
        """A row for each group, which holds its analyses alone."""
        return cls(group, np.eye(group.max() + 1))

    @classmethod
    def bootstrap(
        cls,
        sample: Integers,
        record: Integers,
        stratum: Integers,
        resamples: int,
        seed: np.random.SeedSequence,
    ) -> "Weighting":
        """The analyses as they are in row 0, then the resamples.

        Samples and records are drawn separately, since analyses that share either are not
        independent. Records are drawn within their `stratum`, given for each record.
        """
        rng = np.random.default_rng(seed)
        samples = int(sample.max()) + 1
        most = _MOST_CROSSED_GROUPS if min(samples, stratum.size) > 1 else _MOST_GROUPS
        sample_group, by_sample = _resample(np.zeros(samples, dtype=int), most, resamples, rng)
        if stratum.size > limits.RECORDS:  # as only a table of responses has, in many strata
            most = max(2, min(most, _STRATA_IN_FULL * most // np.unique(stratum).size))
        record_group, by_record = _resample(stratum, most, resamples, rng)
        weights = (by_sample[:, :, None] * by_record[:, None, :]).reshape(resamples + 1, -1)
        return cls(sample_group[sample] * by_record.shape[1] + record_group[record], weights)

    def __len__(self) -> int:
        return len(self.weights)

    def totals(self, values: Floats) -> Floats:
        """Weighted sums of (analyses, columns), as (rows, columns)."""
        cells = self.weights.shape[1]
        return self._weigh(np.array([np.bincount(self.cell, column, cells) for column in values.T]))

    def totals_by(self, column: Integers, columns: int, values: Floats | Booleans) -> Floats:
        """Weighted sums as (rows, columns), where each analysis belongs to one column."""
        cells = self.weights.shape[1]
        sums = np.bincount(column * cells + self.cell, values, columns * cells)
        return self._weigh(sums.reshape(columns, cells))

    def take(self, analyses: Integers) -> "Weighting":
        return Weighting(self.cell[analyses], self.weights)

    def at_nodes(self, x: Floats, shares: Floats | None = None) -> tuple[Floats, Floats]:
        """A few values of x, and weights (rows, nodes) that sum any smooth function of x.

        They integrate its Chebyshev interpolant, so they may be negative. Each analysis counts
        by its share, if those are given.
        """
        centre, half = (x.max() + x.min()) / 2, max(np.ptp(x) / 2, 1e-9)
        u, cells = (x - centre) / half, self.weights.shape[1]
        polynomial = np.ones(x.size) if shares is None else shares
        before, sums = u * polynomial, []
        for _ in range(_NODES):
            sums.append(np.bincount(self.cell, polynomial, cells))
            before, polynomial = polynomial, 2 * u * polynomial - before
        angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
        basis = 2 / _NODES * np.cos(np.outer(np.arange(_NODES), angles))
        basis[0] /= 2
        weights = np.einsum("rk,kn->rn", self._weigh(np.array(sums)), basis)
        return centre + half * np.cos(angles), weights

    def rows(self, chosen: Booleans | slice) -> "Weighting":
        return Weighting(self.cell, self.weights[chosen])

    def _weigh(self, sums: NDArray[Any]) -> Floats:
        # Not a BLAS product, whose last bits may depend on its threads.
        return np.asarray(np.einsum("rc,kc->rk", self.weights, sums))

    def by_analysis(self, copies: int = 1) -> Iterator[Floats]:
        """The weights as (rows, analyses), in blocks of rows of which `copies` fit in memory."""
        rows = max(1, _BLOCK // (self.cell.size * copies))
        for start in range(0, len(self), rows):
            yield self.weights[start : start + rows, self.cell]


def _resample(
    stratum: Integers, most: int, resamples: int, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """The group of each unit, and how often each row draws each group."""
    group, blocks, first = np.empty_like(stratum), [], 0
    for value in np.unique(stratum):
        members = np.flatnonzero(stratum == value)
        groups = min(members.size, most)
        group[members] = first + np.arange(members.size) % groups
        drawn = rng.multinomial(groups, np.full(groups, 1 / groups), resamples)
        blocks.append(np.vstack([np.ones(groups), drawn]))
        first += groups
    return group, np.hstack(blocks)
