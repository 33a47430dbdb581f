"""Choosing the levels: find where the curves rise, then add levels until their figures settle.

Each round depends only on the rounds before it, so the same spec gives the same levels on any
machine or cluster, and a killed run finds its saved chunks again.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pyfrag.analysis.curves import estimate_curves
from pyfrag.analysis.exceedance import LevelDemands
from pyfrag.analysis.method import Method, Request
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats, Parameters, limits, parameter
from pyfrag.core.details import CaseDetails
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.models import FragilityCurve
from pyfrag.fragility.resampling import Weighting
from pyfrag.fragility.resolution import Leeway
from pyfrag.fragility.support import WORDS, label
from pyfrag.risk.evidence import RateEvidence
from pyfrag.risk.hazard.curve import Hazard

_STEP, _SMALLEST_STEP = 2.5, 1.3
# How far the search goes from its first level, which stands for 0.2 g.
_DOWN, _UP = 1e4, 100
_NEGLIGIBLE, _NEAR_CERTAIN = 2e-3, 0.99
# Each figure's tolerance, as a multiple of that of the median.
_TOLERANCES = {"median": 1.0, "beta": 5.0, "one_percent": 2.5, "annual_rate": 2.5}
# The errors are estimates, which miss what lies wholly within a gap. So while there is room for
# levels, the search aims at these shares of the tolerances.
_AIMS = {"median": 0.35, "beta": 0.7, "one_percent": 0.7, "annual_rate": 0.15}
_MOST_IN_A_ROUND = 6
# A counted median is the upper end of its gap, so the gap is only this share of the tolerance.
_COUNTED_AIM = 0.25


class LevelOptions(Parameters):
    tolerance: float = parameter(
        "Without `levels`: how closely each median must settle. The 1 % capacity and the annual "
        "rate may differ by 2.5 times this, and β by 5 times.",
        least=0.001,
        most=0.2,
        default=0.02,
    )
    max_levels: int = parameter(
        "Without `levels`: where to stop adding them.",
        least=20,
        most=limits.LEVELS,
        whole=True,
        default=40,
    )


@dataclass(frozen=True, eq=False)
class Analysed:
    """The analyses of a case, and the method and the levels with which to run any more."""

    method: Method
    levels: Floats
    table: ResponseTable
    details: CaseDetails = field(default_factory=CaseDetails)
    warnings: Sequence[CodedWarning] = ()


@dataclass(frozen=True, eq=False)
class LevelSearch:
    """`analyse` runs every trial by a method, and `pilot` is one that runs them at the levels.

    `request` says what is asked of a table at some levels. `first` is the level to start from.
    `counted_median` gives the lowest level by which half the motions have collapsed, or infinity,
    where that is wanted too.
    """

    analyse: Callable[[Method, Floats], ResponseTable]
    request: Callable[[ResponseTable, Floats], Request]
    pilot: Method
    first: float
    options: LevelOptions
    hazard: Hazard | None = None
    design: float | None = None
    counted_median: Callable[[ResponseTable], float] | None = None

    def find_range(self) -> Analysed:
        """Levels that reach from negligible to near-certain exceedance of every limit state."""
        levels = np.array([self.design or round_level(self.first)])
        found = Analysed(self.pilot, levels, self.analyse(self.pilot, levels))
        while found.levels.size < self.options.max_levels and (
            more := self._extensions(found, self._curves(found))
        ):
            found = self._with(found, more)
        return found

    def refine(self, found: Analysed) -> Analysed:
        """Add levels in the gaps on which the figures depend most."""
        while True:
            curves, room = self._curves(found), self.options.max_levels - found.levels.size
            unsettled = sorted(self._unsettled(curves), key=lambda item: -item[0])
            gaps = {way.gap: way.at for *_, way in reversed(unsettled)}
            ranked = dict.fromkeys(way.gap for *_, way in unsettled)
            more = self._extensions(found, curves)
            more += [round_level(gaps[gap], math.log(gap[1] / gap[0])) for gap in ranked]
            more = self._halving(found) or more
            if not (more := more[: min(_MOST_IN_A_ROUND, math.ceil(room / 2))]):
                break
            found = self._with(found, more)
        worst = max((self._excess(way) for c in curves for way in self._leeways(c)), default=0.0)
        tolerance = self.options.tolerance
        details: CaseDetails = {
            "chosen_levels": {"tolerance": tolerance, "reached": worst * tolerance}
        }
        return replace(found, details=details, warnings=list(self._warnings(unsettled, curves)))

    def _with(self, found: Analysed, more: Iterable[float]) -> Analysed:
        levels = np.unique(list(more))
        table = found.table.joined(self.analyse(found.method, levels))
        return Analysed(found.method, np.union1d(found.levels, levels), table)

    def _halving(self, found: Analysed) -> list[float]:
        """The middle of the gap below the counted median, while that is too wide."""
        high = self.counted_median(found.table) if self.counted_median else math.inf
        if not found.levels[0] < high < math.inf:
            return []
        low = found.levels[found.levels < high][-1]
        if (gap := math.log(high / low)) <= _COUNTED_AIM * self.options.tolerance:
            return []
        return [round_level(math.sqrt(low * high), gap)]

    def _curves(self, found: Analysed) -> list[Curve]:
        """The tables, without fits or bands."""
        request = self.request(found.table, found.levels)
        plain = replace(request, options=replace(request.options, bootstrap=0, fit="none"))
        return estimate_curves(found.table, found.method, plain, np.random.SeedSequence(0)).curves

    def _extensions(self, found: Analysed, curves: Sequence[Curve]) -> list[float]:
        """A lower and a higher level, where they are needed and allowed."""
        (low, high), more = found.levels[[0, -1]], []
        counted = self.counted_median(found.table) if self.counted_median else None
        starts_high = counted == low or not all(map(self._starts_low_enough, curves))
        if low > self.first / _DOWN and starts_high:
            more.append(low / _STEP)
        # A distribution fitted to the demands may never reach 99 %, so the analyses are counted.
        request = self.request(found.table, found.levels)
        ends: list[tuple[FragilityCurve, float]] = [
            (share.take(0), _NEAR_CERTAIN)
            for table, part in request.by_demand(found.table)
            for share in LevelDemands.of(
                table, found.levels, unconverged=request.options.unconverged_fail
            ).curves(part.states.values(), "empirical", Weighting.plain(len(table)))
        ]
        ends += [(curve.model, 0.85) for curve in curves]
        wanted = [
            np.nan_to_num(curve.intensity_at((1 + end) / 2) / high, nan=_STEP)
            for curve, end in ends
            if curve.probability(high)[0] < end
        ]
        # IDA runs to the last level at intensities of its own, so that needs some room.
        if counted is not None and counted > high / _SMALLEST_STEP:
            wanted.append(_STEP)
        if wanted and high < (top := round_level(self.first * _UP)):
            more.append(min(high * np.clip(max(wanted), _SMALLEST_STEP, _STEP), top))
        return [round_level(level) for level in more]

    def _starts_low_enough(self, curve: Curve) -> bool:
        if curve.probability[0] > _NEGLIGIBLE:
            return False
        below = RateEvidence(curve, self.hazard).guessed[0] if self.hazard else 0.0
        return below < self.options.tolerance / 2

    def _leeways(self, curve: Curve) -> list[Leeway]:
        assert curve.resolution is not None
        rate = self.hazard and RateEvidence(curve, self.hazard).leeway
        return [*curve.resolution.figures.values(), *([rate] if rate else [])]

    def _excess(self, leeway: Leeway) -> float:
        return leeway.error / (self.options.tolerance * _TOLERANCES[leeway.figure])

    def _unsettled(self, curves: Sequence[Curve]) -> Iterator[tuple[float, Curve, Leeway]]:
        for curve in curves:
            for leeway in self._leeways(curve):
                if (urgency := self._excess(leeway) / _AIMS[leeway.figure]) > 1:
                    yield urgency, curve, leeway

    def _warnings(
        self, unsettled: Sequence[tuple[float, Curve, Leeway]], curves: Sequence[Curve]
    ) -> Iterator[CodedWarning]:
        if listed := [
            f"the {WORDS[way.figure]} of {label(curve, curves)} by {way.error:.1%}"
            for _, curve, way in unsettled
            if self._excess(way) > 1
        ]:
            yield CodedWarning(
                "levels-unsettled",
                f"After {self.options.max_levels} levels, more of them could still change "
                f"{first_few(listed)}. Raise `intensity.max_levels`.",
            )


def round_level(level: float, gap: float = 1.0) -> float:
    """With as few digits as leave it in its place within a `gap` of this width in logarithms."""
    rounded = (float(f"{level:.{digits}g}") for digits in range(2, 16))
    return next(x for x in rounded if abs(math.log(x / level)) <= gap / 12)


def spanning(low: float, high: float, count: int = 30) -> Floats:
    """Round levels from `low` to `high`, in equal ratios."""
    gap = math.log(high / low) / count
    inner = [round_level(x, gap) for x in np.geomspace(low, high, count)[1:-1]] if gap else []
    return np.unique([low, *inner, high])


def inside(intensities: Floats) -> Floats:
    """Round levels between the lowest and the highest, or those two if there is no room."""
    low, high = intensities.min(), intensities.max()
    inner = spanning(low, high, 32)[1:-1]
    return inner if inner.size else np.unique([low, high])
