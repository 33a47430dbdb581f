"""A building as flexure-shear sticks on one rigid base, joined by floor springs.

Each floor of a stick is a node that sways and rotates. Node 0 is the base, and node i + 1 is the
top of member i; members are the storeys of all the sticks, in the order given.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pyfrag.core import Floats, InputError, Parameters, Sampled, limits, parameter, suggest

# Floors closer than this in elevation count as level with each other.
_LEVEL = 0.01


class Storey(Parameters):
    """A beam that bends and shears, with the mass of the floor at its top."""

    floor: str
    mass: Sampled
    rotary_inertia: Sampled = 0.0
    height: Sampled = parameter("Storey height.", "length", above=0)
    shear_area: Sampled = parameter("Effective shear area of the walls.", "area", above=0)
    second_moment: Sampled = parameter(
        "Second moment of their area.", "second moment of area", above=0
    )


class FlexureShearStick(Parameters):
    """Storeys from the bottom up, on the base or on the top floor of an earlier stick."""

    name: str
    storeys: tuple[Storey, ...]
    stands_on: str | None = None

    def __post_init__(self) -> None:
        floors = [storey.floor for storey in self.storeys]
        if len(set(floors)) < len(floors):
            raise InputError(
                f"stick '{self.name}' names two floors alike", fix="give each floor its own name"
            )


class FloorSpring(Parameters):
    """The in-plane stiffness of a floor between two sticks."""

    sticks: tuple[str, str]
    floor: str
    stiffness: Sampled = parameter("Stiffness at each of those floors.", "stiffness", above=0)


class Base(Parameters):
    """The rigid body that the sticks stand on."""

    floor: str = "base"
    mass: Sampled = 0.0
    rotary_inertia: Sampled = 0.0


@dataclass(frozen=True, eq=False)
class StickMember:
    """A storey in its place: its stick, the node it stands on and that node's floor."""

    stick: str
    storey: Storey
    bottom: int
    bottom_floor: str

    @property
    def label(self) -> str:
        return f"{self.stick} {self.bottom_floor}–{self.storey.floor}"


class Building(Parameters):
    sticks: tuple[FlexureShearStick, ...]
    springs: tuple[FloorSpring, ...] = ()
    base: Base = field(default_factory=Base)
    elastic_modulus: Sampled = parameter("Young's modulus.", "stress", above=0)
    poisson: Sampled = parameter("Poisson's ratio.", least=0, below=0.5, default=0.2)
    stiffness_factor: Sampled = parameter(
        "Scales the modulus and the floor springs together.", above=0, default=1.0
    )
    damping: Sampled = parameter("Hysteretic damping ratio.", least=0.005, below=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < len(self.members) <= limits.STOREYS:
            raise InputError(
                f"the sticks have {len(self.members)} storeys in all",
                fix=f"give 1 to {limits.STOREYS}",
            )
        for spring in self.springs:
            self.spring_nodes(spring)

    @cached_property
    def members(self) -> tuple[StickMember, ...]:
        members: list[StickMember] = []
        tops: dict[str, tuple[int, str]] = {}
        for stick in self.sticks:
            if stick.name in tops:
                raise InputError(f"two sticks are named '{stick.name}'", fix="rename one")
            if stick.stands_on is not None and stick.stands_on not in tops:
                raise InputError(
                    f"stick '{stick.name}' stands on '{stick.stands_on}', which is not an earlier"
                    " stick",
                    fix="list the lower stick first; leave stands_on out for a stick on the base",
                )
            below = (0, self.base.floor) if stick.stands_on is None else tops[stick.stands_on]
            for storey in stick.storeys:
                members.append(StickMember(stick.name, storey, *below))
                below = (len(members), storey.floor)
            tops[stick.name] = below
        return tuple(members)

    def table(self, name: str) -> Floats:
        """One property of every storey, (samples, members)."""
        values = [getattr(member.storey, name) for member in self.members]
        return np.stack([np.broadcast_to(v, self.samples) for v in values], axis=1, dtype=float)

    @cached_property
    def elevations(self) -> Floats:
        """The height of each node above the base, (samples, nodes)."""
        elevations = np.zeros((self.samples, len(self.members) + 1))
        for top, member in enumerate(self.members, 1):
            elevations[:, top] = elevations[:, member.bottom] + member.storey.height
        return elevations

    def carried_masses(self) -> Floats:
        """The mass above the foot of each member, (samples, members)."""
        masses = self.table("mass")
        for index, member in reversed(list(enumerate(self.members))):
            if member.bottom:
                masses[:, member.bottom - 1] += masses[:, index]
        return masses

    def node(self, floor: str, stick: str | None = None) -> int:
        """The node of a floor. `stick` is needed where several sticks have that floor."""
        names = [each.name for each in self.sticks]
        if stick is not None and stick not in names:
            raise InputError(f"there is no stick '{stick}'", fix=suggest(stick, names))
        floors = {0: self.base.floor} if stick is None else {}
        floors |= {
            top: member.storey.floor
            for top, member in enumerate(self.members, 1)
            if stick in (None, member.stick)
        }
        nodes = [node for node, name in floors.items() if name == floor]
        if not nodes:
            owner = "the building" if stick is None else f"stick '{stick}'"
            raise InputError(
                f"{owner} has no floor '{floor}'",
                fix=suggest(floor, dict.fromkeys(floors.values())),
            )
        if len(nodes) > 1:
            raise InputError(f"several sticks have a floor '{floor}'", fix="name the `stick` too")
        return nodes[0]

    def node_label(self, node: int) -> str:
        """The floor's name, after its stick's where that is needed to tell it apart."""
        if node == 0:
            return self.base.floor
        member = self.members[node - 1]
        shared = sum(other.storey.floor == member.storey.floor for other in self.members) > 1
        return f"{member.stick} {member.storey.floor}" if shared else member.storey.floor

    def spring_nodes(self, spring: FloorSpring) -> tuple[int, int]:
        first, second = (self.node(spring.floor, stick) for stick in spring.sticks)
        if first == second:
            raise InputError("a floor spring joins a stick to itself", fix="name two sticks")
        # A spring between different levels would resist rigid rocking, with nothing to balance it.
        gap = np.abs(self.elevations[:, first] - self.elevations[:, second]).max()
        if gap > _LEVEL:
            raise InputError(
                f"floor '{spring.floor}' is {gap:.3g} m higher in one of the sticks"
                f" '{spring.sticks[0]}' and '{spring.sticks[1]}' than in the other",
                fix="check the heights of the storeys below it",
            )
        return first, second
