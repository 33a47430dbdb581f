"""The figures of one analysis of a time-history case."""

import numpy as np

from pyfrag.analysis.ensemble import Ensemble
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats, G, outline
from pyfrag.core.figures import Figure, FigureOrTable, Series
from pyfrag.motion.intensity import response_spectrum
from pyfrag.motion.record import Record

_TOPIC = "A sample analysis"


def sample_analysis(ensemble: Ensemble, table: ResponseTable) -> list[FigureOrTable]:
    """One analysis in full: its motion, the motion's spectrum and the structure's response."""
    if not (finished := np.flatnonzero(table.finished)).size:
        return []
    # Well into the nonlinear range, without being the freak of the set.
    chosen = table.take(
        finished[np.argsort(table.demand[finished], kind="stable")[[int(0.85 * finished.size)]]]
    )
    batch = ensemble.batch(ensemble.row(chosen) * ensemble.records + chosen.record)
    record = batch.shaking(float(chosen.scale[0]))
    source = table.records.names[chosen.record[0]] or f"Sample {chosen.sample[0]}"
    return [
        _motion(record, f"{source}, at {batch.procedure.intensity.text(chosen.level[0], 3)}."),
        _spectrum(record, batch.structure.periods()[:1]),
        *batch.structure.figures(record, batch.procedure.solver, _TOPIC),
    ]


def _motion(record: Record, caption: str) -> Figure:
    kept = outline(record.acceleration)
    series = [Series(kept * record.dt, record.acceleration[kept] / G)]
    return Figure(_TOPIC, "Ground motion", "Time (s)", "Acceleration (g)", series, caption)


def _spectrum(record: Record, first: Floats) -> Figure:
    """`first` holds the first period, if it is known."""
    periods = np.geomspace(0.02, float(np.clip(2 * first.max(initial=0), 5, 100)), 120)
    series = [Series(periods, response_spectrum(record, periods) / G)]
    title, marks = (
        "Its response spectrum, 5 % damping",
        [(period, "first period") for period in first],
    )
    return Figure(
        _TOPIC, title, "Period (s)", "Sa (g)", series, x_log=True, y_range=(0, None), marks=marks
    )
