"""The three ways to fit, each giving curves, their draws and what else the result should say."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pyfrag.errors import InputError
from pyfrag.fragility.curves import LognormalCurve
from pyfrag.fragility.fits.bayesian import Prior, fit_bayesian, normalised_likelihood
from pyfrag.fragility.fits.failure_demands import fit_pooled_demands
from pyfrag.fragility.fits.maximum_likelihood import fit_observations, fit_shared_beta
from pyfrag.fragility.fits.observations import Observations

# Enough to fix the ends of a 90 % interval to about 1 % of its width.
_DRAWS = 4000


@dataclass(frozen=True, eq=False)
class Estimate:
    """Curves before any added uncertainty, for one state or for several that share β."""

    curves: Sequence[LognormalCurve]
    draw: Callable[[np.random.Generator], Sequence[LognormalCurve]]
    details: Sequence[dict[str, Any]]


def atc_58(states: Sequence[Observations], confidence: float) -> Estimate:
    if not all(state.complete for state in states):
        raise InputError(
            "atc-58 needs the failure demand of every specimen",
            fix="use the maximum-likelihood or bayesian method for these data",
        )
    fits = fit_pooled_demands([state.lower for state in states])
    details: list[dict[str, Any]] = [
        {
            "median_interval": list(fit.median_interval(confidence)),
            "beta_interval": list(fit.beta_interval(confidence)),
            "lilliefors": fit.lilliefors
            and asdict(fit.lilliefors) | {"passed": fit.lilliefors.passed},
        }
        for fit in fits
    ]
    return Estimate(fits, lambda generator: [fit.draws(generator, _DRAWS) for fit in fits], details)


def maximum_likelihood(states: Sequence[Observations], confidence: float) -> Estimate:
    def draw(generator: np.random.Generator) -> list[LognormalCurve]:
        # The same random numbers give each state the same draws of the β they share.
        return [p.draws(deepcopy(generator), _DRAWS) for p in normalised_likelihood(states)]

    if len(states) > 1:
        return Estimate(fit_shared_beta(states), draw, [{}] * len(states))
    fit = fit_observations(states[0])
    details = {
        "median_interval": list(fit.median_interval(confidence)),
        "beta_interval": list(fit.beta_interval(confidence)),
    }
    return Estimate([fit], draw, [details])


def bayesian(state: Observations, prior: Prior) -> Estimate:
    posterior = fit_bayesian(state, prior)
    beliefs = {k: v for k, v in asdict(prior).items() if prior.median or k.startswith("beta")}
    details = {"predictive_beta": posterior.predictive_beta(), "prior": beliefs}
    return Estimate([posterior.curve()], lambda rng: [posterior.draws(rng, _DRAWS)], [details])
