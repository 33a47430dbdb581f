"""The `site` section: soil layers on bedrock."""

from pyfrag import limits
from pyfrag.spec.schema.builders import Schema, integer, listing, number, section, text


def _ground(damping: Schema) -> dict[str, Schema]:
    return {
        "velocity": number("Shear-wave velocity at small strain.", "velocity", above=0),
        "density": number("Mass density.", "density", above=0),
        "unit_weight": number("Total unit weight, in place of `density`.", "unit weight", above=0),
        "damping": damping,
        "poisson": number("Poisson's ratio; a foundation needs it.", least=0, below=0.5),
    }


_HYPERBOLIC = section(
    "G/G0 = 1 / (1 + (strain / reference_strain)^curvature).",
    {
        "reference_strain": number("Strain at which half the stiffness is left.", above=0, below=1),
        "added_damping": number(
            "Times 1 − G/G0, this is added to the layer's `damping`.", least=0, below=0.5
        ),
        "curvature": number("Exponent of the curve.", above=0, most=2, default=1),
    },
    ["reference_strain", "added_damping"],
)

_POINTS = listing(
    "Points by rising strain, joined by straight lines against its logarithm.",
    section(
        "One point.",
        {
            "strain": number("Shear strain: `0.1 %` or 0.001.", above=0, most=0.5),
            "modulus_ratio": number("G/G0.", above=0, most=1),
            "damping": number("Damping ratio.", least=0, below=0.5),
        },
        ["strain", "modulus_ratio", "damping"],
    ),
    least=2,
    most=1000,
)

_LAYER = section(
    "A layer of soil.",
    {
        "name": text("Shown in the report."),
        "thickness": number("Thickness.", "length", above=0),
        **_ground(
            number(
                "Damping ratio at small strain. With `points` it is optional, and shifts their "
                "damping to start here.",
                least=0,
                below=0.5,
            )
        ),
        "curves": section(
            "How stiffness and damping vary with strain. Without them the layer is linear.",
            {"hyperbolic": _HYPERBOLIC, "points": _POINTS},
        ),
        "sublayers": integer(
            "Equal parts, each with its own strain; by default of at most 3 m.",
            most=limits.SOIL_SUBLAYERS,
        ),
    },
    ["thickness", "velocity"],
)

SITE = section(
    "A soil column. Ground motions and intensities are then those of a rock outcrop.",
    {
        "layers": listing("From the surface down.", _LAYER, most=limits.SOIL_SUBLAYERS),
        "bedrock": section(
            "The elastic half-space under the layers.",
            _ground(number("Damping ratio.", least=0, below=0.5, default=0)),
            ["velocity"],
        ),
        "strain_ratio": number(
            "Share of the peak strain at which the curves are read.", above=0, most=1, default=0.65
        ),
    },
    ["layers", "bedrock"],
)
