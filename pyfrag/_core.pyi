"""The Rust kernel. Arrays must be C-contiguous; ValueError means that they do not fit together.

`threads=None` means `thread_count(None)`. No result depends on it.
"""

from collections.abc import Sequence
from typing import Final, NotRequired, TypeAlias, TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from pyfrag.core.arrays import Floats, Integers

__all__ = [
    "SOURCE_HASH",
    "STATUSES",
    "csv_rows",
    "forces",
    "frame_flexibility",
    "frame_gravity",
    "frame_history",
    "frame_pushover",
    "frame_respond",
    "frequencies",
    "history",
    "instruction_sets",
    "respond",
    "shear_waves",
    "spectral_displacement",
    "thread_count",
]

# Of the Rust sources. Every build of the same sources has the same one.
SOURCE_HASH: Final[str]

# How an analysis can end. A status code is an index into this.
STATUSES: Final[tuple[str, ...]]

@type_check_only
class Analyses(TypedDict):
    # The motions, as in MotionSet.
    acceleration: Floats
    offsets: Integers
    dt: Floats
    # One entry per analysis. `zeros` counts samples of free vibration.
    structure: Integers
    motion: Integers
    scale: Floats
    substeps: Integers
    zeros: Integers

@type_check_only
class Batch(Analyses):
    # For each storey, the springs that act in parallel: a model and its parameters, as in `forces`.
    springs: list[list[tuple[str, dict[str, Floats]]]]
    masses: Floats  # (samples, storeys)
    geometric: Floats  # (samples, storeys): the weight above, divided by the height
    rayleigh: Floats  # (samples, 2): a0 and a1
    # (samples, 3 storeys): each storey's force (0 for no damper), velocity and exponent.
    dampers: NotRequired[Floats]
    more_peaks: NotRequired[bool]

@type_check_only
class Frames(TypedDict):
    """Members go storey by storey: columns from the left, and then beams from the left."""

    lines: int  # of columns; a stick has none
    # Two for each member, the bottom or left one first. A pin is elastic, with no stiffness.
    hinges: list[tuple[str, dict[str, Floats]]]
    # For each storey. P-delta is one of them, of negative stiffness.
    springs: list[list[tuple[str, dict[str, Floats]]]]
    sections: Floats  # (samples, 6 members): clear length, two arms, EI, EA and load
    storeys: Floats  # (samples, 2 storeys): mass, and the displacement at collapse
    rayleigh: Floats  # (samples, 2): the factors on the masses and on the elastic members

# With a row for each state: the floors' displacements, and the displacements and the forces of the
# hinges and then of the storeys' springs. Last, for each of those the row of its failure, or -1.
_Trace: TypeAlias = tuple[Floats, Floats, Floats, Integers]

def thread_count(threads: int | None) -> int:
    """The size of any pool: `threads`, or the cores that affinity and CPU quota allow."""

def forces(
    model: str, parameters: dict[str, Floats], displacements: Floats, threads: int | None = None
) -> Floats:
    """(rows, steps): spring forces along a displacement path from rest.

    Each parameter has one value, or one for each row. A missing or unknown name is a ValueError.
    """

def frequencies(
    masses: Floats, stiffnesses: Floats, modes: Sequence[int], threads: int | None
) -> Floats:
    """(samples, modes) in rad/s, from (samples, storeys) arrays. Modes count from 1."""

def instruction_sets() -> list[str]:
    """The forms of the SIMD lanes that this processor can run, the default first."""

def respond(
    batch: Batch, threads: int | None, path: str | None = None
) -> tuple[NDArray[np.uint8], Integers, list[Floats]]:
    """Status, steps, and [peak displacement, peak absolute acceleration, residual displacement].

    With `more_peaks`, peak absolute floor velocity and peak roof displacement follow.
    `path` is one of `instruction_sets()`, or "plain" for the scalar integrator.
    """

def history(batch: Batch) -> tuple[int, Floats, list[Floats]]:
    """Of one analysis: status, ground, and the tables of `History` in its order."""

def frame_flexibility(frames: Frames, threads: int | None) -> Floats:
    """(samples, storeys²): the floors' displacements under unit loads, at the initial stiffness."""

def frame_gravity(frames: Frames, threads: int | None) -> Floats:
    """(samples, springs): their displacements under gravity, were they all to stay elastic."""

def frame_pushover(frames: Frames, pattern: Floats, targets: Floats) -> tuple[int, Floats, _Trace]:
    """The first sample's status, factor on the pattern and states.

    The first row is under gravity, and `targets` are the roof's displacements from there.
    """

def frame_respond(
    frames: Frames, analyses: Analyses, threads: int | None, path: str | None = None
) -> tuple[NDArray[np.uint8], Integers, list[Floats]]:
    """As `respond` with `more_peaks`. The last table has each hinge's peak rotation."""

def frame_history(frames: Frames, analyses: Analyses) -> tuple[int, Floats, Floats, Floats, _Trace]:
    """Of one analysis: status, ground, relative velocities, absolute accelerations and states."""

def spectral_displacement(
    acceleration: Floats,
    offsets: Integers,
    dt: Floats,
    motion: Integers,
    periods: Floats,
    damping: float,
    threads: int | None,
) -> Floats:
    """Sd for each pair (motion[i], periods[i]), exact for motion linear between samples."""

def shear_waves(
    ground: Floats, omega: Floats, rock: NDArray[np.complex128], strains: bool
) -> NDArray[np.complex128]:
    """Mid-layer strains (columns, layers, frequencies), or surface acceleration in one layer.

    `ground` is (columns, layers + 1, 4): thickness, velocity, density and damping, bedrock last.
    `rock` is (columns, frequencies): Fourier spectra of rock-outcrop acceleration.
    """

def csv_rows(columns: Sequence[Floats | Sequence[str]]) -> bytes:
    """Comma-separated rows. Numbers read back exactly, NaN is empty, text is not quoted."""
