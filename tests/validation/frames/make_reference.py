"""Writes data/synthetic.json: the frames in OpenSeesPy, under motions of our own.

    .venv/bin/python tests/validation/frames/make_reference.py .venv-bench/bin/python

Each frame is run under two motions, at Sa(T1) of 0.1, 1 and 4 g over T1 in seconds.
"""

import json
import sys
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parents[2] / "benchmarks"))

from frames import request, spec_of  # noqa: E402
from kernel import opensees  # noqa: E402

import pyfrag  # noqa: E402
from pyfrag.core import G  # noqa: E402
from pyfrag.motion.record import MotionSet  # noqa: E402
from pyfrag.structure.frame.dynamics import pack  # noqa: E402
from pyfrag.structure.protocol import Solver  # noqa: E402
from pyfrag.studies.lone_structure import read_lone_structure  # noqa: E402

MOTIONS = {"broadband": (0.01, 1), "pulse": (0.02, 2)}  # the time step and the sub-steps
LEVELS = 0.1, 1.0, 4.0
SETTINGS = {"algorithm": "KrylovNewton", "system": "BandGeneral", "test": ["NormDispIncr", 1e-12]}


def runs(name, ask):
    structure = read_lone_structure(spec_of(name))[0]
    frame, period, heights = structure.frame, structure.periods()[0], structure.frame.heights()[0]
    for motion, (dt, substeps) in MOTIONS.items():
        values = np.loadtxt(HERE.with_name("opensees") / f"synthetic/{motion}.txt")
        record = pyfrag.Record(motion, G * values, dt)
        for level in LEVELS:
            scale = float(f"{level * G / period / pyfrag.response_spectrum(record, period):.3g}")
            motions, solver = MotionSet.of([record]), Solver(substeps=substeps)
            batch = pack(frame, structure.frequencies, motions, 0, 0, scale, solver)
            steps = (values.size - (values[0] == 0)) * substeps
            limits = {"limits": (frame.collapse_drift * heights).tolist()}
            reply = ask(request(frame, batch, 0, steps) | SETTINGS | limits)
            run = {"frame": name, "record": motion, "scale": scale, "substeps": substeps}
            run |= {"status": reply["status"], "steps": reply["steps"]}
            print(run)
            for key, peaks in {
                "drift": reply["displacement"] / heights,
                "acceleration": reply["acceleration"],
                "residual": reply["last"] / heights if reply["status"] == "ok" else [],
                "rotation": reply["rotation"],
            }.items():
                run[key] = [float(f"{peak:.9g}") for peak in peaks]
            yield run


if __name__ == "__main__":
    names = json.loads((HERE / "data/frames.json").read_text())["frames"]
    del names["rc4-joints"]  # the peer builds no rigid joints
    with opensees(sys.argv[1], "opensees_frames.py") as ask:
        lines = [json.dumps(run) for name in names for run in runs(name, ask)]
    (HERE / "data/synthetic.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")
