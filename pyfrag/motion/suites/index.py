"""Index files: a table with a row for each record file, and what the file itself does not say."""

from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from pyfrag.core import InputError, limits
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.motion.suites import search_results
from pyfrag.motion.suites.index_columns import (
    FILE_HEADINGS,
    TOTAL_SCALE,
    file_columns,
    find_index_columns,
    read_columns,
)
from pyfrag.motion.suites.listing import Listing, Listings
from pyfrag.motion.suites.steps import check_parallel, one_column, read_steps
from pyfrag.motion.suites.suite_files import SuiteFiles
from pyfrag.motion.suites.unheaded import find_shape, holds_data, unheaded_table
from pyfrag.text import cells
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote, note_table
from pyfrag.text.tables import DataTable, split_lines, table_of
from pyfrag.text.workbooks import decode_table

_LINES_TRIED, _CHARACTERS_TRIED = 50, 50_000


def read_index(
    path: str | PathLike[str],
    files: SuiteFiles | None = None,
    sheet: str | None = None,
    dts: Path | None = None,
) -> Listings:
    """The rows of an index, with paths taken from its folder. `dts` lists their time steps."""
    path, files = Path(path), files or SuiteFiles()
    decoded = decode_table(files.read(path), shown(path), sheet)
    lines = split_lines(decoded.text, shown(path))
    recordings = search_results.recordings(lines)
    table, found = _headed(recordings, shown(path)) if recordings else _table(lines, path, files)
    table.source = replace(decoded, text="")
    if len(table) > limits.RECORDS:
        raise table.error(f"it lists more than {limits.RECORDS:,} records", fix="list fewer")
    rows, uses = read_columns(table, found)
    index = Listings(sources=[path])
    if dts is not None:
        index.notes.append(_add_steps(table, rows, dts, files))
        index.sources.append(dts)
    names = {slot: table.text(column) for slot, column in file_columns(found).items()}
    lacking = []
    for row, said in enumerate(rows):
        said |= {"index": path, "line": table.line(row), "unheaded": table.header is None}
        if said.get("times"):
            said["times"] = _file(table, row, said["times"], path.parent, files)
        if "file" not in found:
            said["row"] = shown(path.resolve()), table.line(row)
        for slot, column in names.items():
            if slot and cells.is_missing(column[row]):
                lacking += [] if slot == "V" else [str(table.line(row))]
            else:
                file = _file(table, row, column[row], path.parent, files, required=slot is None)
                index.rows.append(Listing(file, slot=slot, **said))
    # Names that lead to files were decoded rightly.
    table.source = replace(table.source, warnings=decoded.warnings if decoded.sheet else ())
    index.notes.append(
        note_table(
            table,
            uses,
            form="PEER search results" if recordings else "index" if table.header else "list",
            declined=search_results.other_columns(table) if recordings else _needless(table, found),
            left_out=["the search's terms and spectra"] if recordings else [],
            warnings=_warn_lacking(table, lacking),
        )
    )
    return index


def is_index(path: Path, files: SuiteFiles, sheet: str | None = None) -> bool:
    """Whether a file lists records rather than holds one, judged by its first rows."""
    with suppress(InputError):
        text = decode_table(files.read(path), shown(path), sheet).text
        lines = split_lines(text[:_CHARACTERS_TRIED], shown(path))
        if search_results.recordings(lines):
            return True
        table, found = _table(lines[:_LINES_TRIED], path, files)
        names = table.text(min(file_columns(found).values()))
        # A record's own row numbers could pass for the files 1.txt, 2.txt and so on.
        named = (files.named(path.parent, n) for n in names if table.header or not cells.number(n))
        if 2 * sum(bool(paths) and path not in paths for paths in named) > len(names):
            return True
        # It is an index of missing files, which `read_index` will name.
        return table.find(*FILE_HEADINGS[0]) is not None and len(set(names)) == len(names)
    return False


def _table(lines: list[str], path: Path, files: SuiteFiles) -> tuple[DataTable, dict[str, int]]:
    def is_file(name: str) -> bool:
        is_heading = cells.key(name) in FILE_HEADINGS[0]
        return not is_heading and any(file != path for file in files.named(path.parent, name))

    # A list without a header may begin with a name like a heading: `record`, or `file 1.txt`.
    with suppress(InputError):
        table, found = _headed(lines, shown(path))
        column = min(file_columns(found).values())
        if is_file(table.text(column)[0]) and not is_file((table.header or ())[column]):
            return table, found
    shape = find_shape(next(filter(holds_data, lines), ""), is_file)
    return unheaded_table(lines, shown(path), shape) if shape else _headed(lines, shown(path))


def _headed(lines: list[str], file: str) -> tuple[DataTable, dict[str, int]]:
    for names in FILE_HEADINGS:
        table = table_of(lines, file, expect=names)
        if table.find(*names) is not None:
            return table, find_index_columns(table)
    top = next((i for i, line in enumerate(lines) if holds_data(line)), 0)
    raise InputError(
        f"no column is named 'file', and '{lines[top].strip()[:80]}' names no file",
        fix="add a header, such as: file,dt,units; or check the name, which is relative to it",
        file=file,
        line=top + 1,
    )


def _file(
    table: DataTable, row: int, name: str, folder: Path, files: SuiteFiles, *, required: bool = True
) -> Path:
    """The file that a row names. One that is not `required` is missed only when it is read."""
    match files.named(folder, name):
        case [path]:
            return path
        case [] if not required:
            return folder / name
        case []:
            recode = ", and save the index as UTF-8" * bool(table.warnings and not name.isascii())
            raise table.error(
                f"there is no file '{name[:200]}'",
                fix=f"check the name, which is relative to the index{recode}",
                row=row,
            )
        case several:
            paths = [shown(Path(path.parent.name, path.name).as_posix()) for path in several]
            raise table.error(
                f"'{name[:200]}' could be any of {first_few(paths)}",
                fix="give the whole name, with its extension and any archive",
                row=row,
            )


def _add_steps(
    table: DataTable, rows: list[dict[str, Any]], dts: Path, files: SuiteFiles
) -> FileNote:
    if any(row.get("dt") for row in rows):
        raise table.error("the index has time steps of its own", fix="leave `dts` out")
    listed = one_column(files.read(dts), shown(dts), "time step")
    check_parallel(table, listed)
    (steps, note), source = read_steps(listed), shown(dts.resolve())
    for number, (row, dt) in enumerate(zip(rows, steps.tolist(), strict=True)):
        row |= {"dt": dt, "pair": (source, number + 1)}
    return note


def _needless(table: DataTable, found: dict[str, int]) -> list[int]:
    columns = found.get("row number"), table.find(TOTAL_SCALE) if "level" in found else None
    return [column for column in columns if column is not None]


def _warn_lacking(table: DataTable, lines: list[str]) -> list[CodedWarning]:
    message = f"a horizontal component has no file, at line {first_few([*dict.fromkeys(lines)])}."
    return [CodedWarning("index-component-missing", message, table.file)] if lines else []
