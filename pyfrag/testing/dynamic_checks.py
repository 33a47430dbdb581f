"""Invariants of a stick of one sample under a record. Each check raises AssertionError.

Tolerances and factors are plain ratios.
"""

from dataclasses import replace
from typing import cast

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from pyfrag import _core
from pyfrag.core import Floats
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.dynamics import Responses, history, pack, respond
from pyfrag.structure.protocol import Solver
from pyfrag.structure.springs.parallel import Parallel
from pyfrag.structure.springs.spring import NonlinearSpring, Spring
from pyfrag.structure.stick import Stick

_SOLVER = Solver()
# Dampers can lock a stick. A displacement that takes less than this many seconds is then noise.
_INSTANT = 1e-3


def check_energy_balance(
    stick: Stick, record: Record, solver: Solver = _SOLVER, *, tolerance: float = 1e-9
) -> None:
    """At every step, the input energy equals the kinetic, viscous, damper and storey energies.

    With trapezoidal sums this is exact for the average acceleration method, unless a step had to
    be subdivided to converge. The tolerance is a share of the largest input energy.
    """
    response = history(stick, record, solver=solver)
    masses, velocity = stick.floor_masses(), response.floor_velocity
    drift = response.storey_displacement
    floor = drift.cumsum(axis=1)
    a0, a1 = stick.rayleigh()

    def work(force: Floats, displacement: Floats) -> Floats:
        steps = 0.5 * (force[1:] + force[:-1]) * np.diff(displacement, axis=0)
        return np.append(0.0, steps.sum(axis=1).cumsum())

    supplied = work(-masses * response.ground_acceleration[:, None], floor)
    kinetic = 0.5 * (masses * velocity**2).sum(axis=1)
    storey_damping = a1 * stick.stiffnesses() * np.diff(velocity, axis=1, prepend=0.0)
    viscous = work(a0 * masses * velocity, floor) + work(
        storey_damping + response.damper_force, drift
    )
    storeys = work(response.storey_force - stick.geometric_stiffnesses() * drift, drift)
    allowed = tolerance * max(np.abs(supplied).max(), kinetic.max())
    assert_allclose(kinetic + viscous + storeys, supplied, 0, allowed, err_msg="energy is lost")


def check_linear_scaling(
    stick: Stick,
    record: Record,
    solver: Solver = _SOLVER,
    *,
    factor: float = 3.0,
    tolerance: float = 1e-7,
) -> None:
    """Multiplying the record and every strength by `factor` multiplies the response by it.

    A damper has both its force and its velocity multiplied.
    """
    springs = [_stronger(spring, factor) for spring in stick.springs]
    dampers = stick.dampers and [
        damper and replace(damper, force=factor * damper.force, velocity=factor * damper.velocity)
        for damper in stick.dampers
    ]
    scaled = _respond(replace(stick, springs=springs, dampers=dampers), record, factor, solver)
    _assert_same(scaled, _respond(stick, record, 1.0, solver), factor, tolerance)


def check_sign_symmetry(stick: Stick, record: Record, solver: Solver = _SOLVER) -> None:
    """Reversing the record gives the same peaks and the opposite residual, exactly."""
    opposite = _respond(stick, record, -1.0, solver)
    mirrored = replace(opposite, residual_displacement=-opposite.residual_displacement)
    _assert_same(mirrored, _respond(stick, record, 1.0, solver), 1.0, 0.0)


def check_lanes(
    stick: Stick, record: Record, solver: Solver = _SOLVER, *, tolerance: float = 1e-7
) -> None:
    """The SIMD lanes agree with the scalar integrator, and every instruction set to the bit."""
    batch = pack(stick, MotionSet.of([record]), 0, 0, 1.0, solver)
    batch["more_peaks"] = True
    results = (_core.respond(batch, 1, path) for path in ["plain", *_core.instruction_sets()])
    plain, widest, *others = (Responses(status, steps, *rest) for status, steps, rest in results)
    _assert_same(widest, plain, 1.0, tolerance)
    for other in others:
        _assert_same(other, widest, 1.0, 0.0)


def _stronger(spring: Spring, factor: float) -> Spring:
    if isinstance(spring, Parallel):
        return Parallel([_stronger(part, factor) for part in spring.parts])
    if isinstance(spring, NonlinearSpring):
        return replace(spring, yield_force=factor * spring.yield_force)
    return spring


def _respond(stick: Stick, record: Record, scale: float, solver: Solver) -> Responses:
    return respond(stick, MotionSet.of([record]), 0, 0, scale, solver, threads=1, more_peaks=True)


def _assert_same(computed: Responses, expected: Responses, factor: float, tolerance: float) -> None:
    assert_array_equal(computed.status, expected.status, "the status differs")
    assert_array_equal(computed.steps, expected.steps, "the number of steps differs")
    acceleration = expected.floor_acceleration.max()
    displacement = max(expected.storey_displacement.max(), acceleration * _INSTANT**2)
    for name, size in (
        ("storey_displacement", displacement),
        ("residual_displacement", displacement),
        ("roof_displacement", displacement),
        ("floor_velocity", np.max(cast(Floats, expected.floor_velocity))),
        ("floor_acceleration", acceleration),
    ):
        values = getattr(computed, name) / factor
        assert_allclose(values, getattr(expected, name), 0, tolerance * size, err_msg=name)
