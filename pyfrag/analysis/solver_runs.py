"""The analyses of a user's function. Each is shared out, saved and counted on its own.

One may take minutes, beside which motions, scaling and tracing cost nothing. So chunks stay in this
process, and only the calls of the function go to workers or to a cluster.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from pyfrag.analysis.checkpoint import chunk_file, load_chunk, save_chunk
from pyfrag.analysis.chunks import Context
from pyfrag.analysis.solver_workers import ClusterWorkers, LocalWorkers, Workers
from pyfrag.core import Arrays, RunError, Status, evenly_spread
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.demands import DEMAND_MEASURES, Demand
from pyfrag.structure.external.model import UserModel, file_hash
from pyfrag.structure.external.outcome import Job, Outcome

_FIRST_FEW = 6
_QUIET_SECONDS = 60.0


class SolverRuns:
    """Those of one case."""

    def __init__(
        self, model: UserModel, demands: Sequence[Demand], workers: Workers, context: Context
    ) -> None:
        self._model, self._demands, self._workers, self._context = model, demands, workers, context
        self._has_begun = self._has_spoken = False
        self._longest = 0.0
        self._storeys: dict[str, int] = {}
        self._signed: set[str] = set()
        self._readers: dict[str, str] = {}  # of each file that is rewritten, the first worker
        self._hashes: dict[str, str] = {}
        self._saved: list[Path] = []

    def analyse(self, count: int, job: Callable[[int], Job]) -> list[Outcome]:
        # From all over the round, so that one bad record or level does not stop the run.
        first = [] if self._has_begun else evenly_spread(count, _FIRST_FEW).tolist()
        self._has_begun, outcomes = True, {}
        for index, outcome in self._run(list(dict.fromkeys([*first, *range(count)])), job):
            outcomes[index] = outcome
            self._context.advance(1)
            if index in first and all(i in outcomes and outcomes[i].cause for i in first):
                raise _all_failed([outcomes[i] for i in first], job(first[0]))
        return [outcomes[index] for index in range(count)]

    def warnings(self) -> Iterator[CodedWarning]:
        if self._signed:
            yield CodedWarning(
                "solver-signed",
                f"The model returned negative values of {', '.join(sorted(self._signed))}, whose "
                "sizes were used. Check that it returns the largest absolute value over time.",
            )

    def _run(self, order: list[int], job: Callable[[int], Job]) -> Iterator[tuple[int, Outcome]]:
        """In the order in which they finish."""
        waiting: dict[Any, tuple[int, Path | None]] = {}
        done: SimpleQueue[Any] = SimpleQueue()

        def collect(until: int) -> Iterator[tuple[int, Outcome]]:
            while len(waiting) > until or not done.empty():
                future = self._next(done)
                index, file = waiting.pop(future)
                outcome = self._workers.outcome_of(future)
                self._check_files(outcome)
                outcome = self._checked(outcome)
                # A failure is not saved, since the next run may mend it.
                if file and not outcome.cause:
                    save_chunk(file, _to_arrays(outcome))
                    self._saved.append(file)
                yield index, outcome

        for index in order:
            file = self._file_of(made := job(index))
            if (saved := file and self._load(file)) and not self._checked(saved).cause:
                yield index, saved
                continue
            future, slots = self._workers.submit(made, self._longest)
            waiting[future] = index, file
            future.add_done_callback(done.put)
            yield from collect(until=2 * slots)
        yield from collect(until=0)

    def _next(self, done: SimpleQueue[Any]) -> Any:
        patience = max(_QUIET_SECONDS, 10 * self._longest)
        while True:
            try:
                return done.get(timeout=patience)
            except Empty:
                if self._workers.timeout is None and not self._has_spoken:
                    self._has_spoken = True
                    logging.getLogger("pyfrag").warning(
                        f"No analysis has ended in the last {patience:.0f} s. If the model can "
                        "hang, or takes an hour, give `structure.external.timeout`."
                    )

    def _checked(self, outcome: Outcome) -> Outcome:
        if outcome.status != Status.OK:
            return outcome
        for demand in self._demands:
            if (name := demand.measure.name) not in outcome.values:
                return Outcome.failure(f"returned no {name}, which the study needs")
            demand.check_storeys(outcome.values[name].size)
        for name, values in outcome.values.items():
            if (storeys := self._storeys.setdefault(name, values.size)) != values.size:
                raise RunError(
                    f"the model returned {name} for {storeys} storeys in one analysis, and for "
                    f"{values.size} in another; return the same storeys every time"
                )
            if (values < 0).any() and not DEMAND_MEASURES[name].residual:
                self._signed.add(name)
        self._longest = max(self._longest, outcome.seconds)
        return outcome

    def _check_files(self, outcome: Outcome) -> None:
        for file in outcome.rewritten:
            if self._readers.setdefault(file, outcome.worker) != outcome.worker:
                for saved in self._saved:
                    saved.unlink(missing_ok=True)
                raise RunError(
                    f"the model reads {file}, which changes during the run, in several workers at "
                    "once. One analysis could get the results of another. Give each analysis a "
                    "folder of its own with tempfile.TemporaryDirectory, or use one thread"
                )

    def _file_of(self, job: Job) -> Path | None:
        folder, record = self._context.checkpoint, job.record
        inputs = record.name, record.acceleration, record.dt, job.variables
        return folder and chunk_file(folder, (self._model.provenance["fingerprint"], inputs))

    def _load(self, file: Path) -> Outcome | None:
        """None also if a file that the analysis read has changed."""
        if (arrays := load_chunk(file)) is None:
            return None
        for name, then in arrays.pop("inputs").tolist():
            if name not in self._hashes:
                self._hashes[name] = file_hash(self._model.home / name)
            if self._hashes[name] != then:
                return None
        outcome = Outcome(Status(arrays.pop("status").item()), seconds=arrays.pop("seconds").item())
        return replace(outcome, values=arrays)


@contextmanager
def solver_runs(
    demands: Sequence[Demand], timeout: float | None, context: Context
) -> Iterator[SolverRuns]:
    """No worker process outlives it."""
    model = context.model
    assert model is not None
    workers: Workers = (
        LocalWorkers(model, timeout, context.threads)
        if context.client is None
        else ClusterWorkers(model, timeout, context.client)
    )
    with closing(workers):
        yield SolverRuns(model, demands, workers, context)


def _to_arrays(outcome: Outcome) -> Arrays:
    kept = {
        "status": outcome.status,
        "seconds": outcome.seconds,
        "inputs": [*outcome.inputs.items()],
    }
    return {name: np.array(value) for name, value in kept.items()} | outcome.values


def _all_failed(outcomes: Sequence[Outcome], job: Job) -> RunError:
    which = f"each of its first {len(outcomes)} analyses" if outcomes[1:] else "its first analysis"
    return RunError(
        f"the model failed in {which}. Under '{job.record.name}' it {outcomes[0].cause}\n"
        f"{outcomes[0].detail}".rstrip()
    )
