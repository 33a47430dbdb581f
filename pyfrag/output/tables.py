"""fragility.csv, responses.csv and a portfolio's class-summary.csv."""

import codecs
import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfrag import _core
from pyfrag.core.status import CAUSE
from pyfrag.output.case import Case
from pyfrag.output.classes import class_figures

_ROWS_AT_ONCE = 20_000
_TEXT_COLUMNS = ("case", "record", "status")
# Some spreadsheets trim spaces before they look for a formula.
_FORMULA_START = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


@lru_cache(maxsize=4096)  # the cases of a portfolio share their records
def csv_text(text: str) -> str:
    """A field that a spreadsheet shows as text: an apostrophe disarms what looks like a formula."""
    text = f"'{text}" if _FORMULA_START.match(text) else text
    # Semicolons and tabs are quoted too, since some spreadsheets split at them.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def _from_csv_text(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def _byte_order_mark(texts: Iterable[str]) -> bytes:
    """Excel needs one to read UTF-8. Some scripts trip over it, so plain ASCII goes without."""
    return b"" if all(map(str.isascii, texts)) else codecs.BOM_UTF8


def fragility_csv(cases: Sequence[Case]) -> Iterator[bytes]:
    """A row for each curve at each level."""
    curves = [
        ((case.name, c.limit_state, c.method, case.intensity.measure, case.intensity.unit), case, c)
        for case in cases
        for c in case.fragility
    ]
    yield _byte_order_mark(name for names, _, _ in curves for name in names)
    marked = any(c.extrapolated or c.annual_rate_at_least for _, _, c in curves)
    yield (
        b"case,limit_state,method,measure,unit,level,probability,lower,upper,"
        b"median,beta,one_percent,annual_rate"
    )
    yield b",annual_rate_at_least,extrapolated\n" if marked else b"\n"
    for names, case, c in curves:
        levels = case.intensity.levels
        numbers = (levels, c.probability, c.lower, c.upper)
        summary = (c.median, c.beta, c.one_percent, c.annual_rate)
        bounds = (c.annual_rate_at_least,) if marked else ()
        yield _core.csv_rows(
            [[csv_text(name)] * levels.size for name in names]
            + [np.full(levels.size, np.array(n, dtype=float)) for n in numbers + summary + bounds]
            + ([[" ".join(c.extrapolated)] * levels.size] if marked else [])
        )


def class_summary_csv(cases: Sequence[Case]) -> Iterator[bytes]:
    """A row for each class of a portfolio. A figure that is withheld is left empty."""
    rows = [class_figures(case) for case in cases]
    yield _byte_order_mark([*rows[0], *(case.name for case in cases)])
    yield (",".join(map(csv_text, rows[0])) + "\n").encode()
    yield _core.csv_rows(
        [
            [csv_text(row[key]) for row in rows]
            if isinstance(first, str)
            else np.array([row[key] for row in rows], dtype=float)
            for key, first in rows[0].items()
        ]
    )


def responses_csv(cases: Sequence[Case]) -> Iterator[bytes]:
    """A row for each analysis. A column that a case lacks is left empty."""
    header = list(dict.fromkeys(name for case in cases for name in case.responses or ()))
    yield _byte_order_mark(itertools.chain(header, *map(_response_texts, cases)))
    yield (",".join(map(csv_text, ["case", *header])) + "\n").encode()
    for case in cases:
        columns = case.responses or {}
        rows = len(next(iter(columns.values()), ()))
        for start in range(0, rows, _ROWS_AT_ONCE):
            block, count = slice(start, start + _ROWS_AT_ONCE), min(_ROWS_AT_ONCE, rows - start)
            yield _core.csv_rows(
                [[csv_text(case.name)] * count]
                + [_fields(columns[n][block]) if n in columns else [""] * count for n in header]
            )


def _response_texts(case: Case) -> Iterator[str]:
    if case.responses:
        yield case.name
        for column in case.responses.values():
            if column.dtype == object:
                yield from set(column.tolist())


def _fields(column: NDArray[Any]) -> Any:
    if column.dtype != object:
        return np.ascontiguousarray(column, dtype=float)
    texts = column.tolist()
    quoted = {text: csv_text(text) for text in set(texts)}
    return [quoted[text] for text in texts]


def read_responses(file: Path, cases: Sequence[str]) -> list[dict[str, NDArray[Any]] | None]:
    """The columns of each case, as `responses_csv` was given them."""
    blocks: dict[str, list[list[NDArray[Any]]]] = {name: [] for name in cases}
    with file.open(newline="", encoding="utf-8-sig") as lines:
        rows = csv.reader(lines)
        try:
            header = [_from_csv_text(name) for name in next(rows)][1:]
            for case, group in itertools.groupby(rows, key=lambda row: row[0]):
                while block := list(itertools.islice(group, _ROWS_AT_ONCE)):
                    fields = list(zip(*block, strict=True))[1:]
                    columns = [_column(*pair) for pair in zip(header, fields, strict=True)]
                    blocks[_from_csv_text(case)].append(columns)
        except (csv.Error, StopIteration) as error:
            raise ValueError(str(error)) from None
    tables = [
        dict(zip(header, map(np.concatenate, zip(*parts, strict=True)), strict=True))
        if parts
        else None
        for parts in blocks.values()
    ]
    for name in filter(_may_be_causes, header):
        _restore_numbers([table for table in tables if table], name)
    return tables


def _may_be_causes(name: str) -> bool:
    return name.rstrip("_") == CAUSE


def _restore_numbers(tables: Sequence[dict[str, NDArray[Any]]], name: str) -> None:
    """A variable may have the name of the column of causes, which are never numbers."""
    numbers = {}
    for index, table in enumerate(tables):
        with suppress(ValueError):
            numbers[index] = _numbers(table[name].tolist())
    if not all(np.isnan(column).all() for column in numbers.values()):
        for index, column in numbers.items():
            tables[index][name] = column


def _column(name: str, fields: Sequence[str]) -> NDArray[Any]:
    if name in _TEXT_COLUMNS or _may_be_causes(name):
        texts = {text: _from_csv_text(text) for text in set(fields)}
        return np.array([texts[text] for text in fields], dtype=object)
    if name in ("sample", "draw") and all(fields):
        return np.array(fields, dtype=np.int64)
    return _numbers(fields)


def _numbers(fields: Sequence[str]) -> NDArray[np.float64]:
    return np.array([text or "nan" for text in fields], dtype=float)
