"""Cloud analysis: regressions through the responses to unscaled motions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import ClassVar

import numpy as np

from pyfrag.analysis.demand_line import LinePoints
from pyfrag.analysis.figures import RESPONSE, shown_rows
from pyfrag.analysis.levels import Analysed, LevelSearch, inside
from pyfrag.analysis.method import (
    CurveEstimate,
    DemandLimits,
    Estimates,
    FragilityOptions,
    Method,
    Request,
)
from pyfrag.analysis.misfit import Misfit
from pyfrag.analysis.probit import probit_estimates
from pyfrag.analysis.surface import surface, surface_figures
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Arrays, Booleans, Floats, Integers, parameter
from pyfrag.core.details import CaseDetails, CurveDetails, DemandStatistics
from pyfrag.core.figures import Figure, FigureOrTable, Series
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.fits.collapse import CollapseRegression, logit
from pyfrag.fragility.fits.likelihood import LIKELIHOOD_FITS
from pyfrag.fragility.fits.regression import DemandRegression
from pyfrag.fragility.models import TabulatedCurve
from pyfrag.fragility.resampling import Weighting

_POINTS = 241
_REACH = 30  # the curves are tabulated this far beyond the motions' intensities


class Cloud(Method):
    name: ClassVar[str] = "cloud"
    meaning: ClassVar[str] = "runs the motions unscaled"
    distributions: ClassVar[tuple[str, ...]] = ("lognormal",)
    options: ClassVar[tuple[str, ...]] = ("fit", "unconverged")
    scales: ClassVar[bool] = False
    regresses: ClassVar[bool] = True
    widening: ClassVar[str] = "Add motions there, or use stripes."
    degrees_lost: int | None = parameter(
        "The squared residuals are divided by their number less this. By default 2, or 0 if the "
        "cloud is censored; 0 is the maximum-likelihood estimate.",
        least=0,
        most=2,
        whole=True,
        default=None,
    )

    def planned(self, levels: Floats, stripe: Integers) -> Integers:
        return np.ones_like(stripe)

    def next_jobs(
        self, levels: Floats, stripe: Integers, unscaled: Floats, done: Sequence[Arrays]
    ) -> tuple[Integers, Floats] | None:
        return None if done else (np.arange(unscaled.size), unscaled)

    def choose_levels(self, search: LevelSearch) -> Analysed:
        table = search.analyse(self, np.array([search.first]))
        return Analysed(self, inside(table.level), table)

    def can_share_beta(self, options: FragilityOptions) -> bool:
        return options.fit in LIKELIHOOD_FITS

    def estimate(self, table: ResponseTable, request: Request, weighting: Weighting) -> Estimates:
        failed = table.failed(unconverged=request.options.unconverged_fail)
        fit = probit_estimates if request.options.fit in LIKELIHOOD_FITS else self._regressed
        found = fit(table, request, weighting)
        counts = {"count": len(table), "collapsed": int(failed.sum())}
        details: CaseDetails = {"cloud": counts | found.details.get("cloud", {})}
        if request.states and (shares := surface(table, request.states, failed)):
            details["surface"] = shares
        return replace(found, details=details)

    def _regressed(self, table: ResponseTable, request: Request, weighting: Weighting) -> Estimates:
        failed = table.failed(unconverged=request.options.unconverged_fail)
        counted, cap = table.finished | failed, request.limits.collapse_at
        points = LinePoints.of(table, request.limits)
        needs_line = not all(capacity.is_collapse for capacity in request.states.values())
        if needs_line or points.is_limited:
            points.require_enough()
        line = points.line(1.0, weighting, self.degrees_lost)
        collapse = CollapseRegression.fit(table.level, failed, counted, weighting)
        grid = _grid(table, request, line, collapse)
        collapses, tables = collapse.probability(grid), {}
        for name, capacity in request.states.items():
            given: Floats | float = 0.0
            if isinstance(median := capacity.median, np.ndarray):
                own = points.line(median, weighting, self.degrees_lost)
                given = own.exceeds(grid, 1.0, capacity.beta, cap / float(np.median(median)))
            elif not capacity.is_collapse:
                given = line.exceeds(grid, median, capacity.beta, cap)
            tables[name] = collapses + (1 - collapses) * given
        # A structure in a severer state has passed the milder one.
        for (severer, high), (milder, low) in pairwise(reversed(request.states.items())):
            if np.median(low.median) <= np.median(high.median):
                tables[milder] = np.maximum(tables[milder], tables[severer])
        estimates, warnings = [], list(_fit_warnings(line, collapse))
        warnings += points.warnings(request) if needs_line or not request.states else ()
        analysed: CurveDetails = {
            "analysed_range": [float(table.level.min()), float(table.level.max())]
        }
        for name, probabilities in tables.items():
            curve = TabulatedCurve(grid, probabilities)
            reached = request.states[name].exceedance(table.demand, table.finished, failed)
            misfit = Misfit.of(curve.take(0), table.take(np.flatnonzero(counted)), reached[counted])
            warnings += misfit.warnings(name, request.intensity)
            estimates.append(
                CurveEstimate(name, "lognormal", curve, details=analysed, misfit=misfit.is_wrong)
            )
        fit = _fit_details(table, failed, line, collapse)
        if points.is_limited or points.left_out.any():
            fit |= {"left_out": int(points.left_out.sum()), "censored": int(points.censored.sum())}
        return Estimates(estimates, {"cloud": fit}, warnings)

    def checks(
        self, table: ResponseTable, request: Request, curves: Sequence[Curve]
    ) -> Iterable[CodedWarning]:
        levels, lowest, highest = request.intensity.levels, table.level.min(), table.level.max()
        if levels[0] < lowest or levels[-1] > highest:
            yield CodedWarning(
                "cloud-extrapolated",
                f"The motions span intensities from {lowest:.3g} to {highest:.3g}; "
                "at levels beyond that the curves are extrapolated.",
            )

    def figures(
        self, table: ResponseTable, request: Request, demand: DemandStatistics, details: CaseDetails
    ) -> list[FigureOrTable]:
        fit, shown = details["cloud"], table.take(shown_rows(table))
        x = np.array([table.level.min(), table.level.max()])
        series, caption = [Series(shown.level, shown.demand, "Analyses", "points", -1)], ""
        if has_line := "slope" in fit:
            series, caption = _line_series(shown, x, request.limits, fit), _line_caption(fit)
        if (collapses := shown.level[~shown.finished]).size:
            top = 1.5 * np.max(shown.demand[shown.finished], initial=0) or 1.0
            series.append(
                Series(collapses, np.full(collapses.size, top), "Collapses", "crosses", 3)
            )
        caption += f"{fit['collapsed']} of {fit['count']} analyses collapsed."
        y_log = has_line or not np.any(shown.demand <= 0)
        labels = request.intensity.label, request.label(table)
        figure = Figure(RESPONSE, "Cloud", *labels, series, caption, x_log=True, y_log=y_log)
        return [figure, *(surface_figures(details["surface"]) if "surface" in details else ())]


def _fit_warnings(line: DemandRegression, collapse: CollapseRegression) -> Iterator[CodedWarning]:
    if collapse.separated[0]:
        yield CodedWarning(
            "cloud-separated",
            "Collapses and survivals do not overlap in intensity, so no maximum-likelihood "
            "collapse curve exists. It is fitted with Jeffreys' prior instead.",
        )
    if line.slope[0] <= 0 or collapse.slope[0] < 0:
        message = "Demand or collapse falls with intensity in this cloud; add motions."
        yield CodedWarning("cloud-falling", message)


def _line_series(
    shown: ResponseTable, x: Floats, limits: DemandLimits, fit: Mapping[str, float]
) -> list[Series]:
    median, points = np.exp(fit["intercept"]) * x ** fit["slope"], LinePoints.of(shown, limits)
    series = [
        Series(x, median * np.exp(-fit["beta"]), None, "band", 0, median * np.exp(fit["beta"])),
        Series(shown.level[points.used], shown.demand[points.used], "Analyses", "points", -1),
        Series(x, median, "Regression, ± β", "line", 0),
    ]
    for label, rows, limit, colour in (
        ("Left out", points.left_out, limits.lower, 1),
        ("Censored", points.censored & shown.finished, limits.upper, 2),
    ):
        if 0 < limit < np.inf:
            series.append(Series(shown.level[rows], shown.demand[rows], label, "points", colour))
            series.append(Series(x, np.full(2, limit), None, "dashed", colour))
    return series


def _line_caption(fit: Mapping[str, float]) -> str:
    caption = (
        f"Median demand = {np.exp(fit['intercept']):.3g} × intensity^{fit['slope']:.3g}, with "
        f"β = {fit['beta']:.2f}. "
    )
    if "left_out" in fit:
        caption += f"Demands left out: {fit['left_out']:,}; censored: {fit['censored']:,}. "
    return caption


def _grid(
    table: ResponseTable, request: Request, line: DemandRegression, collapse: CollapseRegression
) -> Floats:
    """Intensities for the curves, with more of them where one rises steeply."""
    low, high = table.level.min() / _REACH, table.level.max() * _REACH
    parts, scores = [np.geomspace(low, high, _POINTS)], np.linspace(-6, 6, 13)
    with np.errstate(all="ignore"):
        parts.append(np.exp((scores - collapse.intercept[0]) / collapse.slope[0]))
        for capacity in request.states.values():
            scatter = max(np.hypot(line.beta[0], capacity.beta), 1e-4)
            demands = np.log(np.median(capacity.median)) + scatter * scores
            parts.append(np.exp((demands - line.intercept[0]) / line.slope[0]))
    points = np.concatenate(parts)
    return np.union1d(request.intensity.levels, points[(points >= low) & (points <= high)])


def _fit_details(
    table: ResponseTable, failed: Booleans, line: DemandRegression, collapse: CollapseRegression
) -> dict[str, float]:
    fit = {key: float(values[0]) for key, values in vars(line).items()}
    if failed.any():
        counted, plain = table.finished | failed, Weighting.plain(len(table))
        logistic = CollapseRegression.fit(table.level, failed, counted, plain, logit)
        fit["collapse_intercept"] = float(logistic.intercept[0])
        fit["collapse_slope"] = float(logistic.slope[0])
    if collapse.slope[0] > 0:
        with np.errstate(over="ignore"):
            fit["collapse_median"] = float(np.exp(-collapse.intercept[0] / collapse.slope[0]))
        fit["collapse_beta"] = float(1 / collapse.slope[0])
    return fit
