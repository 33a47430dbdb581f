"""Multiple-stripe analysis: every motion is scaled to every level, or to the one it is tied to."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np
from scipy.special import ndtri

from pyfrag.analysis.exceedance import LevelDemands
from pyfrag.analysis.figures import MOST_POINTS, RESPONSE, fractile_lines, shown_rows
from pyfrag.analysis.levels import Analysed, LevelSearch
from pyfrag.analysis.method import CurveEstimate, Estimates, FragilityOptions, Method, Request
from pyfrag.analysis.probit import likelihood_fits
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Arrays, Floats, Integers, evenly_spread
from pyfrag.core.details import CaseDetails, CurveDetails, DemandStatistics
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.demand import DISTRIBUTIONS, LognormalDemand
from pyfrag.fragility.fits.batch import by_state
from pyfrag.fragility.fits.likelihood import LIKELIHOOD_FITS
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve
from pyfrag.fragility.resampling import Weighting

_MOST_PAPER_LEVELS = 3
_EVEN_LEVELS = 200


class Stripes(Method):
    name: ClassVar[str] = "stripes"
    meaning: ClassVar[str] = "scales every motion to every level"
    distributions: ClassVar[tuple[str, ...]] = ("gumbel", "lognormal", "empirical")
    options: ClassVar[tuple[str, ...]] = ("fit", "unconverged")
    refines: ClassVar[bool] = True
    ties_records: ClassVar[bool] = True

    def planned(self, levels: Floats, stripe: Integers) -> Integers:
        return np.where(stripe < 0, levels.size, 1)

    def next_jobs(
        self, levels: Floats, stripe: Integers, unscaled: Floats, done: Sequence[Arrays]
    ) -> tuple[Integers, Floats] | None:
        if done:
            return None
        tied = stripe[:, None]
        trial, index = np.nonzero((tied < 0) | (tied == np.arange(levels.size)))
        return trial, levels[index]

    def choose_levels(self, search: LevelSearch) -> Analysed:
        return search.refine(search.find_range())

    def at_levels(self, table: ResponseTable, levels: Floats) -> ResponseTable:
        return table

    def demand_fits(self, options: FragilityOptions) -> Sequence[str]:
        return [name for name in options.distributions if name in DISTRIBUTIONS]

    def independent(self, table: ResponseTable, levels: Floats) -> Integers:
        return np.array([table.independent(rows) for rows in table.rows_at(levels)])

    def strata(self, table: ResponseTable, levels: Floats) -> Integers:
        """Records that are run at one level only are resampled among those of that level."""
        index, first = np.searchsorted(levels, table.level), super().strata(table, levels)
        first[table.group] = index
        first[table.group[first[table.group] != index]] = -1
        return first

    def can_share_beta(self, options: FragilityOptions) -> bool:
        return options.fit in LIKELIHOOD_FITS

    def estimate(self, table: ResponseTable, request: Request, weighting: Weighting) -> Estimates:
        options, states, demands = request.options, request.states, _demands(table, request)
        estimates = []
        for distribution in options.distributions:
            tables = demands.curves(states.values(), distribution, weighting)
            fits = _fits(tables, demands.counts(weighting), request)
            details: CurveDetails = {} if options.fit == "none" else {"fit": options.fit}
            estimates += [
                CurveEstimate(
                    name,
                    distribution,
                    curve,
                    fitted,
                    details,
                    states[name].is_counted(distribution),
                    at_levels=True,
                )
                for name, curve, fitted in zip(states, tables, fits, strict=True)
            ]
        return Estimates(estimates)

    def checks(
        self, table: ResponseTable, request: Request, curves: Sequence[Curve]
    ) -> Iterable[CodedWarning]:
        independent = self.independent(table, request.intensity.levels)
        return _demands(table, request).misfits(
            curves, request.states, request.intensity, independent
        )

    def figures(
        self, table: ResponseTable, request: Request, demand: DemandStatistics, details: CaseDetails
    ) -> list[FigureOrTable]:
        axis, shown = request.intensity, shown_rows(table)
        ranked = np.where(table.finished, table.demand, np.inf)
        figure = Figure(
            RESPONSE,
            "Demand against intensity",
            axis.label,
            request.label(table),
            [
                Series(table.level[shown], table.demand[shown], "Analyses", "points", -1),
                *fractile_lines(axis.levels, (ranked[rows] for rows in table.rows_at(axis.levels))),
            ],
            "A fractile counts collapses as infinite demands, and ends where they reach it.",
            x_log=True,
            y_log=bool(np.any(table.demand > 0)),
        )
        return [
            figure,
            *_goodness_of_fit(table, request, demand, self.independent(table, axis.levels)),
        ]


def _demands(table: ResponseTable, request: Request) -> LevelDemands:
    return LevelDemands.of(
        table, request.intensity.levels, unconverged=request.options.unconverged_fail
    )


def _fits(
    tables: Sequence[TabulatedCurve], counts: Floats, request: Request
) -> Sequence[LognormalCurve | None]:
    options, levels = request.options, request.intensity.levels
    if options.fit == "none":
        return [None] * len(tables)
    if request.chosen_levels:
        # They crowd where a curve is steep, which must not draw the fit there.
        levels, counts = np.geomspace(levels[0], levels[-1], _EVEN_LEVELS), np.ones((1, 1))
        tables = [TabulatedCurve(levels, table.probability(levels)) for table in tables]
    if options.fit == "probability-paper":
        return [table.probability_paper() for table in tables]
    failures = np.nan_to_num(np.stack([table.probabilities * counts for table in tables], axis=1))
    return by_state([likelihood_fits(levels, counts[:, None], failures, request)])


def _goodness_of_fit(
    table: ResponseTable, request: Request, statistics: DemandStatistics, independent: Integers
) -> list[FigureOrTable]:
    axis, distances = request.intensity, statistics.get("kolmogorov_distance")
    if not distances or not (usable := np.flatnonzero(statistics["cov"] > 0.01)).size:
        return []
    topic, finished = "Fit of the demand", table.finished
    demands = [table.demand[rows[finished[rows]]] for rows in table.rows_at(axis.levels)]
    figures: list[FigureOrTable] = []
    for name in distances:
        series = []
        for colour, level in enumerate(usable[evenly_spread(usable.size, _MOST_PAPER_LEVELS)]):
            ordered = np.sort(demands[level])
            rank = evenly_spread(ordered.size, MOST_POINTS // 4)
            position = (rank + 1) / (ordered.size + 1)
            fitted = DISTRIBUTIONS[name].from_moments(
                statistics["mean"][level], statistics["cov"][level]
            )
            on_log = isinstance(fitted, LognormalDemand)
            variate = ndtri(position) if on_log else -np.log(-np.log(position))
            # Gumbel paper has a linear axis, on which only relative demands can share a plot.
            over = 1.0 if on_log else statistics["mean"][level]
            at = axis.text(axis.levels[level])
            series += [
                Series(ordered[rank] / over, variate, at, "points", colour),
                Series(fitted.quantile(position) / over, variate, None, "line", colour),
            ]
        x_label, y_label = (
            (request.label(table), "Standard normal variate")
            if on_log
            else ("Demand over its mean", "Reduced variate")
        )
        title, caption = f"{name.capitalize()} probability paper", "Lines are the fits by moments."
        figures.append(Figure(topic, title, x_label, y_label, series, caption, x_log=on_log))
    counts = np.clip([at.size for at in demands], 1, independent)
    distance_table = Table(
        topic,
        "Kolmogorov distance between the demands and their fit",
        [axis.label, *distances, "5 % bound"],
        list(zip(axis.levels, *distances.values(), 1.36 / np.sqrt(counts), strict=True)),
        "A distance past the bound rejects the fit at the 5 % level. The bound is lenient, since "
        "the parameters come from the same demands.",
    )
    return [*figures, distance_table]
