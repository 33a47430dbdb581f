"""Building classes from a table, with a row for each. Every bad cell is reported at once."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pyfrag.core import Floats, G, InputError, Problems, limits
from pyfrag.core.ranges import Range
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.measures import Measure
from pyfrag.structure.classes.building import (
    GEM_STATES,
    SHAPES,
    BuildingClass,
    ClassDefaults,
    class_measure,
    first_mode,
    gem_thresholds,
    nearest_measure,
    period_at,
    yield_point,
)
from pyfrag.structure.classes.columns import NAME_HEADINGS, ClassColumns
from pyfrag.structure.demands import IMPLAUSIBLE_DRIFT
from pyfrag.text.notes import FileNote
from pyfrag.text.tables import read_table

GEM_DAMPING, GEM_ADDED_BETA = 0.05, 0.3
RANGES = {
    "storeys": Range(least=1, most=limits.STOREYS, whole=True),
    "storey_height": Range(least=1, most=20),
    "damping": Range(least=0.005, most=0.3),
    "added_beta": Range(least=0, most=5),
}
# Beyond these, in SI, a unit is wrong.
_PERIODS, _LARGEST_SD, _LARGEST_SA = (0.01, 20.0), 10.0, 10 * G
# The spring needs a slope, so a vertical drop ends this much further on.
_DROP = 1.01
_ROUNDING = 1.05  # allows for points that were typed to two figures
_LONGEST_NAME = 200


def read_classes(
    file: Path, sheet: str | None, units: dict[str, str], defaults: ClassDefaults
) -> tuple[list[BuildingClass], FileNote]:
    """`units` are by dimension, for the columns that state none."""
    table = read_table(file, sheet=sheet, expect=NAME_HEADINGS)
    if len(table) > limits.CLASSES:
        raise table.error(f"has more than {limits.CLASSES:,} classes", fix="split the study")
    columns, problems, classes = ClassColumns.find(table, units), Problems(), []
    first_row: dict[str, int] = {}
    for row, name in enumerate(columns.texts["class"]):
        faults = Problems()
        with faults.collect():
            _check_name(columns, row, first_row.setdefault(name, row))
        with faults.collect():
            classes.append(_read_class(columns, row, defaults))
        named = name if name.isprintable() else ""
        problems += [replace(fault, key=named[:60]) for fault in faults]
    problems.raise_any()
    return classes, columns.note()


def _check_name(columns: ClassColumns, row: int, first: int) -> None:
    name = columns.texts["class"][row]
    if not name:
        raise columns.error("class", row, "is empty", "name the class, or remove the row")
    if not name.isprintable() or len(name) > _LONGEST_NAME:
        fix = f"give up to {_LONGEST_NAME} characters, with no tab or other unseen one"
        raise columns.error("class", row, "holds no usable name", fix)
    if first != row:
        message = f"repeats the name on line {columns.table.line(first)}"
        raise columns.error("class", row, message, "give each class its own name")


def _read_class(columns: ClassColumns, row: int, defaults: ClassDefaults) -> BuildingClass:
    problems = Problems()

    def read(reader: Callable[..., Any], *arguments: object) -> Any:
        with problems.collect():
            return reader(columns, row, *arguments)

    curve, measure = read(_curve), read(_measure)
    given = {key: read(_ranged, key) for key in RANGES}
    own_shape = read(lambda *_: columns.choice("shape", row, SHAPES))
    thresholds, drifts, losses = (
        read(_by_state, stem, defaults.states) for stem in ("threshold", "drift", "loss_ratio")
    )
    problems.raise_any()
    (sd, sa), storeys = curve, int(given["storeys"] or 1)
    shape, height = own_shape or defaults.shape, given["storey_height"] or defaults.storey_height
    # The demand at an Sd of 1: a stick's is the largest storey drift in its first mode.
    per_sd = first_mode(storeys, shape).displacements.max() / height if storeys > 1 else 1.0
    if drifts is not None:
        key = columns.series("drift")[0]
        if thresholds is not None:
            raise columns.error(key, row, "stands beside thresholds in Sd", "keep one of the two")
        if not given["storeys"]:
            raise columns.error(key, row, "needs the number of storeys", "give `storeys`")
        thresholds = drifts / per_sd if storeys > 1 else drifts * height
    if defaults.states != len(GEM_STATES) and (
        thresholds is None or (losses is None and defaults.loss_ratios is None)
    ):
        raise columns.table.error(
            f"GEM's thresholds and loss ratios are for four states, not {defaults.states}",
            fix="give the row threshold1_m and on, and each state a loss ratio",
            row=row,
        )
    assumed = {
        "damping": not (given["damping"] or defaults.damping),
        "thresholds": thresholds is None,
        "loss_ratios": losses is None and defaults.loss_ratios is None,
        "measure": not (measure or defaults.measure),
        "shape": storeys > 1 and not own_shape,
        "storey_height": (storeys > 1 or drifts is not None) and not given["storey_height"],
    }
    thresholds = gem_thresholds(sd) if thresholds is None else thresholds
    at_yield, added = yield_point(sd), (given["added_beta"], defaults.added_beta, GEM_ADDED_BETA)
    return BuildingClass(
        name=columns.texts["class"][row],
        sd=sd,
        sa=sa,
        thresholds=thresholds * per_sd,
        loss_ratios=np.array(defaults.loss_ratios or list(GEM_STATES.values()))
        if losses is None
        else losses,
        measure=measure
        or defaults.measure
        or nearest_measure(period_at(sd[at_yield], sa[at_yield])),
        damping=given["damping"] or defaults.damping or GEM_DAMPING,
        added_beta=next(beta for beta in added if beta is not None),
        storeys=storeys,
        shape=shape,
        storey_height=height,
        assumed=tuple(key for key, holds in assumed.items() if holds),
        warnings=(_BEYOND,) if thresholds[-1] > _ROUNDING * sd[-1] else (),
    )


_BEYOND = CodedWarning(
    "threshold-beyond-curve",
    "A threshold lies beyond the end of the capacity curve, where the springs fail. A collapse "
    "reaches every state, so check the threshold and its unit, or lengthen the curve.",
)


def _ranged(columns: ClassColumns, row: int, key: str) -> float | None:
    if np.isnan(value := columns.number(key, row)):
        return None
    if not RANGES[key].contains(value):
        fix = f"give {RANGES[key].describe('m' if key == 'storey_height' else '')}"
        fix += "; write 5 % or 0.05, and mind a % in the heading" * (key == "damping")
        raise columns.error(key, row, f"holds {columns.text(key, row)}, which is out of range", fix)
    return value


def _measure(columns: ClassColumns, row: int) -> Measure | None:
    try:
        return class_measure(text) if (text := columns.text("measure", row)) else None
    except InputError as error:
        problem = error.problems[0]
        raise columns.error("measure", row, f"is wrong: {problem.message}", problem.fix) from None


def _by_state(columns: ClassColumns, row: int, stem: str, states: int) -> Floats | None:
    if not (values := columns.numbers(stem, row)).size:
        return None
    keys = columns.series(stem)
    if values.size != states:
        message = f"ends a list of {values.size}, and there are {states} limit states"
        raise columns.error(keys[values.size - 1], row, message, "give one for each, or none")
    steps, most = np.diff(values, prepend=0), {"loss_ratio": 1.0, "drift": IMPLAUSIBLE_DRIFT}
    if (falls := steps < 0 if stem == "loss_ratio" else steps <= 0).any():
        fix = "give values above 0 that rise from the mildest state"
        raise columns.error(keys[falls.argmax()], row, "does not rise", fix)
    if (large := values > most.get(stem, _LARGEST_SD)).any():
        fix = "for 2 %, write 0.02 or 2 %" if stem in most else "check its unit"
        raise columns.error(keys[large.argmax()], row, "is too large", fix)
    return values


def _curve(columns: ClassColumns, row: int) -> tuple[Floats, Floats]:
    problems, series = Problems(), []
    for stem in ("Sd", "Sa"):
        with problems.collect():
            series.append(columns.numbers(stem, row))
    problems.raise_any()
    (sd, sa), sd_keys, sa_keys = series, columns.series("Sd"), columns.series("Sa")
    if sd.size != sa.size:
        key = sa_keys[sa.size] if sa.size < sd.size else sd_keys[sd.size]
        raise columns.error(key, row, "is empty", "give both Sd and Sa of each point")
    if sd.size and sd[0] == sa[0] == 0:
        sd, sa, sd_keys, sa_keys = sd[1:], sa[1:], sd_keys[1:], sa_keys[1:]
    if not 2 <= sd.size <= 4:
        key = sd_keys[min(sd.size, 4, len(sd_keys) - 1)]
        message = f"leaves the curve with {sd.size} points after the origin"
        raise columns.error(key, row, message, "give two to four")
    steps = np.diff(sd, prepend=0)
    drops = (steps == 0) & (np.diff(sa, prepend=0) < 0) & (sd > 0)
    sd = np.where(drops, _DROP * sd, sd)
    with np.errstate(all="ignore"):
        stiffens = sa / sd > _ROUNDING * sa[0] / sd[0]
    faults = (
        (sd_keys, np.diff(sd, prepend=0) <= 0, "does not rise", "give the points in rising Sd"),
        (sa_keys, sa <= 0, "is not above 0", "end the curve at some small strength"),
        (sd_keys, sd > _LARGEST_SD, "is too large", "check its unit"),
        (sa_keys, sa > _LARGEST_SA, "is too large", "check its unit"),
        (sa_keys, stiffens, "lies above the curve's first line", "check this point and the first"),
    )
    for keys, wrong, message, fix in faults:
        if wrong.any():
            raise columns.error(keys[wrong.argmax()], row, message, fix)
    if not _PERIODS[0] <= (period := period_at(sd[0], sa[0])) <= _PERIODS[1]:
        message = f"gives a period of {period:.3g} s, which no building has"
        raise columns.error(sd_keys[0], row, message, "check the units of Sd and Sa")
    return sd, sa
