"""The figures and tables of fragility curves, which are alike for every kind of study."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import evenly_spread
from pyfrag.core.figures import FigureOrTable, Series, Style, Table
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.curve_figures import TOPIC, curves_figure, fine_levels, probability_figure
from pyfrag.fragility.intensity import Intensity
from pyfrag.output.case import Case

_MOST_ROWS = 16
_MOST_CASES_PER_FIGURE = 10


def curve_figures(case: Case) -> list[FigureOrTable]:
    """For each method, the curves on linear and semi-log axes and their table."""
    figures: list[FigureOrTable] = []
    tables: list[FigureOrTable] = []
    methods = list(dict.fromkeys(curve.method for curve in case.fragility))
    states = list(dict.fromkeys(curve.limit_state for curve in case.fragility))
    # With one limit state, the methods are what the reader compares.
    groups = [[c for c in case.fragility if c.method == method] for method in methods]
    for curves in [list(case.fragility)] if len(states) == 1 else groups:
        names = [curve.method if len(states) == 1 else curve.limit_state for curve in curves]
        title = states[0] if len(states) == 1 else f"Method: {curves[0].method}"
        colours = [methods.index(n) if len(states) == 1 else states.index(n) for n in names]
        shown = [case.intensity] * len(curves), curves, names, colours
        figures += [
            curves_figure(title, *shown),
            curves_figure(f"{title}, lower tail", *shown, log=True),
        ]
        tables.append(_probability_table(title, case.intensity, curves, names))
    return figures + tables


def comparison_figures(cases: Sequence[Case]) -> list[FigureOrTable]:
    """Cases that share an axis, side by side for each limit state, by each case's first method."""
    figures = _design_tables(cases)
    by_axis: dict[str, list[Case]] = {}
    for case in cases:
        by_axis.setdefault(case.intensity.label, []).append(case)
    for group in by_axis.values():
        for state in _states(group):
            having = [case for case in group if state in _states([case])]
            for start in range(0, len(having) if len(having) > 1 else 0, _MOST_CASES_PER_FIGURE):
                shown = having[start : start + _MOST_CASES_PER_FIGURE]
                series = []
                for colour, case in enumerate(shown):
                    x = fine_levels(case.intensity.levels)
                    style: Style = "points" if x.size == 1 else "line"
                    y = case.curve(state).probability_at(x)
                    series.append(Series(x, y, case.name, style, colour))
                axes = [shown[0].intensity]
                figures.append(probability_figure(state, axes, series, "", topic="Curves"))
    return figures


def _design_tables(cases: Sequence[Case]) -> list[FigureOrTable]:
    designed = [case for case in cases if case.intensity.design is not None and case.fragility]
    states = _states(designed)
    rows = []
    for case in designed:
        axis = case.intensity
        for method in dict.fromkeys(curve.method for curve in case.fragility):
            at_design = {
                curve.limit_state: curve.details.get("design_probability")
                for curve in case.fragility
                if curve.method == method
            }
            rows.append(
                [case.name, method, f"{axis.design:g} {axis.unit}", *map(at_design.get, states)]
            )
    header = ["Case", "Method", "Design intensity", *states]
    if len(cases) == 1:
        header, rows = header[1:], [row[1:] for row in rows]
    return [Table("Design", "Probability at the design intensity", header, rows)] if rows else []


def _states(cases: Sequence[Case]) -> list[str]:
    return list(dict.fromkeys(curve.limit_state for case in cases for curve in case.fragility))


def _probability_table(
    title: str, axis: Intensity, curves: Sequence[Curve], names: Sequence[str]
) -> Table:
    columns = [axis.levels, *(curve.probability for curve in curves)]
    rows = np.transpose(columns)[evenly_spread(axis.levels.size, _MOST_ROWS)].tolist()
    caption = "fragility.csv has every level, with the bands."
    return Table(TOPIC, f"{title}, probabilities", [axis.label, *names], rows, caption)
