"""What a portfolio prints, stores and exports."""

import base64
import csv
import hashlib
import json
import re
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.special import ndtr

import pyfrag

HEAD = "class,sd1_m,sa1_g,sd2_m,sa2_g"


def functions(done, tag):
    assert done.exit_code == 0, done.output
    root = ElementTree.parse(done.stdout.strip())
    return {function.get("id"): function for function in root.iterfind(f".//{{*}}{tag}")}


def columns(function):
    return [np.array(child.text.split(), dtype=float) for child in function]


def test_exports_keep_the_names_and_follow_the_losses(portfolio, command):
    result = pyfrag.run(portfolio(), threads=1, report=False)
    result.save("out", report=False)
    names = [case.name for case in result.cases]
    done = command("export", "out", "--to", "openquake")
    assert list(functions(done, "fragilityFunction")) == names
    done = command("export", "out", "--to", "pelicun")
    ids = [row["ID"] for row in csv.DictReader(Path(done.stdout.strip()).read_text().splitlines())]
    assert ids == [*names[:2], "CR_LFM_DUL_H3"] and "is written as CR_LFM_DUL_H3" in done.stderr

    done = command("export", "out", "--to", "openquake-vulnerability")
    written, x = functions(done, "vulnerabilityFunction"), np.geomspace(0.01, 50, 999)
    assert list(written) == names
    for case, function in zip(result.cases, written.values(), strict=True):
        levels, mean, cov = columns(function)
        assert (function.get("dist"), function[0].get("imt")) == (
            "BT",
            str(case.intensity.definition),
        )
        reached = np.array([ndtr(np.log(x / c.median) / c.beta) for c in case.fragility])
        exact = [0.05, 0.15, 0.4, 0.4] @ reached
        assert np.interp(x, levels, mean, left=0) == pytest.approx(exact, rel=1e-3, abs=1e-8)
        # Silva's deviations at three means.
        deviations = np.interp([0.01, 0.1, 0.5], mean, mean * cov)
        assert deviations == pytest.approx([0.01835, 0.1365, 0.3707], rel=2e-3)
        assert np.all(cov**2 <= 1 / mean - 1)


def test_a_cov_at_the_limit_of_the_beta_law_stays_below_it(portfolio, command):
    table = f"{HEAD},threshold1_m\nit's,0.04,0.5,0.2,0.52,0.1\nit_s,0.04,0.5,0.2,0.52,0.1"
    spec = portfolio(table, limit_states=[{"name": "lost", "loss_ratio": 1}])
    spec["risk"] = {"vulnerability_cov": "damage-states"}
    pyfrag.run(spec, threads=1, report=False).save("out", report=False)
    done = command("export", "out", "--to", "openquake-vulnerability")
    written = functions(done, "vulnerabilityFunction")
    assert list(written) == ["it_s_2", "it_s"] and "it's is written as it_s_2" in done.stderr
    _, mean, cov = columns(written["it_s"])
    assert np.all(cov**2 <= 1 / mean - 1) and np.interp(0.5, mean, cov) == pytest.approx(
        1, abs=0.02
    )


def test_another_study_exports_its_losses_at_its_levels(small_spec, command):
    pyfrag.run(small_spec, report=False).save("out", report=False)
    done = command("export", "out", "--to", "openquake-vulnerability")
    assert done.exit_code == 2 and "loss_ratio" in done.stderr
    small_spec["limit_states"][0]["loss_ratio"] = 0.4
    (result := pyfrag.run(small_spec, report=False)).save("out", report=False)
    done = command("export", "out", "--to", "openquake-vulnerability")
    levels, mean, _ = columns(functions(done, "vulnerabilityFunction")["Unnamed_study_lognormal"])
    assert levels.tolist() == [0.1, 0.2, 0.4, 0.8] and "4 levels only" in done.stderr
    assert mean == pytest.approx(0.4 * result.cases[0].fragility[0].probability, rel=1e-6)


def test_many_classes_stay_readable_and_small(portfolio, command, write_spec):
    """Each has a warning, and they differ."""
    rows = "".join(f"\nclass-{n},0.04,0.5,0.{n + 100},0.52" for n in range(80))
    points = [{"level": "1 g", "annual_rate": 1e-3}, {"level": "1.2 g", "annual_rate": 6e-4}]
    hazard = {"measure": "SA(0.6)", "points": points}
    spec = write_spec(portfolio(HEAD + rows, analysis={"count": 60}, hazard=hazard))
    assert len(command("check", spec).output.splitlines()) < 40
    done = command("run", spec, "--out", "out", "--threads", 1)
    assert len(done.output.splitlines()) < 70 and "and 50 more" in done.stdout
    assert "and 77 more have the warning `rate-outside-hazard`" in done.stderr
    assert Path("out/report.html").stat().st_size < 20_000 + 80 * 2000
    assert len(command("export", "out", "--to", "pelicun").stderr.splitlines()) <= 12

    rows = list(csv.DictReader(Path("out/class-summary.csv").read_text().splitlines()))
    last = pyfrag.load_result("out").case("class-79")
    assert len(rows) == 80 and float(rows[-1]["median_complete"]) == last.curve("complete").median
    loss = last.details["damage"][0]["expected_annual_loss"]
    assert float(rows[-1]["expected_annual_loss"]) == loss


def test_names_stay_text_and_only_the_pages_own_script_may_run(portfolio):
    name = "=</script><img src=x>"
    spec = portfolio(f"{HEAD},threshold1_m\n{name},0.04,0.5,0.2,0.52,0.1")
    result = pyfrag.run(spec | {"limit_states": [{"name": name, "loss_ratio": 1}]}, threads=1)
    result.save("out")
    page = Path("out/report.html").read_text(encoding="utf-8")
    data, script = re.findall(r"<script[^>]*>(.*?)</script>", page, re.DOTALL)
    assert "<img" not in page + result._repr_html_() and f"<button>{name}<" in unescape(page)
    assert json.loads(data)["states"] == [name]
    median = json.loads(data)["classes"][0]["medians"][0]
    assert median == pytest.approx(result.cases[0].fragility[0].median, rel=5e-3)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = unescape(re.search(r'Policy" content="(.*?)"', page)[1])
    assert policy.startswith("default-src 'none'") and policy.endswith(f"'sha256-{digest}'")
    assert f"\n'{name}," in Path("out/class-summary.csv").read_text()
