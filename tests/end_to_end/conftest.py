"""A frame, its records, and their response worked out with numpy and scipy alone.

The tests of this folder go from a spec to the figures of its result through the public API only.
Nothing is symmetric in them, so that a value taken from the wrong place changes the answer.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, linalg, signal

import pyfrag

G = 9.80665


@dataclass(frozen=True)
class Records:
    """Accelerations in m/s², a row to a record, and the files that hold them in g."""

    files: list
    ground: np.ndarray
    dt = 0.01

    @property
    def pga(self):
        """In g."""
        return np.abs(self.ground).max(axis=1) / G

    def spec(self):
        return {"records": [{"file": str(f), "dt": "0.01 s", "unit": "g"} for f in self.files]}


@dataclass(frozen=True)
class Frame:
    """A bilinear shear stick in SI, from the ground up. A hardening of 1 is elastic."""

    masses: tuple = (310e3, 240e3, 130e3)
    heights: tuple = (4.6, 3.7, 2.8)
    stiffnesses: tuple = (190e6, 95e6, 60e6)
    strengths: tuple = (2600e3, 1500e3, 800e3)
    hardening: float = 0.04
    damping: float = 0.03
    modes: tuple = (1, 2)
    p_delta: bool = False

    but = replace

    def spec(self):
        storeys = [
            {"weight": f"{m * G} N", "height": f"{h} m", "stiffness": f"{k} N/m"}
            | ({"yield_force": f"{f} N"} if self.hardening < 1 else {})
            for m, h, k, f in zip(
                self.masses, self.heights, self.stiffnesses, self.strengths, strict=True
            )
        ]
        bilinear = {"model": "bilinear", "hardening": self.hardening}
        modes = {} if self.modes == (1, 2) else {"modes": list(self.modes)}
        return {
            "storeys": storeys,
            "hysteresis": bilinear if self.hardening < 1 else {"model": "elastic"},
            "damping": {"ratio": self.damping, **modes},
            "p_delta": self.p_delta,
        }

    @property
    def _to_storeys(self):
        return np.eye(len(self.masses)) - np.eye(len(self.masses), k=-1)

    def _matrix(self, slopes):
        return self._to_storeys.T @ (np.asarray(slopes)[..., None] * self._to_storeys)

    @property
    def periods(self):
        squares = linalg.eigvalsh(self._matrix(self.stiffnesses), np.diag(self.masses))
        return 2 * np.pi / np.sqrt(squares)

    def respond(self, records, scales, *, substeps=1, free_vibration=0):
        """Newmark's average acceleration with Newton's method. `scales` is (..., records)."""
        m, k, fy = map(np.array, (self.masses, self.stiffnesses, self.strengths))
        w1, w2 = 2 * np.pi / self.periods[np.array(self.modes) - 1]
        c = 2 * self.damping / (w1 + w2) * (w1 * w2 * np.diag(m) + self._matrix(k))
        softening = G * np.cumsum(m[::-1])[::-1] / self.heights if self.p_delta else 0 * m
        kp, reach, dt = self.hardening * k, (1 - self.hardening) * fy, records.dt / substeps
        inertia = 4 / dt**2 * np.diag(m) + 2 / dt * c

        padded = np.pad(records.ground, [(0, 0), (0, round(free_vibration / records.dt))])
        samples = np.arange(padded.shape[1])
        steps = np.arange(1, samples[-1] * substeps + 1) / substeps
        u, v, a, force, peak, peak_a = np.zeros((6, *np.shape(scales), m.size))
        ground_v = before = peak_v = peak_u = 0.0
        for now in np.transpose([np.interp(steps, samples, row) for row in padded]):
            ground, du = (scales * now)[..., None], np.zeros_like(u)
            load = m * (4 / dt * v + a - ground) + v @ c
            for _ in range(20):
                d = (u + du) @ self._to_storeys.T
                elastic = force + k * (du @ self._to_storeys.T)
                spring = np.clip(elastic, kp * d - reach, kp * d + reach)
                error = load - du @ inertia - (spring - softening * d) @ self._to_storeys
                if (np.abs(error) < 1e-11 * (fy + k * np.abs(d))).all():
                    break
                tangent = inertia + self._matrix(np.where(spring == elastic, k, kp) - softening)
                du += np.linalg.solve(tangent, error[..., None])[..., 0]
            else:
                raise AssertionError("the reference did not converge")
            u, v, a, force = u + du, 2 / dt * du - v, 4 / dt**2 * (du - dt * v) - a, spring
            peak, peak_a = np.maximum(peak, np.abs(d)), np.maximum(peak_a, np.abs(a + ground))
            ground_v, before = ground_v + dt * (before + ground) / 2, ground
            peak_v, peak_u = np.maximum(peak_v, np.abs(v + ground_v)), np.maximum(peak_u, np.abs(u))
        return {
            "displacement": peak,
            "drift": peak / self.heights,
            "ductility": peak * k / fy,
            "floor-acceleration": peak_a,
            "floor-velocity": peak_v,
            "roof-drift": peak_u[..., -1:] / sum(self.heights),
            "residual-drift": np.abs(d) / self.heights,
            # Gravity has used up the storey's strength.
            "toppled": (softening > kp) & ((softening - kp) * peak >= reach),
        }


@dataclass(frozen=True)
class Hazard:
    """The annual rate of exceeding a PGA of x g is `rate` (x / `level`) ^ -`exponent`."""

    level: float = 0.3
    rate: float = 2e-3
    exponent: float = 2.4

    def spec(self):
        law = {"level": f"{self.level} g", "annual_rate": self.rate, "exponent": self.exponent}
        return {"measure": "pga", "power_law": law}

    def exceeding(self, x):
        return self.rate * (x / self.level) ** -self.exponent

    def of_lognormal(self, median, beta):
        return self.exceeding(median) * np.exp((self.exponent * beta) ** 2 / 2)

    def of_curve(self, probability, corners):
        """By quadrature, for a curve that is 0 below its corners and 1 above them."""

        def density(x):
            return probability(x) * self.exponent * self.exceeding(x) / x

        parts = [integrate.quad(density, *ends, epsabs=1e-12)[0] for ends in pairwise(corners)]
        return sum(parts) + self.exceeding(corners[-1])


@pytest.fixture(scope="session")
def many_records(tmp_path_factory):
    """Forty bursts of noise of 3 s, each with its own strength and frequency content."""
    folder, rng = tmp_path_factory.mktemp("records"), np.random.default_rng(0)
    files, rows = [folder / f"r{number:02}.txt" for number in range(40)], []
    for file in files:
        band = signal.butter(2, [0.5, rng.uniform(3, 9)], "bandpass", fs=1 / Records.dt)
        noise = signal.lfilter(*band, rng.standard_normal(301)) * np.hanning(301)
        rows.append(noise / np.abs(noise).max() * rng.lognormal(np.log(0.5), 0.6))
        np.savetxt(file, rows[-1])
    return Records(files, G * np.array(rows))


@pytest.fixture(scope="session")
def records(many_records):
    return Records(many_records.files[:10], many_records.ground[:10])


@pytest.fixture(scope="session")
def frame():
    return Frame()


@pytest.fixture(scope="session")
def hazard():
    return Hazard()


@pytest.fixture(scope="session")
def analyse():
    """Runs a frame's drift at PGA levels in g, with sections replaced or key paths overridden."""

    def analyse(frame, records, levels=(1,), overrides=(), **sections):
        spec = {
            "pyfrag": 1,
            "study": "time-history",
            "structure": frame.spec(),
            "ground_motion": records.spec(),
            "solver": {"substeps": 1},
            "intensity": {"measure": "pga", "levels": [f"{level} g" for level in levels]},
            "demand": {"measure": "drift"},
        }
        return pyfrag.run(spec | sections, overrides=overrides, threads=1, report=False).cases[0]

    return analyse


@pytest.fixture(scope="session")
def by_level():
    """A column of the responses of stripes as (levels, records), whatever the order of its rows."""

    def by_level(case, column="demand"):
        level, record = case.responses["level"], case.responses["record"].astype(str)
        return case.responses[column][np.lexsort((record, level))].reshape(len(set(level)), -1)

    return by_level
