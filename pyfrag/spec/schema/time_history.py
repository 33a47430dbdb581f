"""How likely each damage state is, from nonlinear dynamic analyses."""

from pyfrag import limits
from pyfrag.spec.schema import common
from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
    Schema,
    choice,
    flag,
    integer,
    listing,
    number,
    section,
    text,
)
from pyfrag.spec.schema.ground_motion import GROUND_MOTION
from pyfrag.spec.schema.site import SITE
from pyfrag.spec.schema.structure import DEMAND_MEASURE, SOLVER, STRUCTURE


def _period(description: str) -> Schema:
    return number(description, "time", least=0.001, most=100)


_ANALYSIS = section(
    "How the motions are run.",
    {
        "method": choice(
            "`stripes` scales every motion to every level. `ida` traces each up to collapse. "
            "`cloud` runs the motions unscaled.",
            ["stripes", "ida", "cloud"],
            default="stripes",
        ),
        "runs": integer("`ida`: analyses for each motion.", least=6, most=200, default=20),
        "tolerance": number(
            "`ida`: relative width to which the collapse intensity is bracketed.",
            least=1e-4,
            most=0.5,
            default=0.02,
        ),
    },
)

_INTENSITY = section(
    "The horizontal axis of the curves.",
    {
        "measure": choice(
            "The measure; `scale` is a plain factor on the record.",
            ["pga", "pgv", "sa", "sd", "sa-average", "scale"],
        ),
        "levels": common.levels(
            "Where the curves are given. Stripes are run at them, and IDA up to the last."
        ),
        "period": _period(
            "`sa`, `sd`: by default the first period with every variable at its median."
        ),
        "periods": listing(
            "`sa-average`: by default ten, evenly spaced from 0.2 to 3 times the first period.",
            _period("A period."),
            least=2,
            most=200,
        ),
        "damping": number("Damping ratio of a spectral measure.", least=0, below=1, default=0.05),
        "design": common.DESIGN,
    },
    ["measure", "levels"],
)

_DEMAND = section(
    "The response that limit states are stated in.",
    {
        "measure": DEMAND_MEASURE,
        "factor": number("Mean of true demand over computed demand.", above=0, default=1),
        "model_cov": number("Coefficient of variation of that ratio.", least=0, most=10, default=0),
        "collapse_at": number(
            "A computed demand from which an analysis counts as collapsed.", ANY_DIMENSION, above=0
        ),
    },
    ["measure"],
)

_LIMIT_STATE = section(
    "A lognormal capacity in the demand's measure. A collapse exceeds every limit state.",
    {
        "name": text("Its name."),
        "median": number("Median capacity.", ANY_DIMENSION, above=0),
        "beta": number("Standard deviation of its logarithm.", least=0, most=5, default=0),
        "collapse": flag("In place of `median`: only a collapse reaches this state."),
        "loss_ratio": common.LOSS_RATIO,
    },
    ["name"],
)

_FRAGILITY = section(
    "How responses become curves.",
    {
        "methods": listing(
            "Distributions of demand at each level; by default `lognormal`. For IDA, `lognormal` "
            "is a censored fit to the capacities, and for a cloud the regression.",
            choice("A method.", ["gumbel", "lognormal", "empirical"]),
            most=3,
            default=["lognormal"],
        ),
        "fit": choice(
            "Stripes: a lognormal curve through the probabilities, or `none` to join them.",
            ["none", "probability-paper", "maximum-likelihood"],
            default="none",
        ),
        "shared_beta": flag(
            "One β for all limit states, so that curves cannot cross. For `maximum-likelihood` "
            "and IDA."
        ),
        "unconverged": choice(
            "Stripes and cloud: how an analysis that did not converge counts.",
            ["exceedance", "excluded"],
            default="exceedance",
        ),
        "confidence": common.CONFIDENCE,
        "bootstrap": integer(
            "Resamples behind the bands; 0 for none.", least=0, most=2000, default=500
        ),
    },
)

_CALIBRATION = section(
    "Takes variables from the posterior of a calibration. Bands are then credible bands.",
    {
        "spec": text("A calibration spec, which is run first."),
        "result": text("The folder of a calibration's results, in place of `spec`."),
        "case": text("Which of its cases, if it has several."),
        "draws": integer(
            "Posterior draws; each meets every motion.", least=2, most=2000, default=100
        ),
    },
)

KEYS: dict[str, Schema] = {
    **common.VARIABLES,
    "calibration": _CALIBRATION,
    "structure": STRUCTURE,
    "ground_motion": GROUND_MOTION,
    "site": SITE,
    "sampling": common.sampling(
        {
            "precision": number(
                "Add replicates until the confidence interval of every median is narrower than "
                "this share of the median.",
                above=0,
            ),
            "max_replicates": integer(
                "With `precision`: where to stop.", most=100_000, default=100
            ),
        }
    ),
    "solver": SOLVER,
    "analysis": _ANALYSIS,
    "intensity": _INTENSITY,
    "demand": _DEMAND,
    "limit_states": listing(
        "From the mildest up. With none, the study reports responses only.",
        _LIMIT_STATE,
        least=0,
        most=limits.LIMIT_STATES,
    ),
    "fragility": _FRAGILITY,
}
REQUIRED = ("structure", "ground_motion", "intensity", "demand")
