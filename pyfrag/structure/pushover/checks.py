"""Where the analyses of an oscillator part from the curve that it was made from."""

from collections.abc import Iterator
from dataclasses import dataclass

from pyfrag.core import Booleans, Floats
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.structure.pushover.curve import POOR_FIT, FallingBranch, Idealisation, Pushover

_WELL_PAST = 1.2


@dataclass(frozen=True, eq=False)
class IdealisedCurve:
    """A curve, its lines, and what the spring made of them.

    Args:
        capped: Whether the spring loses strength past a cap.
        follows: Whether it took the slope of that loss from the curve.
    """

    curve: Pushover
    lines: Idealisation
    falling: FallingBranch | None
    capped: bool
    follows: bool

    def warnings(
        self, ductility: Floats, finished: Booleans, *, p_delta: bool, reads_drift: bool
    ) -> Iterator[CodedWarning]:
        # Ductility places every sample on the curve, whatever its mode and mass.
        curve, roof = self.curve, ductility * self.lines.yield_displacement
        past_peak = roof > curve.displacement[curve.peak]
        unheeded = finished & past_peak & (self.falling is not None and not self.capped)
        if unheeded.any():
            yield from count_warning(
                "past-peak",
                unheeded,
                "pass the peak of the pushover curve, which has lost "
                f"{100 * curve.strength_lost(roof[unheeded].max()):.0f} % of its strength where "
                "the farthest ends. The hysteresis model has no falling branch, so a limit state "
                "past the peak gets too high a median. Use a model that has `post_cap`.",
            )
        if reads_drift:
            yield from count_warning(
                "past-pushover",
                finished & (roof > curve.displacement[-1]),
                "go past the end of the pushover curve, where the drift is extrapolated.",
            )
        elif not unheeded.any():
            yield from count_warning(
                "past-pushover",
                finished & (roof > _WELL_PAST * curve.displacement[-1]),
                f"go more than {100 * (_WELL_PAST - 1):.0f} % past the end of the pushover curve, "
                "where the strength is extrapolated. Push further if a limit state lies there.",
            )
        if self.falling is None or not self.follows:
            return
        if self.falling.misfit > POOR_FIT:
            yield from count_warning(
                "falling-branch-misfit",
                past_peak | ~finished,
                "pass the peak of the pushover curve, where the model's falling branch misses the "
                f"curve by {100 * self.falling.misfit:.0f} % of the peak strength on average. "
                "Give `cap_ductility`, `post_cap` and `residual`, or a `backbone`, that suit your "
                "limit states.",
            )
        if p_delta:
            yield CodedWarning(
                "p-delta-twice",
                "`p_delta` steepens a falling branch that was taken from the pushover curve. If "
                "the pushover included P-delta, it now counts twice: remove `p_delta`.",
            )
