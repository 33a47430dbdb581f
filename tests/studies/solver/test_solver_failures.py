"""A function that fails loses its own analyses, and no others."""

import ctypes
import os
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.structure.external.outcome import read_returned

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def warning(result, code):
    (found,) = [each for each in result.warnings if each.code == code]
    return found


def unreliable(record, variables):
    print("chatter\n" * 20_000)
    match record.name, round(record.pga):
        case "quake-0", 2:
            raise ValueError(f"=cannot open {Path.cwd() / 'mesh.dat'}")
        case "quake-1", 1:
            sys.exit(3)
        case "quake-1", 4:
            os.write(2, b"element 7 is singular\n")
            os._exit(9)
        case "quake-2", 1:
            import resource

            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            print("about to fall")
            ctypes.string_at(0)
        case "quake-2", 2:
            time.sleep(600)
        case "quake-3", 1:
            return {"drift": float("nan")}
        case "quake-3", 4:
            return {"status": "unconverged"}
    return {"drift": 0.01 * record.pga}


@posix
def test_each_failure_costs_one_analysis_and_is_told_with_its_cause(external, capfd):
    external["structure"]["external"]["timeout"] = "3 s"
    result = pyfrag.run(external, model=unreliable, threads=2, report=False)
    responses = result.cases[0].responses
    expected = {
        1: r"raised ValueError at line",
        3: "raised SystemExit",
        5: "crashed with exit status 9 after printing: element 7 is singular",
        6: "crashed with SIGSEGV after printing: about to fall",
        7: "timed out after 3 s",
        9: "returned NaN as drift",
    }
    for row, cause in enumerate(responses["cause"]):
        assert cause.startswith(expected[row]) if row in expected else cause == ""
    assert responses["cause"][1].endswith("test_solver_failures.py: =cannot open mesh.dat")
    assert np.flatnonzero(responses["status"] != "ok").tolist() == [*expected, 11]
    np.testing.assert_allclose(
        responses["demand"][[0, 2, 4, 8, 10]], [0.01, 0.04, 0.02, 0.04, 0.02]
    )
    assert warning(result, "solver-failed").startswith("6 of 12 analyses failed")
    assert "7 of 12 analyses are unconverged, 6 of them" in warning(result, "unconverged")
    assert capfd.readouterr() == ("", "")
    result.save("out", report=False)
    np.testing.assert_equal(pyfrag.load_result("out").cases[0].responses, responses)


def test_a_variable_may_be_named_as_the_column_of_causes(external):
    def model(record, variables):
        return {"drift": 0.01 * record.pga * variables["cause"]}

    external["variables"] = {"cause": {"values": [1.5]}}
    result = pyfrag.run(external, model=model, threads=1, report=False)
    result.save("out", report=False)
    loaded = pyfrag.load_result("out").cases[0].responses
    assert (loaded["cause"].tolist(), loaded["cause_"].tolist()) == ([1.5] * 12, [""] * 12)


def test_a_hang_is_announced_and_stopped_without_a_timeout(external, monkeypatch, caplog):
    def model(record, variables):
        time.sleep(600 * (record.name == "quake-3" and record.pga > 3))
        return {"drift": 0.01 * record.pga}

    monkeypatch.setattr("pyfrag.structure.external.pool._LEAST_SECONDS", 2.0)
    monkeypatch.setattr("pyfrag.analysis.solver_runs._QUIET_SECONDS", 0.5)
    result = pyfrag.run(external, model=model, threads=1, report=False)
    assert "1 × timed out at the default limit" in warning(result, "solver-failed")
    assert caplog.text.count("No analysis has ended") == 1


def test_if_the_first_few_fail_the_run_stops_with_the_users_traceback(external):
    def model(record, variables):
        with Path("calls").open("a") as log:
            log.write(".")
        return variables["strenght"]

    with pytest.raises(pyfrag.RunError, match="first 6 analyses") as raised:
        pyfrag.run(external, model=model, threads=1)
    assert 'return variables["strenght"]' in str(raised.value)
    assert "worker.py" not in str(raised.value)
    assert len(Path("calls").read_text()) < 12


def test_one_bad_record_does_not_stop_the_run(external):
    def model(record, variables):
        return {"floor-acceleration" if record.name == "quake-0" else "drift": 0.01 * record.pga}

    external["intensity"]["levels"] = {"from": "1 m/s^2", "to": "8 m/s^2", "count": 8}
    result = pyfrag.run(external, model=model, threads=1, report=False)
    assert "8 × returned no drift" in warning(result, "solver-failed")


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (None, "None, not a dict"),
        ([0.01], "a list, not a dict"),
        ({"floor_acceleration": 1.0}, "did you mean 'floor-acceleration'"),
        ({"drift": 0.1, "staus": "collapsed"}, "did you mean 'status'"),
        ({"status": "collapse"}, "did you mean 'collapsed'"),
        ({"status": [1]}, "the status [1]"),
        ({"drift": "0.01"}, "'0.01' as drift"),
        ({"drift": True}, "True as drift"),
        ({"drift": [0.1, None]}, "as drift"),
        ({"drift": [[0.1], [0.1, 0.2]]}, "as drift"),
        ({"drift": []}, "shape (0,)"),
        ({"drift": np.ones(2000)}, "shape (2000,)"),
        ({"drift": np.ones((5, 2))}, "shape (5, 2)"),
        ({"roof-drift": [0.1, 0.2]}, "give one number"),
        ({"drift": [0.1, np.inf]}, "infinity as drift"),
        ({"drift": [0.1, 0.1], "floor-acceleration": [1, 2, 3]}, "none for the ground"),
    ],
)
def test_a_wrong_return_is_a_failure_that_says_what_is_right(returned, cause):
    outcome = read_returned(returned)
    assert (outcome.status.name, cause in outcome.cause) == ("UNCONVERGED", True), outcome.cause


def test_signed_peaks_and_per_cent_earn_warnings(external):
    result = pyfrag.run(
        external, model=lambda r, v: {"drift": [-r.pga, 0.1]}, threads=1, report=False
    )
    np.testing.assert_allclose(result.cases[0].responses["drift_1"], [1, 2, 4] * 4)
    assert {"solver-signed", "implausible-drift"} <= {each.code for each in result.warnings}


def test_a_changing_number_of_storeys_stops_the_run(external):
    with pytest.raises(pyfrag.RunError, match="the same storeys every time"):
        pyfrag.run(external, model=lambda r, v: {"drift": [0.01] * round(r.pga)}, threads=1)


def test_a_file_of_results_that_workers_share_stops_the_run(external):
    def model(record, variables):
        Path("drift.out").write_text("0.01")
        Path("drift.out").read_text()
        time.sleep(0.05)
        Path(f"{os.getpid()}.pid").touch()
        while len(list(Path().glob("*.pid"))) < 2:
            time.sleep(0.01)
        return {"drift": 0.01 * record.pga}

    with pytest.raises(pyfrag.RunError, match=r"drift.out, which changes"):
        pyfrag.run(external, model=model, threads=2, checkpoint="kept")
    assert not list(Path("kept").iterdir())
    assert pyfrag.run(external, model=model, threads=1, report=False).cases


COLLAPSES = {"quake-0": 2.1, "quake-1": 3.3, "quake-2": 4.4, "quake-3": 5.9}


def traced(external, fails):
    """The collapse median of an IDA, in which the runs that `fails` picks return nothing."""

    def model(record, variables):
        if fails(record.name, record.pga):
            return {}
        if record.pga >= COLLAPSES[record.name]:
            return {"status": "collapsed"}
        return {"drift": 0.001 * record.pga}

    external["analysis"] = {"method": "ida", "runs": 10, "tolerance": 0.005}
    external["intensity"]["levels"] = ["1 m/s^2", "7.5 m/s^2"]
    external["limit_states"] = [{"name": "collapse", "collapse": True}]
    result = pyfrag.run(external, model=model, threads=1, report=False)
    return result.cases[0].fragility[0].median, warning(result, "unconverged")


def geometric_mean(values):
    return pytest.approx(np.exp(np.log(values).mean()), rel=0.003)


# The hunt runs at 0.5, 1.5, 3, 5 and 7.5; the first runs that bracket are at 2.25, 4 and 6.25.
@pytest.mark.parametrize("lost", [[1.5, 3], [2.25, 4, 6.25], [5, 7.5]])
def test_a_lost_run_does_not_move_an_idas_capacity(external, lost):
    def fails(name, pga):
        return np.isclose(pga, lost).any()

    median, _ = traced(external, fails)
    assert median == geometric_mean(list(COLLAPSES.values()))


def test_failures_that_no_higher_run_refutes_end_the_curve(external):
    median, told = traced(external, lambda name, pga: pga >= COLLAPSES[name])
    assert median == geometric_mean(list(COLLAPSES.values()))
    assert "They end 4 of 4 IDA curves as a collapse would" in told


def test_a_record_that_always_fails_is_left_out_of_an_ida(external):
    median, told = traced(external, lambda name, pga: name == "quake-1")
    assert median == geometric_mean([2.1, 4.4, 5.9])
    assert "with no run that stands: 1 more curve" in told


def test_a_lost_top_run_leaves_a_curve_that_never_collapses_open(external, monkeypatch):
    monkeypatch.setitem(COLLAPSES, "quake-3", np.inf)
    median, told = traced(external, lambda name, pga: np.isclose(pga, 7.5))
    censored = pyfrag.fit_censored([2.1, 3.3, 4.4, 7.5], [2.1, 3.3, 4.4, np.inf])
    assert median == pytest.approx(censored.median, rel=0.003)
    assert "They end 0 of 4" in told
