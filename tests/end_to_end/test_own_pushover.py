"""From a spec to its pushover, and to its own oscillator. All inputs are made up."""

import re
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.core import G
from pyfrag.studies.lone_structure import read_lone_structure

OWN = "structure.equivalent_oscillator"
PEAK_ORIENTED = {"hysteresis": {"model": "peak-oriented"}}
# Two storeys with the first mode (1/2, 1) at 20 rad/s: Γ = 4/3, and M* = 267 t of 300 t. The lower
# yields at 1,000 kN and 6.25 mm, with the roof at 12.5 mm, and peaks at 1,200 kN and 31.25 mm.
STOREYS = [
    {"mass": "200 t", "height": "4 m", "stiffness": "160 kN/mm", "yield_force": "1000 kN"},
    {"mass": "100 t", "height": "3 m", "stiffness": "80 kN/mm", "yield_force": "5000 kN"},
]
RULE = {"model": "peak-oriented", "hardening": 0.05, "cap_ductility": 5, "post_cap": -0.1}
# The roof at the peak, at 80 % of it, and at zero shear.
PEAK, FALLEN, SPENT = 0.03125 + 0.0075, 0.04625 + 0.006, 0.10625
P695 = {
    "p695": {"category": "Dmax", "ratings": ["B", "B", "B"], "design_shear": "400 kN"},
    "intensity": {"measure": "sa", "period": "0.4 s", "scaling": "set", "levels": ["1 g", "4 g"]},
}


@pytest.fixture
def spec():
    return {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {"storeys": STOREYS, "hysteresis": RULE, "damping": {"ratio": 0.05}},
        "ground_motion": {
            "stochastic": {
                "region": "western-north-america",
                "magnitude": 6,
                "distance": "10 km",
                "count": 6,
            }
        },
        "intensity": {"measure": "sa", "levels": ["0.2 g", "1 g", "4 g"]},
        "demand": {"measure": "drift"},
    }


def run(spec, overrides=()):
    return pyfrag.run(spec, overrides=overrides, report=False).cases[0]


def codes(found):
    return {warning.code for warning in found.warnings}


def test_the_command_prints_the_figures_of_the_closed_form(command, write_spec, spec):
    done = command("pushover", write_spec(spec | P695))
    rows = [line.split() for line in done.stdout.splitlines()]
    at_yield = 4 / 3 * 4 * (0.4 / (2 * np.pi)) ** 2
    assert (done.exit_code, done.stderr) == (0, "")
    assert rows[2:4] == [["1", "0.314", "0.314", "88.9"], ["2", "0.157", "0.157", "11.1"]]
    figures = [1200, 4 / G, 3, 0.4, 1e3 * at_yield, 1e3 * FALLEN, FALLEN / at_yield]
    assert [float(x.replace(",", "")) for x in rows[7][:7]] == pytest.approx(figures, rel=3e-3)
    slopes = np.array([200 / (PEAK - 0.0125), -1200 / (SPENT - PEAK)]) / 80e3
    figures = [4 / 3, 800 / 3, np.pi / 10, 3.75 / G, 9.375, slopes[0], PEAK / 0.0125, slopes[1], 0]
    assert [float(x) for x in rows[11]] == pytest.approx(figures, rel=3e-3)


def test_options_come_before_the_spec_and_only_p695_gives_a_code_period(command, write_spec, spec):
    options = "--design-shear", "0.6 MN", "--code-period", "500 ms", "--pattern", "1,1"
    done = command("pushover", write_spec(spec | P695), *options)
    assert done.stdout.splitlines()[7].split()[2:4] == ["2.00", "0.500"]
    found = pyfrag.pushover(spec, overrides={"intensity.period": "1 s"})
    assert (found.code_period, found.overstrength) == (None, None)
    assert found.ductility == pytest.approx(FALLEN / (4 / 3 * 4 / 400), rel=1e-4)


@pytest.mark.parametrize(
    "demand",
    [
        {"measure": "drift", "collapse_at": 0.01875 / 4},
        {"measure": "displacement", "collapse_at": "6.875 mm", "storeys": 2},
        {"measure": "ductility", "collapse_at": 3},
        {"measure": "roof-drift", "collapse_at": 0.025625 / 7},
    ],
    ids=lambda demand: demand["measure"],
)
def test_nothing_past_the_specs_collapse_limit_counts(spec, demand):
    found = pyfrag.pushover(spec | {"demand": demand})
    assert (found.peak_shear, found.collapse_displacement) == pytest.approx((1.1e6, 0.025625))
    assert found.ultimate_displacement == pytest.approx(0.025625)


def test_a_limit_on_the_hinges_rotation_counts(specs):
    demand = {"demand": {"measure": "hinge-rotation", "collapse_at": "0.02 rad"}}
    found = pyfrag.pushover(specs / "frame-oscillator.yaml", case="frame", overrides=demand)
    rotation = np.abs(found.hinge_rotation).max(axis=1)
    assert np.interp(
        found.ultimate_displacement, found.roof_displacement, rotation
    ) == pytest.approx(0.02)


def test_a_p695_study_takes_the_same_ductility_and_overstrength(spec):
    ductility = FALLEN / (4 / 3 * 4 * (0.4 / (2 * np.pi)) ** 2)
    for overrides in ({}, {OWN: PEAK_ORIENTED}):
        found = run(spec | P695, overrides).details["p695"]
        assert (found["ductility"], found["overstrength"]) == pytest.approx(
            (ductility, 3), rel=1e-4
        )


@pytest.mark.parametrize("p_delta", [True, False])
def test_the_shipped_frame_goes_from_its_pushover_to_its_margin(specs, p_delta):
    file = specs / "frame-collapse.yaml"
    overrides = {"structure.p_delta": p_delta, "ground_motion.stochastic.count": 2}
    pushed = pyfrag.pushover(file, overrides=overrides)
    case = run(file, overrides)
    margin = case.details["p695"]
    assert margin["ductility"] == pytest.approx(pushed.ductility)
    assert margin["overstrength"] == pytest.approx(pushed.peak_shear / 250e3)
    # Dmax at 0.75 s has an S_MT of 1.2 g, and the shape factor stops growing at a ductility of 8.
    shape_factor = np.exp(0.14 * 7**0.42 * (1.5 - 0.6 * 0.75))
    assert margin["acmr"] == pytest.approx(shape_factor * margin["s_ct"] / 1.2)
    assert margin["stand_in"] == "simulated motions"
    assert ("p695-scope" in codes(case)) is not p_delta


def test_p695_takes_an_oscillators_ductility_but_no_shear_from_its_unit_mass(spec, small_spec):
    spec |= P695 | {"structure": small_spec["structure"]}
    spec["demand"] = {"measure": "ductility", "collapse_at": 6}
    found = run(spec, {"p695.peak_shear": "1 MN"}).details["p695"]
    assert (found["ductility"], found["overstrength"]) == pytest.approx((6 / 1.15, 2.5))
    with pytest.raises(pyfrag.InputError, match=r"p695\.peak_shear: is missing"):
        run(spec)


def test_each_case_is_pushed_at_its_medians(command, write_spec, spec, small_spec):
    spec["variables"] = {"strength": {"lognormal": {"median": "500 kN", "beta": 0.4}}}
    weak = [STOREYS[0] | {"yield_force": "$strength"}, STOREYS[1]]
    plain = {"storeys": None, "oscillator": small_spec["structure"]["oscillator"]}
    cases = {
        "as built": None,
        "weak": {"structure": {"storeys": weak}},
        "plain": {"structure": plain},
    }
    file = write_spec(spec | {"compare": {"design": cases}})
    done = command("pushover", file, "--set", "structure.hysteresis.hardening=0.1", "--out", "out")
    assert re.findall(r"^(as built|weak) +([\d,]{3,}) ", done.stdout, re.MULTILINE) == [
        ("as built", "1,400"),
        ("weak", "700"),
    ]
    assert "'plain' has no frame or storeys" in done.stderr
    names = {"pushover-1-as-built.csv", "pushover-2-weak.csv", "pushover.svg"}
    assert {path.name for path in Path("out").iterdir()} == names
    assert pyfrag.pushover(file, case="weak").peak_shear == pytest.approx(6e5, rel=1e-5)
    with pytest.raises(pyfrag.InputError, match="as built, weak"):
        pyfrag.pushover(file)


def test_the_written_curve_gives_the_same_oscillator_as_the_key(command, specs, spec):
    frame = specs / "buildings/moment-frame.yaml"
    done = command("pushover", frame, "--out", ".")
    mode = dict(re.findall(r"(participation|modal_mass): ([^,\n]+)", done.stdout))
    from_file = {
        "oscillator": {"pushover": {"file": "pushover.csv"} | mode},
        "damping": {"ratio": 0.05},
    }
    spec |= {"intensity": {"measure": "pga", "levels": ["0.1 g", "1 g", "2 g"]}}
    read = run(spec | {"structure": from_file | PEAK_ORIENTED})
    own = run(spec | {"structure": {"include": str(frame), "equivalent_oscillator": PEAK_ORIENTED}})
    assert own.responses["demand"] == pytest.approx(read.responses["demand"], rel=1e-3)
    assert own.responses["demand"].max() > 0.03
    assert codes(read) == codes(own)


def test_no_file_of_the_users_is_overwritten(command, write_spec, spec):
    words = "pushover", write_spec(spec), "--out", "."
    assert command(*words).exit_code == command(*words).exit_code == 0
    Path("pushover.csv").write_text("mine")
    assert (command(*words).exit_code, Path("pushover.csv").read_text()) == (2, "mine")


@pytest.mark.parametrize("measure", ["drift", "roof-drift"])
def test_one_storey_is_its_own_oscillator_through_collapse(spec, measure):
    spec["structure"] |= {"storeys": STOREYS[:1], "hysteresis": RULE | {"gamma": 60}}
    spec["demand"] = {"measure": measure}
    spec["solver"] = {"substeps": 2}
    stick, own = (
        run(spec),
        run(spec, {OWN: {"hysteresis": {"model": "peak-oriented", "gamma": 60}}}),
    )
    stood = stick.responses["status"] == "ok"
    assert 6 < stood.sum() < stood.size
    assert list(own.responses["status"]) == list(stick.responses["status"])
    assert own.responses["demand"][stood] == pytest.approx(
        stick.responses["demand"][stood], rel=1e-3
    )


def test_an_elastic_oscillator_has_the_first_modes_drifts_at_the_buildings_period(spec):
    spec["structure"] |= {"p_delta": True, "equivalent_oscillator": PEAK_ORIENTED}
    spec["intensity"]["levels"] = ["0.2 g"]
    assert run(spec).intensity.period == pytest.approx(np.pi / 10)
    roof = 4 / 3 * 0.2 * G / 400
    for measure, drift in {"drift": roof / 2 / 3, "roof-drift": roof / 7}.items():
        found = run(spec, {"demand.measure": measure, "structure.p_delta": False})
        assert found.responses["demand"] == pytest.approx(drift, rel=0.01)
        assert "oscillator-demand" not in codes(found)
    assert "oscillator-demand" in codes(run(spec, {"demand.measure": "displacement"}))


def test_the_oscillator_fails_at_the_frames_collapse_drift_and_has_its_first_modes_damping(specs):
    frame = {"include": str(specs / "buildings/moment-frame.yaml"), "damping": {"modes": [2, 4]}}
    own = read_lone_structure(frame | {"equivalent_oscillator": PEAK_ORIENTED})[0]
    (spring,) = own.stick.springs
    roof = spring.ultimate_ductility * spring.yield_displacement * own.drift_factor
    assert own.pushover.drift_at(roof) == pytest.approx(0.1)
    first, second, _, fourth = 2 * np.pi / pyfrag.pushover(frame).periods
    a0, a1 = np.linalg.solve([[1 / w, w] for w in (second, fourth)], [0.1, 0.1])
    assert own.stick.damping_ratio == pytest.approx((a0 / first + a1 * first) / 2)


def test_the_oscillators_own_numbers_may_vary(spec):
    spec["variables"] = {"x": {"values": [0.02, 0.1]}, "f": {"values": ["1000 kN"]}}
    spec["structure"] |= {
        "storeys": [STOREYS[0] | {"yield_force": "$f"}, STOREYS[1]],
        "damping": {"ratio": "$x"},
        "equivalent_oscillator": PEAK_ORIENTED,
    }
    spec["intensity"]["levels"] = ["0.2 g"]
    found = run(spec | {"sampling": {"samples": 4}}).responses
    for x in (0.02, 0.1):
        alone = run(spec, {"variables.x.values": [x]}).responses["demand"]
        assert np.unique(found["demand"][found["x"] == x]) == pytest.approx(np.sort(alone))


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (
            {
                "variables.x": {"values": [0.02, 0.1]},
                "structure.hysteresis.hardening": "$x",
                "sampling.samples": 2,
            },
            r"hardening: \$x varies, but `equivalent_oscillator`",
        ),
        ({"structure.storeys[0].damper": {"force": "1 kN", "velocity": "1 m/s"}}, "dampers"),
        ({"structure.hysteresis": {"model": "elastic"}}, "equivalent_oscillator: .* no yielding"),
        ({"structure.storeys": None, "structure.oscillator.period": "1 s"}, "is an oscillator"),
        ({f"{OWN}.hysteresis.points": [["1 cm", "1 g"]]}, "and so does the pushover"),
        ({"demand.storeys": 1}, "cannot be told apart"),
        ({"demand.measure": "residual-drift"}, "gives no residual-drift"),
    ],
)
def test_what_the_oscillator_cannot_stand_for_is_refused(spec, overrides, words):
    with pytest.raises(pyfrag.InputError, match=words):
        run(spec, {OWN: PEAK_ORIENTED} | overrides)


def test_bad_input_to_the_command_names_its_place(command, write_spec, spec, small_spec, specs):
    file = write_spec(spec)
    for words, message in [
        ([write_spec(small_spec, "small.yaml")], "structure.oscillator: cannot be pushed"),
        ([specs / "test-data.yaml"], "study: has no building"),
        ([specs / "partition-fragility.yaml"], "error: "),
        ([file, "--design-shear", "400"], "--design-shear: 400 has no unit"),
        ([file, "--code-period", "-1 s"], "code_period"),
        ([file, "--set", "structure.damping=null"], "damping: is missing"),
        ([file, "--set", "structure.shear_wall.stiffness_ratio=1"], "has no effect"),
        ([file, "--out", file], "cannot be written"),
    ]:
        done = command("pushover", *words)
        assert (done.exit_code, done.stdout, message in done.stderr) == (2, "", True), done.output


def test_the_views_show_the_curve(spec):
    from matplotlib.figure import Figure

    found = pyfrag.pushover(spec)
    curve, lines = found.plot(Figure().add_subplot()).lines[:2]
    assert curve.get_ydata().max() == pytest.approx(1200, rel=1e-5)
    corners = [[0, 0], [12.5, 1000], [1e3 * PEAK, 1200], [1e3 * SPENT, 0]]
    assert lines.get_xydata() == pytest.approx(np.array(corners), rel=1e-4, abs=0.1)
    drifts = found.plot(Figure().add_subplot(), quantity="storey_drift").lines
    assert [line.get_ydata().max() for line in drifts] == pytest.approx(
        [SPENT * 25, 0.25], rel=1e-4
    )
    assert "<td>1,200</td>" in found._repr_html_()
    assert "peak 1,200 kN" in repr(found)
    pytest.importorskip("pandas")
    assert found.to_dataframe()["storey_force_2_N"].max() == pytest.approx(6e5, rel=1e-5)
