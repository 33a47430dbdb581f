"""Springs in parallel, and the curved spring in the integrators."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from pyfrag import Bilinear, Elastic, InputError, MenegottoPinto, Parallel, Record, Stick
from pyfrag.core import G, Status
from pyfrag.motion.record import MotionSet
from pyfrag.structure.dynamics import history, respond

PATH = np.array([0.5, 3, 2.5, 1.5, -2, -1.5, 0.2, 1.4])
PLASTIC = Bilinear(stiffness=0.9, yield_force=0.9, hardening=0)


def test_forces_and_stiffnesses_add_however_the_parts_are_nested():
    nested = Parallel([Parallel([PLASTIC, Elastic(stiffness=0.04)]), Elastic(stiffness=0.06)])
    expected = Bilinear(stiffness=1, yield_force=1, hardening=0.1)
    assert_allclose(nested.forces(PATH), expected.forces(PATH), atol=1e-15)
    assert nested.stiffness == pytest.approx(1)


def test_the_first_part_defines_the_ductility():
    stiff = Bilinear(stiffness=4, yield_force=1, hardening=0)
    springs = [Parallel([stiff, PLASTIC]), Parallel([PLASTIC, stiff])]
    stick = Stick(masses=[1, 1], heights=[1, 1], springs=springs, damping_ratio=0)
    assert stick.yield_displacements().tolist() == [[0.25, 1]]


def test_parts_with_and_without_samples():
    spring = pickle.loads(pickle.dumps(Parallel([PLASTIC, Elastic(stiffness=[0.1, 0.2, 0.3])])))
    assert spring.samples == 3
    assert_allclose(spring.forces(PATH)[2], PLASTIC.forces(PATH) + 0.3 * PATH)
    assert_allclose(spring.take([2, 0]).stiffness, [1.2, 1.0])


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([], "give a list of springs"),
        (PLASTIC, "give a list of springs"),
        ([PLASTIC, 3.0], "give a list of springs"),
        ([Parallel([PLASTIC] * 11)] * 2, "more than 20"),
        ([Elastic(stiffness=[1, 2]), Elastic(stiffness=[1, 2, 3])], "samples differ"),
    ],
)
def test_faulty_parts_are_refused(parts, message):
    with pytest.raises(InputError, match=message):
        Parallel(parts)


def first_branch(u, hardening, sharpness):
    """Menegotto and Pinto's curve, for a stiffness and a yield force of 1."""
    return u * (hardening + (1 - hardening) / (1 + u**sharpness) ** (1 / sharpness))


@pytest.mark.parametrize("sharpness", [0.5, 2, 18, 60])
def test_steps_that_stay_on_a_tangent_stay_near_the_curve(sharpness):
    spring = MenegottoPinto(stiffness=1, yield_force=1, hardening=0.02, sharpness=sharpness)
    u = np.geomspace(0.01, 30, 1_000_000)
    expected = first_branch(u, 0.02, sharpness)
    assert_allclose(spring.forces(u), expected, rtol=3e-10)


def test_p_delta_topples_a_curved_storey_where_its_shear_runs_out():
    spring = MenegottoPinto(stiffness=100, yield_force=1, hardening=0.02, sharpness=2)
    stick = Stick(masses=[1], heights=[0.5], springs=[spring], damping_ratio=0.05, p_delta=True)
    push = Record("push", np.full(20_000, -1.0), 1e-4)
    unstable = 0.01 * brentq(lambda u: first_branch(u, 0.02, 2) - 0.02 * G * u, 1, 100)
    lanes, scalar = respond(stick, MotionSet.of([push]), 0, 0, 1), history(stick, push)
    assert lanes.status == scalar.status == Status.COLLAPSED
    for peak in (lanes.storey_displacement.max(), scalar.storey_displacement.max()):
        assert 0.999 * unstable < peak <= unstable
