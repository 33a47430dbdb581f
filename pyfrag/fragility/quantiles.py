"""The lognormal summary of a curve whose whole distribution is known."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr


def central_summary(quantile: Callable[[float], float]) -> tuple[float, float]:
    """The true median, and β as half the distance in logs from the 16 % to the 84 % point.

    A line on probability paper would be drawn off the median by the tails of a skewed curve.
    """
    low, median, high = (quantile(ndtr(z)) for z in (-1.0, 0.0, 1.0))
    with np.errstate(divide="ignore", invalid="ignore"):
        return median, float(np.log(np.divide(high, low)) / 2)
