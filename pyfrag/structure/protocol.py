"""What a study needs of a structure, whatever its kind."""

from collections.abc import Collection, Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pyfrag.core import Arrays, Booleans, Floats, Integers, Parameters, limits, parameter
from pyfrag.core.figures import FigureOrTable
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.demands import DemandMeasure


class Solver(Parameters):
    substeps: int | None = parameter(
        "Steps to each time step of the motion. By default each analysis takes as many as its "
        "periods require.",
        least=1,
        most=limits.SUBSTEPS,
        whole=True,
        default=None,
    )
    free_vibration: float = parameter(
        "Time added after the motion. For a residual demand the default is 20 first periods.",
        "time",
        least=0,
        most=3600,
        default=0.0,
    )


class Structure(Protocol):
    """A dataclass that holds every sample of one structure.

    A channel is a quantity that an analysis records, as an array (analyses, storeys) in SI.
    """

    @property
    def samples(self) -> int: ...

    @property
    def storeys(self) -> int | None:
        """None if only the analyses will show."""

    @property
    def channels(self) -> Collection[str]:
        """The names of those that it can record."""

    @property
    def cost(self) -> int:
        """The work of one time step, where that of an oscillator is 1."""

    def periods(self) -> Floats:
        """Those of the first sample in seconds, from the longest; none if not known."""

    def take(self, samples: Integers) -> "Structure": ...

    def recording(self, channels: Collection[str]) -> "Structure":
        """The same structure, which records these whatever they cost. It may record others too."""

    def respond(
        self,
        motions: MotionSet,
        sample: Integers,
        motion: Integers,
        scale: Floats,
        solver: Solver,
        threads: int | None,
    ) -> tuple[NDArray[np.uint8], Arrays]:
        """The `Status` and the channels of `sample[i]` under `scale[i]` times `motion[i]`.

        A channel may be absent if no analysis finished.
        """

    def warnings(
        self,
        channels: Arrays,
        sample: Integers,
        finished: Booleans,
        demand: DemandMeasure,
        solver: Solver,
    ) -> Iterator[CodedWarning]:
        """From the `STORED_CHANNELS` of the analyses, and from how they were run."""

    def figures(self, record: Record, solver: Solver, topic: str) -> Sequence[FigureOrTable]:
        """The response of the first sample to one record."""


# The channels that responses.csv keeps where they are recorded, with their columns' names.
STORED_CHANNELS = {
    "storey_displacement": "storey_displacement_{}_m",
    "floor_acceleration": "floor_acceleration_{}_mps2",
    "residual_displacement": "residual_displacement_{}_m",
    "storey_drift": "drift_{}",
    "residual_drift": "residual_drift_{}",
    "floor_velocity": "floor_velocity_{}_mps",
    "roof_drift": "roof_drift",
    "hinge_rotation": "hinge_rotation_{}_rad",
}
