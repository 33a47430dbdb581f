"""A frame as a study sees it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pyfrag import _core
from pyfrag.core import Arrays, Booleans, Floats, Integers, take
from pyfrag.core.figures import FigureOrTable
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.demands import DemandMeasure
from pyfrag.structure.frame.dynamics import FrameHistory, history, pack
from pyfrag.structure.frame.figures import response_figures
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.frame.statics import standing_frequencies
from pyfrag.structure.protocol import Solver
from pyfrag.structure.response_warnings import higher_mode_warnings, implausible_drift_warnings
from pyfrag.structure.settling import unsettled_warnings
from pyfrag.structure.traces import drawn_part, not_drawn

_ALWAYS = (
    "storey_displacement",
    "floor_acceleration",
    "residual_displacement",
    "storey_drift",
    "hinge_rotation",
)
_ON_REQUEST = ("residual_drift", "floor_velocity", "roof_drift")


@dataclass(frozen=True, eq=False)
class FrameStructure:
    """`frequencies` are (samples, modes), and `wanted` the channels that a study has asked for."""

    frame: Frame
    frequencies: Floats
    wanted: tuple[str, ...] = ()

    @classmethod
    def of(cls, frame: Frame) -> "FrameStructure":
        """Refuses a frame that is a mechanism, or that buckles or yields under gravity."""
        return cls(frame, standing_frequencies(frame))

    @property
    def model(self) -> Frame:
        return self.frame

    @property
    def samples(self) -> int:
        return self.frame.samples

    @property
    def storeys(self) -> int:
        return len(self.frame.storeys)

    @property
    def channels(self) -> Collection[str]:
        return (*_ALWAYS, *_ON_REQUEST)

    @property
    def cost(self) -> int:
        return len(self.frame.members) * (len(self.frame.bays) + 1)

    def periods(self) -> Floats:
        return np.asarray(2 * np.pi / self.frequencies[0])

    def take(self, samples: Integers) -> "FrameStructure":
        frequencies = self.frequencies[samples if self.samples > 1 else np.zeros_like(samples)]
        return replace(self, frame=self.frame.take(samples), frequencies=frequencies)

    def recording(self, channels: Collection[str]) -> "FrameStructure":
        return replace(self, wanted=tuple(sorted(channels)))

    def respond(
        self,
        motions: MotionSet,
        sample: Integers,
        motion: Integers,
        scale: Floats,
        solver: Solver,
        threads: int | None,
    ) -> tuple[NDArray[np.uint8], Arrays]:
        batch = pack(self.frame, self.frequencies, motions, sample, motion, scale, solver)
        status, _, tables = _core.frame_respond(*batch, threads)
        peak, acceleration, residual, velocity, roof, rotation = tables
        heights = take(self.frame.heights(), sample)
        channels = {
            "storey_displacement": peak,
            "floor_acceleration": acceleration,
            "residual_displacement": residual,
            "storey_drift": peak / heights,
            "hinge_rotation": self.frame.storey_rotations(rotation),
            "residual_drift": residual / heights,
            "floor_velocity": velocity,
            "roof_drift": roof / heights.sum(axis=1, keepdims=True),
        }
        return status, {n: x for n, x in channels.items() if n in _ALWAYS or n in self.wanted}

    def history(self, record: Record, scale: float, solver: Solver) -> FrameHistory:
        """Of the first sample."""
        return history(self.frame.take([0]), self.frequencies[:1], record, scale, solver)

    def warnings(
        self,
        channels: Arrays,
        sample: Integers,
        finished: Booleans,
        demand: DemandMeasure,
        solver: Solver,
    ) -> Iterator[CodedWarning]:
        yield from self.frame.warnings()
        if demand.channel == "floor_acceleration":
            yield from higher_mode_warnings(self.storeys, self.frame.damping_modes)
        if demand.residual:
            decay = np.median(self.frame.damping_ratio * self.frequencies[:, 0])
            yield from unsettled_warnings(float(decay), solver.free_vibration)
        yield from implausible_drift_warnings(channels["storey_drift"].max(axis=1), finished)

    def figures(self, record: Record, solver: Solver, topic: str) -> Sequence[FigureOrTable]:
        frame, frequencies = self.frame.take([0]), self.frequencies[:1]
        _, analyses = pack(frame, frequencies, MotionSet.of([record]), 0, 0, 1.0, solver)
        values = 2 * len(frame.members) * int(analyses["substeps"][0])
        if (part := drawn_part(record, solver.free_vibration, values)) is None:
            return [not_drawn(topic)]
        record, free_vibration, note = part
        response = self.history(record, 1.0, replace(solver, free_vibration=free_vibration))
        return response_figures(frame, response, topic, note)
