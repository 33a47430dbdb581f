"""The demand, the spectral shape factor and the acceptable margins of FEMA P695, chapter 7."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist

SHORTEST_PERIOD, LONGEST_PERIOD = 0.25, 4.0
RATINGS = {"A": 0.10, "B": 0.20, "C": 0.35, "D": 0.50}


@dataclass(frozen=True)
class DesignCategory:
    """The MCE spectrum in g, and the ε that rare motions have there."""

    s_ms: float
    s_m1: float
    epsilon: float

    def s_mt(self, period: float) -> float:
        """In g."""
        return min(self.s_ms, self.s_m1 / period)

    def is_short(self, period: float) -> bool:
        """Whether the period is on the plateau of the spectrum."""
        return period <= self.s_m1 / self.s_ms


CATEGORIES = {
    "Dmax": DesignCategory(1.5, 0.9, 1.5),
    "Dmin": DesignCategory(0.75, 0.3, 1.0),
    "Cmax": DesignCategory(0.75, 0.3, 1.0),
    "Cmin": DesignCategory(0.5, 0.2, 1.0),
    "Bmax": DesignCategory(0.5, 0.2, 1.0),
    "Bmin": DesignCategory(0.25, 0.1, 1.0),
}

FAR_FIELD, NEAR_FIELD = "far-field", "near-field"
# The mean ε of each record set at a period, from appendix B.
SET_EPSILON: dict[str, Callable[[float], float]] = {
    FAR_FIELD: lambda period: min(max(0.6 * (1.5 - period), 0.0), 0.6),
    NEAR_FIELD: lambda period: min(max(0.2 * (period - 1.5), 0.0), 0.2),
}


def shape_factor(period: float, ductility: float, category: str, record_set: str) -> float:
    """The SSF of appendix B, for a ductility of 1 or more."""
    slope = 0.14 * (min(ductility, 8.0) - 1) ** 0.42
    return math.exp(slope * (CATEGORIES[category].epsilon - SET_EPSILON[record_set](period)))


def record_beta(ductility: float) -> float:
    """βRTR, which is prescribed, whatever the scatter of the analyses."""
    return min(0.1 + 0.1 * ductility, 0.4)


def total_beta(ductility: float, ratings: Sequence[str]) -> float:
    return math.hypot(record_beta(ductility), *(RATINGS[rating] for rating in ratings))


def as_tabulated(beta: float) -> float:
    """To the nearest 0.025, as in Table 7-3."""
    return round(beta * 40) / 40


def acceptable_acmr(beta: float, probability: float) -> float:
    """The margin at which collapse under the MCE has this probability."""
    return math.exp(-beta * NormalDist().inv_cdf(probability))


def collapse_probability(acmr: float, beta: float) -> float:
    """Under the MCE."""
    return NormalDist().cdf(-math.log(acmr) / beta)
