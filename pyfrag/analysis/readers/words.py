"""The words in which tables say how an analysis ended."""

import math

from pyfrag.core import Status
from pyfrag.fragility.fits.grades import Grades
from pyfrag.text import cells

_STATUSES = {
    word: status
    for status, words in {
        Status.OK: "ok converged finished complete completed done success successful stable "
        "survived no_collapse non_collapse not_collapsed noncollapse non_collapsed",
        Status.COLLAPSED: "collapsed collapse c unstable instability dynamic_instability",
        Status.UNCONVERGED: "unconverged non_converged nonconverged not_converged no_convergence "
        "non_convergence nonconvergence diverged failed fail error timeout",
    }.items()
    for word in words.split()
}
# OpenSees returns a negative number for a failed step, and Excel's macros write -1 for true.
_YES = ("1", "-1", "true", "t", "yes", "y", "x")
_NO = ("0", "false", "f", "no", "n")
_SCALES = (Grades("slight"), Grades("1"))


def status_of(cell: str) -> Status | None:
    return _STATUSES.get(cells.key(cell))


def collapse_flag(cell: str) -> Status | None:
    """From a column that says whether each analysis collapsed."""
    if (spelt := cells.spelling(cell)) in (*_YES, "fail", "failed"):
        return Status.COLLAPSED
    return Status.OK if spelt in (*_NO, "nc", "pass", "passed") else status_of(cell)


def convergence_flag(cell: str) -> Status | None:
    """From a column that says whether each analysis converged."""
    if (spelt := cells.spelling(cell)) in (*_NO, "-1"):
        return Status.UNCONVERGED
    return Status.OK if spelt in _YES else status_of(cell)


def in_place_of_demand(cell: str) -> float | None:
    return {Status.COLLAPSED: math.inf, Status.UNCONVERGED: math.nan, None: None}.get(
        status_of(cell)
    )


def grade(cell: str) -> float | None:
    """In a measure of the user's own, a cell may hold `yes`, `DS2` or `moderate`."""
    if (spelt := cells.spelling(cell)) in (*_YES, *_NO):
        return float(spelt in _YES)
    ranks = (rank for scale in _SCALES if (rank := scale.rank(cell)) is not None)
    return next(ranks, in_place_of_demand(cell))
