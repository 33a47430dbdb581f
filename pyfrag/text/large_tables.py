"""Tables of millions of rows. They are read in blocks, and only the wanted columns are kept."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import methodcaller
from pathlib import Path
from typing import TypeAlias

import numpy as np

from pyfrag.core import Floats, InputError, Integers, limits
from pyfrag.core.warnings import CodedWarning
from pyfrag.text import cells
from pyfrag.text.decode import Decoded, decode, read_bytes
from pyfrag.text.file_names import shown
from pyfrag.text.layout import BLANKS, is_comment, split
from pyfrag.text.notes import unused_line
from pyfrag.text.tables import DataTable, split_lines, table_in
from pyfrag.text.workbooks import decode_table

_BLOCK = 250_000  # characters
_INFINITE = re.compile(r"[-+]?(inf(inity)?|∞|1\.#inf0*)", re.IGNORECASE)
_UNDEFINED = re.compile(r"[-+]?(nan\(ind\)|1\.#(ind|qnan)0*)", re.IGNORECASE)

# The number that a word stands for, or None.
Words: TypeAlias = Callable[[str], float | None]


@dataclass(frozen=True, eq=False)
class Labels:
    """Row i holds `names[codes[i]]`. The names are in the order in which they first appear."""

    codes: Integers
    names: list[str]


@dataclass(frozen=True, eq=False)
class KeptColumns:
    """By their position. `lines` has the line of each row that was kept, of `total` rows."""

    numbers: dict[int, Floats]
    labels: dict[int, Labels]
    lines: Integers
    total: int
    warnings: tuple[CodedWarning, ...]


class LargeTable:
    """`head` is its first block, which gives the headings and units."""

    def __init__(self, path: Path, sheet: str | None = None, expect: Collection[str] = ()) -> None:
        self._path, self._file, self._whole = path, shown(path), None
        if sheet is not None or path.stat().st_size <= limits.DATA_FILE_BYTES:
            self._whole = decode_table(read_bytes(path), self._file, sheet)
        self.head = table_in(next(self._blocks()), str(path), expect=expect)

    def read(
        self, numbers: Mapping[int, Words | None], labels: Collection[int], where: Mapping[int, str]
    ) -> KeptColumns:
        """These columns, of the rows that have the values in `where`."""
        seen: dict[int, dict[str, int]] = {j: {} for j in labels}
        values: dict[int, list[Floats]] = {j: [] for j in numbers}
        codes: dict[int, list[Integers]] = {j: [] for j in labels}
        kept_lines, total, count = [], 0, 0
        warnings = dict.fromkeys(self._row_like(self.head.preamble, 0))
        for texts, lines, found in self._cells({*numbers, *labels, *where}):
            warnings |= dict.fromkeys(found if len(warnings) < 10 else ())
            total += lines.size
            for j, wanted in where.items():
                matching = {x for x in set(texts[j]) if _spelling(x) == _spelling(wanted)}
                kept = [i for i, text in enumerate(texts[j]) if text in matching]
                texts, lines = {k: [x[i] for i in kept] for k, x in texts.items()}, lines[kept]
            self._check_size(count := count + lines.size, len(texts))
            kept_lines.append(lines)
            for j, words in numbers.items():
                values[j].append(read_numbers(self.head, j, texts[j], lines, words))
            for j, known in seen.items():
                own = [known.setdefault(text.strip(), len(known)) for text in texts[j]]
                codes[j].append(np.array(own, dtype=np.int64))
        return KeptColumns(
            {j: np.concatenate(values.pop(j)) for j in numbers},
            {j: Labels(np.concatenate(codes.pop(j)), list(seen.pop(j))) for j in set(labels)},
            np.concatenate(kept_lines),
            total,
            tuple(warnings),
        )

    def _cells(
        self, wanted: Collection[int]
    ) -> Iterator[tuple[dict[int, list[str]], Integers, list[CodedWarning]]]:
        """For each block: the cells of these columns, the lines of its rows, and its warnings."""
        layout, before = self.head.layout, 0
        for block in self._blocks():
            lines = split_lines(block.text.removesuffix("\n"), self._file)
            start = 0 if before else layout.start
            lines, before = lines[start:], before + start
            if flat := self._plain_cells(lines):
                texts = {j: flat[j :: layout.width] for j in wanted}
                yield texts, before + 1 + np.arange(len(lines)), list(block.warnings)
            else:
                table = DataTable(self._file, lines, replace(layout, start=0))
                try:
                    numbers = before + np.array(table.lines(), dtype=np.int64)
                except InputError as error:
                    raise _at_line(error, before + (error.problems[0].line or 0)) from None
                comments = [line if is_comment(line) else "" for line in lines]
                warnings = [*block.warnings, *self._row_like(comments, before)]
                yield {j: table.text(j) for j in wanted}, numbers, warnings
            before += len(lines)

    def _plain_cells(self, lines: list[str]) -> list[str] | None:
        """Every cell at once, if each line is a full row with no quotation marks."""
        separator = self.head.layout.separator
        if separator is None or separator == BLANKS:
            return None
        if set(map(methodcaller("count", separator), lines)) != {self.head.width - 1}:
            return None
        joined = separator.join(lines)
        if '"' in joined or not all(line[:1].isalnum() for line in lines):
            return None
        return joined.split(separator)

    def _row_like(self, skipped: Sequence[str], before: int) -> Iterator[CodedWarning]:
        """For lines that were taken for titles or comments, but could be rows."""
        for number, line in enumerate(skipped, before + 1):
            row = split(line, self.head.layout.separator) if line else []
            if len(row) == self.head.width > 1 and row[-1] and any(map(cells.number, row)):
                yield unused_line(line, f"{self._file}:{number}")

    def _blocks(self) -> Iterator[Decoded]:
        """Each holds whole lines."""
        if self._whole is None:
            yield from self._streamed()
            return
        text, start = self._whole.text, 0
        while start == 0 or start < len(text):
            stop = text.find("\n", start + _BLOCK) + 1 or len(text) + 1
            yield replace(self._whole, text=text[start:stop])
            start = stop

    def _streamed(self) -> Iterator[Decoded]:
        with self._path.open("rb") as stream:
            while data := stream.read(_BLOCK) + stream.readline(limits.LINE_LENGTH):
                if b"\x00" in data or not (data.endswith(b"\n") or len(data) <= _BLOCK):
                    raise InputError(
                        f"a file of more than {limits.DATA_FILE_BYTES / 1e6:g} MB must be plain "
                        "text, with a row in each line",
                        fix="save it as CSV in UTF-8",
                        file=self._file,
                    )
                decoded = decode(data, self._file)
                # Their lines count from the start of the block.
                placed = (CodedWarning(w.code, w.message, self._file) for w in decoded.warnings)
                yield replace(decoded, warnings=tuple(placed))

    def _check_size(self, rows: int, columns: int) -> None:
        if rows > limits.RESPONSE_ROWS or rows * columns > limits.RESPONSE_CELLS:
            raise self.head.error(
                f"the table is past the limit of {limits.RESPONSE_ROWS:,} rows, or "
                f"{limits.RESPONSE_CELLS:,} cells in use",
                fix="choose rows with `where`, or use fewer columns",
            )


def read_numbers(
    table: DataTable, column: int, texts: list[str], lines: Integers, words: Words | None = None
) -> Floats:
    """Cells of a column, from these lines. A missing value is NaN, and an infinite one stays so."""
    # Python would read 1_000.
    if not table.may_group_thousands and "_" not in "".join(texts):
        with suppress(ValueError):
            return np.array([float(text or "nan") for text in texts], dtype=float)
    stated, known = table.known_unit(column), dict[str, float]()
    for text, line in zip(texts, lines.tolist(), strict=True):
        if text not in known:
            value = _word(text.strip(), words)
            try:
                known[text] = table.number(text.strip(), column, stated) if value is None else value
            except InputError as error:
                raise _at_line(error, line) from None
    return np.array([known[text] for text in texts], dtype=float)


def _at_line(error: InputError, line: int) -> InputError:
    return InputError.of([replace(error.problems[0], line=line)])


def _word(text: str, words: Words | None) -> float | None:
    if _INFINITE.fullmatch(text):
        return math.inf
    if words and not cells.number(text) and (value := words(text)) is not None:
        return value
    return math.nan if cells.is_missing(text) or _UNDEFINED.fullmatch(text) else None


def _spelling(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from seeing a formula."""
    return cells.spelling(text.strip().removeprefix("'"))
