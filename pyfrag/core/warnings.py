"""Warnings as data. docs/warnings.md lists the codes, which never change their meaning."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from pyfrag.core.arrays import Booleans

Note = TypeVar("Note", bound=str)


class CodedWarning(str):
    """A sentence that also has a `code`, and the `file` that it speaks of, if any."""

    code: str
    message: str
    file: str | None

    def __new__(cls, code: str, message: str, file: str | None = None) -> Self:
        warning = super().__new__(cls, f"{file}: {message}" if file else message)
        warning.code, warning.message, warning.file = code, message, file
        return warning

    def __reduce__(self) -> tuple[Any, ...]:
        return CodedWarning, (self.code, self.message, self.file)

    def behind(self, label: str) -> "CodedWarning":
        """The same warning, behind the name of a case or the like."""
        return CodedWarning(self.code, f"{label}: {self}")


def with_codes(texts: Sequence[str], codes: Sequence[str]) -> list[CodedWarning]:
    """Stored warnings. Those of a result that was stored without codes get an empty one."""
    return list(map(CodedWarning, codes or [""] * len(texts), texts))


def count_warning(code: str, affected: Booleans, what: str) -> Iterator[CodedWarning]:
    """A warning that says how many analyses are affected, if any are."""
    if count := np.count_nonzero(affected):
        yield CodedWarning(code, f"{count:,} of {affected.size:,} analyses {what}")


def merge_by_file(warnings: Iterable[CodedWarning]) -> list[CodedWarning]:
    """One warning for all the files that share it, without the folders that they are in."""
    files: dict[tuple[str, str], list[str]] = {}
    for warning in dict.fromkeys(warnings):
        files.setdefault((warning.code, warning.message), []).append(Path(warning.file or "").name)
    return [CodedWarning(*key, first_few(names) or None) for key, names in files.items()]


def by_case(notes: Mapping[str, Sequence[Note]]) -> list[tuple[Note, list[str]]]:
    """Each note once, with the names of its cases unless it holds for all."""
    cases: dict[Note, dict[str, None]] = {}
    for name, own in notes.items():
        for note in own:
            cases.setdefault(note, {})[name] = None
    return [(note, [] if len(names) == len(notes) else [*names]) for note, names in cases.items()]


def first_few(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
