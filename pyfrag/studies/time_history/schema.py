"""The keys of a time-history study."""

from pyfrag.analysis.levels import LevelOptions
from pyfrag.analysis.p695.section import P695
from pyfrag.analysis.section import ANALYSIS, FRAGILITY, capacity_keys, demand_keys
from pyfrag.fragility.section import SPECTRAL_KEYS, intensity_keys
from pyfrag.motion.measures import INTENSITY_MEASURES, SCALE
from pyfrag.soil.section import SITE
from pyfrag.spec.keys import Schema, choice, integer, keys_of, listing, number, section, text
from pyfrag.structure.external.section import STRUCTURE_OR_EXTERNAL
from pyfrag.structure.section import DEMAND_MEASURE, SOLVER
from pyfrag.studies.time_history.calibrated_model import allow_calibrated
from pyfrag.studies.time_history.selection.schema import SELECTED_GROUND_MOTION
from pyfrag.uncertainty.section import VARIABLE_KEYS, sampling_keys


def _period(description: str) -> Schema:
    return number(description, "time", least=0.001, most=100)


_INTENSITY = intensity_keys(
    "The horizontal axis of the curves.",
    choice(
        f"The measure; `{SCALE.name}` is a plain factor on the record.",
        [name for name, measure in INTENSITY_MEASURES.items() if measure.compute],
    ),
    "Where the curves are given; by default pyfrag chooses. Stripes are run at them, and IDA up "
    "to the last.",
    required=["measure"],
    **keys_of(LevelOptions),
    period=_period("Of Sa or Sd; by default the first period with every variable at its median."),
    periods=listing(
        "Of the average Sa; by default ten, evenly spaced from 0.2 to 3 times the first period.",
        _period("A period."),
        least=2,
        most=200,
    ),
    damping=SPECTRAL_KEYS["damping"],
    scaling=choice(
        "`each` motion is scaled to the level, or the whole `set` by one factor, so that the level "
        "is its geometric mean.",
        ["each", "set"],
        default="each",
    ),
)

_CALIBRATION = section(
    "Takes variables from the posterior of a calibration. Bands are then credible bands.",
    spec=text("A calibration spec, which is run first."),
    result=text("The folder of a calibration's results, in place of `spec`."),
    case=text("Which of its cases, if it has several."),
    draws=integer(
        "Posterior draws; each is run under every motion.", least=2, most=2000, default=100
    ),
)

KEYS = {
    **VARIABLE_KEYS,
    "calibration": _CALIBRATION,
    "structure": allow_calibrated(STRUCTURE_OR_EXTERNAL),
    "ground_motion": SELECTED_GROUND_MOTION,
    "site": SITE,
    "sampling": sampling_keys(
        precision=number(
            "Add replicates until the confidence interval of every median is narrower than "
            "this share of the median.",
            above=0,
        ),
        max_replicates=integer("With `precision`: where to stop.", most=100_000, default=100),
    ),
    "solver": SOLVER,
    "analysis": ANALYSIS,
    "intensity": _INTENSITY,
    "demand": demand_keys(DEMAND_MEASURE),
    "limit_states": capacity_keys(DEMAND_MEASURE),
    "fragility": FRAGILITY,
    "p695": P695,
}
