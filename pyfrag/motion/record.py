"""One accelerogram, and many of them packed for the kernel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Record:
    """One component of ground acceleration in m/s², sampled every `dt` seconds."""

    name: str
    acceleration: Floats
    dt: float


@dataclass(frozen=True, eq=False)
class MotionSet:
    """Motions end to end: motion i is `acceleration[offsets[i]:offsets[i + 1]]`, step `dt[i]`."""

    acceleration: Floats
    offsets: Integers
    dt: Floats

    @classmethod
    def of(cls, records: Sequence[Record]) -> "MotionSet":
        lengths = [record.acceleration.size for record in records]
        return cls(
            np.concatenate([record.acceleration for record in records]),
            np.cumsum([0, *lengths], dtype=np.int64),
            np.array([record.dt for record in records], dtype=np.float64),
        )

    def __len__(self) -> int:
        return self.dt.size

    def __getitem__(self, index: int) -> Floats:
        return self.acceleration[self.offsets[index] : self.offsets[index + 1]]
