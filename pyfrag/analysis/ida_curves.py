"""The curves of demand against intensity that incremental dynamic analysis traces."""

from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.lost_runs import traced_rows
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats, Integers

_ROUNDING = 1 + 1e-6


@dataclass(frozen=True, eq=False)
class IdaCurves:
    """Points of (trials, runs + 1), from the origin to the last run below the first collapse.

    Rows are padded with their last point. `collapse` is the middle of the bracket, or infinity.
    `last_row` is the row of the table that ends each curve: its first failure, or its highest run.
    """

    intensity: Floats
    demand: Floats
    collapse: Floats
    last_row: Integers

    @classmethod
    def of(cls, table: ResponseTable) -> "IdaCurves":
        order = traced_rows(table)
        keys = np.array([table.draw, table.sample, table.record])[:, order]
        starts = np.flatnonzero(np.append(True, np.diff(keys).any(axis=0)))
        runs = np.diff(starts, append=order.size)
        # The runs of each trial by rising level, in which the last is repeated to fill the row.
        rows = order[starts[:, None] + np.minimum(np.arange(runs.max()), runs[:, None] - 1)]
        failed, trials = ~table.finished[rows], np.arange(starts.size)
        standing = np.where(failed.any(axis=1), failed.argmax(axis=1), runs)
        kept = np.minimum(np.arange(runs.max() + 1), standing[:, None])
        x, y = (
            np.take_along_axis(np.pad(a[rows], ((0, 0), (1, 0))), kept, 1)
            for a in (table.level, table.demand)
        )
        last = rows[trials, np.minimum(standing, runs - 1)]
        return cls(
            x, y, np.where(standing < runs, (x[:, -1] + table.level[last]) / 2, np.inf), last
        )

    @property
    def known_to(self) -> Floats:
        """The intensity above which nothing is known of a curve: its last run, unless it fails."""
        return np.where(np.isinf(self.collapse), self.intensity[:, -1] * _ROUNDING, np.inf)

    def capacity(self, demand: Floats) -> Floats:
        """Where each trial first reaches its `demand` or collapses, or else infinity."""
        crossing = _first_crossing(self.demand, self.intensity, demand)
        return np.where(np.isnan(crossing), self.collapse, crossing)

    def bracket(self, demand: Floats) -> tuple[Floats, Floats]:
        """The runs between which each trial first reaches its `demand`; NaN if it does not."""
        reached, rows = self.demand >= demand[:, None], np.arange(demand.size)
        right = reached.argmax(axis=1)
        low, high = (
            np.where(right > 0, self.intensity[rows, i], np.nan) for i in (right - 1, right)
        )
        return low, high

    def at_levels(self, levels: Floats, *, largest_so_far: bool) -> Floats:
        """Demands (trials, levels): infinite after collapse, and NaN past a curve that stops.

        With `largest_so_far`, none falls.
        """
        columns = []
        for level in levels:
            read = _first_crossing(self.intensity, self.demand, np.full(len(self.collapse), level))
            read = np.where(np.isnan(read), self.demand[:, -1], read)
            earlier = np.where(self.intensity <= level, self.demand, 0.0).max(axis=1)
            columns.append(np.maximum(read, earlier) if largest_so_far else read)
        demands = np.column_stack(columns)
        demands[levels >= self.collapse[:, None]] = np.inf
        demands[levels > self.known_to[:, None]] = np.nan
        return demands


def _first_crossing(x: Floats, y: Floats, target: Floats) -> Floats:
    """In each row, y where x first reaches the target, by straight lines; NaN if it never does."""
    reached, rows = x >= target[:, None], np.arange(len(x))
    right = np.maximum(reached.argmax(axis=1), 1)
    x0, x1, y0, y1 = x[rows, right - 1], x[rows, right], y[rows, right - 1], y[rows, right]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(reached.any(axis=1), y0 + (target - x0) / (x1 - x0) * (y1 - y0), np.nan)
