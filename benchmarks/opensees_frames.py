"""Runs frames in OpenSeesPy: a JSON request per line in, a reply per line out.

It needs only OpenSeesPy, and runs in that package's own environment. Members are
`elasticBeamColumn` between `zeroLength` hinges, and all the joints of a floor share one sway.
It builds frames on their centre lines, without rigid joints.
P-delta is a spring of negative stiffness, which is exactly a leaning column and costs less.
"""

import itertools
import json
import math
import sys
import tempfile
import time
from pathlib import Path

import openseespy.opensees as ops

NEVER = 1e30  # the energy capacity of a mode that is off
MATERIALS = {"peak-oriented": "IMKPeakOriented", "imk-bilinear": "IMKBilin"}
FALLBACKS = ["NewtonLineSearch", "KrylovNewton", "Newton", "BFGS"]


def define_spring(tag, model, values):
    ke = values["stiffness"]
    if model == "elastic":
        return ops.uniaxialMaterial("Elastic", tag, ke)
    if model == "bilinear":
        return ops.uniaxialMaterial("Steel01", tag, values["yield_force"], ke, values["hardening"])
    sides = []
    for prefix in ("", "negative."):
        names = "yield_force", "hardening", "cap_ductility", "post_cap", "residual"
        fy, hardening, cap, post_cap, residual = (values.get(prefix + n, values[n]) for n in names)
        peak = 1 + hardening * (cap - 1)
        sides += [(cap - 1) * fy / ke, peak * fy / ke / -post_cap, 1e9, fy, peak, residual]
    modes = [f"gamma_{mode}" for mode in ("strength", "cap", "reloading", "unloading")]
    capacities = [min(values[m] * values["yield_force"] / ke, NEVER) for m in modes if m in values]
    exponents = [values["exponent"]] * len(capacities)
    return ops.uniaxialMaterial(
        MATERIALS[model], tag, ke, *sides, *capacities, *exponents, 1.0, 1.0
    )


class Model:
    """`storeys` are the elements whose deformation is a storey's, and `hinges` the hinges."""

    def __init__(self, request):
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        self.tags, self.hinges, self.storeys = itertools.count(1), [], []
        self.sways = {}
        xs, ys = ([0.0, *itertools.accumulate(request[key])] for key in ("bays", "heights"))
        self.joints = [[self.node(x, y) for x in xs] for y in ys]
        for joint in self.joints[0]:
            ops.fix(joint, 1, 1, 1)
        self.floors = [joints[0] for joints in self.joints[1:]]
        for joints, mass in zip(self.joints[1:], request["masses"], strict=True):
            ops.mass(joints[0], mass, 0.0, 0.0)
            for joint in joints[1:]:
                ops.equalDOF(joints[0], joint, 1)
                self.sways[joint] = joints[0]
        for member in request["members"]:
            self.member(**member)
        for (below, above), springs in zip(
            itertools.pairwise(self.joints), request["springs"], strict=True
        ):
            tags = [self.spring(below[0], above[0], 1, *spring) for spring in springs]
            self.storeys.append(tags[0])

    def node(self, x, y):
        ops.node(tag := next(self.tags), x, y)
        return tag

    def spring(self, first, second, direction, model, values):
        define_spring(tag := next(self.tags), model, values)
        ops.element("zeroLength", tag, first, second, "-mat", tag, "-dir", direction)
        return tag

    def member(self, kind, storey, place, rigidity, axial, load, hinges):
        if kind == "column":
            joints = [self.joints[floor][place - 1] for floor in (storey - 1, storey)]
        else:
            joints = self.joints[storey][place - 1 : place + 1]
        ends = []
        for joint, sign, hinge in zip(joints, (1, -1), hinges, strict=True):
            ends.append(end := self.node(*ops.nodeCoord(joint)))
            if joint in self.joints[0]:
                ops.fix(end, 1, 1, 0)
            else:
                ops.equalDOF(self.sways.get(joint, joint), end, 1)
                ops.equalDOF(joint, end, 2)
            # Sagging is positive at both ends.
            self.hinges.append(self.spring(*[joint, end][::sign], 6, *hinge))
        bar = next(self.tags)
        ops.element("elasticBeamColumn", bar, *ends, axial or 1.0, 1.0, rigidity, 1)
        if load:
            ops.eleLoad("-ele", bar, "-type", "-beamUniform", -load)


def analyse(request, folder):
    model = Model(request)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(request["system"])
    ops.test(*request["test"], 25)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.setTime(0.0)
    ops.wipeAnalysis()

    a0, a1 = request["rayleigh"]
    ops.rayleigh(a0, 0.0, a1, 0.0)
    # A Path series gives zero at its last sample, hence the padding.
    ops.timeSeries("Path", 2, "-dt", request["dt"], "-values", *request["ground"], 0.0, 0.0)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    files = {name: folder / name for name in ("displacement", "acceleration", "rotation")}
    options = {name: ["-file", str(file), "-precision", 12] for name, file in files.items()}
    for name, elements in (("displacement", model.storeys), ("rotation", model.hinges)):
        ops.recorder("EnvelopeElement", *options[name], "-ele", *elements, "deformation")
    floors = ["-timeSeries", 2, "-node", *model.floors, "-dof", 1, "accel"]
    ops.recorder("EnvelopeNode", *options["acceleration"], *floors)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(request["system"])
    ops.test(*request["test"], 25)
    ops.algorithm(request["algorithm"])
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    step, limits = request["dt"] / request["substeps"], request.get("limits")
    start, done, status = time.process_time(), 0, "ok"
    while done < request["steps"] and status == "ok":
        # Without `limits` it runs in one call, which is fastest.
        if ops.analyze(1 if limits else request["steps"] - done, step):
            status = "ok" if any(solves(step, name) for name in FALLBACKS) else "unconverged"
            ops.algorithm(request["algorithm"])
        done = round(ops.getTime() / step)
        last = [ops.eleResponse(storey, "deformation")[0] for storey in model.storeys]
        if any(abs(x) >= limit for x, limit in zip(last, limits or [math.inf], strict=False)):
            status = "collapsed"
    reply = {"seconds": time.process_time() - start, "steps": done, "status": status, "last": last}
    ops.wipe()  # writes the envelopes, whose last rows hold the absolute peaks
    for name, file in files.items():
        reply[name] = [float(peak) for peak in file.read_text().splitlines()[-1].split()]
    return reply


def solves(step, algorithm):
    ops.algorithm(algorithm)
    return ops.analyze(1, step) == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for line in sys.stdin:
            print(json.dumps(analyse(json.loads(line), Path(scratch))), flush=True)
