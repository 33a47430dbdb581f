"""A flatfile: a row for each recording, with its spectrum but without its accelerograms."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pyfrag.core import Floats, Unit, parse_unit
from pyfrag.motion.measures import Measure
from pyfrag.motion.selection.target import interpolation
from pyfrag.text import cells
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import DataTable, read_table

_TEXTS = {
    "id": "rsn record_sequence_number record_id id",
    "H1": "file_name_horizontal_1 filename_h1 horizontal_1_acc_filename h1 file filename file_name",
    "H2": "file_name_horizontal_2 filename_h2 horizontal_2_acc_filename h2",
    "event": "earthquake_name earthquake event_name event",
    "station": "station_name station",
}
# The headings, the best first, and the unit that flatfiles have when they state none.
_NUMBERS = {
    "magnitude": ("earthquake_magnitude magnitude mw mag", ""),
    "distance": ("clstd rrup r_rup rupture_distance distance joyner_boore_dist rjb r_jb", "km"),
    "vs30": ("vs30_m_s_selected_for_analysis vs30 vs_30", "m/s"),
    "lowest frequency": (
        "lowest_usable_freq_ave_component lowest_usable_frequency lowest_useable_frequency",
        "Hz",
    ),
}
_PERIOD = r"(\d{1,3}(?:[.,]\d{1,12})?)"
_PEER_HEADING = re.compile(rf"T{_PERIOD}S", re.IGNORECASE)
_OTHER_HEADING = re.compile(rf"p?sa ?[(_ ] ?(?:t ?= ?)?{_PERIOD} ?s? ?\)?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Flatfile:
    """Sa at the periods asked for, and the columns that it has. In SI; NaN where not known."""

    spectra: Floats
    numbers: dict[str, Floats]
    texts: dict[str, list[str]]
    note: FileNote

    @property
    def names(self) -> list[str]:
        if "RSN" in self.texts:
            return [f"RSN {number}" for number in self.texts["RSN"]]
        return self.texts.get("id") or self.texts["H1"]

    def file_names(self, row: int) -> dict[str, str]:
        """Of the horizontals. PEER delivers `LOMAP\\CLS000.AT2` as `RSN753_LOMAP_CLS000.AT2`."""
        files = {key: texts[row] for key, texts in self.texts.items() if key in ("H1", "H2")}
        for slot, name in files.items():
            if cells.is_missing(name) or name.startswith("-999"):
                files[slot] = ""
            elif "RSN" in self.texts and re.fullmatch(r"[^\\/]+[\\/][^\\/]+\.AT2", name, re.I):
                files[slot] = f"RSN{self.texts['RSN'][row]}_" + re.sub(r"[\\/]", "_", name)
        return files


def read_flatfile(path: Path, periods: Floats, sheet: str | None, unit: str | None) -> Flatfile:
    """`unit` is that of Sa, where the headings neither state it nor are PEER's."""
    expected = [*_TEXTS["id"].split(), *_TEXTS["H1"].split()]
    table = read_table(path, sheet=sheet, expect=expected)
    columns = _spectral_columns(table)
    known = np.array(sorted(columns))
    weights = interpolation(known, periods, path.name)
    logs, units = np.zeros((len(table), periods.size)), set[str]()
    for i in np.flatnonzero(weights.any(axis=0)):
        column, near = columns[known[i]], weights[:, i] > 0
        own = _unit_of_sa(table, column, unit)
        sa = _numbers(table, column) * own.factor
        units.add(own.name)
        logs[:, near] += np.log(np.where(sa > 0, sa, np.nan))[:, None] * weights[near, i]

    texts, numbers, uses = {}, {}, []
    for key, names in _TEXTS.items():
        if (j := table.find(*names.split())) is not None:
            is_peer = cells.key(table.heading(j)) in _TEXTS["id"].split()[:2]
            texts["RSN" if is_peer else key] = table.text(j)
            uses.append(Use(j, key))
    if "RSN" in texts:
        texts["RSN"] = list(map(cells.spelling, texts["RSN"]))  # a data frame may write 12.0
    if not texts.keys() & {"RSN", "id", "H1"}:
        raise table.error("no column names the records", fix="head one RSN, id or file")
    for key, (names, usual) in _NUMBERS.items():
        if (j := table.find(*names.split())) is not None:
            own = parse_unit(usual)
            if usual and table.unit(j):
                own = table.resolve_unit(j, own.dimension)
            numbers[key] = _numbers(table, j) * own.factor
            uses.append(Use(j, key, own))
    note = note_table(table, uses, form="flatfile", declined=range(table.width))
    span = f"from {known[0]:g} to {known[-1]:g} s"
    spectral = f"Sa: {len(known)} columns {span} in {', '.join(sorted(units))}"
    others = table.width - len(uses) - len(known)
    rest = (f"{others} other columns",) * bool(others)
    rest += tuple(phrase for phrase in note.left_out if phrase.startswith("sheet"))
    note = replace(note, used=(*note.used, spectral), left_out=rest)
    return Flatfile(np.exp(logs), numbers, texts, note)


def _spectral_columns(table: DataTable) -> dict[float, int]:
    """By period, with PGA at zero."""
    columns: dict[float, int] = {}
    for j, heading in enumerate(table.header or ()):
        name = cells.split_heading(heading)[0].strip()
        match = _PEER_HEADING.fullmatch(name) or _OTHER_HEADING.fullmatch(name)
        if match or Measure(cells.key(name)).spectrum_periods == (0,):
            period = float(match[1].replace(",", ".")) if match else 0.0
            if columns.setdefault(period, j) != j:
                raise table.error(
                    f"two columns hold Sa at {period:g} s", fix="keep one component's spectra"
                )
    if len(columns) < 2:
        raise table.error(
            "it has no columns of spectral acceleration", fix="head them like T0.200S or SA(0.2)"
        )
    return columns


def _unit_of_sa(table: DataTable, column: int, unit: str | None) -> Unit:
    is_peer = any(_PEER_HEADING.fullmatch(heading.strip()) for heading in table.header or ())
    if is_peer and not (unit or table.unit(column) or table.unit_in_titles("acceleration")):
        unit = "g"
    return table.resolve_unit(column, "acceleration", unit)


def _numbers(table: DataTable, column: int) -> Floats:
    """NaN for an empty cell, and for PEER's -999."""
    held, values = table.text(column), None
    if table.layout.separator == ",":  # a whole flatfile has a million cells to read
        with suppress(ValueError):
            values = np.array([cell or "nan" for cell in held], dtype=float)
    if values is None:
        stated = table.known_unit(column)
        values = np.array(
            [
                math.nan if cells.is_missing(cell) else table.number(cell, column, stated, row)
                for row, cell in enumerate(held)
            ]
        )
    return np.where(np.isfinite(values) & (values >= 0), values, np.nan)
