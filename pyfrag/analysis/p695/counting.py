"""The counted median: the lowest intensity by which half the motions have collapsed."""

import math
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.lost_runs import traced_rows
from pyfrag.analysis.table import ResponseTable, numbered
from pyfrag.core import Floats, Integers


@dataclass(frozen=True, eq=False)
class FirstCollapses:
    """For each structure under each motion, the lowest level at which it `fails`, or infinity,
    and the highest below that at which it `stands`, or zero. A higher survival changes nothing.
    """

    stands: Floats
    fails: Floats

    @classmethod
    def of(cls, table: ResponseTable, *, unconverged: bool, traced: bool) -> "FirstCollapses":
        """An analysis that did not converge fails with `unconverged`, and otherwise says nothing.

        With `traced`, the table is an IDA's, which passes over a solver's accidents.
        """
        trial = numbered(table.draw, table.sample, table.record)
        stands, fails = np.zeros(trial.max() + 1), np.full(trial.max() + 1, np.inf)
        if traced:
            rows = traced_rows(table)
            table, trial = table.take(rows), trial[rows]
        failed = table.failed(unconverged=unconverged)
        np.minimum.at(fails, trial[failed], table.level[failed])
        stood = table.finished & (table.level < fails[trial])
        np.maximum.at(stands, trial[stood], table.level[stood])
        return cls(stands, fails)

    @property
    def median(self) -> tuple[float, float]:
        """The levels between which the 22nd of 44 collapses. They may be zero and infinity."""
        half = math.ceil(self.fails.size / 2) - 1
        return float(np.sort(self.stands)[half]), float(np.sort(self.fails)[half])

    def by(self, levels: Floats) -> Integers:
        """How many have collapsed at each level or a lower one."""
        return np.searchsorted(np.sort(self.fails), levels, side="right")
