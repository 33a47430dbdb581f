"""How each analysis ended, from its flag and from a demand that is empty, huge or zero."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.analysis.readers.runs import Findings, trials
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Booleans, Floats, Status, Unit
from pyfrag.structure.demands import IMPLAUSIBLE_DRIFT, Demand

EMPTY = {"unconverged": Status.UNCONVERGED, "collapsed": Status.COLLAPSED, "left-out": None}

# A number written for "no result", such as 999, is this large and this far above the others.
_PLACEHOLDER, _APART, _ABSURD = 99, 20, 1e15
_MOST_GRADES = 12
_PERCENT_QUARTILES = 0.05, 0.15  # lower and middle; no table of drift ratios reaches both


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """What the user's table means. `empty` is a key of EMPTY, and `collapse_at` is in SI."""

    empty: str
    keeps_huge: bool
    collapse_at: float


def settle(
    table: ResponseTable,
    demands: Mapping[Demand, Unit],
    conventions: Conventions,
    findings: Findings,
) -> ResponseTable:
    """With every status decided, and demands that are sizes, or NaN unless the status is OK."""
    sizes = {name: np.abs(values) for name, values in table.demands.items()}
    empty, huge = np.zeros((2, len(table)), dtype=bool)
    for demand, unit in demands.items():
        size = sizes[demand.name]
        _check_signs(table, demand, findings)
        _check_percent(size[table.finished], demand, unit, findings)
        empty |= np.isnan(size) | _false_zeros(table, demand, size, findings)
        huge |= np.isinf(size)
        if not (conventions.keeps_huge or findings.own):
            huge |= _huge(size, demand, unit)
    own = next(iter(sizes.values()))
    if not findings.own:
        _check_flags(table, own, findings)
    # The allowance keeps a demand that equals the limit from being lost to rounding.
    past = own >= conventions.collapse_at * (1 - 1e-12)
    huge &= table.finished
    empty &= table.finished & ~huge & ~past
    what = "have a demand that is infinite, or too large to be real. They count as collapses."
    findings.count("demand-huge", table, huge, f"{what} See `responses.huge_demand`.")
    ended = EMPTY[conventions.empty]
    what = "are left out" if ended is None else f"count as {conventions.empty}"
    what = f"have no demand, and no flag that says why. They {what}; see `responses.empty_demand`."
    findings.count("demand-empty", table, empty, what)
    status = np.where(empty, ended or Status.OK, table.status)
    status = np.where(huge | past, Status.COLLAPSED, status).astype(np.int8)
    cut_off = past & table.finished & ~huge
    settled = replace(
        table,
        status=status,
        demands={name: np.where(status == Status.OK, x, np.nan) for name, x in sizes.items()},
        cut_off=cut_off if table.cut_off is None else cut_off | table.cut_off,
    )
    if ended is None and empty.any():
        settled = settled.take(np.flatnonzero(~empty))
    if not settled.finished.any():
        raise findings.error(
            "every analysis counts as collapsed or unconverged, or has no demand",
            "check the columns, their units, what the flag means, and `demand.collapse_at`",
        )
    for demand in demands:
        _check_sizes(settled, demand, findings)
    return settled


def are_grades(values: Floats) -> bool:
    """Whether demands are a few whole numbers, such as damage states or outcomes."""
    known = values[np.isfinite(values)]
    return bool((known == np.round(known)).all()) and np.unique(known).size <= _MOST_GRADES


def _is_drift(demand: Demand) -> bool:
    return "drift" in demand.measure.name and demand.measure.dimension == "ratio"


def _huge(size: Floats, demand: Demand, unit: Unit) -> Booleans:
    if _is_drift(demand):
        return size >= 1
    if are_grades(size):
        return np.zeros(size.size, dtype=bool)
    written = np.unique(size[np.isfinite(size) & (size > 0)])
    apart = (written[1:] / _APART > written[:-1]) & (written[1:] >= _PLACEHOLDER * unit.factor)
    return np.asarray(size >= written[1:][apart].min(initial=_ABSURD * unit.factor))


def _false_zeros(
    table: ResponseTable, demand: Demand, size: Floats, findings: Findings
) -> Booleans:
    """No peak response is zero where a weaker run of the same record gave more."""
    zero, measure = (size == 0) & table.finished, demand.measure
    if measure.residual or not measure.channel or not zero.any():
        return np.zeros(size.size, dtype=bool)
    trial = trials(table)
    first = np.full(trial.max() + 1, np.inf)
    np.minimum.at(first, trial[size > 0], table.level[size > 0])
    false = zero & (table.level > first[trial])
    what = f"have a {demand.name} of zero"
    findings.count(
        "demand-zero", table, false, f"{what} above a run with more; it counts as empty."
    )
    findings.count(
        "demand-zero",
        table,
        zero & ~false,
        f"{what}. They count as undamaged, and a cloud's regression leaves them out; if zero "
        "stands for a failed analysis, empty those cells.",
    )
    return np.asarray(false)


def _check_signs(table: ResponseTable, demand: Demand, findings: Findings) -> None:
    values = table.demands[demand.name]
    negative = (values < 0) & np.isfinite(values) & table.finished
    if not demand.measure.channel and negative.any() and are_grades(values):
        findings.refuse(table, negative, "a grade is negative", "remove rows of unknown grade")
    if not findings.own:
        what = f"have a negative {demand.name}, which is taken without its sign."
        findings.count("demand-negative", table, negative, what)


def _check_percent(size: Floats, demand: Demand, unit: Unit, findings: Findings) -> None:
    if _is_drift(demand) and not (unit.name or findings.own):
        usual = np.unique(size[(size > 0) & (size < _PLACEHOLDER)])
        if usual.size and (np.percentile(usual, (25, 50)) >= _PERCENT_QUARTILES).all():
            raise findings.error(
                f"half the values of {demand.name} are {np.median(usual):.3g} or more, which "
                "looks like per cent",
                "give `responses.units: {demand: '%'}`, or `m/m` if they are plain ratios",
            )


def _check_flags(table: ResponseTable, size: Floats, findings: Findings) -> None:
    standing = table.finished & np.isfinite(size)
    if table.finished.all() or not standing.any():
        return
    lower = np.median(table.level[~table.finished]) < np.median(table.level[table.finished])
    if lower and table.finished.mean() < 2 / 3:
        findings.warn(
            "flag-contradicted",
            "the analyses that are flagged as failed have lower intensities than the others. Check "
            "that the flag does not mean the opposite: see `collapsed` and `converged`.",
        )
    small = (table.status == Status.COLLAPSED) & (size > 0) & (size < np.median(size[standing]))
    what = "are flagged as collapsed, with less than the median demand. The flag decides."
    findings.count("flag-contradicted", table, small, what)


def _check_sizes(table: ResponseTable, demand: Demand, findings: Findings) -> None:
    size = table.demands[demand.name]
    if are_grades(size):
        grades = np.unique(size[table.finished])
        codes = grades[1:][(np.diff(grades) > 1) & (grades[1:] > 6)]
        what = "have a grade far above the others. If it stands for an unknown one, remove them."
        findings.count("grade-implausible", table, size >= codes.min(initial=np.inf), what)
        return
    if _is_drift(demand):
        findings.count(
            "demand-implausible",
            table,
            size >= IMPLAUSIBLE_DRIFT,
            f"stand at a {demand.name} of {IMPLAUSIBLE_DRIFT:.0%} or more. Check the unit, or give "
            "`demand.collapse_at`.",
        )
    if (largest := size == np.nanmax(size)).sum() > 2:
        findings.count(
            "demand-capped",
            table,
            largest,
            f"have exactly the largest {demand.name}. If they were stopped there, give that value "
            "as `demand.collapse_at`.",
        )
