"""A limit state's observations, from lists in the spec or columns of a file."""

import math
import re
from functools import cached_property

import numpy as np

from pyfrag.core import limits
from pyfrag.core.arrays import Booleans, Floats
from pyfrag.core.errors import InputError, suggest
from pyfrag.core.parameters import ANY_DIMENSION
from pyfrag.core.units import Unit, parse_unit
from pyfrag.fragility.fits.bayesian import Prior
from pyfrag.fragility.fits.data_rows import DataRows
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.models import LognormalCurve
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import Schema, either, integer, listing, named, number, section, text
from pyfrag.spec.tables import NAME_OR_NUMBER, TABLE_KEYS, read_sheet
from pyfrag.text import cells
from pyfrag.text.tables import read_table


def _column(description: str, item: Schema) -> Schema:
    return either(
        f"{description} A list, or the name of a column of the data file.",
        text("A column."),
        listing("The values.", item, most=limits.OBSERVATIONS),
    )


def _demands(description: str) -> Schema:
    return _column(description, number("A demand.", ANY_DIMENSION, above=0))


def _bounds(description: str) -> Schema:
    item = number("A demand, or null.", ANY_DIMENSION, least=0)
    return _column(description, item | {"type": [*item["type"], "null"]})


_FLAG: Schema = {"description": "true or 1 if it failed.", "type": ["boolean", "integer"]}
_FAILED = _column("Whether each failed.", _FLAG)
_GRADES = section(
    "A column of damage grades or of numbers.",
    ["column", "at_least"],
    column=text("Its heading."),
    at_least=text("The mildest grade that counts, such as `DS2`, or a number with its unit.")
    | {"type": ["string", "number"]},
    order=listing(
        "All the grades from the mildest, if they are words other than Hazus'.",
        text("A grade.") | NAME_OR_NUMBER,
        least=2,
        most=100,
    ),
)


def _outcomes(description: str, demands: str, failed: Schema) -> Schema:
    return section(description, ["demands", "failed"], demands=_demands(demands), failed=failed)


DATA_KEYS = {
    "file": text("A table with a header row."),
    **TABLE_KEYS,
    "where": named("Keeps the rows in which these columns have these values.", text("A value.")),
    "unit": text("Unit of the demands in the file, unless their headings say."),
    "group": text(
        "A column, such as the earthquake, whose rows of one value are not independent. The "
        "intervals of `maximum-likelihood` and `ordered` allow for that."
    ),
}

OBSERVATION_KEYS = {
    "failure_demands": _demands("The demand at which each specimen failed."),
    "censored": _outcomes(
        "Tests of which some were stopped before failure.",
        "The demand at failure, or the largest that was survived.",
        _FAILED,
    ),
    "pass_fail": _outcomes(
        "Specimens inspected only afterwards, so that no failure demand is known.",
        "The largest demand on each.",
        either(f"{_FAILED['description']} Or a mapping, for damage grades.", _FAILED, _GRADES),
    ),
    "bounds": section(
        "Specimens that failed between two inspections.",
        ["lower", "upper"],
        lower=_bounds("The last demand survived; empty if it was found failed."),
        upper=_bounds("The demand by which it had failed; empty if it never did."),
    ),
    "stripes": section(
        "Counts of analyses or specimens at each intensity.",
        ["levels", "counts", "failures"],
        levels=_demands("The intensities."),
        counts=either(
            "How many were tried at each: one number for all, a list, or the name of a column.",
            text("A column, or a number.") | NAME_OR_NUMBER,
            listing("The values.", integer("A count.", least=0), most=limits.OBSERVATIONS),
        ),
        failures=_column("How many reached this state.", integer("A count.", least=0)),
    ),
    "lognormal": section(
        "A published curve, which is taken as it is.",
        ["median", "beta"],
        median=number("The demand at 50 %.", ANY_DIMENSION, above=0),
        beta=number("The standard deviation of its logarithm.", above=0, most=5),
    ),
}


class ObservationReader:
    """Reads one limit state. Demands come in `unit`, or set it if it is None."""

    def __init__(self, state: Entry, root: Entry, unit: Unit | None, dimension: str | None) -> None:
        self.state, self.root, self.unit, self.dimension = state, root, unit, dimension
        self.entry = state[state.one_of(*OBSERVATION_KEYS)]

    def read(self) -> Observations | LognormalCurve:
        if self.entry.path[-1] == "lognormal":
            median = self._listed(self.entry["median"], None)
            return LognormalCurve(median, self.entry["beta"].number())
        with self.entry.locate_errors():
            observations = self._observations()
            if self._column_names and (group := self._setting("group")):
                observations = observations.in_groups(self._rows.groups(group.text()))
        if self._column_names:
            self.entry.note(self._rows.note())
        return observations

    def _observations(self) -> Observations:
        entry, kind = self.entry, self.entry.path[-1]
        if kind == "failure_demands":
            return Observations.failure_demands(self._demands(entry))
        if kind == "stripes":
            return self._stripes(entry["levels"], entry["counts"], entry["failures"])
        if kind == "bounds":
            lower = self._demands(entry["lower"], blank=0.0)
            return Observations.between(lower, self._demands(entry["upper"], blank=math.inf))
        demands, failed = self._demands(entry["demands"]), self._flags(entry["failed"])
        outcomes = Observations.pass_fail(demands, failed)
        return outcomes if kind == "pass_fail" else Observations.between(demands, outcomes.upper)

    def _stripes(self, levels: Entry, counts: Entry, failures: Entry) -> Observations:
        if counts.is_list:
            tried = counts.numbers()
        elif _is_count(counts) and not self._has_column(counts.text()):
            tried = np.array([float(counts.text())])
        else:
            if not (levels.is_list or failures.is_list):
                self._rows.drop_empty_bins(counts.text(), failures.text())
            tried = self._rows.counts(counts.text(), "counts")
        failed = (
            failures.numbers()
            if failures.is_list
            else self._rows.counts(failures.text(), "failures", tried)
        )
        return Observations.stripes(
            self._demands(levels), tried[0] if tried.size == 1 else tried, failed
        )

    def _has_column(self, name: str) -> bool:
        return bool(self._column_names) and self._rows.table.find(name) is not None

    def _demands(self, entry: Entry, blank: float | None = None) -> Floats:
        if entry.is_list:
            return np.array([self._listed(item, blank) for item in entry])
        stated = self._column_unit(entry.text())
        self.unit = self.unit or stated
        meaning = str(entry.path[-1]).replace("_", " ")
        with np.errstate(over="ignore"):
            factor = stated.factor / self.unit.factor
            return self._rows.demands(entry.text(), meaning, stated, blank) * factor

    def _listed(self, item: Entry, blank: float | None) -> float:
        if item.plain() is None and blank is not None:
            return blank
        self.unit = self.unit or item.quantity(self.dimension).unit
        return item.in_unit(self.unit)

    def _column_unit(self, column: str) -> Unit:
        table, setting = self._rows.table, self._setting("unit")
        with setting.locate_errors():
            given = parse_unit(setting.text()) if setting else None
        known = self.unit or given or table.known_unit(column)
        dimension = self.dimension or (known.dimension if known else "ratio")
        with setting.locate_errors():
            return table.resolve_unit(column, dimension, given.name if given else None)

    def _flags(self, entry: Entry) -> Floats | Booleans:
        if entry.is_list:
            return np.array([np.clip(item.plain(), -1, 2) for item in entry], dtype=float)
        if entry.is_mapping:
            order = [grade.text() for grade in entry["order"]]
            return self._rows.reaching(entry["column"].text(), entry["at_least"].text(), order)
        return self._rows.outcomes(entry.text())

    def _setting(self, key: str) -> Entry:
        return (self.state if key in self.state.peek("data") else self.root)["data"][key]

    @cached_property
    def _column_names(self) -> list[str]:
        given = [entry for key, entry in self.entry.items() if key != "assumed"] or [self.entry]
        return [
            (entry["column"] if entry.is_mapping else entry).text()
            for entry in given
            if not (entry.is_list or _is_count(entry))
        ]

    @cached_property
    def _rows(self) -> DataRows:
        file, names = self._setting("file"), self._column_names
        if not file:
            raise self.entry.error(
                "names a column, but there is no data file",
                "add `data: {file: ...}`, or give a list",
            )
        # A state that names its own file does not inherit the sheet of another.
        own = {"file", "sheet"} & {key for key, _ in self.state.peek("data").node.children()}
        path, sheet = file.file(), read_sheet((self.state if own else self.root)["data"])
        expect = (*(cells.split_heading(name)[0] for name in names), *names)
        rows = DataRows(
            file.reading.cache.get(
                ("test data", path, sheet, expect),
                lambda: read_table(path, sheet=sheet, expect=expect),
            )
        )
        wanted: dict[str, Entry] = {}
        for owner in (self.root, self.state):
            if "where" in owner.peek("data"):
                wanted |= dict(owner["data"]["where"].items())
        for name, value in wanted.items():
            before = rows.table
            rows.keep_where(name, value.text())
            if not len(rows.table):
                present = dict.fromkeys(before.text(name))
                raise value.error(
                    f"leaves no rows of {rows.table.file}", suggest(value.text(), present)
                )
        if len(rows.table) > limits.OBSERVATIONS:
            raise InputError(
                f"more than the limit of {limits.OBSERVATIONS:,} rows are selected",
                fix="count the failures at each level, and give them as `stripes`",
            )
        return rows


def _is_count(entry: Entry) -> bool:
    return entry.path[-1] == "counts" and bool(re.fullmatch("[0-9]{1,9}", entry.text()))


def read_prior(entry: Entry, unit: Unit) -> Prior:
    if "median" in entry:
        return entry.build(Prior, {}, median=entry["median"].in_unit(unit))
    return entry.build(Prior, {}, median_spread=Prior.median_spread)  # which then has no effect
