"""The `building` section."""

from dataclasses import replace

import numpy as np

from pyfrag.core import Floats, G, Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import listing, number, one_or_more, section, section_of, text
from pyfrag.structure.building.sticks import Base, Building, FlexureShearStick, FloorSpring, Storey
from pyfrag.structure.storeys.section import MASS_KEYS, read_mass
from pyfrag.structure.wall.storey import wall_moment

_MASS = {
    **MASS_KEYS,
    "rotary_inertia": number(
        "For rocking, in place of the building's `gyration_radius`.", "rotary inertia", least=0
    ),
}

_STOREY = section_of(
    "A storey and the floor above it.",
    Storey,
    ["floor"],
    floor=text("Name of the floor above."),
    **_MASS,
    shear_strength=number("Median yield shear, in place of `strength`.", "force", above=0),
    bending_strength=number(
        "Median yield moment at the foot, in place of `strength`.", "moment", above=0
    ),
)

_STICK = section(
    "A wall or frame that bends and shears.",
    ["name", "storeys"],
    name=text("Its name."),
    stands_on=text("An earlier stick, on whose top floor it stands; else on the base."),
    storeys=listing("From the bottom up.", _STOREY, most=limits.STOREYS),
)

_SPRING = section_of(
    "The in-plane stiffness of floors between two sticks.",
    FloorSpring,
    ["between", "floors"],
    between=listing("The two sticks.", text("A stick."), least=2, most=2),
    floors=one_or_more("The floors that have this spring.", text("A floor."), limits.STOREYS),
)

_STRENGTH = section(
    "Median strengths of the storeys that do not state their own.",
    shear_stress=number("Yield shear over shear area.", "stress", above=0),
    steel_ratio=number(
        "Vertical steel over wall area. The yield moment is that steel's force plus the "
        "weight above, times half the wall's length √(12 I / A).",
        above=0,
        below=1,
    ),
    steel_strength=number("Yield stress of that steel.", "stress", above=0),
)

BUILDING = section_of(
    "A linear building, shaken in one direction.",
    Building,
    ["sticks"],
    gyration_radius=number(
        "Rotary inertia is mass times the square of this.", "length", least=0, default="0 m"
    ),
    base=section(
        "The rigid base, which is massless unless a mass is given.",
        floor=text("Its name.", default=Base.floor),
        **_MASS,
    ),
    sticks=listing("The sticks.", _STICK, most=limits.STOREYS),
    floor_springs=listing("Springs between sticks.", _SPRING, most=10 * limits.STOREYS),
    strength=_STRENGTH,
)


def read_building(entry: Entry, values: Values) -> Building:
    """The building, with one sample for each of the variables' `values`."""

    def inertia(floor: Entry) -> dict[str, Sampled]:
        mass = read_mass(floor, values)
        if "rotary_inertia" in floor:
            return {"mass": mass, "rotary_inertia": floor["rotary_inertia"].sampled(values)}
        return {
            "mass": mass,
            "rotary_inertia": mass * entry["gyration_radius"].sampled(values) ** 2,
        }

    def read_stick(stick: Entry) -> FlexureShearStick:
        storeys = tuple(
            storey.build(Storey, values, floor=storey["floor"].text(), **inertia(storey))
            for storey in stick["storeys"]
        )
        names = {key: stick[key].plain() for key in ("name", "stands_on")}
        return stick.build(FlexureShearStick, values, storeys=storeys, **names)

    # Strengths describe the building, so a study that has no use for them may still include it.
    entry.allow_unused("strength")
    for storey in _storeys(entry):
        storey.allow_unused("shear_strength", "bending_strength")
    masses = inertia(entry["base"]) if any(key in entry["base"] for key in _MASS) else {}
    base = Base(floor=entry["base"]["floor"].text(), **masses)
    sticks = tuple(read_stick(stick) for stick in entry["sticks"])
    building = entry.build(Building, values, sticks=sticks, base=base)
    return replace(building, springs=_read_springs(entry["floor_springs"], values, building))


def _read_springs(entry: Entry, values: Values, building: Building) -> tuple[FloorSpring, ...]:
    springs: dict[frozenset[int], FloorSpring] = {}
    for group in entry:
        first, second = (name.text() for name in group["between"])
        for floor in group["floors"]:
            spring = group.build(FloorSpring, values, sticks=(first, second), floor=floor.text())
            with floor.locate_errors():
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


def read_node(entry: Entry, building: Building) -> int:
    """The node that an entry's `floor` and `stick` name."""
    stick = entry["stick"].text() if "stick" in entry else None
    with entry["floor"].locate_errors():
        return building.node(entry["floor"].text(), stick)


def _storeys(entry: Entry) -> list[Entry]:
    return [storey for stick in entry["sticks"] for storey in stick["storeys"]]
