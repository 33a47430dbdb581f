"""What follows the curves in every kind of study: rates, damage and loss."""

from dataclasses import dataclass, replace

from pyfrag.output.case import Case
from pyfrag.risk.assessment import Risk
from pyfrag.risk.figures import risk_figures
from pyfrag.risk.section import read_risk
from pyfrag.studies.kind import CaseSpec, Plan


@dataclass(frozen=True, eq=False)
class Assessment:
    risk: Risk

    def of(self, case: Case, *, report: bool) -> Case:
        risk = replace(self.risk, intensity=case.intensity)  # whose levels the run may have chosen
        component_beta = case.details.get("component_beta", 0.0)
        assessed = risk.assess(case.fragility, ordered=case.ordered, component_beta=component_beta)
        return replace(
            case,
            fragility=assessed.curves,
            details=case.details | assessed.details,
            warnings=[*case.warnings, *assessed.warnings],
            figures=[*case.figures, *risk_figures(risk, assessed)] if report else (),
        )


def read_assessment(case: CaseSpec, plan: Plan) -> Assessment:
    return Assessment(read_risk(case.root, plan.intensity))
