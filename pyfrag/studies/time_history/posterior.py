"""Variables that come from a calibration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.chunks import Context
from pyfrag.core import Floats, InputError, Problems, suggest
from pyfrag.core.details import DrawDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.output.case import Case
from pyfrag.output.result import load_result
from pyfrag.spec.entry import Entry
from pyfrag.spec.loader import path_from
from pyfrag.structure.external.section import is_external
from pyfrag.studies.kind import CaseSpec, Plan
from pyfrag.studies.loading import load_spec
from pyfrag.studies.runner import Study, plan_spec


@dataclass(frozen=True, eq=False)
class CalibratedVariables:
    """`values` holds the draws. Until `pending` has run, the priors' medians stand in for them."""

    values: dict[str, Floats]
    draws: int
    warnings: Sequence[CodedWarning] = ()
    pending: Plan | None = None

    def resolve(self, context: Context) -> "CalibratedVariables":
        if (plan := self.pending) is None:
            return self
        case = context.cache.get(plan, lambda: plan.run(Context(context.threads, report=False)))
        return _from_case(case, list(self.values), self.draws)


def read_posterior(case: CaseSpec) -> CalibratedVariables:
    """Open the calibration, and make its variables known to the case."""
    entry = case["calibration"]
    if entry.one_of("spec", "result") == "result":
        path = path_from(entry["result"].node)
        result = load_result(entry["result"].uses(path if path.is_file() else path / "result.json"))
        _check_kind(entry["result"], result.study)
        source = result.cases[_choose(entry, [c.name for c in result.cases])]
        stored = _stored_draws(source)
        names = _adopt(case, {name: variable["dimension"] for name, variable in stored.items()})
        case.assumptions.extend(f"calibration: {note}" for note in result.assumptions)
        with entry["draws"].locate_errors():
            return _from_case(source, names, entry["draws"].integer())

    def plan_calibration() -> Study:
        spec = load_spec(entry["spec"].file())
        _check_kind(entry["spec"], spec.study)
        return plan_spec(spec)

    study = entry.reading.cache.get(("calibration", entry["spec"].file()), plan_calibration)
    for name in study.spec.files.hashes:
        entry.uses(study.spec.files.folder / name)
    index = _choose(entry, [c.name for c in study.spec.cases])
    entry.note(*study.spec.cases[index].root.reading.notes)
    priors, draws = study.spec.cases[index].variables.by_name, entry["draws"].integer()
    names = _adopt(case, {name: prior.unit.dimension for name, prior in priors.items()})
    medians = {name: priors[name].quantile(np.full(draws, 0.5)) for name in names}
    case.assumptions.extend(f"calibration: {note}" for note in study.spec.cases[index].assumptions)
    return CalibratedVariables(medians, draws, pending=study.plans[index])


def _from_case(source: Case, names: Sequence[str], draws: int) -> CalibratedVariables:
    stored = _stored_draws(source)
    values = {}
    for name in names:
        if name not in stored:
            raise InputError(
                f"the calibration does not estimate '{name}'", fix="define it in this spec"
            )
        values[name] = np.array(stored[name]["draws"][:draws], dtype=float)
        if values[name].size < draws:
            raise InputError(
                f"the calibration keeps only {values[name].size} draws",
                fix="lower calibration.draws",
            )
    return CalibratedVariables(
        values, draws, [warning.behind("Calibration") for warning in source.warnings]
    )


def _stored_draws(case: Case) -> dict[str, DrawDetails]:
    return case.details["posterior"]["variables"] if "posterior" in case.details else {}


def _check_kind(entry: Entry, study: str) -> None:
    if study != "calibration":
        raise entry.error(f"is a {study} study", "name a calibration")


def _choose(entry: Entry, cases: list[str]) -> int:
    if "case" not in entry and len(cases) == 1:
        return 0
    name = entry["case"].text() if "case" in entry else ""
    if name not in cases:
        raise entry["case"].error("must name a case of the calibration", suggest(name, cases))
    return cases.index(name)


def _adopt(case: CaseSpec, dimensions: dict[str, str]) -> list[str]:
    """The calibrated variables that the case uses."""
    problems = Problems()
    for name in dimensions.keys() & case.variables.by_name.keys():
        problems += (
            case["variables"][name].error("is also calibrated", "rename or remove it").problems
        )
    case.root.reading.dimensions |= dimensions
    problems += case.root.variable_problems()
    problems.raise_any()
    if both := dimensions.keys() & case["ground_motion"].variables():
        raise case["ground_motion"].error(f"uses the calibrated '{min(both)}'", "give it a number")
    named = dimensions if is_external(case.root) else case.root.variables()
    if not (used := [name for name in dimensions if name in named]):
        raise case["calibration"].error(
            "none of its variables is used", "write $name for one of: " + ", ".join(dimensions)
        )
    return used
