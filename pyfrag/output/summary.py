"""The headline tables, shared by the terminal and the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from pyfrag.analysis.p695.figures import margin_tables
from pyfrag.core.figures import Table, interval_text, with_unit
from pyfrag.fragility.curve import Curve, by_method
from pyfrag.fragility.support import WORDS, figure_cell
from pyfrag.output.case import Case
from pyfrag.risk.figures import loss_cell
from pyfrag.structure.demands import demand_name

_MOST_TABLES = 4


def text_columns(table: Table) -> set[int]:
    """The columns that hold words, and so align left."""
    return {i for row in table.rows for i, cell in enumerate(row) if isinstance(cell, str)}


def summary_tables(cases: Sequence[Case]) -> list[Table]:
    """Curves for each intensity axis, P695 margins, losses, and demands for cases with neither."""
    by_axis: dict[str, list[Case]] = {}
    few = len({case.intensity.label for case in cases}) <= _MOST_TABLES
    for case in cases:
        if case.fragility:
            by_axis.setdefault(case.intensity.label if few else "", []).append(case)
    named = len(cases) > 1
    margins = {c.name: (c.details["p695"], c.intensity) for c in cases if "p695" in c.details}
    bare = [case for case in cases if not case.fragility and case.name not in margins]
    return (
        [_curve_table(alike, named) for alike in by_axis.values()]
        + margin_tables(margins, named)
        + _loss_tables(cases, named)
        + [table for case in bare for table in demand_tables(case, named)]
        + [_parameter_table(case, named) for case in cases if "parameters" in case.details]
    )


def _loss_tables(cases: Sequence[Case], named: bool) -> list[Table]:
    """One table, with a dash for a method that has no loss, or none if no case could have any."""
    rated = [case for case in cases if "hazard" in case.details]
    if not any("mean_loss_ratio" in e for case in rated for e in case.details.get("damage", [])):
        return []
    rows = []
    for case in rated:
        losses = {entry["method"]: loss_cell(entry) for entry in case.details.get("damage", [])}
        rows += [[case.name, method, losses.get(method)] for method in by_method(case.fragility)]
    header, first = ["Case", "Method", "% of replacement cost"], 0 if named else 1
    return [Table("Summary", "Expected annual loss", header[first:], [row[first:] for row in rows])]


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
    mixed = any("demand" in curve.details for case in cases for curve in case.fragility)
    rows = [
        {
            "Case": case.name if named else None,
            "Intensity": case.intensity.label if len(axes) > 1 else None,
            "Limit state": curve.limit_state,
            "Demand": curve.details.get("demand", _own_demand(case)) if mixed else None,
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


def _own_demand(case: Case) -> str:
    demand = case.demand or {}
    return demand_name(demand.get("measure", ""), demand.get("storeys", ()))


def demand_tables(case: Case, named: bool = False) -> list[Table]:
    """The statistics at each level, of the study's own demand and then of the others."""
    others = case.details.get("other_demands", {})
    demands = {_own_demand(case): case.demand or {}}
    demands |= {name: details["statistics"] for name, details in others.items()}
    return [_demand_table(case, *pair, named) for pair in demands.items() if "count" in pair[1]]


def _demand_table(case: Case, name: str, demand: Mapping[str, Any], named: bool) -> Table:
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
        _title(with_unit(f"Demand: {name}", demand["unit"]), case, named),
        [case.intensity.label, *(headings[key] for key in keys)],
        list(zip(case.intensity.levels, *(demand[key] for key in keys), strict=True)),
        "Statistics cover the analyses that finished, before any demand factor.",
    )
