"""The `intensity` and `limit_states` sections, which every kind of study shares."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import numpy as np

from pyfrag.core import ANY_DIMENSION, Floats, Problems, Unit, limits
from pyfrag.fragility.intensity import Intensity
from pyfrag.motion.measures import STANDARD_DAMPING, Measure, parse_measure
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import Schema, choice, either, integer, listing, number, section, text

T = TypeVar("T")

CONFIDENCE = number("Probability that a band is meant to cover.", least=0.5, below=1, default=0.9)
ADDED_BETA = number(
    "Further uncertainty of each curve's capacity, added to β in quadrature.",
    least=0,
    most=5,
    default=0,
)
SPECTRAL_KEYS = {
    "period": number("Period of a spectral measure.", "time", above=0),
    "damping": number(
        "Damping ratio of a spectral measure.", least=0, below=1, default=STANDARD_DAMPING
    ),
}


def intensity_keys(
    description: str,
    measure: Schema,
    levels: str,
    *,
    required: Iterable[str] = ("levels",),
    **keys: Schema,
) -> Schema:
    """`levels` says what the levels are for."""
    level = partial(number, dimension=ANY_DIMENSION, above=0)
    levels_range = {
        "from": level("First level."),
        "to": level("Last level."),
        "step": level("Distance between levels."),
        "count": integer("Number of levels, in place of `step`.", least=2, most=limits.LEVELS),
        "spacing": choice("Spacing of `count` levels.", ["linear", "log"], default="linear"),
    }
    shared = {
        "measure": measure,
        "levels": either(
            f"{levels} A rising list, or a range.",
            listing("The levels.", level("A level."), most=limits.LEVELS),
            section("A range.", ["from", "to"], **levels_range),
        ),
        "design": level(
            "Design intensity. The result gives each curve's probability there, and the safety "
            "factor: the 1 % capacity over this value."
        ),
    }
    return section(description, required, **(shared | keys))


def limit_state_keys(description: str, each: str, least: int = 1, /, **keys: Schema) -> Schema:
    state = section(each, ["name"], name=text("Its name."), **keys)
    return listing(description, state, least=least, most=limits.LIMIT_STATES)


def read_limit_states(entry: Entry, read: Callable[[Entry], T]) -> dict[str, T]:
    """What `read` makes of each item of a list, by the item's name."""
    states: dict[str, T] = {}
    problems = Problems()
    for state in entry:
        with problems.collect():
            if (name := state["name"].text()) in states:
                raise state["name"].error(f"'{name}' is used twice", "give each its own name")
            states[name] = read(state)
    problems.raise_any()
    return states


def read_measure(entry: Entry) -> Measure:
    with entry["measure"].locate_errors():
        return parse_measure(entry["measure"].text())


def read_intensity(
    entry: Entry,
    dimension: str | None = None,
    *,
    default_period: Callable[[Entry], float | None] = Entry.number,
    levels: tuple[Floats, Unit] | None = None,
) -> Intensity:
    """The axis. `dimension` is for a measure that has none of its own.

    `default_period` is asked, with the absent key, for the period that the spec leaves out.
    `levels` and their unit are given where the study has found them itself.
    """
    measure = read_measure(entry)
    values, unit = levels or read_levels(entry["levels"], measure.kind.dimension or dimension)
    period, periods = measure.period, None
    if measure.lacks_period:
        period = entry["period"].number() if "period" in entry else default_period(entry["period"])
    elif measure.kind.periods == "several" and "periods" in entry:
        periods = entry["periods"].numbers().tolist()
    elif measure.kind.periods == "several" and (first := default_period(entry["periods"])):
        periods = (np.linspace(0.2, 3, 10) * first).tolist()
    damping = entry["damping"].number() if measure.is_spectral else None
    design = entry["design"].in_unit(unit) if "design" in entry else None
    return Intensity(measure.name, unit.name, values, period, periods, damping, design)


def read_levels(entry: Entry, dimension: str | None = None) -> tuple[Floats, Unit]:
    """Rising levels, in the unit of the first one."""
    if not entry:
        raise entry.missing()
    unit = entry[0 if entry.is_list else "from"].quantity(dimension).unit
    if entry.is_list:
        levels = np.array([item.in_unit(unit) for item in entry])
    else:
        levels = _read_range(entry, unit)
    if (np.diff(levels) <= 0).any():
        raise entry.error("levels must rise", "sort them, and give each once")
    return levels, unit


def _read_range(entry: Entry, unit: Unit) -> Floats:
    first, last = entry["from"].in_unit(unit), entry["to"].in_unit(unit)
    if last <= first:
        raise entry["to"].error("is not above `from`", "check their order and units")
    if entry.one_of("step", "count") == "count":
        space = np.geomspace if entry["spacing"].text() == "log" else np.linspace
        levels = space(first, last, entry["count"].integer())
    else:
        step = entry["step"].in_unit(unit)
        steps = (last - first) / step + 1e-9
        if not steps < limits.LEVELS:
            raise entry["step"].error(f"gives more than {limits.LEVELS:,} levels", "lengthen it")
        levels = first + step * np.arange(int(steps) + 1)
    # 0.1 + 2 * 0.1 should read 0.3 in the results.
    return np.array([float(f"{level:.12g}") for level in levels])
