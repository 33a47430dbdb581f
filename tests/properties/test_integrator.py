"""Invariants of the integrators on random sticks and motions."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from pyfrag import _core, testing
from pyfrag.motion.record import MotionSet
from pyfrag.structure.dynamics import pack
from pyfrag.structure.protocol import Solver

solvers = st.builds(
    Solver,
    substeps=st.sampled_from([None, 1, 3]),
    free_vibration=st.sampled_from([0.0, 1.0]),
)


@given(testing.sticks(), testing.records(), solvers)
def test_energy_balances(stick, record, solver):
    testing.check_energy_balance(stick, record, solver)


@given(testing.sticks(), testing.records(), solvers)
def test_response_scales_and_mirrors(stick, record, solver):
    testing.check_linear_scaling(stick, record, solver)
    testing.check_sign_symmetry(stick, record, solver)


@settings(max_examples=200)
@given(testing.sticks(), testing.records(), solvers)
def test_lanes_equal_the_scalar_integrator(stick, record, solver):
    testing.check_lanes(stick, record, solver)


@settings(max_examples=30)
@given(testing.sticks(), st.lists(testing.records(), min_size=1, max_size=4), solvers, st.data())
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
