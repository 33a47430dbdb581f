"""Each model gives back the value with which its own test was made."""

import numpy as np
import pytest

import pyfrag
from pyfrag.structure.springs import MODELS

PATH = np.interp(np.arange(211) / 30, range(8), [0, 8, -8, 15, -15, 25, -25, 0])
HARDENING = {"hardening": 0.05}
KEYS = {
    "flag": HARDENING | {"flag_height": 0.6},
    "menegotto-pinto": HARDENING,
    "imk-bilinear": HARDENING | {"gamma": 80},
    "imk-pinching": HARDENING | {"kappa_force": 0.4, "kappa_displacement": 0.5},
    "pinching4": {"backbone": [[4, 1.3]]},
}
# Least squares needs no chain.
SHORT = {"max_steps": 200, "draws": 10}


def fitted(spec):
    spec |= {"pyfrag": 1, "study": "calibration", "posterior": SHORT}
    (case,) = pyfrag.run(spec, report=False, threads=1).cases
    return case.details["parameters"]["x"]["least_squares"]


def fitted_force(tmp_path, truth, spring):
    table = np.c_[PATH, truth.forces(PATH) + 0.5 * np.sin(np.arange(PATH.size))]
    np.savetxt(tmp_path / "loops.csv", table, delimiter=",", header="u (mm),F (kN)", comments="")
    prior = {"x": {"uniform": ["60 kN", "125 kN"]}}
    test = {"file": tmp_path / "loops.csv"}
    return fitted({"variables": prior, "spring": spring, "cyclic_test": test})


@pytest.mark.parametrize("model", KEYS)
def test_the_yield_force_from_a_cyclic_test(tmp_path, model):
    truth = MODELS[model](stiffness=20, yield_force=100, **KEYS[model])
    hysteresis = {"model": model} | KEYS[model]
    spring = {"yield_displacement": "5 mm", "yield_force": "$x", "hysteresis": hysteresis}
    assert fitted_force(tmp_path, truth, spring) == pytest.approx(100, rel=0.01)


def test_a_point_of_the_backbone(tmp_path):
    truth = pyfrag.Pinching4(stiffness=20, yield_force=100, backbone=[[4, 1.3]])
    hysteresis = {"model": "pinching4", "points": [["5 mm", "$x"], ["20 mm", "130 kN"]]}
    assert fitted_force(tmp_path, truth, {"hysteresis": hysteresis}) == pytest.approx(100, rel=0.01)


@pytest.mark.parametrize("device", ["damper", "parallel"])
def test_a_device_from_peaks(device):
    record = pyfrag.Record("sine", 3 * np.hanning(150) * np.sin(0.3 * np.arange(150)), 0.02)
    frame = pyfrag.Bilinear(stiffness=2e5, yield_force=2e3, hardening=0.05)
    storey = {"mass": "1 t", "height": "3 m", "stiffness": "200 kN/m", "yield_force": "2 kN"}
    if device == "damper":
        springs, damper = [frame], pyfrag.Damper(force=500, velocity=0.1, exponent=0.5)
        storey["damper"] = {"force": "$x", "velocity": "0.1 m/s", "exponent": 0.5}
    else:
        infill = pyfrag.Bilinear(stiffness=3e5, yield_force=500, hardening=0.05)
        springs, damper = [pyfrag.Parallel([frame, infill])], None
        storey["parallel"] = [{"stiffness": "300 kN/m", "yield_force": "$x"}]
    stick = pyfrag.Stick(
        masses=[1e3], heights=[3], springs=springs, damping_ratio=0.05, dampers=[damper]
    )
    peak = pyfrag.analyse(stick, record).peaks["storey_drift"][0]
    spec = {
        "variables": {"x": {"uniform": ["0.3 kN", "1 kN"]}},
        "structure": {
            "storeys": [storey],
            "hysteresis": {"model": "bilinear", "hardening": 0.05},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {"records": [record]},
        "demand": {"measure": "drift"},
        "peak_tests": {"beta": 0.01, "specimens": [{"peak": peak}]},
    }
    assert fitted(spec) == pytest.approx(0.5, rel=0.01)
