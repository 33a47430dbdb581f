"""The `structure.frame` section: the grid, the storeys and their floors."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import G, Sampled, limits
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import Schema, choice, integer, keys_of, listing, number, section
from pyfrag.spec.layers import Layers
from pyfrag.structure.frame.hinges.section import hinge_keys
from pyfrag.structure.frame.members.section import OVERRIDE, MemberReader, member_keys
from pyfrag.structure.frame.model import Frame, FrameStorey, Kind, Member, clear_length, member_name
from pyfrag.structure.storeys.section import (
    MASS_KEYS,
    SPRING_KEYS,
    read_damping_modes,
    read_lone_spring,
    read_mass,
)

# Loads that were rounded by hand may pass the floor's by this factor.
_ROUNDING = 1.01


def _joints(description: str) -> Schema:
    keys = keys_of(FrameStorey)
    return section(description, width=keys["joint_width"], depth=keys["joint_depth"])


_STOREY = section(
    "A storey's columns, and the beams and the floor at its top.",
    ["height"],
    **keys_of(FrameStorey, "height"),
    **MASS_KEYS,
    **keys_of(FrameStorey, "gravity_load"),
    joints=_joints("Merged over the frame's, for the joints at this storey's top."),
    columns=member_keys("Keys for this storey's columns.", "column"),
    exterior_columns=member_keys("Keys for its first and last column.", "column"),
    beams=member_keys("Keys for the beams at its top.", "beam"),
    spring=section("A shear spring beside the frame, for infill or braces.", **SPRING_KEYS),
    repeat=integer("Number of such storeys in a row.", most=limits.FRAME_STOREYS, default=1),
)

FRAME = section(
    "A planar moment frame, in place of `storeys`. A member takes each key from the last of these "
    "that has it: the frame, its `columns` or `beams`, the storey's, `exterior_columns`, and "
    "`overrides`.",
    ["bays", "storeys"],
    bays=listing(
        "Spans between column centres, from the left.",
        number("A span.", "length", above=0),
        most=limits.FRAME_BAYS,
    ),
    base=choice("`pinned` makes pins of the lowest hinges.", ("fixed", "pinned"), default="fixed"),
    elastic_modulus=number("E of every member.", "stress", above=0),
    **keys_of(Frame, "stiffness_factor", "collapse_drift"),
    joints=_joints(
        "Rigid size of every joint above the base; half lies on each side of its centre."
    ),
    hinge=hinge_keys("Keys for every hinge. Each ignores those that its model does not use."),
    columns=member_keys("Keys for every column.", "column"),
    beams=member_keys("Keys for every beam.", "beam"),
    storeys=listing("From the ground up.", _STOREY, most=limits.FRAME_STOREYS),
    overrides=listing("Changes to single members. Later items win.", OVERRIDE, most=10_000),
)


def read_frame(structure: Entry, values: Values) -> Frame:
    """The frame of a `structure` section, with its damping and P-delta."""
    for key in ("hysteresis", "shear_wall"):
        if key in structure:
            raise structure[key].error(
                "is for a stick, and cannot stand beside `frame`",
                "remove it; a frame has `hinge`, and a `spring` in any storey",
            )
    entry, damping = structure["frame"], structure["damping"]
    items = [item for item in entry["storeys"] for _ in range(item["repeat"].integer())]
    if len(items) > limits.FRAME_STOREYS:
        raise entry["storeys"].error(
            f"has {len(items)} storeys", f"give at most {limits.FRAME_STOREYS}, or use a stick"
        )
    if np.any((collapse := entry["collapse_drift"].sampled(values)) > 1):
        raise entry["collapse_drift"].error("is above 100 %", "give a ratio, such as 0.1 or 10 %")
    bays = tuple(bay.sampled(values) for bay in entry["bays"])
    members = MemberReader(entry, items, values)
    storeys: list[FrameStorey] = []
    for item in items:
        storeys.append(_read_storey(item, structure, storeys, bays, members, values))
    with entry.locate_errors():
        return Frame(
            bays=bays,
            storeys=tuple(storeys),
            stiffness_factor=entry["stiffness_factor"].sampled(values),
            collapse_drift=collapse,
            damping_ratio=damping["ratio"].sampled(values),
            damping_modes=read_damping_modes(damping, len(storeys)),
            p_delta=structure["p_delta"].flag(),
        )


def _read_storey(
    item: Entry,
    structure: Entry,
    below: Sequence[FrameStorey],
    bays: Sequence[Sampled],
    members: MemberReader,
    values: Values,
) -> FrameStorey:
    storey, joints = len(below) + 1, Layers([item["joints"], structure["frame"]["joints"]])
    height, mass = item["height"].sampled(values), read_mass(item, values)
    width, depth = joints["width"].sampled(values), joints["depth"].sampled(values)

    def clear(kind: Kind, place: int, span: Sampled, *sizes: Sampled) -> Sampled:
        with (joints["width" if kind == "beam" else "depth"] or item).locate_errors():
            return clear_length(
                member_name(kind, storey, place), span, (sizes[0] / 2, sizes[1] / 2)
            )

    length = clear("column", 1, height, below[-1].joint_depth if below else 0.0, depth)
    spans = [clear("beam", bay, span, width, width) for bay, span in enumerate(bays, 1)]
    columns = [members.read("column", storey, line, length) for line in range(1, len(bays) + 2)]
    beams = [members.read("beam", storey, bay, span) for bay, span in enumerate(spans, 1)]
    gravity_load = item["gravity_load"].sampled(values) if "gravity_load" in item else G * mass
    if structure["p_delta"].flag():
        _check_gravity_load(item, storey, gravity_load, beams, spans)
    return FrameStorey(
        height=height,
        mass=mass,
        gravity_load=gravity_load,
        joint_width=width,
        joint_depth=depth,
        columns=tuple(columns),
        beams=tuple(beams),
        spring=read_lone_spring(item["spring"], values) if "spring" in item else None,
    )


def _check_gravity_load(
    item: Entry, storey: int, load: Sampled, beams: Sequence[Member], spans: Sequence[Sampled]
) -> None:
    """Independent variables may cross in some samples, so only a fault in all is refused."""
    on_beams = sum(beam.load * span for beam, span in zip(beams, spans, strict=True))
    if np.all(on_beams > _ROUNDING * load):
        key = "gravity_load" if "gravity_load" in item else item.one_of(*MASS_KEYS)
        raise item[key].error(
            f"gives P-delta a load of {np.mean(load) / 1000:.4g} kN, but the beams of storey"
            f" {storey} alone carry {np.mean(on_beams) / 1000:.4g} kN",
            "give all the floor's load as gravity_load, with that on the beams",
        )
