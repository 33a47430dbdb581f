"""The fitted curves beside the data they came from."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import Booleans, Floats, evenly_spread
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table, cell_text, interval_text
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.support import figure_cell

_TOPIC = "Test data"
_MOST_SHOWN = 200


def data_figures(
    axis: Intensity, data: dict[str, Observations], curves: Sequence[Curve]
) -> list[FigureOrTable]:
    figures: list[FigureOrTable] = [
        _figure(axis, name, observations, [curve for curve in curves if curve.limit_state == name])
        for name, observations in data.items()
    ]
    return (
        [*figures, _fit_table(curves), *_error_table(curves), *_prior_table(curves)]
        if curves
        else []
    )


def _figure(
    axis: Intensity, name: str, observations: Observations, curves: Sequence[Curve]
) -> Figure:
    low, high = observations.demand_range
    x = np.geomspace(min(low / 1.5, *(c.one_percent or low for c in curves)), high * 1.5, 120)
    x, series = np.union1d(x, [low, high]), []
    for colour, curve in enumerate(curves):
        y = curve.probability_at(x)
        series += [
            Series(x, np.where((x >= low) & (x <= high), y, np.nan), curve.method, "line", colour),
            Series(x, np.where((x <= low) | (x >= high), y, np.nan), None, "dashed", colour),
        ]
    points, caption = _observed(observations)
    return Figure(
        _TOPIC,
        name,
        axis.label,
        "Probability of exceedance",
        series + points,
        f"Dashed where the curve is extrapolated beyond the data. {caption}".strip(),
        x_range=(0, None),
        y_range=(-0.04, 1.04),
    )


def _observed(observations: Observations) -> tuple[list[Series], str]:
    if observations.grouped:
        failures, survivals = np.split(observations.counts, 2)
        share = failures / (failures + survivals)
        return [Series(observations.upper[: share.size], share, "observed", "points", -1)], ""
    exact, survived = observations.lower == observations.upper, np.isinf(observations.upper)
    if (exact | survived).all() and exact.any():
        x, share = _kaplan_meier(observations.lower, exact)
        series = [Series(x, share, "observed", "steps", -1)]
        if not survived.any():
            return series, ""
        stopped = _thinned(observations.lower[survived])
        on_steps = share[np.searchsorted(x, stopped, side="right") - 1]
        series.append(Series(stopped, on_steps, "stopped unfailed", "crosses", -1))
        return series, "The steps are the Kaplan-Meier estimate."
    failed, passed = (
        _thinned(observations.upper[~survived]),
        _thinned(observations.lower[observations.lower > 0]),
    )
    series = [
        Series(failed, np.ones(failed.size), "found failed", "points", -1),
        Series(passed, np.zeros(passed.size), "found sound", "crosses", -1),
    ]
    return series, ""


def _kaplan_meier(demands: Floats, failed: Booleans) -> tuple[Floats, Floats]:
    from scipy.stats import CensoredData, ecdf

    steps = ecdf(CensoredData.right_censored(demands, ~failed)).cdf
    return np.append(0, steps.quantiles), np.append(0, steps.probabilities)


def _thinned(values: Floats) -> Floats:
    distinct = np.unique(values)
    return distinct[evenly_spread(distinct.size, _MOST_SHOWN)]


def _fit_table(curves: Sequence[Curve]) -> Table:
    def lilliefors(curve: Curve) -> str | None:
        if (test := curve.details.get("lilliefors")) is None:
            return None
        return f"{'passed' if test['passed'] else 'failed'}, D = {cell_text(test['statistic'])}"

    rows = [
        [
            curve.limit_state,
            curve.method,
            f"{curve.details['failures']:,} of {curve.details['specimens']:,}",
            figure_cell(curve, "median"),
            interval_text(curve.details["median_interval"]),
            curve.details["test_beta"],
            curve.beta,
            interval_text(curve.details["beta_interval"]),
            lilliefors(curve),
        ]
        for curve in curves
    ]
    header = ["Limit state", "Method", "Failed", "Median", "Interval", "β of tests", "β"]
    header += ["Interval of β", "Lilliefors"] if any(row[-1] for row in rows) else ["Interval of β"]
    return Table(
        _TOPIC,
        "Fits",
        header,
        [row[: len(header)] for row in rows],
        f"Intervals cover {100 * curves[0].details['confidence']:g} %. "
        "β includes any added uncertainty.",
    )


def _error_table(curves: Sequence[Curve]) -> list[FigureOrTable]:
    rows = [
        [c.limit_state, c.method, c.details["groups"], error.get("independent"), error["grouped"]]
        for c in curves
        if "grouped" in (error := c.details.get("median_standard_error", {}))
    ]
    header = ["Limit state", "Method", "Groups", "If independent", "By group"]
    caption = "The intervals allow for the groups."
    return [Table(_TOPIC, "Standard error of the median", header, rows, caption)] if rows else []


def _prior_table(curves: Sequence[Curve]) -> list[FigureOrTable]:
    keys = ("beta", "beta_spread", "median", "median_spread")
    rows = [
        [curve.limit_state, *map(prior.get, keys), curve.details["predictive_beta"]]
        for curve in curves
        if (prior := curve.details.get("prior"))
    ]
    header = ["Limit state", "Prior β", "Spread", "Prior median", "Spread", "Predictive β"]
    caption = (
        "The priors are assumed; a spread is the standard deviation of the logarithm. The "
        "predictive β is the scatter of the next specimen, with the uncertainty of the fit."
    )
    return [Table(_TOPIC, "Bayesian fits", header, rows, caption)] if rows else []
