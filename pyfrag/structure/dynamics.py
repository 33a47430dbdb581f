"""Nonlinear response of sticks to ground motions. docs/kernel.md explains the method."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfrag import _core
from pyfrag.core import Floats, InputError, Integers, Status
from pyfrag.core.ranges import FINITE
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.protocol import Solver
from pyfrag.structure.springs.parallel import single_springs
from pyfrag.structure.stepping import check_history_size, history_times, pack_analyses
from pyfrag.structure.stick import Stick


@dataclass(frozen=True, eq=False)
class Responses:
    """A row per analysis and a column per storey, in SI.

    Peaks are absolute values over the `steps` integration steps that were completed. Floor
    accelerations and velocities are absolute. The residual is signed, and NaN unless the status
    is OK. The last two are recorded on request, and the roof has one column.
    """

    status: NDArray[np.uint8]
    steps: Integers
    storey_displacement: Floats
    floor_acceleration: Floats
    residual_displacement: Floats
    floor_velocity: Floats | None = None
    roof_displacement: Floats | None = None


@dataclass(frozen=True, eq=False)
class History:
    """A row for the state of rest and for each completed step, and a column per storey, in SI.

    Storey forces are the springs' own, without dampers, damping or P-delta. Floor velocities are
    relative to the ground, and floor accelerations absolute.
    """

    status: Status
    time: Floats
    ground_acceleration: Floats
    storey_displacement: Floats
    storey_force: Floats
    floor_velocity: Floats
    floor_acceleration: Floats
    damper_force: Floats


_DEFAULT_SOLVER = Solver()


def respond(
    stick: Stick,
    motions: MotionSet,
    structure: ArrayLike,
    motion: ArrayLike,
    scale: ArrayLike,
    solver: Solver = _DEFAULT_SOLVER,
    threads: int | None = None,
    *,
    more_peaks: bool = False,
) -> Responses:
    """Analysis i is of sample `structure[i]` under `motion[i]`, multiplied by `scale[i]`.

    Each of the three may also be one value for all. An analysis gives the same bits whatever
    else is in the batch, and for any number of `threads` (by default, one per core).
    `more_peaks` adds the floors' velocities and the roof's displacement.
    """
    batch = pack(stick, motions, structure, motion, scale, solver, threads)
    batch["more_peaks"] = more_peaks
    status, steps, tables = _core.respond(batch, threads)
    return Responses(status, steps, *tables)


def history(
    stick: Stick, record: Record, scale: float = 1.0, solver: Solver = _DEFAULT_SOLVER
) -> History:
    """The whole response of a stick of one sample to one record."""
    if not (isinstance(stick, Stick) and isinstance(record, Record)):
        raise InputError("a history is of a stick under a record", fix="give a Stick and a Record")
    if stick.samples != 1:
        raise InputError(
            f"a history is of one structure, but the stick has {stick.samples} samples",
            fix="choose one with stick.take([index])",
        )
    batch = pack(stick, MotionSet.of([record]), 0, 0, FINITE.number("scale", scale), solver)
    check_history_size(batch, stick.storeys, "storeys")
    status, ground, tables = _core.history(batch)
    return History(Status(status), history_times(batch, ground.size), ground, *tables)


def pack(
    stick: Stick,
    motions: MotionSet,
    structure: ArrayLike,
    motion: ArrayLike,
    scale: ArrayLike,
    solver: Solver = _DEFAULT_SOLVER,
    threads: int | None = 1,
) -> "_core.Batch":
    """The arguments of `respond`, laid out for the kernel."""
    extremes = partial(stick.frequencies, [1, stick.storeys], threads)
    given = {
        "springs": [[part.for_kernel() for part in single_springs(s)] for s in stick.springs],
        "masses": stick.floor_masses(),
        "geometric": stick.geometric_stiffnesses(),
        "rayleigh": np.column_stack(stick.rayleigh(threads)),
        **pack_analyses(motions, structure, motion, scale, solver, extremes),
    }
    batch = cast("_core.Batch", given)
    if stick.dampers:
        batch["dampers"] = stick.damper_ratings().reshape(stick.samples, -1)
    return batch
