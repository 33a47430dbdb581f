"""pyfrag's own responses.csv, and what the result.json beside it says."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, takewhile
from pathlib import Path

from pyfrag.core import InputError, parse_quantity, parse_unit
from pyfrag.core.details import DemandStatistics
from pyfrag.core.status import CAUSE
from pyfrag.output.case import Case
from pyfrag.output.result import load_result
from pyfrag.spec.entry import Entry
from pyfrag.structure.demands import DEMAND_MEASURES, Demand
from pyfrag.structure.protocol import STORED_CHANNELS
from pyfrag.text import cells
from pyfrag.text.tables import DataTable

HEADINGS = ("case", "sample", "record", "level", "status", "demand")
_ROLES = {name: name for name in ("case", "draw", "sample", "record", "status", "cut_off")} | {
    "group": "record_group",
    "scale": "scale_factor",
    CAUSE: CAUSE,
}


@dataclass(frozen=True, eq=False)
class OwnFile:
    """`stored` is the case of the result that the file belongs to, if that is at hand."""

    headings: list[str]
    stored: Case | None = None
    collapse_at: object = None  # as its spec gave it

    @classmethod
    def recognise(cls, entry: Entry, path: Path, head: DataTable) -> "OwnFile | None":
        headings = list(head.header or ())
        if not set(HEADINGS) <= set(headings):
            return None
        beside = path.with_name("result.json")
        if path.name != "responses.csv" or not beside.is_file():
            return cls(headings)
        result = load_result(entry["file"].uses(beside), responses=False)
        wanted = entry["where"]["case"].text() if "case" in entry["where"] else head.text("case")[0]
        named = (
            case for case in result.cases if cells.spelling(case.name) == cells.spelling(wanted)
        )
        spec = result.provenance["spec"]
        demand = None if "compare" in spec else spec.get("demand")
        limit = demand.get("collapse_at") if isinstance(demand, dict) else None
        return cls(headings, next(named, None), limit)

    @property
    def roles(self) -> dict[str, int]:
        # A variable may have taken the name, and pyfrag's own column has then gained underscores.
        variables = self.variables
        named = {n.rstrip("_"): j for j, n in enumerate(self.headings) if j not in variables}
        return {role: named[name] for role, name in _ROLES.items() if name in named}

    @property
    def variables(self) -> range:
        return range(self.headings.index("level") + 1, self.headings.index("status"))

    def dimension(self, measure: str) -> str | None:
        """Of a measure, where the result or the file's columns show it."""
        stated = [s["unit"] for s in self._statistics() if s.get("measure") == measure]
        known = DEMAND_MEASURES.get(measure)
        if known and STORED_CHANNELS.get(known.channel, "").format(1) in self.headings:
            stated.append(known.unit)
        return next((parse_unit(unit).dimension for unit in stated), None)

    def holds(self, demand: Demand) -> bool | None:
        """Whether the column `demand` is this one; None if nothing says."""
        if self.stored is None or not (own := self.stored.demand):
            return None
        storeys = tuple(own.get("storeys", ()))
        return own["measure"] == demand.measure.name and storeys == demand.storeys

    def cut_at(self, demand: Demand) -> float:
        """The value of this demand at which analyses were cut off; zero if it was another's."""
        if self.holds(demand) is False:
            return 0.0
        with suppress(InputError):
            return parse_quantity(self.collapse_at).si
        return math.inf

    def columns(self, entry: Entry, demand: Demand, *, is_first: bool) -> list[int]:
        """Those whose largest is the demand, which `entry` names."""
        names = ["demand"] if self.holds(demand) else self._other_columns(entry, demand)
        if not names and is_first and self.holds(demand) is None:
            names = ["demand"]
        if not names:
            raise self.lacks(entry, demand)
        return [self.headings.index(name) for name in names]

    def lacks(self, entry: Entry, demand: Demand) -> InputError:
        held = [statistics["measure"] for statistics in self._statistics()]
        return entry.error(
            f"these analyses did not record {demand.name}"
            + (f"; their result.json says that the demand is {held[0]}" if held else ""),
            "correct the measure, or run them again with it under `demand.also`",
        )

    def _other_columns(self, entry: Entry, demand: Demand) -> list[str]:
        # The file's other cases may have columns that this one leaves empty.
        others = self.stored.details.get("other_demands", {}) if self.stored else None
        if demand.column in self.headings and (others is None or demand.name in others):
            return [demand.column]
        if (pattern := STORED_CHANNELS.get(demand.measure.channel)) is None:
            return []
        if "{}" not in pattern:
            return [pattern] if pattern in self.headings else []
        names = list(takewhile(self.headings.__contains__, map(pattern.format, count(1))))
        if names and demand.storeys:
            with entry.locate_errors():
                demand.check_storeys(len(names))
            return [names[storey - 1] for storey in demand.storeys]
        return names

    def _statistics(self) -> list[DemandStatistics]:
        if self.stored is None or not self.stored.demand:
            return []
        others = self.stored.details.get("other_demands", {}).values()
        return [self.stored.demand, *(other["statistics"] for other in others)]
