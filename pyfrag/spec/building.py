"""From the `building` and `foundation` sections to domain objects."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.fragility.failure_modes import wall_moment
from pyfrag.soil.foundation import Foundation
from pyfrag.spec.entry import Entry, Values
from pyfrag.structure.building import Base, Building, FlexureShearStick, FloorSpring, Storey
from pyfrag.units import G


def read_building(entry: Entry, values: Values) -> Building:
    """The building, with one sample for each of the variables' `values`."""

    def inertia(floor: Entry) -> dict[str, Any]:
        if floor.one_of("mass", "weight") == "mass":
            mass = floor["mass"].sampled(values)
        else:
            mass = floor["weight"].sampled(values) / G
        if "rotary_inertia" in floor:
            return {"mass": mass, "rotary_inertia": floor["rotary_inertia"].sampled(values)}
        return {
            "mass": mass,
            "rotary_inertia": mass * entry["gyration_radius"].sampled(values) ** 2,
        }

    def read_stick(stick: Entry) -> FlexureShearStick:
        sizes = ("height", "shear_area", "second_moment")
        storeys = tuple(
            Storey(
                floor=storey["floor"].text(),
                **inertia(storey),
                **{key: storey[key].sampled(values) for key in sizes},
            )
            for storey in stick["storeys"]
        )
        stands_on = stick["stands_on"].text() if "stands_on" in stick else None
        with stick.blame():
            return FlexureShearStick(
                name=stick["name"].text(), storeys=storeys, stands_on=stands_on
            )

    base = entry["base"]
    has_mass = any(key in base for key in ("mass", "weight", "rotary_inertia"))
    with entry["sticks"].blame():
        building = Building(
            sticks=tuple(read_stick(stick) for stick in entry["sticks"]),
            base=Base(floor=base["floor"].text(), **(inertia(base) if has_mass else {})),
            modulus=entry["elastic_modulus"].sampled(values),
            poisson=entry["poisson"].sampled(values),
            damping=entry["damping"].sampled(values),
            stiffness_factor=entry["stiffness_factor"].sampled(values),
        )
    return replace(building, springs=_read_springs(entry["floor_springs"], values, building))


def _read_springs(entry: Entry, values: Values, building: Building) -> tuple[FloorSpring, ...]:
    springs: dict[frozenset[int], FloorSpring] = {}
    for group in entry:
        first, second = (name.text() for name in group["between"])
        stiffness = group["stiffness"].sampled(values)
        for floor in group["floors"]:
            spring = FloorSpring(sticks=(first, second), floor=floor.text(), stiffness=stiffness)
            with floor.blame():
                nodes = frozenset(building.spring_nodes(spring))
            if nodes in springs:
                raise floor.error("already has a spring between these sticks", "give it one")
            springs[nodes] = spring
    return tuple(springs.values())


def read_strengths(entry: Entry, building: Building, action: str) -> Floats:
    """The median yield force of each member, where `action` is `shear` or `bending`."""
    key, rule = f"{action}_strength", entry["strength"]
    area, inertia = (np.median(building.table(n), axis=0) for n in ("shear_area", "second_moment"))
    weight = G * np.median(building.carried_masses(), axis=0)
    strengths = []
    for index, storey in enumerate(_storeys(entry)):
        if key in storey:
            strengths.append(storey[key].number())
        elif not rule:
            raise storey.error(
                f"has no strength in {action}", f"add `{key}`, or `strength` to the building"
            )
        elif action == "shear":
            strengths.append(rule["shear_stress"].number() * area[index])
        else:
            steel = rule["steel_ratio"].number() * rule["steel_strength"].number()
            strengths.append(float(wall_moment(area[index], inertia[index], weight[index], steel)))
    return np.array(strengths)


def accept_strengths(entry: Entry) -> None:
    """Strengths describe the building, so a study that has no use for them may still include it."""
    entry["strength"].items()
    for storey in _storeys(entry):
        storey["shear_strength"], storey["bending_strength"]


def read_node(entry: Entry, building: Building) -> int:
    """The node that an entry's `floor` and `stick` name."""
    stick = entry["stick"].text() if "stick" in entry else None
    with entry["floor"].blame():
        return building.node(entry["floor"].text(), stick)


def read_foundation(entry: Entry, values: Values) -> Foundation:
    return Foundation(
        **{key: entry[key].sampled(values) for key in ("length", "width", "embedment")}
    )


def _storeys(entry: Entry) -> list[Entry]:
    return [storey for stick in entry["sticks"] for storey in stick["storeys"]]
