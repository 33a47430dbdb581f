"""Run a time-history case: its analyses, then its curves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pyfrag.analysis.batch import COLUMNS
from pyfrag.analysis.chunks import Context, run_chunks
from pyfrag.analysis.curves import estimate_curves
from pyfrag.analysis.joining import join
from pyfrag.analysis.levels import Analysed, LevelSearch
from pyfrag.analysis.method import Method
from pyfrag.analysis.p695.counting import FirstCollapses
from pyfrag.analysis.p695.evaluation import Archetype
from pyfrag.analysis.section import PILOT
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats
from pyfrag.core.details import CaseDetails
from pyfrag.core.figures import counted
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve, Fragility
from pyfrag.fragility.models import band
from pyfrag.motion.selection.figures import selection_figures
from pyfrag.output.case import Case
from pyfrag.structure.external.section import is_external
from pyfrag.structure.external.structure import ExternalStructure
from pyfrag.studies.analysed import analysed_case
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind
from pyfrag.studies.time_history.axis import check_set_scaling
from pyfrag.studies.time_history.figures import sample_analysis
from pyfrag.studies.time_history.p695 import read_p695, with_fine_brackets, with_margin
from pyfrag.studies.time_history.plan import Setup, least_work, read_setup
from pyfrag.studies.time_history.posterior import CalibratedVariables, read_posterior
from pyfrag.studies.time_history.schema import KEYS
from pyfrag.studies.time_history.structure_figures import structure_figures


def plan(case: CaseSpec) -> Plan:
    case, posterior = read_posterior(case)
    setup, archetype = _read(case, posterior)
    description = _describe(setup, calibrated=posterior is not None)
    run = partial(_run, case, setup, archetype, posterior)
    axis = setup.ensemble.procedure.intensity
    return Plan(axis, setup.analyses, description, run, needs_model=is_external(case.root))


def _read(case: CaseSpec, posterior: CalibratedVariables | None) -> tuple[Setup, Archetype | None]:
    setup = read_setup(case, posterior)
    archetype = read_p695(case, setup.ensemble) if "p695" in case.root else None
    if setup.ensemble.procedure.intensity.scaling:
        check_set_scaling(case.root, setup.ensemble)
    if archetype:
        setup = replace(setup, ensemble=with_fine_brackets(case, setup.ensemble))
    return setup, archetype


def _describe(setup: Setup, *, calibrated: bool) -> str:
    ensemble, intensity = setup.ensemble, setup.ensemble.procedure.intensity
    analyses = f"{setup.analyses:,} analyses ({ensemble.procedure.method.name})"
    parts = [
        f"up to {analyses}" if setup.precision or setup.search else analyses,
        counted(ensemble.samples, "sample"),
        *([f"{ensemble.draws} posterior draws"] if calibrated else []),
        ensemble.motions.describe(),
        f"{'automatic' if setup.search else intensity.levels.size} levels of {intensity.label}",
        *([] if calibrated else [f"first period {first:.3g} s" for first in setup.periods[:1]]),
    ]
    return ", ".join(parts)


def _run(
    case: CaseSpec,
    setup: Setup,
    archetype: Archetype | None,
    posterior: CalibratedVariables | None,
    context: Context,
) -> Case:
    if posterior is not None and posterior.pending is not None:
        with case["calibration"].locate_errors():
            setup, archetype = _read(case, posterior.resolve(context))
    if setup.ensemble.procedure.intensity.scaling:
        setup = replace(setup, ensemble=setup.ensemble.with_set_intensity(context.threads))
    sample = _sample_by_model if is_external(case.root) else _sample
    analysed, fragility = sample(case, setup, context)
    table, ensemble = analysed.table, setup.ensemble.running(analysed.method, analysed.levels)
    request = setup.request(table, analysed.levels)
    finished = analysed_case(
        case.name,
        table,
        analysed.method,
        setup.criteria,
        request,
        fragility,
        channels=COLUMNS,
        report=context.report,
    )
    details: CaseDetails = {"analysis": analysed.method.name}
    if setup.periods:
        details["periods"] = setup.periods
    if ensemble.procedure.set_intensity:
        details["set_intensity"] = ensemble.procedure.set_intensity
    if ensemble.units:
        details["variable_units"] = {name: unit.name for name, unit in ensemble.units.items()}
    if setup.selection is not None:
        details["selection"] = setup.selection.details()
        if context.report:
            figures = [*finished.figures, *selection_figures(setup.selection)]
            finished = replace(finished, figures=figures)
    warnings = [*setup.warnings, *ensemble.warnings(table), *analysed.warnings]
    finished = replace(
        finished,
        details=details | analysed.details | finished.details,
        warnings=[*warnings, *finished.warnings],
        figures=[
            *finished.figures,
            *structure_figures(case, ensemble),
            *sample_analysis(ensemble, table),
        ]
        if context.report
        else (),
    )
    if archetype is None:
        return finished
    return with_margin(finished, archetype, table, request, traced=analysed.method.in_rounds)


def _sample(case: CaseSpec, setup: Setup, context: Context) -> tuple[Analysed, Fragility]:
    """Run the first replicates, and more while the precision is not reached."""
    most, replicates = setup.sampling.replicates, setup.first_replicates
    each, seed = setup.ensemble.trials // most, case.stream("bootstrap")

    def analyse(start: int, stop: int, method: Method, levels: Floats) -> ResponseTable:
        ensemble = setup.ensemble.running(method, levels)
        chunks = dict(run_chunks(ensemble.batches(each * start, each * stop), context))
        return ensemble.table(join([chunks[index] for index in sorted(chunks)]))

    analysed = _first_analyses(case, setup, partial(analyse, 0, replicates))
    method, levels, table = analysed.method, analysed.levels, analysed.table
    while True:
        fragility = estimate_curves(table, method, setup.request(table, levels), seed)
        if setup.precision is None:
            break
        width = _widest_interval(fragility.curves, setup.criteria.options.confidence)
        fragility.details["precision"] = {"replicates": replicates, "reached": width}
        if width <= setup.precision:
            break
        if replicates == most:
            message = (
                f"After max_replicates ({most}) the widest interval of a median is "
                + (f"{width:.1%} of it" if width < math.inf else "still unknown")
                + f", not the {setup.precision:.1%} asked."
            )
            fragility.warnings.append(CodedWarning("precision-not-reached", message))
            break
        # Widths fall as the root of the sample size; the estimate of a width is itself noisy.
        growth = min(1.1 * (width / setup.precision) ** 2, 4.0)
        done, replicates = replicates, min(math.ceil(replicates * growth), most)
        table = table.joined(analyse(done, replicates, method, levels))
    return replace(analysed, table=table), fragility


def _sample_by_model(case: CaseSpec, setup: Setup, context: Context) -> tuple[Analysed, Fragility]:
    """The same, with the user's function in the structure's place."""
    from pyfrag.analysis.solver_runs import solver_runs

    ensemble, structure = setup.ensemble, setup.ensemble.structure
    assert isinstance(structure, ExternalStructure)
    with solver_runs(ensemble.procedure.demands, structure.timeout, context) as runs:
        ensemble = replace(ensemble, structure=replace(structure, analyse=runs.analyse))
        # The runs see to the cluster, the checkpoint and the progress.
        plain = Context(context.threads)
        analysed, fragility = _sample(case, replace(setup, ensemble=ensemble), plain)
    return replace(analysed, warnings=[*analysed.warnings, *runs.warnings()]), fragility


def _first_analyses(
    case: CaseSpec, setup: Setup, analyse: Callable[[Method, Floats], ResponseTable]
) -> Analysed:
    method, axis = setup.ensemble.procedure.method, setup.ensemble.procedure.intensity
    if setup.search is None:
        return Analysed(method, axis.levels, analyse(method, axis.levels))

    def s_ct(table: ResponseTable) -> float:
        unconverged = setup.criteria.options.unconverged_fail
        return FirstCollapses.of(table, unconverged=unconverged, traced=False).median[1]

    first = float(axis.levels[0])
    search = LevelSearch(
        analyse, setup.request, PILOT, first, setup.search, setup.hazard, axis.design
    )
    return method.choose_levels(
        replace(search, counted_median=s_ct) if "p695" in case.root else search
    )


def _widest_interval(curves: Sequence[Curve], confidence: float) -> float:
    """Over the curves, the sampling interval of the median as a share of the median."""
    widths = [
        np.ptp(band(np.asarray(curve.draws.lognormal().median), confidence)) / curve.median
        if curve.draws is not None and curve.median is not None
        else math.nan
        for curve in curves
    ]
    return math.inf if np.isnan(widths).any() else float(max(widths))


KIND = StudyKind(
    description="How likely each damage state is, from nonlinear dynamic analyses.",
    keys=KEYS,
    required=("structure", "ground_motion", "intensity", "demand"),
    plan=plan,
    least_work=least_work,
)
