"""Writes partition-test.csv, a SYNTHETIC cyclic test: a known spring plus made-up noise."""

from pathlib import Path

import numpy as np
from scipy.signal import lfilter

import pyfrag

# In kN and mm. The values are assumed, to resemble a gypsum wall 2.7 m high; none is measured.
WALL = pyfrag.Pinching4(
    stiffness=3.0,
    yield_force=12.0,
    backbone=[[3.5, 1.6], [10.0, 0.9]],
    pinch_displacement=0.55,
    pinch_force=0.2,
    unloading_force=0.02,
    damage={"strength": {"history": 0.4, "limit": 0.8}},
)
AMPLITUDES = np.repeat([3.0, 6.0, 10.0, 16.0, 24.0, 34.0], 2)
ROWS = 1500
FORCE_NOISE, NOISE_LENGTH, GAUGE_NOISE = 0.8, 6.0, 0.02


def table() -> str:
    rng = np.random.default_rng(0)
    corners = np.concatenate([[0], np.outer(AMPLITUDES, [1, -1]).ravel(), [0]])
    travel = np.append(0, np.cumsum(np.abs(np.diff(corners))))
    along = np.linspace(0, travel[-1], ROWS)
    displacement = np.interp(along, travel, corners)
    memory = np.exp(-along[1] / NOISE_LENGTH)
    noise = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(ROWS))
    force = WALL.forces(displacement) + FORCE_NOISE * noise
    gauge = displacement + GAUGE_NOISE * rng.standard_normal(ROWS)
    lines = ["# SYNTHETIC data from make_partition_test.py. No wall was tested."]
    lines += ["displacement (mm),force (kN)"]
    lines += [f"{u:.2f},{f:.2f}" for u, f in zip(gauge, force, strict=True)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("partition-test.csv").write_text(table(), newline="\n")
