"""From the spec of a responses study to its curves."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from pyfrag.analysis.chunks import Context
from pyfrag.analysis.curves import estimate_curves
from pyfrag.analysis.method import Method, Request
from pyfrag.analysis.readers import gaps
from pyfrag.analysis.readers.arrangement import (
    Arrangement,
    check_independence,
    infer_method,
    without_copies,
)
from pyfrag.analysis.readers.outcomes import Conventions, are_grades, settle
from pyfrag.analysis.readers.runs import Findings, tabulate
from pyfrag.analysis.section import METHODS, Criteria, read_criteria
from pyfrag.analysis.table import ResponseTable, numbered
from pyfrag.core import Floats, Status
from pyfrag.core.details import CaseDetails
from pyfrag.core.figures import counted
from pyfrag.core.status import CAUSE
from pyfrag.core.units import NO_UNIT
from pyfrag.output.case import Case
from pyfrag.structure.protocol import STORED_CHANNELS
from pyfrag.studies.analysed import analysed_case
from pyfrag.studies.kind import CaseSpec, Plan, StudyKind
from pyfrag.studies.responses.axis import curve_levels, read_axis, read_units, stripe_levels
from pyfrag.studies.responses.schema import KEYS, STEERING
from pyfrag.studies.responses.source import ResponseFile, read_source
from pyfrag.text.notes import FileNote


def plan(case: CaseSpec) -> Plan:
    source, entry = read_source(case.root), case["intensity"]
    findings = Findings(source.runs.notes[0].file, source.own)
    file_unit, unit = read_units(entry, source, findings)
    ratio = file_unit.factor / unit.factor
    table = _read_table(case, source, ratio, findings)
    method, table = _arrange(case, source, table, findings)
    stored = source.stored if source.stored and _method_of(source.stored) == method.name else None
    if method.on_levels:
        levels = np.unique(table.level)
    else:
        levels = curve_levels(entry, table, method, stored.intensity.levels if stored else None)
    axis = read_axis(entry, source, levels, unit)
    criteria = read_criteria(case.root, method, _values(case, table), source.read_demand)
    table = _for_criteria(table, method, criteria, findings)
    criteria = _for_grades(case, table, method, criteria, findings)
    for section, keys in STEERING.items():
        for key in (key for key in keys if case[section][key]):
            findings.warn("key-unused", f"`{section}.{key}` changes nothing in finished analyses.")
    details = _inherited(stored)
    request = criteria.request(axis, np.arange(len(table)), chosen="chosen_levels" in details)
    request, description = replace(request, from_file=True), _describe(table, method)
    # A note for each case, since the warnings of notes in one format are merged.
    form = description if case.name == "default" else f"{description}, as case {case.name}"
    found = FileNote(findings.file, form, reader_warnings=tuple(findings.warnings))
    case["responses"].note(*source.runs.notes, found)
    run = partial(_run, case, table, method, criteria, request, details)
    return Plan(axis, 1, f"{description}, {levels.size} levels of {axis.label}", run)


def _read_table(
    case: CaseSpec, source: ResponseFile, ratio: float, findings: Findings
) -> ResponseTable:
    """`ratio` takes the file's intensities to the unit of the axis."""
    entry, runs, limit = case["responses"], source.runs, case["demand"]["collapse_at"]
    conventions = Conventions(
        empty=entry["empty_demand"].text(),
        keeps_huge=entry["huge_demand"].text() == "kept",
        collapse_at=limit.number(source.demands[0].measure.dimension) if limit else math.inf,
    )
    table = tabulate(runs, findings)
    if table.cut_off is not None and conventions.collapse_at >= source.cut_at * (1 + 1e-9):
        what = "were cut off at a `demand.collapse_at` that this spec lacks or exceeds."
        findings.count("cut-off-unknown", table, table.cut_off, f"{what} They stay collapses.")
        table = replace(table, cut_off=None)
    units = {demand: runs.demand_units.get(demand.name, NO_UNIT) for demand in source.demands}
    table = settle(replace(table, level=table.level * ratio), units, conventions, findings)
    return without_copies(table, findings)


def _arrange(
    case: CaseSpec, source: ResponseFile, table: ResponseTable, findings: Findings
) -> tuple[Method, ResponseTable]:
    """The method, and the table as it needs it."""
    arranged, given = Arrangement.of(table, exact=source.own), case["analysis"]["method"]
    name = given.text() if given else source.stored and _method_of(source.stored)
    method = case["analysis"].build(METHODS[name or infer_method(table, arranged, findings)], {})
    if not method.scales:
        if arranged.levels.size < 2 or len(table) < 3:
            message = "a cloud needs three analyses or more, of different intensities"
            raise findings.error(message, "check the column of intensities, and `where`")
        check_independence(table, arranged, findings)
    else:
        collapses = case["responses"]["missing_runs"].text() == "collapsed"
        if method.on_levels:
            check_independence(table, arranged, findings)
            table = gaps.as_stripes(table, arranged, collapses, findings)
            table = stripe_levels(case["intensity"], table, findings)
        else:
            table = gaps.as_ida(table, arranged, collapses, findings)
    # Rows may have been left out, and a number with no rows must not be resampled.
    sample, group, draw = map(numbered, (table.sample, table.group, table.draw))
    return method, replace(table, sample=sample, group=group, draw=draw)


def _method_of(stored: Case) -> str | None:
    name = stored.details.get("analysis")
    return name if name in METHODS else None


def _values(case: CaseSpec, table: ResponseTable) -> dict[str, Floats]:
    """Of those variables that have a column, for each row."""
    known = case.variables.by_name
    return {
        name: x * known[name].unit.factor for name, x in table.variables.items() if name in known
    }


def _for_criteria(
    table: ResponseTable, method: Method, criteria: Criteria, findings: Findings
) -> ResponseTable:
    """What can be said and done only once the limit states are known."""
    uncapped = math.isinf(criteria.limits.collapse_at)
    collapse = any(state.is_collapse for state in criteria.states.values())
    if method.in_rounds and collapse and uncapped and not findings.own:
        gaps.check_flat_curves(table, findings)
    # 0.007 in a table must reach a limit of 0.7 %, whatever their last bits.
    demands = dict(table.demands)
    for state in criteria.states.values():
        name = state.demand or criteria.demands[0].name
        tied = np.isclose(demands[name], state.median, rtol=1e-14, atol=0)
        demands[name] = np.where(tied, state.median, demands[name])
    return replace(table, demands=demands)


def _for_grades(
    case: CaseSpec, table: ResponseTable, method: Method, criteria: Criteria, findings: Findings
) -> Criteria:
    """Grades and outcomes can be counted, but follow no lognormal law and no power law."""
    entry, options, own = case["fragility"], criteria.options, criteria.demands[0].name
    used = {state.demand or own for state in criteria.states.values() if not state.is_collapse}
    if not (graded := sorted(name for name in used if are_grades(table.demands[name]))):
        return criteria
    said = f"{graded[0]} holds only a few whole numbers, like damage grades"
    if method.regresses and options.fit == "none":
        raise findings.error(
            f"{said}, to which no power law can be fitted",
            "give `fragility.fit` as maximum-likelihood, or as ordered for one β",
        )
    if method.demand_fits(options) and "methods" in entry:
        findings.warn("demand-grades", f"{said}, which only the `empirical` method suits.")
    elif method.demand_fits(options):
        findings.warn("demand-grades", f"{said}, so they are counted by the `empirical` method.")
        return replace(criteria, options=replace(options, distributions=("empirical",)))
    return criteria


def _inherited(stored: Case | None) -> CaseDetails:
    """What the stored case says of the analyses themselves."""
    details, known = CaseDetails(), stored.details if stored else CaseDetails()
    if "variable_units" in known:
        details["variable_units"] = known["variable_units"]
    if "chosen_levels" in known:
        details["chosen_levels"] = known["chosen_levels"]
    return details


def _describe(table: ResponseTable, method: Method) -> str:
    groups, samples = int(table.group.max()) + 1, int(table.sample.max()) + 1
    parts = [f"{len(table):,} analyses ({method.name})"]
    records = np.count_nonzero(np.bincount(table.record)) if table.records.names[0] else 0
    parts += [counted(int(records), "record")] if records else []
    parts += [counted(groups, "group")] if 1 < groups < (records or len(table)) else []
    parts += [counted(samples, "sample")] if samples > 1 else []
    failed = np.count_nonzero(table.status == Status.COLLAPSED)
    return ", ".join([*parts, f"{failed:,} collapsed"])


def _run(
    case: CaseSpec,
    table: ResponseTable,
    method: Method,
    criteria: Criteria,
    request: Request,
    details: CaseDetails,
    context: Context,
) -> Case:
    fragility = estimate_curves(table, method, request, case.stream("bootstrap"))
    done = analysed_case(
        case.name,
        table,
        method,
        criteria,
        request,
        fragility,
        channels=STORED_CHANNELS | {CAUSE: CAUSE},
        report=context.report,
    )
    context.advance(1)
    return replace(done, details=done.details | details)


KIND = StudyKind(
    description="How likely each damage state is, from a table of analyses made elsewhere.",
    keys=KEYS,
    required=("responses", "intensity"),
    plan=plan,
)
