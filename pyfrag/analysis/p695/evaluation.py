"""From the analyses of one archetype to its margin and its verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.analysis.method import Request
from pyfrag.analysis.p695 import factors
from pyfrag.analysis.p695.counting import FirstCollapses
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import G
from pyfrag.core.details import P695Details
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity

PASS, FAIL, UNDECIDED = "pass", "fail", "undecided"
# Ratios of the levels on either side of S_CT: worth a warning, and too wide to give a figure.
_COARSE, _TOO_COARSE = 1.05, 1.26


@dataclass(frozen=True, kw_only=True)
class Archetype:
    """What the evaluation needs beside the analyses. `period` is the code period.

    `record_set` gives the ε of the shape factor. `stand_in` says what the motions are, if they
    are not that set.
    """

    category: str
    ratings: Sequence[str]
    period: float
    ductility: float
    record_set: str
    stand_in: str | None = None
    overstrength: float | None = None
    group: str | None = None
    warnings: Sequence[CodedWarning] = ()


def evaluate(
    archetype: Archetype, table: ResponseTable, request: Request, *, traced: bool
) -> tuple[P695Details, list[CodedWarning]]:
    """With `traced`, the table is an IDA's."""
    axis, counts_unconverged = request.intensity, request.options.unconverged_fail
    collapses = FirstCollapses.of(table, unconverged=counts_unconverged, traced=traced)
    details = _prescribed(archetype, axis)
    details |= {"motions": collapses.fails.size, "collapsed": collapses.by(axis.levels)}
    warnings = list(archetype.warnings)
    low, high = collapses.median
    if math.isinf(request.limits.collapse_at) and np.isinf(collapses.fails).all():
        # The model may be unable to collapse, and would then pass at any strength.
        message = (
            "No analysis collapses, so there is no P695 margin. If the model cannot lose its "
            "strength, give the collapse limit as `demand.collapse_at`; a limit state does not "
            "count. Otherwise add higher levels."
        )
        warnings.append(CodedWarning("p695-no-collapse", message))
    else:
        details |= _margins(details, low, high)
        details["verdict"] = verdict(*acmr_range(details), details["acmr_20"])
        warnings += _level_warnings(details, request, traced=traced)
    other = FirstCollapses.of(table, unconverged=not counts_unconverged, traced=traced).median[1]
    if other != high:
        fate = (
            "count as collapses. If they did not"
            if counts_unconverged
            else "are left out. If they were collapses"
        )
        # An IDA runs little above a failure, so it cannot say how much higher.
        where = "higher" if traced or math.isinf(other) else axis.text(other, 3)
        message = (
            f"S_CT depends on analyses that did not converge, which {fate}, it would be {where}. "
            "Find out whether they are real collapses."
        )
        warnings.append(CodedWarning("p695-unconverged", message))
    return details, warnings


def acmr_range(details: P695Details) -> tuple[float, float]:
    return details.get("acmr_at_least", 0.0), details.get("acmr_at_most", math.inf)


def verdict(least: float, most: float, acceptable: float) -> str:
    """It must hold wherever S_CT lies between its two levels."""
    return PASS if least >= acceptable else FAIL if most < acceptable else UNDECIDED


def _prescribed(archetype: Archetype, axis: Intensity) -> P695Details:
    """The figures that need no analysis."""
    period, ductility, category = archetype.period, archetype.ductility, archetype.category
    unrounded = factors.total_beta(ductility, archetype.ratings)
    beta = factors.as_tabulated(unrounded)
    details: P695Details = {
        "verdict": UNDECIDED,
        "category": category,
        "record_set": archetype.record_set,
        "period": period,
        "ductility": ductility,
        "s_mt": factors.CATEGORIES[category].s_mt(period) * (G / axis.factor),
        "ssf": factors.shape_factor(period, ductility, category, archetype.record_set),
        "beta_rtr": factors.record_beta(ductility),
        "beta_total": beta,
        "beta_total_unrounded": unrounded,
        "acmr_10": factors.acceptable_acmr(beta, 0.1),
        "acmr_20": factors.acceptable_acmr(beta, 0.2),
    }
    if archetype.stand_in:
        details["stand_in"] = archetype.stand_in
    if archetype.overstrength:
        details["overstrength"] = archetype.overstrength
    if archetype.group:
        details["group"] = {"name": archetype.group}
    return details


def _margins(prescribed: P695Details, low: float, high: float) -> P695Details:
    """S_CT lies above `low`, and at `high` or below."""
    s_mt, ssf, details = prescribed["s_mt"], prescribed["ssf"], P695Details()
    if low > 0:
        details |= {"s_ct_at_least": low, "acmr_at_least": ssf * (low / s_mt)}
    if np.isfinite(high):
        details |= {"s_ct_at_most": high, "acmr_at_most": ssf * (high / s_mt)}
    if high <= _TOO_COARSE * low:
        acmr = details["acmr_at_most"]
        chance = factors.collapse_probability(acmr, prescribed["beta_total"])
        details |= {"s_ct": high, "cmr": high / s_mt, "acmr": acmr, "collapse_probability": chance}
    return details


def _level_warnings(
    details: P695Details, request: Request, *, traced: bool
) -> Iterator[CodedWarning]:
    axis, low, high = request.intensity, details.get("s_ct_at_least"), details.get("s_ct_at_most")
    if low is None or high is None:
        if high is not None:
            found = f"Half the motions or more collapse from the start, by {axis.text(high, 3)}"
        else:
            reached = f"{details['collapsed'][-1]:,} of {details['motions']:,}"
            found = f"Only {reached} motions collapse by {axis.text(axis.levels[-1], 3)}"
        fix = f"Add {'lower' if high else 'higher'} levels, or leave `intensity.levels` out."
        if request.chosen_levels:
            fix = "The search for levels ends there; check the model and `demand.collapse_at`."
        yield CodedWarning("p695-bound", f"{found}, so S_CT and the margins are bounds. {fix}")
    elif high > _COARSE * low or details["verdict"] == UNDECIDED:
        between = f"S_CT lies between {low:.4g} and {axis.text(high, 4)}"
        effect = "which is too wide a gap, so it and the margins are given as bounds"
        if "s_ct" in details:
            effect = f"and the upper end is used, so the margins may be {high / low - 1:.1%} high"
        if details["verdict"] == UNDECIDED:
            effect += ". The archetype passes at the upper end and fails at the lower"
        fix = "Add levels there, or leave `intensity.levels` out."
        if traced:
            fix = "Lower `analysis.tolerance`."
        elif request.chosen_levels:
            fix = "Lower `intensity.tolerance`, or raise `intensity.max_levels`."
        yield CodedWarning("p695-coarse", f"{between}, {effect}. {fix}")
