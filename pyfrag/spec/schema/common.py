"""Keys that several kinds of study share."""

from collections.abc import Iterable, Mapping

from pyfrag import limits
from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
    Schema,
    choice,
    either,
    integer,
    listing,
    named,
    number,
    section,
    text,
)


def _value(description: str) -> Schema:
    return number(description, ANY_DIMENSION)


def _interval(description: str, required: Iterable[str]) -> Schema:
    return either(
        f"{description} Either `[min, max]` or a mapping.",
        listing("Both ends.", _value("An end."), least=2, most=2),
        section("The ends.", {"min": _value("Lower end."), "max": _value("Upper end.")}, required),
    )


def _by_moments(description: str) -> Schema:
    keys = {
        "mean": _value("Mean."),
        "std": number("Standard deviation, in place of `cov`.", ANY_DIMENSION, above=0),
        "cov": number("Coefficient of variation.", above=0),
    }
    return section(description, keys, ["mean"])


VARIABLE = section(
    "One distribution, with optional bounds.",
    {
        "values": listing("Representative values.", _value("A value.")),
        "weights": listing(
            "Relative weights of the `values`; equal if left out.", number("A weight.", above=0)
        ),
        "normal": _by_moments("Normal distribution."),
        "lognormal": section(
            "Lognormal distribution, by `median` and `beta` or by `mean` and `cov`.",
            {
                "median": number("Median.", ANY_DIMENSION, above=0),
                "beta": number("Standard deviation of the logarithm.", above=0, most=10),
                "mean": number("Mean.", ANY_DIMENSION, above=0),
                "cov": number("Coefficient of variation.", above=0, most=1000),
            },
        ),
        "uniform": _interval("Uniform distribution.", ["min", "max"]),
        "gumbel": _by_moments("Gumbel (extreme type I, largest) distribution."),
        "bounds": _interval("Truncates a continuous distribution.", []),
    },
)

VARIABLES: dict[str, Schema] = {
    "variables": named(
        "Uncertain quantities, used elsewhere as `$name`.", VARIABLE, most=limits.VARIABLES
    ),
    "correlations": listing(
        "Rank correlations between variables; other pairs are independent.",
        section(
            "One pair.",
            {
                "between": listing("The two variables.", text("A name."), least=2, most=2),
                "rank": number("Spearman's coefficient.", above=-1, below=1),
            },
            ["between", "rank"],
        ),
    ),
}


def sampling(extra: Mapping[str, Schema] | None = None) -> Schema:
    keys = {
        "method": choice(
            "How variables are drawn. `paired-factorial` matches all combinations of the "
            "structure's values at random with all combinations of the motion's.",
            ["latin-hypercube", "monte-carlo", "paired-factorial"],
            default="latin-hypercube",
        ),
        "samples": integer(
            "Samples per replicate; not for `paired-factorial`.", most=limits.SAMPLES
        ),
        "replicates": integer(
            "Repeats of the plan with fresh random numbers, pooled.", most=100_000, default=1
        ),
    }
    return section("The sampling plan.", {**keys, **(extra or {})})


def levels(description: str, dimension: str = ANY_DIMENSION) -> Schema:
    def level(what: str) -> Schema:
        return number(what, dimension, above=0)

    return either(
        f"{description} A rising list, or a range.",
        listing("The levels.", level("A level."), most=limits.LEVELS),
        section(
            "A range.",
            {
                "from": level("First level."),
                "to": level("Last level."),
                "step": level("Distance between levels."),
                "count": integer(
                    "Number of levels, in place of `step`.", least=2, most=limits.LEVELS
                ),
                "spacing": choice(
                    "Spacing of `count` levels.", ["linear", "log"], default="linear"
                ),
            },
            ["from", "to"],
        ),
    )


DESIGN = number(
    "Design intensity. The result gives each curve's probability there, and the safety factor: "
    "the 1 % capacity over this value.",
    ANY_DIMENSION,
    above=0,
)
CONFIDENCE = number("Probability that a band is meant to cover.", least=0.5, below=1, default=0.9)
LOSS_RATIO = number(
    "Loss in this state as a share of replacement cost; needed on every state or none.", least=0
)
