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
_HOLDERS = {"storeys", "oscillator", "parallel", "frame", "spring"}


def allow_calibrated(schema: Schema) -> Schema:
    """The keys of `structure`, with `calibrated` among the models."""
    if "items" in schema:
        return schema | {"items": allow_calibrated(schema["items"])}
    keys = dict(schema["properties"])
    for key in keys.keys() & _HOLDERS:
        keys[key] = allow_calibrated(keys[key])
    if "hysteresis" in keys:
        rules = keys["hysteresis"]["properties"]
        model = rules["model"] | {
            "description": f"The hysteresis model, or `{CALIBRATED}` for that of `calibration`.",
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
    springs = _springs(structure)
    if len(springs) > 1 and not any("hysteresis" in o or "parallel" in o for o, _ in springs):
        return [FittedModel(structure.peek("hysteresis"), None)]
    return [FittedModel(hysteresis, owner) for owner, hysteresis in springs]


def take_model(case: CaseSpec, fitted: list[FittedModel]) -> CaseSpec:
    """The case with the fitted model written out wherever it says `model: calibrated`."""
    structure = case.root.peek("structure")
    springs = _springs(structure)
    holders = [structure, *(owner for owner, _ in springs)]
    asking = [holder for holder in holders if _asks(holder.peek("hysteresis"))]
    if not asking:
        return case
    if len(fitted) != 1:
        model = asking[0].peek("hysteresis").peek("model")
        if "calibration" not in case.root:
            raise model.error("needs a calibration", "add `calibration`, or name a model")
        reason = "several springs" if fitted else "no hysteresis model on record"
        raise model.error(f"the calibration has {reason}", "write the model out here")

    in_force = {owner.path: hysteresis for owner, hysteresis in springs}

    def written_out(holder: Entry) -> Node:
        if holder.is_list:
            return replace(holder.node, value=[written_out(item) for item in _items(holder)])
        keys = dict(holder.node.value)
        for key in keys.keys() & _HOLDERS:
            keys[key] = written_out(holder.peek(key))
        if _asks(holder.peek("hysteresis")):
            own = keys["hysteresis"]
            model = _copied(fitted[0].hysteresis, own.value["model"].place)
            model.value["model"] = replace(model.value["model"], place=own.value["model"].place)
            keys["hysteresis"] = replace(merge(model, own.without("model")), place=own.place)
        if holder.path in in_force and _asks(in_force[holder.path]):
            keys |= _first_line(holder, structure, fitted[0].owner)
        return replace(holder.node, value=keys)

    whole = written_out(structure)
    tree = replace(case.root.node, value=case.root.node.value | {"structure": whole})
    return replace(case, root=replace(case.root, node=tree))


def other_model_warnings(
    case: CaseSpec, fitted: list[FittedModel], names: Collection[str]
) -> Iterator[CodedWarning]:
    """For springs that use the calibrated variables `names` in a model that was not fitted."""
    structure, places = case.root.peek("structure"), dict[str, list[str]]()
    for owner, own in _springs(structure) if fitted else ():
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


def _springs(structure: Entry) -> list[tuple[Entry, Entry]]:
    """Each storey, oscillator and spring in a frame or in parallel, with its hysteresis."""
    springs = []
    in_frame = (item.peek("spring") for item in _items(structure.peek("frame").peek("storeys")))
    owners = *_items(structure.peek("storeys")), structure.peek("oscillator"), *in_frame
    for owner in filter(None, owners):
        beside = _merged(structure.peek("hysteresis"), owner.peek("hysteresis"))
        springs.append((owner, beside))
        for part in _items(owner.peek("parallel")):
            own = part.peek("hysteresis")
            springs.append((part, own if "model" in own else _merged(beside, own)))
    return springs


def _items(entry: Entry) -> list[Entry]:
    return [entry.peek(index) for index, _ in entry.node.children()]


def _merged(shared: Entry, own: Entry) -> Entry:
    return replace(own, node=merge(shared.node, own.node)) if own else shared


def _asks(hysteresis: Entry) -> bool:
    return hysteresis.peek("model").plain() == CALIBRATED and "opensees" not in hysteresis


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
    read = {"points", *parameters_of(kind)} if kind else hysteresis.schema["properties"]
    return [key for key in hysteresis.schema["properties"] if key in read]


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
