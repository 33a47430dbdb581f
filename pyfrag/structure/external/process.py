"""One worker process, as its parent sees it.

It is a plain subprocess, since `multiprocessing` would fork our threads or run the user's script
again, and a Dask worker may not use it.
"""

import os
import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from subprocess import DEVNULL, PIPE
from threading import Lock, Thread
from typing import IO, Any

from pyfrag.structure.external.loading import WORKER_MARK
from pyfrag.structure.external.outcome import Outcome
from pyfrag.structure.external.worker import NEW_ANALYSIS

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    "from pyfrag.structure.external.worker import serve; serve()"
)
# The workers fill the cores, so their libraries get one thread unless the user says otherwise.
_DEFAULTS = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
_DEFAULTS |= {"PYTHONHASHSEED": "0"}
_SETTINGS = {"MPLBACKEND": "Agg", "PYTHONIOENCODING": "utf-8:replace", WORKER_MARK: "1"}
# A worker that hangs in C cannot notice that we were killed. This shell does, as its input ends.
_GUARD = 'read line; kill -s KILL -- "-$0"'
_KEPT_BYTES, _KEPT_LINES = 8000, 20
_POLL_SECONDS, _PARTING_SECONDS = 0.2, 2.0
_ENDED = object()


class WorkerProcess:
    def __init__(self) -> None:
        command = [sys.executable, "-u", "-c", _PROGRAM, *map(os.path.abspath, sys.path)]
        environment = _DEFAULTS | os.environ | _SETTINGS
        # In a session of its own, Ctrl-C misses it, and it can be killed with all its children.
        self._process = subprocess.Popen(
            command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=environment, start_new_session=True
        )
        self._guard = None
        if os.name == "posix":
            guard = ["/bin/sh", "-c", _GUARD, str(self._process.pid)]
            self._guard = subprocess.Popen(
                guard, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, start_new_session=True
            )
        assert self._process.stdin is not None
        self._jobs, self._output, self._lock = self._process.stdin, b"", Lock()
        self._replies: SimpleQueue[Any] = SimpleQueue()
        self._listener = Thread(target=self._keep_output, args=[self._process.stderr], daemon=True)
        self._listener.start()
        Thread(target=self._take_replies, args=[self._process.stdout], daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, message: object, overdue: Callable[[float], str | None]) -> Any:
        """Its reply, or else the `Outcome` of a failure.

        `overdue` is given the seconds so far, and answers with a cause once they are too many.
        """
        start = time.monotonic()
        with suppress(OSError, ValueError):  # it has ended, which is noticed below
            self._jobs.write(pickle.dumps(message))
            self._jobs.flush()
        while True:
            was_alive = self.is_alive  # a child of its own may hold the pipe open
            try:
                reply = self._replies.get(timeout=_POLL_SECONDS)
            except Empty:
                if was_alive and (cause := overdue(time.monotonic() - start)):
                    self.stop()
                    return Outcome.failure(cause, self._last_output())
                if was_alive:
                    continue
                reply = _ENDED
            return self._crash() if reply is _ENDED else reply

    def dismiss(self) -> None:
        """Let an idle worker end by itself, so that it closes the user's files."""
        with suppress(OSError):
            self._jobs.close()

    def stop(self, *, patiently: bool = False) -> None:
        if patiently:
            self.dismiss()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_PARTING_SECONDS)
        with self._lock:
            if self._guard and self._guard.returncode is None:
                self._guard.communicate(b"\n")
            self._process.kill()
            self._process.wait()
            self.dismiss()

    def _crash(self) -> Outcome:
        self.stop(patiently=True)
        code, output = self._process.returncode, self._last_output()
        names = {-each.value: each.name for each in signal.Signals}
        cause = f"crashed with {names.get(code, f'exit status {code}')}"
        if printed := output.partition("Fatal Python error")[0].strip():
            cause += f" after printing: {printed.splitlines()[-1]}"
        return Outcome.failure(cause, output)

    def _last_output(self) -> str:
        self._listener.join(_PARTING_SECONDS)
        text = self._output.rpartition(NEW_ANALYSIS)[2].decode(errors="replace")
        return "\n".join(text.strip().splitlines()[-_KEPT_LINES:])

    def _keep_output(self, stream: IO[bytes]) -> None:
        with stream:
            while piece := os.read(stream.fileno(), 65536):
                self._output = (self._output + piece)[-_KEPT_BYTES:]

    def _take_replies(self, stream: IO[bytes]) -> None:
        with stream, suppress(Exception):
            while True:
                self._replies.put(pickle.load(stream))
        self._replies.put(_ENDED)
