"""Zip archives of records that are given as a whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from os import PathLike
from pathlib import Path

from pyfrag.core import InputError, limits
from pyfrag.core.cache import Cache
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.motion.readers.options import RecordOptions
from pyfrag.motion.record import Record
from pyfrag.motion.suites import search_results
from pyfrag.motion.suites.choice import too_many_files, with_unique_names
from pyfrag.motion.suites.index import read_index
from pyfrag.motion.suites.listing import Listings, read_listing
from pyfrag.motion.suites.strays import without_lists
from pyfrag.motion.suites.suite_files import SuiteFiles, is_archive
from pyfrag.motion.suites.zip_folder import by_kind, could_be_record, no_record
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote

_PACKED = (".zip", ".gz", ".tgz", ".tar", ".bz2", ".xz", ".7z", ".rar")


def read_archive(
    path: str | PathLike[str], options: RecordOptions
) -> tuple[list[Record], list[FileNote]]:
    """Every component in an archive as recorded, and notes on the archive and on its files.

    The records carry the warnings; those about the archive are on the first.
    """
    files, cache, points = SuiteFiles(), Cache(1), 0
    dt = options.dt if isinstance(options.dt, float) else None
    listings = list_archive(Path(path), dt, files, use_table=False)
    files.count_values(listing.path for listing in listings)
    records: list[Record] = []
    notes: list[FileNote] = []
    for listing in listings:
        files.use(listing.path)
        read, _ = read_listing(listing, options, files, cache)
        records += read.records
        notes.append(read.note)
        points += sum(map(len, read.records))
        if len(records) > limits.RECORDS or points > limits.SUITE_POINTS:
            raise InputError(
                f"it holds more than {limits.RECORDS:,} motions or {limits.SUITE_POINTS:,} points",
                fix="split it",
                file=shown(path),
            )
    warnings = [warning for note in listings.notes for warning in note.warnings]
    records[0] = replace(records[0], warnings=(*warnings, *records[0].warnings))
    return with_unique_names(records), [*files.notes(), *notes]


def list_matches(
    paths: Sequence[Path], dt: float | None, files: SuiteFiles, *, use_table: bool = True
) -> Listings:
    """The record files that a glob stands for, those in the archives that it matches included."""
    loose = [path for path in paths if not is_archive(path)]
    listings = without_lists(loose, dt, files) if loose else Listings()
    for archive in filter(is_archive, paths):
        listings.extend(list_archive(archive, dt, files, use_table=use_table))
        if len(listings) > limits.RECORDS:
            raise too_many_files("the glob")
    return listings


def list_archive(
    archive: Path, dt: float | None, files: SuiteFiles, *, use_table: bool = True
) -> Listings:
    """All but the files whose names show that they are no records; or what PEER's table lists."""
    file, names = shown(archive), sorted(files.contents(archive).stored)
    kept = islice((name for name in names if no_record(name) is None), limits.RECORDS + 1)
    paths = [archive / name for name in kept]
    if packed := [path.name for path in paths if path.suffix.lower() in _PACKED]:
        raise InputError(
            f"the archive holds other archives: {first_few(packed)}",
            fix="unpack it, and give those",
            file=file,
        )
    if len(paths) > limits.RECORDS:
        raise InputError(
            f"it holds more than {limits.RECORDS:,} records", fix="split it", file=file
        )
    tables = [path for path in paths if search_results.FILE_NAME.fullmatch(path.name)]
    listings = Listings()
    if tables and use_table:
        for table in tables:
            listings.extend(read_index(table, files))
    elif records := [path for path in paths if path not in tables]:
        listings = without_lists(records, dt, files)
    if not listings:
        held = "".join(f"; it holds {phrase}" for phrase in by_kind(names))
        raise InputError(f"the archive holds no records{held}", fix="check it", file=file)
    lists = [Path(note.file) for note in listings.notes]
    advice = f"if it is no record, choose the records in a spec, as in {shown(archive.name)}/*.AT2"
    if lists:
        advice = f"if {lists[0].name} describes the records, give it in a spec as `index` or `dts`"
    listings.rows = [row if row.index else replace(row, advice=advice) for row in listings]
    known = {shown(path) for path in (*lists, *(row.path for row in listings))}
    passed = [n for n in names if could_be_record(n) and shown(archive / n) not in known]
    warnings = tuple(_warnings(archive, listings, passed))
    used = tuple(f"the records that {table.name} lists" for table in listings.sources[:1])
    listings.notes.insert(0, FileNote(file, "zip archive", used, reader_warnings=warnings))
    return listings


def _warnings(archive: Path, listings: Listings, passed: list[str]) -> Iterator[CodedWarning]:
    if passed:
        message = f"these files are not used: {first_few(passed)}."
        yield CodedWarning("archive-files-unused", message, shown(archive))
    if any(row.scale not in (None, 1) for row in listings):
        # PEER calls the archive unscaled, so the factors may come as a surprise.
        message = (
            "the records are multiplied by the scale factors of PEER's search. For the records "
            "as recorded, add /*.AT2 to the archive's name; to confirm the factors, give its "
            "_SearchResults.csv as `index`."
        )
        yield CodedWarning("archive-scaled", message, shown(archive))
