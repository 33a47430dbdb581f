"""Frames against OpenSeesPy: CPU time per time step on one core, interleaved in one run.

    .venv/bin/python benchmarks/frames.py --peer .venv-bench/bin/python

pyfrag runs each frame under 22 motions at four levels, from first yielding to collapse. OpenSeesPy
runs two of those analyses at each level, and stops where pyfrag does. Its time is that of the
`analyze` calls alone; pyfrag's is that of the whole call into the extension, gravity included.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import yaml
from kernel import opensees, peer_cost
from kernel_workloads import kanai_tajimi

from pyfrag import _core
from pyfrag.core import G
from pyfrag.motion.intensity import spectral_acceleration
from pyfrag.structure.frame.dynamics import pack
from pyfrag.structure.protocol import Solver
from pyfrag.studies.lone_structure import read_lone_structure

FOLDER = Path(__file__).parent.parent / "tests/validation/frames/data"
# The file, the least ratio that we aim for, and the Sa(T1) in g at which about half collapse.
FRAMES = {
    "2 x 1 bilinear": ("steel2", None, 4.0),
    "4 x 3 imk-bilinear": ("steel4", 500, 1.0),
    "4 x 3 peak-oriented": ("rc4", 500, 2.0),
    "8 x 3 peak-oriented": ("rc8", 500, 0.8),
}
LEVELS = np.array([0.15, 0.35, 0.65, 1.0])  # as shares of that
MOTIONS = 22
SHARE = 11
ROUNDS = 3
SETTINGS = {
    "algorithm": ["Newton", "KrylovNewton", "NewtonLineSearch", "ModifiedNewton"],
    # Each keeps the peaks within about a thousandth.
    "test": [["NormDispIncr", 1e-6], ["NormUnbalance", 10.0], ["EnergyIncr", 1e-5]],
    "system": ["ProfileSPD", "BandSPD", "BandGeneral", "SparseSYM", "UmfPack"],
}
TRIAL_STEPS = 400
AGREEMENT = 0.01


def spec_of(name):
    return yaml.safe_load((FOLDER / f"{name}.yaml").read_text(encoding="utf-8"))["structure"]


def study(spec, collapse_level):
    """The frame, and the kernel's input at the motions' own time step."""
    structure, motions = read_lone_structure(spec)[0], kanai_tajimi(MOTIONS)
    motion = np.repeat(np.arange(MOTIONS), LEVELS.size)
    own = spectral_acceleration(motions, structure.periods()[0], 0.05)[motion]
    scale = collapse_level * G * np.tile(LEVELS, MOTIONS) / own
    frame, frequencies = structure.frame, structure.frequencies
    return frame, pack(frame, frequencies, motions, 0, motion, scale, Solver(substeps=1))


def request(frame, batch, analysis, steps):
    """One analysis of a batch, as opensees_frames.py takes it."""
    frames, analyses = batch

    def plain(springs):
        return [(model, {n: float(x[0]) for n, x in values.items()}) for model, values in springs]

    hinges, motion = plain(frames["hinges"]), analyses["motion"][analysis]
    start, stop = analyses["offsets"][motion : motion + 2]
    ground = analyses["acceleration"][start:stop] * analyses["scale"][analysis]
    keys = "kind", "storey", "place", "rigidity", "axial", "load"
    return {
        "bays": frame.bays,
        "heights": frame.heights()[0].tolist(),
        "masses": frame.floor_masses()[0].tolist(),
        "members": [
            {key: getattr(member, key) for key in keys} | {"hinges": hinges[2 * i : 2 * i + 2]}
            for i, member in enumerate(frame.members)
        ],
        "springs": [plain(storey) for storey in frames["springs"]],
        "rayleigh": frames["rayleigh"][0].tolist(),
        "ground": [0.0] * bool(ground[0]) + ground.tolist(),
        "dt": analyses["dt"][motion],
        "substeps": int(analyses["substeps"][analysis]),
        "steps": int(steps),
    }


def kernel_cost(batch, path=None):
    """Nanoseconds of CPU time per step, on one thread."""
    start = time.process_time()
    steps = _core.frame_respond(*batch, 1, path)[1].sum()
    return 1e9 * (time.process_time() - start) / steps


def fastest_settings(ask, analysis):
    """The peer's quickest choice of each setting in turn, on the start of one analysis."""
    settings = {key: choices[0] for key, choices in SETTINGS.items()}
    analysis = analysis | {"steps": min(analysis["steps"], TRIAL_STEPS)}
    expected = ask(analysis | settings)["displacement"]

    def cost(reply):
        """Some combinations report success with wrong answers."""
        agrees = reply["status"] == "ok" and np.allclose(reply["displacement"], expected, AGREEMENT)
        return reply["seconds"] if agrees else np.inf

    for key, choices in SETTINGS.items():
        costs = [cost(ask(analysis | settings | {key: choice})) for choice in choices * ROUNDS]
        settings[key] = choices[np.argmin(costs) % len(choices)]
    return settings


def compare(name, ask):
    file, target, collapse_level = FRAMES[name]
    frame, batch = study(spec_of(file), collapse_level)
    status, steps, (displacement, acceleration, *_) = _core.frame_respond(*batch, 1)
    chosen = np.arange(0, steps.size, SHARE)
    requests = [request(frame, batch, i, steps[i]) for i in chosen]
    settings, costs, replies = fastest_settings(ask, requests[2]), [], []
    # A shared machine changes its pace within seconds, so the turns are short and many.
    for analysis in requests * ROUNDS:
        replies.append(ask(analysis | settings))
        costs.append(kernel_cost(batch))
    peer, cost, replies = peer_cost(replies), np.mean(costs), replies[: len(requests)]

    print(f"\n{name}: {steps.size} analyses, {steps.sum():,} steps,", end=" ")
    print(f"{(status == 1).sum()} collapsed, {(status == 2).sum()} unconverged")
    print(f"  {'OpenSeesPy':<10}{peer:10.0f} ns/step ", *settings.values())
    print(f"  {_core.instruction_sets()[0]:<10}{cost:10.0f} ns/step {peer / cost:6.0f} x")
    for path in [*_core.instruction_sets()[1:], "plain"]:
        other = kernel_cost(batch, path)
        print(f"  {path:<10}{other:10.0f} ns/step {peer / other:6.0f} x")
    finished = np.array([reply["status"] == "ok" for reply in replies])
    theirs = np.array([reply["displacement"] + reply["acceleration"] for reply in replies])
    errors = np.abs(theirs / np.hstack([displacement, acceleration])[chosen] - 1).max(axis=1)
    print(f"  OpenSeesPy finished {finished.sum()} of {finished.size}; peaks differ by", end=" ")
    print(f"{np.median(errors[finished]):.0e} (median) and {errors[finished].max():.0e} (worst)")
    if errors[finished].max() > AGREEMENT:
        print("  the answers differ, so this ratio does not count", flush=True)
    elif target:
        print(f"  target {target} x: {'met' if peer / cost >= target else 'MISSED'}", flush=True)


def growth(rounds=3):
    """The 4 x 3 frame with each storey split into several, which keeps its period and strength."""
    batches = {}
    for parts in (1, 2, 4, 8):
        spec = spec_of("rc4")
        frame = spec["frame"]
        for storey in frame["storeys"]:
            storey["weight"] = f"{float(storey['weight'].split()[0]) / parts} kN"
            storey["repeat"] = storey.get("repeat", 1) * parts
        frame["elastic_modulus"] = f"{float(frame['elastic_modulus'].split()[0]) * parts} GPa"
        batches[4 * parts] = study(spec, FRAMES["4 x 3 peak-oriented"][2] / 2)[1]
    costs = np.min([[kernel_cost(batch) for batch in batches.values()] for _ in range(rounds)], 0)
    print("\nTime for each storey of a peak-oriented frame of three bays")
    each = costs / list(batches)
    for storeys, cost in zip(batches, each, strict=True):
        print(f"  {storeys:2} storeys{cost:8.1f} ns/step {cost / each[0]:5.2f} x")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", required=True, help="a Python that has OpenSeesPy")
    with opensees(parser.parse_args().peer, "opensees_frames.py") as ask:
        for name in FRAMES:
            compare(name, ask)
    growth()


if __name__ == "__main__":
    main()
