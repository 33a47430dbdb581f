"""Analyses that a user's solver lost to an error, a crash or a time-out.

Such a run may say nothing of the structure. In IDA it ends a curve only if no higher run stands.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.table import ResponseTable, numbered
from pyfrag.core import Arrays, Booleans, Floats, Integers, Status
from pyfrag.core.figures import counted
from pyfrag.core.status import CAUSE
from pyfrag.core.warnings import CodedWarning, count_warning

_ACCIDENTS = 2
_MOST_CAUSES = 5


@dataclass(frozen=True, eq=False)
class LostRuns:
    """Those of an IDA that is being traced, as (trials, runs). A run not made is at infinity."""

    intensity: Floats
    failed: Booleans
    lost: Booleans

    @classmethod
    def of(cls, intensity: Floats, failed: Booleans, done: Sequence[Arrays]) -> "LostRuns":
        lost = np.zeros_like(failed)
        for number, runs in enumerate(done):
            if CAUSE in runs:
                lost[runs["trial"], number] = runs[CAUSE] != ""
        return cls(intensity, failed, lost)

    def failures(self, *, hunting: bool) -> Booleans:
        """The runs to trace a curve up to. The hunt goes on past any that is lost."""
        if not self.lost.any():
            return self.failed
        return (self.failed & ~self.lost) | self._open(hunting)[0]

    def steer(self, level: Floats, tolerance: float, *, hunting: bool, spent: bool) -> Floats:
        """The next `level` of each trial, where a lost run calls for another."""
        if not self.lost.any():
            return level
        unrefuted, standing = self._open(hunting)
        lowest = self._lowest(unrefuted)
        higher = self._lowest(self.intensity > lowest[:, None])
        # A few lost runs may be accidents, so look above the lowest before closing in on it.
        is_doubtful = (unrefuted.sum(axis=1) <= _ACCIDENTS) & (higher > (1 + tolerance) * lowest)
        above = np.where(np.isinf(higher), (1 + tolerance / 2) * lowest, (lowest + higher) / 2)
        is_hopeless = spent & (standing == 0) & unrefuted.any(axis=1)
        return np.where(is_hopeless, np.nan, np.where(is_doubtful, above, level))

    def _open(self, hunting: bool) -> tuple[Booleans, Floats]:
        """The lost runs between the highest that stands and the first collapse, and the former."""
        collapse = self._lowest(self.failed & ~self.lost)
        below = self.intensity < collapse[:, None]
        standing = np.where(below & ~self.failed, self.intensity, 0.0).max(axis=1)
        between = self.lost & below & (self.intensity > standing[:, None])
        return between & ~(hunting & np.isinf(collapse))[:, None], standing

    def _lowest(self, chosen: Booleans) -> Floats:
        return np.asarray(np.where(chosen, self.intensity, np.inf).min(axis=1))


def traced_rows(table: ResponseTable) -> Integers:
    """The rows that IDA curves are made of, by trial and rising level.

    Left out are lost runs below one that stands, and trials with a lost run and none that stands.
    """
    order = np.lexsort((table.level, table.record, table.sample, table.draw))
    if not (lost := _is_lost(table)).any():
        return order
    trial = numbered(table.draw, table.sample, table.record)
    collapse, standing = np.full(len(table), np.inf), np.zeros(len(table))
    np.minimum.at(collapse, trial, np.where(table.finished | lost, np.inf, table.level))
    below = table.level < collapse[trial]
    np.maximum.at(standing, trial, np.where(table.finished & below, table.level, 0.0))
    is_unknown = (np.bincount(trial, lost & below, len(table)) > 0) & (standing == 0)
    kept = ~(is_unknown[trial] | (lost & (table.level < standing[trial])))
    return order[kept[order]] if kept.any() else order


def solver_warnings(table: ResponseTable, fate: str, *, traced: bool) -> Iterator[CodedWarning]:
    """`fate` is that of an unconverged analysis. With `traced`, the table is an IDA's."""
    lost = _is_lost(table)
    yield from count_warning(
        "unconverged",
        table.status == Status.UNCONVERGED,
        "are unconverged"
        + (f", {lost.sum():,} of them because the model failed" if lost.any() else "")
        + (f". {_fate_in_ida(table)}" if traced else f". They {fate}")
        + "; responses.csv names them.",
    )
    # Messages that differ only in their numbers are one cause.
    examples: dict[str, str] = {}
    counts = Counter(
        examples.setdefault(re.sub(r"[-+]?\d[\d.e+-]*", "", cause), cause)
        for cause in table.channels[CAUSE][lost]
    )
    listed = [f"{count:,} × {cause}" for cause, count in counts.most_common(_MOST_CAUSES)]
    listed += ["and other causes"] * (len(counts) > _MOST_CAUSES)
    what = f"failed in the model, and count as unconverged: {' | '.join(listed)}"
    yield from count_warning("solver-failed", lost, what)


def _is_lost(table: ResponseTable) -> Booleans:
    causes = table.channels.get(CAUSE)
    return np.zeros(len(table), dtype=bool) if causes is None else (causes != "") & ~table.finished


def _fate_in_ida(table: ResponseTable) -> str:
    kept = table.take(traced_rows(table))
    trials, left = (numbered(each.draw, each.sample, each.record) for each in (table, kept))
    failures = np.flatnonzero(~kept.finished)
    ends = failures[np.unique(left[failures], return_index=True)[1]]
    ended = np.count_nonzero(kept.status[ends] == Status.UNCONVERGED)
    fate = f"They end {ended:,} of {counted(left.max() + 1, 'IDA curve')} as a collapse would"
    if _is_lost(table).any():
        fate += ", and a failure below a run that stands is passed over"
    if dropped := trials.max() - left.max():
        fate += f". Left out, with no run that stands: {counted(dropped, 'more curve')}"
    return fate
