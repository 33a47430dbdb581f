"""Whether the chains have converged."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from pyfrag.core import Booleans, Floats

HIGHEST_R_HAT = 1.03
FEWEST_DRAWS = 800


@dataclass(frozen=True, eq=False)
class Convergence:
    """Per parameter: split R-hat, and how many independent draws the chains are worth."""

    r_hat: Floats
    effective_draws: Floats

    @property
    def converged(self) -> Booleans:
        return (self.r_hat <= HIGHEST_R_HAT) & (self.effective_draws >= FEWEST_DRAWS)


def assess(chain: Floats) -> Convergence:
    """Judge a (steps, walkers, parameters) chain of independent walkers."""
    from emcee.autocorr import integrated_time

    steps, walkers, _ = chain.shape
    half = steps // 2
    halves = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    # The distance from the median shows walkers that agree in centre but not in spread.
    folded = np.abs(halves - np.median(halves, axis=(0, 1)))
    moving = np.ptp(chain, axis=0).min(axis=1) > 0
    time = (
        integrated_time(chain[:, moving], tol=0) if moving.any() else np.full(chain.shape[2], steps)
    )
    return Convergence(
        np.maximum(_r_hat(halves), _r_hat(folded)), steps * walkers / np.clip(time, 1.0, steps)
    )


def _r_hat(draws: Floats) -> Floats:
    """Of the draws' normal scores, which heavy tails do not upset."""
    from scipy.stats import rankdata

    ranks = rankdata(draws.reshape(-1, draws.shape[2]), axis=0)
    chains = ndtri((ranks - 0.5) / len(ranks)).reshape(draws.shape)
    within = np.maximum(chains.var(axis=0, ddof=1).mean(axis=0), 1e-300)
    between = chains.mean(axis=0).var(axis=0, ddof=1)
    return np.asarray(np.sqrt(1 - 1 / len(chains) + between / within))
