"""Incremental dynamic analysis: where to run next, and what the traced curves say."""

from dataclasses import dataclass

import numpy as np

from pyfrag.arrays import Booleans, Floats
from pyfrag.fragility.stripes import Stripes

# A fill run can uncover a lower collapse, whose bracket may then use this many runs more.
EXTRA_RUNS = 20


@dataclass(frozen=True)
class HuntAndFill:
    """Hunt upward in growing steps to `highest`, bracket the first collapse, then fill the gaps."""

    highest: float
    runs: int
    tolerance: float

    def next_intensity(self, intensity: Floats, failed: Booleans) -> Floats:
        """For each trial, given its runs so far as (trials, runs); NaN where it is done."""
        done, hunts = intensity.shape[1], self.runs // 2
        if done == 0:
            return np.full(len(intensity), self._hunt(1, hunts))
        collapse = np.where(failed, intensity, np.inf).min(axis=1)
        below = np.where(intensity < collapse[:, None], intensity, 0.0)
        points = np.sort(np.hstack([np.zeros((len(below), 1)), below]), axis=1)
        widest, rows = np.diff(points).argmax(axis=1), np.arange(len(points))
        standing = points[:, -1]
        return np.select(
            [
                np.isinf(collapse) & (done < hunts),
                np.isfinite(collapse) & (collapse - standing > self.tolerance * standing),
                np.full(rows.size, done < self.runs),
            ],
            [
                self._hunt(done + 1, hunts),
                (standing + collapse) / 2,
                (points[rows, widest] + points[rows, widest + 1]) / 2,
            ],
            np.nan,
        )

    def _hunt(self, step: int, steps: int) -> float:
        return self.highest * (step * (step + 1) / (steps * (steps + 1)))


@dataclass(frozen=True, eq=False)
class IdaCurves:
    """Points of (trials, runs + 1), from the origin to the last run below the first collapse.

    Rows are padded with their last point. `collapse` is the middle of the bracket, or infinity.
    """

    intensity: Floats
    demand: Floats
    collapse: Floats

    @classmethod
    def from_runs(cls, intensity: Floats, demand: Floats, failed: Booleans) -> "IdaCurves":
        first_failure = np.where(failed, intensity, np.inf).min(axis=1, keepdims=True)
        kept = intensity < first_failure
        origin = np.zeros_like(first_failure)
        x = np.hstack([origin, np.where(kept, intensity, np.inf)])
        order = np.argsort(x, axis=1, kind="stable")
        last = kept.sum(axis=1, keepdims=True)
        order = np.take_along_axis(order, np.minimum(np.arange(x.shape[1]), last), axis=1)
        x, y = (np.take_along_axis(a, order, axis=1) for a in (x, np.hstack([origin, demand])))
        return cls(x, y, (x[:, -1] + first_failure[:, 0]) / 2)

    def capacity(self, demand: Floats) -> Floats:
        """Where each trial first reaches its `demand` or collapses, or else infinity."""
        crossing = _first_crossing(self.demand, self.intensity, demand)
        return np.where(np.isnan(crossing), self.collapse, crossing)

    def at_levels(self, levels: Floats, *, largest_so_far: bool) -> Stripes:
        """The curves read at `levels`. With `largest_so_far`, a state once reached stays so."""
        columns = []
        for level in levels:
            read = _first_crossing(self.intensity, self.demand, np.full(len(self.collapse), level))
            read = np.where(np.isnan(read), self.demand[:, -1], read)
            earlier = np.where(self.intensity <= level, self.demand, 0.0).max(axis=1)
            columns.append(np.maximum(read, earlier) if largest_so_far else read)
        failed = levels >= self.collapse[:, None]
        return Stripes(np.column_stack(columns), ~failed, failed)


def _first_crossing(x: Floats, y: Floats, target: Floats) -> Floats:
    """In each row, y where x first reaches the target, by straight lines; NaN if it never does."""
    reached, rows = x >= target[:, None], np.arange(len(x))
    right = np.maximum(reached.argmax(axis=1), 1)
    x0, x1, y0, y1 = x[rows, right - 1], x[rows, right], y[rows, right - 1], y[rows, right]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(reached.any(axis=1), y0 + (target - x0) / (x1 - x0) * (y1 - y0), np.nan)
