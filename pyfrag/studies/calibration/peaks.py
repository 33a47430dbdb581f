"""A structure fitted to the peak responses of specimens under known motions."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Floats, Integers, Sampled
from pyfrag.calibration.fitting import fit_peaks
from pyfrag.calibration.peaks import AT_LEAST, AT_MOST, MEASURED, Peaks
from pyfrag.calibration.sampler import Effort
from pyfrag.errors import suggest
from pyfrag.motion.record import MotionSet
from pyfrag.output.exhibits import Exhibit, Figure, Series, Table
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.demand import DEMAND_DIMENSIONS, peak_demand, read_demand_measure, settling_time
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.ground_motion import GroundMotions, read_ground_motion
from pyfrag.spec.scores import ScoreSpace
from pyfrag.spec.structure import read_solver, read_structure
from pyfrag.structure.dynamics import Solver, Status, respond
from pyfrag.studies.calibration.experiment import Findings, predictions, read_priors
from pyfrag.units import Unit

_TOPIC = "Model against test"
_CENSORING = {"peak": MEASURED, "at_least": AT_LEAST, "at_most": AT_MOST}
_BAND_DRAWS = 400
_FAR = 3.0  # standard deviations of the specimens' scatter


@dataclass(frozen=True, eq=False)
class Loadings:
    """The distinct pairs of motion and scale, and which of them each specimen met."""

    motions: MotionSet
    motion: Integers
    scale: Floats
    of_specimen: Integers


@dataclass(frozen=True, eq=False)
class PeakExperiment:
    structure: Entry
    beta: Entry
    priors: ScoreSpace
    solver: Solver
    measure: str
    loadings: Loadings
    peaks: Peaks
    unit: Unit
    warnings: tuple[str, ...]

    def describe(self) -> str:
        return f"the peak {self.measure} of {self.peaks.values.size} specimens"

    def calibrate(
        self, rng: np.random.Generator, effort: Effort, confidence: float, threads: int | None
    ) -> Findings:
        responses = partial(predictions, self.priors, partial(self.demands, threads=threads))
        fit = fit_peaks(self.peaks, responses, self._beta_at, len(self.priors.names), rng, effort)
        best = responses(fit.best[None])[0]
        scores = fit.posterior.thinned(_BAND_DRAWS, rng)
        drawn, beta = responses(scores), np.reshape(self._beta_at(scores), (-1, 1))
        specimens = drawn * np.exp(beta * rng.standard_normal(drawn.shape))
        # Without interpolation, which a collapse would turn into NaN.
        shares = [(1 - confidence) / 2, (1 + confidence) / 2]
        low, high = np.quantile(specimens, shares, axis=0, method="nearest")
        warnings = list(self.warnings)
        distance = np.median(np.abs(self.peaks.residuals(drawn)) / beta, axis=0)
        if (far := int(np.sum(distance > _FAR))) > 0.02 * distance.size:
            warnings.append(
                f"{far} of {distance.size} specimens lie more than {_FAR:g} β from the calibrated"
                " model, so the intervals are too narrow: calibrate beta, or try another model"
            )
        misfit = float(np.sqrt(np.mean(self.peaks.residuals(best) ** 2)))
        details = {
            "specimens": self.peaks.values.size,
            "censored": int(np.count_nonzero(self.peaks.censoring)),
            "misfit": misfit,
        }
        exhibits = self._exhibits(np.array([best, low, high]), misfit, confidence)
        return Findings(fit, {"peak_tests": details}, exhibits, warnings)

    def demands(self, values: Values, threads: int | None = None) -> Floats:
        """(candidates, specimens), from one call of the kernel."""
        structure, loadings = read_structure(self.structure, values), self.loadings
        count = structure.stick.samples
        sample = np.repeat(np.arange(count), loadings.scale.size)
        found = respond(
            structure.stick,
            loadings.motions,
            structure=sample,
            motion=np.tile(loadings.motion, count),
            scale=np.tile(loadings.scale, count),
            solver=self.solver,
            threads=threads,
        )
        demand = np.select(
            [found.status == Status.OK, found.status == Status.COLLAPSED],
            [peak_demand(self.measure, structure, sample, found), np.inf],
            np.nan,
        )
        return demand.reshape(count, -1)[:, loadings.of_specimen]

    def _beta_at(self, scores: Floats) -> Sampled:
        return self.beta.sampled(self.priors.held(self.priors.values(scores)))

    def _exhibits(self, modelled: Floats, misfit: float, confidence: float) -> list[Exhibit]:
        observed, censoring = self.peaks.values / self.unit.factor, self.peaks.censoring
        best, low, high = modelled / self.unit.factor
        label = self.measure + (f" ({self.unit.name})" if self.unit.name else "")
        gaps = np.full(observed.size, np.nan)
        number = np.arange(1, observed.size + 1)
        ceiling = 1.5 * max(observed.max(), high[np.isfinite(high)].max(initial=0))
        bars = np.column_stack([np.minimum(low, ceiling), np.minimum(high, ceiling), gaps]).ravel()
        words = {code: key.replace("_", " ") for key, code in _CENSORING.items()}
        series = [Series(np.repeat(number, 3), bars, "predicted", "line", -1)] + [
            Series(
                number[censoring == code],
                observed[censoring == code],
                words[code],
                "points" if code == MEASURED else "crosses",
            )
            for code in words
            if code in censoring
        ]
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


def read_peak_experiment(case: CaseSpec) -> PeakExperiment:
    entry, structure = case["peak_tests"], case["structure"]
    for key in ("structure", "ground_motion", "demand"):
        if not case[key]:
            raise case[key].missing()
    read_priors(case, [structure])  # the scatter alone is nothing to calibrate
    priors = read_priors(case, [structure, entry["beta"]])
    typical = read_structure(structure, priors.medians())
    measure = read_demand_measure(case["demand"]["measure"], typical)
    first_period = 2 * np.pi / typical.stick.frequencies([1]).item()
    entry["beta"].sampled(priors.medians())
    suite = read_ground_motion(case["ground_motion"], {}, case.stream("ground motion"), 1)
    if suite.per_sample:
        raise case["ground_motion"].error(
            "the specimens' motion must be known", "give records, or a simulation with `count`"
        )
    specimens = list(entry["specimens"])
    kinds = [specimen.one_of(*_CENSORING) for specimen in specimens]
    observed = [
        specimen[kind].quantity(DEMAND_DIMENSIONS[measure])
        for specimen, kind in zip(specimens, kinds, strict=True)
    ]
    experiment = PeakExperiment(
        structure,
        entry["beta"],
        priors,
        read_solver(case["solver"], settling_time(measure, first_period)),
        measure,
        _read_loadings(entry["specimens"], suite),
        Peaks(np.array([peak.si for peak in observed]), np.array([_CENSORING[k] for k in kinds])),
        observed[0].unit,
        suite.warnings,
    )
    # Later, an error of the model only rules its parameters out.
    experiment.demands(priors.medians(), threads=1)
    return experiment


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
