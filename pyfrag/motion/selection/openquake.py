"""OpenQuake's disaggregation by magnitude and distance, as CSV."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pyfrag.core import Floats, G, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.measures import Measure, parse_measure
from pyfrag.motion.selection.ruptures import KM, Causes, Rupture, is_subduction, shares_of
from pyfrag.text import cells
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import DataTable

_MEANINGS = {
    "imt": "measure",
    "iml": "level in g",
    "poe": "probability of the level",
    "trt": "tectonic type",
    "mag": "magnitude",
    "dist": "distance to the rupture in km",
}
_SUMMED = ("eps", "lon", "lat")
_NUMBER = r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?"
# The bins of a whole file give back the level's probability to a few per cent.
_RECOVERED = 0.15
_WIDE_BIN, _HEAVY_BIN = 10 * KM, 0.25
_Level = tuple[Measure | None, float, float]


def recognises(table: DataTable) -> bool:
    return table.find("mag") is not None and table.find("dist") is not None


def read(table: DataTable) -> tuple[list[Causes], FileNote]:
    """The causes of each measure and level in the file."""
    comment = " ".join(table.preamble)
    found = {name: j for name in _MEANINGS if (j := table.find(name)) is not None}
    columns, weights = _branches(table, comment)
    found = {name: j for name, j in found.items() if j not in columns}
    values = np.column_stack([table.numbers(j) for j in columns])
    magnitude, distance = table.numbers(found["mag"]), table.numbers(found["dist"]) * KM
    for faulty, message in (
        (((values < 0) | (values > 1)).any(axis=1), "a bin's value is not from 0 to 1"),
        ((magnitude <= 0) | (magnitude > 10) | (distance < 0), "this is no magnitude and distance"),
    ):
        if faulty.any():
            raise table.error(message, fix="export the file again", row=int(faulty.argmax()))
    listed = re.findall(r"'([^']+)'", _stated(comment, "tectonic_region_types", r"\[.*?\]") or "")
    only = listed[0] if len(listed) == 1 else None
    types = table.text(found["trt"]) if "trt" in found else [only] * len(table)
    ruptures = list(map(Rupture, magnitude.tolist(), distance.tolist(), types))

    causes, warnings = [], []
    for (measure, level, probability), rows in _levels(table, found, comment).items():
        label = str(measure or "the level") + f" at a probability of {probability:g}" * bool(
            probability
        )
        if not values[rows].any():
            message = f"every bin of {label} is zero, so it is left out."
            warnings.append(CodedWarning("disaggregation-incomplete", message, table.file))
            continue
        rates, recovered = _rates(table, values[rows], weights, probability)
        if probability and recovered and abs(recovered / probability - 1) > _RECOVERED:
            message = f"the bins of {label} add up to {recovered:.3g}; check that none is missing."
            warnings.append(CodedWarning("disaggregation-incomplete", message, table.file))
        shares = shares_of([ruptures[row] for row in rows], rates.tolist())
        causes.append(
            Causes(shares, measure, level * G if level > 0 else None, probability or None)
        )
    if not causes:
        raise table.error("every bin is zero", fix="disaggregate a level that the site can reach")
    warnings += _wide_bin(causes, float(distance.min()), table.file)
    if "trt" not in found and len(listed) > 1 and any(map(is_subduction, listed)):
        message = "it mixes subduction with other earthquakes; export TRT_Mag_Dist to part them."
        warnings.append(CodedWarning("model-tectonic-type", message, table.file))
    uses = [Use(j, _MEANINGS[name]) for name, j in found.items()]
    uses += [Use(j, "contribution") for j in columns]
    uses += [Use(j, "summed over") for name in _SUMMED if (j := table.find(name)) is not None]
    form = "OpenQuake disaggregation"
    return causes, note_table(table, uses, form=form, understood=table.titles, warnings=warnings)


def _stated(comment: str, key: str, pattern: str = _NUMBER) -> str | None:
    match = re.search(rf"\b{key}='?({pattern})", comment)
    return match[1] if match else None


def _branches(table: DataTable, comment: str) -> tuple[list[int], Floats]:
    """The columns of the bins' values, and their weights."""
    names = [cells.key(heading) for heading in table.header or ()]
    branches = [j for j, name in enumerate(names) if re.fullmatch(r"rlz_?\d+", name)]
    if "mean" in names:
        return [names.index("mean")], np.ones(1)
    if not branches and "poe" in names and "imt" not in names:  # the oldest layout
        return [names.index("poe")], np.ones(1)
    if not branches:
        raise table.error("no column is named mean, rlz0 or the like", fix="export the file again")
    if len(branches) == 1:
        return branches, np.ones(1)
    stated = re.findall(_NUMBER, _stated(comment, "weights", r"\[.*?\]") or "")
    weights = np.array(stated, dtype=float)
    if weights.size != len(branches) or weights.min() < 0 or not weights.any():
        raise table.error(
            f"the first line does not give the weights of the {len(branches)} branches",
            fix="keep OpenQuake's first line, or export the mean disaggregation",
        )
    # The weights follow the ids in the comment, whatever the order of the columns.
    ids = re.findall(r"\d+", _stated(comment, "rlz_ids", r"\[.*?\]") or "")
    own = [re.sub(r"\D", "", names[j]) for j in branches]
    if sorted(ids) == sorted(own):
        weights = weights[[ids.index(number) for number in own]]
    return branches, weights / weights.sum()


def _levels(table: DataTable, found: dict[str, int], comment: str) -> dict[_Level, list[int]]:
    """The rows of each measure, level and probability. One that is not known is None or zero."""
    measure = _stated(comment, "imt", r"\w+(?:\([\d.]+\))?") or ""
    names = table.text(found["imt"]) if "imt" in found else [measure] * len(table)
    levels, probabilities = (
        table.numbers(found[key]).tolist()
        if key in found
        else [float(_stated(comment, key) or 0)] * len(table)
        for key in ("iml", "poe")
    )
    measures = {name: parse_measure(name) if name else None for name in set(names)}
    rows: dict[_Level, list[int]] = {}
    for row, key in enumerate(zip(map(measures.get, names), levels, probabilities, strict=True)):
        rows.setdefault(key, []).append(row)
    return rows


def _rates(
    table: DataTable, values: Floats, weights: Floats, probability: float
) -> tuple[Floats, float | None]:
    """Values in proportion to the bins' rates, and the probability that they add up to."""
    mean = values @ weights
    # The `traditional` files hold shares, and are known by their sum if they have been renamed.
    adds_to_one = abs(mean.sum() - 1) < 0.02 and 0 < probability < 0.5
    if adds_to_one or "traditional" in Path(table.file).name.lower():
        return mean, None
    if (values == 1).any():
        raise InputError(
            "a bin has a probability of 1, which gives no rate",
            fix="disaggregate a higher level, or over a shorter time",
            file=table.file,
        )
    rates = -np.log1p(-values) @ weights
    return rates, -math.expm1(-rates.sum())


def _wide_bin(causes: list[Causes], nearest: float, file: str) -> Iterator[CodedWarning]:
    share = max(sum(s for r, s in c.shares.items() if r.distance == nearest) for c in causes)
    if 2 * nearest > _WIDE_BIN and share > _HEAVY_BIN:
        yield CodedWarning(
            "disaggregation-coarse",
            f"up to {share:.0%} of the weight is in the nearest bin, and is placed at its centre, "
            f"{nearest / KM:g} km. Disaggregate with a `distance_bin_width` of 10 km or less.",
            file,
        )
