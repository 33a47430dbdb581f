"""Read a time-history case."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pyfrag import limits
from pyfrag.errors import InputError
from pyfrag.fragility.ida import HuntAndFill
from pyfrag.fragility.stripes import Capacity
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.demand import DEMAND_DIMENSIONS, read_demand_measure, settling_time
from pyfrag.spec.entry import Values
from pyfrag.spec.ground_motion import read_ground_motion
from pyfrag.spec.levels import read_levels
from pyfrag.spec.sampling import Sampling, read_sampling
from pyfrag.spec.site import read_site
from pyfrag.spec.structure import Structure, read_solver, read_structure
from pyfrag.studies.time_history.batch import Procedure
from pyfrag.studies.time_history.ensemble import Ensemble, read_stripes
from pyfrag.studies.time_history.limit_states import (
    Estimation,
    doubts_about,
    read_estimation,
    read_limit_states,
)
from pyfrag.studies.time_history.outcomes import RESERVED_COLUMNS
from pyfrag.studies.time_history.posterior import Posterior
from pyfrag.studies.time_history.scaling import read_scaling


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a case will run. With a `precision`, `sampling` is the most that it may."""

    ensemble: Ensemble
    procedure: Procedure
    sampling: Sampling
    first_replicates: int
    precision: float | None
    states: dict[str, Capacity]
    estimation: Estimation
    periods: list[float]
    warnings: list[str]

    @property
    def analyses(self) -> int:
        ensemble = self.ensemble
        each_row = ensemble.analyses(self.procedure, np.arange(ensemble.records))
        return ensemble.draws * ensemble.samples * each_row

    def states_for(self, trials: int) -> dict[str, Capacity]:
        """The limit states, with any median that varies given for each of the first trials."""
        return {
            name: replace(capacity, median=self.ensemble.by_trial(capacity.median, trials))
            for name, capacity in self.states.items()
        }


def read_setup(case: CaseSpec, posterior: Posterior | None) -> Setup:
    for name in case.variables.by_name:
        if name in RESERVED_COLUMNS:
            raise case["variables"][name].error(
                "is a column of responses.csv", "rename the variable"
            )
    sampling, first_replicates, precision = _read_sampling(case, posterior)
    values = _draw(sampling, posterior)
    structure = read_structure(case["structure"], values)
    medians = {name: np.median(draws, keepdims=True) for name, draws in values.items()}
    medians |= case.variables.medians()
    periods = 2 * np.pi / read_structure(case["structure"], medians).stick.frequencies()[0]
    calibrated = posterior is not None and posterior.values.keys() & case["structure"].variables()
    procedure = _read_procedure(case, structure, periods[0], known_period=not calibrated)

    own = {name: draws[: sampling.total] for name, draws in values.items()}
    motions = read_ground_motion(case["ground_motion"], own, case.stream("motions"), sampling.total)
    stripe = read_stripes(motions, procedure.scaling, procedure.method, case["intensity"]["levels"])
    draws = posterior.draws if posterior else 1
    site = read_site(case["site"], values) if "site" in case.root else None
    ensemble = Ensemble(values, structure, site, motions, stripe, sampling.total, draws)
    _check_ensemble(case, ensemble, procedure)

    states = read_limit_states(case, values, DEMAND_DIMENSIONS[procedure.demand])
    estimation = Estimation()
    if states:
        estimation = read_estimation(case["fragility"], procedure.method)
    if precision is not None and (draws > 1 or not estimation.bootstrap):
        raise case["sampling"]["precision"].error(
            "needs limit states with bootstrap bands, and no calibration", "remove this key"
        )
    warnings = [*motions.warnings, *doubts_about(states, procedure.demand)]
    return Setup(
        ensemble,
        procedure,
        sampling,
        first_replicates,
        precision,
        states,
        estimation,
        periods.tolist(),
        warnings + list(posterior.warnings if posterior else ()),
    )


def least_work(case: CaseSpec) -> int:
    """With one motion for each sample. Zero if the case is faulty; planning will say how."""
    try:
        samples = _read_sampling(case, None)[0].total
        if case["analysis"]["method"].text() == "stripes":
            return samples * read_levels(case["intensity"]["levels"])[0].size
    except InputError:
        return 0
    return samples


def _read_sampling(
    case: CaseSpec, posterior: Posterior | None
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


def _draw(sampling: Sampling, posterior: Posterior | None) -> Values:
    """Every sample for each posterior draw in turn."""
    values = sampling.draw()
    if posterior is None:
        return values
    return {name: np.tile(drawn, posterior.draws) for name, drawn in values.items()} | {
        name: np.repeat(drawn, sampling.total) for name, drawn in posterior.values.items()
    }


def _read_procedure(
    case: CaseSpec, structure: Structure, first_period: float, *, known_period: bool
) -> Procedure:
    analysis, demand = case["analysis"], case["demand"]
    method, measure = analysis["method"].text(), read_demand_measure(demand["measure"], structure)
    scaling = read_scaling(case["intensity"], float(first_period) if known_period else None)
    collapse_at, tracing = math.inf, None
    if "collapse_at" in demand:
        collapse_at = demand["collapse_at"].number(DEMAND_DIMENSIONS[measure])
    if method == "ida":
        highest = float(scaling.axis.levels[-1])
        tracing = HuntAndFill(highest, analysis["runs"].integer(), analysis["tolerance"].number())
    solver = read_solver(case["solver"], settling_time(measure, first_period))
    return Procedure(method, scaling, solver, measure, collapse_at, tracing)


def _check_ensemble(case: CaseSpec, ensemble: Ensemble, procedure: Procedure) -> None:
    motions, measure = ensemble.motions, case["intensity"]["measure"]
    cloud, plain_factor = procedure.method == "cloud", measure.text() == "scale"
    if (cloud or plain_factor) and not motions.has_amplitude:
        raise (case["analysis"]["method"] if cloud else measure).error(
            "needs motions with an amplitude of their own, which Kanai-Tajimi motions lack",
            "scale them to a measure such as pga, or use records or stochastic motions",
        )
    if cloud and plain_factor:
        raise measure.error("is 1 for every unscaled motion", "use a measure such as sa")
    if cloud and motions.count < 3:
        raise case["ground_motion"].error("gives too few motions for a cloud", "give three or more")
    solver = procedure.solver
    steps = (motions.points + solver.free_vibration / motions.dt) * (solver.substeps or 1)
    if steps > limits.STEPS:
        raise case["solver"].error(
            f"an analysis would take more than {limits.STEPS:,} steps",
            "use fewer substeps or less free vibration",
        )
    varies = len(case.variables.constants()) < len(case.variables.by_name)
    if ensemble.samples > 1 and not (varies or motions.per_sample):
        raise case["sampling"].error(
            "would repeat the same analyses, since nothing varies", "remove it, or add variables"
        )
