"""The ordered probit: each specimen ends in one grade, and all the states share β.

With x = ln(intensity), state k is reached with P_k = Φ(b x - a_k), and grade k has the probability
P_k - P_(k+1). The log-likelihood is concave in (a, b), and has a maximum where the states' separate
binomial likelihoods with one β have one. That fit is therefore both the test and the start.
"""

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Floats, Integers
from pyfrag.fragility.fits.batch import stripe_curves
from pyfrag.fragility.fits.likelihood import Derivatives, density_over, log_probability_between
from pyfrag.fragility.models import LognormalCurve

_ITERATIONS = 100
_BLOCK = 100_000  # numbers in one working array
# A grade with a smaller share of the whole is empty: its two thresholds differ by round-off.
_EMPTY = 1e-8


def ordered_curves(levels: Floats, counts: ArrayLike, failures: Floats) -> LognormalCurve:
    """Fits to `failures` of shape (sets, states, levels), which may be fractional.

    The parameters are (sets, states), and NaN where no maximum exists or where a state is never
    or always reached. Two states with no specimen between them get one curve.
    """
    grades, x = _grades(counts, failures), np.log(levels)
    totals = grades.sum(axis=-1)
    patterns, pattern = np.unique(
        totals > _EMPTY * totals.sum(axis=-1, keepdims=True), axis=0, return_inverse=True
    )
    median, beta = np.full((2, *failures.shape[:2]), np.nan)
    size = max(1, _BLOCK // grades[0].size)
    for number, present in enumerate(patterns):
        threshold = np.cumsum(present)[:-1] - 1
        states = np.flatnonzero((threshold >= 0) & (threshold < present.sum() - 1))
        sets = np.flatnonzero(pattern.ravel() == number)
        for start in range(0, sets.size if states.size else 0, size):
            rows = sets[start : start + size]
            a, b = _maximise(x - x.mean(), grades[rows][:, present])
            with np.errstate(over="ignore"):
                median[rows[:, None], states] = np.exp(x.mean() + a / b)[:, threshold[states]]
            beta[rows[:, None], states] = 1 / b
    known = (median > 0) & (median < np.inf)
    return LognormalCurve(np.where(known, median, np.nan), np.where(known, beta, np.nan))


def ordered_derivatives(
    levels: Floats, counts: Floats, failures: Floats, fit: LognormalCurve, group: Integers
) -> Derivatives:
    """Of one data set, for each group of its levels. No two of the states may coincide."""
    x, b = np.log(levels), 1 / np.ravel(fit.beta)[None, :1]
    a = b * (np.log(fit.median) - x.mean())
    _, terms = _terms(a, b, x - x.mean(), _grades(counts, failures[None]))
    sums = np.zeros((group.max() + 1, *terms.shape[:-1]))
    np.add.at(sums, group, np.moveaxis(terms, -1, 0))
    return Derivatives.of(float(x.mean()), *sums[:, :, 0].swapaxes(0, 1))


def _grades(counts: ArrayLike, failures: Floats) -> Floats:
    """How many end in each grade, from no damage up. A severer state implies the milder ones."""
    tried = np.broadcast_to(counts, failures[:, :1].shape)
    reached = np.maximum.accumulate(np.concatenate([tried, failures], axis=1)[:, ::-1], axis=1)
    return np.diff(reached, axis=1, prepend=0)[:, ::-1]


def _maximise(x: Floats, grades: Floats) -> tuple[Floats, Floats]:
    """a (sets, thresholds) and b (sets, 1), by Newton steps that are halved until they climb."""
    reached = np.cumsum(grades[:, ::-1], axis=1)[:, ::-1]
    start = stripe_curves(np.exp(x), reached[:, :1], reached[:, 1:], shared_beta=True)
    slope = 1 / np.asarray(start.beta)
    found = np.column_stack([np.log(start.median) * slope, slope[:, 0]])
    steps, best = np.zeros_like(found), np.full(len(found), -np.inf)
    busy = np.flatnonzero(np.isfinite(found).all(axis=1))
    for _ in range(_ITERATIONS):
        if not busy.size:
            break
        trial = found[busy] + steps[busy]
        value, terms = _terms(trial[:, :-1], trial[:, -1:], x, grades[busy])
        climbs = value >= best[busy] - 1e-11 * np.abs(value)
        moved = busy[climbs]
        steps[busy[~climbs]] /= 2
        found[moved], best[moved] = trial[climbs], value[climbs]
        steps[moved] = Derivatives.of(0.0, *terms[:, climbs].sum(axis=-1)).newton_steps()
        settled = (np.abs(steps[busy]) < 1e-8 * (1 + np.abs(trial))).all(axis=1)
        busy = busy[~(climbs & settled)]
    found[busy] = np.nan
    found[found[:, -1] <= 0] = np.nan
    return found[:, :-1], found[:, -1:]


def _terms(a: Floats, b: Floats, x: Floats, grades: Floats) -> tuple[Floats, Floats]:
    """Each set's log-likelihood, and what `Derivatives.of` takes, as (6, sets, states, levels).

    The log-likelihood is NaN where the thresholds are out of order.
    """
    z = b[..., None] * x - a[..., None]
    ends = np.pad(z, ((0, 0), (1, 1), (0, 0)), constant_values=(np.inf, -np.inf))
    with np.errstate(all="ignore"):
        logs = log_probability_between(ends[:, 1:], ends[:, :-1])
        above, below = density_over(z, logs[:, 1:]), density_over(z, logs[:, :-1])
        # The derivatives by each z: the first, the second, and the mixed one with the next z.
        first = grades[:, 1:] * above - grades[:, :-1] * below
        second = -z * first - grades[:, 1:] * above**2 - grades[:, :-1] * below**2
        mixed = np.zeros_like(z)
        mixed[:, :-1] = grades[:, 1:-1] * above[:, :-1] * below[:, 1:]
        whole = second + mixed + np.roll(mixed, 1, axis=1)
        terms = np.array([-first, first * x, second, -whole * x, whole * x**2, mixed])
        return (grades * logs).sum(axis=(1, 2)), terms
