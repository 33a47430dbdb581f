"""The motions of a case, which are made only when a chunk asks for them."""

from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, Integers
from pyfrag.core.figures import counted
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.record import MotionSet, Record
from pyfrag.motion.simulation.model import MotionModel

EVERY_LEVEL = -1


@dataclass(frozen=True, eq=False)
class MotionRecipe:
    """Some of a case's motions, small enough to send to a worker: records, then simulations."""

    recorded: MotionSet | None
    model: MotionModel | None
    seed: np.random.SeedSequence
    numbers: Integers

    def build(self) -> MotionSet:
        parts = [] if self.recorded is None else [self.recorded]
        if self.model is not None:
            parts.append(self.model.simulate(self.seed, self.numbers))
        return parts[0] if len(parts) == 1 else MotionSet.join(parts)


@dataclass(frozen=True, eq=False)
class GroundMotions:
    """A case's motions: its records, followed by those that `model` simulates.

    If `per_sample`, motion i belongs to sample i. Otherwise they are a suite under which every
    structure is run, with `names`. `stripe` is the index of the one level at which each runs, or
    EVERY_LEVEL. `grid` holds the listed magnitudes and distances; `magnitude` and `distance` are
    per motion, and NaN where unknown.

    `component` numbers the distinct motions, so a record that is listed again keeps its number.
    `group` numbers the independent ones, so the components of a recording share theirs. Both are
    as long as `stripe`, and count from 0 in order of first appearance. `chosen_from` describes the
    pool, if the records were selected.
    """

    records: tuple[Record, ...]
    model: MotionModel | None
    seed: np.random.SeedSequence
    per_sample: bool
    count: int
    names: tuple[str, ...]
    stripe: Integers
    group: Integers
    component: Integers
    magnitude: Floats
    distance: Floats
    grid: tuple[Floats, Floats] | None
    warnings: tuple[CodedWarning, ...]
    chosen_from: str | None = None

    @property
    def has_amplitude(self) -> bool:
        """Whether the motions mean anything before they are scaled."""
        return self.model is None or self.model.has_amplitude

    @property
    def points(self) -> int:
        """The length of the longest motion."""
        simulated = [] if self.model is None else [int(self.model.points().max())]
        return max([*map(len, self.records), *simulated])

    @property
    def dt(self) -> float:
        """The largest time step."""
        simulated = [] if self.model is None else [float(np.max(self.model.dt))]
        return max([*(record.dt for record in self.records), *simulated])

    def describe(self) -> str:
        if self.chosen_from:
            each = counted(int(np.count_nonzero(self.stripe == 0)), "motion")
            return f"{each} a level from a pool of {self.chosen_from}"
        parts = []
        if records := len(self.records):
            groups = int(self.group[:records].max()) + 1
            within = f" in {counted(groups, 'group')}" if groups < records else ""
            parts.append(counted(records, "record") + within)
        if self.model is not None:
            parts.append(counted(self.count - records, self.model.noun))
        return " and ".join(parts)

    def take(self, indices: Integers) -> MotionRecipe:
        """The recipe for the motions with these rising indices."""
        simulated = indices >= len(self.records)
        records = [self.records[index] for index in indices[~simulated].tolist()]
        # Numbered apart from the records, so that adding a record changes no simulated motion.
        numbers = indices[simulated] - len(self.records)

        return MotionRecipe(
            MotionSet.of(records) if records else None,
            self.model.take(numbers) if self.model is not None and numbers.size else None,
            self.seed,
            numbers,
        )
