"""The ways to fit, each giving curves, their draws and what else the result should say."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass
from itertools import pairwise

import numpy as np

from pyfrag.core import Floats, InputError, Integers
from pyfrag.core.details import CurveDetails
from pyfrag.fragility.fits.bayesian import Prior, fit_bayesian, normalised_likelihood
from pyfrag.fragility.fits.failure_demands import DemandFit, fit_pooled_demands
from pyfrag.fragility.fits.maximum_likelihood import (
    LikelihoodFit,
    fit_observations,
    fit_shared_beta,
    joint_likelihood,
)
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.fits.ordered import ordered_curves, ordered_derivatives
from pyfrag.fragility.fits.standard_errors import StandardErrors
from pyfrag.fragility.models import LognormalCurve

# Enough to fix the ends of a 90 % interval to about 1 % of its width.
_DRAWS = 4000


@dataclass(frozen=True, eq=False)
class FittedCurves:
    """Curves before any added uncertainty, for one state or for several that share β."""

    curves: Sequence[LognormalCurve]
    draw: Callable[[np.random.Generator], Sequence[LognormalCurve]]
    details: Sequence[CurveDetails]


def atc_58(states: Sequence[Observations], confidence: float) -> FittedCurves:
    if not all(state.complete for state in states):
        raise InputError(
            "atc-58 needs the failure demand of every specimen",
            fix="use the maximum-likelihood or bayesian method for these data",
        )
    fits = fit_pooled_demands([state.lower for state in states])
    details = [_intervals(fit, confidence) for fit in fits]
    for keys, test in zip(details, (fit.lilliefors for fit in fits), strict=True):
        if test is not None:
            keys["lilliefors"] = {
                "statistic": test.statistic,
                "critical": test.critical,
                "passed": test.passed,
            }
    return FittedCurves(
        fits, lambda generator: [fit.draws(generator, _DRAWS) for fit in fits], details
    )


def maximum_likelihood(states: Sequence[Observations], confidence: float) -> FittedCurves:
    def draw(generator: np.random.Generator) -> list[LognormalCurve]:
        # The same random numbers give each state the same draws of the β they share.
        return [p.draws(deepcopy(generator), _DRAWS) for p in normalised_likelihood(states)]

    if (groups := group_numbers(states)) is not None:
        curves, (likelihood, weights) = fit_shared_beta(states), joint_likelihood(states)
        median, beta = np.array([curve.median for curve in curves]), float(curves[0].beta)
        derivatives = likelihood.derivatives(median, beta, weights[0], np.concatenate(groups))
        errors = StandardErrors(median, beta, derivatives)
        # States that were seen on the same specimens are not independent, even without groups.
        return _from_errors(errors, np.arange(len(states)), independent=len(states) == 1)
    if len(states) > 1:
        return FittedCurves(fit_shared_beta(states), draw, [{} for _ in states])
    fit = fit_observations(states[0])
    return FittedCurves([fit], draw, [_intervals(fit, confidence)])


def ordered(states: Mapping[str, Observations]) -> FittedCurves:
    (levels, counts, failures), tests = _nested(states), list(states.values())
    fit_shared_beta(tests)  # which names the cause if there is no maximum
    fit = ordered_curves(levels, counts, failures[None]).take(0)
    if np.isnan(fit.median).any():
        raise InputError(
            "the grades barely change with intensity, so no ordered curves fit",
            fix="add observations at much lower and much higher intensities",
        )
    median, first, index = np.unique(fit.median, return_index=True, return_inverse=True)
    distinct = LognormalCurve(median, float(np.ravel(fit.beta)[0]))
    groups = group_numbers(tests)
    group = groups[0][: levels.size] if groups else np.zeros(levels.size, dtype=np.int64)
    derivatives = ordered_derivatives(levels, counts, failures[first], distinct, group)
    return _from_errors(StandardErrors(median, float(distinct.beta), derivatives), index)


def bayesian(state: Observations, prior: Prior) -> FittedCurves:
    posterior = fit_bayesian(state, prior)
    beliefs = {k: v for k, v in asdict(prior).items() if prior.median or k.startswith("beta")}
    details: CurveDetails = {"predictive_beta": posterior.predictive_beta(), "prior": beliefs}
    return FittedCurves([posterior.curve()], lambda rng: [posterior.draws(rng, _DRAWS)], [details])


def group_numbers(states: Sequence[Observations]) -> list[Integers] | None:
    """For each state, its observations' groups counted from 0. One name is one group in all."""
    if not (names := [state.group for state in states if state.group is not None]):
        return None
    if len(names) < len(states):
        raise InputError(
            "only some of the states that are fitted together have groups",
            fix="take each from columns of a file, with `data.group`",
        )
    if (distinct := np.unique(np.concatenate(names))).size < 2:
        raise InputError(
            "all the observations are in one group, so no interval can allow for groups",
            fix="check the column of `data.group`, or remove that key",
        )
    return [np.searchsorted(distinct, own) for own in names]


def _nested(states: Mapping[str, Observations]) -> tuple[Floats, Floats, Floats]:
    """The demands, how many met each, and (states, demands) how many reached each state."""
    outcomes = {}
    for name, state in states.items():
        if (own := state.outcomes()) is None:
            raise InputError(
                f"the ordered method needs `pass_fail` or `stripes` data, and '{name}' has others",
                fix="use maximum-likelihood with `shared_beta`",
            )
        outcomes[name] = own
    for (milder, low), (severer, high) in pairwise(outcomes.items()):
        if not (low[0].size == high[0].size and np.allclose(low[:2], high[:2], 1e-9, 0)):
            raise InputError(
                f"the ordered method needs the same specimens for every state, and those of "
                f"'{severer}' differ from those of '{milder}' in their demands or counts",
                fix="give all states the same rows, or use maximum-likelihood with `shared_beta`",
            )
        if (more := high[2] > low[2]).any():
            raise InputError(
                f"the states are not nested: at a demand of {low[0][more.argmax()]:g}, "
                f"'{severer}' is reached more often than '{milder}'",
                fix="list the states from the mildest, each counting all that reach it or worse",
            )
    levels, counts, _ = next(iter(outcomes.values()))
    return levels, counts, np.array([failures for *_, failures in outcomes.values()])


def _from_errors(
    errors: StandardErrors, index: Integers, *, independent: bool = True
) -> FittedCurves:
    """`index` gives each state's place among the medians."""
    groups = len(errors.derivatives.gradient)
    kinds = {"independent": errors.independent()} if independent else {}
    kinds |= {"grouped": errors.grouped()} if groups > 1 else {}
    details: list[CurveDetails] = [
        {"median_standard_error": {kind: float(values[i]) for kind, values in kinds.items()}}
        for i in index
    ]

    def draw(generator: np.random.Generator) -> list[LognormalCurve]:
        draws = errors.draws(generator, _DRAWS)
        return [draws[i] for i in index]

    curves = [LognormalCurve(float(errors.median[i]), errors.beta) for i in index]
    return FittedCurves(curves, draw, details)


def _intervals(fit: DemandFit | LikelihoodFit, confidence: float) -> CurveDetails:
    return {
        "median_interval": list(fit.median_interval(confidence)),
        "beta_interval": list(fit.beta_interval(confidence)),
    }
