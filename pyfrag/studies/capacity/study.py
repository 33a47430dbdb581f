"""Sample a wall's strength, and give its fragility with and without a lognormal fit."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from pyfrag import limits
from pyfrag.arrays import Floats
from pyfrag.fragility.curves import LognormalCurve, TabulatedCurve
from pyfrag.fragility.quantiles import central_summary
from pyfrag.fragility.tail import CapacityDistribution, capacity_distribution
from pyfrag.output.case import Case, Curve, Intensity, make_curve
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry
from pyfrag.spec.levels import in_unit, read_levels
from pyfrag.spec.sampling import read_sampling
from pyfrag.spec.scores import ScoreSpace, score_space
from pyfrag.studies.capacity.exhibits import case_exhibits, compare
from pyfrag.studies.capacity.wall import (
    CodeStrength,
    WallModel,
    read_code_strength,
    read_wall_model,
)
from pyfrag.studies.context import Context
from pyfrag.units import Unit, parse_unit

__all__ = ["compare", "plan"]

_LIMIT_STATE = "shear-failure"
# The dimensions of each measure, and of the load per unit of it.
_MEASURES = {
    "pga": ("acceleration", "mass"),
    "sa": ("acceleration", "mass"),
    "sd": ("length", "stiffness"),
}
_SOBOL_POINTS = 2**13
_FEW_SAMPLES = 100


@dataclass(frozen=True, eq=False)
class CapacityPlan:
    """Strengths are in newtons; `load_per_level` is the load at one unit of the intensity."""

    case: CaseSpec
    model: WallModel
    space: ScoreSpace
    strengths: Floats
    code: CodeStrength | None
    quoted: dict[str, LognormalCurve]
    intensity: Intensity
    load_per_level: float
    force_unit: Unit
    warnings: list[str]

    @property
    def work(self) -> int:
        return self.strengths.size

    def describe(self) -> str:
        return f"{self.work:,} samples of the {self.model.name} equation, and its unfitted tail"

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
        details: dict[str, Any] = {
            "strength": {
                "equation": self.model.name,
                "unit": self.force_unit.name,
                "samples": self.work,
                "mean": float(self.strengths.mean() / scale),
                "cov": float(self.strengths.std(ddof=1) / self.strengths.mean()),
                "median": float(fitted.median / scale),
                "beta": fitted.beta,
            }
        }
        warnings = list(self.warnings)
        if self.code is not None:
            details["code"] = {"rule": self.code.rule, "phi": self.code.phi} | {
                which: self._at_load(load, {"lognormal": fitted, **quoted}, unfitted)
                for which, load in self.code.loads.items()
            }
            warnings += _code_warnings(details["code"]["design"]["probability"])
        if self.space.variables.correlation is None:
            details["sobol"] = self._sobol_indices()
        else:
            warnings.append("Sobol indices are left out: they need independent variables")
        context.advance(self.work)
        exhibits = (
            case_exhibits(curves, details, self.load_per_level / scale) if context.report else []
        )
        return Case(
            self.case.name,
            self.intensity,
            curves,
            details=details,
            warnings=warnings,
            exhibits=exhibits,
        )

    def _strength_at(self, scores: Floats) -> Floats:
        return self.model.strength(self.space.held(self.space.values(scores)))

    def _lognormal_curve(self, method: str, strength: LognormalCurve) -> Curve:
        model = LognormalCurve(strength.median / self.load_per_level, strength.beta)
        details = {"hclpf": float(model.intensity_at(0.01))}
        return make_curve(_LIMIT_STATE, method, self.intensity, model, details=details)

    def _unfitted_curve(self, strength: CapacityDistribution) -> Curve:
        levels, scale = self.intensity.levels, self.load_per_level
        quantiles = np.array([strength.quantile(p) for p in ndtr(np.arange(-6.5, 4.6, 0.125))])
        grid = np.union1d(levels, quantiles[quantiles > 0] / scale)
        model = TabulatedCurve(grid, strength.probability(grid * scale))
        details = {
            "hclpf": float(model.intensity_at(0.01)),
            "standard_error": strength.standard_error(levels * scale),
        }
        curve = make_curve(_LIMIT_STATE, "unfitted", self.intensity, model, details=details)
        median, beta = central_summary(strength.quantile)
        return replace(curve, median=median / scale, beta=beta)

    def _at_load(
        self, load: float, lognormals: dict[str, LognormalCurve], unfitted: CapacityDistribution
    ) -> dict[str, Any]:
        probability = {name: curve.probability(load).item() for name, curve in lognormals.items()}
        return {
            "strength": load / self.force_unit.factor,
            "probability": probability | {"unfitted": unfitted.probability(load).item()},
            "standard_error": unfitted.standard_error(load).item(),
        }

    def _sobol_indices(self) -> dict[str, dict[str, float]]:
        from scipy import stats

        if len(self.space.names) == 1:  # which scipy cannot handle
            return {self.space.names[0]: {"first_order": 1.0, "total": 1.0}}
        found = stats.sobol_indices(
            func=lambda scores: self._strength_at(scores.T)[None],
            n=_SOBOL_POINTS,
            dists=[stats.norm()] * len(self.space.names),
            rng=np.random.default_rng(self.case.stream("sobol")),
        )
        first, total = np.clip([found.first_order, found.total_order], 0, 1)
        return {
            name: {"first_order": float(alone), "total": float(in_all)}
            for name, alone, in_all in zip(self.space.names, first, total, strict=True)
        }


def plan(case: CaseSpec) -> CapacityPlan:
    model = read_wall_model(case)
    space = score_space(case.variables, model.entries)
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
    warnings = model.warnings(values) + [
        f"'{name}' leaves its valid range with a probability above 1e-6; the unfitted curve holds"
        " it at the limit there. Give it bounds, or another distribution"
        for name in space.spilling(1e-6)
    ]
    if strengths.size < _FEW_SAMPLES:
        warnings.append(f"the lognormal fit rests on only {strengths.size} samples")
    intensity, load_per_level, force_unit = _read_intensity(case["intensity"])
    code, quoted = read_code_strength(case), _read_quoted(case["quoted"])
    return CapacityPlan(
        case, model, space, strengths, code, quoted, intensity, load_per_level, force_unit, warnings
    )


def _read_intensity(entry: Entry) -> tuple[Intensity, float, Unit]:
    """The axis, the load in newtons at one unit of it, and the unit in which to give strengths."""
    measure = entry["measure"].text()
    if measure == "load":
        levels, unit = read_levels(entry["levels"], "force")
        load_per_level, force_unit = unit.factor, unit
    else:
        dimension, ratio = _MEASURES[measure]
        levels, unit = read_levels(entry["levels"], dimension)
        per_intensity = entry["load_per_intensity"].quantity(ratio)
        load_per_level = per_intensity.si * unit.factor
        force_unit = parse_unit("kip" if "kip" in per_intensity.unit.name.lower() else "kN")
    spectral = measure in ("sa", "sd")
    intensity = Intensity(
        measure,
        unit.name,
        levels,
        period=entry["period"].number() if spectral else None,
        damping=entry["damping"].number() if spectral else None,
        design=in_unit(entry["design"], unit) if "design" in entry else None,
    )
    return intensity, load_per_level, force_unit


def _read_quoted(entry: Entry) -> dict[str, LognormalCurve]:
    curves: dict[str, LognormalCurve] = {}
    for item in entry:
        if (name := item["name"].text()) in curves:
            raise item["name"].error("names two curves", "rename one")
        curves[name] = LognormalCurve(item["median"].number(), item["beta"].number())
    return curves


def _code_warnings(probability: dict[str, float]) -> list[str]:
    fitted, unfitted = probability["lognormal"], probability["unfitted"]
    if unfitted <= max(10 * fitted, 1e-9):
        return []
    return [
        f"at the design strength the lognormal fit gives a failure probability of {fitted:.1e},"
        f" but the variables as stated give {unfitted:.1e}: do not rely on the fit in the tail"
    ]
