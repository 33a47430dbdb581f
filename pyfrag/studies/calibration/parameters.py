"""The calibrated parameters, as the result and the report give them."""

from collections.abc import Iterator

import numpy as np

from pyfrag.calibration.diagnostics import FEWEST_DRAWS, HIGHEST_R_HAT
from pyfrag.calibration.fitting import Calibration
from pyfrag.calibration.identification import Identification
from pyfrag.core import Floats
from pyfrag.core.details import ParameterDetails
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table, with_unit
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.models import band
from pyfrag.uncertainty.variables import Continuous, StandardNormalSpace

_TOPIC = "Parameters"
_BINS = 30
_WIDEST_MATRIX, _STRONG = 12, 0.5  # with more parameters, only strong correlations are listed


def identify(priors: StandardNormalSpace, fit: Calibration) -> Identification:
    prior = priors.marginal(priors.marginal(fit.prior).T)
    scores, best = map(priors.marginal, (fit.posterior.scores, fit.best))
    return Identification(priors.names, scores, best, prior)


def summarise(
    priors: StandardNormalSpace, fit: Calibration, spread: Floats, confidence: float
) -> dict[str, ParameterDetails]:
    """Each parameter in the unit of its prior."""
    scores, convergence = fit.posterior.scores, fit.posterior.convergence
    draws, best = priors.values(scores), priors.values(fit.best[None])
    felt = np.count_nonzero(fit.sensitivities, axis=0)
    summary: dict[str, ParameterDetails] = {}
    for index, (name, prior) in enumerate(priors.variables.by_name.items()):
        values = draws[name] / prior.unit.factor
        summary[name] = {
            "unit": prior.unit.name,
            "least_squares": best[name].item() / prior.unit.factor if felt[index] else None,
            "median": float(np.median(values)),
            "interval": band(values, confidence).tolist(),
            "mean": float(values.mean()),
            "std": float(values.std()),
            "prior_spread_kept": float(spread[index]),
            "r_hat": float(convergence.r_hat[index]),
            "effective_draws": round(convergence.effective_draws[index]),
        }
    return summary


def convergence_warnings(fit: Calibration) -> Iterator[CodedWarning]:
    if not (state := fit.posterior.convergence).converged.all():
        yield CodedWarning(
            "chains-unconverged",
            f"The chains have not converged in {fit.posterior.steps:,} steps (R-hat"
            f" {state.r_hat.max():.3g}, wanted {HIGHEST_R_HAT} or less;"
            f" {state.effective_draws.min():.0f} effective draws, wanted {FEWEST_DRAWS}), so the"
            " intervals are not reliable: raise posterior.max_steps, or calibrate fewer"
            " parameters.",
        )


def prior_and_posterior(
    priors: StandardNormalSpace, fit: Calibration, summary: dict[str, ParameterDetails]
) -> list[FigureOrTable]:
    draws = priors.values(fit.posterior.scores)
    figures: list[FigureOrTable] = [
        _densities(name, prior, draws[name], summary[name]["least_squares"])
        for name, prior in priors.variables.by_name.items()
        if isinstance(prior, Continuous)
    ]
    if len(draws) > 1:
        with np.errstate(invalid="ignore", divide="ignore"):
            matrix = np.atleast_2d(np.corrcoef(priors.marginal(fit.posterior.scores).T))
        figures.append(_correlations(list(draws), matrix))
    return figures


def _correlations(names: list[str], matrix: Floats) -> Table:
    title = "Posterior correlations"
    if len(names) <= _WIDEST_MATRIX:
        rows = [[name, *(f"{r:.2f}" for r in row)] for name, row in zip(names, matrix, strict=True)]
        return Table(_TOPIC, title, ["Parameter", *names], rows)
    pairs = sorted(
        np.argwhere(np.triu(np.abs(matrix), 1) > _STRONG), key=lambda p: -abs(matrix[*p])
    )
    rows = [[names[i], names[j], f"{matrix[i, j]:.2f}"] for i, j in pairs]
    caption = f"Only correlations stronger than {_STRONG} are listed."
    return Table(_TOPIC, title, ["Parameter", "With", "Correlation"], rows, caption)


def _densities(name: str, prior: Continuous, draws: Floats, best: float | None) -> Figure:
    unit, inner = prior.unit, np.quantile(draws, [0.001, 0.999])
    counts, edges = np.histogram(draws, _BINS, range=(inner[0], inner[1]))
    ends = [*prior.quantile(np.array([0.01, 0.95])), *inner]
    x = np.linspace(min(ends), max(ends), 200)
    density = np.exp(prior.log_density(x))
    steps = np.pad(np.repeat(counts / counts.max(), 2), 1)
    shown = best is not None and x[0] <= best * unit.factor <= x[-1]
    return Figure(
        _TOPIC,
        f"Prior and posterior of {name}",
        with_unit(name, unit.name),
        "Density over its peak",
        [
            Series(x / unit.factor, density / density.max(), "prior", "dashed", -1),
            Series(np.repeat(edges, 2) / unit.factor, steps, "posterior", "line", 0),
            *([Series([best], [0.03], "least squares", "points", 1)] if best and shown else []),
        ],
        y_range=(0, 1.05),
    )
