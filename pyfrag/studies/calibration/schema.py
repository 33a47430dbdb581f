"""The keys of a calibration study."""

from pyfrag.calibration.rod import Rod
from pyfrag.calibration.sampler import SamplerSettings
from pyfrag.core import ANY_DIMENSION, limits
from pyfrag.fragility.section import CONFIDENCE, intensity_keys
from pyfrag.motion.section import GROUND_MOTION
from pyfrag.spec.keys import (
    Schema,
    choice,
    integer,
    keys_of,
    listing,
    number,
    section,
    section_of,
    text,
)
from pyfrag.spec.tables import TABLE_KEYS, column_keys
from pyfrag.structure.section import DEMAND_MEASURE, SOLVER, STOREYS, STRUCTURE
from pyfrag.structure.springs.section import hysteresis_keys
from pyfrag.structure.springs.spring import YieldingSpring
from pyfrag.uncertainty.section import VARIABLE_KEYS


def _load(description: str) -> Schema:
    return number(description, ANY_DIMENSION, least=0)


def _peak(description: str) -> Schema:
    return number(description, ANY_DIMENSION, above=0)


_SPRING = section(
    "The model fitted to `cyclic_test`. Give two of the first three keys, or `hysteresis.points`.",
    ["hysteresis"],
    **keys_of(YieldingSpring, "stiffness", "yield_force"),
    yield_displacement=number("Displacement at yield.", "length", above=0),
    hysteresis=hysteresis_keys("The force-displacement rule."),
)

_CYCLIC_TEST = section(
    "A measured force-displacement history of one specimen, starting from rest.",
    ["file"],
    file=text("A table with a row for each reading."),
    **TABLE_KEYS,
    **column_keys("displacement", "displacements"),
    **column_keys("force", "forces"),
    mass=number(
        "Multiplies a force column that is given per unit mass, such as in g.", "mass", above=0
    ),
    reversal_threshold=number(
        "A smaller movement back is jitter. By default 1 % of the largest displacement.",
        "length",
        above=0,
    ),
)

_SPECIMEN = section(
    "One specimen, undamaged before its test. Give one of `peak`, `at_least` and `at_most`.",
    record=text("Name of its motion, if `ground_motion` has several."),
    scale=number("Factor on the motion.", above=0, default=1),
    peak=_peak("The measured peak of the demand."),
    at_least=_peak("The peak was this or more: a gauge ran out, or the specimen fell."),
    at_most=_peak("The peak was this or less."),
)

_PEAK_TESTS = section(
    "Peak responses of specimens of `structure` under `ground_motion`.",
    ["beta", "specimens"],
    beta=number(
        "Lognormal scatter of the specimens about the model. A variable is calibrated too.", above=0
    ),
    specimens=listing("The specimens.", _SPECIMEN, most=limits.SPECIMENS),
)

_ROD = section(
    "The rod of Grigoriu et al.: strength is a minimum plus an exponential of uncertain rate λ. "
    "Loads are plain numbers, or have the dimension of the intensity levels.",
    ["minimum_strength", "prior"],
    **keys_of(Rod, "minimum_strength"),
    prior=section("The Gamma prior of λ.", ["shape", "rate"], **keys_of(Rod, "shape", "rate")),
    failures=listing("Loads at which rods broke.", _load("A load."), least=0),
    survivals=listing("Loads that rods withstood, one per rod.", _load("A load."), least=0),
)

_POSTERIOR = section_of(
    "The sampler, and what is kept of its draws.",
    SamplerSettings,
    draws=integer("Draws stored in the result.", least=10, most=20_000, default=400),
    confidence=CONFIDENCE,
)

KEYS = {
    **VARIABLE_KEYS,
    "spring": _SPRING,
    "cyclic_test": _CYCLIC_TEST,
    "structure": STRUCTURE,
    "ground_motion": GROUND_MOTION,
    "solver": SOLVER,
    "demand": section(
        "What `peak_tests` measured.", ["measure"], measure=DEMAND_MEASURE, storeys=STOREYS
    ),
    "peak_tests": _PEAK_TESTS,
    "posterior": _POSTERIOR,
    "rod": _ROD,
    "intensity": intensity_keys(
        "The horizontal axis of the rod's fragility.",
        choice("The load on the rod.", ["load"], default="load"),
        "Where the probabilities are listed.",
    ),
    "fragility": section("The rod's credible band.", confidence=CONFIDENCE),
}
