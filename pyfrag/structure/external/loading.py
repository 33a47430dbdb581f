"""In a worker: from a `UserModel` to the function."""

import importlib
import io
import linecache
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, cast

from pyfrag.core import InputError, suggest
from pyfrag.structure.external.model import UserModel, placed
from pyfrag.structure.external.user_files import absolute, is_library

WORKER_MARK = "PYFRAG_WORKER"  # in the environment
_SOURCES: dict[Path, bytes] = {}


def load_function(model: UserModel, copy: Path | None) -> Callable[..., object]:
    """`copy` is the folder with copies of the model's files, if this machine lacks them."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, marked: Any) -> object:
            kind, path = marked
            return kind(placed(Path(os.fsdecode(path)), copy))

    os.chdir(placed(model.working_folder, copy))
    sys.path[:0] = [str(placed(folder, copy)) for folder in model.folders]
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _Finder())
    _SOURCES.update({placed(file, copy): text for file, text in model.sources.items()})
    linecache.cache.update({name: (0, None, text, name) for name, text in model.lines.items()})
    function, values = Unpickler(io.BytesIO(model.pickled)).load()
    for name, own in values.items():
        vars(importlib.import_module(name)).update(own)
    return cast(Callable[..., object], function)


def function_in_file(file: Path, name: str) -> object:
    module_name = file.stem if file.stem not in sys.modules else f"users_{file.stem}"
    spec = spec_from_file_location(module_name, file, loader=_Loader(module_name, str(file)))
    assert spec is not None and spec.loader is not None
    sys.modules[module_name] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    if not callable(function := getattr(module, name, None)):
        names = [key for key, value in vars(module).items() if isinstance(value, FunctionType)]
        fix = suggest(name, names) if names else f"define {name}(record, variables) in it"
        raise InputError(f"has no function '{name}'", fix=fix, file=file.name)
    return function


class _Loader(SourceFileLoader):
    """Runs the text that the fingerprint is of: neither a later edit, nor a stale .pyc file."""

    def get_code(self, fullname: str) -> CodeType:
        file = absolute(self.path)
        text = _SOURCES[file] if file in _SOURCES else file.read_bytes()
        return compile(text, self.path, "exec", dont_inherit=True)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        origin = spec.origin if spec and type(spec.loader) is SourceFileLoader else None
        if spec and origin and not is_library(absolute(origin)):
            spec.loader = _Loader(name, origin)
        return spec
