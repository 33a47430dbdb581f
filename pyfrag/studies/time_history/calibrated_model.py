"""The hysteresis model of a calibration, as a time-history study takes it over or departs from it.

All of this works on the spec's tree, so the structure is read as if the user had typed the model.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from pyfrag.core import parameters_of
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import Schema
from pyfrag.spec.nodes import Node, Place, dotted, merge
from pyfrag.structure.springs import MODELS
from pyfrag.studies.kind import CaseSpec

CALIBRATED = "calibrated"
# Any two of these fix the first line of a spring. The keys after them give it another way.
_FIRST_LINE = ("stiffness", "period", "yield_force", "yield_acceleration", "yield_displacement")
_FROM_WALL, _FROM_CURVE = "shear_area", ("pushover", "capacity")
_FAILURE = "ultimate_ductility"  # a test seldom reaches it, and adding it changes nothing before


def allow_calibrated(schema: Schema) -> Schema:
    """The keys of `structure`, with `calibrated` among the models."""
    if "items" in schema:
        return schema | {"items": allow_calibrated(schema["items"])}
    keys = dict(schema["properties"])
    if "storeys" in keys:
        keys["storeys"] = allow_calibrated(keys["storeys"])
    rules = keys["hysteresis"]["properties"]
    model = rules["model"] | {
        "description": f"The model; `{CALIBRATED}` takes it from `calibration`.",
        "enum": [*rules["model"]["enum"], CALIBRATED],
    }
    keys["hysteresis"] = keys["hysteresis"] | {"properties": rules | {"model": model}}
    return schema | {"properties": keys}


@dataclass(frozen=True, eq=False)
class FittedModel:
    """`owner` is the spring, storey or oscillator that was fitted, if there was only one."""

    hysteresis: Entry
    owner: Entry | None


def fitted_models(calibration: CaseSpec) -> list[FittedModel]:
    """One for each distinct spring of the calibration; none for the rod."""
    if spring := calibration.root.peek("spring"):
        return [FittedModel(spring.peek("hysteresis"), spring)]
    if not (structure := calibration.root.peek("structure")):
        return []
    owners = _owners(structure)
    if len(owners) > 1 and not any("hysteresis" in owner for owner in owners):
        return [FittedModel(structure.peek("hysteresis"), None)]
    return [FittedModel(_hysteresis(structure, owner), owner) for owner in owners]


def take_model(case: CaseSpec, fitted: list[FittedModel]) -> CaseSpec:
    """The case with the fitted model written out wherever it says `model: calibrated`."""
    structure = case.root.peek("structure")
    owners = _owners(structure)
    asking = [holder for holder in (structure, *owners) if _asks(holder.peek("hysteresis"))]
    if not asking:
        return case
    if len(fitted) != 1:
        model = asking[0].peek("hysteresis").peek("model")
        if "calibration" not in case.root:
            raise model.error("needs a calibration", "add `calibration`, or name a model")
        reason = "a hysteresis for each storey" if fitted else "no hysteresis model on record"
        raise model.error(f"the calibration has {reason}", "write the model out here")

    def written_out(holder: Entry) -> Node:
        keys = dict(holder.node.value)
        if holder in asking:
            own = keys["hysteresis"]
            model = _copied(fitted[0].hysteresis, own.value["model"].place)
            model.value["model"] = replace(model.value["model"], place=own.value["model"].place)
            keys["hysteresis"] = replace(merge(model, own.without("model")), place=own.place)
        if holder in owners and _asks(_hysteresis(structure, holder)):
            keys |= _first_line(holder, structure, fitted[0].owner)
        return replace(holder.node, value=keys)

    whole, parts = written_out(structure), [written_out(owner) for owner in owners]
    if "storeys" in structure:
        whole.value["storeys"] = replace(whole.value["storeys"], value=parts)
    elif parts:
        whole.value["oscillator"] = parts[0]
    tree = replace(case.root.node, value=case.root.node.value | {"structure": whole})
    return replace(case, root=replace(case.root, node=tree))


def other_model_warnings(
    case: CaseSpec, fitted: list[FittedModel], names: Collection[str]
) -> Iterator[CodedWarning]:
    """For springs that use the calibrated variables `names` in a model that was not fitted."""
    structure, places = case.root.peek("structure"), dict[str, list[str]]()
    for owner in _owners(structure) if fitted else ():
        own = _hysteresis(structure, owner)
        used = [*(owner.peek(key) for key in _FIRST_LINE), *(own.peek(key) for key in _keys(own))]
        if any(name in names for entry in used for name in entry.variables()):
            differences = min((_differences(own, model.hysteresis) for model in fitted), key=len)
            if differences:
                places.setdefault(first_few(differences), []).append(dotted(owner.path))
    for keys, owners in places.items():
        yield CodedWarning(
            "other-model",
            f"Calibrated variables are used in {first_few(owners)}, whose hysteresis differs from"
            f" the calibration's in {keys}. They hold only for the model that was fitted: write"
            f" `hysteresis: {{model: {CALIBRATED}}}`.",
        )


def _owners(structure: Entry) -> list[Entry]:
    storeys = structure.peek("storeys")
    owners = [storeys.peek(index) for index, _ in storeys.node.children()]
    return owners or [entry for entry in [structure.peek("oscillator")] if entry]


def _hysteresis(structure: Entry, owner: Entry) -> Entry:
    """A storey's own keys, merged over the structure's."""
    shared, own = structure.peek("hysteresis"), owner.peek("hysteresis")
    return replace(own, node=merge(shared.node, own.node)) if own else shared


def _asks(hysteresis: Entry) -> bool:
    return bool(hysteresis.peek("model").plain() == CALIBRATED)


def _copied(entry: Entry, place: Place) -> Node:
    """A part of the calibration's spec, whose errors will point at `place` in the study's."""
    node = entry.node
    if constant := entry.reading.constants.get(entry.variable or ""):
        node = Node(f"{constant.magnitude!r} {constant.unit.name}".strip(), node.place)
    children = {key: _copied(entry.peek(key), place) for key, _ in node.children()}
    if children:
        node = replace(node, value=list(children.values()) if entry.is_list else children)
    return replace(node, place=replace(place, folder=node.place.folder))


def _first_line(owner: Entry, structure: Entry, fitted: Entry | None) -> dict[str, Node]:
    """As much of the fitted stiffness and yield point as `owner` lacks and can take."""
    if fitted is None or any(key in owner for key in _FROM_CURVE):
        return {}
    given = {key for key in _FIRST_LINE if key in owner}
    if _FROM_WALL in owner:
        given.add("stiffness")
        if "yield_strain" in structure.peek("shear_wall"):
            given.add("yield_displacement")
    offered = [k for k in _FIRST_LINE if k in fitted and k in owner.schema["properties"]]
    taken = [key for key in offered if key not in given][: max(0, 2 - len(given))]
    return {key: _copied(fitted.peek(key), owner.node.place) for key in taken}


def _keys(hysteresis: Entry) -> list[str]:
    """Those that its model reads. The structure's section may hold others, for other storeys."""
    kind = MODELS.get(hysteresis.peek("model").plain())
    return [
        key for key in hysteresis.schema["properties"] if not kind or key in parameters_of(kind)
    ]


def _differences(own: Entry, fitted: Entry) -> list[str]:
    if own.peek("model").plain() != fitted.peek("model").plain():
        return [f"its model, which was {fitted.peek('model').plain()}"]
    return [path for key in _keys(own) for path in _unlike(own.peek(key), fitted.peek(key))]


def _unlike(own: Entry, fitted: Entry) -> Iterator[str]:
    """The key paths at which two parts of a spec mean different things."""
    if own.path[-1] == "assumed" or (own.path[-1] == _FAILURE and not fitted):
        return
    keys = dict.fromkeys(key for entry in (own, fitted) for key, _ in entry.node.children())
    shapes = [entry.is_list and len(entry.node.value) for entry in (own, fitted)]
    if keys and shapes[0] == shapes[1]:
        for key in keys:
            yield from _unlike(own.peek(key), fitted.peek(key))
    elif keys or _meaning(own) != _meaning(fitted):
        yield dotted(own.path[own.path.index("hysteresis") + 1 :])


def _meaning(entry: Entry) -> object:
    if entry.variable is not None and entry.variable not in entry.reading.constants:
        return entry.variable
    if "x-dimension" in entry.schema and entry.plain() is not None:
        return float(f"{entry.number():.9g}")
    return entry.plain()
