"""A structure fitted to the peak responses of specimens under known motions."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pyfrag.calibration.fitting import fit_peaks
from pyfrag.calibration.peaks import AT_LEAST, AT_MOST, MEASURED, Peaks
from pyfrag.calibration.sampler import SamplerSettings
from pyfrag.core import Floats, Integers, Sampled, Status, Unit, limits, suggest
from pyfrag.core.figures import Figure, FigureOrTable, Series, Style, Table, with_unit
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.models import central_shares
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.record import MotionSet
from pyfrag.motion.section import read_ground_motion
from pyfrag.spec.entry import Entry, Values
from pyfrag.structure.demands import Demand
from pyfrag.structure.protocol import Solver
from pyfrag.structure.section import read_demand, read_solver, read_structure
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
_CENSORING = {"peak": MEASURED, "at_least": AT_LEAST, "at_most": AT_MOST}
_BAND_DRAWS = 400
_FAR = 3.0  # standard deviations of the specimens' scatter


@dataclass(frozen=True, eq=False)
class Loadings:
    """The distinct pairs of motion and scale, and which of them each specimen was tested under."""

    motions: MotionSet
    motion: Integers
    scale: Floats
    of_specimen: Integers


@dataclass(frozen=True, eq=False)
class PeakExperiment:
    structure: Entry
    beta: Entry
    priors: StandardNormalSpace
    solver: Solver
    demand: Demand
    loadings: Loadings
    peaks: Peaks
    unit: Unit
    warnings: tuple[CodedWarning, ...]

    def calibrate(
        self,
        rng: np.random.Generator,
        settings: SamplerSettings,
        confidence: float,
        threads: int | None,
    ) -> CalibrationResults:
        model = partial(self.demands, threads=threads)
        responses = partial(predictions, self.priors, model, self.peaks.values.size)
        fit = fit_peaks(self.peaks, responses, self._beta_at, len(self.priors.names), rng, settings)
        best = responses(fit.best[None])[0]
        scores = fit.posterior.thinned(_BAND_DRAWS, rng)
        drawn, beta = responses(scores), np.reshape(self._beta_at(scores), (-1, 1))
        specimens = drawn * np.exp(beta * rng.standard_normal(drawn.shape))
        # Without interpolation, which a collapse would turn into NaN.
        low, high = np.quantile(specimens, central_shares(confidence), axis=0, method="nearest")
        warnings = list(self.warnings)
        distance = np.median(np.abs(self.peaks.residuals(drawn)) / beta, axis=0)
        if (far := int(np.sum(distance > _FAR))) > 0.02 * distance.size:
            message = (
                f"{far} of {distance.size} specimens lie more than {_FAR:g} β from the calibrated"
                " model, so the intervals are too narrow: calibrate beta, or try another model."
            )
            warnings.append(CodedWarning("poor-calibration", message))
        misfit = float(np.sqrt(np.mean(self.peaks.residuals(best) ** 2)))
        details = {
            "specimens": self.peaks.values.size,
            "censored": int(np.count_nonzero(self.peaks.censoring)),
            "misfit": misfit,
        }
        figures = self._figures(np.array([best, low, high]), misfit, confidence)
        return CalibrationResults(fit, {"peak_tests": details}, figures, warnings)

    def demands(self, values: Values, threads: int | None = None) -> Floats:
        """(candidates, specimens), from one call of the kernel."""
        structure, loadings = read_structure(self.structure, values), self.loadings
        structure = structure.recording([self.demand.measure.channel])
        count = structure.samples
        sample = np.repeat(np.arange(count), loadings.scale.size)
        motion, scale = np.tile(loadings.motion, count), np.tile(loadings.scale, count)
        status, channels = structure.respond(
            loadings.motions, sample, motion, scale, self.solver, threads
        )
        ended = [status == Status.OK, status == Status.COLLAPSED]
        demand = np.select(ended, [self.demand.of(channels), np.inf], np.nan)
        return demand.reshape(count, -1)[:, loadings.of_specimen]

    def _beta_at(self, scores: Floats) -> Sampled:
        return self.beta.sampled(self.priors.clipped(self.priors.values(scores)))

    def _figures(self, modelled: Floats, misfit: float, confidence: float) -> list[FigureOrTable]:
        observed, censoring = self.peaks.values / self.unit.factor, self.peaks.censoring
        best, low, high = modelled / self.unit.factor
        label = with_unit(self.demand.name, self.unit.name)
        gaps = np.full(observed.size, np.nan)
        number = np.arange(1, observed.size + 1)
        ceiling = 1.5 * max(observed.max(), high[np.isfinite(high)].max(initial=0))
        bars = np.column_stack([np.minimum(low, ceiling), np.minimum(high, ceiling), gaps]).ravel()
        words = {code: key.replace("_", " ") for key, code in _CENSORING.items()}
        series = [Series(np.repeat(number, 3), bars, "predicted", "line", -1)]
        for code, word in words.items():
            if (own := censoring == code).any():
                style: Style = "points" if code == MEASURED else "crosses"
                series.append(Series(number[own], observed[own], word, style))
        cells = [[x if np.isfinite(x) else "collapse" for x in row] for row in (best, low, high)]
        caption = (
            f"The model predicts a new specimen within this range with {100 * confidence:g} %."
        )
        return [
            Figure(_TOPIC, "Peak responses", "Specimen", label, series, caption, y_log=True),
            Table(
                _TOPIC,
                f"Peak {label}",
                ["Specimen", "Kind", "Observed", "Least squares", "Predicted from", "to"],
                list(zip(number, map(words.get, censoring), observed, *cells, strict=True)),
                f"The least-squares fit has a root-mean-square error of {misfit:.3g} in the logs.",
            ),
        ]


def read_peak_experiment(case: CaseSpec) -> Experiment:
    entry, structure = case["peak_tests"], case["structure"]
    for key in ("structure", "ground_motion", "demand"):
        if not case[key]:
            raise case[key].missing()
    read_priors(case, [structure])  # the scatter alone is nothing to calibrate
    priors = read_priors(case, [structure, entry["beta"]])
    values = typical_values(priors, partial(read_structure, structure))
    typical = read_structure(structure, values)
    demand = read_demand(case["demand"]["measure"], case["demand"]["storeys"], typical)
    entry["beta"].sampled(values)
    suite = read_ground_motion(case["ground_motion"], {}, case.stream("ground motion"), 1)
    if suite.per_sample:
        raise case["ground_motion"].error(
            "the specimens' motion must be known", "give records, or a simulation with `count`"
        )
    specimens = list(entry["specimens"])
    kinds = [specimen.one_of(*_CENSORING) for specimen in specimens]
    observed = [
        specimen[kind].quantity(demand.measure.dimension)
        for specimen, kind in zip(specimens, kinds, strict=True)
    ]
    experiment = PeakExperiment(
        structure,
        entry["beta"],
        priors,
        read_solver(case["solver"], [demand], typical.periods()[0]),
        demand,
        _read_loadings(entry["specimens"], suite),
        Peaks(np.array([peak.si for peak in observed]), np.array([_CENSORING[k] for k in kinds])),
        observed[0].unit,
        suite.warnings,
    )
    # Later, an error of the model only rules its parameters out.
    experiment.demands(values, threads=1)
    description = f"the peak {demand.name} of {len(specimens)} specimens"
    return Experiment(priors, values, description, experiment.calibrate)


def _read_loadings(entry: Entry, suite: GroundMotions) -> Loadings:
    met = [(_motion(specimen["record"], suite), specimen["scale"].number()) for specimen in entry]
    pairs, of_specimen = np.unique(met, axis=0, return_inverse=True)
    if len(pairs) > limits.LOADINGS:
        raise entry.error(
            f"have more than {limits.LOADINGS} different loadings", "calibrate to some of them"
        )
    used, motion = np.unique(pairs[:, 0].astype(np.int64), return_inverse=True)
    return Loadings(suite.take(used).build(), motion, pairs[:, 1], of_specimen.ravel())


def _motion(record: Entry, suite: GroundMotions) -> int:
    if not record and suite.count == 1:
        return 0
    name = record.text() if record else ""
    if name not in suite.names:
        raise record.error("must name one of the motions", suggest(name, suite.names))
    return suite.names.index(name)
