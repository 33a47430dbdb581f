"""What all hysteresis models share. Their rules are in rust/core/src/hysteresis."""

from collections.abc import Iterator
from dataclasses import field, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pyfrag import _core
from pyfrag.core import Floats, InputError, Parameters, Sampled, limits, parameter, parameters_of
from pyfrag.core.ranges import FINITE, whole_number
from pyfrag.core.warnings import CodedWarning


class Spring(Parameters):
    """`model` is its name in specs and in the kernel. Parameters in `together` are all or none.

    `falling_branch` names those that it can take from the falling branch of a pushover curve.
    With `quick_to_fit`, a calibration needs no thorough search.
    """

    model: ClassVar[str]
    together: ClassVar[tuple[str, ...]] = ()
    falling_branch: ClassVar[tuple[str, ...]] = ()
    quick_to_fit: ClassVar[bool] = False
    stiffness: Sampled = parameter("Initial stiffness.", "stiffness", above=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if len({getattr(self, name) is None for name in self.together}) > 1:
            raise InputError(" and ".join(self.together) + " go together", fix="give all, or none")

    @property
    def initial_stiffness(self) -> Sampled:
        """In N/m, for periods and damping. Of two unlike sides it is the stiffer one's."""
        return self.stiffness

    @property
    def yield_displacement(self) -> Sampled:
        """In m; infinite for a spring that never yields."""
        return np.inf

    def forces(self, displacements: ArrayLike, threads: int | None = None) -> Floats:
        """The force in N after each step of a path of `displacements` in m that starts from rest.

        The shape is (steps,), or (samples, steps) if any parameter is an array. A spring that
        has failed gives zero from then on. Many samples share `threads`, by default one per core.
        """
        if threads is not None:
            threads = whole_number("threads", threads, limits.THREADS)
        path = FINITE.series("displacements", displacements, "step")
        if self.samples * path.size > limits.SPRING_FORCES:
            raise InputError(
                f"{self.samples:,} samples of {path.size:,} steps are more than"
                f" {limits.SPRING_FORCES:,} forces",
                fix="take fewer samples at a time",
            )
        forces = _core.forces(*self.for_kernel(), path, threads)
        return forces if any(map(np.ndim, self._kernel_values().values())) else forces[0]

    def warnings(self) -> Iterator[CodedWarning]:
        """What a run with this spring should warn of."""
        yield from ()

    def invariants(self) -> set[str]:
        """The checks of `pyfrag.testing` that it passes on every path, without their `check_`."""
        return {"mirroring", "step_splitting", "dissipation", "slopes", "envelope"}

    def for_kernel(self) -> tuple[str, dict[str, Floats]]:
        values = self._kernel_values()
        return self.model, {name: np.ascontiguousarray(values[name]) for name in values}

    def _kernel_values(self) -> dict[str, Sampled]:
        """By the names that the kernel reads. A model overrides this where they differ."""
        return {name: getattr(self, name) for name in parameters_of(type(self))}


class NonlinearSpring(Spring):
    """A spring whose first line ends at `yield_force`."""

    yield_force: Sampled = parameter("Force at yield.", "force", above=0)

    @property
    def yield_displacement(self) -> Sampled:
        return self.yield_force / self.stiffness


class YieldingSpring(NonlinearSpring):
    """A spring whose slope falls to `hardening` times its stiffness at `yield_force`."""

    hardening: Sampled = parameter(
        "Post-yield over initial stiffness.", least=0, below=1, typical=(0.0, (0.001, 0.3))
    )


class NegativeSide(Parameters):
    """What differs on a spring's negative side. None is as on the positive one."""

    strength_ratio: Sampled = parameter(
        "Its yield force over the positive side's.", above=0, default=1.0, typical=((0.6, 0.95),)
    )


def override(kind: type[Parameters], name: str) -> Any:
    """A field of a `NegativeSide` that stands in for this parameter of `kind`."""
    declared = replace(parameters_of(kind)[name], default=None)
    return field(default=None, metadata={"parameter": declared})


def ultimate_ductility() -> Any:
    return parameter(
        "Ductility at which the spring fails, if there is one.",
        above=1,
        default=None,
    )


def sides_of(spring: Spring) -> dict[str, dict[str, Any]]:
    """The parameters of each side, under the prefix that they have in specs and in the kernel."""
    sides = {"": {name: getattr(spring, name) for name in parameters_of(type(spring))}}
    if (negative := sides[""].get("negative")) is not None:
        own = {name: getattr(negative, name) for name in parameters_of(type(negative))}
        side = sides[""] | {name: value for name, value in own.items() if value is not None}
        sides["negative."] = side | {"yield_force": side["yield_force"] * negative.strength_ratio}
    return sides
