"""Random frames, as the `structure` of a spec. All numbers are assumed.

They are sized roughly as a code would, and then scattered, so that some have weak columns, soft
storeys or brittle hinges.
"""

import numpy as np

G = 9.80665
INFILLS = [
    {"model": "peak-oriented", "hardening": 0.1, "cap_ductility": 3, "post_cap": -0.1},
    {"model": "bilinear", "hardening": 0.02},
    {"model": "flag", "hardening": 0.05, "flag_height": 0.6},
    {"model": "menegotto-pinto", "hardening": 0.02},
    {"model": "takeda", "hardening": 0.04, "pinching": 0.3},
]


def varied_frame(random, most_storeys=12, most_bays=5):
    storeys, bays = random.integers(1, [most_storeys + 1, most_bays + 1]).tolist()
    spans, heights = random.uniform(4, 9, bays), random.uniform(3, 4.8, storeys)
    weights = random.uniform(40, 60, storeys) * 1e3 * spans.sum()
    forces = weights * heights.cumsum()
    design = random.uniform(0.1, 0.4) * min(1, (4 / storeys) ** 0.7) * weights.sum()
    shears = design * (forces / forces.sum())[::-1].cumsum()[::-1]
    modulus, loaded, hinge = 30e9, random.random() < 0.6, _hinge(random)
    infill = INFILLS[random.integers(len(INFILLS))] if random.random() < 0.3 else None

    def member(moment, length):
        moment *= random.lognormal(0, 0.15)
        inertia = moment * length / (6 * modulus * random.uniform(0.004, 0.008))
        return {"inertia": f"{inertia} m^4", "hinge": {"yield_moment": f"{moment} N*m"}}, moment

    described, strong_columns = [], random.uniform(0.8, 2.0)
    for height, weight, shear in zip(heights, weights, shears, strict=True):
        moment = max(shear, 0.3 * shears[0]) * height / (2 * bays)
        beams, sagging = member(moment, spans.mean())
        columns, weakest = member(strong_columns * moment, height)
        if loaded:
            load = min(6 * min(sagging, weakest) / spans.max() ** 2, weight / spans.sum())
            beams["load"] = f"{load} N/m"
            if hinge["model"] != "bilinear":
                beams["hinge"]["hogging"] = {"yield_moment": f"{1.8 * sagging} N*m"}
        storey = {"height": f"{height} m", "weight": f"{weight} N", "beams": beams}
        storey["columns"] = columns | {"area": f"{random.uniform(0.15, 0.5)} m^2"}
        if infill and (described or random.random() < 0.5):
            storey["spring"] = {
                "yield_force": f"{random.uniform(0.2, 0.6) * shear} N",
                "yield_displacement": f"{0.003 * height} m",
                "hysteresis": infill,
            }
        described.append(storey)
    frame = {"bays": [f"{span} m" for span in spans], "elastic_modulus": f"{modulus} Pa"}
    frame |= {"hinge": hinge, "storeys": described}
    if random.random() < 0.4:
        frame["joints"] = {"width": "0.5 m", "depth": "0.6 m"}
    if random.random() < 0.15:
        frame["base"] = "pinned"
    return {"frame": frame, "damping": {"ratio": random.uniform(0.02, 0.05)}, "p_delta": True}


def _hinge(random):
    model = ["bilinear", "imk-bilinear", "peak-oriented", "peak-oriented"][random.integers(4)]
    if model == "bilinear":
        return {"model": model, "hardening": [0.0, 0.02][random.integers(2)]}
    return {
        "model": model,
        "cap_ratio": random.uniform(1.0, 1.25),
        "plastic_rotation": f"{np.exp(random.uniform(*np.log([0.008, 0.07])))} rad",
        "post_cap_rotation": f"{np.exp(random.uniform(*np.log([0.02, 0.2])))} rad",
        "residual": [0.0, 0.01, 0.2, 0.4][random.integers(4)],
        "energy_capacity": f"{np.exp(random.uniform(*np.log([0.3, 3])))} rad",
    }
