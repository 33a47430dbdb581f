"""The time steps of a batch of analyses, as the kernel takes them for any structure."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pyfrag import _core
from pyfrag.core import Floats, InputError, Integers, limits
from pyfrag.motion.record import MotionSet
from pyfrag.structure.protocol import Solver

# Newmark's method lengthens a period by (2π / steps)² / 12: 0.13 % and 5 % for these two.
_STEPS_IN_FIRST_PERIOD = 50
_STEPS_IN_ANY_PERIOD = 8
# A mode shorter than two samples is not excited, and a structure that stiff is nearly rigid.
_MOST_FOR_HIGHER_MODES = _STEPS_IN_ANY_PERIOD // 2
_MOST_FOR_FIRST_MODE = 100
# Keeps a ratio that is whole on paper from being rounded up.
_ROUNDING = 1e-9


def pack_analyses(
    motions: MotionSet,
    structure: ArrayLike,
    motion: ArrayLike,
    scale: ArrayLike,
    solver: Solver,
    extreme_frequencies: Callable[[], Floats],
) -> "_core.Analyses":
    """`extreme_frequencies` gives those of each sample's first and last mode, in rad/s."""
    acceleration, offsets, dt = motions.acceleration, motions.offsets, motions.dt
    structures, chosen, scales = map(
        np.array, np.broadcast_arrays(structure, motion, np.array(scale, float, ndmin=1))
    )
    if solver.substeps is None:
        extremes = extreme_frequencies()[structures]
        substeps = _required_substeps(extremes * dt[chosen, None] / (2 * np.pi))
    else:
        substeps = np.full(chosen.size, solver.substeps, dtype=np.int64)
    zeros = np.ceil(solver.free_vibration / dt[chosen] - _ROUNDING)
    steps = ((np.diff(offsets)[chosen] + zeros) * substeps).max(initial=0)
    if steps > limits.STEPS:
        raise InputError(
            f"an analysis would take {steps:,.0f} steps, more than the limit of {limits.STEPS:,}",
            fix="use fewer substeps, less free vibration or a shorter record",
        )
    return {
        "acceleration": acceleration,
        "offsets": offsets,
        "dt": dt,
        "structure": structures,
        "motion": chosen,
        "scale": scales,
        "substeps": substeps,
        "zeros": zeros.astype(np.int64),
    }


def history_times(analyses: "_core.Analyses", rows: int) -> Floats:
    """The time of each row of the history of the first analysis."""
    step = analyses["dt"][analyses["motion"][0]] / analyses["substeps"][0]
    return np.asarray(np.arange(rows, dtype=np.float64) * step)


def check_history_size(analyses: "_core.Analyses", columns: int, noun: str) -> None:
    """Refuse a history whose table of so many `columns` would fill the memory."""
    if (steps := history_steps(analyses)) * columns > limits.TABLE_CELLS:
        raise InputError(
            f"a history of {steps:,} steps and {columns} {noun} has more than"
            f" {limits.TABLE_CELLS:,} values",
            fix="use fewer substeps or a shorter record, or keep only the peaks",
        )


def history_steps(analyses: "_core.Analyses") -> int:
    points = np.diff(analyses["offsets"])[analyses["motion"][0]]
    return int((points + analyses["zeros"][0]) * analyses["substeps"][0])


def _required_substeps(cycles: Floats) -> Integers:
    """From the cycles that the first and the last mode complete in one sample of the motion."""
    first = np.minimum(_STEPS_IN_FIRST_PERIOD * cycles[:, 0], _MOST_FOR_FIRST_MODE)
    higher = np.minimum(_STEPS_IN_ANY_PERIOD * cycles[:, 1], _MOST_FOR_HIGHER_MODES)
    substeps: Integers = np.ceil(np.maximum(first, higher) - _ROUNDING).astype(np.int64)
    return np.maximum(substeps, 1)
