"""In-plane shear strength of a low-rise reinforced concrete wall with a rectangular section.

docs/capacity.md prints each equation and says how well its source is known.
"""

from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

import numpy as np

from pyfrag.arrays import Booleans, Floats, Sampled
from pyfrag.errors import InputError

_PSI = 4.4482216152605 / 0.0254**2
_MPA = 1e6

# Where each number must lie: lowest, highest, and whether the lowest itself is allowed.
_RANGES = {
    "horizontal_ratio": (0.0, 0.1, True),
    "vertical_ratio": (0.0, 0.1, True),
    "axial_load": (-np.inf, np.inf, False),
    "boundary_steel_area": (0.0, np.inf, True),
    "depth_ratio": (0.0, 1.0, False),
    "cot_phi": (1.0, 2.0, True),
    "hinge_drift": (0.0, 1.0, True),
}

# What a range of validity is called, and which samples lie outside it.
Breaches: TypeAlias = dict[str, Booleans]


@dataclass(frozen=True, kw_only=True, eq=False)
class _Checked:
    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is None or isinstance(value, bool | str):
                continue
            low, high, closed = _RANGES.get(field.name, (0.0, np.inf, False))
            values = np.asarray(value, dtype=float)
            valid = np.isfinite(values) & (values <= high)
            valid &= values >= low if closed else values > low
            if not valid.all():
                raise InputError(
                    f"{values[~valid][0]:g} is out of range",
                    fix=f"give a finite value in {'[' if closed else '('}{low:g}, {high:g}]",
                    key=field.name,
                )


@dataclass(frozen=True, kw_only=True, eq=False)
class Wall(_Checked):
    """A cantilever wall loaded at its top, in SI. An equation asks only for what it uses.

    `axial_load` is positive in compression. `boundary_steel_area` is the area of the vertical bars
    of both ends together, beyond the web's share.
    """

    height: Sampled
    length: Sampled
    thickness: Sampled
    horizontal_ratio: Sampled
    vertical_ratio: Sampled
    steel_yield: Sampled
    concrete_strength: Sampled | None = None
    tensile_strength: Sampled | None = None
    axial_load: Sampled = 0.0
    boundary_steel_area: Sampled = 0.0

    @property
    def area(self) -> Floats:
        return np.asarray(self.length * self.thickness)

    @property
    def aspect(self) -> Floats:
        return np.asarray(self.height / self.length)

    def root_strength(self, from_tensile: bool = False) -> Floats:
        """The stress that US equations write as √f'c in psi, or f_t / 6 in its place."""
        if from_tensile:
            return self.material("tensile_strength") / 6
        return np.asarray(np.sqrt(self.material("concrete_strength") * _PSI))

    def material(self, name: Literal["concrete_strength", "tensile_strength"]) -> Floats:
        if getattr(self, name) is None:
            raise InputError(f"this equation needs {name}", fix=f"give the wall's {name}")
        return np.asarray(getattr(self, name))


@dataclass(frozen=True, kw_only=True, eq=False)
class Barda(_Checked):
    """Barda, Hanson and Corley: the form of nuclear practice, or the original of 1977.

    `depth_ratio` is the effective depth over the length. `tensile_substitution` puts f_t / 6 for
    √f'c, which moves the median as well as widening the scatter.
    """

    depth_ratio: Sampled
    tensile_substitution: bool = False
    original: bool = False

    def strength(self, wall: Wall) -> Floats:
        return np.asarray(np.maximum(self._stress(wall), 0.0) * wall.area * self.depth_ratio)

    def breaches(self, wall: Wall) -> Breaches:
        root = wall.root_strength(self.tensile_substitution)
        return {
            "height / length is above 2": wall.aspect > 2,
            "the effective steel ratio is above 0.01": self._steel_ratio(wall) > 0.01,
            "the shear stress is above 20 √f'c": self._stress(wall) > 20 * root,
        } | _tension(wall)

    def _steel_ratio(self, wall: Wall) -> Floats:
        vertical = 1.0 if self.original else np.clip(1.5 - wall.aspect, 0.0, 1.0)
        return np.asarray(vertical * wall.vertical_ratio + (1 - vertical) * wall.horizontal_ratio)

    def _stress(self, wall: Wall) -> Floats:
        concrete = 8 - 2.5 * wall.aspect if self.original else 8.3 - 3.4 * (wall.aspect - 0.5)
        return np.asarray(
            concrete * wall.root_strength(self.tensile_substitution)
            + wall.axial_load / (4 * wall.area)
            + self._steel_ratio(wall) * wall.steel_yield
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class TrussArch(_Checked):
    """The truss and arch mechanisms of the AIJ guidelines. Axial load does not enter.

    The two lengths default to the wall's. `hinge_drift` lowers the effective concrete strength
    in a plastic hinge, from a drift of 0.005 on.
    """

    cot_phi: Sampled = 1.0
    hinge_drift: Sampled = 0.0
    truss_length: Sampled | None = None
    arch_length: Sampled | None = None

    def strength(self, wall: Wall) -> Floats:
        concrete = wall.material("concrete_strength")
        efficiency = np.maximum(0.7 - concrete / (200 * _MPA), 0.0)
        effective = efficiency * np.clip(1.2 - 40 * self.hinge_drift, 0.4, 1.0) * concrete
        truss_length = wall.length if self.truss_length is None else self.truss_length
        arch_length = wall.length if self.arch_length is None else self.arch_length
        steel = np.minimum(wall.horizontal_ratio * wall.steel_yield, effective / 2)
        left_for_arch = np.maximum(effective - (1 + self.cot_phi**2) * steel, 0.0)
        slope = wall.height / arch_length
        tan_theta = np.hypot(slope, 1.0) - slope
        truss = truss_length * steel * self.cot_phi
        arch = tan_theta * arch_length * left_for_arch / 2
        return np.asarray(wall.thickness * (truss + arch))

    def breaches(self, wall: Wall) -> Breaches:
        # ν f'c = (0.7 - f'c / 200) f'c peaks at 70 MPa, and is gone at 140 MPa.
        strong = wall.material("concrete_strength") > 70 * _MPA
        return {"f'c is above 70 MPa, where stronger concrete counts for less": strong}


@dataclass(frozen=True, kw_only=True, eq=False)
class Wood(_Checked):
    """Wood (1990): shear friction of the vertical steel, between 6 and 10 √f'c."""

    tensile_substitution: bool = False

    def strength(self, wall: Wall) -> Floats:
        concrete = wall.root_strength(self.tensile_substitution) * wall.area
        steel = (wall.vertical_ratio * wall.area + wall.boundary_steel_area) * wall.steel_yield
        return np.asarray(np.clip(steel / 4, 6 * concrete, 10 * concrete))

    def breaches(self, wall: Wall) -> Breaches:
        return {"height / length is above 2": wall.aspect > 2} | _tension(wall)


@dataclass(frozen=True, kw_only=True, eq=False)
class GulecWhittaker(_Checked):
    """Gulec and Whittaker (2009), for rectangular walls."""

    tensile_substitution: bool = False

    def strength(self, wall: Wall) -> Floats:
        concrete = wall.root_strength(self.tensile_substitution) * wall.area
        steel = 0.25 * wall.vertical_ratio * wall.area + 0.20 * wall.boundary_steel_area
        total = 1.5 * concrete + steel * wall.steel_yield + 0.40 * wall.axial_load
        return np.asarray(np.clip(total / np.sqrt(wall.aspect), 0.0, 10 * concrete))

    def breaches(self, wall: Wall) -> Breaches:
        return {"height / length is above 1": wall.aspect > 1} | _tension(wall)


Equation: TypeAlias = Barda | TrussArch | Wood | GulecWhittaker
AciRule: TypeAlias = Literal["simple", "detailed", "special"]


def aci_nominal_strength(wall: Wall, rule: AciRule) -> Floats:
    """V_n by ACI 318-05: section 11.10 with its simple or detailed V_c, or 21.7.4 (special)."""
    # Section 11.1.2 limits √f'c to 100 psi.
    root = np.minimum(wall.root_strength(), 100 * _PSI)
    steel = wall.horizontal_ratio * wall.steel_yield
    if rule == "special":
        alpha = np.interp(wall.aspect, [1.5, 2.0], [3.0, 2.0])
        return np.asarray(wall.area * np.minimum(alpha * root + steel, 10 * root))
    axial = wall.axial_load / wall.area
    if rule == "simple":
        if np.any(axial < 0):
            raise InputError(
                "the simple rule of ACI 318 does not hold for a wall in tension",
                fix="use the detailed rule",
                key="axial_load",
            )
        concrete = 2 * root
    else:
        # M/V - l/2 at the critical section. Where it is not positive, flexure-shear cannot govern.
        arm = wall.height - np.minimum(wall.length, wall.height) / 2 - wall.length / 2
        applies = arm > 1e-9 * wall.length
        flexural = 0.6 * root + wall.length * (1.25 * root + 0.2 * axial) / np.where(
            applies, arm, 1.0
        )
        web = 3.3 * root + axial / 4
        concrete = np.maximum(np.where(applies, np.minimum(web, flexural), web), 0.0)
    return np.asarray(0.8 * wall.area * np.minimum(concrete + steel, 10 * root))


def _tension(wall: Wall) -> Breaches:
    return {"the axial load is tensile": np.asarray(wall.axial_load) < 0}
