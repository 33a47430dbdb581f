"""Chunks on a Dask cluster, whose workers must run the very code that the client does."""

import pickle
import socket
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Thread
from typing import Any, Protocol

from pyfrag import __version__, _core
from pyfrag.core import InputError, RunError
from pyfrag.core.errors import missing_extra
from pyfrag.core.sources import PYTHON_HASH

_CONNECT_SECONDS = 15
_SAME_CODE = "install the same commit of pyfrag here and on every worker, and restart the workers"


class Work(Protocol):
    """A chunk, or one analysis of a user's solver."""

    def run(self, threads: int | None) -> object: ...


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("cluster", "--scheduler") from None
    connected: Future[Any] = Future()

    def attempt() -> None:
        try:
            connected.set_result(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            connected.set_exception(error)

    # Dask's own timeout ends when the port accepts. It then waits for a greeting without limit.
    Thread(target=attempt, daemon=True).start()
    try:
        client = connected.result(_CONNECT_SECONDS)
    except Exception as error:
        raise _not_connected(address, error) from None
    with client:
        yield client


def _not_connected(address: str, error: Exception) -> InputError | RunError:
    from distributed.comm import get_address_host_port

    try:
        get_address_host_port(address)
    except Exception:
        return InputError(f"'{address}' is not an address", fix="write tcp://host:port")
    reason = "" if isinstance(error, OSError) else f" ({type(error).__name__}: {error})"
    return RunError(
        f"no Dask scheduler answers at {address}{reason}; "
        "give the scheduler's port, usually 8786, and not the dashboard's"
    )


def submit(client: Any, chunk: Work, threads: int | None) -> tuple[Any, int]:
    """The chunk's future, and the number of chunks that the cluster can run at once."""
    # Dask's own threads fill a worker's cores, so each chunk takes one unless told otherwise.
    call = _Call(_code(), pickle.dumps(chunk), threads or 1)
    with _cluster_errors():
        future = client.submit(pickle.loads, pickle.dumps(call), pure=False)
        return future, max(1, sum(client.nthreads().values()))


def result_of(future: Any) -> Any:
    with _cluster_errors():
        return future.result()


def run_everywhere(client: Any, work: Work) -> None:
    """On every worker at once, however busy it is."""
    client.run(pickle.loads, pickle.dumps(_Call(_code(), pickle.dumps(work), 1)))


@dataclass(frozen=True)
class _Call:
    """Unpickling this runs the chunk.

    Dask then handles only bytes, so the scheduler needs no pyfrag, and a worker that lacks it
    fails the task in the ordinary way.
    """

    code: str
    chunk: bytes
    threads: int

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_worker, (self.code, self.chunk, self.threads)


def _on_worker(code: str, chunk: bytes, threads: int) -> object:
    """Other commits call this too, so its name and its arguments must stay."""
    if code != _code():
        raise RunError(
            f"a worker on {socket.gethostname()} has pyfrag {_code()}, not {code}; {_SAME_CODE}"
        )
    return pickle.loads(chunk).run(threads)


def _code() -> str:
    return f"{__version__} (Python sources {PYTHON_HASH[:16]}, Rust sources {_core.SOURCE_HASH})"


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, RunError):
        raise
    except ImportError as error:
        raise RunError(f"a worker cannot load this pyfrag ({error}); {_SAME_CODE}") from error
    except Exception as error:
        raise RunError(f"the cluster failed: {type(error).__name__}: {error}") from error
