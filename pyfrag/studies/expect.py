"""The `expect` block: stated results that a run must meet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final

from pyfrag.analysis.p695.evaluation import FAIL, PASS
from pyfrag.core import ANY_DIMENSION, InputError, Problems, parse_unit, suggest
from pyfrag.core.details import Expectation
from pyfrag.fragility.intensity import Intensity
from pyfrag.output.case import Case
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import Schema, choice, listing, number, section, text
from pyfrag.studies.kind import CaseSpec

_LOSS: Final = "expected_annual_loss"
_INTENSITIES = ("median", "one_percent")
_QUANTITIES = (*_INTENSITIES, "beta", "probability", "annual_rate", _LOSS)

_P695 = section(
    "Stated values of the case's FEMA P695 evaluation.",
    s_ct=number("Median collapse intensity.", "acceleration", above=0),
    s_mt=number("Intensity of the MCE.", "acceleration", above=0),
    cmr=number("Collapse margin ratio.", above=0),
    ssf=number("Spectral shape factor.", above=0),
    acmr=number("Adjusted collapse margin ratio.", above=0),
    beta_total=number("Total uncertainty, as rounded.", above=0),
    ductility=number("Period-based ductility.", above=0),
    overstrength=number("Peak base shear over design base shear.", above=0),
    verdict=choice("That of the archetype.", [PASS, FAIL]),
    group_verdict=choice("That of its performance group.", [PASS, FAIL]),
)
# The keys of `p695` without which a stated value cannot be found.
_P695_NEEDS = {"overstrength": "design_shear", "group_verdict": "group"}

EXPECT: Schema = listing(
    "Results that the run must give; otherwise it saves them and then fails.",
    section(
        "Stated values for one curve.",
        case=text("The case, if there are several."),
        limit_state=text("The limit state; not for `expected_annual_loss`."),
        method=text("The method; by default the first."),
        median=number("Median capacity.", ANY_DIMENSION, above=0),
        beta=number("Logarithmic standard deviation.", above=0),
        one_percent=number("Intensity at 1 % probability.", ANY_DIMENSION, above=0),
        probability=number("Probability at the intensity `at`.", least=0, most=1),
        at=number("The intensity for `probability`.", ANY_DIMENSION, above=0),
        annual_rate=number("Annual rate of reaching the state.", least=0),
        expected_annual_loss=number("As a share of replacement cost.", least=0),
        p695=_P695,
        rtol=number("Tolerance, relative to the stated value.", least=0, default=0.01),
    ),
    most=10_000,
)


@dataclass(frozen=True)
class _StatedValue:
    """One stated value. Intensities are in the case's unit."""

    case: int
    limit_state: str | None
    method: str | None
    quantity: str
    value: float
    at: float | None
    rtol: float

    def check(self, case: Case) -> Expectation:
        unit = f" {case.intensity.unit}".rstrip()
        names = ", ".join(name for name in (case.name, self.limit_state, self.method) if name)
        subject = self.quantity + ("" if self.at is None else f" at {self.at:g}{unit}")
        unit = unit if self.quantity in _INTENSITIES else ""
        try:
            actual = self._actual(case)
            outcome = "has no value" if actual is None else f"is {actual:.6g}{unit}"
        except InputError as error:
            actual, outcome = None, f"has no value ({error.problems[0].message})"
        return {
            "case": case.name,
            "limit_state": self.limit_state,
            "method": self.method,
            "quantity": self.quantity,
            "expected": self.value,
            "found": actual,
            "met": actual is not None and abs(actual - self.value) <= self.rtol * self.value,
            "message": f"{names}: {subject} {outcome}; "
            f"expected {self.value:g}{unit} within {100 * self.rtol:g} %",
        }

    def _actual(self, case: Case) -> float | None:
        if self.limit_state is None:
            entries = case.details.get("damage", [])
            return next((e.get(_LOSS) for e in entries if self.method in (None, e["method"])), None)
        curve = case.curve(self.limit_state, self.method)
        if self.at is not None:
            return float(curve.probability_at(self.at)[0])
        value: float | None = getattr(curve, self.quantity)
        return value


@dataclass(frozen=True)
class _StatedMargin:
    """One stated value of a P695 evaluation, in `unit`."""

    case: int
    quantity: str
    value: float | str
    unit: str
    rtol: float

    def check(self, case: Case) -> Expectation:
        details = case.details["p695"]
        found: dict[str, Any] = {
            **details,
            "group_verdict": details.get("group", {}).get("verdict"),
        }
        actual, unit = found.get(self.quantity), f" {self.unit}".rstrip()
        if isinstance(self.value, str):
            met, outcome = actual == self.value, f"is {actual}; expected {self.value}"
        else:
            met = actual is not None and abs(actual - self.value) <= self.rtol * self.value
            outcome = "has no value" if actual is None else f"is {actual:.6g}{unit}"
            outcome += f"; expected {self.value:g}{unit} within {100 * self.rtol:g} %"
        return {
            "case": case.name,
            "limit_state": None,
            "method": None,
            "quantity": f"p695.{self.quantity}",
            "expected": self.value,
            "found": actual,
            "met": met,
            "message": f"{case.name}: p695.{self.quantity} {outcome}",
        }


def plan_expectations(
    block: Entry, cases: Sequence[CaseSpec], intensities: Sequence[Intensity]
) -> Callable[[Sequence[Case]], list[Expectation]]:
    """Check the block against the planned cases, and give what checks their results."""
    stated: list[_StatedValue | _StatedMargin] = []
    problems = Problems()
    for entry in block:
        with problems.collect():
            index = _case_index(entry["case"], [case.name for case in cases])
            stated += _read(entry, index, cases[index], intensities[index])
            if "p695" in entry:
                stated += _read_margins(entry, index, cases[index], intensities[index])
    problems.raise_any()
    return lambda finished: [value.check(finished[value.case]) for value in stated]


def _case_index(entry: Entry, names: list[str]) -> int:
    if not entry and len(names) == 1:
        return 0
    if not entry:
        raise entry.error("is missing, and there are several cases", suggest("", names))
    if entry.text() not in names:
        raise entry.error(f"there is no case '{entry.text()}'", suggest(entry.text(), names))
    return names.index(entry.text())


def _read(entry: Entry, index: int, case: CaseSpec, axis: Intensity) -> list[_StatedValue]:
    quantities = [key for key in _QUANTITIES if key in entry]
    if not quantities and "p695" not in entry:
        raise entry.error("states no value", f"add one of: {', '.join(_QUANTITIES)}, p695")
    if "at" in entry and "probability" not in entry:
        raise entry["at"].error("belongs to `probability`", "add that, or remove this")
    if "limit_state" in entry and quantities == [_LOSS]:
        raise entry["limit_state"].error("has no effect: the loss covers all states", "remove it")
    unit, values = parse_unit(axis.unit), []
    for key in quantities:
        if key in ("annual_rate", _LOSS) and "hazard" not in case.root:
            raise entry[key].error("needs a hazard", "add a `hazard` section")
        values.append(
            _StatedValue(
                index,
                None if key == _LOSS else _limit_state(entry["limit_state"], case),
                entry["method"].text() if "method" in entry else None,
                key,
                entry[key].in_unit(unit) if key in _INTENSITIES else entry[key].number(),
                entry["at"].in_unit(unit) if key == "probability" else None,
                entry["rtol"].number(),
            )
        )
    return values


def _read_margins(entry: Entry, index: int, case: CaseSpec, axis: Intensity) -> list[_StatedMargin]:
    if "p695" not in case.root:
        raise entry["p695"].error("needs a P695 evaluation", "add a `p695` section to the case")
    for key in ("limit_state", "method"):
        if key in entry and not any(quantity in entry for quantity in _QUANTITIES):
            raise entry[key].error("has no effect: a P695 margin belongs to no curve", "remove it")
    values = []
    for key, given in entry["p695"].items():
        if key == "assumed":
            continue
        if (needed := _P695_NEEDS.get(key)) and needed not in case["p695"]:
            raise given.error(f"needs `p695.{needed}`", "add that to the case, or remove this")
        unit = axis.unit if given.schema.get("x-dimension") == "acceleration" else ""
        value = given.text() if "enum" in given.schema else given.in_unit(parse_unit(unit))
        values.append(_StatedMargin(index, key, value, unit, entry["rtol"].number()))
    if not values:
        raise entry["p695"].error("states no value", "add one, such as acmr or verdict")
    return values


def _limit_state(entry: Entry, case: CaseSpec) -> str:
    """Some studies name their own limit states; a wrong name then shows after the run."""
    states = case.root.peek("limit_states")
    names = [state["name"].text() for state in states if "name" in state]
    if names and entry.text() not in names:
        raise entry.error(f"there is no limit state '{entry.text()}'", suggest(entry.text(), names))
    return entry.text()
