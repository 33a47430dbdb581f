"""The `records` list."""

import math
import os
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfrag.core import ANY_DIMENSION, Problems, limits, parse_unit
from pyfrag.core.cache import Cache
from pyfrag.core.warnings import CodedWarning, first_few, merge_by_file
from pyfrag.motion.readers.options import RecordOptions
from pyfrag.motion.record import Record
from pyfrag.motion.suites.archive import list_matches
from pyfrag.motion.suites.choice import (
    WILDCARD,
    has_component,
    note_choice,
    slot_is_chosen,
    with_unique_names,
)
from pyfrag.motion.suites.groups import Grouping, Mention, find_groups, warn_repeated
from pyfrag.motion.suites.index import read_index
from pyfrag.motion.suites.listing import Listing, Listings, read_listing
from pyfrag.motion.suites.objects import listing_of, record_warnings
from pyfrag.motion.suites.p695 import SUITES, note_suite, read_suite
from pyfrag.motion.suites.steps import pair_times
from pyfrag.motion.suites.suite_files import SuiteFiles, is_archive
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import choice, either, flag, listing, number, one_or_more, section, text
from pyfrag.spec.loader import path_from
from pyfrag.spec.nodes import Node, Place
from pyfrag.spec.objects import only_object, or_object
from pyfrag.spec.tables import TABLE_KEYS, read_sheet
from pyfrag.text import CONTROL_CHARACTER, cells
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote

_FILE = text(
    "A record file in any known format, a zip archive of them, or a glob such as `records/*.AT2` "
    "or `set.zip/*.AT2`."
)
_COMPONENT = text("`horizontal`, `vertical`, `all`, or a name from the file such as `NS` or `090`.")
_RECORDS = section(
    "One of `file`, `index`, `suite` and `record`, with what applies to all its records.",
    file=_FILE,
    record=only_object("From Python only: a `Record`, or a list of them.", Record, several=True),
    index=text(
        "A table with a column `file`, and optionally `dt`, `units`, `component`, `scale`, "
        "`level`, `magnitude`, `distance`, `group`, `npts` and `times`; a list of file names; or "
        "PEER's `_SearchResults.csv`. Its paths are relative to itself."
    ),
    dts=text("A list of time steps, one for each row of `index`, in the same order."),
    times=text("The files of the records' times: `time_*.csv` for the `file` `acc_*.csv`."),
    suite=choice("A FEMA P695 record set; needs the `p695` extra.", SUITES),
    normalised=flag("Whether a suite's records carry P695's normalisation by PGV."),
    dt=number("Time step, for files that do not state it.", "time", above=0),
    unit=text("Unit of acceleration, for files that do not state it."),
    columns=listing(
        "What each column of the files holds, such as `[time, NS, EW, UD]`.",
        text("`time`, `skip`, or the name of a component."),
        most=limits.CHANNELS + 1,
    ),
    wrapped=flag("Whether each file is one series, with several values to a line."),
    **TABLE_KEYS,
    components=one_or_more("The components to use; by default `horizontal`.", _COMPONENT),
    level=number(
        "The one intensity level at which these records are run; by default all.",
        ANY_DIMENSION,
        above=0,
    ),
    magnitude=number("Moment magnitude of the earthquake.", above=0, most=10),
    distance=number("Distance from the earthquake.", "length", least=0),
    group=text(
        "Records with the same text here are resampled together, as the components of one "
        "recording are. It replaces what their headers show."
    ),
)

_ITEM = or_object(either("A file or a glob, or a mapping.", _FILE, _RECORDS), Record, several=True)
_ITEMS = listing("Several sources.", _ITEM, most=limits.RECORDS)
RECORD_LIST = or_object(
    either("Recorded motions: a list, or one file or glob.", _ITEMS, _FILE), Record
)


@dataclass(frozen=True, eq=False)
class ListedRecord:
    """A record with the stripe it belongs to, if any. Unknown magnitude and distance are NaN.

    `listing` is what a row of an index must say to give the record again, if a row can.
    """

    record: Record
    level: Entry | None
    magnitude: float
    distance: float
    mention: Mention
    listing: Listing | None


@dataclass(frozen=True, eq=False)
class RecordList:
    """The chosen components of all the files, uniquely named, and how the files were read."""

    listed: list[ListedRecord]
    grouping: Grouping
    warnings: tuple[CodedWarning, ...]
    notes: tuple[FileNote, ...]


@dataclass
class _Found:
    """What the items of one list have in common, and report."""

    files: SuiteFiles = field(default_factory=SuiteFiles)
    notes: list[FileNote] = field(default_factory=list)
    verticals: list[str] = field(default_factory=list)
    warnings: list[CodedWarning] = field(default_factory=list)  # of records that are objects


def read_record_list(entry: Entry) -> RecordList:
    """The records that `entry` lists, and none if it is absent."""
    if not entry:
        return RecordList([], Grouping([], [], []), (), ())
    # The cases of a comparison mostly share one list.
    key = ("record list", *(node.place for _, node in entry.node.walk()))
    cache = Cache() if entry.variables() else entry.reading.cache
    records = cache.get(key, lambda: _read_list(entry))
    entry.note(*records.notes)
    return records


def _read_list(entry: Entry) -> RecordList:
    listed: list[ListedRecord] = []
    uses: dict[object, Hashable] = {}
    problems, found, points = Problems(), _Found(), 0
    # An object does not say how it was scaled, so only its values tell one use from another.
    by_values = any(isinstance(node.value, Record) for _, node in entry.node.walk())
    for item in entry:
        with problems.collect(), item.locate_errors():
            for member, scale in _read_item(item, found):
                level = member.level and member.level.quantity().si
                use = ((member.record.sha256, member.record.dt) if by_values else scale, level)
                identity = (member.mention.file, member.record.name, use)
                if identity in uses:
                    raise item.error(
                        f"the record '{member.record.name}' is listed twice, and would count twice",
                        "list it once",
                    )
                uses[identity] = use
                listed.append(member)
                points += len(member.record)
                check_suite_size(entry, len(listed), points)
        if len(listed) > limits.RECORDS or points > limits.SUITE_POINTS:
            break
    problems.raise_any()
    if not listed:
        raise entry.error(
            "every record here is vertical", "write {record: [...], components: all} to use them"
        )
    mentions = [member.mention for member in listed]
    grouping = find_groups(mentions)
    warnings = [*merge_by_file(found.warnings), *warn_repeated(mentions, grouping, uses.values())]
    if found.verticals:
        message = f"Vertical components are left out: {first_few(found.verticals)}."
        warnings.append(CodedWarning("verticals-left-out", message))
    records = with_unique_names([member.record for member in listed])
    listed = [replace(f, record=r) for f, r in zip(listed, records, strict=True)]
    notes = (*found.files.notes(), *found.notes)
    return RecordList(listed, grouping, (*warnings, *grouping.warnings), notes)


def check_suite_size(entry: Entry, count: int, points: int) -> None:
    if count > limits.RECORDS or points > limits.SUITE_POINTS:
        raise entry.error(
            f"has more than {limits.RECORDS:,} motions, or {limits.SUITE_POINTS:,} points in all",
            "use fewer motions, or a longer time step",
        )


def _read_item(item: Entry, found: _Found) -> Iterator[tuple[ListedRecord, float | None]]:
    """Each chosen record, with the scale that an index gives it."""
    stated = [name.text() for name in item["components"]]
    wanted = stated or ["horizontal"]
    present: dict[str, None] = {}
    any_chosen = False
    objects = _objects(item)
    sources = [(listing_of(record), [record], None) for record in objects]
    for source, held, note in sources or _read_files(item, wanted, found):
        records = held
        if source.component and len(records) > 1:
            records = [record for record in records if has_component(record, [source.component])]
        by_slot = slot_is_chosen(source.slot, wanted)
        chosen = [r for r in records if by_slot or has_component(r, wanted)]
        for record in records:
            present[record.component or ("vertical" if record.vertical else "horizontal")] = None
            if record not in chosen and not stated:
                found.verticals.append(record.name)
        if note is None:
            found.warnings += [warning for r in chosen for warning in record_warnings(r)]
        else:
            found.notes.append(note_choice(note, held, chosen))
        for record in chosen:
            any_chosen = True
            again = None if note is None else _as_row(item, source, record, held)
            yield _listed(item, source, record, again), source.scale
    # A suite that is given record by record has verticals as items of their own.
    if not any_chosen and (item.is_mapping or not objects):
        others = f", or to one of: {', '.join(list(present)[:20])}" if present else ""
        raise item.error(
            f"no component here is {' or '.join(wanted)}", f"set `components` to `all`{others}"
        )


def _objects(item: Entry) -> list[Record]:
    """The records that an item holds as objects."""
    given = item
    if item.is_mapping:
        if item.one_of("file", "index", "suite", "record") != "record":
            return []
        if (given := item["record"]).node.value is None:
            raise given.missing()
    records = [entry.object for entry in given if entry.object is not None]
    if "group" in item and all(own.group or own.row for own in map(listing_of, records)):
        raise item["group"].error(
            "has no effect, since each of these records has a group of its own",
            "remove it, or change theirs with dataclasses.replace(record, group=...)",
        )
    names = [CONTROL_CHARACTER.sub(" ", shown(r.name)).strip() or "record" for r in records]
    return [r if r.name == n else replace(r, name=n) for r, n in zip(records, names, strict=True)]


def _read_files(
    item: Entry, wanted: list[str], found: _Found
) -> Iterator[tuple[Listing, list[Record], FileNote | None]]:
    cache, files = item.reading.cache, found.files
    kind = item.one_of("file", "index", "suite") if item.is_mapping else "file"
    if kind == "suite":
        name, normalised = item["suite"].text(), item["normalised"].flag()
        with item["suite"].locate_errors():
            suite = cache.get((name, normalised), lambda: read_suite(name, normalised=normalised))
        for record in suite:
            note = note_suite(record, normalised=normalised)
            yield Listing(item.uses(Path(str(record.file)))), [record], note
        return
    options = _options(item, kind)
    listings = _index(item, files) if kind == "index" else _glob(item, files)
    found.notes += listings.notes
    for path in listings.sources:
        item.uses(files.use(path))
    sources = []
    for source in listings:
        if slot_is_chosen(source.slot, wanted) is False:
            found.verticals += [] if "components" in item else [shown(source.path.stem)]
        else:
            sources.append(source.required(files))
    paths = tuple(path for s in sources for path in (s.path, s.times) if path)
    for path in paths:
        item.uses(files.use(path))
    cache.get(("size", paths), lambda: files.count_values(paths))
    for source in sources:
        read, notes = read_listing(source, options, files, cache)
        found.notes += notes
        yield source, read.records, read.note


def _options(item: Entry, kind: str) -> RecordOptions:
    dt = item["dt"].number() if "dt" in item else None
    unit = item["unit"].text() if "unit" in item else None
    if unit is not None:
        with item["unit"].locate_errors():
            parse_unit(unit, "acceleration")
    columns = tuple(name.text() for name in item["columns"]) or None
    sheet = read_sheet(item) if kind == "file" else None
    return RecordOptions(dt, unit, columns, "wrapped" in item and item["wrapped"].flag(), sheet)


def _index(item: Entry, files: SuiteFiles) -> Listings:
    if "times" in item:
        raise item["times"].error("needs `file`", "give the index a column `times`")
    dts = _existing(item["dts"], files) if "dts" in item and item.one_of("dts", "dt") else None
    return read_index(_existing(item["index"], files), files, read_sheet(item), dts)


def _existing(entry: Entry, files: SuiteFiles) -> Path:
    path = files.existing(path_from(entry.node)) or entry.file()
    if is_archive(path):
        raise entry.error("is an archive", f"name a file within it, as in {path.name}/list.txt")
    return path


def _glob(item: Entry, files: SuiteFiles) -> Listings:
    if "dts" in item:
        raise item["dts"].error(
            "needs `index`, as the order of a glob need not be that of the time steps",
            "list the files in that order, and give the list as `index`",
        )
    pattern, paths = _matching(item["file"] if item.is_mapping else item, files)
    if "times" in item:
        times_pattern, times = _matching(item["times"], files)
        with item["times"].locate_errors():
            pairs = pair_times(paths, pattern, times, times_pattern)
        return Listings([Listing(path, times=partner) for path, partner in pairs.items()])
    if not WILDCARD.search(pattern) and not is_archive(paths[0]):
        return Listings([Listing(paths[0])])
    return list_matches(paths, item["dt"].number() if "dt" in item else None, files)


def _matching(entry: Entry, files: SuiteFiles) -> tuple[str, list[Path]]:
    pattern = os.path.expanduser(entry.text().replace("\\", "/"))  # noqa: PTH111
    with entry.locate_errors():
        return pattern, files.matching(entry.node.place.folder, pattern)


def _as_row(item: Entry, source: Listing, record: Record, held: list[Record]) -> Listing | None:
    if source.times or any(key in item for key in ("suite", "columns", "wrapped", "sheet")):
        return None
    name = record.component if len(held) > 1 else None
    if len(held) > 1 and not (name and sum(has_component(r, [name]) for r in held) == 1):
        return None
    options = _options(item, "index")
    dt, unit = source.dt or options.dt, source.unit or options.unit
    return Listing(
        source.path, dt=record.dt if dt else None, unit=unit, component=name, scale=source.scale
    )


def _listed(item: Entry, source: Listing, record: Record, again: Listing | None) -> ListedRecord:
    """What an index's row says comes before what the spec says of the whole index."""

    def stated(key: str, in_row: float | None) -> float:
        if in_row is not None:
            return in_row
        return item[key].number() if key in item else math.nan

    level = None
    if source.level is not None:
        file = shown(source.index) if source.index else f"record '{record.name}'"
        node = Node(source.level, Place(file, source.line, Path()), source.level)
        level = replace(item.peek("level"), node=node, path=("level",), given=True)
    elif "level" in item:
        level = item["level"]
    for_item = cells.plain(item["group"].text()) if "group" in item else ""
    label = " ".join((source.group or "").split()) or source.row or " ".join(for_item.split())
    return ListedRecord(
        record if source.scale is None else record.scaled(source.scale),
        level,
        stated("magnitude", source.magnitude),
        stated("distance", source.distance),
        Mention(record, record.origin.source or (record.sha256, record.dt), label, source.pair),
        again,
    )
