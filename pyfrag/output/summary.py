"""The headline tables, shared by the terminal and the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from pyfrag.core.figures import Table, interval_text, with_unit
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.support import WORDS, figure_cell
from pyfrag.output.case import Case

_MOST_TABLES = 4


def text_columns(table: Table) -> set[int]:
    """The columns that hold words, and so align left."""
    return {i for row in table.rows for i, cell in enumerate(row) if isinstance(cell, str)}


def summary_tables(cases: Sequence[Case]) -> list[Table]:
    """A table of curves for each intensity axis; demands for cases that have no curves."""
    by_axis: dict[str, list[Case]] = {}
    few = len({case.intensity.label for case in cases}) <= _MOST_TABLES
    for case in cases:
        if case.fragility:
            by_axis.setdefault(case.intensity.label if few else "", []).append(case)
    named = len(cases) > 1
    return (
        [_curve_table(alike, named) for alike in by_axis.values()]
        + [
            demand_table(case, named)
            for case in cases
            if has_demand_table(case) and not case.fragility
        ]
        + [_parameter_table(case, named) for case in cases if "parameters" in case.details]
    )


def _parameter_table(case: Case, named: bool) -> Table:
    posterior = case.details["posterior"]

    def note(name: str) -> str | None:
        tied = [n for g in posterior.get("trade_offs", []) if name in g for n in g if n != name]
        notes = ["open"] * (name in posterior.get("open", []))
        notes += ["trades off with " + ", ".join(dict.fromkeys(tied))] * bool(tied)
        return "; ".join(notes) or None

    noted = any(map(note, case.details["parameters"]))
    state = "" if posterior["converged"] else ", NOT CONVERGED"
    return Table(
        "Summary",
        _title("Calibrated parameters" + state, case, named),
        ["Parameter", "Least squares", "Median", "Interval", "R-hat", "Effective draws"]
        + ["Note"] * noted,
        [
            [
                with_unit(name, fitted["unit"]),
                fitted["least_squares"],
                fitted["median"],
                interval_text(fitted["interval"]),
                fitted["r_hat"],
                fitted["effective_draws"],
                *[note(name)] * noted,
            ]
            for name, fitted in case.details["parameters"].items()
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
            "Median": (median := figure_cell(curve, "median")),
            "Interval": None
            if isinstance(median, str)
            else interval_text(curve.details.get("median_interval")),
            "β": figure_cell(curve, "beta"),
            "1 % capacity": figure_cell(curve, "one_percent"),
            "Safety factor": case.intensity.design
            and figure_cell(curve, "one_percent", case.intensity.design),
            "Annual rate": figure_cell(curve, "annual_rate"),
            "Note": _note(curve),
        }
        for case in cases
        for curve in case.fragility
    ]
    title = f"Fragility against {axes.pop()}" if len(axes) == 1 else "Fragility"
    header = [key for key in rows[0] if key == "Median" or any(r[key] is not None for r in rows)]
    designed = "Safety factor" in header
    return Table(
        "Summary",
        title + (f", {methods.pop()} method" if len(methods) == 1 else ""),
        header,
        [[row[key] for key in header] for row in rows],
        "The median and the 1 % capacity are where a curve reaches 50 % and 1 %, and β comes from "
        "its 16 % and 84 % points. The interval is that of the median. A figure that lies beyond "
        "what was analysed or tested is shown as a bound, with a fit's own value in brackets."
        + (" The safety factor is that over the design intensity." if designed else ""),
    )


def _note(curve: Curve) -> str | None:
    outside = [figure for figure in curve.extrapolated if figure not in curve.withheld]
    notes = {"extrapolated": outside, "withheld": curve.withheld}
    said = [f"{', '.join(WORDS[f] for f in own)} {note}" for note, own in notes.items() if own]
    if curve.details.get("published") and curve.method != "published":
        said.append("published, not fitted")
    return "; ".join(said) or None


def _title(title: str, case: Case, named: bool) -> str:
    return f"{case.name}: {title}" if named else title


def has_demand_table(case: Case) -> bool:
    return "count" in (case.demand or {})


def demand_table(case: Case, named: bool = False) -> Table:
    demand: Mapping[str, Any] = case.demand or {}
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
    return Table(
        "Response",
        _title(with_unit(f"Demand: {demand['measure']}", demand["unit"]), case, named),
        [case.intensity.label, *(headings[key] for key in keys)],
        list(zip(case.intensity.levels, *(demand[key] for key in keys), strict=True)),
        "Statistics cover the analyses that finished, before any demand factor.",
    )
