"""Sample a wall's strength, and give its fragility with and without a lognormal fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtr

from pyfrag.analysis.chunks import Context
from pyfrag.core import Floats, Unit, limits, parse_unit
from pyfrag.core.details import CaseDetails, CurveDetails, LoadDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.added_beta import mean_over_factor, widened
from pyfrag.fragility.curve import Curve, make_curve
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve, central_summary
from pyfrag.fragility.section import read_intensity, read_limit_states
from pyfrag.output.case import Case
from pyfrag.spec.entry import Entry
from pyfrag.structure.wall import section as wall
from pyfrag.studies.capacity.figures import compare, strength_figures
from pyfrag.studies.capacity.schema import KEYS
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind
from pyfrag.uncertainty.section import read_sampling, read_standard_normal_space
from pyfrag.uncertainty.tail import CapacityDistribution, capacity_distribution
from pyfrag.uncertainty.variables import StandardNormalSpace

_LIMIT_STATE = "shear-failure"
# The dimension of a load per unit of each dimension of intensity.
_LOAD_PER = {"acceleration": "mass", "length": "stiffness"}
_SOBOL_POINTS = 2**13
_FEW_SAMPLES = 100


@dataclass(frozen=True, eq=False)
class _WallStudy:
    """Strengths are in newtons; `load_per_level` is the load at one unit of the intensity."""

    case: CaseSpec
    model: wall.WallModel
    space: StandardNormalSpace
    strengths: Floats
    code: wall.CodeStrength | None
    quoted: dict[str, LognormalCurve]
    intensity: Intensity
    load_per_level: float
    force_unit: Unit
    added_beta: float
    warnings: list[CodedWarning]

    def run(self, context: Context) -> Case:
        logs = np.log(self.strengths)
        fitted = LognormalCurve(float(np.exp(logs.mean())), float(logs.std(ddof=1)))
        rng = np.random.default_rng(self.case.stream("tail"))
        unfitted = capacity_distribution(self._strength_at, len(self.space.names), rng)
        quoted = {f"quoted-{name}": curve for name, curve in self.quoted.items()}
        curves = [
            self._lognormal_curve("lognormal", fitted),
            self._unfitted_curve(unfitted),
            *(self._lognormal_curve(method, curve) for method, curve in quoted.items()),
        ]
        scale = self.force_unit.factor
        details: CaseDetails = {
            "strength": {
                "equation": self.model.name,
                "unit": self.force_unit.name,
                "samples": self.strengths.size,
                "mean": float(self.strengths.mean() / scale),
                "cov": float(self.strengths.std(ddof=1) / self.strengths.mean()),
                "median": float(fitted.median / scale),
                "beta": float(fitted.beta),
            }
        }
        warnings = list(self.warnings)
        if self.code is not None:
            at_load = partial(self._at_load, curves, unfitted)
            details["code"] = {
                "rule": self.code.rule,
                "phi": self.code.phi,
                "nominal": at_load(self.code.nominal),
                "design": at_load(self.code.phi * self.code.nominal),
            }
            warnings += _tail_warnings(details["code"]["design"]["probability"])
        if self.space.variables.correlation is None:
            details["sobol"] = self._sobol_indices()
        else:
            message = "Sobol indices are left out: they need independent variables."
            warnings.append(CodedWarning("sobol-left-out", message))
        context.advance(self.strengths.size)
        figures = (
            strength_figures(curves, details, self.load_per_level / scale) if context.report else []
        )
        return Case(
            self.case.name,
            self.intensity,
            curves,
            details=details,
            warnings=warnings,
            figures=figures,
        )

    def _strength_at(self, scores: Floats) -> Floats:
        return self.model.strength(self.space.clipped(self.space.values(scores)))

    def _lognormal_curve(self, method: str, strength: LognormalCurve) -> Curve:
        model = LognormalCurve(strength.median / self.load_per_level, strength.beta)
        return self._finished(make_curve(_LIMIT_STATE, method, self.intensity, model))

    def _finished(self, curve: Curve) -> Curve:
        curve = widened(curve, self.intensity, self.added_beta)
        curve.details["hclpf"] = float(curve.model.intensity_at(0.01))
        return curve

    def _unfitted_curve(self, strength: CapacityDistribution) -> Curve:
        levels, scale = self.intensity.levels, self.load_per_level
        quantiles = np.array([strength.quantile(p) for p in ndtr(np.arange(-6.5, 4.6, 0.125))])
        grid = np.union1d(levels, quantiles[quantiles > 0] / scale)
        model = TabulatedCurve(grid, strength.probability(grid * scale))
        details: CurveDetails = {"standard_error": self._error(strength, levels * scale)}
        summary = central_summary(lambda probability: strength.quantile(probability) / scale)
        curve = make_curve(
            _LIMIT_STATE, "unfitted", self.intensity, model, details=details, summary=summary
        )
        return self._finished(curve)

    def _error(self, strength: CapacityDistribution, loads: Floats) -> Floats:
        """With added scatter, a probability is a mean over loads. Their mean error is a bound."""
        if not self.added_beta:
            return strength.standard_error(loads)
        return mean_over_factor(strength.standard_error, loads, self.added_beta)

    def _at_load(
        self, curves: list[Curve], unfitted: CapacityDistribution, load: float
    ) -> LoadDetails:
        probability = {
            c.method: c.probability_at(load / self.load_per_level).item() for c in curves
        }
        if not self.added_beta:  # the samples themselves are closer than their table
            probability["unfitted"] = unfitted.probability(load).item()
        return {
            "strength": load / self.force_unit.factor,
            "probability": probability,
            "standard_error": self._error(unfitted, np.array([load])).item(),
        }

    def _sobol_indices(self) -> dict[str, dict[str, float]]:
        from scipy import stats

        if len(self.space.names) == 1:  # which scipy cannot handle
            return {self.space.names[0]: {"first_order": 1.0, "total": 1.0}}
        indices = stats.sobol_indices(
            func=lambda scores: self._strength_at(scores.T)[None],
            n=_SOBOL_POINTS,
            dists=[stats.norm()] * len(self.space.names),
            rng=np.random.default_rng(self.case.stream("sobol")),
        )
        first, total = np.clip([indices.first_order, indices.total_order], 0, 1)
        return {
            name: {"first_order": float(alone), "total": float(in_all)}
            for name, alone, in_all in zip(self.space.names, first, total, strict=True)
        }


def plan(case: CaseSpec) -> Plan:
    model = wall.read_wall_model(case["wall"], case["strength"])
    space = read_standard_normal_space(case.variables, model.entries)
    if len(space.names) > limits.PARAMETERS:
        raise case["variables"].error(f"a wall takes at most {limits.PARAMETERS} variables")
    values = read_sampling(case["sampling"], case.variables, case.seed).draw()
    strengths = model.strength(values)
    if strengths.min() <= 0:
        raise case["strength"].error(
            f"the {model.name} equation leaves some samples of this wall no strength",
            "check the wall's numbers and units against the range of the equation",
        )
    if np.ptp(strengths) <= 1e-9 * strengths.max():
        raise case["strength"].error(
            "every sample has the same strength, so there is no curve",
            "take several samples, of a variable that this equation uses",
        )
    warnings = list(model.warnings(values))
    for name in space.out_of_range(1e-6):
        message = (
            f"'{name}' leaves its valid range with a probability above 1e-6; the unfitted curve"
            " holds it at the limit there. Give it bounds, or another distribution."
        )
        warnings.append(CodedWarning("variable-clipped", message))
    if strengths.size < _FEW_SAMPLES:
        message = f"The lognormal fit rests on only {strengths.size} samples."
        warnings.append(CodedWarning("few-samples", message))
    intensity = read_intensity(case["intensity"], "force")
    load_per_level, force_unit = _read_load(case["intensity"], intensity)
    code = wall.read_code_strength(case["code"], case["wall"], case.variables.medians())
    quoted = read_limit_states(case["quoted"], _read_quoted)
    added = case["fragility"]["added_beta"].number()
    study = _WallStudy(
        case,
        model,
        space,
        strengths,
        code,
        quoted,
        intensity,
        load_per_level,
        force_unit,
        added,
        warnings,
    )
    description = f"{strengths.size:,} samples of the {model.name} equation, and its unfitted tail"
    return Plan(intensity, strengths.size, description, study.run)


def _read_load(entry: Entry, intensity: Intensity) -> tuple[float, Unit]:
    """The load in newtons at one unit of the intensity, and the unit in which to give strengths."""
    unit = parse_unit(intensity.unit)
    if unit.dimension == "force":
        return unit.factor, unit
    per_intensity = entry["load_per_intensity"].quantity(_LOAD_PER[unit.dimension])
    in_kips = "kip" in per_intensity.unit.name.lower()
    return per_intensity.si * unit.factor, parse_unit("kip" if in_kips else "kN")


def _read_quoted(entry: Entry) -> LognormalCurve:
    return LognormalCurve(entry["median"].number(), entry["beta"].number())


def _tail_warnings(probability: dict[str, float]) -> Iterator[CodedWarning]:
    fitted, unfitted = probability["lognormal"], probability["unfitted"]
    if unfitted > max(10 * fitted, 1e-9):
        yield CodedWarning(
            "tail-understated",
            f"At the design strength the lognormal fit gives a failure probability of {fitted:.1e},"
            f" but the variables as stated give {unfitted:.1e}: do not rely on the fit in the"
            " tail.",
        )


KIND = StudyKind(
    description="The shear capacity of a low-rise concrete wall, under sampled materials.",
    keys=KEYS,
    required=("variables", "wall", "strength", "sampling", "intensity"),
    plan=plan,
    compare=compare,
)
