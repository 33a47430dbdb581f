"""Incremental dynamic analysis: each motion is traced up to collapse, by hunt and fill."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from pyfrag.analysis.figures import RESPONSE, fractile_lines
from pyfrag.analysis.ida_curves import IdaCurves
from pyfrag.analysis.ida_fits import censored_fits, counted_curve, largest_demands
from pyfrag.analysis.levels import Analysed, LevelSearch, spanning
from pyfrag.analysis.lost_runs import LostRuns
from pyfrag.analysis.method import CurveEstimate, Estimates, FragilityOptions, Method, Request
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Arrays, Booleans, Floats, Integers, Status, evenly_spread, parameter, take
from pyfrag.core.details import CaseDetails, CurveDetails, DemandStatistics
from pyfrag.core.figures import Figure, FigureOrTable, Series
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.models import LognormalCurve
from pyfrag.fragility.resampling import Weighting

# A fill run can uncover a lower collapse, whose bracket may then use this many runs more.
_EXTRA_RUNS = 20

# Ratios of the two runs between which a capacity is read: aimed for, and worth a warning.
_CLOSE, _FAR = 1.08, 1.6

_MOST_DRAWN, _MOST_IN_FRACTILES = 80, 50_000


class Ida(Method):
    name: ClassVar[str] = "ida"
    meaning: ClassVar[str] = "traces each motion up to collapse"
    distributions: ClassVar[tuple[str, ...]] = ("lognormal", "empirical")
    in_rounds: ClassVar[bool] = True
    widening: ClassVar[str] = "Raise the last level."
    runs: int = parameter("Analyses for each motion.", least=6, most=200, whole=True, default=20)
    tolerance: float = parameter(
        "Relative width of the bracket round the collapse.", least=1e-4, most=0.5, default=0.02
    )
    # With chosen levels: each limit state's demand, by its place, and its median, round which
    # runs are added.
    limits: tuple[tuple[int, float], ...] | None = None

    def planned(self, levels: Floats, stripe: Integers) -> Integers:
        return np.full(stripe.size, self.runs)

    def next_jobs(
        self, levels: Floats, stripe: Integers, unscaled: Floats, done: Sequence[Arrays]
    ) -> tuple[Integers, Floats] | None:
        intensity = np.full((stripe.size, len(done)), np.inf)
        demands = np.full((*intensity.shape, done[0]["demands"].shape[1] if done else 0), np.inf)
        failed = np.zeros(intensity.shape, dtype=bool)
        for number, runs in enumerate(done):
            intensity[runs["trial"], number] = runs["level"]
            demands[runs["trial"], number] = runs["demands"]
            failed[runs["trial"], number] = runs["status"] != Status.OK
        lost, hunting = LostRuns.of(intensity, failed, done), len(done) < self.runs // 2
        level = self._next_intensity(levels, intensity, demands, lost.failures(hunting=hunting))
        level = lost.steer(level, self.tolerance, hunting=hunting, spent=len(done) >= self.runs)
        trial = np.flatnonzero(~np.isnan(level))
        return (trial, level[trial]) if trial.size and len(done) < self.runs + _EXTRA_RUNS else None

    def choose_levels(self, search: LevelSearch) -> Analysed:
        pilot = search.find_range()
        levels = spanning(pilot.levels[0], pilot.levels[-1])
        parts = search.request(pilot.table, levels).by_demand(pilot.table)
        limits = tuple(
            (place, float(np.median(state.median)))
            for place, (_, request) in enumerate(parts)
            for state in request.states.values()
            if not state.is_collapse
        )
        method = replace(self, limits=limits)
        return Analysed(method, levels, search.analyse(method, levels))

    def at_levels(self, table: ResponseTable, levels: Floats) -> ResponseTable:
        """Read off the curves. Past its collapse, a curve has the status that ended it."""
        curves = IdaCurves.of(table)
        demand = curves.at_levels(levels, largest_so_far=False).ravel()
        known = ~np.isnan(demand)
        read = replace(table, channels={}).take(curves.last_row.repeat(levels.size)[known])
        level, demand = np.resize(levels, demand.size)[known], demand[known]
        failed = np.isinf(demand)
        return replace(
            read,
            level=level,
            status=np.where(failed, read.status, Status.OK),
            demands={next(iter(table.demands)): np.where(failed, np.nan, demand)},
        )

    def can_share_beta(self, options: FragilityOptions) -> bool:
        return "lognormal" in options.distributions

    def estimate(self, table: ResponseTable, request: Request, weighting: Weighting) -> Estimates:
        curves, levels = IdaCurves.of(table), request.intensity.levels
        weighting, estimates = weighting.take(curves.last_row), []
        tables = [
            counted_curve(curves, capacity, levels, weighting)
            for capacity in take(request.states, curves.last_row).values()
        ]
        # Every curve is traced from zero.
        stops = curves.known_to.min() < levels[-1]
        top = min(levels[-1], curves.intensity.max()) if stops else levels[-1]
        details: CurveDetails = {"analysed_range": [0.0, float(top)]}
        for distribution in request.options.distributions:
            fits: Sequence[LognormalCurve | None] = [None] * len(tables)
            if distribution == "lognormal":
                fits = censored_fits(curves, request, weighting)
            estimates += [
                CurveEstimate(name, distribution, curve, fit, details, counted=True)
                for name, curve, fit in zip(request.states, tables, fits, strict=True)
            ]
        return Estimates(estimates)

    def checks(
        self, table: ResponseTable, request: Request, curves: Sequence[Curve]
    ) -> Iterator[CodedWarning]:
        axis, traced = request.intensity, IdaCurves.of(table)
        states = take(request.states, traced.last_row)
        demands, trial = largest_demands(traced, axis.levels)
        independent = self.independent(table, axis.levels)
        yield from demands.misfits(curves, take(states, trial), axis, independent)
        listed = []
        for name, capacity in states.items():
            low, high = traced.bracket(np.full(traced.collapse.size, capacity.median))
            if (far := high > _FAR * low).sum() > np.isfinite(high).sum() / 4:
                ends = f"{np.median(low[far]):.3g} and {axis.text(np.median(high[far]), 3)}"
                listed.append(f"'{name}' between {ends}")
        if listed:
            fix = "Raise `analysis.runs`, or leave `intensity.levels` out."
            yield CodedWarning(
                "levels-coarse",
                f"The IDA's runs are too coarse for {', '.join(listed)}, where capacities are read "
                f"off a straight line. {'Add runs there.' if request.from_file else fix}",
            )

    def figures(
        self, table: ResponseTable, request: Request, demand: DemandStatistics, details: CaseDetails
    ) -> list[FigureOrTable]:
        curves, top = IdaCurves.of(table), request.intensity.levels[-1]
        fine = np.linspace(0, top, 201)[1:]
        some = IdaCurves(
            **take(vars(curves), evenly_spread(curves.collapse.size, _MOST_IN_FRACTILES))
        )
        demands = some.at_levels(fine, largest_so_far=False).T
        fractiles = fractile_lines(fine, (np.where(np.isnan(at), np.inf, at) for at in demands))
        shown = evenly_spread(curves.collapse.size, _MOST_DRAWN)
        right = max(1.3 * np.percentile(curves.demand.max(axis=1), 90), 1e-12)
        collapse = np.where(np.isinf(curves.collapse[shown]), np.nan, curves.collapse[shown])
        gap = np.full(shown.size, np.nan)
        x = np.column_stack(
            [curves.demand[shown], np.where(np.isnan(collapse), np.nan, 2 * right), gap]
        )
        y = np.column_stack([curves.intensity[shown], collapse, gap])
        figure = Figure(
            RESPONSE,
            "IDA curves",
            request.label(table),
            request.intensity.label,
            [Series(x.ravel(), y.ravel(), "Each motion", "faint", -1)]
            + [replace(line, x=line.y, y=line.x) for line in fractiles],
            "Curves go flat at collapse. The fractiles are those of demand at each intensity.",
            x_range=(0, right),
            y_range=(0, min(top, 1.1 * curves.intensity.max())),
        )
        return [figure]

    def _next_intensity(
        self, levels: Floats, intensity: Floats, demands: Floats, failed: Booleans
    ) -> Floats:
        """Hunt in growing steps to the last level, bracket the first collapse, then fill the gaps.

        The runs so far are (trials, runs). NaN marks a trial that is done.
        """
        done, hunts = intensity.shape[1], self.runs // 2
        hunted = levels[-1] * ((done + 1) * (done + 2) / (hunts * (hunts + 1)))
        if self.limits is not None:  # chosen levels may span a factor of thousands
            hunted = np.geomspace(levels[0], levels[-1], hunts + 1)[min(done + 1, hunts)]
        if done == 0:
            return np.full(len(intensity), hunted)
        collapse = np.where(failed, intensity, np.inf).min(axis=1)
        stands = intensity < collapse[:, None]
        points = np.sort(np.pad(np.where(stands, intensity, 0.0), ((0, 0), (1, 0))), axis=1)
        widest, rows = np.diff(points).argmax(axis=1), np.arange(len(points))
        standing = points[:, -1]
        hunting = np.isinf(collapse) & (done < hunts)
        bracketing = np.isfinite(collapse) & (collapse - standing > self.tolerance * standing)
        filled = (points[rows, widest] + points[rows, widest + 1]) / 2
        filled = filled if done < self.runs else np.full(rows.size, np.nan)
        for place, limit in self.limits or ():
            high = np.where(stands & (demands[..., place] >= limit), intensity, np.inf).min(axis=1)
            low = np.where(points < high[:, None], points, 0.0).max(axis=1)
            filled = np.where(np.isfinite(high) & (high > _CLOSE * low), (low + high) / 2, filled)
        middle = (standing + collapse) / 2
        return np.asarray(np.where(hunting, hunted, np.where(bracketing, middle, filled)))
