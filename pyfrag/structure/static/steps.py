"""The steps of a push: long where the curve is straight, and short at its corners and its end."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from pyfrag.core import Floats, Integers, Status
from pyfrag.structure.frame.kernel import States
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.frame.statics import Pushed, push
from pyfrag.structure.stick import Stick

End: TypeAlias = Literal["zero-shear", "limit", "unconverged"]

# The first steps grow by 5 % each, so that a stiff wall and a soft frame are served alike.
_FIRST, _COARSE = 1e-6, 280
_PASSES, _PARTS = 7, 6
_BEND = 1e-5  # of the largest load: how far a point may lie off the line between its neighbours
_SHORTEST = 1e-5  # of the roof displacement
_NO_LOAD = 1e-7  # of the largest


@dataclass(frozen=True, eq=False)
class Path:
    """A row for the state under gravity and one for each step. The last is at the `end`."""

    roof: Floats
    load: Floats
    states: States
    end: End

    def drops(self) -> Floats:
        """The load that is lost in each step that is too short to be divided."""
        sudden = np.diff(self.roof) <= _SHORTEST * self.roof[1:]
        return np.where(sudden, np.maximum(-np.diff(self.load), 0), 0)


def follow(model: Frame | Stick, pattern: Floats, limits: Floats) -> Path:
    """Push until the load is zero, or a storey's displacement reaches its limit.

    Each pass starts from rest, and divides the steps in which the last one found a change.
    """
    roof = np.append(0.0, 1.1 * limits.sum() * np.geomspace(_FIRST, 1, _COARSE))
    for remaining in reversed(range(_PASSES)):
        pushed = push(model, pattern, roof[1:])
        last, end = _last_row(pushed, limits)
        steps = _rough_steps(roof, pushed.load[: last + 1], end)
        if not (remaining and steps.size):
            break
        added = roof[steps, None] + np.diff(roof)[steps, None] * np.arange(1, _PARTS) / _PARTS
        roof = np.union1d(roof, added)
    return _cut(roof, pushed, limits, last, end)


def _last_row(pushed: Pushed, limits: Floats) -> tuple[int, End]:
    spent = pushed.load < _NO_LOAD * np.maximum.accumulate(pushed.load)
    beyond = (np.abs(pushed.states.storey_displacement) >= limits).any(axis=1)
    if (over := np.flatnonzero(spent | beyond)).size:
        return int(over[0]), "zero-shear" if spent[over[0]] else "limit"
    assert pushed.status == Status.UNCONVERGED
    return len(pushed.load) - 1, "unconverged"


def _rough_steps(roof: Floats, load: Floats, end: End) -> Integers:
    """The steps beside each corner, and the one in which the push ended."""
    length = np.diff(roof[: load.size])
    turn = np.abs(np.diff(np.diff(load) / length))
    corners = np.flatnonzero(turn / (1 / length[1:] + 1 / length[:-1]) > _BEND * load.max())
    final = load.size - (1 if end == "unconverged" else 2)
    steps = np.unique(np.concatenate([corners, corners + 1, [final]]))
    return np.asarray(steps[np.diff(roof)[steps] > _SHORTEST * roof[steps + 1]])


def _cut(roof: Floats, pushed: Pushed, limits: Floats, last: int, end: End) -> Path:
    """The last step is shortened to where it meets the end."""
    states, share = pushed.states, 1.0
    if end != "unconverged":
        before, after = np.abs(states.storey_displacement[last - 1 : last + 1])
        beyond, (high, low) = after >= limits, pushed.load[last - 1 : last + 1]
        share = ((limits - before)[beyond] / (after - before)[beyond]).min(initial=np.inf)
        to_zero = min(high / (high - low), 1.0) if end == "zero-shear" else np.inf
        share, end = (share, "limit") if share < to_zero else (to_zero, "zero-shear")

    def cut(table: Floats) -> Floats:
        rows = table[: last + 1].copy()
        rows[-1] += (1 - share) * (rows[max(last - 1, 0)] - rows[-1])
        return rows

    load = cut(pushed.load)
    if end == "zero-shear":
        load[-1] = 0.0
    shortened = States(
        cut(states.storey_displacement),
        cut(states.storey_force),
        cut(states.hinge_rotation),
        cut(states.hinge_moment),
        np.where(states.failed_at > last, -1, states.failed_at),
    )
    return Path(cut(roof), load, shortened, end)
