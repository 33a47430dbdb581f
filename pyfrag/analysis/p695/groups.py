"""The verdict on a performance group of archetypes."""

import math
from collections.abc import Iterator, Mapping
from statistics import fmean

from pyfrag.analysis.p695.evaluation import FAIL, PASS, UNDECIDED, acmr_range, verdict
from pyfrag.analysis.p695.factors import CATEGORIES
from pyfrag.core.details import P695Details, P695GroupDetails
from pyfrag.core.figures import counted
from pyfrag.core.warnings import CodedWarning

_FEWEST = 3


def evaluate_group(
    name: str, members: Mapping[str, P695Details]
) -> tuple[P695GroupDetails, list[CodedWarning]]:
    """It passes if its mean ACMR reaches ACMR10%, and each archetype reaches its own ACMR20%."""
    each = list(members.values())
    least, most = (fmean(ends) for ends in zip(*map(acmr_range, each), strict=True))
    # Archetypes of a ductility below 3 differ in β, and so in what is acceptable.
    acceptable = fmean(member["acmr_10"] for member in each)
    verdicts = {verdict(least, most, acceptable), *(member["verdict"] for member in each)}
    details: P695GroupDetails = {
        "name": name,
        "verdict": next(worst for worst in (FAIL, UNDECIDED, PASS) if worst in verdicts),
        "cases": list(members),
        "acmr_10": acceptable,
    }
    if all("acmr" in member for member in each):
        details["mean_acmr"] = fmean(member["acmr"] for member in each)
    if least > 0:
        details["mean_acmr_at_least"] = least
    if most < math.inf:
        details["mean_acmr_at_most"] = most
    if all("overstrength" in member for member in each):
        details["mean_overstrength"] = fmean(member["overstrength"] for member in each)
    warnings = list(_makeup_warnings(name, each))
    if details["verdict"] == UNDECIDED and least < acceptable:
        message = (
            f"Whether the performance group '{name}' passes depends on where each S_CT lies "
            "between or beyond the levels. Add levels there, or lower the tolerance."
        )
        warnings.append(CodedWarning("p695-coarse", message))
    return details, warnings


def _makeup_warnings(name: str, members: list[P695Details]) -> Iterator[CodedWarning]:
    kinds: dict[str, set[object]] = {
        "design categories": {CATEGORIES[m["category"]] for m in members},
        "short and long periods": {
            CATEGORIES[m["category"]].is_short(m["period"]) for m in members
        },
        "record sets": {(m["record_set"], m.get("stand_in")) for m in members},
    }
    if mixed := [words for words, found in kinds.items() if len(found) > 1]:
        yield CodedWarning(
            "p695-group",
            f"The performance group '{name}' mixes {', and '.join(mixed)}, which P695 judges in "
            "separate groups. One kind can hide the weakness of another.",
        )
    if len(members) < _FEWEST:
        yield CodedWarning(
            "p695-group",
            f"The performance group '{name}' has only {counted(len(members), 'archetype')}; "
            f"P695 expects {_FEWEST} or more.",
        )
