"""Pinching4 against two measured tests of gypsum board, and against a test that OpenSees made.

The chains here are far too short to converge. docs/validation/grigoriu.md has the full runs.
"""

import runpy
from pathlib import Path

import pytest
import yaml

import pyfrag
from pyfrag.output.summary import summary_tables

WALL = Path(__file__).with_name("opensees-wall.yaml")
TRUTH = runpy.run_path(str(WALL.with_name("make_opensees_wall.py")))["TRUTH"]
WITHOUT_DAMAGE = list(TRUTH)[:11]


def measured(shared, specimen):
    """The wall's spec for these specimens: without damage, and with a negative side of its own."""
    spec = yaml.safe_load(WALL.read_text(encoding="utf-8"))
    spec["cyclic_test"] = {"file": shared / f"outside/gypsum/peterman_c54g6_{specimen}.csv"}
    spec["variables"] = {name: spec["variables"][name] for name in WITHOUT_DAMAGE} | {
        "stiffness": {"lognormal": {"median": "8000 lbf/in", "beta": 0.7}},
        "yield_force": {"lognormal": {"median": "250 lbf", "beta": 0.5}},
        "d3": {"lognormal": {"median": 15, "beta": 0.7}},
        "d4": {"lognormal": {"median": 30, "beta": 0.7}},
        "negative_strength": {"lognormal": {"median": 1, "beta": 0.2}},
        "negative_f4": {"uniform": [0.2, 2.5]},
    }
    hysteresis = spec["spring"]["hysteresis"]
    del hysteresis["damage"]
    backbone = [*hysteresis["backbone"][:2], ["$d4", "$negative_f4"]]
    hysteresis["negative"] = {"strength_ratio": "$negative_strength", "backbone": backbone}
    return spec


@pytest.mark.parametrize("specimen", [1, 2])
def test_a_measured_test_is_fitted_within_a_tenth_of_its_peak(shared, specimen):
    overrides = {"posterior.max_steps": 40}
    (case,) = pyfrag.run(measured(shared, specimen), overrides=overrides, report=False).cases
    for misfit in case.details["cyclic_test"]["misfit"].values():
        assert misfit["force"] < 0.1


@pytest.fixture(scope="module")
def wall():
    return pyfrag.run(WALL, overrides={"posterior.max_steps": 200})


def test_the_24_parameters_of_opensees_are_recovered(wall):
    parameters = wall.cases[0].details["parameters"]
    assert parameters.keys() == TRUTH.keys()
    for name, found in parameters.items():
        assert abs(found["median"] - TRUTH[name]) < 3 * found["std"], name
    for name in WITHOUT_DAMAGE:
        assert parameters[name]["prior_spread_kept"] < 0.2, name


def test_what_is_open_and_unconverged_is_said(wall):
    (case,) = wall.cases
    posterior, said = case.details["posterior"], " ".join(wall.warnings)
    # Energy and displacement grow together in such a test, so it cannot tell their terms apart.
    assert {"k_q", "d_q", "f_q"} <= set(posterior["open"]) <= TRUTH.keys() - WITHOUT_DAMAGE
    assert ["f_a", "f_b"] in posterior["trade_offs"]
    assert ", ".join(map(repr, posterior["open"])) + " are not identified" in said
    assert not posterior["converged"]
    assert "The chains have not converged" in said
    (table,) = summary_tables([case])
    notes = {row[0]: row[-1] for row in table.rows}
    assert "NOT CONVERGED" in table.title
    assert notes["d_q"].startswith("open")
    assert notes["pinch_force"] is None
