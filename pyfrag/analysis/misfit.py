"""The check of a cloud's curve against the exceedances that were counted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.special import betainc

from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import TabulatedCurve

# A curve is checked on runs of the analyses by intensity, between any two of these shares.
_SHARES = np.linspace(0, 1, 6)

# The chance of so large a miss, from which a curve is doubtful and from which it is wrong.
_DOUBTFUL, _WRONG = 1e-3, 1e-5

_LEAST_MISS, _LARGE_MISS = 1.3, 2.0


@dataclass(frozen=True)
class Misfit:
    """The run of analyses, from the intensity `low` to `high`, that a curve misses most."""

    chance: float
    low: float
    high: float
    count: int
    expected: float
    reached: float

    @classmethod
    def of(cls, curve: TabulatedCurve, table: ResponseTable, reached: Floats) -> "Misfit":
        """`reached` is each analysis's probability of having reached the limit state."""
        order = np.argsort(table.level, kind="stable")
        x, reached = table.level[order], reached[order]
        expected, runs = curve.probability(x), []
        for start, stop in combinations(np.unique((_SHARES * x.size).astype(int)), 2):
            sums = float(expected[start:stop].sum()), float(reached[start:stop].sum())
            run = cls(1.0, x[start], x[stop - 1], int(stop - start), *sums)
            if run.ratio > _LEAST_MISS:
                # A binomial tail, which overstates the scatter of unequal probabilities.
                n, p = table.independent(order[start:stop]), sums[0] / run.count
                k = n * sums[1] / run.count
                chance = betainc(k, n - k + 1, p) if k > n * p else betainc(n - k, k + 1, 1 - p)
                run = replace(run, chance=float(chance))
            runs.append(run)
        return min(runs, key=lambda run: run.chance)

    @property
    def ratio(self) -> float:
        """How far apart the counts are, of exceedances or of survivals."""
        pairs = np.array([self.expected, self.reached])
        return max(float((a.max() + 0.5) / (a.min() + 0.5)) for a in (pairs, self.count - pairs))

    @property
    def is_wrong(self) -> bool:
        return self.chance < _WRONG and self.ratio > _LARGE_MISS

    def warnings(self, state: str, axis: Intensity) -> Iterator[CodedWarning]:
        if self.chance < _DOUBTFUL:
            yield CodedWarning(
                "poor-fit",
                f"The cloud's curve fits '{state}' poorly: it expects {self.expected:.0f} "
                f"exceedances among the {self.count:,} analyses from {self.low:.3g} to "
                f"{axis.text(self.high, 3)}, and there are {self.reached:.0f}. "
                + ("Its figures are withheld. " if self.is_wrong else "")
                + "Stripes and IDA assume less.",
            )
