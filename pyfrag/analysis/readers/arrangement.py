"""Whether a table holds stripes, IDA curves or a cloud, and which of its rows are repeats."""

from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.readers.outcomes import are_grades
from pyfrag.analysis.readers.runs import Findings, is_named, last_runs, trials
from pyfrag.analysis.table import ResponseTable, numbered
from pyfrag.core import Floats, Integers, limits

# Intensities that differ by less may be one stripe. The first that leaves stripes apart is used.
_TOLERANCES = (1e-2, 1e-3, 1e-5)
_FEWEST_IN_STRIPE, _FEWEST_IN_CURVE, _MOST_STRIPES = 3, 4, 30


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Row i is of the trial `trial[i]`, at about `levels[index[i]]`.

    `motions` counts the records at each level, or the rows where no records are named.
    """

    trial: Integers
    levels: Floats
    index: Integers
    motions: Integers

    @classmethod
    def of(cls, table: ResponseTable, *, exact: bool) -> "Arrangement":
        trial = trials(table)
        levels, index = np.unique(table.level, return_inverse=True)
        if not exact:
            levels, index = _merged(levels, index, trial)
        motion = table.record if table.record.any() else trial
        distinct = np.unique(index * (motion.max() + 1) + motion) // (motion.max() + 1)
        return cls(trial, levels, index, np.bincount(distinct))

    @property
    def runs(self) -> Integers:
        """At how many levels each trial was run."""
        return np.bincount(
            np.unique(self.trial * self.levels.size + self.index) // self.levels.size
        )

    @property
    def shares_records(self) -> bool:
        """Whether the records of every level are, by and large, those of the first."""
        return bool(np.unique(self.trial[self.index == 0]).size > 0.9 * (self.trial.max() + 1))


def infer_method(table: ResponseTable, arranged: Arrangement, findings: Findings) -> str:
    """The name of the method that the table plainly calls for."""
    name, reason = _plain_method(table, arranged)
    if name is None:
        raise findings.error(
            f"cannot tell whether these are stripes, IDA curves or a cloud: {reason}",
            "give `analysis.method`",
        )
    findings.warn(
        "method-inferred",
        f"the method is taken to be {name}, since {reason}. See `analysis.method`.",
    )
    return name


def _plain_method(table: ResponseTable, arranged: Arrangement) -> tuple[str | None, str]:
    motions, runs, count = arranged.motions, arranged.runs, arranged.levels.size
    stripes = "stripes", f"the analyses share {count:,} intensities"
    full = motions.min() >= _FEWEST_IN_STRIPE and count <= limits.LEVELS
    if runs.max() == 1:
        if full:
            return stripes
        if np.median(motions) < _FEWEST_IN_STRIPE or count > _MOST_STRIPES:
            if not is_named(table) and np.median(np.diff(table.level)) > 0 and _rises_often(table):
                return None, "the intensities rise again and again, and no column names the records"
            return "cloud", "the analyses have intensities of their own"
        return None, "some intensities are shared, and others are not"
    if runs.min() == count and runs.size > 1:
        return stripes
    if full and not arranged.shares_records:
        return stripes
    last = last_runs(table, arranged.trial)
    stopped = arranged.index[last] < count - 1
    if stopped.any() and not table.finished[last[stopped]].any():
        return "ida", "each record is scaled up until it fails"
    skips = (arranged.index[last] + 1 > runs).mean() > 0.5
    if skips and np.median(runs) >= _FEWEST_IN_CURVE and not are_grades(table.demand):
        return "ida", "each record is run at intensities of its own"
    return None, "records are run more than once, but not all at the same intensities"


def _rises_often(table: ResponseTable) -> bool:
    """As in IDA curves that stand one below the other. A cloud rises in half its rows, or all."""
    return len(table) > 20 and 0.75 < (np.diff(table.level) > 0).mean() < 1 - 2 / len(table)


def _merged(levels: Floats, index: Integers, trial: Integers) -> tuple[Floats, Integers]:
    """Levels that differ only in their last digits as one, unless a record was run at both."""
    logs = np.log(levels)
    for tolerance in _TOLERANCES:
        starts = np.append(True, np.diff(logs) > tolerance)
        low, high, stripe = levels[starts], levels[np.roll(starts, -1)], starts.cumsum() - 1
        if starts.all() or low.size > limits.LEVELS:
            break
        narrow = (high <= low * (1 + 5 * tolerance)).all()
        if narrow and numbered(trial, stripe[index]).max() == numbered(trial, index).max():
            middle = np.bincount(stripe[index], levels[index]) / np.bincount(stripe[index])
            return np.array(list(map(_roundest, low, middle, high))), stripe[index]
    return levels, index


def _roundest(low: float, middle: float, high: float) -> float:
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 16))
    return next((x for x in rounded if low <= x <= high), low)


def without_copies(table: ResponseTable, findings: Findings) -> ResponseTable:
    """Rows that repeat a record and its results are left out, unless other repeats differ."""
    if findings.own or are_grades(table.demand):  # two buildings may well have the same grade
        return table
    results = [np.nan_to_num(values, nan=-1.0) for values in table.demands.values()]
    run = numbered(trials(table) * is_named(table), table.level)
    if run.max() + 1 == len(table):
        return table
    copy = np.ones(len(table), dtype=bool)
    copy[np.unique(numbered(run, table.status, *results), return_index=True)[1]] = False
    if not is_named(table):
        what = "have the intensity and the demand of an earlier row. They count again."
        findings.count("rows-duplicated", table, copy & table.finished, what)
    elif np.count_nonzero(~copy) == run.max() + 1:
        findings.count("rows-duplicated", table, copy, "repeat an earlier row, and are left out.")
        return table.take(np.flatnonzero(~copy))
    return table


def check_independence(table: ResponseTable, arranged: Arrangement, findings: Findings) -> None:
    """For stripes and clouds."""
    if is_named(table) and not are_grades(table.demand):
        findings.count(
            "rows-duplicated",
            table,
            np.bincount(run := numbered(arranged.trial, table.level))[run] > 1,
            "share their record and intensity with another. All of them count; if they are of "
            "different structures or directions, name the `sample` column or choose with `where`.",
        )
    alone = not is_named(table) and np.bincount(table.group).max() == 1
    stripes = arranged.levels.size if arranged.motions.min() > 1 else np.unique(table.level).size
    if alone and len(table) >= 2 * stripes:
        findings.warn(
            "rows-repeated",
            f"the {len(table):,} rows share {stripes:,} intensities, and no column names their "
            "records or events. They are taken as independent; if they are not, the intervals are "
            "too narrow. Name the `record` or `group` column.",
        )
