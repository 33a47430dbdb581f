"""A spring's parameters from the corner points of its backbone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from pyfrag.core import InputError, Sampled, parameters_of
from pyfrag.structure.springs.spring import Spring

MOST_POINTS = 4


def shape_through(kind: type[Spring], points: Sequence[Sequence[Sampled]]) -> dict[str, Any]:
    """The ratios that take a model through (displacement, force) points, the first being yield.

    It is an InputError if the model cannot go through them all.
    """
    declared = parameters_of(kind)
    most = MOST_POINTS if kind.falling_branch else 2 if "hardening" in declared else 1
    if len(points) > most:
        raise InputError(
            f"there are {len(points)} points after the origin, and {kind.model} takes {most}",
            fix="give fewer, or choose a model with more lines",
        )
    (uy, fy), *further = points
    _require(np.minimum(uy, fy) > 0, "the first point is not above zero")
    rising = all(np.all(far[0] > near[0]) for near, far in pairwise(points))
    _require(rising, "the displacements do not rise")
    ratios = [(u / uy, f / fy) for u, f in further]
    if not ratios:
        return {}
    if "backbone" in declared:
        _require(all(np.all(f > 0) for _, f in ratios), f"{kind.model} takes no force of zero")
        return {"backbone": ratios}

    slopes = [(far[1] - near[1]) / (far[0] - near[0]) for near, far in pairwise([(1, 1), *ratios])]
    _require(slopes[0] >= 0, f"{kind.model} cannot lose strength before its second point")
    _require(slopes[0] < 1, "the second line is not flatter than the first")
    shape = {"hardening": slopes[0]}
    if len(ratios) > 1:
        _require(slopes[1] < 0, f"the third point of {kind.model} must lie below the second")
        shape |= {"cap_ductility": ratios[0][0], "post_cap": slopes[1]}
    if len(ratios) > 2:
        residual = ratios[1][1]
        level = np.isclose(ratios[2][1], residual) & (residual < 1)
        _require(level, f"the last two points of {kind.model} must be level, and below the first")
        shape["residual"] = residual
    return shape


def _require(holds: Any, fault: str) -> None:
    if not np.all(holds):
        raise InputError(fault, fix="check the points and their order, or choose another model")
