"""The analyses of a portfolio. Classes that are alike share the kernel's batches.

What a class is run under depends on that class alone, so no other row can change its curves.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyfrag.analysis.batch import Batch, Procedure
from pyfrag.analysis.chunks import Context, run_chunks
from pyfrag.analysis.method import Method
from pyfrag.analysis.table import RecordSet, ResponseTable
from pyfrag.core import Arrays, Floats, Integers, Status, evenly_spread
from pyfrag.fragility.intensity import Intensity
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.measures import STANDARD_DAMPING, Measure
from pyfrag.motion.record import MotionSet
from pyfrag.structure.classes.building import BuildingClass
from pyfrag.structure.classes.sticks import class_sticks
from pyfrag.structure.protocol import Solver

# Motions are scaled to these levels, in g or in m/s: 40 to a decade, from 0.0002 to 470.
_LADDER = np.array([float(f"{10 ** (step / 40):.3g}") for step in range(-148, 108)])
_PILOT_MOTIONS, _HALVINGS = 7, 6
# From the intensities at which the first and the last threshold are typically reached, the levels
# go this far down and up.
_BELOW, _ABOVE = 3.0, 2.0
# Of a chunk. None depends on the machine, so that saved chunks serve any.
_STEPS, _ANALYSES, _MOTION_POINTS = 200_000_000, 50_000, 4_000_000


def class_axis(measure: Measure) -> Intensity:
    """With every level to which a motion may be scaled."""
    unit = measure.kind.customary_unit or ""
    levels = _LADDER if unit == "g" else np.round(100 * _LADDER, 6)
    damping = STANDARD_DAMPING if measure.is_spectral else None
    return Intensity(measure.name, unit, levels, measure.period, damping=damping)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClassRuns:
    """If the `method` scales, each motion is run `repeats` times for each class."""

    classes: Sequence[BuildingClass]
    motions: GroundMotions
    method: Method
    repeats: int
    solver: Solver
    degrading: bool
    seed: np.random.SeedSequence

    @property
    def analyses(self) -> int:
        """Those of one class that its curves rest on."""
        return self.repeats * self.motions.count

    @property
    def pilot_analyses(self) -> int:
        return 2 * self._pilot.size * _HALVINGS if self.method.scales else 0

    def tables(self, context: Context) -> list[ResponseTable]:
        count, motions = self.motions.count, self.motions
        motion = np.repeat(np.arange(count), self.repeats)
        rung = np.zeros((len(self.classes), motion.size), dtype=np.int64)
        if self.method.scales:
            # In random order, since a suite is often listed by magnitude or distance.
            order = np.random.default_rng(self.seed).permutation(count)
            place = (order[:, None] + count * np.arange(self.repeats)).ravel() / (motion.size - 1)
            low, high = self._ranges(context).T[..., None]
            rung = np.rint(low + place * (high - low)).astype(np.int64)
        runs, zeros = self._run(motion, rung, context), np.zeros_like(motion)
        records = RecordSet(
            motions.names, motions.magnitude, motions.distance, None, motions.component
        )
        return [
            ResponseTable(
                sample=zeros,
                record=motion,
                group=motions.group[motion],
                draw=zeros,
                level=runs["level"][index],
                scale=runs["scale"][index],
                status=runs["status"][index].astype(np.int8),
                demands={building.demand.name: runs["demands"][index]},
                records=records,
            )
            for index, building in enumerate(self.classes)
        ]

    @cached_property
    def _pilot(self) -> Integers:
        return evenly_spread(self.motions.count, _PILOT_MOTIONS)

    def _ranges(self, context: Context) -> Floats:
        """Each class's lowest and highest rung, by bisection under a few of the motions."""
        motion = np.repeat(self._pilot, 2)
        sought = np.tile([each.thresholds[[0, -1]] for each in self.classes], self._pilot.size)
        rung = np.full(sought.shape, _LADDER.size // 2)
        for halving in range(_HALVINGS):
            runs = self._run(motion, rung, context)
            reached = (runs["status"] != Status.OK) | (runs["demands"] >= sought)
            rung = rung + np.where(reached, -1, 1) * (_LADDER.size >> (halving + 2))
        typical = np.median(_LADDER[rung].reshape(len(rung), -1, 2), axis=1)
        ends = np.sort(typical, axis=1) * [1 / _BELOW, _ABOVE]
        return np.asarray(np.interp(ends, _LADDER, np.arange(_LADDER.size)))

    def _run(self, motion: Integers, rung: Integers, context: Context) -> Arrays:
        """Class i under `motion[j]` at `rung[i, j]`. The arrays have the shape of `rung`."""
        cells: list[tuple[Integers, slice]] = []

        def batches() -> Iterator[Batch]:
            for columns, motions, own in self._blocks(motion):
                for rows in self._alike(own.size, int(motions.points[own].sum())):
                    cells.append((rows, columns))
                    yield self._batch(rows, motions, own, rung[rows, columns])

        found = {key: np.empty(rung.shape) for key in ("level", "scale", "status", "demands")}
        for index, arrays in run_chunks(batches(), context):
            for key, values in found.items():
                values[cells[index]] = arrays[key].reshape(cells[index][0].size, -1)
        return found

    def _blocks(self, motion: Integers) -> Iterator[tuple[slice, MotionSet, Integers]]:
        """Columns whose motions fit in memory, those motions, and each column's among them."""
        distinct, size = np.unique(motion), max(_MOTION_POINTS // self.motions.points, 1)
        for block in np.array_split(distinct, -(-distinct.size // size)):
            columns = slice(*np.searchsorted(motion, [block[0], block[-1] + 1]))
            yield columns, self.motions.take(block).build(), np.searchsorted(block, motion[columns])

    def _alike(self, analyses: int, points: int) -> Iterator[Integers]:
        """The classes of each chunk, if each has so many analyses of so many points in all."""
        groups: dict[tuple[int, bool, Measure], list[int]] = {}
        for index, each in enumerate(self.classes):
            groups.setdefault((each.storeys, each.fails, each.measure), []).append(index)
        for (storeys, *_), members in groups.items():
            size = max(min(_STEPS // (points * storeys), _ANALYSES // analyses), 1)
            yield from np.array_split(members, -(-len(members) // size))

    def _batch(self, rows: Integers, motions: MotionSet, motion: Integers, rung: Integers) -> Batch:
        classes = [self.classes[row] for row in rows]
        axis, demand = class_axis(classes[0].measure), classes[0].demand
        return Batch(
            procedure=Procedure(self.method, axis, self.solver, (demand,), np.inf),
            structure=class_sticks(classes, degrading=self.degrading),
            site=None,
            motions=motions,
            first=0,
            sample=np.repeat(np.arange(rows.size), motion.size),
            motion=np.tile(motion, rows.size),
            stripe=rung.ravel(),
            work=rung.size,
        )
