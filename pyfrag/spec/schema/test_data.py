"""Lognormal fragility curves fitted to tests, field observations or counts of analyses."""

from pyfrag import limits
from pyfrag.spec.schema import common
from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
    Schema,
    choice,
    either,
    flag,
    integer,
    listing,
    named,
    number,
    section,
    text,
)


def _column(description: str, item: Schema) -> Schema:
    return either(
        f"{description} A list, or the name of a column of the data file.",
        text("A column."),
        listing("The values.", item, most=limits.OBSERVATIONS),
    )


def _demands(description: str) -> Schema:
    return _column(description, number("A demand.", ANY_DIMENSION, above=0))


def _bounds(description: str) -> Schema:
    item = number("A demand, or null.", ANY_DIMENSION, least=0)
    return _column(description, item | {"type": [*item["type"], "null"]})


def _outcomes(description: str, demands: str) -> Schema:
    failed: Schema = {"description": "true or 1 if it failed.", "type": ["boolean", "integer"]}
    keys = {"demands": _demands(demands), "failed": _column("Whether each failed.", failed)}
    return section(description, keys, keys)


_DATA = {
    "file": text("A table with a header row."),
    "where": named("Keeps the rows in which these columns have these values.", text("A value.")),
    "unit": text("Unit of the demands in the file, unless their headings say."),
}

_STATE = section(
    "A damage state with one kind of data.",
    {
        "name": text("Its name."),
        "failure_demands": _demands("The demand at which each specimen failed."),
        "censored": _outcomes(
            "Tests of which some were stopped before failure.",
            "The demand at failure, or the largest that was survived.",
        ),
        "pass_fail": _outcomes(
            "Specimens inspected only afterwards, so that no failure demand is known.",
            "The largest demand that each met.",
        ),
        "bounds": section(
            "Specimens that failed between two inspections.",
            {
                "lower": _bounds("The last demand survived; empty if it was found failed."),
                "upper": _bounds("The demand by which it had failed; empty if it never did."),
            },
            ["lower", "upper"],
        ),
        "stripes": section(
            "Counts of analyses or specimens at each intensity.",
            {
                "levels": _demands("The intensities."),
                "counts": _column("How many met each intensity.", integer("A count.")),
                "failures": _column("How many reached this state.", integer("A count.", least=0)),
            },
            ["levels", "counts", "failures"],
        ),
        "data": section("Overrides `data` for this state; `where` adds to it.", _DATA),
        "prior": section(
            "Lognormal beliefs for the `bayesian` method, before the data.",
            {
                "beta": number("Best guess of β.", least=0.001, most=5, default=0.4),
                "beta_spread": number(
                    "Standard deviation of ln β.", least=0.001, most=2, default=0.5
                ),
                "median": number(
                    "Best guess; by default none is preferred.", ANY_DIMENSION, above=0
                ),
                "median_spread": number(
                    "Standard deviation of ln median.", least=0.001, most=10, default=1.0
                ),
            },
        ),
        "loss_ratio": common.LOSS_RATIO,
    },
    ["name"],
)

KEYS: dict[str, Schema] = {
    "data": section("The file whose columns the limit states name.", _DATA),
    "intensity": section(
        "What the demands in the data measure.",
        {
            "measure": text("Such as `pga`, `sa`, `drift` or `floor-acceleration`; any name."),
            "period": number("Period of `sa` or `sd`.", "time", above=0),
            "damping": number("Damping of a spectral measure.", least=0, below=1, default=0.05),
            "levels": common.levels("Where to tabulate the curves; by default across them all."),
            "design": common.DESIGN,
        },
        ["measure"],
    ),
    "limit_states": listing(
        "Damage states, from mild to severe.", _STATE, most=limits.LIMIT_STATES
    ),
    "fragility": section(
        "How to fit.",
        {
            "methods": listing(
                "By default `atc-58` if all failure demands are known and `maximum-likelihood` "
                "if not, with `bayesian` beside it unless β is shared.",
                choice("A method.", ["atc-58", "maximum-likelihood", "bayesian"]),
                most=3,
            ),
            "shared_beta": flag("One β for all states, so that curves cannot cross."),
            "added_beta": number(
                "Uncertainty beyond the tests, added to β in quadrature.",
                least=0,
                most=5,
                default=0,
            ),
            "confidence": common.CONFIDENCE,
        },
    ),
}

REQUIRED = ["intensity", "limit_states"]
