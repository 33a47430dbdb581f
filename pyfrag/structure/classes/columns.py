"""The columns of a table of building classes, and the number in each of their cells."""

import re
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, InputError, Problems, Unit, suggest
from pyfrag.core.units import NO_UNIT
from pyfrag.core.warnings import CodedWarning
from pyfrag.text import cells
from pyfrag.text.columns import Role, find_columns
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import DataTable

NAME_HEADINGS = ("class", "taxonomy", "building_class", "class_name", "name", "id")
_TEXTS = (
    Role("class", NAME_HEADINGS),
    Role("measure", ("measure", "imt", "intensity_measure", "im"), required=False),
    Role("shape", ("shape", "mode_shape"), required=False),
)
_NUMBERS = (
    Role("storeys", ("storeys", "stories", "number_of_storeys"), required=False),
    Role("storey_height", ("storey_height", "story_height"), dimension="length", required=False),
    Role("damping", ("damping", "damping_ratio"), required=False),
    Role("added_beta", ("added_beta",), required=False),
)
# Columns such as sd1, sd2 and sd3, with their dimensions.
_SERIES = {
    "Sd": "length",
    "Sa": "acceleration",
    "threshold": "length",
    "drift": "ratio",
    "loss_ratio": "ratio",
}
_STEMS = {stem.lower(): stem for stem in _SERIES}
_NUMBERED = re.compile(rf"({'|'.join(_STEMS)})_?(\d{{1,2}})")
_READS_AS_CHOICE = re.compile(r"pg[av]|sa_?\d[\d_ps]*|soft_store?y")


@dataclass(frozen=True, eq=False)
class ClassColumns:
    """`places` and `units` are by a column's key, such as `damping` or `Sd2`."""

    table: DataTable
    places: dict[str, int]
    units: dict[str, Unit]
    texts: dict[str, list[str]]

    @classmethod
    def find(cls, table: DataTable, given_units: dict[str, str]) -> "ClassColumns":
        """`given_units` are by dimension, for the columns that state none."""
        places = find_columns(table, [*_TEXTS, *_NUMBERS])
        dimensions = {r.meaning: r.dimension or "ratio" for r in _NUMBERS if r.meaning in places}
        numbered = (_NUMBERED.fullmatch(cells.bare_name(h)) for h in table.header or ())
        problems, units = Problems(), {}
        for column, match in enumerate(numbered):
            if match is None:
                continue
            key = f"{(stem := _STEMS[match[1]])}{int(match[2])}"
            if places.setdefault(key, column) != column:
                raise table.error(f"more than one column is named '{key}'", fix="keep one of them")
            dimensions[key] = _SERIES[stem]
        _require_curve(table, places)
        for key, dimension in dimensions.items():
            with problems.collect():
                column = places[key]
                # A first cell of `5 %` must not turn a `0.07` below it into per cent.
                if dimension == "ratio" and not cells.split_heading(table.heading(column))[1]:
                    units[key] = NO_UNIT
                else:
                    given = None if key == "storey_height" else given_units.get(dimension)
                    units[key] = table.resolve_unit(column, dimension, given)
        problems.raise_any()
        return cls(table, places, units, {key: table.text(j) for key, j in places.items()})

    def series(self, stem: str) -> list[str]:
        """The keys of the numbered columns, in their order."""
        return [key for number in range(100) if (key := f"{stem}{number}") in self.places]

    def text(self, key: str, row: int) -> str:
        """Empty if the table has no such column, or the cell holds only a dash or the like."""
        text = self.texts[key][row] if key in self.texts else ""
        return "" if re.fullmatch(r"[-—–]|n/?a|nan", text, re.IGNORECASE) else text

    def number(self, key: str, row: int) -> float:
        """In SI, or NaN for an empty cell."""
        if not (text := self.text(key, row)):
            return np.nan
        unit, own = self.units[key], cells.number(text)
        if own and own.unit and own.unit.dimension == unit.dimension:
            unit = own.unit
        return self.table.number(text, self.places[key], unit, row) * unit.factor

    def numbers(self, stem: str, row: int) -> Floats:
        """Those of a series, up to its last filled cell."""
        problems, keys, values = Problems(), self.series(stem), []
        for key in keys:
            with problems.collect():
                values.append(self.number(key, row))
        problems.raise_any()
        filled = np.flatnonzero(np.isfinite(values))
        if filled.size and filled[-1] >= filled.size:
            gap = keys[int(np.isnan(values).argmax())]
            raise self.error(gap, row, "is empty, and a later one is not", "leave no gap")
        return np.array(values[: filled.size])

    def choice(self, key: str, row: int, options: tuple[str, ...]) -> str:
        spelt = cells.key(text := self.text(key, row)).replace("story", "storey").replace("_", "-")
        if text and spelt not in options:
            raise self.error(key, row, f"holds '{text[:40]}'", suggest(text, options))
        return spelt

    def error(self, key: str, row: int, message: str, fix: str | None) -> InputError:
        label = self.table.label(self.places[key])
        return self.table.error(f"{label} {message}", fix=fix, row=row)

    def note(self) -> FileNote:
        table, warnings = self.table, []
        uses = [Use(column, key, self.units.get(key)) for key, column in self.places.items()]
        # Unused numbers earn a warning anyway. Words do here if a default stands in for them.
        for column in sorted(set(range(table.width)) - set(self.places.values())):
            if any(_READS_AS_CHOICE.fullmatch(cells.key(text)) for text in table.text(column)):
                message = (
                    f"{table.label(column)} is not used, though it holds measures or mode shapes. "
                    "Head it `measure` or `shape`."
                )
                warnings.append(CodedWarning("columns-unused", message, table.file))
        return note_table(table, uses, form="building classes", warnings=warnings)


def _require_curve(table: DataTable, places: dict[str, int]) -> None:
    sd, sa = ({key[2:] for key in places if re.fullmatch(rf"{s}\d+", key)} for s in ("Sd", "Sa"))
    if sd != sa or len(sd) < 2:
        lacking = [*(f"Sa{n}" for n in sorted(sd - sa)), *(f"Sd{n}" for n in sorted(sa - sd))]
        raise table.error(
            f"there is no column {', '.join(lacking)}"
            if lacking
            else "cannot tell which columns hold the capacity curve",
            fix="give two to four points, headed like: sd1_m, sa1_g, sd2_m, sa2_g",
        )
