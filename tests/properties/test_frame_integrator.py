"""Invariants of the frames' integrator, on random frames and motions."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import pyfrag
from pyfrag import _core, testing
from pyfrag.core import G, Status
from pyfrag.motion.record import MotionSet
from pyfrag.structure import dynamics as sticks
from pyfrag.structure.frame.dynamics import pack, rayleigh
from pyfrag.structure.frame.hinge import PIN
from pyfrag.structure.frame.model import Frame, FrameStorey, Member
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.protocol import Solver
from pyfrag.studies.lone_structure import read_lone_structure

VARIED = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/varied_frames.py"))
SOLVER = Solver(substeps=1)
few = settings(max_examples=25)


@st.composite
def frames(draw, most_bays=3):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    try:
        return read_lone_structure(VARIED["varied_frame"](random, 4, most_bays))[0].frame
    except pyfrag.InputError:  # it buckles or yields under gravity
        reject()


@st.composite
def shaking(draw):
    """Strong enough to yield most of the frames, and to bring some down."""
    record = draw(testing.records())
    return record.scaled(draw(st.sampled_from([0.3, 1.0, 3.0])) * G / record.pga)


def history(frame, record, scale=1.0):
    return FrameStructure.of(frame).history(record, scale, SOLVER)


def work(force, displacement):
    steps = 0.5 * (force[1:] + force[:-1]) * np.diff(displacement, axis=0)
    return np.append(0.0, steps.sum(axis=1).cumsum())


def floor_energies(frame, response):
    """What the ground has put in, and what the floors' motion and its damping have of that."""
    masses, velocity = frame.floor_masses(), response.floor_velocity
    sway = response.states.storey_displacement.cumsum(axis=1)
    on_masses = rayleigh(frame, FrameStructure.of(frame).frequencies)[0, 0]
    kinetic = 0.5 * (masses * velocity**2).sum(axis=1)
    supplied = work(-masses * response.ground_acceleration[:, None], sway)
    return supplied, kinetic + work(on_masses * masses * velocity, sway)


def assert_close(found, expected, tolerance=1e-7):
    assert_allclose(found, expected, 0, tolerance * np.abs(expected).max())


@few
@given(frames(), shaking())
def test_the_storeys_take_the_energy_that_the_floors_do_not(frame, record):
    response = history(frame, record)
    (supplied, floors), moved = floor_energies(frame, response), response.states.storey_displacement
    shear = response.states.storey_force - frame.geometric_stiffnesses() * moved
    assert_close(floors + work(shear, moved), supplied)


@few
@given(frames(), shaking())
def test_hinges_and_elastic_members_hold_the_energy_of_an_undamped_frame(frame, record):
    """All forces count from the state under gravity, whose own work then cancels."""
    frame = replace(frame, damping_ratio=0.0)
    response = history(frame, record)
    (supplied, held), states = floor_energies(frame, response), response.states
    moments, moved = states.hinge_moment - states.hinge_moment[0], states.storey_displacement
    held += work(moments, states.hinge_rotation)
    rest = states.storey_force - frame.geometric_stiffnesses() * moved
    rest -= rest[0]
    axial = np.zeros((len(frame.bays) + 1, len(moved)))
    for index, member in reversed(list(enumerate(frame.members))):
        first, second = moments[:, 2 * index : 2 * index + 2].T
        held += (first**2 + first * second + second**2) * member.length / (6 * member.rigidity)
        shear = (second - first) / member.length
        if member.kind == "beam":
            axial[member.place - 1 : member.place + 1] += shear, -shear
        else:
            held += axial[member.place - 1] ** 2 * member.length / (2 * member.axial)
            rest[:, member.storey - 1] -= shear
    assert_close(held + work(rest, moved), supplied)


@few
@given(frames(), shaking())
def test_the_mirror_image_moves_the_other_way(frame, record):
    """The members of these frames are alike along each storey."""
    original = history(frame, record)
    mirrored = history(replace(frame, bays=frame.bays[::-1]), record, -1.0)
    assert mirrored.status == original.status
    assert_close(-mirrored.states.storey_displacement, original.states.storey_displacement)
    assert_close(-mirrored.floor_acceleration, original.floor_acceleration)


def stronger(frame, factor):
    """Every strength, load and limit of deformation is multiplied, and no stiffness."""

    def times(part, *names):
        given = {name: getattr(part, name, None) for name in names}
        return part and replace(part, **{n: factor * x for n, x in given.items() if x is not None})

    def hinge(old):
        names = "yield_moment", "plastic_rotation", "post_cap_rotation", "energy_capacity"
        return replace(times(old, *names), hogging=times(old.hogging, *names))

    def members(old):
        return tuple(replace(times(m, "load"), hinges=tuple(map(hinge, m.hinges))) for m in old)

    storeys = [
        replace(
            storey,
            columns=members(storey.columns),
            beams=members(storey.beams),
            spring=times(storey.spring, "yield_force"),
        )
        for storey in frame.storeys
    ]
    return replace(times(frame, "collapse_drift"), storeys=storeys)


@few
@given(frames(), shaking())
def test_the_response_scales_with_the_strengths_and_the_motion(frame, record):
    original, scaled = history(frame, record), history(stronger(frame, 3.0), record, 3.0)
    assert scaled.status == original.status
    assert_close(scaled.states.storey_displacement / 3, original.states.storey_displacement)
    assert_close(scaled.states.hinge_moment / 3, original.states.hinge_moment)


@few
@given(frames(most_bays=8), st.lists(shaking(), min_size=1, max_size=3), st.randoms())
def test_an_analysis_has_the_same_bits_whatever_runs_beside_it(frame, records, random):
    count = 11
    frame = replace(frame, stiffness_factor=np.linspace(5, 20, count))
    structure, motions = FrameStructure.of(frame), MotionSet.of(records)
    sample = np.arange(count)
    motion, scale = sample % len(records), np.linspace(0.2, 1.5, count)

    def run(rows, threads, path):
        chosen = sample[rows], motion[rows], scale[rows]
        batch = pack(frame, structure.frequencies, motions, *chosen, SOLVER)
        status, steps, tables = _core.frame_respond(*batch, threads, path)
        return np.column_stack([status, steps, *tables])

    whole = run(sample, 1, "plain")
    for threads, path in enumerate(_core.instruction_sets(), 1):
        rows = np.array(random.sample(range(count), 7))
        assert_array_equal(run(rows, threads, path), whole[rows])
    alone = structure.take(sample[-1:]).history(records[motion[-1]], scale[-1], SOLVER)
    peaks = np.abs(alone.states.hinge_rotation).max(axis=0)
    assert (alone.status, alone.time.size - 1) == tuple(whole[-1, :2])
    assert_array_equal(peaks, whole[-1, -peaks.size :])


@settings(max_examples=60)
@given(testing.sticks(), testing.records())
def test_storey_springs_on_a_pinned_frame_are_a_stick(stick, record):
    stick = replace(stick, damping_ratio=0.0 if stick.storeys > 1 else stick.damping_ratio)
    expected = sticks.history(stick, record, solver=SOLVER)
    assume(expected.status == Status.OK)
    beam = Member(elastic_modulus=1.0, inertia=1.0, hinges=(PIN, PIN))
    parts = {"columns": (replace(beam, area=1.0),) * 2, "beams": (beam,)}
    storeys = [
        FrameStorey(height=height, mass=mass, gravity_load=G * mass, spring=spring, **parts)
        for height, mass, spring in zip(stick.heights, stick.masses, stick.springs, strict=True)
    ]
    keys = {"damping_ratio": stick.damping_ratio, "p_delta": stick.p_delta, "collapse_drift": 1e9}
    found = history(Frame(bays=(5.0,), storeys=storeys, **keys), record)
    assert found.status == Status.OK
    assert_close(found.states.storey_displacement, expected.storey_displacement, 1e-6)
    assert_close(found.states.storey_force, expected.storey_force, 1e-6)


def test_a_motion_that_overflows_is_no_finished_analysis():
    spec = VARIED["varied_frame"](np.random.default_rng(0), 2, 2)
    record = pyfrag.Record("spike", [0.0, 1e30, -1e30, 0.0], 0.01)
    assert pyfrag.analyse(spec, record, scale=1e30).status != "ok"


def test_a_pushover_follows_curves_that_turn_back_and_stays_in_equilibrium():
    random, jumps = np.random.default_rng(1), 0
    for _ in range(40):
        spec = VARIED["varied_frame"](random)
        frame, found = read_lone_structure(spec)[0].frame, pyfrag.pushover(spec)
        assert found.end != "unconverged"
        jumps += "pushover-jumps" in [warning.code for warning in found.warnings]
        shares = found.pattern[::-1].cumsum()[::-1]
        loads = frame.p_delta * G * frame.floor_masses()[0, ::-1].cumsum()[::-1]
        needed = found.base_shear[:, None] * shares + loads * found.storey_drift
        assert_allclose(found.storey_force, needed, 0, 1e-6 * needed.max())
    assert jumps >= 2
