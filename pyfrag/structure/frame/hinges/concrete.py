"""Concrete hinges by Haselton and others (PEER 2007/03, 2008; ACI Structural Journal, 2016).

The equations were compared between public programs, not with the papers. The ranges are recalled.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from pyfrag.core import InputError, Sampled, parameter
from pyfrag.structure.frame.cross_section import MPA, CrossSection, TestedRange
from pyfrag.structure.frame.hinge import EnergyCapacity, Hogging

FACE_STEEL = ("top_steel_ratio", "bottom_steel_ratio")


def _steel_ratio(meaning: str, **options: Any) -> Any:
    # No section holds more, and a percentage without its sign is then refused.
    return parameter(meaning, least=0, most=0.1, **options)


class ConcreteSection(CrossSection):
    source: ClassVar[str] = "Haselton and others"
    fitted_to_columns: ClassVar[bool] = True

    equations: str = parameter(
        "They differ in the peak moment and the energy capacity.",
        choices=("haselton-2008", "haselton-2016"),
        default="haselton-2008",
    )
    concrete_strength: Sampled = parameter("f'c.", "stress", above=0)
    yield_stress: Sampled = parameter("fy of the longitudinal bars.", "stress", above=0)
    axial_load_ratio: Sampled | None = parameter(
        "Gravity load over Ag f'c. A column needs it, and a beam has none.",
        least=0,
        below=1,
        default=None,
    )
    depth: Sampled = parameter("Depth of the section, in the frame's plane.", "length", above=0)
    steel_ratio: Sampled = _steel_ratio("Area of all longitudinal bars over that of the section.")
    bar_diameter: Sampled = parameter("Of the longitudinal bars.", "length", above=0)
    tie_ratio: Sampled = _steel_ratio("Area of a tie's legs, over spacing times section width.")
    tie_spacing: Sampled = parameter("Spacing of the ties at the hinge.", "length", above=0)
    bar_slip: Sampled = parameter(
        "1 if the bars can slip in the joint or footing, and 0 if not.",
        least=0,
        most=1,
        default=1.0,
    )
    top_steel_ratio: Sampled | None = _steel_ratio(
        "For a beam with unequal steel: the top bars' part of `steel_ratio`.", default=None
    )
    bottom_steel_ratio: Sampled | None = _steel_ratio("The bottom bars' part.", default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.top_steel_ratio is None) != (self.bottom_steel_ratio is None):
            raise InputError(" and ".join(FACE_STEEL) + " go together", fix="give both, or none")

    def completed(self, stated: Mapping[str, Any], member_stiffness: Sampled) -> dict[str, Any]:
        axial, strength = self._axial, self.concrete_strength / MPA
        confinement = 0.02 + 40 * self.tie_ratio
        buckling = self.tie_spacing / self.bar_diameter * np.sqrt(self.yield_stress / (100 * MPA))
        plastic = (
            0.12
            * (1 + 0.55 * self.bar_slip)
            * 0.16**axial
            * confinement**0.43
            * 0.54 ** (0.01 * strength)
            * 0.66 ** (0.1 * buckling)
            * 2.27 ** (10 * self.steel_ratio)
        )
        is_2008, sagging = self.equations == "haselton-2008", self._sagging_factor()
        # Very strong concrete would take the fit below 1.
        cap_2008 = np.maximum(1.25 * 0.89**axial * 0.91 ** (0.01 * strength), 1.0)
        keys = {
            "cap_ratio": cap_2008 if is_2008 else 1.13,
            "plastic_rotation": plastic * sagging,
            "post_cap_rotation": np.minimum(0.76 * 0.031**axial * confinement**1.02, 0.1),
            "residual": 0.01,
            **stated,
        }
        hogging = keys.get("hogging") or Hogging()
        is_stated = "plastic_rotation" in stated or hogging.plastic_rotation is not None
        if self.top_steel_ratio is not None and not is_stated:
            keys["hogging"] = replace(hogging, plastic_rotation=plastic / sagging)
        if is_2008:
            # λ multiplies the yield rotation of the whole member, not that of the stiff spring.
            factor = 170.7 * 0.27**axial * 0.1 ** (self.tie_spacing / self.depth)
            capacity = factor * keys["yield_moment"] / member_stiffness
        else:
            capacity = 30 * 0.3**axial * keys["plastic_rotation"]
        return {"energy_capacity": EnergyCapacity(strength=capacity, post_cap=capacity), **keys}

    def ranges(self) -> Iterator[TestedRange]:
        yield TestedRange("axial_load_ratio", self._axial, 0, 0.7)
        yield TestedRange("concrete_strength", self.concrete_strength / MPA, 20, 120, "MPa")
        yield TestedRange("yield_stress", self.yield_stress / MPA, 340, 520, "MPa")
        yield TestedRange("steel_ratio", self.steel_ratio, 0.015, 0.043)
        yield TestedRange("tie_ratio", self.tie_ratio, 0.002, 0.02)
        yield TestedRange("tie_spacing over depth", self.tie_spacing / self.depth, 0.1, 0.6)

    @property
    def _axial(self) -> Sampled:
        return 0.0 if self.axial_load_ratio is None else self.axial_load_ratio

    def _sagging_factor(self) -> Sampled:
        """On θp, for more steel in compression than in tension. Hogging has its inverse."""
        if self.top_steel_ratio is None or self.bottom_steel_ratio is None:
            return 1.0
        top, bottom = (
            np.maximum(ratio * self.yield_stress / self.concrete_strength, 0.01)
            for ratio in (self.top_steel_ratio, self.bottom_steel_ratio)
        )
        return np.asarray((top / bottom) ** 0.225)
