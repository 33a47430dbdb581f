"""Run a portfolio. Each class is a case, and the first to run has the analyses of all made."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pyfrag.analysis.chunks import Context
from pyfrag.analysis.class_runs import class_axis
from pyfrag.analysis.levels import spanning
from pyfrag.core import G
from pyfrag.core.details import BuildingDetails, CaseDetails
from pyfrag.output.case import Case
from pyfrag.risk.loss import Losses
from pyfrag.structure.classes.building import BuildingClass
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind
from pyfrag.studies.portfolio.conventions import conventions
from pyfrag.studies.portfolio.plan import Portfolio, read_portfolio
from pyfrag.studies.portfolio.schema import KEYS

_LEVELS = 20


@dataclass(frozen=True, eq=False)
class _ClassCase(CaseSpec):
    portfolio: Portfolio
    index: int


def split(case: CaseSpec) -> list[CaseSpec]:
    portfolio = read_portfolio(case)
    assumed = [*case.assumptions, *conventions(portfolio, library="library" in case["classes"])]
    return [
        _ClassCase(each.name, case.root, case.variables, case.seed, assumed, portfolio, index)
        for index, each in enumerate(portfolio.runs.classes)
    ]


def plan(case: CaseSpec) -> Plan:
    assert isinstance(case, _ClassCase)
    portfolio, runs = case.portfolio, case.portfolio.runs
    building, work = runs.classes[case.index], runs.analyses + runs.pilot_analyses
    ratios = building.loss_ratios
    losses = Losses(portfolio.states, ratios, np.zeros(ratios.size), portfolio.silva)
    risk = replace(portfolio.risks[building.measure], losses=losses)
    model = f"stick of {building.storeys} storeys" if building.storeys > 1 else "oscillator"
    description = (
        f"{model}, first period {building.period:.3g} s, {risk.intensity.label}, "
        f"{work:,} analyses under {runs.motions.describe()}"
    )
    return Plan(risk.intensity, work, description, partial(_run, portfolio, case.index), risk=risk)


def _run(portfolio: Portfolio, index: int, context: Context) -> Case:
    runs, building = portfolio.runs, portfolio.runs.classes[index]
    table = context.cache.get(runs, partial(runs.tables, context))[index]
    levels = spanning(table.level.min(), table.level.max(), _LEVELS)
    axis = replace(class_axis(building.measure), levels=levels)
    states = dict(zip(portfolio.states, building.thresholds.tolist(), strict=True))
    fragility = portfolio.fit.curves(table, axis, states, building.added_beta)
    details: CaseDetails = {"analysis": "cloud", "building": _details(building, portfolio)}
    if beta := table.component_beta():
        details["component_beta"] = beta
    demand = building.demand.measure
    return Case(
        building.name,
        axis,
        fragility.curves,
        {"measure": demand.name, "unit": demand.unit},
        details=details | fragility.details,
        warnings=[*portfolio.warnings, *building.warnings, *fragility.warnings],
        responses=table.columns({}, {}),
    )


def _details(building: BuildingClass, portfolio: Portfolio) -> BuildingDetails:
    details = BuildingDetails(
        sd=building.sd,
        sa=building.sa / G,
        period=building.period,
        damping=building.damping,
        storeys=building.storeys,
        thresholds=building.thresholds,
        loss_ratios=building.loss_ratios,
        vulnerability_cov="silva-2019" if portfolio.silva else "damage-states",
    )
    if building.storeys > 1:
        details |= {"shape": building.shape, "storey_height": building.storey_height}
    return details


KIND = StudyKind(
    description="Fragility and vulnerability of building classes, from their capacity curves.",
    keys=KEYS,
    required=("classes", "ground_motion"),
    plan=plan,
    split=split,
)
