"""The headline tables, shared by the terminal and the report."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyfrag.fragility.curves import TabulatedCurve
from pyfrag.output.case import Case, Curve, model_of
from pyfrag.output.exhibits import Table
from pyfrag.output.result import Result

_MOST_TABLES = 4


def cell_text(cell: Any) -> str:
    """Text as it is, counts whole, other numbers to three figures."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, int | np.integer):
        return f"{cell:,}"
    if cell is None or not math.isfinite(cell):
        return "-"
    if cell == 0:
        return "0"
    if 99.95 <= abs(cell) < 1e6:
        return f"{cell:,.0f}"
    if 1e-3 <= abs(cell) < 1e6:
        return f"{cell:#.3g}"
    return f"{cell:.2e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def text_columns(table: Table) -> set[int]:
    """The columns that hold words, and so align left."""
    return {i for row in table.rows for i, cell in enumerate(row) if isinstance(cell, str)}


def summary_tables(result: Result) -> list[Table]:
    """A table of curves for each intensity axis; demands for cases that have no curves."""
    by_axis: dict[str, list[Case]] = {}
    few = len({case.intensity.label for case in result.cases}) <= _MOST_TABLES
    for case in result.cases:
        if case.fragility:
            by_axis.setdefault(case.intensity.label if few else "", []).append(case)
    named = len(result.cases) > 1
    return (
        [_curve_table(cases, named) for cases in by_axis.values()]
        + [
            demand_table(case, named)
            for case in result.cases
            if has_demand_table(case) and not case.fragility
        ]
        + [_parameter_table(case, named) for case in result.cases if "parameters" in case.details]
    )


def _parameter_table(case: Case, named: bool) -> Table:
    posterior = case.details["posterior"]
    return Table(
        "Summary",
        f"{case.name}: " * named + "Calibrated parameters",
        ["Parameter", "Least squares", "Median", "Interval", "R-hat", "Effective draws"],
        [
            [
                f"{name} ({found['unit']})" if found["unit"] else name,
                found["least_squares"],
                found["median"],
                interval_text(found["interval"]),
                found["r_hat"],
                found["effective_draws"],
            ]
            for name, found in case.details["parameters"].items()
        ],
        f"The median and the {100 * posterior['confidence']:g} % credible interval are those of "
        f"the posterior, from {posterior['walkers']} chains of {posterior['steps']:,} steps.",
    )


def _curve_table(cases: Sequence[Case], named: bool) -> Table:
    axes = {case.intensity.label for case in cases}
    methods = {curve.method for case in cases for curve in case.fragility}
    rows = [
        {
            "Case": case.name if named else None,
            "Intensity": case.intensity.label if len(axes) > 1 else None,
            "Limit state": curve.limit_state,
            "Method": curve.method if len(methods) > 1 else None,
            "Median": curve.median,
            "Interval": interval_text(curve.details.get("median_interval")),
            "β": curve.beta,
            "1 % capacity": curve.one_percent,
            "Safety factor": curve.details.get("safety_factor"),
            "Annual rate": curve.annual_rate,
            "Note": "median extrapolated" if _beyond_the_data(case, curve) else None,
        }
        for case in cases
        for curve in case.fragility
    ]
    title = f"Fragility against {axes.pop()}" if len(axes) == 1 else "Fragility"
    header = [key for key in rows[0] if key == "Median" or any(r[key] is not None for r in rows)]
    return Table(
        "Summary",
        title + (f", {methods.pop()} method" if len(methods) == 1 else ""),
        header,
        [[row[key] for key in header] for row in rows],
        "Median and β summarise each curve as a lognormal; the interval is that of the median. "
        "The 1 % capacity is the intensity at which the curve itself reaches 1 %."
        + (" The safety factor is that over the design intensity." * ("Safety factor" in header)),
    )


def _beyond_the_data(case: Case, curve: Curve) -> bool:
    model = model_of(curve)
    known = model.levels if isinstance(model, TabulatedCurve) else None
    known = case.intensity.levels if known is None and case.demand else known
    known = curve.details.get("analysed_range", known)
    if known is None or curve.median is None:
        return False
    return not known[0] <= curve.median <= known[-1]


def interval_text(ends: Sequence[float | None] | None) -> str | None:
    """`0.2 to 0.5`, from the first and the last."""
    if not ends or all(end is None or math.isnan(end) for end in ends):
        return None
    return f"{cell_text(ends[0])} to {cell_text(ends[-1])}"


def has_demand_table(case: Case) -> bool:
    return "count" in (case.demand or {})


def demand_table(case: Case, named: bool = False) -> Table:
    demand = case.demand or {}
    headings = {
        "count": "Analyses",
        "collapsed": "Collapsed",
        "unconverged": "Unconverged",
        "mean": "Mean",
        "cov": "COV",
        "median": "Median",
        "beta": "β",
    }
    keys = [key for key in headings if key in demand]
    unit = f" ({demand['unit']})" if demand.get("unit") else ""
    return Table(
        "Response",
        f"{case.name}: " * named + f"Demand: {demand['measure']}{unit}",
        [case.intensity.label, *(headings[key] for key in keys)],
        list(zip(case.intensity.levels, *(demand[key] for key in keys), strict=True)),
        "Statistics cover the analyses that finished, before any demand factor.",
    )
