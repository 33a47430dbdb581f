"""The `structure` section: a shear stick or an equivalent oscillator."""

from pyfrag import limits
from pyfrag.spec.schema.builders import (
    Schema,
    choice,
    either,
    flag,
    integer,
    listing,
    number,
    section,
    text,
)

_GAMMA = number("Energy capacity over yield force times yield displacement.", above=0)


def hysteresis(description: str) -> Schema:
    keys = {
        "model": choice("The model.", ["elastic", "bilinear", "takeda", "peak-oriented"]),
        "hardening": number("Post-yield stiffness over initial stiffness.", least=0, below=1),
        "pinching": number("`takeda`: from 0 (most) to 1 (no pinching).", least=0, most=1),
        "gamma": either(
            "`peak-oriented`: energy capacity over yield force times yield displacement. One "
            "value, or four: basic strength, post-cap strength, reloading, unloading stiffness.",
            _GAMMA,
            listing("One for each mode.", _GAMMA, least=4, most=4),
        ),
        "cap_ductility": number(
            "`peak-oriented`: ductility at peak strength. No cap if left out.", above=1
        ),
        "post_cap": number(
            "`peak-oriented`: post-cap stiffness over initial stiffness; negative.", below=0
        ),
        "residual": number(
            "`peak-oriented`: residual strength over yield force.", least=0, below=1, default=0
        ),
        "exponent": number(
            "`peak-oriented`: exponent of the deterioration law.", above=0, default=1
        ),
    }
    return section(description, keys)


_STOREY = section(
    "A storey and the floor above it.",
    {
        "mass": number("Mass lumped at the floor.", "mass", above=0),
        "weight": number("Weight of the floor, in place of `mass`.", "force", above=0),
        "height": number("Storey height.", "length", above=0),
        "shear_area": number("Shear area of the walls, for `shear_wall`.", "area", above=0),
        "stiffness": number("Initial stiffness, in place of `shear_area`.", "stiffness", above=0),
        "yield_displacement": number("Storey displacement at yield.", "length", above=0),
        "yield_force": number("Storey shear at yield, in place of that.", "force", above=0),
        "hysteresis": hysteresis("Merged over the structure's; it has the same keys."),
        "repeat": integer("Number of such storeys in a row.", most=limits.STOREYS, default=1),
    },
    ["height"],
)

_SHEAR_WALL = section(
    "Turns each storey's `shear_area` into a spring (Jaw and Hwang, Eqs. 3.1 to 3.3).",
    {
        "concrete_strength": number("f'c, which gives E = 57000 √f'c in psi.", "stress", above=0),
        "elastic_modulus": number("E, in place of `concrete_strength`.", "stress", above=0),
        "poisson": number("Poisson's ratio.", least=0, most=0.5, default=0.2),
        "stiffness_ratio": number("Initial stiffness over uncracked stiffness.", above=0, most=1),
        "yield_strain": number("Shear strain at yield.", above=0, below=1),
    },
    ["stiffness_ratio"],
)

_PUSHOVER = section(
    "A pushover curve, in place of the yield values. It is idealised as bilinear, which also gives "
    "`hardening` unless that is stated.",
    {
        "file": text("Columns: roof displacement, base shear and optionally largest storey drift."),
        "displacement_unit": text("Unit of the displacements, if the file does not say."),
        "force_unit": text("Unit of the base shear, if the file does not say."),
        "participation": number("Participation factor of the first mode.", above=0),
        "roof_amplitude": number("Amplitude of the first mode at the roof.", above=0, default=1),
        "modal_mass": number("Effective mass of the first mode.", "mass", above=0),
    },
    ["file", "participation", "modal_mass"],
)

_OSCILLATOR = section(
    "An equivalent oscillator of unit mass, in place of `storeys`. Give two of `period`, "
    "`yield_displacement` and `yield_acceleration`, or `pushover`.",
    {
        "period": number("Initial period.", "time", above=0),
        "yield_displacement": number("Displacement at yield.", "length", above=0),
        "yield_acceleration": number("Yield force over mass.", "acceleration", above=0),
        "pushover": _PUSHOVER,
        "drift_per_displacement": number(
            "Largest storey drift ratio per unit displacement.", "inverse length", above=0
        ),
        "height": number(
            "Effective height, for P-delta, and for drift if nothing else gives it.",
            "length",
            above=0,
        ),
    },
)

STRUCTURE = section(
    "The building: a shear stick with one spring to a storey, or an oscillator.",
    {
        "storeys": listing("From the ground up.", _STOREY, most=limits.STOREYS),
        "oscillator": _OSCILLATOR,
        "shear_wall": _SHEAR_WALL,
        "hysteresis": hysteresis("The force-displacement rule of every storey."),
        "damping": section(
            "Rayleigh damping on the initial stiffness; mass-proportional for one storey.",
            {
                "ratio": number("Fraction of critical damping.", least=0, below=1),
                "modes": listing(
                    "The two modes that get this ratio; by default the first two.",
                    integer("A mode, counted from 1.", most=limits.STOREYS),
                    least=2,
                    most=2,
                ),
            },
            ["ratio"],
        ),
        "p_delta": flag(
            "Whether gravity softens each storey, by the weight above over its height."
        ),
    },
    ["damping"],
)

SOLVER = section(
    "Newmark's average acceleration method.",
    {
        "substeps": integer(
            "Steps to each time step of the motion. By default each analysis takes as many as its "
            "periods require.",
            most=limits.SUBSTEPS,
        ),
        "free_vibration": number(
            "Time added after the motion, for the residual displacement to settle.",
            "time",
            least=0,
            most=3600,
        ),
    },
)

DEMAND_MEASURE = choice(
    "The largest over the storeys of: peak storey displacement over yield displacement; that over "
    "storey height; that itself; peak absolute floor acceleration; residual drift ratio.",
    ["ductility", "drift", "displacement", "floor-acceleration", "residual-drift"],
)
