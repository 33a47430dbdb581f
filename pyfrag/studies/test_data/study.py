"""From the spec of a test-data study to its curves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.errors import InputError, Problem
from pyfrag.fragility.curves import LognormalCurve
from pyfrag.fragility.fits.bayesian import Prior
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.measures import SPECTRAL, Measure, parse_measure
from pyfrag.output.case import Case, Curve, Intensity, make_curve
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry
from pyfrag.spec.levels import in_unit, read_levels
from pyfrag.studies.context import Context
from pyfrag.studies.test_data import methods
from pyfrag.studies.test_data.columns import Columns
from pyfrag.studies.test_data.exhibits import exhibits
from pyfrag.units import NO_UNIT, Unit

_LEVELS = 40
_FEW_SPECIMENS = 5
_FEW_OUTCOMES = 10


@dataclass(frozen=True, eq=False)
class _Group:
    """The states that were fitted together by one method."""

    method: str
    names: Sequence[str]
    estimate: methods.Estimate


@dataclass(frozen=True, eq=False)
class _Plan:
    case: CaseSpec
    intensity: Intensity
    data: dict[str, Observations]
    groups: Sequence[_Group]
    added_beta: float
    confidence: float
    warnings: Sequence[str]

    @property
    def work(self) -> int:
        return len(self.groups)

    def describe(self) -> str:
        counts = ", ".join(f"{name} {seen.specimens:,.0f}" for name, seen in self.data.items())
        return f"{' and '.join(dict.fromkeys(g.method for g in self.groups))} fits to: {counts}"

    def run(self, context: Context) -> Case:
        curves: list[Curve] = []
        for group in self.groups:
            stream = self.case.stream(f"{group.method} draws of {group.names[0]}")
            draws = group.estimate.draw(np.random.default_rng(stream))
            curves += [self._curve(group, index, drawn) for index, drawn in enumerate(draws)]
            context.advance(1)
        return Case(
            self.case.name,
            self.intensity,
            curves,
            warnings=[*self.warnings, *self._doubts(curves)],
            exhibits=exhibits(self.intensity, self.data, curves) if context.report else (),
        )

    def _curve(self, group: _Group, index: int, draws: LognormalCurve) -> Curve:
        name, fitted = group.names[index], group.estimate.curves[index]
        seen = self.data[name]
        details = group.estimate.details[index] | {
            "specimens": round(seen.specimens),
            "failures": round(seen.failures),
            "analysed_range": list(seen.demand_range),
            "test_beta": fitted.beta,
        }
        for key in {"beta_interval", "predictive_beta"} & details.keys():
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

    def _doubts(self, curves: Sequence[Curve]) -> list[str]:
        doubts = []
        for curve in curves:
            name, seen = curve.limit_state, self.data[curve.limit_state]
            if (test := curve.details.get("lilliefors")) and not test["passed"]:
                doubts.append(
                    f"{name}: the failure demands fail the Lilliefors test at 5 % "
                    f"({test['statistic']:.3f} against {test['critical']:.3f}), "
                    "so a lognormal curve describes them poorly"
                )
            if (
                curve.method == "atc-58"
                and seen.specimens <= _FEW_SPECIMENS
                and not self.added_beta
            ):
                doubts.append(
                    f"{name}: so few specimens ({seen.specimens:g}) may understate β; "
                    "ATC-58 then adds 0.25, which is `fragility.added_beta`"
                )
            if curve.method == "maximum-likelihood" and _informative(seen) < _FEW_OUTCOMES:
                doubts.append(
                    f"{name}: with so few observations, maximum likelihood tends to "
                    "understate β; compare the bayesian method"
                )
            if "drift" in self.intensity.measure and not self.intensity.unit and curve.median:
                note = f"{name}: a drift of {curve.median:.2g} is implausible; is the unit %?"
                doubts += [note] * (curve.median > 0.25)
        return doubts


def _informative(seen: Observations) -> float:
    """Failures tell of the curve; if their demands are unknown, only with as many survivals."""
    return seen.bracketed + min(seen.failures - seen.bracketed, seen.specimens - seen.failures)


def plan(case: CaseSpec) -> _Plan:
    axis, fragility = case["intensity"], case["fragility"]
    with axis["measure"].blame():
        measure = parse_measure(axis["measure"].text())
    levels, unit = (
        read_levels(axis["levels"], measure.dimension) if "levels" in axis else (None, None)
    )
    data: dict[str, Observations] = {}
    warnings: list[str] = []
    problems: list[Problem] = []
    for state in case["limit_states"]:
        try:
            if (name := state["name"].text()) in data:
                raise state["name"].error(f"'{name}' is used twice", "give each state its own name")
            columns = Columns(state, case.root, unit, measure.dimension)
            data[name], unit = columns.observations(), columns.unit
            warnings += columns.warnings
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    unit = unit or NO_UNIT
    groups, added_beta = _fit(case, data, unit), fragility["added_beta"].number()
    if levels is None:
        levels = _levels(list(data.values()), groups, added_beta)
    intensity = _intensity(axis, measure, levels, unit)
    confidence = fragility["confidence"].number()
    return _Plan(case, intensity, data, groups, added_beta, confidence, warnings)


def _intensity(axis: Entry, measure: Measure, levels: Floats, unit: Unit) -> Intensity:
    period = measure.period
    if period is None and measure.name in SPECTRAL and "period" in axis:
        period = axis["period"].number()
    return Intensity(
        measure.name,
        unit.name,
        levels,
        period=period,
        damping=axis["damping"].number() if measure.is_spectral else None,
        design=in_unit(axis["design"], unit) if "design" in axis else None,
    )


def _fit(case: CaseSpec, data: dict[str, Observations], unit: Unit) -> list[_Group]:
    """The point fits are made while planning, so that `pyfrag check` finds data that give none."""
    fragility, states = case["fragility"], dict(zip(data, case["limit_states"], strict=True))
    chosen = list(dict.fromkeys(item.text() for item in fragility["methods"]))
    shared = chosen != ["bayesian"] and fragility["shared_beta"].flag()
    if not chosen:
        complete = all(seen.complete for seen in data.values())
        chosen = ["atc-58" if complete else "maximum-likelihood"] + ["bayesian"] * (not shared)
    confidence, groups = fragility["confidence"].number(), []
    problems: list[Problem] = []
    for method in chosen:
        together = shared and method != "bayesian"
        for names in [list(data)] if together else [[name] for name in data]:
            seen, state = [data[name] for name in names], states[names[0]]
            try:
                with (case["limit_states"] if together else state).blame():
                    if method == "bayesian":
                        estimate = methods.bayesian(seen[0], _prior(state["prior"], unit))
                    else:
                        fit = methods.atc_58 if method == "atc-58" else methods.maximum_likelihood
                        estimate = fit(seen, confidence)
                groups.append(_Group(method, names, estimate))
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError.of(problems)
    return groups


def _prior(entry: Entry, unit: Unit) -> Prior:
    beta, spread = entry["beta"].number(), entry["beta_spread"].number()
    if "median" not in entry:
        return Prior(beta, spread)
    return Prior(beta, spread, in_unit(entry["median"], unit), entry["median_spread"].number())


def _levels(data: list[Observations], groups: list[_Group], added_beta: float) -> Floats:
    """Across the data and the curves from 1 % to 99 %, but not far beyond the data."""
    seen = np.log([state.demand_range for state in data])
    reach = [
        math.log(curve.median) + side * 2.33 * math.hypot(curve.beta, added_beta)
        for group in groups
        for curve in group.estimate.curves
        for side in (-1, 1)
    ]
    ends = np.append(seen, np.clip(reach, seen.min() - 2, seen.max() + 1.2))
    spaced = np.exp(np.linspace(ends.min() - 0.05, ends.max() + 0.05, _LEVELS))
    return np.unique([float(f"{level:.3g}") for level in spaced])
