"""The ways in which pyfrag refuses or fails."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

_MOST_LISTED = 50


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, what is wrong, and what would be right."""

    message: str
    fix: str | None = None
    file: str | None = None
    line: int | None = None
    key: str | None = None
    samples: Any = field(default=None, compare=False, repr=False)  # true for those at fault

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        text = ": ".join(part for part in (place, self.key, self.message) if part)
        return f"{text}\n  fix: {self.fix}" if self.fix else text


class InputError(ValueError):
    """Bad input. `problems` lists every fault that was found."""

    def __init__(
        self,
        message: str,
        *,
        fix: str | None = None,
        file: str | PathLike[str] | None = None,
        line: int | None = None,
        key: str | None = None,
        samples: Any = None,
    ) -> None:
        self.problems: tuple[Problem, ...] = (
            Problem(message, fix, None if file is None else str(file), line, key, samples),
        )
        super().__init__(message)

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> "InputError":
        """Several faults as one error, without repeats."""
        distinct = tuple(dict.fromkeys(problems))
        error = cls(distinct[0].message)
        error.problems = distinct
        return error

    def at(self, file: str | PathLike[str], line: int | None = None) -> "InputError":
        """The same error, placed in `file` wherever it has no place yet."""
        return self.of(
            p if p.file else replace(p, file=str(file), line=line) for p in self.problems
        )

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_LISTED]]
        if len(self.problems) > _MOST_LISTED:
            lines.append(f"and {len(self.problems) - _MOST_LISTED} more")
        return "\n".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError.of, (self.problems,)


class Problems(list[Problem]):
    """Collects faults, so that all of them are reported at once."""

    @contextmanager
    def collect(self) -> Iterator[None]:
        """Note an InputError of the block, and go on after it."""
        try:
            yield
        except InputError as error:
            self.extend(error.problems)

    def raise_any(self) -> None:
        if self:
            raise InputError.of(self)


class RunError(RuntimeError):
    """The input was sound, but the run failed."""


class ExpectationError(RunError):
    """The run finished, but missed what the spec's `expect` states. It is kept in `result`."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


def suggest(word: object, choices: Iterable[str]) -> str:
    """A fix that names the nearest choice, or lists them all."""
    names = list(choices)
    near = difflib.get_close_matches(str(word).lower()[:100], names, n=1)
    if near:
        return f"did you mean '{near[0]}'?"
    listed = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return f"use one of: {listed}"


def missing_extra(extra: str, purpose: str) -> InputError:
    """The error for a feature whose optional packages are not installed."""
    return InputError(
        f"{purpose} needs the '{extra}' extra, which is not installed",
        fix=f'in a clone of pyfrag, run: pip install ".[{extra}]"',
    )
