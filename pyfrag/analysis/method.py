"""What a method of analysis provides: which analyses to run, and the curves that they give."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Arrays, Floats, Integers, Parameters
from pyfrag.core.details import CaseDetails, CurveDetails, DemandStatistics
from pyfrag.core.figures import FigureOrTable
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.demand import Capacity
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve
from pyfrag.fragility.resampling import Weighting

if TYPE_CHECKING:
    from pyfrag.analysis.levels import Analysed, LevelSearch


@dataclass(frozen=True, kw_only=True)
class FragilityOptions:
    """The `fragility` section. The defaults are those of a study that has no limit states."""

    distributions: tuple[str, ...] = ()
    fit: str = "none"
    shared_beta: bool = False
    unconverged_fail: bool = True
    confidence: float = 0.9
    bootstrap: int = 0


@dataclass(frozen=True, kw_only=True)
class DemandLimits:
    """In SI, for the study's own demand. From `collapse_at` an analysis counts as collapsed.

    A cloud's regression leaves out demands below `lower`, and is censored at `upper`.
    """

    collapse_at: float = np.inf
    lower: float = 0.0
    upper: float = np.inf


@dataclass(frozen=True, eq=False)
class Request:
    """What is asked of a response table. A capacity that varies has a median for each row."""

    intensity: Intensity
    states: dict[str, Capacity]
    options: FragilityOptions
    labels: Mapping[str, str] = field(default_factory=dict)  # of the demands, by name
    limits: DemandLimits = field(default_factory=DemandLimits)
    chosen_levels: bool = False  # whether pyfrag has chosen them
    from_file: bool = False  # whether the analyses were made elsewhere, so that none can be added

    def label(self, table: ResponseTable) -> str:
        """That of the table's first demand."""
        return self.labels.get(next(iter(table.demands)), "Demand")

    def by_demand(self, table: ResponseTable) -> Iterator[tuple[ResponseTable, "Request"]]:
        """Each demand alone, with its limit states. A method sees one demand at a time."""
        for name in (None, *list(table.demands)[1:]):
            states = {key: state for key, state in self.states.items() if state.demand == name}
            unasked = FragilityOptions(unconverged_fail=self.options.unconverged_fail)
            yield (
                table.of_demand(name),
                replace(
                    self,
                    states=states,
                    options=self.options if states else unasked,
                    limits=self.limits if name is None else DemandLimits(),
                ),
            )


@dataclass(frozen=True, eq=False)
class CurveEstimate:
    """A curve for each row of a weighting: `table` as computed, and `fitted` if a fit was asked.

    `counted` says that the table holds shares of analyses, with no distribution behind them.
    `at_levels` says that it is known at the levels alone, and `misfit` that the analyses
    contradict it.
    """

    limit_state: str
    distribution: str
    table: TabulatedCurve
    fitted: LognormalCurve | None = None
    details: CurveDetails = field(default_factory=CurveDetails)
    counted: bool = False
    at_levels: bool = False
    misfit: bool = False


@dataclass(frozen=True, eq=False)
class Estimates:
    """`details` and `warnings` are those of the weighting's first row."""

    curves: list[CurveEstimate]
    details: CaseDetails = field(default_factory=CaseDetails)
    warnings: Sequence[CodedWarning] = ()


class Method(Parameters, ABC):
    """Its parameters are its keys under `analysis`, and `options` those under `fragility`.

    A trial is one sampled structure under one motion, at whatever levels the method chooses.
    Its `stripe` is the index of the level to which its record is tied, or else negative.
    """

    name: ClassVar[str]
    meaning: ClassVar[str]
    distributions: ClassVar[tuple[str, ...]]
    options: ClassVar[tuple[str, ...]] = ()
    scales: ClassVar[bool] = True  # whether it scales the motions
    refines: ClassVar[bool] = False  # whether it adds levels until the figures settle
    ties_records: ClassVar[bool] = False  # whether a record may be tied to one level
    widening: ClassVar[str] = "Add levels there."  # how to extend what is analysed
    regresses: ClassVar[bool] = False  # whether it fits one line to the demands
    in_rounds: ClassVar[bool] = False  # whether a trial's analyses must wait for each other

    @property
    def on_levels(self) -> bool:
        """Whether every analysis is run at one of the levels."""
        return self.scales and not self.in_rounds

    @abstractmethod
    def planned(self, levels: Floats, stripe: Integers) -> Integers:
        """How many analyses each trial should take."""

    @abstractmethod
    def next_jobs(
        self, levels: Floats, stripe: Integers, unscaled: Floats, done: Sequence[Arrays]
    ) -> tuple[Integers, Floats] | None:
        """The trial and the level of each analysis of the next round; None when all are done.

        `unscaled` is the intensity of each trial's motion as it is. `done` has the `trial`,
        `level`, `status` and `demands` (analyses, demands) of the earlier rounds.
        """

    @abstractmethod
    def choose_levels(self, search: "LevelSearch") -> "Analysed":
        """Run the analyses of a study that gives no levels."""

    @abstractmethod
    def estimate(
        self, table: ResponseTable, request: Request, weighting: Weighting
    ) -> Estimates: ...

    @abstractmethod
    def figures(
        self, table: ResponseTable, request: Request, demand: DemandStatistics, details: CaseDetails
    ) -> list[FigureOrTable]: ...

    def at_levels(self, table: ResponseTable, levels: Floats) -> ResponseTable | None:
        """The responses at the levels, where the method gives any."""
        return None

    def demand_fits(self, options: FragilityOptions) -> Sequence[str]:
        """The distributions that it fits to the demands at each level."""
        return ()

    def independent(self, table: ResponseTable, levels: Floats) -> Integers:
        """At each level, how many independent motions or samples the curves rest on."""
        return np.full(levels.size, table.independent())

    def strata(self, table: ResponseTable, levels: Floats) -> Integers:
        """For each group of records, the stratum within which it is resampled."""
        return np.zeros(table.group.max() + 1, dtype=np.int64)

    def can_share_beta(self, options: FragilityOptions) -> bool:
        return False

    def checks(
        self, table: ResponseTable, request: Request, curves: Sequence[Curve]
    ) -> Iterable[CodedWarning]:
        """Warnings about the finished curves."""
        return ()
