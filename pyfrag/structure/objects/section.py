"""A `Stick`, a spring or a `Damper` in place of its section."""

import numpy as np

from pyfrag.core import Parameters, Sampled
from pyfrag.spec.entry import Entry
from pyfrag.structure.damper import Damper
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure

_OF_THE_SPRING = ("stiffness", "shear_area", "yield_displacement", "yield_force")


def read_object_structure(entry: Entry) -> StickStructure | None:
    """The structure, if it is given as an object."""
    hysteresis = entry.peek("hysteresis")
    if hysteresis.object is not None and "oscillator" in entry:
        raise hysteresis.error(
            "a spring brings its own stiffness and yield point, and so does `oscillator`",
            "give `storeys`, with the mass and height of one storey",
        )
    if not isinstance(stick := entry.object, Stick):
        return None
    _require_one_sample(entry, stick)
    return structure_of(stick)


def structure_of(stick: Stick) -> StickStructure:
    yields = stick.yield_displacements()
    heights = np.column_stack(np.broadcast_arrays(*stick.heights))
    return StickStructure(stick, yields if np.isfinite(yields).all() else None, 1 / heights)


def read_object_spring(storey: Entry, structure: Entry) -> tuple[Spring, Sampled | None] | None:
    """The storey's spring and any yield displacement, if an object gives them."""
    own, shared = storey.peek("hysteresis"), structure.peek("hysteresis")
    if own.is_mapping and shared.object is not None:
        raise own.error(
            "keys cannot be merged over the structure's spring, which is an object",
            "give this storey a spring too, or give the structure's `hysteresis` as keys",
        )
    if (spring := object_spring(storey, storey if own else structure)) is None:
        return None
    yields = spring.yield_displacement
    return spring, yields if np.isfinite(yields).all() else None


def object_spring(owner: Entry, holder: Entry) -> Spring | None:
    """The spring of a storey or of a part of one, if the `hysteresis` of `holder` is an object."""
    if not isinstance(spring := holder.peek("hysteresis").object, Spring):
        return None
    _require_one_sample(holder["hysteresis"], spring)
    for key in _OF_THE_SPRING:
        if key in owner:
            raise owner[key].error(
                f"conflicts with the {type(spring).__name__} spring, which brings its own "
                "stiffness and yield point",
                "remove this key, or give `hysteresis` as keys",
            )
    return spring


def object_damper(entry: Entry) -> Damper | None:
    if not isinstance(damper := entry.object, Damper):
        return None
    _require_one_sample(entry, damper)
    return damper


def _require_one_sample(entry: Entry, model: Parameters) -> None:
    # The study draws its own samples, and could not say which of these belongs to which.
    if model.samples > 1:
        raise entry.error(
            f"this {type(model).__name__} holds {model.samples:,} samples, and a spec takes one",
            "choose one with .take([index]); to sample it, write its keys with `variables`",
        )
