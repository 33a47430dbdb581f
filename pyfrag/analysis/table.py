"""The response table. Whatever made the analyses, their statistics read nothing else."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfrag.analysis.joining import join
from pyfrag.core import Arrays, Booleans, Floats, Integers, Status, take

RESERVED_COLUMNS = ("case", "draw", "sample", "record", "level", "status", "demand", "soil_strain")
_FEWEST_PAIRS = 5


@dataclass(frozen=True, eq=False)
class RecordSet:
    """What is known of each record. An unknown magnitude or distance (in m) is NaN.

    `grid` holds the magnitudes and distances at which a fragility surface is wanted. A record
    that is listed more than once has one number in `component`.
    """

    names: Sequence[str]
    magnitude: Floats
    distance: Floats
    grid: tuple[Floats, Floats] | None = None
    component: Integers | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class ResponseTable:
    """A row for each analysis, in any order. No combination of indices has to be present.

    `sample`, `record`, `group` and `draw` count from 0. Records of one `group` are resampled
    together, and `draw` is that of a calibration's posterior. `level` is in the unit of the
    intensity, and `variables` in their own units. `demands` are in SI by their name, and NaN
    unless the status is OK; `channels` hold further responses. An analysis is `cut_off` if it
    ran to its end, and counts as collapsed only for the size of its demand.
    """

    sample: Integers
    record: Integers
    group: Integers
    draw: Integers
    level: Floats
    scale: Floats
    status: NDArray[np.int8]
    demands: dict[str, Floats]
    records: RecordSet
    cut_off: Booleans | None = None
    variables: dict[str, Floats] = field(default_factory=dict)
    channels: Arrays = field(default_factory=dict)

    def __len__(self) -> int:
        return self.level.size

    @property
    def demand(self) -> Floats:
        """In the study's own measure, which comes first."""
        return next(iter(self.demands.values()))

    @property
    def finished(self) -> Booleans:
        return np.asarray(self.status == Status.OK)

    def failed(self, *, unconverged: bool) -> Booleans:
        """The collapses, with or without the analyses that did not converge."""
        return ~self.finished if unconverged else np.asarray(self.status == Status.COLLAPSED)

    def take(self, rows: Integers) -> "ResponseTable":
        columns = {name: value for name, value in vars(self).items() if name != "records"}
        return replace(self, **take(columns, rows))

    def of_demand(self, name: str | None) -> "ResponseTable":
        """With this demand alone; None is the study's own, at which alone analyses are cut off."""
        own = next(iter(self.demands))
        if name in (None, own):
            return replace(self, demands={own: self.demand})
        return replace(self, demands={name: self.demands[name]}, cut_off=None)

    def rows_at(self, levels: Floats) -> list[Integers]:
        """The rows at each of the levels."""
        order = np.argsort(self.level, kind="stable")
        starts, stops = (np.searchsorted(self.level[order], levels, s) for s in ("left", "right"))
        return [order[start:stop] for start, stop in zip(starts, stops, strict=True)]

    def independent(self, rows: Integers | slice = slice(None)) -> int:
        """The groups of records or the samples that these rows rest on, whichever are fewer.

        Where there is only one of either, it is the number of the other.
        """
        counts = [np.count_nonzero(np.bincount(i[rows])) for i in (self.group, self.sample)]
        return int(min(counts) if min(counts) > 1 else max(counts))

    def component_beta(self) -> float | None:
        """The scatter of single components' intensities about the geometric mean of their pair."""
        if self.records.component is None or self.group.max() == self.records.component.max():
            return None
        _, rows = np.unique(self.records.component[self.record], return_index=True)
        group, logs = self.group[rows], np.log(self.level[rows] / self.scale[rows])
        counts = np.bincount(group)
        if np.count_nonzero(counts == 2) < _FEWEST_PAIRS:
            return None
        deviations = logs - np.bincount(group, logs)[group] / counts[group]
        return float(np.sqrt(np.mean(deviations[counts[group] == 2] ** 2)))

    def joined(self, other: "ResponseTable") -> "ResponseTable":
        """The rows of both, in the order of draw, sample, record and level."""

        def both(ours: Any, theirs: Any) -> Any:
            if isinstance(ours, dict):
                return join([dict(ours), dict(theirs)])
            return np.concatenate([ours, theirs]) if isinstance(ours, np.ndarray) else ours

        table = ResponseTable(**{key: both(x, vars(other)[key]) for key, x in vars(self).items()})
        return table.take(np.lexsort((table.level, table.record, table.sample, table.draw)))

    def columns(self, channels: Mapping[str, str], demands: Mapping[str, str]) -> Arrays:
        """Those of responses.csv. `channels` and `demands` give the names of their columns.

        A name that a variable already has gains an underscore.
        """
        columns = {
            **({"draw": self.draw} if self.draw.any() else {}),
            "sample": self.sample,
            "record": np.array(self.records.names, dtype=object)[self.record],
            "level": self.level,
            **self.variables,
            "status": np.array([s.name.lower() for s in Status], dtype=object)[self.status],
            "demand": self.demand,
        }
        for name, values in self._further_columns(channels, demands):
            while name in columns:
                name += "_"
            columns[name] = values
        return columns

    def _further_columns(
        self, channels: Mapping[str, str], demands: Mapping[str, str]
    ) -> Iterator[tuple[str, NDArray[Any]]]:
        for key, name in channels.items():
            if key in self.channels:
                by_storey = self.channels[key].reshape(len(self), -1).T
                yield from ((name.format(n), column) for n, column in enumerate(by_storey, 1))
        yield from ((name, self.demands[key]) for key, name in demands.items())
        if np.isfinite(self.scale).any():
            yield "scale_factor", self.scale
        # With these two, the file gives the same curves when it is read back.
        names = self.records.names
        if (self.group != self.record).any() or len(set(names)) < len(names):
            yield "record_group", self.group
        if self.cut_off is not None and self.cut_off.any():
            yield "cut_off", self.cut_off.astype(float)


def numbered(*keys: NDArray[np.generic]) -> Integers:
    """A number from 0 for each combination of the keys, in their order."""
    order = np.lexsort(keys[::-1])
    changes = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    numbers = np.zeros(order.size, dtype=np.int64)
    numbers[order[1:]] = changes.cumsum()
    return numbers
