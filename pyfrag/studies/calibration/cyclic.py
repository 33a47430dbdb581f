"""A spring fitted to a measured cyclic test."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pyfrag.calibration.cyclic_file import CyclicTest, read_cyclic_test
from pyfrag.calibration.fitting import fit_loops
from pyfrag.calibration.loops import Loops, reduce_test
from pyfrag.calibration.sampler import SamplerSettings
from pyfrag.core import Floats, InputError
from pyfrag.core.details import CyclicTestDetails
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.models import band
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.tables import read_column, read_sheet
from pyfrag.structure.springs.section import spring_of
from pyfrag.studies.calibration.experiment import (
    CalibrationResults,
    Experiment,
    predictions,
    read_priors,
    typical_values,
)
from pyfrag.studies.kind import CaseSpec
from pyfrag.uncertainty.variables import StandardNormalSpace

_TOPIC = "Model against test"
_BAND_DRAWS = 200
_POOR_FORCE, _POOR_ENERGY = 0.15, 0.25


@dataclass(frozen=True, eq=False)
class CyclicExperiment:
    spring: Entry
    priors: StandardNormalSpace
    test: CyclicTest
    loops: Loops

    def calibrate(
        self,
        rng: np.random.Generator,
        settings: SamplerSettings,
        confidence: float,
        threads: int | None,
    ) -> CalibrationResults:
        loops, model = self.loops, partial(self.forces, threads=threads)
        forces = partial(predictions, self.priors, model, loops.force.size)
        fit = fit_loops(loops, forces, len(self.priors.names), rng, settings)
        best = forces(fit.best[None])[0]
        drawn = forces(fit.posterior.thinned(_BAND_DRAWS, rng))
        misfits = {
            name: {"force": loops.force_misfit(force), "energy": loops.energy_misfit(force)}
            for name, force in (("least_squares", best), ("posterior", drawn.mean(axis=0)))
        }
        test: CyclicTestDetails = {
            "rows": self.test.force.size,
            "reversals": loops.reversals,
            "points": loops.force.size,
            "effective_observations": fit.observations,
            "misfit": misfits,
        }
        warnings = list(loops.warnings())
        force, energy = loops.force_misfit(best), loops.energy_misfit(best)
        if force > _POOR_FORCE or (energy is not None and abs(energy) > _POOR_ENERGY):
            message = (
                f"Even the best fit misses the forces by {force:.0%} of the peak"
                + ("" if energy is None else f" and the energy by {energy:+.0%}")
                + ": look at the loops and the units, and try another model or wider priors."
            )
            warnings.append(CodedWarning("poor-calibration", message))
        figures = [*self._figures(best, drawn, confidence), _misfit_table(test)]
        return CalibrationResults(fit, {"cyclic_test": test}, figures, warnings)

    def forces(self, values: Values, threads: int | None) -> Floats:
        spring, _ = spring_of(self.spring, [self.spring["hysteresis"]], values)
        return np.atleast_2d(spring.forces(self.loops.displacement, threads))

    def _figures(self, best: Floats, drawn: Floats, confidence: float) -> list[FigureOrTable]:
        loops, length, force = self.loops, self.test.displacement_unit, self.test.force_unit
        u = loops.displacement / length.factor
        travel = np.append(0.0, np.cumsum(np.abs(np.diff(u))))
        travel_label, force_label = f"Distance travelled ({length.name})", f"Force ({force.name})"

        def series(x: Floats, rows: Floats) -> list[Series]:
            low, high = band(rows[2:], confidence)
            return [
                Series(x, low, None, "band", 0, high),
                Series(x, rows[0], "measured", "line", -1),
                Series(x, rows[1], "least squares", "line", 0),
            ]

        forces = np.vstack([loops.force, best, drawn]) / force.factor
        caption = f"The band covers {100 * confidence:g} % of the posterior, without model error."
        work_label, work = f"Work ({force.name} {length.name})", loops.work(forces) / length.factor
        labels, measured = (f"Displacement ({length.name})", force_label), series(u, forces)[1:]
        return [
            Figure(_TOPIC, "Measured and modelled loops", *labels, measured),
            Figure(_TOPIC, "Force", travel_label, force_label, series(travel, forces), caption),
            Figure(_TOPIC, "Work done", travel_label, work_label, series(travel, work), caption),
        ]


def read_cyclic_experiment(case: CaseSpec) -> Experiment:
    entry, spring = case["cyclic_test"], case["spring"]
    if not spring:
        raise spring.missing()
    path = entry["file"].file()
    mass, threshold = (
        entry[key].number() if key in entry else None for key in ("mass", "reversal_threshold")
    )
    with entry.locate_errors():
        displacement, force = (read_column(entry, key) for key in ("displacement", "force"))
        test = read_cyclic_test(path, displacement, force, mass, read_sheet(entry))
    entry.note(test.note)
    try:
        loops = reduce_test(test.displacement, test.force, threshold)
    except InputError as error:
        raise error.at(path) from None
    experiment = CyclicExperiment(spring, read_priors(case, [spring]), test, loops)
    typical = typical_values(experiment.priors, partial(experiment.forces, threads=1))
    description = f"a cyclic test of {test.force.size:,} rows and {loops.reversals} reversals"
    return Experiment(experiment.priors, typical, description, experiment.calibrate)


def _misfit_table(test: CyclicTestDetails) -> Table:
    return Table(
        _TOPIC,
        "Misfit",
        ["Forces of", "Force misfit (%)", "Energy misfit (%)"],
        [
            [label, *(None if share is None else 100 * share for share in misfit.values())]
            for label, misfit in zip(
                ("least squares", "posterior mean"), test["misfit"].values(), strict=True
            )
        ],
        "The force misfit is the root-mean-square error over the largest force. The energy misfit "
        f"is that of the total work. Of {test['rows']:,} rows, {test['points']:,} were "
        f"compared; they are worth {test['effective_observations']:.0f} independent ones.",
    )
