"""All that a function of this session depends on, in a form that is the same in every run.

A pickle would not do: its bytes vary with the order of sets, with file names and with line numbers.
"""

import copyreg
import linecache
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from importlib.machinery import SourceFileLoader
from inspect import getattr_static
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MappingProxyType, ModuleType, SimpleNamespace
from typing import Any

import cloudpickle
import numpy as np

from pyfrag.core import InputError
from pyfrag.core.cache import fingerprint
from pyfrag.structure.external.user_files import UserFiles, absolute, is_library, within

_DATA = (str, int, float, np.generic, np.ndarray, list, tuple, dict, set, PurePath, SimpleNamespace)
# Python adds or changes these as it goes.
_NOT_CONTENT = {"__slotnames__", "__annotations__", "__doc__", "__firstlineno__"}


class Contents:
    """`describe` notes what it meets on its way.

    A worker imports the user's `files` afresh, and is then given the `values` that their modules
    have here, since a script may have changed them. It cannot import the `unimportable` modules.
    `lines` are those of the code that it gets without a file, for tracebacks.
    """

    def __init__(self, home: Path) -> None:
        self.files = UserFiles(home)
        self.values: dict[str, dict[str, object]] = {}
        self.unimportable: set[ModuleType] = set()
        self.lines: dict[str, list[str]] = {}
        self._seen: dict[int, tuple[int, object]] = {}

    def fingerprint(self, function: object) -> str:
        described = self.describe(function)
        modules: dict[str, object] = {}
        while waiting := [
            (name, module)
            for name, module in sorted(sys.modules.copy().items())
            if name not in self.values
            and file_of(module) in self.files.sources
            and _folder_of(module)
        ]:
            modules |= {name: self._module_values(name, module) for name, module in waiting}
        return fingerprint(described, sorted(modules.items()))

    def describe(self, value: Any) -> object:
        if isinstance(value, str | PurePath):
            self.files.texts[str(value)] = None
            home = str(self.files.home)
            return str(value).replace(home, ".", 1) if len(home) > 1 else str(value)
        if value is None or type(value) in (bool, int, float, bytes):
            return value
        if type(value) is tuple:
            return [self.describe(item) for item in value]
        if type(value) in (set, frozenset):
            return sorted(fingerprint(self.describe(item)) for item in value)
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_argcount
            return value.co_code, value.co_exceptiontable, names, self.describe(value.co_consts)
        if id(value) in self._seen:
            return "as before", self._seen[id(value)][0]
        self._seen[id(value)] = len(self._seen), value  # which also keeps its id from being reused
        return type(value).__name__, self.describe(self._parts(value))

    def _parts(self, value: Any) -> tuple[object, ...]:
        if type(value) is list:
            return tuple(value)
        if type(value) in (dict, MappingProxyType):
            return tuple(value.items())
        if isinstance(value, ModuleType):
            return (value.__name__,) if self._can_import(value) else _attributes(value)
        if isinstance(value, FunctionType | type):
            module = sys.modules.get(value.__module__)
            if module and self._can_import(module) and _is_found_in(module, value):
                return value.__module__, value.__qualname__
            if isinstance(value, type):
                return value.__name__, value.__bases__, _attributes(value)
            return self._function_parts(value)
        if isinstance(value, property):
            return value.fget, value.fset
        if hasattr(type(value), "cache_info") or isinstance(value, staticmethod | classmethod):
            return (value.__wrapped__,)
        try:
            reducer = copyreg.dispatch_table.get(type(value))
            parts = reducer(value) if reducer else value.__reduce_ex__(4)
        except Exception:  # if it matters, pickling will fail too, and say so
            return tuple(getattr(value, "__dict__", {}).items())
        if isinstance(parts, str):
            return (parts,)
        return tuple(tuple(part) if isinstance(part, Iterator) else part for part in parts)

    def _function_parts(self, function: FunctionType) -> tuple[object, ...]:
        code, known = function.__code__, function.__globals__
        self.files.add_code(code, self.files.home)
        self.lines[code.co_filename] = linecache.getlines(code.co_filename)
        names = sorted({name for part in within(code) for name in part.co_names})
        used = {name: known[name] for name in names if name in known and name != "__file__"}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # it has no value yet
                used[name] = cell.cell_contents
        return code, function.__defaults__, function.__kwdefaults__, vars(function), used

    def _can_import(self, module: ModuleType) -> bool:
        if not _is_users(module):
            return True
        if (folder := _folder_of(module)) is None:
            self.unimportable.add(module)
            return False
        parts = module.__name__.split(".")
        for end in range(1, len(parts) + 1):  # its packages are imported too
            file = file_of(sys.modules.get(".".join(parts[:end])))
            if file and file.suffix == ".py":
                self.files.add_source(file, folder)
        return True

    def _module_values(self, name: str, module: ModuleType) -> object:
        self._check_current(module)
        self.values[name] = values = {}
        for key, value in _attributes(module):
            if isinstance(value, ModuleType):
                self._can_import(value)
            elif self._may_have_changed(value):
                with suppress(Exception):  # a worker then has the one that the file makes
                    cloudpickle.dumps(value)
                    values[key] = value
        return self.describe(tuple(sorted(values.items())))

    def _may_have_changed(self, value: object) -> bool:
        is_code = isinstance(value, FunctionType | type)
        owner = sys.modules.get((value if is_code else type(value)).__module__)
        if is_code:
            return owner is not None and not self._can_import(owner)
        return value is None or isinstance(value, _DATA) or bool(owner and _is_users(owner))

    def _check_current(self, module: ModuleType) -> None:
        """Else a worker would run the new code with the old values."""
        file = file_of(module)
        assert file is not None
        written: dict[str, list[object]] = {}
        for code in within(self.files.compiled(file)):
            written.setdefault(code.co_qualname, []).append(self.describe(code))
        for _, value in _attributes(module):
            if isinstance(value, FunctionType) and value.__globals__ is vars(module):
                forms = written.get(value.__code__.co_qualname)
                if forms and self.describe(value.__code__) not in forms:
                    raise InputError(
                        "has changed since it was imported",
                        fix=f"call importlib.reload({module.__name__}), or restart Python",
                        file=file,
                    )


def file_of(module: object) -> Path | None:
    name = getattr_static(module, "__file__", None)  # getattr would wake a lazy module
    return absolute(name) if isinstance(name, str) else None


def _is_users(module: ModuleType) -> bool:
    file = file_of(module)
    return module.__name__ == "__main__" or bool(
        file and file.suffix == ".py" and not is_library(file)
    )


def _folder_of(module: ModuleType) -> Path | None:
    """The folder from which a plain import of its name gives this module, if there is one."""
    file, parts = file_of(module), tuple(module.__name__.split("."))
    if file is None or type(module.__loader__) is not SourceFileLoader or parts == ("__main__",):
        return None
    path = file.parent if file.stem == "__init__" else file.with_suffix("")
    is_named_so = path.parts[-len(parts) :] == parts and sys.modules.get(module.__name__) is module
    return path.parents[len(parts) - 1] if is_named_so and file.is_file() else None


def _is_found_in(module: ModuleType, value: FunctionType | type) -> bool:
    with suppress(AttributeError):
        return reduce(getattr, value.__qualname__.split("."), module) is value  # type: ignore
    return module.__name__ == "builtins"


def _attributes(owner: ModuleType | type) -> tuple[tuple[str, Any], ...]:
    is_module = isinstance(owner, ModuleType)
    return tuple(
        (key, value)
        for key, value in vars(owner).items()
        if key not in _NOT_CONTENT and not (is_module and key.startswith("__"))
    )
