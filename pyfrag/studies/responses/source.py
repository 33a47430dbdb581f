"""The `responses` section: which file, and which of its columns hold what."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pyfrag.analysis.readers import wide, words
from pyfrag.analysis.readers.long import FLAGS, DemandColumns, LongColumns, read_long
from pyfrag.analysis.readers.runs import Runs
from pyfrag.core import Unit, limits, parse_unit
from pyfrag.core.units import NO_UNIT
from pyfrag.fragility.section import read_measure
from pyfrag.output.case import Case
from pyfrag.spec.entry import Entry
from pyfrag.spec.tables import read_place, read_sheet
from pyfrag.structure.demands import DEMAND_MEASURES, Demand, DemandMeasure
from pyfrag.structure.protocol import STORED_CHANNELS
from pyfrag.structure.section import read_storeys
from pyfrag.studies.responses.own import HEADINGS, OwnFile
from pyfrag.studies.responses.schema import LONG
from pyfrag.text import cells
from pyfrag.text.large_tables import LargeTable, Words
from pyfrag.text.tables import DataTable

# Stands for the demand of a table that says only whether each analysis collapsed.
NO_MEASURE = DemandMeasure("none", "", "ratio", "")


@dataclass(frozen=True, eq=False)
class ResponseFile:
    """A file's analyses. `stored` is their case in a result.json, if they are pyfrag's `own`.

    `cut_at` is the demand at which that study counted a collapse, or infinity if it is not known.
    """

    runs: Runs
    measures: dict[str, DemandMeasure]
    demands: list[Demand]
    own: bool = False
    stored: Case | None = None
    cut_at: float = math.inf

    def read_demand(self, measure: Entry, storeys: Entry) -> Demand:
        return read_storeys(storeys, self.measures[_name(measure)], None)


def read_source(root: Entry) -> ResponseFile:
    layout = root["responses"]["layout"].text()
    return _LongReader(root).read() if layout == LONG else _read_wide(root, layout)


class _LongReader:
    def __init__(self, root: Entry) -> None:
        self.root, self.entry = root, root["responses"]
        self.columns = columns = self.entry["columns"]
        named = [item for key in ("intensity", "demand") for item in columns.peek(key)]
        expect = [place for item in named if isinstance(place := read_place(item), str)]
        expect += [cells.bare_name(name) for name in expect] if columns else HEADINGS[3:]
        path = self.entry["file"].file(limits.RESPONSE_FILE_BYTES)
        self.table = LargeTable(path, read_sheet(self.entry), expect)
        self.head, self.intensities = self.table.head, None
        if "intensity_file" in self.entry:
            other = self.entry["intensity_file"].file(limits.RESPONSE_FILE_BYTES)
            self.intensities = LargeTable(other, None, expect)
        self.own = OwnFile.recognise(self.entry, path, self.head)
        self.measures: dict[str, DemandMeasure] = {}
        self.declined = list(range(self.head.width)) if self.own else []

    def read(self) -> ResponseFile:
        own, head, column = self.own, (self.intensities or self.table).head, self._intensity()
        demands = dict(self._demand(*asked) for asked in _asked(self.root))
        stored = own.stored if own and head.heading(column) == "level" else None
        dimension = read_measure(self.root["intensity"]).kind.dimension
        unit = _column_unit(head, column, dimension, self.entry["units"]["intensity"])
        # With two files, nothing would show which intensities to keep.
        where = () if self.intensities else self.entry["where"].items()
        chosen = LongColumns(
            intensity=column,
            unit=unit,
            demands={demand.name: columns for demand, columns in demands.items()},
            roles=self._roles(),
            where={self.head.position(name): value.text() for name, value in where},
            variables=own.variables if own else (),
            declined=self.declined,
        )
        runs = read_long(self.table, chosen, self.intensities)
        cut_at = own.cut_at(next(iter(demands))) if own else math.inf
        return ResponseFile(runs, self.measures, list(demands), own is not None, stored, cut_at)

    def _intensity(self) -> int:
        head = (self.intensities or self.table).head
        if "intensity" in self.columns:
            return _position(head, self.columns["intensity"])
        if self.own:
            return head.position("level")
        if self.intensities and head.width == 1:
            return 0
        found = ", ".join((head.header or ())[:12]) or f"{head.width} columns without headings"
        raise self.columns["intensity"].error(
            f"is missing. The file has: {found}",
            "name the columns of `intensity` and `demand`; for a wide table, give `layout`",
        )

    def _roles(self) -> dict[str, int]:
        keys = {role: role for role in ("record", "sample", *FLAGS)}
        if "group" in self.columns or "event" in self.columns:
            keys["group"] = self.columns.one_of("group", "event")
        named = {role: self.columns[key] for role, key in keys.items() if key in self.columns}
        roles = {role: _position(self.head, entry) for role, entry in named.items()}
        return (self.own.roles if self.own else {}) | roles

    def _demand(self, measure: Entry, storeys: Entry) -> tuple[Demand, DemandColumns]:
        name, own, is_first = _name(measure), self.own, not self.measures
        key = _key(self.columns, name, self.root)
        if not measure and "demand" not in self.columns:
            if not (own or any(flag in self.columns for flag in FLAGS)):
                raise self.columns["demand"].missing()
            self.measures[name] = NO_MEASURE
            return Demand(NO_MEASURE), DemandColumns({}, words.grade)
        listed = [_position(self.head, item) for item in self.columns[key]]
        if not (listed or own):
            raise self.columns[key].error("is missing", f"name the column that holds {name}")
        given = self.entry["units"][_key(self.entry["units"], name, self.root)]
        stated = _column_unit(self.head, listed[0], None, given) if listed else _unit(given)
        kind = _measure(measure, (own and own.dimension(name)) or (stated or NO_UNIT).dimension)
        self.measures[name] = kind
        # pyfrag's columns `demand` and `demand_*` state no unit, and are in SI.
        if own and all(self.head.heading(j).startswith("demand") for j in listed):
            demand = read_storeys(storeys, kind, None)
            if not (listed and is_first):
                listed = own.columns(measure, demand, is_first=is_first)
            elif listed == [self.head.position("demand")] and own.holds(demand) is False:
                raise own.lacks(measure, demand)
            unit = _agreed(parse_unit(kind.unit), given, kind.dimension) or NO_UNIT
            return demand, DemandColumns(dict.fromkeys(listed, unit), _words(kind))
        demand = read_storeys(storeys, kind, len(listed))
        self.declined += listed
        units = {}
        for j in [listed[storey - 1] for storey in demand.storeys] or listed:
            found = _column_unit(self.head, j, kind.dimension, given)
            units[j] = _required(found, given, kind)
        if len({bool(unit.name) for unit in units.values()}) > 1:
            raise given.error(f"is missing, and only some columns of {name} state one", "give it")
        by_storey = self.columns[key].is_list and kind.by_storey and self._lists_storeys(key)
        if demand.storeys and self.columns[key].is_list and not by_storey:
            raise storeys.error(
                f"cannot choose among the columns of {name}, since another list is shorter",
                "list one column for each storey, and none for the ground",
            )
        is_kept = by_storey and not demand.storeys and kind.channel in STORED_CHANNELS
        return demand, DemandColumns(units, _words(kind), kind.channel if is_kept else None)

    def _lists_storeys(self, key: str) -> bool:
        """A list that is longer than another may start at the ground."""
        lists = {name: x for name, x in self.columns.plain().items() if isinstance(x, list)}
        lists.pop("assumed", None)
        return all(len(lists[key]) <= len(other) or len(other) == 1 for other in lists.values())


def _read_wide(root: Entry, layout: str) -> ResponseFile:
    entry, measure = root["responses"], root["demand"]["measure"]
    other = entry["intensity_file"] if layout != wide.PAIRS else None
    place = entry["columns"]["intensity"] if layout == wide.COLUMNS and not other else None
    table = wide.WideTable.open(
        entry["file"].file(),
        read_sheet(entry),
        layout,
        other.file() if other else None,
        read_place(place) if place else None,
    )
    given, stated = entry["units"]["demand"], table.stated_unit(of_demand=True)
    kind = _measure(measure, (stated or _unit(given) or NO_UNIT).dimension)
    for asked, storeys in _asked(root):
        if _name(asked) != kind.name or storeys:
            raise (storeys or asked).error(
                "is not in the table, since a wide one holds a single demand",
                "give a table with a row for each analysis",
            )
    demand_unit = _required(_agreed(stated, given, kind.dimension), given, kind)
    dimension = read_measure(root["intensity"]).kind.dimension
    unit = _agreed(table.stated_unit(of_demand=False), entry["units"]["intensity"], dimension)
    runs = table.runs(kind.name, _words(kind), unit, demand_unit)
    return ResponseFile(runs, {kind.name: kind}, [Demand(kind)])


def _asked(root: Entry) -> Iterator[tuple[Entry, Entry]]:
    """The measure and the storeys of each demand, in the order in which `read_criteria` asks."""
    own = root["demand"]
    yield own["measure"], own["storeys"]
    for state in root["limit_states"]:
        if not state.peek("collapse").flag():
            if not own:
                raise own.error("is missing", "give its `measure`, or only a state of `collapse`")
            if "measure" in state or "storeys" in state:
                yield state["measure"] or own["measure"], state["storeys"]
    yield from ((measure, measure.peek("storeys")) for measure in own["also"])


def _name(measure: Entry) -> str:
    return _spelt(measure.text()) if measure else NO_MEASURE.name


def _spelt(name: str) -> str:
    return cells.key(name).replace("_", "-") or name


def _key(section: Entry, name: str, root: Entry) -> str:
    """The key that stands for a measure under `columns` or `units`."""
    is_own = name == _name(root["demand"]["measure"])
    keys = [key for key in section.plain() or () if _spelt(key) == name]
    return "demand" if is_own and ("demand" in section or not keys) else next(iter(keys), name)


def _measure(entry: Entry, dimension: str) -> DemandMeasure:
    """`dimension` is the file's, which a measure of the user's own takes."""
    known = DEMAND_MEASURES.get(name := _spelt(entry.text()))
    # Rotations are often kept as plain numbers, with limits to match, or as a share of a capacity.
    if known and (known.dimension != "angle" or dimension == "angle"):
        return known
    return DemandMeasure(name, "", dimension, "")


def _words(measure: DemandMeasure) -> Words:
    return words.in_place_of_demand if measure.channel else words.grade


def _position(head: DataTable, entry: Entry) -> int:
    if (place := read_place(entry)) is None or place == -1:
        raise entry.error("is no column", "give a heading, or a number from 1")
    return head.position(place)


def _unit(given: Entry, dimension: str | None = None) -> Unit | None:
    with given.locate_errors():
        return parse_unit(given.text(), dimension) if given else None


def _column_unit(head: DataTable, column: int, dimension: str | None, given: Entry) -> Unit | None:
    """None if neither the file nor the spec states one."""
    stated = head.known_unit(column) or _unit(given, dimension)
    if dimension is None:
        return _agreed(stated, given, None)
    # A bracket that holds no unit is a remark, as in `Sa (T1)`.
    if stated is None:
        return head.unit_in_titles(dimension)
    return head.resolve_unit(column, dimension, given.plain())


def _agreed(stated: Unit | None, given: Entry, dimension: str | None) -> Unit | None:
    unit = _unit(given, dimension)
    if stated is None:
        return unit
    if unit and (
        unit.dimension != stated.dimension or not math.isclose(unit.factor, stated.factor)
    ):
        message = f"contradicts the file, which is in {stated.name or 'plain numbers'}"
        raise given.error(message, "leave the unit out, or correct it")
    with given.locate_errors():
        return parse_unit(stated.name, dimension)


def _required(unit: Unit | None, given: Entry, measure: DemandMeasure) -> Unit:
    if unit is None and measure.dimension != "ratio":
        raise given.error(
            f"is missing, and the file does not state the unit of {measure.name}",
            "give it here, or in the heading",
        )
    return unit or NO_UNIT
