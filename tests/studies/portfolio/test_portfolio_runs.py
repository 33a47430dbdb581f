"""From a table of classes to curves and losses, against values worked out here."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

import pyfrag
from pyfrag.analysis import class_runs
from pyfrag.analysis.batch import Batch
from pyfrag.core import G

HEAD = "class,sd1_m,sa1_g,sd2_m,sa2_g"


def run(spec, **options):
    return pyfrag.run(spec, **{"threads": 1, "report": False} | options)


def codes(case):
    return [warning.code for warning in case.warnings]


def censored_line(case, lower, upper):
    x, demand = np.log(case.responses["level"]), np.nan_to_num(case.responses["demand"], nan=9)
    y, cut, kept = np.log(demand), demand >= upper, demand >= lower

    def cost(p):
        mean, scatter = p[0] + p[1] * x, np.exp(p[2])
        logs = np.where(
            cut, norm.logsf(np.log(upper), mean, scatter), norm.logpdf(y, mean, scatter)
        )
        return -logs[kept].sum()

    a, b, log_scatter = minimize(cost, [-3, 1, -1]).x
    return a, b, np.exp(log_scatter)


def test_curves_and_annual_loss_follow_gems_rules(portfolio, power_law):
    spec = portfolio(f"{HEAD}\na,0.04,0.5,0.2,0.52", hazard=power_law("SA(0.6)"))
    (case,), thresholds = run(spec).cases, np.array([0.03, 0.086, 0.144, 0.2])
    a, b, scatter = censored_line(case, 0.003, 0.3)
    medians, beta = np.exp((np.log(thresholds) - a) / b), np.hypot(scatter / b, 0.3)
    assert [curve.median for curve in case.fragility] == pytest.approx(medians, rel=1e-4)
    assert case.fragility[2].beta == pytest.approx(beta, rel=1e-4)
    rates = 0.002 * (medians / 0.4) ** -2 * np.exp(2 * beta**2)
    loss = case.details["damage"][0]["expected_annual_loss"]
    assert loss == pytest.approx(rates @ [0.05, 0.15, 0.4, 0.4], rel=1e-3)

    result = run(spec | {"fragility": {"added_to": "demand"}})
    assert result.cases[0].fragility[0].beta == pytest.approx(np.hypot(scatter, 0.3) / b, rel=1e-4)
    assert any("as in VMTK" in note for note in result.assumptions)


def test_an_analysis_is_that_of_the_same_oscillator_built_by_hand(portfolio):
    time = np.arange(600) * 0.01
    waves = [np.hanning(600) * np.sin(w * time + w * time**2 / 9) for w in (5, 8, 11)]
    records = [pyfrag.Record(f"wave{n}", wave, 0.01) for n, wave in enumerate(waves)]
    table = f"{HEAD},sd3_m,sa3_g,damping,measure\na,0.004,0.2,0.03,0.4,0.12,0.3,8 %,PGA"
    spec = portfolio(table, ground_motion={"records": records}, analysis={"count": 21})
    (case,) = run(spec).cases
    spring = pyfrag.Pinching4(
        stiffness=0.2 * G / 0.004,
        yield_force=0.2 * G,
        backbone=[[7.5, 2], [30, 1.5]],
        ultimate_ductility=30,
    )
    stick = pyfrag.Stick(masses=[1], heights=[1], springs=[spring], damping_ratio=0.08)
    rows = case.responses
    assert set(rows["status"]) == {"ok", "collapsed"} and "few-motions" in codes(case)
    for name, level, demand in zip(rows["record"], rows["level"], rows["demand"], strict=True):
        record = records[int(name[-1])]
        history = pyfrag.analyse(stick, record, scale=level * G / record.pga)
        peak = np.abs(history.storey_displacement).max() if history.status == "ok" else np.nan
        assert demand == pytest.approx(peak, rel=1e-6, nan_ok=True)


def test_the_motions_span_the_thresholds_of_weak_and_strong_classes(portfolio):
    table = f"{HEAD},measure\nweak,0.001,0.01,0.004,0.01,PGA\nstrong,0.05,3,0.4,3.1,PGV"
    for case in run(portfolio(table)).cases:
        rows = case.responses
        for curve, limit in zip(
            case.fragility, case.details["building"]["thresholds"], strict=True
        ):
            assert 0.05 < np.mean(rows["demand"] < limit) < 0.95
            assert rows["level"].min() < curve.median < rows["level"].max()


def test_a_class_depends_on_no_other_row_chunk_or_thread(portfolio, monkeypatch):
    whole = run(spec := portfolio(analysis={"count": 60}))
    alone = run(spec | {"classes": {"file": "classes.csv", "only": ["S/LFM/H:3"]}})
    assert str(alone.to_dict()["cases"]) == str(whole.to_dict()["cases"][1:2])
    monkeypatch.setattr(class_runs, "_ANALYSES", 1)
    monkeypatch.setattr(class_runs, "_MOTION_POINTS", 15_000)
    assert run(spec, threads=2).to_dict() == whole.to_dict()


def test_alike_classes_share_batches_and_a_run_resumes(portfolio, monkeypatch):
    rows = "".join(f"\n{n},0.04,0.5,0.{n + 10},0.52" for n in range(12))
    spec, calls, original = portfolio(HEAD + rows, analysis={"count": 40}), [], Batch.run
    monkeypatch.setattr(Batch, "run", lambda b, t: calls.append(b.work) or original(b, t))
    first = run(spec, checkpoint="saved")
    assert calls == [12 * 14] * 6 + [12 * 40]
    max(Path("saved").iterdir(), key=lambda file: file.stat().st_size).unlink()
    assert run(spec, checkpoint="saved").to_dict() == first.to_dict()
    assert calls[7:] == [12 * 40]


@pytest.mark.parametrize("fit", ["regression", "maximum-likelihood"])
def test_states_that_unscaled_motions_do_not_span_are_withheld(portfolio, command, power_law, fit):
    table = f"{HEAD}\nstrong,0.1,3,0.9,3\nweak,0.00002,0.0005,0.00006,0.0005\n"
    table += "ductile,0.004,0.1,0.9,0.1\nfine,0.002,0.05,0.01,0.05"
    spec = portfolio(table, analysis={"scale": False}, defaults={"measure": "PGA"})
    spec["ground_motion"]["stochastic"] |= {"distance": ["5 km", "12 km", "30 km", "70 km"]}
    result = run(spec | {"fragility": {"fit": fit}, "hazard": power_law("PGA")})
    known = [[curve.median is not None for curve in case.fragility] for case in result.cases]
    assert known == [[False] * 4, [False] * 4, [True, False, False, False], [True] * 4]
    for case in result.cases[:3]:
        assert "class-withheld" in codes(case) and "damage" not in case.details
        assert case.fragility[-1].annual_rate is None
    result.save("out")
    assert pyfrag.load_result("out").to_dict() == result.to_dict()
    for form in ("openquake", "openquake-vulnerability", "pelicun"):
        done = command("export", "out", "--to", form)
        text = Path(done.stdout.strip()).read_text()
        assert "fine" in text and "ductile" not in text and done.stderr.count("left out") == 3


def test_a_regression_that_misses_the_exceedances_is_warned_of_in_the_export(portfolio, command):
    """This stick fails in an upper storey, at a drift far below its last threshold."""
    table = f"{HEAD},sd3_m,sa3_g,storeys,shape\na,0.005,0.12,0.04,0.24,0.2,0.24,6,soft storey"
    result = run(spec := portfolio(table))
    counted = run(spec | {"fragility": {"fit": "maximum-likelihood"}}).cases[0]
    pairs = zip(result.cases[0].fragility, counted.fragility, strict=True)
    assert max(abs(np.log(a.median / b.median)) for a, b in pairs) > np.log(1.2)
    assert "poor-fit" in codes(result.cases[0]) and "poor-fit" not in codes(counted)
    result.save("out", report=False)
    assert "fits poorly" in command("export", "out", "--to", "openquake-vulnerability").stderr


def test_each_class_takes_the_hazard_in_its_measure(portfolio, power_law):
    hazards = [power_law("SA(0.6)", "0.2 g"), power_law("PGV", "1 m/s"), power_law("SA(0.3)")]
    listed = run(spec := portfolio(analysis={"count": 40}, hazard=hazards))
    rows = [f"{x},{0.002 * (x / 0.4) ** -2},{0.002 * (x / 0.2) ** -2}" for x in (0.01, 0.1, 1, 10)]
    head = "level (g),SA(0.3) annual rate,SA(0.6) annual rate"
    Path("hazard.csv").write_text("\n".join([head, *rows]))
    from_file = run(spec | {"hazard": {"file": "hazard.csv"}})
    for result in (listed, from_file):
        for case, level in zip(result.cases, (0.4, 0.2, 0.2), strict=True):
            curve = case.fragility[0]
            rate = 0.002 * (curve.median / level) ** -2 * np.exp(2 * curve.beta**2)
            assert curve.annual_rate == pytest.approx(rate, rel=1e-4)
    assert "hazard[1] is not used, since no class has its measure." in listed.warnings
    with pytest.raises(pyfrag.InputError, match=r"no curve in SA\(0.3\), the measure of CR/LFINF"):
        run(spec | {"hazard": hazards[:2]})
    with pytest.raises(pyfrag.InputError, match=r"hazard\[3\]: is a second hazard in SA\(0.3\)"):
        run(spec | {"hazard": [*hazards, power_law("SA(0.3)")]})


def test_a_run_of_hazus_says_what_is_femas_and_what_is_assumed(portfolio, command, write_spec):
    done = command("run", write_spec(portfolio(classes={"library": "hazus", "only": ["MH_*e"]})))
    for words in ("FEMA", "pyfrag's assumption", "assumed damping of 5 %", "c is 0.4"):
        assert words in done.stdout
    assert "warning: MH_pre: Hazus lists" in done.stderr
    assert "MH_pre: Hazus lists" in command("export", "results/study", "--to", "pelicun").stderr
