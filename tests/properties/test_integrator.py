"""Invariants of the integrators on random sticks and motions."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from pyfrag import Damper, Parallel, _core, testing
from pyfrag.core import G
from pyfrag.motion.record import MotionSet
from pyfrag.structure.dynamics import pack
from pyfrag.structure.protocol import Solver

solvers = st.builds(
    Solver,
    substeps=st.sampled_from([None, 1, 3]),
    free_vibration=st.sampled_from([0.0, 1.0]),
)


@st.composite
def fitted_sticks(draw):
    """Sticks in which a storey may have a second spring and a damper."""
    stick, springs, dampers = draw(testing.sticks()), [], []
    for storey, spring in enumerate(stick.springs):
        weight, share = G * sum(stick.masses[storey:]), draw(st.floats(0.02, 0.5))
        second = testing.springs(
            stiffness=share * spring.stiffness, yield_force=0.1 * share * weight
        )
        springs.append(Parallel([spring, draw(second)]) if draw(st.booleans()) else spring)
        exponent = draw(st.sampled_from([0.1, 0.3, 0.5, 1.0, 1.0, 2.0]))
        damper = Damper(force=share * weight, velocity=0.3, exponent=exponent)
        dampers.append(damper if draw(st.booleans()) else None)
    return replace(stick, springs=springs, dampers=dampers)


sticks = testing.sticks() | fitted_sticks()


@given(sticks, testing.records(), solvers)
def test_energy_balances(stick, record, solver):
    testing.check_energy_balance(stick, record, solver)


@given(sticks, testing.records(), solvers)
def test_response_scales_and_mirrors(stick, record, solver):
    testing.check_linear_scaling(stick, record, solver)
    testing.check_sign_symmetry(stick, record, solver)


@settings(max_examples=200)
@given(sticks, testing.records(), solvers)
def test_lanes_equal_the_scalar_integrator(stick, record, solver):
    testing.check_lanes(stick, record, solver)


@settings(max_examples=30)
@given(sticks, st.lists(testing.records(), min_size=1, max_size=4), solvers, st.data())
def test_bits_do_not_depend_on_neighbours_threads_or_instructions(stick, records, solver, data):
    random = np.random.default_rng(data.draw(st.integers(0, 1000)))
    motions, count = MotionSet.of(records), 100
    motion, scale = random.integers(len(records), size=count), random.uniform(-4, 4, count)

    def run(chosen, threads, path=None):
        batch = pack(stick, motions, 0, motion[chosen], scale[chosen], solver)
        status, steps, tables = _core.respond(batch | {"more_peaks": True}, threads, path)
        return np.column_stack([status, steps, *tables])

    everything = np.arange(count)
    expected = run(everything, 1)
    assert_array_equal(run(everything, 2), expected)
    for path in _core.instruction_sets():
        chunk = random.permutation(count)[: random.integers(1, count)]
        assert_array_equal(run(chunk, 1, path), expected[chunk])
