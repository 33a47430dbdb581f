"""The cases of a study as FEMA P695 performance groups."""

from collections.abc import Sequence
from dataclasses import replace

from pyfrag.analysis.p695.groups import evaluate_group
from pyfrag.core.details import P695Details
from pyfrag.output.case import Case


def with_group_verdicts(cases: Sequence[Case]) -> list[Case]:
    """Each member of a group gains the figures and the warnings of the whole group."""
    by_name = {case.name: case for case in cases}
    groups: dict[str, dict[str, P695Details]] = {}
    for case in cases:
        if "group" in (own := case.details.get("p695", {})):
            groups.setdefault(own["group"]["name"], {})[case.name] = own
    for group, members in groups.items():
        details, warnings = evaluate_group(group, members)
        for name, own in members.items():
            case = by_name[name]
            by_name[name] = replace(
                case,
                details=case.details | {"p695": own | {"group": details}},
                warnings=[*case.warnings, *warnings],
            )
    return list(by_name.values())
