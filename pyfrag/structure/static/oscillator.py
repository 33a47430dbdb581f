"""The equivalent oscillator of a frame or a stick, from its own pushover."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Arrays, Booleans, Floats, InputError, Integers
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.demands import DemandMeasure
from pyfrag.structure.protocol import Solver
from pyfrag.structure.pushover.curve import POOR_FIT, FirstMode, Idealisation, Pushover
from pyfrag.structure.static.push import PushCurve
from pyfrag.structure.stick_structure import StickStructure

_OF_THE_BUILDING = ("storey_drift", "roof_drift")


@dataclass(frozen=True)
class OscillatorFigures:
    """Of unit mass, in SI. The last three are None if the curve does not fall.

    The roof moves `participation` times as far as the oscillator.
    """

    participation: float
    modal_mass: float
    period: float
    yield_displacement: float
    yield_acceleration: float
    hardening: float
    cap_ductility: float | None
    post_cap: float | None
    residual: float | None


@dataclass(frozen=True, eq=False)
class Reduced:
    """A model's pushover in the form that a file gives, with its lines and its first mode."""

    curve: Pushover
    lines: Idealisation
    mode: FirstMode

    @classmethod
    def of(cls, pushed: PushCurve) -> "Reduced":
        drift = np.abs(pushed.storey_drift).max(axis=1)
        curve = Pushover(pushed.roof_displacement, pushed.base_shear, drift)
        try:
            lines = curve.idealise()
        except InputError as error:
            fix = "check that the springs or hinges yield, and the units of their strengths"
            raise InputError(error.problems[0].message, fix=fix) from None
        masses, shape = pushed.masses, pushed.modes.shapes[0]
        participation = masses @ shape / (masses @ shape**2)
        mode = FirstMode(participation=participation, modal_mass=participation * masses @ shape)
        return cls(curve, lines, mode)

    def figures(self) -> OscillatorFigures:
        stiffness, acceleration = map(float, self.mode.first_line(self.lines))
        falling = self.curve.falling_branch(self.lines)
        return OscillatorFigures(
            participation=float(self.mode.participation),
            modal_mass=float(self.mode.modal_mass),
            period=2 * math.pi / math.sqrt(stiffness),
            yield_displacement=acceleration / stiffness,
            yield_acceleration=acceleration,
            hardening=self.lines.hardening,
            cap_ductility=falling.cap_ductility if falling else None,
            post_cap=falling.post_cap if falling else None,
            residual=falling.residual if falling else None,
        )

    def outline(self) -> tuple[Floats, Floats]:
        """The corners of the lines in roof displacement and base shear, up to the curve's end."""
        u, v, peak = self.curve.displacement, self.curve.base_shear, self.curve.peak
        lines, falling = self.lines, self.curve.falling_branch(self.lines)
        points = [(0.0, 0.0), (lines.yield_displacement, lines.yield_force), (u[peak], v[peak])]
        if falling:
            slope = falling.post_cap * lines.yield_force / lines.yield_displacement
            floor = falling.residual * lines.yield_force
            foot = min(u[peak] + (floor - v[peak]) / slope, u[-1])
            points.append((foot, v[peak] + slope * (foot - u[peak])))
            points += [(u[-1], floor)] * bool(floor and foot < u[-1])
        roof, shear = np.transpose(points)
        return roof, shear

    def warnings(self) -> Iterator[CodedWarning]:
        """Equal areas can hide a peak and a dip, as where infill fails and the frame hardens."""
        rising = slice(self.curve.peak + 1)
        u, v = self.curve.displacement[rising], self.curve.base_shear[rising]
        if (dip := (np.maximum.accumulate(v) - v).max() / v[-1]) > POOR_FIT:
            yield CodedWarning(
                "pushover-dips",
                f"The pushover loses {dip:.0%} of its peak shear and recovers before that peak, at "
                f"{u[-1]:.3g} m. The equivalent oscillator has no such dip, and may mislead.",
            )


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnOscillator(StickStructure):
    """It stands in for a building. Its height is such that its own drift is that of the roof."""

    building_periods: Floats
    building_warnings: tuple[CodedWarning, ...]

    @property
    def channels(self) -> Collection[str]:
        return {*super().channels, *_OF_THE_BUILDING}

    def periods(self) -> Floats:
        """The building's, so that by default both are run at one Sa."""
        return self.building_periods

    def warnings(
        self,
        channels: Arrays,
        sample: Integers,
        finished: Booleans,
        demand: DemandMeasure,
        solver: Solver,
    ) -> Iterator[CodedWarning]:
        yield from self.building_warnings
        if demand.channel not in _OF_THE_BUILDING:
            yield CodedWarning(
                "oscillator-demand",
                f"The {demand.name} is the equivalent oscillator's own, and cannot be compared "
                "with the building's. Only drifts are turned into the building's.",
            )
        yield from super().warnings(channels, sample, finished, demand, solver)
