"""A portfolio's part of the report. The browser draws a class on demand, from a few numbers."""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pyfrag.core import evenly_spread
from pyfrag.core.details import Json, to_json
from pyfrag.core.figures import Table, with_unit
from pyfrag.output.case import Case
from pyfrag.output.classes import class_table, shared_warnings

_MOST_POINTS = 60  # of a class's analyses


@dataclass(frozen=True, eq=False)
class ClassView:
    """The page's policy lets no script run but the one with this hash."""

    table: Table
    data: Json
    script: str
    script_hash: str


def class_view(cases: Sequence[Case]) -> ClassView:
    script = Path(__file__).with_name("classes.js").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    shared, sentences = shared_warnings(cases), dict[str, int]()
    classes = []
    for case in cases:
        own = [sentences.setdefault(w, len(sentences)) for w in case.warnings if w not in shared]
        classes.append(_class_data(case) | {"warnings": own})
    states = [curve.limit_state for curve in cases[0].fragility]
    data = {"states": states, "warnings": list(sentences), "classes": classes}
    return ClassView(class_table(cases), to_json(data), script, digest)


def _class_data(case: Case) -> Json:
    building, fit, demand = case.details["building"], case.details["cloud"], case.demand or {}
    storeys = building["storeys"]
    model = f"Stick of {storeys} storeys ({building['shape']})" if storeys > 1 else "Oscillator"
    numbers = {
        "range": case.intensity.levels[[0, -1]],
        **{key: value for key, value in building.items() if isinstance(value, np.ndarray)},
        "medians": [curve.median for curve in case.fragility],
        "betas": [curve.beta for curve in case.fragility],
        "line": [fit[key] for key in ("intercept", "slope") if key in fit],
    }
    if case.responses:
        order = np.argsort(case.responses["level"], kind="stable")
        shown = order[evenly_spread(order.size, _MOST_POINTS)]
        numbers |= {key: case.responses[key][shown] for key in ("level", "demand")}
    if "hazard" in case.details:
        numbers["rates"] = [curve.annual_rate for curve in case.fragility]
    return {
        "text": f"{model}, {100 * building['damping']:.3g} % damping. Of {fit['count']:,} "
        f"analyses, {fit['collapsed']:,} collapsed.",
        "x": case.intensity.label,
        "y": with_unit(demand["measure"].capitalize(), demand["unit"]),
        **{key: _rounded(values) for key, values in numbers.items()},
    }


def _rounded(values: object) -> list[float]:
    return [float(f"{value:.3g}") for value in np.array(values, dtype=float)]
