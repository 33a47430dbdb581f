"""Lists and ranges of intensity levels."""

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Floats
from pyfrag.spec.entry import Entry
from pyfrag.units import Unit


def read_levels(entry: Entry, dimension: str | None = None) -> tuple[Floats, Unit]:
    """Rising levels, in the unit of the first one."""
    if not entry:
        raise entry.missing()
    unit = entry[0 if entry.is_list else "from"].quantity(dimension).unit
    if entry.is_list:
        levels = np.array([in_unit(item, unit) for item in entry])
    else:
        levels = _read_range(entry, unit)
    if (np.diff(levels) <= 0).any():
        raise entry.error("levels must rise", "sort them, and give each once")
    return levels, unit


def in_unit(entry: Entry, unit: Unit) -> float:
    """An entry's value in `unit`; exactly as typed if it was typed in that unit."""
    quantity = entry.quantity(unit.dimension)
    return quantity.magnitude if quantity.unit.factor == unit.factor else quantity.si / unit.factor


def _read_range(entry: Entry, unit: Unit) -> Floats:
    first, last = in_unit(entry["from"], unit), in_unit(entry["to"], unit)
    if last <= first:
        raise entry["to"].error("is not above `from`", "check their order and units")
    if entry.one_of("step", "count") == "count":
        space = np.geomspace if entry["spacing"].text() == "log" else np.linspace
        levels = space(first, last, entry["count"].integer())
    else:
        step = in_unit(entry["step"], unit)
        steps = (last - first) / step + 1e-9
        if not steps < limits.LEVELS:
            raise entry["step"].error(f"gives more than {limits.LEVELS:,} levels", "lengthen it")
        levels = first + step * np.arange(int(steps) + 1)
    # 0.1 + 2 * 0.1 should read 0.3 in the results.
    return np.array([float(f"{level:.12g}") for level in levels])
