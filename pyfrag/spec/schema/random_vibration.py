"""How often a building on soil, and the equipment in it, fail."""

from pyfrag import limits
from pyfrag.spec.schema import common
from pyfrag.spec.schema.builders import (
    Schema,
    choice,
    either,
    integer,
    listing,
    number,
    section,
    text,
)
from pyfrag.spec.schema.building import BUILDING, FOUNDATION
from pyfrag.spec.schema.site import SITE

_MOST_POINTS = 1000


def _beta(description: str) -> Schema:
    return number(description, least=0, most=3, default=0)


def _damping(description: str) -> Schema:
    return number(description, least=0.005, most=0.3, default=0.05)


_BETAS = {
    "beta_r": _beta("Randomness of the capacity."),
    "beta_u": _beta("Uncertainty of its median."),
}
_PLACE = {
    "floor": text("The floor."),
    "stick": text("The stick, where several have that floor."),
}
# Oscillators beyond these would resonate at the edge of the frequencies that are integrated.
_PERIOD = number("A period.", "time", least=0.025, most=10)
_BAND = listing(
    "The lowest and highest frequency that matter to the item. Its response is the geometric mean "
    "of the floor spectrum over this band.",
    number("A frequency.", "frequency", above=0),
    least=2,
    most=2,
)

_SPECTRUM = section(
    "The response spectrum of the rock outcrop, or of the ground if there is no `site`.",
    {
        "points": listing(
            "By rising period; joined by straight lines on log-log axes.",
            section(
                "One point.",
                {
                    "period": number("Period; write 0.01 s for the PGA.", "time", above=0),
                    "median": number("Median pseudo-acceleration over PGA.", above=0, most=100),
                    "beta": _beta("Its scatter: the 84 % value is exp(beta) times the median."),
                },
                ["period", "median"],
            ),
            least=2,
            most=_MOST_POINTS,
        ),
        "damping": _damping("Damping ratio of the spectrum."),
        "duration": number("Duration of the stationary shaking.", "time", least=1, most=300),
    },
    ["points", "duration"],
)

_RESPONSE = section(
    "How the median response and its randomness are estimated.",
    {
        "analysis": choice(
            "Expected peaks of a stationary process, or peaks of simulated time histories.",
            ["stationary", "time-domain"],
            default="stationary",
        ),
        "input": choice(
            "A random spectrum for each sample, or the median and 84 % spectra.",
            ["sampled", "two-point"],
            default="sampled",
        ),
        "system": choice(
            "Each sample's transfer function, or their median and 84 % value at each frequency.",
            ["sampled", "two-point"],
            default="sampled",
        ),
        "beta_u": number("Uncertainty of every response, from modelling.", least=0, most=3),
    },
    ["beta_u"],
)


def _yielding(description: str) -> Schema:
    keys = {
        "ultimate": number("Median ultimate ductility.", least=1),
        "ultimate_beta": _beta("Its randomness."),
        "beta_r": _beta("Randomness of the strength."),
        "beta_u": _beta("Uncertainty of its median."),
    }
    return section(description, keys, ["ultimate"])


_DUCTILITY = section(
    "A storey reaches its ultimate ductility.",
    {
        "shear": _yielding("In shear."),
        "bending": _yielding("In bending."),
        "concentration": number(
            "How sharply plastic energy gathers in the most stressed storey; 0 spreads it as the "
            "elastic energy is.",
            least=0,
            most=100,
            default=12,
        ),
    },
)

_DRIFT = section(
    "A storey's elastic drift ratio, less the rocking of the base, reaches a limit.",
    {"median": number("The limit.", above=0, below=1), **_BETAS},
    ["median"],
)

_TEST_SPECTRUM = section(
    "The floor spectrum reaches the spectrum at which the item fails on a shaking table.",
    {
        **_PLACE,
        "band": _BAND,
        "median": either(
            "The test spectrum: one value, or points that cover the band.",
            number("A flat spectrum.", "acceleration", above=0),
            listing(
                "By rising frequency; joined by straight lines on log-log axes.",
                section(
                    "One point.",
                    {
                        "frequency": number("Frequency.", "frequency", above=0),
                        "acceleration": number("Pseudo-acceleration.", "acceleration", above=0),
                    },
                    ["frequency", "acceleration"],
                ),
                least=2,
                most=_MOST_POINTS,
            ),
        ),
        "damping": _damping("Damping ratio of the test spectrum."),
        **_BETAS,
    },
    ["floor", "band", "median"],
)

_OVERTURNING = section(
    "An anchored item overturns. Without a `band` it is rigid, and feels the floor's peak.",
    {
        **_PLACE,
        "band": _BAND,
        "damping": _damping("Damping ratio of the item, if it has a `band`."),
        "weight": number("Weight.", "force", above=0),
        "centre_height": number(
            "Height of the centre of mass above the anchors.", "length", above=0
        ),
        "bolt_span": number("Distance between the two lines of bolts.", "length", above=0),
        "bolts": integer("Bolts in each line.", most=10_000),
        "bolt_area": number("Tensile area of one bolt.", "area", above=0),
        "bolt_strength": number("Median strength of the bolt steel.", "stress", above=0),
        "vertical_coefficient": number(
            "Share of the weight that upward shaking takes away.", least=0, most=1, default=0
        ),
        **_BETAS,
    },
    ["floor", "weight", "centre_height", "bolt_span", "bolts", "bolt_area", "bolt_strength"],
)

KEYS: dict[str, Schema] = {
    **common.VARIABLES,
    "sampling": common.sampling(),
    "site": SITE,
    "foundation": FOUNDATION,
    "building": BUILDING,
    "ground_motion": section("The shaking.", {"spectrum": _SPECTRUM}, ["spectrum"]),
    "intensity": section(
        "The intensities at which soil, building and equipment are analysed.",
        {
            "measure": choice("What the spectrum's shape is scaled by.", ["pga"], default="pga"),
            "levels": common.levels("The intensities.", "acceleration"),
            "design": common.DESIGN,
        },
        ["levels"],
    ),
    "response": _RESPONSE,
    "floor_spectra": section(
        "Floor spectra to report. The floors that carry equipment are always among them.",
        {
            "floors": listing("Further floors.", section("A floor.", _PLACE, ["floor"]), most=50),
            "periods": listing("Rising; by default 40 from 0.04 to 3 s.", _PERIOD, most=200),
            "damping": _damping("Damping ratio."),
        },
    ),
    "limit_states": listing(
        "Failure modes. They are not successive states of damage.",
        section(
            "A name and one kind of failure.",
            {
                "name": text("Its name."),
                "ductility": _DUCTILITY,
                "drift": _DRIFT,
                "test_spectrum": _TEST_SPECTRUM,
                "overturning": _OVERTURNING,
                "series": listing(
                    "Earlier limit states, of which any one is a failure.",
                    text("A name."),
                    least=2,
                    most=limits.LIMIT_STATES,
                ),
            },
            ["name"],
        ),
        most=limits.LIMIT_STATES,
    ),
}
REQUIRED = ["building", "ground_motion", "intensity", "response"]
