"""How far each hinge of a frame has been damaged."""

from collections.abc import Sequence
from enum import StrEnum, auto

import numpy as np

from pyfrag.core import Floats
from pyfrag.structure.frame.kernel import States
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.frame.statics import yield_rotations
from pyfrag.structure.springs.spring import Spring, sides_of

# Of the yield rotation. Over a shorter step the slope is mostly rounding.
_SHORTEST = 1e-6


class HingeState(StrEnum):
    """In the order of damage."""

    PIN = auto()
    ELASTIC = auto()
    YIELDED = auto()
    PAST_PEAK = "past the peak"
    FAILED = auto()


def hinge_states(frame: Frame, states: States) -> list[HingeState]:
    """The worst that each hinge has reached, in a frame of one sample."""
    springs = [spring for member in frame.members for spring in member.springs]
    traces = zip(springs, states.hinge_rotation.T, states.hinge_moment.T, strict=True)
    return [
        HingeState.FAILED if row >= 0 else _state(*trace)
        for trace, row in zip(traces, states.failed_at, strict=True)
    ]


def by_damage(states: Sequence[str], rotation: Floats) -> list[int]:
    """The hinges other than pins, from the worst state down, and within one by peak rotation."""
    ranks = np.array([list(HingeState).index(HingeState(state)) for state in states])
    order = np.lexsort((-np.abs(rotation).max(axis=0), -ranks))
    return [int(hinge) for hinge in order if states[hinge] != HingeState.PIN]


def _state(spring: Spring | None, rotation: Floats, moment: Floats) -> HingeState:
    if spring is None:
        return HingeState.PIN
    # Strength deteriorates only after yield, so the first yield rotations decide.
    peaks, yields = (rotation.max(), -rotation.min()), yield_rotations(spring)
    if not any(peak > first for peak, first in zip(peaks, yields, strict=True)):
        return HingeState.ELASTIC
    sides = list(sides_of(spring).values())
    if sides[0].get("cap_ductility") is None:
        return HingeState.YIELDED
    turn, change = np.diff(rotation), np.diff(moment)
    for side, sign, peak, first in zip((sides[0], sides[-1]), (1, -1), peaks, yields, strict=True):
        # Cycles move the falling line in, so it can be met before the cap. Its slope stays.
        falling = np.isclose(change, side["post_cap"] * side["stiffness"] * turn, rtol=1e-3, atol=0)
        if peak > side["cap_ductility"] * first or falling[sign * turn > _SHORTEST * first].any():
            return HingeState.PAST_PEAK
    return HingeState.YIELDED
