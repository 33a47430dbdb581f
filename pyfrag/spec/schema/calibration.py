"""Model parameters from experiments. Give one of `cyclic_test`, `peak_tests` and `rod`."""

from pyfrag import limits
from pyfrag.spec.schema import common
from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
    Schema,
    choice,
    integer,
    listing,
    number,
    section,
    text,
)
from pyfrag.spec.schema.ground_motion import GROUND_MOTION
from pyfrag.spec.schema.structure import DEMAND_MEASURE, SOLVER, STRUCTURE, hysteresis


def _column(what: str) -> Schema:
    return text(
        f"Heading of the {what} column, or its position counted from 1. Not needed if the file "
        "has two columns, displacement first, or plain headings."
    ) | {"type": ["string", "integer"]}


def _load(description: str) -> Schema:
    return number(description, ANY_DIMENSION, least=0)


def _peak(description: str) -> Schema:
    return number(description, ANY_DIMENSION, above=0)


_SPRING = section(
    "The model fitted to `cyclic_test`.",
    {
        "stiffness": number("Initial stiffness.", "stiffness", above=0),
        "yield_force": number("Force at yield.", "force", above=0),
        "yield_displacement": number("Displacement at yield, in place of that.", "length", above=0),
        "hysteresis": hysteresis("The force-displacement rule."),
    },
    ["stiffness", "hysteresis"],
)

_CYCLIC_TEST = section(
    "A measured force-displacement history of one specimen, starting from rest.",
    {
        "file": text("A table with a row for each reading."),
        "displacement_column": _column("displacement"),
        "force_column": _column("force"),
        "displacement_unit": text("Unit of the displacements, if the file does not say."),
        "force_unit": text("Unit of the forces, if the file does not say."),
        "mass": number(
            "Multiplies a force column that is given per unit mass, such as in g.", "mass", above=0
        ),
        "reversal_threshold": number(
            "A smaller movement back is jitter. By default 1 % of the largest displacement.",
            "length",
            above=0,
        ),
    },
    ["file"],
)

_SPECIMEN = section(
    "One specimen, undamaged before its test. Give one of `peak`, `at_least` and `at_most`.",
    {
        "record": text("Name of its motion, if `ground_motion` has several."),
        "scale": number("Factor on the motion.", above=0, default=1),
        "peak": _peak("The measured peak of the demand."),
        "at_least": _peak("The peak was this or more: a gauge ran out, or the specimen fell."),
        "at_most": _peak("The peak was this or less."),
    },
)

_PEAK_TESTS = section(
    "Peak responses of specimens of `structure` under `ground_motion`.",
    {
        "beta": number(
            "Lognormal scatter of the specimens about the model. A variable is calibrated too.",
            above=0,
        ),
        "specimens": listing("The specimens.", _SPECIMEN, most=limits.SPECIMENS),
    },
    ["beta", "specimens"],
)

_ROD = section(
    "The rod of Grigoriu et al.: strength is a minimum plus an exponential of uncertain rate λ. "
    "Loads are plain numbers, or have the dimension of the intensity levels.",
    {
        "minimum_strength": _load("The paper's α."),
        "prior": section(
            "The Gamma prior of λ.",
            {
                "shape": number("The paper's s.", above=0),
                "rate": number("The paper's μ: a load, as λ is per load.", ANY_DIMENSION, above=0),
            },
            ["shape", "rate"],
        ),
        "failures": listing("Loads at which rods broke.", _load("A load."), least=0),
        "survivals": listing("Loads that rods withstood, one per rod.", _load("A load."), least=0),
    },
    ["minimum_strength", "prior"],
)

_POSTERIOR = section(
    "The sampler, and what is kept of its draws.",
    {
        "walkers": integer(
            "Independent chains; raised to four for each parameter.", least=32, most=500, default=48
        ),
        "max_steps": integer(
            "Steps after which the chains stop, converged or not.",
            least=20,
            most=20_000,
            default=4000,
        ),
        "draws": integer("Draws stored in the result.", least=10, most=20_000, default=400),
        "confidence": common.CONFIDENCE,
    },
)

KEYS: dict[str, Schema] = {
    **common.VARIABLES,
    "spring": _SPRING,
    "cyclic_test": _CYCLIC_TEST,
    "structure": STRUCTURE,
    "ground_motion": GROUND_MOTION,
    "solver": SOLVER,
    "demand": section("What `peak_tests` measured.", {"measure": DEMAND_MEASURE}, ["measure"]),
    "peak_tests": _PEAK_TESTS,
    "posterior": _POSTERIOR,
    "rod": _ROD,
    "intensity": section(
        "The horizontal axis of the rod's fragility.",
        {
            "measure": choice("The load on the rod.", ["load"], default="load"),
            "levels": common.levels("Where the probabilities are listed."),
            "design": common.DESIGN,
        },
        ["levels"],
    ),
    "fragility": section("The rod's credible band.", {"confidence": common.CONFIDENCE}),
}
REQUIRED = ()
