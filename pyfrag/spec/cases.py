"""A whole spec: its cases, each validated, and what is wrong across them."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from pyfrag import limits
from pyfrag.errors import InputError, Problem, suggest
from pyfrag.spec.entry import Entry, Reading
from pyfrag.spec.loader import InputFiles, Overrides, Source, load_tree
from pyfrag.spec.nodes import Node, dotted, merge
from pyfrag.spec.sampling import stream
from pyfrag.spec.schema import WHOLE_SPEC, study_schema
from pyfrag.spec.schema.builders import Schema, section
from pyfrag.spec.validation import as_intended, find_problems
from pyfrag.spec.variables import Variables, read_variables

_ONLY_CASE = "default"
_ALWAYS_READ = (*WHOLE_SPEC, "assumed")


@dataclass(frozen=True, eq=False)
class CaseSpec:
    """One combination of overlays."""

    name: str
    root: Entry
    variables: Variables
    seed: int
    # Assumptions of another study on which this case builds.
    inherited: list[str] = field(default_factory=list)

    def __getitem__(self, key: str) -> Entry:
        return self.root[key]

    def stream(self, purpose: str, *index: int) -> np.random.SeedSequence:
        return stream(self.seed, purpose, *index)

    def assumptions(self) -> list[str]:
        """The notes under `assumed`, each behind the key it speaks of."""
        return [
            f"{dotted(path[:-1])}: {note.value}".removeprefix(": ")
            for path, node in self.root.node.walk()
            if path[-1:] == ("assumed",)
            for _, note in node.walk()
            if isinstance(note.value, str)
        ] + self.inherited


@dataclass(frozen=True, eq=False)
class Spec:
    """`root` holds the keys that are the same for all cases, `resolved` the spec as plain data."""

    study: str
    name: str
    seed: int
    root: Entry
    cases: tuple[CaseSpec, ...]
    resolved: dict[str, Any]
    files: InputFiles

    def ignored_keys(self) -> list[Problem]:
        """Keys that no case has read. Ask once the cases are planned."""
        return [
            problem
            for case in self.cases
            for entry in _unread(case.root)
            for problem in entry.error(
                "has no effect with the other choices in this spec",
                "remove it; in an overlay or --set, null removes a key",
            ).problems
        ]


def load_spec(source: Source, overrides: Overrides = ()) -> Spec:
    """Load and validate a spec. An InputError lists every fault found."""
    tree, set_values, files = load_tree(source, overrides)
    reading = Reading(files)
    head = _read_head(tree, reading)
    schema = study_schema(head["study"].text())
    problems: list[Problem] = []
    cases = []
    trees = _case_trees(tree, head["compare"].node)
    for name, case_tree in trees.items():
        root = Entry(as_intended(case_tree, schema), schema, (), replace(reading))
        try:
            cases.append(_read_case(name, root, problems))
        except InputError as error:
            problems += error.problems
    if len(cases) == len(trees):
        problems += _unused_variables(cases) + _overridden(set_values, tree, list(trees.values()))
    if problems:
        raise InputError.of(sorted(problems, key=lambda p: (p.file or "", p.line or 0)))
    root = cases[0].root
    default_name = "Unnamed study" if root.node.place.source == "spec" else root.node.place.source
    return Spec(
        study=head["study"].text(),
        name=root["name"].text() if "name" in root else Path(default_name).stem,
        seed=cases[0].seed,
        root=root,
        cases=tuple(cases),
        resolved=tree.plain(),
        files=files,
    )


def _read_head(tree: Node, reading: Reading) -> Entry:
    """The keys that must be right before anything else can be checked."""
    keys = {key: WHOLE_SPEC[key] for key in ("pyfrag", "study", "compare")}
    schema: Schema = section("", keys, ["pyfrag", "study"])
    node = replace(tree, value={key: tree.value[key] for key in keys if key in tree.value})
    head = Entry(as_intended(node, schema), schema, (), reading)
    version = head["pyfrag"].plain()
    if type(version) is int and version > 1:
        raise head["pyfrag"].error(f"this pyfrag reads version 1, not {version}", "upgrade pyfrag")
    if "pyfrag" not in head:
        raise head["pyfrag"].error("is missing", "start the spec with the line 'pyfrag: 1'")
    if "study" not in head:
        raise head["study"].error("is missing", suggest("", keys["study"]["enum"]))
    if problems := find_problems(head):
        raise InputError.of(problems)
    return head


def _case_trees(tree: Node, compare: Node) -> dict[str, Node]:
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
        if len(path) == 4 and path[3] in WHOLE_SPEC:
            raise node.error(path, "is the same for all cases", "give it at the top of the spec")
    trees = {}
    for combination in itertools.product(*axes):
        merged = base
        for _, overlay in combination:
            merged = merged if overlay.value is None else merge(merged, overlay)
        trees["/".join(name for name, _ in combination) or _ONLY_CASE] = merged
    return trees


def _read_case(name: str, root: Entry, problems: list[Problem]) -> CaseSpec:
    found = find_problems(root)
    problems += found
    if broken := [p for p in found if str(p.key).startswith(("variables", "correlations", "seed"))]:
        raise InputError.of(broken)
    variables = read_variables(root)
    root.reading.dimensions = {n: v.unit.dimension for n, v in variables.by_name.items()}
    root.reading.constants = variables.constants()
    # A calibration brings variables of its own, known once the study has opened it.
    if "calibration" not in root:
        problems += root.variable_problems()
    return CaseSpec(name, root, variables, root["seed"].integer())


def _unused_variables(cases: list[CaseSpec]) -> list[Problem]:
    # By text rather than by schema, so that a misspelt key does not also orphan its variable.
    used = {
        node.value[1:].strip()
        for case in cases
        for _, node in case.root.node.walk()
        if isinstance(node.value, str) and node.value.startswith("$")
    }
    return [
        problem
        for case in cases
        for name, entry in case["variables"].items()
        if name not in used
        for problem in entry.error("is never used", f"use it as ${name}, or remove it").problems
    ]


def _overridden(set_values: list[Node], tree: Node, cases: list[Node]) -> list[Problem]:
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


def _unread(entry: Entry) -> Iterator[Entry]:
    for key, child in entry.node.children():
        if key == "assumed" or (not entry.path and key in _ALWAYS_READ):
            continue
        if child.place in entry.reading.read:
            yield from _unread(entry.peek(key))
        else:
            yield entry.peek(key)
