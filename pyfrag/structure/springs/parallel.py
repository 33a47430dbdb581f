"""Springs that act side by side."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Floats, InputError, Sampled, limits
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.springs.spring import Spring


class Parallel(Spring):
    """Springs that share one displacement and whose forces add, as OpenSees' `Parallel`.

    Its `stiffness` is the sum of the parts'. A part that fails carries nothing from then on, and
    the others go on without it.

    Args:
        parts: Springs of any models. The yield displacement of the first defines the ductility.
    """

    model: ClassVar[str] = "parallel"
    # No argument here, since it follows from the parts.
    stiffness: ClassVar[Sampled]  # type: ignore[misc]
    parts: Sequence[Spring]

    def __init__(self, parts: Sequence[Spring]) -> None:
        listed = isinstance(parts, Sequence) and all(isinstance(part, Spring) for part in parts)
        if not (listed and parts):
            raise InputError(
                f"the parts of a Parallel are {parts!r:.60}", fix="give a list of springs"
            )
        object.__setattr__(self, "parts", tuple(parts))
        if len(single_springs(self)) > limits.PARALLEL_SPRINGS:
            raise InputError(
                f"more than {limits.PARALLEL_SPRINGS} springs are in parallel", fix="lump them"
            )
        self.__post_init__()
        object.__setattr__(self, "stiffness", sum(part.stiffness for part in parts))

    @property
    def initial_stiffness(self) -> Sampled:
        return sum(part.initial_stiffness for part in self.parts)

    @property
    def yield_displacement(self) -> Sampled:
        return self.parts[0].yield_displacement

    def forces(self, displacements: ArrayLike, threads: int | None = None) -> Floats:
        """The sum of the parts' forces, in N, after each step of `displacements` in m."""
        return np.asarray(sum(part.forces(displacements, threads) for part in self.parts))

    def invariants(self) -> set[str]:
        """Those of all its parts. The sum has no single envelope to check."""
        return set.intersection(*(part.invariants() for part in self.parts)) - {"envelope"}

    def warnings(self) -> Iterator[CodedWarning]:
        for part in self.parts:
            yield from part.warnings()


def single_springs(spring: Spring) -> list[Spring]:
    """The parts of a `Parallel`, however deeply they are nested, or else the spring itself."""
    if not isinstance(spring, Parallel):
        return [spring]
    return [single for part in spring.parts for single in single_springs(part)]
