"""A time-history study takes its model from the calibration, or is warned if it uses another."""

import copy

import numpy as np
import pytest

import pyfrag
from pyfrag.fragility.intensity import Intensity

MODEL = {
    "model": "pinching4",
    "backbone": [[3, "$peak"], [9, 0.8]],
    "pinch_force": "$fixed",
    "damage": {"strength": {"history": 0.3, "limit": 0.8}},
}
WRITTEN_OUT = MODEL | {"pinch_force": 0.3}
FIRST_LINE = {"stiffness": "$k", "yield_force": "$fy"}
CALIBRATION = {
    "pyfrag": 1,
    "study": "calibration",
    "variables": {
        "k": {"uniform": ["1 kN/mm", "9 kN/mm"]},
        "fy": {"uniform": ["5 kN", "20 kN"]},
        "peak": {"uniform": [1, 2]},
        "fixed": {"values": [0.3]},
    },
    "spring": FIRST_LINE | {"hysteresis": MODEL},
    "cyclic_test": {"file": "gone.csv"},
}
DRAWS = {
    "k": {"dimension": "stiffness", "draws": [3e6, 4e6]},
    "fy": {"dimension": "force", "draws": [9e3, 7e3]},
    "peak": {"dimension": "ratio", "draws": [1.3, 1.6]},
}
STOREY = {"mass": "4 t", "height": "3 m"}
CALIBRATED = {"model": "calibrated"}


@pytest.fixture
def run(small_spec, tmp_path):
    """Runs a structure after a stored calibration, of which only the spec and the draws matter."""

    def run(structure, calibration=CALIBRATION, case="default"):
        details = {"posterior": {"variables": DRAWS}}
        stored = pyfrag.Case(case, Intensity("none", "", np.empty(0)), [], details=details)
        pyfrag.Result("calibration", "", [stored], {"spec": calibration}).save(
            tmp_path, report=False
        )
        spec = small_spec | {
            "calibration": {"result": tmp_path, "draws": 2},
            "structure": structure | {"damping": {"ratio": 0.05}},
            "sampling": {"samples": 3},
            "intensity": {"measure": "pga", "levels": ["0.5 g"]},
        }
        del spec["limit_states"]
        return pyfrag.run(spec, report=False)

    return run


def demands(result):
    return result.cases[0].responses["demand"].tolist()


def other_model(result):
    return " ".join(warning for warning in result.warnings if warning.code == "other-model")


@pytest.mark.parametrize(
    ("own", "whole"),
    [
        ({}, FIRST_LINE),
        ({"stiffness": "5 kN/mm"}, {"stiffness": "5 kN/mm", "yield_force": "$fy"}),
        ({"yield_displacement": "2 mm"}, {"stiffness": "$k", "yield_displacement": "2 mm"}),
        ({"stiffness": "5 kN/mm", "yield_force": "8 kN"},) * 2,
    ],
)
def test_a_storey_takes_the_model_and_what_it_lacks(run, own, whole):
    taken = run({"hysteresis": CALIBRATED, "storeys": [STOREY | own]})
    typed = run({"hysteresis": WRITTEN_OUT, "storeys": [STOREY | whole]})
    assert demands(taken) == demands(typed)
    assert not other_model(taken) + other_model(typed)


def test_one_storey_of_several_may_be_calibrated(run):
    def building(upper):
        frame = STOREY | {"stiffness": "9 kN/mm", "yield_force": "30 kN"}
        others = {"model": "bilinear", "hardening": 0.03}
        return run({"hysteresis": others, "storeys": [frame, STOREY | upper]})

    taken = building({"hysteresis": CALIBRATED})
    assert demands(taken) == demands(building(FIRST_LINE | {"hysteresis": WRITTEN_OUT}))
    assert not other_model(taken)


def test_a_partition_beside_a_frame_may_be_calibrated(run):
    def building(partition):
        frame = STOREY | {"stiffness": "9 kN/mm", "yield_force": "30 kN", "parallel": [partition]}
        return run({"hysteresis": {"model": "bilinear", "hardening": 0.03}, "storeys": [frame]})

    taken = building({"hysteresis": CALIBRATED})
    assert demands(taken) == demands(building(FIRST_LINE | {"hysteresis": WRITTEN_OUT}))
    assert not other_model(taken)
    assert "structure.storeys[0].parallel[0]" in other_model(building(FIRST_LINE))


def test_a_backbone_that_was_fitted_by_its_points_is_taken_whole(run):
    model = {"model": "pinching4", "points": [["2 mm", "$fy"], ["8 mm", "12 kN"]]}
    priors = {"fy": CALIBRATION["variables"]["fy"]}
    fitted = CALIBRATION | {"variables": priors, "spring": {"hysteresis": model}}
    taken = run({"hysteresis": CALIBRATED, "storeys": [STOREY]}, fitted)
    assert demands(taken) == demands(run({"hysteresis": model, "storeys": [STOREY]}, fitted))


def test_one_of_two_fitted_springs_is_not_taken_for_both(run):
    storey = STOREY | FIRST_LINE | {"parallel": [{"stiffness": "1 kN/mm", "yield_force": "1 kN"}]}
    fitted = {key: CALIBRATION[key] for key in ("pyfrag", "study", "variables")}
    fitted["structure"] = {"hysteresis": MODEL, "storeys": [storey], "damping": {"ratio": 0.05}}
    with pytest.raises(pyfrag.InputError, match="the calibration has several springs"):
        run({"hysteresis": CALIBRATED, "storeys": [STOREY]}, fitted)


def test_an_oscillator_takes_the_model_alone(run):
    oscillator = {"oscillator": {"period": "0.3 s", "yield_acceleration": "0.2 g"}}
    taken, typed = (run(oscillator | {"hysteresis": h}) for h in (CALIBRATED, WRITTEN_OUT))
    assert demands(taken) == demands(typed)


def test_the_model_is_that_of_the_chosen_case(run):
    change = {"pinch_displacement": 0.8}
    compared = CALIBRATION | {
        "compare": {"a": {"x": None, "y": {"spring": {"hysteresis": change}}}}
    }
    taken = run({"hysteresis": CALIBRATED, "storeys": [STOREY]}, compared, "y")
    typed = run({"hysteresis": WRITTEN_OUT | change, "storeys": [STOREY | FIRST_LINE]})
    assert demands(taken) == demands(typed)


@pytest.mark.parametrize(
    ("hysteresis", "differs"),
    [
        ({"model": "bilinear", "hardening": 0.05}, "its model, which was pinching4"),
        (WRITTEN_OUT | {"backbone": [[3, "$peak"], [9, 0.7]]}, "in backbone[1][1]."),
        (WRITTEN_OUT | {"backbone": [[3, "$peak"]]}, "in backbone."),
        (WRITTEN_OUT | {"damage": {}}, "damage.strength.history"),
        (CALIBRATED | {"pinch_force": 0.4}, "in pinch_force."),
        (CALIBRATED | {"pinch_displacement": 0.5, "ultimate_ductility": 30}, ""),
    ],
)
def test_another_model_is_warned_of(run, hysteresis, differs):
    said = other_model(run({"hysteresis": hysteresis, "storeys": [STOREY | FIRST_LINE]}))
    assert differs in said
    assert bool(said) == bool(differs)


def test_peak_tests_give_their_model_too(run):
    calibration = copy.deepcopy(CALIBRATION)
    del calibration["spring"], calibration["cyclic_test"]
    storeys = [STOREY | FIRST_LINE]
    calibration["structure"] = {"storeys": storeys, "hysteresis": MODEL, "damping": {"ratio": 0.02}}
    structure = {"hysteresis": CALIBRATED, "storeys": [STOREY]}
    assert demands(run(structure, calibration)) == demands(run(structure))
    storeys.append(storeys[0] | {"hysteresis": {"pinch_force": 0.1}})
    with pytest.raises(pyfrag.InputError, match="several springs"):
        run(structure, calibration)


def test_there_must_be_a_model_to_take(run, small_spec):
    with pytest.raises(pyfrag.InputError, match="no hysteresis model on record"):
        run({"hysteresis": CALIBRATED, "storeys": [STOREY]}, {})
    with pytest.raises(pyfrag.InputError, match=r"hysteresis\.model: needs a calibration"):
        pyfrag.run(small_spec, overrides={"structure.hysteresis": CALIBRATED})
