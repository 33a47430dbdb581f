"""The analyses as a file lists them, and their records, groups and samples."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from pyfrag.analysis.table import RecordSet, ResponseTable, numbered
from pyfrag.core import Arrays, Booleans, Floats, InputError, Integers, Status, Unit
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.text.large_tables import Labels
from pyfrag.text.notes import FileNote

LINE = "line"  # the channel in which a table keeps each row's line of the file
_MAGNITUDE = 1e12


@dataclass(frozen=True, eq=False, kw_only=True)
class Runs:
    """`level` is in `unit`, if the file or the spec states one, under the heading `heading`.

    `demands` are in SI with their signs, NaN where empty and infinite for a word such as
    `collapse`. `labels` may have `record`, `group`, `sample` and `draw`.
    """

    level: Floats
    unit: Unit | None
    heading: str
    demands: dict[str, Floats]
    demand_units: dict[str, Unit]
    lines: Integers
    labels: dict[str, Labels]
    notes: list[FileNote]
    status: NDArray[np.int8] | None = None
    scale: Floats | None = None
    cut_off: Booleans | None = None
    variables: dict[str, Floats] = field(default_factory=dict)
    channels: Arrays = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Findings:
    """What there is to say about a file's analyses. pyfrag's `own` need fewer checks."""

    file: str
    own: bool = False
    warnings: list[CodedWarning] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(CodedWarning(code, message, self.file))

    def count(self, code: str, table: ResponseTable, affected: Booleans, what: str) -> None:
        """Warn of these rows, if there are any."""
        for warning in count_warning(code, affected, what):
            self.warn(code, f"{warning} The first is in line {_first_line(table, affected)}.")

    def refuse(self, table: ResponseTable, wrong: Booleans, message: str, fix: str) -> None:
        if wrong.any():
            raise InputError(message, fix=fix, file=self.file, line=_first_line(table, wrong))

    def error(self, message: str, fix: str) -> InputError:
        return InputError(message, fix=fix, file=self.file)


def _first_line(table: ResponseTable, rows: Booleans) -> int:
    return int(table.channels[LINE][rows].min())


def tabulate(runs: Runs, findings: Findings) -> ResponseTable:
    """The rows that have an intensity, with their demands still as the file has them."""
    count, labels = runs.level.size, runs.labels
    none = Labels(np.zeros(count, dtype=np.int64), [""])
    record = labels.get("record", none)
    table = ResponseTable(
        sample=labels.get("sample", none).codes,
        record=record.codes,
        group=labels.get("group", record).codes,
        draw=labels.get("draw", none).codes,
        level=runs.level,
        scale=np.full(count, np.nan) if runs.scale is None else runs.scale,
        status=np.full(count, Status.OK, dtype=np.int8) if runs.status is None else runs.status,
        demands=runs.demands,
        records=_records(record.names),
        cut_off=runs.cut_off,
        variables=runs.variables,
        channels={LINE: runs.lines, **runs.channels},
    )
    level = table.level
    findings.refuse(
        table,
        (level != 0) & ~((level > 1 / _MAGNITUDE) & (level < _MAGNITUDE)),
        "the intensity is empty, negative or out of all range",
        "give every analysis its intensity, or remove the row",
    )
    if not level.any():
        raise findings.error("no row has an intensity above zero", "check the column")
    what = "have an intensity of zero, as at the start of an IDA curve, and are left out."
    findings.count("zero-intensity", table, level == 0, what)
    table = _independent_units(table if level.all() else table.take(np.flatnonzero(level)))
    if runs.scale is None or not np.isfinite(runs.scale).all():
        return table
    component = np.arange(len(table.records.names))
    return replace(table, records=replace(table.records, component=component))


def is_named(table: ResponseTable) -> bool:
    """Whether the file says which rows belong to one record or sample."""
    return bool(table.records.names[0]) or bool(table.sample.any())


def trials(table: ResponseTable) -> Integers:
    """For each row, the number of its structure and record. Unnamed rows stand alone."""
    if not is_named(table):
        return np.arange(len(table))
    return numbered(table.draw, table.sample, table.record)


def last_runs(table: ResponseTable, trial: Integers) -> Integers:
    """The row of each trial's highest intensity."""
    order = np.lexsort((table.level, trial))
    return np.asarray(order[np.cumsum(np.bincount(trial)) - 1])


def _records(names: list[str]) -> RecordSet:
    unknown = np.full(len(names), np.nan)
    return RecordSet(names, unknown, unknown)


def _independent_units(table: ResponseTable) -> ResponseTable:
    """Number the samples and groups, which are resampled, without gaps."""
    sample, group = numbered(table.sample), numbered(table.group)
    # One name in two groups, such as `NS` of two events, is two records.
    record = numbered(table.record, group) if table.records.names[0] else table.record
    crossed = numbered(sample, group).max() > max(sample.max(), group.max())
    nested = sample.any() and group.any() and not crossed and not table.draw.any()
    if nested:
        # Resampling both would count one scatter twice.
        record = numbered(record, sample)
        group, sample = group if group.max() <= sample.max() else sample, np.zeros_like(sample)
    elif not is_named(table) and not group.any():
        group = np.arange(len(table))
    rows = np.unique(record, return_index=True)[1]
    names = [table.records.names[i] for i in table.record[rows].tolist()]
    if nested and len(set(names)) < len(names):
        names = [f"{name} ({i})" for name, i in zip(names, table.sample[rows], strict=True)]
    return replace(table, sample=sample, group=group, record=record, records=_records(names))
