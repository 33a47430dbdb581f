"""A user's function as a study sees it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pyfrag.core import Arrays, Booleans, Floats, Integers, take
from pyfrag.core.figures import Figure
from pyfrag.core.status import CAUSE
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.demands import DEMAND_MEASURES, IMPLAUSIBLE_DRIFT, DemandMeasure
from pyfrag.structure.external.outcome import Job, Outcome
from pyfrag.structure.protocol import Solver


@dataclass(frozen=True, eq=False)
class ExternalStructure:
    """`values` are those of every variable, and `stated_periods` may be none.

    A plan has no `analyse`, since a spec alone runs no code. The run supplies it; it is given the
    number of jobs, and the function that makes each.
    """

    values: dict[str, Floats]
    stated_periods: tuple[float, ...]
    timeout: float | None
    analyse: Callable[[int, Callable[[int], Job]], Sequence[Outcome]] | None = None

    @property
    def samples(self) -> int:
        return max(map(len, self.values.values()), default=1)

    @property
    def storeys(self) -> None:
        return None

    @property
    def channels(self) -> Collection[str]:
        return [measure.channel for measure in DEMAND_MEASURES.values()]

    @property
    def cost(self) -> int:
        """Its analyses are shared out and saved one by one, so its chunks need not be small."""
        return 1

    def periods(self) -> Floats:
        return np.array(self.stated_periods)

    def take(self, samples: Integers) -> "ExternalStructure":
        return replace(self, values=take(self.values, samples))

    def recording(self, channels: Collection[str]) -> "ExternalStructure":
        return self

    def respond(
        self,
        motions: MotionSet,
        sample: Integers,
        motion: Integers,
        scale: Floats,
        solver: Solver,
        threads: int | None,
    ) -> tuple[NDArray[np.uint8], Arrays]:
        """It has only the channels that some analysis has returned, and the `CAUSE` of each."""

        def job(index: int) -> Job:
            record = motions.record(motion[index], motions.names[motion[index]])
            values = {name: float(drawn[sample[index]]) for name, drawn in self.values.items()}
            return Job(record.scaled(scale[index]), values)

        assert self.analyse is not None
        outcomes = self.analyse(sample.size, job)
        channels: Arrays = {CAUSE: np.array([each.cause for each in outcomes], dtype=object)}
        for row, outcome in enumerate(outcomes):
            for name, values in outcome.values.items():
                measure = DEMAND_MEASURES[name]
                if measure.channel not in channels:
                    channels[measure.channel] = np.full((sample.size, values.size), np.nan)
                channels[measure.channel][row] = values if measure.residual else np.abs(values)
        return np.array([each.status for each in outcomes], dtype=np.uint8), channels

    def warnings(
        self,
        channels: Arrays,
        sample: Integers,
        finished: Booleans,
        demand: DemandMeasure,
        solver: Solver,
    ) -> Iterator[CodedWarning]:
        if "drift" in demand.name and demand.channel in channels:
            yield from count_warning(
                "implausible-drift",
                finished & (np.abs(channels[demand.channel]).max(axis=1) > IMPLAUSIBLE_DRIFT),
                f"return a {demand.name} above {100 * IMPLAUSIBLE_DRIFT:g} %, and count as "
                "finished. Return a ratio, not per cent, and give demand.collapse_at.",
            )

    def figures(self, record: Record, solver: Solver, topic: str) -> list[Figure]:
        return []
