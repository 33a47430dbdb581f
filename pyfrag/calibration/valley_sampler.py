"""The posterior of a model whose parameters trade off along curved valleys.

The proposal keeps learning the posterior's shape from the chains, ever more seldom (Haario's
adaptive Metropolis method). Between two such fits the walkers are independent chains.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pyfrag.calibration.diagnostics import assess
from pyfrag.calibration.sampler import SampledPosterior, SamplerSettings, with_priors
from pyfrag.calibration.search import Batched
from pyfrag.core import Floats

_THIN = 10  # neighbouring steps are nearly the same, so only one in so many is kept
_WARM_UP = (3, 3, 5, 5, 10, 10, 15, 20)  # kept steps between fits; fewer for few parameters
_FIRST_BLOCK = 30
_MOST_DRAWS = 20_000  # that are fitted, judged and kept
_LONG_AXES = 12  # the most along which the valleys are taken to run
_RIDGE = 0.005  # shrinks the bends, since the draws are far from independent
_TAILS = 5  # degrees of freedom of the Student-t distribution
_STRIDES = (0.1, 0.25, 0.45, 0.45, 0.7, 1.0, 1.0)  # 1 is a fresh draw
_pairs = cache(np.tril_indices)


def starts_needed(parameters: int, walkers: int) -> int:
    """A shape that is fitted to few points is too narrow, so the warm-up may have more walkers."""
    return walkers * max(1, 8 * parameters // walkers)


def sample_valleys(
    log_likelihood: Batched, starts: Floats, rng: np.random.Generator, settings: SamplerSettings
) -> SampledPosterior:
    """Run from `starts` until converged, or as long as `settings` allows."""
    log_posterior, (walkers, size) = with_priors(log_likelihood), starts.shape

    # The jitter gives the first shape a width in every direction.
    chain = np.array([starts + 1e-3 * rng.standard_normal(starts.shape), starts])
    for kept in _WARM_UP[: 4 + size // 6]:
        chain, density, _ = _advance(log_posterior, chain, kept, rng)
        # A walker that is left in a far poorer valley takes the place of another.
        level = np.median(density[kept // 2 :], axis=0)
        sound = level >= np.quantile(level, 0.75, method="higher") - 3 - 2 * np.sqrt(size)
        chain = chain[
            :, np.where(sound, range(walkers), rng.choice(np.flatnonzero(sound), walkers))
        ]

    chain = chain.reshape(-1, settings.walkers, size)  # the spare walkers live on as history
    most, done = max(settings.max_steps // _THIN, 4), 0  # R-hat needs four
    while True:
        block = min(max(_FIRST_BLOCK, done // 3), most - done)
        added, _, acceptance = _advance(log_posterior, chain, block, rng)
        done += block
        # The far ends of a valley are found last, so a third of the steps are let go as too narrow.
        chain = np.concatenate([chain[block // 3 :], added])
        draws = _thinned(chain[-done:])
        convergence = assess(draws)
        if convergence.converged.all() or done == most:
            return SampledPosterior(draws, acceptance, convergence, done * _THIN)


def _thinned(chain: Floats) -> Floats:
    return chain[:: 1 + chain[..., 0].size // _MOST_DRAWS]


@dataclass(frozen=True, eq=False)
class _Shape:
    """Coordinates in which the draws are nearly standard normal.

    Each principal axis is measured from a quadratic in the longer ones, which straightens the
    valleys. That is a shear, so it changes all volumes alike and the densities need no correction.
    """

    centre: Floats
    axes: Floats
    bends: Floats
    spread: Floats

    def straighten(self, points: Floats) -> Floats:
        along = (points - self.centre) @ self.axes
        return np.asarray(
            np.linalg.solve(self.spread, (along - _quadratic(along) @ self.bends).T)
        ).T

    def restore(self, straight: Floats) -> Floats:
        along = offsets = straight @ self.spread.T
        for _ in range(min(straight.shape[1], _LONG_AXES)):  # each pass settles one more axis
            along = offsets + _quadratic(along) @ self.bends
        return np.asarray(np.linalg.solve(self.axes.T, along.T).T + self.centre, dtype=float)


def _fit_shape(draws: Floats) -> _Shape:
    centre, size = draws.mean(axis=0), draws.shape[1]
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(draws.T)))
    axes = (axes / np.sqrt(np.maximum(variances, 1e-14)))[:, ::-1]
    along = (draws - centre) @ axes
    terms = _quadratic(along)
    products = terms.T @ terms + (_RIDGE * len(draws) + 20) * np.eye(terms.shape[1])
    bends = np.zeros((terms.shape[1], size))
    for axis in range(1, size):
        own = slice((axis + 1) * (axis + 2) // 2)  # the terms of the longer axes
        bends[own, axis] = np.linalg.solve(products[own, own], along[:, axis] @ terms[:, own])
    left = np.cov((along - terms @ bends).T) + 1e-6 * np.eye(size)
    return _Shape(centre, axes, bends, np.asarray(np.linalg.cholesky(left), dtype=float))


def _quadratic(along: Floats) -> Floats:
    """A constant, the long coordinates, and their products. Far from the draws they level off."""
    factors = np.hstack([np.ones((len(along), 1)), along[:, :_LONG_AXES].clip(-5, 5)])
    first, second = _pairs(factors.shape[1])
    return np.asarray(factors[:, first] * factors[:, second])


def _advance(
    log_posterior: Batched, archive: Floats, kept: int, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Go on from the end of `archive`. Gives the new chain, its log densities, and the acceptance.

    The proposal is a Crank-Nicolson step, which would always be accepted if the straightened
    posterior were a Student-t distribution.
    """
    _, walkers, size = archive.shape
    shape = _fit_shape(_thinned(archive).reshape(-1, size))
    here, density = shape.straighten(archive[-1]), log_posterior(archive[-1])
    points, chain, densities, accepted = archive[-1], [], [], 0
    for _ in range(kept):
        for _ in range(_THIN):
            distance = _TAILS + (here**2).sum(axis=1, keepdims=True)
            noise = rng.standard_normal(here.shape)
            noise *= np.sqrt(distance / rng.chisquare(_TAILS + size, (walkers, 1)))
            stride = rng.choice(_STRIDES, (walkers, 1))
            there = np.sqrt(1 - stride**2) * here + stride * noise
            tried = shape.restore(there)
            found = log_posterior(tried)
            farther = np.log((_TAILS + (there**2).sum(axis=1)) / distance[:, 0])
            moves = found + (_TAILS + size) / 2 * farther > density - rng.exponential(size=walkers)
            here = np.where(moves[:, None], there, here)
            points = np.where(moves[:, None], tried, points)
            density = np.where(moves, found, density)
            accepted += int(moves.sum())
        chain.append(points)
        densities.append(density)
    return np.array(chain), np.array(densities), accepted / (kept * _THIN * walkers)
