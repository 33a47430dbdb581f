"""What the empirical equations for hinges share: their source, and the ranges of their tests."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pyfrag.core import Parameters, Sampled
from pyfrag.core.warnings import CodedWarning, first_few

MPA = 1e6


class TestedRange(NamedTuple):
    """A section's `value` of a quantity, and what the tests covered, all in `unit`."""

    quantity: str
    value: Sampled
    lowest: float
    highest: float
    unit: str = ""

    def outside(self) -> Any:
        # A value that is typed at a bound must not pass it by rounding.
        return (self.value < self.lowest * (1 - 1e-9)) | (self.value > self.highest * (1 + 1e-9))


class CrossSection(Parameters):
    """A member's section, from which a hinge takes the parameters that it does not state."""

    source: ClassVar[str]
    fitted_to_columns: ClassVar[bool]

    def completed(self, stated: Mapping[str, Any], member_stiffness: Sampled) -> dict[str, Any]:
        """The parameters of a `Hinge`. `member_stiffness` is 6 EI / L of the whole member."""
        raise NotImplementedError

    def ranges(self) -> Iterator[TestedRange]:
        raise NotImplementedError


def section_warnings(used: Iterable[tuple[str, bool, CrossSection]]) -> Iterator[CodedWarning]:
    """For each use of a section: the member's name, whether it is a column, and the section."""
    columns: dict[str, dict[str, None]] = {}
    outside: dict[tuple[str, str, float], dict[str, TestedRange]] = {}
    for member, is_column, section in used:
        unfitted = columns.setdefault(section.source, {})
        if is_column and not section.fitted_to_columns:
            unfitted[member] = None
        for each in section.ranges():
            if np.any(each.outside()):
                outside.setdefault((section.source, each.quantity, each.lowest), {})[member] = each
    for source, members in columns.items():
        yield CodedWarning(
            "hinge-equations-unconfirmed",
            f"Hinges come from the equations of {source}. These were compared between programs that"
            " cite them, but not with the publication, and their ranges are recalled.",
        )
        if members:
            yield CodedWarning(
                "hinge-out-of-range",
                f"The equations of {source} are for beams. They ignore axial load, and so overstate"
                f" the strength and ductility of {first_few(list(members))}.",
            )
    for (source, *_), found in outside.items():
        yield _range_warning(source, found)


def _range_warning(source: str, found: Mapping[str, TestedRange]) -> CodedWarning:
    def excess(value: float) -> float:
        return max(first.lowest - value, value - first.highest)

    first = next(iter(found.values()))
    ends = (float(end(each.value)) for each in found.values() for end in (np.min, np.max))
    share = max(float(np.mean(each.outside())) for each in found.values())
    samples = f", in up to {100 * share:.3g} % of the samples" if share < 1 else ""
    unit = f" {first.unit}".rstrip()
    return CodedWarning(
        "hinge-out-of-range",
        f"{first.quantity} reaches {max(ends, key=excess):.4g}{unit}, but the tests of {source}"
        f" cover {first.lowest:g} to {first.highest:g}{unit}. The equations are extrapolated for"
        f" {first_few(list(found))}{samples}.",
    )
