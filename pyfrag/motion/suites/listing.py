"""A record file with what a suite says of it, and reading it accordingly."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfrag.core import InputError
from pyfrag.core.cache import Cache
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.readers.directions import is_vertical
from pyfrag.motion.readers.files import RecordFile, read_record_file
from pyfrag.motion.readers.options import RecordOptions
from pyfrag.motion.record import Record
from pyfrag.motion.suites.choice import has_component
from pyfrag.motion.suites.steps import read_times
from pyfrag.motion.suites.suite_files import SuiteFiles
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote

ADD_HEADER = "add a header that names the columns, such as: file,dt,scale"
_GIVE_STEPS = "if the steps differ, give the index a column dt, or a list of them as `dts`"


@dataclass(frozen=True)
class Listing:
    """A record file and what is said of it.

    Args:
        index: The index that lists it, at `line`.
        level: Text, as its unit depends on the study.
        count: How many points the file should hold.
        times: The file of its times.
        slot: `H1`, `H2` or `V`, where a row of the index names the files of a whole recording.
        row: That index and line, which stand for the recording's group unless one is given.
        pair: The same for records whose time steps are one line of one list.
        unheaded: Whether the meaning of `dt` and `count` was judged from their values.
        advice: What to do if the file is no record.
    """

    path: Path
    index: Path | None = None
    line: int | None = None
    dt: float | None = None
    unit: str | None = None
    component: str | None = None
    scale: float | None = None
    level: str | None = None
    magnitude: float | None = None
    distance: float | None = None
    group: str | None = None
    count: float | None = None
    times: Path | None = None
    slot: str | None = None
    row: tuple[str, int] | None = None
    pair: tuple[str, int] | None = None
    unheaded: bool = False
    advice: str | None = None

    def error(self, message: str, fix: str) -> InputError:
        return InputError(message, fix=fix, file=shown(self.index or self.path), line=self.line)

    def required(self, files: SuiteFiles) -> "Listing":
        """Itself, if its file is there. An index may list components that nobody kept."""
        if self.slot and not files.existing(self.path):
            raise self.error(
                f"there is no file '{shown(self.path.name)[:200]}'",
                "put the records or their archive beside the index, or remove the row",
            )
        return self


@dataclass
class Listings:
    """Record files, with notes on the lists that led to them. `sources` are those lists."""

    rows: list[Listing] = field(default_factory=list)
    notes: list[FileNote] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)

    def __iter__(self) -> Iterator[Listing]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def extend(self, other: "Listings") -> None:
        self.rows += other.rows
        self.notes += other.notes
        self.sources += other.sources


def read_listing(
    listing: Listing, options: RecordOptions, files: SuiteFiles, cache: Cache
) -> tuple[RecordFile, list[FileNote]]:
    """The file's records before any scaling, and the note on the file of its times, if any.

    What an index's row says comes before `options`.
    """
    if listing.unheaded and listing.dt and _differ(listing.dt, options.dt):
        raise listing.error(
            f"the list seems to give a time step of {listing.dt:g} s, and the spec gives another",
            f"leave `dt` out of the spec, or {ADD_HEADER}",
        )
    options = replace(options, dt=listing.dt or options.dt, unit=listing.unit or options.unit)
    times = None
    if (path := listing.times) is not None:
        times = cache.get(("times", path), lambda: read_times(files.read(path), shown(path)))
        if _differ(times.dt, options.dt):
            raise listing.error(
                f"{shown(path.name)} has a step of {times.dt:g} s, and `dt` gives another",
                "leave dt out, or correct it",
            )
        options = replace(options, dt=times.dt)
    read = cache.get(("records", listing.path, options), lambda: _read(listing, options, files))
    if times and (held := len(read.records[0])) != times.count:
        raise listing.error(
            f"{shown(listing.path.name)} holds {held} values, "
            f"and {Path(times.note.file).name} holds {times.count} times",
            "check that the two belong together, and that both are whole",
        )
    records = [_counted(listing, record) for record in _labelled(listing, read.records)]
    return RecordFile(records, read.note), [times.note] if times else []


def read_traced(data: bytes, file: str, options: RecordOptions) -> RecordFile:
    """A file's records, which know it again after they have left the reader."""
    read = read_record_file(data, file, options)
    # With the content, since a script may write one record after another to the same name.
    source = shown(Path(file).resolve()), hashlib.sha256(data).hexdigest()
    records = [replace(r, origin=replace(r.origin, source=source)) for r in read.records]
    return replace(read, records=records)


def _differ(dt: float, given: float | str | None) -> bool:
    return isinstance(given, float) and not math.isclose(dt, given, rel_tol=1e-3)


def _read(listing: Listing, options: RecordOptions, files: SuiteFiles) -> RecordFile:
    data = files.read(listing.path)
    try:
        return read_traced(data, str(listing.path), options)
    except InputError as error:
        lacks_step = listing.index and "does not state its time step" in str(error)
        advice = _GIVE_STEPS if lacks_step else listing.advice
        raise InputError.of(
            replace(problem, fix="; ".join(filter(None, (problem.fix, advice))) or None)
            for problem in error.problems
        ) from None


def _labelled(listing: Listing, records: list[Record]) -> list[Record]:
    """An index labels a file of one component. In a file of several, `component` must be one."""
    if len(records) == 1 and listing.slot:
        return [replace(records[0], vertical=listing.slot == "V")]
    if len(records) == 1 and listing.component:
        vertical = records[0].vertical or is_vertical(listing.component, "")
        return [replace(records[0], component=listing.component, vertical=vertical)]
    if listing.component and not any(has_component(r, [listing.component]) for r in records):
        raise listing.error(
            f"{listing.path.name} has no component '{listing.component}'",
            "use one of: " + ", ".join(str(record.component) for record in records),
        )
    return records


def _counted(listing: Listing, record: Record) -> Record:
    # A count of steps is one less than the count of points.
    if listing.count is None or 0 <= len(record) - listing.count <= 1:
        return record
    if listing.unheaded:
        raise listing.error(
            f"{listing.count:g} seems to be a count of points, "
            f"but {shown(listing.path.name)} holds {len(record)}",
            f"check that the file is whole; if the number is no count, {ADD_HEADER}",
        )
    message = f"the index gives {listing.count:g} points, but the file holds {len(record)}."
    warning = CodedWarning("record-count-differs", message, shown(listing.path))
    return replace(record, warnings=(*record.warnings, warning))
