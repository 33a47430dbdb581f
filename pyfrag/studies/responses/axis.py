"""The intensity axis of a responses study, from the spec, the heading and any stored result."""

import math
import re
from dataclasses import replace

import numpy as np

from pyfrag.analysis.levels import inside, spanning
from pyfrag.analysis.method import Method
from pyfrag.analysis.readers.runs import Findings, trials
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import DIMENSIONS, Floats, Unit, parse_unit
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.section import read_intensity, read_levels, read_measure
from pyfrag.motion.measures import INTENSITY_MEASURES, Measure, parse_measure
from pyfrag.spec.entry import Entry
from pyfrag.studies.responses.source import ResponseFile
from pyfrag.text import cells

_NEAR = 0.01  # a level of the spec stands for a stripe that is this near
_MOST_READINGS = 2_000_000  # IDA curves times levels


def read_units(entry: Entry, source: ResponseFile, findings: Findings) -> tuple[Unit, Unit]:
    """That of the file's intensities, and that of the axis."""
    kind, unit = read_measure(entry).kind, source.runs.unit
    if source.stored:
        stored = parse_unit(source.stored.intensity.unit)
        if unit and not math.isclose(unit.factor, stored.factor):
            raise findings.error(
                f"its result.json says that the levels are in {stored.name}, not in {unit.name}",
                "remove `responses.units.intensity`",
            )
        _check_measure(entry, source.stored.intensity.definition, "the result.json beside the file")
        unit = stored
    dimension = kind.dimension or (unit.dimension if unit else None)
    axis = read_levels(entry["levels"], dimension)[1] if "levels" in entry else None
    if unit is None:
        usual = kind.customary_unit or DIMENSIONS[dimension or "ratio"][1]
        unit = axis or parse_unit(usual)
        if unit.name:
            findings.warn(
                "unit-assumed",
                f"the intensities state no unit, and are taken to be in {unit.name}. Put the unit "
                "in their heading, or under `responses.units.intensity`.",
            )
    return unit, axis or unit


def read_axis(entry: Entry, source: ResponseFile, levels: Floats, unit: Unit) -> Intensity:
    axis = read_intensity(entry, default_period=lambda absent: None, levels=(levels, unit))
    if source.stored:
        known = source.stored.intensity
        period, periods = axis.period or known.period, axis.periods or known.periods
        axis = replace(axis, period=period, periods=periods, scaling=known.scaling)
        if "damping" not in entry:
            axis = replace(axis, damping=known.damping)
        _check_measure(entry, known.definition, "the result.json beside the file", axis.definition)
    elif headed := _headed_measure(source.runs.heading, axis.definition):
        _check_measure(entry, headed, f"the heading '{source.runs.heading}'", axis.definition)
        if axis.definition.lacks_period:
            axis = replace(axis, period=headed.period)
    return axis


def _headed_measure(heading: str, asked: Measure) -> Measure | None:
    name = cells.split_heading(re.sub(r"[,;] ?5 ?%(?=\))", "", heading))[0]
    measure = parse_measure(name)
    if measure.name not in INTENSITY_MEASURES or asked.name not in INTENSITY_MEASURES:
        return None
    # `Sa1` may be Sa at the first period, and a plain `Sa` may be an average.
    if not re.search(r"[(\[=]|\d[.,p]\d|\d ?s", name.lower()):
        measure = replace(measure, period=None)
    vague = measure.lacks_period and asked.is_average
    return None if vague else replace(measure, damping=asked.damping)


def _check_measure(entry: Entry, known: Measure, origin: str, asked: Measure | None = None) -> None:
    """Without `asked`, only the names are compared."""
    same = read_measure(entry).name == known.name
    if same and asked and not (asked.lacks_period or known.lacks_period):
        same = asked.factor_to(known) is not None
    if not same:
        raise entry.error(
            f"is {(asked or read_measure(entry)).description}, but {origin} says "
            f"{known.description}",
            "correct the measure and its period, or name another column",
        )


def stripe_levels(entry: Entry, table: ResponseTable, findings: Findings) -> ResponseTable:
    """The rows on those stripes that the spec lists, if it lists any."""
    if "levels" not in entry:
        return table
    levels, (stripes, index) = (
        read_levels(entry["levels"])[0],
        np.unique(table.level, return_inverse=True),
    )
    gaps = np.abs(np.log(levels[:, None] / stripes))
    nearest = gaps.argmin(axis=1)
    if gaps.min(axis=1).max() > _NEAR or np.unique(nearest).size < levels.size:
        listed = ", ".join(f"{level:.6g}" for level in stripes[:20])
        raise entry["levels"].error(
            f"are not those of the stripes, which are at {listed}",
            "leave them out, or check the unit of the file's intensities",
        )
    level = np.full(stripes.size, np.nan)
    level[nearest] = levels
    kept = np.isfinite(level[index])
    what = "are on stripes that `intensity.levels` does not list, and are left out."
    findings.count("stripes-left-out", table, ~kept, what)
    return replace(table, level=level[index]).take(np.flatnonzero(kept))


def curve_levels(
    entry: Entry, table: ResponseTable, method: Method, stored: Floats | None
) -> Floats:
    """Where the curves of an IDA or a cloud are given."""
    if "levels" in entry:
        return read_levels(entry["levels"])[0]
    if stored is not None:
        return stored
    if not method.scales:
        return inside(table.level)
    count = np.clip(_MOST_READINGS // (trials(table).max() + 1), 5, 30)
    return spanning(table.level.min(), table.level.max(), int(count))
