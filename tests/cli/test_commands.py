import json
import subprocess
import sys
from pathlib import Path

import pytest

import pyfrag

# A regression check, not a validation: pyfrag itself gave these numbers. They show that a result
# has moved, not that it was right. Change one only in a commit that says why it moves.
# The study: its case, limit state, median, β and annual rate, and their relative tolerance.
HEADLINES = {
    "cloud": ("default", "life-safety", 1.08392, 0.286079, None, 1e-4),
    "frame-collapse": ("default", "collapse", 2.72489, 0.473163, None, 1e-4),
    "frame-oscillator": ("oscillator", "life-safety", 1.13378, 0.397908, None, 1e-4),
    "ida": ("default", "collapse", 1.05479, 0.256555, None, 1e-4),
    "opensees-stick": ("built-in", "severe", 1.11967, None, None, 1e-4),
    "portfolio": ("CR/LFINF+CDN/H:2", "moderate", 1.10739, 0.380459, 2.51282e-4, 1e-4),
    "rc-frames": ("B/SSD100M6", "life-safety", 9.49189, 0.400016, None, 1e-4),
    "responses": ("default", "life-safety", 0.872296, 0.309397, 2.32176e-4, 1e-4),
    "rod-calibration": ("censored", "failure", 2.41263, 0.683012, None, 1e-4),
    "selection": ("default", "moderate", 0.742830, 0.336812, None, 1e-4),
    "shear-wall-building": ("default", "moderate", 0.315902, 0.664682, 1.47335e-4, 1e-4),
    "substation-pra": ("case 5", "substation", None, None, 3.60968e-4, 1e-4),
    "test-data": ("default", "anchor-yield", 0.809045, 0.288717, 1.69131e-4, 1e-4),
    "wall-capacity": ("barda", "shear-failure", 3707.40, 0.121953, None, 1e-4),
    # A Markov chain takes another path after any change in rounding, so these two allow for Monte
    # Carlo error. The calibration has no curve: its row is a parameter's posterior median.
    "partition-calibration": ("default", "stiffness", 2.960, None, None, 2e-3),
    "partition-fragility": ("default", "crushed-boards", 0.4452, 0.2699, 9.39e-4, 0.01),
}
# Its other case needs OpenSeesPy.
OPTIONS = {"opensees-stick": ["--set", "compare.solver.opensees=null"]}


def test_every_shipped_study_has_headline_numbers(specs):
    assert set(HEADLINES) == {file.stem for file in specs.glob("*.yaml")}


@pytest.mark.parametrize("example", HEADLINES)
def test_every_example_can_be_copied_run_and_reopened_and_keeps_its_numbers(command, example):
    assert command("init", example, "copy").exit_code == 0
    done = command("run", f"copy/{example}.yaml", *OPTIONS.get(example, []))
    assert done.exit_code == 0, done.output
    out = Path("results", example)
    drawn_by = "<script" if example == "portfolio" else "<img"
    assert drawn_by in (out / "report.html").read_text(encoding="utf-8")
    stored = json.loads((out / "result.json").read_text(encoding="utf-8"))
    assert pyfrag.load_result(out).to_dict() == stored

    case_name, name, *expected, tolerance = HEADLINES[example]
    case = next(case for case in stored["cases"] if case["name"] == case_name)
    curves = [curve for curve in case.get("fragility", []) if curve["limit_state"] == name]
    headline = curves[0] if curves else case["parameters"][name]
    for key, value in zip(("median", "beta", "annual_rate"), expected, strict=True):
        if value is not None:
            assert headline[key] == pytest.approx(value, rel=tolerance), key

    headline["median"] *= 1.001
    Path("moved").mkdir()
    Path("moved/result.json").write_text(json.dumps(stored), encoding="utf-8")
    done = command("diff", out, "moved")
    assert (done.exit_code, ".median" in done.stdout) == (1, True), done.output
    assert command("diff", out, "moved", "--rtol", "0.002").exit_code == 0


def test_diff_passes_a_second_run_and_fails_a_changed_study(command, write_spec, small_spec):
    spec = write_spec(small_spec)
    runs = {"first": [], "again": [], "changed": ["--set", "structure.damping.ratio=0.04"]}
    for out, options in runs.items():
        assert command("run", spec, "--out", out, "--no-report", *options).exit_code == 0
    assert command("diff", "first", "again", "--rtol", "1e-12").exit_code == 0
    done = command("diff", "first", "changed")
    assert (done.exit_code, "structure.damping.ratio" in done.stdout) == (1, True)


def test_init_never_replaces_a_changed_file(command):
    assert command("init").exit_code == command("init").exit_code == 0
    Path("shear-wall-building.yaml").write_text("mine")
    assert command("init").exit_code == 2
    assert Path("shear-wall-building.yaml").read_text() == "mine"
    assert "did you mean 'rc-frames'" in command("init", "rc-frame").stderr


def test_check_says_what_would_run_and_writes_nothing(command, specs):
    done = command("check", specs / "shear-wall-building.yaml", "--set", "sampling.replicates=2")
    assert (done.exit_code, "2,268 analyses" in done.stdout) == (0, True)
    assert not list(Path().iterdir())


def test_bad_input_exits_with_two_and_speaks_on_standard_error(command, write_spec, small_spec):
    spec = write_spec(small_spec)
    for words in (
        ["run", "missing.yaml"],
        ["run", "."],
        ["run", spec, "--set", "nonsense"],
        ["run", spec, "--threads", "0"],
        ["run", spec, "--out", spec],
        ["check", write_spec("a: [", "broken.yaml")],
    ):
        done = command(*words)
        assert (done.exit_code, done.stdout) == (2, ""), words
        assert done.stderr


def test_a_missing_extra_gives_the_command_that_installs_it(
    command, write_spec, small_spec, monkeypatch
):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = command("run", write_spec(small_spec), "--scheduler", "tcp://127.0.0.1:1")
    assert (done.exit_code, 'pip install ".[cluster]"' in done.stderr) == (2, True)


def test_schema_is_json(command):
    assert json.loads(command("schema").stdout)["title"] == "pyfrag spec"


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from pyfrag.cli.main import main\n"
        "main(['--help'], standalone_mode=False)\n"
        "sys.exit(bool({'numpy', 'scipy', 'pint', 'matplotlib', 'rich'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(pyfrag, name).__doc__ for name in pyfrag.__all__)
