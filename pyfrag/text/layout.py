"""Finding a table in text: its separator, its header, and the line where its rows start."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from pyfrag.core import InputError
from pyfrag.text import cells

BLANKS = " "  # the separator that stands for any run of spaces and tabs

_SAMPLE = 30  # lines, or three if they are wide
_FEWEST_COUNTED = 10  # rows
_WIDE = 5_000
_LONGEST_PREAMBLE = 500
_LONGEST_CELL = 20  # lines
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_NUMBER = r"[-+]?\d+(?:,\d+)?(?:[eEdD][-+]?\d+)?"
_PLAIN_NUMBER = re.compile(r"\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?\s*")
_QUALIFIED = re.compile(r"(?:[<>~≈]|approx\.?|about|ca?\.)\s*[-+]?[\d.,eE-]+", re.IGNORECASE)
_NO_UNIT = ("text", "unitless", "dimensionless", "yes/no")  # in SAP2000's row of units
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|```)")

Row = tuple[int, list[str]]  # the index of its line, and its cells


@dataclass(frozen=True)
class Layout:
    """`separator` is None for a single column; `start` indexes the line of the first row."""

    separator: str | None
    width: int
    header: tuple[str, ...] | None
    start: int


def find_layout(lines: Sequence[str], expect: Collection[str] = ()) -> Layout:
    """Judge from the last rows what a row looks like, then find the first line like them."""
    if all(map(_PLAIN_NUMBER.fullmatch, lines[:_SAMPLE])):
        return Layout(None, 1, None, 0)  # most records; the search below costs more than reading
    tail = (line for line in reversed(lines) if _holds_data(line))
    sample = list(islice(tail, _SAMPLE))
    if not sample:
        raise InputError("the file holds no rows of data", fix="check that it was saved in full")
    if max(map(len, sample)) > _WIDE:
        sample = sample[:3]
    separator = _separator(sample, lines)
    head = lines[:_LONGEST_PREAMBLE]
    if expect:
        for index, row in rows(head, separator):
            if any(cells.bare_name(cell) in expect for cell in row):
                layout = _under_header(head, separator, index)
                return replace(
                    layout, start=_after_count(lines, layout.width, separator, layout.start)
                )
    last = [split(line, separator) for line in sample if line.count('"') % 2 == 0]
    last = [row for row in last if any(map(cells.number, row))]
    if not last:
        return _under_header(head, separator, next(rows(lines, separator), (0, []))[0])
    # The sample runs upwards, so a tie goes to the rows and not to the lines above them.
    width = Counter(map(len, last)).most_common(1)[0][0]
    last = [row for row in last if len(row) == width]
    numeric = [j for j in range(width) if _mostly_numbers([row[j] for row in last])]
    start = _first_row(head, separator, width, numeric)
    above = head[:start]
    start = _after_count(lines, width, separator, start)
    # A title stands above a count more often than a header does, and may well hold a comma.
    if start > len(above) > 0 and len(split(above[-1], separator)) != width:
        above = []
    while width > 1 and not any(row[width - 1] for row in last):
        if _header(above, separator, width):
            break
        width -= 1
    return Layout(separator, width, _header(above, separator, width), start)


def find_ragged_layout(lines: Sequence[str], is_header: Callable[[list[str]], bool]) -> Layout:
    """Of numbers whose rows or columns may end early, so that the last rows say little.

    `is_header` is asked of the first row of numbers, since headings may be numbers too.
    """
    if not (sample := list(islice(filter(_holds_data, lines), _SAMPLE))):
        raise InputError("the file holds no rows of data", fix="check that it was saved in full")
    separator = _separator(sample[::-1], lines)
    width, first = 0, None
    for index, row in rows(lines, separator):
        if first is None and _mostly_numbers(row[1:] or row):
            first = index, row
        if first is not None:
            width = max(width, max(j for j, cell in enumerate(row, 1) if cell))
    if first is None:
        raise InputError("the file holds no rows of numbers", fix="check that it is the right one")
    start, row = first
    above = [_headings(line, separator, None) for line in lines[:start] if _holds_data(line)]
    # The last record may have a heading and no results.
    widths = [width, *(len(names) for names in above[-1:] if len(names) > width and names[-1])]
    if header := _header(lines[:start], separator, widths[-1]):
        return Layout(separator, widths[-1], header, start)
    if is_header(row):
        below = next(islice(rows(lines, separator, start), 1, None), (len(lines), []))[0]
        return Layout(separator, width, tuple((row + [""] * width)[:width]), below)
    return Layout(separator, width, None, start)


def rows(lines: Sequence[str], separator: str | None, start: int = 0) -> Iterator[Row]:
    """The rows from line `start` on, without comments and blank rows."""
    numbered = islice(enumerate(lines), start, None)
    for index, line in numbered:
        if not _holds_data(line):
            continue
        if line.count('"') % 2 and re.search(r'(^|[,;\t])\s*"[^"]*$', line):
            for _, more in islice(numbered, _LONGEST_CELL):
                line += " " + more
                if line.count('"') % 2 == 0:
                    break
            else:
                raise InputError("a quotation mark is never closed", fix="close it", line=index + 1)
        if any(row := split(line, separator)):
            yield index, row


def split(line: str, separator: str | None) -> list[str]:
    """The cells of one line, trimmed and unquoted."""
    if separator is None:
        return [line.strip().rstrip(",;").strip('"').strip()]
    if separator == BLANKS:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError("a quoted cell is too long to be data", fix="check the file") from None
    return [cell.strip() for cell in row]


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def _is_rule(line: str) -> bool:
    """A line drawn under a header. A lone dash in a single column is a missing value."""
    return line[-1] not in "0123456789" and bool(re.fullmatch(r"[-=_\s,;|+]{2,}", line.strip()))


def _holds_data(line: str) -> bool:
    return (
        bool(line.strip(' \t,;"'))
        and not _is_rule(line)
        and not is_comment(line)
        and line[:4].lower() != "sep="
    )


def _separator(sample: list[str], lines: Sequence[str]) -> str | None:
    if declared := re.fullmatch(r"sep=([,;|\t])\s*", lines[0], re.IGNORECASE):
        return declared[1]
    bare = [_QUOTED.sub("q", line) for line in sample]
    # Titles are in the sample of a short table, so lines that hold a number decide.
    numeric = [
        line for line in bare if re.search(r"(^|[\s,;|])[-+.]*\d[^\s,;|]*\s*($|[,;|\t])", line)
    ]
    bare = numeric or bare[:3]

    def usual(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    if usual(";"):
        return ";"
    if usual(r"[^\s,]\s*\t") and not usual(r"[\d\s],\t"):
        # Tabs that only align numbers may be doubled or mixed with spaces.
        aligned = all(re.fullmatch(r"[-+.,\deEdD\s]*", line) for line in bare[:3])
        return BLANKS if aligned and usual(r"\d +[-+.\d]|^\s*\t|\t\s*\t") else "\t"
    if usual(r"\|"):
        return "|"
    if usual(","):
        if all(re.fullmatch(rf"\s*{_COMMA_NUMBER}(\s+{_COMMA_NUMBER})+\s*", x) for x in bare[:3]):
            return BLANKS
        return None if _one_column_with_commas(lines) else ","
    several = [line for line in sample if len(row := split(line, BLANKS)) > 1 and _has_number(row)]
    single = [line for line in sample if cells.number(line.strip('"'))]
    return BLANKS if len(several) > len(single) and 3 * len(several) >= len(sample) else None


def _one_column_with_commas(lines: Sequence[str]) -> bool:
    """Whether rows such as `12,5` are one number each, and not two."""
    filled = [line.strip() for line in lines if line.strip(" \t,;")]
    start = next((i for i, x in enumerate(filled) if re.fullmatch(_COMMA_NUMBER, x)), None)
    if start is None:
        return False
    body = filled[start : start + 10_000]
    if any(re.search(r"\.|,.*,|,\s*[-+\s]", line) for line in body if _holds_data(line)):
        return False
    if any(re.search(r"^-0,|,0\d", line) for line in body):
        return True
    if start:
        return "," not in filled[start - 1]
    raise InputError(
        f"'{filled[0][:40]}' could be one number with a decimal comma, or two numbers",
        fix="add a header that names the columns, or use decimal points",
    )


def _has_number(row: Sequence[str]) -> bool:
    return any(map(cells.number, row))


def _mostly_numbers(column: list[str]) -> bool:
    filled = [cell for cell in column if not cells.is_missing(cell)]
    numbers = [cells.number(cell) is not None for cell in filled]
    return 2 * sum(numbers) + any(numbers[:1]) > len(filled)


def _first_row(head: Sequence[str], separator: str | None, width: int, numeric: list[int]) -> int:
    """The first line of data. A damaged row counts, so that it is reported and not skipped."""
    start = None
    for index, row in rows(head, separator):
        held = [row[j] for j in numeric if j < len(row)]
        numbers = sum(cells.number(cell) is not None for cell in held)
        words = [c for c in held if not cells.number(c) and not cells.is_missing(c)]
        if len(row) >= width and numbers == len(numeric) and not _is_remark(row, width):
            return index if start is None else start
        damaged = (
            all(cells.number(cell) for cell in row)
            or (width == 1 and _QUALIFIED.fullmatch(row[0]))
            or (len(row) == width and not words and (numbers or any(held) or all(row[:2])))
            or (len(row) == width and numbers and all(re.search(r"\d", word) for word in words))
        )
        if not damaged or (re.fullmatch(r"[-*—–]+", "".join(row)) and start is None):
            start = None
        elif start is None:
            start = index
    if start is None:
        raise InputError(
            "cannot find where the rows of numbers start",
            fix="give one row a line, with the same columns in each",
        )
    return start


def _after_count(lines: Sequence[str], width: int, separator: str | None, start: int) -> int:
    """Where the rows start, if the line at `start` only says how many there are."""
    line = lines[start].strip() if width > 1 and start < len(lines) else ""
    if not (count := re.fullmatch(r'"?([0-9]{1,7})"?([\s,;|]*)', line)):
        return start
    below = [index for index, _ in rows(lines, separator, start + 1)]
    # A short table may well open with a row that has only its first cell.
    if len(below) < _FEWEST_COUNTED:
        return start
    if int(count[1]) == len(below):
        return below[0]
    if not count[2] and int(count[1]) >= _FEWEST_COUNTED:
        raise InputError(
            f"this line gives a count of {count[1]}, but {len(below)} rows follow it",
            fix="check that the file is whole; if the number is no count, remove it",
            line=start + 1,
        )
    return start


def _is_remark(row: list[str], width: int) -> bool:
    """A title that happens to start with numbers, such as `1940 El Centro`."""
    return any(cell and not cells.number(cell) for cell in row[width:])


def _under_header(head: Sequence[str], separator: str | None, index: int) -> Layout:
    if index >= len(head):
        raise InputError("cannot find a header near the top of the file", fix="add one")
    names = _headings(head[index], separator, None)
    while len(names) > 1 and not names[-1]:
        names.pop()
    start, below = next(rows(head, separator, index + 1), (index + 1, []))
    if _share_of_units(below) == 1:
        return Layout(separator, len(names), _with_units(names, below), start + 1)
    return Layout(separator, len(names), tuple(names), index + 1)


def _header(above: Sequence[str], separator: str | None, width: int) -> tuple[str, ...] | None:
    filled = [line for line in above if re.search(r"[^\W_]", line) and line[:4].lower() != "sep="]
    candidates = [_headings(line, separator, width) for line in filled[-2:]]
    if not candidates:
        return None
    if (
        len(candidates) == 2
        and len(candidates[0]) == width
        and _share_of_units(candidates[1]) > 0.5
    ):
        return _with_units(*candidates)
    return tuple(candidates[-1]) if len(candidates[-1]) == width and candidates[-1][-1] else None


def _headings(line: str, separator: str | None, width: int | None) -> list[str]:
    """A header's cells. Above columns of numbers, names are often parted by spaces instead."""
    line = re.sub(r"^\s*(#+|%|//) *", "", line)
    row = split(line, separator)
    while width and len(row) > width and not row[-1]:
        row.pop()
    if separator != BLANKS and width in (None, len(row)):
        return row
    words = re.findall(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?', line)
    if line.lstrip().startswith(("(", "[")):
        words = line.split()
    options = [re.split(r"\s*\t\s*|\s{2,}", line.strip()), words, line.split(",")]
    chosen = next((option for option in options if len(option) == width), words)
    return [cell.strip().strip('"') for cell in chosen]


def _is_unit(cell: str) -> bool:
    return bool(re.fullmatch(r"[(\[].*[)\]]", cell) or cells.as_unit(cell))


def _share_of_units(row: Sequence[str]) -> float:
    filled = [cell for cell in row if cell not in ("", "-") and cell.lower() not in _NO_UNIT]
    return sum(map(_is_unit, filled)) / max(len(filled), 1)


def _with_units(names: Sequence[str], units: Sequence[str]) -> tuple[str, ...]:
    bare = [unit.strip("()[] -") if _is_unit(unit) else "" for unit in units] + [""] * len(names)
    return tuple(
        name if unit in ("", cells.split_heading(name)[1]) else f"{name} ({unit})"
        for name, unit in zip(names, bare, strict=False)
    )
