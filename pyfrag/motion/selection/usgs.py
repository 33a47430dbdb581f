"""The disaggregation that the USGS's nshmp-haz writes: `data.csv`, and `summary.txt` beside it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyfrag.core import G, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.measures import parse_measure
from pyfrag.motion.selection.ruptures import KM, Causes, Rupture, shares_of
from pyfrag.text import cells
from pyfrag.text.decode import read_decoded
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import DataTable

_LEVEL = re.compile(r"^[ \t]*(.{1,60}?) ground motion:\s*(\d*\.?\d+(?:[eE]-?\d+)?)\s*g\b", re.M)
_MEAN_MAGNITUDE = re.compile(r"Mean \((?:for|over) all sources\):.{0,200}?\bm:\s*(\d+\.?\d*)", re.S)
_SUBDUCTION = re.compile(r"  (?:Slab|Interface) +(\d+\.\d+) *$", re.M)
_LEAST_TOTAL, _MOST_TOTAL = 95.0, 102.0  # per cent; traces and rounding are left out of the bins
_SAME_MAGNITUDE = 0.05


def recognises(table: DataTable) -> bool:
    """Each bin's centre is followed by its mean, whose heading differs only by a bar."""
    return sorted(map(cells.key, table.header or ())).count("r") == 2 and bool(_means(table))


def read(table: DataTable) -> tuple[list[Causes], FileNote]:
    distance_column, magnitude_column = _means(table)
    totals = [j for j, heading in enumerate(table.header or ()) if cells.key(heading) == "σε"]
    if len(totals) != 1:
        raise table.error("no column is headed Σε", fix="use the file as it was written, in UTF-8")
    percent = np.array(
        [
            # T is a trace, below 0.01 %.
            0.0 if cell.upper() == "T" else table.number(cell, totals[0], None, row)
            for row, cell in enumerate(table.text(totals[0]))
        ]
    )
    magnitude, distance = table.numbers(magnitude_column), table.numbers(distance_column) * KM
    if (faulty := (percent < 0) | (magnitude <= 0) | (magnitude > 10) | (distance < 0)).any():
        raise table.error(
            "this is no magnitude, distance and share", fix="correct it", row=int(faulty.argmax())
        )
    if not _LEAST_TOTAL <= percent.sum() <= _MOST_TOTAL:
        raise table.error(
            f"the bins add up to {percent.sum():.4g} %",
            fix="give the whole table of the component `Total`",
        )
    ruptures = list(map(Rupture, magnitude.tolist(), distance.tolist()))
    uses = [
        Use(distance_column, "mean distance to the rupture in km"),
        Use(magnitude_column, "mean magnitude"),
        Use(totals[0], "contribution in %"),
    ]
    note = note_table(table, uses, form="USGS disaggregation", declined=range(table.width))
    note = replace(note, left_out=("the bins' centres", "the shares by ε"))
    return [Causes(shares_of(ruptures, percent.tolist()))], note


def summary_beside(path: Path) -> Path | None:
    summary = path.with_name(re.sub(r"data\.\w+$", "summary.txt", path.name))
    return summary if summary != path and summary.is_file() else None


def with_summary(causes: Causes, path: Path) -> tuple[Causes, FileNote]:
    """With the measure, the level and the share of subduction that the summary states."""
    file = shown(path)
    # Any further components are parts of the total.
    text = "".join(re.split(r"(?=Component:)", read_decoded(path).text)[:2])
    if not (level := _LEVEL.search(text)):
        raise InputError(
            "no line states the ground motion in g",
            fix="use the file as it was written; or move it away, and give `measure` and `level`",
            file=file,
        )
    warnings = []
    if not (mean := _MEAN_MAGNITUDE.search(text)):
        message = "it states no mean magnitude, so nothing shows that it belongs to the bins."
        warnings.append(CodedWarning("disaggregation-incomplete", message, file))
    elif abs(float(mean[1]) - causes.mean_magnitude) > _SAME_MAGNITUDE:
        raise InputError(
            f"its mean magnitude is {mean[1]}, and that of the bins is {causes.mean_magnitude:.2f}",
            fix="keep each data.csv with its own summary.txt",
            file=file,
        )
    measure = parse_measure(re.sub(r"^([\d.]+) ?s SA$", r"SA(\1)", level[1]))
    subduction = sum(map(float, _SUBDUCTION.findall(text))) / 100
    used = (f"level: {float(level[2]):.4g} g of {measure}", "the share of subduction")
    note = FileNote(file, "USGS disaggregation summary", used, (), tuple(warnings))
    return replace(causes, measure=measure, level=float(level[2]) * G, subduction=subduction), note


def _means(table: DataTable) -> list[int]:
    """The columns of the mean distance and magnitude, or none."""
    header = table.header or ()
    barred = [
        [j for j, h in enumerate(header) if cells.key(h) == name and h.strip().lower() != name]
        for name in "rm"
    ]
    return [columns[0] for columns in barred] if all(len(c) == 1 for c in barred) else []
