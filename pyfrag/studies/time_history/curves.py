"""From estimates to the curves of a case: their bands, and what to doubt about them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.arrays import Floats, Integers
from pyfrag.errors import RunError
from pyfrag.fragility.curves import FragilityCurve, TabulatedCurve
from pyfrag.fragility.resampling import Weighting
from pyfrag.fragility.stripes import Capacity
from pyfrag.output.case import Curve, make_curve
from pyfrag.studies.time_history.estimates import ESTIMATORS, Estimate, rows_of
from pyfrag.studies.time_history.limit_states import Estimation
from pyfrag.studies.time_history.outcomes import Outcomes

_FEW = 20
# A curve this far from the counted share of exceedances, and beyond its noise, earns a warning.
_MISFIT = 0.1


@dataclass(frozen=True, eq=False)
class Curves:
    curves: list[Curve]
    warnings: list[str]


def estimate_curves(
    outcomes: Outcomes,
    states: Mapping[str, Capacity],
    how: Estimation,
    seed: np.random.SeedSequence,
) -> Curves:
    """`states` have a median for each trial, or one for all."""
    found = Curves([], [])
    if not states:
        return found
    ensemble, trial = outcomes.ensemble, np.arange(outcomes.trials)
    independent, estimator = outcomes.independent, ESTIMATORS[outcomes.procedure.method]
    resamples = how.bootstrap if independent.max() > 1 else 0
    sample, record = ensemble.sample(trial), ensemble.record(trial)
    resampled = Weighting.bootstrap(sample, record, ensemble.stripe, resamples, seed)
    estimates = estimator(outcomes, states, how, resampled)
    if ensemble.draws > 1:
        by_draw = estimator(outcomes, states, how, Weighting.by_group(ensemble.draw(trial)))
        estimates = [
            replace(drawn, details=drawn.details | _sampling_error(pooled))
            for drawn, pooled in zip(by_draw, estimates, strict=True)
        ]
    if independent.min() < _FEW:
        found.warnings.append(
            f"The curves rest on as few as {independent.min()} independent motions or samples, "
            "so their scatter is poorly known and their bands are too narrow."
        )
    for estimate in estimates:
        name = f"'{estimate.limit_state}' ({estimate.method})"
        curve = _curve(estimate, outcomes, how, name, found.warnings)
        if curve.median is None:
            found.warnings.append(
                f"{name} has no median or β: it does not rise through two levels with a "
                "probability between 0 and 1. Add levels or motions where it changes."
            )
        found.curves.append(curve)
    if outcomes.procedure.method != "cloud":
        found.warnings.extend(_misfits(found.curves, outcomes, states, how))
    return found


def _curve(
    estimate: Estimate,
    outcomes: Outcomes,
    how: Estimation,
    name: str,
    warnings: list[str],
) -> Curve:
    posterior, axis = outcomes.ensemble.draws > 1, outcomes.procedure.scaling.axis
    central = slice(None) if posterior else slice(0, 1)
    table, fitted, details = estimate.table, estimate.fitted, dict(estimate.details)
    if np.isnan(table.probabilities[central]).any():
        raise RunError(
            f"too few analyses finished to give {name}: a level needs one that counts, and a cloud "
            "three of different intensity that do not collapse"
        )
    rows: FragilityCurve = table
    if fitted is not None and np.isnan(np.asarray(fitted.median)[central]).any():
        warnings.append(f"{name} is given unfitted: {_why_no_fit(table.probabilities[0])}")
        details.pop("fit", None)
    elif fitted is not None:
        rows, details["observed"] = fitted, table.probabilities[central].mean(axis=0)
        if (lost := np.isnan(fitted.median).mean()) > 0.1:
            warnings.append(
                f"The band of {name} leaves out the {lost:.0%} of resamples with no fit."
            )
    model, draws = rows_of(rows, 0), rows_of(rows, slice(1, None))
    if posterior:
        model, draws = _mean_curve(rows, axis.levels), rows
        details |= _split_scatter(rows)
    curve = make_curve(
        estimate.limit_state,
        estimate.method,
        axis,
        model,
        draws=draws if len(table.probabilities) > 1 else None,
        confidence=how.confidence,
        details=details,
    )
    if estimate.counted and rows is table and not posterior:
        return _widened(curve, how.confidence, outcomes.independent)
    return curve


def _widened(curve: Curve, confidence: float, count: Integers) -> Curve:
    """Resampling none or all of n shows no doubt; the exact binomial bound does."""
    if curve.lower is None or curve.upper is None:
        return curve
    bound = ((1 - confidence) / 2) ** (1 / count)
    return replace(
        curve,
        lower=np.where(curve.lower == 1, bound, curve.lower),
        upper=np.where(curve.upper == 0, 1 - bound, curve.upper),
    )


def _why_no_fit(probability: Floats) -> str:
    if probability.max() < 1e-9:
        return "it is never reached. Add higher levels."
    if probability.min() > 1 - 1e-9:
        return "it is always reached. Add lower levels."
    if np.count_nonzero((probability > 0) & (probability < 1)) < 2:
        return "it jumps from never to always reached, so no β fits. Add levels or motions there."
    return "no rising lognormal fits its probabilities."


def _mean_curve(draws: FragilityCurve, levels: Floats) -> TabulatedCurve:
    """The posterior fragility: the mean over the draws."""
    if isinstance(draws, TabulatedCurve):
        return TabulatedCurve(draws.levels, draws.probabilities.mean(axis=0))
    grid = np.union1d(levels, np.geomspace(levels[0] / 10, levels[-1] * 10, 241))
    return TabulatedCurve(grid, draws.probability(grid).mean(axis=0))


def _sampling_error(resampled: Estimate) -> dict[str, float]:
    spread = _split_scatter(resampled.fitted or resampled.table)
    return {"beta_sampling": spread["beta_u"]} if spread else {}


def _split_scatter(draws: FragilityCurve) -> dict[str, float]:
    """β within a draw, which is record to record, and β of the medians between draws."""
    summary = draws.lognormal()
    median, beta = np.asarray(summary.median), np.asarray(summary.beta)
    known = np.isfinite(median)
    if 2 * known.sum() <= max(known.size, 2):
        return {}
    return {
        "beta_r": float(np.sqrt(np.mean(beta[known] ** 2))),
        "beta_u": float(np.log(median[known]).std(ddof=1)),
    }


def _misfits(
    curves: list[Curve],
    outcomes: Outcomes,
    states: Mapping[str, Capacity],
    how: Estimation,
) -> list[str]:
    stripes, axis = outcomes.stripes(how.unconverged_fail), outcomes.procedure.scaling.axis
    everything = Weighting.plain(outcomes.trials)
    shares = stripes.probabilities(states.values(), "empirical", everything)
    counted = {name: share[0] for name, share in zip(states, shares, strict=True)}
    worst: dict[str, tuple[float, str]] = {}
    for curve in curves:
        share = counted[curve.limit_state]
        middle = (share + curve.probability) / 2
        gap = np.abs(curve.probability - share)
        gap[gap < 3 * np.sqrt(middle * (1 - middle) / outcomes.independent)] = 0
        if gap[at := gap.argmax()] > worst.get(curve.method, (_MISFIT,))[0]:
            worst[curve.method] = (
                gap[at],
                (
                    f"The {curve.method} curves fit poorly: '{curve.limit_state}' is "
                    f"{curve.probability[at]:.2f} at {axis.levels[at]:g} {axis.unit}".rstrip()
                    + f", where the analyses themselves give {share[at]:.2f}. "
                    "The `empirical` method assumes no distribution."
                ),
            )
    return [text for _, text in worst.values()]
