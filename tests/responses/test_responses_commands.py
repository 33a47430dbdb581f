"""A responses study through the commands, and the sections that every study has."""

import json
from pathlib import Path

import pytest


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
