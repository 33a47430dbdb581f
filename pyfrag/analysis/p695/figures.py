"""The tables and the figure of a P695 evaluation."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyfrag.analysis.p695.evaluation import FAIL
from pyfrag.analysis.p695.factors import FAR_FIELD
from pyfrag.core.details import P695Details
from pyfrag.core.figures import Figure, Series, Table, cell_text, with_unit
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve


def margin_tables(cases: Mapping[str, tuple[P695Details, Intensity]], named: bool) -> list[Table]:
    """A row for each archetype, by its case's name, and then one for each performance group."""
    units = {axis.unit for _, axis in cases.values()}
    unit = units.pop() if len(units) == 1 else ""
    rows = [
        {
            "Case": name if named else None,
            "Group": details.get("group", {}).get("name"),
            "Category": details["category"],
            "T (s)": details["period"],
            "Overstrength": details.get("overstrength"),
            "μT": details["ductility"],
            "Unit": None if unit else axis.unit,
            with_unit("S_CT", unit): _cell(details, "s_ct"),
            with_unit("S_MT", unit): details["s_mt"],
            "CMR": _cell(details, "s_ct", details["s_mt"]),
            "SSF": details["ssf"],
            "ACMR": _cell(details, "acmr"),
            "βTOT": details["beta_total"],
            "ACMR20%": details["acmr_20"],
            "P(collapse)": details.get("collapse_probability"),
            "Verdict": details["verdict"],
            "Note": _records_note(details),
        }
        for name, (details, axis) in cases.items()
    ]
    caption = (
        "S_CT is the intensity of the set by which half the motions have collapsed, and S_MT that "
        "of the MCE. CMR is their ratio, and ACMR is CMR times the spectral shape factor SSF. An "
        "archetype passes if its ACMR reaches ACMR20%, and is undecided if finer levels could "
        "change that. P(collapse) is the probability under the MCE."
    )
    archetypes = {name: details for name, (details, _) in cases.items()}
    return _table("FEMA P695 collapse margin", rows, caption) + _group_table(archetypes)


def _group_table(archetypes: Mapping[str, P695Details]) -> list[Table]:
    groups = {
        each["group"]["name"]: each["group"] for each in archetypes.values() if "group" in each
    }
    rows = []
    for name, group in groups.items():
        members = {case: archetypes[case] for case in group["cases"] if case in archetypes}
        notes = [f"{case} fails" for case, each in members.items() if each["verdict"] == FAIL]
        notes += dict.fromkeys(filter(None, map(_records_note, members.values())))
        rows.append(
            {
                "Group": name,
                "Archetypes": len(group["cases"]),
                "Mean overstrength": group.get("mean_overstrength"),
                "Mean ACMR": _cell(group, "mean_acmr"),
                "ACMR10%": group["acmr_10"],
                "Verdict": group["verdict"],
                "Note": "; ".join(notes) or None,
            }
        )
    caption = "A group passes if its mean ACMR reaches ACMR10%, and each of its archetypes passes."
    return _table("FEMA P695 performance groups", rows, caption)


def _table(title: str, rows: Sequence[Mapping[str, Any]], caption: str) -> list[Table]:
    """Without its empty columns; none if there is no row."""
    if not rows:
        return []
    header = [key for key in rows[0] if any(row[key] is not None for row in rows)]
    return [Table("Summary", title, header, [[r[key] for key in header] for r in rows], caption)]


def _cell(details: Mapping[str, Any], key: str, over: float = 1.0) -> float | str | None:
    """The figure divided by `over`, or the bounds that stand for it."""
    if key in details:
        return float(details[key] / over)
    low, high = (
        cell_text(details[end] / over) if end in details else None
        for end in (f"{key}_at_least", f"{key}_at_most")
    )
    if low and high:
        return f"{low} to {high}"
    return f"> {low}" if low else high and f"< {high}"


def _records_note(details: P695Details) -> str | None:
    if "stand_in" in details:
        return f"{details['stand_in']} as stand-ins"
    return None if details["record_set"] == FAR_FIELD else f"{details['record_set']} set"


def collapse_figure(details: P695Details, axis: Intensity) -> Figure:
    s_mt, s_ct = details["s_mt"], details.get("s_ct")
    right = 1.05 * max(s_mt, 2.5 * s_ct if s_ct else axis.levels[-1])
    shares = details["collapsed"] / details["motions"]
    series = [Series(axis.levels, shares, "Counted collapses", "points")]
    if s_ct:
        x = np.linspace(0, right, 201)[1:]
        adjusted = LognormalCurve(s_ct * details["ssf"], details["beta_total"])
        series.append(Series(x, adjusted.probability(x), "With SSF and βTOT", "dashed"))
    note = _records_note(details)
    return Figure(
        "FEMA P695",
        "Collapse margin",
        axis.label,
        "Probability of collapse",
        series,
        "A motion counts from the first level at which it collapses."
        + " The dashed curve is the lognormal one on which the verdict rests." * bool(s_ct)
        + f" Motions: {note}." * bool(note),
        x_range=(0, right),
        y_range=(-0.02, 1.02),
        marks=[(s_mt, "S_MT"), *([(s_ct, "S_CT")] if s_ct else [])],
    )
