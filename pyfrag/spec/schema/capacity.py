"""The shear capacity of a low-rise reinforced concrete wall, under sampled materials."""

from pyfrag.spec.schema import common
from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
    Schema,
    choice,
    flag,
    listing,
    number,
    section,
    text,
)

_WALL = section(
    "A rectangular cantilever wall, loaded in its plane at the top.",
    {
        "height": number("Height.", "length", above=0),
        "length": number("Length in plan.", "length", above=0),
        "thickness": number("Thickness.", "length", above=0),
        "horizontal_ratio": number("Horizontal steel over concrete area.", least=0, most=0.1),
        "vertical_ratio": number("Vertical web steel over concrete area.", least=0, most=0.1),
        "boundary_steel_area": number(
            "Vertical bars of both ends together, beyond the web's; for `wood` and "
            "`gulec-whittaker`.",
            "area",
            least=0,
            default="0 m^2",
        ),
        "axial_load": number("Axial force, positive in compression.", "force", default="0 kN"),
        "axial_stress": number("Axial force over the area, in place of `axial_load`.", "stress"),
        "concrete_strength": number("Compressive strength f'c.", "stress", above=0),
        "tensile_strength": number(
            "Splitting strength f_t, for `tensile_substitution`.", "stress", above=0
        ),
        "steel_yield": number("Yield stress of the bars.", "stress", above=0),
    },
    ["height", "length", "thickness", "horizontal_ratio", "vertical_ratio", "steel_yield"],
)

_STRENGTH = section(
    "The equation for the shear strength, and its options.",
    {
        "equation": choice(
            "`barda` is the form of nuclear practice; `truss-arch` is that of the AIJ guidelines.",
            ["barda", "barda-1977", "truss-arch", "wood", "gulec-whittaker"],
        ),
        "depth_ratio": number(
            "Effective depth over length, which both Barda equations need: 0.6 in design by "
            "ASCE 43, 0.8 by ACI 318.",
            above=0,
            most=1,
        ),
        "tensile_substitution": flag(
            "Put f_t / 6 for √f'c, which moves the median as well as widening the scatter. Not "
            "for `truss-arch`."
        ),
        "cot_phi": number("Cotangent of the truss's strut angle.", least=1, most=2, default=1),
        "hinge_drift": number(
            "Drift of a plastic hinge, which weakens the concrete in `truss-arch`.",
            least=0,
            most=1,
            default=0,
        ),
        "truss_length": number("Length of the truss; by default the wall's.", "length", above=0),
        "arch_length": number("Length of the arch; by default the wall's.", "length", above=0),
        "factor": number(
            "Multiplies the strength. Give a variable for the error of the equation.",
            above=0,
            default=1,
        ),
    },
    ["equation"],
)

_CODE = section(
    "The strength by ACI 318-05, at which the probability of failure is reported.",
    {
        "rule": choice(
            "Section 11.10 with its simple or detailed V_c, or section 21.7.4 for special walls.",
            ["simple", "detailed", "special"],
        ),
        "concrete_strength": number("Specified f'c.", "stress", above=0),
        "steel_yield": number("Specified yield stress.", "stress", above=0),
        "phi": number("Strength reduction factor.", above=0, most=1, default=0.75),
    },
    ["rule", "concrete_strength", "steel_yield"],
)

_QUOTED = section(
    "One curve.",
    {
        "name": text("Its source; the curve's method is `quoted-` and this name."),
        "median": number("Median strength.", "force", above=0),
        "beta": number("Standard deviation of the logarithm.", above=0, most=10),
    },
    ["name", "median", "beta"],
)

_INTENSITY = section(
    "The horizontal axis of the curves.",
    {
        "measure": choice(
            "The lateral `load`, or a measure of ground motion that can meet a hazard.",
            ["load", "pga", "sa", "sd"],
            default="load",
        ),
        "levels": common.levels("Where the probabilities are listed."),
        "load_per_intensity": number(
            "The wall's load per unit of the measure, such as `4000 kip/g`, or `900 kN/cm` for "
            "`sd`.",
            ANY_DIMENSION,
            above=0,
        ),
        "period": number("Period of `sa` or `sd`.", "time", above=0),
        "damping": number("Damping ratio of `sa` or `sd`.", least=0, below=1, default=0.05),
        "design": common.DESIGN,
    },
    ["levels"],
)

KEYS: dict[str, Schema] = {
    **common.VARIABLES,
    "wall": _WALL,
    "strength": _STRENGTH,
    "code": _CODE,
    "quoted": listing("Lognormal curves from elsewhere, shown beside ours.", _QUOTED, most=20),
    "sampling": common.sampling(),
    "intensity": _INTENSITY,
}
REQUIRED = ("variables", "wall", "strength", "sampling", "intensity")
