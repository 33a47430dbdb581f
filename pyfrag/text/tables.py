"""Tables of numbers and text, however they were typed or exported."""

import math
import re
from collections.abc import Callable, Collection
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import DIMENSIONS, Floats, InputError, Unit, limits, parse_unit, suggest
from pyfrag.core.units import NO_UNIT
from pyfrag.core.warnings import CodedWarning
from pyfrag.text import cells, titles
from pyfrag.text.decode import Decoded, read_bytes
from pyfrag.text.file_names import shown
from pyfrag.text.layout import BLANKS, Layout, Row, find_layout, is_comment, rows
from pyfrag.text.workbooks import decode_table

SUMMARIES = ("total", "totals", "grand_total", "sum", "average", "mean")
_MOST_COMMENTS = 100
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class DataTable:
    """Rows under an optional header. A column is given by its name, or its position from 0.

    Names match whatever their letter case, spacing and unit: `base_shear` finds `Base Shear (kN)`.
    """

    def __init__(self, file: str, lines: list[str], layout: Layout) -> None:
        self.file = shown(file)
        self.header = layout.header
        self.width = layout.width
        self.preamble = tuple(lines[: layout.start])  # every line above the rows, as written
        self.source = Decoded("")  # how the text was come by; the text itself is not kept twice
        self._lines = lines
        self.layout = layout

    def __len__(self) -> int:
        return len(self._rows if self._clean is None else self._clean)

    @property
    def warnings(self) -> tuple[CodedWarning, ...]:
        return self.source.warnings

    @cached_property
    def titles(self) -> dict[int, str]:
        """The lines above the header, and the comments among the rows, by their index."""
        end = self.layout.start
        if name := next((cells.split_heading(h)[0] for h in self.header or () if h), None):
            holding = (i for i in reversed(range(end)) if name in cells.plain(self._lines[i]))
            end = next(holding, end)
        found = {i: line for i, line in enumerate(self._lines[:end]) if line.strip(" \t,;")}
        if self._clean is None:
            below = islice(enumerate(self._lines), self.layout.start, None)
            found |= dict(islice(((i, x) for i, x in below if is_comment(x)), _MOST_COMMENTS))
        return found

    def take(self, kept: ArrayLike) -> "DataTable":
        """The rows for which `kept` is true. They keep their lines and decimal mark."""
        part, rows_kept = copy(self), np.flatnonzero(kept)
        part._decimal_marks = self._decimal_marks if self._clean is None else set()
        part._rows = [self._rows[i] for i in rows_kept]
        part._clean = None if self._clean is None else self._clean[rows_kept]
        return part

    def holds_numbers(self, column: int) -> bool:
        """Whether most of the column's cells that are filled hold a number."""
        if self._clean is not None:
            return True
        filled = (row[column] for _, row in self._rows if not cells.is_missing(row[column]))
        numbers = [cells.number(cell) is not None for cell in islice(filled, 200)]
        return 2 * sum(numbers) > len(numbers)

    def find(self, *names: str) -> int | None:
        """The position of the first of `names` that heads a column, or None."""
        header = self.header or ()
        whole = [cells.key(heading) for heading in header]
        bare = [cells.bare_name(heading) for heading in header]
        for name in names:
            for keys in (whole, bare):
                if keys.count(cells.key(name)) > 1:
                    raise self.error(f"more than one column is named '{name}'", fix="rename one")
                if cells.key(name) in keys:
                    return keys.index(cells.key(name))
        return None

    def position(self, column: int | str) -> int:
        """The position of a column that must be there."""
        if isinstance(column, int):
            if 0 <= column < self.width:
                return column
            raise self.error(
                f"column {column + 1} is needed, but the table has only {self.width}",
                fix="separate the columns with commas, semicolons, tabs or spaces",
            )
        index = self.find(column)
        if index is None:
            fix = suggest(column, self.header) if self.header else "add a header row"
            raise self.error(f"no column is named '{column}'", fix=fix)
        return index

    def heading(self, column: int) -> str:
        """Empty if the table has no header."""
        return self.header[column] if self.header else ""

    def known_unit(self, column: int | str) -> Unit | None:
        """The column's `unit`, unless that is a remark or a unit that pyfrag does not know."""
        return cells.as_unit(self.unit(column) or "")

    def unit(self, column: int | str) -> str | None:
        """The unit that the column's heading, or else its first cell, states."""
        j = self.position(column)
        if self.header and (stated := cells.split_heading(self.header[j])[1]):
            return stated
        if self._clean is None:
            first = next(filter(None, (cells.number(row[j]) for _, row in self._rows)), None)
            if first and first.unit:
                return first.unit.name
        return None

    def text(self, column: int | str) -> list[str]:
        """The column's cells, trimmed."""
        j = self.position(column)
        return [cells.composed(row[j]) for _, row in self._rows]

    def numbers(self, column: int | str, *, blank: float | None = None) -> Floats:
        """The column's finite numbers, in its own unit. Empty cells need `blank` to stand in."""
        j = self.position(column)
        if self._clean is not None:
            return self._clean[:, j].copy()
        stated = self.known_unit(j)
        values = np.empty(len(self._rows))
        for i, (_, row) in enumerate(self._rows):
            is_blank = blank is not None and not row[j]
            values[i] = blank if is_blank else self.number(row[j], j, stated, i)
        return values

    def in_si(
        self,
        column: int | str,
        dimension: str,
        unit: str | None = None,
        *,
        blank: float | None = None,
    ) -> Floats:
        """The column in SI, from the unit it states or from `unit`, which must not disagree."""
        values = self.numbers(column, blank=blank)
        with np.errstate(over="ignore"):
            values *= self.resolve_unit(column, dimension, unit).factor
        if np.isinf(values).any():
            raise self.error("the number is too large", row=int(np.isinf(values).argmax()))
        return values

    def resolve_unit(self, column: int | str, dimension: str, unit: str | None = None) -> Unit:
        """The unit that `in_si` applies."""
        j = self.position(column)
        given = None if unit is None else parse_unit(unit, dimension)
        titled = None if given or self.unit(j) else self.unit_in_titles(dimension)
        written = titled.name if titled else self.unit(j)
        # A bracket may hold a remark, as in `Force (north wall)`; a given unit then decides.
        if written is None or (given and cells.as_unit(written) is None):
            if given or dimension == "ratio":
                return given or NO_UNIT
            raise self.error(
                f"{self.label(j)} does not state its unit of {dimension}",
                fix=f"give the unit, or add it to the heading, as in ({DIMENSIONS[dimension][1]})",
            )
        try:
            stated = parse_unit(written, dimension)
        except InputError as error:
            problem = error.problems[0]
            raise self.error(f"{self.label(j)}: {problem.message}", fix=problem.fix) from None
        if given and not math.isclose(given.factor, stated.factor):
            raise self.error(
                f"{self.label(j)} is in {stated.name}, but the unit given is {given.name}",
                fix="leave the unit out, or correct it",
            )
        return stated

    def line(self, row: int) -> int:
        """The line of the file that holds a row."""
        return self._rows[row][0] + 1

    def lines(self) -> list[int]:
        """That of every row."""
        return [index + 1 for index, _ in self._rows]

    def error(self, message: str, *, fix: str | None = None, row: int | None = None) -> InputError:
        """An error placed in this file, at `row` if one is given."""
        line = None if row is None else self.line(row)
        return InputError(message, fix=fix, file=self.file, line=line)

    def label(self, column: int) -> str:
        """The column as messages name it."""
        named = self.heading(column)
        return f"column '{named[:40]}'" if named else f"column {column + 1}"

    def unit_in_titles(self, dimension: str) -> Unit | None:
        """The one unit of this dimension that the titles declare. A plain number needs none."""
        declared = (unit for line in self.titles.values() for unit in titles.declared_units(line))
        units = {unit.factor: unit for unit in declared if unit.dimension == dimension}
        return units.popitem()[1] if len(units) == 1 and dimension != "ratio" else None

    def number(self, cell: str, column: int, stated: Unit | None, row: int | None = None) -> float:
        """The finite number in a cell of a column whose unit is `stated`."""
        number = cells.number(cell)
        if number is None or not math.isfinite(number.value):
            held = f"holds '{cell[:40]}', which is not a finite number" if cell else "is empty"
            message = f"{self.label(column)} {held}"
            fix = "give a plain number without thousands separators, or remove the row"
        elif self._could_be_thousands(number.digits):
            message = f"the separator in '{cell}' could mark decimals or thousands"
            fix = "use decimal points throughout, and no thousands separators"
        elif number.unit and not (stated and math.isclose(number.unit.factor, stated.factor)):
            message = f"'{cell}' is not in the unit of the rest of {self.label(column)}"
            fix = "use one unit in a column"
        else:
            return number.value
        raise self.error(message, fix=fix, row=row)

    @cached_property
    def may_group_thousands(self) -> bool:
        """Whether a point may be other than a decimal mark, since commas are."""
        body = islice(self._lines, self.layout.start, None)
        commas = self.layout.separator != "," and any("," in line for line in body)
        return commas and "," in self._decimal_marks

    def _could_be_thousands(self, digits: str) -> bool:
        """Whether the rest of the table leaves `1,234` or `1.234` in doubt."""
        if not _THOUSANDS.fullmatch(digits):
            return False
        if "." in digits:
            return "," in self._decimal_marks
        usual = {","} if self.layout.separator == ";" else set()
        return (self._decimal_marks or usual) != {","}

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that this table's numbers use where they cannot be grouping thousands."""
        numbers = (cells.number(cell) for _, row in self._rows for cell in row)
        plain = [n.digits for n in numbers if n and not _THOUSANDS.fullmatch(n.digits)]
        return {mark for mark in ".," if any(mark in digits for digits in plain)}

    @cached_property
    def _clean(self) -> Floats | None:
        """The whole table at numpy's speed, if it holds nothing but ordinary numbers."""
        separator = None if self.layout.separator == BLANKS else self.layout.separator
        body = self._lines[self.layout.start :]
        if not any(map(str.strip, body)):
            return None
        if separator != "," and self._has_decimal_commas(body):
            body = [line.replace(",", ".") for line in body]
        try:
            values = np.loadtxt(body, delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            return None
        return values if values.shape[1] == self.width and np.isfinite(values).all() else None

    @staticmethod
    def _has_decimal_commas(body: list[str]) -> bool:
        """Whether some comma is plainly a decimal mark, and no point says otherwise."""
        if any("." in line for line in body):
            return False
        return bool(re.search(r"\b0,\d|\d,(?!\d{3}\b)\d", " ".join(body[:200])))

    def _filled(self, row: Row) -> Row:
        index, fields = row
        # Between spaces, nothing shows which cell of a short row is the missing one.
        short = len(fields) < self.width and self.layout.separator == BLANKS
        if short or any(fields[self.width :]):
            raise InputError(
                f"this row has {len(fields)} columns, where the table has {self.width}",
                fix="give every row the same columns; quote a cell that holds the separator",
                line=index + 1,
            )
        return index, fields[: self.width] + [""] * (self.width - len(fields))

    @cached_property
    def _rows(self) -> list[Row]:
        try:
            filled = list(
                map(self._filled, rows(self._lines, self.layout.separator, self.layout.start))
            )
        except InputError as error:
            raise _placed(error, self.file) from None
        if len(filled) > 2:
            labels = [cells.key(next(filter(None, row))) for _, row in (filled[0], filled[-1])]
            if labels[1] in SUMMARIES and labels[0] not in SUMMARIES:
                raise InputError(
                    f"the last row is a summary ('{labels[1]}'), not data",
                    fix="remove it",
                    file=self.file,
                    line=filled[-1][0] + 1,
                )
        return filled


def read_table(
    path: str | PathLike[str], *, sheet: str | None = None, expect: Collection[str] = ()
) -> DataTable:
    """Read text or a workbook. A row that holds one of the names in `expect` is the header."""
    return table_in(decode_table(read_bytes(path), shown(path), sheet), str(path), expect=expect)


def table_in(decoded: Decoded, file: str, *, expect: Collection[str] = ()) -> DataTable:
    """As `read_table`, from the result of `decode_table`."""
    table = parse_table(decoded.text, file, expect=expect)
    table.source = replace(decoded, text="")
    return table


def parse_table(text: str, file: str, *, expect: Collection[str] = ()) -> DataTable:
    """Read a table of at least one row from decoded text; `file` names it in errors."""
    return table_of(split_lines(text, file), file, expect=expect)


def table_of(lines: list[str], file: str, *, expect: Collection[str] = ()) -> DataTable:
    """As `parse_table`, from the result of `split_lines`."""
    return table_by(lines, file, partial(find_layout, expect={cells.key(name) for name in expect}))


def table_by(lines: list[str], file: str, find: Callable[[list[str]], Layout]) -> DataTable:
    """As `table_of`, where `find` gives the layout."""
    try:
        layout = find(lines)
    except InputError as error:
        raise _placed(error, file) from None
    if layout.width * len(lines) > limits.TABLE_CELLS:
        raise _too_large(file)
    table = DataTable(file, lines, layout)
    if not len(table):
        raise table.error(
            "the file has a header but no rows", fix="check that it was saved in full"
        )
    return table


def split_lines(text: str, file: str) -> list[str]:
    """The lines of decoded text, refused if they are too many or too long to be data."""
    # A short text is within the limits whatever it holds, and counting would only cost time.
    if len(text) <= limits.LINE_LENGTH:
        return text.split("\n")
    if (
        text.count("\n") <= limits.FILE_LINES
        and sum(map(text.count, ",;\t|")) <= limits.TABLE_CELLS
    ):
        lines = text.split("\n")
        if max(map(len, lines)) <= limits.LINE_LENGTH:
            return lines
    raise _too_large(file)


def _too_large(file: str) -> InputError:
    return InputError(
        f"the file is past the limit of {limits.FILE_LINES:,} lines, {limits.TABLE_CELLS:,} cells "
        f"or {limits.LINE_LENGTH:,} characters in a line",
        fix="give one row a line, and only the rows and columns that are needed",
        file=file,
    )


def _placed(error: InputError, file: str) -> InputError:
    return error.at(file, error.problems[0].line)
