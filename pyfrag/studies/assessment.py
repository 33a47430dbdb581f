"""What follows the curves in every kind of study: added scatter, rates, damage and loss."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyfrag.core.figures import Table
from pyfrag.fragility.added_beta import added_warnings, widened
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.support import figure_cell
from pyfrag.output.case import Case
from pyfrag.risk.assessment import Risk
from pyfrag.risk.figures import risk_figures
from pyfrag.risk.section import read_risk
from pyfrag.studies.kind import CaseSpec, Plan


@dataclass(frozen=True, eq=False)
class Assessment:
    risk: Risk
    added_beta: float
    figures: bool = True

    def of(self, case: Case, *, report: bool) -> Case:
        case = self._widened(case) if self.added_beta else case
        risk = replace(self.risk, intensity=case.intensity)  # whose levels the run may have chosen
        component_beta = case.details.get("component_beta", 0.0)
        assessed = risk.assess(case.fragility, ordered=case.ordered, component_beta=component_beta)
        return replace(
            case,
            fragility=assessed.curves,
            details=case.details | assessed.details,
            warnings=[*case.warnings, *assessed.warnings],
            figures=[*case.figures, *risk_figures(risk, assessed)]
            if report and self.figures
            else (),
        )

    def _widened(self, case: Case) -> Case:
        """A study whose own figures follow from its curves has widened them already."""
        curves = [widened(curve, case.intensity, self.added_beta) for curve in case.fragility]
        if not (added := [curve for curve in curves if "added_beta" in curve.details]):
            return case
        return replace(
            case,
            fragility=curves,
            warnings=[*case.warnings, *added_warnings(added, case.intensity)],
            figures=[*case.figures, _added_table(added)],
        )


def read_assessment(case: CaseSpec, plan: Plan) -> Assessment:
    if plan.risk is not None:
        return Assessment(plan.risk, 0.0, figures=False)
    states = case.root.peek("limit_states")
    # Without curves the key stays unread, and is reported as having no effect.
    has_curves = states.node.value if states.schema else plan.intensity.levels.size
    added_beta = case["fragility"]["added_beta"].number() if has_curves else 0.0
    return Assessment(read_risk(case.root, plan.intensity), added_beta)


def _added_table(curves: Sequence[Curve]) -> Table:
    return Table(
        "Fragility",
        "Added scatter",
        ["Limit state", "Method", "Median before", "Median", "β before", "Added", "β"],
        [
            [
                curve.limit_state,
                curve.method,
                figure_cell(curve.before or curve, "median"),
                figure_cell(curve, "median"),
                figure_cell(curve.before or curve, "beta"),
                curve.details["added_beta"],
                figure_cell(curve, "beta"),
            ]
            for curve in curves
        ],
        "Curves, bands and rates include the added scatter. Responses, unfitted points and the "
        "parts of β do not. A median moves only if its curve is not lognormal.",
    )
