"""The kernel against another build of pyfrag, for `kernel.py --baseline`.

The other build runs this file: pickled requests in, pickled replies out. The two take short
turns, so that both meet the same state of the machine.
"""

import os
import pickle
import subprocess
import sys
import time
from dataclasses import fields

import numpy as np

import pyfrag
from pyfrag import _core

TURNS = 41


def timed(batch):
    """CPU seconds on one thread, and the bytes of all results."""
    start = time.process_time()
    status, steps, tables = _core.respond(batch, 1)
    return time.process_time() - start, np.column_stack([status, steps, *tables]).tobytes()


def compare_builds(python, workloads):
    print(f"\nCPU time over that of {python}: the median of {TURNS} turns, and its quartiles")
    if hasattr(os, "sched_setaffinity"):
        # Both on one core, since the cores of a virtual machine differ in speed.
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([python, __file__], env=environment, **pipes) as other:

        def ask(request):
            pickle.dump(request, other.stdin)
            other.stdin.flush()
            return pickle.load(other.stdout)

        for workload in workloads:
            batch = workload.batch()
            same = (
                ask((batch, [described(s) for s in workload.stick.springs]))[1] == timed(batch)[1]
            )
            ratios = [timed(batch)[0] / ask(None)[0] for _ in range(TURNS)]
            low, ratio, high = np.percentile(ratios, [25, 50, 75])
            print(f"  {workload.name:<34}{ratio:.3f} ({low:.3f} to {high:.3f})", end="  ")
            print(f"target 1.05: {'met' if ratio < 1.05 else 'MISSED'};", end=" ")
            print("the same bits" if same else "OTHER BITS", flush=True)


def described(spring):
    """Its public class and the arguments that were given, which every release understands."""
    values = {field.name: (getattr(spring, field.name), field.default) for field in fields(spring)}
    given = {name: v for name, (v, default) in values.items() if not np.array_equal(v, default)}
    return type(spring).__name__, given


def for_this_kernel(kind, arguments):
    spring = getattr(pyfrag, kind)(**arguments)
    is_first_release = not hasattr(spring, "for_kernel")
    return (spring.model, spring.parameters()) if is_first_release else [spring.for_kernel()]


def serve():
    """A request is a new batch with its springs, or None to run the last one again."""
    while sys.stdin.buffer.peek(1):
        if request := pickle.load(sys.stdin.buffer):
            batch, springs = request
            batch["springs"] = [for_this_kernel(*spring) for spring in springs]
        pickle.dump(timed(batch), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()
