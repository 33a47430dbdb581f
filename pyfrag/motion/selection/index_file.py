"""A selection as an index, which a study reads back to the same analyses."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from pyfrag.core.figures import with_unit
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.record import SI_UNIT
from pyfrag.motion.selection.flatfile import Flatfile
from pyfrag.motion.selection.pool import records_of
from pyfrag.motion.selection.ruptures import KM
from pyfrag.motion.selection.stripes import Selection
from pyfrag.motion.suites.index_columns import TOTAL_SCALE
from pyfrag.motion.suites.listing import Listing
from pyfrag.text.file_names import relative_name, shown

INDEX, _COPIES = "selection.csv", "selected-motions"
_Cells = dict[str, str | float | None]


def index_files(
    selection: Selection, listings: Sequence[Listing | None], folder: Path
) -> dict[str, bytes]:
    """The index for `folder`, and a file for each motion that it cannot name otherwise.

    `listings` are those of the pool's records.
    """
    source, rows = selection.pool.source, list(selection.rows())
    members = list(dict.fromkeys(row.member for row in rows))
    files: dict[str, bytes] = {}
    if isinstance(source, Flatfile):
        described = {member: _of_flatfile(source, member) for member in members}
    else:
        described = dict(_of_motions(source, members, listings, folder, files))
    table = []
    for row in rows:
        cells = dict(described[row.member])
        own = float(cells.pop("scale", None) or 1.0)
        # The study scales to the level itself, so `scale` holds only what that leaves.
        scale = own * selection.beforehand(row)
        cells["scale"] = None if scale == 1 else scale
        cells[with_unit("level", selection.unit)] = selection.stripes[row.stripe].level
        cells[TOTAL_SCALE] = own * row.scale
        table.append(cells)
    columns = [name for name in table[0] if any(cells[name] not in (None, "") for cells in table)]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(table)
    return files | {INDEX: text.getvalue().encode()}


def _of_flatfile(flatfile: Flatfile, row: int) -> _Cells:
    known = {name: values[row] for name, values in flatfile.numbers.items()}
    files = flatfile.file_names(row)
    return {
        **({"file": files["H1"]} if files.keys() == {"H1"} else files),
        "group": flatfile.names[row],
        **{key: flatfile.texts[key][row] for key in ("event", "station") if key in flatfile.texts},
        **_earthquake(known.get("magnitude", np.nan), known.get("distance", np.nan)),
    }


def _of_motions(
    motions: GroundMotions,
    members: list[int],
    listings: Sequence[Listing | None],
    folder: Path,
    files: dict[str, bytes],
) -> Iterator[tuple[int, _Cells]]:
    records, groups = records_of(motions, np.array(members)), dict[int, str]()
    for member in members:
        record, listing = records[member], listings[member] if member < len(listings) else None
        if listing is None:
            file = _free_name(record.name, files)
            files[file] = "".join(f"{value!r}\n" for value in record.acceleration.tolist()).encode()
            listing = Listing(folder / file, dt=record.dt, unit=SI_UNIT)
        yield (
            member,
            {
                "file": shown(relative_name(listing.path.resolve(), folder.resolve())),
                "component": listing.component,
                "dt": listing.dt,
                "units": listing.unit,
                "group": groups.setdefault(int(motions.group[member]), record.name),
                **_earthquake(motions.magnitude[member], motions.distance[member]),
                "scale": listing.scale,
            },
        )


def _earthquake(magnitude: float, distance: float) -> _Cells:
    known = {"magnitude": magnitude, "distance (km)": distance / KM}
    return {name: None if np.isnan(value) else f"{value:.10g}" for name, value in known.items()}


def _free_name(record: str, files: dict[str, bytes]) -> str:
    stem, taken = re.sub(r"[^\w.-]", "_", record)[:100], {name.casefold() for name in files}
    while (name := f"{_COPIES}/{stem}.txt").casefold() in taken:
        stem += "_"
    return name
