"""The FEMA P695 evaluation of a time-history case."""

import math
from dataclasses import replace

from pyfrag.analysis.ensemble import Ensemble
from pyfrag.analysis.method import Request
from pyfrag.analysis.p695.ductility import PushoverFigures
from pyfrag.analysis.p695.evaluation import Archetype, evaluate
from pyfrag.analysis.p695.figures import collapse_figure
from pyfrag.analysis.p695.section import read_archetype
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.output.case import Case
from pyfrag.structure.external.section import is_external
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.section import read_building
from pyfrag.structure.static.limit import collapse_displacement
from pyfrag.structure.static.push import push_over
from pyfrag.structure.stick_structure import StickStructure
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.pushed_case import p695_figures

_IDA_TOLERANCE = 0.005


def read_p695(case: CaseSpec, ensemble: Ensemble) -> Archetype:
    procedure, warnings = ensemble.procedure, list[CodedWarning]()

    def pushover(code_period: float) -> PushoverFigures:
        """Of the median structure, up to where the demand reaches its collapse limit."""
        if is_external(case.root):
            raise InputError(
                "is missing, and pyfrag cannot push this structure over",
                fix="state it, from a first-mode pushover of your own",
            )
        building = read_building(case["structure"], case.variables.medians(ensemble.values))
        pushed = push_over(building.model)
        warnings.extend(pushed.warnings)
        limit = collapse_displacement(building, pushed, procedure.demands[0], procedure.collapse_at)
        figures = p695_figures(pushed, limit, code_period)
        if isinstance(building, StickStructure) and not building.has_roof:
            return replace(figures, peak_shear=math.nan)  # it is of a unit mass
        return figures

    archetype = read_archetype(case.root, procedure.intensity, ensemble.motions, pushover)
    if isinstance(ensemble.structure, FrameStructure) and not ensemble.structure.frame.p_delta:
        message = (
            "The frame has no P-delta, which is what brings a frame down in sway, so its margin is "
            "too high. Add `structure.p_delta: true`."
        )
        warnings.append(CodedWarning("p695-scope", message))
    return replace(archetype, warnings=[*archetype.warnings, *warnings])


def with_fine_brackets(case: CaseSpec, ensemble: Ensemble) -> Ensemble:
    """S_CT is the upper end of a bracket, so IDA closes in further than it does by default."""
    method = ensemble.procedure.method
    if method.in_rounds and "tolerance" not in case["analysis"]:
        method = case["analysis"].build(type(method), {}, tolerance=_IDA_TOLERANCE)
    return ensemble.running(method, ensemble.procedure.intensity.levels)


def with_margin(
    case: Case, archetype: Archetype, table: ResponseTable, request: Request, *, traced: bool
) -> Case:
    details, warnings = evaluate(archetype, table, request, traced=traced)
    return replace(
        case,
        details=case.details | {"p695": details},
        warnings=[*warnings, *case.warnings],
        figures=[collapse_figure(details, request.intensity), *case.figures],
    )
