"""Cases and results as a notebook shows them: tables, data frames and figures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyfrag.analysis.joining import join
from pyfrag.core import InputError, suggest
from pyfrag.core.figures import Figure, FigureOrTable, Surface, Table
from pyfrag.core.notebook import data_frame
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.curve_views import level_columns, paper_figure, summary_columns
from pyfrag.output.case import Case

if TYPE_CHECKING:
    from pandas import DataFrame

_TABLES = ("summary", "levels", "responses")
# More bands than this hide one another, and more curves than this repeat their colours.
_MOST_BANDS, _MOST_CURVES = 5, 10
_MOST_PANELS = 24


def cases_frame(cases: Sequence[Case], table: str) -> "DataFrame":
    if table not in _TABLES:
        raise InputError(f"there is no table '{table}'", fix=suggest(table, _TABLES))
    parts: list[tuple[str, Mapping[str, Any]]]
    if table == "responses":
        parts = [(case.name, case.responses) for case in cases if case.responses]
        if not parts:
            raise InputError(
                "there are no responses",
                fix="they come from time-history analyses, and are loaded from responses.csv",
            )
    else:
        columns = summary_columns if table == "summary" else level_columns
        parts = [(case.name, columns(curve)) for case in cases for curve in case.fragility]
    sizes = [len(next(iter(own.values()))) for _, own in parts]
    names = np.repeat(np.array([name for name, _ in parts], dtype=object), sizes)
    arrays = [{key: np.asarray(values) for key, values in own.items()} for _, own in parts]
    return data_frame({"case": names} | join(arrays))


def case_figure(
    case: Case, limit_state: str | None, method: str | None, log: bool
) -> Figure | Surface:
    """Each limit state by one method; or, as in the report, each method of one limit state."""
    if not case.fragility:
        return stored_figure(case.figures, None)
    curves = [curve for _, curve in _chosen([case], limit_state, method)]
    if len(states := dict.fromkeys(curve.limit_state for curve in curves)) > 1:
        curves = [case.curve(state, method) for state in states]
    # Where there is a choice of methods, the reader must be told which this is.
    several = len({curve.method for curve in case.fragility}) > 1
    names = [f"{c.limit_state} ({c.method})" if several else c.limit_state for c in curves]
    return paper_figure(dict(zip(names, curves, strict=True)), log=log)


def stored_figure(figures: Sequence[FigureOrTable], title: str | None) -> Figure | Surface:
    """One of the report's further figures; by default the first."""
    drawn = [figure for figure in figures if not isinstance(figure, Table)]
    if not drawn:
        raise InputError(
            "there are no curves to plot" if title is None else f"there is no figure '{title}'",
            fix="the report's other figures need a run without report=False",
        )
    for figure in drawn:
        if title is None or figure.title.lower() == str(title).lower():
            return figure
    titles = ", ".join(dict.fromkeys(f"'{figure.title}'" for figure in drawn))
    raise InputError(f"there is no figure '{title}'", fix=f"use one of: {titles}")


def comparison_panels(
    cases: Sequence[Case], limit_state: str | None, method: str | None, log: bool, *, one: bool
) -> list[Figure]:
    """A panel for each limit state of the cases that share an axis, or with `one` for them all."""
    by_axis: dict[str, dict[tuple[str, str], Curve]] = {}
    for case, curve in _chosen(cases, limit_state, method):
        own = by_axis.setdefault(case.intensity.label, {})
        own.setdefault((case.name, curve.limit_state), curve)
    several = len({curve.method for case in cases for curve in case.fragility}) > 1
    panels = [panel for own in by_axis.values() for panel in _panels(own, several, one)]
    if len(panels) > (1 if one else _MOST_PANELS):
        raise InputError(
            f"these curves need {len(panels)} panels",
            fix="choose a limit_state, plot the cases one by one, or give that many axes as a list",
        )
    return [
        replace(paper_figure(curves, log=log, bands=len(curves) <= _MOST_BANDS), title=title)
        for title, curves in panels
    ]


def _chosen(
    cases: Sequence[Case], limit_state: str | None, method: str | None
) -> list[tuple[Case, Curve]]:
    pairs = [(case, curve) for case in cases for curve in case.fragility]
    if not pairs:
        raise InputError("there are no curves to plot", fix="see result.case(name).plot()")
    for key, given in (("limit_state", limit_state), ("method", method)):
        known = dict.fromkeys(getattr(curve, key) for _, curve in pairs)
        if not (pairs := [pair for pair in pairs if given in (None, getattr(pair[1], key))]):
            name = key.replace("_", " ")
            raise InputError(f"there is no {name} '{given}'", fix=suggest(given, known))
    return pairs


def _panels(
    curves: Mapping[tuple[str, str], Curve], name_method: bool, one: bool
) -> list[tuple[str, dict[str, Curve]]]:
    """Titles with labelled curves, from those of one axis by their case and limit state."""
    cases, states = ({key[i] for key in curves} for i in (0, 1))
    methods = {curve.method for curve in curves.values()}
    groups: dict[str, dict[str, Curve]] = {}
    for (case, state), curve in curves.items():
        if len(cases) == 1:
            title, label = case, state
        else:
            title, label = ("", f"{case}: {state}") if one and len(states) > 1 else (state, case)
        if len(methods) > 1:
            label += f" ({curve.method})"
        elif name_method:
            title = f"{title} ({curve.method})".strip()
        groups.setdefault(title, {})[label] = curve
    return [
        (title, dict(list(own.items())[start : start + _MOST_CURVES]))
        for title, own in groups.items()
        for start in range(0, len(own), _MOST_CURVES)
    ]
