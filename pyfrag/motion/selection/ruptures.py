"""The earthquakes that cause a level of shaking."""

import re
from dataclasses import dataclass

from pyfrag.motion.measures import Measure

KM = 1000.0
_SUBDUCTION = re.compile(r"subduction|interface|slab", re.IGNORECASE)


@dataclass(frozen=True)
class Rupture:
    """In SI. `distance` is the closest to the rupture, and whatever is not known is None.

    Args:
        distance_jb: Joyner and Boore's: to the rupture's projection on the surface.
        distance_x: Across the strike from the top edge; positive on the hanging wall.
        depth: Of the hypocentre.
    """

    magnitude: float
    distance: float
    tectonic_type: str | None = None
    mechanism: str | None = None
    distance_jb: float | None = None
    distance_x: float | None = None
    depth: float | None = None
    depth_to_top: float | None = None
    dip: float | None = None

    def __str__(self) -> str:
        kind = f" ({self.tectonic_type})" if self.tectonic_type else ""
        return f"magnitude {self.magnitude:g} at {self.distance / KM:g} km{kind}"


@dataclass(frozen=True, eq=False)
class Causes:
    """Ruptures with shares that sum to one, and what is known of the level that they cause.

    Args:
        level: In SI.
        probability: Of exceeding the level, in a file's investigation time.
        subduction: The share of subduction earthquakes, where the ruptures do not show it.
    """

    shares: dict[Rupture, float]
    measure: Measure | None = None
    level: float | None = None
    probability: float | None = None
    subduction: float = 0.0

    @property
    def mean_magnitude(self) -> float:
        return sum(share * rupture.magnitude for rupture, share in self.shares.items())

    @property
    def mean_distance(self) -> float:
        return sum(share * rupture.distance for rupture, share in self.shares.items())

    @property
    def subduction_share(self) -> float:
        typed = (share for r, share in self.shares.items() if is_subduction(r.tectonic_type or ""))
        return max(self.subduction, sum(typed))


def is_subduction(tectonic_type: str) -> bool:
    return bool(_SUBDUCTION.search(tectonic_type))


def shares_of(ruptures: list[Rupture], weights: list[float]) -> dict[Rupture, float]:
    """Each rupture once, without those of no weight."""
    shares: dict[Rupture, float] = {}
    total = sum(weights)
    for rupture, weight in zip(ruptures, weights, strict=True):
        if weight > 0:
            shares[rupture] = shares.get(rupture, 0.0) + weight / total
    return shares
