"""The `hysteresis` section, and the ways in which a spring gets its stiffness and yield point."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pyfrag.core import ANY_DIMENSION, InputError, Parameters, Sampled, parameters_of, parse_unit
from pyfrag.core.parameters import refused_name
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import (
    Schema,
    choice,
    either,
    keys_of,
    listing,
    number,
    one_or_more,
    section,
    text,
)
from pyfrag.structure.pushover.section import POINTS_FILE, read_points_file
from pyfrag.structure.springs import MODELS
from pyfrag.structure.springs.opensees import MATERIALS, from_opensees
from pyfrag.structure.springs.points import MOST_POINTS, shape_through
from pyfrag.structure.springs.spring import NonlinearSpring, Spring

# The storey or the specimen gives these, in one of several ways.
_BACKBONE = ("stiffness", "yield_force")
_YIELD_KEYS = ("stiffness", "yield_force", "yield_displacement")
_UNIT_MASS_KEYS = ("period", "yield_acceleration", "yield_displacement")

_POINTS = either(
    "The backbone by its corners, in place of the stiffness and the yield point: a list of "
    "[displacement, force] from yield on, or a file. An oscillator's forces are accelerations.",
    listing(
        "Points.",
        listing("A point.", number("A coordinate.", ANY_DIMENSION, least=0), least=2, most=2),
        most=MOST_POINTS + 1,
    ),
    POINTS_FILE,
)

_OPENSEES = section(
    "An OpenSees material, in place of `model`, its keys, the stiffness and the yield point.",
    material=choice("Its name.", MATERIALS),
    args=one_or_more(
        "The arguments after its tag.", text("An argument.") | {"type": ["number", "string"]}
    ),
    min_max=listing(
        "The limits of a MinMax wrapper.", number("In `length_unit`."), least=2, most=2
    ),
    force_unit=text("Unit of its forces; for an oscillator, a unit of acceleration."),
    length_unit=text("Unit of its displacements."),
)


def hysteresis_keys(description: str) -> Schema:
    """The keys of all models together, since a storey's section is merged over the structure's."""
    own = {model: keys_of(kind) for model, kind in MODELS.items()}
    keys = {name: key for name, key in _merged(own).items() if name not in _BACKBONE}
    return section(
        description, model=choice("The model.", MODELS), **keys, points=_POINTS, opensees=_OPENSEES
    )


def _merged(by_model: Mapping[str, Schema]) -> Schema:
    """Each key says which models have it. One that they declare differently takes any form."""
    keys = {}
    for name in dict.fromkeys(name for own in by_model.values() for name in own):
        forms = {model: own[name] for model, own in by_model.items() if name in own}
        first = next(iter(forms.values()))
        owners = ", ".join(f"`{model}`" for model in forms)
        keys[name] = first | {"description": f"{owners}: {first['description']}"}
        if any(form != first for form in forms.values()):
            if "properties" in first:
                inner = _merged({model: form["properties"] for model, form in forms.items()})
                keys[name]["properties"] = inner | {"assumed": first["properties"]["assumed"]}
            else:
                keys[name]["minItems"] = min(form["minItems"] for form in forms.values())
    return keys


def spring_of(
    owner: Entry,
    layers: Sequence[Entry],
    values: Values,
    *,
    unit_mass: bool = False,
    stiffness: Sampled | None = None,
    yield_displacement: Sampled | None = None,
) -> tuple[Spring, Sampled | None]:
    """The spring of a storey or the like, and its yield displacement if that is known.

    It comes from `opensees`, from `points`, or from two of the owner's `stiffness`, `yield_force`
    and `yield_displacement`. With `unit_mass` the first two are `period` and `yield_acceleration`.

    Args:
        layers: The `hysteresis` sections, the owner's first.
        stiffness: One that the owner gives by other keys.
        yield_displacement: One to use if nothing else gives a yield point.
    """
    keys = _UNIT_MASS_KEYS if unit_mass else _YIELD_KEYS
    # A layer that names its model takes no backbone from those behind it.
    naming = next((i for i, at in enumerate(layers) if "model" in at or "opensees" in at), -1)
    own = layers[: naming + 1] or layers
    source = _key(own, "opensees") or _key(own, "points")
    if not source:
        stiffness, force, displacement = _yield_point(owner, keys, values, stiffness)
        if force is None and yield_displacement is not None:
            force, displacement = stiffness * yield_displacement, yield_displacement
        return read_spring(layers, values, stiffness, force), displacement

    name = str(source.path[-1])
    rivals = [owner[key] for key in keys]
    if name == "opensees":
        rivals += [_key(own, "model"), _key(own, "points")]
    if (twice := next(filter(None, rivals), None)) or stiffness is not None:
        raise (twice or source).error(
            f"the backbone is given twice, once by `{name}`",
            "keep one of them; in an overlay or --set, null removes a key",
        )
    if name == "points":
        return _from_points(source, layers, values, unit_mass)
    spring = _from_opensees([layer["opensees"] for layer in layers], unit_mass)
    return spring, spring.yield_displacement if isinstance(spring, NonlinearSpring) else None


def _yield_point(
    owner: Entry, keys: Sequence[str], values: Values, derived: Sampled | None
) -> tuple[Sampled, Sampled | None, Sampled | None]:
    """Stiffness, yield force and yield displacement. The first alone does for an elastic spring."""
    stiffness, force, displacement = (
        owner[k].sampled(values) if k in owner else None for k in keys
    )
    if stiffness is None:
        stiffness = derived
    elif "period" in keys:
        stiffness = (2 * np.pi / stiffness) ** 2
    if force is not None and displacement is not None:
        if stiffness is None:
            return force / displacement, force, displacement
    elif stiffness is not None:
        if displacement is not None:
            return stiffness, stiffness * displacement, displacement
        return stiffness, force, None if force is None else force / stiffness
    raise owner.error(
        "needs exactly two of " + ", ".join(keys), "give two, or the whole backbone in their place"
    )


def _from_points(
    entry: Entry, layers: Sequence[Entry], values: Values, unit_mass: bool
) -> tuple[Spring, Sampled]:
    kind = MODELS[_key(layers, "model").text()]
    # The points override the keys of the layers behind their own.
    own = layers[: 1 + ["points" in layer for layer in layers].index(True)]
    stated = [name for name in parameters_of(kind) if any(name in layer for layer in own)]
    first: Sequence[Sampled]
    if entry.is_mapping:
        read = read_points_file(entry, kind, stated, unit_mass=unit_mass)
        first, shape = (read.lines.yield_displacement, read.lines.yield_force), read.taken
    else:
        strength = "acceleration" if unit_mass else "force"
        points = [(u.sampled(values, "length"), f.sampled(values, strength)) for u, f in entry]
        if len(points) > 1 and not any(map(np.any, points[0])):
            del points[0]  # the origin
        with entry.locate_errors():
            first, shape = points[0], shape_through(kind, points)
        if twice := next((name for name in shape if name in stated), None):
            raise _key(own, twice).error("is given twice, once by `points`", "keep one of them")
    fixed = {"stiffness": first[1] / first[0], "yield_force": first[1], **shape}
    return _build(kind, layers, values, fixed), first[0]


def _from_opensees(layers: Sequence[Entry], unit_mass: bool) -> Spring:
    def factor(name: str, dimension: str) -> float:
        with (entry := _key(layers, name)).locate_errors():
            return parse_unit(entry.text(), dimension).factor

    def argument(word: str) -> float | str:
        try:
            return float(word)
        except ValueError:
            return word

    force = factor("force_unit", "acceleration" if unit_mass else "force")
    length, material = factor("length_unit", "length"), _key(layers, "material").text()
    args, limits = _key(layers, "args"), _key(layers, "min_max")
    if not args:
        raise args.missing()
    given = [argument(word) for item in args for word in item.text().split()]
    with args.locate_errors():
        spring = from_opensees(material, given, limits.numbers().tolist() if limits else None)
        if isinstance(spring, NonlinearSpring):
            spring = replace(spring, yield_force=spring.yield_force * force)
        return replace(spring, stiffness=spring.stiffness * force / length)


def read_spring(
    layers: Sequence[Entry],
    values: Values,
    stiffness: Sampled,
    yield_force: Sampled | None,
    **defaults: Any,
) -> Spring:
    """A spring from `hysteresis` sections, of which the first that has a key decides."""
    model = _key(layers, "model")
    kind = MODELS[model.text()]
    if yield_force is None and "yield_force" in parameters_of(kind):
        raise model.error(
            f"a {kind.model} spring needs a yield point",
            "give yield_displacement or the yield force",
        )
    fixed = {name: value for name, value in defaults.items() if not _key(layers, name)}
    return _build(
        kind, layers, values, fixed | {"stiffness": stiffness, "yield_force": yield_force}
    )


def _build(
    kind: type[Spring], layers: Sequence[Entry], values: Values, fixed: Mapping[str, Any]
) -> Spring:
    given, model = _read_parameters(kind, layers, values, fixed), _key(layers, "model")
    try:
        return kind(**given)
    except InputError as error:
        *groups, name = refused_name(error).split(".")
        for group in groups:
            layers = [layer[group] for layer in layers]
        with (_key(layers, name) or model).locate_errors():
            raise


def _key(layers: Sequence[Entry], name: str) -> Entry:
    holder = next((layer for layer in layers if name in layer), None)
    return (holder or next((layer for layer in layers if layer), layers[-1]))[name]


def _read_parameters(
    kind: type[Parameters], layers: Sequence[Entry], values: Values, fixed: Mapping[str, Any]
) -> dict[str, Any]:
    """Groups are merged key by key. What is `fixed` is not read."""

    def numbers(entry: Entry) -> Any:
        return tuple(map(numbers, entry)) if entry.is_list else entry.sampled(values)

    together: tuple[str, ...] = getattr(kind, "together", ())
    given: dict[str, Any] = {}
    for name, declared in parameters_of(kind).items():
        if name in fixed:
            given[name] = fixed[name]
            continue
        entry = _key(layers, name)
        needed = declared.required or (name in together and any(_key(layers, n) for n in together))
        if not entry and needed:
            raise entry.missing()
        if entry and declared.group:
            inner = [layer[name] for layer in layers]
            given[name] = _read_parameters(declared.group, inner, values, {})
        elif entry:
            given[name] = entry.text() if declared.choices else numbers(entry)
    return given
