"""A limit state's observations, from lists in the spec or columns of a file."""

import math
from functools import cached_property

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Booleans, Floats, Integers
from pyfrag.errors import InputError, suggest
from pyfrag.fragility.fits.observations import Observations
from pyfrag.spec.entry import Entry
from pyfrag.spec.levels import in_unit
from pyfrag.text import cells
from pyfrag.text.tables import Table, read_table
from pyfrag.units import Unit, parse_unit

_KINDS = ("failure_demands", "censored", "pass_fail", "bounds", "stripes")
_OUTCOMES = dict.fromkeys(("1", "true", "yes", "y", "fail", "failed"), True) | dict.fromkeys(
    ("0", "false", "no", "n", "pass", "passed", "survived"), False
)


class Columns:
    """Reads one limit state. Demands come in `unit`, or set it if it is None."""

    def __init__(self, state: Entry, root: Entry, unit: Unit | None, dimension: str | None) -> None:
        self.state, self.root, self.unit, self.dimension = state, root, unit, dimension
        self.entry = state[state.one_of(*_KINDS)]
        self.warnings: tuple[str, ...] = ()

    def observations(self) -> Observations:
        entry, kind = self.entry, self.entry.path[-1]
        with entry.blame():
            if kind == "failure_demands":
                return Observations.failure_demands(self._demands(entry))
            if kind == "stripes":
                counts, failures = (self._counts(entry[key]) for key in ("counts", "failures"))
                return Observations.stripes(self._demands(entry["levels"]), counts, failures)
            if kind == "bounds":
                lower = self._demands(entry["lower"], blank=0.0)
                return Observations.between(lower, self._demands(entry["upper"], blank=math.inf))
            demands, failed = self._demands(entry["demands"]), self._flags(entry["failed"])
            seen = Observations.pass_fail(demands, failed)
            return seen if kind == "pass_fail" else Observations.between(demands, seen.upper)

    def _demands(self, entry: Entry, blank: float | None = None) -> Floats:
        if entry.is_list:
            return np.array([self._listed(item, blank) for item in entry])
        table, column = self._table, self._column(entry)
        stated = self._column_unit(column)
        self.unit = self.unit or stated
        values = self._numbers(column)
        if blank is None and np.isnan(values).any():
            raise table.error(
                f"column '{entry.text()}' is empty in this row",
                fix="leaving out a specimen that never failed biases the curve: give its largest "
                "demand under `censored` or `bounds`. If it was not tested, remove the row",
                row=self._rows[np.isnan(values).argmax()],
            )
        if (wrong := values <= 0 if blank is None else values < 0).any():
            raise table.error(
                f"column '{entry.text()}' holds {values[wrong][0]:g}, which is not positive",
                fix="give the size of the demand, or remove the row",
                row=self._rows[wrong.argmax()],
            )
        with np.errstate(over="ignore"):
            return np.where(
                np.isnan(values), blank or 0.0, values * (stated.factor / self.unit.factor)
            )

    def _listed(self, item: Entry, blank: float | None) -> float:
        if item.plain() is None and blank is not None:
            return blank
        self.unit = self.unit or item.quantity(self.dimension).unit
        return in_unit(item, self.unit)

    def _column_unit(self, column: int) -> Unit:
        table, setting = self._table, self._setting("unit")
        with setting.blame():
            given = parse_unit(setting.text()) if setting else None
        known = self.unit or given or cells.as_unit(table.unit(column) or "")
        dimension = self.dimension or (known.dimension if known else "ratio")
        with setting.blame():
            return table.resolve_unit(column, dimension, given.name if given else None)

    def _counts(self, entry: Entry) -> Floats:
        if entry.is_list:
            return entry.numbers()
        values = self._numbers(self._column(entry))
        if (wrong := (values != np.round(values)) | (values < 0) | (values > 1e9)).any():
            raise self._table.error(
                f"column '{entry.text()}' must hold counts",
                fix="give whole numbers, not shares",
                row=self._rows[wrong.argmax()],
            )
        return values

    def _flags(self, entry: Entry) -> Floats | Booleans:
        if entry.is_list:
            return np.array([np.clip(item.plain(), -1, 2) for item in entry], dtype=float)
        texts = self._table.text(self._column(entry))
        for row in self._rows:
            if _spelling(texts[row]) not in _OUTCOMES:
                raise self._table.error(
                    f"'{texts[row][:40]}' does not say whether the specimen failed",
                    fix="write 1 or 0, yes or no, or fail or pass",
                    row=row,
                )
        return np.array([_OUTCOMES[_spelling(texts[row])] for row in self._rows])

    def _numbers(self, column: int) -> Floats:
        return self._table.numbers(column, blank=math.nan)[self._rows]

    def _column(self, entry: Entry) -> int:
        return self._table.position(entry.text())

    def _setting(self, key: str) -> Entry:
        return (self.state if key in self.state.peek("data") else self.root)["data"][key]

    @cached_property
    def _table(self) -> Table:
        file = self._setting("file")
        if not file:
            raise self.entry.error(
                "names a column, but there is no data file",
                "add `data: {file: ...}`, or give a list",
            )
        named = [entry for _, entry in self.entry.items()] or [self.entry]
        names = [e.text() for e in named if not e.is_list and e.path[-1] != "assumed"]
        table = read_table(file.file(), expect=[cells.split_heading(n)[0] for n in names] + names)
        self.warnings = table.warnings
        return table

    @cached_property
    def _rows(self) -> Integers:
        wanted: dict[str, Entry] = {}
        for owner in (self.root, self.state):
            if "where" in owner.peek("data"):
                wanted |= dict(owner["data"]["where"].items())
        rows = np.arange(len(self._table))
        for name, value in wanted.items():
            texts = np.array(self._table.text(name), dtype=object)[rows]
            rows = rows[[_spelling(text) == _spelling(value.text()) for text in texts]]
            if rows.size == 0:
                raise value.error(
                    f"leaves no rows of {self._table.file}",
                    suggest(value.text(), dict.fromkeys(texts)),
                )
        if rows.size > limits.OBSERVATIONS:
            raise InputError(
                f"more than the limit of {limits.OBSERVATIONS:,} rows are selected",
                fix="count the failures at each level, and give them as `stripes`",
            )
        return rows


def _spelling(text: str) -> str:
    """Equal for `DS1` and `ds1`, and for `1` and `1.0`."""
    found = cells.number(text)
    if found and found.unit is None:
        return f"{found.value:.15g}"
    return " ".join(cells.composed(cells.plain(text)).casefold().split())
