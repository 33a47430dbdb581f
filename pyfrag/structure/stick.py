"""The shear stick: lumped floor masses, joined by a hysteretic spring in each storey."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pyfrag import _core
from pyfrag.core import Floats, G, InputError, Parameters, Sampled, limits, parameter, parameters_of
from pyfrag.core.ranges import POSITIVE, whole_number
from pyfrag.structure.damper import Damper
from pyfrag.structure.springs import MODELS
from pyfrag.structure.springs.spring import Spring

_NO_DAMPER = Damper(force=0.0, velocity=1.0)


class Stick(Parameters):
    """A building, listed from the ground up. One storey makes an oscillator.

    Every number may be an array with one value per sample.

    Args:
        masses: Of each floor, in kg.
        heights: Of each storey, in m.
        springs: One for each storey, in N and m. A `Parallel` joins several.
        damping_ratio: The share of critical damping: Rayleigh damping on the initial stiffness,
            or mass-proportional damping for one storey.
        damping_modes: The two modes that get this ratio, counted from 1; by default the first two.
        p_delta: Whether each storey loses a stiffness of the weight above it over its height.
        dampers: A `Damper` or None for each storey. They act on top of the damping ratio.
    """

    masses: Sequence[Sampled]
    heights: Sequence[Sampled]
    springs: Sequence[Spring]
    damping_ratio: Sampled = parameter("Fraction of critical damping.", least=0, below=1)
    damping_modes: tuple[int, int] | None = None
    p_delta: bool = False
    dampers: Sequence[Damper | None] | None = None

    def __post_init__(self) -> None:
        masses, heights, springs = self._storey_lists()
        object.__setattr__(self, "masses", _positive("mass", masses))
        object.__setattr__(self, "heights", _positive("height", heights))
        object.__setattr__(self, "springs", springs)
        object.__setattr__(self, "damping_modes", self._checked_modes())
        object.__setattr__(self, "dampers", self._checked_dampers())
        super().__post_init__()
        if not isinstance(self.p_delta, bool | np.bool_):
            raise InputError(f"p_delta is {self.p_delta!r:.60}", fix="give True or False")
        if self.p_delta:
            self._check_stability()

    @property
    def storeys(self) -> int:
        return len(self.springs)

    def floor_masses(self) -> Floats:
        """(samples, storeys) in kg."""
        return self._table(self.masses)

    def total_height(self) -> Floats:
        """(samples, 1) in m."""
        return self._table(self.heights).cumsum(axis=1)[:, -1:]

    def stiffnesses(self) -> Floats:
        """(samples, storeys): the springs' initial stiffnesses in N/m."""
        return self._table(spring.initial_stiffness for spring in self.springs)

    def yield_displacements(self) -> Floats:
        """(samples, storeys) in m; infinite for elastic storeys."""
        return self._table(spring.yield_displacement for spring in self.springs)

    def damper_ratings(self) -> Floats:
        """(samples, storeys, 3): force, velocity and exponent. No damper has a force of zero."""
        dampers = [each or _NO_DAMPER for each in self.dampers or [None] * self.storeys]
        names = parameters_of(Damper)
        return np.dstack([self._table(getattr(each, name) for each in dampers) for name in names])

    def geometric_stiffnesses(self) -> Floats:
        """(samples, storeys): the stiffness lost to P-delta in N/m, or zeros without it."""
        if not self.p_delta:
            return np.zeros((self.samples, self.storeys))
        weight_above = G * self.floor_masses()[:, ::-1].cumsum(axis=1)[:, ::-1]
        return np.ascontiguousarray(weight_above / self._table(self.heights))

    def frequencies(self, modes: Sequence[int] | None = None, threads: int | None = 1) -> Floats:
        """(samples, modes): circular frequencies in rad/s, without P-delta.

        `modes` count from 1 and default to all. Each costs the same, so ask only for those needed.
        """
        wanted = range(1, self.storeys + 1) if modes is None else np.atleast_1d(modes)
        if threads is not None:
            threads = whole_number("threads", threads, limits.THREADS)
        numbers = [whole_number("a mode", mode, self.storeys) for mode in wanted]
        masses, stiffnesses = self.floor_masses(), self.stiffnesses()
        if self.storeys == 1:
            return np.sqrt(stiffnesses / masses).repeat(len(numbers), axis=1)
        return _core.frequencies(masses, stiffnesses, numbers, threads)

    def rayleigh(self, threads: int | None = 1) -> tuple[Floats, Floats]:
        """a0 and a1 for each sample, such that C = a0 M + a1 K."""
        if self.storeys == 1:
            return 2 * self.damping_ratio * self.frequencies()[:, 0], np.zeros(self.samples)
        first, second = self.frequencies(self.damping_modes or (1, 2), threads).T
        a1 = 2 * self.damping_ratio / (first + second)
        return a1 * first * second, a1

    def take(self, indices: ArrayLike) -> Self:
        """The samples with these indices, in the order given. A single sample is repeated."""
        chosen = super().take(indices)
        return replace(
            chosen, damping_ratio=np.broadcast_to(chosen.damping_ratio, np.size(indices))
        )

    def _table(self, storeys: Iterable[Sampled]) -> Floats:
        table = np.empty((self.samples, self.storeys))
        for column, value in enumerate(storeys):
            table[:, column] = value
        return table

    def _storey_lists(self) -> tuple[tuple[Any, ...], ...]:
        try:
            lists = masses, heights, springs = tuple(
                map(tuple, (self.masses, self.heights, self.springs))
            )
        except TypeError:
            raise InputError(
                "masses, heights and springs must be lists", fix="give one entry for each storey"
            ) from None
        if not 1 <= len(masses) == len(heights) == len(springs) <= limits.STOREYS:
            raise InputError(
                f"there are {len(masses)} masses, {len(heights)} heights"
                f" and {len(springs)} springs",
                fix=f"give one of each for 1 to {limits.STOREYS} storeys",
            )
        for number, spring in enumerate(springs, 1):
            if not isinstance(spring, Spring):
                raise InputError(
                    f"the spring of storey {number} is {spring!r:.60}",
                    fix="give one of: " + ", ".join(kind.__name__ for kind in MODELS.values()),
                )
        return lists

    def _checked_modes(self) -> tuple[int, ...] | None:
        if self.damping_modes is None:
            return None
        modes = np.array(self.damping_modes, dtype=object)
        if self.storeys == 1 or modes.shape != (2,):
            raise InputError(
                f"damping_modes is {self.damping_modes!r:.60}",
                fix="give two mode numbers, or leave it out; one storey takes none",
            )
        return tuple(whole_number("a damping mode", mode, self.storeys) for mode in modes)

    def _checked_dampers(self) -> tuple[Damper | None, ...] | None:
        if self.dampers is None:
            return None
        dampers = tuple(self.dampers) if isinstance(self.dampers, Iterable) else ()
        if len(dampers) != self.storeys or not all(isinstance(d, Damper | None) for d in dampers):
            raise InputError(
                f"dampers is {self.dampers!r:.60}",
                fix=f"give a list of {self.storeys}, with a Damper or None for each storey",
            )
        return dampers if any(dampers) else None

    def _check_stability(self) -> None:
        stability = self.geometric_stiffnesses() / self.stiffnesses()
        sample, storey = divmod(int(stability.argmax()), self.storeys)
        if stability[sample, storey] >= 1:
            place = f" of sample {sample + 1}" if self.samples > 1 else ""
            raise InputError(
                f"storey {storey + 1}{place} buckles under the weight above it: P-delta takes"
                f" {stability[sample, storey]:.3g} times its stiffness",
                fix="check the units of its mass, height and stiffness",
            )


def _positive(name: str, storeys: Sequence[object]) -> tuple[Sampled, ...]:
    return tuple(
        POSITIVE.sampled(f"the {name} of storey {number}", value)
        for number, value in enumerate(storeys, 1)
    )
