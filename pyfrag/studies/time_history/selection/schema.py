"""The keys of `ground_motion.select`."""

import math

from pyfrag.motion.section import GROUND_MOTION
from pyfrag.motion.selection.choosing import SCALE_LIMITS, TOLERANCE
from pyfrag.motion.selection.codes import GROUND_TYPES
from pyfrag.motion.selection.models import MECHANISMS, MODELS
from pyfrag.motion.selection.target import LONGEST_PERIOD, SHORTEST_PERIOD
from pyfrag.risk.hazard.section import HAZARD
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import (
    Schema,
    choice,
    either,
    integer,
    listing,
    number,
    one_or_more,
    section,
    text,
)
from pyfrag.spec.tables import TABLE_KEYS

_MOST_PERIODS = 200
_PERIOD = number("A period.", "time", least=SHORTEST_PERIOD, most=LONGEST_PERIOD)
_MAGNITUDE = number("Moment magnitude.", least=0, most=10)
_DISTANCE = number("Closest distance to the rupture.", "length", least=0, most=5e6)
_VS30 = number("Mean shear velocity of the top 30 m.", "velocity", least=0, most=5000)
_MECHANISM = choice("Style of faulting; by default strike-slip is assumed.", MECHANISMS)
_DEPTH = number("Depth of the hypocentre.", "length", least=0, most=7e5)
_WEIGHT = number("Its weight, in proportion to the others'.", above=0, default=1)
_SPECTRUM_KEYS = {"unit": text("Unit of Sa, unless the file says."), **TABLE_KEYS}


def _range(description: str, item: Schema, default: list[float] | None = None) -> Schema:
    return listing(description, item, least=2, most=2, default=default)


def _acceleration(description: str) -> Schema:
    return number(description, "acceleration", above=0, most=300)


def _file_or(description: str, **keys: Schema) -> Schema:
    file = text("The file.")
    return either(description, file, section(description, ["file"], file=file, **keys))


_MODEL = section(
    "A published model by `name`, or a `file`.",
    name=choice("A published model; needs the `pygmm` extra.", MODELS),
    region=text("One of the model's regions, such as `japan` or `backarc`."),
    file=text("A table of `period`, `median` and `sigma`, by `magnitude` and `distance`."),
    **_SPECTRUM_KEYS,
    weight=_WEIGHT,
    tectonic_type=text("It is only for ruptures of this type."),
    magnitude=_range("It is only for magnitudes from the first to below the second.", _MAGNITUDE),
    distance=_range("The same for distances.", _DISTANCE),
    mechanism=_MECHANISM | {"description": "For ruptures that state none."},
    depth=_DEPTH | {"description": "Of the hypocentre, for ruptures that state none."},
)

_RUPTURE = section(
    "An earthquake.",
    ["magnitude", "distance"],
    magnitude=_MAGNITUDE,
    distance=_DISTANCE,
    weight=_WEIGHT,
    level=_acceleration("The one stripe that it is for; by default all."),
    tectonic_type=text("Any text, which chooses among the models."),
    mechanism=_MECHANISM,
    distance_jb=_DISTANCE | {"description": "Joyner and Boore's distance."},
    distance_x=number("Rx, which is positive on the hanging wall.", "length", least=-5e6, most=5e6),
    depth=_DEPTH,
    depth_to_top=_DEPTH | {"description": "Depth to the top of the rupture."},
    dip=number("Dip of the fault.", "angle", above=0, most=math.radians(90)),
)

_DISAGGREGATION = _file_or(
    "OpenQuake's `Mag_Dist` CSV, or the USGS's `data.csv`.",
    **TABLE_KEYS,
    measure=text("The file's measure to use, such as `SA(1.0)`, if it is not the study's."),
    probability=number("Which of the file's probabilities to use.", above=0, below=1),
    level=_acceleration("The level of the study's measure that it stands for."),
)

_CONDITIONAL = section(
    "The spectrum of the earthquakes that cause each level, with its scatter.",
    ["models"],
    models=listing(
        "Ground-motion models. Those that apply to a rupture share it.", _MODEL, most=50
    ),
    ruptures=listing("The earthquakes.", _RUPTURE, most=5000),
    disaggregation=listing("Files in place of `ruptures`.", _DISAGGREGATION, most=200),
    vs30=_VS30 | {"x-range": {"least": 50, "most": 5000}},
    z1=number("Depth to a shear velocity of 1 km/s.", "length", least=0, most=5000),
    z2_5=number("Depth to a shear velocity of 2.5 km/s.", "length", above=0, most=20_000),
)

_UNIFORM_HAZARD = section(
    "The spectrum whose ordinates are all exceeded as often as the level is.",
    ["file"],
    file=one_or_more("Hazard files that hold curves of Sa at several periods.", text("A file.")),
    **{
        k: HAZARD["properties"][k]
        for k in ("sheet", "column", "site", "unit", "investigation_time")
    },
    return_period=number("Of level 1, with `measure: scale`.", "calendar time", above=0),
)

_ASCE7 = section(
    "The MCE spectrum of ASCE 7, from `sds`, `sd1` and `tl`, or from a `file`.",
    sds=_acceleration("The design value at short periods."),
    sd1=_acceleration("The design value at 1 s."),
    tl=number("The long-period transition.", "time", least=2, most=20),
    file=text("A table of `period` and `sa` of the MCE spectrum itself."),
    **_SPECTRUM_KEYS,
)

_EUROCODE8 = section(
    "The elastic spectrum of EN 1998-1:2004, with the recommended values.",
    ["ag", "ground"],
    ag=_acceleration("Design ground acceleration on rock, with the importance factor."),
    ground=choice("The ground type.", GROUND_TYPES[1]),
    type=integer("The type of spectrum.", most=2, default=1),
)

_SELECT = section(
    "Chooses and scales a set for each stripe, from the motions beside it. It needs one target.",
    ["count"],
    count=integer("Records in each set.", most=1000),
    scale=_range(
        "The least and the largest factor on a record.",
        number("A factor.", above=0),
        list(SCALE_LIMITS),
    ),
    periods=either(
        "Where the spectra are matched; by default from 0.2 to 3 times the first period, or to 2 "
        "times for a code.",
        listing("The periods.", _PERIOD, least=2, most=_MOST_PERIODS),
        section(
            "A range, evenly spaced in logarithm.",
            ["from", "to"],
            **{"from": _PERIOD, "to": _PERIOD},
            count=integer("By default 20, or 50 for a code.", least=2, most=_MOST_PERIODS),
        ),
    ),
    tolerance=number(
        "A worse error in median or deviation gets a warning.", above=0, default=TOLERANCE
    ),
    flatfile=_file_or("A table of spectra as the pool, for `pyfrag select`.", **_SPECTRUM_KEYS),
    magnitude=_range("Keeps the pool to these magnitudes.", _MAGNITUDE),
    distance=_range("Keeps the pool to these distances.", _DISTANCE),
    vs30=_range("Keeps a flatfile to these sites.", _VS30),
    conditional_spectrum=_CONDITIONAL,
    uniform_hazard=_UNIFORM_HAZARD,
    asce7=_ASCE7,
    eurocode8=_EUROCODE8,
    table=_file_or(
        "A target of `period` and `sa`, and optionally `sigma` and `level`.", **_SPECTRUM_KEYS
    ),
)

# Other studies take the plain section, and so refuse `select`.
SELECTED_GROUND_MOTION = GROUND_MOTION | {
    "properties": GROUND_MOTION["properties"] | {"select": _SELECT}
}


def read_range(entry: Entry) -> tuple[float, float]:
    """From zero to infinity, if it is absent and has no default."""
    low, high = entry.rising().tolist() or (0.0, math.inf)
    return low, high
