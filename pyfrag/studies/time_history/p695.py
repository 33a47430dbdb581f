"""The FEMA P695 evaluation of a time-history case."""

import math
from dataclasses import replace

import numpy as np

from pyfrag.analysis.ensemble import Ensemble
from pyfrag.analysis.method import Request
from pyfrag.analysis.p695.ductility import PushoverFigures
from pyfrag.analysis.p695.evaluation import Archetype, evaluate
from pyfrag.analysis.p695.figures import collapse_figure
from pyfrag.analysis.p695.section import read_archetype
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import InputError
from pyfrag.output.case import Case
from pyfrag.structure.demands import Demand
from pyfrag.structure.external.section import is_external, read_structure_or_external
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.protocol import Structure
from pyfrag.structure.section import read_building
from pyfrag.structure.static.limit import collapse_displacement
from pyfrag.structure.static.push import push_over
from pyfrag.structure.stick_structure import StickStructure
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.pushed_case import p695_figures

_IDA_TOLERANCE = 0.005


def pushover_ductility(
    structure: Structure, code_period: float, demand: Demand, collapse_at: float
) -> PushoverFigures:
    """From the median structure's pushover, which ends where `demand` reaches `collapse_at`."""
    if not isinstance(structure, StickStructure | FrameStructure):
        raise InputError(
            "is missing, and pyfrag cannot push this structure over",
            fix="state it, from a first-mode pushover of your own",
        )
    pushed = push_over(
        structure.frame if isinstance(structure, FrameStructure) else structure.stick
    )
    limit = collapse_displacement(structure, pushed, demand, collapse_at)
    figures = p695_figures(pushed, limit, code_period)
    if isinstance(structure, StickStructure) and not structure.has_roof:
        return replace(figures, peak_shear=math.nan)  # it is of a unit mass
    return figures


def read_p695(case: CaseSpec, ensemble: Ensemble) -> Archetype:
    procedure = ensemble.procedure

    def pushover(code_period: float) -> PushoverFigures:
        drawn = {name: np.median(x, keepdims=True) for name, x in ensemble.values.items()}
        read = read_structure_or_external if is_external(case.root) else read_building
        structure = read(case["structure"], drawn | case.variables.medians())
        return pushover_ductility(
            structure, code_period, procedure.demands[0], procedure.collapse_at
        )

    return read_archetype(case.root, procedure.intensity, ensemble.motions, pushover)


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
