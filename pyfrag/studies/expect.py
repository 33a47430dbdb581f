"""The `expect` block: stated results that a run must meet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pyfrag.errors import InputError, Problem, suggest
from pyfrag.output.case import Case, Intensity
from pyfrag.spec.cases import CaseSpec, Spec
from pyfrag.spec.entry import Entry
from pyfrag.spec.levels import in_unit
from pyfrag.units import parse_unit

_LOSS = "expected_annual_loss"
_INTENSITIES = ("median", "one_percent")
_QUANTITIES = (*_INTENSITIES, "beta", "probability", "annual_rate", _LOSS)


@dataclass(frozen=True)
class _Expectation:
    """One stated value. Intensities are in the case's unit."""

    case: int
    limit_state: str | None
    method: str | None
    quantity: str
    value: float
    at: float | None
    rtol: float

    def check(self, case: Case) -> dict[str, Any]:
        unit = f" {case.intensity.unit}".rstrip()
        names = ", ".join(name for name in (case.name, self.limit_state, self.method) if name)
        subject = self.quantity + ("" if self.at is None else f" at {self.at:g}{unit}")
        unit *= self.quantity in _INTENSITIES
        try:
            found = self._found(case)
            outcome = "has no value" if found is None else f"is {found:.6g}{unit}"
        except InputError as error:
            found, outcome = None, f"has no value ({error.problems[0].message})"
        return {
            "case": case.name,
            "limit_state": self.limit_state,
            "method": self.method,
            "quantity": self.quantity,
            "expected": self.value,
            "found": found,
            "met": found is not None and abs(found - self.value) <= self.rtol * self.value,
            "message": f"{names}: {subject} {outcome}; "
            f"expected {self.value:g}{unit} within {100 * self.rtol:g} %",
        }

    def _found(self, case: Case) -> float | None:
        if self.limit_state is None:
            entries = case.details.get("damage", [])
            return next((e.get(_LOSS) for e in entries if self.method in (None, e["method"])), None)
        curve = case.curve(self.limit_state, self.method)
        if self.at is not None:
            return float(curve.probability_at(self.at)[0])
        value: float | None = getattr(curve, self.quantity)
        return value


def plan_expectations(
    spec: Spec, intensities: Sequence[Intensity]
) -> Callable[[Sequence[Case]], list[dict[str, Any]]]:
    """Check the block against the planned cases, and give what checks their results."""
    stated: list[_Expectation] = []
    problems: list[Problem] = []
    for entry in spec.root["expect"]:
        try:
            index = _case_index(entry["case"], [case.name for case in spec.cases])
            stated += _read(entry, index, spec.cases[index], intensities[index])
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    return lambda cases: [expectation.check(cases[expectation.case]) for expectation in stated]


def _case_index(entry: Entry, names: list[str]) -> int:
    if not entry and len(names) == 1:
        return 0
    if not entry:
        raise entry.error("is missing, and there are several cases", suggest("", names))
    if entry.text() not in names:
        raise entry.error(f"there is no case '{entry.text()}'", suggest(entry.text(), names))
    return names.index(entry.text())


def _read(entry: Entry, index: int, case: CaseSpec, axis: Intensity) -> list[_Expectation]:
    quantities = [key for key in _QUANTITIES if key in entry]
    if not quantities:
        raise entry.error("states no value", "add one of: " + ", ".join(_QUANTITIES))
    if "at" in entry and "probability" not in entry:
        raise entry["at"].error("belongs to `probability`", "add that, or remove this")
    if "limit_state" in entry and quantities == [_LOSS]:
        raise entry["limit_state"].error("has no effect: the loss covers all states", "remove it")
    unit, found = parse_unit(axis.unit), []
    for key in quantities:
        if key in ("annual_rate", _LOSS) and "hazard" not in case.root:
            raise entry[key].error("needs a hazard", "add a `hazard` section")
        found.append(
            _Expectation(
                index,
                None if key == _LOSS else _limit_state(entry["limit_state"], case),
                entry["method"].text() if "method" in entry else None,
                key,
                in_unit(entry[key], unit) if key in _INTENSITIES else entry[key].number(),
                in_unit(entry["at"], unit) if key == "probability" else None,
                entry["rtol"].number(),
            )
        )
    return found


def _limit_state(entry: Entry, case: CaseSpec) -> str:
    """Some studies name their own limit states; a wrong name then shows after the run."""
    states = case.root.peek("limit_states")
    names = [state["name"].text() for state in states if "name" in state]
    if names and entry.text() not in names:
        raise entry.error(f"there is no limit state '{entry.text()}'", suggest(entry.text(), names))
    return entry.text()
