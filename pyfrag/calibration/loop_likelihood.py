"""A likelihood for measured loops that allows for the correlation of their residuals.

Fitting under a correlated error model would match slopes at the cost of forces, since no
hysteresis model is exact. So the peak stays at the least-squares fit, and the correlation sets only
the width. The residuals are split in two. The part that a change of parameters can produce gets the
covariance that the correlation implies for it; the rest is discounted by the correlation length.
"""

from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, Integers

_ORDER = 4  # of the autoregression that smooths the residuals' correlation
# Of the largest force. No test is measured more closely, and thinning the rows can itself move a
# deteriorating model by a tenth of this.
EXACT = 1e-3


@dataclass(frozen=True, eq=False)
class LoopLikelihood:
    """`directions` (points, k) are orthonormal; `inflation` is the relative variance along each."""

    directions: Floats
    inflation: Floats
    correlation_length: float

    @property
    def effective_observations(self) -> float:
        return len(self.directions) / self.correlation_length

    def __call__(self, residuals: Floats) -> Floats:
        """The log likelihood of each row of residuals, given as shares of the largest force.

        The size of the error is unknown and integrated out, under Jeffreys' prior.
        """
        points, fitted = self.directions.shape
        along = (residuals @ self.directions) ** 2
        rest = (residuals**2).sum(axis=1) - along.sum(axis=1) + points * EXACT**2
        misfit = (along / self.inflation).sum(axis=1) + rest / self.correlation_length
        # The fit has used up the residuals along its own directions.
        freedom = max(points - self.inflation.sum(), 1.0) / self.correlation_length
        return np.asarray(-(freedom + fitted) / 2 * np.log(misfit))


def loop_likelihood(residuals: Floats, sensitivities: Floats, ends: Integers) -> LoopLikelihood:
    """From the residuals and their (points, parameters) slopes at the least-squares fit."""
    from scipy.linalg import matmul_toeplitz, orth

    # Unit columns, since a parameter near a bound of its prior has a tiny slope in scores.
    lengths = np.linalg.norm(sensitivities, axis=0)
    basis = orth(sensitivities / np.where(lengths > 0, lengths, 1.0), rcond=1e-6)
    if not residuals.any() or not basis.size:
        return LoopLikelihood(basis, np.ones(basis.shape[1]), max(1.0, len(basis) / ends.size))
    size = _local_size(residuals, ends)
    correlation = _correlation(residuals / size)
    scaled = basis * size[:, None]
    inflation, rotation = np.linalg.eigh(scaled.T @ matmul_toeplitz(correlation, scaled))
    # The peak of the spectrum bounds the inflation of any pattern. No point counts more than once.
    length = (2 * np.fft.rfft(correlation, 4 * correlation.size).real - 1).max()
    length = float(np.clip(length, 1.0, residuals.size / 2))
    return LoopLikelihood(basis @ rotation, np.maximum(inflation, 1.0), length)


def _local_size(residuals: Floats, ends: Integers) -> Floats:
    """The size of the residuals round each excursion, relative to their overall size."""
    # An excursion alone would be scaled by its own luck, so its neighbours join it.
    total = np.append(0.0, np.cumsum(residuals**2))
    excursions = np.arange(ends.size - 1)
    first = ends[np.maximum(excursions - 1, 0)]
    last = ends[np.minimum(excursions + 2, ends.size - 1)] + 1
    variance = (total[last] - total[first]) / (last - first) / np.mean(residuals**2)
    points = np.diff(ends) + (excursions == 0)
    return np.asarray(np.sqrt(np.repeat(np.maximum(variance, 0.01), points)))


def _correlation(series: Floats) -> Floats:
    """The autocorrelation at every lag, continued from the first few by Yule-Walker."""
    from scipy.linalg import solve_toeplitz
    from scipy.signal import lfilter, lfiltic

    known = np.array([series[lag:] @ series[: series.size - lag] for lag in range(_ORDER + 1)])
    known /= known[0]
    recursion = np.append(1.0, -solve_toeplitz(known[:-1], known[1:]))
    memory = lfiltic([1.0], recursion, known[:0:-1])
    later, _ = lfilter([1.0], recursion, np.zeros(series.size - known.size), zi=memory)
    return np.concatenate([known, later])
