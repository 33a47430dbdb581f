"""The measures of ground motion: how each is named, here and in other programs, and computed."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pyfrag.core import Floats, InputError
from pyfrag.motion.intensity import (
    average_spectral_acceleration,
    peak_acceleration,
    peak_velocity,
    spectral_acceleration,
    spectral_displacement,
)
from pyfrag.text import cells

STANDARD_DAMPING = 0.05

# A period is usually quoted to two or three digits.
_PERIOD_TOLERANCE = 0.01
_PERIOD = r"(?P<period>\d{1,3}(?:[.,p]\d{1,12})?|\.\d{1,12})"
# The digit of Sa_avg2 is part of its name, whereas that of Sa_avg2.5 begins a period.
_NAME = r"(?P<name>sa[_ -]?avg[23](?![\d.,p])_?|[a-z_ -]+?)"
_WITH_PERIOD = (
    rf"{_NAME} ?[(\[]? ?(?:t1? ?= ?)?{_PERIOD} ?(?:s|sec)? ?[)\]]?",
    rf"{_PERIOD} second (?P<name>spectral acceleration)",
)


@dataclass(frozen=True)
class IntensityMeasure:
    """`compute` gives SI values from motions, then periods, damping and threads if it is spectral.

    Hazard files and OpenQuake call it `symbol`, and mean `customary_unit` when they give no unit.
    Its name in `pelicun` is an alias too. A measure with `multiples` is the average of Sa at those
    multiples of its one period.
    """

    name: str
    label: str
    symbol: str
    pelicun: str | None = None
    dimension: str | None = None
    customary_unit: str | None = None
    compute: Callable[..., Floats] | None = None
    periods: Literal["none", "one", "several"] = "none"
    aliases: tuple[str, ...] = ()
    multiples: tuple[float, ...] = ()


PGA = IntensityMeasure(
    "pga", "PGA", "PGA", "Peak Ground Acceleration", "acceleration", "g", peak_acceleration
)
PGV = IntensityMeasure(
    "pgv", "PGV", "PGV", "Peak Ground Velocity", "velocity", "cm/s", peak_velocity
)
PGD = IntensityMeasure(
    "pgd", "PGD", "PGD", None, "length", "cm", aliases=("peak-ground-displacement",)
)
SA = IntensityMeasure(
    "sa",
    "Sa",
    "SA",
    "Spectral Acceleration",
    "acceleration",
    "g",
    spectral_acceleration,
    "one",
    ("psa",),
)
SD = IntensityMeasure(
    "sd", "Sd", "SD", "Spectral Displacement", "length", None, spectral_displacement, "one"
)
AVERAGE_SA = IntensityMeasure(
    "sa-average",
    "Average Sa",
    "AvgSA",
    None,
    "acceleration",
    "g",
    average_spectral_acceleration,
    "several",
    ("avgsa", "sa-avg"),
)
# OpenQuake's Sa_avg2(T) and Sa_avg3(T).
_FIXED_AVERAGES = [
    IntensityMeasure(
        f"sa-avg{last}",
        f"Sa_avg{last}",
        f"Sa_avg{last}",
        dimension="acceleration",
        customary_unit="g",
        periods="one",
        aliases=(f"saavg{last}",),
        multiples=tuple(np.linspace(0.2, last, 10).tolist()),
    )
    for last in (2, 3)
]
# A plain factor on the record, which no hazard file holds.
SCALE = IntensityMeasure("scale", "Scale", "scale", compute=lambda motions: np.ones(len(motions)))

INTENSITY_MEASURES = {
    kind.name: kind for kind in (PGA, PGV, PGD, SA, SD, AVERAGE_SA, *_FIXED_AVERAGES, SCALE)
}
_ALIASES = {
    cells.key(a): m.name
    for m in INTENSITY_MEASURES.values()
    for a in (*m.aliases, m.pelicun or m.name)
}


@dataclass(frozen=True)
class Measure:
    """A measure with its period and damping, so that a curve is combined with the right hazard.

    `periods` are those of an average, where they are listed.
    """

    name: str
    period: float | None = None
    damping: float = STANDARD_DAMPING
    periods: tuple[float, ...] = ()

    def __str__(self) -> str:
        label = self.kind.symbol + ("" if self.period is None else f"({round(self.period, 4)})")
        usual = math.isclose(self.damping, STANDARD_DAMPING)
        return label if usual else f"{label} at {100 * self.damping:g} % damping"

    @property
    def kind(self) -> IntensityMeasure:
        """Any other name, such as that of a load or a drift, gets an entry that says nothing."""
        label = self.name[:1].upper() + self.name[1:]
        return INTENSITY_MEASURES.get(self.name, IntensityMeasure(self.name, label, self.name))

    @property
    def is_spectral(self) -> bool:
        return self.kind.periods != "none"

    @property
    def lacks_period(self) -> bool:
        return self.kind.periods == "one" and self.period is None

    @property
    def is_average(self) -> bool:
        return self.kind.periods == "several" or bool(self.kind.multiples)

    @property
    def averaged_periods(self) -> tuple[float, ...]:
        """Rising; none if they are not known, as for `AvgSA` and `AvgSA(T)`."""
        if self.kind.multiples and self.period is not None:
            return tuple(multiple * self.period for multiple in self.kind.multiples)
        return tuple(sorted(self.periods))

    @property
    def spectrum_periods(self) -> tuple[float, ...]:
        """The periods whose Sa it is, or averages, with 0 for PGA; none for any other measure."""
        if self.name == SA.name and self.period is not None:
            return (self.period,)
        return (0.0,) if self.name == PGA.name else self.averaged_periods

    @property
    def description(self) -> str:
        """`AvgSA over 3 periods from 0.1 to 0.3 s`"""
        if not (periods := self.averaged_periods):
            return str(self)
        if len(periods) == 1:
            return f"{self} at {periods[0]:.4g} s alone"
        return f"{self} over {len(periods)} periods from {periods[0]:.4g} to {periods[-1]:.4g} s"

    def factor_to(self, other: "Measure") -> float | None:
        """What turns a value of this measure into `other`, in SI; None if nothing does."""
        if not math.isclose(self.damping, other.damping):
            return None
        if self.is_average and other.is_average:
            return 1.0 if _may_be_the_same_average(self, other) else None
        if self.period is None or other.period is None:
            return 1.0 if self.name == other.name and self.kind.periods != "one" else None
        if not _same_period(self.period, other.period):
            return None
        # Pseudo-acceleration is ω² Sd by definition.
        squared = (2 * math.pi / other.period) ** 2
        factors = {(SA.name, SD.name): 1 / squared, (SD.name, SA.name): squared}
        return 1.0 if self.name == other.name else factors.get((self.name, other.name))


def _same_period(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_PERIOD_TOLERANCE)


def _may_be_the_same_average(first: Measure, second: Measure) -> bool:
    """Whether nothing that is known of their periods tells two averages apart."""
    if first.lacks_period or second.lacks_period:
        return False
    ours, theirs = first.averaged_periods, second.averaged_periods
    if ours and theirs:
        return len(ours) == len(theirs) and all(map(_same_period, ours, theirs))
    if first.period is not None and second.period is not None:
        return _same_period(first.period, second.period)
    # AvgSA(T) averages over some range around T.
    periods, centre = (ours, second.period) if ours else (theirs, first.period)
    if not periods or centre is None:
        return True
    return _same_period(centre, min(max(centre, periods[0]), periods[-1]))


def parse_measure(text: str) -> Measure:
    """Read `PGA`, `SA(1.0)`, `SA1P0` or the like. Any other text is a measure of that name."""
    plain = " ".join(cells.plain(text[:200]).casefold().split())
    if (name := _name(plain)) in INTENSITY_MEASURES:
        return Measure(name)
    for pattern in _WITH_PERIOD:
        match = re.fullmatch(pattern, plain)
        if match and Measure(name := _name(match["name"])).is_spectral:
            period = float(re.sub("[,p]", ".", match["period"]))
            if period == 0 and name != SA.name:
                raise InputError(f"'{text}' has a period of zero")
            return Measure(name, period) if period else Measure(PGA.name)
    return Measure(_name(plain) or plain)


def is_usgs_name(word: str) -> bool:
    """Whether a word names a measure as the USGS does in its files' names: `PGA`, `SA1P0`."""
    return word.upper() in (PGA.symbol, PGV.symbol) or (word.startswith(SA.symbol) and "P" in word)


def _name(text: str) -> str:
    return _ALIASES.get(key := cells.key(text), key.replace("_", "-"))
