"""What a hysteresis model takes from a curve."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from pyfrag.core import InputError, parameters_of
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.pushover.checks import IdealisedCurve
from pyfrag.structure.pushover.curve import POOR_FIT, SPENT, FallingBranch, Idealisation, Pushover
from pyfrag.structure.pushover.files import CurveFile
from pyfrag.structure.springs.points import MOST_POINTS, shape_through
from pyfrag.structure.springs.spring import Spring

_PAST_PEAK = 1.05  # a level curve that ends this far past its peak gets a point there


@dataclass(frozen=True)
class SpringShape:
    """The yield point, the curve's falling branch, and the ratios that the model has `taken`.

    Args:
        follows: Whether those include the fall.
        refusal: Why the model could not take a curve of few points as it is.
    """

    lines: Idealisation
    falling: FallingBranch | None
    taken: dict[str, Any]
    follows: bool
    by_corners: bool = False
    refusal: str | None = None

    def described(self, read: CurveFile, period: float | None = None) -> str:
        (length, strength), lines = read.units, self.lines
        parts = [
            f"yield at {_rounded(lines.yield_displacement / length.factor)} {length.name} and "
            f"{_rounded(lines.yield_force / strength.factor)} {strength.name}",
            *([] if period is None else [f"period {period:.4g} s"]),
            *(f"{n} {_shown(x)}" for n, x in self.taken.items() if x or n == "hardening"),
        ]
        return ("corner points: " if self.by_corners else "idealised: ") + ", ".join(parts)

    @property
    def left_out(self) -> tuple[str, ...]:
        return ("the falling branch",) if self.falling and not self.follows else ()

    def beside(self, curve: Pushover, kind: type[Spring]) -> IdealisedCurve:
        """What an oscillator's analyses are checked against."""
        follows = self.follows and bool(self.taken.keys() & {"post_cap", "backbone"})
        return IdealisedCurve(curve, self.lines, self.falling, bool(kind.falling_branch), follows)

    def warnings(self, kind: type[Spring], file: str) -> Iterator[CodedWarning]:
        """Where the spring's backbone parts from the curve."""
        if "yield_force" not in parameters_of(kind):
            fault = f"{kind.model} does not yield"
        elif self.falling and not kind.falling_branch:
            fault = f"{kind.model} has no falling branch, so it is too strong past the peak"
        elif self.refusal:
            fault = self.refusal
        elif self.falling and self.follows and self.falling.misfit > POOR_FIT:
            fault = f"its fall is missed by {self.falling.misfit:.0%} of the peak on average"
        else:
            return
        message = f"the curve is idealised, and the spring parts from it: {fault}."
        yield CodedWarning("backbone-idealised", message, file)


def shape_of(
    kind: type[Spring],
    curve: Pushover,
    lines: Idealisation,
    stated: Collection[str],
    *,
    corners: bool,
) -> SpringShape:
    """With `corners`, few points are taken as they are. What is `stated` is not taken."""
    falling, refusal = curve.falling_branch(lines), None
    points = list(zip(curve.displacement[1:].tolist(), curve.base_shear[1:].tolist(), strict=True))
    own = all(name in stated for name in kind.together or kind.falling_branch)
    ratios = None
    if corners and len(points) <= MOST_POINTS:
        try:
            ratios = shape_through(kind, points)
        except InputError as error:
            refusal = error.problems[0].message
    if by_corners := ratios is not None:
        lines = Idealisation(*points[0], hardening=0.0)
        falling = falling and replace(falling, misfit=0.0)
    elif "backbone" in parameters_of(kind):
        ratios = _four_points(curve, lines, falling)
    else:
        ratios = {"hardening": lines.hardening}
        if falling is not None:
            ratios |= {name: getattr(falling, name) for name in kind.falling_branch}
    taken = {
        name: value
        for name, value in (ratios or {}).items()
        if name in parameters_of(kind) and name not in stated and (name == "hardening" or not own)
    }
    follows = falling is not None and bool(taken.keys() & set(kind.falling_branch))
    return SpringShape(lines, falling, taken, follows, by_corners, refusal)


def _four_points(
    curve: Pushover, lines: Idealisation, falling: FallingBranch | None
) -> dict[str, Any]:
    """The corners of the idealised lines: the peak, the end of the fall, and the curve's end."""
    cap, end = (float(u) / lines.yield_displacement for u in curve.displacement[[curve.peak, -1]])
    if falling is None:
        peak, last = (float(v) / lines.yield_force for v in curve.base_shear[[curve.peak, -1]])
        points = [(cap, peak)] * (cap > 1) + [(end, last)] * (end > _PAST_PEAK * cap)
        return {"backbone": points or [(_PAST_PEAK, peak)]}
    cap, slope = falling.cap_ductility, falling.post_cap
    peak = 1 + lines.hardening * (cap - 1)
    floor = falling.residual or SPENT * peak
    foot = cap + (floor - peak) / slope
    points = [(cap, peak), (foot, floor)]
    if falling.residual:
        return {"backbone": [*points, (max(end, _PAST_PEAK * foot), floor)]}
    # As in the other models, a fall without a plateau goes on to failure.
    return {"backbone": points, "ultimate_ductility": cap - peak / slope}


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_shown, value)) + "]"
    return f"{round(value, 9):.3g}"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):.10g}"  # 12340, not 1.234e+04
