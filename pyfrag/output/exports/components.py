"""A result's curves as other programs take them: named sets of successive states."""

import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from pyfrag.core import Floats, InputError, Unit, parse_unit, suggest
from pyfrag.core.details import BuildingDetails, DamageDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve, by_method
from pyfrag.fragility.models import FragilityCurve, TabulatedCurve
from pyfrag.motion.measures import STANDARD_DAMPING, Measure
from pyfrag.output.case import Case
from pyfrag.output.classes import is_portfolio
from pyfrag.output.result import Result
from pyfrag.risk import damage

_LONGEST_NAME = 60
# Both programs join points by straight lines. Tables follow the curve from this far down its
# tail, to within 1e-4 and to within 1 % of its value.
_TAIL, _ABSOLUTE, _RELATIVE = 1e-7, 1e-4, 1e-2
# The warnings of a building class that its export repeats.
_REPEATED = ("poor-fit", "class-doubtful", "threshold-beyond-curve")


@dataclass(frozen=True, eq=False)
class Component:
    """`name` is safe in any format; `title` is the user's own words.

    With `as_table`, lognormal curves too are written point by point. A building class keeps its
    own name, which each format has to check.
    """

    name: str
    title: str
    states: Sequence[str]
    curves: Sequence[FragilityCurve]
    measure: Measure
    unit: Unit
    warnings: Sequence[CodedWarning]
    as_table: bool = False
    building: BuildingDetails | None = None
    levels: Floats | None = None  # of its case, over which `damage` runs
    damage: DamageDetails = field(default_factory=DamageDetails)

    def require_standard_damping(self) -> None:
        if not math.isclose(self.measure.damping, STANDARD_DAMPING):
            raise InputError(
                f"the curves are in {self.measure}, and would be taken for 5 % damping",
                fix="run the study with the intensity at 5 % damping",
            )


# The files of one format, and what their user should know.
Export: TypeAlias = tuple[dict[str, bytes], list[CodedWarning]]
Renamed: TypeAlias = tuple[list[Component], list[CodedWarning]]


def components(result: Result, method: str | None) -> tuple[list[Component], list[CodedWarning]]:
    """One for each case and method, or for each curve where the states are not successive."""
    methods = list(
        dict.fromkeys(name for case in result.cases for name in by_method(case.fragility))
    )
    if not methods:
        raise InputError(
            "the result has no fragility curves", fix="export a study that has limit states"
        )
    if method is not None and method not in methods:
        raise InputError(f"the result has no method '{method}'", fix=suggest(method, methods))
    sets: list[tuple[list[str], Case, list[Curve]]] = []
    warnings, portfolio = [], is_portfolio(result.cases)
    unnamed = [case.name for case in result.cases] == ["default"] and not portfolio
    for case in result.cases:
        label = result.name if unnamed else case.name
        for name, curves in by_method(case.fragility).items():
            for group in [curves] if case.ordered else [[curve] for curve in curves]:
                words = [label, *([] if case.ordered else [group[0].limit_state]), name]
                if method not in (None, name):
                    continue
                if all(curve.is_defined for curve in group):
                    sets.append((words, case, group))
                else:
                    message = f"{', '.join(words)} is left out: a state has no curve."
                    warnings.append(CodedWarning("export-left-out", message))
    if not sets:
        raise InputError("no case has a curve for every state", fix="see the run's warnings")
    # A long title is cut short, not the method that tells two sets apart.
    names = identifiers(" ".join([words[0][:36], *words[1:]]) for words, _, _ in sets)
    if portfolio:
        names = [case.name for _, case, _ in sets]
    return [_component(name, *parts) for name, parts in zip(names, sets, strict=True)], warnings


def _component(name: str, words: list[str], case: Case, curves: list[Curve]) -> Component:
    models = [curve.model for curve in curves]
    states = identifiers(curve.limit_state for curve in curves) if case.ordered else ["failure"]
    warnings = []
    if damage.crossings(models, case.intensity.levels):
        message = f"{name}: its curves cross, which can give negative state probabilities."
        warnings.append(CodedWarning("curves-cross", message))
    if unsupported := [c.limit_state for c in curves if c.withheld or "median" in c.extrapolated]:
        message = (
            f"{name}: the analyses or tests do not support all of the curve of "
            f"{', '.join(unsupported)}, yet it is exported whole. See the run's warnings."
        )
        warnings.append(CodedWarning("export-unsupported", message))
    axis = case.intensity
    if axis.scaling:
        message = (
            f"{name}: its intensity is the mean of a set of motions, and will be taken for that of "
            "one motion, so its β is too large. Run the study without `intensity.scaling`."
        )
        warnings.append(CodedWarning("export-set-scaled", message))
    if "building" in case.details:
        warnings += [w.behind(name) for w in case.warnings if w.code in _REPEATED]
    title, measure, unit = ", ".join(words), axis.definition, parse_unit(axis.unit)
    part = Component(name, title, states, models, measure, unit, warnings)
    stored = (e for e in case.details.get("damage", []) if e["method"] == curves[0].method)
    building = case.details.get("building")
    return replace(part, building=building, levels=axis.levels, damage=next(stored, part.damage))


def renamed(parts: Sequence[Component], refused: str, why: str) -> Renamed:
    """With an underscore for each match of `refused` in a name, and numbered if two coincide."""
    taken, changed, warnings = {part.name for part in parts}, [], []
    for part in parts:
        if (stem := re.sub(refused, "_", part.name)) != part.name:
            candidates = itertools.chain([stem], (f"{stem}_{n}" for n in itertools.count(2)))
            taken.add(name := next(name for name in candidates if name not in taken))
            message = f"{part.name} is written as {name}, since {why}."
            warnings.append(CodedWarning("export-renamed", message))
            part = replace(part, name=name)
        changed.append(part)
    return changed, warnings


def identifiers(names: Iterable[str]) -> list[str]:
    """Distinct names of ASCII letters, digits and underscores, starting with a letter."""
    taken: dict[str, None] = {}
    for name in names:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")[:_LONGEST_NAME]
        stem = stem if stem[:1].isalpha() else f"id_{stem}".rstrip("_")
        candidate, number = stem, 1
        while candidate in taken:
            number += 1
            candidate = f"{stem}_{number}"
        taken[candidate] = None
    return list(taken)


def tabulate(curves: Sequence[FragilityCurve]) -> tuple[Floats, Floats]:
    """Intensities, and each curve's probabilities, close enough to be joined by straight lines."""
    corners = [float(curve.intensity_at(p)) for curve in curves for p in (_TAIL, 0.5, 1 - _TAIL)]
    for curve in curves:
        if isinstance(curve, TabulatedCurve):
            # A table with no slope to go on with drops to zero just below its first level.
            corners += [*curve.levels, curve.levels[0] * (1 - 1e-4)]
    x = np.array([corner for corner in corners if 0 < corner < math.inf])
    return refined(
        np.concatenate([x, np.geomspace(x.min(), x.max(), 12)]),
        lambda at: np.array([curve.probability(at) for curve in curves]),
        lambda exact: np.minimum(_ABSOLUTE, _RELATIVE * exact + _TAIL / 10),
    )


def refined(
    x: Floats, table: Callable[[Floats], Floats], allowed: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """With points added until straight lines miss each row of the table by what is `allowed`."""
    x = _rounded(x)
    for _ in range(12):
        middle, ends = (x[:-1] + x[1:]) / 2, table(x)
        coarse = np.zeros(middle.size, dtype=bool)
        # About an inflection, a chord meets the curve at its middle and misses it on either side.
        for share in (0.25, 0.5, 0.75):
            exact = table(x[:-1] + share * np.diff(x))
            error = np.abs(ends[:, :-1] + share * np.diff(ends) - exact)
            coarse |= (error > allowed(exact)).any(axis=0)
        if not coarse.any():
            break
        x = np.union1d(x, _rounded(middle[coarse & (np.diff(x) > 2e-4 * middle)]))
    return x, table(x)


def _rounded(intensities: Floats) -> Floats:
    """Distinct even when written to ten figures in another unit."""
    return np.unique([float(f"{x:.8g}") for x in intensities])


def numbers(values: Iterable[float], separator: str) -> str:
    return separator.join(f"{value:.10g}" for value in values)
