"""The building of opensees-stick.yaml in OpenSeesPy. Units are N, m, kg and s."""

import numpy as np
import openseespy.opensees as ops

from pyfrag import Record

FLOORS = [1, 2, 3]
MASSES = [220e3, 200e3, 140e3]
HEIGHTS = np.array([4.2, 3.4, 3.0])
STIFFNESSES = [140e6, 110e6, 70e6]
HARDENING = 0.03
DAMPING = 0.05


def build(strengths: list[float]) -> None:
    ops.wipe()  # a worker runs one analysis after another
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for tag, mass, stiffness, strength in zip(FLOORS, MASSES, STIFFNESSES, strengths, strict=True):
        ops.node(tag, 0.0, "-mass", mass)
        ops.uniaxialMaterial("Steel01", tag, strength, stiffness, HARDENING)
        ops.element("zeroLength", tag, tag - 1, tag, "-mat", tag, "-dir", 1, "-doRayleigh", 1)
    first, second = np.sqrt(ops.eigen("-fullGenLapack", 2))
    on_stiffness = 2 * DAMPING / (first + second)
    ops.rayleigh(on_stiffness * first * second, 0.0, on_stiffness, 0.0)


def shake(record: Record) -> None:
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration, 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def model(record: Record, variables: dict[str, float]) -> dict[str, object]:
    """One analysis. The record is already scaled, and its acceleration is in m/s²."""
    build([variables["base_shear"], 1250e3, 700e3])
    shake(record)
    displacements, accelerations = [], []
    for ground in record.acceleration[1:]:
        if ops.analyze(1, record.dt) != 0:
            return {"status": "unconverged"}
        displacements.append([ops.nodeDisp(tag, 1) for tag in [0, *FLOORS]])
        # OpenSees gives accelerations relative to the ground.
        accelerations.append([ops.nodeAccel(tag, 1) + ground for tag in FLOORS])
    return {
        "drift": np.abs(np.diff(displacements)).max(axis=0) / HEIGHTS,
        "floor-acceleration": np.abs(accelerations).max(axis=0),
    }
