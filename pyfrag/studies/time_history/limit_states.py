"""The limit states of a case, and the choices that turn responses into curves."""

import math
from dataclasses import dataclass

import numpy as np

from pyfrag.fragility.demand import with_model_error
from pyfrag.fragility.stripes import Capacity
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry, Values

IMPLAUSIBLE_DRIFT = 0.25

_METHODS = {
    "stripes": ("gumbel", "lognormal", "empirical"),
    "ida": ("lognormal", "empirical"),
    "cloud": ("lognormal",),
}


@dataclass(frozen=True)
class Estimation:
    """The `fragility` section."""

    methods: tuple[str, ...] = ()
    fit: str = "none"
    shared_beta: bool = False
    unconverged_fail: bool = True
    confidence: float = 0.9
    bootstrap: int = 0


def read_limit_states(case: CaseSpec, values: Values, dimension: str) -> dict[str, Capacity]:
    """Capacities to hold against computed demands: the demand's factor and scatter are in them."""
    states: dict[str, Capacity] = {}
    for entry in case["limit_states"]:
        name = entry["name"].text()
        if name in states:
            raise entry["name"].error(
                f"'{name}' is used twice", "give each limit state its own name"
            )
        if entry["collapse"].flag():
            states[name] = Capacity(math.inf, 0.0)
            continue
        states[name] = Capacity(
            *with_model_error(
                entry["median"].sampled(values, dimension),
                entry["beta"].number(),
                case["demand"]["factor"].sampled(values),
                case["demand"]["model_cov"].number(),
            )
        )
    return states


def doubts_about(states: dict[str, Capacity], measure: str) -> list[str]:
    medians = [float(np.median(capacity.median)) for capacity in states.values()]
    doubts = []
    if medians != sorted(medians):
        doubts.append("The limit states are not listed from the mildest up, which losses assume.")
    if measure.endswith("drift") and any(
        IMPLAUSIBLE_DRIFT <= median < math.inf for median in medians
    ):
        doubts.append("A drift limit is 25 % or more. For 1 %, write 0.01 or '1 %'.")
    return doubts


def read_estimation(entry: Entry, analysis: str) -> Estimation:
    methods = tuple(dict.fromkeys(method.text() for method in entry["methods"]))
    for method in methods:
        if method not in _METHODS[analysis]:
            raise entry["methods"].error(
                f"{method} does not apply to {analysis}", "use " + " or ".join(_METHODS[analysis])
            )
    fit = entry["fit"].text() if analysis == "stripes" else "none"
    can_share = fit == "maximum-likelihood" or (analysis == "ida" and "lognormal" in methods)
    if entry["shared_beta"].flag() and not can_share:
        raise entry["shared_beta"].error(
            "needs a maximum-likelihood fit", "for stripes, add fit: maximum-likelihood"
        )
    bootstrap = entry["bootstrap"].integer()
    if 0 < bootstrap < 50:
        raise entry["bootstrap"].error("is too few for a band", "give 50 or more, or 0 for none")
    return Estimation(
        methods,
        fit,
        entry["shared_beta"].flag(),
        analysis == "ida" or entry["unconverged"].text() == "exceedance",
        entry["confidence"].number(),
        bootstrap,
    )
