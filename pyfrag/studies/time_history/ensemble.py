"""The trials of a case: which sampled structure meets which motion."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyfrag.arrays import Booleans, Floats, Integers
from pyfrag.soil.column import Column
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.ground_motion import GroundMotions
from pyfrag.spec.structure import Structure
from pyfrag.studies.time_history.batch import Batch, Procedure
from pyfrag.studies.time_history.scaling import Scaling

# A chunk is about a second of work, and holds at most this many samples of motion. Neither
# depends on the machine, so that saved chunks serve any number of threads or workers.
_STOREY_STEPS = 300_000_000
_MOTION_POINTS = 4_000_000
_ANALYSES = 50_000

EVERY_LEVEL = -1


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`samples` samples for each of `draws` posterior draws; `values` has a row for each.

    A row meets every motion of a suite, or else the motion simulated for its sample. `stripe`
    gives the index of the one level at which each motion of a suite runs, or EVERY_LEVEL.
    """

    values: Values
    structure: Structure
    site: Column | None
    motions: GroundMotions
    stripe: Integers
    samples: int
    draws: int = 1

    @property
    def records(self) -> int:
        """How many motions each row meets."""
        return 1 if self.motions.per_sample else self.motions.count

    @property
    def trials(self) -> int:
        return self.draws * self.samples * self.records

    def row(self, trial: Integers) -> Integers:
        return trial // self.records

    def sample(self, trial: Integers) -> Integers:
        return self.row(trial) % self.samples

    def draw(self, trial: Integers) -> Integers:
        return self.row(trial) // self.samples

    def record(self, trial: Integers) -> Integers:
        return trial % self.records

    def motion(self, trial: Integers) -> Integers:
        return self.sample(trial) if self.motions.per_sample else self.record(trial)

    def by_trial(self, value: float | Floats, trials: int) -> float | Floats:
        """A number that may differ by row, for each of the first trials."""
        return value[self.row(np.arange(trials))] if isinstance(value, np.ndarray) else value

    def stripes(self, trial: Integers, levels: int) -> Booleans:
        stripe = self.stripe[self.record(trial), None]
        return np.asarray((stripe == EVERY_LEVEL) | (stripe == np.arange(levels)))

    def analyses(self, procedure: Procedure, trial: Integers) -> int:
        """How many analyses these trials take; for IDA, how many are planned."""
        if procedure.method == "stripes":
            return int(self.stripes(trial, procedure.scaling.axis.levels.size).sum())
        return trial.size * (procedure.tracing.runs if procedure.tracing else 1)

    def batch(self, procedure: Procedure, trial: Integers) -> Batch:
        rows, sample = np.unique(self.row(trial), return_inverse=True)
        motions, motion = np.unique(self.motion(trial), return_inverse=True)
        return Batch(
            procedure,
            self.structure.take(rows),
            self.site and self.site.take(rows),
            self.motions.take(motions),
            int(trial[0]),
            sample,
            motion,
            self.stripes(trial, procedure.scaling.axis.levels.size),
            self.analyses(procedure, trial),
        )

    def batches(self, procedure: Procedure, start: int, stop: int) -> Iterator[Batch]:
        each = self.analyses(procedure, np.arange(self.records)) / self.records
        points = self.motions.points
        size = min(_STOREY_STEPS / (points * self.structure.stick.storeys), _ANALYSES) / each
        # Fewer analyses than this at once would leave SIMD lanes empty.
        size = max(size, 256 if procedure.tracing else 256 / each)
        if self.motions.count * points > _MOTION_POINTS:
            size = min(size, _MOTION_POINTS / points)
        if self.site is not None:  # every analysis then has a motion of its own
            size = min(size, _MOTION_POINTS / points / each)
        count = int(np.ceil((stop - start) / max(int(size), 1)))
        ends = start + np.arange(count + 1) * (stop - start) // count
        for first, last in pairwise(ends):
            yield self.batch(procedure, np.arange(first, last))


def read_stripes(motions: GroundMotions, scaling: Scaling, method: str, levels: Entry) -> Integers:
    """The level to which each motion of a suite is tied, if any."""
    entries = (None,) if motions.per_sample else motions.stripe
    stripe, known = np.full(len(entries), EVERY_LEVEL), scaling.axis.levels
    dimension = levels[0 if levels.is_list else "from"].quantity().unit.dimension
    for index, entry in enumerate(entries):
        if not entry:
            continue
        if method != "stripes":
            raise entry.error(f"has no meaning in a {method} analysis", "remove it")
        matches = np.isclose(known, entry.number(dimension) / scaling.factor, rtol=1e-6, atol=0)
        if not matches.any():
            raise entry.error("is not one of intensity.levels", "add it there, or correct it")
        stripe[index] = matches.argmax()
    if EVERY_LEVEL not in stripe and (bare := np.setdiff1d(np.arange(known.size), stripe)).size:
        raise levels.error(
            f"no record runs at {known[bare[0]]:g}", "add records, or drop the level"
        )
    return stripe
