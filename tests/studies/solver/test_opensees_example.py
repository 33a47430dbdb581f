"""The shipped OpenSeesPy model against the built-in stick. `make interop` runs this."""

import shlex
import subprocess
import sys
from importlib.util import find_spec

import pytest

import pyfrag

needs_opensees = pytest.mark.skipif(not find_spec("openseespy"), reason="needs OpenSeesPy")
SCRIPT = """\
import pyfrag
from openseespy.opensees import *

def stretch(record, variables):
    wipe()
    uniaxialMaterial("Elastic", 1, 0.001)
    testUniaxialMaterial(1)
    setStrain(record.pga)
    return {"drift": getStress()}

result = pyfrag.run("study.yaml", model=stretch, threads=1, report=False)
print(result.cases[0].responses["demand"][2])
"""


def test_init_writes_the_model_and_says_how_to_run_it(command):
    done = command("init", "opensees-stick", "my study")
    words = shlex.split(done.stdout.partition("Next: pyfrag run ")[2])
    assert "from opensees-stick.py" in command("check", *words).stdout


@needs_opensees
def test_opensees_and_the_built_in_stick_give_the_same_medians(command):
    done = command("init", "opensees-stick")
    done = command(*shlex.split(done.stdout.partition("Next: pyfrag ")[2]), "--no-report")
    assert done.exit_code == 0, done.output
    result = pyfrag.load_result("results/opensees-stick")
    theirs, ours = result.case("opensees"), result.case("built-in")
    assert not result.warnings
    for state in ("slight", "severe"):
        assert theirs.curve(state).median == pytest.approx(ours.curve(state).median, rel=1e-3)
    for column in ("drift_1", "drift_3", "floor_acceleration_2_mps2"):
        assert theirs.responses[column] == pytest.approx(ours.responses[column], rel=1e-3)


@needs_opensees
def test_a_script_may_import_every_name_of_opensees(external, write_spec):
    write_spec(external)
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(0.004)
