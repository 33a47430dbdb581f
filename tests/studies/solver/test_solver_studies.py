"""A user's function in every kind of time-history study."""

import json
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.analysis.chunks import Context
from pyfrag.structure.dynamics import history
from pyfrag.structure.external.packing import model_of
from pyfrag.studies.runner import plan_study

HEIGHTS = [4.0, 2.8]
TWIN = {
    "storeys": [
        {"mass": "120 t", "height": "4 m", "stiffness": "60 kN/mm", "yield_force": "$strength"},
        {"mass": "70 t", "height": "2.8 m", "stiffness": "30 kN/mm", "yield_force": "250 kN"},
    ],
    "hysteresis": {"model": "bilinear", "hardening": 0.02},
    "damping": {"ratio": 0.05},
}
CLAY = {"thickness": "9 m", "velocity": "200 m/s", "density": "2 t/m^3", "damping": 0.03}
SITE = {"layers": [CLAY], "bedrock": {"velocity": "900 m/s", "density": "2.5 t/m^3"}}


def two_storeys(record, variables):
    springs = [
        pyfrag.Bilinear(stiffness=stiffness, yield_force=force, hardening=0.02)
        for stiffness, force in [(60e6, variables["strength"]), (30e6, 250e3)]
    ]
    stick = pyfrag.Stick(masses=[120e3, 70e3], heights=HEIGHTS, springs=springs, damping_ratio=0.05)
    response = history(stick, record)
    return {
        "drift": np.abs(response.storey_displacement).max(axis=0) / HEIGHTS,
        "floor-acceleration": list(np.abs(response.floor_acceleration).max(axis=0)),
    }


def linear(record, variables):
    return {"drift": 0.01 * record.pga}


@pytest.mark.parametrize(
    "changes",
    [
        {"intensity": {"measure": "pga"}},
        {"intensity": {"measure": "pga"}, "analysis": {"method": "ida", "runs": 8}},
        {"analysis": {"method": "cloud"}},
        {"site": SITE},
    ],
    ids=["automatic stripes", "ida", "cloud", "site"],
)
def test_a_function_that_runs_the_stick_gives_the_sticks_results(external, changes):
    spec = external | changes
    spec["variables"] = {"strength": {"lognormal": {"median": "450 kN", "beta": 0.2}}}
    spec["sampling"] = {"samples": 2}
    spec["demand"] = {"measure": "drift", "collapse_at": 0.04}
    spec["limit_states"] = [
        {"name": "frame", "median": 0.005, "beta": 0.3},
        {"name": "roof plant", "measure": "floor-acceleration", "storeys": 2, "median": "0.3 g"},
    ]
    (ours,) = pyfrag.run(spec | {"structure": TWIN}, report=False).cases
    (theirs,) = pyfrag.run(spec, model=two_storeys, threads=2, report=False).cases
    for name in ("level", "demand", "drift_2", "floor_acceleration_1_mps2", "pga_mps2"):
        np.testing.assert_allclose(theirs.responses[name], ours.responses[name], rtol=1e-9)
    for found, expected in zip(theirs.fragility, ours.fragility, strict=True):
        np.testing.assert_allclose(found.probability, expected.probability, atol=1e-8)


def test_the_function_gets_the_name_and_si_values_and_the_result_reopens(external):
    def model(record, variables):
        number = int(record.name.removeprefix("quake-"))
        return {"roof-drift": record.pga * variables["gap"] * (1 + number), "drift": [0.1, 0.2]}

    external |= {"variables": {"gap": {"values": ["2 mm"]}}, "demand": {"measure": "roof-drift"}}
    result = pyfrag.run(external, model=model, threads=1)
    expected = np.outer([1, 2, 3, 4], [0.002, 0.004, 0.008]).ravel()
    np.testing.assert_allclose(result.cases[0].responses["demand"], expected)
    result.save("out")
    assert pyfrag.load_result("out").to_dict() == result.to_dict()
    assert result.provenance["model"]["fingerprint"] in Path("out/report.html").read_text("utf-8")


def test_calibrated_variables_reach_the_function(external, specs):
    stored = json.loads(
        (specs.parent / "tests/output/stored/format-1/calibration/result.json").read_text()
    )
    draws = {"gap": {"dimension": "length", "draws": [0.004, 0.008]}}
    stored["cases"] = [stored["cases"][0] | {"posterior": {"variables": draws}}]
    Path("result.json").write_text(json.dumps(stored))
    external["calibration"] = {"result": "result.json", "draws": 2}
    (case,) = pyfrag.run(
        external, model=lambda r, v: {"drift": r.pga * v["gap"]}, threads=1, report=False
    ).cases
    expected = np.outer([0.004, 0.008], [1, 2, 4] * 4).ravel()
    np.testing.assert_allclose(case.responses["demand"], expected)


def test_a_search_may_begin_where_everything_collapses(external):
    def fragile(record, variables):
        return {"status": "collapsed"} if record.pga > 1 else {"drift": [0.0001, 0.04 * record.pga]}

    external["intensity"] = {"measure": "pga"}
    external["limit_states"] = [{"name": "moderate", "median": 0.004, "beta": 0.3}]
    (case,) = pyfrag.run(external, model=fragile, threads=1, report=False).cases
    assert case.fragility[0].median * 9.80665 == pytest.approx(0.1, rel=0.02)


def test_periods_give_the_default_period(external):
    external["intensity"]["measure"] = "sa"
    with pytest.raises(pyfrag.InputError, match=r"intensity.period: is missing.*no `periods`"):
        pyfrag.run(external, model=linear)
    external["structure"]["external"]["periods"] = ["0.2 s", "700 ms"]
    (case,) = pyfrag.run(external, model=linear, threads=1, report=False).cases
    assert case.intensity.period == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("changes", "model", "message"),
    [
        ({}, None, "a spec alone never runs code"),
        ({}, "frame.py:model", "not a function"),
        ({"solver": {"substeps": 2}}, linear, "solver: has no effect"),
        ({"structure": {"external": {}, "p_delta": True}}, linear, "p_delta: has no effect"),
        ({"demand": {"measure": "drift", "storeys": 2}}, linear, "no drift of storey 2"),
        ({"structure": {"oscillator": {"period": "1 s"}}}, None, "damping: is missing"),
    ],
)
def test_what_does_not_fit_is_refused(external, changes, model, message):
    with pytest.raises(pyfrag.InputError, match=message):
        pyfrag.run(external | changes, model=model, threads=1)


def test_a_model_needs_an_external_structure(small_spec):
    with pytest.raises(pyfrag.InputError, match="the model would not be used"):
        pyfrag.run(small_spec, model=linear)


def test_progress_moves_with_each_analysis(external):
    steps = []
    plan_study(external).run(Context(1, False, advance=steps.append, model=model_of(linear)))
    assert steps == [1] * 12
