"""Wherever a function is defined, it runs, resumes, and leaves no process behind."""

import hashlib
import importlib
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.analysis import solver_workers
from pyfrag.analysis.checkpoint import CHECKPOINT
from pyfrag.structure.external.packing import model_in_file, model_of

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")
FRAME = """\
import os, re
from pathlib import Path

FACTOR = 1.0
HERE = Path(__file__).parent

def model(record, variables):
    from frame_parts.stiffness import flexibility

    with open(os.environ["CALLS"], "a") as log:
        print(os.getpid(), file=log)
    if record.name == "quake-2" and (trouble := os.environ.get("TROUBLE")):
        if trouble == "hang":
            Path(os.environ["CALLS"] + ".hanging").write_text(str(os.getpid()))
            re.match("(a+)+$", "a" * 99 + "b")  # which never lets another thread run
        return {}
    height = float((HERE / "data" / "height.txt").read_text())
    return {"drift": FACTOR * flexibility() * height * record.pga}
"""
SCRIPT = """\
import dataclasses, enum, functools, json, sys
import numpy as np
import pyfrag

class Kind(enum.Enum):
    SOFT = 2.0

@dataclasses.dataclass
class Frame:
    slope: float
    tags = {"a", "b", "c"}

    @property
    def twice(self):
        return Kind.SOFT.value * self.slope

@functools.cache
def weights():
    return np.array([1.0, 0.5])

def make(frame):
    return lambda record, variables: {"drift": frame.twice * weights() * record.pga}

model = make(Frame(float(sys.argv[2])))
result = pyfrag.run(sys.argv[1], model=model, threads=1, report=False)
from pyfrag.structure.external.packing import model_of
again = model_of(model).provenance
print(json.dumps([result.cases[0].responses["demand"][0], result.provenance["model"], again]))
"""


@pytest.fixture
def frame(tmp_path, monkeypatch):
    """A model's file, which imports a package beside it and reads a file."""
    folder = tmp_path / "models"
    files = {
        "frame.py": FRAME,
        "frame_parts/__init__.py": "",
        "frame_parts/stiffness.py": "from .units import MM\ndef flexibility(): return 2 * MM",
        "frame_parts/units.py": "MM = 0.001",
        "data/height.txt": "5",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    monkeypatch.setenv("CALLS", str(tmp_path / "calls"))
    return folder / "frame.py"


@pytest.fixture
def imported(frame, monkeypatch):
    monkeypatch.syspath_prepend(frame.parent)
    yield importlib.import_module("frame")
    del sys.modules["frame"]


def calls():
    """The process of each call since this was last asked."""
    file = Path(os.environ["CALLS"])
    pids = file.read_text().split() if file.exists() else []
    file.unlink(missing_ok=True)
    return pids


def first_demand(result):
    return result.cases[0].responses["demand"][0]


def test_the_command_runs_a_file_with_its_siblings(
    external, frame, command, write_spec, is_running
):
    spec, model = write_spec(external), f"{frame}:model"
    assert "add --model" in command("check", spec).stdout
    assert "frame_parts/units.py" in command("check", spec, "--model", model).stdout
    assert (command("run", spec).exit_code, calls()) == (2, [])
    for threads in ("1", "2"):
        options = "--model", model, "--no-report", "--threads", threads, "--out", threads
        assert command("run", spec, *options).exit_code == 0
        assert len(pids := set(calls())) <= int(threads)
        assert not any(map(is_running, pids))
    for name in ("result.json", "responses.csv"):
        assert Path("1", name).read_bytes() == Path("2", name).read_bytes()
    result = pyfrag.load_result("1")
    assert first_demand(result) == pytest.approx(0.01)
    files = result.provenance["model"]["files"]
    assert files["frame.py"] == hashlib.sha256(frame.read_bytes()).hexdigest()
    moved = shutil.copytree(frame.parent, "moved")
    assert model_in_file(f"{moved}/frame.py").provenance == result.provenance["model"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot be read"),
        ("def model(:", "mine.py:1: is not valid Python"),
        ("def modle(record, variables): pass", "did you mean 'modle'"),
        ("import no_such_solver", "No module named 'no_such_solver'"),
        ("import pyfrag; pyfrag.run('study.yaml', model=print)", "__main__"),
    ],
)
def test_a_file_that_does_not_load_is_bad_input(external, command, write_spec, text, message):
    if text:
        Path("mine.py").write_text(text)
    done = command("run", write_spec(external), "--model", "mine.py:model", "--threads", 1)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


def test_a_script_needs_no_guard_and_its_fingerprint_is_stable(external, write_spec):
    Path("script.py").write_text(SCRIPT)

    def run(slope, seed):
        words = [sys.executable, "script.py", write_spec(external), slope]
        done = subprocess.run(words, capture_output=True, env=os.environ | {"PYTHONHASHSEED": seed})
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    demand, provenance, after_the_run = run("0.004", "1")
    assert (demand, list(provenance["files"])) == (pytest.approx(0.008), ["script.py"])
    assert provenance == after_the_run == run("0.004", "2")[1]


def test_the_fingerprint_sees_code_and_values_but_not_their_place():
    def of(source, **values):
        exec(source, cell := {"__name__": "__main__", "np": np, **values})
        return model_of(cell["model"]).provenance["fingerprint"]

    source = "def helper(): return table[0] * 2\ndef model(r, v, k=1): return helper()"
    base = of(source, table=np.ones(3))
    assert base == of("\n\n" + source, table=np.ones(3), unused=1)
    others = [
        of(source, table=np.array([1, 1, 1.1])),
        of(source.replace("* 2", "* 3"), table=np.ones(3)),
        of(source.replace("* 2", "+ 2"), table=np.ones(3)),
        of(source.replace("k=1", "k=2"), table=np.ones(3)),
        *(model_of(partial(np.add, k)).provenance["fingerprint"] for k in (1, 2)),
    ]
    assert len({base, *others}) == 7


def test_what_cannot_be_sent_is_named(external):
    lock = threading.Lock()
    with pytest.raises(pyfrag.InputError, match=r"cannot be sent.*lock"):
        pyfrag.run(external, model=lambda record, variables: lock)


def test_a_rerun_makes_only_the_analyses_that_failed_or_are_stale(
    external, frame, imported, monkeypatch
):
    def run():
        result = pyfrag.run(
            external, model=imported.model, threads=1, report=False, checkpoint="kept"
        )
        return round(first_demand(result), 9), len(calls())

    monkeypatch.setenv("TROUBLE", "fail")
    assert run() == (0.01, 12)
    monkeypatch.delenv("TROUBLE")
    assert [run(), run()] == [(0.01, 3), (0.01, 0)]
    (frame.parent / "frame_parts/units.py").write_text("MM = 0.002")
    assert run() == (0.02, 12)
    (frame.parent / "data/height.txt").write_text("6")
    assert run() == (0.024, 12)
    imported.FACTOR = 2.0
    assert run() == (0.048, 12)
    frame.write_text(FRAME.replace("FACTOR * ", "FACTOR / "))
    with pytest.raises(pyfrag.InputError, match="has changed since it was imported"):
        run()


@posix
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_leaves_no_worker_and_resumes(
    external, frame, write_spec, command, wait_until, is_running, ending
):
    words = ["run", write_spec(external), "--model", frame, "--threads", "1", "--no-report"]
    program, hanging = [sys.executable, "-m", "pyfrag", *words], Path("calls.hanging")
    environment = os.environ | {"TROUBLE": "hang"}
    with subprocess.Popen(program, env=environment, stderr=subprocess.PIPE) as run:
        try:
            pid = wait_until(lambda: hanging.exists() and hanging.read_text())
            wait_until(lambda: len(list(Path("results/study", CHECKPOINT).glob("*.npz"))) == 3)
            run.send_signal(getattr(signal, ending))
            assert b"Traceback" not in run.communicate(timeout=120)[1]
        finally:
            run.kill()
    wait_until(lambda: not is_running(pid))
    calls()
    assert (command(*words).exit_code, len(calls())) == (0, 9)
    assert not Path("results/study", CHECKPOINT).exists()


def local_cluster(**options):
    distributed = pytest.importorskip("distributed")
    return distributed.Client(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        set_as_default=False,
        n_workers=1,
        scheduler_kwargs={"dashboard": False},
        **options,
    )


@posix
def test_a_cluster_of_daemonic_processes_gives_the_same_result(external, is_running):
    def model(record, variables):
        with Path("pids").open("a") as log:
            print(os.getpid(), file=log)
        if record.name == "quake-1" and record.pga > 3:
            os.kill(os.getpid(), signal.SIGKILL)
        return {"drift": 0.01 * record.pga}

    with local_cluster(processes=True, threads_per_worker=2) as client:
        remote = pyfrag.run(external, model=model, client=client, report=False)
        assert not any(map(is_running, Path("pids").read_text().split()))
    assert remote.to_dict() == pyfrag.run(external, model=model, threads=1, report=False).to_dict()
    assert "1 × crashed with SIGKILL" in " ".join(remote.warnings)


def test_a_clusters_worker_needs_none_of_the_users_files(external, frame, imported, monkeypatch):
    start = solver_workers.ClusterWorkers.__init__

    def start_without_files(*arguments):
        shutil.rmtree(frame.parent)
        start(*arguments)

    monkeypatch.setattr(solver_workers.ClusterWorkers, "__init__", start_without_files)
    with local_cluster(processes=False, protocol="tcp://", threads_per_worker=1) as client:
        result = pyfrag.run(external, model=imported.model, client=client, report=False)
    np.testing.assert_allclose(result.cases[0].responses["demand"], [0.01, 0.02, 0.04] * 4)
    assert len(set(calls())) == 1
