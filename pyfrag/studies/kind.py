"""What a kind of study is given, and what it provides."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.chunks import Context
from pyfrag.core.figures import FigureOrTable
from pyfrag.fragility.intensity import Intensity
from pyfrag.output.case import Case
from pyfrag.risk.assessment import Risk
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import Schema
from pyfrag.uncertainty.sampling import stream
from pyfrag.uncertainty.variables import Variables


@dataclass(frozen=True, eq=False)
class CaseSpec:
    """One combination of overlays. A study that builds on another adds to `assumptions`."""

    name: str
    root: Entry
    variables: Variables
    seed: int
    assumptions: list[str]

    def __getitem__(self, key: str) -> Entry:
        return self.root[key]

    def stream(self, purpose: str, *index: int) -> np.random.SeedSequence:
        return stream(self.seed, purpose, *index)


@dataclass(frozen=True, eq=False)
class Plan:
    """One case, ready to run. `description` says what would run, in a line.

    Planning reads every key the case will use and raises every InputError it can, so that
    `pyfrag check` finds what `pyfrag run` would. `run` passes `work`, the number of analyses or
    the like, to `context.advance`. With `needs_model`, it calls `context.model`. A plan with a
    `risk` of its own sees to added scatter itself, and gets no figures of risk.
    """

    intensity: Intensity
    work: int
    description: str
    run: Callable[[Context], Case]
    needs_model: bool = False
    risk: Risk | None = None


@dataclass(frozen=True, kw_only=True)
class StudyKind:
    """`compare` gives figures and tables across the cases. `least_work` is a quick lower bound on
    a case's work, by which an oversized study is refused before anything is drawn. A study with
    `split` makes its own cases from the spec's one, and so takes no overlays.
    """

    description: str
    keys: Mapping[str, Schema]
    required: Sequence[str]
    plan: Callable[[CaseSpec], Plan]
    compare: Callable[[Sequence[Case]], list[FigureOrTable]] = lambda cases: []
    least_work: Callable[[CaseSpec], int] = lambda case: 0
    split: Callable[[CaseSpec], Sequence[CaseSpec]] | None = None
