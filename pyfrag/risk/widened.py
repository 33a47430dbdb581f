"""How far the analyses determine the rate of a curve that has added scatter.

That rate is also the rate of the curve as it was, under the hazard averaged over the added factor.
Seen so, the analyses bear on it as on any other, however far the scatter reaches past the levels.
"""

from functools import cached_property

import numpy as np

from pyfrag.fragility.added_beta import mean_over_factor
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.resolution import Leeway
from pyfrag.risk.evidence import RateEvidence
from pyfrag.risk.hazard.curve import Hazard, HazardCurve

_POINTS = 600


def rate_evidence(curve: Curve, hazard: Hazard) -> RateEvidence:
    is_judged = curve.before and curve.support
    return (_WidenedEvidence if is_judged else RateEvidence)(curve, hazard)


class _WidenedEvidence(RateEvidence):
    @cached_property
    def _before(self) -> RateEvidence:
        curve, added = self.curve, self.curve.details["added_beta"]
        assert curve.before is not None and curve.support is not None
        ends = np.log([x for x in (*curve.support, *self.hazard.levels[[0, -1]]) if x > 0])
        x = np.exp(np.linspace(ends.min() - 4 * added - 1, ends.max() + 4 * added + 1, _POINTS))
        return RateEvidence(
            curve.before, HazardCurve(x, mean_over_factor(self.hazard.rate, x, added))
        )

    @cached_property
    def leeway(self) -> Leeway | None:
        return self._before.leeway

    @cached_property
    def guessed(self) -> tuple[float, float]:
        return self._before.guessed

    @cached_property
    def most_above(self) -> float:
        return self._before.most_above

    @cached_property
    def at_least(self) -> float:
        return self._before.at_least

    @property
    def is_table(self) -> bool:
        return self._before.is_table
