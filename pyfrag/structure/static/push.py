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
_JUMP = 0.02  # of the peak shear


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
    pattern: Floats
    end: End
    warnings: tuple[CodedWarning, ...]


def push_over(
    model: Frame | Stick, pattern: str | ArrayLike = FIRST_MODE, limits: Floats | None = None
) -> PushCurve:
    """Push a model of one sample until its base shear is zero, or it meets a collapse limit.

    `limits` are the storeys' displacements at which it counts as collapsed, beside a frame's own
    `collapse_drift`. They are infinite where there is none.
    """
    if model.samples > 1:
        raise InputError(
            f"this {type(model).__name__} holds {model.samples:,} samples, and a push takes one",
            fix="choose one with .take([index])",
        )
    heights, masses, found = _heights(model), model.floor_masses()[0], modes(model)
    collapse = np.full_like(heights, np.inf) if limits is None else limits
    if isinstance(model, Frame):
        collapse = far = np.minimum(collapse, heights * model.collapse_drift)
    else:
        yields = np.nan_to_num(model.yield_displacements()[0], posinf=0.0)
        far = np.maximum(_FAR_DRIFT * heights, _FAR_DUCTILITY * yields)
        far = np.where(np.isfinite(collapse), collapse, far)
    shares = _shares(pattern, masses, heights, found)
    path = follow(model, shares, far)
    sway = path.states.storey_displacement
    end: End
    if path.end != "limit":
        end = path.end
    else:
        storey = np.abs(sway[-1] / far).argmax()
        end = "collapse-limit" if np.isfinite(collapse[storey]) else "far-enough"
    warnings = tuple(_warnings(path))
    return PushCurve(
        path.roof, path.load, sway / heights, path.states, found, masses, shares, end, warnings
    )


def _heights(model: Frame | Stick) -> Floats:
    return model.heights()[0] if isinstance(model, Frame) else np.hstack(model.heights)


def _shares(pattern: str | ArrayLike, masses: Floats, heights: Floats, found: Modes) -> Floats:
    if isinstance(pattern, str):
        shapes = dict(zip(PATTERNS, (found.shapes[0], 1.0, heights.cumsum()), strict=True))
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
            f"{path.roof[step]:.3g} m. A spring fails there, or the curve turns back, which a push "
            "by the roof cannot follow.",
        )
    if path.end == "unconverged":
        yield CodedWarning(
            "pushover-stopped",
            f"The pushover finds no equilibrium beyond a roof displacement of {path.roof[-1]:.3g} "
            "m, and ends there. Most likely the curve turns back, as a brittle storey's does.",
        )
