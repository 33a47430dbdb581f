"""The `hysteresis` section."""

from collections.abc import Mapping, Sequence
from typing import Any

from pyfrag.core import InputError, Parameters, Sampled, parameters_of
from pyfrag.core.parameters import refused_name
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import Schema, choice, keys_of, section
from pyfrag.structure.springs import MODELS
from pyfrag.structure.springs.spring import Spring

# The storey or the specimen gives these, in one of several ways.
_BACKBONE = ("stiffness", "yield_force")


def hysteresis_keys(description: str) -> Schema:
    """The keys of all models together, since a storey's section is merged over the structure's."""
    own = {model: keys_of(kind) for model, kind in MODELS.items()}
    keys = {name: key for name, key in _merged(own).items() if name not in _BACKBONE}
    return section(description, model=choice("The model.", MODELS), **keys)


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


def needs_yield_point(model: Entry) -> bool:
    return "yield_force" in parameters_of(MODELS[model.text()])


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
    if yield_force is None and needs_yield_point(model):
        raise model.error(
            f"a {kind.model} spring needs a yield point",
            "give yield_displacement or the yield force",
        )
    known = {"stiffness": stiffness, "yield_force": yield_force, **defaults}
    given = _read_parameters(kind, layers, values, known)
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
    kind: type[Parameters], layers: Sequence[Entry], values: Values, known: Mapping[str, Any]
) -> dict[str, Any]:
    """Groups are merged key by key. `known` stands in for what no layer gives."""

    def numbers(entry: Entry) -> Any:
        return tuple(map(numbers, entry)) if entry.is_list else entry.sampled(values)

    together: tuple[str, ...] = getattr(kind, "together", ())
    given: dict[str, Any] = {}
    for name, declared in parameters_of(kind).items():
        entry = _key(layers, name)
        needed = declared.required or (name in together and any(_key(layers, n) for n in together))
        if not entry and name in known:
            given[name] = known[name]
        elif not entry and needed:
            raise entry.missing()
        elif entry and declared.group:
            inner = [layer[name] for layer in layers]
            given[name] = _read_parameters(declared.group, inner, values, {})
        elif entry:
            given[name] = entry.text() if declared.choices else numbers(entry)
    return given
