"""The keys of one storey or of an oscillator, with its springs and its damper."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyfrag.core import G, Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import (
    Schema,
    integer,
    keys_of,
    listing,
    number,
    section,
    section_of,
)
from pyfrag.spec.objects import or_object
from pyfrag.structure.damper import Damper
from pyfrag.structure.objects.section import object_damper, object_spring, read_object_spring
from pyfrag.structure.pushover.checks import IdealisedCurve
from pyfrag.structure.pushover.curve import Pushover
from pyfrag.structure.pushover.section import CAPACITY, PUSHOVER, read_equivalent_oscillator
from pyfrag.structure.springs.parallel import Parallel
from pyfrag.structure.springs.section import hysteresis_keys, read_spring, spring_of
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.wall.storey import concrete_modulus, uncracked_stiffness

MASS_KEYS = {
    "mass": number("Mass lumped at the floor.", "mass", above=0),
    "weight": number("Weight of the floor, in place of `mass`.", "force", above=0),
}

_PART_HYSTERESIS = hysteresis_keys(
    "With a `model` or a `material` it stands alone. Otherwise it is merged over the first one's."
)


def _parallel(hysteresis: Schema, **backbone: Schema) -> Schema:
    return listing(
        "Further springs, whose forces add to that of the first. That one defines the ductility.",
        section("A spring.", **backbone, hysteresis=hysteresis),
        most=limits.PARALLEL_SPRINGS - 1,
    )


SPRING_KEYS = {
    "stiffness": number("Initial stiffness.", "stiffness", above=0),
    "yield_displacement": number("Storey displacement at yield.", "length", above=0),
    "yield_force": number("Storey shear at yield. Give two of these three.", "force", above=0),
    "hysteresis": or_object(hysteresis_keys("Its force-displacement rule."), Spring),
    "parallel": _parallel(
        or_object(_PART_HYSTERESIS, Spring),
        stiffness=number("Initial stiffness.", "stiffness", above=0),
        yield_displacement=number("Storey displacement at its yield.", "length", above=0),
        yield_force=number("Its force at yield.", "force", above=0),
    ),
}

STOREY = section(
    "A storey and the floor above it.",
    ["height"],
    **MASS_KEYS,
    height=number("Storey height.", "length", above=0),
    shear_area=number("Shear area of the walls, for `shear_wall`.", "area", above=0),
    stiffness=number("Initial stiffness, in place of `shear_area`.", "stiffness", above=0),
    yield_displacement=SPRING_KEYS["yield_displacement"],
    yield_force=SPRING_KEYS["yield_force"],
    hysteresis=or_object(
        hysteresis_keys("Merged over the structure's; it has the same keys."), Spring
    ),
    parallel=SPRING_KEYS["parallel"],
    damper=or_object(section_of("A viscous damper across the storey.", Damper), Damper),
    repeat=integer("Number of such storeys in a row.", most=limits.STOREYS, default=1),
)

SHEAR_WALL = section(
    "Turns each storey's `shear_area` into a spring (Jaw and Hwang, Eqs. 3.1 to 3.3).",
    ["stiffness_ratio"],
    concrete_strength=number("f'c, which gives E = 57000 √f'c in psi.", "stress", above=0),
    elastic_modulus=number("E, in place of `concrete_strength`.", "stress", above=0),
    poisson=number("Poisson's ratio.", least=0, most=0.5, default=0.2),
    stiffness_ratio=number("Initial stiffness over uncracked stiffness.", above=0, most=1),
    yield_strain=number("Shear strain at yield.", above=0, below=1),
)

_YIELD_POINT = {
    "period": number("Initial period.", "time", above=0),
    "yield_displacement": number("Displacement at yield.", "length", above=0),
    "yield_acceleration": number("Yield force over mass.", "acceleration", above=0),
}

OSCILLATOR = section(
    "An equivalent oscillator of unit mass, in place of `storeys`. Give two of `period`, "
    "`yield_displacement` and `yield_acceleration`, or `pushover`, or `capacity`.",
    **_YIELD_POINT,
    pushover=PUSHOVER,
    capacity=CAPACITY,
    drift_per_displacement=number(
        "Largest storey drift ratio per unit displacement.", "inverse length", above=0
    ),
    height=number("Effective height, for P-delta and by default for drift.", "length", above=0),
    parallel=_parallel(_PART_HYSTERESIS, **_YIELD_POINT),
    damper=section(
        "A viscous damper.",
        ["force", "velocity"],
        **keys_of(Damper) | {"force": number("Force over mass.", "acceleration", least=0)},
    ),
)


@dataclass(frozen=True, eq=False)
class StickStorey:
    mass: Sampled
    height: Sampled
    spring: Spring
    yield_displacement: Sampled | None
    drift_factor: Sampled | None
    pushover: Pushover | None = None
    idealised: IdealisedCurve | None = None
    damper: Damper | None = None


def read_mass(entry: Entry, values: Values) -> Sampled:
    key = entry.one_of(*MASS_KEYS)
    return entry[key].sampled(values) / (1.0 if key == "mass" else G)


def read_storey(storey: Entry, structure: Entry, values: Values) -> StickStorey:
    height, mass = storey["height"].sampled(values), read_mass(storey, values)
    given = read_object_spring(storey, structure)
    layers = [] if given else [storey["hysteresis"], structure["hysteresis"]]
    spring, yield_displacement = given or _own_spring(storey, structure, layers, values)
    spring, damper = _read_additions(storey, spring, layers, values)
    return StickStorey(mass, height, spring, yield_displacement, 1 / height, damper=damper)


def read_lone_spring(entry: Entry, values: Values) -> Spring:
    """The spring of a section with `SPRING_KEYS`, which inherits nothing."""
    given = object_spring(entry, entry)
    layers = [] if given else [entry["hysteresis"]]
    return _read_additions(entry, given or spring_of(entry, layers, values)[0], layers, values)[0]


def read_damping_modes(damping: Entry, storeys: int) -> tuple[int, int] | None:
    if "modes" not in damping or storeys == 1:
        return None
    first, second = (mode.integer() for mode in damping["modes"])
    if max(first, second) > storeys:
        raise damping["modes"].error(
            f"there are only {storeys} modes", "name lower ones, or remove the key"
        )
    return first, second


def _own_spring(
    storey: Entry, structure: Entry, layers: Sequence[Entry], values: Values
) -> tuple[Spring, Sampled | None]:
    stiffness = at_yield = None
    if "shear_area" in storey:
        storey.one_of("stiffness", "shear_area")
        wall = structure["shear_wall"]
        stiffness = _wall_stiffness(wall, storey, values)
        has_yield_point = "yield_force" in storey or "yield_displacement" in storey
        if "yield_strain" in wall and not has_yield_point:
            at_yield = wall["yield_strain"].sampled(values) * storey["height"].sampled(values)
    return spring_of(storey, layers, values, stiffness=stiffness, yield_displacement=at_yield)


def _read_additions(
    entry: Entry,
    spring: Spring,
    layers: Sequence[Entry],
    values: Values,
    *,
    unit_mass: bool = False,
) -> tuple[Spring, Damper | None]:
    """The spring with those in `parallel`, and the `damper`."""
    parts = []
    for part in entry["parallel"]:
        # An infill must not take its cap or its deterioration from the frame unasked.
        alone = "model" in part["hysteresis"] or "material" in part["hysteresis"].peek("opensees")
        own = [part["hysteresis"], *([] if alone else layers)]
        given = object_spring(part, part)
        parts.append(given or spring_of(part, own, values, unit_mass=unit_mass)[0])
    damper = None
    if "damper" in entry:
        damper = object_damper(entry["damper"]) or entry["damper"].build(Damper, values)
    return Parallel([spring, *parts]) if parts else spring, damper


def _wall_stiffness(wall: Entry, storey: Entry, values: Values) -> Sampled:
    if not wall:
        raise wall.error("is missing, and a storey gives shear_area", "add it, or give stiffness")
    if wall.one_of("concrete_strength", "elastic_modulus") == "elastic_modulus":
        modulus = wall["elastic_modulus"].sampled(values)
    else:
        modulus = concrete_modulus(wall["concrete_strength"].sampled(values))
    area, height = storey["shear_area"].sampled(values), storey["height"].sampled(values)
    uncracked = uncracked_stiffness(modulus, wall["poisson"].sampled(values), area, height)
    return wall["stiffness_ratio"].sampled(values) * uncracked


def read_oscillator(structure: Entry, values: Values) -> StickStorey:
    entry = structure["oscillator"]
    height = entry["height"].sampled(values) if "height" in entry else None
    if height is None and structure["p_delta"].flag():
        raise entry["height"].error("is missing, and P-delta needs it", "give the effective height")
    drift_factor = None if height is None else 1 / height
    drift_curve = idealised = None
    layers = [structure["hysteresis"]]
    displacement: Sampled | None
    if "pushover" in entry or "capacity" in entry:
        equivalent = read_equivalent_oscillator(entry, structure["hysteresis"], values)
        stiffness, acceleration = equivalent.stiffness, equivalent.yield_acceleration
        spring = read_spring(layers, values, stiffness, acceleration, **equivalent.defaults)
        displacement, idealised = acceleration / stiffness, equivalent.idealised
        if idealised.curve.drift is not None:
            drift_curve, drift_factor = idealised.curve, equivalent.roof_per_displacement
    else:
        spring, displacement = spring_of(entry, layers, values, unit_mass=True)
    if "drift_per_displacement" in entry:
        drift_curve, drift_factor = None, entry["drift_per_displacement"].sampled(values)
    height = 1.0 if height is None else height
    spring, damper = _read_additions(entry, spring, layers, values, unit_mass=True)
    return StickStorey(
        1.0, height, spring, displacement, drift_factor, drift_curve, idealised, damper
    )
