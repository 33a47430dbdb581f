"""Seven frames against OpenSeesPy 3.7.1.2. docs/validation/frames.md describes the data."""

import csv
import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal

import pyfrag
from pyfrag import _core
from pyfrag.core import Status
from pyfrag.motion.record import MotionSet
from pyfrag.structure.frame.dynamics import pack, rayleigh
from pyfrag.structure.frame.statics import modes, push
from pyfrag.structure.protocol import Solver
from pyfrag.studies.lone_structure import read_lone_structure

DATA = Path(__file__).with_name("data")
REFERENCE = json.loads((DATA / "frames.json").read_text())
FRAMES = REFERENCE["frames"]
OWN_MOTIONS = {"broadband": 0.01, "pulse": 0.02}
ON_CENTRE_LINES = [name for name in FRAMES if name != "rc4-joints"]
TOLERANCE = 1e-6


def rows(file, **wanted):
    return [row for row in _rows(file) if wanted.items() <= row.items()]


@cache
def _rows(file):
    with (DATA / file).open(newline="") as stream:
        return list(csv.DictReader(stream))


def by_storey(row, name):
    return [float(row[key]) for key in row if key.startswith(name) and row[key]]


def spec(name):
    return yaml.safe_load((DATA / f"{name}.yaml").read_text(encoding="utf-8"))


@cache
def structure(name):
    return read_lone_structure(spec(name)["structure"])[0]


def runs(name, motions):
    if motions == "own":
        every = json.loads((DATA / "synthetic.json").read_text())
        return [run for run in every if run["frame"] == name]
    return [recorded_run(row) for row in rows("dynamic.csv", frame=name)]


def recorded_run(row):
    key = {name: row[name] for name in ("frame", "record", "scale", "substeps")}
    members = {(r["member"], r["storey"], r["place"]): r for r in rows("rotations.csv", **key)}
    built = structure(row["frame"]).frame.members
    ordered = [members[member.kind, str(member.storey), str(member.place)] for member in built]
    return row | {
        "scale": float(row["scale"]),
        "substeps": int(row["substeps"]),
        "steps": int(row["steps"]),
        "drift": by_storey(row, "peak_drift"),
        "acceleration": by_storey(row, "peak_abs_accel"),
        "residual": by_storey(row, "residual_drift"),
        "rotation": [float(r[f"peak_rotation_{end}"] or "nan") for r in ordered for end in (1, 2)],
    }


def source(name, request):
    """A motion as a spec gives it. The test is skipped if its file is not at hand."""
    if name in OWN_MOTIONS:
        file, dt = DATA.parents[1] / f"opensees/synthetic/{name}.txt", OWN_MOTIONS[name]
    else:
        folder, known = request.getfixturevalue("shared"), REFERENCE["records"][name]
        file, dt = folder / "reference/frames" / known["file"], known["dt"]
    return {"file": str(file), "dt": f"{dt} s", "unit": "g"}


def record(name, request):
    given = source(name, request)
    return pyfrag.read_records(given["file"], dt=given["dt"], unit="g")[0]


def hinges(name):
    """Which are no pins."""
    return np.array([s is not None for m in structure(name).frame.members for s in m.springs])


def test_every_run_is_compared():
    recorded, own = ([r for n in FRAMES for r in runs(n, kind)] for kind in ("recorded", "own"))
    assert (len(recorded), len(own)) == (69, 36)


@pytest.mark.parametrize("name", FRAMES)
def test_modes_and_damping(name):
    expected, model = FRAMES[name], structure(name)
    found = modes(model.frame)
    assert_allclose(model.periods(), expected["periods"], TOLERANCE)
    assert_allclose(found.periods, expected["periods"], TOLERANCE)
    assert_allclose(found.periods_with_p_delta, expected["periods_p_delta"], TOLERANCE)
    assert_allclose(found.shapes[0], expected["first_mode"], TOLERANCE)
    factors = [[expected["a0"], 1.1 * expected["a1"]]]
    assert_allclose(rayleigh(model.frame, model.frequencies), factors, TOLERANCE)


@pytest.mark.parametrize("name", FRAMES)
def test_pushover(name):
    given, frame = FRAMES[name]["pushover"], structure(name).frame
    pushed = push(frame, given["forces"], given["roof_step"] * np.arange(1, given["steps"] + 1))
    expected = rows("pushover.csv", frame=name)
    steps = [int(row["step"]) for row in expected]
    shear = np.array([float(row["base_shear"]) for row in expected])
    drifts = np.array([by_storey(row, "drift") for row in expected])
    found = pushed.states.storey_displacement / frame.heights()
    assert pushed.status == (Status.COLLAPSED if shear[-1] < 0 else Status.OK)
    assert_allclose(found[0], FRAMES[name]["gravity_drift"], TOLERANCE, 1e-12)
    assert_allclose(pushed.load[steps], shear, 0, TOLERANCE * shear.max())
    assert_allclose(found[steps], drifts, 0, TOLERANCE * drifts.max())


@pytest.mark.parametrize(
    ("name", "motions"), [(n, "own") for n in ON_CENTRE_LINES] + [(n, "recorded") for n in FRAMES]
)
def test_every_path_of_the_kernel(name, motions, request):
    model, expected = structure(name), runs(name, motions)
    suite = MotionSet.of([record(run["record"], request) for run in expected])
    scales = [run["scale"] for run in expected]
    frames, analyses = pack(
        model.frame, model.frequencies, suite, 0, range(len(scales)), scales, Solver(substeps=1)
    )
    analyses["substeps"] = np.array([run["substeps"] for run in expected])
    status, steps, tables = _core.frame_respond(frames, analyses, 1)
    for path in [*_core.instruction_sets()[1:], "plain"]:
        others = _core.frame_respond(frames, analyses, 2, path)[2]
        assert_array_equal(np.hstack(others), np.hstack(tables), path)

    heights, real = model.frame.heights()[0], hinges(name)
    for i, run in enumerate(expected):
        peak, acceleration, residual, _, _, rotation = (table[i] for table in tables)
        assert (Status(status[i]).name.lower(), steps[i]) == (run["status"], run["steps"])
        assert_allclose(peak / heights, run["drift"], TOLERANCE)
        assert_allclose(acceleration, run["acceleration"], TOLERANCE)
        assert_allclose(rotation[real], np.array(run["rotation"])[real], TOLERANCE, 1e-11)
        if run["status"] == "ok":
            assert_allclose((residual - run["residual"] * heights) / peak, 0, 0, TOLERANCE)
        else:
            assert np.isnan(residual).all()


@pytest.mark.parametrize("name", ON_CENTRE_LINES)
def test_a_study_stores_the_same_peaks(name, request):
    expected = [run for run in runs(name, "own") if run["record"] == "broadband"]
    study = spec(name) | {
        "pyfrag": 1,
        "study": "time-history",
        "ground_motion": {"records": [source("broadband", request)]},
        "solver": {"substeps": 1},
        "intensity": {"measure": "scale", "levels": [run["scale"] for run in expected]},
        "demand": {"measure": "hinge-rotation"},
    }
    found = pyfrag.run(study).cases[0].responses
    assert list(found["status"]) == [run["status"] for run in expected]
    for i, run in enumerate(expected):
        drifts = [found[f"drift_{n + 1}"][i] for n in range(len(run["drift"]))]
        assert_allclose(drifts, run["drift"], TOLERANCE)
        if run["status"] == "ok":
            largest = np.array(run["rotation"])[hinges(name)].max()
            assert found["demand"][i] == pytest.approx(largest, rel=TOLERANCE)


@pytest.mark.parametrize(("name", "scale"), [("steel2", 1.1), ("rc2", 1.4)])
def test_histories(name, scale, request):
    expected = np.loadtxt(DATA / f"history_{name}.csv", delimiter=",", skiprows=1)[:, 1:]
    found = pyfrag.analyse(spec(name)["structure"], record("MUL009", request), scale, substeps=1)
    assert_allclose(found.storey_drift[1:], expected, 0, TOLERANCE * np.abs(expected).max())
