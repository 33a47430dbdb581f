"""A stick as a study sees it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pyfrag.core import Arrays, Booleans, Floats, G, Integers, outline, take
from pyfrag.core.figures import Figure, FigureOrTable, Series
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.record import MotionSet, Record
from pyfrag.structure.demands import DemandMeasure
from pyfrag.structure.dynamics import history, pack, respond
from pyfrag.structure.protocol import Solver
from pyfrag.structure.pushover.checks import IdealisedCurve
from pyfrag.structure.pushover.curve import Pushover
from pyfrag.structure.response_warnings import higher_mode_warnings, implausible_drift_warnings
from pyfrag.structure.settling import settling_warnings
from pyfrag.structure.stick import Stick
from pyfrag.structure.traces import drawn_part, loop_outline, not_drawn

# Below this exponent a damper stops its storey within one time step.
_LOCKING = 0.2
_PEAKS = ("storey_displacement", "floor_acceleration", "residual_displacement")
_ON_REQUEST = ("floor_velocity", "roof_drift")


@dataclass(frozen=True, eq=False)
class StickStructure:
    """A stick, and what turns its storey displacements into ductility and drift.

    The arrays are (samples, storeys), and None where the spec does not give them. With a
    `pushover`, `drift_factor` gives the roof displacement at which its drift is read.
    `idealised` is the curve that an oscillator was made from, and `wanted` are the channels that a
    study has asked for. An oscillator has no roof.
    """

    stick: Stick
    yield_displacement: Floats | None
    drift_factor: Floats | None
    pushover: Pushover | None = None
    idealised: IdealisedCurve | None = None
    has_roof: bool = True
    wanted: tuple[str, ...] = ()

    @property
    def model(self) -> Stick:
        return self.stick

    @property
    def samples(self) -> int:
        return self.stick.samples

    @property
    def storeys(self) -> int:
        return self.stick.storeys

    @property
    def channels(self) -> Collection[str]:
        nothing = np.empty((0, self.stick.storeys))
        names = {*self._with_ratios(dict.fromkeys(_PEAKS, nothing), np.arange(0)), *_ON_REQUEST}
        return names if self.has_roof else names - {"roof_drift"}

    @property
    def cost(self) -> int:
        return self.stick.storeys

    def periods(self) -> Floats:
        return np.asarray(2 * np.pi / self.stick.take([0]).frequencies()[0])

    def take(self, samples: Integers) -> "StickStructure":
        yields, factors = take((self.yield_displacement, self.drift_factor), samples)
        stick = self.stick.take(samples)
        return replace(self, stick=stick, yield_displacement=yields, drift_factor=factors)

    def recording(self, channels: Collection[str]) -> "StickStructure":
        return replace(self, wanted=tuple(sorted(channels)))

    def respond(
        self,
        motions: MotionSet,
        sample: Integers,
        motion: Integers,
        scale: Floats,
        solver: Solver,
        threads: int | None,
    ) -> tuple[NDArray[np.uint8], Arrays]:
        stick, more = self.stick, any(name in self.wanted for name in _ON_REQUEST)
        peaks = respond(stick, motions, sample, motion, scale, solver, threads, more_peaks=more)
        stored = {name: getattr(peaks, name) for name in _PEAKS}
        if "floor_velocity" in self.wanted:
            stored["floor_velocity"] = peaks.floor_velocity
        if "roof_drift" in self.wanted and peaks.roof_displacement is not None:
            stored["roof_drift"] = peaks.roof_displacement / take(stick.total_height(), sample)
        channels = self._with_ratios(stored, sample)
        # A drift at the last step is a residual one only if the study has let the sway die down.
        if "residual_drift" not in self.wanted:
            channels.pop("residual_drift", None)
        return peaks.status, channels

    def warnings(
        self,
        channels: Arrays,
        sample: Integers,
        finished: Booleans,
        demand: DemandMeasure,
        solver: Solver,
    ) -> Iterator[CodedWarning]:
        yield from dict.fromkeys(w for spring in self.stick.springs for w in spring.warnings())
        if demand.channel == "floor_acceleration":
            yield from self._acceleration_warnings()
        peak = channels["storey_displacement"]
        if demand.residual:
            yield from settling_warnings(self.stick, peak[finished], solver.free_vibration)
        if self.drift_factor is not None:
            scaled = (peak * take(self.drift_factor, sample)).max(axis=1)
            drift = scaled if self.pushover is None else self.pushover.drift_at(scaled)
            yield from implausible_drift_warnings(drift, finished)
        if self.idealised is not None and self.yield_displacement is not None:
            yield from self.idealised.warnings(
                (peak / take(self.yield_displacement, sample))[:, 0],
                finished,
                p_delta=self.stick.p_delta,
                reads_drift=self.pushover is not None and demand.channel == "storey_drift",
            )

    def figures(self, record: Record, solver: Solver, topic: str) -> Sequence[FigureOrTable]:
        """The history and the loops of the storey that is damaged most."""
        stick = self.stick.take([0])
        substeps = int(pack(stick, MotionSet.of([record]), 0, 0, 1.0, solver)["substeps"][0])
        if (part := drawn_part(record, solver.free_vibration, stick.storeys * substeps)) is None:
            return [not_drawn(topic)]
        record, free_vibration, note = part
        response = history(stick, record, solver=replace(solver, free_vibration=free_vibration))
        peaks = np.abs(response.storey_displacement).max(axis=0)
        ductility = peaks / stick.yield_displacements()[0]
        storey = int((ductility if ductility.any() else peaks).argmax())
        u = response.storey_displacement[:, storey] * 1000
        shear = response.storey_force[:, storey] / (G * stick.floor_masses().sum())
        kept, label = outline(u), "Storey displacement (mm)"
        where = f" of storey {storey + 1}" if stick.storeys > 1 else ""
        corners = loop_outline(u, shear)
        trace, loop = Series(response.time[kept], u[kept]), Series(u[corners], shear[corners])
        return [
            Figure(topic, f"Displacement{where}", "Time (s)", label, [trace], note),
            Figure(topic, f"Hysteresis{where}", label, "Shear over total weight", [loop], note),
        ]

    def _acceleration_warnings(self) -> Iterator[CodedWarning]:
        yield from higher_mode_warnings(self.storeys, self.stick.damping_modes)
        if any(each and np.any(each.exponent < _LOCKING) for each in self.stick.dampers or ()):
            yield CodedWarning(
                "damper-locks",
                f"A damper with an exponent below {_LOCKING} locks its storey abruptly. Floor "
                "accelerations then ring from step to step, and single peaks can be far too high. "
                f"Compare with an exponent of {_LOCKING}.",
            )

    def _with_ratios(self, stored: Arrays, sample: Integers) -> Arrays:
        channels, peak = dict(stored), stored["storey_displacement"]
        if self.yield_displacement is not None:
            channels["storey_ductility"] = peak / take(self.yield_displacement, sample)
        if self.drift_factor is not None:
            factor = take(self.drift_factor, sample)
            if self.pushover is None:
                channels["storey_drift"] = peak * factor
                channels["residual_drift"] = stored["residual_displacement"] * factor
            else:
                channels["storey_drift"] = self.pushover.drift_at(peak * factor)
        return channels
