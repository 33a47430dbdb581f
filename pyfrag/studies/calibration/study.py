"""Fit a model to a test, by least squares and by its posterior."""

from functools import partial

import numpy as np

from pyfrag.analysis.chunks import Context
from pyfrag.calibration.sampler import THOROUGH_STEPS, SamplerSettings
from pyfrag.core.details import CaseDetails
from pyfrag.fragility.intensity import Intensity
from pyfrag.output.case import Case
from pyfrag.structure.springs import MODELS
from pyfrag.studies.calibration import parameters
from pyfrag.studies.calibration.cyclic import read_cyclic_experiment
from pyfrag.studies.calibration.experiment import CalibrationPlan, Experiment
from pyfrag.studies.calibration.peaks import read_peak_experiment
from pyfrag.studies.calibration.rod import plan_rod
from pyfrag.studies.calibration.schema import KEYS
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind

# A calibration gives no curves; a time-history study takes its draws to make them.
_NO_AXIS = Intensity("none", "", np.empty(0))
# The quick method suits these, and existing studies of them must keep their draws.
_SIMPLE_MODELS, _FEW = {name for name, kind in MODELS.items() if kind.quick_to_fit}, 11


def _run(
    case: CaseSpec,
    experiment: Experiment,
    settings: SamplerSettings,
    draws: int,
    confidence: float,
    context: Context,
) -> Case:
    rng, priors = np.random.default_rng(case.stream("posterior")), experiment.priors
    results = experiment.calibrate(rng, settings, confidence, context.threads)
    posterior = results.fit.posterior
    found = parameters.identify(priors, results.fit)
    summary = parameters.summarise(priors, results.fit, found.spread_kept, confidence)
    kept = priors.values(posterior.thinned(draws, rng))
    details: CaseDetails = {
        "parameters": summary,
        **results.details,
        "posterior": {
            "confidence": confidence,
            "converged": bool(posterior.convergence.converged.all()),
            "walkers": settings.walkers,
            "steps": posterior.steps,
            "acceptance": posterior.acceptance,
            "variables": {
                name: {"dimension": prior.unit.dimension, "draws": kept[name].tolist()}
                for name, prior in priors.variables.by_name.items()
            },
        },
    }
    if names := found.open():
        details["posterior"]["open"] = names
    if groups := found.trade_offs():
        details["posterior"]["trade_offs"] = groups
    warnings = [*results.warnings, *parameters.convergence_warnings(results.fit), *found.warnings()]
    figures = [*results.figures, *parameters.prior_and_posterior(priors, results.fit, summary)]
    context.advance(1)
    return Case(case.name, _NO_AXIS, [], details=details, warnings=warnings, figures=figures)


def plan(case: CaseSpec) -> Plan:
    kind = case.root.one_of("cyclic_test", "peak_tests", "rod")
    if kind == "rod":
        return plan_rod(case)
    if "hazard" in case.root:
        raise case["hazard"].error(
            "a calibration gives no curves to combine with it",
            "move it to a time-history study that uses this calibration",
        )
    experiment = (read_cyclic_experiment if kind == "cyclic_test" else read_peak_experiment)(case)
    options, settings = case["posterior"], _read_settings(case, len(experiment.priors.names))
    run = partial(
        _run, case, experiment, settings, options["draws"].integer(), options["confidence"].number()
    )
    names = ", ".join(experiment.priors.names)
    description = f"least squares and the posterior of {names}, from {experiment.description}"
    return CalibrationPlan(_NO_AXIS, 1, description, run, typical=experiment.typical)


def _read_settings(case: CaseSpec, count: int) -> SamplerSettings:
    options = case["posterior"]
    keys = [(path[-1], node.value) for path, node in case.root.node.walk() if "hysteresis" in path]
    simple = all(key != "opensees" and (key != "model" or v in _SIMPLE_MODELS) for key, v in keys)
    if not simple or ("cyclic_test" in case.root and count > _FEW):
        steps = options["max_steps"].integer() if "max_steps" in options else THOROUGH_STEPS
        return options.build(SamplerSettings, {}, max_steps=steps, thorough=True)
    # The search that starts the chains needs several points to a parameter.
    walkers = max(options["walkers"].integer(), 4 * count)
    return options.build(SamplerSettings, {}, walkers=walkers)


KIND = StudyKind(
    description="Model parameters from one of `cyclic_test`, `peak_tests` and `rod`.",
    keys=KEYS,
    required=(),
    plan=plan,
)
