"""From a response table to fragility curves, with their bands and warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pyfrag.analysis.lost_runs import solver_warnings
from pyfrag.analysis.method import CurveEstimate, Method, Request
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats, Integers, RunError, Status
from pyfrag.core.details import CurveDetails
from pyfrag.core.status import CAUSE
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.fragility.curve import Curve, Fragility, by_method, make_curve
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.intervals import Draws, pivots
from pyfrag.fragility.models import (
    FragilityCurve,
    LognormalCurve,
    TabulatedCurve,
    band,
    central_shares,
)
from pyfrag.fragility.resampling import Weighting
from pyfrag.fragility.resolution import Resolution
from pyfrag.fragility.support import WORDS, gap_warnings, narrow_warnings

_FEW = 20


def estimate_curves(
    table: ResponseTable, method: Method, request: Request, seed: np.random.SeedSequence
) -> Fragility:
    axis = request.intensity
    independent = method.independent(table, axis.levels)
    resamples = request.options.bootstrap if independent.max() > 1 else 0
    weighting = resample(table, method, axis.levels, resamples, seed)
    parts = [
        _curves_of_demand(part, method, asked, weighting, independent)
        for part, asked in request.by_demand(table)
    ]
    own, others = parts[0], dict(zip(list(table.demands)[1:], parts[1:], strict=True))
    details = own.details.copy()
    if others:
        details["other_demands"] = {name: part.details for name, part in others.items()}
    warnings = list(_unconverged_warnings(table, method, request))
    warnings += _few_warnings(table, independent) if request.states else ()
    warnings += own.warnings
    for name, part in others.items():
        warnings += [w.behind(name) for w in part.warnings if w not in own.warnings]
    if not request.states:
        return Fragility([], details, warnings)
    curves = _in_order([curve for part in parts for curve in part.curves], request)
    finer, fix = "Add levels there, or leave `intensity.levels` out.", method.widening
    if request.from_file:
        finer, fix = "Add analyses there.", "Add analyses there, or widen any `intensity.levels`."
    if not request.chosen_levels:
        warnings += gap_warnings(curves, axis, finer)
    elif method.scales:
        fix = "The search for levels ends there; check the limit, or give `demand.collapse_at`."
    warnings += [*narrow_warnings(curves, axis, fix), *_design_warnings(curves, axis)]
    return Fragility(curves, details, warnings)


def _curves_of_demand(
    table: ResponseTable,
    method: Method,
    request: Request,
    weighting: Weighting,
    independent: Integers,
) -> Fragility:
    if not request.states:
        plain = method.estimate(table, request, Weighting.plain(len(table)))
        return Fragility([], plain.details, list(plain.warnings))
    pooled, posterior = method.estimate(table, request, weighting), bool(table.draw.any())
    estimates, curves, warnings = pooled.curves, [], list(pooled.warnings)
    if posterior:
        by_draw = method.estimate(table, request, Weighting.by_group(table.draw)).curves
        estimates = [
            replace(drawn, details=drawn.details | _sampling_error(overall), misfit=overall.misfit)
            for drawn, overall in zip(by_draw, estimates, strict=True)
        ]
    for estimate in estimates:
        curve, own = _curve(estimate, request, independent, posterior=posterior)
        curves.append(curve)
        warnings += own
    return Fragility(curves, pooled.details, [*warnings, *method.checks(table, request, curves)])


def _unconverged_warnings(
    table: ResponseTable, method: Method, request: Request
) -> Iterator[CodedWarning]:
    fate = "count as exceedances" if request.options.unconverged_fail else "are left out"
    if CAUSE in table.channels:
        return solver_warnings(table, fate, traced=method.in_rounds)
    tried = "" if request.from_file else ", even with smaller steps"
    what = f"did not converge{tried}. They {fate}; responses.csv names them."
    return count_warning("unconverged", table.status == Status.UNCONVERGED, what)


def _in_order(curves: Sequence[Curve], request: Request) -> list[Curve]:
    """By method, then as the limit states are listed."""
    states, methods = list(request.states), list(by_method(curves))
    return sorted(curves, key=lambda c: (methods.index(c.method), states.index(c.limit_state)))


def resample(
    table: ResponseTable, method: Method, levels: Floats, count: int, seed: np.random.SeedSequence
) -> Weighting:
    return Weighting.bootstrap(table.sample, table.group, method.strata(table, levels), count, seed)


def _few_warnings(table: ResponseTable, independent: Integers) -> Iterator[CodedWarning]:
    groups, samples = (int(np.count_nonzero(np.bincount(i))) for i in (table.group, table.sample))
    poor = "so their scatter is poorly known, and their intervals are wide and less reliable."
    # A motion that has no name is its sample's own.
    if groups == 1 and not table.records.names[0]:
        motions, samples = samples, 1
    else:
        motions = groups if groups == 1 or samples == independent.min() else independent.min()
    if motions < _FEW:
        message = f"The curves rest on as few as {motions} independent motions or samples, {poor}"
        yield CodedWarning("few-motions", message)
    if 1 < samples < _FEW:
        message = f"The curves rest on as few as {samples} samples of the variables, {poor}"
        yield CodedWarning("few-samples", message)


def _design_warnings(curves: Sequence[Curve], axis: Intensity) -> Iterator[CodedWarning]:
    support = curves[0].support
    if axis.design is not None and support and not support[0] <= axis.design <= support[1]:
        yield CodedWarning(
            "levels-narrow",
            f"The design intensity of {axis.text(axis.design)} lies outside what was analysed, so "
            "the probabilities there are extrapolated.",
        )


def _curve(
    estimate: CurveEstimate, request: Request, independent: Integers, *, posterior: bool
) -> tuple[Curve, list[CodedWarning]]:
    axis, confidence = request.intensity, request.options.confidence
    name, warnings = f"'{estimate.limit_state}' ({estimate.distribution})", []
    central = slice(None) if posterior else slice(0, 1)
    rows, fitted, details = estimate.table, estimate.fitted, estimate.details.copy()
    if demand := request.states[estimate.limit_state].demand:
        details["demand"] = demand
    if np.isnan(rows.probabilities[central]).any():
        raise RunError(
            f"too few analyses finished to give {name}: a level needs one that counts, and a "
            "regression three of different intensity that do not collapse"
        )
    table = TabulatedCurve(rows.levels, rows.probabilities[central].mean(axis=0))
    step = 1 / independent.min() if estimate.counted else 0.0
    resolution = Resolution(table, step) if estimate.at_levels else None
    why = fitted and _why_no_fit(table, np.asarray(fitted.median)[central], resolution)
    if why:
        warnings.append(CodedWarning("unfitted", f"{name} is given unfitted: {why}"))
        details.pop("fit", None)
        fitted = None
    model: FragilityCurve = table
    if fitted is not None:
        details.setdefault("observed", table.probability(axis.levels))
        model = _mean_curve(fitted, axis.levels) if posterior else fitted.take(0)
        if posterior:
            details.setdefault("analysed_range", axis.levels[[0, -1]].tolist())
        if (lost := np.isnan(fitted.median).mean()) > 0.1:
            message = f"The band of {name} leaves out the {lost:.0%} of resamples with no fit."
            warnings.append(CodedWarning("resamples-lost", message))
    draws: Draws | None = None
    bounds = None
    if posterior:
        draws = fitted or rows
        details |= _split_scatter(draws)
    elif len(rows.probabilities) > 1:
        resamples = (fitted or rows).take(slice(1, None))
        draws = pivots(model, resamples, int(np.median(independent))) or resamples
        # A stretch of the whole curve does not show the noise at one level, as on a plateau.
        both = [band(each.probability(axis.levels), confidence) for each in (draws, resamples)]
        bounds = np.array([np.fmin(*both)[0], np.fmax(*both)[1]])
        if estimate.counted and fitted is None:
            bounds = _counted_band(bounds, model.probability(axis.levels), confidence, independent)
    curve = make_curve(
        estimate.limit_state,
        estimate.distribution,
        axis,
        model,
        draws=draws,
        confidence=confidence,
        details=details,
        bounds=bounds,
        resolution=resolution,
    )
    return curve.without(*WORDS) if estimate.misfit else curve, warnings


def _counted_band(bounds: Floats, shares: Floats, confidence: float, count: Integers) -> Floats:
    """Resampling none or all of n shows no uncertainty; the exact binomial bound does."""
    (lower, upper), bound = bounds, central_shares(confidence)[0] ** (1 / count)
    return np.array(
        [
            np.where(shares == 1, np.minimum(lower, bound), lower),
            np.where(shares == 0, np.maximum(upper, 1 - bound), upper),
        ]
    )


def _why_no_fit(
    table: TabulatedCurve, medians: Floats, resolution: Resolution | None
) -> str | None:
    probability = table.probabilities
    if not np.isnan(medians).any():
        # A line through a plateau near 1 can miss the rise altogether.
        low = table.levels[np.maximum.accumulate(probability) < 0.16].max(initial=0.0)
        high = table.levels[np.minimum.accumulate(probability[::-1])[::-1] > 0.84].min(
            initial=np.inf
        )
        if not low <= np.median(medians) <= high:
            return "the fit's median lies outside the levels between which the curve rises."
        if resolution and not resolution.step and "median" in resolution.undetermined:
            return "most of its rise lies between two levels. Add levels there."
        return None
    if probability.max() < 1e-9:
        return "it is never reached. Add higher levels."
    if probability.min() > 1 - 1e-9:
        return "it is always reached. Add lower levels."
    if np.count_nonzero((probability > 0) & (probability < 1)) < 2:
        return "it jumps from never to always reached, so no β fits. Add levels or motions there."
    return "no rising lognormal fits its probabilities."


def _mean_curve(draws: LognormalCurve, levels: Floats) -> TabulatedCurve:
    """The posterior fragility: the mean over the draws."""
    grid = np.union1d(levels, np.geomspace(levels[0] / 10, levels[-1] * 10, 241))
    return TabulatedCurve(grid, draws.probability(grid).mean(axis=0))


def _sampling_error(resampled: CurveEstimate) -> CurveDetails:
    spread = _split_scatter(resampled.fitted or resampled.table)
    return {"beta_sampling": spread["beta_u"]} if spread else {}


def _split_scatter(draws: FragilityCurve) -> CurveDetails:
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
