"""Intensity measures in SI, one value per motion or per pair of motion and period."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from pyfrag import _core
from pyfrag.arrays import Floats, Integers
from pyfrag.errors import InputError
from pyfrag.motion.record import MotionSet, Record
from pyfrag.units import G

_PERIODS = (1e-4, 1e3)
_BLOCK_POINTS = 250_000


def peak_acceleration(motions: MotionSet) -> Floats:
    """PGA in m/s²."""
    starts = motions.offsets[:-1]
    highest: Floats = np.maximum.reduceat(motions.acceleration, starts)
    return np.maximum(highest, -np.minimum.reduceat(motions.acceleration, starts))


def peak_velocity(motions: MotionSet) -> Floats:
    """PGV in m/s, integrated from rest by the trapezoidal rule, with no baseline correction."""
    peaks = np.empty(len(motions))
    for block, rows in _equal_lengths(motions):
        peaks[block] = np.abs(_running_integral(rows)).max(axis=1)
    return peaks * motions.dt


def arias_intensity(motions: MotionSet) -> Floats:
    """π/2g times the integral of squared acceleration, in m/s."""
    totals = np.empty(len(motions))
    for block, rows in _equal_lengths(motions):
        totals[block] = np.trapezoid(rows * rows, axis=1)
    return np.pi / (2 * G) * totals * motions.dt


def significant_duration(motions: MotionSet, start: float = 0.05, end: float = 0.95) -> Floats:
    """The seconds in which Arias intensity grows from the share `start` to the share `end`."""
    if not 0 < start < end <= 1:
        raise InputError("the shares must satisfy 0 < start < end <= 1", fix="use 0.05 and 0.95")
    steps = np.empty(len(motions))
    for block, rows in _equal_lengths(motions):
        energy = _running_integral(rows * rows)
        steps[block] = _crossing(energy, end) - _crossing(energy, start)
    return steps * motions.dt


def spectral_displacement(
    motions: MotionSet,
    periods: ArrayLike,
    damping: float = 0.05,
    *,
    motion: Integers | None = None,
    threads: int | None = None,
) -> Floats:
    """Sd in m. `periods` broadcasts against `motion`, the motions' indices (by default all)."""
    if not 0 <= damping < 1:
        raise InputError(
            f"a damping ratio of {damping:g} is not from 0 to below 1", fix="write 5 % as 0.05"
        )
    which, seconds = np.broadcast_arrays(
        np.arange(len(motions)) if motion is None else motion, _checked(periods)
    )
    peaks = _core.spectral_displacement(
        motions.acceleration,
        motions.offsets,
        motions.dt,
        which.astype(np.int64).ravel(),
        seconds.flatten(),
        float(damping),
        threads,
    )
    return peaks.reshape(which.shape)


def spectral_acceleration(
    motions: MotionSet,
    periods: ArrayLike,
    damping: float = 0.05,
    *,
    motion: Integers | None = None,
    threads: int | None = None,
) -> Floats:
    """Pseudo-acceleration ω² Sd in m/s², with the arguments of `spectral_displacement`."""
    peaks = spectral_displacement(motions, periods, damping, motion=motion, threads=threads)
    return peaks * np.square(2 * np.pi / _checked(periods))


def average_spectral_acceleration(
    motions: MotionSet,
    periods: ArrayLike,
    damping: float = 0.05,
    *,
    motion: Integers | None = None,
    threads: int | None = None,
) -> Floats:
    """The geometric mean of Sa over `periods`: one list for all, or a row for each of `motion`."""
    which = np.arange(len(motions)) if motion is None else motion
    spectra = spectral_acceleration(
        motions, periods, damping, motion=which[:, None], threads=threads
    )
    mean: Floats = np.exp(np.log(spectra).mean(axis=1))
    return mean


def response_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """A record's pseudo-acceleration in m/s² at each period in seconds. Period 0 gives PGA."""
    seconds = _as_floats(periods)
    rigid = seconds == 0
    spectrum = spectral_acceleration(MotionSet.of([record]), np.where(rigid, 1.0, seconds), damping)
    return np.where(rigid, record.pga, spectrum)


def _as_floats(periods: ArrayLike) -> Floats:
    try:
        return np.asarray(periods, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("periods must be numbers", fix="give them in seconds") from None


def _checked(periods: ArrayLike) -> Floats:
    seconds = _as_floats(periods)
    sound = (seconds >= _PERIODS[0]) & (seconds <= _PERIODS[1])
    if not seconds.size or not sound.all():
        found = f"a period of {seconds[~sound].flat[0]:g} s" if seconds.size else "no period"
        raise InputError(
            f"there is no spectral value for {found}",
            fix=f"give periods from {_PERIODS[0]:g} s to {_PERIODS[1]:g} s",
        )
    return seconds


def _equal_lengths(motions: MotionSet) -> Iterator[tuple[Integers, Floats]]:
    """Motions as rows of a matrix. Summing each row alone keeps it independent of the others."""
    points = motions.points
    order = np.argsort(points, kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(points[order])) + 1):
        length = int(points[group[0]])
        windows = np.lib.stride_tricks.sliding_window_view(motions.acceleration, length)
        size = max(1, _BLOCK_POINTS // length)
        for first in range(0, group.size, size):
            block = group[first : first + size]
            yield block, windows[motions.offsets[block]]


def _running_integral(rows: Floats) -> Floats:
    """The trapezoidal integral along each row, in steps."""
    integral = np.zeros_like(rows)
    np.cumsum(0.5 * (rows[:, 1:] + rows[:, :-1]), axis=1, out=integral[:, 1:])
    return integral


def _crossing(energy: Floats, share: float) -> Floats:
    """The step, with its fraction, at which each row reaches a share of its last value."""
    target = share * energy[:, -1]
    after = (energy >= target[:, None]).argmax(axis=1)
    row = np.arange(len(energy))
    above, below = energy[row, after], energy[row, after - 1]
    crossing: Floats = after - (above - target) / (above - below)
    return crossing
