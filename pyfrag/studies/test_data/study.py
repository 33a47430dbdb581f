"""From the spec of a test-data study to its curves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.chunks import Context
from pyfrag.core import Floats, Problems, Unit
from pyfrag.core.details import CurveDetails
from pyfrag.core.units import NO_UNIT
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve, by_method, make_curve
from pyfrag.fragility.fits import methods
from pyfrag.fragility.fits.likelihood import LIKELIHOOD_FITS
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.fits.section import ObservationReader, read_prior
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve
from pyfrag.fragility.section import read_intensity, read_levels, read_limit_states, read_measure
from pyfrag.output.case import Case
from pyfrag.spec.entry import Entry
from pyfrag.structure.demands import is_implausible_drift
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind
from pyfrag.studies.test_data.checks import fit_warnings
from pyfrag.studies.test_data.figures import data_figures
from pyfrag.studies.test_data.schema import KEYS

_LEVELS = 40


@dataclass(frozen=True, eq=False)
class _Group:
    """The states that were fitted together by one method."""

    method: str
    names: Sequence[str]
    estimate: methods.FittedCurves


@dataclass(frozen=True, eq=False)
class _Fits:
    case: CaseSpec
    intensity: Intensity
    data: dict[str, Observations]
    groups: Sequence[_Group]
    added_beta: float
    confidence: float
    published: dict[str, LognormalCurve]
    order: Sequence[str]  # of all the states

    def run(self, context: Context) -> Case:
        curves: list[Curve] = []
        for group in self.groups:
            stream = self.case.stream(f"{group.method} draws of {group.names[0]}")
            draws = group.estimate.draw(np.random.default_rng(stream))
            curves += [self._curve(group, index, drawn) for index, drawn in enumerate(draws)]
            context.advance(1)
        warnings = list(fit_warnings(curves, self.data, self.intensity, self.added_beta))
        figures = data_figures(self.intensity, self.data, curves) if context.report else ()
        curves = self._with_published(curves)
        warnings += self._drift_warnings(curves)
        return Case(self.case.name, self.intensity, curves, warnings=warnings, figures=figures)

    def _with_published(self, fitted: list[Curve]) -> list[Curve]:
        """Each method gets the published states too, since damage and loss need them all."""
        curves = []
        for method, own in (by_method(fitted) or {"published": []}).items():
            for name, given in self.published.items():
                model = LognormalCurve(given.median, np.hypot(given.beta, self.added_beta))
                details = CurveDetails(published=True, test_beta=float(given.beta))
                own.append(make_curve(name, method, self.intensity, model, details=details))
            curves += sorted(own, key=lambda curve: self.order.index(curve.limit_state))
        return curves

    def _curve(self, group: _Group, index: int, draws: LognormalCurve) -> Curve:
        name, fitted = group.names[index], group.estimate.curves[index]
        tests = self.data[name]
        details: CurveDetails = group.estimate.details[index] | {
            "specimens": round(tests.specimens),
            "failures": round(tests.failures),
            "analysed_range": list(tests.demand_range),
            "test_beta": float(fitted.beta),
        }
        if tests.group is not None and group.method in LIKELIHOOD_FITS:
            details["groups"] = np.unique(tests.group).size
        for key in ("beta_interval", "predictive_beta"):
            if key in details:
                details[key] = np.hypot(details[key], self.added_beta).tolist()
        model, draws = (
            LognormalCurve(curve.median, np.hypot(curve.beta, self.added_beta))
            for curve in (fitted, draws)
        )
        return make_curve(
            name,
            group.method,
            self.intensity,
            model,
            draws=draws,
            confidence=self.confidence,
            details=details,
        )

    def _drift_warnings(self, curves: Sequence[Curve]) -> Iterator[CodedWarning]:
        for curve in curves:
            name, median = curve.limit_state, curve.median or 0
            if not self.intensity.unit and is_implausible_drift(self.intensity.measure, median):
                message = f"{name}: a drift of {median:.2g} is implausible; is the unit %?"
                yield CodedWarning("implausible-drift-limit", message)


def plan(case: CaseSpec) -> Plan:
    axis, fragility = case["intensity"], case["fragility"]
    dimension = read_measure(axis).kind.dimension
    levels, unit = read_levels(axis["levels"], dimension) if "levels" in axis else (None, None)

    def read(state: Entry) -> Observations | LognormalCurve:
        nonlocal unit
        reader = ObservationReader(state, case.root, unit, dimension)
        evidence, unit = reader.read(), reader.unit
        return evidence

    states = read_limit_states(case["limit_states"], read)
    data = {name: state for name, state in states.items() if isinstance(state, Observations)}
    published = {name: state for name, state in states.items() if isinstance(state, LognormalCurve)}
    unit, added_beta = unit or NO_UNIT, fragility["added_beta"].number()
    groups = _fit(case, data, unit) if data else []
    if levels is None:
        fitted = [curve for group in groups for curve in group.estimate.curves]
        levels = _levels(list(data.values()), fitted, list(published.values()), added_beta)
    intensity = read_intensity(axis, default_period=lambda absent: None, levels=(levels, unit))
    confidence = fragility["confidence"].number() if data else math.nan
    fits = _Fits(case, intensity, data, groups, added_beta, confidence, published, list(states))
    names = " and ".join(dict.fromkeys(group.method for group in groups))
    counts = ", ".join(f"{name} {tests.specimens:,.0f}" for name, tests in data.items())
    parts = [f"{names} fits to: {counts}"] if data else []
    parts += [f"published curves: {', '.join(published)}"] if published else []
    return Plan(intensity, len(groups), "; ".join(parts), fits.run)


def _fit(case: CaseSpec, data: dict[str, Observations], unit: Unit) -> list[_Group]:
    """The point fits are made while planning, so that `pyfrag check` finds data that give none."""
    fragility = case["fragility"]
    states = {state["name"].text(): state for state in case["limit_states"]}
    chosen = list(dict.fromkeys(item.text() for item in fragility["methods"]))
    shared = chosen != ["bayesian"] and fragility["shared_beta"].flag()
    if not chosen and any(tests.group is not None for tests in data.values()):
        chosen = ["maximum-likelihood"]
    if not chosen:
        complete = all(tests.complete for tests in data.values())
        first = "atc-58" if complete else "maximum-likelihood"
        chosen = [first] if shared else [first, "bayesian"]
    confidence, groups = fragility["confidence"].number(), []
    problems = Problems()
    for method in chosen:
        together = method == "ordered" or (shared and method != "bayesian")
        for names in [list(data)] if together else [[name] for name in data]:
            tests, state = [data[name] for name in names], states[names[0]]
            with problems.collect(), (case["limit_states"] if together else state).locate_errors():
                if method == "bayesian":
                    estimate = methods.bayesian(tests[0], read_prior(state["prior"], unit))
                elif method == "ordered":
                    estimate = methods.ordered(data)
                else:
                    fit = methods.atc_58 if method == "atc-58" else methods.maximum_likelihood
                    estimate = fit(tests, confidence)
                groups.append(_Group(method, names, estimate))
        problems.raise_any()
    return groups


def _levels(
    data: list[Observations],
    fitted: list[LognormalCurve],
    published: list[LognormalCurve],
    added_beta: float,
) -> Floats:
    """Across the data and the curves from 1 % to 99 %, but no fit far beyond the data."""

    def reach(curves: list[LognormalCurve]) -> list[float]:
        return [
            math.log(curve.median) + side * 2.33 * math.hypot(curve.beta, added_beta)
            for curve in curves
            for side in (-1, 1)
        ]

    ranges = np.append(np.log([state.demand_range for state in data]), reach(published))
    ends = np.append(ranges, np.clip(reach(fitted), ranges.min() - 2, ranges.max() + 1.2))
    spaced = np.exp(np.linspace(ends.min() - 0.05, ends.max() + 0.05, _LEVELS))
    return np.unique([float(f"{level:.3g}") for level in spaced])


KIND = StudyKind(
    description="Lognormal curves fitted to tests, field observations or counts of analyses.",
    keys=KEYS,
    required=("intensity", "limit_states"),
    plan=plan,
)
