"""Target spectra, and the conditional spectrum of any mixture of ruptures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Booleans, Floats, InputError
from pyfrag.core.ranges import POSITIVE, Range, as_floats

# Baker and Jayaram's correlation holds between these periods. PGA counts as the first.
SHORTEST_PERIOD, LONGEST_PERIOD = 0.01, 10.0
_PERIODS = Range(least=0, most=LONGEST_PERIOD)
_SAME_PERIOD = 1e-6
_LARGEST_LOG, _LARGEST_SIGMA = 50.0, 3.0


@dataclass(frozen=True, eq=False)
class Target:
    """The law of ln Sa that a set of records should follow.

    Args:
        periods: In seconds; 0 stands for PGA.
        mean: Of ln Sa, at each period.
        covariance: Of ln Sa between the periods. It is zero for a spectrum without scatter.
        anchor: Weights over the periods. Each record is scaled so that this average of its ln Sa
            is that of `mean`. Without them, it is scaled to fit all the periods.
        epsilon: For each rupture, how many deviations the level lies above its median.
        floor: A code's rule: the least arithmetic mean of the set's Sa at each period.
    """

    periods: Floats
    mean: Floats
    covariance: Floats
    anchor: Floats | None = None
    epsilon: Floats | None = None
    floor: Floats | None = None

    @property
    def sigma(self) -> Floats:
        """The standard deviation of ln Sa at each period."""
        variance = np.diag(self.covariance)
        return np.sqrt(np.where(variance > 1e-12, variance, 0.0))

    @property
    def matched(self) -> Booleans:
        """The periods that a set should fit. A code's PGA is only a floor."""
        return (self.periods > 0) | (self.floor is None)


def conditional_spectrum(
    *,
    periods: ArrayLike,
    mean: ArrayLike,
    sigma: ArrayLike,
    weights: ArrayLike | None = None,
    on: ArrayLike,
    level: float,
) -> Target:
    """The mean and scatter of ln Sa, given Sa at one period or its average over several.

    Args:
        periods: In seconds, up to 10; 0 stands for PGA.
        mean: Of ln Sa by a ground-motion model, with a row for each rupture.
        sigma: The model's standard deviation of ln Sa, in the same shape, or one row for all.
        weights: Each rupture's share in causing the level; by default equal.
        on: The conditioning period, or those of the geometric mean. Each must be in `periods`.
        level: The value of that measure, in the unit of Sa in `mean`.
    """
    seconds = _PERIODS.series("periods", as_floats("periods", periods))
    if np.unique(seconds).size < seconds.size:
        raise InputError("a period is listed twice", fix="give each once")
    means, sigmas = _rows("mean", mean, seconds.size), _rows("sigma", sigma, seconds.size)
    if len(sigmas) not in (1, len(means)):
        raise InputError(
            f"mean has {len(means)} rows, and sigma has {len(sigmas)}",
            fix="give each a row for each rupture",
        )
    if not ((sigmas > 0) & (sigmas <= _LARGEST_SIGMA)).all():
        raise InputError(
            f"sigma must be above 0 and at most {_LARGEST_SIGMA:g}",
            fix="give the standard deviation of ln Sa, such as 0.6",
        )
    sigmas = np.broadcast_to(sigmas, means.shape)
    shares, anchor = _shares(weights, len(means)), anchor_on(seconds, on)
    rho = correlation(seconds)

    # Baker (2011), with the measure as a weighted sum of ln Sa (Kohrangi et al. 2017).
    with_measure = sigmas * np.einsum("ij,kj->ki", rho, sigmas * anchor)
    spread = np.sqrt((with_measure * anchor).sum(axis=1))
    epsilon = (np.log(POSITIVE.number("level", level)) - (means * anchor).sum(axis=1)) / spread
    slopes = with_measure / spread[:, None]
    conditional = means + slopes * epsilon[:, None]

    # Lin et al. (2013): the scatter within the ruptures, and that between them.
    def mixed(rows: Floats) -> Floats:
        return np.asarray(np.einsum("k,ki,kj->ij", shares, rows, rows))

    centre = np.einsum("k,ki->i", shares, conditional)
    covariance = rho * mixed(sigmas) - mixed(slopes) + mixed(conditional - centre)
    return Target(seconds, centre, covariance, anchor, epsilon)


def given_spectrum(
    periods: Floats, sa: Floats, anchor: Floats | None, sigma: Floats | None = None
) -> Target:
    """A spectrum as it stands. Any scatter is correlated as that of a conditional spectrum is."""
    covariance = np.zeros((periods.size, periods.size))
    if sigma is not None and anchor is not None:
        rho = correlation(periods)
        with_measure = rho @ anchor
        left = rho - np.outer(with_measure, with_measure) / (anchor @ with_measure)
        spread = np.sqrt(np.maximum(np.diag(left), 0))
        factor = np.divide(sigma, spread, out=np.zeros(periods.size), where=spread > 1e-6)
        covariance = left * np.outer(factor, factor)
    return Target(periods, np.log(sa), covariance, anchor)


def anchor_on(periods: Floats, on: ArrayLike) -> Floats:
    """Weights over `periods` that average those of `on`."""
    wanted = _PERIODS.series("on", np.atleast_1d(as_floats("on", on)))
    if not wanted.size:
        raise InputError("`on` lists no period", fix="give the conditioning period, in seconds")
    same = np.isclose(wanted[:, None], periods, rtol=_SAME_PERIOD, atol=0)
    if (absent := wanted[~same.any(axis=1)]).size:
        raise InputError(
            f"the conditioning period {absent[0]:g} s is not one of `periods`",
            fix="add it there, with its mean and sigma",
        )
    return np.bincount(same.argmax(axis=1), minlength=periods.size) / wanted.size


def correlation(periods: Floats) -> Floats:
    """Of ln Sa between the periods (Baker and Jayaram 2008, Eqs. 5 and 6)."""
    seconds = np.maximum(periods, SHORTEST_PERIOD)
    short, long = np.minimum.outer(seconds, seconds), np.maximum.outer(seconds, seconds)
    c1 = 1 - np.sin(0.366 * np.log(long / np.maximum(short, 0.109)))
    # c2 is not used from 0.2 s on, where its exponential would overflow.
    step = 1 - 1 / (1 + np.exp(100 * np.minimum(long, 0.2) - 5))
    c2 = 1 - 0.105 * step * (long - short) / (long - 0.0099)
    c4 = c1 + 0.5 * (np.sqrt(c1) - c1) * (1 + np.cos(np.pi * short / 0.109))
    cases = [long <= 0.109, short > 0.109, long < 0.2]
    return np.asarray(np.select(cases, [c2, c1, np.minimum(c2, c4)], c4))


def interpolation(known: Floats, periods: Floats, source: str) -> Floats:
    """Weights (periods, known) that interpolate in ln T between rising periods, and never beyond.

    PGA and Sa at 0.01 s stand for each other where only one of them is known.
    """
    x, at = (np.log(np.where(t > 0, t, SHORTEST_PERIOD)) for t in (known, periods))
    if known.size > 1 and known[0] == 0:
        x[0] = min(x[0], x[1] - _SAME_PERIOD)
        at[periods == 0] = x[0]
    if (beyond := periods[(at < x[0] - _SAME_PERIOD) | (at > x[-1] + _SAME_PERIOD)]).size:
        needed = f"{beyond[-1]:.3g} s" if beyond[-1] else "the PGA"
        raise InputError(
            f"{source} spans {known[0]:.3g} to {known[-1]:.3g} s, and {needed} is needed",
            fix="keep `select.periods` and the intensity measure within that range",
        )
    return np.array([np.interp(at, x, row) for row in np.eye(known.size)]).T


def _rows(name: str, value: ArrayLike, periods: int) -> Floats:
    rows = np.atleast_2d(as_floats(name, value))
    if rows.ndim != 2 or rows.shape[1] != periods or not rows.size:
        raise InputError(
            f"{name} has shape {rows.shape}, and there are {periods} periods",
            fix="give a row for each rupture, and a column for each period",
        )
    if not (sound := np.abs(rows) < _LARGEST_LOG).all():
        row, column = np.argwhere(~sound)[0]
        raise InputError(
            f"{name} is {rows[row, column]:g} in row {row + 1}, column {column + 1}",
            fix="give values of ln Sa, at periods within the model's range",
        )
    return rows


def _shares(weights: ArrayLike | None, count: int) -> Floats:
    given = np.ones(count) if weights is None else np.atleast_1d(as_floats("weights", weights))
    shares = Range(least=0).series("weights", given)
    if shares.size != count or not shares.any():
        raise InputError(
            f"the {count} rows of `mean` need as many weights, not all zero",
            fix="give one for each rupture",
        )
    return shares / float(shares.sum())
