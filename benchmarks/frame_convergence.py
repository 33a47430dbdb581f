"""How often an analysis of a frame finds no solution, on the way to collapse.

    .venv/bin/python benchmarks/frame_convergence.py [--records INDEX.csv]

Each random frame is run under each record, at levels of Sa(T1) that rise by 40 % until it
collapses. Without records, 60 simulated motions stand in.
"""

import argparse
import time

import numpy as np
from kernel_workloads import kanai_tajimi
from varied_frames import varied_frame

import pyfrag
from pyfrag.core import G, Status
from pyfrag.motion.intensity import spectral_acceleration
from pyfrag.motion.record import MotionSet
from pyfrag.structure.protocol import Solver
from pyfrag.studies.lone_structure import read_lone_structure

FIRST_LEVEL, GROWTH, MOST_LEVELS = 0.2 * G, 1.4, 25  # the first is for a period of 1 s


def to_collapse(structure, motions):
    """The status of every analysis."""
    period = structure.periods()[0]
    scale = FIRST_LEVEL / period / spectral_acceleration(motions, period, 0.05)
    standing, statuses = np.arange(scale.size), []
    while standing.size and len(statuses) < MOST_LEVELS:
        factors = scale[standing] * GROWTH ** len(statuses)
        status, _ = structure.respond(motions, 0 * standing, standing, factors, Solver(), None)
        statuses.append(status)
        standing = standing[status == Status.OK]
    return np.concatenate(statuses)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", help="an index of records")
    parser.add_argument("--frames", type=int, default=40)
    arguments = parser.parse_args()
    motions = MotionSet.of(pyfrag.read_records(arguments.records)) if arguments.records else None
    motions, random = motions or kanai_tajimi(60), np.random.default_rng(695)
    counts, done, start = np.zeros(len(Status), int), 0, time.process_time()
    while done < arguments.frames:
        spec = varied_frame(random)
        try:
            structure = read_lone_structure(spec)[0]
        except pyfrag.InputError as error:
            print(f"refused: {error.problems[0].message}")
            continue
        own = np.bincount(to_collapse(structure, motions), minlength=len(Status))
        counts, done, frame = counts + own, done + 1, spec["frame"]
        if own[Status.UNCONVERGED]:
            size = f"{len(frame['storeys'])} x {len(frame['bays'])}"
            print(f"frame {done}, {size}: {own[Status.UNCONVERGED]} unconverged; {frame['hinge']}")
    _, collapsed, unconverged = counts
    print(f"{counts.sum():,} analyses in {time.process_time() - start:.0f} CPU seconds:", end=" ")
    print(f"{collapsed:,} collapsed and {unconverged} unconverged")
    share = unconverged / (collapsed + unconverged)
    print(f"{share:.2%} of those that stopped early are unconverged (target under 0.5 %)")


if __name__ == "__main__":
    main()
