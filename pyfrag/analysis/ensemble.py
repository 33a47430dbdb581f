"""The trials of a case: which sampled structure is run under which motion."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from pyfrag.analysis.batch import Batch, Procedure
from pyfrag.analysis.method import Method
from pyfrag.analysis.table import RecordSet, ResponseTable
from pyfrag.core import Arrays, Floats, Integers, Unit, take
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.soil.column import SoilColumn
from pyfrag.soil.response import soil_warnings
from pyfrag.structure.external.structure import ExternalStructure
from pyfrag.structure.protocol import Structure

# A chunk is about a second of work, and holds at most this many samples of motion. Neither
# depends on the machine, so that saved chunks serve any number of threads or workers.
_OSCILLATOR_STEPS = 300_000_000
_MOTION_POINTS = 4_000_000
_ANALYSES = 50_000


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`samples` samples for each of `draws` posterior draws; `values` has a row for each.

    A row is run under every motion of a suite, or else under the motion simulated for its sample.
    """

    values: Mapping[str, Floats]
    units: Mapping[str, Unit]
    structure: Structure
    site: SoilColumn | None
    motions: GroundMotions
    procedure: Procedure
    samples: int
    draws: int = 1

    @property
    def records(self) -> int:
        """How many motions each row is run under."""
        return self.motions.stripe.size

    @property
    def trials(self) -> int:
        return self.draws * self.samples * self.records

    @property
    def analyses(self) -> int:
        return self.draws * self.samples * int(self._planned.sum())

    def running(self, method: Method, levels: Floats) -> "Ensemble":
        """The same trials, by another method or at other levels."""
        intensity = replace(self.procedure.intensity, levels=levels)
        return replace(self, procedure=replace(self.procedure, method=method, intensity=intensity))

    def with_set_intensity(self, threads: int | None) -> "Ensemble":
        """Ready to be scaled as a set, whose intensity no chunk could find from its own motions."""
        motions, procedure = self.motions, self.procedure
        size = max(_MOTION_POINTS // motions.points, 1)
        blocks = np.split(np.arange(motions.count), range(size, motions.count, size))
        each = [procedure.intensity_of(motions.take(block).build(), threads) for block in blocks]
        mean = float(np.exp(np.log(np.concatenate(each)).mean()))
        return replace(self, procedure=replace(procedure, set_intensity=mean))

    def row(self, table: ResponseTable) -> Integers:
        """For each analysis, the row of `values` and the sample of the structure."""
        return table.draw * self.samples + table.sample

    def batch(self, trial: Integers) -> Batch:
        row, record = np.divmod(trial, self.records)
        rows, sample = np.unique(row, return_inverse=True)
        motions, motion = np.unique(
            row % self.samples if self.motions.per_sample else record, return_inverse=True
        )
        return Batch(
            self.procedure,
            self.structure.take(rows),
            take(self.site, rows),
            self.motions.take(motions),
            int(trial[0]),
            sample,
            motion,
            self.motions.stripe[record],
            int(self._planned[record].sum()),
            self._names(motions) if isinstance(self.structure, ExternalStructure) else (),
        )

    def batches(self, start: int, stop: int) -> Iterator[Batch]:
        each, points = self._planned.mean(), self.motions.points
        size = min(_OSCILLATOR_STEPS / (points * self.structure.cost), _ANALYSES) / each
        # Fewer analyses than this at once would leave SIMD lanes empty.
        size = max(size, 256 if self.procedure.method.in_rounds else 256 / each)
        if self.motions.count * points > _MOTION_POINTS:
            size = min(size, _MOTION_POINTS / points)
        if self.site is not None:  # every analysis then has a motion of its own
            size = min(size, _MOTION_POINTS / points / each)
        count = int(np.ceil((stop - start) / max(int(size), 1)))
        ends = start + np.arange(count + 1) * (stop - start) // count
        return (self.batch(np.arange(first, last)) for first, last in pairwise(ends))

    def table(self, runs: Arrays) -> ResponseTable:
        """From the arrays of the batches, end to end."""
        channels, motions = dict(runs), self.motions
        row, record = np.divmod(channels.pop("trial"), self.records)
        draw, sample = np.divmod(row, self.samples)
        names = [demand.name for demand in self.procedure.demands]
        return ResponseTable(
            sample=sample,
            record=record,
            group=motions.group[record],
            draw=draw,
            level=channels.pop("level"),
            scale=channels.pop("scale"),
            status=channels.pop("status"),
            demands=dict(zip(names, channels.pop("demands").T, strict=True)),
            cut_off=channels.pop("cut_off"),
            records=RecordSet(
                motions.names or [""],
                motions.magnitude,
                motions.distance,
                motions.grid,
                motions.component,
            ),
            variables={n: (x / self.units[n].factor)[row] for n, x in self.values.items()},
            channels=channels,
        )

    def warnings(self, table: ResponseTable) -> Iterator[CodedWarning]:
        """What the structure and the soil have to say about the analyses."""
        channels, procedure = table.channels, self.procedure
        yield from dict.fromkeys(
            warning
            for demand in procedure.demands
            for warning in self.structure.warnings(
                channels, self.row(table), table.finished, demand.measure, procedure.solver
            )
        )
        if self.site is not None:
            unit = self.procedure.intensity.unit
            yield from soil_warnings(
                channels["soil_strain"], channels["soil_converged"], table.level, unit
            )

    def _names(self, motions: Integers) -> tuple[str, ...]:
        known = self.motions
        return tuple(f"sample-{i}" if known.per_sample else known.names[i] for i in motions)

    @cached_property
    def _planned(self) -> Integers:
        return self.procedure.method.planned(self.procedure.intensity.levels, self.motions.stripe)
