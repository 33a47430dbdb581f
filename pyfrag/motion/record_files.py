"""Records from files, for scripts and `pyfrag record`."""

import os
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from pyfrag.core import InputError
from pyfrag.motion.readers.options import RecordOptions
from pyfrag.motion.record import Record
from pyfrag.motion.suites.archive import read_archive
from pyfrag.motion.suites.index import is_index
from pyfrag.motion.suites.listing import read_traced
from pyfrag.motion.suites.loose import read_loose_suite
from pyfrag.motion.suites.p695 import SUITES, read_suite
from pyfrag.motion.suites.suite_files import SuiteFiles, is_archive
from pyfrag.text.decode import read_bytes
from pyfrag.text.notes import FileNote


def read_records(
    path: str | PathLike[str] | Iterable[str | PathLike[str]],
    dt: float | str | None = None,
    unit: str | None = None,
    *,
    columns: Sequence[str] | str | None = None,
    wrapped: bool = False,
    sheet: str | None = None,
    dts: str | PathLike[str] | None = None,
    times: str | PathLike[str] | None = None,
    normalised: bool = False,
) -> list[Record]:
    """Read every component of some accelerograms, recognising each format by its content.

    The records keep their groups, so a spec that holds them gives what it would for their files.

    Args:
        path: A file, a zip archive, a folder, a glob or an index; a list of such paths; or the
            name of a FEMA P695 suite.
        dt: The time step in seconds, or text such as "0.01 s".
        unit: The unit of the accelerations in the file, such as "g". This and `dt` are needed
            where the file does not state them, and must agree with it where it does.
        columns: What each column of a plain table holds, such as ["time", "NS", "EW", "skip"].
        wrapped: Whether a plain file holds one series with several values to a line.
        sheet: The sheet of a workbook.
        dts: A file with one time step for each row of the index.
        times: The files of the records' times: "time_*.csv" for the path "acc_*.csv".
        normalised: Whether a P695 suite's records carry its normalisation by PGV.
    """
    options = RecordOptions.of(dt, unit, columns, wrapped, sheet)
    dts, times = (None if file is None else _name(file) for file in (dts, times))
    if isinstance(path, str) and path in SUITES and not os.path.lexists(path):
        if options != RecordOptions() or dts or times:
            raise InputError(f"{path} takes no option but `normalised`", fix="leave the others out")
        return read_suite(path, normalised=normalised)
    if normalised:
        raise InputError("`normalised` is for a P695 suite", fix="leave it out")
    if isinstance(path, Iterable) and not isinstance(path, str | bytes):
        return read_loose_suite([_name(each) for each in path], options, dts, times)
    name = _name(path)
    is_file = os.path.isfile(name) and not (dts or times)  # noqa: PTH113 (Path's can raise)
    if is_file and (is_archive(Path(name)) or not is_index(Path(name), SuiteFiles(), sheet)):
        return read_path(name, options)[0]
    return read_loose_suite([name], options, dts, times)


def read_path(
    path: str | PathLike[str], options: RecordOptions
) -> tuple[list[Record], list[FileNote]]:
    """The records of one file or archive, with notes on how the files were read."""
    if is_archive(Path(path)):
        return read_archive(path, options)
    read = read_traced(read_bytes(path), str(path), options)
    return read.records, [read.note]


def _name(path: object) -> str:
    if not isinstance(path, str | PathLike) or not os.fspath(path):
        raise InputError(f"{path!r:.60} is not a path", fix="give a file, a folder or a glob")
    return os.fsdecode(path)
