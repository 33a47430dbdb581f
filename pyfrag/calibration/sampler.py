"""The posterior by Markov chain Monte Carlo, in standard normal scores of the priors.

In scores every prior is N(0, 1): no bounds, no units, and a posterior's spread says directly how
much the data taught.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln

from pyfrag.calibration.diagnostics import Convergence, assess
from pyfrag.calibration.search import REACH, Batched, evolve
from pyfrag.core import Floats, InputError, Parameters, parameter

_WARM_UP = (40, 60, 100)  # steps between refits of the proposal
_FIRST_BLOCK = 300
_TAILS = 5  # degrees of freedom of the Student-t proposal
_FROM_PRIOR = 0.1  # of the fresh proposals; they let a walker leave a distant, minor mode
THOROUGH_STEPS = 24_000
_MOST_QUICK_STEPS = 20_000  # its chains are not thinned, so they take more memory


class SamplerSettings(Parameters):
    """`thorough` chooses `descend` and `sample_valleys` over the methods here and in `search`."""

    walkers: int = parameter(
        "Chains; the quick method raises them to four per parameter.",
        least=32,
        most=500,
        whole=True,
        default=48,
    )
    max_steps: int = parameter(
        f"Where even unconverged chains stop; {THOROUGH_STEPS:,} for the thorough method.",
        least=20,
        most=50_000,
        whole=True,
        default=4000,
    )
    thorough: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.thorough and self.max_steps > _MOST_QUICK_STEPS:
            raise InputError(
                f"max_steps is above {_MOST_QUICK_STEPS:,}, the most for this model", fix="lower it"
            )


@dataclass(frozen=True, eq=False)
class SampledPosterior:
    """`chain` is (steps, walkers, parameters), without the warm-up; it may be thinned."""

    chain: Floats
    acceptance: float
    convergence: Convergence
    steps: int

    @property
    def scores(self) -> Floats:
        return self.chain.reshape(-1, self.chain.shape[2])

    def thinned(self, draws: int, rng: np.random.Generator) -> Floats:
        """Joint draws from all over the chain, in random order."""
        return rng.choice(self.scores, min(draws, len(self.scores)), replace=False)


def sample_posterior(
    log_likelihood: Batched,
    parameters: int,
    rng: np.random.Generator,
    settings: SamplerSettings,
    start: Floats | None = None,
) -> SampledPosterior:
    """Run until the chain has converged, if `settings` allows. A step is one call for all walkers.

    `log_likelihood` may return -inf or NaN for parameters that are impossible. `start` is a good
    fit, if one is known.
    """
    walkers, max_steps = settings.walkers, settings.max_steps
    log_posterior = with_priors(log_likelihood)
    state = rng.standard_normal((walkers, parameters))
    if start is not None:
        state[0] = start
    # A posterior's own log density scatters by √(parameters / 2).
    state, _ = evolve(lambda z: -log_posterior(z), state, rng, spread=np.sqrt(parameters / 2))
    archive = state = _reset_outliers(state, log_posterior(state), rng)
    for steps in _WARM_UP:
        sampler = _sampler(log_posterior, archive, walkers, rng)
        last = sampler.run_mcmc(state, steps, skip_initial_state_check=True)
        state = _reset_outliers(last.coords, last.log_prob, rng)
        recent = sampler.get_chain(discard=steps // 2, flat=True)
        archive = _reset_outliers(recent, sampler.get_log_prob(discard=steps // 2, flat=True), rng)

    sampler = _sampler(log_posterior, archive, walkers, rng)
    steps = min(_FIRST_BLOCK, max_steps)
    while True:
        state = sampler.run_mcmc(state, steps, skip_initial_state_check=True)
        convergence = assess(sampler.get_chain())
        steps = min(sampler.iteration // 2, max_steps - sampler.iteration)
        if convergence.converged.all() or steps == 0:
            acceptance = float(sampler.acceptance_fraction.mean())
            return SampledPosterior(sampler.get_chain(), acceptance, convergence, sampler.iteration)


def with_priors(log_likelihood: Batched) -> Batched:
    def log_posterior(scores: Floats) -> Floats:
        inside = np.abs(scores).max(axis=1) <= REACH
        density = log_likelihood(np.clip(scores, -REACH, REACH)) - (scores**2).sum(axis=1) / 2
        return np.where(inside & np.isfinite(density), density, -np.inf)

    return log_posterior


def _reset_outliers(points: Floats, log_density: Floats, rng: np.random.Generator) -> Floats:
    """Replace points stuck where the posterior is negligible. For the warm-up only."""
    kept = log_density >= log_density.max() - 15 - 2 * points.shape[1]
    return np.where(kept[:, None], points, rng.choice(points[kept], len(points)))


def _sampler(
    log_posterior: Batched, archive: Floats, walkers: int, rng: np.random.Generator
) -> Any:
    """emcee with a Metropolis-Hastings move shaped by `archive`, a sample from the warm-up.

    emcee's ensemble moves update half the walkers from the other half. This move updates all at
    once, and leaves them independent chains, which R-hat needs. It also converges in a half to a
    tenth of their steps.
    """
    import emcee

    size = archive.shape[1]
    centre = archive.mean(axis=0)
    factor = np.linalg.cholesky(np.cov(archive.T, ddof=0) + 1e-14 * np.eye(size))
    whiten = np.linalg.inv(factor).T

    at_centre = gammaln((_TAILS + size) / 2) - gammaln(_TAILS / 2)
    at_centre = at_centre - size / 2 * np.log(_TAILS / 2) - np.log(np.diag(factor)).sum()

    def log_fresh(points: Floats) -> Floats:
        distance = (((points - centre) @ whiten) ** 2).sum(axis=1)
        student = at_centre - (_TAILS + size) / 2 * np.log1p(distance / _TAILS)
        prior = np.log(_FROM_PRIOR / (1 - _FROM_PRIOR)) - (points**2).sum(axis=1) / 2
        return np.asarray(np.logaddexp(student, prior))

    def propose(current: Floats, _: object) -> tuple[Floats, Floats]:
        # Half the walkers try a fresh Student-t draw, which mixes fast near a Gaussian. The others
        # add a difference of two archived points, which follows ridges and jumps between modes.
        noise = rng.standard_normal(current.shape) @ factor.T
        fresh = centre + noise * np.sqrt(_TAILS / rng.chisquare(_TAILS, (walkers, 1)))
        from_prior = rng.random((walkers, 1)) < _FROM_PRIOR
        fresh = np.where(from_prior, rng.standard_normal(current.shape), fresh)
        first, second = archive[rng.integers(len(archive), size=(2, walkers))]
        stride = 2.38 / np.sqrt(2 * size)
        strides = rng.choice([1.0, stride, stride, stride / 4], (walkers, 1))
        stepped = current + strides * (first - second + 0.1 * noise)
        use_fresh = rng.random(walkers) < 0.5
        correction = np.where(use_fresh, log_fresh(current) - log_fresh(fresh), 0.0)
        return np.where(use_fresh[:, None], fresh, stepped), correction

    sampler = emcee.EnsembleSampler(
        walkers, size, log_posterior, moves=emcee.moves.MHMove(propose), vectorize=True
    )
    # emcee would otherwise copy numpy's global state.
    sampler.random_state = np.random.RandomState(rng.integers(2**32)).get_state()
    return sampler
