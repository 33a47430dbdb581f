"""What the report shows of a capacity study."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pyfrag.output.case import Case, Curve, model_of
from pyfrag.output.exhibits import Exhibit, Figure, Series, Table

_TOPIC = "Strength"
_LOWEST = 1e-9


def case_exhibits(
    curves: Sequence[Curve], details: dict[str, Any], load_per_level: float
) -> list[Exhibit]:
    """`load_per_level` turns an intensity into a load in the unit of `details`."""
    unit, code = details["strength"]["unit"], details.get("code")
    at_code = {which: code[which] for which in ("design", "nominal")} if code else {}
    marks = [(at["strength"], f"ACI {which}") for which, at in at_code.items()]
    ends = [
        float(model_of(c).intensity_at(p)) * load_per_level for c in curves for p in (1e-8, 0.9)
    ]
    ends += [load for load, _ in marks]
    loads = np.linspace(0.9 * np.nanmin(ends), 1.05 * np.nanmax(ends), 200)
    exhibits: list[Exhibit] = [
        Figure(
            _TOPIC,
            "The lower tail",
            f"Load ({unit})",
            "Probability of failure",
            [
                Series(
                    loads,
                    np.maximum(curve.probability_at(loads / load_per_level), _LOWEST / 100),
                    curve.method,
                    "dashed" if curve.method.startswith("quoted-") else "line",
                )
                for curve in curves
            ],
            "The unfitted curve follows the distributions of the variables, by importance "
            "sampling. Where it parts from the lognormal, the fit is an extrapolation.",
            y_log=True,
            y_range=(_LOWEST, 1),
            marks=marks,
        )
    ]
    if code:
        methods = [curve.method for curve in curves]
        exhibits.append(
            Table(
                _TOPIC,
                "Probability of failure at the ACI 318-05 strength",
                [
                    "Curve",
                    *(f"{k.title()}, {at['strength']:,.0f} {unit}" for k, at in at_code.items()),
                ],
                [[m, *(at["probability"][m] for at in at_code.values())] for m in methods]
                + [
                    ["standard error of unfitted", *(a["standard_error"] for a in at_code.values())]
                ],
                f"The {code['rule']} rule, with φ = {code['phi']:g}.",
            )
        )
    if "sobol" in details:
        exhibits.append(
            Table(
                _TOPIC,
                "Sobol indices of the strength",
                ["Variable", "First order", "Total"],
                [
                    [n, f"{i['first_order']:.3f}", f"{i['total']:.3f}"]
                    for n, i in details["sobol"].items()
                ],
                "The share of the variance that a variable explains alone, and with the others.",
            )
        )
    return exhibits


def compare(cases: Sequence[Case]) -> list[Exhibit]:
    """The cases side by side."""
    keys = ("equation", "unit", "mean", "cov", "median", "beta")
    return [
        Table(
            _TOPIC,
            "Strength of each case",
            [
                "Case",
                "Equation",
                "Unit",
                "Mean",
                "COV",
                "Median",
                "β",
                "HCLPF, fitted",
                "HCLPF, unfitted",
            ],
            [
                [case.name, *(case.details["strength"][key] for key in keys)]
                + [curve.details["hclpf"] for curve in case.fragility[:2]]
                for case in cases
            ],
            "The HCLPF capacity is the 1 % point of a curve, in the unit of the intensity.",
        )
    ]
