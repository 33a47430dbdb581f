"""pelicun's table of component fragilities."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from pyfrag.core import Floats, G, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.models import FragilityCurve, LognormalCurve
from pyfrag.motion.measures import INTENSITY_MEASURES, IntensityMeasure
from pyfrag.output.exports.components import Component, Export, numbers, renamed, tabulate
from pyfrag.structure.demands import DEMAND_MEASURES, DemandMeasure

_MEASURES: tuple[IntensityMeasure | DemandMeasure, ...] = (
    *INTENSITY_MEASURES.values(),
    *DEMAND_MEASURES.values(),
)
_DEMANDS = {(m.name, m.dimension): m.pelicun for m in _MEASURES if m.pelicun}
_UNITS = {
    "acceleration": ("g", G),
    "velocity": ("mps", 1.0),
    "length": ("m", 1.0),
    "ratio": ("unitless", 1.0),
}
_COLUMNS = ("ID", "Incomplete", "Demand-Type", "Demand-Unit", "Demand-Offset", "Demand-Directional")


def export(parts: Sequence[Component]) -> Export:
    # A spreadsheet would take the other signs for the start of a formula.
    why = "pelicun splits names at hyphens, and a name may not start with =, + or @"
    rows, (parts, warnings) = [], renamed(parts, "-|^[=+@]", why)
    for part in parts:
        (demand, unit, factor), states = axis(part), []
        for state, curve in zip(part.states, part.curves, strict=True):
            fields, dip = _limit_state(curve, factor, part.as_table)
            states += fields
            if dip > 1e-3:
                message = f"pelicun needs a rising curve, so a dip of {dip:.2g} is filled."
                warnings.append(CodedWarning("export-dip", f"{part.name}, {state}: {message}"))
        rows.append((part.name, demand, unit, states))
    return {"pyfrag-pelicun.csv": component_table(rows)}, warnings


def component_table(rows: Sequence[tuple[str, str, str, list[str]]]) -> bytes:
    """From each component's name, demand type and unit, and three fields for each state."""
    states = max(len(fields) for *_, fields in rows) // 3
    header = [
        *_COLUMNS,
        *(f"LS{k + 1}-{key}" for k in range(states) for key in ("Family", "Theta_0", "Theta_1")),
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for name, demand, unit, fields in rows:
        # Demand-Directional is 1 because 0 makes pelicun multiply the demand by 1.2.
        row = [name, "0", demand, unit, "0", "1", *fields]
        writer.writerow(row + [""] * (len(header) - len(row)))
    return text.getvalue().encode()


def axis(part: Component) -> tuple[str, str, float]:
    """pelicun's demand type and unit, and the factor to that unit."""
    measure = part.measure
    part.require_standard_damping()
    # A drift may be given in radians.
    dimension = "ratio" if part.unit.dimension == "angle" else part.unit.dimension
    demand = _DEMANDS.get((measure.name, dimension))
    if demand is None or measure.lacks_period:
        raise InputError(
            f"pelicun has no demand type for {measure} in {part.unit.name or 'plain numbers'}",
            fix=f"use one of: {', '.join(n for n, _ in _DEMANDS)}; a spectral one needs a period",
        )
    unit, size = _UNITS[dimension]
    period = "" if measure.period is None else f"|{round(measure.period, 4)}"
    return demand + period, unit, part.unit.factor / size


def _limit_state(curve: FragilityCurve, factor: float, as_table: bool) -> tuple[list[str], float]:
    """The three fields of a state, and the most by which the curve had to be raised."""
    if isinstance(curve, LognormalCurve) and not as_table:
        return ["lognormal", f"{curve.median * factor:.10g}", f"{curve.beta:.10g}"], 0.0
    x, (exact,) = tabulate([curve])
    rising = np.maximum.accumulate(exact)
    points = "|".join(numbers(values, ",") for values in _strictly_rising(x * factor, rising))
    return ["multilinear_CDF", points, ""], float((rising - exact).max())


def _strictly_rising(x: Floats, probability: Floats) -> tuple[list[float], list[float]]:
    """A table from exactly 0 to exactly 1, in which level stretches have the least slope."""
    changes = np.diff(probability) > 0
    corner = np.append(changes, True) | np.append(True, changes)
    xs, ps = [0.0], [0.0]
    for intensity, p in zip(x[corner], probability[corner], strict=True):
        xs.append(max(intensity, _just_above(xs[-1])))
        ps.append(max(p, _just_above(ps[-1])))
        if _just_above(ps[-1]) >= 1:
            return xs, [*ps[:-1], 1.0]
    # A curve that never gets to 1 does so only at an intensity that no analysis will meet.
    return [*xs, 1e6 * xs[-1]], [*ps, 1.0]


def _just_above(value: float) -> float:
    """pelicun rounds a table to six figures, then refuses neighbours within 1e-8."""
    return value * (1 + 1.1e-5) + 2e-8
