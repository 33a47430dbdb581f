"""A case's analyses as loss assessments take them: by level, with the collapses set apart."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyfrag.core import Floats, InputError, Integers, Status
from pyfrag.output.case import Case

_AS_STRIPES = "with `analysis.method: stripes`"


@dataclass(frozen=True, eq=False)
class Stripe:
    """The analyses at one level. `finished` are rows of the case's responses."""

    level: float
    finished: Integers
    collapsed: int
    unconverged: int
    unconverged_fail: bool

    @property
    def analyses(self) -> int:
        return self.finished.size + self.collapsed + self.unconverged

    @property
    def collapse_probability(self) -> float:
        """As in the study's own curves. NaN if no analysis counts."""
        failed = self.collapsed + self.unconverged * self.unconverged_fail
        return failed / counted if (counted := failed + self.finished.size) else np.nan


def stripes_of(case: Case, spec: Mapping[str, Any]) -> list[Stripe]:
    method, statistics = case.details.get("analysis"), case.demand or {}
    if method is None or not statistics:
        raise InputError("there are no analyses", fix="export a study of time histories")
    if "building" in case.details:
        raise InputError("a portfolio has no stripes", fix="export its curves with --to pelicun")
    if not case.responses or not {"level", "status"} <= case.responses.keys():
        raise InputError(
            "the demands are in responses.csv, which the result lacks",
            fix="name the whole folder that pyfrag run wrote, or run the study again",
        )
    level, status = case.responses["level"], case.responses["status"]
    if "count" not in statistics or not np.isin(level, case.intensity.levels).all():
        raise InputError(
            f"the analyses ({method}) are not at common levels, which demand files need",
            fix=f"run the study {_AS_STRIPES}",
        )
    counts_unconverged = setting(spec, case, "fragility", "unconverged") != "excluded"
    stripes = []
    for index, x in enumerate(case.intensity.levels):
        rows = np.flatnonzero(level == x)
        ok, collapsed, unconverged = (rows[status[rows] == s.name.lower()] for s in Status)
        stripe = Stripe(float(x), ok, collapsed.size, unconverged.size, counts_unconverged)
        # Rows that were taken out of the file would change the probability of collapse.
        stored = [statistics[key][index] for key in ("count", "collapsed", "unconverged")]
        if stored != [stripe.analyses, stripe.collapsed, stripe.unconverged]:
            raise InputError(
                f"responses.csv and result.json differ in the analyses at {case.intensity.text(x)}",
                fix=f"restore the file, or run the study again {_AS_STRIPES}",
            )
        stripes.append(stripe)
    return stripes


def storey_columns(case: Case, pattern: str) -> Iterator[tuple[int | None, str, Floats]]:
    """The storey, name and values of each column like `drift_{}` that the case has filled."""
    names = re.compile(pattern.format(r"(\d+)") + "_*")
    found = {}
    # A name that a variable has gains an underscore, so the longest is the response's.
    for name, values in sorted((case.responses or {}).items(), key=lambda item: len(item[0])):
        is_variable = name in case.details.get("variable_units", {})
        if (match := names.fullmatch(name)) and not is_variable and not np.isnan(values).all():
            found[int(match[1]) if match.groups() else None] = name, values
    return ((storey, *column) for storey, column in found.items())


def setting(spec: Mapping[str, Any], case: Case, section: str, key: str) -> Any:
    """A key as the stored spec and its overlays give it for this case; None if they do not."""
    axes = zip((spec.get("compare") or {}).values(), case.name.split("/"), strict=False)
    value = None
    for layer in (spec, *(axis.get(name) or {} for axis, name in axes)):
        if section in layer:
            value = None if layer[section] is None else layer[section].get(key, value)
    return value
