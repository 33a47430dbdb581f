"""The `ground_motion` section: records, and the two kinds of simulated motion."""

from pyfrag import limits
from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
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

_FILE = text("A record file in any known format, or a glob such as `records/*.AT2`.")
_COMPONENT = text("`horizontal`, `vertical`, `all`, or a name from the file such as `NS` or `090`.")
_COUNT = integer(
    "Makes a suite of this many motions, which every sampled structure meets as it would records. "
    "Without it each sample has a motion of its own, and the parameters may be variables.",
    most=limits.RECORDS,
)


def _one_or_more(description: str, item: Schema) -> Schema:
    return either(description, item, listing("Several.", item, most=100))


_RECORDS = section(
    "One of `file`, `index` and `suite`, with what applies to all its records.",
    {
        "file": _FILE,
        "index": text(
            "A table with a column `file`, and optionally `dt`, `units`, `component`, `scale`, "
            "`level`, `magnitude` and `distance`. Its paths are relative to itself."
        ),
        "suite": choice(
            "A FEMA P695 record set; needs the `p695` extra.",
            [
                "p695-far-field",
                "p695-near-field",
                "p695-near-field-pulse",
                "p695-near-field-no-pulse",
            ],
        ),
        "normalised": flag("Whether a suite's records carry P695's normalisation by PGV."),
        "dt": number("Time step, for files that do not state it.", "time", above=0),
        "unit": text("Unit of acceleration, for files that do not state it."),
        "components": _one_or_more("The components to use; by default `horizontal`.", _COMPONENT),
        "level": number(
            "The one intensity level at which these records are run; by default all.",
            ANY_DIMENSION,
            above=0,
        ),
        "magnitude": number("Moment magnitude of the earthquake.", above=0, most=10),
        "distance": number("Distance from the earthquake.", "length", least=0),
    },
)

_KANAI_TAJIMI = section(
    "Filtered noise under a trapezoidal envelope (Jaw and Hwang, Eqs. 2.4 to 2.7).",
    {
        "frequency": number("Dominant frequency of the ground.", "frequency", above=0),
        "damping": number("Damping ratio of the ground.", above=0, most=5),
        "cutoff": number(
            "Highest frequency; at most half the sampling rate.", "frequency", above=0
        ),
        "dt": number("Time step.", "time", above=0),
        "envelope": section(
            "The trapezoid.",
            {
                "rise": number("Time from zero to full strength.", "time", least=0),
                "strong": number("Time at full strength.", "time", least=0),
                "decay": number("Time back to zero.", "time", least=0),
            },
            ["rise", "strong", "decay"],
        ),
        "high_pass": section(
            "Clough and Penzien's filter, which takes out the longest periods.",
            {
                "frequency": number("Corner frequency.", "frequency", above=0),
                "damping": number("Damping ratio of the filter.", above=0, most=5, default=0.6),
            },
            ["frequency"],
        ),
        "count": _COUNT,
    },
    ["frequency", "damping", "cutoff", "dt", "envelope"],
)

_STOCHASTIC = section(
    "Unscaled motions on rock from a Brune point source. Beside `records` it needs `count`.",
    {
        "region": choice(
            "Gives the crust, the path and the site, and defaults for the keys below.",
            ["western-north-america", "eastern-north-america"],
        ),
        "magnitude": _one_or_more(
            "Moment magnitude. A list gives `count` motions at each magnitude and distance.",
            number("A magnitude.", least=3, most=9),
        ),
        "distance": _one_or_more(
            "Epicentral distance, or a list.", number("A distance.", "length", least=0, most=2e6)
        ),
        "depth": number("Depth of the source.", "length", least=1000, most=7e5, default="8 km"),
        "stress_drop": number("Brune's stress parameter.", "stress", least=1e4, most=1e9),
        "kappa": number("High-frequency decay at the site.", "time", least=0, most=1),
        "quality": number("Quality factor Q of the path at 1 Hz.", least=10),
        "quality_exponent": number("Exponent of frequency in Q.", least=0, most=2),
        "amplification": listing(
            "Site amplification by rising frequency, in place of the region's rock profile.",
            section(
                "One point.",
                {
                    "frequency": number("Frequency.", "frequency", above=0),
                    "factor": number("Amplification there.", above=0, most=100),
                },
                ["frequency", "factor"],
            ),
            most=10_000,
        ),
        "dt": number("Time step.", "time", above=0, most=0.05, default="0.005 s"),
        "count": _COUNT,
    },
    ["region", "magnitude", "distance"],
)

GROUND_MOTION = section(
    "The motions: `kanai_tajimi`, `records`, `stochastic`, or the last two together.",
    {
        "records": either(
            "Recorded motions: a list, or one file or glob.",
            listing(
                "Several sources.",
                either("A file or a glob, or a mapping.", _FILE, _RECORDS),
                most=limits.RECORDS,
            ),
            _FILE,
        ),
        "kanai_tajimi": _KANAI_TAJIMI,
        "stochastic": _STOCHASTIC,
    },
)
