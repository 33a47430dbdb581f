"""The `structure` and `solver` sections, and the demand's measure."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import Floats, Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import (
    choice,
    flag,
    integer,
    keys_of,
    listing,
    one_or_more,
    section,
    section_of,
)
from pyfrag.spec.objects import or_object
from pyfrag.structure.demands import DEMAND_MEASURES, Demand, DemandMeasure
from pyfrag.structure.frame.section import FRAME, read_frame
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.objects.section import read_object_structure
from pyfrag.structure.protocol import Solver, Structure
from pyfrag.structure.springs.section import hysteresis_keys
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.static.oscillator import OwnOscillator
from pyfrag.structure.static.section import EQUIVALENT_OSCILLATOR, read_own_oscillator
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure
from pyfrag.structure.storeys.section import (
    OSCILLATOR,
    SHEAR_WALL,
    STOREY,
    read_damping_modes,
    read_oscillator,
    read_storey,
)

STRUCTURE = section(
    "The building: a shear stick, an oscillator, or a moment frame.",
    ["damping"],
    storeys=listing("From the ground up.", STOREY, most=limits.STOREYS),
    oscillator=OSCILLATOR,
    frame=FRAME,
    equivalent_oscillator=EQUIVALENT_OSCILLATOR,
    shear_wall=SHEAR_WALL,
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


def read_structure(entry: Entry, values: Values) -> StickStructure | FrameStructure:
    """The structure, with one sample for each value of the variables it uses, or else one."""
    if "equivalent_oscillator" in entry:
        return read_own_oscillator(entry, values, read_building)
    return read_building(entry, values)


def read_building(entry: Entry, values: Values) -> StickStructure | FrameStructure:
    """The same, even if its `equivalent_oscillator` is to run in its place."""
    if (given := read_object_structure(entry)) is not None:
        return given
    if (kind := entry.one_of("storeys", "oscillator", "frame")) == "frame":
        frame = read_frame(entry, values)
        with entry["frame"].locate_errors():
            return FrameStructure.of(frame)
    if kind == "oscillator":
        storeys = [read_oscillator(entry, values)]
    else:
        storeys = []
        for item in entry["storeys"]:
            storeys += [read_storey(item, entry, values)] * item["repeat"].integer()
            if len(storeys) > limits.STOREYS:
                raise entry["storeys"].error(f"has more than {limits.STOREYS} storeys", "lump them")
    damping = entry["damping"]
    modes = read_damping_modes(damping, len(storeys))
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
    if isinstance(structure, OwnOscillator):
        if storeys:
            raise storeys.error("cannot be told apart in an `equivalent_oscillator`", "remove it")
        if kind.channel not in structure.channels:
            raise measure.error(
                f"an `equivalent_oscillator` gives no {kind.name}",
                "use drift, or run the building itself",
            )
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


def _by_sample(storeys: Sequence[Sampled | None]) -> Floats | None:
    known = [np.atleast_1d(value) for value in storeys if value is not None]
    return np.column_stack(np.broadcast_arrays(*known)) if len(known) == len(storeys) else None
