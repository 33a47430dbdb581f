"""A responses study through the commands, and the sections that every study has."""

import json
from pathlib import Path

import pytest

from pyfrag import InputError, Result


@pytest.fixture
def example(command):
    assert command("init", "responses", "study").exit_code == 0
    return "study/responses.yaml"


def test_a_result_is_reported_exported_and_compared(command, example):
    assert "24 records, 67 collapsed" in command("check", example).output
    assert command("run", example, "--out", "a").exit_code == 0
    assert "Demand against intensity" in Path("a/report.html").read_text(encoding="utf-8")
    for form in ("openquake", "pelicun"):
        assert command("export", "a", "--to", form, "--out", form).exit_code == 0
    other = ("--set", "demand.storeys=4", "--no-report")
    assert command("run", example, "--out", "b", *other).exit_code == 0
    assert command("diff", "a", "a").exit_code == 0
    assert "life-safety" in command("diff", "a", "b").output
    expect = "expect=[{limit_state: collapse, median: 3 g}]"
    assert "expect" in command("run", example, "--no-report", "--set", expect).output


def test_each_case_has_its_own_warnings(command, example):
    flags = "{flagged: {}, bare: {responses: {columns: {collapsed: null}}}}"
    done = command("run", example, "--out", "a", "--no-report", "--set", f"compare.by={flags}")
    assert done.exit_code == 0, done.output
    stored = json.loads(Path("a/result.json").read_text(encoding="utf-8"))
    assert ["demand-empty" in codes for codes in stored["warning_codes"]["cases"]] == [False, True]
    flagged, bare = ([c["annual_rate"] for c in case["fragility"]] for case in stored["cases"])
    assert bare == pytest.approx(flagged)


def test_the_storeys_of_a_table_reach_pelicuns_demand_file(command, fit, stripes):
    rows = [[name, x, 100 * y, -50 * y, x, 2 * x, 3 * x] for name, x, y in stripes]
    header = "GM,Sa (g),d1 (%),d2 (%),a0 (g),a1 (g),a2 (g)"
    columns = {"demand": ["d1", "d2"], "floor-acceleration": ["a0", "a1", "a2"]}
    changes = {"demand.also": ["floor-acceleration"], "intensity.period": "1 s"}
    case = fit(rows, changes, header, columns=columns)
    Result("responses", "", [case], {"spec": {}}).save("a", report=False)
    assert command("export", "a", "--to", "pelicun-demands").exit_code == 0
    names, _, first = Path("a/pyfrag-demands-1-0.2g.csv").read_text().splitlines()[:3]
    # The accelerations start at the ground, so they are not taken for those of floors 1 to 3.
    assert names == ",1-PID-1-1,1-PID-2-1,1-SA_1.0-0-1"
    drift = 0.02 * 0.2 / 0.23
    assert list(map(float, first.split(","))) == pytest.approx([0, drift, drift / 2, 0.2])
    state = {"name": "roof", "measure": "floor-acceleration", "storeys": 2, "median": "1 g"}
    with pytest.raises(InputError, match="none for the ground"):
        fit(rows, {"limit_states": [state]}, header, columns=columns)
