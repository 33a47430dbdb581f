"""The keys of a portfolio."""

from pyfrag.core import limits
from pyfrag.fragility.section import limit_state_keys
from pyfrag.motion.section import GROUND_MOTION
from pyfrag.risk.section import LOSS_KEYS, RISK_KEYS
from pyfrag.spec.keys import choice, flag, integer, listing, number, one_or_more, section, text
from pyfrag.spec.tables import TABLE_KEYS
from pyfrag.structure.classes.building import SHAPES
from pyfrag.structure.classes.table import RANGES
from pyfrag.structure.section import SOLVER

_CLASSES = section(
    "The building classes: a `file` or a `library`. Each is a case, under its own name.",
    file=text("A table or workbook with a row for each class: class, sd1_m, sa1_g, sd2_m and on."),
    **TABLE_KEYS,
    displacement_unit=text("Unit of Sd and of the thresholds, unless the file says."),
    acceleration_unit=text("Unit of Sa, unless the file says."),
    library=choice("The classes of FEMA's Hazus, named like `C1L_high`.", ["hazus"]),
    only=listing(
        "Run these classes alone.",
        text("A name, in which `*` stands for any text."),
        most=limits.CLASSES,
    ),
)

_DEFAULTS = section(
    "For the classes whose rows do not say.",
    measure=text(
        "PGA, PGV or Sa with its period, such as `SA(0.3)`. By default it is PGA or Sa at 0.3, 0.6 "
        "or 1 s, by the class's period at yield."
    ),
    damping=number(
        "By default 5 %, or for Hazus by material.", "ratio", **RANGES["damping"].bounds
    ),
    shape=choice("Of a stick's first mode.", SHAPES, default=SHAPES[0]),
    storey_height=number(
        "Of a stick.", "length", default="2.8 m", **RANGES["storey_height"].bounds
    ),
    degradation=flag("Whether cycles wear all the springs, as in GEM's degrading option."),
)

_ANALYSIS = section(
    "How the motions are run.",
    scale=flag("Scale the motions to span each class's thresholds.", default=True),
    count=integer(
        "The least number of scaled analyses of a class. Every motion is run equally often.",
        least=20,
        most=100_000,
        default=200,
    ),
)

_FRAGILITY = section(
    "How responses become curves.",
    fit=choice(
        "GEM's censored `regression` of the demands, or a `maximum-likelihood` fit of the "
        "exceedances. Both give all states one β.",
        ["regression", "maximum-likelihood"],
        default="regression",
    ),
    added_beta=number(
        "Scatter between the buildings of a class; by default 0.3, or 0.4 for Hazus.",
        "ratio",
        **RANGES["added_beta"].bounds,
    ),
    added_to=choice(
        "Where a regression adds it: to the β of the `intensity`, as oq-vmtk does, or to that of "
        "the `demand`, as VMTK does. By default the first, or for Hazus the second.",
        ["intensity", "demand"],
    ),
)

_HAZARD, _RISK = RISK_KEYS["hazard"], RISK_KEYS["risk"]
_SILVA = _RISK["properties"]["vulnerability_cov"] | {"default": "silva-2019"}

KEYS = {
    "classes": _CLASSES,
    "defaults": _DEFAULTS,
    "ground_motion": GROUND_MOTION,
    "solver": SOLVER,
    "analysis": _ANALYSIS,
    "limit_states": limit_state_keys(
        "From the mildest up; by default slight, moderate, extensive and complete.",
        "A damage state. Its thresholds are those of each class.",
        loss_ratio=LOSS_KEYS["loss_ratio"],
    ),
    "fragility": _FRAGILITY,
    "hazard": one_or_more(
        "The hazard at one site in every measure of the classes: one file, or a list.", _HAZARD
    ),
    "risk": _RISK | {"properties": _RISK["properties"] | {"vulnerability_cov": _SILVA}},
}
