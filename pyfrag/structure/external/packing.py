"""From a function, or from `file.py:function`, to a `UserModel`. Neither runs the user's code."""

import hashlib
import inspect
import io
import marshal
import os
import socket
import sys
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle

from pyfrag.core import InputError
from pyfrag.core.cache import fingerprint
from pyfrag.structure.external.contents import Contents
from pyfrag.structure.external.loading import WORKER_MARK, function_in_file
from pyfrag.structure.external.model import UserModel
from pyfrag.structure.external.user_files import UserFiles, absolute, is_library
from pyfrag.text.file_names import shown


def model_in_file(text: str) -> UserModel:
    """The function runs in its file's folder."""
    path, _, name = text.rpartition(":")
    if not (path and name.isidentifier()):
        path, name = text, "model"
    file = absolute(os.path.expanduser(path))  # noqa: PTH111 (Path's raises on ~nobody)
    files = UserFiles(file.parent)
    try:
        files.add_source(file, file.parent)
        files.compiled(file)
    except OSError as error:
        fix = "write --model file.py:function"
        raise InputError(f"cannot be read: {error.strerror}", fix=fix, file=path) from None
    except (SyntaxError, ValueError) as error:
        reason, line = error.args[0], getattr(error, "lineno", None)
        fix = "correct it, or name the Python file that defines the function"
        raise InputError(f"is not valid Python: {reason}", fix=fix, file=path, line=line) from None
    return _packed(name, (_InFile(file, name), {}), file.name, files, file.parent, {})


def model_of(function: Callable[..., object]) -> UserModel:
    """The function as it is now, with the values that it uses. It runs in the working folder."""
    if not callable(function):
        raise InputError(
            f"model is {function!r:.60}, which is not a function",
            fix="give the function itself: model=my_function",
        )
    if WORKER_MARK in os.environ:
        raise InputError(
            "a model's file starts a study of its own when it is imported",
            fix='put the call of pyfrag.run under `if __name__ == "__main__":`',
        )
    inner: Any = function
    while isinstance(inner, partial):
        inner = inner.func
    inner = inspect.unwrap(inner)
    name = getattr(inner, "__qualname__", type(inner).__qualname__)
    script = _file_with(inner)
    contents = Contents(script.parent if script else Path.cwd())
    try:
        described = contents.fingerprint(function)
        with ExitStack() as stack:
            registered = cloudpickle.list_registry_pickle_by_value()
            for module in contents.unimportable:
                if module.__name__ not in registered and module.__name__ in sys.modules:
                    cloudpickle.register_pickle_by_value(module)
                    stack.callback(cloudpickle.unregister_pickle_by_value, module)
            sent = function, contents.values
            return _packed(
                name, sent, described, contents.files, Path.cwd(), contents.lines, script
            )
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"the model cannot be sent to a worker process: {type(error).__name__}: {error}",
            fix="make open files, locks, connections and the like inside the function",
        ) from error


def _file_with(function: Any) -> Path | None:
    """The user's file that defines it. A notebook has none."""
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    name = getattr(function, "__globals__", getattr(module, "__dict__", {})).get("__file__")
    file = absolute(name) if name else None
    return file if file and file.is_file() and not is_library(file) else None


def _packed(
    name: str,
    sent: object,
    described: str,
    files: UserFiles,
    working_folder: Path,
    lines: dict[str, list[str]],
    script: Path | None = None,
) -> UserModel:
    """A `script` is not in the fingerprint, so that its other parts may change before a resume."""

    def named(file: Path) -> str:
        """From the folder that it is imported from, which leaves out this machine's paths."""
        folder = max(filter(file.is_relative_to, files.folders), default=file.parent)
        return shown(file.relative_to(folder).as_posix())

    def hashes(contents: dict[Path, bytes]) -> list[tuple[str, str]]:
        return sorted((named(f), hashlib.sha256(text).hexdigest()) for f, text in contents.items())

    data = files.data(working_folder)
    listed = ({script: script.read_bytes()} if script else {}) | files.sources
    paths = {*listed, *data, *(file.parent for file in (*listed, *data)), working_folder}
    _Pickler(pickled := io.BytesIO(), {str(p) for p in paths if p != p.parent}).dump(sent)
    return UserModel(
        {
            "function": name,
            "files": dict(hashes(listed)),
            "fingerprint": fingerprint(name, described, hashes(files.sources)),
        },
        pickled.getvalue(),
        files.home,
        working_folder,
        tuple(files.folders),
        files.sources,
        data,
        lines,
        socket.gethostname(),
    )


@dataclass(frozen=True)
class _InFile:
    """Unpickling this imports the file."""

    file: Path
    name: str

    def __reduce__(self) -> tuple[Any, ...]:
        return function_in_file, (self.file, self.name)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Marks the `paths`, so that a worker can lead them to its copies of the files."""

    def __init__(self, file: io.BytesIO, paths: Collection[str]) -> None:
        super().__init__(file)
        self._paths = paths

    def persistent_id(self, value: object) -> tuple[type, bytes] | None:
        if (type(value) is str or isinstance(value, Path)) and str(value) in self._paths:
            return type(value), os.fsencode(value)
        return None

    def reducer_override(self, value: Any) -> Any:
        # cloudpickle would drop the name of the code's file, which a traceback needs.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        # It would send a notebook's cached function by its name alone.
        if hasattr(type(value), "cache_info") and value.__module__ == "__main__":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., object], options: dict[str, Any]) -> object:
    return lru_cache(**options)(function)
