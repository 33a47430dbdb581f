"""OpenSees' materials, given by their own arguments: on paths, and in oscillators and sticks."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyfrag
from pyfrag import _core
from pyfrag.core.status import Status
from pyfrag.motion.record import MotionSet
from pyfrag.structure.dynamics import pack
from pyfrag.structure.protocol import Solver

HERE = Path(__file__).with_name("springs")
PATHS = json.loads((HERE / "materials.json").read_text())
SETS = {n: json.loads((HERE / f"{n}.json").read_text()) for n in ("sdof", "stick", "unrepeatable")}
# The first is refused, and the second has the fault of OpenSees' flag that pyfrag leaves out.
NOT_FOLLOWED = {"P4-LOW-PINCH", "FLAG-UNSPLIT"}
NOT_BUILT = ("Parallel", "Viscous")


def cases(named):
    return [
        pytest.param(
            *key,
            marks=pytest.mark.skipif(any(n in str(case) for n in NOT_BUILT), reason="not built"),
        )
        for key, case in named.items()
    ]


def spring(material):
    if material["type"] == "Parallel":
        return pyfrag.Parallel([spring(part) for part in material["parts"]])
    return pyfrag.from_opensees(material["type"], material["args"], material.get("min_max"))


def stick(system):
    further = {}
    if "dampers" in system:
        further["dampers"] = [
            each and pyfrag.Damper(force=each["args"][0], velocity=1.0, exponent=each["args"][1])
            for each in system["dampers"]
        ]
    return pyfrag.Stick(
        masses=system["masses"],
        heights=system["heights"],
        springs=[spring(material) for material in system["storeys"]],
        damping_ratio=system["zeta"],
        p_delta=system["p_delta"],
        **further,
    )


@pytest.fixture(scope="module")
def tables():
    def read(path):
        with (HERE / f"paths/{path}.csv").open() as file:
            names, *rows = csv.reader(file)
        return dict(zip(names, np.array(rows, dtype=float).T, strict=True))

    return {path: read(path) for path in PATHS["paths"]}


@pytest.mark.parametrize(
    ("name", "path"),
    cases(
        {
            (name, path): material
            for name, material in PATHS["materials"].items()
            for path in PATHS["paths"]
            if name not in NOT_FOLLOWED and path not in material.get("left_out_of", ())
        }
    ),
)
def test_forces_and_the_row_of_failure(name, path, tables):
    material, table = PATHS["materials"][name], tables[path]
    forces = spring(material).forces(table["u"])
    end = material.get("fails_at_row", {}).get(path, forces.size)
    # There OpenSees raises rounding noise to the power 0.4.
    tolerance = (1e-6 if name == "P4-GEM-STEADY" else 1e-8) * material["fy"]
    assert_allclose(forces[: end + 1], table[name][: end + 1], rtol=0, atol=tolerance)
    assert forces[end - 1] != 0 or table["u"][end - 1] == 0
    assert not forces[end:].any()


def test_a_pinch_force_below_the_unloading_force_is_refused():
    with pytest.raises(pyfrag.InputError, match="uForceP"):
        spring(PATHS["materials"]["P4-LOW-PINCH"])


SYSTEMS = {(group, n): system for group in SETS for n, system in SETS[group]["systems"].items()}


@pytest.mark.parametrize(("group", "name"), cases(SYSTEMS))
def test_periods_and_damping(group, name):
    system = SYSTEMS[group, name]
    assert_allclose(stick(system).frequencies()[0], system["omega"], rtol=1e-9)
    assert_allclose(stick(system).rayleigh(), [[system["a0"]], [system["a1"]]], rtol=1e-9)


def analyses(group, name, shared):
    """OpenSees' runs of a system, and the same from each of our integrators."""
    with (HERE / f"{group}.csv").open() as file:
        runs = [run for run in csv.DictReader(file) if run["system"] == name]
    records = SETS[group]["records"]
    motions = [
        pyfrag.Record(
            n, 9.80665 * np.loadtxt(shared / f"reference/opensees/records/{n}.txt"), r["dt"]
        )
        for n, r in records.items()
    ]
    motion = [list(records).index(run["record"]) for run in runs]
    scale = [float(run["scale"]) for run in runs]
    solver = Solver(substeps=1, free_vibration=SETS[group]["free_vibration_s"])
    batch = pack(stick(SYSTEMS[group, name]), MotionSet.of(motions), 0, motion, scale, solver)
    return runs, [_core.respond(batch, 1, path) for path in ["plain", *_core.instruction_sets()]]


@pytest.mark.parametrize(
    ("group", "name"), cases({k: system for k, system in SYSTEMS.items() if k[0] != "unrepeatable"})
)
def test_responses_and_collapses(group, name, shared):
    runs, ours = analyses(group, name, shared)
    storeys = range(1, len(SYSTEMS[group, name]["masses"]) + 1)
    peak, acceleration, residual = (
        np.array([[float(run[f"{column}_{i}"] or "nan") for i in storeys] for run in runs])
        for column in ("peak_drift", "peak_abs_accel", "residual_drift")
    )
    ends = {"completed": Status.OK, "collapsed": Status.COLLAPSED}
    tolerance = 1e-5 if name == "P4-GEM-STEADY" else 1e-6
    for status, steps, tables in ours:
        assert status.tolist() == [ends[run["status"]] for run in runs]
        assert steps.tolist() == [int(run["steps"]) for run in runs]
        assert_allclose(tables[0], peak, rtol=tolerance)
        assert_allclose(tables[1], acceleration, rtol=tolerance)
        assert_allclose(tables[2] / peak, residual / peak, rtol=0, atol=tolerance)


@pytest.mark.parametrize("name", SETS["unrepeatable"]["systems"])
def test_a_damage_term_without_an_exponent_is_a_constant(name, shared):
    runs, ours = analyses("unrepeatable", name, shared)
    for _, _, tables in ours:
        steady = [float(run["steady_peak_drift"]) for run in runs]
        assert_allclose(tables[0].max(axis=1), steady, rtol=1e-5)
