"""One accelerogram, and many of them packed for the kernel."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Floats, Integers
from pyfrag.errors import InputError
from pyfrag.units import G

# Far outside any measurement, and near enough that squares and sums stay finite.
_PEAKS = (1e-30, 1e30)
_STEPS = (1e-7, 1e3)


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One component of ground acceleration in m/s², sampled every `dt` seconds.

    `component` is the direction as the file names it, `file` where it was read from, and
    `warnings` whatever looked doubtful in it.
    """

    name: str
    acceleration: Floats
    dt: float
    _: KW_ONLY
    component: str | None = None
    vertical: bool = False
    file: str | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "acceleration", self._checked_acceleration())
        dt: object = self.dt
        if (
            isinstance(dt, bool)
            or not isinstance(dt, Real)
            or not _STEPS[0] <= self.dt <= _STEPS[1]
        ):
            raise self._error(f"has a time step dt of {dt}", "give a positive number of seconds")
        object.__setattr__(self, "dt", float(self.dt))

    def __len__(self) -> int:
        return self.acceleration.size

    def __repr__(self) -> str:
        return (
            f"<Record {self.name}: {len(self)} points at {self.dt:g} s, PGA {self.pga / G:.3g} g>"
        )

    @property
    def time(self) -> Floats:
        """The time of each sample in seconds, from zero."""
        return self.dt * np.arange(len(self), dtype=np.float64)

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the last."""
        return self.dt * (len(self) - 1)

    @property
    def pga(self) -> float:
        """Peak ground acceleration in m/s²."""
        return float(np.abs(self.acceleration).max())

    def scaled(self, factor: float) -> "Record":
        """The same record with its acceleration multiplied by `factor`."""
        with np.errstate(over="ignore", invalid="ignore"):
            return replace(self, acceleration=self.acceleration * factor)

    def _checked_acceleration(self) -> Floats:
        try:
            values = np.array(self.acceleration, dtype=np.float64)
        except (TypeError, ValueError):
            raise self._error("has an acceleration that is not numbers", "give m/s²") from None
        if values.ndim != 1 or not 2 <= values.size <= limits.RECORD_POINTS:
            raise self._error(
                f"has an acceleration of shape {values.shape}",
                f"give one series of 2 to {limits.RECORD_POINTS:,} values",
            )
        sound = np.abs(values) < _PEAKS[1]
        if not sound.all():
            index = int(sound.argmin())
            raise self._error(
                f"has an acceleration of {values[index]:g} at sample {index + 1}",
                "give finite values of ordinary size",
            )
        if np.abs(values).max() < _PEAKS[0]:
            raise self._error("is all zero", "leave it out")
        values.flags.writeable = False
        return values

    def _error(self, fault: str, fix: str) -> InputError:
        return InputError(f"record '{self.name}' {fault}", fix=fix, file=self.file)


@dataclass(frozen=True, eq=False)
class MotionSet:
    """Motions end to end: motion i is `acceleration[offsets[i]:offsets[i + 1]]`, step `dt[i]`."""

    acceleration: Floats
    offsets: Integers
    dt: Floats

    @classmethod
    def of(cls, records: Sequence[Record]) -> "MotionSet":
        if not records:
            raise InputError("there are no records", fix="give at least one")
        lengths = [record.acceleration.size for record in records]
        return cls(
            np.concatenate([record.acceleration for record in records]),
            np.cumsum([0, *lengths], dtype=np.int64),
            np.array([record.dt for record in records], dtype=np.float64),
        )

    @classmethod
    def join(cls, sets: Sequence["MotionSet"]) -> "MotionSet":
        """The motions of several sets, in order."""
        return cls(
            np.concatenate([motions.acceleration for motions in sets]),
            np.concatenate([[0], *(motions.points for motions in sets)]).cumsum(),
            np.concatenate([motions.dt for motions in sets]),
        )

    def __len__(self) -> int:
        return self.dt.size

    def __getitem__(self, index: int) -> Floats:
        index = range(len(self))[index]
        return self.acceleration[self.offsets[index] : self.offsets[index + 1]]

    @property
    def points(self) -> Integers:
        """The number of samples in each motion."""
        return np.diff(self.offsets)

    def take(self, indices: Integers) -> "MotionSet":
        """The chosen motions, in the order given."""
        return MotionSet(
            np.concatenate([self[index] for index in indices.tolist()]),
            np.concatenate([[0], self.points[indices]]).cumsum(),
            self.dt[indices],
        )

    def record(self, index: int, name: str) -> Record:
        """One motion as a record."""
        return Record(name, self[index], float(self.dt[index]))
