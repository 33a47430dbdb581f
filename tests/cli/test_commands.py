import json
import subprocess
import sys
from pathlib import Path

import pytest

import pyfrag
from pyfrag.studies.examples import example_names


@pytest.mark.parametrize("example", example_names())
def test_every_example_can_be_copied_run_reopened_and_compared(command, example):
    assert command("init", example, "copy").exit_code == 0
    done = command("run", f"copy/{example}.yaml")
    assert done.exit_code == 0, done.output
    out = Path("results", example)
    assert "<img" in (out / "report.html").read_text(encoding="utf-8")
    assert pyfrag.load_result(out).to_dict() == json.loads((out / "result.json").read_text())
    assert command("diff", out, out).exit_code == 0


def test_init_never_replaces_a_changed_file(command):
    assert command("init").exit_code == command("init").exit_code == 0
    Path("shear-wall-building.yaml").write_text("mine")
    assert command("init").exit_code == 2
    assert Path("shear-wall-building.yaml").read_text() == "mine"
    assert "did you mean 'rc-frames'" in command("init", "rc-frame").stderr


def test_check_says_what_would_run_and_writes_nothing(command, specs):
    done = command("check", specs / "shear-wall-building.yaml", "--set", "sampling.replicates=2")
    assert (done.exit_code, "972 analyses" in done.stdout) == (0, True)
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
