"""Surveys: ordered grades, and observations that come in groups."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyfrag
from pyfrag import InputError


def run(file, states, *methods, group=None, report=False, **fragility):
    spec = {
        "pyfrag": 1,
        "study": "test-data",
        "intensity": {"measure": "sa"},
        "limit_states": [{"name": f"DS{n}", **state} for n, state in enumerate(states, 1)],
        "fragility": fragility | ({"methods": list(methods)} if methods else {}),
    }
    if file:
        spec["data"] = {"file": str(file)} | ({"group": group} if group else {})
    return pyfrag.run(spec, report=report)


def grades(*least):
    failed = ({"column": "state", "at_least": grade} for grade in least)
    return [{"pass_fail": {"demands": "Sa", "failed": each}} for each in failed]


def stripes(*failures):
    levels = ["0.2 g", "0.4 g", "0.8 g"]
    return [{"stripes": {"levels": levels, "counts": 20, "failures": each}} for each in failures]


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.fixture
def survey(tmp_path):
    """Thirty buildings in each event, whose capacities share a factor."""

    def survey(events=20, edit=lambda text: text):
        rng = np.random.default_rng(0)
        event, demand = np.arange(events).repeat(30), rng.lognormal(0, 0.7, 30 * events)
        capacity = rng.lognormal(0, 0.4, events)[event] * rng.lognormal(0, 0.4, event.size)
        state = np.digitize(demand / capacity, [0.5, 1, 2])
        rows = "".join(f"E{e},{x},{s}\n" for e, x, s in zip(event, demand, state, strict=True))
        (tmp_path / "survey.csv").write_text(edit(f"event,Sa (g),state\n{rows}"))
        return tmp_path / "survey.csv"

    return survey


def published(shared, name):
    folder = shared / "outside/responses"
    return folder / name, json.loads((folder / "expected.json").read_text())[name]


def test_the_ordered_fit_of_pyfragilitys_guide(shared):
    file, expected = published(shared, "guide_damage_states.csv")
    curves = run(file, grades(1, 2, 3), "ordered").cases[0].fragility
    assert_allclose([curve.median for curve in curves], expected["medians_g"], 1e-5)
    assert_allclose([curve.beta for curve in curves], expected["beta"], 1e-5)


def test_the_field_data_of_pyfragilitys_guide(shared):
    file, expected = published(shared, "guide_field.csv")
    state = {"pass_fail": {"demands": "Sa", "failed": "damaged"}}
    (curve,) = run(file, [state], group="event").cases[0].fragility
    assert_allclose([curve.median, curve.beta], [expected["median_g"], expected["beta"]], 1e-5)
    errors = [round(error, 3) for error in curve.details["median_standard_error"].values()]
    assert errors == list(expected["standard_error_of_median"].values())


@pytest.mark.parametrize(
    ("method", "options"),
    [("ordered", {}), ("maximum-likelihood", {}), ("maximum-likelihood", {"shared_beta": True})],
)
def test_groups_widen_the_intervals_and_leave_the_curves(survey, tmp_path, method, options):
    alone, grouped = (
        run(survey(), grades(1, 2, 3), method, group=group, **options) for group in (None, "event")
    )
    for ours, theirs in zip(grouped.cases[0].fragility, alone.cases[0].fragility, strict=True):
        assert (ours.median, ours.beta) == pytest.approx((theirs.median, theirs.beta))
        width = np.ptp(ours.details["median_interval"])
        assert width > 1.4 * np.ptp(theirs.details["median_interval"])
        # Student's 90 % interval with 19 degrees of freedom.
        error = ours.details["median_standard_error"]["grouped"]
        assert width == pytest.approx(2 * 1.729 * error, rel=0.12)
        assert ours.details["groups"] == 20
    assert not grouped.warnings
    grouped.save(tmp_path / "out", report=False)
    assert pyfrag.load_result(tmp_path / "out").to_dict() == grouped.to_dict()


def test_copies_within_a_group_add_no_evidence(survey):
    def error(edit):
        (curve,) = run(survey(edit=edit), grades(2), group="event").cases[0].fragility
        return curve.details["median_standard_error"]

    once, fourfold = error(str), error(lambda text: text + 3 * text.partition("\n")[2])
    assert fourfold == pytest.approx(once | {"independent": once["independent"] / 2})


def test_counts_give_the_fit_of_their_specimens(tmp_path):
    rows = [("a", 0.2, 2, 0), ("a", 0.4, 9, 3), ("b", 0.4, 13, 8), ("c", 0.8, 17, 12)]
    rows += [("c", 0.3, 4, 1), ("d", 0.6, 18, 9)]
    counts, single = tmp_path / "counts.csv", tmp_path / "single.csv"
    counts.write_text("lab,Sa (g),one,two\n" + "".join("{},{},{},{}\n".format(*r) for r in rows))
    lines = (f"{g},{x},{(n < a) + (n < b)}\n" for g, x, a, b in rows for n in range(20))
    single.write_text("lab,Sa (g),state\n" + "".join(lines))
    states = [{"stripes": {"levels": "Sa", "counts": 20, "failures": n}} for n in ("one", "two")]
    results = (
        run(file, own, "ordered", "maximum-likelihood", group="lab").cases[0].fragility
        for file, own in ((counts, states), (single, grades(1, 2)))
    )
    for ours, theirs in zip(*results, strict=True):
        assert (ours.median, ours.beta) == pytest.approx((theirs.median, theirs.beta))
        for key in ("median_standard_error", "median_interval"):
            assert ours.details[key] == pytest.approx(theirs.details[key], rel=1e-5)


def test_states_with_no_specimen_between_them_share_a_curve():
    states = stripes([3, 9, 17], [3, 9, 17], [0, 4, 9])
    first, second, third = run(None, states, "ordered").cases[0].fragility
    assert first.median == second.median < third.median
    assert first.details["median_interval"] == second.details["median_interval"]


def test_few_groups_and_methods_that_ignore_them_are_warned_of(survey):
    result = run(survey(6), grades(2), "bayesian", "ordered", group="event", report=True)
    assert codes(result) == ["groups-ignored", "few-groups"]
    assert "bayesian" in result.warnings[0]
    (table,) = (f for f in result.cases[0].figures if f.title == "Standard error of the median")
    assert [row[1:3] for row in table.rows] == [["ordered", 6]]


@pytest.mark.parametrize(
    ("states", "message"),
    [
        (stripes([3, 9, 17], [0, 10, 12]), "not nested: at a demand of 0.4, 'DS2'"),
        (stripes([3, 9, 17], [0, 0, 0]), "no failures for damage state 2"),
        (stripes([20, 20, 20], [3, 9, 17]), "every observation for damage state 1"),
        (stripes([0, 9, 20], [0, 0, 20]), "separated"),
        (stripes([17, 9, 3], [9, 4, 0]), "falling"),
        ([{"failure_demands": ["0.2 g", "0.3 g"]}], "needs `pass_fail` or `stripes`"),
        (
            [
                *stripes([3, 9, 17]),
                {"pass_fail": {"demands": ["0.2 g", "0.4 g", "0.8 g"], "failed": [0, 1, 0]}},
            ],
            "the same specimens",
        ),
    ],
)
def test_data_without_an_ordered_fit_are_refused(states, message):
    with pytest.raises(InputError, match=message):
        run(None, states, "ordered")


@pytest.mark.parametrize(
    ("events", "edit", "message"),
    [(1, str, "in one group"), (3, lambda text: text.replace("E1", "", 1), "csv:32.*is empty")],
)
def test_groups_that_cannot_serve_are_refused(survey, events, edit, message):
    with pytest.raises(InputError, match=message):
        run(survey(events, edit), grades(2), group="event")
