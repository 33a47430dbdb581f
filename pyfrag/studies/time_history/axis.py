"""The intensity axis of a time-history case, whose levels may be left to the run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyfrag.analysis.levels import round_level
from pyfrag.core import G, parse_unit
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.section import read_intensity, read_measure
from pyfrag.spec.entry import Entry

# The search for levels starts from a motion of this acceleration, in m/s², and this period.
_FIRST_ACCELERATION, _FIRST_PERIOD = 0.2 * G, 0.6
_UNITS = {"acceleration": "g", "velocity": "cm/s", "length": "cm", None: ""}


def read_axis(entry: Entry, first_period: float | str, ties: Sequence[Entry]) -> Intensity:
    """Without `levels`, it has those of the records' `ties`, or else the level to start from.

    In place of the `first_period` may stand the reason why it is not known.
    """

    def default_period(absent: Entry) -> float:
        if isinstance(first_period, str):
            raise absent.error(f"is missing, and {first_period}", "state it")
        return first_period

    if "levels" in entry:
        return read_intensity(entry, "ratio", default_period=default_period)
    dimension = read_measure(entry).kind.dimension
    stated = ties[0] if ties else entry["design"]
    unit = stated.quantity(dimension or "ratio").unit if stated else parse_unit(_UNITS[dimension])
    axis = read_intensity(entry, default_period=default_period, levels=(np.ones(1), unit))
    if ties:
        return replace(axis, levels=np.unique([float(f"{t.in_unit(unit):.7g}") for t in ties]))
    omega = 2 * np.pi / (axis.period or _FIRST_PERIOD)
    power = {"acceleration": 0, "velocity": 1, "length": 2}
    first = _FIRST_ACCELERATION / omega ** power[dimension] if dimension else 1.0
    return replace(axis, levels=np.array([round_level(first / unit.factor)]))
