"""The scatter of the loss ratio about the vulnerability curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats
from pyfrag.fragility.models import FragilityCurve
from pyfrag.risk.damage import damage_matrix, vulnerability


@dataclass(frozen=True, eq=False)
class Losses:
    """The mean loss ratio of each limit state, and its COV. `silva` sets those COVs aside."""

    states: list[str]
    ratios: Floats
    covs: Floats
    silva: bool = False

    def mean_and_cov(
        self, curves: Sequence[FragilityCurve], intensities: Floats
    ) -> tuple[Floats, Floats]:
        mean = vulnerability(curves, self.ratios, intensities)
        if self.silva:
            return mean, silva_cov(mean)
        return mean, damage_state_cov(damage_matrix(curves, intensities), self.ratios, self.covs)


def damage_state_cov(matrix: Floats, loss_ratios: Floats, loss_covs: Floats) -> Floats:
    """The COV of the loss from its spread between the states of a damage matrix and within them."""
    ratios, covs = (np.append(0.0, values)[:, None] for values in (loss_ratios, loss_covs))
    mean = (matrix * ratios).sum(axis=0)
    variance = (matrix * ((ratios - mean) ** 2 + (covs * ratios) ** 2)).sum(axis=0)
    return _cov(variance, mean)


def silva_cov(mean: Floats) -> Floats:
    """Silva's (2019) empirical COV for mean loss ratios from 0 to 1.

    Near 1 the formula passes the most that a ratio from 0 to 1 can scatter, so the deviation is
    held to 90 % of that, as in oq-vmtk.
    """
    variance = mean * (np.sqrt(6.8 * mean + 0.5) - 0.7 - 2 * mean)
    return _cov(np.minimum(variance, 0.9**2 * mean * (1 - mean)), mean)


def _cov(variance: Floats, mean: Floats) -> Floats:
    """A loss with a mean of 0 is certain, so its COV is 0."""
    return np.asarray(np.sqrt(np.maximum(variance, 0)) / np.where(mean > 0, mean, np.inf))
