"""What every kind of target is asked for, and how it reads a table of spectra."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pyfrag.analysis.method import Method
from pyfrag.core import Floats
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity
from pyfrag.motion.selection.spectrum_tables import Spectrum, read_spectra
from pyfrag.motion.selection.target import anchor_on
from pyfrag.spec.entry import Entry
from pyfrag.spec.tables import read_sheet


@dataclass(frozen=True, eq=False)
class TargetRequest:
    """A target at `periods` for each level of `axis`. The readers add to the two lists.

    `on` holds the periods of the measure, and is None where the levels are plain factors.
    """

    axis: Intensity
    method: Method
    periods: Floats
    on: Floats | None
    warnings: list[CodedWarning] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    @property
    def levels(self) -> list[tuple[float, str]]:
        """Each in SI, and as text."""
        axis = self.axis
        return [(level * axis.factor, axis.text(level)) for level in axis.levels.tolist()]

    @property
    def anchor(self) -> Floats | None:
        return None if self.on is None else anchor_on(self.periods, self.on)

    def measure_of(self, sa: Floats) -> float:
        """The study's measure of a spectrum, in SI. Where the levels are factors, it is 1."""
        return 1.0 if (anchor := self.anchor) is None else float(np.exp(anchor @ np.log(sa)))


def read_file_keys(entry: Entry) -> tuple[Path, str | None, str | None]:
    """The path, sheet and unit of a key that is a file's name, or a mapping with `file`."""
    if not entry.is_mapping:
        return entry.file(), None, None
    return (
        entry["file"].file(),
        read_sheet(entry),
        entry["unit"].text() if "unit" in entry else None,
    )


def read_spectrum_table(
    entry: Entry, by: Sequence[str] = (), *, model: bool = False
) -> dict[tuple[float, ...], Spectrum]:
    with entry.locate_errors():
        spectra, note = read_spectra(*read_file_keys(entry), by, model=model)
    entry.note(note)
    return spectra
