"""The horizontal axis of fragility curves."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyfrag.core import Floats, parse_unit
from pyfrag.core.figures import with_unit
from pyfrag.motion.measures import STANDARD_DAMPING, Measure


@dataclass(frozen=True, eq=False)
class Intensity:
    """`levels` and `design` are in `unit`; periods are in seconds.

    With a `scaling`, which is "set", a level is the geometric mean over the motions.
    """

    measure: str
    unit: str
    levels: Floats
    period: float | None = None
    periods: Sequence[float] | None = None
    damping: float | None = None
    design: float | None = None
    scaling: str | None = None

    @property
    def factor(self) -> float:
        """From the axis's unit to SI."""
        return parse_unit(self.unit).factor

    @property
    def definition(self) -> Measure:
        damping = STANDARD_DAMPING if self.damping is None else self.damping
        return Measure(self.measure, self.period, damping, tuple(self.periods or ()))

    @property
    def label(self) -> str:
        """`Sa at 0.72 s (g)`"""
        name = self.definition.kind.label
        if self.periods is not None:
            name += f", {min(self.periods):.3g} to {max(self.periods):.3g} s"
        elif self.period is not None:
            name += f" at {self.period:.3g} s"
        return with_unit(name + (" of the set" if self.scaling else ""), self.unit)

    def text(self, level: float, digits: int = 6) -> str:
        """`0.3 g`"""
        return f"{level:.{digits}g} {self.unit}".rstrip()
