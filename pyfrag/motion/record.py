"""One accelerogram, and many of them packed for the kernel."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np

from pyfrag.core import Floats, G, InputError, Integers, limits
from pyfrag.core.ranges import FINITE, LARGEST, Range, as_floats
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.origin import Origin

_STEPS = Range(least=1e-7, most=1e3)


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One component of ground acceleration.

    Args:
        name: How results refer to it.
        acceleration: The samples, in m/s².
        dt: The time step, in seconds.
        component: The direction, as the file names it.
        vertical: Whether that direction is vertical.
        file: Where it was read from.
        warnings: Whatever looked doubtful in the file.
        origin: What the file shows of the recording that it is a component of.
    """

    name: str
    acceleration: Floats
    dt: float
    _: KW_ONLY
    component: str | None = None
    vertical: bool = False
    file: str | None = None
    warnings: tuple[CodedWarning, ...] = ()
    origin: Origin = field(default_factory=Origin)

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "acceleration", self._checked_acceleration())
            object.__setattr__(self, "dt", _STEPS.number("the time step dt", self.dt))
        except InputError as error:
            (problem,) = error.problems
            raise InputError(
                f"record '{self.name}': {problem.message}", fix=problem.fix, file=self.file
            ) from None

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
        values = FINITE.series(
            "the acceleration", as_floats("the acceleration", self.acceleration), "sample"
        )
        if not 2 <= values.size <= limits.RECORD_POINTS:
            raise InputError(
                f"the acceleration has shape {values.shape}",
                fix=f"give one series of 2 to {limits.RECORD_POINTS:,} values",
            )
        if np.abs(values).max() < 1 / LARGEST:
            raise InputError("it is all zero", fix="leave it out")
        values.flags.writeable = False
        return values


@dataclass(frozen=True, eq=False)
class MotionSet:
    """Motions end to end: motion i is `acceleration[offsets[i]:offsets[i + 1]]`, step `dt[i]`."""

    acceleration: Floats
    offsets: Integers
    dt: Floats
    names: tuple[str, ...] = ()  # only for a structure that needs them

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

    def record(self, index: int, name: str) -> Record:
        """One motion as a record."""
        return Record(name, self[index], float(self.dt[index]))
