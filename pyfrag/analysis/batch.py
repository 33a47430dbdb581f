"""A chunk of trials: everything needed to make their motions and run their analyses."""

from dataclasses import dataclass, replace

import numpy as np

from pyfrag.analysis.joining import join
from pyfrag.analysis.method import Method
from pyfrag.core import Arrays, Floats, InputError, Integers, Status, take
from pyfrag.core.status import CAUSE
from pyfrag.fragility.intensity import Intensity
from pyfrag.motion.ground_motions import MotionRecipe
from pyfrag.motion.intensity import peak_acceleration, peak_velocity
from pyfrag.motion.record import MotionSet, Record
from pyfrag.soil.column import SoilColumn
from pyfrag.soil.surface import surface_motions
from pyfrag.structure.demands import Demand
from pyfrag.structure.protocol import STORED_CHANNELS, Solver, Structure

# What responses.csv keeps of a batch's arrays, with the columns' names.
COLUMNS = {
    "soil_strain": "soil_strain",
    **STORED_CHANNELS,
    "ground_acceleration": "pga_mps2",
    "ground_velocity": "pgv_mps",
    CAUSE: CAUSE,
}


@dataclass(frozen=True, eq=False)
class Procedure:
    """How every trial of a case is run. `collapse_at` is in the first of the `demands`.

    Motions that are scaled as a set need the `set_intensity` that they have before it.
    """

    method: Method
    intensity: Intensity
    solver: Solver
    demands: tuple[Demand, ...]
    collapse_at: float
    set_intensity: float | None = None

    def unscaled(self, motions: MotionSet, threads: int | None) -> Floats:
        """The level at which each motion has a factor of 1."""
        if self.intensity.scaling is None:
            return self.intensity_of(motions, threads)
        assert self.set_intensity is not None
        return np.full(len(motions), self.set_intensity)

    def intensity_of(self, motions: MotionSet, threads: int | None) -> Floats:
        """That of each motion as it is, in the unit of the levels."""
        axis, compute = self.intensity, self.intensity.definition.kind.compute
        assert compute is not None
        if axis.definition.is_spectral:
            periods = np.array(axis.periods or axis.period)
            intensity = compute(motions, periods, axis.damping, threads=threads)
        else:
            intensity = compute(motions)
        if not (intensity > 0).all():
            raise InputError(
                "a motion has no intensity in this measure", fix="choose another measure"
            )
        return intensity / axis.factor


@dataclass(frozen=True, eq=False)
class Batch:
    """Trial `first + i` is the structure's sample `sample[i]` under the motion `motion[i]`.

    It carries all its inputs, so that workers need no shared file system. `run` gives an array
    for each of `trial`, `level`, `scale`, `status`, `demands`, `cut_off` and the channels.
    The motions have `names` if the structure needs them.
    """

    procedure: Procedure
    structure: Structure
    site: SoilColumn | None
    motions: MotionRecipe | MotionSet
    first: int
    sample: Integers
    motion: Integers
    stripe: Integers
    work: int
    names: tuple[str, ...] = ()

    def prepared(self) -> "Batch":
        """The same batch with its single-threaded work done. `run` does not require it."""
        return replace(self, motions=self._built())

    def run(self, threads: int | None) -> Arrays:
        method, motions = self.procedure.method, self._built()
        unscaled = self.procedure.unscaled(motions, threads)[self.motion]
        # Each round is one call of the kernel.
        rounds: list[Arrays] = []
        while jobs := method.next_jobs(
            self.procedure.intensity.levels, self.stripe, unscaled, rounds
        ):
            trial, level = jobs
            responses = self._analyse(motions, trial, level / unscaled[trial], threads)
            rounds.append({"trial": trial, "level": level, **responses})
        runs = join(rounds)
        runs["trial"] = self.first + runs["trial"]
        return take(runs, np.lexsort((runs["level"], runs["trial"])))

    def shaking(self, scale: float) -> Record:
        """The motion that the first trial's structure feels at this scale."""
        motions, motion, scales = self._built(), self.motion[:1], np.array([scale])
        if self.site is None:
            return motions.record(motion[0], "").scaled(scale)
        carried = surface_motions(
            self.site, motions, site=self.sample[:1], motion=motion, scale=scales
        )
        return carried.motions.record(0, "")

    def _built(self) -> MotionSet:
        return self.motions if isinstance(self.motions, MotionSet) else self.motions.build()

    def _analyse(
        self, motions: MotionSet, trial: Integers, scale: Floats, threads: int | None
    ) -> Arrays:
        procedure, sample, motion = self.procedure, self.sample[trial], self.motion[trial]
        arrays: Arrays = {"scale": scale}
        names = self.names
        if self.site is not None:
            names = tuple(names[index] for index in motion) if names else ()
            surface = surface_motions(
                self.site, motions, site=sample, motion=motion, scale=scale, threads=threads
            )
            arrays |= {"soil_strain": surface.peak_strain, "soil_converged": surface.converged}
            motions, motion, scale = surface.motions, np.arange(trial.size), np.ones(trial.size)
        ended, channels = self.structure.respond(
            replace(motions, names=names), sample, motion, scale, procedure.solver, threads
        )
        unknown = np.full(trial.size, np.nan)
        demands = np.column_stack(
            [
                d.of(channels) if d.measure.channel in channels else unknown
                for d in procedure.demands
            ]
        )
        past = demands[:, 0] >= procedure.collapse_at
        status = np.where(past, Status.COLLAPSED, ended).astype(np.int8)
        demands[status != Status.OK] = np.nan
        arrays |= {"status": status, "demands": demands, "cut_off": past & (ended == Status.OK)}
        arrays["ground_acceleration"] = peak_acceleration(motions)[motion] * scale
        if "floor_velocity" in channels:
            arrays["ground_velocity"] = peak_velocity(motions)[motion] * scale
        return arrays | {name: channels[name] for name in COLUMNS if name in channels}
