"""The keys of a column or a beam, and the `overrides` that change single ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from pyfrag.core import Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import Schema, choice, integer, keys_of, one_or_more, section
from pyfrag.spec.layers import Layers
from pyfrag.structure.frame.hinge import PIN, Hinge
from pyfrag.structure.frame.hinges.section import MemberEnd, hinge_keys, read_hinge, read_model
from pyfrag.structure.frame.model import ENDS, Kind, Member, hinge_name, member_name

_NUMBERS = {
    "column": ("elastic_modulus", "inertia", "area"),
    "beam": ("elastic_modulus", "inertia", "load"),
}
_PLACES = {"column": "lines", "beam": "bays"}
_HINGE = hinge_keys("The hinges at both ends.")


def member_keys(description: str, kind: Kind) -> Schema:
    return section(description, **keys_of(Member, *_NUMBERS[kind]), hinge=_HINGE)


def _counted(description: str, most: int) -> Schema:
    return one_or_more(f"{description}; by default all.", integer("From 1.", most=most), most)


OVERRIDE = section(
    "Keys for some members, and where they apply.",
    ["member"],
    member=choice("The kind of member.", ENDS),
    storeys=_counted("Storeys, from 1 at the ground and after `repeat`", limits.FRAME_STOREYS),
    lines=_counted("Column lines, from 1 at the left", limits.FRAME_BAYS + 1),
    bays=_counted("Bays of the beams, from 1 at the left", limits.FRAME_BAYS),
    end=choice("The one end that gets `hinge`; by default both.", (*ENDS["column"], *ENDS["beam"])),
    **keys_of(Member),
    hinge=_HINGE,
)


@dataclass(frozen=True, eq=False)
class MemberOverride:
    entry: Entry
    kind: Kind
    storeys: set[int]
    places: set[int]
    ends: tuple[int, ...]


def read_override(item: Entry, storeys: int, bays: int) -> MemberOverride:
    kind = cast(Kind, item["member"].text())
    for key in (*_PLACES.values(), *keys_of(Member)):
        if key in item and key not in (_PLACES[kind], *_NUMBERS[kind]):
            fix = f"use `{_PLACES[kind]}`" if key in _PLACES.values() else "remove it"
            raise item[key].error(f"is not for a {kind}", fix)
    numbers = [key for key in _NUMBERS[kind] if key in item]
    if not numbers and "hinge" not in item:
        raise item.error("changes nothing", f"add any of: {', '.join(_NUMBERS[kind])}, hinge")
    ends: tuple[int, ...] = (0, 1)
    if end := item["end"]:
        if end.text() not in ENDS[kind]:
            raise end.error(f"a {kind} has no {end.text()} end", "give " + " or ".join(ENDS[kind]))
        if numbers:
            raise item[numbers[0]].error(
                "holds for the whole member, and cannot stand beside `end`",
                "move it to an item of its own",
            )
        ends = (ENDS[kind].index(end.text()),)
    places = _chosen(item[_PLACES[kind]], bays + 1 if kind == "column" else bays)
    return MemberOverride(item, kind, _chosen(item["storeys"], storeys), places, ends)


def _chosen(entry: Entry, count: int) -> set[int]:
    for item in entry:
        if item.integer() > count:
            raise item.error(
                f"{item.integer()} matches nothing, as the frame's {entry.path[-1]} end at {count}",
                f"give numbers from 1 to {count}",
            )
    return {item.integer() for item in entry} or set(range(1, count + 1))


class MemberReader:
    """Reads the members of one frame. Those that are described alike are read once, and shared."""

    def __init__(self, frame: Entry, items: Sequence[Entry], values: Values) -> None:
        """`items` has the entry of each storey, after `repeat`."""
        self._frame, self._items, self._values = frame, items, values
        self._bays = [bay.plain() for bay in frame["bays"]]
        self._overrides = [
            read_override(item, len(items), len(self._bays)) for item in frame["overrides"]
        ]
        self._known: dict[object, Member] = {}

    def read(self, kind: Kind, storey: int, place: int, length: Sampled) -> Member:
        item = self._items[storey - 1]
        matching = [
            each
            for each in reversed(self._overrides)
            if each.kind == kind and storey in each.storeys and place in each.places
        ]
        shared = [item[f"{kind}s"], self._frame[f"{kind}s"], self._frame]
        if kind == "column" and place in (1, len(self._bays) + 1):
            shared.insert(0, item["exterior_columns"])
        # A column's clear length and its base depend on the storey below.
        below = self._items[storey - 2] if storey > 1 else None
        key = (*matching, shared[0].path, self._bays[place - 1] if kind == "beam" else below)
        if key not in self._known:
            self._known[key] = self._read((kind, storey, place), length, matching, shared)
        return self._known[key]

    def _read(
        self,
        where: tuple[Kind, int, int],
        length: Sampled,
        matching: Sequence[MemberOverride],
        shared: Sequence[Entry],
    ) -> Member:
        kind, storey, _ = where
        layers, numbers = Layers([*(each.entry for each in matching), *shared]), {}
        for name in _NUMBERS[kind]:
            if name in layers:
                numbers[name] = layers[name].sampled(self._values)
            elif name != "load":
                raise Layers(shared[:-1]).missing(name, member_name(*where))

        def keys_at(end: int) -> Layers:
            own = (each.entry for each in matching if end in each.ends)
            return Layers([*own, *shared]).within("hinge")

        on_pin = kind == "column" and storey == 1 and self._frame["base"].text() == "pinned"
        has_pin = on_pin or any(
            read_model(keys_at(end), hinge_name(*where, end)) == PIN.model for end in (0, 1)
        )
        shear_span = length if has_pin else length / 2
        bending = numbers["elastic_modulus"] * numbers["inertia"]
        factor = self._frame["stiffness_factor"].sampled(self._values)

        def hinge(end: int) -> Hinge:
            name = hinge_name(*where, end)
            at = MemberEnd(name, kind == "beam", bending, length, shear_span, factor)
            return read_hinge(keys_at(end), at, self._values)

        first = PIN if on_pin else hinge(0)
        alike = not on_pin and all(len(each.ends) == 2 for each in matching)
        return Member(**numbers, hinges=(first, first if alike else hinge(1)))
