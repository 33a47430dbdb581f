"""A search for many parameters: Levenberg and Marquardt's method from many starts at once.

Differential evolution stalls in the long, narrow valleys of such models, and slopes do not.
"""

from dataclasses import dataclass

import numpy as np

from pyfrag.calibration.search import REACH, Batched, nothing_explains
from pyfrag.core import Floats

_DRAWS = 1000  # from the priors; the best of them are the starts
# How many starts are kept, their iterations, the step of the slopes, and the weight of the priors.
# Long steps see past small kinks, and the priors keep a start from straying where nothing is felt.
_ROUNDS = ((48, 8, 0.1, 1.0), (24, 12, 0.03, 1.0), (8, 20, 0.01, 1.0))
_FINISH = ((4, 20, 0.01, 0.03), (1, 20, 0.001, 0.0))
_DAMPING = np.logspace(-2, 5, 8)  # each iteration tries all
_SHORT_STEP = 30.0  # a damping under which a step does not leave a curved valley


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """Roughly minus twice the log likelihood, for a test that is worth so many `observations`.

    An error of the size `floor` is always allowed for. Neither moves the least-squares fit.
    """

    residuals: Batched
    observations: float
    floor: float

    def __call__(self, points: Floats) -> Floats:
        squares = (self.residuals(points.reshape(-1, points.shape[-1])) ** 2).mean(axis=1)
        misfit = self.observations * np.log(squares + self.floor**2).reshape(points.shape[:-1])
        return np.where(np.isfinite(misfit), misfit, np.inf)

    def best(self, points: Floats, count: int) -> Floats:
        misfit = self(points)
        if not (possible := np.count_nonzero(misfit < np.inf)):
            raise nothing_explains()
        return points[np.argsort(misfit)[: min(count, possible)]]

    def linearised(self, points: Floats, step: float) -> tuple[Floats, Floats]:
        """The residuals over their error, (points, rows, 1), and their slopes."""
        count, size = points.shape
        shifted = points[:, None] + np.vstack([np.zeros(size), step * np.eye(size)])
        rows = self.residuals(shifted.reshape(-1, size)).reshape(count, size + 1, -1)
        variance = (rows[:, :1] ** 2).mean(axis=2, keepdims=True) + self.floor**2
        rows = rows * np.sqrt(self.observations / rows.shape[2] / variance)
        slopes = np.nan_to_num((rows[:, 1:] - rows[:, :1]) / step, posinf=0, neginf=0)
        return rows[:, :1].mT, slopes


def descend(
    misfit: LeastSquares, parameters: int, walkers: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The scores with the least sum of squares, and a good fit for each walker to start from."""
    good = rng.standard_normal((_DRAWS, parameters))
    for kept, iterations, step, weight in _ROUNDS:
        good = _improve(misfit, misfit.best(good, kept), 0.0, iterations, step, weight)
    best = good
    for kept, iterations, step, weight in _FINISH:
        best = _improve(misfit, misfit.best(best, kept), 0.0, iterations, step, weight)
    return best[0], _scatter(misfit, np.resize(good, (walkers, parameters)), rng)


def _scatter(misfit: LeastSquares, points: Floats, rng: np.random.Generator) -> Floats:
    """Roughly a sample of the posterior.

    A draw of the priors pulls each point along its valley, and a draw of the errors across it.
    """
    points = _improve(misfit, points, rng.standard_normal(points.shape), 12, 0.03, 1.0)
    residuals, slopes = misfit.linearised(points, 0.01)
    pull = slopes @ rng.standard_normal(residuals.shape)
    moved = np.clip(points + _moves(slopes, pull, np.array([_SHORT_STEP]))[:, 0], -REACH, REACH)
    return np.where(misfit(moved)[:, None] < np.inf, moved, points)


def _improve(
    misfit: LeastSquares,
    points: Floats,
    centres: Floats | float,
    iterations: int,
    step: float,
    weight: float,
) -> Floats:
    """Lower the misfit plus `weight` times the squared distance from `centres`."""
    for iteration in range(iterations):
        # Sides alternate, so that a constraint on one side does not hold a start for good.
        residuals, slopes = misfit.linearised(points, step * (-1) ** iteration)
        offsets = points - centres
        gradient = slopes @ residuals + weight * offsets[:, :, None]
        moves = np.insert(_moves(slopes, gradient, weight + _DAMPING), 0, 0.0, axis=1)
        tried = np.clip(points[:, None] + moves, -REACH, REACH)
        cost = misfit(tried) + weight * ((offsets[:, None] + moves) ** 2).sum(axis=2)
        points = tried[np.arange(len(points)), cost.argmin(axis=1)]
    return points


def _moves(slopes: Floats, gradient: Floats, damping: Floats) -> Floats:
    """(points, dampings, parameters). In the axes of the curvature, each is a mere division."""
    curvature, axes = np.linalg.eigh(slopes @ slopes.mT)
    return np.asarray(-axes @ (axes.mT @ gradient / (np.abs(curvature[..., None]) + damping))).mT
