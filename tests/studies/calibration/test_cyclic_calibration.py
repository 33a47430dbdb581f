import numpy as np
import pytest
from scipy.signal import lfilter

import pyfrag

TRUTH = {"k": 20.0, "fy": 100.0, "pinching": 0.4}  # kN and mm
CORNERS = [0, 8, -8, 15, -15, 25, -25, 0]


def write_test(path, rows=700, corners=CORNERS):
    """The same smooth noise, however often it is logged."""
    legs = np.linspace(0, len(corners) - 1, rows + 1)
    u = np.interp(legs, np.arange(len(corners)), corners)
    noise = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(0, 2, 200))
    force = pyfrag.Takeda(stiffness=20, yield_force=100, hardening=0.05, pinching=0.4).forces(u)
    force += np.interp(legs, np.linspace(0, legs[-1], 200), noise)
    np.savetxt(path, np.c_[u, force], "%.4f", ",", header="u (mm),F (kN)", comments="")
    return str(path)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    spec = {
        "pyfrag": 1,
        "study": "calibration",
        "variables": {
            "k": {"lognormal": {"median": "30 kN/mm", "beta": 0.5}},
            "fy": {"lognormal": {"median": "80 kN", "beta": 0.5}},
            "pinching": {"normal": {"mean": 0.5, "std": 0.2}},  # its tails leave the valid range
        },
        "spring": {
            "stiffness": "$k",
            "yield_force": "$fy",
            "hysteresis": {"model": "takeda", "hardening": 0.05, "pinching": "$pinching"},
        },
        "cyclic_test": {"file": write_test(tmp_path_factory.mktemp("test") / "loops.csv")},
    }
    return lambda **overrides: pyfrag.run(spec, overrides=overrides)


@pytest.fixture(scope="module")
def result(run):
    return run()


def test_known_parameters_are_recovered(result):
    details = result.cases[0].details
    for name, truth in TRUTH.items():
        found = details["parameters"][name]
        assert abs(found["median"] - truth) < 3 * found["std"] < 0.3 * truth
        assert abs(found["least_squares"] - found["median"]) < found["std"]
    assert details["posterior"]["converged"]
    assert details["cyclic_test"]["reversals"] == 6
    assert not result.warnings


def test_draws_are_stored_in_si_and_survive_saving(result, tmp_path):
    result.save(tmp_path)
    stored = pyfrag.load_result(tmp_path).cases[0].details["posterior"]["variables"]
    assert stored["k"]["dimension"] == "stiffness"
    assert np.median(stored["k"]["draws"]) == pytest.approx(20e6, rel=0.05)
    assert {len(variable["draws"]) for variable in stored.values()} == {400}
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for title in ("Calibrated parameters", "modelled loops", "Prior and posterior of fy"):
        assert title in page


def test_logging_faster_does_not_narrow_the_posterior(run, result, tmp_path):
    dense = run(**{"cyclic_test.file": write_test(tmp_path / "dense.csv", 28_000)}).cases[0].details
    assert dense["cyclic_test"]["effective_observations"] < 200
    for name, sparse in result.cases[0].details["parameters"].items():
        assert dense["parameters"][name]["std"] == pytest.approx(sparse["std"], rel=0.2)


def test_a_test_that_stays_elastic_does_not_identify_pinching(run, tmp_path):
    file = write_test(tmp_path / "elastic.csv", corners=[0, 2, -2, 3, -3, 0])
    found = run(**{"cyclic_test.file": file, "variables.fy.lognormal.median": "300 kN"})
    for name in ("fy", "pinching"):
        assert any(f"'{name}' is not identified" in warning for warning in found.warnings)
    assert not any("'k'" in warning for warning in found.warnings)
    draws = found.cases[0].details["posterior"]["variables"]["pinching"]["draws"]
    assert 0 < min(draws) < max(draws) < 1


def test_short_chains_and_a_prior_that_excludes_the_truth_are_reported(run):
    found = run(**{"posterior.max_steps": 20, "variables.fy": {"uniform": ["10 kN", "25 kN"]}})
    text = " ".join(found.warnings)
    assert "not converged" in text
    assert "'fy' to the top" in text
    assert "misses the forces" in text


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"variables.pinching": {"values": [0.2, 0.4]}}, "must be continuous"),
        ({"variables.pinching": {"uniform": [0, 2]}}, "outside its range, 0 to 1"),
        ({"posterior.max_steps": 20_001}, "the most for this model"),
        ({"cyclic_test.force_unit": "kip"}, "is in kN"),
        ({"cyclic_test.force_column": 3}, "column 3 is needed"),
        ({"cyclic_test.reversal_threshold": "1 m"}, "loops.csv: the reversal threshold"),
        ({"spring.yield_displacement": "5 mm"}, "needs exactly two of"),
        ({"hazard": {"measure": "pga", "file": "hazard.csv"}}, "gives no curves"),
        ({"intensity.levels": [1]}, "has no effect"),
        ({"cyclic_test": None}, "add one of: cyclic_test, peak_tests, rod"),
    ],
)
def test_refusals(run, overrides, words):
    with pytest.raises(pyfrag.InputError, match=words):
        run(**overrides)


def test_a_force_column_in_g_is_multiplied_by_the_mass(run, result, tmp_path):
    u, force = np.loadtxt(write_test(tmp_path / "loops.csv"), delimiter=",", skiprows=1).T
    in_g = np.c_[u, force / (40 * 9.80665)]
    np.savetxt(tmp_path / "g.csv", in_g, delimiter=",", header="u (mm),F (g)", comments="")
    (case,) = run(cyclic_test={"file": tmp_path / "g.csv", "mass": "40 t"}).cases
    for name, expected in result.cases[0].details["parameters"].items():
        found = case.details["parameters"][name]["least_squares"]
        assert found == pytest.approx(expected["least_squares"], rel=1e-3)
