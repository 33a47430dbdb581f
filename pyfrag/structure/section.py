"""The `structure` and `solver` sections, and the demand's measure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, G, Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import (
    Schema,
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
from pyfrag.structure.damper import Damper
from pyfrag.structure.demands import DEMAND_MEASURES, Demand, DemandMeasure
from pyfrag.structure.protocol import Solver, Structure
from pyfrag.structure.pushover.checks import IdealisedCurve
from pyfrag.structure.pushover.curve import Pushover
from pyfrag.structure.pushover.section import CAPACITY, PUSHOVER, read_equivalent_oscillator
from pyfrag.structure.springs.parallel import Parallel
from pyfrag.structure.springs.section import hysteresis_keys, read_spring
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure
from pyfrag.structure.wall.storey import concrete_modulus, uncracked_stiffness

MASS_KEYS = {
    "mass": number("Mass lumped at the floor.", "mass", above=0),
    "weight": number("Weight of the floor, in place of `mass`.", "force", above=0),
}

_PART_HYSTERESIS = hysteresis_keys(
    "With a `model` it stands alone. Otherwise it is merged over that of the spring beside it."
)


def _parallel(**backbone: Schema) -> Schema:
    return listing(
        "Further springs, whose forces add to that of the first. That one defines the ductility.",
        section("A spring.", **backbone, hysteresis=_PART_HYSTERESIS),
        most=limits.PARALLEL_SPRINGS - 1,
    )


_STOREY = section(
    "A storey and the floor above it.",
    ["height"],
    **MASS_KEYS,
    height=number("Storey height.", "length", above=0),
    shear_area=number("Shear area of the walls, for `shear_wall`.", "area", above=0),
    stiffness=number("Initial stiffness, in place of `shear_area`.", "stiffness", above=0),
    yield_displacement=number("Storey displacement at yield.", "length", above=0),
    yield_force=number("Storey shear at yield, in place of that.", "force", above=0),
    hysteresis=hysteresis_keys("Merged over the structure's; it has the same keys."),
    parallel=_parallel(
        stiffness=number("Initial stiffness.", "stiffness", above=0),
        yield_displacement=number("Storey displacement at its yield.", "length", above=0),
        yield_force=number("Its force at yield.", "force", above=0),
    ),
    damper=section_of("A viscous damper across the storey.", Damper),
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

_YIELD_POINT = {
    "period": number("Initial period.", "time", above=0),
    "yield_displacement": number("Displacement at yield.", "length", above=0),
    "yield_acceleration": number("Yield force over mass.", "acceleration", above=0),
}

_OSCILLATOR = section(
    "An equivalent oscillator of unit mass, in place of `storeys`. Give two of `period`, "
    "`yield_displacement` and `yield_acceleration`, or `pushover`, or `capacity`.",
    **_YIELD_POINT,
    pushover=PUSHOVER,
    capacity=CAPACITY,
    drift_per_displacement=number(
        "Largest storey drift ratio per unit displacement.", "inverse length", above=0
    ),
    height=number("Effective height, for P-delta and by default for drift.", "length", above=0),
    parallel=_parallel(**_YIELD_POINT),
    damper=section(
        "A viscous damper.",
        ["force", "velocity"],
        **keys_of(Damper) | {"force": number("Force over mass.", "acceleration", least=0)},
    ),
)

STRUCTURE = section(
    "The building: a shear stick, or an oscillator.",
    ["damping"],
    storeys=listing("From the ground up.", _STOREY, most=limits.STOREYS),
    oscillator=_OSCILLATOR,
    shear_wall=_SHEAR_WALL,
    hysteresis=hysteresis_keys("The force-displacement rule of every storey."),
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
    damper: Damper | None = None


def read_structure(entry: Entry, values: Values) -> Structure:
    """The structure, with one sample for each value of the variables it uses, or else one."""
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
            dampers=[storey.damper for storey in storeys],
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
    yield_displacement = None
    if storey.one_of("stiffness", "shear_area") == "stiffness":
        stiffness = storey["stiffness"].sampled(values)
    else:
        stiffness = _wall_stiffness(structure["shear_wall"], storey, values)
    if "yield_displacement" in storey or "yield_force" in storey:
        if storey.one_of("yield_displacement", "yield_force") == "yield_force":
            yield_displacement = storey["yield_force"].sampled(values) / stiffness
        else:
            yield_displacement = storey["yield_displacement"].sampled(values)
    elif "shear_area" in storey and "yield_strain" in structure["shear_wall"]:
        yield_displacement = structure["shear_wall"]["yield_strain"].sampled(values) * height
    yield_force = None if yield_displacement is None else stiffness * yield_displacement
    layers = [storey["hysteresis"], structure["hysteresis"]]
    spring = read_spring(layers, values, stiffness, yield_force)
    spring, damper = _read_additions(storey, spring, layers, values, _read_part)
    return _Storey(mass, height, spring, yield_displacement, 1 / height, damper=damper)


def _read_additions(
    entry: Entry,
    spring: Spring,
    layers: Sequence[Entry],
    values: Values,
    read_backbone: Callable[[Entry, Values], tuple[Sampled, Sampled | None]],
) -> tuple[Spring, Damper | None]:
    """The spring with those in `parallel`, and the `damper`."""
    parts = []
    for part in entry["parallel"]:
        # An infill must not take its cap or its deterioration from the frame unasked.
        own = [part["hysteresis"], *([] if "model" in part["hysteresis"] else layers)]
        parts.append(read_spring(own, values, *read_backbone(part, values)))
    damper = entry["damper"].build(Damper, values) if "damper" in entry else None
    return Parallel([spring, *parts]) if parts else spring, damper


def _read_part(part: Entry, values: Values) -> tuple[Sampled, Sampled | None]:
    stiffness = part["stiffness"].sampled(values)
    if "yield_displacement" not in part and "yield_force" not in part:
        return stiffness, None
    key = part.one_of("yield_displacement", "yield_force")
    return stiffness, part[key].sampled(values) * (1.0 if key == "yield_force" else stiffness)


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
    acceleration: Sampled | None
    defaults: Mapping[str, float] = {}
    if "pushover" in entry or "capacity" in entry:
        equivalent = read_equivalent_oscillator(entry, structure["hysteresis"], values)
        stiffness, acceleration = equivalent.stiffness, equivalent.yield_acceleration
        defaults, idealised = equivalent.defaults, equivalent.idealised
        if idealised.curve.drift is not None:
            drift_curve, drift_factor = idealised.curve, equivalent.roof_per_displacement
    else:
        stiffness, acceleration = _read_yield_point(entry, values)
    if "drift_per_displacement" in entry:
        drift_curve, drift_factor = None, entry["drift_per_displacement"].sampled(values)
    spring = read_spring([structure["hysteresis"]], values, stiffness, acceleration, **defaults)
    displacement = None if acceleration is None else acceleration / stiffness
    height = 1.0 if height is None else height
    layers = [structure["hysteresis"]]
    spring, damper = _read_additions(entry, spring, layers, values, _read_yield_point)
    return _Storey(1.0, height, spring, displacement, drift_factor, drift_curve, idealised, damper)


def _read_yield_point(entry: Entry, values: Values) -> tuple[Sampled, Sampled | None]:
    """Stiffness and yield force for unit mass. A period alone does for an elastic oscillator."""
    keys = ("period", "yield_displacement", "yield_acceleration")
    period, displacement, force = (entry[k].sampled(values) if k in entry else None for k in keys)
    if period is None and displacement is not None and force is not None:
        return force / displacement, force
    if period is not None and (displacement is None or force is None):
        stiffness = (2 * np.pi / period) ** 2
        return stiffness, force if displacement is None else stiffness * displacement
    raise entry.error("needs exactly two of " + ", ".join(keys), "give two, or a curve in a file")


def _by_sample(storeys: Sequence[Sampled | None]) -> Floats | None:
    known = [np.atleast_1d(value) for value in storeys if value is not None]
    return np.column_stack(np.broadcast_arrays(*known)) if len(known) == len(storeys) else None
