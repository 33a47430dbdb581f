"""The kernel against OpenSeesPy: CPU time per time step on one core, interleaved in one run.

    .venv/bin/python benchmarks/kernel.py --peer .venv-bench/bin/python

Both programs get the same structures, motions, scales and time step, and both give peak storey
displacements and peak absolute floor accelerations. Only completed steps count, and OpenSeesPy
stops where pyfrag finds a collapse. Its time is that of the `analyze` call alone; pyfrag's is
that of the whole call into the extension.

With `--baseline PYTHON`, the first release's models are also timed against another build of pyfrag.
"""

import argparse
import json
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from kernel_baseline import compare_builds
from kernel_materials import material_workloads
from kernel_workloads import workloads

from pyfrag import _core

ELASTIC = 1e-3  # a factor on the scales that keeps every storey elastic
SHARE = 13  # OpenSeesPy runs one in so many analyses of each further material; every level occurs
SYSTEMS = ["ProfileSPD", "BandSPD", "BandGeneral", "FullGeneral"]
TESTS = ["RelativeNormUnbalance", "NormUnbalance", "EnergyIncr", "NormDispIncr"]


@contextmanager
def opensees(python, script="opensees_peer.py"):
    """A function that runs one request in the script."""
    command = [python, Path(__file__).with_name(script)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, **pipes) as process:

        def ask(request):
            print(json.dumps(request), file=process.stdin, flush=True)
            reply = process.stdout.readline()
            if not reply:
                raise SystemExit(f"{python} cannot run OpenSeesPy; see docs/validation/opensees.md")
            return json.loads(reply)

        yield ask


def request(batch, analysis, steps, materials=None):
    """One analysis of a batch, as the peer takes it. `materials` replace the batch's springs."""
    sample, motion = batch["structure"][analysis], batch["motion"][analysis]
    start, stop = batch["offsets"][motion : motion + 2]
    ground = batch["acceleration"][start:stop] * batch["scale"][analysis]
    return {
        "masses": batch["masses"][sample].tolist(),
        **(materials or springs_of(batch, sample)),
        "rayleigh": batch["rayleigh"][sample].tolist(),
        "ground": [0.0] * bool(ground[0]) + ground.tolist(),
        "dt": batch["dt"][motion],
        "steps": int(steps),
    }


def springs_of(batch, sample):
    springs = [
        (model, {name: values[sample % values.size] for name, values in parameters.items()})
        for ((model, parameters),) in batch["springs"]
    ]
    lowest = springs[0][1]
    return {"springs": springs, "yield_point": (lowest["stiffness"], lowest["yield_force"])}


def kernel_cost(batch, path=None, at_least=0.1):
    """Nanoseconds of CPU time per step, on one thread."""
    steps, start = 0, time.process_time()
    while (seconds := time.process_time() - start) < at_least:
        steps += _core.respond(batch, 1, path)[1].sum()
    return 1e9 * seconds / steps


def peer_cost(replies):
    return 1e9 * sum(r["seconds"] for r in replies) / sum(r["steps"] for r in replies)


def fastest_settings(ask, requests):
    """The peer's quickest convergence test, and with it the quickest equation solver."""

    def cost(settings):
        replies = [ask(analysis | settings) for analysis in requests]
        return peer_cost(replies) * (1 + sum(not reply["finished"] for reply in replies))

    def quickest(choices):
        costs = np.min([[cost(settings) for settings in choices] for _ in range(3)], axis=0)
        return choices[costs.argmin()]

    settings = quickest([{"system": SYSTEMS[0], "test": test} for test in TESTS])
    return quickest([settings | {"system": system} for system in SYSTEMS])


def compare(workload, ask, rounds):
    """Takes turns between the programs, so that both meet the same state of the machine."""
    batch = workload.batch()
    elastic = workload.batch(ELASTIC)
    status, steps, (drift, acceleration, _) = _core.respond(batch, 1)
    requests = [request(batch, analysis, count) for analysis, count in enumerate(steps)]
    settings = fastest_settings(ask, requests[1 :: len(requests) // 3 + 2])

    paths = [*_core.instruction_sets(), "plain"]
    costs = {name: [] for name in [*paths, "elastic"]}
    replies = [None] * len(requests)
    for turn in range(rounds):
        replies[turn::rounds] = [ask(analysis | settings) for analysis in requests[turn::rounds]]
        for path in paths:
            costs[path].append(kernel_cost(batch, path))
        costs["elastic"].append(kernel_cost(elastic))
    cost = {name: np.mean(values) for name, values in costs.items()}
    peer, best = peer_cost(replies), cost[paths[0]]

    print(f"\n{workload.name}: {steps.size} analyses, {steps.sum():,} steps,", end=" ")
    print(f"{(status == 1).sum()} collapsed, {(status == 2).sum()} unconverged")
    print(f"  {'OpenSeesPy':<10}{peer:10.1f} ns/step  {settings['system']}, {settings['test']}")
    for path in paths:
        print(f"  {path:<10}{cost[path]:10.1f} ns/step {peer / cost[path]:6.0f} x")
    print(f"  elastic stepping takes {cost['elastic']:.1f} ns;", end=" ")
    print(f"yielding makes that {best / cost['elastic']:.2f} times as long")
    report_answers(workload, np.hstack([drift, acceleration]), replies)
    if workload.target:
        verdict = "met" if peer / best >= workload.target else "MISSED"
        print(f"  target {workload.target} x: {verdict}", flush=True)


def report_answers(workload, peaks, replies):
    finished = np.array([reply["finished"] for reply in replies])
    if not finished.all():
        print(f"  OpenSeesPy did not converge in {(~finished).sum()} analyses")
    if workload.stick.springs[0].model == "takeda":
        print("  answers are not compared: OpenSees' Hysteretic has other rules")
        return
    theirs = np.array([reply["peaks"] for reply in replies])
    errors = np.abs(theirs / peaks - 1).max(axis=1)[finished]
    print(f"  peaks differ by {np.median(errors):.0e} (median) and {errors.max():.0e} (worst)")
    if workload.name.startswith("flag"):
        print("  OpenSees' flag keeps an offset from its last cycle, and ours does not")


def compare_material(workload, ask):
    """As `compare`, on the default path alone and in one line."""
    batch = workload.batch()
    _, steps, (drift, acceleration, _) = _core.respond(batch, 1)
    chosen = np.arange(0, steps.size, SHARE)
    requests = [request(batch, i, steps[i], workload.peer) for i in chosen]
    settings = fastest_settings(ask, requests[3:5])
    costs, replies = [], []
    # A shared machine changes its pace within seconds, so the turns are short and many.
    for analysis in requests * 2:
        replies.append(ask(analysis | settings))
        costs.append(kernel_cost(batch))
    peer, cost, replies = peer_cost(replies), np.mean(costs), replies[: len(requests)]
    verdict = "met" if peer / cost >= workload.target else "MISSED"
    print(f"{workload.name:<34}{peer:8.0f} and {cost:5.1f} ns/step {peer / cost:5.0f} x", end="")
    print(f"  target {workload.target} x: {verdict}")
    report_answers(workload, np.hstack([drift, acceleration])[chosen], replies)


def two_threads(workload, rounds):
    """The wall-clock gain from a second thread, in the median of several pairs of runs."""
    copies = int(np.ceil(0.3e9 / kernel_cost(workload.batch()) / workload.steps()))
    batch = workload.batch(copies=copies)

    def seconds(threads):
        start = time.perf_counter()
        _core.respond(batch, threads)
        return time.perf_counter() - start

    gain = np.median([seconds(1) / seconds(2) for _ in range(3 * rounds)])
    print(f"  two threads: {gain:.2f} x one, on {batch['scale'].size} analyses (target 1.8)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", required=True, help="a Python that has OpenSeesPy")
    parser.add_argument("--rounds", type=int, default=5, help="turns that each program takes")
    parser.add_argument("--baseline", help="a Python that has another build of pyfrag")
    arguments = parser.parse_args()
    with opensees(arguments.peer) as ask:
        for workload in workloads():
            compare(workload, ask, arguments.rounds)
            two_threads(workload, arguments.rounds)
        print("\nFurther materials, in OpenSeesPy and in pyfrag")
        for workload in material_workloads():
            compare_material(workload, ask)
    if arguments.baseline:
        compare_builds(arguments.baseline, workloads())


if __name__ == "__main__":
    main()
