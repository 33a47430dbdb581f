"""How soil softens, and damps more, as its shear strain grows.

A curve maps strains (samples, sublayers) to G/G0, and to the damping gained since small strain.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pyfrag.arrays import Floats, Sampled
from pyfrag.errors import InputError
from pyfrag.ranges import (
    POSITIVE,
    Range,
)

BELOW_HALF = Range(0.0, float(np.nextafter(0.5, 0.0)), "a ratio from 0 up to but not including 0.5")


@dataclass(frozen=True, eq=False, kw_only=True)
class HyperbolicCurves:
    """G/G0 = 1 / (1 + (γ / reference_strain)^curvature); damping grows with the stiffness lost."""

    reference_strain: Sampled
    added_damping: Sampled
    curvature: Sampled = 1.0

    def __post_init__(self) -> None:
        POSITIVE.sampled("reference_strain", self.reference_strain)
        BELOW_HALF.sampled("added_damping", self.added_damping)
        POSITIVE.sampled("curvature", self.curvature)

    def at(self, strain: Floats) -> tuple[Floats, Floats]:
        reference, added, curvature = (
            np.asarray(value)[..., None]
            for value in (self.reference_strain, self.added_damping, self.curvature)
        )
        # Not `**`, which takes another route, with other last bits, for some scalar exponents.
        ratio = 1 / (1 + np.exp(curvature * np.log(np.maximum(strain / reference, 1e-300))))
        return ratio, added * (1 - ratio)

    def most_added_damping(self) -> Sampled:
        return self.added_damping


@dataclass(frozen=True, eq=False, kw_only=True)
class TabulatedCurves:
    """Measured points, joined by straight lines against ln strain and held beyond the ends."""

    strains: tuple[float, ...]
    modulus_ratios: tuple[float, ...]
    dampings: tuple[float, ...]

    def __post_init__(self) -> None:
        for name in ("strains", "modulus_ratios", "dampings"):
            # As tuples, so that they are not taken for one value per sample.
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if not len(self.strains) == len(self.modulus_ratios) == len(self.dampings) >= 2:
            raise InputError(
                "strains, modulus ratios and dampings must be lists of one length, two or more"
            )
        POSITIVE.series("strains", self.strains)
        POSITIVE.series("modulus_ratios", self.modulus_ratios)
        BELOW_HALF.series("dampings", self.dampings)
        if np.any(np.diff(self.strains) <= 0):
            raise InputError("strains must rise", fix="list them from the smallest up")
        if max(self.modulus_ratios) > 1:
            raise InputError("a modulus ratio G/G0 is above 1", fix="write 95 % or 0.95, not 95")

    def at(self, strain: Floats) -> tuple[Floats, Floats]:
        x, known = np.log(np.maximum(strain, self.strains[0])), np.log(self.strains)
        added = np.interp(x, known, self.dampings) - self.dampings[0]
        return np.interp(x, known, self.modulus_ratios), added

    def most_added_damping(self) -> Sampled:
        return max(self.dampings) - self.dampings[0]


SoilCurves: TypeAlias = HyperbolicCurves | TabulatedCurves
