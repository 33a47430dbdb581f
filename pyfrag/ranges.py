"""The ranges in which the numbers of a model must lie, and their checking."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfrag.arrays import Floats, Integers, Sampled
from pyfrag.errors import InputError

# Far outside any structure in any units, and near enough that products stay finite.
SMALLEST = 1e-30
LARGEST = 1e30
_BELOW_ONE = float(np.nextafter(1.0, 0.0))


@dataclass(frozen=True)
class Range:
    """Numbers from `lowest` to `highest` inclusive, and how to say so."""

    lowest: float
    highest: float
    wanted: str

    def series(self, name: str, value: object, entry: str = "entry") -> Floats:
        """A copy of `value` as a one-dimensional array, or InputError."""
        values = self._array(name, value, entry)
        if values.ndim != 1:
            raise InputError(f"{name} is a single number", fix="give a list or an array")
        return values

    def sampled(self, name: str, value: object) -> Sampled:
        """`value` as a float, or as a read-only array with one number per sample."""
        values = self._array(name, value, "sample")
        if values.size == 0:
            raise InputError(f"{name} is empty", fix="give one number, or one for each sample")
        values.flags.writeable = False
        return values if values.ndim else float(values)

    def number(self, name: str, value: object) -> float:
        values = self._array(name, value, "entry")
        if values.ndim:
            raise InputError(f"{name} has {values.size} values", fix="give a single number")
        return float(values)

    def _array(self, name: str, value: object, entry: str) -> Floats:
        given = _as_array(value)
        if given.dtype.kind not in "iuf":
            raise InputError(f"{name} is {value!r:.60}, not a number", fix=f"give {self.wanted}")
        if given.ndim > 1:
            raise InputError(f"{name} has shape {given.shape}", fix="give at most one dimension")
        values = given.astype(np.float64)
        sound = (self.lowest <= values) & (values <= self.highest)
        if not sound.all():
            index = int(sound.argmin())
            place = f" in {entry} {index + 1}" if values.ndim else ""
            raise InputError(f"{name} is {values.flat[index]:g}{place}", fix=f"give {self.wanted}")
        return values


FINITE = Range(-LARGEST, LARGEST, "a finite number of ordinary size")
POSITIVE = Range(SMALLEST, LARGEST, "a positive, finite number of ordinary size")
NOT_NEGATIVE = Range(0.0, LARGEST, "zero or a positive, finite number")
FRACTION = Range(0.0, _BELOW_ONE, "a ratio from 0 up to but not including 1, such as 0.05")


def whole_number(name: str, value: object, highest: int) -> int:
    """`value` as an int from 1 to `highest`, or InputError."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= highest:
        raise InputError(f"{name} is {value}", fix=f"give a whole number from 1 to {highest:,}")
    return int(value)


def indices(name: str, value: object, count: float) -> Integers:
    """`value` as a one-dimensional array of indices below `count`, or InputError."""
    given = np.atleast_1d(_as_array(value))
    whole = given.ndim == 1 and (given.dtype.kind in "iu" or given.size == 0)
    if not whole or ((given < 0) | (given >= count)).any():
        highest = f" to {count - 1}" if count < np.inf else ""
        raise InputError(
            f"{name} holds something other than an index",
            fix=f"give whole numbers from 0{highest}",
        )
    return given.astype(np.int64)


def count_samples(sizes: Iterable[tuple[str, int]]) -> int:
    """The number of samples on which named sizes agree. A size of 1 agrees with any."""
    several = {size: name for name, size in sizes if size != 1}
    if len(several) > 1:
        raise InputError(
            "the numbers of samples differ: "
            + ", ".join(f"{name} has {size}" for size, name in several.items()),
            fix="give each one number, or the same count of them",
        )
    return next(iter(several), 1)


def _as_array(value: object) -> NDArray[Any]:
    try:
        return np.asarray(value)
    except ValueError:  # a ragged list
        return np.asarray(None)
