"""Run the chain from rock to equipment at each intensity, and turn its responses into curves."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from pyfrag import _core
from pyfrag.analysis.chunks import Context
from pyfrag.core.cache import fingerprint
from pyfrag.motion.random_vibration import PowerSpectrum
from pyfrag.output.case import Case
from pyfrag.soil.response import SiteResponse, stationary_response
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind
from pyfrag.studies.random_vibration.checks import vibration_warnings
from pyfrag.studies.random_vibration.comparison import compare
from pyfrag.studies.random_vibration.figures import vibration_figures
from pyfrag.studies.random_vibration.model import VibrationModel, read_model
from pyfrag.studies.random_vibration.results import VibrationResults, median_periods
from pyfrag.studies.random_vibration.schema import KEYS
from pyfrag.vibration.failure_modes import PeakResponse
from pyfrag.vibration.response import (
    PeakStatistics,
    Stationary,
    time_domain_estimate,
    two_point_gains,
)
from pyfrag.vibration.systems import Systems


def plan(case: CaseSpec) -> Plan:
    model = read_model(case)
    levels = model.intensity.levels.size
    description = (
        f"{model.samples:,} systems of {len(model.building.members)} storeys at each of"
        f" {levels} levels; {model.method}"
    )

    def run(context: Context) -> Case:
        # The levels share the cores. Threads within each small matrix product would only spin.
        with threadpool_limits(1, "blas"):
            return _run(case, model, context)

    return Plan(model.intensity, model.samples * levels, description, run)


def _run(case: CaseSpec, model: VibrationModel, context: Context) -> Case:
    shape, intensity = model.shape, model.intensity
    median = shape.power_spectrum(shape.ordinates())
    # The response spectra of the input, per unit intensity.
    targets = shape.ordinates(np.array([[0.0], [1.0]]))
    if model.method.input == "sampled":
        targets = shape.sample(model.samples, np.random.default_rng(case.stream("spectra")))
    spectra = context.cache.get(fingerprint(shape, targets), lambda: shape.power_spectrum(targets))
    modes = model.modes()

    def analyse(level: float) -> tuple[SiteResponse | None, PeakStatistics]:
        # Every method softens the soil under the median input, so all five share their systems.
        site, rock, soil = model.site, median.scaled(level), None
        if site is not None:
            key = fingerprint(site, rock, model.samples)
            soil = context.cache.get(key, lambda: stationary_response(site, rock, model.samples))
        systems = Systems(modes, soil.profile if soil else None, model.foundation)
        return soil, _estimate(case, model, systems, spectra.scaled(level), context)

    soils, estimates = [], []
    with ThreadPoolExecutor(_core.thread_count(context.threads)) as pool:
        for soil, estimate in pool.map(analyse, intensity.levels * intensity.factor):
            soils += [soil] if soil else []
            estimates.append(estimate)
            context.advance(model.samples)
    response = PeakResponse(
        np.array([e.median for e in estimates]), np.array([e.beta for e in estimates]), model.beta_u
    )
    supported = fingerprint(model.building, model.foundation, soils)
    periods = context.cache.get(supported, lambda: median_periods(model, soils))
    added_beta = case["fragility"]["added_beta"].number()
    results = VibrationResults(model, median, spectra, soils, periods, response, added_beta)
    return Case(
        case.name,
        intensity,
        results.curves,
        ordered=False,
        details=results.details,
        warnings=list(vibration_warnings(results)),
        figures=vibration_figures(results) if context.report else (),
    )


def _estimate(
    case: CaseSpec,
    model: VibrationModel,
    systems: Systems,
    spectra: PowerSpectrum,
    context: Context,
) -> PeakStatistics:
    outputs, method = model.outputs, model.method
    if method.analysis == "time-domain":
        return time_domain_estimate(systems, spectra, outputs, case.stream("phases"))
    stationary = Stationary(spectra, outputs, sampled_input=method.input == "sampled")
    if method.system == "sampled":
        return stationary.sampled_system(systems)
    gains = context.cache.get(fingerprint(systems), lambda: two_point_gains(systems, spectra.omega))
    return stationary.two_point_system(gains)


KIND = StudyKind(
    description="How often a building on soil, and the equipment in it, fail.",
    keys=KEYS,
    required=("building", "ground_motion", "intensity", "response"),
    plan=plan,
    compare=compare,
)
