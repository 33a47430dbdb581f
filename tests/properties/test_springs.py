"""Invariants of the hysteresis models on random parameters and paths."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyfrag import testing
from pyfrag.protocols import through

EXACT_MODELS = ["elastic", "bilinear", "takeda"]
MODELS = [*EXACT_MODELS, "peak-oriented"]
NO_CAP = {"cap_ductility": None, "post_cap": None}


def draw(data, model, **fixed):
    spring = data.draw(testing.springs(model, **fixed))
    return spring, data.draw(testing.displacement_paths(spring))


@pytest.mark.parametrize("model", EXACT_MODELS)
@given(data=st.data())
def test_every_invariant_of_the_models_that_do_not_deteriorate(model, data):
    spring, path = draw(data, model)
    testing.check_step_splitting(spring, path)
    testing.check_mirroring(spring, path)
    testing.check_slopes(spring, path)
    testing.check_envelope(spring, path)
    testing.check_dissipation(spring, path)


@given(data=st.data())
def test_takeda_does_no_negative_work_between_two_zero_crossings(data):
    spring, corners = draw(data, "takeda")
    path = through(corners, 400)
    forces = spring.forces(path)
    work = np.cumsum(0.5 * (forces[1:] + forces[:-1]) * np.diff(path))
    at_crossings = work[forces[1:] * forces[:-1] < 0]
    # A crossing is located only to within one step.
    slack = 2 * spring.stiffness * np.abs(np.diff(path)).max() ** 2
    assert (np.diff(at_crossings) >= -slack).all()


@given(data=st.data())
def test_peak_oriented_is_symmetric_and_dissipates(data):
    spring, path = draw(data, "peak-oriented")
    testing.check_mirroring(spring, path)
    testing.check_dissipation(spring, path)


@given(data=st.data())
def test_peak_oriented_without_deterioration_ignores_the_step_size(data):
    testing.check_step_splitting(*draw(data, "peak-oriented", gamma=np.inf))


@given(data=st.data())
def test_peak_oriented_without_deterioration_or_cap_never_softens(data):
    spring, path = draw(data, "peak-oriented", gamma=np.inf, hardening=0.0, **NO_CAP)
    testing.check_slopes(spring, path)
    testing.check_envelope(spring, path)


@given(data=st.data(), gamma=st.floats(200, 2000))
def test_peak_oriented_with_deterioration_settles_as_steps_shrink(data, gamma):
    # Work is a trapezoidal sum over the steps, as in OpenSees, so this is only approximate.
    spring = data.draw(testing.springs("peak-oriented", gamma=gamma, **NO_CAP))
    corners = data.draw(testing.displacement_paths(spring, ductility=4))[:10]
    testing.check_step_splitting(spring, through(corners, 200), tolerance=1e-4)


@pytest.mark.parametrize("model", MODELS[1:])
@given(data=st.data())
def test_forces_do_not_depend_on_the_units(model, data):
    spring, path = draw(data, model)
    # Powers of two change no rounding, so not even a tie can fall the other way.
    other = replace(spring, stiffness=spring.stiffness / 256, yield_force=spring.yield_force * 4)
    assert_allclose(other.forces(path * 1024), 4 * spring.forces(path), rtol=1e-12)


@pytest.mark.parametrize("model", MODELS)
@given(data=st.data())
def test_standing_still_changes_nothing(model, data):
    spring, path = draw(data, model)
    assert spring.forces(path.repeat(2)).tolist() == spring.forces(path).repeat(2).tolist()
