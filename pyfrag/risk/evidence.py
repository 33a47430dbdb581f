"""How far the analyses or tests behind a curve determine its annual rate."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyfrag.fragility.curve import Curve
from pyfrag.fragility.models import LognormalCurve
from pyfrag.fragility.resolution import Leeway
from pyfrag.risk.hazard.curve import CutHazard, Hazard
from pyfrag.risk.rates import Convolution, convolve

# The most of a rate that may rest on carrying a table beyond its ends. A fit is made for that.
_MOST_GUESSED, _MOST_FITTED = 0.5, 0.9
# A curve that has come this far has nowhere else to go.
_CERTAIN = 0.99


@dataclass(frozen=True, eq=False)
class RateEvidence:
    curve: Curve
    hazard: Hazard

    @cached_property
    def convolution(self) -> Convolution:
        return convolve(self.curve.model, self.hazard)

    @property
    def rate(self) -> float:
        return self.convolution.annual_rate

    @cached_property
    def leeway(self) -> Leeway | None:
        """From the gaps between the levels, for the rate of the table itself."""
        if (resolution := self.curve.resolution) is None:
            return None
        own = self.rate if self.is_table else convolve(resolution.table, self.hazard).annual_rate
        return resolution.rate(self.hazard.rate, own)

    @cached_property
    def guessed(self) -> tuple[float, float]:
        """The shares of the rate that rest on what the curve does below and above its support.

        Where the curve has no slope to go on with, they are what could be missing instead.
        """
        if self.curve.support is None:
            return 0.0, 0.0
        (low, high), curve, rate = self.curve.support, self.curve, self.rate
        before, first, last, after = curve.probability_at([low / 1.01, low, high, 2 * high])
        below = self.convolution.share_outside(low, math.inf)
        counts_below = not isinstance(self.hazard, CutHazard) or self.hazard.starts_below(low)
        if first > 0 and not before > 0 and counts_below:
            below = min(10 * first * float(self.hazard.rate(low)) / rate, 1.0) if rate else 1.0
        if last > _CERTAIN:
            return below, 0.0
        if not after > last * (1 + 1e-6):
            return below, self.most_above / (rate + self.most_above) if self.most_above else 0.0
        certain = last * float(self.hazard.rate(high)) / rate if rate else 0.0
        return below, max(self.convolution.share_outside(0, high) - certain, 0.0)

    @cached_property
    def most_above(self) -> float:
        """What would be added if the state were certain from the top of the support on."""
        if self.curve.support is None:
            return 0.0
        high = self.curve.support[1]
        return float((1 - self.curve.probability_at(high)[0]) * self.hazard.rate(high))

    @property
    def is_too_narrow(self) -> bool:
        is_fit = isinstance(self.curve.model, LognormalCurve)
        return sum(self.guessed) > (_MOST_FITTED if is_fit else _MOST_GUESSED)

    @property
    def is_too_coarse(self) -> bool:
        return self.is_table and self.leeway is not None and self.leeway.is_undetermined

    @cached_property
    def at_least(self) -> float:
        """The rate if the curve rose only at the points at which it is known."""
        curve = self.curve
        if curve.resolution is not None:
            x, known = curve.resolution.table.levels, curve.resolution.table.probabilities
        elif curve.support is not None:
            x = np.geomspace(curve.support[0] or curve.support[1] / 1e4, curve.support[1], 2000)
            known = curve.probability_at(x)
        else:
            return self.rate
        lowest = np.minimum(known, np.append(known[1:], known[-1]))
        return float(lowest @ -np.diff(self.hazard.rate(x), append=0.0))

    @property
    def at_most(self) -> float:
        """A rough upper bound, which is infinite where the lower end is unknown."""
        if self.guessed[0] > _MOST_GUESSED / 2:
            return math.inf
        return max(self.rate, self.leeway.high if self.leeway else 0.0) + self.most_above

    @property
    def is_table(self) -> bool:
        return self.curve.resolution is not None and self.curve.resolution.table is self.curve.model
