"""A frame or a stick under static loads: whether it stands, its modes, and a push sideways."""

from dataclasses import dataclass

import numpy as np

from pyfrag import _core
from pyfrag.core import Floats, InputError, Status
from pyfrag.structure.frame.kernel import States, pack_frame, storey_springs, unpack_states
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.springs.spring import NonlinearSpring, Spring, sides_of
from pyfrag.structure.stick import Stick

# Hinges that are checked at a time, over all their samples.
_BLOCK = 500_000
# The kernel holds a free joint by 1e-12 of its members' stiffness, and no real frame is this soft.
_MECHANISM = 1e-8
_FREE_ROTATION = 1.0  # rad


@dataclass(frozen=True, eq=False)
class Modes:
    """Of one structure, from the longest period.

    `shapes` has a row for each mode, which is 1 at the roof, and leaves out P-delta as `periods`
    do. `mass_shares` are the effective masses over the whole.
    """

    periods: Floats
    periods_with_p_delta: Floats
    shapes: Floats
    mass_shares: Floats


@dataclass(frozen=True, eq=False)
class Pushed:
    """A row for the state under gravity, and one for each step.

    It has collapsed after a step that needs a negative `load`, which is the factor on the pattern.
    Where the curve turns back, the next row is where the roof gets to its target again. If the
    structure collapses before that, the last row is that state.
    """

    status: Status
    load: Floats
    states: States


def modes(model: Frame | Stick) -> Modes:
    """Of a model of one sample."""
    root = np.sqrt(model.floor_masses()[0])
    plain, softened = (_flexibility(model, p_delta=p_delta)[0] for p_delta in (False, True))
    values, vectors = np.linalg.eigh(root[:, None] * plain * root)
    shapes = vectors.T[::-1] / root
    # The roof can stand still in a higher mode of an irregular building.
    largest = np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
    roof = np.where(np.abs(shapes[:, -1:]) > 1e-9 * np.abs(largest), shapes[:, -1:], largest)
    return Modes(
        2 * np.pi * np.sqrt(values[::-1]),
        2 * np.pi * np.sqrt(np.linalg.eigvalsh(root[:, None] * softened * root)[::-1]),
        shapes / roof,
        (vectors.T[::-1] @ root) ** 2 / (root @ root),
    )


def push(model: Frame | Stick, pattern: Floats, roof: Floats) -> Pushed:
    """Push a model of one sample to each `roof` displacement, by floor forces in this `pattern`."""
    status, load, trace = _core.frame_pushover(
        pack_frame(model), np.array(pattern, float), np.array(roof, float)
    )
    return Pushed(Status(status), load, unpack_states(model, trace))


def standing_frequencies(frame: Frame) -> Floats:
    """(samples, modes) in rad/s, without P-delta. Refuses a frame that does not stand elastic."""
    size, found = max(_BLOCK // (2 * len(frame.members)), 1), []
    for first in range(0, frame.samples, size):
        rows = np.arange(first, min(first + size, frame.samples))
        block = frame.take(rows)
        names = [f" in sample {row + 1}" for row in rows] if frame.samples > 1 else [""]
        flexibility = _flexibility(block, p_delta=False)
        _refuse_mechanism(block, flexibility, names)
        _refuse_buckling(block, flexibility, names)
        _refuse_yielding(block, names)
        root = np.sqrt(block.floor_masses())
        values = np.linalg.eigvalsh(root[:, :, None] * flexibility * root[:, None])
        found.append(values[:, ::-1] ** -0.5)
    return np.concatenate(found)


def yield_rotations(spring: Spring | None) -> tuple[Floats, Floats]:
    """The sizes of a hinge's yield rotations in sagging and hogging; infinite if it has none."""
    if not isinstance(spring, NonlinearSpring):
        return np.array(np.inf), np.array(np.inf)
    sides = [side["yield_force"] / side["stiffness"] for side in sides_of(spring).values()]
    return np.asarray(sides[0]), np.asarray(sides[-1])


def _flexibility(model: Frame | Stick, *, p_delta: bool) -> Floats:
    """(samples, floors, floors)"""
    frames = pack_frame(model, p_delta=p_delta)
    storeys = len(frames["springs"])
    return _core.frame_flexibility(frames, _threads(model)).reshape(-1, storeys, storeys)


def _threads(model: Frame | Stick) -> int | None:
    return 1 if model.samples < 100 else None


def _by_storey(flexibility: Floats) -> Floats:
    """The storeys' displacements under a unit shear in each."""
    return np.diff(np.diff(flexibility, axis=1, prepend=0.0), axis=2, prepend=0.0)


def _refuse_mechanism(frame: Frame, flexibility: Floats, names: list[str]) -> None:
    fixed_ends = np.zeros_like(frame.heights())
    for member in frame.members:
        if member.kind == "column":
            fixed_ends[:, member.storey - 1] += 12 * member.rigidity / member.length**3
    with np.errstate(invalid="ignore"):
        own = np.diagonal(_by_storey(flexibility), axis1=1, axis2=2)
        free = ~((own > 0) & (own * fixed_ends * _MECHANISM < 1))
    if free.any():
        sample, storey = np.argwhere(free)[0]
        raise InputError(
            f"the frame is a mechanism{names[sample]}: nothing resists the sway of storey"
            f" {storey + 1}",
            fix="use fewer pins, or give the storey a spring; check the units of the inertias",
        )


def _refuse_buckling(frame: Frame, flexibility: Floats, names: list[str]) -> None:
    root = np.sqrt(frame.geometric_stiffnesses())
    shares, shapes = np.linalg.eigh(root[:, :, None] * _by_storey(flexibility) * root[:, None])
    if shares[sample := int(shares[:, -1].argmax()), -1] >= 1:
        raise InputError(
            f"the frame buckles under gravity{names[sample]}, most of all in storey"
            f" {np.abs(shapes[sample, :, -1]).argmax() + 1}: it carries"
            f" {shares[sample, -1]:.3g} times its critical load",
            fix="check the units of its weights, heights, inertias and elastic modulus",
        )


def _refuse_yielding(frame: Frame, names: list[str]) -> None:
    moved = iter(_core.frame_gravity(pack_frame(frame), _threads(frame)).T)
    worst, fault = 1.0, ""
    for member in frame.members:
        for end, spring in enumerate(member.springs):
            rotation, (sagging, hogging) = next(moved), yield_rotations(spring)
            if not (np.abs(rotation) < _FREE_ROTATION).all() and spring is None:
                raise InputError(
                    f"the frame is a mechanism: gravity turns the joint at {member.hinge_name(end)}"
                    " freely",
                    fix="use fewer pins at that joint, or take away its rigid width",
                )
            share = np.maximum(rotation / sagging, -rotation / hogging)
            if share[sample := int(share.argmax())] >= worst:
                sense = "sagging" if rotation[sample] > 0 else "hogging"
                worst = share[sample]
                fault = (
                    f"{names[sample]}: {member.hinge_name(end)} would carry {worst:.3g} times its"
                    f" yield moment{f' in {sense}' * (member.kind == 'beam')}"
                )
    for number, parts in enumerate(storey_springs(frame), 1):
        displacement = next(moved)
        for part in parts:
            share = np.abs(next(moved)) / part.yield_displacement
            if share[sample := int(share.argmax())] >= worst:
                worst = share[sample]
                fault = (
                    f"{names[sample]}: storey {number} would sway"
                    f" {abs(displacement[sample]):.3g} m, past the yield of its spring"
                )
    if fault:
        raise InputError(
            f"the frame yields under gravity alone{fault}",
            fix="check the units of the beams' load and of the yield moments",
        )
