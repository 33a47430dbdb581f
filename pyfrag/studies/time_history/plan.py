"""Read a time-history case."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pyfrag.analysis import section
from pyfrag.analysis.batch import Procedure
from pyfrag.analysis.ensemble import Ensemble
from pyfrag.analysis.levels import LevelOptions
from pyfrag.analysis.method import Request
from pyfrag.analysis.table import RESERVED_COLUMNS, ResponseTable
from pyfrag.core import DIMENSIONS, Floats, InputError, limits, parse_unit
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.section import read_levels
from pyfrag.motion.ground_motions import EVERY_LEVEL, GroundMotions
from pyfrag.motion.intensity import velocity_drift
from pyfrag.motion.measures import SCALE
from pyfrag.motion.section import read_ground_motion
from pyfrag.motion.selection.stripes import Selection
from pyfrag.risk.hazard.curve import Hazard
from pyfrag.risk.section import read_risk
from pyfrag.soil.section import read_site
from pyfrag.spec.entry import Entry, Values
from pyfrag.structure.external.section import is_external, read_structure_or_external
from pyfrag.structure.protocol import Solver
from pyfrag.structure.section import read_demand, read_solver
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.time_history.axis import read_axis
from pyfrag.studies.time_history.posterior import CalibratedVariables
from pyfrag.studies.time_history.selection.plan import read_selection
from pyfrag.uncertainty.sampling import Sampling
from pyfrag.uncertainty.section import read_sampling

_DRIFTING = 0.1


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a case will run. With a `precision`, `sampling` is the most that it may.

    With `search`, the run chooses the levels, starting from the one that the `ensemble` has.
    """

    ensemble: Ensemble
    sampling: Sampling
    first_replicates: int
    precision: float | None
    criteria: section.Criteria
    periods: list[float]
    warnings: list[CodedWarning]
    search: LevelOptions | None = None
    hazard: Hazard | None = None
    selection: Selection | None = None

    @property
    def analyses(self) -> int:
        """How many there will be, or at most where the run decides."""
        ensemble = self.ensemble
        if self.search is None:
            return ensemble.analyses
        return ensemble.running(ensemble.procedure.method, np.ones(self.search.max_levels)).analyses

    def request(self, table: ResponseTable, levels: Floats) -> Request:
        axis = replace(self.ensemble.procedure.intensity, levels=levels)
        return self.criteria.request(axis, self.ensemble.row(table), chosen=self.search is not None)


def read_setup(case: CaseSpec, posterior: CalibratedVariables | None) -> Setup:
    for name in case.variables.by_name:
        if name in RESERVED_COLUMNS:
            raise case["variables"][name].error(
                "is a column of responses.csv", "rename the variable"
            )
    sampling, first_replicates, precision = _read_sampling(case, posterior)
    values = _draw(sampling, posterior)
    structure = read_structure_or_external(case["structure"], values)
    periods, first_period = read_periods(case, posterior)

    own = {name: draws[: sampling.total] for name, draws in values.items()}
    ties: list[Entry] = []

    def note_tie(level: Entry) -> int:
        ties.append(level)
        return 0

    selection = None
    if "select" in case["ground_motion"]:
        selection = _select(case, first_period)
        motions = selection.motions()
    else:
        motions = read_ground_motion(
            case["ground_motion"], own, case.stream("motions"), sampling.total, note_tie
        )
    axis = read_axis(case["intensity"], first_period, ties)
    method = section.read_method(case["analysis"])
    criteria = section.read_criteria(
        case.root, method, values, partial(read_demand, structure=structure)
    )
    structure = structure.recording({demand.measure.channel for demand in criteria.demands})
    solver = Solver()
    if not is_external(case.root):
        solver = read_solver(case["solver"], criteria.demands, float(periods[0]))
    procedure = Procedure(method, axis, solver, criteria.demands, criteria.limits.collapse_at)
    if ties:
        motions.stripe[motions.stripe != EVERY_LEVEL] = [
            section.read_stripe(tie, procedure.method, axis) for tie in ties
        ]
    draws = posterior.draws if posterior else 1
    site = read_site(case["site"], values) if "site" in case.root else None
    units = {n: parse_unit(DIMENSIONS[case.root.reading.dimensions[n]][0]) for n in values}
    units |= {name: variable.unit for name, variable in case.variables.by_name.items()}
    ensemble = Ensemble(values, units, structure, site, motions, procedure, sampling.total, draws)
    _check_ensemble(case, ensemble)

    if precision is not None and (draws > 1 or not criteria.options.bootstrap):
        raise case["sampling"]["precision"].error(
            "needs limit states with bootstrap bands, and no calibration", "remove this key"
        )
    warnings = list(motions.warnings)
    warnings += posterior.warnings if posterior else ()
    warnings += _drift_warnings(motions, axis)
    if any(demand.measure.channel == "floor_velocity" for demand in criteria.demands):
        warnings += _floor_velocity_warnings(motions)
    setup = Setup(
        ensemble, sampling, first_replicates, precision, criteria, periods.tolist(), warnings
    )
    if "levels" in case["intensity"] or ties:
        return replace(setup, selection=selection)
    return _with_search(case, setup)


def read_periods(
    case: CaseSpec, posterior: CalibratedVariables | None
) -> tuple[Floats, float | str]:
    """With every variable at its median; and the first period, or why it is not known."""
    drawn = posterior.values if posterior else {}
    periods = read_structure_or_external(case["structure"], case.variables.medians(drawn)).periods()
    if drawn.keys() & case["structure"].variables():
        return periods, "the first period depends on the calibration"
    return periods, float(periods[0]) if periods.size else "`structure.external` has no `periods`"


def _select(case: CaseSpec, first_period: float | str) -> Selection:
    if flatfile := case["ground_motion"]["select"]["flatfile"]:
        raise flatfile.error(
            "has no accelerograms to run",
            "`pyfrag select` lists the files to fetch; then give its index under `records`",
        )
    return read_selection(case, first_period)


def _with_search(case: CaseSpec, setup: Setup) -> Setup:
    procedure, entry = setup.ensemble.procedure, case["intensity"]
    if procedure.method.scales and not setup.criteria.states and "p695" not in case.root:
        raise entry["levels"].error(
            "is missing, and there is no limit state to choose levels for",
            "give levels, or limit_states",
        )
    if not procedure.method.refines:
        return replace(setup, search=LevelOptions())
    site = read_risk(case.root, procedure.intensity).site
    return replace(setup, search=entry.build(LevelOptions, {}), hazard=site.curve if site else None)


def _drift_warnings(motions: GroundMotions, axis: Intensity) -> Iterator[CodedWarning]:
    if motions.model and motions.model.drifts and axis.definition.kind.dimension == "velocity":
        yield CodedWarning(
            "velocity-drifts",
            "Without `high_pass`, the peak velocity of a Kanai-Tajimi motion is largely drift, so "
            "motions scaled to it are far too weak. Add `high_pass: {frequency: 0.15 Hz}`.",
        )


def _floor_velocity_warnings(motions: GroundMotions) -> Iterator[CodedWarning]:
    if motions.model and motions.model.drifts:
        yield CodedWarning(
            "velocity-drifts",
            "Without `high_pass`, the velocity of a Kanai-Tajimi motion is largely drift, so floor "
            "velocities are far too high. Add `high_pass: {frequency: 0.15 Hz}`.",
        )
    if names := dict.fromkeys(r.name for r in motions.records if velocity_drift(r) > _DRIFTING):
        yield CodedWarning(
            "velocity-drifts",
            f"{first_few(list(names))}: the ground ends with a steady velocity of over "
            f"{_DRIFTING:.0%} of its peak, and floor velocities include that drift. Correct the "
            "baseline, or use a processed record.",
        )


def least_work(case: CaseSpec) -> int:
    """With one motion for each sample. Zero if the case is faulty; planning will say how."""
    try:
        given = case["intensity"]["levels"]
        levels = read_levels(given)[0] if given else np.ones(1)
        each = section.read_method(case["analysis"]).planned(levels, np.array([EVERY_LEVEL]))
        return _read_sampling(case, None)[0].total * int(each[0])
    except InputError:
        return 0


def _read_sampling(
    case: CaseSpec, posterior: CalibratedVariables | None
) -> tuple[Sampling, int, float | None]:
    entry = case["sampling"]
    of_motion = case["ground_motion"].variables() | case["site"].variables()
    sampling = read_sampling(entry, case.variables, case.seed, of_motion)
    most, precision = sampling.replicates, None
    if "precision" in entry:
        most, precision = entry["max_replicates"].integer(), entry["precision"].number()
        if most < sampling.replicates:
            raise entry["max_replicates"].error("is below `replicates`", "raise it")
    if sampling.samples * most * (posterior.draws if posterior else 1) > limits.SAMPLES:
        raise entry.error(
            f"asks for more than {limits.SAMPLES:,} samples",
            "use fewer samples, replicates or draws",
        )
    return replace(sampling, replicates=most), sampling.replicates, precision


def _draw(sampling: Sampling, posterior: CalibratedVariables | None) -> Values:
    """Every sample for each posterior draw in turn."""
    values = sampling.draw()
    if posterior is None:
        return values
    return {name: np.tile(drawn, posterior.draws) for name, drawn in values.items()} | {
        name: np.repeat(drawn, sampling.total) for name, drawn in posterior.values.items()
    }


def _check_ensemble(case: CaseSpec, ensemble: Ensemble) -> None:
    motions, procedure, measure = ensemble.motions, ensemble.procedure, case["intensity"]["measure"]
    levels, solver = procedure.intensity.levels, procedure.solver
    if EVERY_LEVEL not in motions.stripe and (bare := np.delete(levels, motions.stripe)).size:
        raise case["intensity"]["levels"].error(
            f"no record runs at {bare[0]:g}", "add records, or drop the level"
        )
    unscaled, plain_factor = not procedure.method.scales, procedure.intensity.measure == SCALE.name
    if (unscaled or plain_factor) and not motions.has_amplitude:
        raise (case["analysis"]["method"] if unscaled else measure).error(
            "needs motions with an amplitude of their own, which Kanai-Tajimi motions lack",
            "scale them to a measure of ground motion, or use records or stochastic motions",
        )
    if unscaled and plain_factor:
        raise measure.error("is 1 for every unscaled motion", "use a measure of ground motion")
    if unscaled and motions.count < 3:
        raise case["ground_motion"].error(
            f"gives too few motions for a {procedure.method.name}", "give three or more"
        )
    steps = (motions.points + solver.free_vibration / motions.dt) * (solver.substeps or 1)
    if steps > limits.STEPS:
        raise case["solver"].error(
            f"an analysis would take more than {limits.STEPS:,} steps",
            "use fewer substeps or less free vibration",
        )
    if ensemble.samples > 1 and not (case.variables.vary or motions.per_sample):
        raise case["sampling"].error(
            "would repeat the same analyses, since nothing varies", "remove it, or add variables"
        )
