"""The intensity measure to which motions are scaled."""

from dataclasses import dataclass

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.fragility.measures import Measure
from pyfrag.motion import intensity as measures
from pyfrag.motion.record import MotionSet
from pyfrag.output.case import Intensity
from pyfrag.spec.entry import Entry
from pyfrag.spec.levels import in_unit, read_levels


@dataclass(frozen=True, eq=False)
class Scaling:
    """`factor` takes the axis's unit to SI."""

    axis: Intensity
    factor: float

    def of(self, motions: MotionSet, threads: int | None = None) -> Floats:
        """The intensity of each motion as it is, in the axis's unit."""
        axis = self.axis
        if axis.measure == "scale":
            return np.full(len(motions), 1 / self.factor)
        if axis.measure in ("pga", "pgv"):
            peak = measures.peak_acceleration if axis.measure == "pga" else measures.peak_velocity
            return peak(motions) / self.factor
        spectral = {
            "sa": measures.spectral_acceleration,
            "sd": measures.spectral_displacement,
            "sa-average": measures.average_spectral_acceleration,
        }[axis.measure]
        periods = np.array(axis.periods or axis.period)
        return spectral(motions, periods, axis.damping or 0.0, threads=threads) / self.factor


def read_scaling(entry: Entry, first_period: float | None) -> Scaling:
    """`first_period` is None where it will be known only after a calibration has run."""
    measure = entry["measure"].text()
    levels, unit = read_levels(entry["levels"], Measure(measure).dimension or "ratio")
    period = periods = damping = None
    if Measure(measure).is_spectral:
        damping = entry["damping"].number()
        stated = entry["periods" if measure == "sa-average" else "period"]
        if not stated and first_period is None:
            raise stated.error(
                "is missing, and the first period depends on the calibration", "state it"
            )
        if measure != "sa-average":
            period = stated.number() if stated else first_period
        elif stated:
            periods = stated.numbers().tolist()
        else:
            periods = (np.linspace(0.2, 3, 10) * (first_period or np.nan)).tolist()
    design = in_unit(entry["design"], unit) if "design" in entry else None
    return Scaling(
        Intensity(measure, unit.name, levels, period, periods, damping, design), unit.factor
    )
