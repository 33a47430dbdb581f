"""Runs analyses in OpenSeesPy for kernel.py: a JSON request per line in, a reply per line out.

It needs only OpenSeesPy, and runs in that package's own environment. For speed, each analysis is
one `analyze` call with envelope recorders, and the request names the solver and the test.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import openseespy.opensees as ops

FAR = 1e6  # a cap ductility that stands for no cap
OTHERS = 1000  # tags above this are not those of a storey


def define_spring(tag, model, parameters):
    ke, fy, hardening = (parameters[name] for name in ("stiffness", "yield_force", "hardening"))
    uy = fy / ke
    if model == "bilinear":
        ops.uniaxialMaterial("Steel01", tag, fy, ke, hardening)
        return
    if model == "takeda":
        # OpenSees has no five-rule Takeda model. This is its nearest: pinched and peak-oriented.
        backbone = [fy, uy, fy * (1 + 999 * hardening), 1000 * uy]
        pinching = parameters["pinching"]
        mirrored = [-value for value in backbone]
        ops.uniaxialMaterial("Hysteretic", tag, *backbone, *mirrored, 0.5, pinching, 0.0, 0.0)
        return
    gamma = [parameters[f"gamma_{mode}"] for mode in ("strength", "cap", "reloading", "unloading")]
    cap, post_cap = parameters["cap_ductility"], parameters["post_cap"]
    residual, exponent = parameters["residual"], parameters["exponent"]
    cap = min(cap, FAR)
    strength = 1 + hardening * (cap - 1)
    side = [(cap - 1) * uy, strength * uy / -post_cap, 1e9, fy, strength, residual]
    capacities = [mode * uy for mode in gamma]
    ops.uniaxialMaterial(
        "IMKPeakOriented", tag, ke, *side, *side, *capacities, *[exponent] * 4, 1.0, 1.0
    )


def define_materials(tag, materials):
    """One material from OpenSees' own arguments, or several in parallel."""
    tags = [tag] if len(materials) == 1 else [OTHERS * (n + 1) + tag for n in range(len(materials))]
    for part, (name, arguments) in zip(tags, materials, strict=True):
        ops.uniaxialMaterial(name, part, *arguments)
    if len(materials) > 1:
        ops.uniaxialMaterial("Parallel", tag, *tags)


def define_stick(request):
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    a0, a1 = request["rayleigh"]
    for floor, mass in enumerate(request["masses"]):
        tag = floor + 1
        ops.node(tag, 0.0, "-mass", mass)
        if "materials" in request:
            define_materials(tag, request["materials"][floor])
        else:
            define_spring(tag, *request["springs"][floor])
        damped = int(a1 > 0)
        ops.element("zeroLength", tag, floor, tag, "-mat", tag, "-dir", 1, "-doRayleigh", damped)
    for floor, damper in enumerate(request.get("dampers", ())):
        tag = 100 * OTHERS + floor
        ops.uniaxialMaterial("Viscous", tag, *damper)
        ops.element("zeroLength", tag, floor, floor + 1, "-mat", tag, "-dir", 1)
    ops.rayleigh(a0, 0.0, a1, 0.0)
    # A Path series gives zero at its last sample, hence the padding.
    ops.timeSeries("Path", 1, "-dt", request["dt"], "-values", *request["ground"], 0.0, 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)


def tolerance(request):
    """A millionth of the lowest storey's yield values, in the terms of the convergence test."""
    ke, fy = request["yield_point"]
    force, displacement = 1e-6 * fy, 1e-6 * fy / ke
    return {
        "RelativeNormUnbalance": 1e-6,
        "NormUnbalance": force,
        "NormDispIncr": displacement,
        "EnergyIncr": force * displacement,
    }[request["test"]]


def analyse(request, folder):
    define_stick(request)
    tags = range(1, len(request["masses"]) + 1)
    drift, acceleration = folder / "drift", folder / "acceleration"
    digits = ["-precision", 12]
    ops.recorder("EnvelopeElement", "-file", str(drift), *digits, "-ele", *tags, "deformation")
    floors = ["-timeSeries", 1, "-node", *tags, "-dof", 1, "accel"]
    ops.recorder("EnvelopeNode", "-file", str(acceleration), *digits, *floors)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system(request["system"])
    ops.test(request["test"], tolerance(request), 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    start = time.process_time()
    failed = ops.analyze(request["steps"], request["dt"])
    seconds = time.process_time() - start
    steps = round(ops.getTime() / request["dt"])
    ops.wipe()  # writes the envelopes, whose last rows hold the absolute peaks
    peaks = [file.read_text().splitlines()[-1].split() for file in (drift, acceleration)]
    return {
        "seconds": seconds,
        "steps": steps,
        "finished": not failed,
        "peaks": [float(peak) for row in peaks for peak in row],
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for line in sys.stdin:
            print(json.dumps(analyse(json.loads(line), Path(scratch))), flush=True)
