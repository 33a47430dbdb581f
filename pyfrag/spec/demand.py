"""Demand measures: one number from the response of all storeys."""

import numpy as np

from pyfrag.arrays import Floats, Integers
from pyfrag.spec.entry import Entry
from pyfrag.spec.structure import Structure
from pyfrag.structure.dynamics import Responses

DEMAND_DIMENSIONS = {
    "ductility": "ratio",
    "drift": "ratio",
    "residual-drift": "ratio",
    "displacement": "length",
    "floor-acceleration": "acceleration",
}


def read_demand_measure(entry: Entry, structure: Structure) -> str:
    """The measure's name, once it is known that the structure can give it."""
    measure = entry.text()
    if measure == "ductility" and structure.yield_displacement is None:
        raise entry.error(
            "ductility needs a yield point", "give one for every storey, or use drift"
        )
    if measure.endswith("drift") and not structure.gives_drift:
        raise entry.error(
            "the oscillator has nothing that turns displacement into drift",
            "give it drift_per_displacement, a height, or a pushover file with a drift column",
        )
    if measure == "residual-drift" and structure.pushover is not None:
        raise entry.error(
            "a pushover curve gives peak drift, not residual drift", "give drift_per_displacement"
        )
    return measure


def settling_time(measure: str, first_period: float) -> float:
    """The free vibration to add unless the spec says otherwise: a residual needs time to settle."""
    return float(min(20 * first_period, 600.0)) if measure == "residual-drift" else 0.0


def peak_demand(
    measure: str, structure: Structure, sample: Integers, responses: Responses
) -> Floats:
    """The demand in each analysis, whose structure is the given sample."""
    if measure == "floor-acceleration":
        storeys = responses.floor_acceleration
    elif measure == "displacement":
        storeys = responses.storey_displacement
    elif measure == "ductility":
        storeys = structure.ductility(responses.storey_displacement, sample)
    elif measure == "drift":
        storeys = structure.drift(responses.storey_displacement, sample)
    else:
        storeys = structure.drift(np.abs(responses.residual_displacement), sample)
    return np.asarray(storeys.max(axis=1))
