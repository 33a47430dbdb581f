"""The spectra of ASCE 7-16 and EN 1998-1:2004 at 5 % damping, and their rules for a set."""

from dataclasses import dataclass, replace

import numpy as np

from pyfrag.core import Floats
from pyfrag.motion.selection.target import Target, given_spectrum

MCE_OVER_DESIGN = 1.5
_LEAST_SHARE = 0.9

# S, TB, TC and TD, by the type of spectrum and the ground.
GROUND_TYPES = {
    1: {
        "A": (1.00, 0.15, 0.4, 2.0),
        "B": (1.20, 0.15, 0.5, 2.0),
        "C": (1.15, 0.20, 0.6, 2.0),
        "D": (1.35, 0.20, 0.8, 2.0),
        "E": (1.40, 0.15, 0.5, 2.0),
    },
    2: {
        "A": (1.00, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.50, 0.10, 0.25, 1.2),
        "D": (1.80, 0.10, 0.30, 1.2),
        "E": (1.60, 0.05, 0.25, 1.2),
    },
}


@dataclass(frozen=True)
class Code:
    """`span` is the least range to match, in first periods."""

    name: str
    fewest: int
    span: tuple[float, float]


ASCE7 = Code("ASCE 7", 11, (0.2, 1.5))
EUROCODE8 = Code("Eurocode 8", 3, (0.2, 2.0))


def asce7_spectrum(periods: Floats, sds: float, sd1: float, tl: float) -> Floats:
    """The design spectrum, in the unit of `sds` and `sd1`."""
    corner = sd1 / sds
    return _shape(periods, sds, 0.2 * corner, corner, tl)


def eurocode8_spectrum(periods: Floats, ag: float, kind: int, ground: str) -> Floats:
    """The horizontal elastic spectrum, in the unit of `ag`."""
    soil, *corners = GROUND_TYPES[kind][ground]
    return _shape(periods, 2.5 * ag * soil, *corners)


def code_target(periods: Floats, sa: Floats) -> Target:
    """The set's mean must reach 90 % of the spectrum, and all of any PGA that is listed."""
    floor = np.where(periods > 0, _LEAST_SHARE, 1.0) * sa
    return replace(given_spectrum(periods, sa, None), floor=floor)


def _shape(periods: Floats, plateau: float, start: float, end: float, long: float) -> Floats:
    """Both codes rise from 0.4 of the plateau, then fall as 1/T, then as 1/T²."""
    rising = np.minimum(0.4 + 0.6 * periods / start, 1.0)
    return plateau * rising * end / np.maximum(periods, end) * long / np.maximum(periods, long)
