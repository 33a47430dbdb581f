"""A pushover curve and its idealisation. Nothing here knows where the curve came from."""

from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, InputError, Parameters, Sampled, parameter

# The elastic and the falling line both meet the curve at this share of the yield force (ASCE 41's
# rule, as recalled). The other shares are assumed.
_SECANT_SHARE = 0.6
_STRAIGHT = 1.005  # a curve whose area is within this factor of a triangle's has not yielded
_FALLEN = 0.99  # a curve that ends above this share of its peak has no falling branch
_LEVEL = 0.05  # a plateau varies by less than this share of the strength lost
SPENT = 0.05  # a plateau below this share of the peak is no strength
POOR_FIT = 0.1  # the misfit of a falling branch from which a run warns
# What a spring can take: a cap past yield, a finite slope, a residual below the yield force.
_FIRST_CAP, _STEEPEST, _HIGHEST_RESIDUAL = 1.001, -1.0, 0.99


class FirstMode(Parameters):
    participation: Sampled = parameter("Participation factor of the first mode.", above=0)
    roof_amplitude: Sampled = parameter(
        "Amplitude of the first mode at the roof.", above=0, default=1.0
    )
    modal_mass: Sampled = parameter("Effective mass of the first mode.", "mass", above=0)

    @property
    def roof_per_displacement(self) -> Sampled:
        return self.participation * self.roof_amplitude

    def first_line(self, lines: "Idealisation") -> tuple[Sampled, Sampled]:
        """Stiffness and yield force of a unit mass: Borekci and Kircil (2011), Eqs. 4 and 5."""
        acceleration = lines.yield_force / self.modal_mass
        return acceleration / (lines.yield_displacement / self.roof_per_displacement), acceleration


@dataclass(frozen=True)
class Idealisation:
    """Roof displacement and base shear at yield, and post-yield over elastic stiffness."""

    yield_displacement: float
    yield_force: float
    hardening: float


@dataclass(frozen=True)
class FallingBranch:
    """Over the yield displacement, the elastic stiffness and the yield force.

    `misfit` is the mean gap between these lines and the curve, over the peak strength.
    """

    cap_ductility: float
    post_cap: float
    residual: float
    misfit: float


@dataclass(frozen=True, eq=False)
class Pushover:
    """Roof displacement, base shear and the largest storey drift ratio, in SI from the origin.

    A capacity curve is the pushover of a unit mass: Sd and Sa.
    """

    displacement: Floats
    base_shear: Floats
    drift: Floats | None = None

    @property
    def peak(self) -> int:
        """The last point at full strength."""
        return int(np.flatnonzero(self.base_shear >= self.base_shear.max() * (1 - 1e-9))[-1])

    def idealise(self) -> Idealisation:
        """Two lines with the curve's area up to its peak, where the second of them ends."""
        u, v, peak = self.displacement, self.base_shear, self.peak
        u_peak, v_peak = float(u[peak]), float(v[peak])
        area = np.trapezoid(v[: peak + 1], u[: peak + 1])
        if area < _STRAIGHT * 0.5 * u_peak * v_peak:
            if u[-1] < 1.05 * u_peak:
                raise InputError("the pushover curve shows no yielding", fix="push it further")
            return Idealisation(u_peak, v_peak, 0.0)
        rising = np.append(True, v[1:] > np.maximum.accumulate(v)[:-1])

        def yield_displacement(force: Floats) -> Floats:
            return np.asarray(
                np.interp(_SECANT_SHARE * force, v[rising], u[rising]) / _SECANT_SHARE
            )

        # The excess area is linear in the yield force between these values, so its root is exact.
        forces = np.unique(np.minimum(v[rising] / _SECANT_SHARE, v_peak))
        excess = 0.5 * (forces * u_peak + v_peak * (u_peak - yield_displacement(forces))) - area
        k = int((excess >= 0).argmax())
        force = float(np.interp(0, excess[k - 1 : k + 1], forces[k - 1 : k + 1])) if k else v_peak
        displacement = float(yield_displacement(np.array(force)))
        if not 0 < displacement < u_peak:
            raise InputError(
                "the pushover curve has no bilinear idealisation",
                fix="check the curve, or give the oscillator's yield values instead",
            )
        hardening = (v_peak - force) / (u_peak - displacement) / (force / displacement)
        return Idealisation(displacement, force, hardening)

    def falling_branch(self, lines: Idealisation) -> FallingBranch | None:
        """A line down from the peak, and the plateau that ends it; None if the curve holds."""
        u, v = self.displacement[self.peak :], self.base_shear[self.peak :]
        if v[-1] > _FALLEN * v[0]:
            return None
        tail, band = np.linspace(u[-1] - 0.2 * (u[-1] - u[0]), u[-1], 50), _LEVEL * (v[0] - v[-1])
        # A drop at the very end is no plateau, however level the curve was before it.
        level = u[-1] > u[-2] and np.ptp(np.interp(tail, u, v)) <= band
        plateau = v[-1] if level and v[-1] > SPENT * v[0] else 0.0
        force = max(_SECANT_SHARE * lines.yield_force, plateau + band if plateau else 0.0)
        if v[-1] > force:
            force, reached = v[-1], u[-1]
        else:
            k = int((v <= force).argmax())
            reached = np.interp(force, v[[k, k - 1]], u[[k, k - 1]])
        stiffness = lines.yield_force / lines.yield_displacement
        drop = v[0] - force
        slope = -drop / max(reached - u[0], drop / (-_STEEPEST * stiffness))
        plateau = min(plateau, _HIGHEST_RESIDUAL * lines.yield_force)
        along = np.linspace(u[0], u[-1], 200)
        line = v[0] + slope * (along - u[0])
        gap = np.maximum(line, plateau) - np.maximum(np.interp(along, u, v), 0)
        return FallingBranch(
            max(float(u[0] / lines.yield_displacement), _FIRST_CAP),
            float(slope / stiffness),
            float(plateau / lines.yield_force),
            float(np.abs(gap).mean() / v[0]) if u[-1] > u[0] else 0.0,
        )

    def strength_lost(self, roof_displacement: float) -> float:
        """The largest share of its peak that the curve has lost by this displacement."""
        u, v = self.displacement[self.peak :], self.base_shear[self.peak :]
        left = np.interp(roof_displacement, u, np.minimum.accumulate(v))
        return float(1 - max(left, 0) / v[0])

    def drift_at(self, roof_displacement: Floats) -> Floats:
        """The drift ratio. Past the curve's end it goes on at the slope of the last fifth."""
        assert self.drift is not None
        u, drift = self.displacement, np.maximum.accumulate(self.drift)
        slope = (drift[-1] - np.interp(0.8 * u[-1], u, drift)) / (0.2 * u[-1])
        roof = np.abs(roof_displacement)
        ratio: Floats = np.interp(roof, u, drift) + slope * np.maximum(roof - u[-1], 0)
        return ratio
