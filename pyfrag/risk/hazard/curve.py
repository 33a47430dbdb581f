"""A hazard curve in annual rates, straight between its points on logarithmic axes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Floats, InputError, limits
from pyfrag.core.arrays import Booleans
from pyfrag.core.ranges import POSITIVE, Range, as_floats

# Interpolated tables wobble by a few percent. A larger rise means the wrong column.
_RISE = 1.25
# End slopes are taken over at least this distance in ln(level), to see past that wobble.
_SLOPE_SPAN = 0.05
# Noise is rarer than once in ten million years, and this far below the curve's start.
_NOISE_RATE, _NOISE_SHARE = 1e-7, 1e-4
# A cut-off this near a level is at that level, whatever units the two were given in.
_NEAR = 1e-9


class HazardCurve:
    """Annual rates of exceeding rising levels.

    Beyond its ends the curve goes on with its end slopes, unless it ends in zero. Where the
    rates rise slightly, the lower ones are raised to the later peak.
    """

    def __init__(self, levels: ArrayLike, rates: ArrayLike) -> None:
        self.levels = POSITIVE.series("hazard levels", levels)
        self.rates = as_floats("hazard rates", rates)
        check_points(self.levels, self.rates)
        if self.levels.size < 2:
            raise InputError("a hazard curve needs at least two levels with finite rates")

    def rate(self, intensity: ArrayLike) -> Floats:
        """The annual rate of exceeding each intensity."""
        x = np.log(np.maximum(np.asarray(intensity, dtype=float), 1e-300))
        known, log_rate, (first_slope, last_slope) = self._line
        if known.size == 0:
            return np.zeros(np.shape(x))
        past = np.maximum(x - known[-1], 0)
        log = np.interp(x, known, log_rate) + first_slope * np.maximum(known[0] - x, 0)
        rate = np.exp(np.minimum(log - last_slope * past, 600))
        if known.size < self.levels.size:
            # No straight line reaches zero on these axes, so the last one is tapered to it.
            rate = rate * np.maximum(1 - past / (math.log(self.levels[known.size]) - known[-1]), 0)
        return np.asarray(rate)

    def level_at(self, rate: float) -> float:
        """The intensity exceeded at this annual rate; NaN outside the positive rates."""
        known, log_rate, _ = self._line
        if known.size == 0:
            return math.nan
        return math.exp(np.interp(-math.log(rate), -log_rate, known, left=np.nan, right=np.nan))

    def level_range_at(self, rates: Floats) -> tuple[Floats, Floats]:
        """The lowest and highest intensity with each rate, which differ where the curve is flat."""
        known, log_rate, _ = self._line
        lowest = np.interp(np.log(rates), log_rate[::-1], known[::-1])
        return np.exp(lowest), np.exp(np.interp(-np.log(rates), -log_rate, known))

    @property
    def known_range(self) -> tuple[float, float]:
        """The intensities between which no rate is extrapolated."""
        return float(self.levels[0]), float(self.levels[-1]) if self.rates[-1] else math.inf

    @cached_property
    def _line(self) -> tuple[Floats, Floats, tuple[float, float]]:
        falling = np.maximum.accumulate(self.rates[::-1])[::-1]
        x, y = np.log(self.levels[falling > 0]), np.log(falling[falling > 0])
        if x.size < 2:
            return x, y, (0.0, 0.0)
        second = min(int(np.searchsorted(x, x[0] + _SLOPE_SPAN)), x.size - 1)
        before = max(int(np.searchsorted(x, x[-1] - _SLOPE_SPAN)) - 1, 0)
        first, last = ((y[i] - y[j]) / (x[j] - x[i]) for i, j in ((0, second), (before, -1)))
        return x, y, (first, last)


@dataclass(frozen=True)
class PowerLaw:
    """H(x) = annual_rate (x / level)^-exponent, at every intensity."""

    level: float
    annual_rate: float
    exponent: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            POSITIVE.number(name, value)

    def rate(self, intensity: ArrayLike) -> Floats:
        x = np.log(np.maximum(np.asarray(intensity, dtype=float), 1e-300)) - math.log(self.level)
        return np.asarray(np.exp(np.minimum(math.log(self.annual_rate) - self.exponent * x, 600)))

    @property
    def levels(self) -> Floats:
        return np.array([self.level])

    @property
    def known_range(self) -> tuple[float, float]:
        return 0.0, math.inf


@dataclass(frozen=True)
class CutHazard:
    """The earthquakes of the `whole` hazard with intensities from `low` to `high`.

    The stronger ones are dropped or, if `held`, count as having the intensity `high`.
    """

    whole: HazardCurve | PowerLaw
    low: float = 0.0
    high: float = math.inf
    held: bool = False

    def rate(self, intensity: ArrayLike) -> Floats:
        x = np.maximum(np.asarray(intensity, dtype=float), self.low)
        dropped = 0.0 if self.held or self.high == math.inf else self.whole.rate(self.high)
        return np.where(x < self.high * (1 - _NEAR), self.whole.rate(x) - dropped, 0.0)

    def starts_below(self, level: float) -> bool:
        return self.low < level * (1 - _NEAR)

    @property
    def ends(self) -> tuple[float, float]:
        """Those of an integral. At the second, the rate is still that of the held earthquakes."""
        return self.low, self.high * (1 - 2 * _NEAR)

    @property
    def levels(self) -> Floats:
        return self.whole.levels

    @property
    def known_range(self) -> tuple[float, float]:
        first, last = self.whole.known_range
        ends_above = self.high > last * (1 + _NEAR)
        return first if self.starts_below(first) else 0.0, last if ends_above else math.inf


Hazard = HazardCurve | PowerLaw | CutHazard


def uncut(hazard: Hazard) -> HazardCurve | PowerLaw:
    return hazard.whole if isinstance(hazard, CutHazard) else hazard


def highest_level(hazard: Hazard, rate: float) -> float:
    """That is exceeded at this rate, on the end slopes too; 0 or infinity if there is none."""
    from scipy.optimize import bisect

    def side(log_level: float) -> int:
        return 1 if hazard.rate(math.exp(log_level)) >= rate * (1 - 1e-12) else -1

    reach = math.log(limits.MAGNITUDE)
    if side(-reach) == side(reach):
        return math.inf if side(reach) > 0 else 0.0
    return math.exp(bisect(side, -reach, reach))


def check_points(levels: Floats, rates: Floats) -> None:
    """Refuse what cannot be a hazard curve."""
    if levels.size > limits.HAZARD_LEVELS:
        raise InputError(
            f"the hazard curve has more than the limit of {limits.HAZARD_LEVELS:,} levels",
            fix="thin it out; a few dozen are enough",
        )
    if rates.shape != levels.shape:
        raise InputError(f"there are {levels.size} hazard levels but {rates.size} rates")
    if not POSITIVE.contains(levels).all():
        raise InputError("hazard levels must be positive and finite", fix="remove the others")
    if (stalls := np.diff(np.log(levels)) <= 0).any():
        first, second = levels[stalls.argmax() :][:2]
        raise InputError(
            f"hazard levels must rise, but {second:g} follows {first:g}",
            fix="give the intensities first, in rising order and each once",
        )
    if not (sound := Range(least=0).contains(rates)).all():
        raise InputError(f"a rate of exceedance cannot be {rates[sound.argmin()]:g}")
    if (rises := _rises(rates)).any():
        at = rises.argmax()
        raise InputError(
            f"the rate of exceedance rises from {rates[:at].min():g} to {rates[at]:g} "
            f"at level {levels[at]:g}, and a hazard curve must fall",
            fix="give rates of exceedance, not rates within each bin; "
            "if these are return periods, say so in the heading",
        )


def start_of_noise(rates: Floats) -> int | None:
    """Where a far tail first rises or turns negative, if all that is left is too rare to matter."""
    faults = _rises(rates) | (rates < 0)
    if not faults.any():
        return None
    at = int(faults.argmax())
    is_noise = np.abs(rates[at:]).max() <= min(_NOISE_RATE, _NOISE_SHARE * rates[0])
    # A curve that drops to such a value at once has a slip in it, not a tail.
    return at if is_noise and at >= 2 and rates[at - 1] <= 100 * _NOISE_RATE else None


def _rises(rates: Floats) -> Booleans:
    # Round-off leaves specks after a zero; they are too rare to matter.
    return np.asarray(rates > _RISE * np.minimum.accumulate(rates) + 1e-12)


def rates_from_probabilities(probabilities: Floats, years: float) -> Floats:
    """Poisson rates from probabilities of exceedance in `years`. Certainty gives infinity."""
    if not 1e-6 < years < 1e9:
        raise InputError(f"the investigation time cannot be {years:g} years")
    if not (sound := (probabilities >= 0) & (probabilities <= 1)).all():
        raise InputError(
            f"{probabilities.ravel()[sound.argmin()]:g} is not a probability",
            fix="give values from 0 to 1",
        )
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(-probabilities) / years) + 0.0
