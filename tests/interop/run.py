"""`make interop`: load pyfrag's exports with the real pelicun and OpenQuake.

Both accept wrong files without complaint, so their probabilities are compared with ours, and so
are the annual rates of OpenQuake's classical damage. pelicun also assesses a loss from our demand
files, and OpenQuake gives the losses of a portfolio. Each gets its own environment, which is
built on first use.
"""

import csv
import itertools
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from scipy.special import ndtr

import pyfrag
from pyfrag.core import parse_quantity
from pyfrag.risk.hazard.curve import HazardCurve
from pyfrag.risk.loss import silva_cov

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
G = 9.80665
SAMPLES = 100_000

# OpenQuake's own list of dependencies includes GDAL, which reading a fragility model does not need.
INSTALLS = {
    "pelicun": ["pelicun==3.10.0"],
    "openquake": [
        "--no-deps openquake-engine==3.26.2",
        "--no-warn-conflicts numpy scipy pandas<3 h5py psutil requests pyzmq h3 decorator toml "
        "numba~=0.61.2 alpha_shapes docutils pyproj shapely geopandas fiona pillow",
    ],
}
# Tables follow a curve to 1e-4, and pelicun's Latin hypercube adds about 1 / SAMPLES.
TOLERANCE = 2e-4
# OpenQuake sums over the hazard's levels or the table's, which is coarser than our integral.
RATE_TOLERANCE = 0.01
STEPS_PER_INTERVAL = (1, 4)

WALL = ROOT / "specs/shear-wall-building.yaml"
IN_SD = {
    "intensity.measure": "sd",
    "intensity.period": "0.7 s",
    "intensity.levels": ["1 cm", "2 cm", "4 cm", "8 cm", "16 cm"],
    "intensity.design": None,
    "hazard": None,
}
# Each gives the demand as the peer names it, and how many of that unit make one of ours.
PGA = {"openquake": ("PGA", "g", 1.0), "pelicun": ("PGA", "mps2", G)}
SD = {
    "openquake": ("SA(0.7)", "g", 0.01 * (2 * np.pi / 0.7) ** 2 / G),
    "pelicun": ("SD_0.7", "mm", 10.0),
}
CHECKS = [
    ("lognormal, PGA", ROOT / "specs/test-data.yaml", {}, "maximum-likelihood", PGA),
    ("Gumbel, PGA", WALL, {}, "gumbel", PGA),
    ("Gumbel, Sd in cm", WALL, IN_SD, "gumbel", SD),
]

# The second measure is one that pelicun lacks.
DEMAND_CHECKS = {
    "demands, Sa": {},
    "demands, AvgSA": {"intensity": {"measure": "sa-average", "levels": ["0.8 g"]}},
}
DEMAND_SAMPLES = 20_000
STOREYS = (1, 2, 3)
STOREY_WALL = {"median": 0.01, "beta": 0.4, "cost": 0.1}
DEMAND_TOLERANCES = {
    "demands": 1e-9,
    "medians": 1e-9,
    # pelicun's Latin hypercube is within one sample of the probability.
    "collapse": 2 / DEMAND_SAMPLES,
    # Four standard errors, as the cost of the walls lies from 0 to 0.3.
    "loss": 4 * 0.15 / DEMAND_SAMPLES**0.5,
}

# Means and COVs are compared by their ratios, from this loss up and to this far below 1.
LOSS_TOLERANCE, LEAST_LOSS = 1e-3, 1e-5
COV_TOLERANCE = 0.01
LOSS_LEVELS = (0.005, 60, 500)


def environment(peer):
    folder = ROOT / f".venv-{peer}"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    stamp = folder / "installed.txt"
    if not stamp.exists() or stamp.read_text() != str(INSTALLS[peer]):
        print(f"Installing {peer} into {folder.name}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        for arguments in INSTALLS[peer]:
            subprocess.run([python, "-m", "pip", "install", "-q", *arguments.split()], check=True)
        stamp.write_text(str(INSTALLS[peer]))
    return python


def ask(peer, request, folder, script=None):
    answer = folder / "answer.json"
    subprocess.run(
        [environment(peer), HERE / (script or f"ask_{peer}.py"), json.dumps(request), answer],
        # Compiling OpenQuake's numerical code takes minutes, and none of it is used here.
        env=os.environ | {"NUMBA_DISABLE_JIT": "1", "OQ_DATADIR": str(folder)},
        check=True,
    )
    return json.loads(answer.read_text())


def export(folder, peer, method, *flags):
    """The file, and the warnings as printed."""
    command = [sys.executable, "-m", "pyfrag", "export", folder, "--to", peer, "--method", method]
    done = subprocess.run([*command, *flags], capture_output=True, text=True, check=True)
    return done.stdout.strip(), done.stderr


def hazard_of(spec):
    """The spec's hazard in g, over all the levels that add to a rate."""
    points = yaml.safe_load(spec.read_text(encoding="utf-8"))["hazard"]["points"]
    curve = HazardCurve(
        [parse_quantity(point["level"]).si / G for point in points],
        [1 / float(point["return_period"].removesuffix("yr")) for point in points],
    )
    levels = np.geomspace(0.002, 10, 200)
    return {"levels": levels.tolist(), "annual_rate": curve.rate(levels).tolist()}


def check_rates(title, spec, method, curves, folder):
    """OpenQuake's rates must be ours, unless the export has warned of that very setting."""
    ours, agreed = np.array([curve.annual_rate for curve in curves]), True
    request = {"demand": "PGA", "levels": [1.0], "hazard": hazard_of(spec)}
    print(f"{title:17} {'annual rates of pyfrag':36}", *(f"{rate:.3e}" for rate in ours))
    for flags in ([], ["--tables"]):
        file, warnings = export(folder, "openquake", method, *flags)
        form = "continuous" if b'format="continuous"' in Path(file).read_bytes() else "tables"
        answer = ask("openquake", request | {"file": file, "steps": STEPS_PER_INTERVAL}, folder)
        for steps in STEPS_PER_INTERVAL:
            theirs = np.array(answer["annual_rate"][str(steps)])
            gap = np.abs(theirs / ours - 1).max()
            warned = steps > 1 and form == "continuous" and "steps_per_interval" in warnings
            verdict = "ok" if gap <= RATE_TOLERANCE else "as warned" if warned else "DIFFERENT"
            agreed &= verdict != "DIFFERENT"
            label = f"openquake, {form}, steps {steps}"
            rates = " ".join(f"{rate:.3e}" for rate in theirs)
            print(f"{title:17} {label:36} {rates}, largest gap {gap:.1%} {verdict}")
        if form == "tables":
            break
    return agreed


def check(title, spec, overrides, method, demands, folder):
    result = pyfrag.run(spec, overrides=overrides, report=False)
    result.save(folder, report=False)
    (case,) = result.cases
    curves = [curve for curve in case.fragility if curve.method == method]
    # From below the levels to beyond them, and between them rather than on them.
    x = np.geomspace(0.7 * case.intensity.levels[0], 1.5 * case.intensity.levels[-1], 12)
    ours = np.array([curve.probability_at(x) for curve in curves])
    agreed = True
    forms = [[], ["--tables"]] if "lognormal" in title else [[]]
    for (peer, (demand, unit, factor)), flags in itertools.product(demands.items(), forms):
        file, _ = export(folder, peer, method, *flags)
        request = {"file": file, "demand": demand, "unit": unit, "samples": SAMPLES}
        answer = ask(peer, request | {"levels": list(x * factor)}, folder)
        # pelicun gives the worst state reached, which also counts for the milder ones.
        expected = np.maximum.accumulate(ours[::-1])[::-1] if peer == "pelicun" else ours
        gap = np.abs(np.array(answer["probability"]) - expected).max()
        agrees = bool(gap <= TOLERANCE)
        agreed &= agrees
        print(
            f"{title:17} {peer} {answer['version']:8} {ours.size} probabilities, largest gap "
            f"{gap:.1e} (limit {TOLERANCE:.1e}) {'ok' if agrees else 'DIFFERENT'}",
            *flags,
        )
    if demands is PGA:
        agreed &= check_rates(title, spec, method, curves, folder)
    return agreed


def demand_gaps(case, level, theirs):
    """Between pelicun's assessment at a level and what follows from our own responses."""
    at_level = case.responses["level"] == level
    rows = at_level & (case.responses["status"] == "ok")
    own = {name: values[rows] for name, values in case.responses.items()}
    ours = {"PFA-0-1": own["pga_mps2"], "PFV-0-1": own["pgv_mps"], "PRD-1-1": own["roof_drift"]}
    for n in STOREYS:
        ours[f"PFA-{n}-1"] = own[f"floor_acceleration_{n}_mps2"]
        ours[f"PFV-{n}-1"] = own[f"floor_velocity_{n}_mps"]
        ours[f"PID-{n}-1"] = own[f"drift_{n}"]
        ours[f"RID-{n}-1"] = np.maximum(np.abs(own[f"residual_drift_{n}"]), 1e-4)
    if case.intensity.measure == "sa":
        ours["SA_0.6-0-1"] = own["level"] * G
    collapse = case.curve("collapse").probability_at(level)[0]
    drifts = np.array([own[f"drift_{n}"] for n in STOREYS])
    damaged = ndtr(np.log(drifts / STOREY_WALL["median"]) / STOREY_WALL["beta"]).sum(axis=0).mean()
    medians = {name: np.exp(np.log(values).mean()) for name, values in ours.items()}
    return {
        "demands": max(np.abs(theirs["demands"][name] / ours[name] - 1).max() for name in ours),
        "medians": max(abs(theirs["medians"][name] / medians[name] - 1) for name in ours),
        "collapse": abs(theirs["collapse"] - collapse),
        "loss": abs(theirs["loss"] - collapse - (1 - collapse) * STOREY_WALL["cost"] * damaged),
    }


def check_demands(title, overrides, folder):
    result = pyfrag.run(HERE / "frame.yaml", overrides=overrides, report=False)
    result.save(folder, report=False)
    command = [sys.executable, "-m", "pyfrag", "export", folder, "--to", "pelicun-demands"]
    subprocess.run(command, capture_output=True, check=True)
    index = csv.DictReader((folder / "pyfrag-pelicun-levels.csv").read_text().splitlines())
    rows, agreed = [row for row in index if row["demand_file"]], True
    files = [[str(folder / row[key]) for key in ("demand_file", "collapse_file")] for row in rows]
    request = {"files": files, "samples": DEMAND_SAMPLES, "storeys": 3, "wall": STOREY_WALL}
    answer = ask("pelicun", request, folder, "ask_pelicun_demands.py")
    for row, theirs in zip(rows, answer["levels"], strict=True):
        gaps = demand_gaps(result.cases[0], float(row["level"]), theirs)
        agrees = all(gaps[name] <= most for name, most in DEMAND_TOLERANCES.items())
        agreed &= agrees
        print(
            f"{title:17} pelicun {answer['version']:8} {row['level']:>4} g, collapse "
            f"{theirs['collapse']:.3f}, loss {theirs['loss']:.3f}; gaps:",
            ", ".join(f"{name} {gap:.1e}" for name, gap in gaps.items()),
            "ok" if agrees else "DIFFERENT",
        )
    return agreed


def check_portfolio(folder):
    result = pyfrag.run(ROOT / "specs/portfolio.yaml", report=False)
    result.save(folder, report=False)
    forms = {"fragility": "openquake", "vulnerability": "openquake-vulnerability"}
    request = {key: export(folder, form, "lognormal")[0] for key, form in forms.items()}
    script, x = "ask_openquake_portfolio.py", np.geomspace(*LOSS_LEVELS)
    answer = ask("openquake", request | {"levels": LOSS_LEVELS}, folder, script)
    agreed = list(answer["classes"]) == [case.name for case in result.cases]
    for case in result.cases:
        theirs = answer["classes"][case.name]
        reached = np.array([curve.probability_at(x) for curve in case.fragility])
        mean = np.diff([0, 0.05, 0.2, 0.6, 1]) @ reached
        inner = (mean > LEAST_LOSS) & (mean < 1 - LEAST_LOSS)
        gaps = [
            np.abs(theirs["probability"] - reached).max(),
            (np.abs(theirs["mean"] - mean) / np.maximum(mean, LEAST_LOSS)).max(),
            np.abs(np.array(theirs["cov"])[inner] / silva_cov(mean[inner]) - 1).max(),
        ]
        agrees = all(np.less_equal(gaps, [TOLERANCE, LOSS_TOLERANCE, COV_TOLERANCE]))
        agrees &= theirs["measure"] == str(case.intensity.definition)
        agreed &= agrees
        print(
            f"{case.name:17} openquake {answer['version']:8} gaps: probability {gaps[0]:.1e}, "
            f"mean loss {gaps[1]:.1e}, COV {gaps[2]:.1e} {'ok' if agrees else 'DIFFERENT'}"
        )
    return agreed & check_class_in_pelicun(result.cases[2], folder)


def check_class_in_pelicun(case, folder):
    x = case.intensity.levels[::2]
    request = {"file": export(folder, "pelicun", "lognormal")[0], "name": case.name, "unit": "g"}
    request |= {"demand": f"SA_{case.intensity.period}", "samples": SAMPLES, "levels": list(x)}
    answer = ask("pelicun", request, folder)
    ours = np.array([curve.probability_at(x) for curve in case.fragility])
    gap = np.abs(answer["probability"] - ours).max()
    verdict = "ok" if gap <= TOLERANCE else "DIFFERENT"
    print(f"{case.name:17} pelicun {answer['version']:8} largest gap {gap:.1e} {verdict}")
    return gap <= TOLERANCE


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        outcomes = [check(*row, Path(scratch, str(n))) for n, row in enumerate(CHECKS)]
        outcomes += [check_demands(*row, Path(scratch, row[0])) for row in DEMAND_CHECKS.items()]
        outcomes.append(check_portfolio(Path(scratch, "portfolio")))
    sys.exit(0 if all(outcomes) else 1)
