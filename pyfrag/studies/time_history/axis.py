"""The intensity axis of a time-history case, whose levels may be left to the run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyfrag.analysis.ensemble import Ensemble
from pyfrag.analysis.levels import round_level
from pyfrag.core import G, parse_unit
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.section import read_intensity, read_measure
from pyfrag.motion.ground_motions import EVERY_LEVEL
from pyfrag.motion.measures import SCALE
from pyfrag.spec.entry import Entry

# The search for levels starts from a motion of this acceleration, in m/s², and this period.
_FIRST_ACCELERATION, _FIRST_PERIOD = 0.2 * G, 0.6
_UNITS = {"acceleration": "g", "velocity": "cm/s", "length": "cm", None: ""}


def read_axis(entry: Entry, first_period: float | str, ties: Sequence[Entry]) -> Intensity:
    """Without `levels`, it has those of the records' `ties`, or else the level to start from.

    In place of the `first_period` may stand the reason why it is not known.
    """
    axis = _read_axis(entry, first_period, ties)
    is_set = "scaling" in entry and entry["scaling"].text() == "set"
    return replace(axis, scaling="set") if is_set else axis


def check_set_scaling(root: Entry, ensemble: Ensemble) -> None:
    """Refuse what leaves no one set, or nothing to scale it to."""
    procedure, motions = ensemble.procedure, ensemble.motions
    entry = root["intensity"]["scaling"]
    if not procedure.method.scales:
        raise entry.error(f"has no meaning in a {procedure.method.name} analysis", "remove it")
    if procedure.intensity.measure == SCALE.name:
        raise entry.error("has no effect on a plain factor, which scales all alike", "remove it")
    if (motions.stripe != EVERY_LEVEL).any():
        raise entry.error(
            "needs one set of motions at every level, and some records are tied to a level",
            "remove it, or run every record at every level",
        )
    if motions.per_sample and "precision" in root["sampling"]:
        raise entry.error(
            "needs a fixed set of motions, and `sampling.precision` adds to it",
            "remove `precision`, or give the motions a `count`",
        )


def _read_axis(entry: Entry, first_period: float | str, ties: Sequence[Entry]) -> Intensity:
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
