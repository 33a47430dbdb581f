"""Other people's tables, against the fits that were published with them."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy import stats

import pyfrag


def run(responses, states, intensity=None, **sections):
    spec = {
        "pyfrag": 1,
        "study": "responses",
        "responses": {k: str(v) if isinstance(v, Path) else v for k, v in responses.items()},
        "intensity": intensity or {"measure": "sa"},
        "demand": {"measure": "drift"},
        "limit_states": [
            {"name": str(x), **({"median": x} if x else {"collapse": True})} for x in states
        ],
    }
    return pyfrag.run({k: v for k, v in (spec | sections).items() if v}, report=False).cases[0]


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "outside/responses"


@pytest.fixture(scope="module")
def expected(folder):
    return json.loads((folder / "expected.json").read_text())


@pytest.mark.parametrize(
    ("demand", "added", "beta"),
    [
        ("max drift", 0, "beta"),
        (["drift_1", "drift_2"], 0.3, "beta_with_0.3_added"),
        (9, 0, "beta"),
    ],
)
def test_the_censored_cloud_of_the_vulnerability_toolkit(folder, expected, demand, added, beta):
    published = expected["cloud_200_responses.csv"]
    columns = {"record": "record", "intensity": "PGA", "demand": demand}
    case = run(
        {"file": folder / "cloud_200_responses.csv", "columns": columns},
        published["thresholds"],
        {"measure": "pga"},
        demand={"measure": "drift", "lower_limit": 0.00015, "upper_limit": 0.02025},
        fragility={"added_beta": added},
    )
    medians = [curve.median for curve in case.fragility]
    assert medians == pytest.approx(published["published_medians_g"], rel=1e-3)
    assert [c.beta for c in case.fragility] == pytest.approx([published[beta]] * 4, rel=1e-3)


def test_two_files_without_headings(folder, expected):
    case = run(
        {
            "file": folder / "esrm20_edps.csv",
            "intensity_file": folder / "esrm20_imls.csv",
            "columns": {"intensity": 1, "demand": 1},
        },
        [0.01],
        {"measure": "pga"},
        demand={"measure": "drift", "lower_limit": 0.0004, "upper_limit": 0.036},
    )
    found = [case.details["cloud"][key] for key in ("intercept", "slope", "beta")]
    published = expected["esrm20_imls.csv, esrm20_edps.csv"]["published"]
    assert found == pytest.approx(list(published.values()), rel=1e-3)
    assert {"unit-assumed", "columns-unused"} <= {w.code for w in case.warnings}


def test_a_plain_cloud(folder, expected):
    published, columns = expected["guide_cloud.csv"], {"intensity": "Sa", "demand": "drift"}
    responses = {"file": folder / "guide_cloud.csv", "columns": columns}
    # The published β is that of maximum likelihood, which divides by n and not by n - 2.
    case = run(responses, [0.01, 0.02, 0.04], analysis={"degrees_lost": 0})
    medians = [curve.median for curve in case.fragility]
    assert medians == pytest.approx(list(published["medians_g"].values()), rel=1e-3)
    assert case.fragility[0].beta == pytest.approx(published["beta"], rel=1e-3)


def test_ordered_damage_states(folder, expected):
    published, columns = expected["guide_damage_states.csv"], {"intensity": "Sa", "demand": "state"}
    case = run(
        {"file": folder / "guide_damage_states.csv", "columns": columns},
        [1, 2, 3],
        demand={"measure": "damage-state"},
        fragility={"fit": "ordered"},
    )
    assert [c.median for c in case.fragility] == pytest.approx(published["medians_g"], rel=1e-3)
    assert [c.beta for c in case.fragility] == pytest.approx([published["beta"]] * 3, rel=1e-3)


@pytest.mark.parametrize(
    ("named", "error"), [({}, "independent"), ({"event": "event"}, "clustered_by_event")]
)
def test_field_data_are_resampled_by_event(folder, expected, named, error):
    published = expected["guide_field.csv"]
    columns = {"intensity": "Sa", "collapsed": "damaged", **named}
    case = run({"file": folder / "guide_field.csv", "columns": columns}, [None], demand=None)
    (curve,) = case.fragility
    assert curve.median == pytest.approx(published["median_g"], rel=1e-3)
    assert curve.beta == pytest.approx(published["beta"], rel=1e-3)
    low, high = curve.details["median_interval"]
    found = curve.median * np.log(high / low) / 2 / stats.norm.ppf(0.95)
    assert found == pytest.approx(published["standard_error_of_median"][error], rel=0.15)
    assert ("column-not-named" in {w.code for w in case.warnings}) == (not named)


def test_a_workbook_of_pairs_of_columns(shared):
    file = shared / "outside/more/results/max_drift.xlsx"
    responses = {"file": file, "layout": "column-pairs"}
    with pytest.raises(pyfrag.InputError, match="looks like per cent"):
        run(responses, [0.02])
    case = run(responses | {"units": {"demand": "%"}}, [0.01, 0.04])
    assert case.details["analysis"] == "ida"
    assert case.responses["record"][0] == "GM1_x"
    cells = np.array(list(openpyxl.load_workbook(file).active.values)[1:], dtype=float)
    for curve, limit in zip(case.fragility, (1, 4), strict=True):
        reached = []
        for sa, drift in zip(cells.T[::2], cells.T[1::2], strict=True):
            order = np.argsort(sa)
            first = np.argmax(drift[order] >= limit)
            both = order[first - 1 : first + 1]
            reached.append(np.log(np.interp(limit, drift[both], sa[both])))
        assert (curve.median, curve.beta) == pytest.approx(
            (np.exp(np.mean(reached)), np.std(reached)), rel=1e-6
        )


def test_levels_by_records_with_the_levels_in_a_file_of_their_own(shared):
    folder = shared / "outside/more/results"
    responses = {"layout": "record-columns", "empty_demand": "collapsed"}
    responses |= {"file": folder / "EDPval.csv", "intensity_file": folder / "IMval.csv"}
    case = run(responses, [None], analysis={"method": "ida"})
    ended = np.isfinite(np.genfromtxt(folder / "EDPval.csv", delimiter=",")[1:]).sum(axis=0)
    data = stats.CensoredData(np.log(0.025 * (ended[ended < 80] + 0.5)), right=[np.log(2)] * 3)
    mean, beta = stats.norm.fit(data)
    (curve,) = case.fragility
    assert (curve.median, curve.beta) == pytest.approx((np.exp(mean), beta), rel=1e-3)
    assert len(set(case.responses["record"])) == 44


def test_a_small_cloud_of_two_columns():
    file = Path(__file__).parents[1] / "files/test_data/outside-results/results.csv"
    columns = {"intensity": "PGA", "demand": "drift"}
    (curve,) = run({"file": file, "columns": columns}, [0.01], {"measure": "pga"}).fragility
    assert (curve.median, curve.beta) == pytest.approx((0.53874, 0.31624), rel=1e-3)
