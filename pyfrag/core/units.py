"""Units as engineers type them, turned into SI. Frequencies are rad/s inside."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pyfrag.core.errors import InputError, suggest

G = 9.80665
PSI = 4.4482216152605 / 0.0254**2

# The SI unit of each dimension, and a unit to show in a fix.
DIMENSIONS: dict[str, tuple[str, str]] = {
    "ratio": ("", ""),
    "angle": ("rad", "rad"),
    "length": ("m", "m"),
    "area": ("m^2", "m^2"),
    "section modulus": ("m^3", "cm^3"),
    "second moment of area": ("m^4", "m^4"),
    "inverse length": ("1/m", "1/m"),
    "time": ("s", "s"),
    "calendar time": ("yr", "yr"),
    "frequency": ("rad/s", "Hz"),
    "velocity": ("m/s", "m/s"),
    "acceleration": ("m/s^2", "g"),
    "mass": ("kg", "t"),
    "density": ("kg/m^3", "t/m^3"),
    "unit weight": ("N/m^3", "kN/m^3"),
    "rotary inertia": ("kg*m^2", "t*m^2"),
    "force": ("N", "kN"),
    "inverse force": ("1/N", "1/kN"),
    "moment": ("N*m", "kN*m"),
    "stiffness": ("N/m", "kN/m"),
    "force per length": ("N/m", "kN/m"),  # a unit of this is known as one of stiffness
    "stress": ("Pa", "MPa"),
}

_DEFINITIONS = Path(__file__).with_name("units.txt")
_NUMBER = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)(.*)", re.DOTALL)
_TERM = re.compile(r"\s*([*/·⋅.-]?)\s*([A-Za-z]++|%)(?:\s*(?:\^|\*\*)\s*(-?[1-9])|(-?[1-9]))?")
_UNIT = re.compile(rf"(?:{_TERM.pattern}|\s*/\s*\((?:{_TERM.pattern})++\s*\))++")
_LONGEST = 100


@dataclass(frozen=True)
class Unit:
    """A unit as the user wrote it; `factor` takes a value in it to SI."""

    name: str
    factor: float
    dimension: str


@dataclass(frozen=True)
class Quantity:
    """A number in the user's unit."""

    magnitude: float
    unit: Unit

    @property
    def si(self) -> float:
        return self.magnitude * self.unit.factor


NO_UNIT = Unit("", 1.0, "ratio")


def same_dimension(first: str, second: str) -> bool:
    """Whether two keys of `DIMENSIONS` take the same units."""
    return DIMENSIONS[first][0] == DIMENSIONS[second][0]


def parse_unit(text: str, dimension: str | None = None) -> Unit:
    """Read a unit such as `kip*s^2/in` or `cm/sec/sec`, checking its dimension if one is given."""
    unit = _parse_unit(text.strip())
    if dimension is not None and not same_dimension(unit.dimension, dimension):
        example = DIMENSIONS[dimension][1]
        raise InputError(
            f"'{unit.name}' is a unit of {unit.dimension}, not of {dimension}",
            fix=_force_hint(text, dimension)
            or (f"use a unit such as {example}" if example else "give a plain number"),
        )
    return unit


def parse_quantity(value: object, dimension: str | None = None) -> Quantity:
    """Read `180 in`, `5 %` or a plain number, checking its dimension if one is given."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"expected a number, found {str(value)[:40]}")
    if isinstance(value, str):
        number, unit_text = _split(value)
    else:
        number, unit_text = (float(value) if abs(value) < 1e300 else math.inf), ""
    if not unit_text and dimension not in (None, "ratio") and math.isfinite(number):
        raise InputError(
            f"{number:g} has no unit, and {dimension} needs one",
            fix=f"write the unit after the number, such as '{number:g} {DIMENSIONS[dimension][1]}'",
        )
    quantity = Quantity(number, parse_unit(unit_text, dimension) if unit_text else NO_UNIT)
    if not math.isfinite(quantity.si):
        raise InputError(f"{str(value)[:40]} is not a finite number", fix="give a finite number")
    return quantity


def _split(text: str) -> tuple[float, str]:
    match = _NUMBER.fullmatch(text.replace("−", "-")) if len(text) <= _LONGEST else None
    if match is None:
        raise InputError(
            f"'{text[:40]}' is not a number", fix="write a number, then its unit if it has one"
        )
    if re.match(r",\d", match[2]):
        raise InputError(
            f"the comma in '{text}' could mark decimals or thousands",
            fix="use a decimal point and no thousands separator",
        )
    return float(match[1].lower().replace("d", "e")), match[2].strip()


@lru_cache(maxsize=512)
def _parse_unit(text: str) -> Unit:
    if not text:
        return NO_UNIT
    if unit := _known_unit(text):
        return unit
    per_second = re.fullmatch(r"(1\s*)?/\s*(s|sec)|(s|sec)\^?-1", text, re.IGNORECASE)
    raise InputError(
        f"'{text}' is not a unit of any quantity that pyfrag uses",
        fix=_force_hint(text) or ("a frequency is in Hz or rad/s" if per_second else "check it"),
    )


def _known_unit(text: str) -> Unit | None:
    unit = _registry().parse_units(_for_pint(text))
    for dimension, (si_unit, _) in DIMENSIONS.items():
        if unit.is_compatible_with(si_unit):
            with suppress(OverflowError):
                return Unit(text, float(_registry().get_root_units(unit)[0]), dimension)
    return None


def _force_hint(text: str, dimension: str | None = None) -> str | None:
    """Older practice writes a mass for its weight, as in kg/cm2."""
    meant = re.sub(r"^(kg|t)(?![a-z])", lambda mass: f"{mass[1].lower()}f", text, flags=re.I)
    unit = _known_unit(meant) if meant != text else None
    if unit and (dimension is None or same_dimension(dimension, unit.dimension)):
        return f"kg and t are masses; for their weight, write {meant}"
    return None


def _for_pint(text: str) -> str:
    """Spell `cm/s2` or `kN-m` as pint does. It would evaluate arithmetic, so none gets through."""
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("°", "deg")
    plain = re.sub(r"^1\s*/", "/", plain).removesuffix(".")
    if len(plain) > _LONGEST or not _UNIT.fullmatch(plain):
        raise InputError(
            f"cannot read the unit '{text[:40]}'", fix="write it like kN/m, m/s^2 or kip*s^2/in"
        )

    # Alone, k could be a thousand; in k/in or k-ft it is a kip.
    plain = re.sub(r"^[kK](?=\s*[-*/·⋅]\s*(in|ft|s))", "kip", plain)

    def spelt(term: re.Match[str]) -> str:
        return (
            f"{'/' if term[1] == '/' else '*'}{_known_name(term[2])}**({term[3] or term[4] or 1})"
        )

    return "1" + _TERM.sub(spelt, plain.replace("(", "(1"))


def _known_name(name: str) -> str:
    names = _names()
    if name == "Mg":
        return "t"
    if name.lower() == "k":
        raise InputError("'k' is ambiguous", fix="write kip or kN")
    # Letter case is forgiven, except where it spells another SI prefix. pint's own lookup would
    # take kNs for a plural of kN.
    if name.lower() in names and name not in ("mN", "Mm", "Ms"):
        return names[name.lower()]
    if name.lower() in ("ton", "tons"):
        raise InputError(f"'{name}' is ambiguous", fix="use t for a mass, or tf or kip for a force")
    raise InputError(f"unknown unit '{name}'", fix=suggest(name, names.values()))


@cache
def _names() -> dict[str, str]:
    return {name.lower(): name for name in _registry()} | {"%": "percent", "in": "inch"}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(str(_DEFINITIONS))
