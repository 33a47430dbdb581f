"""Intensity measures in SI, for each motion of a set."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from pyfrag import _core
from pyfrag.core import Floats, G, InputError, Integers
from pyfrag.core.ranges import FRACTION, Range, as_floats
from pyfrag.motion.record import MotionSet, Record

_PERIODS = Range(least=1e-4, most=1e3)
_BLOCK_POINTS = 250_000


def peak_acceleration(motions: MotionSet) -> Floats:
    """PGA in m/s²."""
    starts = motions.offsets[:-1]
    highest: Floats = np.maximum.reduceat(motions.acceleration, starts)
    return np.maximum(highest, -np.minimum.reduceat(motions.acceleration, starts))


def peak_velocity(motions: MotionSet) -> Floats:
    """PGV in m/s, integrated from rest by the trapezoidal rule, with no baseline correction."""
    from scipy.integrate import cumulative_trapezoid

    peaks = np.empty(len(motions))
    for block, rows in _equal_lengths(motions):
        peaks[block] = np.abs(cumulative_trapezoid(rows)).max(axis=1)
    return peaks * motions.dt


def velocity_drift(record: Record) -> float:
    """The mean velocity over the last quarter of a record, as a share of the peak velocity."""
    velocity = record.acceleration.cumsum()
    return float(abs(velocity[3 * velocity.size // 4 :].mean()) / np.abs(velocity).max())


def arias_intensity(motions: MotionSet) -> Floats:
    """π/2g times the integral of squared acceleration, in m/s."""
    totals = np.empty(len(motions))
    for block, rows in _equal_lengths(motions):
        totals[block] = np.trapezoid(rows * rows, axis=1)
    return np.pi / (2 * G) * totals * motions.dt


def significant_duration(motions: MotionSet, start: float = 0.05, end: float = 0.95) -> Floats:
    """The seconds in which Arias intensity grows from the share `start` to the share `end`."""
    from scipy.integrate import cumulative_trapezoid

    steps = np.empty(len(motions))
    for block, rows in _equal_lengths(motions):
        energy = cumulative_trapezoid(rows * rows, initial=0)
        steps[block] = _crossing(energy, end) - _crossing(energy, start)
    return steps * motions.dt


def spectral_displacement(
    motions: MotionSet, periods: ArrayLike, damping: float = 0.05, threads: int | None = None
) -> Floats:
    """Sd in m, as (motions,) followed by the shape of `periods`."""
    FRACTION.sampled("the damping ratio", as_floats("damping", damping), "Write 5 % as 0.05.")
    seconds, count = _checked(periods), len(motions)
    pairs = np.arange(count).repeat(seconds.size), np.tile(seconds.ravel(), count)
    peaks = _core.spectral_displacement(
        motions.acceleration, motions.offsets, motions.dt, *pairs, float(damping), threads
    )
    return peaks.reshape(count, *seconds.shape)


def spectral_acceleration(
    motions: MotionSet, periods: ArrayLike, damping: float = 0.05, threads: int | None = None
) -> Floats:
    """Pseudo-acceleration ω² Sd in m/s²."""
    peaks = spectral_displacement(motions, periods, damping, threads)
    return peaks * np.square(2 * np.pi / _checked(periods))


def average_spectral_acceleration(
    motions: MotionSet, periods: ArrayLike, damping: float = 0.05, threads: int | None = None
) -> Floats:
    """The geometric mean of Sa over `periods`."""
    spectra = spectral_acceleration(motions, periods, damping, threads)
    return np.asarray(np.exp(np.log(spectra).mean(axis=1)))


def response_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """A record's pseudo-acceleration, in m/s².

    Args:
        record: The ground motion.
        periods: In seconds. A period of 0 gives the PGA.
        damping: The share of critical damping: 0.05 for 5 %.
    """
    seconds = as_floats("periods", periods)
    rigid = seconds == 0
    # One record is too little work to share, and a report must keep within `threads`.
    motions = MotionSet.of([record])
    spectrum = spectral_acceleration(motions, np.where(rigid, 1.0, seconds), damping, threads=1)
    return np.where(rigid, record.pga, spectrum[0])


def _checked(periods: ArrayLike) -> Floats:
    if not (seconds := as_floats("periods", periods)).size:
        raise InputError("there is no period", fix="give one or more, in seconds")
    return _PERIODS.series("the period (s)", seconds.ravel()).reshape(seconds.shape)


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


def _crossing(energy: Floats, share: float) -> Floats:
    """The step, with its fraction, at which each row reaches a share of its last value."""
    target = share * energy[:, -1]
    after = (energy >= target[:, None]).argmax(axis=1)
    row = np.arange(len(energy))
    above, below = energy[row, after], energy[row, after - 1]
    crossing: Floats = after - (above - target) / (above - below)
    return crossing
