"""What every model of simulated motion shares: sampled parameters, and batching by FFT length."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar, Self

import numpy as np

from pyfrag.core import Floats, InputError, Integers, Parameters, Sampled, limits, parameter
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.record import MotionSet
from pyfrag.motion.simulation.noise import Singles

# Lengths with small factors, few enough that motions of similar duration share one.
_FFT_LENGTHS = np.array(sorted(m << k for m in (8, 9, 10, 12, 15) for k in range(20)))
_WORTH_A_BLOCK = 12  # motions
_BLOCK_POINTS = 120_000  # enough to hide the cost of each numpy call, yet within the cache


class MotionModel(Parameters, ABC):
    """A parameter that is an array holds one value per motion."""

    noun: ClassVar[str] = "simulated motion"
    has_amplitude: ClassVar[bool] = True  # whether the motions mean anything before they are scaled
    dt: Sampled = parameter("Time step.", "time", above=0)

    @property
    def drifts(self) -> bool:
        """Whether the velocity of its motions wanders away from zero."""
        return False

    def warnings(self) -> Iterator[CodedWarning]:
        yield from ()

    def points(self) -> Integers:
        """The number of samples in each motion; one value if no parameter is an array."""
        return np.atleast_1d(np.ceil(self._steps() - 1e-6)).astype(np.int64) + 1

    def simulate(
        self, seed: np.random.SeedSequence, numbers: Integers | Sequence[int]
    ) -> MotionSet:
        """One motion for each of `numbers`, which pair up with the values of array parameters.

        A motion depends on its parameters, the seed and its number, and on nothing else.
        """
        ids = np.asarray(numbers)
        points = np.broadcast_to(self.points(), ids.shape)
        offsets = np.concatenate([[0], np.cumsum(points)])
        acceleration = np.empty(offsets[-1])
        for block, length in self._blocks(points):
            rows = self._as_columns(block)._synthesise(seed, ids[block], length)
            ends = zip(offsets[block].tolist(), offsets[block + 1].tolist(), strict=True)
            for row, (start, stop) in zip(rows, ends, strict=True):
                acceleration[start:stop] = row[: stop - start]
        return MotionSet(acceleration, offsets, np.full(ids.size, self.dt))

    @abstractmethod
    def _duration(self) -> Sampled: ...

    @abstractmethod
    def _synthesise(self, seed: np.random.SeedSequence, numbers: Integers, length: int) -> Singles:
        """A row of `length` points per motion. Parameters are scalars or columns here."""

    def _steps(self) -> Sampled:
        with np.errstate(over="ignore"):
            return np.divide(self._duration(), self.dt)

    def _require_length(self) -> None:
        steps = self._steps()
        if np.min(steps) < 8 or np.max(steps) >= limits.RECORD_POINTS:
            raise InputError(
                f"a motion must have from 8 to {limits.RECORD_POINTS:,} steps, not "
                f"{np.min(steps) if np.min(steps) < 8 else np.max(steps):.3g}",
                fix="check the time step and the duration",
            )

    def _arrays(self) -> list[tuple[str, Floats]]:
        return [
            (name, value) for name, value in vars(self).items() if isinstance(value, np.ndarray)
        ]

    def _blocks(self, points: Integers) -> Iterator[tuple[Integers, int]]:
        lengths = _FFT_LENGTHS[np.searchsorted(_FFT_LENGTHS, points)]
        keys = np.array([*(values for _, values in self._arrays()), lengths])
        order = np.lexsort(keys)
        changes = np.diff(keys[:, order]) != 0
        # Where parameters take few values, a block of equal ones needs its spectrum only once.
        few = changes.any(axis=0).sum() * _WORTH_A_BLOCK < points.size
        for group in np.split(
            order, np.flatnonzero(changes.any(axis=0) if few else changes[-1]) + 1
        ):
            length = int(lengths[group[0]])
            size = max(1, _BLOCK_POINTS // length)
            for start in range(0, group.size, size):
                yield group[start : start + size], length

    def _as_columns(self, block: Integers) -> Self:
        """A parameter that is the same throughout a block keeps one row, and is worked on once."""
        chosen = copy.copy(self)
        for name, values in self._arrays():
            same = (values[block] == values[block[0]]).all()
            object.__setattr__(chosen, name, values[block[: 1 if same else None], None])
        return chosen
