"""Tables with a column, a row or a pair of columns for each record."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from pathlib import Path

import numpy as np

from pyfrag.analysis.readers.runs import Runs
from pyfrag.core import Floats, Unit
from pyfrag.core.units import NO_UNIT
from pyfrag.text import cells
from pyfrag.text.decode import read_bytes
from pyfrag.text.file_names import shown
from pyfrag.text.large_tables import Labels, Words, read_numbers
from pyfrag.text.layout import find_ragged_layout
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import SUMMARIES, DataTable, split_lines, table_by
from pyfrag.text.workbooks import decode_table

COLUMNS, ROWS, PAIRS = "record-columns", "record-rows", "column-pairs"
_SUMMARY = re.compile(
    rf"({'|'.join(SUMMARIES)}|median|avg|std|stdev|sigma|min|max|p(16|50|84)|(16|50|84)th)(_.*)?"
)
_DEMAND = re.compile(r"drift|idr|edp|demand|displacement|ductility|rotation|θ")
_LEVEL = re.compile(r"(?:.*[=:_ ]|[A-Za-z]+(?=\d+[.,]))(?=\.?\d)")  # as in `Sa=0.2 g`


@dataclass(frozen=True, eq=False)
class WideTable:
    """`demand_columns` hold the demands, and `level_columns` the intensities, if columns do."""

    table: DataTable
    layout: str
    demand_columns: Sequence[int]
    level_columns: Sequence[int]
    intensities: DataTable | None

    @classmethod
    def open(
        cls,
        path: Path,
        sheet: str | None,
        layout: str,
        intensities: Path | None,
        level_column: str | int | None,
    ) -> "WideTable":
        def is_header(row: list[str]) -> bool:
            if len(row) > 2 and _counts(row[1:]):
                return True
            return intensities is None if layout == ROWS else not cells.number(row[0])

        table = _read(path, sheet, is_header)
        columns, levels = list(range(table.width)), list[int]()
        if layout == PAIRS:
            levels, columns = _pairs(table)
        elif layout == COLUMNS and intensities is None:
            levels = [_level_column(table, level_column)]
            columns = columns[levels[0] + 1 :]
        elif layout == ROWS and (
            not table.holds_numbers(0) or (table.header and _level(table.header[0]) is None)
        ):
            columns = columns[1:]
        columns = [j for j in columns if layout == PAIRS or not _is_summary(table.heading(j))]
        if not columns:
            raise table.error("the table has no column of demands", fix="check `layout`")
        other = None if intensities is None else _read(intensities, None, lambda row: False)
        return cls(table, layout, columns, levels, other)

    def stated_unit(self, *, of_demand: bool) -> Unit | None:
        """The one that the demands share, or the intensities."""
        table = self.table if of_demand else self.intensities or self.table
        if of_demand:
            # The end of a record's name, as in `Kobe_N`, is no unit.
            plain = [
                j for j in self.demand_columns if self.layout == PAIRS or _states_unit(table, j)
            ]
            units = {table.known_unit(j) for j in plain}
        elif self.intensities or self.level_columns:
            units = {table.known_unit(j) for j in self.level_columns or range(table.width)}
        else:
            units = {self._heading_level(j).unit for j in self.demand_columns}
        if len({unit and unit.factor for unit in units}) > 1:
            what = "demands" if of_demand else "intensities"
            raise table.error(f"the {what} are not all in one unit", fix="give them all the same")
        return next(iter(units), None)

    def runs(self, name: str, words: Words, unit: Unit | None, demand_unit: Unit) -> Runs:
        """`name` is that of the demand."""
        table = self.table
        demand = _matrix(table, self.demand_columns, words)
        lines = np.broadcast_to(np.array(table.lines())[:, None], demand.shape)
        if self.layout == ROWS:
            demand, lines = demand.T, lines.T
        level, names = np.broadcast_to(self._levels(demand.shape), demand.shape), self._names()
        records = [i for i, record in enumerate(names) if not _is_summary(record)]
        if not records:
            raise table.error("the table holds only summaries", fix="give each record's demands")
        # Transposed, the analyses are in the order of record and level.
        level, demand, lines = (x[:, records].T for x in (level, demand, lines))
        run = ~(np.isnan(level) & np.isnan(demand))
        summaries = [f"'{record}'" for record in names if _is_summary(record)]
        with np.errstate(over="ignore"):
            demand = demand[run] * demand_unit.factor
        return Runs(
            level=level[run],
            unit=unit,
            heading=table.heading(self.level_columns[0]) if self.level_columns else "",
            demands={name: demand},
            demand_units={name: demand_unit},
            lines=lines[run].astype(np.int64),
            labels={"record": Labels(np.nonzero(run)[0], [names[i] for i in records])},
            notes=self._notes(name, unit, demand_unit, summaries),
        )

    def _levels(self, shape: tuple[int, ...]) -> Floats:
        """As (levels, 1), or as (levels, records) if each record has its own."""
        table = self.intensities or self.table
        if self.intensities:
            levels = _matrix(table, range(table.width))
            if 1 in levels.shape:
                levels = levels.reshape(-1, 1)
            elif self.layout == ROWS:
                levels = levels.T
            if levels.shape not in (shape, (shape[0], 1)):
                raise table.error(
                    f"holds {levels.size:,} intensities, and the demands are {shape[0]:,} levels "
                    f"by {shape[1]:,} records",
                    fix="give one for each level, or one for each demand; check `layout`",
                )
        elif self.layout == ROWS:
            levels = np.array([[self._heading_level(j).value] for j in self.demand_columns])
        else:
            levels = _matrix(table, self.level_columns)
        listed = levels[np.isfinite(levels)]
        steps = np.sign(np.diff(listed))
        if levels.shape[1] == 1 < shape[1] and (steps > 0).any() and (steps < 0).any():
            raise table.error(
                "what would be the intensities are not in order", fix="check `layout`, or sort them"
            )
        return levels

    def _heading_level(self, column: int) -> cells.Number:
        if (level := _level(self.table.heading(column))) is None:
            raise self.table.error(
                f"the heading of {self.table.label(column)} is no intensity",
                fix="head each column with its intensity, or give `intensity_file`",
            )
        return level

    def _names(self) -> list[str]:
        table = self.table
        if self.layout == ROWS:
            names = table.text(0) if self.demand_columns[0] else [""] * len(table)
        elif self.layout == PAIRS:
            pairs = zip(self.level_columns, self.demand_columns, strict=True)
            names = [_shared_start(*map(table.heading, pair)) for pair in pairs]
        else:
            names = list(map(table.heading, self.demand_columns))
        if all(names) and len(set(names)) == len(names):
            return names
        return [n if _is_summary(n) else f"{n} {i}".strip() for i, n in enumerate(names, 1)]

    def _notes(
        self, name: str, unit: Unit | None, demand_unit: Unit, summaries: list[str]
    ) -> list[FileNote]:
        def said(what: str, table: DataTable, columns: Sequence[int], unit: Unit | None) -> str:
            ends = " to ".join(dict.fromkeys(table.label(columns[i]) for i in (0, -1)))
            return f"{what}: {ends}" + (f" in {unit.name}" if unit and unit.name else "")

        table, other = self.table, self.intensities
        uses = [Use(j, name, demand_unit) for j in self.demand_columns]
        uses += [Use(j, "intensity", unit) for j in self.level_columns]
        used = [said(name, table, self.demand_columns, demand_unit)]
        if self.level_columns:
            used.append(said("intensity", table, self.level_columns, unit))
        elif other is None:
            used.append("intensity: the headings")
        if self.layout == ROWS and self.demand_columns[0]:
            uses.append(Use(0, "record"))
        form = f"table of {self.layout.replace('-', ' ')}"
        notes = [replace(note_table(table, uses, form=form, left_out=summaries), used=tuple(used))]
        if other:
            columns = range(other.width)
            note = note_table(other, [Use(j, "intensity", unit or NO_UNIT) for j in columns])
            notes.append(replace(note, used=(said("intensity", other, columns, unit),)))
        return notes


def _read(path: Path, sheet: str | None, is_header: Callable[[list[str]], bool]) -> DataTable:
    decoded = decode_table(read_bytes(path), shown(path), sheet)
    find = partial(find_ragged_layout, is_header=is_header)
    table = table_by(split_lines(decoded.text, str(path)), str(path), find)
    table.source = replace(decoded, text="")
    return table


def _matrix(table: DataTable, columns: Sequence[int], words: Words | None = None) -> Floats:
    lines = np.array(table.lines())
    return np.column_stack([read_numbers(table, j, table.text(j), lines, words) for j in columns])


def _pairs(table: DataTable) -> tuple[list[int], list[int]]:
    """The columns of intensities and of demands. Headings may show that demands come first."""
    if table.width % 2:
        raise table.error(
            f"the table has {table.width} columns, which make no pairs",
            fix="give each record a column of intensities and one of demands, and no others",
        )
    first, second = (list(range(start, table.width, 2)) for start in (0, 1))
    swapped = _DEMAND.search(table.heading(0).lower())
    if swapped and not _DEMAND.search(table.heading(1).lower()):
        return second, first
    return first, second


def _shared_start(first: str, second: str) -> str:
    same = takewhile(lambda pair: pair[0] == pair[1], zip(first, second, strict=False))
    return first[: len(list(same))].strip(" _-.(")


def _level_column(table: DataTable, place: str | int | None) -> int:
    if place is not None:
        return table.position(place)
    if _counts(table.text(0)) and table.known_unit(0) is None:
        raise table.error(
            "the first column seems to count the rows",
            fix="name the column of intensities with `columns.intensity`, even if it is this one",
        )
    return 0


def _counts(texts: list[str]) -> bool:
    return any(texts == [str(first + i) for i in range(len(texts))] for first in (0, 1, 2))


def _states_unit(table: DataTable, column: int) -> bool:
    """In brackets, or in its cells."""
    heading = table.heading(column)
    if cells.split_heading(heading)[1]:
        return heading.endswith((")", "]", "%")) and table.known_unit(column) is not None
    return table.known_unit(column) is not None


def _level(heading: str) -> cells.Number | None:
    prefix = _LEVEL.match(heading)
    return cells.number(heading) or cells.number(heading[prefix.end() :] if prefix else "")


def _is_summary(name: str) -> bool:
    return bool(_SUMMARY.fullmatch(cells.key(name)) or re.fullmatch(r"(16|50|84) ?%.*", name))
