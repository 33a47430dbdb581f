"""Keys that every kind of study accepts: hazard, risk and expectations."""

from pyfrag.spec.schema.builders import (
    ANY_DIMENSION,
    Schema,
    either,
    listing,
    number,
    section,
    text,
)

_POINT = {
    "level": number("An intensity.", ANY_DIMENSION, above=0),
    "annual_rate": number("How often a year it is exceeded.", least=0),
    "return_period": number("In place of `annual_rate`.", "calendar time", least=1e-6),
}

_HAZARD = section(
    "How often each intensity is exceeded at the site: a `file`, `points` or a `power_law`.",
    {
        "file": text("An OpenQuake CSV, a USGS CSV or JSON, or a table of two columns."),
        "points": listing(
            "The curve, at rising levels.", section("A point.", _POINT, ["level"]), least=2
        ),
        "power_law": section(
            "A straight line on logarithmic axes, through one point.",
            {**_POINT, "exponent": number("Its slope k, positive.", above=0, most=20)},
            ["level", "exponent"],
        ),
        "site": either(
            "Which site of the file, if it has several.",
            text("Its name."),
            section(
                "Its position, to 0.001 degrees.",
                {
                    "lon": number("Longitude.", least=-360, most=360),
                    "lat": number("Latitude.", least=-90, most=90),
                },
                ["lon", "lat"],
            ),
        ),
        "measure": text(
            "What the levels measure, such as `pga`, `sa` or `SA(1.0)`. Needed unless the file "
            "says; of several, the one that fits the study is taken."
        ),
        "period": number("Period of a spectral `measure`.", "time", above=0),
        "damping": number("Damping of a spectral measure.", least=0, below=1, default=0.05),
        "unit": text("Unit of the levels in a two-column file, unless its heading says."),
        "investigation_time": number(
            "Marks a file's values as probabilities in this time, unless it says so itself.",
            "calendar time",
            above=0,
        ),
    },
)

KEYS: dict[str, Schema] = {
    "hazard": _HAZARD,
    "risk": section(
        "What to work out from the annual rates.",
        {
            "design_life": number(
                "Time over which to give the probability of each limit state.",
                "calendar time",
                above=0,
                default="50 yr",
            )
        },
    ),
}

WHOLE_SPEC: dict[str, Schema] = {
    "expect": listing(
        "Results that the run must give; otherwise it saves them and then fails.",
        section(
            "Stated values for one curve.",
            {
                "case": text("The case, if there are several."),
                "limit_state": text("The limit state; not for `expected_annual_loss`."),
                "method": text("The method; by default the first."),
                "median": number("Median capacity.", ANY_DIMENSION, above=0),
                "beta": number("Logarithmic standard deviation.", above=0),
                "one_percent": number("Intensity at 1 % probability.", ANY_DIMENSION, above=0),
                "probability": number("Probability at the intensity `at`.", least=0, most=1),
                "at": number("The intensity for `probability`.", ANY_DIMENSION, above=0),
                "annual_rate": number("Annual rate of reaching the state.", least=0),
                "expected_annual_loss": number("As a share of replacement cost.", least=0),
                "rtol": number("Tolerance, relative to the stated value.", least=0, default=0.01),
            },
        ),
        most=10_000,
    )
}
