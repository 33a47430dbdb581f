"""A chunk of trials: everything needed to make their motions and run their analyses."""

from dataclasses import dataclass, replace

import numpy as np

from pyfrag.arrays import Booleans, Floats, Integers
from pyfrag.errors import InputError
from pyfrag.fragility.ida import EXTRA_RUNS, HuntAndFill
from pyfrag.motion.record import MotionSet, Record
from pyfrag.soil.column import Column
from pyfrag.soil.surface import surface_motions
from pyfrag.spec.demand import peak_demand
from pyfrag.spec.ground_motion import MotionRecipe
from pyfrag.spec.structure import Structure
from pyfrag.structure.dynamics import Solver, respond
from pyfrag.studies.chunks import Arrays
from pyfrag.studies.time_history.scaling import Scaling

STATUSES = ("ok", "collapsed", "unconverged")
OK, COLLAPSED, UNCONVERGED = range(3)


@dataclass(frozen=True, eq=False)
class Procedure:
    """How every trial of a case is run. `tracing` is given for IDA."""

    method: str
    scaling: Scaling
    solver: Solver
    demand: str
    collapse_at: float
    tracing: HuntAndFill | None = None


@dataclass(frozen=True, eq=False)
class Batch:
    """Trial `first + i` is the structure's sample `sample[i]` under the motion `motion[i]`.

    `stripes` says at which levels each trial runs. `run` gives an array for each of `trial`,
    `step` (the level's index, or the run's in IDA), `level`, `status`, `demand` and the responses.
    """

    procedure: Procedure
    structure: Structure
    site: Column | None
    motions: MotionRecipe | MotionSet
    first: int
    sample: Integers
    motion: Integers
    stripes: Booleans
    work: int

    def prepared(self) -> "Batch":
        return replace(self, motions=self._built())

    def _built(self) -> MotionSet:
        return self.motions if isinstance(self.motions, MotionSet) else self.motions.build()

    def run(self, threads: int | None) -> Arrays:
        procedure, motions = self.procedure, self._built()
        own = procedure.scaling.of(motions, threads)[self.motion]
        if not (own > 0).all():
            raise InputError(
                "a motion has no intensity in this measure", fix="choose another measure"
            )

        def analyse(trial: Integers, step: Integers, level: Floats) -> Arrays:
            arrays = self._analyse(motions, trial, level / own[trial], threads)
            return {"trial": self.first + trial, "step": step, "level": level, **arrays}

        trials = np.arange(own.size)
        if procedure.method == "cloud":
            return analyse(trials, np.zeros_like(trials), own)
        if procedure.tracing is None:
            trial, step = np.nonzero(self.stripes)
            return analyse(trial, step, procedure.scaling.axis.levels[step])

        # Each round is one call of the kernel, with a run for every trial that still needs one.
        rounds: list[Arrays] = []
        shape = (own.size, procedure.tracing.runs + EXTRA_RUNS)
        intensity, failed = np.full(shape, np.inf), np.zeros(shape, dtype=bool)
        for step_number in range(shape[1]):
            so_far = intensity[:, :step_number], failed[:, :step_number]
            level = procedure.tracing.next_intensity(*so_far)
            if not (trial := trials[~np.isnan(level)]).size:
                break
            rounds.append(analyse(trial, np.full(trial.size, step_number), level[trial]))
            intensity[trial, step_number] = level[trial]
            failed[trial, step_number] = rounds[-1]["status"] != OK
        runs = {key: np.concatenate([one[key] for one in rounds]) for key in rounds[0]}
        order = np.lexsort((runs["level"], runs["trial"]))
        return {key: values[order] for key, values in runs.items()}

    def shaking(self, scale: float) -> Record:
        """The motion that the first trial's structure feels at this scale."""
        motions, motion, scales = self._built(), self.motion[:1], np.array([scale])
        if self.site is None:
            return motions.record(motion[0], "").scaled(scale)
        carried = surface_motions(
            self.site, motions, site=self.sample[:1], motion=motion, scale=scales
        )
        return carried.motions.record(0, "")

    def _analyse(
        self, motions: MotionSet, trial: Integers, scale: Floats, threads: int | None
    ) -> Arrays:
        sample, motion = self.sample[trial], self.motion[trial]
        arrays: Arrays = {"scale": scale}
        if self.site is not None:
            surface = surface_motions(
                self.site, motions, site=sample, motion=motion, scale=scale, threads=threads
            )
            arrays |= {"soil_strain": surface.peak_strain, "soil_converged": surface.converged}
            motions, motion, scale = surface.motions, np.arange(trial.size), np.ones(trial.size)
        responses = respond(
            self.structure.stick,
            motions,
            structure=sample,
            motion=motion,
            scale=scale,
            solver=self.procedure.solver,
            threads=threads,
        )
        demand = peak_demand(self.procedure.demand, self.structure, sample, responses)
        status = np.where(demand >= self.procedure.collapse_at, COLLAPSED, responses.status)
        return arrays | {
            "status": status.astype(np.int8),
            "demand": np.where(status == OK, demand, np.nan),
            "storey_displacement": responses.storey_displacement,
            "floor_acceleration": responses.floor_acceleration,
            "residual_displacement": responses.residual_displacement,
        }
