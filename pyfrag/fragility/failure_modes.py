"""Capacities of a building and its equipment, set against responses to give safety margins."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from pyfrag.arrays import Floats
from pyfrag.fragility.margins import Margin
from pyfrag.units import G

CONCENTRATION = 12.0


@dataclass(frozen=True, eq=False)
class Response:
    """Lognormal peak responses: `median` and `beta_r` are (levels, checks)."""

    median: Floats
    beta_r: Floats
    beta_u: float

    def take(self, checks: slice | list[int]) -> "Response":
        return Response(self.median[:, checks], self.beta_r[:, checks], self.beta_u)


@dataclass(frozen=True, eq=False)
class Capacity:
    """A lognormal capacity, with one median for all checks or one for each."""

    median: Floats | float
    beta_r: float = 0.0
    beta_u: float = 0.0

    def margin(self, response: Response) -> Margin:
        log_median = np.log(self.median / response.median)
        return Margin.of(log_median, response.beta_r, response.beta_u, self.beta_r, self.beta_u)


@dataclass(frozen=True)
class Ductility:
    """Ultimate ductility, and the exponent by which damage gathers in the most stressed storey."""

    median: float
    beta: float = 0.0
    concentration: float = CONCENTRATION

    def margin(self, force: Response, strength: Capacity, flexibility: Floats) -> Margin:
        """The storeys of one stick, in shear or in bending, past yield to their ultimate ductility.

        By equal energy one oscillator bears √(2μ − 1) times its strength. A storey that holds the
        share e of the elastic energy, and takes the share s of the plastic energy, bears
        F = √(1 + 2 (μ − 1) e / s), with s proportional to e (force / strength)^concentration.
        `flexibility` is height over area, or height over second moment.
        """
        elastic = strength.margin(force)
        energy = np.log(force.median**2 * flexibility)
        energy -= logsumexp(energy, axis=1, keepdims=True)
        weight = -self.concentration * elastic.log_median
        log_ratio = logsumexp(energy + weight, axis=1, keepdims=True) - weight  # ln(e / s)
        with np.errstate(divide="ignore"):
            log_square = np.logaddexp(0.0, np.log(2 * (self.median - 1)) + log_ratio)
        # beta times d ln F / d ln μ
        scatter = self.beta * self.median * np.exp(log_ratio - log_square)
        return Margin.of(
            elastic.log_median + log_square / 2,
            elastic.response_r,
            elastic.response_u,
            np.hypot(elastic.capacity_r, scatter),
            elastic.capacity_u,
        )


def overturning_acceleration(
    *,
    weight: float,
    centre_height: float,
    bolt_span: float,
    bolt_force: float,
    vertical_coefficient: float = 0.0,
) -> float:
    """The acceleration that breaks one line of anchors, by moments about the other line.

    `bolt_force` is the strength of all the bolts of one line. The centre of mass is midway
    between the lines, and upward shaking takes `vertical_coefficient` of the weight away.
    """
    restoring = (bolt_force + weight * (1 - vertical_coefficient) / 2) * bolt_span
    return G * restoring / (weight * centre_height)


def wall_moment(
    area: Floats, second_moment: Floats, axial_force: Floats, steel_stress: float
) -> Floats:
    """The yield moment of a wall with evenly spread steel: (As fy + N) times half its length.

    `steel_stress` is the steel ratio times the yield stress. The length is that of the rectangle
    with this area and second moment.
    """
    return np.asarray((steel_stress * area + axial_force) * np.sqrt(12 * second_moment / area) / 2)
