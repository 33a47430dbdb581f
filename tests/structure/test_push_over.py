"""Pushing sticks and frames, against closed forms and OpenSees. All inputs are made up."""

import csv

import numpy as np
import pytest

import pyfrag
from pyfrag import Bilinear, Elastic, MenegottoPinto, Parallel, PeakOriented, Stick
from pyfrag.core import G
from pyfrag.structure.frame.statics import push
from pyfrag.structure.pushover.curve import Pushover
from pyfrag.structure.static import steps
from pyfrag.structure.static.push import push_over

MASSES, HEIGHTS = np.array([3e5, 2e5, 1e5]), np.array([4.0, 3.0, 3.5])
K = np.array([3e8, 2e8, 1.5e8])
SHEARS = np.array([1, 1 / 2, 1 / 6])  # under the uniform pattern
LOST = G * np.array([6e5, 3e5, 1e5]) / HEIGHTS


def stick(*springs, p_delta=False):
    count = len(springs)
    return Stick(
        masses=MASSES[:count],
        heights=HEIGHTS[:count],
        springs=springs,
        damping_ratio=0.05,
        p_delta=p_delta,
    )


def with_second(spring, **keys):
    return stick(Elastic(stiffness=K[0]), spring, Elastic(stiffness=K[2]), **keys)


def capped(stiffness=K[1], force=1e6, **keys):
    shape = {"hardening": 0.05, "cap_ductility": 5, "post_cap": -0.1} | keys
    return PeakOriented(stiffness=stiffness, yield_force=force, **shape)


def codes(pushed):
    return [warning.code for warning in pushed.warnings]


@pytest.mark.parametrize("p_delta", [False, True])
def test_the_modes_are_those_of_the_stiffness_matrix(p_delta):
    def solve(k):
        matrix = np.diag(k + np.append(k[1:], 0)) - np.diag(k[1:], 1) - np.diag(k[1:], -1)
        values, vectors = np.linalg.eig(matrix / MASSES[:, None])
        order = values.argsort()
        return 2 * np.pi / np.sqrt(values[order]), (vectors / vectors[-1]).T[order]

    found = pyfrag.pushover(with_second(capped(), p_delta=p_delta))
    periods, shapes = solve(K)
    assert found.periods == pytest.approx(periods)
    assert found.periods_with_p_delta == pytest.approx(solve(K - p_delta * LOST)[0])
    assert found.mode_shapes == pytest.approx(shapes)
    assert found.mass_shares == pytest.approx((shapes @ MASSES) ** 2 / (shapes**2 @ MASSES) / 6e5)
    assert found.pattern == pytest.approx(MASSES * shapes[0] / (MASSES @ shapes[0]))


@pytest.mark.parametrize(
    ("pattern", "forces"),
    [("uniform", [3, 2, 1]), ("triangular", [12, 14, 10.5]), ([0, 0, 5], [0, 0, 1])],
)
def test_an_elastic_stick_follows_its_pattern_and_gives_no_figures(pattern, forces):
    found = pyfrag.pushover(with_second(Elastic(stiffness=K[1]), p_delta=True), pattern=pattern)
    shears = np.cumsum(forces[::-1])[::-1] / sum(forces)
    sway = found.base_shear[:, None] * shears / (K - LOST)
    assert found.storey_drift == pytest.approx(sway / HEIGHTS)
    assert found.storey_force == pytest.approx(sway * K)
    assert found.roof_displacement == pytest.approx(sway.sum(axis=1))
    assert (found.end, found.storey_drift.max()) == ("far-enough", pytest.approx(0.1))
    assert (found.peak_shear, found.ductility, found.oscillator) == (None, None, None)
    assert set(codes(found)) == {"pushover-withheld"}


@pytest.mark.parametrize("p_delta", [False, True])
@pytest.mark.parametrize("scale", [1, 300], ids=["frame", "wall"])
def test_one_storey_softens_while_the_others_unload(p_delta, scale):
    k, lost, uy = K * scale, LOST * p_delta, 1e6 / (K[1] * scale)
    springs = [capped(k[0], 9e6), capped(k[1]), capped(k[2], 9e6)]
    pushed = push_over(stick(*springs, p_delta=p_delta), "uniform")
    spent = 17e5 / (0.1 * k[1] + lost[1])  # where the falling line meets P-delta
    sway = np.array([0, uy, 5 * uy, spent])
    shear = (np.array([0, 1e6, 1.2e6, lost[1] * spent]) - lost[1] * sway) / SHEARS[1]
    roof = sway + shear * (SHEARS / (k - lost))[[0, 2]].sum()
    assert (pushed.end, pushed.base_shear[-1], codes(pushed)) == ("zero-shear", 0, [])
    assert pushed.roof_displacement[-1] == pytest.approx(roof[-1], rel=1e-5)
    assert pushed.base_shear == pytest.approx(
        np.interp(pushed.roof_displacement, roof, shear), abs=50
    )
    assert np.interp(roof, pushed.roof_displacement, pushed.base_shear) == pytest.approx(
        shear, abs=100
    )


@pytest.mark.parametrize("margins", [(1, 1, 1), (1.001, 1, 1.001), (1.2, 1.1, 1)])
def test_level_plateaus_in_several_storeys_hold_the_weakest_ones_shear(margins):
    forces = 2e6 * SHEARS * margins
    springs = [
        Bilinear(stiffness=k, yield_force=f, hardening=0) for k, f in zip(K, forces, strict=True)
    ]
    found = pyfrag.pushover(stick(*springs), pattern="uniform", design_shear=8e5)
    elastic = found.roof_displacement / (SHEARS / K).sum()
    assert found.base_shear == pytest.approx(np.minimum(elastic, 2e6))
    assert (found.overstrength, found.ductility) == (pytest.approx(2.5), None)
    assert codes(found) == ["pushover-withheld"]
    assert (found.oscillator.hardening, found.oscillator.post_cap) == (
        pytest.approx(0, abs=1e-6),
        None,
    )


def test_of_storeys_that_peak_at_one_load_only_one_softens():
    springs = [capped(k, 2e6 * share) for k, share in zip(K, SHEARS, strict=True)]
    pushed = push_over(stick(*springs), "uniform")
    # The lowest goes to 17 times its yield. The others keep 5 - 1.2 times theirs.
    roof = (2e6 * SHEARS / K) @ [17, 3.8, 3.8]
    assert pushed.roof_displacement[-1] == pytest.approx(roof, rel=1e-3)


def test_a_curve_that_turns_back_drops_to_its_residual_and_says_so():
    pushed = push_over(with_second(capped(post_cap=-0.9, residual=0.3)), "uniform")
    others = (SHEARS / K)[[0, 2]].sum()
    past = pushed.roof_displacement > (0.025 + 2.4e6 * others) * (1 + 1e-4)
    assert pushed.base_shear.max() == pytest.approx(2.4e6, rel=1e-5)
    assert pushed.base_shear[past] == pytest.approx(6e5)
    assert codes(pushed) == ["pushover-jumps"]


def test_a_failure_ends_the_push_and_sets_the_ductility():
    found = pyfrag.pushover(stick(capped(ultimate_ductility=6)))
    assert (found.end, codes(found)) == ("zero-shear", ["pushover-jumps"])
    assert found.collapse_displacement == pytest.approx(0.03, rel=1e-4)
    assert found.ductility == pytest.approx(6 / 1.2, rel=1e-4)


def test_a_parallel_spring_goes_on_when_its_part_has_failed():
    frame = Bilinear(stiffness=5e7, yield_force=2e6, hardening=0.02)
    pushed = push_over(with_second(Parallel([frame, capped(ultimate_ductility=6)])), "uniform")
    sway = pushed.states.storey_displacement[:, 1]
    infill = np.interp(sway, [0, 0.005, 0.025, 0.03], [0, 1e6, 1.2e6, 1.1e6], right=0)
    force = np.interp(sway, [0, 0.04, 1.04], [0, 2e6, 3e6]) + infill
    assert pushed.base_shear == pytest.approx(force / SHEARS[1])
    assert sway[-1] == pytest.approx(0.8)  # 20 times its yield


def test_curved_springs_follow_their_equation():
    forces = np.array([2e6, 1.1e6, 3e5])
    springs = [
        MenegottoPinto(stiffness=k, yield_force=f, hardening=0.05, sharpness=4)
        for k, f in zip(K, forces, strict=True)
    ]
    pushed = push_over(stick(*springs, p_delta=True), "uniform")
    sway = pushed.states.storey_displacement
    x = sway * K / forces
    resisted = forces * (0.05 * x + 0.95 * x / (1 + x**4) ** 0.25) - LOST * sway
    assert resisted == pytest.approx(pushed.base_shear[:, None] * SHEARS, rel=1e-6)


def portal(**hinge):
    """Its beam is rigid, so it is a storey of 24 EI / h³ = 15 kN/mm and 4 My / h = 300 kN."""
    return {
        "frame": {
            "bays": ["6 m"],
            "elastic_modulus": "20 GPa",
            "columns": {
                "area": "1e4 m^2",
                "inertia": "0.002 m^4",
                "hinge": {"model": "bilinear", "yield_moment": "300 kN*m"} | hinge,
            },
            "beams": {"inertia": "1e4 m^4", "hinge": {"model": "elastic"}},
            "storeys": [{"height": "4 m", "weight": "1200 kN"}],
        },
        "damping": {"ratio": 0.05},
        "p_delta": True,
    }


def test_a_portal_falls_by_p_delta_alone():
    found = pyfrag.pushover(portal(hardening=0), design_shear=98e3)
    assert (found.peak_shear, found.overstrength) == pytest.approx((294e3, 3), rel=1e-4)
    assert found.ultimate_displacement == pytest.approx(0.216, rel=1e-4)
    assert found.ductility == pytest.approx(10.8, rel=1e-4)
    assert (found.end, found.collapse_displacement) == ("collapse-limit", pytest.approx(0.4))
    assert found.oscillator.post_cap == pytest.approx(-300 / 14700, rel=1e-3)
    assert found.oscillator.yield_acceleration == pytest.approx(294 / 1200 * G, rel=1e-4)


@pytest.mark.parametrize(
    ("period", "at_yield"), [(0.3, 388 / 14700), (1, 388 / 1200 * G / 39.4784)]
)
def test_a_frame_that_hardens_has_its_figures_at_its_collapse_drift(period, at_yield):
    found = pyfrag.pushover(portal(hardening=208 / 5700), code_period=period)
    assert found.peak_shear == pytest.approx(388e3, rel=1e-4)
    assert (found.ductility, codes(found)) == (pytest.approx(0.4 / at_yield, rel=1e-4), [])


def test_a_dip_before_the_peak_is_warned_of():
    frame = Bilinear(stiffness=2e7, yield_force=5e5, hardening=0.2)
    assert "pushover-dips" in codes(pyfrag.pushover(stick(Parallel([frame, capped()]))))


def test_a_push_that_fails_says_so_and_gives_no_ductility(monkeypatch):
    def failing(model, pattern, roof):
        return steps.Pushed(**vars(push(model, pattern, roof[roof < 0.03])) | {"status": stopped})

    stopped = steps.Status.UNCONVERGED
    monkeypatch.setattr(steps, "push", failing)
    found = pyfrag.pushover(stick(capped()))
    assert (found.end, codes(found)) == ("unconverged", ["pushover-stopped", "pushover-withheld"])
    assert found.roof_displacement[-1] == pytest.approx(0.03, rel=1e-4)
    assert (found.peak_shear, found.ductility) == (pytest.approx(1.2e6, rel=1e-5), None)


@pytest.mark.parametrize("name", ["rc2", "rc8", "steel4", "infill4"])
def test_the_figures_are_those_of_twenty_thousand_equal_steps(frame_of, specs, name):
    frame = frame_of(specs.parent / f"tests/validation/frames/data/{name}.yaml")
    pushed = push_over(frame)
    roof = np.linspace(0, pushed.roof_displacement[-1], 20_001)
    shear = push(frame, pushed.pattern, roof[1:]).load
    own, fine = Pushover(pushed.roof_displacement, pushed.base_shear), Pushover(roof, shear)
    assert np.interp(roof, own.displacement, own.base_shear) == pytest.approx(
        shear, abs=1e-4 * shear.max()
    )
    assert vars(own.idealise()) == pytest.approx(vars(fine.idealise()), rel=1e-3)


def test_the_curves_are_those_of_opensees_up_to_their_peaks(shared):
    """Its steps are long, so past the peak its hinges unload from other points."""
    folder = shared / "reference/frames"
    with (folder / "pushover.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for name in {row["frame"] for row in rows}:
        found = pyfrag.pushover(folder / f"{name}.yaml")
        roof, shear = (
            np.array([float(row[key]) for row in rows if row["frame"] == name])
            for key in ("roof_displacement", "base_shear")
        )
        both = roof <= found.roof_displacement[found.base_shear.argmax()]
        own = np.interp(roof[both], found.roof_displacement, found.base_shear)
        assert own == pytest.approx(shear[both], abs=1e-3 * shear.max()), name


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pattern": "triangle"}, "did you mean 'triangular'"),
        ({"pattern": [1, 2]}, "each of the 3 floors"),
        ({"pattern": [1, -2, 3]}, "none may be negative"),
        ({"pattern": [0, 0, 0]}, "above 0"),
        ({"pattern": [1, np.nan, 1]}, "the pattern"),
        ({"design_shear": "1 MN"}, "design_shear"),
        ({"code_period": 0}, "code_period"),
        ({"case": "A"}, "no case 'A'"),
        ({"overrides": ["p_delta=true"]}, "takes no overrides"),
    ],
)
def test_bad_arguments_are_refused(keys, words):
    with pytest.raises(pyfrag.InputError, match=words):
        pyfrag.pushover(with_second(capped()), **keys)


def test_what_is_not_one_building_is_refused():
    for structure, words in [
        (stick(capped(force=np.array([1e6, 2e6]))), "2 samples"),
        (3, "is a int"),
    ]:
        with pytest.raises(pyfrag.InputError, match=words):
            pyfrag.pushover(structure)
