"""Nonlinear response of frames to ground motions. docs/frame-kernel.md explains the method."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pyfrag import _core
from pyfrag.core import Floats, Status
from pyfrag.core.ranges import FINITE
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.frame.kernel import States, pack_frame, unpack_states
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.protocol import Solver
from pyfrag.structure.stepping import check_history_size, history_times, pack_analyses


@dataclass(frozen=True, eq=False)
class FrameHistory:
    """A row for the state under gravity and for each completed step, in SI.

    Floor velocities are relative to the ground, and floor accelerations absolute.
    """

    status: Status
    time: Floats
    ground_acceleration: Floats
    floor_velocity: Floats
    floor_acceleration: Floats
    states: States


def rayleigh(frame: Frame, frequencies: Floats) -> Floats:
    """(samples, 2): the factors on the masses and on the stiffness of the elastic members."""
    if len(frame.storeys) == 1:
        on_masses = 2 * frame.damping_ratio * frequencies[:, 0]
        return np.column_stack([on_masses, np.zeros_like(on_masses)])
    first, second = frequencies.T[np.subtract(frame.damping_modes or (1, 2), 1)]
    a1, n = 2 * frame.damping_ratio / (first + second), frame.stiffness_factor
    # The hinges have no damping, and the elastic parts make up for that (Zareian and Medina 2010).
    return np.column_stack([a1 * first * second, a1 * (n + 1) / n])


def pack(
    frame: Frame,
    frequencies: Floats,
    motions: MotionSet,
    sample: ArrayLike,
    motion: ArrayLike,
    scale: ArrayLike,
    solver: Solver,
) -> tuple["_core.Frames", "_core.Analyses"]:
    """Analysis i is of `sample[i]` under `scale[i]` times `motion[i]`."""
    return (
        pack_frame(frame, rayleigh=rayleigh(frame, frequencies)),
        pack_analyses(motions, sample, motion, scale, solver, lambda: frequencies[:, [0, -1]]),
    )


def history(
    frame: Frame, frequencies: Floats, record: Record, scale: float, solver: Solver
) -> FrameHistory:
    """The whole response of a frame of one sample to one record."""
    motions, scale = MotionSet.of([record]), FINITE.number("scale", scale)
    frames, analyses = pack(frame, frequencies, motions, 0, 0, scale, solver)
    check_history_size(analyses, len(frames["hinges"]), "hinges")
    status, ground, velocity, acceleration, trace = _core.frame_history(frames, analyses)
    time, states = history_times(analyses, ground.size), unpack_states(frame, trace)
    return FrameHistory(Status(status), time, ground, velocity, acceleration, states)
