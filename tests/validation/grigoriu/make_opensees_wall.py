"""Writes opensees-wall.csv, a SYNTHETIC cyclic test: OpenSees' Pinching4 plus made-up noise.

It needs OpenSeesPy; the stored file is from version 3.7.1.2.
"""

from pathlib import Path

import numpy as np

# In kN and mm, under the names of opensees-wall.yaml. All are assumed.
TRUTH = {
    **{"stiffness": 4.0, "yield_force": 8.0},
    **{"d2": 3.5, "f2": 1.7, "d3": 9.0, "f3": 2.1, "d4": 22.0, "f4": 1.1},
    **{"pinch_displacement": 0.55, "pinch_force": 0.2, "unloading_force": 0.02},
    **{"k_a": 0.3, "k_b": 0.2, "k_p": 0.8, "k_q": 1.0},
    **{"d_a": 0.15, "d_b": 0.2, "d_p": 1.0, "d_q": 0.8},
    **{"f_a": 0.1, "f_b": 0.3, "f_p": 1.2, "f_q": 1.0},
    "capacity": 10.0,
}
LIMITS = {"k": 0.9, "d": 0.5, "f": 0.9}
AMPLITUDES = np.repeat([1.5, 3.0, 6.0, 10.0, 16.0, 24.0, 32.0, 40.0], 2)
ROWS, NOISE, MEMORY = 1000, 0.3, 0.6


def forces(displacements):
    import openseespy.opensees as ops

    t = TRUTH
    first = np.array([t["yield_force"], t["yield_force"] / t["stiffness"]])
    points = np.concatenate([first, *(first * [t[f"f{n}"], t[f"d{n}"]] for n in (2, 3, 4))])
    ratios = [t["pinch_displacement"], t["pinch_force"], t["unloading_force"]]
    damage = [x for i in "kdf" for x in (*(t[f"{i}_{term}"] for term in "abpq"), LIMITS[i])]
    ops.uniaxialMaterial("Pinching4", 1, *points, *ratios, *damage, t["capacity"], "energy")
    ops.testUniaxialMaterial(1)
    for displacement in displacements:
        ops.setStrain(displacement)
        yield ops.getStress()


if __name__ == "__main__":
    corners = np.concatenate([[0], np.outer(AMPLITUDES, [1, -1]).ravel(), [0]])
    travel = np.append(0, np.cumsum(np.abs(np.diff(corners))))
    u = np.interp(np.linspace(0, travel[-1], ROWS), travel, corners).round(2)
    noise = NOISE * np.random.default_rng(0).standard_normal(ROWS)
    for row in range(1, ROWS):
        noise[row] = MEMORY * noise[row - 1] + np.sqrt(1 - MEMORY**2) * noise[row]
    header = "# SYNTHETIC data from make_opensees_wall.py\ndisplacement (mm),force (kN)"
    table = np.c_[u, np.array(list(forces(u))) + noise]
    np.savetxt(
        Path(__file__).with_name("opensees-wall.csv"),
        table,
        "%.2f",
        ",",
        header=header,
        comments="",
    )
