"""Failed analyses, missing runs and repeated rows, as real tables have them."""

import numpy as np
import pytest
from scipy import stats

import pyfrag

COUNTED = {"fragility.methods": ["empirical"], "analysis.method": "stripes"}
IDA = {"analysis.method": "ida"}
SHARES = [0, 0.2, 0.4, 0.6, 0.8]


def said(case, code):
    return " ".join(warning for warning in case.warnings if warning.code == code)


def shares(case, state="damage"):
    return pytest.approx(list(case.curve(state).probability))


@pytest.mark.parametrize(
    ("cell", "code", "status"),
    [
        *((x, "demand-empty", "unconverged") for x in ("", "NaN", "#NUM!", "-nan(ind)", "failed")),
        *((x, "demand-huge", "collapsed") for x in ("inf", "-Inf", "1e20", "999", "5", "Collapse")),
        ("0", "demand-zero", "unconverged"),
    ],
)
def test_a_demand_that_is_no_result_counts_as_an_exceedance(fit, stripes, cell, code, status):
    stripes[-1][2] = cell
    case = fit(stripes, COUNTED)
    assert shares(case) == [*SHARES[:4], 0.9]
    assert shares(case, "collapse") == [0, 0, 0, 0, 0.1]
    assert case.responses["status"][-1] == status
    assert "1 of 50 analyses" in said(case, code)
    assert "line 51" in said(case, code)


def test_keys_say_what_empty_and_huge_demands_mean(fit, stripes):
    stripes[-1][2] = ""
    assert fit(stripes, empty_demand="collapsed").demand["collapsed"][-1] == 1
    assert shares(fit(stripes, COUNTED, empty_demand="left-out")) == [*SHARES[:4], 8 / 9]
    assert shares(fit(stripes, COUNTED | {"fragility.unconverged": "excluded"})) == [
        *SHARES[:4],
        8 / 9,
    ]
    stripes[-1][2] = 5
    kept = fit(stripes, COUNTED, huge_demand="kept")
    assert shares(kept, "collapse") == [0] * 5
    assert "1 of 50" in said(kept, "demand-implausible")


def test_a_placeholder_is_found_in_any_measure(fit, stripes):
    rows = [[name, level, 100 * drift] for name, level, drift in stripes]
    rows[-1][2] = 999
    changes = COUNTED | {"demand.measure": "ductility", "limit_states[0].median": 2}
    assert shares(fit(rows, changes), "collapse") == [0, 0, 0, 0, 0.1]


def test_signs_are_dropped_and_a_tie_reaches_its_limit(fit, stripes):
    stripes[0][2] = -0.07
    case = fit(stripes, COUNTED | {"limit_states[0].median": "7 %"})
    assert case.curve("damage").probability[0] == pytest.approx(0.1)
    assert "1 of 50" in said(case, "demand-negative")


@pytest.mark.parametrize(
    ("key", "failed", "standing"),
    [
        *(("collapsed", *pair) for pair in [(1, 0), ("TRUE", "False"), ("y", "n"), ("C", "NC")]),
        *(("collapsed", *pair) for pair in [("1.0", "0.0"), ("x", ""), (-1, 0)]),
        *(("converged", *pair) for pair in [(0, 1), ("no", "yes")]),
        *(("status", *pair) for pair in [("Collapsed", "OK"), ("not converged", "converged")]),
    ],
)
def test_flags_in_their_usual_spellings(fit, stripes, key, failed, standing):
    rows = [[*row, failed if row[2] > 0.05 else standing] for row in stripes]
    case = fit(rows, COUNTED, "GM,Sa (g),drift,flag", columns={key: "flag"})
    assert shares(case, "collapse") == [0, 0, 0.1, 0.1, 0.2]
    assert not said(case, "flag-contradicted")


def test_flags_that_cannot_be_right(fit, stripes):
    rows = [[*row, int(row[2] < 0.05)] for row in stripes]
    with pytest.raises(pyfrag.InputError, match="name it under `converged`"):
        fit(rows, header="GM,Sa (g),drift,converged", columns={"collapsed": "converged"})
    header, columns = "GM,Sa (g),drift,flag", {"collapsed": "flag"}
    assert "opposite" in said(fit(rows, header=header, columns=columns), "flag-contradicted")
    rows = [[*row, int(row is stripes[-1])] for row in stripes]
    rows[-1][2] = 0.001
    case = fit(rows, COUNTED, header, columns=columns)
    assert shares(case) == [*SHARES[:4], 0.9]
    assert "1 of 50" in said(case, "flag-contradicted")
    rows[7][3] = 2
    with pytest.raises(pyfrag.InputError, match=r"results.csv:9.*holds '2'"):
        fit(rows, header=header, columns=columns)
    assert "columns.collapsed" in said(fit(rows, header="GM,Sa,drift,Collapse"), "column-not-named")


def test_collapses_that_were_dropped_from_the_stripes(fit, stripes):
    rows = [row for row in stripes if row[2] < 0.05]
    with pytest.raises(pyfrag.InputError, match="cannot tell whether"):
        fit(rows)
    assert "2 of 10 records are missing" in said(fit(rows, COUNTED), "runs-missing")
    case = fit(rows, COUNTED, missing_runs="collapsed")
    assert (shares(case), shares(case, "collapse")) == (SHARES, [0, 0, 0.1, 0.1, 0.2])
    unnamed = fit(rows, COUNTED, columns={"record": None})
    assert "has 8 records, and a lower one 10" in said(unnamed, "runs-missing")
    assert "share 5 intensities" in said(unnamed, "rows-repeated")


def test_a_record_stays_collapsed_on_the_stripes_that_it_was_not_run_at(fit, stripes):
    rows = [*stripes[:2], ["gm0", 0.6, "inf"], *stripes[5:]]
    assert shares(fit(rows, COUNTED), "collapse") == [0, 0, 0.1, 0.1, 0.1]
    assert fit(rows).details["analysis"] == "ida"


def test_stripes_with_ragged_digits_and_records_of_their_own(fit, stripes):
    rng = np.random.default_rng(0)
    rows = [[f"{name} at {x}", x * rng.uniform(0.999, 1.001), y] for name, x, y in stripes]
    case = fit(rows, {"fragility.methods": ["empirical"]})
    assert list(case.intensity.levels) == [0.2, 0.4, 0.6, 0.8, 1.0]
    assert shares(case) == SHARES
    assert "stripes" in said(case, "method-inferred")


def test_levels_choose_among_the_stripes(fit, stripes):
    case = fit(stripes, COUNTED | {"intensity.levels": ["3.92 m/s^2", "7.85 m/s^2"]})
    assert shares(case) == [0.2, 0.6]
    assert "30 of 50" in said(case, "stripes-left-out")
    with pytest.raises(pyfrag.InputError, match=r"which are at 0\.2, 0\.4"):
        fit(stripes, {"intensity.levels": ["0.3 g", "0.4 g"]})


def test_a_method_that_the_table_does_not_suit_is_refused(fit, stripes):
    cloud = [[i, 0.1 * 1.1**i, 0.002 * 1.1**i * (1 + i % 3)] for i in range(30)]
    assert fit(cloud).details["analysis"] == "cloud"
    for method in ("stripes", "ida"):
        with pytest.raises(pyfrag.InputError, match="these are no"):
            fit(cloud, {"analysis.method": method})
    curves = [[name, x * (1 + 0.07 * int(name[2:])), y] for name, x, y in stripes]
    assert fit(curves).details["analysis"] == "ida"
    with pytest.raises(pyfrag.InputError, match="rise again and again"):
        fit(curves, columns={"record": None})


def test_repeated_rows(fit, stripes):
    case = fit(stripes + stripes[:5], COUNTED)
    assert shares(case) == SHARES
    assert "5 of 55 analyses repeat" in said(case, "rows-duplicated")
    other = [*stripes, ["gm0", 0.2, 0.03]]
    assert "2 of 51" in said(fit(other, COUNTED), "rows-duplicated")
    with pytest.raises(pyfrag.InputError, match=r"results.csv:52.*two results"):
        fit(other, IDA)


def test_a_record_is_resampled_whole(fit, stripes):
    def width(**columns):
        changes = {"fragility.bootstrap": 200, "analysis.method": "cloud"}
        case = fit(rows, changes, "GM,Sa (g),drift,run", columns=columns)
        return np.ptp(np.log(case.curve("damage").details["median_interval"]))

    rows = [[*row, number] for number, row in enumerate(stripes)]
    assert width() > 1.5 * width(record=None)
    # A sample that has one record adds no scatter of its own.
    assert width(sample="run") == width()


def test_each_ida_curve_is_censored_at_its_own_last_run(fit, stripes):
    ends = dict.fromkeys(("gm3", "gm6"), 0.4) | {"gm7": 0.8}
    rows = [["gm0", 0, 0], *(row for row in stripes if row[1] <= ends.get(row[0], 1))]
    case = fit(rows, IDA | {"fragility.methods": ["lognormal", "empirical"]})
    reached = [0.23, 0.33, 0.43, 0.63, 0.73]
    data = stats.CensoredData(reached, right=[0.4, 0.4, 0.8, 1, 1])
    beta, _, median = stats.lognorm.fit(data, floc=0)
    curve = case.curve("damage", "lognormal")
    assert (curve.median, curve.beta) == pytest.approx((median, beta), rel=1e-3)
    at = [0.3, 0.42, 0.5, 0.7, 0.9]
    assert case.curve("damage", "empirical").probability_at(at) == pytest.approx(
        stats.ecdf(data).cdf.evaluate(at), abs=1e-6
    )
    assert "3 of 10 curves stop" in said(case, "ida-stops")
    assert "1 of 44" in said(case, "zero-intensity")
    assert case.demand["count"][-1] == 7
    # A limit with hardly any scatter of its own gives the same steps.
    soft = fit(rows, IDA | {"fragility.methods": ["empirical"], "limit_states[0].beta": 0.001})
    assert soft.curve("damage").probability_at(at) == pytest.approx(
        stats.ecdf(data).cdf.evaluate(at), abs=1e-6
    )
    collapsed = fit(rows, IDA | {"fragility.methods": ["empirical"]}, missing_runs="collapsed")
    assert collapsed.curve("collapse").probability_at([0.39, 0.41, 1]) == pytest.approx(
        [0, 0.2, 0.3]
    )


def test_ida_curves_that_go_flat_or_stand_again(fit, stripes):
    stripes[1][2] = "inf"
    stripes[9][1:] = 0.8, 0.2
    stripes[-1][2] = 0.1
    case = fit(stripes, IDA | {"fragility.methods": ["empirical"]}, report=True)
    assert case.curve("collapse").probability_at([0.29, 0.31, 0.79, 0.81]) == pytest.approx(
        [0, 0.1, 0.1, 0.2]
    )
    assert "3 of 50" in said(case, "ida-resurrects")
    assert "1 of 50 analyses repeat" in said(case, "ida-flat")
    assert "1 of 10 curves flatten" in said(case, "ida-flat")


@pytest.mark.parametrize(
    "words", [(0, 1, 2), ("DS0", "DS1", "DS2"), ("none", "slight", "Moderate")]
)
def test_grades_are_counted_and_get_no_power_law(fit, stripes, words):
    rows = [[name, x, words[min(int(y / 0.01), 2)]] for name, x, y in stripes]
    changes = {"demand.measure": "damage state", "limit_states[0].median": 2}
    case = fit(rows, changes)
    assert (case.curve("damage").method, shares(case)) == ("empirical", SHARES)
    with pytest.raises(pyfrag.InputError, match="no power law"):
        fit(rows, changes | {"analysis.method": "cloud"})
