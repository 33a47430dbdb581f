"""The wall and its strength equation, as a spec gives them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from pyfrag.arrays import Floats, Sampled
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry, Values
from pyfrag.structure.wall_strength import (
    AciRule,
    Barda,
    Equation,
    GulecWhittaker,
    TrussArch,
    Wall,
    Wood,
    aci_nominal_strength,
)

_SHAPE = ("height", "length", "thickness", "horizontal_ratio", "vertical_ratio")
_TRUSS_OPTIONS = ("cot_phi", "hinge_drift", "truss_length", "arch_length")


@dataclass(frozen=True, eq=False)
class WallModel:
    """The keys that the equation uses, and only those, so that the rest are reported as ignored."""

    name: str
    make_equation: Callable[..., Equation]
    options: dict[str, Entry]
    wall: dict[str, Entry]
    factor: Entry

    @property
    def entries(self) -> list[Entry]:
        return [*self.options.values(), *self.wall.values(), self.factor]

    def strength(self, values: Values) -> Floats:
        nominal = self._equation(values).strength(_wall(self.wall, values))
        return np.asarray(nominal * self.factor.sampled(values))

    def warnings(self, values: Values) -> list[str]:
        """The ranges of the equation that one sample in a hundred, or more, leaves."""
        breaches = self._equation(values).breaches(_wall(self.wall, values))
        return [
            f"outside the range of the {self.name} equation: {what}"
            + ("" if outside.all() else f" in {outside.mean():.0%} of the samples")
            for what, outside in breaches.items()
            if outside.mean() >= 0.01
        ]

    def _equation(self, values: Values) -> Equation:
        return self.make_equation(**_sampled(self.options, values))


@dataclass(frozen=True)
class CodeStrength:
    rule: str
    phi: float
    nominal: float

    @property
    def loads(self) -> dict[str, float]:
        return {"nominal": self.nominal, "design": self.phi * self.nominal}


def read_wall_model(case: CaseSpec) -> WallModel:
    wall, strength = case["wall"], case["strength"]
    name = strength["equation"].text()
    keys, options = [*_SHAPE, "steel_yield"], []
    make: Callable[..., Equation]
    if name == "truss-arch":
        make, options = partial(TrussArch), [key for key in _TRUSS_OPTIONS if key in strength]
        keys.append("concrete_strength")
    else:
        from_tensile = strength["tensile_substitution"].flag()
        keys.append("tensile_strength" if from_tensile else "concrete_strength")
        keys.append(_axial_key(wall))
        if name in ("barda", "barda-1977"):
            make = partial(Barda, tensile_substitution=from_tensile, original=name != "barda")
            options = ["depth_ratio"]
        else:
            kind = Wood if name == "wood" else GulecWhittaker
            make = partial(kind, tensile_substitution=from_tensile)
            keys.append("boundary_steel_area")
    return WallModel(
        name,
        make,
        {key: strength[key] for key in options},
        {key: wall[key] for key in keys},
        strength["factor"],
    )


def read_code_strength(case: CaseSpec) -> CodeStrength | None:
    """The code's strength from the specified materials; any other variable is at its median."""
    code, wall = case["code"], case["wall"]
    if not code:
        return None
    rule = cast(AciRule, code["rule"].text())
    keys = _SHAPE if rule == "special" else (*_SHAPE, _axial_key(wall))
    medians = case.variables.medians()
    specified = {key: code[key].number() for key in ("concrete_strength", "steel_yield")}
    with code.blame():
        designed = _wall({key: wall[key] for key in keys}, medians, **specified)
        return CodeStrength(rule, code["phi"].number(), aci_nominal_strength(designed, rule).item())


def _axial_key(wall: Entry) -> str:
    return wall.one_of("axial_stress", "axial_load") if "axial_stress" in wall else "axial_load"


def _wall(entries: dict[str, Entry], values: Values, **fixed: Sampled) -> Wall:
    numbers: dict[str, Any] = _sampled(entries, values) | fixed
    if "axial_stress" in numbers:
        area = numbers["length"] * numbers["thickness"]
        numbers["axial_load"] = numbers.pop("axial_stress") * area
    return Wall(**numbers)


def _sampled(entries: dict[str, Entry], values: Values) -> dict[str, Sampled]:
    return {key: entry.sampled(values) for key, entry in entries.items()}
