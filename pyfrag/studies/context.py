"""What a kind of study provides, and what it may use while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from pyfrag.output.case import Case, Intensity


@dataclass(frozen=True, eq=False)
class Context:
    """How to run. Nothing here may change a number."""

    threads: int | None = None
    report: bool = True  # whether exhibits are wanted
    client: Any = None  # of dask.distributed
    checkpoint: Path | None = None
    advance: Callable[[float], None] = lambda work: None
    # Lets the cases of one run share work, such as a soil column they have in common.
    memo: dict[Any, Any] = field(default_factory=dict)


class Plan(Protocol):
    """One case, ready to run. A study's `plan(case: CaseSpec)` makes it.

    Planning reads every key the case will use and raises every InputError it can, so that
    `pyfrag check` finds what `pyfrag run` would.
    """

    @property
    def intensity(self) -> Intensity:
        """The axis of the curves to come; the hazard is checked against it."""

    @property
    def work(self) -> int:
        """The number of analyses, or the like; `run` passes as much to `context.advance`."""

    def describe(self) -> str:
        """What would run, in a line."""

    def run(self, context: Context) -> Case: ...
