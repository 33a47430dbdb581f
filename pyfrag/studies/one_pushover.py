"""The pushover of one structure, or of each case of a spec, outside any study."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from pyfrag.core import InputError, Problems, suggest
from pyfrag.core.ranges import POSITIVE
from pyfrag.core.warnings import CodedWarning
from pyfrag.spec.cases import ignored_keys
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.loader import Overrides, SpecSource, load_tree
from pyfrag.structure.objects.section import structure_of
from pyfrag.structure.section import read_building, read_demand
from pyfrag.structure.static.push import FIRST_MODE
from pyfrag.structure.static.result import PushoverResult
from pyfrag.structure.stick import Stick
from pyfrag.studies.loading import load_spec
from pyfrag.studies.lone_structure import file_warnings, lone_root
from pyfrag.studies.pushed_case import PushedCase

_NO_BUILDING = ("oscillator", "external")


def pushover(
    structure: Stick | Mapping[str, Any] | str | os.PathLike[str],
    *,
    pattern: str | ArrayLike = FIRST_MODE,
    design_shear: float | None = None,
    code_period: float | None = None,
    case: str | None = None,
    overrides: Overrides = (),
) -> PushoverResult:
    """Find a building's modes, push it over, and reduce it to an oscillator.

    Args:
        structure: A `Stick` of one sample; or a time-history spec or its `structure` section, as a
            file's name or a dict. Variables are at their medians.
        pattern: The floor forces: "first-mode", "uniform", "triangular", or a number for each floor
            from the ground up.
        design_shear: In N, for the overstrength; by default the spec's `p695.design_shear`.
        code_period: In s, for the ductility; by default the period of a spec that has `p695`.
        case: Its name, if the spec has several.
        overrides: Values by key path, or texts as for `--set`.
    """
    if isinstance(structure, Stick):
        if overrides:
            raise InputError("a Stick takes no overrides", fix="use dataclasses.replace")
        cases = {"default": PushedCase(structure_of(structure))}
    elif isinstance(structure, Mapping | str | os.PathLike):
        cases = read_cases(structure, overrides)[0]
    else:
        raise InputError(
            f"the structure is a {type(structure).__name__}",
            fix="give a Stick, or a spec or its `structure` as a dict or a file's name",
        )
    if case is None and len(cases) > 1:
        raise InputError(f"the spec has {len(cases)} cases", fix="name one: " + suggest("", cases))
    if case is not None and case not in cases:
        raise InputError(f"there is no case '{case}' to push", fix=suggest(str(case), cases))
    return designed(cases[case or next(iter(cases))], design_shear, code_period).push(pattern)


def designed(case: PushedCase, shear: float | None, period: float | None) -> PushedCase:
    """With these in place of the spec's design shear and code period, where they are given."""
    return replace(
        case,
        design_shear=case.design_shear if shear is None else POSITIVE.number("design_shear", shear),
        code_period=case.code_period if period is None else POSITIVE.number("code_period", period),
    )


def read_cases(
    source: SpecSource, overrides: Overrides
) -> tuple[dict[str, PushedCase], list[CodedWarning]]:
    """The cases that have a building, and a warning for each of the others."""
    roots = _roots(source, overrides)
    cases, skipped = {}, []
    for name, (root, medians) in roots.items():
        if key := next((key for key in _NO_BUILDING if key in root["structure"]), None):
            message = f"The case '{name}' has no frame or storeys, and is not pushed."
            skipped.append(CodedWarning("pushover-skipped", message))
            refusal = root["structure"][key].error(
                "cannot be pushed", "give a `frame` or `storeys`"
            )
        else:
            cases[name] = _read_case(root, medians)
    if not cases:
        raise refusal
    if not skipped:  # a key may be there for a case that was not read
        Problems(
            problem for root, _ in roots.values() for problem in ignored_keys(root["structure"], ())
        ).raise_any()
    return cases, skipped


def _roots(source: SpecSource, overrides: Overrides) -> dict[str, tuple[Entry, Values]]:
    tree, _, files = load_tree(source, overrides)
    if not tree.value.keys() & {"pyfrag", "study"}:
        whole = tree if "structure" in tree.value else replace(tree, value={"structure": tree})
        return {"default": (lone_root(whole, files), {})}
    spec = load_spec(source, overrides)
    if spec.study != "time-history":
        raise spec.root["study"].error(
            "has no building to push", "give a time-history spec, or a `structure` section alone"
        )
    return {case.name: (case.root, case.variables.medians()) for case in spec.cases}


def _read_case(root: Entry, medians: Values) -> PushedCase:
    structure, demand = root["structure"], root["demand"]
    if "calibration" in root:
        raise root["calibration"].error(
            "is not run for a pushover", "write the calibrated values into the structure"
        )
    if structure.object is None and "damping" not in structure:
        raise structure["damping"].missing()
    structure.allow_unused("equivalent_oscillator")
    building = read_building(structure, medians)
    case = PushedCase(building, tuple(file_warnings(root)))
    if "collapse_at" in demand:
        limited = read_demand(demand["measure"], demand["storeys"], building)
        limit = demand["collapse_at"].number(limited.measure.dimension)
        case = replace(case, demand=limited, collapse_at=limit)
    if "p695" not in root:
        return case
    given = root["p695"]["design_shear"], root["intensity"]["period"]
    shear, period = (entry.number() if entry else None for entry in given)
    return designed(case, shear, period)
