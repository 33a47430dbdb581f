"""What people see of a portfolio: a row for each class, and warnings that stay few."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from pyfrag.core.details import DamageDetails
from pyfrag.core.figures import Table
from pyfrag.core.warnings import CodedWarning, by_case, first_few
from pyfrag.fragility.support import figure_cell
from pyfrag.output.case import Case
from pyfrag.risk.figures import loss_cell

_MOST_OF_A_CODE = 3


def is_portfolio(cases: Sequence[Case]) -> bool:
    return bool(cases) and "building" in cases[0].details


def damage_of(case: Case) -> DamageDetails:
    """Empty if a curve of the class is withheld."""
    return next(iter(case.details.get("damage", [])), DamageDetails())


def class_figures(case: Case) -> dict[str, Any]:
    """A row of class-summary.csv."""
    building, damage = case.details["building"], damage_of(case)
    row: dict[str, Any] = {
        "class": case.name,
        "model": _model(case),
        "period_s": building["period"],
        "measure": str(case.intensity.definition),
        "unit": case.intensity.unit,
        **{f"median_{curve.limit_state}": curve.median for curve in case.fragility},
        "beta": _beta(case),
    }
    if "hazard" in case.details:
        row |= {f"annual_rate_{curve.limit_state}": curve.annual_rate for curve in case.fragility}
        row["expected_annual_loss"] = damage.get("expected_annual_loss")
    return row | {"warnings": " ".join(dict.fromkeys(warning.code for warning in case.warnings))}


def class_table(cases: Sequence[Case], most: int | None = None) -> Table:
    """Of the first classes. It leaves out the warnings that all share."""
    shared, rated = shared_warnings(cases), "hazard" in cases[0].details
    units = {case.intensity.unit for case in cases}
    rows = [
        [
            case.name,
            _model(case),
            case.details["building"]["period"],
            str(case.intensity.definition) + f" in {case.intensity.unit}" * (len(units) > 1),
            *(figure_cell(curve, "median") for curve in case.fragility),
            _beta(case),
            *[loss_cell(damage_of(case))] * rated,
            " ".join(dict.fromkeys(w.code for w in case.warnings if w not in shared)),
        ]
        for case in cases[:most]
    ]
    states = [curve.limit_state for curve in cases[0].fragility]
    header = ["Class", "Model", "Period (s)", "Measure", *states, "β"]
    return Table(
        "Summary",
        "Median of each damage state" + (f" ({units.pop()})" if len(units) == 1 else ""),
        [*header, *["Annual loss (%)"] * rated, "Warnings"],
        rows,
        "The period is that of the curve's first slope. A dash is a figure that is withheld, and "
        "a median beyond the analyses is shown as a bound."
        + " The annual loss is a share of the replacement cost."
        * rated,
    )


def shared_warnings(cases: Sequence[Case]) -> set[CodedWarning]:
    """Those that every one of several classes has."""
    shared = set(cases[0].warnings).intersection(*(case.warnings for case in cases))
    return shared if len(cases) > 1 else set()


def class_warnings(cases: Sequence[Case], warnings: Sequence[CodedWarning]) -> list[CodedWarning]:
    """A result's `warnings`, with one line for all the classes that have the same code."""
    shared, having = shared_warnings(cases), dict[str, dict[str, None]]()
    own = {case.name: [w for w in case.warnings if w not in shared] for case in cases}
    for name, listed in own.items():
        for warning in listed:
            having.setdefault(warning.code, {})[name] = None
    lines = [w for w in warnings if w in shared or w.code not in having]
    for code, classes in having.items():
        names = list(classes)
        distinct = by_case({n: [w for w in own[n] if w.code == code] for n in names})
        if len(distinct) <= _MOST_OF_A_CODE:
            lines += [w.behind(first_few(some or names)) for w, some in distinct]
        else:
            lead = f"{first_few(names)} have the warning `{code}`. For {names[0]}"
            lines.append(distinct[0][0].behind(lead))
    return lines


def shortened_warnings(warnings: Sequence[CodedWarning]) -> list[CodedWarning]:
    """The first few of each code, and how many more there are."""
    totals, seen, lines = Counter(w.code for w in warnings), Counter[str](), []
    for warning in sorted(warnings, key=lambda warning: warning.code):
        seen[code := warning.code] += 1
        if seen[code] <= _MOST_OF_A_CODE:
            lines.append(warning)
        elif seen[code] == totals[code]:
            more = totals[code] - _MOST_OF_A_CODE
            lines.append(CodedWarning(code, f"The same holds for {more:,} more (`{code}`)."))
    return lines


def _model(case: Case) -> str:
    storeys = case.details["building"]["storeys"]
    return f"stick of {storeys}" if storeys > 1 else "oscillator"


def _beta(case: Case) -> float | None:
    """The states share it."""
    return next((curve.beta for curve in case.fragility if curve.beta is not None), None)
