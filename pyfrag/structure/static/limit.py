"""Where on a pushover a demand reaches its collapse limit."""

import math

import numpy as np

from pyfrag.core import Floats
from pyfrag.structure.demands import Demand
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.static.push import PushCurve
from pyfrag.structure.stick_structure import StickStructure


def collapse_displacement(
    structure: StickStructure | FrameStructure,
    pushed: PushCurve,
    demand: Demand | None = None,
    collapse_at: float = math.inf,
) -> float:
    """The roof displacement at which the structure counts as collapsed; infinite if it never does.

    A demand that a push does not have, such as an acceleration, sets no limit.
    """
    roof, channels = pushed.roof_displacement, _channels(structure, pushed)
    if demand is not None and demand.measure.channel in channels:
        values = demand.of(channels)
        # The push may itself have ended at this very limit.
        if (reached := np.flatnonzero(values >= collapse_at * (1 - 1e-9))).size:
            around = [max(reached[0] - 1, 0), reached[0]]
            return float(np.interp(collapse_at, values[around], roof[around]))
    return float(roof[-1]) if pushed.collapses else math.inf


def _channels(structure: StickStructure | FrameStructure, pushed: PushCurve) -> dict[str, Floats]:
    sway = pushed.states.storey_displacement
    channels = {
        "storey_displacement": sway,
        "storey_drift": pushed.storey_drift,
        "roof_drift": sway.sum(axis=1, keepdims=True) / pushed.heights.sum(),
    }
    if isinstance(structure, FrameStructure):
        rotation = structure.frame.storey_rotations(pushed.states.hinge_rotation)
        return channels | {"hinge_rotation": rotation}
    if structure.yield_displacement is not None:
        channels["storey_ductility"] = sway / structure.yield_displacement[0]
    if structure.drift_factor is not None:  # an oscillator's drift is not that over its height
        scaled, curve = sway * structure.drift_factor[0], structure.pushover
        channels["storey_drift"] = scaled if curve is None else curve.drift_at(scaled)
    return channels
