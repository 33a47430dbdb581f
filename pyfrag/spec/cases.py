"""The cases of a spec, and what is wrong across them."""

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from pyfrag.core import Problem, limits, suggest
from pyfrag.spec.entry import Entry, Reading
from pyfrag.spec.keys import Schema, integer, named, section, text
from pyfrag.spec.nodes import Node, dotted, merge
from pyfrag.spec.validation import coerce, find_problems

_ONLY_CASE = "default"

# These hold for the spec as a whole, so no overlay may change them.
WHOLE_SPEC: dict[str, Schema] = {
    "pyfrag": {"description": "Version of the spec language.", "type": "integer", "enum": [1]},
    "name": text("Title of the study; by default the file's name."),
    "description": text("A paragraph for the top of the report."),
    "seed": integer("Feeds every random number.", least=0, most=2**53, default=0),
    "compare": named(
        "Axes of named overlays. Every combination is a case, named like `A/SSD30`.",
        named(
            "One axis.",
            {
                "description": "Merged over the spec: mappings merge, lists replace, null removes.",
                "type": ["object", "null"],
            },
            most=limits.CASES,
        )
        | {"minProperties": 1},
    ),
}


def read_head(tree: Node, whole_spec: Mapping[str, Schema], reading: Reading) -> Entry:
    """The keys that must be right before anything else can be checked."""
    keys = {key: whole_spec[key] for key in ("pyfrag", "study", "compare")}
    schema: Schema = section("", ["pyfrag", "study"], **keys)
    node = replace(tree, value={key: tree.value[key] for key in keys if key in tree.value})
    head = Entry(coerce(node, schema), schema, (), reading)
    version = head["pyfrag"].plain()
    if type(version) is int and version > 1:
        raise head["pyfrag"].error(f"this pyfrag reads version 1, not {version}", "upgrade pyfrag")
    if "pyfrag" not in head:
        raise head["pyfrag"].error("is missing", "start the spec with the line 'pyfrag: 1'")
    if "study" not in head:
        raise head["study"].error("is missing", suggest("", keys["study"]["enum"]))
    find_problems(head).raise_any()
    return head


def case_trees(tree: Node, compare: Node, whole_spec: Collection[str]) -> dict[str, Node]:
    base = tree.without("compare")
    axes = [list(axis.value.items()) for _, axis in compare.children()]
    count = math.prod(len(axis) for axis in axes)
    if count > limits.CASES:
        raise compare.error(
            ("compare",), f"gives more than {limits.CASES} cases", "split the study"
        )
    if count * sum(1 for _ in base.walk()) > 2 * limits.SPEC_VALUES:
        raise compare.error(
            ("compare",),
            f"the cases hold more than {2 * limits.SPEC_VALUES:,} values together",
            "split the study, or keep long tables in data files",
        )
    for path, node in compare.walk(("compare",)):
        if len(path) == 3 and not (str(path[2]).isprintable() and str(path[2]).strip()):
            raise node.error(path[:2], "an overlay has no printable name", "rename it")
        if len(path) == 3 and "/" in str(path[2]):
            raise node.error(path, "a slash separates the axes in a case's name", "rename it")
        if len(path) == 4 and path[3] in whole_spec:
            raise node.error(path, "is the same for all cases", "give it at the top of the spec")
    trees = {}
    for combination in itertools.product(*axes):
        merged = base
        for _, overlay in combination:
            merged = merged if overlay.value is None else merge(merged, overlay)
        trees["/".join(name for name, _ in combination) or _ONLY_CASE] = merged
    return trees


def unused_variables(cases: Sequence[Entry], uses_all: Callable[[Entry], bool]) -> list[Problem]:
    # By text rather than by schema, so that a misspelt key does not also orphan its variable.
    used = {
        node.value[1:].strip()
        for case in cases
        for _, node in case.node.walk()
        if isinstance(node.value, str) and node.value.startswith("$")
    }
    used |= {name for case in filter(uses_all, cases) for name, _ in case["variables"].items()}
    return [
        problem
        for case in cases
        for name, entry in case["variables"].items()
        if name not in used
        for problem in entry.error("is never used", f"use it as ${name}, or remove it").problems
    ]


def overridden(set_values: list[Node], tree: Node, cases: list[Node]) -> list[Problem]:
    """Values from --set that the overlays replace in every case."""
    surviving = {node.place for case in cases for _, node in case.walk()} if set_values else set()
    places = {value.place for value in set_values}
    return [
        problem
        for path, node in tree.without("compare").walk()
        if node.place in places and node.place not in surviving
        for problem in node.error(
            path, "every case of `compare` overrides this", "set it under compare instead"
        ).problems
    ]


def ignored_keys(entry: Entry, whole_spec: Collection[str]) -> Iterator[Problem]:
    """Keys that no case has read. Ask once the cases are planned."""
    for key, child in entry.node.children():
        if key == "assumed" or key in whole_spec:
            continue
        if child.place in entry.reading.read:
            yield from ignored_keys(entry.peek(key), ())
        else:
            fix = "remove it; in an overlay or --set, null removes a key"
            message = "has no effect with the other choices in this spec"
            yield from entry.peek(key).error(message, fix).problems


def assumptions(root: Entry) -> list[str]:
    """The notes under `assumed`, each behind the key it speaks of."""
    return [
        f"{dotted(path[:-1])}: {note.value}".removeprefix(": ")
        for path, node in root.node.walk()
        if path[-1:] == ("assumed",)
        for _, note in node.walk()
        if isinstance(note.value, str)
    ]
