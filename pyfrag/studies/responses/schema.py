"""The keys of a responses study."""

from pyfrag.analysis.levels import LevelOptions
from pyfrag.analysis.readers import wide
from pyfrag.analysis.readers.outcomes import EMPTY
from pyfrag.analysis.section import ANALYSIS, FRAGILITY, METHODS, capacity_keys, demand_keys
from pyfrag.core import limits
from pyfrag.fragility.section import SPECTRAL_KEYS, intensity_keys
from pyfrag.spec.keys import (
    Schema,
    choice,
    keys_of,
    listing,
    named,
    number,
    one_or_more,
    section,
    text,
)
from pyfrag.spec.tables import NAME_OR_NUMBER, TABLE_KEYS
from pyfrag.structure.demands import DEMAND_MEASURES
from pyfrag.uncertainty.section import VARIABLE_KEYS

LONG = "long"
# They steer a time-history study's analyses, and may stay in sections that are copied from one.
STEERING = {"analysis": ("runs", "tolerance"), "intensity": ("tolerance", "max_levels")}


def _column(description: str) -> Schema:
    return text(description) | NAME_OR_NUMBER


def _demand(description: str) -> Schema:
    return one_or_more(
        f"{description} Of a list, in the order of the storeys, the largest size counts.",
        _column("A column."),
        most=limits.STOREYS,
    )


def _unused(name: str, keys: dict[str, Schema]) -> dict[str, Schema]:
    unused = {"description": "As in a time-history study. It changes nothing here."}
    return {key: keys[key] | unused for key in STEERING[name]}


_COLUMNS = section(
    "Each by its heading, or its number from 1. Any other key is a further measure of demand. "
    "pyfrag's own responses.csv needs none.",
    intensity=_column("The intensity of each analysis."),
    demand=_demand("The response in `demand.measure`."),
    record=_column("The record's name. Its analyses are resampled together."),
    group=_column("Names records or sites that are resampled together, such as a pair."),
    event=_column("The earthquake, for field data; another word for `group`."),
    sample=_column("Names the structure, where several are run under each record."),
    collapsed=_column("A flag that is 1, true or yes for a collapse."),
    converged=_column("A flag that is 0, false or no for an analysis that did not converge."),
    status=_column("Holds `ok`, `collapsed` or `unconverged`."),
) | {"additionalProperties": _demand("The response in the measure of this name.")}

_RESPONSES = section(
    "The table of analyses.",
    ["file"],
    file=text("A text file or a workbook."),
    **TABLE_KEYS,
    layout=choice(
        f"`{LONG}`: a row for each analysis. `{wide.COLUMNS}`: a column of intensities, then one "
        f"of demands for each record. `{wide.ROWS}`: the same, transposed. `{wide.PAIRS}`: a "
        "column of intensities and one of demands for each record.",
        [LONG, wide.COLUMNS, wide.ROWS, wide.PAIRS],
        default=LONG,
    ),
    intensity_file=text("A file of the intensities, in the same order as the demands in `file`."),
    columns=_COLUMNS,
    units=named(
        "Of `intensity`, `demand` and any further measure, unless the headings say.",
        text("A unit."),
    ),
    where=named("Keeps the rows in which these columns have these values.", text("A value.")),
    empty_demand=choice(
        "How an analysis counts whose demand is empty or NaN, and which has no flag.",
        EMPTY,
        default="unconverged",
    ),
    huge_demand=choice(
        "How a drift of 100 % or more counts, or a number such as 999 far above all others.",
        ["collapsed", "kept"],
        default="collapsed",
    ),
    missing_runs=choice(
        "Why an IDA curve stops early, or a record is missing from a stripe.",
        ["unknown", "collapsed"],
        default="unknown",
    ),
)

_MEASURE = text(f"{', '.join(f'`{name}`' for name in DEMAND_MEASURES)}, or a name of your own.")

KEYS = {
    "variables": VARIABLE_KEYS["variables"],
    "responses": _RESPONSES,
    "analysis": section(
        "How the table is fitted.",
        **ANALYSIS["properties"]
        | _unused("analysis", ANALYSIS["properties"])
        | {"method": choice("By default, the one that the table plainly calls for.", METHODS)},
    ),
    "intensity": intensity_keys(
        "What the table's intensities measure.",
        text("A measure of ground motion; any name."),
        "Where the curves are given; by default across the table. Stripes have their own.",
        required=["measure"],
        **SPECTRAL_KEYS,
        periods=listing(
            "Of the average Sa.", number("A period.", "time", above=0), least=2, most=200
        ),
        **_unused("intensity", keys_of(LevelOptions)),
    ),
    "demand": demand_keys(_MEASURE),
    "limit_states": capacity_keys(_MEASURE),
    "fragility": FRAGILITY,
}
