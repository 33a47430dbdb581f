"""From the `records` list of a spec to the records that it names."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pyfrag import limits
from pyfrag.errors import InputError, Problem
from pyfrag.motion.readers.choice import has_component, matching_files, with_unique_names
from pyfrag.motion.readers.files import is_vertical, read_records
from pyfrag.motion.readers.index import Listing, read_index
from pyfrag.motion.readers.p695 import read_suite
from pyfrag.motion.record import Record
from pyfrag.spec.entry import Entry
from pyfrag.spec.nodes import Node, Place
from pyfrag.units import parse_unit


@dataclass(frozen=True, eq=False)
class ListedRecord:
    """A record with the stripe it belongs to, if any. Unknown magnitude and distance are NaN."""

    record: Record
    level: Entry | None
    magnitude: float
    distance: float


def read_record_list(entry: Entry) -> tuple[list[ListedRecord], list[str]]:
    """The chosen components of all the files, uniquely named, and warnings about them."""
    if entry.variables():
        return _read_list(entry)
    # The cases of a comparison mostly share one list.
    key = ("record list", *(node.place for _, node in entry.node.walk()))
    if key not in entry.reading.cache:
        entry.reading.cache[key] = _read_list(entry)
    listed, warnings = entry.reading.cache[key]
    return listed, list(warnings)


def _read_list(entry: Entry) -> tuple[list[ListedRecord], list[str]]:
    listed: list[ListedRecord] = []
    problems: list[Problem] = []
    seen: set[object] = set()
    verticals: list[str] = []
    points = 0
    for item in entry:
        try:
            for found, identity in _read_item(item, verticals):
                if identity in seen:
                    raise item.error(
                        f"the record '{found.record.name}' is listed twice, and would count twice",
                        "list it once",
                    )
                seen.add(identity)
                listed.append(found)
                points += len(found.record)
                check_suite_size(entry, len(listed), points)
        except InputError as error:
            problems += error.problems
            if len(listed) > limits.RECORDS or points > limits.SUITE_POINTS:
                break
    if problems:
        raise InputError.of(problems)
    records = with_unique_names([found.record for found in listed])
    warnings = _merged([warning for record in records for warning in record.warnings])
    if verticals:
        warnings.append(f"Vertical components are left out: {_first_few(verticals)}.")
    return [replace(f, record=r) for f, r in zip(listed, records, strict=True)], warnings


def check_suite_size(entry: Entry, count: int, points: int) -> None:
    if count > limits.RECORDS or points > limits.SUITE_POINTS:
        raise entry.error(
            f"has more than {limits.RECORDS:,} motions, or {limits.SUITE_POINTS:,} points in all",
            "use fewer motions, or a longer time step",
        )


def _read_item(item: Entry, verticals: list[str]) -> Iterator[tuple[ListedRecord, object]]:
    """Each chosen record, with what makes it the same as another."""
    stated = [name.text() for name in item["components"]]
    present: dict[str, None] = {}
    chosen = False
    for listing, records in _read_files(item):
        if listing.component:
            records = _named_component(item, listing, records)
        for record in records:
            present[record.component or ("vertical" if record.vertical else "horizontal")] = None
            if has_component(record, stated or ["horizontal"]):
                chosen = True
                found = _listed(item, listing, record)
                level = found.level and found.level.quantity().si
                yield found, (listing.path.resolve(), record.name, listing.scale, level)
            elif not stated:
                verticals.append(record.name)
    if not chosen:
        raise item.error(
            f"no component here is {' or '.join(stated or ['horizontal'])}",
            f"set `components` to `all`, or to one of: {', '.join(list(present)[:20])}",
        )


def _read_files(item: Entry) -> Iterator[tuple[Listing, list[Record]]]:
    cache = item.reading.cache
    kind = item.one_of("file", "index", "suite") if item.is_mapping else "file"
    if kind == "suite":
        name, normalised = item["suite"].text(), item["normalised"].flag()
        if (name, normalised) not in cache:
            with item["suite"].blame():
                cache[name, normalised] = read_suite(name, normalised=normalised)
        for record in cache[name, normalised]:
            yield Listing(item.uses(Path(record.file))), [record]
        return
    dt = item["dt"].number() if "dt" in item else None
    unit = item["unit"].text() if "unit" in item else None
    if unit is not None:
        with item["unit"].blame():
            parse_unit(unit, "acceleration")
    for listing in _listings(item, kind):
        key = ("records", listing.path, listing.dt or dt, listing.unit or unit)
        if key not in cache:
            cache[key] = read_records(item.uses(listing.path), *key[2:])
        yield listing, cache[key]


def _listings(item: Entry, kind: str) -> list[Listing]:
    if kind == "index":
        key = ("index", item["index"].file())
        if key not in item.reading.cache:
            item.reading.cache[key] = read_index(key[1])
        return list(item.reading.cache[key])
    entry = item["file"] if item.is_mapping else item
    pattern = os.path.expanduser(entry.text().replace("\\", "/"))  # noqa: PTH111
    with entry.blame():
        return [Listing(path) for path in matching_files(entry.node.place.folder, pattern)]


def _named_component(item: Entry, listing: Listing, records: list[Record]) -> list[Record]:
    """An index's `component` chooses in a file of several, and labels a file of one."""
    if len(records) == 1:
        vertical = records[0].vertical or is_vertical(listing.component, "")
        return [replace(records[0], component=listing.component, vertical=vertical)]
    chosen = [record for record in records if has_component(record, [str(listing.component)])]
    if not chosen:
        raise InputError(
            f"{listing.path.name} has no component '{listing.component}'",
            fix="use one of: " + ", ".join(str(record.component) for record in records),
            file=item["index"].file(),
            line=listing.line,
        )
    return chosen


def _listed(item: Entry, listing: Listing, record: Record) -> ListedRecord:
    """What an index's row says comes before what the spec says of the whole index."""

    def stated(key: str, in_row: float | None) -> float:
        if in_row is not None:
            return in_row
        return item[key].number() if key in item else math.nan

    level = None
    if listing.level is not None:
        index = item["index"].file()
        node = Node(listing.level, Place(str(index), listing.line, index.parent), listing.level)
        level = replace(item.peek("level"), node=node, path=("level",), given=True)
    elif "level" in item:
        level = item["level"]
    return ListedRecord(
        record if listing.scale is None else record.scaled(listing.scale),
        level,
        stated("magnitude", listing.magnitude),
        stated("distance", listing.distance),
    )


def _merged(warnings: list[str]) -> list[str]:
    """One sentence for all the files that share a doubt, without this machine's folders."""
    files: dict[str, list[str]] = {}
    for warning in dict.fromkeys(warnings):
        file, _, doubt = warning.rpartition(": ")
        files.setdefault(doubt, []).append(Path(file).name)
    return [f"{_first_few(names)}: {doubt}." for doubt, names in files.items()]


def _first_few(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
