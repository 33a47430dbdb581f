"""Invariants of a spring of one sample along a displacement path.

Each check raises AssertionError. Tolerances are shares of the largest force on the path.
Paths are in m. A spring's `invariants` names those that hold for it.
"""

from collections.abc import Callable

import numpy as np
from numpy.testing import assert_allclose
from numpy.typing import ArrayLike

from pyfrag.core import Floats, InputError, Sampled, parameters_of
from pyfrag.protocols import through
from pyfrag.structure.springs.spring import Spring, YieldingSpring, sides_of


def check_invariants(spring: Spring, path: ArrayLike) -> None:
    """Every check that holds for this spring."""
    for name in sorted(spring.invariants()):
        _CHECKS[name](spring, path)


def check_step_splitting(
    spring: Spring, path: ArrayLike, *, parts: int = 7, tolerance: float = 1e-9
) -> None:
    """Splitting each step into `parts` changes no force."""
    _, whole = _trace(spring, path, 1)
    _, split = _trace(spring, path, parts)
    allowed = tolerance * np.abs(split).max()
    assert_allclose(split[::parts], whole, 0, allowed, err_msg="forces depend on the step size")


def check_mirroring(spring: Spring, path: ArrayLike) -> None:
    """Mirroring the path mirrors the forces, exactly."""
    displacements, forces = _trace(spring, path, 1)
    mirrored = spring.forces(-displacements).ravel()
    assert_allclose(-mirrored, forces, 0, 0, err_msg="the two directions differ")


def check_slopes(spring: Spring, path: ArrayLike, *, tolerance: float = 1e-9) -> None:
    """Every slope lies between zero and the initial stiffness, so the force never jumps."""
    displacements, forces = _trace(spring, path, 20)
    moves = np.diff(displacements)
    gain = np.diff(forces) * np.sign(moves)
    excess = np.maximum(-gain, gain - spring.initial_stiffness * np.abs(moves))
    _require_none(excess, tolerance * np.abs(forces).max(), displacements, "a slope out of range")


def check_envelope(spring: Spring, path: ArrayLike, *, tolerance: float = 1e-9) -> None:
    """No force lies beyond the elastic line or, past yield, the initial hardening line.

    For a `backbone` of points the limit is its peak, or its extension if that is higher.
    """
    displacements, forces = _trace(spring, path, 20)
    limit: Sampled = spring.initial_stiffness * np.abs(displacements)
    if "backbone" in parameters_of(type(spring)):
        limit = _peak(spring, np.abs(displacements).max())
    elif isinstance(spring, YieldingSpring):
        beyond_yield = np.maximum(np.sign(forces) * displacements - spring.yield_displacement, 0)
        limit = spring.yield_force + spring.hardening * spring.stiffness * beyond_yield
    excess = np.abs(forces) - limit
    _require_none(excess, tolerance * np.abs(forces).max(), displacements, "too large a force")


def check_dissipation(spring: Spring, path: ArrayLike, *, tolerance: float = 1e-3) -> None:
    """From rest to any state of zero force, the spring gives back no more work than it took.

    The tolerance allows for the trapezoidal rule, as a share of the largest force times the
    largest displacement.
    """
    displacements, forces = _trace(spring, path, 200)
    moves, before, after = np.diff(displacements), forces[:-1], forces[1:]
    work = np.concatenate([[0.0], np.cumsum(0.5 * (before + after) * moves)])
    at = np.flatnonzero((before != 0) & (before * after <= 0))
    unloaded = work[at] + 0.5 * before[at] ** 2 / (before[at] - after[at]) * moves[at]
    allowed = tolerance * np.abs(forces).max() * np.abs(displacements).max()
    _require_none(-unloaded, allowed, displacements[at], "energy from nothing")


def check_recentring(spring: Spring, path: ArrayLike) -> None:
    """Back at zero displacement there is no force, from wherever on the path it returns."""
    corners = through(path, 1)
    returns = np.column_stack([corners, np.zeros_like(corners)]).ravel()
    for route in (returns, np.append(corners, 0.0)):
        displacements, forces = _trace(spring, route, 1)
        _require_none(np.abs(forces) * (displacements == 0), 0, displacements, "a force is left")


_CHECKS: dict[str, Callable[[Spring, ArrayLike], None]] = {
    "step_splitting": check_step_splitting,
    "mirroring": check_mirroring,
    "slopes": check_slopes,
    "envelope": check_envelope,
    "dissipation": check_dissipation,
    "recentring": check_recentring,
}


def _peak(spring: Spring, reach: float) -> float:
    """The largest force at a point of either side's backbone, or in a push as far as `reach`."""
    pushed = [np.abs(spring.forces([side * reach])).max() for side in (1, -1)]
    corners = [
        np.max(side["yield_force"] * force)
        for side in sides_of(spring).values()
        for _, force in [(1, 1), *side["backbone"]]
    ]
    return float(max(pushed + corners))


def _trace(spring: Spring, path: ArrayLike, parts: int) -> tuple[Floats, Floats]:
    if spring.samples != 1:
        raise InputError("the checks take a spring of one sample", fix="use spring.take([index])")
    displacements = through(path, parts)
    return displacements, spring.forces(displacements).ravel()


def _require_none(excess: Floats, allowed: float, displacements: Floats, fault: str) -> None:
    if not (excess <= allowed).all():
        worst = excess.argmax()
        raise AssertionError(
            f"{fault} at displacement {displacements[worst]:g}: off by {excess[worst]:g}"
        )
