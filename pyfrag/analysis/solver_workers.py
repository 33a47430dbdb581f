"""Where a user's function runs: in worker processes here, or in those of a cluster's workers."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Lock, Timer
from typing import Any, Protocol

from pyfrag import _core
from pyfrag.analysis import cluster
from pyfrag.structure.external.model import UserModel
from pyfrag.structure.external.outcome import Job, Outcome
from pyfrag.structure.external.pool import WorkerPool

# A client that is killed cannot close its pools, so they close when they are left idle.
_IDLE_SECONDS = 120.0


class Workers(Protocol):
    timeout: float | None

    def submit(self, job: Job, longest: float) -> tuple[Any, int]:
        """The job's future, and how many can run at once. `longest` is as for a `WorkerPool`."""

    def outcome_of(self, future: Any) -> Outcome: ...

    def close(self) -> None: ...


class LocalWorkers:
    def __init__(self, model: UserModel, timeout: float | None, threads: int | None) -> None:
        self.timeout, self._slots = timeout, _core.thread_count(threads)
        self._pool, self._threads = WorkerPool(model, timeout), ThreadPoolExecutor(self._slots)

    def submit(self, job: Job, longest: float) -> tuple[Any, int]:
        return self._threads.submit(self._pool.analyse, job, longest), self._slots

    def outcome_of(self, future: Any) -> Outcome:
        outcome: Outcome = future.result()
        return outcome

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)


class ClusterWorkers:
    def __init__(self, model: UserModel, timeout: float | None, client: Any) -> None:
        self.timeout, self._client = timeout, client
        self._task = _Task(secrets.token_hex(16), model, timeout)
        self._waiting: set[Any] = set()

    def submit(self, job: Job, longest: float) -> tuple[Any, int]:
        task = replace(self._task, job=job, longest=longest)
        future, slots = cluster.submit(self._client, task, None)
        self._waiting.add(future)
        return future, slots

    def outcome_of(self, future: Any) -> Outcome:
        self._waiting.discard(future)
        outcome: Outcome = cluster.result_of(future)
        return outcome

    def close(self) -> None:
        with suppress(Exception):  # the cluster may be what has failed
            self._client.cancel(list(self._waiting))
            cluster.run_everywhere(self._client, self._task)


# On a worker of the cluster, by the name of their run.
_POOLS: dict[str, "_KeptPool"] = {}
_LOCK = Lock()


@dataclass
class _KeptPool:
    pool: WorkerPool
    busy: int = 0
    timer: Timer | None = None


@dataclass(frozen=True, eq=False)
class _Task:
    """Without a job, it closes the pool of its run."""

    name: str
    model: UserModel
    timeout: float | None
    job: Job | None = None
    longest: float = 0.0

    def run(self, threads: int | None) -> Outcome | None:
        if self.job is None:
            self._close(if_idle=False)
            return None
        with _LOCK:
            if self.name not in _POOLS:
                _POOLS[self.name] = _KeptPool(WorkerPool(self.model, self.timeout))
            kept = _POOLS[self.name]
            kept.busy += 1
        try:
            return kept.pool.analyse(self.job, self.longest)
        finally:
            with _LOCK:
                kept.busy -= 1
                if kept.timer:
                    kept.timer.cancel()
                kept.timer = Timer(_IDLE_SECONDS, self._close, kwargs={"if_idle": True})
                kept.timer.daemon = True
                kept.timer.start()

    def _close(self, *, if_idle: bool) -> None:
        with _LOCK:
            kept = _POOLS.get(self.name)
            if kept is None or (if_idle and kept.busy):
                return
            del _POOLS[self.name]
            if kept.timer:
                kept.timer.cancel()
        kept.pool.close()
