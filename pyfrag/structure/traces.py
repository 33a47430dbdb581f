"""Long histories, cut down to what a figure can show."""

import math

import numpy as np

from pyfrag.core import Floats, Integers, limits, outline
from pyfrag.core.figures import Table
from pyfrag.motion.record import Record

_STRONG_PART = 0.95  # of the Arias intensity


def loop_outline(u: Floats, force: Floats, most: int = 2400) -> Integers:
    """Indices that keep a loop's look: its ends, its extremes, and where it turns."""
    du, df = np.diff(u), np.diff(force)
    turn = np.abs(du[1:] * df[:-1] - du[:-1] * df[1:])
    sharpest = np.argsort(-turn, kind="stable")[:most]
    corners = 1 + sharpest[turn[sharpest] > 1e-9 * np.ptp(u) * np.ptp(force)]
    return np.union1d(outline(u, most), [0, *corners, u.size - 1])


def drawn_part(
    record: Record, free_vibration: float, values_per_point: int
) -> tuple[Record, float, str] | None:
    """The record and the free vibration of a history that fits in memory, and a note if it is cut.

    None if it would miss some of the strong shaking.
    """
    room = limits.TABLE_CELLS // values_per_point - 1
    if (points := len(record) + math.ceil(free_vibration / record.dt)) <= room:
        return record, free_vibration, ""
    kept = record.acceleration[: max(room, 0)]
    if kept @ kept <= _STRONG_PART * (record.acceleration @ record.acceleration):
        return None
    note = f"Only the first {kept.size * record.dt:.3g} s of {points * record.dt:.3g} s are drawn."
    return Record(record.name, kept, record.dt), 0.0, note


def not_drawn(topic: str) -> Table:
    caption = f"It is not drawn, since its history has more than {limits.TABLE_CELLS:,} values."
    return Table(topic, "The structure's response", [], [], caption)
