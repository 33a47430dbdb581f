"""Hinges of steel I-beams by Lignos and Krawinkler (Journal of Structural Engineering, 2011).

The equations were compared between public programs, not with the paper. The ranges are recalled.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np

from pyfrag.core import Sampled, parameter
from pyfrag.structure.frame.cross_section import MPA, CrossSection, TestedRange

_DEEP_FROM = 0.533
# A constant, and the powers of h/tw, bf/2tf, Lb/ry, L/d, d / 533 mm and Fy / 355 MPa.
_REDUCED = {
    "plastic_rotation": (0.19, -0.314, -0.100, -0.185, 0.113, -0.760, -0.070),
    "post_cap_rotation": (9.52, -0.513, -0.863, -0.108, 0, 0, -0.360),
    "energy_capacity": (585, -1.14, -0.632, -0.205, 0, 0, -0.391),
}
_DEEP = {
    "plastic_rotation": (0.318, -0.550, -0.345, -0.023, 0.090, -0.330, -0.130),
    "post_cap_rotation": (7.50, -0.610, -0.710, -0.110, 0, -0.161, -0.320),
    "energy_capacity": (536, -1.26, -0.525, -0.130, 0, 0, -0.291),
}
_SHALLOW = {
    "plastic_rotation": (0.0865, -0.365, -0.140, 0, 0.340, -0.721, -0.230),
    "post_cap_rotation": (5.63, -0.565, -0.800, 0, 0, -0.280, -0.430),
    "energy_capacity": (495, -1.34, -0.595, 0, 0, 0, -0.360),
}


class SteelSection(CrossSection):
    source: ClassVar[str] = "Lignos and Krawinkler"
    fitted_to_columns: ClassVar[bool] = False

    connection: str = parameter(
        "Whether the beam has a reduced section (RBS).", choices=("reduced-section", "other")
    )
    depth: Sampled = parameter("d, the depth of the section.", "length", above=0)
    web_slenderness: Sampled = parameter("h / tw, with h between the fillets.", above=0)
    flange_slenderness: Sampled = parameter("bf / 2 tf.", above=0)
    lateral_slenderness: Sampled = parameter(
        "Lb / ry, with Lb from the column's face to the nearest lateral brace.", above=0
    )
    yield_stress: Sampled = parameter("The expected Fy.", "stress", above=0)
    shear_span: Sampled = parameter(
        "From the hinge to the point of zero moment. By default half the clear length, or all of "
        "it if the other end is pinned.",
        "length",
        above=0,
    )
    plastic_modulus: Sampled | None = parameter(
        "Z at the hinge, in place of `yield_moment`; of the reduced section if there is one.",
        "section modulus",
        above=0,
        default=None,
    )

    def completed(self, stated: Mapping[str, Any], member_stiffness: Sampled) -> dict[str, Any]:
        keys: dict[str, Any] = {"cap_ratio": 1.09 if self._is_reduced else 1.11, "residual": 0.4}
        for name, reduced in _REDUCED.items():
            deep, shallow = self._fitted(*_DEEP[name]), self._fitted(*_SHALLOW[name])
            other = np.where(self.depth >= _DEEP_FROM, deep, shallow)
            keys[name] = self._fitted(*reduced) if self._is_reduced else other
        if self.plastic_modulus is not None:
            cyclic_hardening = 1.06 if self._is_reduced else 1.17
            keys["yield_moment"] = cyclic_hardening * self.plastic_modulus * self.yield_stress
        return keys | dict(stated)

    def ranges(self) -> Iterator[TestedRange]:
        for quantity, value, unit, reduced, other in (
            ("web_slenderness", self.web_slenderness, "", (21, 55), (20, 55)),
            ("flange_slenderness", self.flange_slenderness, "", (4.5, 7.5), (4, 8)),
            ("lateral_slenderness", self.lateral_slenderness, "", (20, 65), (20, 80)),
            ("shear_span over depth", self.shear_span / self.depth, "", (2.3, 6.3), (2.5, 7)),
            ("depth", self.depth * 1000, "mm", (533, 914), (102, 914)),
            ("yield_stress", self.yield_stress / MPA, "MPa", (262, 435), (240, 450)),
        ):
            lowest, highest = reduced if self._is_reduced else other
            yield TestedRange(quantity, value, lowest, highest, unit)

    @property
    def _is_reduced(self) -> bool:
        return self.connection == "reduced-section"

    def _fitted(self, constant: float, *powers: float) -> Sampled:
        ratios = (
            self.web_slenderness,
            self.flange_slenderness,
            self.lateral_slenderness,
            self.shear_span / self.depth,
            self.depth / _DEEP_FROM,
            self.yield_stress / (355 * MPA),
        )
        return constant * math.prod(x**power for x, power in zip(ratios, powers, strict=True))
