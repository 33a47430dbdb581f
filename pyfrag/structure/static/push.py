"""The pushover of a frame or a stick."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Floats, InputError, suggest
from pyfrag.core.ranges import FINITE
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.frame.kernel import States
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.frame.statics import Modes, modes
from pyfrag.structure.static.steps import Path, follow
from pyfrag.structure.stick import Stick

End: TypeAlias = Literal["zero-shear", "collapse-limit", "far-enough", "unconverged"]

FIRST_MODE = "first-mode"
PATTERNS = (FIRST_MODE, "uniform", "triangular")
# A stick has no collapse drift. A storey goes to the larger of this drift and this ductility.
_FAR_DRIFT, _FAR_DUCTILITY = 0.1, 20.0
_JUMP, _NOTABLE = 0.02, 1e-3  # of the peak shear
_TILT = 1e-4  # each storey's shear is eased by this much more than that of the one below


@dataclass(frozen=True, eq=False)
class PushCurve:
    """A row for the state under gravity and one for each step, in SI.

    The roof's displacement counts from that state, and the storeys' drifts include it.
    `base_shear` is the sum of the floor forces, and `pattern` each floor's share of it.
    """

    roof_displacement: Floats
    base_shear: Floats
    storey_drift: Floats
    states: States
    modes: Modes
    masses: Floats
    heights: Floats
    pattern: Floats
    end: End
    warnings: tuple[CodedWarning, ...]

    @property
    def collapses(self) -> bool:
        """Whether the model counts as collapsed at the last row."""
        return self.end in ("zero-shear", "collapse-limit")


def push_over(model: Frame | Stick, pattern: str | ArrayLike = FIRST_MODE) -> PushCurve:
    """Push a model of one sample until its base shear is zero, or a storey has gone far enough."""
    if model.samples > 1:
        raise InputError(
            f"this {type(model).__name__} holds {model.samples:,} samples, and a push takes one",
            fix="choose one with .take([index])",
        )
    heights, masses, found = _heights(model), model.floor_masses()[0], modes(model)
    if isinstance(model, Frame):
        limits = heights * model.collapse_drift
    else:
        yields = np.nan_to_num(model.yield_displacements()[0], posinf=0.0)
        limits = np.maximum(_FAR_DRIFT * heights, _FAR_DUCTILITY * yields)
    shares = _shares(pattern, masses, heights, found)
    path = follow(model, shares, limits)
    if isinstance(model, Stick) and _soften_together(path):
        # That is an equilibrium, but an unstable one. The least difference leaves one to soften.
        shears = shares[::-1].cumsum()[::-1] * (1 - _TILT * np.arange(shares.size))
        path = follow(model, -np.diff(shears, append=0.0), limits)
    at_limit: End = "collapse-limit" if isinstance(model, Frame) else "far-enough"
    return PushCurve(
        roof_displacement=path.roof,
        base_shear=path.load,
        storey_drift=path.states.storey_displacement / heights,
        states=path.states,
        modes=found,
        masses=masses,
        heights=heights,
        pattern=shares,
        end=at_limit if path.end == "limit" else path.end,
        warnings=tuple(_warnings(path)),
    )


def _heights(model: Frame | Stick) -> Floats:
    return model.heights()[0] if isinstance(model, Frame) else np.hstack(model.heights)


def _shares(pattern: str | ArrayLike, masses: Floats, heights: Floats, found: Modes) -> Floats:
    if isinstance(pattern, str):
        uniform = np.ones_like(masses)
        shapes = dict(zip(PATTERNS, (found.shapes[0], uniform, heights.cumsum()), strict=True))
        if pattern not in shapes:
            raise InputError(f"there is no pattern '{pattern}'", fix=suggest(pattern, PATTERNS))
        forces = masses * shapes[pattern]
    else:
        forces = FINITE.series("the pattern", pattern, "floor")
        if forces.size != masses.size or forces.min() < 0 or not forces.any():
            raise InputError(
                f"the pattern is {forces.tolist()!r:.60}",
                fix=f"give a force for each of the {masses.size} floors, from the ground up; none "
                "may be negative, and one must be above 0",
            )
    return np.asarray(forces / forces.sum())


def _warnings(path: Path) -> Iterator[CodedWarning]:
    peak, drops = path.load.max(), path.drops()
    if (jumps := np.flatnonzero(drops > _JUMP * peak)).size:
        step = jumps[0]
        yield CodedWarning(
            "pushover-jumps",
            f"The base shear drops at once from {path.load[step] / peak:.0%} to "
            f"{path.load[step + 1] / peak:.0%} of its peak at a roof displacement of "
            f"{path.roof[step]:.3g} m. A spring fails there, or the curve turns back as one "
            "storey gives way and the others unload.",
        )
    if path.end == "unconverged":
        yield CodedWarning(
            "pushover-stopped",
            f"The pushover finds no equilibrium beyond a roof displacement of {path.roof[-1]:.3g} "
            "m, so nothing past it is known. Most likely the curve turns back there, as that of a "
            "tall or brittle building can, and strength is lost at once.",
        )


def _soften_together(path: Path) -> bool:
    moving = (np.diff(path.states.storey_displacement, axis=0) > 0).sum(axis=1)
    return bool(((moving > 1) & (np.diff(path.load) < -_NOTABLE * path.load.max())).any())
