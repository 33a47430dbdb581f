"""The measures of demand. Each is the largest over the storeys of one channel of the structure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.core import DIMENSIONS, Arrays, Floats, InputError
from pyfrag.core.figures import with_unit

# No building stands at this drift ratio, so it points to a wrong unit or a missed collapse.
IMPLAUSIBLE_DRIFT = 0.25


@dataclass(frozen=True)
class DemandMeasure:
    """`needs` says what a structure lacks if it has no such channel, and `fix` how to give it."""

    name: str
    meaning: str
    dimension: str
    channel: str
    needs: str = "another kind of structure"
    fix: str = "choose another measure"
    residual: bool = False
    by_storey: bool = True
    pelicun: str | None = None

    @property
    def unit(self) -> str:
        return DIMENSIONS[self.dimension][0]

    def settling_time(self, first_period: float) -> float:
        """The free vibration to add unless the spec says otherwise."""
        return float(min(20 * first_period, 600.0)) if self.residual else 0.0


@dataclass(frozen=True)
class Demand:
    """The largest of a measure over these `storeys`, counted from 1, or else over them all."""

    measure: DemandMeasure
    storeys: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return demand_name(self.measure.name, self.storeys)

    @property
    def label(self) -> str:
        return with_unit(self.name.replace("-", " ").capitalize(), self.measure.unit)

    @property
    def column(self) -> str:
        """In responses.csv, unless it is the study's own demand."""
        return "_".join(["demand", *self.measure.name.split("-"), *map(str, self.storeys)])

    def of(self, channels: Arrays) -> Floats:
        """The demand in each analysis."""
        values = channels[self.measure.channel]
        self.check_storeys(values.shape[1])
        chosen = values[:, np.subtract(self.storeys, 1)] if self.storeys else values
        return np.asarray(np.abs(chosen).max(axis=1))

    def check_storeys(self, count: int) -> None:
        if max(self.storeys, default=0) > count:
            raise InputError(
                f"there is no {self.measure.name} of storey {max(self.storeys)}",
                fix=f"name storeys from 1 to {count}",
            )


def demand_name(measure: str, storeys: Sequence[int]) -> str:
    """`drift`, or `drift of storeys 1, 2`"""
    if not storeys:
        return measure
    word = "storeys" if len(storeys) > 1 else "storey"
    return f"{measure} of {word} {', '.join(map(str, storeys))}"


_MEASURES = (
    DemandMeasure(
        "ductility",
        "peak storey displacement over yield displacement",
        "ratio",
        "storey_ductility",
        needs="a yield point",
        fix="give one for every storey of a stick, or use drift; a frame also has hinge-rotation",
    ),
    DemandMeasure(
        "drift",
        "peak storey displacement over storey height",
        "ratio",
        "storey_drift",
        needs="something that turns the oscillator's displacement into drift",
        fix="give it drift_per_displacement, a height, or a pushover file with a drift column",
        pelicun="Peak Interstory Drift Ratio",
    ),
    DemandMeasure("displacement", "peak storey displacement", "length", "storey_displacement"),
    DemandMeasure(
        "floor-acceleration",
        "peak absolute floor acceleration",
        "acceleration",
        "floor_acceleration",
        pelicun="Peak Floor Acceleration",
    ),
    DemandMeasure(
        "residual-drift",
        "the drift ratio that is left at the end",
        "ratio",
        "residual_drift",
        needs="a fixed ratio of drift to displacement; a pushover curve gives peak drift only",
        fix="give the oscillator drift_per_displacement",
        residual=True,
        pelicun="Residual Interstory Drift Ratio",
    ),
    DemandMeasure(
        "floor-velocity",
        "peak absolute floor velocity",
        "velocity",
        "floor_velocity",
        pelicun="Peak Floor Velocity",
    ),
    DemandMeasure(
        "roof-drift",
        "peak roof displacement over the building's height",
        "ratio",
        "roof_drift",
        needs="a building of `storeys`",
        fix="for an oscillator, use drift with drift_per_displacement",
        by_storey=False,
        pelicun="Peak Roof Drift Ratio",
    ),
    DemandMeasure(
        "hinge-rotation",
        "peak rotation of any hinge of a frame, other than a pin",
        "angle",
        "hinge_rotation",
        needs="a `frame`",
    ),
)
DEMAND_MEASURES = {measure.name: measure for measure in _MEASURES}


def is_implausible_drift(name: str, value: float) -> bool:
    """For a plain number in any measure, the user's own `roof-drift` included."""
    return "drift" in name and IMPLAUSIBLE_DRIFT <= value < np.inf
