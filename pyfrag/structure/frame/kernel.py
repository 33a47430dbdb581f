"""Frames as the kernel takes them, and their states as it gives them back.

For static loads a stick is a frame without members.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag import _core
from pyfrag.core import Floats, Integers, Sampled
from pyfrag.structure.frame.model import BuiltMember, Frame
from pyfrag.structure.springs.elastic import Elastic
from pyfrag.structure.springs.parallel import single_springs
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.stick import Stick


@dataclass(frozen=True, eq=False)
class States:
    """A row for each state that one structure goes through, in SI.

    `storey_force` is the shear of a storey's columns and springs, without P-delta. There are two
    hinges for each of `Frame.members`, positive in sagging. `failed_at` has the row from which
    each carries nothing, or else -1.
    """

    storey_displacement: Floats
    storey_force: Floats
    hinge_rotation: Floats
    hinge_moment: Floats
    failed_at: Integers


def pack_frame(
    model: Frame | Stick, *, p_delta: bool = True, rayleigh: Floats | None = None
) -> "_core.Frames":
    """Without `p_delta` it is left out, whatever the model says."""
    members, geometric = members_of(model), model.geometric_stiffnesses() * p_delta
    sections = [x for m in members for x in (m.length, *m.arms, m.rigidity, m.axial, m.load)]
    hinges = [spring for member in members for spring in member.springs]
    packed = {spring: spring.for_kernel() if spring else _linear(0.0) for spring in set(hinges)}
    storeys = np.dstack([model.floor_masses(), np.full_like(geometric, np.inf)])
    if isinstance(model, Frame):
        storeys[..., 1] = model.heights() * np.reshape(model.collapse_drift, (-1, 1))
    return {
        "lines": len(model.bays) + 1 if isinstance(model, Frame) else 0,
        "hinges": [packed[spring] for spring in hinges],
        "springs": [
            [_linear(-lost), *(part.for_kernel() for part in parts)]
            for lost, parts in zip(geometric.T, storey_springs(model), strict=True)
        ],
        "sections": _table(sections, model.samples),
        "storeys": storeys.reshape(model.samples, -1),
        "rayleigh": np.zeros((model.samples, 2)) if rayleigh is None else rayleigh,
    }


def unpack_states(model: Frame | Stick, trace: tuple[Floats, Floats, Floats, Integers]) -> States:
    """For a model of one sample."""
    (sway, displacement, force, failed_at), members = trace, members_of(model)
    shear, hinges = np.zeros_like(sway), 2 * len(members)
    for member, bottom, top in zip(members, force.T[::2], force.T[1::2], strict=False):
        if member.kind == "column":
            shear[:, member.storey - 1] += (top - bottom) / member.length
    first = hinges
    for storey, parts in enumerate(storey_springs(model)):
        # Each storey's first spring is P-delta.
        shear[:, storey] += force[:, first + 1 : first + 1 + len(parts)].sum(axis=1)
        first += 1 + len(parts)
    storeys = np.diff(sway, axis=1, prepend=0.0)
    return States(storeys, shear, displacement[:, :hinges], force[:, :hinges], failed_at[:hinges])


def members_of(model: Frame | Stick) -> Sequence[BuiltMember]:
    return model.members if isinstance(model, Frame) else ()


def storey_springs(model: Frame | Stick) -> list[list[Spring]]:
    given = [s.spring for s in model.storeys] if isinstance(model, Frame) else model.springs
    return [single_springs(spring) if spring else [] for spring in given]


def _linear(stiffness: Sampled) -> tuple[str, dict[str, Floats]]:
    return Elastic.model, {"stiffness": np.ascontiguousarray(stiffness)}


def _table(columns: Iterable[Sampled], samples: int) -> Floats:
    table = np.empty((samples, len(columns := list(columns))))
    for index, values in enumerate(columns):
        table[:, index] = values
    return table
