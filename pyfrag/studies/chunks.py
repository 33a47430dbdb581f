"""Run pieces of work here or on a Dask cluster, keeping finished ones so that a run can resume."""

import hashlib
import pickle
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import fields, is_dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from pyfrag import __version__, _core
from pyfrag.errors import InputError, RunError, missing_extra
from pyfrag.studies.context import Context

CHECKPOINT = ".pyfrag-chunks"
_CHUNK_FILE = re.compile(r"[0-9a-f]{64}\.(npz|partial)")
_CONNECT_SECONDS = 15

T = TypeVar("T")
Arrays: TypeAlias = dict[str, NDArray[Any]]


class Chunk(Protocol):
    """A dataclass that carries all its inputs, so that workers need no shared file system."""

    @property
    def work(self) -> int: ...

    def prepared(self) -> "Chunk":
        """The same chunk with its single-threaded work done. `run` does not require it."""

    def run(self, threads: int | None) -> Arrays: ...


def run_chunks(chunks: Iterable[Chunk], context: Context) -> Iterator[tuple[int, Arrays]]:
    """Each chunk's position and arrays, in the order in which they finish."""
    waiting: dict[Any, tuple[int, Path | None, int]] = {}
    done: SimpleQueue[Any] = SimpleQueue()

    def finished(file: Path | None, work: int, arrays: Arrays) -> Arrays:
        if file is not None:
            _save(file, arrays)
        context.advance(work)
        return arrays

    def collect(until: int) -> Iterator[tuple[int, Arrays]]:
        while len(waiting) > until:
            future = done.get()
            with _cluster_errors():
                arrays = future.result()
            index, file, work = waiting.pop(future)
            yield index, finished(file, work, arrays)

    def look_up(chunk: Chunk) -> tuple[Chunk, Path | None, Arrays | None]:
        file = context.checkpoint and context.checkpoint / f"{_fingerprint(chunk)}.npz"
        saved = None if file is None else _load(file)
        return chunk if saved or context.client else chunk.prepared(), file, saved

    found: Iterator[tuple[Chunk, Path | None, Arrays | None]] = map(look_up, chunks)
    for index, (chunk, file, saved) in enumerate(found if context.threads == 1 else _ahead(found)):
        if saved is not None:
            yield index, finished(None, chunk.work, saved)
        elif context.client is None:
            yield index, finished(file, chunk.work, chunk.run(context.threads))
        else:
            future, slots = _submit(context, chunk)
            waiting[future] = index, file, chunk.work
            future.add_done_callback(done.put)
            # A few chunks for each worker keep it busy without holding the whole study in memory.
            yield from collect(until=3 * slots)
    yield from collect(until=0)


def _ahead(items: Iterator[T]) -> Iterator[T]:
    """Makes each item while the one before is in use. The kernel stays where Ctrl-C reaches it."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(list, islice(items, 1))
        while ready := coming.result():
            coming = pool.submit(list, islice(items, 1))
            yield from ready


def discard_checkpoint(folder: Path) -> None:
    with suppress(OSError):
        for file in folder.iterdir():
            if _CHUNK_FILE.fullmatch(file.name):
                file.unlink()
        folder.rmdir()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("cluster", "--scheduler") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError, RuntimeError):
        raise InputError(f"'{address}' is not an address", fix="write tcp://host:port") from None
    except OSError:
        raise RunError(f"no Dask scheduler answers at {address}") from None
    with client:
        yield client


def _submit(context: Context, chunk: Chunk) -> tuple[Any, int]:
    with _cluster_errors():
        # Dask's own threads fill a worker's cores, so each chunk takes one unless told otherwise.
        future = context.client.submit(
            _on_worker, __version__, pickle.dumps(chunk), context.threads or 1, pure=False
        )
        return future, max(1, sum(context.client.nthreads().values()))


def _on_worker(version: str, chunk: bytes, threads: int) -> Arrays:
    if version != __version__:
        raise RunError(f"a worker has pyfrag {__version__}, not {version}; install the same on all")
    arrays: Arrays = pickle.loads(chunk).run(threads)
    return arrays


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except (InputError, RunError):
        raise
    except Exception as error:
        raise RunError(f"the cluster failed: {type(error).__name__}: {error}") from error


def _fingerprint(chunk: Chunk) -> str:
    """A hash of everything a chunk's result depends on, so that a stale one cannot be reused."""
    digest = hashlib.blake2b(_code_fingerprint(), digest_size=32)
    _feed(digest.update, chunk)
    return digest.hexdigest()


def _feed(update: Callable[[Any], None], value: Any) -> None:
    # A pickle would do, but its bytes vary with how objects happen to be shared.
    update(type(value).__name__.encode())
    if isinstance(value, np.ndarray) and value.dtype != object:
        update(f"{value.dtype}{value.shape}".encode())
        update(np.ascontiguousarray(value))
    elif is_dataclass(value):
        _feed(update, [getattr(value, field.name) for field in fields(value)])
    elif isinstance(value, dict):
        _feed(update, list(value.items()))
    elif isinstance(value, list | tuple | np.ndarray):
        update(str(len(value)).encode())
        for item in value:
            _feed(update, item)
    elif isinstance(value, np.random.SeedSequence):
        _feed(update, [value.entropy, value.spawn_key])
    elif value is None or isinstance(value, str | int | float | np.generic):
        update(repr(value).encode())
    else:
        raise TypeError(f"a chunk cannot hold a {type(value).__name__}")


@cache
def _code_fingerprint() -> bytes:
    """The code itself, since two builds may differ and share a version number."""
    import scipy

    digest = hashlib.blake2b(f"{__version__} {np.__version__} {scipy.__version__}".encode())
    for file in [*sorted(Path(__file__).parent.parent.rglob("*.py")), Path(_core.__file__)]:
        digest.update(file.read_bytes())
    return digest.digest()


def _load(file: Path) -> Arrays | None:
    try:
        with file.open("rb") as opened, np.load(opened, allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        return None  # missing, or failing its checksum: run the chunk again


def _save(file: Path, arrays: Arrays) -> None:
    partial = file.with_suffix(".partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as opened:
            np.savez(opened, **arrays)  # type: ignore[arg-type]
        partial.replace(file)
    except OSError as error:
        raise RunError(f"could not save a chunk in {file.parent}: {error.strerror}") from None
