"""In a worker: the user's files that the function reads through Python.

A saved analysis is stale once one of them has changed. One that keeps changing is a file of
results, such as a recorder's, which two workers must not share.
"""

import os
import sys
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from pyfrag.structure.external.model import file_hash
from pyfrag.structure.external.user_files import absolute, is_library
from pyfrag.text.file_names import relative_name


class FileWatch:
    """Of the files in and below `folders`. It cannot be switched off again."""

    def __init__(self, home: Path, folders: Collection[Path]) -> None:
        self._home, self._folders, self._start = home, folders, time.time_ns()
        self._read: list[Path] = []
        self._written: set[Path] = set()
        self._logs: set[Path] = set()
        self._times: dict[Path, int] = {}
        self._inputs: dict[Path, str] = {}
        self._rewritten: set[Path] = set()
        sys.addaudithook(self._note)

    def report(self) -> tuple[dict[str, str], tuple[str, ...]]:
        """The hash of each input so far, and the files that changed between two readings."""
        for file in set(self._read) - self._inputs.keys():
            self._inputs[file] = file_hash(file)
        self._read.clear()
        inputs = {f: code for f, code in self._inputs.items() if f not in self._written}
        return (
            {relative_name(file, self._home): code for file, code in inputs.items()},
            tuple(map(str, self._rewritten - self._logs)),
        )

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        with suppress(OSError, ValueError, TypeError):  # `open` itself will raise it
            file, flags = absolute(os.fsdecode(arguments[0])), arguments[2]
            if not self._is_watched(file):
                return
            if flags & os.O_APPEND:
                self._logs.add(file)
            if flags & (os.O_WRONLY | os.O_RDWR):
                self._written.add(file)
            elif file.is_file():
                changed = file.stat().st_mtime_ns
                if self._times.setdefault(file, changed) != changed:
                    self._rewritten.add(file)
                # What is younger than the worker is the work of an analysis.
                if not self._start <= changed <= time.time_ns():
                    self._read.append(file)

    def _is_watched(self, file: Path) -> bool:
        """Hidden folders hold the caches and settings of other programs."""
        below = [file.relative_to(each) for each in self._folders if file.is_relative_to(each)]
        is_shown = any(not any(part.startswith(".") for part in path.parts) for path in below)
        return is_shown and not is_library(file)
