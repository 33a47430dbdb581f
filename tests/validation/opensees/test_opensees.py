"""Against OpenSeesPy 3.7.1.2. docs/validation/opensees.md says how its results were made."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyfrag import _core
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.dynamics import Solver, Status, history, pack
from pyfrag.structure.hysteresis import Bilinear, Elastic, PeakOriented
from pyfrag.structure.stick import Stick
from pyfrag.units import G

HERE = Path(__file__).parent
PATHS = json.loads((HERE / "paths/paths.json").read_text())
SETS = {name: json.loads((HERE / f"dynamic/{name}.json").read_text()) for name in ("sdof", "stick")}
SYSTEMS = [(name, system) for name in SETS for system in SETS[name]["systems"]]
HISTORIES = [(name, run) for name in SETS for run in SETS[name]["histories"]]
SOLVER = Solver(substeps=1, free_vibration=10.0)


def spring(material):
    if material["model"] == "elastic":
        return Elastic(stiffness=material["ke"])
    backbone = {
        "stiffness": material["ke"],
        "yield_force": material["fy"],
        "hardening": material["alpha_s"],
    }
    if material["model"] == "bilinear":
        return Bilinear(**backbone)
    return PeakOriented(
        **backbone,
        gamma=material["gamma"],
        cap_ductility=material["ductility_cap"],
        post_cap=material["alpha_c"],
        residual=material["residual"],
        exponent=material["c"],
    )


def stick(system):
    return Stick(
        masses=system["masses"],
        heights=system.get("heights", [1.0]),
        springs=[spring(material) for material in system["storeys"]],
        damping_ratio=system["zeta"],
    )


@pytest.fixture(scope="module")
def records(shared):
    folder = shared / "reference/opensees/records"
    return {
        name: Record(name, G * np.loadtxt(folder / f"{name}.txt"), record["dt"])
        for name, record in SETS["sdof"]["records"].items()
    }


@pytest.mark.parametrize("material", PATHS["materials"])
@pytest.mark.parametrize("path", PATHS["paths"])
def test_forces_on_a_path(path, material):
    table = np.genfromtxt(HERE / f"paths/{path}.csv", delimiter=",", names=True)
    parameters = PATHS["materials"][material]
    # OpenSees squares a negative excursion energy in C2, where pyfrag takes it as zero.
    tolerance = (1e-5 if material == "C2" else 1e-8) * parameters["fy"]
    assert_allclose(spring(parameters).forces(table["u"]), table[material], rtol=0, atol=tolerance)


@pytest.mark.parametrize(("name", "system"), SYSTEMS)
def test_frequencies_and_damping(name, system):
    expected = SETS[name]["systems"][system]
    assert_allclose(stick(expected).frequencies()[0], expected["omega"], rtol=1e-9)
    assert_allclose(stick(expected).rayleigh(), [[expected["a0"]], [expected["a1"]]], rtol=1e-9)


@pytest.mark.parametrize("path", ["plain", *_core.instruction_sets()])
@pytest.mark.parametrize(("name", "system"), SYSTEMS)
def test_dynamic_runs(records, name, system, path):
    with (HERE / f"dynamic/{name}.csv").open() as file:
        runs = [run for run in csv.DictReader(file) if run["system"] == system]
    assert len(runs) == 12
    structure = stick(SETS[name]["systems"][system])
    motion = [list(records).index(run["record"]) for run in runs]
    scale = [float(run["scale"]) for run in runs]
    batch = pack(structure, MotionSet.of(list(records.values())), 0, motion, scale, SOLVER)
    status, steps, (drift, acceleration, residual) = _core.respond(batch, 1, path)

    def expected(column):
        storeys = range(1, structure.storeys + 1)
        return np.array([[float(run[f"{column}_{i}"] or "nan") for i in storeys] for run in runs])

    ends = {"completed": Status.OK, "collapsed": Status.COLLAPSED}
    assert status.tolist() == [ends[run["status"]] for run in runs]
    assert steps.tolist() == [int(run["steps"]) for run in runs]
    assert_allclose(drift, expected("peak_drift"), rtol=1e-6)
    assert_allclose(acceleration, expected("peak_abs_accel"), rtol=1e-6)
    assert_allclose(residual, expected("residual_drift"), rtol=1e-6, atol=1e-12)


@pytest.mark.parametrize(("name", "run"), HISTORIES, ids=[run["file"] for _, run in HISTORIES])
def test_histories(shared, records, name, run):
    file = shared / "reference/opensees/dynamic" / run["file"]
    table = np.genfromtxt(file, delimiter=",", names=True)
    structure = stick(SETS[name]["systems"][run["system"]])
    found = history(structure, records[run["record"]], run["scale"], SOLVER)
    series = {
        "drift": found.storey_displacement,
        "force": found.storey_force,
        "abs_accel": found.floor_acceleration,
    }
    assert_allclose(found.time, table["t"])
    for column in table.dtype.names[1:]:
        quantity, storey = column.rsplit("_", 1)
        tolerance = 1e-6 * np.abs(table[column]).max()
        assert_allclose(series[quantity][:, int(storey) - 1], table[column], atol=tolerance)
