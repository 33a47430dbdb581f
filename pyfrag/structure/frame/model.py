"""A planar moment frame: its storeys as they are described, and its members as they are built."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, is_dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import (
    Booleans,
    Floats,
    InputError,
    Integers,
    Parameters,
    Sampled,
    limits,
    parameter,
)
from pyfrag.core.ranges import POSITIVE, check_indices, whole_number
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.frame.cross_section import section_warnings
from pyfrag.structure.frame.hinge import Hinge, at_fault
from pyfrag.structure.springs.spring import Spring

Kind: TypeAlias = Literal["column", "beam"]
ENDS = {"column": ("bottom", "top"), "beam": ("left", "right")}


class Member(Parameters):
    """A column or a beam. Its `hinges` are the bottom or left one, and then the other."""

    elastic_modulus: Sampled = parameter("Elastic modulus.", "stress", above=0)
    inertia: Sampled = parameter(
        "I of the real member; cracked, if it is concrete.", "second moment of area", above=0
    )
    area: Sampled | None = parameter("Area of a column.", "area", above=0, default=None)
    load: Sampled = parameter(
        "Uniform gravity load on a beam's clear span. It adds neither mass nor P-delta.",
        "force per length",
        least=0,
        default=0.0,
    )
    hinges: tuple[Hinge, Hinge]


class FrameStorey(Parameters):
    """A storey's columns from the left, and the beams, joints and floor at its top."""

    height: Sampled = parameter(
        "From the base or the beams' centre line to the next centre line.", "length", above=0
    )
    mass: Sampled = parameter("Mass that the frame braces at this floor.", "mass", above=0)
    gravity_load: Sampled = parameter(
        "All the floor's load for P-delta, with that on the beams; by default its weight.",
        "force",
        least=0,
    )
    joint_width: Sampled = parameter("Rigid width of a joint.", "length", least=0, default=0.0)
    joint_depth: Sampled = parameter("Rigid depth of a joint.", "length", least=0, default=0.0)
    columns: tuple[Member, ...]
    beams: tuple[Member, ...]
    spring: Spring | None = None


@dataclass(frozen=True, eq=False)
class BuiltMember:
    """An elastic bar of clear `length` between two springs, which sit on rigid `arms`.

    `place` is the column line or the bay. `rigidity` is EI (n + 1) / n, and `axial` is EA.
    """

    kind: Kind
    storey: int
    place: int
    length: Sampled
    arms: tuple[Sampled, Sampled]
    rigidity: Sampled
    axial: Sampled
    load: Sampled
    springs: tuple[Spring | None, Spring | None]

    def hinge_name(self, end: int) -> str:
        """`end` is 0 for the bottom or left, and 1 for the other, as in `springs`."""
        return hinge_name(self.kind, self.storey, self.place, end)


def member_name(kind: Kind, storey: int, place: int) -> str:
    return f"the {kind} {'on line' if kind == 'column' else 'in bay'} {place} of storey {storey}"


def hinge_name(kind: Kind, storey: int, place: int, end: int) -> str:
    return f"the {ENDS[kind][end]} end of {member_name(kind, storey, place)}"


@contextmanager
def naming(hinge: str) -> Iterator[None]:
    """Say in any InputError which hinge it speaks of."""
    try:
        yield
    except InputError as error:
        named = (replace(p, message=f"at {hinge}, {p.message}") for p in error.problems)
        raise InputError.of(named) from None


def hinge_stiffness(bending: Sampled, length: Sampled, factor: Sampled) -> Sampled:
    """ke = 6 n EI' / L. In double curvature the whole member then has the stiffness of its EI."""
    return 6 * (factor + 1) * bending / length


def clear_length(name: str, span: Sampled, arms: tuple[Sampled, Sampled]) -> Sampled:
    """What the joints leave of the span of the member with this name."""
    rigid = arms[0] + arms[1]
    # The margin is for a difference that is zero but for rounding.
    if np.any(faulty := rigid >= span * (1 - 1e-9)):
        taken, whole, where = at_fault(faulty, rigid, span)
        raise InputError(
            f"the joints take {taken:.4g} m of the {whole:.4g} m of {name}{where}",
            fix="give smaller joints, which leave the member a clear length",
        )
    return span - rigid


class Frame(Parameters):
    """`bays` are the spans from the left, and `storeys` run from the ground up.

    A pinned base is pins in the lowest hinges. One storey takes no `damping_modes`.
    """

    bays: tuple[Sampled, ...]
    storeys: tuple[FrameStorey, ...]
    stiffness_factor: Sampled = parameter(
        "n: how much stiffer a hinge is than its member's elastic part.", least=1, default=10.0
    )
    collapse_drift: Sampled = parameter(
        "An analysis stops as collapsed when a storey's drift ratio reaches this.",
        above=0,
        default=0.1,
    )
    damping_ratio: Sampled = parameter("Fraction of critical damping.", least=0, below=1)
    damping_modes: tuple[int, int] | None = None
    p_delta: bool = False

    def __post_init__(self) -> None:
        bays = (POSITIVE.sampled(f"bay {n}", span) for n, span in enumerate(self.bays, 1))
        object.__setattr__(self, "bays", tuple(bays))
        object.__setattr__(self, "storeys", tuple(self.storeys))
        self._check_grid()
        super().__post_init__()
        _ = self.members  # what cannot be built is refused at once

    @cached_property
    def members(self) -> tuple[BuiltMember, ...]:
        """Storey by storey from the ground: the columns from the left, and then the beams."""
        built, alike = [], {}
        for where, member, (span, first, second) in self._placed():
            # Like members share their springs, which hold arrays as long as the samples.
            key = member, *(id(x) if np.ndim(x) else x for x in (span, first, second))
            if key not in alike:
                alike[key] = self._built(where, member, span, first / 2, second / 2)
            built.append(replace(alike[key], storey=where[1], place=where[2]))
        return tuple(built)

    def hinge_labels(self) -> list[str]:
        """Such as `storey 2 beam 1 left`, in the order of `members`."""
        return [
            f"storey {m.storey} {m.kind} {m.place} {e}" for m in self.members for e in ENDS[m.kind]
        ]

    def are_pins(self) -> Booleans:
        """For each hinge, in the same order."""
        return np.array([spring is None for member in self.members for spring in member.springs])

    def storey_rotations(self, rotation: Floats) -> Floats:
        """From a column for each hinge, the largest size in each storey. Pins do not count."""
        sizes, storeys = np.where(self.are_pins(), 0.0, np.abs(rotation)), len(self.storeys)
        return np.asarray(sizes.reshape(len(sizes), storeys, sizes.shape[1] // storeys).max(axis=2))

    def floor_masses(self) -> Floats:
        """(samples, storeys) in kg."""
        return self._table(storey.mass for storey in self.storeys)

    def heights(self) -> Floats:
        """(samples, storeys) in m."""
        return self._table(storey.height for storey in self.storeys)

    def geometric_stiffnesses(self) -> Floats:
        """(samples, storeys): the stiffness lost to P-delta in N/m, or zeros without it."""
        loads = self._table(storey.gravity_load if self.p_delta else 0.0 for storey in self.storeys)
        return np.ascontiguousarray(loads[:, ::-1].cumsum(axis=1)[:, ::-1] / self.heights())

    def warnings(self) -> Iterator[CodedWarning]:
        """What a run with this frame should warn of."""
        yield from section_warnings(
            (member_name(*where), where[0] == "column", hinge.section)
            for where, member, _ in self._placed()
            for hinge in member.hinges
            if hinge.section
        )
        springs = (storey.spring for storey in self.storeys if storey.spring)
        yield from dict.fromkeys(warning for spring in springs for warning in spring.warnings())

    def take(self, indices: ArrayLike) -> Self:
        """The samples with these indices, in the order given. A single sample is repeated."""
        count = self.samples if self.samples > 1 else np.inf
        if not (rows := check_indices("the choice of samples", indices, count)).size:
            raise InputError("no samples were chosen", fix="give at least one index")
        taken: Self = copy(_rows(self, rows, {}))
        ratio = np.broadcast_to(taken.damping_ratio, rows.size)
        vars(taken).update(damping_ratio=ratio, samples=rows.size)
        return taken

    def _built(
        self, where: tuple[Kind, int, int], member: Member, span: Sampled, *ends: Sampled
    ) -> BuiltMember:
        n, arms = self.stiffness_factor, (ends[0], ends[1])
        length = clear_length(member_name(*where), span, arms)
        bending = member.elastic_modulus * member.inertia

        def spring(end: int) -> Spring | None:
            with naming(hinge_name(*where, end)):
                return member.hinges[end].spring(hinge_stiffness(bending, length, n), n)

        first = spring(0)
        springs = first, first if member.hinges[1] is member.hinges[0] else spring(1)
        axial = 0.0 if member.area is None else member.elastic_modulus * member.area
        return BuiltMember(*where, length, arms, bending * (n + 1) / n, axial, member.load, springs)

    def _placed(self) -> Iterator[tuple[tuple[Kind, int, int], Member, tuple[Sampled, ...]]]:
        """Each member's place, itself, and its span and the sizes of the joints at its ends."""
        below: Sampled = 0.0
        for number, storey in enumerate(self.storeys, 1):
            for line, column in enumerate(storey.columns, 1):
                yield ("column", number, line), column, (storey.height, below, storey.joint_depth)
            for bay, (beam, span) in enumerate(zip(storey.beams, self.bays, strict=True), 1):
                yield ("beam", number, bay), beam, (span, storey.joint_width, storey.joint_width)
            below = storey.joint_depth

    def _table(self, storeys: Iterable[Sampled]) -> Floats:
        return np.column_stack([np.broadcast_to(value, self.samples) for value in storeys])

    def _check_grid(self) -> None:
        bays, storeys = len(self.bays), len(self.storeys)
        if not (1 <= bays <= limits.FRAME_BAYS and 1 <= storeys <= limits.FRAME_STOREYS):
            raise InputError(
                f"the frame has {storeys} storeys and {bays} bays",
                fix=f"give 1 to {limits.FRAME_STOREYS} storeys and 1 to {limits.FRAME_BAYS} bays",
            )
        for number, storey in enumerate(self.storeys, 1):
            if (
                (len(storey.columns), len(storey.beams)) != (bays + 1, bays)
                or any(column.area is None or np.any(column.load) for column in storey.columns)
                or any(beam.area is not None for beam in storey.beams)
            ):
                raise InputError(
                    f"the members of storey {number} do not fit the frame",
                    fix=f"give {bays + 1} columns with an area and no load, and {bays} beams"
                    " without an area",
                )
        for mode in self.damping_modes or ():
            whole_number("a damping mode", mode, storeys)


def _rows(value: Any, rows: Integers, done: dict[int, Any]) -> Any:
    """As `core.take`, but what is shared stays shared, and nothing is checked or built again."""
    if isinstance(value, np.ndarray):
        if len(value) > 1 and id(value) not in done:
            done[id(value)] = value[rows]
        return done.get(id(value), value)
    if isinstance(value, tuple):
        return tuple(_rows(item, rows, done) for item in value)
    if not is_dataclass(value) or (isinstance(value, Parameters) and value.samples == 1):
        return value
    if id(value) not in done:
        done[id(value)] = taken = copy(value)
        vars(taken).update({name: _rows(item, rows, done) for name, item in vars(value).items()})
        vars(taken).pop("samples", None)
    return done[id(value)]
