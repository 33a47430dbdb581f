"""The worker processes of one model on one machine: one for each thread that asks at once.

OpenSeesPy holds one global model, and a crash or a hang must cost only its own analysis.
"""

import os
import socket
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from pyfrag.core import RunError
from pyfrag.structure.external.model import UserModel
from pyfrag.structure.external.outcome import Job, Outcome
from pyfrag.structure.external.process import WorkerProcess
from pyfrag.structure.external.worker import not_loaded

# Without a time-out: an hour until an analysis has finished, and then a multiple of the longest.
_FIRST_SECONDS, _LEAST_SECONDS, _TIMES_LONGEST = 3600.0, 300.0, 100
_LOADING_SECONDS = 600.0


class WorkerPool:
    def __init__(self, model: UserModel, timeout: float | None) -> None:
        self._model, self._timeout, self._longest = model, timeout, 0.0
        self._all: set[WorkerProcess] = set()
        self._idle: list[WorkerProcess] = []
        self._lock, self._is_closed = threading.Lock(), False
        self._copy = None
        if not model.is_here():
            self._copy = TemporaryDirectory(prefix="pyfrag-", ignore_cleanup_errors=True)
            model.copy_to(Path(self._copy.name))

    def analyse(self, job: Job, longest: float) -> Outcome:
        """`longest` is the time of the longest analysis that has finished anywhere, or zero."""
        self._longest = max(self._longest, longest)
        worker = self._ready_worker()
        outcome: Outcome = worker.ask(job, self._overdue)
        if outcome.cause:  # it may have left half a model behind, for the next analysis to find
            self._retire(worker)
        else:
            with self._lock:
                self._idle.append(worker)
        if outcome.values:
            self._longest = max(self._longest, outcome.seconds)
        name = f"{socket.gethostname()} {os.getpid()} {threading.get_ident()}"
        return replace(outcome, worker=name)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            idle, busy = list(self._idle), self._all - set(self._idle)
        for worker in busy:
            worker.stop()
        for worker in idle:
            worker.dismiss()
        for worker in idle:
            worker.stop(patiently=True)
        if self._copy:
            self._copy.cleanup()

    def _ready_worker(self) -> WorkerProcess:
        with self._lock:
            if self._is_closed:
                raise RunError("the run has been stopped")
            is_new = not self._idle
            worker = WorkerProcess() if is_new else self._idle.pop()
            self._all.add(worker)
        if is_new:
            copy = Path(self._copy.name).resolve() if self._copy else None
            refusal = worker.ask((self._model, copy), partial(_past, _LOADING_SECONDS))
            if refusal is not None:
                self._retire(worker)
                raise not_loaded(self._model, refusal) if isinstance(refusal, Outcome) else refusal
        elif not worker.is_alive:
            self._retire(worker)
            return self._ready_worker()
        return worker

    def _retire(self, worker: WorkerProcess) -> None:
        worker.stop(patiently=True)
        with self._lock:
            self._all.discard(worker)

    def _overdue(self, seconds: float) -> str | None:
        if self._timeout is not None:
            return _past(self._timeout, seconds)
        limit = max(_LEAST_SECONDS, _TIMES_LONGEST * self._longest or _FIRST_SECONDS)
        cause = "timed out at the default limit; give `structure.external.timeout`"
        return cause if seconds > limit else None


def _past(limit: float, seconds: float) -> str | None:
    return f"timed out after {limit:g} s" if seconds > limit else None
