"""A case from its response table and curves, whatever made the analyses."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pyfrag.analysis.demand import demand_sensitivities, demand_statistics
from pyfrag.analysis.figures import scatter_table, sensitivity_table
from pyfrag.analysis.method import Method, Request
from pyfrag.analysis.profiles import profile_figures
from pyfrag.analysis.section import Criteria
from pyfrag.analysis.table import ResponseTable
from pyfrag.core.details import CaseDetails, DemandStatistics
from pyfrag.core.figures import FigureOrTable
from pyfrag.fragility.curve import Fragility
from pyfrag.output.case import Case
from pyfrag.structure.demands import Demand


def analysed_case(
    name: str,
    table: ResponseTable,
    method: Method,
    criteria: Criteria,
    request: Request,
    fragility: Fragility,
    *,
    channels: Mapping[str, str],
    report: bool,
) -> Case:
    """`channels` gives the columns of responses.csv for the channels that it is to keep."""
    levels, others = request.intensity.levels, criteria.demands[1:]
    own, *statistics = (
        _statistics(demand, method, *part)
        for demand, part in zip(criteria.demands, request.by_demand(table), strict=True)
    )
    details: CaseDetails = {"analysis": method.name}
    at_levels = method.at_levels(table, levels) if table.variables else None
    if at_levels is not None and (correlations := demand_sensitivities(at_levels, levels)):
        details["drivers"] = correlations
    # The factors of a set say nothing of its records' own intensities.
    if not request.intensity.scaling and (beta := table.component_beta()):
        details["component_beta"] = beta
    details |= fragility.details
    for demand, found in zip(others, statistics, strict=True):
        details["other_demands"][demand.name]["statistics"] = found
    case = Case(
        name,
        request.intensity,
        fragility.curves,
        own,
        ordered=criteria.ordered,
        details=details,
        warnings=[*criteria.warnings, *fragility.warnings],
        responses=table.columns(channels, {demand.name: demand.column for demand in others}),
    )
    return replace(case, figures=list(_figures(case, table, method, request))) if report else case


def _statistics(
    demand: Demand, method: Method, table: ResponseTable, request: Request
) -> DemandStatistics:
    statistics: DemandStatistics = {"measure": demand.measure.name, "unit": demand.measure.unit}
    if demand.storeys:
        statistics["storeys"] = list(demand.storeys)
    levels = request.intensity.levels
    if (at_levels := method.at_levels(table, levels)) is not None:
        statistics |= demand_statistics(at_levels, levels, method.demand_fits(request.options))
    return statistics


def _figures(
    case: Case, table: ResponseTable, method: Method, request: Request
) -> Iterator[FigureOrTable]:
    own, *parts = request.by_demand(table)
    yield from method.figures(*own, case.demand or {}, case.details)
    others = case.details.get("other_demands", {})
    for (name, details), part in zip(others.items(), parts, strict=True):
        for figure in method.figures(*part, details["statistics"], details):
            yield replace(figure, title=f"{figure.title}: {name}")
    yield from profile_figures(table, method, request.intensity)
    if any("beta_u" in curve.details for curve in case.fragility):
        yield scatter_table(case.fragility)
    if "drivers" in case.details:
        yield sensitivity_table(case.intensity, case.details["drivers"])
