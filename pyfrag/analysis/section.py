"""The `analysis`, `demand`, `limit_states` and `fragility` sections of a study of responses."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.cloud import Cloud
from pyfrag.analysis.ida import Ida
from pyfrag.analysis.method import DemandLimits, FragilityOptions, Method, Request
from pyfrag.analysis.stripes import Stripes
from pyfrag.core import ANY_DIMENSION, Integers, parse_unit, take
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.demand import Capacity, with_model_error
from pyfrag.fragility.fits.likelihood import LIKELIHOOD_FITS
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.section import CONFIDENCE, limit_state_keys, read_limit_states
from pyfrag.risk.section import LOSS_KEYS
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import Schema, choice, flag, integer, keys_of, listing, number, section
from pyfrag.structure.demands import Demand, is_implausible_drift
from pyfrag.structure.section import STOREYS

METHODS: dict[str, type[Method]] = {method.name: method for method in (Stripes, Ida, Cloud)}

# What finds the range of levels for any method.
PILOT = Stripes()

ANALYSIS = section(
    "How the motions are run.",
    method=choice(
        " ".join(f"`{m.name}` {m.meaning}." for m in METHODS.values()),
        METHODS,
        default=Stripes.name,
    ),
    **{
        name: key | {"description": f"`{method.name}`: {key['description']}"}
        for method in METHODS.values()
        for name, key in keys_of(method).items()
    },
)


def demand_keys(measure: Schema) -> Schema:
    def limit(description: str) -> Schema:
        return number(description, ANY_DIMENSION, above=0)

    return section(
        "The response that limit states are stated in, unless they name another.",
        ["measure"],
        measure=measure,
        storeys=STOREYS,
        factor=number("Mean of true demand over computed demand.", above=0, default=1),
        model_cov=number("Coefficient of variation of that ratio.", least=0, most=10, default=0),
        collapse_at=limit("A computed demand from which an analysis counts as collapsed."),
        lower_limit=limit("Cloud: smaller demands are left out of the regression."),
        upper_limit=limit("Cloud: larger demands enter the regression as at least this much."),
        also=listing("Further measures to record and summarise.", measure, most=20),
    )


def capacity_keys(measure: Schema) -> Schema:
    return limit_state_keys(
        "From the mildest up. With none, the study reports responses only.",
        "A lognormal capacity in the demand's measure. A collapse exceeds every limit state.",
        0,
        measure=measure | {"description": "In place of `demand.measure`."},
        storeys=STOREYS | {"description": "In place of `demand.storeys`."},
        median=number("Median capacity.", ANY_DIMENSION, above=0),
        beta=number("Standard deviation of its logarithm.", least=0, most=5, default=0),
        collapse=flag("In place of `median`: only a collapse reaches this state."),
        **LOSS_KEYS,
    )


FRAGILITY = section(
    "How responses become curves.",
    methods=listing(
        "Distributions of demand at each level; by default `lognormal`. For IDA, `lognormal` "
        "is a censored fit to the capacities, and for a cloud the regression.",
        choice("A method.", ["gumbel", "lognormal", "empirical"]),
        most=3,
        default=["lognormal"],
    ),
    fit=choice(
        "A lognormal curve through the probabilities of stripes, or the exceedances of a cloud; "
        "`ordered` fits all states at once. `none` joins the stripes, or regresses the demands.",
        ["none", "probability-paper", *LIKELIHOOD_FITS],
        default="none",
    ),
    shared_beta=flag(
        "One β for all limit states, so that curves cannot cross. For `maximum-likelihood` and IDA."
    ),
    unconverged=choice(
        "Stripes and cloud: how an analysis that did not converge counts.",
        ["exceedance", "excluded"],
        default="exceedance",
    ),
    confidence=CONFIDENCE,
    bootstrap=integer("Resamples behind the bands; 0 for none.", least=0, most=2000, default=500),
)


def read_method(entry: Entry) -> Method:
    return entry.build(METHODS[entry["method"].text()], {})


@dataclass(frozen=True, eq=False)
class Criteria:
    """What a study asks of its analyses. Its own demand comes first.

    With `ordered`, the limit states are successive damage states.
    """

    demands: tuple[Demand, ...]
    limits: DemandLimits
    states: dict[str, Capacity]
    options: FragilityOptions
    ordered: bool
    warnings: list[CodedWarning]

    def request(self, axis: Intensity, samples: Integers, *, chosen: bool = False) -> Request:
        """`samples` has, for each analysis, the index of its variables' values."""
        labels = {demand.name: demand.label for demand in self.demands}
        return Request(axis, take(self.states, samples), self.options, labels, self.limits, chosen)


def read_criteria(
    root: Entry, method: Method, values: Values, read_demand: Callable[[Entry, Entry], Demand]
) -> Criteria:
    """`read_demand` is given the entries of a measure and of its storeys."""
    entry = root["demand"]
    own = read_demand(entry["measure"], entry["storeys"])
    demands = {own.name: own}

    def read(state: Entry) -> Capacity:
        if state["collapse"].flag():
            return Capacity(math.inf, 0.0)
        demand = own
        if "measure" in state or "storeys" in state:
            demand = read_demand(state["measure"] or entry["measure"], state["storeys"])
            demands.setdefault(demand.name, demand)
        median = state["median"].sampled(values, demand.measure.dimension)
        capacity = median, state["beta"].number()
        if demand.measure == own.measure:
            error = entry["factor"].sampled(values), entry["model_cov"].number()
            capacity = with_model_error(*capacity, *error)
        return Capacity(*capacity, None if demand == own else demand.name)

    states = read_limit_states(root["limit_states"], read)
    for measure in entry["also"]:
        demand = read_demand(measure, measure.peek("storeys"))
        demands.setdefault(demand.name, demand)
    options = read_fragility_options(root["fragility"], method) if states else FragilityOptions()
    # States of unlike demands are separate checks, unless loss ratios put them in one order.
    ordered = len({s.demand for s in states.values() if not s.is_collapse}) < 2 or any(
        "loss_ratio" in state for state in root["limit_states"]
    )
    regresses = method.regresses and options.fit == "none"
    limits = _read_limits(entry, own.measure.dimension, regresses=regresses)
    if not regresses and (lost := root.peek("analysis").peek("degrees_lost")):
        raise lost.error("has no effect without a regression of the demands", "remove it")
    if options.fit == "ordered" and not _is_in_order(states):
        raise root["fragility"]["fit"].error(
            "needs the limit states from the mildest up", "list them in that order"
        )
    warnings = list(_capacity_warnings(states, own.name))
    return Criteria(tuple(demands.values()), limits, states, options, ordered, warnings)


def _read_limits(entry: Entry, dimension: str, *, regresses: bool) -> DemandLimits:
    keys = {"collapse_at": "collapse_at"}
    keys |= {"lower": "lower_limit", "upper": "upper_limit"} if regresses else {}
    limits = DemandLimits(**{n: entry[k].number(dimension) for n, k in keys.items() if k in entry})
    if limits.lower >= min(limits.upper, limits.collapse_at):
        raise entry["lower_limit"].error(
            "is not below `upper_limit` and `collapse_at`", "check their order and units"
        )
    return limits


def _is_in_order(states: Mapping[str, Capacity]) -> bool:
    """Whether the states of each demand rise, and come before any collapse."""
    by_demand = (
        [float(np.median(s.median)) for s in states.values() if s.demand == demand or s.is_collapse]
        for demand in {state.demand for state in states.values()}
    )
    return all(medians == sorted(medians) for medians in by_demand)


def _capacity_warnings(states: Mapping[str, Capacity], own: str) -> Iterator[CodedWarning]:
    if not _is_in_order(states):
        message = "The limit states are not listed from the mildest up, which losses assume."
        yield CodedWarning("states-out-of-order", message)
    medians = [(state.demand or own, float(np.median(state.median))) for state in states.values()]
    if any(is_implausible_drift(*pair) for pair in medians):
        message = "A drift limit is 25 % or more. For 1 %, write 0.01 or '1 %'."
        yield CodedWarning("implausible-drift-limit", message)


def read_fragility_options(entry: Entry, method: Method) -> FragilityOptions:
    distributions = tuple(dict.fromkeys(item.text() for item in entry["methods"]))
    for name in distributions:
        if name not in method.distributions:
            raise entry["methods"].error(
                f"{name} does not apply to {method.name}",
                "use " + " or ".join(method.distributions),
            )
    if 0 < entry["bootstrap"].integer() < 50:
        raise entry["bootstrap"].error("is too few for a band", "give 50 or more, or 0 for none")
    own = {key: entry[key].text() for key in method.options}
    options = FragilityOptions(
        distributions=distributions,
        fit=own.get("fit", "none"),
        shared_beta=entry["shared_beta"].flag(),
        unconverged_fail=own.get("unconverged") != "excluded",
        confidence=entry["confidence"].number(),
        bootstrap=entry["bootstrap"].integer(),
    )
    if method.regresses and options.fit == "probability-paper":
        raise entry["fit"].error(
            f"does not apply to a {method.name}", "use " + " or ".join(LIKELIHOOD_FITS)
        )
    if options.shared_beta and not method.can_share_beta(options):
        raise entry["shared_beta"].error(
            "needs a maximum-likelihood fit", "for stripes or a cloud, add fit: maximum-likelihood"
        )
    return options


def read_stripe(entry: Entry, method: Method, axis: Intensity) -> int:
    """The index of the level to which a record is tied."""
    if not method.ties_records:
        raise entry.error(f"has no meaning in a {method.name} analysis", "remove it")
    matches = np.isclose(axis.levels, entry.in_unit(parse_unit(axis.unit)), rtol=1e-6, atol=0)
    if not matches.any():
        raise entry.error("is not one of intensity.levels", "add it there, or correct it")
    return int(matches.argmax())
