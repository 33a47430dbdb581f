"""Read `ground_motion.select`, and choose the set of each stripe."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pyfrag.analysis.method import Method
from pyfrag.analysis.section import read_method
from pyfrag.core import Floats, InputError, Problems
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.intensity import Intensity
from pyfrag.motion.measures import SCALE, STANDARD_DAMPING
from pyfrag.motion.selection import codes
from pyfrag.motion.selection.choosing import select_records
from pyfrag.motion.selection.pool import SINGLE, Pool
from pyfrag.motion.selection.stripes import Selection, StripeSet
from pyfrag.motion.selection.target import LONGEST_PERIOD, SHORTEST_PERIOD, Target
from pyfrag.motion.suites.section import check_suite_size
from pyfrag.spec.entry import Entry
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.time_history.axis import read_axis
from pyfrag.studies.time_history.selection import given
from pyfrag.studies.time_history.selection.candidates import read_pool
from pyfrag.studies.time_history.selection.conditional import read_conditional
from pyfrag.studies.time_history.selection.request import TargetRequest
from pyfrag.studies.time_history.selection.schema import read_range
from pyfrag.studies.time_history.selection.uniform_hazard import read_uniform_hazard

_TARGETS: dict[str, tuple[str, Callable[[Entry, TargetRequest], list[Target]]]] = {
    "conditional_spectrum": ("conditional spectrum", read_conditional),
    "uniform_hazard": ("uniform-hazard spectrum", read_uniform_hazard),
    "asce7": (codes.ASCE7.name, given.read_asce7),
    "eurocode8": (codes.EUROCODE8.name, given.read_eurocode8),
    "table": ("table", given.read_table),
}
_CODES = {"asce7": codes.ASCE7, "eurocode8": codes.EUROCODE8}
# A period this near to one of the measure's would only repeat it.
_SAME_PERIOD = 0.03


def read_selection(case: CaseSpec, first_period: float | str) -> Selection:
    """In place of the `first_period` may stand the reason why it is not known."""
    select = case["ground_motion"]["select"]
    key = select.one_of(*_TARGETS)
    method = read_method(case["analysis"])
    _check_study(case, method)
    axis = read_axis(case["intensity"], first_period, [])
    on = _conditioning(case["intensity"], axis, key)
    first = axis.period if isinstance(first_period, str) else first_period
    code = _CODES.get(key)
    periods = _read_periods(select["periods"], first, on, is_code=code is not None)
    with_pga = np.append(0, periods) if code is codes.EUROCODE8 else periods
    request = TargetRequest(axis, method, with_pga, on)
    check_suite_size(select, select["count"].integer() * axis.levels.size, 0)

    name, read_targets = _TARGETS[key]
    targets = read_targets(select[key], request)
    pool = read_pool(case, request, in_pairs=code is codes.ASCE7)
    stripes = _choose(case, pool, targets, axis)
    warnings = [*request.warnings, *_match_warnings(stripes)]
    if code is not None:
        warnings += _code_warnings(code, select["count"].integer(), periods, first)
    elif pool.component == SINGLE:
        request.assumptions.append(
            "Single components are matched to the target as it is, though most ground-motion "
            "models are for the mean of two horizontals, which scatters slightly less."
        )
    case.assumptions.extend(f"ground_motion.select: {note}" for note in request.assumptions)
    return Selection(name, pool, stripes, axis.unit, on is None, list(dict.fromkeys(warnings)))


def _check_study(case: CaseSpec, method: Method) -> None:
    select, intensity = case["ground_motion"]["select"], case["intensity"]
    if not method.ties_records:
        raise select.error(
            f"chooses a set for each stripe, and {method.name} has no stripes",
            "use `analysis: {method: stripes}`, or remove `select`",
        )
    if "levels" not in intensity:
        raise intensity["levels"].error(
            "is missing, and `select` needs the stripes beforehand", "list the levels"
        )
    if intensity.peek("scaling").plain() == "set":
        raise intensity["scaling"].error("would undo the factors of `select`", "remove it")


def _conditioning(entry: Entry, axis: Intensity, key: str) -> Floats | None:
    """The periods of the measure; None if the levels are plain factors."""
    if axis.measure == SCALE.name and key != "conditional_spectrum":
        return None
    if key in _CODES:
        raise entry["measure"].error(
            f"would scale each record to the level, and so undo the rule of {_CODES[key].name}",
            "use `measure: scale`, whose level 1 is the code's spectrum",
        )
    if not (periods := np.array(axis.definition.spectrum_periods)).size:
        raise entry["measure"].error("is not on the target spectrum", "use sa, sa-average or pga")
    if not math.isclose(axis.definition.damping, STANDARD_DAMPING):
        raise entry["damping"].error("is not the 5 % of the target spectrum", "remove it")
    if periods.any() and (periods.min() < SHORTEST_PERIOD or periods.max() > LONGEST_PERIOD):
        raise entry.error(
            f"has a period outside {SHORTEST_PERIOD:g} to {LONGEST_PERIOD:g} s, where targets end",
            "give `period` or `periods` within that range",
        )
    return periods


def _read_periods(entry: Entry, first: float | None, on: Floats | None, *, is_code: bool) -> Floats:
    """Rising, with those of the measure among them."""
    count = 50 if is_code else 20
    if entry.is_list:
        periods = entry.rising()
    elif entry:
        low, high = entry["from"].number(), entry["to"].number()
        if high <= low:
            raise entry["to"].error("is not above `from`", "check their order")
        periods = np.geomspace(low, high, entry["count"].integer() if "count" in entry else count)
    elif first is None:
        raise entry.error("is missing, and the first period is not known", "state it")
    else:
        ends = np.clip(
            [0.2 * first, (2 if is_code else 3) * first], SHORTEST_PERIOD, LONGEST_PERIOD
        )
        periods = np.unique(np.geomspace(ends[0], ends[1], count))
    if on is None:
        return periods
    repeats = np.isclose(periods[:, None], on, rtol=_SAME_PERIOD, atol=0).any(axis=1)
    return np.union1d(periods[~repeats], on)


def _choose(case: CaseSpec, pool: Pool, targets: list[Target], axis: Intensity) -> list[StripeSet]:
    select, stripes, problems = case["ground_motion"]["select"], [], Problems()
    count, tolerance = select["count"].integer(), select["tolerance"].number()
    # One stream for all, so that adding a level changes no other level's set.
    scale, seed = read_range(select["scale"]), case.stream("selection")
    for level, target in zip(axis.levels.tolist(), targets, strict=True):
        label = axis.text(level)
        with problems.collect(), select.locate_errors():
            try:
                chosen = select_records(
                    pool.spectra, target, count=count, scale=scale, seed=seed, tolerance=tolerance
                )
            except InputError as error:
                raise InputError.of(
                    replace(p, message=f"at level {label}, {p.message}") for p in error.problems
                ) from None
            stripes.append(StripeSet(level, label, chosen))
    problems.raise_any()
    return stripes


def _match_warnings(stripes: list[StripeSet]) -> Iterator[CodedWarning]:
    if poor := sorted((s for s in stripes if s.chosen.faults()), key=lambda s: -s.chosen.misfit):
        worst, others = poor[0], first_few([stripe.label for stripe in poor[1:]])
        message = (
            f"At level {worst.label}, the set's {worst.chosen.faults()}. {worst.chosen.advice()}"
        )
        message += f" The match is also poor at {others}." if others else ""
        yield CodedWarning("selection-poor-match", message)


def _code_warnings(
    code: codes.Code, count: int, periods: Floats, first: float | None
) -> Iterator[CodedWarning]:
    if count < code.fewest:
        message = f"{code.name} asks for at least {code.fewest} records, and `count` is {count}."
        yield CodedWarning("selection-code", message)
    if first is not None:
        low, high = (first * end for end in code.span)
        if periods[0] > 1.02 * low or periods[-1] < high / 1.02:
            message = (
                f"{code.name} asks for a match from {low:.3g} to at least {high:.3g} s, and its "
                f"rule was applied from {periods[0]:.3g} to {periods[-1]:.3g} s."
            )
            yield CodedWarning("selection-code", message)
