"""The COV of the vulnerability, and the annual loss in the summary."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtr

import pyfrag
from pyfrag import InputError
from pyfrag.output.diff import compare_results
from pyfrag.output.summary import summary_tables
from pyfrag.risk.loss import damage_state_cov, silva_cov

HAZARD = {"measure": "pga", "power_law": {"level": "0.5 g", "annual_rate": 1e-3, "exponent": 3}}
LOSS = 1e-3 * math.exp(9 * 0.09 / 2) * (0.2 + 0.8 / 8)
STORED = Path(__file__).parents[1] / "output/stored/format-1"


def spec(mild=(), severe=(), **more):
    states = [
        {"name": name, "failure_demands": [f"{median * math.exp(z)!r} g" for z in (-0.3, 0, 0.3)]}
        | {"loss_ratio": ratio, **dict(keys)}
        for name, median, ratio, keys in (("mild", 0.5, 0.2, mild), ("severe", 1, 1, severe))
    ]
    return {
        "pyfrag": 1,
        "study": "test-data",
        "intensity": {"measure": "pga", "levels": ["0.5 g", "1 g"]},
        "limit_states": states,
        "fragility": {"methods": ["atc-58"]},
    } | more


def damage(spec):
    return pyfrag.run(spec, report=False).cases[0].details["damage"][0]


@pytest.mark.parametrize("cov", [0, 0.5])
def test_the_cov_is_that_of_a_mixture_of_the_states(cov):
    tail = ndtr(-math.log(2) / 0.3)
    mild, severe = np.full(2, 0.5 - tail), np.array([tail, 0.5])
    mean, square = 0.2 * mild + severe, 0.04 * (1 + cov**2) * mild + severe
    entry = damage(spec({"loss_cov": cov} if cov else {}))
    assert entry["loss_cov"] == pytest.approx(np.sqrt(square - mean**2) / mean)


def test_a_certain_loss_has_only_the_scatter_of_its_state():
    certain = np.eye(3)
    assert damage_state_cov(certain, np.array([0, 1.0]), np.array([0.4, 0.3])).tolist() == [
        0,
        0,
        0.3,
    ]


def test_silvas_formula():
    mean = np.array([0, 0.01, 0.1, 0.5, 0.99, 1])
    deviation = [0, 0.01835, 0.1365, 0.3707, 0.9 * math.sqrt(0.99 * 0.01), 0]
    assert silva_cov(mean) * mean == pytest.approx(deviation, rel=5e-4)
    assert silva_cov(mean)[0] == 0
    entry = damage(spec(risk={"vulnerability_cov": "silva-2019"}))
    assert entry["loss_cov"] == pytest.approx(silva_cov(entry["mean_loss_ratio"]))


@pytest.mark.parametrize(
    ("severe", "cause"), [({"loss_cov": 0.2}, "has no effect"), ({"loss_ratio": 1.2}, "up to 1")]
)
def test_what_silvas_formula_cannot_use_is_refused(severe, cause):
    with pytest.raises(InputError, match=cause):
        damage(spec(severe=severe, risk={"vulnerability_cov": "silva-2019"}))


def test_a_cov_needs_loss_ratios(small_spec):
    small_spec["limit_states"][0]["loss_cov"] = 0.3
    with pytest.raises(InputError, match="loss_cov: has no effect"):
        pyfrag.run(small_spec, report=False)


def test_the_report_shows_the_cov_and_the_annual_loss(tmp_path):
    result = pyfrag.run(spec(hazard=HAZARD))
    (entry,) = result.cases[0].details["damage"]
    figures = {item.title: item for item in result.cases[0].figures}
    band, line = figures["Vulnerability"].series
    assert band.upper / line.y - 1 == pytest.approx(entry["loss_cov"])
    matrix = figures["Damage probability matrix, atc-58"]
    assert matrix.header[-1] == "COV of the loss"
    assert [row[-1] for row in matrix.rows] == pytest.approx(entry["loss_cov"])
    result.save(tmp_path)
    summary = (tmp_path / "report.html").read_text("utf-8").split("</section>")[0]
    assert "Expected annual loss" in summary and f"{100 * LOSS:.3g}" in summary


def test_the_run_prints_the_loss_of_every_case_and_method(command, write_spec):
    rarer = {"hazard": {"power_law": {"annual_rate": 1e-4}}}
    compare = {"site": {"near": None, "far": rarer, "none": {"hazard": None}}}
    methods = {"methods": ["atc-58", "maximum-likelihood"]}
    file = write_spec(spec(hazard=HAZARD, compare=compare, fragility=methods))
    printed = command("run", file, "--no-report").stdout.split("Expected annual loss\n")[1]
    rows = [line.split() for line in printed.split("\n\n")[0].splitlines()[1:]]
    assert [row[:2] for row in rows] == [
        [c, m] for c in ("near", "far") for m in methods["methods"]
    ]
    assert [float(row[2]) for row in rows[::2]] == pytest.approx([100 * LOSS, 10 * LOSS], rel=2e-3)


def test_a_bound_stands_for_a_loss_that_is_left_open(small_spec):
    small_spec["limit_states"] = [
        {"name": "slight", "median": 2, "beta": 0.3, "loss_ratio": 0.01},
        {"name": "severe", "median": 60, "loss_ratio": 1},
    ]
    cases = pyfrag.run(small_spec | {"hazard": HAZARD}, report=False).cases
    least = cases[0].details["damage"][0]["expected_annual_loss_at_least"]
    assert summary_tables(cases)[-1].rows == [["lognormal", f"> {100 * least:#.3g}"]]


def test_a_stored_result_without_the_cov_prints_its_loss():
    table = summary_tables(pyfrag.load_result(STORED / "time-history").cases)[-1]
    assert [row[-1] for row in table.rows] == pytest.approx([4.0327e-3, 4.0258e-3], rel=1e-4)


def test_diff_compares_the_cov_only_where_both_results_have_it(tmp_path):
    new, other = (pyfrag.run(spec(keys), report=False) for keys in ({}, {"loss_cov": 0.3}))
    (change,) = compare_results(new, other).numbers
    assert "loss_cov" in change.where
    data = new.to_dict()
    del data["cases"][0]["damage"][0]["loss_cov"]
    (tmp_path / "result.json").write_text(json.dumps(data))
    assert compare_results(pyfrag.load_result(tmp_path), new).numbers == []
