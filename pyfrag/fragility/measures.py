"""Intensity measures by name and period, so that a curve meets only the hazard it belongs to."""

import math
import re
from dataclasses import dataclass

from pyfrag.errors import InputError
from pyfrag.text import cells

SPECTRAL = ("sa", "sd")
STANDARD_DAMPING = 0.05

# A period is usually quoted to two or three digits.
_PERIOD_TOLERANCE = 0.01
_LABELS = {"pga": "PGA", "pgv": "PGV", "pgd": "PGD", "sa": "SA", "sd": "SD", "sa-average": "AvgSA"}
_DIMENSIONS = dict.fromkeys(("pga", "sa", "sa-average"), "acceleration") | {
    "pgv": "velocity",
    "pgd": "length",
    "sd": "length",
}
_SYNONYMS = {
    "peak-ground-acceleration": "pga",
    "peak-ground-velocity": "pgv",
    "peak-ground-displacement": "pgd",
    "spectral-acceleration": "sa",
    "spectral-displacement": "sd",
    "psa": "sa",
    "avgsa": "sa-average",
    "sa-avg": "sa-average",
}
_PERIOD = r"(?P<period>\d{1,3}(?:[.,p]\d{1,12})?|\.\d{1,12})"
_WITH_PERIOD = (
    rf"(?P<name>[a-z_ -]+?) ?[(\[]? ?(?:t1? ?= ?)?{_PERIOD} ?(?:s|sec)? ?[)\]]?",
    rf"{_PERIOD} second (?P<name>spectral acceleration)",
)


@dataclass(frozen=True)
class Measure:
    """A measure in the spec's words, such as `pga`. Period and damping define a spectral one."""

    name: str
    period: float | None = None
    damping: float = STANDARD_DAMPING

    def __str__(self) -> str:
        label = _LABELS.get(self.name, self.name)
        label += "" if self.period is None else f"({round(self.period, 4)})"
        usual = math.isclose(self.damping, STANDARD_DAMPING)
        return label if usual else f"{label} at {100 * self.damping:g} % damping"

    @property
    def dimension(self) -> str | None:
        """That of a measure of ground motion; None for any other."""
        return _DIMENSIONS.get(self.name)

    @property
    def is_spectral(self) -> bool:
        return self.name in (*SPECTRAL, "sa-average")

    def factor_to(self, other: "Measure") -> float | None:
        """What turns a value of this measure into `other`, in SI; None if nothing does."""
        if not math.isclose(self.damping, other.damping):
            return None
        if self.period is None or other.period is None:
            return 1.0 if self.name == other.name and self.name not in SPECTRAL else None
        if not math.isclose(self.period, other.period, rel_tol=_PERIOD_TOLERANCE):
            return None
        # Pseudo-acceleration is ω² Sd by definition.
        squared = (2 * math.pi / other.period) ** 2
        factors = {(self.name, self.name): 1.0, ("sa", "sd"): 1 / squared, ("sd", "sa"): squared}
        return factors.get((self.name, other.name))


def parse_measure(text: str) -> Measure:
    """Read `PGA`, `SA(1.0)`, `SA1P0` or the like. Any other text is a measure of that name."""
    plain = " ".join(cells.plain(text[:200]).casefold().split())
    for pattern in _WITH_PERIOD:
        match = re.fullmatch(pattern, plain)
        if match and (name := _name(match["name"])) in (*SPECTRAL, "sa-average"):
            period = float(re.sub("[,p]", ".", match["period"]))
            if period == 0 and name != "sa":
                raise InputError(f"'{text}' has a period of zero")
            return Measure(name, period) if period else Measure("pga")
    return Measure(_name(plain) or plain)


def _name(text: str) -> str:
    name = cells.key(text).replace("_", "-")
    return _SYNONYMS.get(name, name)
