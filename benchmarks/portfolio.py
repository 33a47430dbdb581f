"""CPU time and peak memory of `pyfrag run` on a portfolio, and on a tenth of it. Linux only.

    python benchmarks/portfolio.py [CLASSES [FOLDER]]

The classes are made-up oscillators in GEM's four measures, under 200 simulated motions, without and
with a hazard. Each run has the default options and one thread, and writes its report. FOLDER keeps
the runs.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml

# `pyfrag run`, with a clock around the kernel's dynamic analyses.
TIMED = """
import atexit, pathlib, time
from pyfrag import _core
from pyfrag.__main__ import start

respond, spent = _core.respond, []

def timed(*arguments):
    began = time.process_time()
    try:
        return respond(*arguments)
    finally:
        spent.append(time.process_time() - began)

_core.respond = timed
atexit.register(lambda: pathlib.Path("kernel.json").write_text(str(sum(spent))))
start()
"""
MOTIONS = {"region": "western-north-america", "magnitude": [6, 7], "distance": ["20 km", "40 km"]}


def write(folder, classes, hazard):
    """Curves that crack at half their strength, with periods at yield from 0.1 to 2 s."""
    rows = ["class,sd1_m,sa1_g,sd2_m,sa2_g,sd3_m,sa3_g"]
    for number, (a, b, c) in enumerate(np.random.default_rng(0).random((classes, 3))):
        period, strength, ductility = 0.1 * 20**a, 0.1 * 8**b, 2 + 4 * c
        sd = strength * 9.81 * (period / (2 * np.pi)) ** 2
        points = sd / 8, strength / 2, sd, strength, ductility * sd, 1.01 * strength
        rows.append(",".join([f"CR/LFM+CDM/H:{number}", *(f"{x:.4g}" for x in points)]))
    (folder / "classes.csv").write_text("\n".join(rows))
    law = {"level": "0.3 g", "return_period": "475 yr", "exponent": 2.5}
    spec = {
        "pyfrag": 1,
        "study": "portfolio",
        "classes": {"file": "classes.csv"},
        "ground_motion": {"stochastic": MOTIONS | {"count": 50}},
    }
    if hazard:
        measures = ("PGA", "SA(0.3)", "SA(0.6)", "SA(1.0)")
        spec["hazard"] = [{"measure": measure, "power_law": dict(law)} for measure in measures]
    (folder / "spec.yaml").write_text(yaml.safe_dump(spec))


def measure(classes, hazard, folder):
    """CPU seconds in all and in the kernel, and megabytes of memory and of the report."""
    folder.mkdir(parents=True, exist_ok=True)
    write(folder, classes, hazard)
    command = [sys.executable, "-c", TIMED, "run", "spec.yaml", "--out", "out", "--threads", "1"]
    log = folder / "log.txt"
    with (
        log.open("w") as out,
        subprocess.Popen(command, cwd=folder, stdout=out, stderr=out) as process,
    ):
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(log.read_text())
    kernel = json.loads((folder / "kernel.json").read_text())
    report = (folder / "out/report.html").stat().st_size / 1e6
    return usage.ru_utime + usage.ru_stime, kernel, usage.ru_maxrss * 1024 / 1e6, report


def main(classes="1000", folder=None):
    print("| Classes | Hazard | CPU (s) | In the kernel | Memory (MB) | Report (MB) | Time ratio |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for hazard in ("no", "yes"):
            first = None
            for count in (int(classes) // 10, int(classes)):
                own = Path(folder or scratch, f"{count}-{hazard}")
                time, kernel, peak, report = measure(count, hazard == "yes", own)
                first = first or time
                cells = f"{time:.1f} | {kernel / time:.0%} | {peak:.0f} | {report:.2f}"
                print(f"| {count:,} | {hazard} | {cells} | {time / first:.1f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
