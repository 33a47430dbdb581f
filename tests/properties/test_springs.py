"""Invariants of the hysteresis models on random parameters and paths."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyfrag import testing
from pyfrag.protocols import through
from pyfrag.structure.springs import MODELS

IMK = ["peak-oriented", "imk-pinching", "imk-bilinear"]
ALL = {"mirroring", "step_splitting", "dissipation", "slopes", "envelope"}
NO_CAP = {"cap_ductility": None, "post_cap": None}


def draw(data, model, **fixed):
    spring = data.draw(testing.springs(model, **fixed))
    return spring, data.draw(testing.displacement_paths(spring))


@pytest.mark.parametrize(
    ("model", "fixed", "kept"),
    [
        *((model, {}, ALL) for model in ("elastic", "bilinear", "takeda", "menegotto-pinto")),
        ("flag", {}, ALL | {"recentring"}),
        *((model, {}, {"mirroring", "dissipation"}) for model in IMK),
        *(
            (model, {"gamma": None}, {"mirroring", "dissipation", "step_splitting"})
            for model in IMK
        ),
        *((model, {"unlike_sides": True}, {"dissipation"}) for model in IMK),
        ("pinching4", {}, {"mirroring"}),
        ("pinching4", {"damage": None}, {"mirroring", "step_splitting", "envelope"}),
        ("pinching4", {"damage": None, "unlike_sides": True}, {"step_splitting", "envelope"}),
    ],
)
@settings(max_examples=40)
@given(data=st.data())
def test_a_model_keeps_the_invariants_that_it_states(model, fixed, kept, data):
    spring, path = draw(data, model, **fixed)
    assert spring.invariants() >= kept
    testing.check_invariants(spring, path)


@given(data=st.data())
def test_pinching4_dissipates_with_its_default_ratios(data):
    ratios = {"pinch_displacement": 0.5, "pinch_force": 0.25, "unloading_force": 0.05}
    testing.check_dissipation(*draw(data, "pinching4", damage=None, **ratios))


@given(data=st.data())
def test_imk_bilinear_is_the_bilinear_spring_while_its_bounds_stay_above_zero(data):
    plain, path = draw(data, "bilinear", hardening=0.05)
    shared = {name: getattr(plain, name) for name in ("stiffness", "yield_force", "hardening")}
    forces = MODELS["imk-bilinear"](**shared).forces(path)
    assert_allclose(forces, plain.forces(path), rtol=0, atol=1e-9 * plain.yield_force)


@settings(max_examples=60)
@given(testing.sticks(unlike_sides=True), testing.records())
def test_the_lanes_follow_unlike_sides(stick, record):
    testing.check_lanes(stick, record)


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


@pytest.mark.parametrize("model", list(MODELS)[1:])
@settings(max_examples=40)
@given(data=st.data())
def test_forces_do_not_depend_on_the_units(model, data):
    spring, path = draw(data, model)
    # Powers of two change no rounding, so not even a tie can fall the other way.
    other = replace(spring, stiffness=spring.stiffness / 256, yield_force=spring.yield_force * 4)
    assert_allclose(other.forces(path * 1024), 4 * spring.forces(path), rtol=1e-12)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=40)
@given(data=st.data())
def test_standing_still_changes_nothing(model, data):
    spring, path = draw(data, model)
    assert spring.forces(path.repeat(2)).tolist() == spring.forces(path).repeat(2).tolist()
