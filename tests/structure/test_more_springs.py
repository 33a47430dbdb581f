"""The four-point, IMK and flag springs in Python. The forces of the examples are OpenSees' own."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyfrag
from pyfrag import Flag, IMKBilinear, IMKPinching, InputError, PeakOriented, Pinching4
from pyfrag.core.status import Status
from pyfrag.protocols import cycles
from pyfrag.structure.dynamics import history

UNIT = {"stiffness": 1.0, "yield_force": 1.0}
WALL = UNIT | {"backbone": [[3, 1.3], [8, 1.4], [16, 0.8]]}
DAMAGE = {
    "unloading": {"displacement": 0.3, "history": 0.3, "limit": 0.7},
    "reloading": {"displacement": 0.1, "history": 0.3, "limit": 0.5},
    "strength": {"history": 0.6, "limit": 0.8},
    "capacity": 5,
}
UNLIKE = UNIT | {
    "hardening": 0.05,
    "cap_ductility": 4,
    "post_cap": -0.1,
    "residual": 0.2,
    "gamma": 50,
    "negative": {
        "strength_ratio": 0.8,
        "hardening": 0.04,
        "cap_ductility": 3.5,
        "post_cap": -0.088,
        "residual": 0.3,
    },
}
# u, and the forces of the bilinear, pinched, peak-oriented and flag springs.
TABLE = np.array(
    [
        [0.5, 0.5, 0.5, 0.5, 0.5],
        [3, 1.1, 1.1, 1.1, 1.1],
        [2.5, 0.615676568, 0.615676568, 0.615676568, 0.6],
        [1.5, -0.352970297, -0.041904834, -0.104762086, 0.455],
        [-2, -0.819308587, -0.819308587, -0.819308587, -1.05],
        [-1.5, -0.351294701, -0.343907175, -0.345382349, -0.55],
        [0.2, 0.928209915, 0.138035855, 0.342990401, 0.2],
        [1.4, 0.986117874, 0.397865392, 0.651154203, 1.02],
        [1.2, 0.803512770, 0.207959278, 0.463083638, 0.82],
        [1.6, 0.995769200, 0.480380138, 0.702514837, 1.03],
        [0.3, -0.157781499, -0.083420254, -0.153324873, 0.3],
        [-0.6, -0.735386722, -0.186909258, -0.406240194, -0.6],
        [0.9, 0.595633316, 0.162919562, 0.423701251, 0.9],
        [2, 1.015071853, 0.645409628, 0.805236104, 1.05],
        [5, 1.017747692, 1.019590758, 1.014870953, 1.2],
        [14, 0.2, 0.2, 0.2, 1.65],
        [13.5, -0.05, -0.003610903, -0.008073443, 1.15],
    ]
)


@pytest.mark.parametrize(
    ("column", "spring"),
    [
        (1, IMKBilinear(**UNLIKE)),
        (2, IMKPinching(**UNLIKE, kappa_force=0.4, kappa_displacement=0.5)),
        (3, PeakOriented(**UNLIKE)),
        (4, Flag(**UNIT, hardening=0.05, flag_height=0.6)),  # the ideal flag, worked out by hand
    ],
)
def test_the_worked_example(column, spring):
    assert_allclose(spring.forces(TABLE[:, 0]), TABLE[:, column], rtol=0, atol=1e-9)


def test_the_worked_example_of_pinching4():
    path = [0.5, 2, 5, 4.5, 3, -0.3, -4, -3.5, 0, 3, 2.8, 4, 9, 7, -1, -6, 11]
    forces = [0.5, 1.15, 1.34, 0.84, -0.094892663, -0.255469013, -1.283747549, -0.797479538]
    forces += [0.193889720, 0.456785268, 0.279924239, 0.769716115, 1.266938877, -0.076448002]
    forces += [-0.277701299, -1.257197705, 1.054978116]
    assert_allclose(Pinching4(**WALL, damage=DAMAGE).forces(path), forces, rtol=0, atol=1e-9)


def test_a_flat_piece_is_flat():
    # OpenSees jumps to 3.5 at 2.
    spring = Pinching4(**UNIT, backbone=[[2, 1.5], [6, 1.5], [8, 0.5]])
    assert_allclose(spring.forces([2.1, 5, 7, 9]), [1.5, 1.5, 1, 0.5], atol=1e-7)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([[7, 1.6]], [[3, 1.2], [5, 1.4], [7, 1.6]]),
        ([[3, 1.5], [9, 0.5]], [[3, 1.5], [6, 1.0], [9, 0.5]]),
    ],
)
def test_missing_points_divide_the_last_line(given, meant):
    short, full = (Pinching4(**UNIT, backbone=points) for points in (given, meant))
    path = cycles([2, 4, 5.5, 8])
    assert_allclose(short.forces(path), full.forces(path), atol=1e-12)


@pytest.mark.parametrize(
    "spring",
    [Pinching4(**WALL), IMKBilinear(**UNIT, hardening=0.1), PeakOriented(**UNIT, hardening=0.1)],
)
def test_each_side_fails_at_its_own_ultimate_ductility(spring):
    negative = {"strength_ratio": 0.5, "ultimate_ductility": 4}
    spring = replace(spring, ultimate_ductility=6, negative=negative)
    assert (spring.forces([5.99, -1.99, -2, 1]) != 0).tolist() == [True, True, False, False]
    assert (spring.forces([6, -1]) == 0).all()


def test_nested_numbers_may_be_arrays():
    def wall(x):
        return Pinching4(
            **UNIT,
            backbone=[[3 * x, 1.3], [16, 0.8 * x]],
            damage={"strength": {"history": 0.6 * x, "limit": 0.8}},
            negative={"stiffness_ratio": x, "backbone": [[5, x]]},
        )

    samples, path = np.array([0.8, 1.0, 1.2]), cycles([2, 6, 12])
    rows = [wall(x).forces(path).tolist() for x in samples]
    assert wall(samples).forces(path).tolist() == rows
    assert wall(samples).take([2, 0]).forces(path).tolist() == [rows[2], rows[0]]
    assert wall(samples).initial_stiffness.tolist() == [1, 1, 1.2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"backbone": [[3, 1], [2, 1]]}, "backbone has displacements that do not rise"),
        ({"backbone": [[1, 1.2]]}, "do not rise"),
        ({"backbone": [[3, 0]]}, "backbone is 0"),
        ({"backbone": [3, 1.3]}, "One to three points"),
        ({"backbone": [[2, 1], [3, 1], [4, 1], [5, 1]]}, "One to three points"),
        ({"pinch_force": 0.05}, "unloading_force is not below pinch_force"),
        ({"pinch_displacement": 1}, "pinch_displacement is 1"),
        ({"negative": {"unloading_force": 0.3}}, "negative.unloading_force is not below"),
        ({"negative": {"strength": 0.8}}, "did you mean 'strength_ratio'"),
        ({"negative": 0.8}, "give a dict"),
        ({"damage": {"strength": {"history": 1}}}, "damage.strength.limit is missing"),
        ({"damage": {"unloading": {"limit": 1}}}, "damage.unloading.limit is 1"),
        ({"damage": {"reloading": {"limit": -1}}}, "damage.reloading.limit is -1"),
        ({"damage": {"counts": "cycle"}}, "did you mean 'cycles'"),
        ({"stiffness": [1, 2], "damage": {"capacity": [1, 2, 3]}}, "numbers of samples differ"),
    ],
)
def test_a_faulty_wall_is_refused_by_name(changes, message):
    with pytest.raises(InputError, match=message):
        Pinching4(**WALL | changes)


def test_a_cap_on_one_side_needs_its_slope():
    with pytest.raises(InputError, match="negative needs both"):
        PeakOriented(**UNIT, hardening=0.1, negative={"cap_ductility": 3})


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({"damage": DAMAGE}, []),
        ({"negative": {"pinch_displacement": [0.1, -0.1]}}, ["pinch-before-origin"]),
        (
            {"damage": {"reloading": {"history": 0.1, "history_exponent": 0, "limit": 0.2}}},
            ["constant-damage-term"],
        ),
    ],
)
def test_the_warnings_of_a_wall(changes, codes):
    assert [warning.code for warning in Pinching4(**WALL | changes).warnings()] == codes


@pytest.mark.parametrize(
    "spring",
    [
        Flag(**UNIT, hardening=0.01, flag_height=0.6),
        Pinching4(**UNIT, backbone=[[16, 2]], pinch_force=0.02, unloading_force=0),
        IMKPinching(**UNIT, hardening=0.1, kappa_force=0.05, kappa_displacement=0.1),
    ],
)
def test_p_delta_topples_no_storey_on_a_flat_line_that_a_stiffer_one_follows(spring):
    # P / h is 0.05 of the stiffness, so each backbone holds the weight beyond 20 uy.
    spring = replace(spring, stiffness=100.0)
    stick = pyfrag.Stick(
        masses=[1], heights=[9.80665 / 5], springs=[spring], damping_ratio=0.05, p_delta=True
    )
    response = history(stick, pyfrag.Record("sine", 0.9 * np.sin(np.arange(600) * 0.08), 0.01))
    u, force = response.storey_displacement[:, 0], response.storey_force[:, 0]
    slope = np.diff(force[1:]) / np.diff(u[1:])
    assert ((slope < 5) & ((force - 5 * u)[2:] * np.diff(u[1:]) < 0)).any()
    assert response.status == Status.OK


P4 = [2, 0.01, 2.6, 0.03, 2.8, 0.08, 1.6, 0.16, 0.5, 0.25, 0.05, *[0] * 15, 10, "energy"]
SIDE = [0.04, 0.14, 100, 2, 1.12, 0.2]
BILIN = [200, *SIDE, *SIDE, 1.2, 1.2, 1.2, 1, 1, 1, 1, 1]


def changed(args, index, value):
    return [*args[:index], value, *args[index + 1 :]]


def test_the_short_form_of_pinching4_mirrors_the_positive_side():
    long = [*P4[:8], *(-x for x in P4[:8]), *P4[8:11], *P4[8:]]
    path = cycles([0.02, 0.1])
    short, full = (pyfrag.from_opensees("Pinching4", args) for args in (P4, long))
    assert full.negative is None
    assert short.forces(path).tolist() == full.forces(path).tolist()


def test_the_nearer_of_two_ultimate_displacements_counts():
    spring = pyfrag.from_opensees("IMKBilin", changed(BILIN, 3, 0.1), min_max=(-0.05, 0.2))
    assert (spring.ultimate_ductility, spring.negative.ultimate_ductility) == (10, 5)


def test_a_lamda_of_zero_switches_its_mode_off():
    spring = pyfrag.from_opensees("IMKBilin", changed(changed(BILIN, 14, 0), 17, 7))
    assert spring.gamma == pytest.approx((120, np.inf, 120))


@pytest.mark.parametrize(
    ("name", "args", "message"),
    [
        ("Pinching", P4, "did you mean 'Pinching4'"),
        ("Pinching4", [1, *P4], "28 or 39 arguments after its tag, and there are 29"),
        ("Pinching4", changed(P4, 4, -1), "ePf3 is -1"),
        ("Pinching4", changed(P4, 5, 0.02), "ePd1 to ePd4"),
        ("Pinching4", changed(P4, 8, 1.2), "rDispP of Pinching4"),
        ("Pinching4", changed(P4, 25, 1), "gFLim of Pinching4"),
        ("Pinching4", changed(P4, 27, "time"), "dmgType is 'time'"),
        ("Pinching4", changed(P4, 0, "2"), "ePf1 is '2'"),
        ("IMKBilin", changed(BILIN, 10, -2), "Fy_neg is -2"),
        ("IMKBilin", changed(BILIN, 11, 0.9), "FmaxFy_neg of IMKBilin"),
        ("IMKBilin", changed(BILIN, 18, 2), "c_K is 2"),
        ("IMKBilin", changed(BILIN, 20, 1.5), "D_neg of IMKBilin"),
        ("Steel01", [2, 200, 0.02, 0.1, 1, 0, 1], "a1 is 0.1"),
        ("Steel01", [2, 200, -0.02], "b of Steel01"),
        ("Steel02", [2, 200, 0.02, 18, 0.925, 0.15, 0, 1, 0, 1, 0.5], "sigInit is 0.5"),
        ("SelfCentering", [200, 10, 2, 0.6, 0.05], "epsSlip is 0.05"),
        ("SelfCentering", [200, 10, 2, 1.2], "beta of SelfCentering"),
        ("Elastic", [200, 0.1], "eta is 0.1"),
        ("Elastic", [200, 0, 100], "Eneg is 100"),
        ("Elastic", 200, "give a list"),
    ],
)
def test_an_argument_is_refused_by_its_name_in_opensees(name, args, message):
    with pytest.raises(InputError, match=message):
        pyfrag.from_opensees(name, args)


@pytest.mark.parametrize(
    ("name", "args", "limits"),
    [("Steel01", [2, 200, 0], [-1, 1]), ("Pinching4", P4, [1, 2]), ("Pinching4", P4, [-1, 0.001])],
)
def test_a_wrapper_that_cannot_be_honoured_is_refused(name, args, limits):
    with pytest.raises(InputError, match="min_max"):
        pyfrag.from_opensees(name, args, limits)
