"""One curve as a notebook shows it: a line of text, a table, a data frame and a figure."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyfrag.core import Floats, InputError
from pyfrag.core.figures import Figure, Table, cell_text, counted, interval_text, with_unit
from pyfrag.core.notebook import html_view
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.curve_figures import curves_figure, is_analysed, legend_keys
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.support import figure_cell


def axis_of(curve: Curve) -> Intensity:
    if curve.intensity is None:
        raise InputError("this curve belongs to no case", fix="take it from `case.curve(name)`")
    return curve.intensity


def curve_repr(curve: Curve) -> str:
    unit = curve.intensity.unit if curve.intensity else ""
    parts = []
    for word, figure, suffix in (("median", "median", unit), ("β", "beta", "")):
        cell = figure_cell(curve, figure) if curve.is_defined else None
        absent = "withheld" if figure in curve.withheld else "unknown"
        parts.append(f"{word} {absent if cell is None else f'{cell_text(cell)} {suffix}'}".strip())
    parts += [counted(len(curve.warnings), "warning")] if curve.warnings else []
    return f"<Curve {curve.limit_state} ({curve.method}): {', '.join(parts)}>"


def curve_html(curve: Curve) -> str:
    axis = axis_of(curve)
    names = {
        "median": with_unit("Median", axis.unit),
        "beta": "β",
        "one_percent": with_unit("1 % capacity", axis.unit),
        "annual_rate": "Annual rate",
    }
    notes = dict.fromkeys(curve.extrapolated, "extrapolated")
    notes |= dict.fromkeys(curve.withheld, "withheld")
    rows = []
    for figure, name in names.items():
        cell = figure_cell(curve, figure)
        interval = None if isinstance(cell, str) else interval_text(_interval(curve, figure))
        if figure != "annual_rate" or cell is not None or figure in notes:
            rows.append([name, cell, interval, notes.get(figure, "")])
    confidence = curve.details.get("confidence")
    heading = f"{100 * confidence:g} % interval" if confidence else "Interval"
    caption = "A figure that lies beyond what was analysed or tested is shown as a bound."
    table = Table("", f"Against {axis.label}", ["Figure", "Value", heading, "Note"], rows, caption)
    title = f"{curve.limit_state}, {curve.method} method"
    return html_view(title, [table], {"Warnings of its case": curve.warnings})


def paper_figure(curves: dict[str, Curve], *, log: bool, bands: bool = True) -> Figure:
    """Curves on one axis under their labels, with the report's caption turned into a legend."""
    shown = [c if bands else replace(c, lower=None, upper=None) for c in curves.values()]
    axes = [axis_of(curve) for curve in shown]
    figure = curves_figure("", axes, shown, list(curves), range(len(shown)), log=log)
    return replace(figure, series=[*figure.series, *legend_keys(shown, figure.series)])


def level_columns(curve: Curve) -> dict[str, Any]:
    """A row for each level."""
    levels = axis_of(curve).levels
    numbers = {"level": levels, **{n: getattr(curve, n) for n in ("probability", "lower", "upper")}}
    return {
        **{name: [value] * levels.size for name, value in _names(curve).items()},
        **{name: np.full(levels.size, _number(value)) for name, value in numbers.items()},
        "extrapolated": ~is_analysed(curve, levels),
    }


def summary_columns(curve: Curve) -> dict[str, Any]:
    """One row. What the curve lacks or withholds is NaN."""
    numbers: dict[str, float | None] = {}
    for figure in ("median", "beta", "one_percent", "annual_rate"):
        ends = _interval(curve, figure) or (None, None)
        numbers |= {figure: getattr(curve, figure)}
        numbers |= {f"{figure}_lower": ends[0], f"{figure}_upper": ends[-1]}
    numbers["annual_rate_at_least"] = curve.annual_rate_at_least
    numbers["confidence"] = curve.details.get("confidence")
    row = {
        **_names(curve),
        **{name: float(_number(value)) for name, value in numbers.items()},
        "extrapolated": " ".join(curve.extrapolated),
        "withheld": " ".join(curve.withheld),
    }
    return {name: [value] for name, value in row.items()}


def _names(curve: Curve) -> dict[str, Any]:
    axis = axis_of(curve)
    return {
        "limit_state": curve.limit_state,
        "method": curve.method,
        "measure": axis.measure,
        "period_s": float(_number(axis.period)),
        "unit": axis.unit,
    }


def _interval(curve: Curve, figure: str) -> Any:
    return curve.details.get(f"{figure}_interval")


def _number(value: object) -> Floats:
    """NaN for None."""
    return np.array(value, dtype=float)
