"""Peak drifts and accelerations over the height, from the channels of a response table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.analysis.figures import RESPONSE
from pyfrag.analysis.method import Method
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats, G, Integers
from pyfrag.core.figures import Figure, Series
from pyfrag.fragility.intensity import Intensity

# The levels that are drawn lie nearest to these shares of the highest at which most stand.
_SHARES = np.array([0.25, 0.5, 1.0])
_COLOURS = (1, 0, 3)
_CAPTION = (
    "The median, and the band from 16 to 84 %, of each storey's peak. Analyses that collapsed or "
    "did not converge are left out, and so is an intensity at which more than half did."
)


@dataclass(frozen=True)
class _Profile:
    title: str
    label: str
    factor: float  # from SI
    at_floors: bool = False


_PROFILES = {
    "storey_drift": _Profile("Drift over the height", "Peak drift (%)", 100),
    "floor_acceleration": _Profile(
        "Acceleration over the height", "Peak absolute acceleration (g)", 1 / G, at_floors=True
    ),
}


def profile_figures(table: ResponseTable, method: Method, axis: Intensity) -> Iterator[Figure]:
    """Of the channels that have several storeys."""
    for name, profile in _PROFILES.items():
        if name not in table.channels or table.channels[name].size < 2 * len(table):
            continue
        values, ground = np.abs(table.channels[name]), table.channels.get("ground_acceleration")
        floors = np.arange(1, values.shape[1] + 1)
        if profile.at_floors and ground is not None:
            values, floors = np.column_stack([ground, values]), np.append(0, floors)
        if np.isnan(values[table.finished]).any():
            continue
        series = []
        groups = _groups(table, values * profile.factor, method, axis)
        for (label, peaks), colour in zip(groups, _COLOURS, strict=False):
            x, y = np.percentile(peaks, (16, 50, 84), axis=0), floors
            if not profile.at_floors:
                x, y = x.repeat(2, axis=1), np.column_stack([floors - 1, floors]).ravel()
            # A band fills upwards, so this one is given as its outline, filled to one level.
            around = np.append(x[0], x[2, ::-1]), np.append(y, y[::-1])
            base = np.full(2 * y.size, y[0])
            series.append(Series(*around, None, "band", colour, base))
            series.append(Series(x[1], y, label, "line", colour))
        if series:
            caption = f"By {axis.label}. {_CAPTION}"
            figure = Figure(RESPONSE, profile.title, profile.label, "Floor", series, caption)
            yield replace(figure, x_range=(0, None), y_range=(0, int(floors[-1])))


def _groups(
    table: ResponseTable, values: Floats, method: Method, axis: Intensity
) -> Iterator[tuple[str, Floats]]:
    """The name of each intensity that is drawn, and the `values` of the analyses that stand."""
    bare = replace(table, variables={}, channels={})
    if (read := method.at_levels(bare, axis.levels)) is None:
        thirds = np.array_split(np.argsort(table.level), _SHARES.size)
        parts = [rows for rows in thirds if _most_stand(table, rows)]
        ranges = (table.level[rows[[0, -1]]] for rows in parts)
        names = [f"{low:.3g} to {axis.text(high, 3)}" for low, high in ranges]
        read = table
    else:
        levels = axis.levels[[_most_stand(read, rows) for rows in read.rows_at(axis.levels)]]
        if levels.size > _SHARES.size:
            levels = levels[
                np.unique(np.abs(levels / levels[-1] - _SHARES[:, None]).argmin(axis=1))
            ]
        if not levels.size:
            return
        # An IDA reads each storey off its own curve, as it does a demand.
        columns = []
        for column in values.T:
            read = method.at_levels(replace(bare, demands={"": column}), levels)
            assert read is not None
            columns.append(read.demand)
        values, parts = np.column_stack(columns), read.rows_at(levels)
        names = [axis.text(level, 3) for level in levels]
    for name, rows in zip(names, parts, strict=True):
        standing = rows[read.finished[rows]]
        count = f", {standing.size:,} of {rows.size:,} stand" if standing.size < rows.size else ""
        yield name + count, values[standing]


def _most_stand(table: ResponseTable, rows: Integers) -> bool:
    return bool(0 < rows.size <= 2 * np.count_nonzero(table.finished[rows]))
