"""The keys of a hinge."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from pyfrag.core import InputError, Sampled, parameters_of
from pyfrag.core.parameters import refused_name
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import Schema, either, keys_of, number, section
from pyfrag.spec.layers import Layers
from pyfrag.structure.frame.cross_section import CrossSection
from pyfrag.structure.frame.hinge import (
    BACKBONE,
    ENERGY_MODES,
    HINGE_MODELS,
    NEEDED,
    EnergyCapacity,
    Hinge,
    Hogging,
)
from pyfrag.structure.frame.hinges.concrete import FACE_STEEL, ConcreteSection
from pyfrag.structure.frame.hinges.steel import SteelSection
from pyfrag.structure.frame.model import hinge_stiffness, naming

_SECTIONS: dict[str, type[CrossSection]] = {"concrete": ConcreteSection, "steel": SteelSection}


def hinge_keys(description: str) -> Schema:
    """Nothing is required, since another place may supply it."""
    return section(
        description,
        **keys_of(Hinge, "model", "yield_moment", "hardening", *BACKBONE[1:]),
        energy_capacity=either(
            "Λ: the hinge can dissipate Λ My. One value is for all modes of deterioration. In a "
            "mapping, a mode that is left out is off. Without the key nothing deteriorates.",
            number("For all modes.", "angle", above=0),
            section("For each mode.", **keys_of(EnergyCapacity)),
        ),
        **keys_of(Hinge, "exponent", "hogging"),
        concrete=section(
            "A concrete section, which gives the keys that are not stated, other than `model` and "
            "`yield_moment`.",
            **keys_of(ConcreteSection),
        ),
        steel=section(
            "A steel I-section, which gives the keys that are not stated, other than `model`.",
            **keys_of(SteelSection),
        ),
    )


@dataclass(frozen=True, eq=False)
class MemberEnd:
    """Where a hinge sits. `bending` is the member's EI, and `factor` the frame's n."""

    name: str
    of_beam: bool
    bending: Sampled
    length: Sampled
    shear_span: Sampled
    factor: Sampled


def read_model(hinge: Layers, name: str) -> str:
    if "model" not in hinge:
        raise hinge.missing("model", name)
    return hinge["model"].text()


def read_hinge(hinge: Layers, end: MemberEnd, values: Values) -> Hinge:
    """Keys that this hinge has no use for stay unread, so that the run reports those of no use."""
    model = read_model(hinge, end.name)
    used = HINGE_MODELS[model]
    keys: dict[str, Any] = _numbers(
        hinge, (n for n in (*BACKBONE, "hardening") if n in used), values
    )
    if model in ENERGY_MODES:
        keys = _with_deterioration(keys, hinge, ENERGY_MODES[model], end, values)
    for name in used:
        if name in NEEDED and name not in keys:
            raise hinge.missing(name, f"the {model} hinge at {end.name}")
    with hinge.nearest.locate_errors(), naming(end.name):
        read = Hinge(model=model, **keys)
    try:  # The frame would refuse the same, but could not say on which line.
        read.spring(hinge_stiffness(end.bending, end.length, end.factor), end.factor)
    except InputError as error:
        with _holder(hinge, refused_name(error)).locate_errors(), naming(end.name):
            raise
    return read


def _with_deterioration(
    keys: dict[str, Any], hinge: Layers, modes: Iterable[str], end: MemberEnd, values: Values
) -> dict[str, Any]:
    if end.of_beam and "hogging" in hinge:
        keys["hogging"] = Hogging(**_numbers(hinge.within("hogging"), BACKBONE, values))
    if (capacity := hinge["energy_capacity"]).is_mapping:
        by_mode = _numbers(hinge.within("energy_capacity"), modes, values)
        keys["energy_capacity"] = EnergyCapacity(**by_mode)
    elif capacity:
        keys["energy_capacity"] = capacity.sampled(values)
    if cross_section := _read_section(hinge, end, values):
        with hinge.nearest.locate_errors(), naming(end.name):
            keys = cross_section.completed(keys, 6 * end.bending / end.length)
        keys["section"] = cross_section
    return keys | _numbers(hinge, ["exponent"] if "energy_capacity" in keys else [], values)


def _read_section(hinge: Layers, end: MemberEnd, values: Values) -> CrossSection | None:
    """The nearest place that names a material decides which it is."""
    place = next((at for at in hinge.sections if any(key in at for key in _SECTIONS)), None)
    if place is None:
        return None
    material = place.one_of(*_SECTIONS)
    kind, layers = _SECTIONS[material], hinge.within(material)
    declared = parameters_of(kind)
    unused = ["axial_load_ratio"] if end.of_beam else [*FACE_STEEL]
    if "yield_moment" in hinge:
        unused.append("plastic_modulus")
    elif "plastic_modulus" not in layers:
        raise hinge.missing("yield_moment", end.name)
    keys: dict[str, Any] = {"shear_span": end.shear_span} if kind is SteelSection else {}
    for name in (name for name in declared if name not in unused):
        if name in layers:
            entry = layers[name]
            keys[name] = entry.text() if declared[name].choices else entry.sampled(values)
        elif name not in keys and (declared[name].required or name == "axial_load_ratio"):
            raise layers.missing(name, end.name)
    with layers.nearest.locate_errors(), naming(end.name):
        return kind(**keys)


def _numbers(layers: Layers, names: Iterable[str], values: Values) -> dict[str, Sampled]:
    return {name: layers[name].sampled(values) for name in names if name in layers}


def _holder(hinge: Layers, parameter: str) -> Entry:
    """The key that gave a parameter such as `hogging.plastic_rotation`."""
    *group, name = parameter.split(".")
    places = [*map(hinge.within, group), hinge]
    return next((layers[name] for layers in places if name in layers), hinge.nearest)
