"""Least squares and the posterior, for each kind of test.

A model is a function from (candidates, parameters) normal scores of the priors to a row of
predictions for each candidate, with NaN for a candidate that is impossible.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pyfrag.calibration.descent import LeastSquares, descend
from pyfrag.calibration.loop_likelihood import EXACT, loop_likelihood
from pyfrag.calibration.loops import Loops
from pyfrag.calibration.peaks import Peaks
from pyfrag.calibration.sampler import SampledPosterior, SamplerSettings, sample_posterior
from pyfrag.calibration.search import Batched, least_squares, sensitivities
from pyfrag.calibration.valley_sampler import sample_valleys, starts_needed
from pyfrag.core import Floats, Sampled

_PRIOR_DRAWS, _FEWEST_POSSIBLE = 4000, 100
_USUAL_OBSERVATIONS = 200  # what a cyclic test is taken to be worth, until the search has ended


@dataclass(frozen=True, eq=False)
class Calibration:
    """`best` holds the least-squares scores, and `sensitivities` the residuals' slopes there.

    `observations` is how many independent ones the test is worth. `prior` is the covariance of the
    scores before the test.
    """

    best: Floats
    sensitivities: Floats
    posterior: SampledPosterior
    observations: float
    prior: Floats


def fit_loops(
    loops: Loops,
    forces: Batched,
    parameters: int,
    rng: np.random.Generator,
    settings: SamplerSettings,
) -> Calibration:
    """Fit `forces`, the model's forces at `loops.displacement`."""
    largest = np.abs(loops.force).max()

    def residuals(scores: Floats) -> Floats:
        return np.asarray((forces(scores) - loops.force) / largest)

    best, sample = _search(
        LeastSquares(residuals, _USUAL_OBSERVATIONS, EXACT), parameters, rng, settings
    )
    slopes = sensitivities(residuals, best)
    likelihood = loop_likelihood(residuals(best[None])[0], slopes, loops.ends)
    posterior = sample(lambda z: likelihood(residuals(z)))
    prior = _prior_covariance(forces, parameters, rng, settings)
    return Calibration(best, slopes, posterior, likelihood.effective_observations, prior)


def fit_peaks(
    peaks: Peaks,
    responses: Batched,
    beta: Callable[[Floats], Sampled],
    parameters: int,
    rng: np.random.Generator,
    settings: SamplerSettings,
) -> Calibration:
    """Fit `responses`, the model's peak for each specimen; `beta` gives the specimens' scatter."""

    def residuals(scores: Floats) -> Floats:
        return peaks.residuals(responses(scores))

    scatter = float(np.mean(beta(np.zeros((1, parameters)))))
    best, sample = _search(
        LeastSquares(residuals, peaks.values.size, scatter), parameters, rng, settings
    )
    posterior = sample(lambda z: peaks.log_likelihood(responses(z), beta(z)))
    prior = _prior_covariance(responses, parameters, rng, settings)
    return Calibration(best, sensitivities(residuals, best), posterior, peaks.values.size, prior)


def _search(
    misfit: LeastSquares, parameters: int, rng: np.random.Generator, settings: SamplerSettings
) -> tuple[Floats, Callable[[Batched], SampledPosterior]]:
    """The least-squares scores, and a sampler that starts from what the search has found."""
    if settings.thorough:
        count = starts_needed(parameters, settings.walkers)
        best, starts = descend(misfit, parameters, count, rng)
        return best, lambda likelihood: sample_valleys(likelihood, starts, rng, settings)
    best = least_squares(misfit.residuals, parameters, rng)
    return best, lambda likelihood: sample_posterior(likelihood, parameters, rng, settings, best)


def _prior_covariance(
    model: Batched, parameters: int, rng: np.random.Generator, settings: SamplerSettings
) -> Floats:
    """A model's own constraints narrow the priors, and the test must not get the credit."""
    if settings.thorough:
        draws = rng.standard_normal((_PRIOR_DRAWS, parameters))
        failed = [np.isnan(model(part)).any(axis=1) for part in np.array_split(draws, 8)]
        possible = draws[~np.concatenate(failed)]
        if _FEWEST_POSSIBLE <= len(possible) < len(draws):
            return np.atleast_2d(np.cov(possible.T))
    return np.eye(parameters)
