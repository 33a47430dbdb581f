"""A frame of one sample, drawn from the side."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import Floats
from pyfrag.core.figures import Figure, Series, Style
from pyfrag.structure.frame.hinge_states import HingeState
from pyfrag.structure.frame.model import Frame

_MARKERS: dict[HingeState, tuple[Style, int]] = {
    HingeState.PIN: ("points", 6),
    HingeState.YIELDED: ("points", 1),
    HingeState.PAST_PEAK: ("points", 2),
    HingeState.FAILED: ("crosses", 3),
}
# A marker stands this share of the drawing from its joint, so that those of one joint stay apart.
_OFFSETS = {"column": 0.03, "beam": 0.02}
_FURTHEST = 0.27  # of its member


def elevation(frame: Frame, topic: str, caption: str) -> Figure:
    """With its pins, rigid joints and storey springs."""
    nodes = _nodes(frame)
    ends = _member_ends(frame, nodes)
    series = [_lines(ends, None, "line", -1)]
    arms = np.array([np.hstack(member.arms) for member in frame.members])
    if arms.any():
        rigid = np.stack([ends, _inwards(ends, arms / _spans(ends))], axis=2)[arms > 0]
        series.append(_lines(rigid, "rigid joint", "line", 3))
    if braced := [number for number, storey in enumerate(frame.storeys) if storey.spring]:
        diagonals = np.array([[nodes[number, 0], nodes[number + 1, -1]] for number in braced])
        series.append(_lines(diagonals, "storey spring", "dashed", 0))
    springs = [spring for member in frame.members for spring in member.springs]
    states = [HingeState.ELASTIC if spring else HingeState.PIN for spring in springs]
    return _figure(topic, "Elevation", nodes, series + _markers(frame, ends, states), caption)


def hinge_picture(
    frame: Frame,
    states: Sequence[HingeState],
    topic: str,
    title: str,
    caption: str,
    sway: Floats | None = None,
) -> Figure:
    """`sway` moves each floor sideways."""
    nodes = _nodes(frame)
    nodes[1:, :, 0] += 0 if sway is None else sway[:, None]
    ends = _member_ends(frame, nodes)
    series = [_lines(ends, None, "faint", 6), *_markers(frame, ends, states)]
    if elastic := states.count(HingeState.ELASTIC):
        hinges = len(states) - states.count(HingeState.PIN)
        caption += f" Hinges that stayed elastic, {elastic:,} of {hinges:,}, have no mark."
    return _figure(topic, title, nodes, series, caption)


def _nodes(frame: Frame) -> Floats:
    """(floors from the base, column lines, x and y)"""
    x, y = (np.append(0.0, np.cumsum(parts)) for parts in (np.hstack(frame.bays), frame.heights()))
    return np.dstack(np.meshgrid(x, y))


def _member_ends(frame: Frame, nodes: Floats) -> Floats:
    """(members, ends, x and y)"""
    ends = []
    for member in frame.members:
        floor, line = member.storey, member.place - 1
        if member.kind == "column":
            ends.append(nodes[floor - 1 : floor + 1, line])
        else:
            ends.append(nodes[floor, line : line + 2])
    return np.array(ends)


def _spans(ends: Floats) -> Floats:
    return np.asarray(np.linalg.norm(np.diff(ends, axis=1), axis=2))


def _inwards(ends: Floats, shares: Floats) -> Floats:
    """The points at these shares of each member from its ends."""
    return ends + shares[:, :, None] * (ends[:, ::-1] - ends)


def _lines(ends: Floats, label: str | None, style: Style, colour: int) -> Series:
    x, y = np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
    return Series(x, y, label, style, colour)


def _markers(frame: Frame, ends: Floats, states: Sequence[HingeState]) -> list[Series]:
    size = dict(zip(("beam", "column"), np.ptp(ends, axis=(0, 1)), strict=True))
    offsets = np.array([[_OFFSETS[m.kind] * size[m.kind]] for m in frame.members])
    arms = np.array([np.hstack(member.arms) for member in frame.members])
    shares = np.minimum(np.maximum(offsets, arms) / _spans(ends), _FURTHEST)
    x, y = _inwards(ends, shares).reshape(-1, 2).T
    return [
        Series(x[own], y[own], f"{state} ({own.sum():,})", *marker)
        for state, marker in _MARKERS.items()
        if (own := np.array(states) == state).any()
    ]


def _figure(topic: str, title: str, nodes: Floats, series: list[Series], caption: str) -> Figure:
    top = 1.05 * float(nodes[-1, 0, 1])
    return Figure(topic, title, "Distance (m)", "Height (m)", series, caption, y_range=(0, top))
