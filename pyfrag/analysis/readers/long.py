"""A table with a row for each analysis."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from pyfrag.analysis.readers import words
from pyfrag.analysis.readers.runs import Runs
from pyfrag.core import Arrays, Floats, InputError, Status, Unit
from pyfrag.core.status import CAUSE
from pyfrag.core.warnings import CodedWarning
from pyfrag.text import cells
from pyfrag.text.large_tables import KeptColumns, Labels, LargeTable, Words
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import SUMMARIES, DataTable

NAMES = ("record", "group", "sample", "draw")
FLAGS: dict[str, tuple[Callable[[str], Status | None], str]] = {
    "converged": (words.convergence_flag, "write 1 or 0, yes or no, or true or false"),
    "status": (words.status_of, "write ok, collapsed or unconverged; for 1 and 0, use `collapsed`"),
    "collapsed": (words.collapse_flag, "write 1 or 0, yes or no, or true or false"),
}
# Headings of columns that would change the curves or their intervals, if they were named.
_USUAL = {
    "collapsed": r"collaps",
    "converged": r"converg|^success",
    "status": r"status",
    "record": r"^(record|rec|gm|gmr|rsn|motion|ground_motion)(_?(id|name|no|number))?$",
    "group": r"^(event|earthquake|eq)(_?(id|name|no))?$",
}
_NOT_COLLAPSE = r"^(is_|has_)?(converge|success|ok$|stable|surviv|(no|non|not)_?collaps)"


@dataclass(frozen=True)
class DemandColumns:
    """A demand is the largest of these columns, each in its unit.

    If they are those of all the storeys, they are also kept as a `channel`.
    """

    units: Mapping[int, Unit]
    words: Words
    channel: str | None = None


@dataclass(frozen=True, kw_only=True)
class LongColumns:
    """Positions from 0. `roles` has those of NAMES and FLAGS, `scale`, `cut_off` and CAUSE."""

    intensity: int
    unit: Unit | None
    demands: Mapping[str, DemandColumns]
    roles: Mapping[str, int]
    where: Mapping[int, str] = field(default_factory=dict)
    variables: Sequence[int] = ()
    declined: Sequence[int] = ()


def read_long(table: LargeTable, chosen: LongColumns, intensities: LargeTable | None) -> Runs:
    """The column of intensities is one of `intensities`, if they have a file of their own."""
    head, roles = table.head, chosen.roles
    numbers: dict[int, Words | None] = {
        j: d.words for d in chosen.demands.values() for j in d.units
    }
    numbers |= dict.fromkeys(chosen.variables)
    numbers |= dict.fromkeys(roles[role] for role in ("scale", "cut_off") if role in roles)
    if intensities is None:
        if chosen.intensity in {*numbers, *roles.values()}:
            raise head.error("one column is named for two things", fix="name another column")
        numbers[chosen.intensity] = None
    texts = {j for role, j in roles.items() if role not in ("scale", "cut_off")}
    read = table.read(numbers, texts, chosen.where)
    if not read.lines.size:
        asked = " and ".join(f"'{value}' in {head.label(j)}" for j, value in chosen.where.items())
        raise head.error(f"no row has {asked}", fix="check `where`")
    if "case" in roles and len(cases := read.labels[roles["case"]].names) > 1:
        raise head.error(
            f"the file holds several cases: {', '.join(cases[:12])}",
            fix=f"choose one, as in `where: {{case: {cases[0]}}}`",
        )
    use = Use(chosen.intensity, "intensity", chosen.unit)
    notes = [_note(head, chosen, read, [] if intensities else [use])]
    level = read.numbers.get(chosen.intensity, np.zeros(0))
    if intensities is not None:
        other = intensities.read({chosen.intensity: None}, (), {})
        level = other.numbers[chosen.intensity]
        if level.size != read.total:
            raise intensities.head.error(
                f"has {level.size:,} rows, and the file of demands has {read.total:,}",
                fix="give both a row for each analysis; write NaN for a missing demand",
            )
        notes.append(note_table(intensities.head, [use], warnings=other.warnings))
    labels = {role: _names(head, read, role, roles) for role in NAMES if role in roles}
    variables = {head.heading(j): read.numbers[j] for j in chosen.variables}
    return Runs(
        level=level,
        unit=chosen.unit,
        heading=(intensities or table).head.heading(chosen.intensity),
        demands={name: _largest(read, demand) for name, demand in chosen.demands.items()},
        demand_units={n: unit for n, d in chosen.demands.items() for unit in d.units.values()},
        lines=read.lines,
        labels=labels,
        notes=notes,
        status=_status(head, read, roles),
        scale=read.numbers[roles["scale"]] if "scale" in roles else None,
        cut_off=read.numbers[roles["cut_off"]] == 1 if "cut_off" in roles else None,
        variables={name: x for name, x in variables.items() if np.isfinite(x).all()},
        channels=_channels(read, chosen),
    )


def _channels(read: KeptColumns, chosen: LongColumns) -> Arrays:
    channels: Arrays = {
        demand.channel: np.column_stack(_in_si(read, demand))
        for demand in chosen.demands.values()
        if demand.channel
    }
    if CAUSE in chosen.roles:
        causes = read.labels[chosen.roles[CAUSE]]
        channels[CAUSE] = np.array(causes.names, dtype=object)[causes.codes]
    return channels


def _in_si(read: KeptColumns, demand: DemandColumns) -> list[Floats]:
    with np.errstate(over="ignore"):
        return [read.numbers[j] * unit.factor for j, unit in demand.units.items()]


def _largest(read: KeptColumns, demand: DemandColumns) -> Floats:
    """One empty cell leaves the largest unknown, unless another is infinite."""
    columns = _in_si(read, demand)
    # The rows that were chosen may be of a building with fewer storeys.
    columns = [column for column in columns if not np.isnan(column).all()] or columns
    if len(columns) < 2:
        return columns[0] if columns else np.zeros(read.lines.size)
    return np.where(np.isinf(columns).any(axis=0), np.inf, np.abs(columns).max(axis=0))


def _names(head: DataTable, read: KeptColumns, role: str, roles: Mapping[str, int]) -> Labels:
    labels = read.labels[column := roles[role]]
    if labels.names == [""]:
        return labels
    for name in {"", *SUMMARIES, "median"}.intersection(map(str.lower, labels.names)):
        code = [known.lower() for known in labels.names].index(name)
        raise InputError(
            f"this row is a summary ('{name}'), not an analysis"
            if name
            else f"{head.label(column)} is empty in this row",
            fix="remove it" if name else f"give every row its {role}",
            file=head.file,
            line=int(read.lines[(labels.codes == code).argmax()]),
        )
    if "case" not in roles:  # as in pyfrag's own file, whose names are exact
        labels = _one_spelling(labels)
    if role == "record" or not all(x.isdecimal() and len(x) < 16 for x in labels.names):
        return labels
    # In the order of their numbers, so that the order of the rows changes no resample.
    numbers, rank = np.unique(list(map(int, labels.names)), return_inverse=True)
    return Labels(rank[labels.codes], list(map(str, numbers.tolist())))


def _one_spelling(labels: Labels) -> Labels:
    """`Kobe` and `KOBE.` are one record."""
    first: dict[str, int] = {}
    spelt = (cells.plain(name).casefold().rstrip(".") for name in labels.names)
    same = [first.setdefault(name, code) for code, name in enumerate(spelt)]
    kept, codes = np.unique(same, return_inverse=True)
    return Labels(codes[labels.codes], [labels.names[code] for code in kept.tolist()])


def _status(head: DataTable, read: KeptColumns, roles: Mapping[str, int]) -> NDArray[np.int8]:
    """A collapse in any column outweighs a failure to converge."""
    status = np.full(read.lines.size, Status.OK, dtype=np.int8)
    for role, (meaning, fix) in FLAGS.items():
        if (column := roles.get(role)) is None:
            continue
        labels, label = read.labels[column], head.label(column)
        if role == "collapsed" and re.search(_NOT_COLLAPSE, cells.key(head.heading(column))):
            message = f"{label} seems to mark the analyses that did not collapse"
            raise head.error(message, fix="name it under `converged`, or change its heading")
        meant = list(map(meaning, labels.names))
        if role == "collapsed" and "" in labels.names and Status.OK not in meant:
            meant[labels.names.index("")] = Status.OK  # only the collapses are marked
        if None in meant:
            code = meant.index(None)
            raise InputError(
                f"{label} holds '{labels.names[code][:40]}', which does not say how it ended",
                fix=fix,
                file=head.file,
                line=int(read.lines[(labels.codes == code).argmax()]),
            )
        own = np.array(meant, dtype=np.int8)[labels.codes]
        status = np.where((own == Status.OK) | (status == Status.COLLAPSED), status, own)
    return status


def _note(head: DataTable, chosen: LongColumns, read: KeptColumns, uses: list[Use]) -> FileNote:
    uses = uses + [
        Use(j, n, unit) for n, d in chosen.demands.items() for j, unit in d.units.items()
    ]
    uses += [Use(j, role) for role, j in chosen.roles.items()]
    uses += [Use(j, f"rows with '{value}'") for j, value in chosen.where.items()]
    uses += [Use(j, "variable") for j in chosen.variables]
    others = read.total - read.lines.size
    free = set(range(head.width)) - {use.column for use in uses} - set(chosen.declined)
    note = note_table(
        head,
        uses,
        declined=chosen.declined,
        left_out=[f"{others:,} other rows"] if others else [],
        warnings=list(_unnamed(head, chosen.roles, sorted(free))),
    )
    warnings = dict.fromkeys(note.reader_warnings + read.warnings)
    return replace(note, reader_warnings=tuple(warnings))


def _unnamed(head: DataTable, roles: Mapping[str, int], free: list[int]) -> Iterator[CodedWarning]:
    for column in free:
        for role, pattern in _USUAL.items():
            if role not in roles and re.search(pattern, cells.key(head.heading(column))):
                message = (
                    f"{head.label(column)} is not used. If it is what its heading suggests, name "
                    f"it under `responses.columns.{role}`."
                )
                yield CodedWarning("column-not-named", message, head.file)
                break
