"""The columns of an index: their headings, and their values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyfrag.core import InputError, Unit, parse_unit
from pyfrag.text import cells
from pyfrag.text.columns import Role, find_columns
from pyfrag.text.notes import Use
from pyfrag.text.tables import DataTable


@dataclass(frozen=True)
class _Column:
    """A column that is headed by one of `synonyms` may hold something else."""

    meaning: str
    names: str
    synonyms: str = ""
    dimension: str | None = None


# `pyfrag select` writes this for other programs. Scaling to the level gives the same factor.
TOTAL_SCALE = "total scale"
_SLOTS = {
    "H1": _Column("first horizontal", "horizontal_1_acc_filename h1"),
    "H2": _Column("second horizontal", "horizontal_2_acc_filename h2"),
    "V": _Column("vertical", "vertical_acc_filename v"),
}
_FILE = _Column(
    "file",
    "file file_name filename path",
    "files filenames record_file acc_file gm_file record records record_name name names gm "
    "gm_name ground_motion motion accelerogram",
)
_COLUMNS = {
    "dt": _Column(
        "time step",
        "dt time_step",
        "dts timestep delta_t deltat δt time_increment time_interval sampling_interval",
        "time",
    ),
    "unit": _Column("unit", "units unit"),
    "component": _Column("component", "component"),
    # No synonyms: beside records that are scaled already, `SF` would scale them twice.
    "scale": _Column("factor applied to the record", "scale scale_factor", dimension="ratio"),
    "level": _Column("level", "level"),
    "magnitude": _Column("magnitude", "magnitude", "mw mag moment_magnitude", "ratio"),
    "distance": _Column("distance", "distance", "rrup r_rup rupture_distance rjb r_jb", "length"),
    "count": _Column(
        "count of points",
        "",
        "npts points count n_points npoints num_points numpoints number_of_points nsteps steps",
        "ratio",
    ),
    "times": _Column("file of times", "times time_file times_file"),
    "group": _Column("group", "group"),
    "event": _Column("earthquake", "event", "event_name earthquake earthquake_name"),
    "station": _Column("station", "station", "station_name"),
}
# A header is sought by these in turn, so that a title such as `Record list` is not taken for it.
FILE_HEADINGS = (_FILE.names.split(), _SLOTS["H1"].names.split(), _FILE.synonyms.split())


def find_index_columns(table: DataTable) -> dict[str, int]:
    """The position of `file`, or of `H1`, `H2` and `V`, and of the other columns."""
    slots = table.find(*FILE_HEADINGS[0]) is None and table.find(*FILE_HEADINGS[1]) is not None
    columns = (_SLOTS if slots else {"file": _FILE}) | _COLUMNS
    roles = [
        Role(key, f"{column.names} {column.synonyms}".split(), required=False)
        for key, column in columns.items()
    ]
    found = find_columns(table, roles)
    if "times" in found and table.holds_numbers(found["times"]):
        del found["times"]
    if not {"event", "station"} <= found.keys():
        found = {key: j for key, j in found.items() if key not in ("event", "station")}
    return found


def file_columns(found: dict[str, int]) -> dict[str | None, int]:
    """The columns of record files, by their slot."""
    return {None: found["file"]} if "file" in found else {s: found[s] for s in _SLOTS if s in found}


def read_columns(table: DataTable, found: dict[str, int]) -> tuple[list[dict[str, Any]], list[Use]]:
    """For each row what it says of its records, by the fields of `Listing`."""
    uses = [Use(j, _SLOTS[s].meaning if s else "file") for s, j in file_columns(found).items()]
    values: dict[str, Sequence[Any]] = {}
    for key, column in _COLUMNS.items():
        if key not in found or not any(table.text(found[key])):
            continue
        try:
            values[key], unit = _read(table, found[key], key, column.dimension)
        except InputError:
            if table.header is None or table.find(*column.names.split()) == found[key]:
                raise
        else:
            uses.append(Use(found[key], column.meaning, unit))
    rows = [{key: held[row] for key, held in values.items()} for row in range(len(table))]
    for row in rows:
        group, event, station = (_label(row.pop(k, None)) for k in ("group", "event", "station"))
        row["group"] = group or (event and station and f"{event}, {station}")
    return rows, uses


def _read(
    table: DataTable, column: int, key: str, dimension: str | None
) -> tuple[Sequence[float | str | None], Unit | None]:
    if key == "level":
        name, levels = table.unit(column) or "", table.numbers(column, blank=np.nan).tolist()
        return [None if math.isnan(x) else f"{x!r} {name}".strip() for x in levels], None
    if dimension is None:
        return [cells.plain(cell) or None for cell in table.text(column)], None
    unit: Unit | None
    # A time step is in seconds unless it says otherwise, and a magnitude's bracket is its scale.
    if dimension == "ratio" or (dimension == "time" and table.unit(column) is None):
        values = table.numbers(column, blank=np.nan)
        unit = parse_unit("s") if dimension == "time" else None
    else:
        values = table.in_si(column, dimension, blank=np.nan)
        unit = table.resolve_unit(column, dimension)
    refused = (values < 0) | ((values == 0) & (dimension != "length"))
    if refused.any():
        raise table.error(f"{key} must be positive", fix="correct it", row=int(refused.argmax()))
    return [None if math.isnan(value) else value for value in values.tolist()], unit


def _label(text: str | None) -> str | None:
    """What a program writes for an empty cell must not become one large group."""
    text = (text or "").strip('" ')  # Excel keeps PEER's quotation marks as text
    return None if cells.is_missing(text) else text
