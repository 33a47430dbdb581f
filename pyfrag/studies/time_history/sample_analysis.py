"""One analysis shown in full: its motion, the motion's spectrum and a hysteresis loop."""

from typing import Any

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.motion.intensity import response_spectrum
from pyfrag.motion.record import Record
from pyfrag.output.case import Case
from pyfrag.output.exhibits import Exhibit, Figure, Series
from pyfrag.structure.dynamics import history
from pyfrag.studies.time_history.batch import OK
from pyfrag.studies.time_history.outcomes import Outcomes
from pyfrag.units import G

_TOPIC = "A sample analysis"
_POINTS = 2400
_MOST_VALUES = 5_000_000


def sample_exhibits(case: Case, outcomes: Outcomes) -> list[Exhibit]:
    runs, ensemble = outcomes.runs, outcomes.ensemble
    if not (finished := np.flatnonzero(runs["status"] == OK)).size:
        return []
    # Well into the nonlinear range, without being the freak of the set.
    run = finished[np.argsort(runs["demand"][finished], kind="stable")[int(0.85 * finished.size)]]
    trial = runs["trial"][run : run + 1]
    batch = ensemble.batch(outcomes.procedure, trial)
    record = batch.shaking(float(runs["scale"][run]))
    names = ensemble.motions.names
    source = names[ensemble.record(trial)[0]] if names else f"Sample {ensemble.sample(trial)[0]}"
    caption = f"{source}, at {runs['level'][run]:.3g} {case.intensity.unit}".rstrip() + "."
    stick = batch.structure.stick
    found: list[Exhibit] = [
        _motion(record, caption),
        _spectrum(record, stick.frequencies([1])[0, 0]),
    ]
    if len(record) * stick.storeys * (outcomes.procedure.solver.substeps or 1) > _MOST_VALUES:
        return found
    response = history(stick, record, solver=outcomes.procedure.solver)
    peaks = np.abs(response.storey_displacement).max(axis=0)
    ductility = peaks / stick.yield_displacements()[0]
    storey = int((ductility if ductility.any() else peaks).argmax())
    u = response.storey_displacement[:, storey] * 1000
    shear = response.storey_force[:, storey] / (G * stick.floor_masses().sum())
    kept, label = _outline(u), "Storey displacement (mm)"
    where = f" of storey {storey + 1}" if stick.storeys > 1 else ""
    corners = np.union1d(kept, _corners(u, shear))
    loop = [Series(u[corners], shear[corners])]
    return [
        *found,
        Figure(
            _TOPIC,
            f"Displacement{where}",
            "Time (s)",
            label,
            [Series(response.time[kept], u[kept])],
        ),
        Figure(_TOPIC, f"Hysteresis{where}", label, "Shear over total weight", loop),
    ]


def _motion(record: Record, caption: str) -> Figure:
    kept = _outline(record.acceleration)
    series = [Series(kept * record.dt, record.acceleration[kept] / G)]
    return Figure(_TOPIC, "Ground motion", "Time (s)", "Acceleration (g)", series, caption)


def _spectrum(record: Record, frequency: float) -> Figure:
    first = 2 * np.pi / frequency
    periods = np.geomspace(0.02, float(np.clip(2 * first, 5, 100)), 120)
    series = [Series(periods, response_spectrum(record, periods) / G)]
    title, marks = "Its response spectrum, 5 % damping", [(first, "first period")]
    return Figure(
        _TOPIC, title, "Period (s)", "Sa (g)", series, x_log=True, y_range=(0, None), marks=marks
    )


def _outline(values: Floats) -> Any:
    """Indices that keep a long trace's look: the lowest and highest of each short stretch."""
    width = -(-2 * values.size // _POINTS)
    blocks = np.pad(values, (0, -values.size % width), mode="edge").reshape(-1, width)
    starts = np.arange(0, values.size, width)
    return np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))


def _corners(u: Floats, force: Floats) -> Any:
    """Where a loop turns."""
    du, df = np.diff(u), np.diff(force)
    turn = np.abs(du[1:] * df[:-1] - du[:-1] * df[1:])
    sharpest = np.argsort(-turn, kind="stable")[:_POINTS]
    return 1 + sharpest[turn[sharpest] > 1e-9 * np.ptp(u) * np.ptp(force)]
