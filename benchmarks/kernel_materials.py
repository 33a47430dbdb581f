"""The further springs and the dampers, as OpenSees' arguments. All numbers are assumed."""

from dataclasses import replace

import numpy as np
from kernel_workloads import LEVELS, Workload, frame_oscillator, kanai_tajimi, shear_walls

import pyfrag

MIDDLE = 40  # of the study's 81 structures
ADDED_DAMPING = 0.1  # in the first mode, at the yield displacement


def steel01(ke, fy):
    return [("Steel01", [fy, ke, 0.03])]


def steel02(ke, fy):
    return [("Steel02", [fy, ke, 0.03, 18.0, 0.925, 0.15])]


def flag(ke, fy):
    return [("SelfCentering", [ke, 0.05 * ke, fy, 0.6])]


def imk(name, ke, fy, modes, *pinching):
    uy = fy / ke
    side = [5 * uy, 11.5 * uy, 100 * uy, fy, 1.15, 0.2]
    return [(name, [ke, *side, *side, *[100 * uy] * modes, *[1.0] * modes, 1.0, 1.0, *pinching])]


def imk_bilinear(ke, fy):
    return imk("IMKBilin", ke, fy, 3)


def imk_pinching(ke, fy):
    return imk("IMKPinching", ke, fy, 4, 0.4, 0.5)


def pinching4(ke, fy, damage=(0.0,) * 15):
    backbone = np.array([(0.5, 0.5), (0.9, 1.6), (1.05, 3.5), (0.45, 9.0)]) * (fy, fy / ke)
    points = [*backbone.ravel().tolist(), *(-backbone).ravel().tolist()]
    return [("Pinching4", [*points, *[0.3, 0.18, -0.05] * 2, *damage, 10.0, "energy"])]


def damaged_pinching4(ke, fy):
    """Its unloading, reloading and strength deteriorate by energy."""
    return pinching4(ke, fy, [0.3, 0.1, 1, 1, 0.5, 0.2, 0.1, 1, 1, 0.3, 0.0, 0.2, 1, 1, 0.3])


def frame_and_wall(ke, fy):
    return steel01(0.6 * ke, 0.8 * fy) + pinching4(0.4 * ke, 0.2 * fy)


# The springs of a storey, the exponent of its damper, and the least ratio to OpenSeesPy.
MATERIALS = {
    "pinching4": (pinching4, None, 400),
    "pinching4 with damage": (damaged_pinching4, None, 400),
    "imk-bilinear": (imk_bilinear, None, 400),
    "imk-pinching": (imk_pinching, None, 400),
    "flag": (flag, None, 400),
    "menegotto-pinto": (steel02, None, 40),
    "bilinear + pinching4": (frame_and_wall, None, 400),
    "linear damper": (steel01, 1.0, 400),
    # OpenSees often fails to converge at lower exponents.
    "damper, exponent 0.5": (steel01, 0.5, 40),
}


def material_workloads():
    """Each material in an oscillator and in five storeys, under the study's motions and levels."""
    motions, motion = kanai_tajimi(81), np.repeat(np.arange(81), LEVELS.size)
    walls = shear_walls(pyfrag.Bilinear, 1).take([MIDDLE])
    for name, (springs, exponent, target) in MATERIALS.items():
        for kind, plain in [("oscillator", frame_oscillator()), ("5 storeys", walls)]:
            stick, peer = rebuilt(plain, springs, exponent)
            columns = 0 * motion, motion, np.tile(LEVELS, 81)
            yield Workload(f"{name}, {kind}", target, stick, motions, *columns, peer)


def rebuilt(stick, springs, exponent):
    """The stick with other springs of the same strengths, and what the peer needs to build it."""
    ke, uy, omega = (
        stick.stiffnesses()[0],
        stick.yield_displacements()[0],
        stick.frequencies()[0, 0],
    )
    materials = [springs(k, k * u) for k, u in zip(ke, uy, strict=True)]
    parallel = [pyfrag.Parallel([pyfrag.from_opensees(*m) for m in parts]) for parts in materials]
    dampers = []
    if exponent:
        coefficients = 2 * ADDED_DAMPING * ke * uy / (omega * uy) ** exponent
        dampers = [(coefficient, exponent) for coefficient in coefficients]
    ours = [pyfrag.Damper(force=c, velocity=1.0, exponent=power) for c, power in dampers]
    peer = {"materials": materials, "dampers": dampers, "yield_point": (ke[0], ke[0] * uy[0])}
    return replace(stick, springs=parallel, dampers=ours or None), peer
