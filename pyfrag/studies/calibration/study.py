"""Fit a model to a test, by least squares and by its posterior."""

from dataclasses import dataclass

import numpy as np

from pyfrag.calibration.identifiability import doubts
from pyfrag.calibration.sampler import Effort
from pyfrag.output.case import Case, Intensity
from pyfrag.spec.cases import CaseSpec
from pyfrag.studies.calibration.cyclic import read_cyclic_experiment
from pyfrag.studies.calibration.experiment import Experiment
from pyfrag.studies.calibration.parameters import (
    convergence_warnings,
    prior_and_posterior,
    summarise,
)
from pyfrag.studies.calibration.peaks import read_peak_experiment
from pyfrag.studies.calibration.rod import plan_rod
from pyfrag.studies.context import Context, Plan


@dataclass(frozen=True, eq=False)
class CalibrationPlan:
    case: CaseSpec
    experiment: Experiment
    effort: Effort
    draws: int
    confidence: float
    work: int = 1

    @property
    def intensity(self) -> Intensity:
        """A calibration gives no curves; a time-history study takes its draws to make them."""
        return Intensity("none", "", np.empty(0))

    def describe(self) -> str:
        names = ", ".join(self.experiment.priors.names)
        return f"least squares and the posterior of {names}, from {self.experiment.describe()}"

    def run(self, context: Context) -> Case:
        rng, priors = np.random.default_rng(self.case.stream("posterior")), self.experiment.priors
        found = self.experiment.calibrate(rng, self.effort, self.confidence, context.threads)
        posterior = found.fit.posterior
        summary = summarise(priors, found.fit, self.confidence)
        kept = priors.values(posterior.thinned(self.draws, rng))
        details = {
            "parameters": summary,
            **found.details,
            "posterior": {
                "confidence": self.confidence,
                "converged": bool(posterior.convergence.converged.all()),
                "walkers": self.effort.walkers,
                "steps": len(posterior.chain),
                "acceptance": posterior.acceptance,
                "variables": {
                    name: {"dimension": prior.unit.dimension, "draws": kept[name].tolist()}
                    for name, prior in priors.variables.by_name.items()
                },
            },
        }
        warnings = [
            *found.warnings,
            *convergence_warnings(found.fit),
            *doubts(priors.names, *map(priors.marginal, (posterior.scores, found.fit.best))),
        ]
        exhibits = (
            [*found.exhibits, *prior_and_posterior(priors, found.fit, summary)]
            if context.report
            else []
        )
        context.advance(self.work)
        return Case(
            self.case.name,
            self.intensity,
            [],
            details=details,
            warnings=warnings,
            exhibits=exhibits,
        )


def plan(case: CaseSpec) -> Plan:
    kind = case.root.one_of("cyclic_test", "peak_tests", "rod")
    if kind == "rod":
        return plan_rod(case)
    if "hazard" in case.root:
        raise case["hazard"].error(
            "a calibration gives no curves for it to meet",
            "move it to a time-history study that uses this calibration",
        )
    experiment = (read_cyclic_experiment if kind == "cyclic_test" else read_peak_experiment)(case)
    options = case["posterior"]
    # The search that starts the chains needs several points to a parameter.
    walkers = max(options["walkers"].integer(), 4 * len(experiment.priors.names))
    return CalibrationPlan(
        case,
        experiment,
        Effort(walkers, options["max_steps"].integer()),
        options["draws"].integer(),
        options["confidence"].number(),
    )
