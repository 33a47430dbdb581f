"""Finished chunks on disk, from which a killed run resumes."""

import hashlib
import io
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from pyfrag import _core
from pyfrag.core import Arrays, RunError
from pyfrag.core.cache import fingerprint
from pyfrag.core.files import remove_abandoned, replace_files
from pyfrag.core.sources import PYTHON_HASH

CHECKPOINT = ".pyfrag-chunks"
_CHUNK_FILE = re.compile(r"[0-9a-f]{64}\.(npz|partial)")
# A file ends in a hash of all that comes before, since a zip file's checksums miss its headers.
_HASH_BYTES = hashlib.sha256().digest_size


def chunk_file(folder: Path, chunk: object) -> Path:
    """Named for everything that the result depends on, so that a stale one cannot be reused."""
    return folder / f"{fingerprint(_code_fingerprint(), chunk)}.npz"


def save_chunk(file: Path, arrays: Arrays) -> None:
    np.savez(archive := io.BytesIO(), **arrays)  # type: ignore[arg-type]
    content = archive.getvalue()
    try:
        replace_files(file.parent, {file.name: content + hashlib.sha256(content).digest()})
    except OSError as error:
        raise RunError(f"could not save a chunk in {file.parent}: {error.strerror}") from None


def load_chunk(file: Path) -> Arrays | None:
    """None for a chunk that is missing or damaged, and so has to be run."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    content = stored[:-_HASH_BYTES]
    if hashlib.sha256(content).digest() != stored[-_HASH_BYTES:]:
        return None
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return dict(arrays)


def discard_checkpoint(folder: Path) -> None:
    with suppress(OSError):
        remove_abandoned(folder)
        for file in folder.iterdir():
            if _CHUNK_FILE.fullmatch(file.name):
                file.unlink()
        folder.rmdir()


@cache
def _code_fingerprint() -> str:
    import scipy

    kernel = Path(_core.__file__).read_bytes()
    return fingerprint(PYTHON_HASH, kernel, np.__version__, scipy.__version__)
