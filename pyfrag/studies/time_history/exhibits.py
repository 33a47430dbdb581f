"""Figures and tables of the responses."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from pyfrag.arrays import Floats
from pyfrag.fragility.demand import DISTRIBUTIONS, LognormalDemand
from pyfrag.output.case import Case
from pyfrag.output.exhibits import Exhibit, Figure, Series, Surface, Table
from pyfrag.studies.time_history.batch import OK
from pyfrag.studies.time_history.outcomes import Outcomes
from pyfrag.studies.time_history.sample_analysis import sample_exhibits

_TOPIC = "Response"
_MOST_POINTS = 1200
_MOST_IDA_CURVES = 80
_MOST_PAPER_LEVELS = 3
_FRACTILES = (16, 50, 84)


def exhibits(case: Case, outcomes: Outcomes) -> list[Exhibit]:
    demand = case.demand or {}
    name = demand["measure"].replace("-", " ").capitalize()
    label = f"{name} ({demand['unit']})" if demand["unit"] else name
    found: list[Exhibit]
    if outcomes.procedure.method == "ida":
        found = [_ida_curves(case, outcomes, label)]
    elif outcomes.procedure.method == "cloud":
        found = [_cloud(case, outcomes, label), *_surfaces(case)]
    else:
        found = [_stripes(case, outcomes, label), *_goodness_of_fit(case, outcomes, label)]
    if any("beta_u" in curve.details for curve in case.fragility):
        found.append(_scatter_by_source(case))
    if "drivers" in case.details:
        found.append(_drivers(case))
    return found + sample_exhibits(case, outcomes)


def _spread(count: int, most: int) -> Any:
    """Up to `most` indices, evenly over the whole range."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


def _fractiles(outcomes: Outcomes, levels: Floats, demand: Floats) -> list[Series]:
    """Fractiles of demand at each level. A collapse is an infinite demand, which ends the line."""
    lines = np.full((len(_FRACTILES), levels.size), np.nan)
    for index, column in enumerate(demand.T):
        if (column := column[~np.isnan(column)]).size:
            lines[:, index] = np.percentile(column, _FRACTILES, method="inverted_cdf")
    lines[np.isinf(lines)] = np.nan
    series = []
    for share, line, colour in zip(_FRACTILES, lines, (1, 0, 3), strict=True):
        x, y = (line, levels) if outcomes.procedure.method == "ida" else (levels, line)
        series.append(Series(x, y, f"{share} %", "line" if share == 50 else "dashed", colour))
    return series


def _stripes(case: Case, outcomes: Outcomes, label: str) -> Figure:
    runs, stripes = outcomes.runs, outcomes.stripes(unconverged_fail=True)
    shown = np.random.default_rng(0).permutation(runs["level"].size)[:_MOST_POINTS]
    demand = np.where(stripes.failed, np.inf, stripes.demand)
    return Figure(
        _TOPIC,
        "Demand against intensity",
        case.intensity.label,
        label,
        [
            Series(runs["level"][shown], runs["demand"][shown], "Analyses", "points", -1),
            *_fractiles(outcomes, case.intensity.levels, demand),
        ],
        "A fractile counts collapses as infinite demands, and ends where they reach it.",
        x_log=True,
        y_log=bool(np.any(runs["demand"] > 0)),
    )


def _ida_curves(case: Case, outcomes: Outcomes, label: str) -> Figure:
    ida, top = outcomes.ida, case.intensity.levels[-1]
    fine = np.linspace(0, top, 201)[1:]
    read = ida.at_levels(fine, largest_so_far=False)
    fractiles = _fractiles(outcomes, fine, np.where(read.failed, np.inf, read.demand))
    shown = _spread(outcomes.trials, _MOST_IDA_CURVES)
    right = max(1.3 * np.percentile(ida.demand.max(axis=1), 90), 1e-12)
    collapse = np.where(np.isinf(ida.collapse[shown]), np.nan, ida.collapse[shown])
    gap = np.full(shown.size, np.nan)
    x = np.column_stack([ida.demand[shown], np.where(np.isnan(collapse), np.nan, 2 * right), gap])
    y = np.column_stack([ida.intensity[shown], collapse, gap])
    return Figure(
        _TOPIC,
        "IDA curves",
        label,
        case.intensity.label,
        [Series(x.ravel(), y.ravel(), "Each motion", "faint", -1), *fractiles],
        "Curves go flat at collapse. The fractiles are those of demand at each intensity.",
        x_range=(0, right),
        y_range=(0, min(top, 1.1 * ida.intensity.max())),
    )


def _cloud(case: Case, outcomes: Outcomes, label: str) -> Figure:
    runs, fit = outcomes.runs, case.details["cloud"]
    shown = np.random.default_rng(0).permutation(runs["level"].size)[:_MOST_POINTS]
    level, demand, finished = (
        runs["level"][shown],
        runs["demand"][shown],
        runs["status"][shown] == OK,
    )
    x = np.array([runs["level"].min(), runs["level"].max()])
    median = np.exp(fit["intercept"]) * x ** fit["slope"]
    series = [
        Series(x, median * np.exp(-fit["beta"]), None, "band", 0, median * np.exp(fit["beta"])),
        Series(level, demand, "Analyses", "points", -1),
        Series(x, median, "Regression, ± β", "line", 0),
    ]
    if not finished.all():
        top = np.full(np.count_nonzero(~finished), 1.5 * np.max(demand[finished], initial=0))
        series.append(Series(level[~finished], top, "Collapses", "crosses", 3))
    caption = (
        f"Median demand = {np.exp(fit['intercept']):.3g} × intensity^{fit['slope']:.3g}, with "
        f"β = {fit['beta']:.2f}. {fit['collapsed']} of {fit['count']} analyses collapsed."
    )
    return Figure(_TOPIC, "Cloud", case.intensity.label, label, series, caption, True, True)


def _surfaces(case: Case) -> list[Exhibit]:
    if (surface := case.details.get("surface")) is None:
        return []
    topic, distances, magnitudes = (
        "Fragility surface",
        surface["distances_km"],
        surface["magnitudes"],
    )
    header = ["Magnitude", *(f"{distance:g} km" for distance in distances)]
    caption = f"From at least {surface['count'].min()} unscaled analyses at each pair."
    found: list[Exhibit] = []
    for name, shares in surface["probability"].items():
        if min(shares.shape) > 1:
            found.append(
                Surface(topic, name, "Distance (km)", "Magnitude", distances, magnitudes, shares)
            )
        rows = [[f"{m:g}", *row] for m, row in zip(magnitudes, shares, strict=True)]
        found.append(Table(topic, f"{name}: probability of exceedance", header, rows, caption))
    return found


def _goodness_of_fit(case: Case, outcomes: Outcomes, label: str) -> list[Exhibit]:
    statistics, axis = case.demand or {}, case.intensity
    distances = statistics.get("kolmogorov_distance")
    if not distances or not (usable := np.flatnonzero(statistics["cov"] > 0.01)).size:
        return []
    topic, (demand, status) = "Fit of the demand", outcomes.at_levels
    found: list[Exhibit] = []
    for name in distances:
        series = []
        for colour, level in enumerate(usable[_spread(usable.size, _MOST_PAPER_LEVELS)]):
            ordered = np.sort(demand[status[:, level] == OK, level])
            rank = _spread(ordered.size, _MOST_POINTS // 4)
            position = (rank + 1) / (ordered.size + 1)
            fitted = DISTRIBUTIONS[name].from_moments(
                statistics["mean"][level], statistics["cov"][level]
            )
            on_log = isinstance(fitted, LognormalDemand)
            variate = ndtri(position) if on_log else -np.log(-np.log(position))
            # Gumbel paper has a linear axis, on which only relative demands can share a plot.
            over = 1.0 if on_log else statistics["mean"][level]
            at = f"{axis.levels[level]:g} {axis.unit}"
            series += [
                Series(ordered[rank] / over, variate, at, "points", colour),
                Series(fitted.quantile(position) / over, variate, None, "line", colour),
            ]
        x_label, y_label = (
            (label, "Standard normal variate")
            if on_log
            else ("Demand over its mean", "Reduced variate")
        )
        title, caption = f"{name.capitalize()} probability paper", "Lines are the fits by moments."
        found.append(Figure(topic, title, x_label, y_label, series, caption, x_log=on_log))
    finished = np.clip((status == OK).sum(axis=0), 1, outcomes.independent)
    table = Table(
        topic,
        "Kolmogorov distance between the demands and their fit",
        [axis.label, *distances, "5 % bound"],
        list(zip(axis.levels, *distances.values(), 1.36 / np.sqrt(finished), strict=True)),
        "A distance past the bound rejects the fit at the 5 % level. The bound is lenient, since "
        "the parameters come from the same demands.",
    )
    return [*found, table]


def _scatter_by_source(case: Case) -> Table:
    keys = ("beta_r", "beta_u", "beta_sampling")
    return Table(
        "Fragility",
        "Where the scatter comes from",
        ["Limit state", "Method", "β within a draw", "β of parameters", "β of sampling"],
        [[c.limit_state, c.method, *map(c.details.get, keys)] for c in case.fragility],
        "Within a posterior draw, the scatter is from record to record and of the limit state. "
        "The credible bands show the parameters' share alone. The last column is the further "
        "doubt about the median that comes of having only so many motions.",
    )


def _drivers(case: Case) -> Table:
    drivers, axis = case.details["drivers"], case.intensity
    shown = _spread(axis.levels.size, 6)
    order = sorted(drivers, key=lambda name: -np.abs(np.nan_to_num(drivers[name])).mean())
    return Table(
        "What drives the response",
        "Rank correlation of each variable with the demand",
        ["Variable", *(f"{level:g} {axis.unit}" for level in axis.levels[shown])],
        [
            [name, *("-" if np.isnan(r) else f"{r:+.2f}" for r in drivers[name][shown])]
            for name in order
        ],
        "Strongest first. It measures steady trends only; a variable whose effect peaks in the "
        "middle of its range can matter more than it shows.",
    )
