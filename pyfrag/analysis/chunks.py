"""Run pieces of work here or on a Dask cluster, keeping finished ones so that a run can resume."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

from pyfrag import _core
from pyfrag.analysis import cluster
from pyfrag.analysis.batch import Batch
from pyfrag.analysis.checkpoint import chunk_file, load_chunk, save_chunk
from pyfrag.core import Arrays
from pyfrag.core.cache import Cache
from pyfrag.structure.external.model import UserModel

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Context:
    """How to run. Nothing here may change a number, except the user's `model`."""

    threads: int | None = None
    report: bool = True  # whether figures and tables are wanted
    client: Any = None  # of dask.distributed
    checkpoint: Path | None = None
    advance: Callable[[int], None] = lambda work: None
    # Lets the cases of one run share work, such as a soil column they have in common. It holds
    # the levels of two cases; a long comparison must not hoard them all.
    cache: Cache = field(default_factory=lambda: Cache(size=64))
    model: UserModel | None = None


def run_chunks(chunks: Iterable[Batch], context: Context) -> Iterator[tuple[int, Arrays]]:
    """Each chunk's position and arrays, in the order in which they finish."""
    waiting: dict[Any, tuple[int, Path | None, int]] = {}
    done: SimpleQueue[Any] = SimpleQueue()

    def finished(file: Path | None, work: int, arrays: Arrays) -> Arrays:
        if file is not None:
            save_chunk(file, arrays)
        context.advance(work)
        return arrays

    def collect(until: int) -> Iterator[tuple[int, Arrays]]:
        while len(waiting) > until:
            future = done.get()
            index, file, work = waiting.pop(future)
            yield index, finished(file, work, cluster.result_of(future))

    def look_up(chunk: Batch) -> tuple[Batch, Path | None, Arrays | None]:
        file = context.checkpoint and chunk_file(context.checkpoint, chunk)
        saved = None if file is None else load_chunk(file)
        return chunk if saved or context.client else chunk.prepared(), file, saved

    ready: Iterator[tuple[Batch, Path | None, Arrays | None]] = map(look_up, chunks)
    if _core.thread_count(context.threads) > 1:
        ready = _ahead(ready)
    for index, (chunk, file, saved) in enumerate(ready):
        if saved is not None:
            yield index, finished(None, chunk.work, saved)
        elif context.client is None:
            yield index, finished(file, chunk.work, chunk.run(context.threads))
        else:
            future, slots = cluster.submit(context.client, chunk, context.threads)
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
