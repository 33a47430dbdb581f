"""Hazard, risk and loss, added to the curves of any kind of study."""

from collections.abc import Callable

from pyfrag.output.case import Case, Intensity
from pyfrag.spec.cases import CaseSpec
from pyfrag.studies.context import Context


def plan_risk(case: CaseSpec, intensity: Intensity) -> Callable[[Case, Context], Case]:
    return lambda finished, context: finished
