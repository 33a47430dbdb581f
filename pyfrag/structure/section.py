"""The `structure` and `solver` sections, and the demand's measure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, G, Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import (
    choice,
    flag,
    integer,
    keys_of,
    listing,
    number,
    one_or_more,
    section,
    section_of,
)
from pyfrag.spec.objects import or_object
from pyfrag.structure.demands import DEMAND_MEASURES, Demand, DemandMeasure
from pyfrag.structure.objects.section import read_object_spring, read_object_structure
from pyfrag.structure.protocol import Solver, Structure
from pyfrag.structure.pushover.checks import IdealisedCurve
from pyfrag.structure.pushover.curve import Pushover
from pyfrag.structure.pushover.section import CAPACITY, PUSHOVER, read_equivalent_oscillator
from pyfrag.structure.springs.section import hysteresis_keys, read_spring, spring_of
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure
from pyfrag.structure.wall.storey import concrete_modulus, uncracked_stiffness

MASS_KEYS = {
    "mass": number("Mass lumped at the floor.", "mass", above=0),
    "weight": number("Weight of the floor, in place of `mass`.", "force", above=0),
}

_STOREY = section(
    "A storey and the floor above it.",
    ["height"],
    **MASS_KEYS,
    height=number("Storey height.", "length", above=0),
    shear_area=number("Shear area of the walls, for `shear_wall`.", "area", above=0),
    stiffness=number("Initial stiffness, in place of `shear_area`.", "stiffness", above=0),
    yield_displacement=number("Storey displacement at yield.", "length", above=0),
    yield_force=number("Storey shear at yield. Give two of these three.", "force", above=0),
    hysteresis=or_object(
        hysteresis_keys("Merged over the structure's; it has the same keys."), Spring
    ),
    repeat=integer("Number of such storeys in a row.", most=limits.STOREYS, default=1),
)

_SHEAR_WALL = section(
    "Turns each storey's `shear_area` into a spring (Jaw and Hwang, Eqs. 3.1 to 3.3).",
    ["stiffness_ratio"],
    concrete_strength=number("f'c, which gives E = 57000 √f'c in psi.", "stress", above=0),
    elastic_modulus=number("E, in place of `concrete_strength`.", "stress", above=0),
    poisson=number("Poisson's ratio.", least=0, most=0.5, default=0.2),
    stiffness_ratio=number("Initial stiffness over uncracked stiffness.", above=0, most=1),
    yield_strain=number("Shear strain at yield.", above=0, below=1),
)

_OSCILLATOR = section(
    "An equivalent oscillator of unit mass, in place of `storeys`. Give two of `period`, "
    "`yield_displacement` and `yield_acceleration`, or `pushover`, or `capacity`.",
    period=number("Initial period.", "time", above=0),
    yield_displacement=number("Displacement at yield.", "length", above=0),
    yield_acceleration=number("Yield force over mass.", "acceleration", above=0),
    pushover=PUSHOVER,
    capacity=CAPACITY,
    drift_per_displacement=number(
        "Largest storey drift ratio per unit displacement.", "inverse length", above=0
    ),
    height=number("Effective height, for P-delta and by default for drift.", "length", above=0),
)

STRUCTURE = section(
    "The building: a shear stick with one spring to a storey, or an oscillator.",
    ["damping"],
    storeys=listing("From the ground up.", _STOREY, most=limits.STOREYS),
    oscillator=_OSCILLATOR,
    shear_wall=_SHEAR_WALL,
    hysteresis=or_object(hysteresis_keys("The force-displacement rule of every storey."), Spring),
    damping=section(
        "Rayleigh damping on the initial stiffness; mass-proportional for one storey.",
        ["ratio"],
        ratio=keys_of(Stick)["damping_ratio"],
        modes=listing(
            "The two modes that get this ratio; by default the first two.",
            integer("A mode, counted from 1.", most=limits.STOREYS),
            least=2,
            most=2,
        ),
    ),
    p_delta=flag("Whether gravity softens each storey, by the weight above over its height."),
)
STRUCTURE = or_object(STRUCTURE, Stick)

SOLVER = section_of("Newmark's average acceleration method.", Solver)

DEMAND_MEASURE = choice(
    "The largest over the storeys. "
    + "; ".join(f"`{m.name}`: {m.meaning}" for m in DEMAND_MEASURES.values())
    + ".",
    DEMAND_MEASURES,
)
STOREYS = one_or_more(
    "The storeys over which the largest is taken, from 1 at the ground; by default all. A floor "
    "has the number of the storey below it.",
    integer("A storey.", most=limits.STOREYS),
    most=limits.STOREYS,
)


@dataclass(frozen=True, eq=False)
class _Storey:
    mass: Sampled
    height: Sampled
    spring: Spring
    yield_displacement: Sampled | None
    drift_factor: Sampled | None
    pushover: Pushover | None = None
    idealised: IdealisedCurve | None = None


def read_structure(entry: Entry, values: Values) -> Structure:
    """The structure, with one sample for each value of the variables it uses, or else one."""
    if (given := read_object_structure(entry)) is not None:
        return given
    if entry.one_of("storeys", "oscillator") == "oscillator":
        storeys = [_read_oscillator(entry, values)]
    else:
        storeys = []
        for item in entry["storeys"]:
            storeys += [_read_storey(item, entry, values)] * item["repeat"].integer()
            if len(storeys) > limits.STOREYS:
                raise entry["storeys"].error(f"has more than {limits.STOREYS} storeys", "lump them")
    damping = entry["damping"]
    modes = None
    if "modes" in damping and len(storeys) > 1:
        first, second = (mode.integer() for mode in damping["modes"])
        if max(first, second) > len(storeys):
            raise damping["modes"].error(
                f"there are only {len(storeys)} modes", "name lower ones, or remove the key"
            )
        modes = (first, second)
    with entry.locate_errors():
        stick = Stick(
            masses=[storey.mass for storey in storeys],
            heights=[storey.height for storey in storeys],
            springs=[storey.spring for storey in storeys],
            damping_ratio=damping["ratio"].sampled(values),
            damping_modes=modes,
            p_delta=entry["p_delta"].flag(),
        )
    return StickStructure(
        stick,
        _by_sample([storey.yield_displacement for storey in storeys]),
        _by_sample([storey.drift_factor for storey in storeys]),
        storeys[0].pushover,
        storeys[0].idealised,
        has_roof="storeys" in entry,
    )


def read_demand(measure: Entry, storeys: Entry, structure: Structure) -> Demand:
    kind = DEMAND_MEASURES[measure.text()]
    if kind.channel not in structure.channels:
        raise measure.error(f"{kind.name} needs {kind.needs}", kind.fix)
    return read_storeys(storeys, kind, structure.storeys)


def read_storeys(entry: Entry, measure: DemandMeasure, count: int | None) -> Demand:
    """The demand in the storeys that the entry lists, of `count` if that is known."""
    demand = Demand(measure, tuple(sorted({storey.integer() for storey in entry})))
    if demand.storeys and not measure.by_storey:
        raise entry.error(f"has no meaning for {measure.name}", "remove it")
    if count is not None:
        with entry.locate_errors():
            demand.check_storeys(count)
    return demand


def read_solver(entry: Entry, demands: Sequence[Demand], first_period: float) -> Solver:
    if "free_vibration" in entry:
        return entry.build(Solver, {})
    settling = max(demand.measure.settling_time(first_period) for demand in demands)
    return entry.build(Solver, {}, free_vibration=settling)


def read_mass(entry: Entry, values: Values) -> Sampled:
    key = entry.one_of(*MASS_KEYS)
    return entry[key].sampled(values) / (1.0 if key == "mass" else G)


def _read_storey(storey: Entry, structure: Entry, values: Values) -> _Storey:
    height, mass = storey["height"].sampled(values), read_mass(storey, values)
    if given := read_object_spring(storey, structure):
        return _Storey(mass, height, *given, 1 / height)
    stiffness = at_yield = None
    if "shear_area" in storey:
        storey.one_of("stiffness", "shear_area")
        wall = structure["shear_wall"]
        stiffness = _wall_stiffness(wall, storey, values)
        if "yield_strain" in wall and not (
            "yield_force" in storey or "yield_displacement" in storey
        ):
            at_yield = wall["yield_strain"].sampled(values) * height
    layers = [storey["hysteresis"], structure["hysteresis"]]
    spring, yield_displacement = spring_of(
        storey, layers, values, stiffness=stiffness, yield_displacement=at_yield
    )
    return _Storey(mass, height, spring, yield_displacement, 1 / height)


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


def _read_oscillator(structure: Entry, values: Values) -> _Storey:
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
    return _Storey(1.0, height, spring, displacement, drift_factor, drift_curve, idealised)


def _by_sample(storeys: Sequence[Sampled | None]) -> Floats | None:
    known = [np.atleast_1d(value) for value in storeys if value is not None]
    return np.column_stack(np.broadcast_arrays(*known)) if len(known) == len(storeys) else None
