"""The line through a cloud's demands: which analyses enter it, and how."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.analysis.method import DemandLimits, Request
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Booleans, Floats, InputError, Sampled
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.fragility.fits.regression import DemandRegression
from pyfrag.fragility.resampling import Weighting


@dataclass(frozen=True, eq=False)
class LinePoints:
    """The analyses that are `used` as they are, `censored` at their `demand`, or `left_out`.

    An instability has no demand, and is none of these.
    """

    level: Floats
    demand: Floats
    used: Booleans
    censored: Booleans
    left_out: Booleans
    limits: DemandLimits

    @classmethod
    def of(cls, table: ResponseTable, limits: DemandLimits) -> "LinePoints":
        cut = np.zeros(len(table), dtype=bool) if table.cut_off is None else table.cut_off
        demand = np.minimum(np.where(cut, limits.collapse_at, table.demand), limits.upper)
        censored = cut | (table.demand >= limits.upper)
        left_out = (table.demand <= 0) | (table.demand < limits.lower)
        used = table.finished & ~censored & ~left_out
        return cls(table.level, demand, used, censored, left_out, limits)

    @property
    def is_limited(self) -> bool:
        return self.limits.lower > 0 or self.limits.upper < np.inf

    def line(self, over: Sampled, weighting: Weighting, lost: float | None) -> DemandRegression:
        """Of the demand divided by `over`. Its variance is divided by n less `lost`, if given."""
        line = DemandRegression.censored(
            self.level, self.demand / over, self.used, self.censored, weighting
        )
        if lost is None and self.limits.upper == np.inf:
            return line
        # An upper limit asks for maximum likelihood, whether or not a demand reaches it.
        lost = lost or 0
        count = weighting.totals((self.used | self.censored)[:, None].astype(float))[:, 0]
        usual = 0 if self.censored.any() else 2
        with np.errstate(divide="ignore", invalid="ignore"):
            return replace(line, beta=line.beta * np.sqrt((count - usual) / (count - lost)))

    def require_enough(self) -> None:
        """Refuse limits, or demands of zero, that leave no line."""
        if not (self.is_limited or self.left_out.any()):
            return
        if self.used.sum() < 3 or np.ptp(self.level[self.used]) == 0:
            raise InputError(
                f"only {self.used.sum():,} of {self.used.size:,} demands are left for the cloud's "
                f"regression, which needs three of different intensity: {self.left_out.sum():,} "
                f"are zero or below the lower limit, and {self.censored.sum():,} are censored",
                fix="check `demand.lower_limit` and `demand.upper_limit` and their units, or use "
                "`fragility.fit: maximum-likelihood`, which needs no regression",
            )

    def warnings(self, request: Request) -> Iterator[CodedWarning]:
        if not self.limits.lower:
            yield from count_warning(
                "cloud-zero-demands",
                self.left_out,
                "have a demand of zero, which has no logarithm. They are left out of the "
                "regression, which then overstates the demand. For demands that are often zero, "
                "or are grades, use `fragility.fit: maximum-likelihood`.",
            )
        if outside := [
            f"'{name}'"
            for name, state in request.states.items()
            if not state.is_collapse
            and not self.limits.lower <= np.median(state.median) <= self.limits.upper
        ]:
            yield CodedWarning(
                "state-outside-limits",
                f"The capacity of {', '.join(outside)} lies outside `demand.lower_limit` and "
                "`demand.upper_limit`, so the regression is extrapolated to reach it.",
            )
