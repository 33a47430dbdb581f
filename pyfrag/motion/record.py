"""One accelerogram, and many of them packed for the kernel."""

import hashlib
from collections.abc import Sequence
from dataclasses import KW_ONLY, InitVar, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pyfrag.core import Floats, G, InputError, Integers, limits, parse_unit
from pyfrag.core.details import Json, without_none
from pyfrag.core.figures import Figure, Series, counted
from pyfrag.core.notebook import data_frame
from pyfrag.core.ranges import FINITE, LARGEST, Range, as_floats
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.origin import Origin
from pyfrag.text.file_names import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

SI_UNIT = "m/s^2"
_STEPS = Range(least=1e-7, most=1e3)
_EARTHQUAKE = {"magnitude": Range(above=0, most=10), "distance": Range(least=0)}


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One component of ground acceleration, as in `Record("Kobe", values, 0.01, unit="g")`.

    Args:
        name: How results refer to it.
        acceleration: The samples, in `unit`. They are kept in m/s².
        dt: The time step, in seconds.
        unit: That of the samples as they are given, such as "g" or "cm/s^2".
        group: Records with the same text here are resampled together.
        level: The one intensity level at which a study runs it, such as "0.8 g".
        magnitude: Moment magnitude of the earthquake.
        distance: From the earthquake, in m.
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
    unit: InitVar[str] = SI_UNIT
    group: str | None = None
    level: str | None = None
    magnitude: float | None = None
    distance: float | None = None
    component: str | None = None
    vertical: bool = False
    file: str | None = None
    warnings: tuple[CodedWarning, ...] = ()
    origin: Origin = field(default_factory=Origin)

    def __post_init__(self, unit: str) -> None:
        if not np.isscalar(self.name) and not isinstance(self.name, Path):
            raise InputError(
                "a record's name comes first", fix='write Record("name", acceleration, dt)'
            )
        object.__setattr__(self, "name", str(self.name))
        try:
            object.__setattr__(self, "acceleration", self._checked_acceleration(unit))
            object.__setattr__(self, "dt", _STEPS.number("the time step dt", self.dt))
            for name in ("group", "level"):
                if (text := getattr(self, name)) is not None:
                    object.__setattr__(self, name, str(text))
            for name, allowed in _EARTHQUAKE.items():
                if (number := getattr(self, name)) is not None:
                    object.__setattr__(self, name, allowed.number(f"the {name}", number))
        except InputError as error:
            (problem,) = error.problems
            raise InputError(
                f"record '{self.name}': {problem.message}", fix=problem.fix, file=self.file
            ) from None

    def __len__(self) -> int:
        return self.acceleration.size

    def __repr__(self) -> str:
        parts = [f"{len(self)} points at {self.dt:g} s", f"PGA {self.pga / G:.3g} g"]
        parts += ["vertical"] if self.vertical else []
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        return f"<Record {self.name}: {', '.join(parts)}>"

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

    @property
    def sha256(self) -> str:
        """A hash of the accelerations, as little-endian doubles."""
        return hashlib.sha256(self.acceleration.astype("<f8").tobytes()).hexdigest()

    def scaled(self, factor: float) -> "Record":
        """The same record with its acceleration multiplied by `factor`."""
        with np.errstate(over="ignore", invalid="ignore"):
            return replace(self, acceleration=self.acceleration * factor)

    def plot(self, ax: "Axes | None" = None, *, label: str | None = None) -> "Axes":
        """Draw the acceleration in g against time, on `ax` or a new figure. Gives the axes."""
        from pyfrag.core.paper import plot

        series = Series(self.time, self.acceleration / G, label or self.name)
        axes = "Time (s)", "Ground acceleration (g)"
        return plot(Figure("", self.name, *axes, [series], x_range=(0, self.duration)), ax)

    def to_dataframe(self) -> "DataFrame":
        """A row for each sample, with `time_s` and `acceleration_mps2`."""
        return data_frame({"time_s": self.time, "acceleration_mps2": self.acceleration})

    def for_provenance(self) -> Json:
        """What a result stores of a record that its spec holds. It names no folder."""
        origin = self.origin
        said = ("component", "group", "level", "magnitude", "distance")
        lines = {key: getattr(origin, key) for key in ("row", "pair")}
        return without_none(
            {
                "name": shown(self.name),
                "points": len(self),
                "dt": self.dt,
                "sha256": self.sha256,
                "vertical": bool(self.vertical),
                **{key: getattr(self, key) for key in said},
                "file": self.file and shown(Path(self.file).name),
                "recording": origin.recording,
                "slot": origin.slot,
                **{key: at and f"{Path(at[0]).name}:{at[1]}" for key, at in lines.items()},
            }
        )

    def _checked_acceleration(self, unit: str) -> Floats:
        values = FINITE.series(
            "the acceleration", as_floats("the acceleration", self.acceleration), "sample"
        )
        if unit != SI_UNIT:
            values *= parse_unit(str(unit), "acceleration").factor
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
