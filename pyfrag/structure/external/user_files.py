"""The user's own files that some code imports or names, found without running it."""

import dis
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType

_LIBRARIES = (Path(os.__file__).parent, Path(__file__).parents[2])
# Data files go with every analysis that is sent to a cluster.
_MOST_DATA_BYTES = 5_000_000


def absolute(path: str | Path) -> Path:
    """Unlike `resolve`, this keeps links, so that a file has the name that Python gives it."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def is_library(path: Path) -> bool:
    """Whether it belongs to Python, to pyfrag or to an installed package."""
    installed = {"site-packages", "dist-packages", "lib-dynload"}.intersection(path.parts)
    return bool(installed) or any(map(path.is_relative_to, _LIBRARIES))


def within(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of every function and class that it defines."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from within(constant)


@dataclass
class UserFiles:
    """`sources` are imported from `folders`. Any of the `texts` may be the name of a file."""

    home: Path
    sources: dict[Path, bytes] = field(default_factory=dict)
    folders: dict[Path, None] = field(default_factory=dict)
    texts: dict[str, None] = field(default_factory=dict)

    def add_source(self, file: Path, folder: Path) -> None:
        self.folders[folder] = None
        if file not in self.sources:
            self.sources[file] = file.read_bytes()
            with suppress(SyntaxError, ValueError):  # importing it will tell the user
                self.add_code(self.compiled(file), file.parent)

    def compiled(self, file: Path) -> CodeType:
        return compile(self.sources[file], file, "exec", dont_inherit=True)

    def add_code(self, code: CodeType, beside: Path) -> None:
        """Follow its imports, wherever they stand."""
        for part in within(code):
            steps = [step for step in dis.get_instructions(part) if step.opname != "EXTENDED_ARG"]
            for index, step in enumerate(steps):
                if step.opname == "IMPORT_NAME":
                    level, names = steps[index - 2].argval, steps[index - 1].argval
                    self._add_import(step.argval, names or (), level, beside)
            for constant in part.co_consts:
                items = constant if isinstance(constant, tuple) else [constant]
                self.texts |= {item: None for item in items if isinstance(item, str)}

    def data(self, working_folder: Path) -> dict[Path, bytes]:
        """The files whose names stand in the code, the smallest first, as many as may be sent."""
        names = [text for text in self.texts if len(text) < 300 and text.strip("/\\. ")]
        bases = {self.home, working_folder, *(file.parent for file in self.sources)}
        bases |= set(filter(os.path.isdir, [base / name for base in bases for name in names]))
        named = {absolute(base / name) for base in bases for name in names} - self.sources.keys()
        sizes = sorted((file.stat().st_size, file) for file in filter(os.path.isfile, named))
        found, room = {}, _MOST_DATA_BYTES
        for size, file in sizes:
            if size and (room := room - size) >= 0 and not is_library(file):
                with suppress(OSError):
                    found[file] = file.read_bytes()
        return found

    def _add_import(self, module: str, names: Sequence[str], level: int, beside: Path) -> None:
        parts = module.split(".") if module else []
        if level:
            package = absolute(beside.joinpath(*[".."] * (level - 1)))
            places = [(package, next(filter(package.is_relative_to, self.folders), package))]
        else:
            folders = dict.fromkeys([*self.folders, self.home, *map(absolute, sys.path)])
            places = [(folder, folder) for folder in folders if not is_library(folder)]
        modules = [parts[:end] for end in range(1, len(parts) + 1)] + [[*parts, n] for n in names]
        for start, folder in places:
            paths = [start.joinpath(*each) for each in modules]
            files = [file for p in paths for file in (p / "__init__.py", Path(f"{p}.py"))]
            if found := [f for f in filter(os.path.isfile, files) if not is_library(f)]:
                for file in found:
                    self.add_source(file, folder)
                return
