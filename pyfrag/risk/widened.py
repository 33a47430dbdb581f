"""How far the analyses determine the rate of a curve that has added scatter.

That rate is also the rate of the curve as it was, under the hazard averaged over the added factor.
Seen so, the analyses bear on it as on any other, however far the scatter reaches past the levels.
"""

from functools import cached_property, lru_cache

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


@lru_cache(maxsize=4)  # the curves of a case share it
def _averaged(hazard: Hazard, support: tuple[float, float], added: float) -> HazardCurve:
    ends = np.log([x for x in (*support, *hazard.levels[[0, -1]]) if x > 0])
    x = np.exp(np.linspace(ends.min() - 4 * added - 1, ends.max() + 4 * added + 1, _POINTS))
    return HazardCurve(x, mean_over_factor(hazard.rate, x, added))


class _WidenedEvidence(RateEvidence):
    @cached_property
    def _before(self) -> RateEvidence:
        curve = self.curve
        assert curve.before is not None and curve.support is not None
        averaged = _averaged(self.hazard, curve.support, curve.details["added_beta"])
        return RateEvidence(curve.before, averaged)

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
