"""Draws of maximum-likelihood curves, by giving each specimen a random weight.

Exponential weights vary as the counts of an ordinary resample do, but are never zero. A resample
of a few tests therefore cannot lose its only failure, or become separated.
"""

from collections.abc import Sequence

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.fragility.curves import LognormalCurve
from pyfrag.fragility.fits.maximum_likelihood import joint_likelihood
from pyfrag.fragility.fits.observations import Observations

_AT_ONCE = 1_000_000  # weights


def bootstrap(
    states: Sequence[Observations], generator: np.random.Generator, count: int
) -> list[LognormalCurve]:
    """`count` draws of the curve of each state. Several states are fitted with a shared β."""
    likelihood, counts = joint_likelihood(states)
    size = max(1, _AT_ONCE // counts.size)
    fits = [
        likelihood.maximise(_weights(states, generator, min(size, count - start)))
        for start in range(0, count, size)
    ]
    medians, beta = (np.concatenate(part) for part in zip(*fits, strict=True))
    return [LognormalCurve(median, beta) for median in medians.T]


def _weights(states: Sequence[Observations], generator: np.random.Generator, count: int) -> Floats:
    """Where the states could be those of the same specimens, each specimen keeps one weight."""
    if (outcomes := _stripe_outcomes(states)) is not None:
        drawn = generator.gamma(outcomes, size=(count, *outcomes.shape))
        survivals = np.cumsum(drawn, axis=1)[:, :-1]
        failures = np.cumsum(drawn[:, ::-1], axis=1)[:, -2::-1]
        return np.concatenate([failures, survivals], axis=-1).reshape(count, -1)
    first = states[0].counts
    if all(np.array_equal(state.counts, first) for state in states):
        return np.tile(generator.gamma(first, size=(count, first.size)), len(states))
    counts = np.concatenate([state.counts for state in states])
    return generator.gamma(counts, size=(count, counts.size))


def _stripe_outcomes(states: Sequence[Observations]) -> Floats | None:
    """How many ended in each state at each level, if these are counts of one set of analyses."""
    if not all(state.grouped and np.array_equal(state.upper, states[0].upper) for state in states):
        return None
    failures, survivals = np.split(np.array([state.counts for state in states]), 2, axis=1)
    totals = failures + survivals
    outcomes = -np.diff(failures, axis=0, prepend=totals[:1], append=0.0)
    return outcomes + 0.0 if np.allclose(totals, totals[0]) and (outcomes >= 0).all() else None
