"""Suites that are read outside a spec: the files that a path stands for, and their records."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pyfrag.core import InputError, limits
from pyfrag.core.cache import Cache
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.motion.readers.options import RecordOptions
from pyfrag.motion.record import Record
from pyfrag.motion.suites import search_results
from pyfrag.motion.suites.archive import list_matches
from pyfrag.motion.suites.choice import WILDCARD, has_component, too_many_files, with_unique_names
from pyfrag.motion.suites.groups import Mention, find_groups, warn_repeated
from pyfrag.motion.suites.index import is_index, read_index
from pyfrag.motion.suites.listing import Listing, Listings, read_listing
from pyfrag.motion.suites.objects import as_listed
from pyfrag.motion.suites.steps import pair_times
from pyfrag.motion.suites.suite_files import SuiteFiles, is_archive
from pyfrag.motion.suites.zip_folder import could_be_record, no_record
from pyfrag.text.file_names import on_disk, shown
from pyfrag.text.notes import FileNote


def read_loose_suite(
    paths: Sequence[str], options: RecordOptions, dts: str | None, times: str | None
) -> list[Record]:
    """Every component of the files, folders, globs, archives and indexes, uniquely named."""
    files, cache, points = SuiteFiles(), Cache(2), 0
    found: dict[object, tuple[Record, Listing]] = {}
    for path in paths:
        listings = _listings(_pattern(path), options, dts, times, files)
        # A search lists the verticals too, which few people keep.
        rows = [r.required(files) for r in listings if r.slot != "V" or files.existing(r.path)]
        files.count_values(row.path for row in rows)
        shared = [warning for note in listings.notes for warning in note.warnings]
        for row in rows:
            own = replace(options, sheet=None) if row.index else options
            for record in _read(row, own, shared, files, cache):
                identity = (record.origin.source, record.name, row.scale, row.level)
                if identity in found:
                    message = f"the record '{record.name}' is listed twice, and would count twice"
                    raise row.error(message, "list it once")
                found[identity] = record, row
                points += len(record)
            if len(found) > limits.RECORDS or points > limits.SUITE_POINTS:
                raise InputError(
                    f"there are more than {limits.RECORDS:,} motions, "
                    f"or {limits.SUITE_POINTS:,} points in all",
                    fix="read fewer",
                )
    if not found:
        raise InputError("there are no records", fix="give at least one file")
    records = [record for record, _ in found.values()]
    # Once they have names of their own, a spec can no longer see that they shared one.
    mentions = [Mention(record, record.origin.source, None) for record in records]
    uses = [(row.scale, row.level) for _, row in found.values()]
    repeated = list(warn_repeated(mentions, find_groups(mentions), uses))
    return with_unique_names([_warned(record, repeated) for record in records])


def _pattern(path: str) -> str:
    return os.path.expanduser(path.replace("\\", "/"))  # noqa: PTH111 (Path's raises on ~nobody)


def _listings(
    pattern: str, options: RecordOptions, dts: str | None, times: str | None, files: SuiteFiles
) -> Listings:
    if os.path.isdir(folder := on_disk(Path(pattern))):  # noqa: PTH112 (Path's can raise)
        paths, notes = _in_folder(folder, files)
    else:
        paths, notes = files.matching(Path(), pattern), []
    named = paths == [on_disk(Path(pattern))] or not (notes or WILDCARD.search(pattern))
    one_file = named and not is_archive(paths[0])
    if dts is not None and (not one_file or times is not None or options.dt is not None):
        raise InputError(
            "`dts` needs a list of file names, and stands in place of `dt` and `times`",
            fix="list the files in the order of the time steps, and give that list as the path",
        )
    if times is not None:
        partners = files.matching(Path(), _pattern(times))
        pairs = pair_times(paths, pattern, partners, _pattern(times))
        return Listings([Listing(path, times=partner) for path, partner in pairs.items()], notes)
    if dts is not None or (one_file and is_index(paths[0], files, options.sheet)):
        steps = None if dts is None else on_disk(Path(_pattern(dts)))
        return read_index(paths[0], files, options.sheet, steps)
    if one_file:
        return Listings([Listing(paths[0])])
    listings = list_matches(paths, options.given_step(), files, use_table=False)
    if lists := [Path(note.file).name for note in listings.notes if note.format == "list"]:
        advice = f"if {lists[0]} describes the records, read that file"
    else:
        advice = "if it is no record, choose the records with a glob, as in records/*.AT2"
    rows = [replace(row, advice=row.advice or advice) for row in listings]
    return Listings(rows, [*notes, *listings.notes])


def _in_folder(folder: Path, files: SuiteFiles) -> tuple[list[Path], list[FileNote]]:
    """As in a whole archive, a file's name decides whether it is a record."""
    held = files.in_folder(folder)
    paths = [
        path
        for path in held
        if no_record(path.name) is None
        and not (is_archive(path) or search_results.FILE_NAME.fullmatch(path.name))
    ]
    if len(paths) > limits.RECORDS:
        raise too_many_files(shown(folder))
    if not paths:
        raise InputError(
            "the folder holds no records",
            fix=f"for those in its subfolders, give a glob such as {shown(folder)}/**/*.AT2",
            file=shown(folder),
        )
    passed = [shown(path.name) for path in sorted({*held} - {*paths})] + _subfolders(folder)
    warnings = []
    if passed := list(filter(could_be_record, passed)):
        message = f"these are not read: {first_few(passed)}."
        warnings.append(CodedWarning("folder-files-unused", message, shown(folder)))
    return paths, [FileNote(shown(folder), "folder", reader_warnings=tuple(warnings))]


def _subfolders(folder: Path) -> list[str]:
    with suppress(OSError):
        return sorted(f"{shown(path.name)}/" for path in folder.iterdir() if path.is_dir())
    return []


def _read(
    row: Listing,
    options: RecordOptions,
    shared: Sequence[CodedWarning],
    files: SuiteFiles,
    cache: Cache,
) -> Iterator[Record]:
    read, notes = read_listing(row, options, files, cache)
    warnings = [*shared, *(warning for note in notes for warning in note.warnings)]
    for record in read.records:
        if not row.component or len(read.records) == 1 or has_component(record, [row.component]):
            yield _warned(as_listed(record, row), warnings)


def _warned(record: Record, warnings: Iterable[CodedWarning]) -> Record:
    """Every record carries what concerns the suite, since any may be the only one that is used."""
    own = tuple(dict.fromkeys((*warnings, *record.warnings)))
    return record if own == record.warnings else replace(record, warnings=own)
