"""The `building` and `foundation` sections: flexure-shear sticks on an embedded base."""

from pyfrag import limits
from pyfrag.spec.schema.builders import Schema, either, listing, number, section, text

_MASS: dict[str, Schema] = {
    "mass": number("Mass lumped at the floor.", "mass", above=0),
    "weight": number("Weight of the floor, in place of `mass`.", "force", above=0),
    "rotary_inertia": number(
        "About the horizontal axis across the shaking, in place of the building's "
        "`gyration_radius`.",
        "rotary inertia",
        least=0,
    ),
}

_STOREY = section(
    "A storey and the floor above it.",
    {
        "floor": text("Name of the floor above."),
        "height": number("Storey height.", "length", above=0),
        **_MASS,
        "shear_area": number("Effective shear area of the walls.", "area", above=0),
        "second_moment": number("Second moment of their area.", "second moment of area", above=0),
        "shear_strength": number("Median yield shear, in place of `strength`.", "force", above=0),
        "bending_strength": number(
            "Median yield moment at the foot, in place of `strength`.", "moment", above=0
        ),
    },
    ["floor", "height", "shear_area", "second_moment"],
)

_STICK = section(
    "A wall or frame that bends and shears.",
    {
        "name": text("Its name."),
        "stands_on": text("An earlier stick, on whose top floor it stands; else on the base."),
        "storeys": listing("From the bottom up.", _STOREY, most=limits.STOREYS),
    },
    ["name", "storeys"],
)

_SPRING = section(
    "The in-plane stiffness of floors between two sticks.",
    {
        "between": listing("The two sticks.", text("A stick."), least=2, most=2),
        "floors": either(
            "The floors that have this spring.",
            text("A floor."),
            listing("Several floors.", text("A floor."), most=limits.STOREYS),
        ),
        "stiffness": number("Stiffness at each of them.", "stiffness", above=0),
    },
    ["between", "floors", "stiffness"],
)

_STRENGTH = section(
    "Median strengths of the storeys that do not state their own.",
    {
        "shear_stress": number("Yield shear over shear area.", "stress", above=0),
        "steel_ratio": number(
            "Vertical steel over wall area. The yield moment is that steel's force plus the "
            "weight above, times half the wall's length √(12 I / A).",
            above=0,
            below=1,
        ),
        "steel_strength": number("Yield stress of that steel.", "stress", above=0),
    },
)

BUILDING = section(
    "A linear building, shaken in one direction.",
    {
        "elastic_modulus": number("Young's modulus.", "stress", above=0),
        "poisson": number("Poisson's ratio.", least=0, below=0.5, default=0.2),
        "stiffness_factor": number(
            "Scales the modulus and the floor springs together.", above=0, default=1
        ),
        "damping": number("Hysteretic damping ratio.", least=0.005, below=1),
        "gyration_radius": number(
            "A floor's rotary inertia is its mass times the square of this.",
            "length",
            least=0,
            default="0 m",
        ),
        "base": section(
            "The rigid base, which is massless unless a mass is given.",
            {"floor": text("Its name.", default="base"), **_MASS},
        ),
        "sticks": listing("The sticks.", _STICK, most=limits.STOREYS),
        "floor_springs": listing("Springs between sticks.", _SPRING, most=10 * limits.STOREYS),
        "strength": _STRENGTH,
    },
    ["elastic_modulus", "damping", "sticks"],
)

FOUNDATION = section(
    "A rigid rectangle that sways and rocks in the site's soil. Without it the base is fixed.",
    {
        "length": number("Full side along the shaking.", "length", above=0),
        "width": number("Full side across the shaking.", "length", above=0),
        "embedment": number("Depth of the base below ground.", "length", least=0, default="0 m"),
    },
    ["length", "width"],
)
