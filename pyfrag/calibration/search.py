"""Global searches over standard normal scores of the priors, a whole population per call."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from pyfrag.core import Floats, InputError

# Takes (candidates, parameters) scores; gives a value, or a row of values, for each candidate.
Batched: TypeAlias = Callable[[Floats], Floats]

REACH = 6.0  # prior standard deviations; a search goes no farther
_GENERATIONS = 300
_WORST = 1e100  # stands for a candidate that the model cannot evaluate
_STEP = 1e-4


def evolve(
    cost: Batched, population: Floats, rng: np.random.Generator, *, spread: float
) -> tuple[Floats, Floats]:
    """Differential evolution until the costs have this `spread`; the survivors, best first.

    Hysteresis rules switch branches, so the cost has kinks and local minima.
    """
    from scipy.optimize import differential_evolution

    def finite_cost(columns: Floats) -> Floats:
        # Unequal stand-ins, so that a population of failures does not look converged.
        values = cost(columns.T)
        return np.where(np.isfinite(values), values, _WORST * (1 + (columns**2).sum(axis=0)))

    search = differential_evolution(
        finite_cost,
        [(-REACH, REACH)] * population.shape[1],
        init=population,
        strategy="rand1bin",
        mutation=(0.4, 0.9),
        recombination=0.9,
        maxiter=_GENERATIONS,
        tol=0,
        atol=spread,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=rng,
    )
    if search.fun >= _WORST:
        raise nothing_explains()
    order = np.argsort(search.population_energies)
    return search.population[order], search.population_energies[order]


def nothing_explains() -> InputError:
    return InputError(
        "no parameters within the priors can explain the test",
        fix="check the units of the test, and widen the priors",
    )


def least_squares(residuals: Batched, parameters: int, rng: np.random.Generator) -> Floats:
    """The scores with the least sum of squared residuals. The priors only bound the search."""
    from scipy.optimize import least_squares as refine

    def log_misfit(scores: Floats) -> Floats:
        # The floor ends the search when a model fits exactly.
        return np.asarray(np.log((residuals(scores) ** 2).mean(axis=1) + 1e-12))

    start = rng.standard_normal((max(32, 10 * parameters), parameters))
    best = evolve(log_misfit, start, rng, spread=2e-3)[0][0]
    if not sensitivities(residuals, best).any():
        return np.asarray(best)
    refined = refine(
        lambda scores: residuals(scores[None])[0],
        best,
        jac=lambda scores: sensitivities(residuals, scores),
        bounds=(-REACH, REACH),
        method="dogbox",
        max_nfev=50,
    )
    return np.asarray(refined.x)


def sensitivities(residuals: Batched, scores: Floats, step: float = _STEP) -> Floats:
    """Central differences, (residuals, parameters), in one call."""
    shifts = step * np.eye(scores.size)
    above, below = np.split(residuals(np.vstack([scores + shifts, scores - shifts])), 2)
    with np.errstate(invalid="ignore"):
        slopes = (above - below).T / (2 * step)
    return np.where(np.isfinite(slopes), slopes, 0.0)
