"""The batches of analyses that kernel.py times."""

import itertools
from dataclasses import dataclass

import numpy as np

from pyfrag.core.units import G
from pyfrag.motion.record import MotionSet
from pyfrag.motion.simulation.kanai_tajimi import KanaiTajimi
from pyfrag.structure.dynamics import pack
from pyfrag.structure.protocol import Solver
from pyfrag.structure.springs.peak_oriented import PeakOriented
from pyfrag.structure.springs.takeda import Takeda
from pyfrag.structure.stick import Stick
from pyfrag.structure.wall.storey import concrete_modulus, uncracked_stiffness

INCH, KIP = 0.0254, 4448.2216152605

# The building, variables and levels of specs/shear-wall-building.yaml.
MASSES = np.array([2.199, 2.134, 2.105, 2.105, 1.817]) * KIP / INCH
HEIGHTS = np.array([180, 156, 156, 156, 156]) * INCH
AREAS = np.array([1390, 1390, 1400, 1400, 1400]) * INCH**2
STRUCTURES = [(0.02, 0.04, 0.06), (0.10, 0.17, 0.25), (0.01, 0.03, 0.05), (0.002, 0.0025, 0.003)]
MOTIONS = [(1.5, 3.0, 4.5), (0.36, 0.60, 0.84), (5.0, 10.0, 15.0)]
LEVELS = np.array([0.045, 0.075, 0.1, 0.2, 0.4, 0.6]) * G
SEED = 1988

DETERIORATION = {"gamma": 100.0, "cap_ductility": 6.0, "post_cap": -0.1}  # SSD100M6


@dataclass(frozen=True)
class Workload:
    name: str
    target: float | None  # the least ratio to OpenSeesPy that we aim for
    stick: Stick
    motions: MotionSet
    structure: np.ndarray
    motion: np.ndarray
    scale: np.ndarray
    peer: dict | None = None  # OpenSees' own arguments, where the stick was made from them

    def batch(self, factor=1.0, *, copies=1):
        """The kernel's input, at the motions' own time step, with the scales multiplied."""
        columns = (self.structure, self.motion, self.scale * factor)
        chosen = (np.tile(column, copies) for column in columns)
        return pack(self.stick, self.motions, *chosen, Solver(substeps=1))

    def steps(self):
        return self.motions.points[self.motion].sum()


def workloads():
    pairs = np.repeat(np.arange(81), LEVELS.size)
    motions = kanai_tajimi(81)

    def study(name, target, stick):
        structure = pairs % stick.samples
        return Workload(name, target, stick, motions, structure, pairs, np.tile(LEVELS, 81))

    return [
        study("Takeda, 5 storeys", 400, shear_walls(Takeda, 1, pinching=0.3)),
        study("Peak-oriented oscillator", 400, frame_oscillator()),
        study("Peak-oriented, 5 storeys", 250, shear_walls(PeakOriented, 1, **DETERIORATION)),
        study("Peak-oriented, 20 storeys", 250, shear_walls(PeakOriented, 4, **DETERIORATION)),
        stripes(),
    ]


def kanai_tajimi(count, dt=0.01, stretch=1.0):
    """The study's motions, in random order, each with a peak of 1 m/s²."""
    combinations = np.array(list(itertools.product(*MOTIONS)))
    order = np.random.default_rng(SEED).permutation(count) % len(combinations)
    hertz, damping, strong = combinations[order].T
    model = KanaiTajimi(
        frequency=2 * np.pi * hertz,
        damping=damping,
        cutoff=2 * np.pi * 25,
        dt=dt,
        rise=2.5,
        strong=strong * stretch,
        decay=2.5,
    )
    return model.simulate(np.random.SeedSequence(SEED), range(count))


def shear_walls(model, repeat, **parameters):
    """The study's 81 structures. With each storey repeated, the walls thicken to carry it."""
    damping, cracking, hardening, strain = np.array(list(itertools.product(*STRUCTURES))).T
    modulus = concrete_modulus(3000 * KIP / 1000 / INCH**2)
    masses, heights, areas = (np.repeat(v, repeat) for v in (MASSES, HEIGHTS, AREAS * repeat))
    springs = []
    for height, area in zip(heights, areas, strict=True):
        stiffness = cracking * uncracked_stiffness(modulus, 0.2, area, height)
        backbone = {"stiffness": stiffness, "yield_force": stiffness * strain * height}
        springs.append(model(**backbone, hardening=hardening, **parameters))
    return Stick(masses=masses, heights=heights, springs=springs, damping_ratio=damping)


def frame_oscillator():
    """Building A of Borekci and Kircil (2011)."""
    spring = PeakOriented(
        stiffness=3.05 / 0.038, yield_force=3.05, hardening=0.0142, **DETERIORATION
    )
    return Stick(masses=[1.0], heights=[1.0], springs=[spring], damping_ratio=0.05)


def stripes():
    """60 motions of unequal length and time step, at 25 scales that reach well into collapse."""
    motions = MotionSet.join([kanai_tajimi(20, dt, stretch=2.0) for dt in (0.005, 0.01, 0.02)])
    motion = np.repeat(np.arange(60), 25)
    scale = np.tile(np.linspace(0.06, 1.5, 25) * G, 60)
    name = "Oscillator, stripes to collapse"
    return Workload(name, None, frame_oscillator(), motions, 0 * motion, motion, scale)
