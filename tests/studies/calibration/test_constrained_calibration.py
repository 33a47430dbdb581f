"""Priors under which many draws, and even the medians, make no spring."""

import numpy as np
import pytest

import pyfrag

SAME = {"uniform": [6, 30]}


@pytest.fixture
def spec(tmp_path):
    """The test stops short of the last two points, which have the same prior."""
    u = np.interp(np.arange(301) / 60, range(6), [0, 8, -8, 15, -15, 0])
    spring = pyfrag.Pinching4(stiffness=20, yield_force=100, backbone=[[4, 1.3]])
    table = np.c_[u, spring.forces(u) + 3 * np.sin(np.arange(301))]
    np.savetxt(tmp_path / "loops.csv", table, delimiter=",", header="u (mm),F (kN)", comments="")
    backbone = [[4, 1.3], ["$third", 1.3], ["$fourth", 1.0]]
    return {
        "pyfrag": 1,
        "study": "calibration",
        "variables": {"k": {"uniform": ["10 kN/mm", "30 kN/mm"]}, "third": SAME, "fourth": SAME},
        "spring": {
            "stiffness": "$k",
            "yield_force": "100 kN",
            "hysteresis": {"model": "pinching4", "backbone": backbone},
        },
        "cyclic_test": {"file": str(tmp_path / "loops.csv")},
    }


def test_a_constraint_is_not_taken_for_knowledge(spec):
    (case,) = pyfrag.run(spec, report=False).cases
    parameters, posterior = case.details["parameters"], case.details["posterior"]
    assert posterior["converged"]
    assert posterior["open"] == ["third", "fourth"]
    assert "trade_offs" not in posterior
    third, fourth = (posterior["variables"][name]["draws"] for name in posterior["open"])
    assert np.all(np.less(third, fourth))
    # The smaller and the larger of two uniform numbers lie a third and two thirds of the way.
    for name, mean in (("third", 14), ("fourth", 22)):
        assert parameters[name]["mean"] == pytest.approx(mean, abs=0.6)
        assert parameters[name]["prior_spread_kept"] == pytest.approx(1, abs=0.1)


def test_a_study_can_be_checked_before_such_a_calibration_has_run(
    spec, small_spec, write_spec, command
):
    small_spec["calibration"] = {"spec": str(write_spec(spec, "fit.yaml"))}
    small_spec["structure"]["hysteresis"] = {"model": "calibrated"}
    done = command("check", write_spec(small_spec))
    assert done.exit_code == 0, done.output


def test_priors_that_allow_no_spring_are_refused(spec):
    with pytest.raises(pyfrag.InputError, match="backbone has displacements that do not rise"):
        pyfrag.run(spec, overrides={"variables.fourth": {"uniform": [4, 5]}})
