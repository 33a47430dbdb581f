"""Viscous dampers, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pyfrag import Bilinear, Damper, Elastic, InputError, Record, Stick, testing
from pyfrag.core import Status
from pyfrag.motion.record import MotionSet
from pyfrag.structure.dynamics import history, respond
from pyfrag.structure.protocol import Solver

NOISE = Record("noise", 4 * np.random.default_rng(3).normal(size=300), 0.01)
EXPONENTS = [0.05, 0.1, 0.3, 0.7, 1, 1.5, 3]


def stick(dampers, spring=None, damping=0.0):
    spring = spring or Bilinear(stiffness=300, yield_force=2, hardening=0.05)
    masses, count = [1.0, 2.0, 0.5][: len(dampers)], len(dampers)
    return Stick(
        masses=masses,
        heights=[3] * count,
        springs=[spring] * count,
        damping_ratio=damping,
        dampers=dampers,
    )


def peaks(stick, samples=0):
    found = respond(stick, MotionSet.of([NOISE]), samples, 0, 1.0)
    return np.hstack([found.storey_displacement, found.floor_acceleration])


def test_a_linear_damper_adds_to_the_damping_ratio():
    damper = Damper(force=0.5 * 2 * 0.15 * np.sqrt(300), velocity=0.5)
    assert_allclose(peaks(stick([damper], damping=0.05)), peaks(stick([None], damping=0.2)), 1e-10)


@pytest.mark.parametrize("exponent", EXPONENTS)
def test_a_steady_load_gives_each_storey_its_terminal_velocity(exponent):
    dampers = [Damper(force=force, velocity=0.01, exponent=exponent) for force in (3.6, 2.4, 0.5)]
    push = Record("push", -np.minimum(np.arange(4000) / 100, 1), 0.002)
    found = history(stick(dampers, Elastic(stiffness=1e-9)), push)
    shear = np.array([3.5, 2.5, 0.5])
    assert_allclose(found.damper_force[-1], shear, rtol=1e-6)
    velocity = 0.01 * (shear / [3.6, 2.4, 0.5]) ** (1 / exponent)
    assert_allclose(np.diff(found.floor_velocity[-1], prepend=0), velocity, rtol=1e-5)
    assert np.abs(found.storey_force).max() < 1e-9


@pytest.mark.parametrize("exponent", EXPONENTS)
def test_every_step_ends_on_the_curve_as_storeys_stop_and_start(exponent):
    damper = Damper(force=1, velocity=0.1, exponent=exponent)
    damped, solver = stick([damper, damper, damper]), Solver(substeps=1, free_vibration=3)
    found = history(damped, NOISE, solver=solver)
    assert found.status == Status.OK
    force, velocity = found.damper_force, np.diff(found.floor_velocity, axis=1, prepend=0)
    # Where the curve is vertical, only the velocity can be compared; where it is flat, the force.
    in_force = np.abs(force - np.sign(velocity) * np.abs(velocity / 0.1) ** exponent)
    in_velocity = np.abs(velocity - 0.1 * np.sign(force) * np.abs(force) ** (1 / exponent))
    assert np.minimum(in_force, 2 / NOISE.dt * in_velocity).max() < 1e-7 * np.abs(force).max()
    # A halved step would upset the balance.
    testing.check_energy_balance(damped, NOISE, solver)
    testing.check_lanes(damped, NOISE, solver)


def test_each_sample_has_its_own_damper_and_the_bits_that_it_has_alone():
    damper = Damper(force=[1, 0, 2, 1], velocity=[0.1, 0.1, 0.3, 0.2], exponent=[1, 0.3, 0.3, 2])
    sampled = stick([None, damper, Damper(force=0.3, velocity=0.1)])
    alone = np.vstack([peaks(sampled.take([sample])) for sample in range(4)])
    assert_array_equal(peaks(sampled, range(4)), alone)
    assert len(np.unique(alone, axis=0)) == 4
    assert_array_equal(alone[1:2], peaks(stick([None, None, sampled.dampers[2]])))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Damper(force=-1, velocity=1), "force is -1"),
        (lambda: Damper(force=1, velocity=0), "velocity is 0"),
        (lambda: Damper(force=1, velocity=1, exponent=0), "exponent is 0"),
        (lambda: stick([1.0]), "a Damper or None for each storey"),
        (lambda: replace(stick([None]), dampers=[None] * 2), "a list of 1"),
        (lambda: replace(stick([None]), dampers=Damper(force=1, velocity=1)), "a list of 1"),
        (
            lambda: stick([Damper(force=[1, 2], velocity=1)], damping=[0, 0.1, 0.2]),
            "samples differ",
        ),
    ],
)
def test_faulty_dampers_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
