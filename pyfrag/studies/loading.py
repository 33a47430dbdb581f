"""From a file or a dict to the validated cases of one kind of study."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from pyfrag.core import Problems
from pyfrag.fragility.section import ADDED_BETA
from pyfrag.risk.section import RISK_KEYS
from pyfrag.spec.cases import (
    WHOLE_SPEC,
    assumptions,
    case_trees,
    overridden,
    read_head,
    unused_variables,
)
from pyfrag.spec.entry import Entry, Reading
from pyfrag.spec.keys import Schema, as_written, choice, section
from pyfrag.spec.loader import InputFiles, Overrides, SpecSource, load_tree
from pyfrag.spec.validation import coerce, find_problems
from pyfrag.structure.external.section import is_external
from pyfrag.studies.expect import EXPECT
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.registry import STUDIES, StudyName, study_kind
from pyfrag.uncertainty.section import read_variables

WHOLE_STUDY = {
    "pyfrag": WHOLE_SPEC["pyfrag"],
    "study": choice("The kind of study.", STUDIES),
    **WHOLE_SPEC,
    "expect": EXPECT,
}


@dataclass(frozen=True, eq=False)
class Spec:
    """`root` holds the keys that are the same for all cases, `resolved` the spec as plain data."""

    study: StudyName
    name: str
    seed: int
    root: Entry
    cases: tuple[CaseSpec, ...]
    resolved: dict[str, object]
    files: InputFiles


def study_schema(study: StudyName) -> Schema:
    """The schema of one case, after includes and overlays are merged."""
    kind = study_kind(study)
    keys = {**WHOLE_STUDY, **kind.keys}
    keys |= {key: schema for key, schema in RISK_KEYS.items() if key not in keys}
    own = keys.get("fragility", section("What to add to the curves."))
    keys["fragility"] = own | {"properties": {"added_beta": ADDED_BETA} | own["properties"]}
    return section(kind.description, ["pyfrag", "study", *kind.required], **keys)


def editor_schema() -> Schema:
    """The schema of a spec as it is written, for editors."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "pyfrag spec",
        "description": "A seismic fragility study.",
        "type": "object",
        "properties": {key: WHOLE_STUDY[key] for key in ("pyfrag", "study")},
        "anyOf": [{"required": ["pyfrag", "study"]}, {"required": ["include"]}],
        "allOf": [
            {
                "if": {
                    "properties": {"study": {"description": "The kind of study.", "const": study}},
                    "required": ["study"],
                },
                "then": as_written(study_schema(study)),
            }
            for study in STUDIES
        ],
    }


def load_spec(source: SpecSource, overrides: Overrides = ()) -> Spec:
    """Load and validate a spec. An InputError lists every fault found."""
    tree, set_values, files = load_tree(source, overrides)
    reading = Reading(files)
    head = read_head(tree, WHOLE_STUDY, reading)
    study = cast(StudyName, head["study"].text())
    schema, problems, cases = study_schema(study), Problems(), []
    if (split := study_kind(study).split) and "compare" in head:
        raise head["compare"].error(
            f"cannot be used in a {study}, whose cases are its classes",
            "give each variant a row of its own, or run the spec again with --set",
        )
    trees = case_trees(tree, head["compare"].node, WHOLE_STUDY)
    for name, case_tree in trees.items():
        root = Entry(coerce(case_tree, schema), schema, (), replace(reading, notes={}))
        with problems.collect():
            cases.append(_read_case(name, root, problems))
    if len(cases) == len(trees):
        problems += unused_variables([case.root for case in cases], is_external)
        problems += overridden(set_values, tree, list(trees.values()))
    problems.sort(key=lambda problem: (problem.file or "", problem.line or 0))
    problems.raise_any()
    root = cases[0].root
    if split:
        cases = list(split(cases[0]))
    default_name = "Unnamed study" if root.node.place.source == "spec" else root.node.place.source
    name = root["name"].text() if "name" in root else Path(default_name).stem
    return Spec(study, name, cases[0].seed, root, tuple(cases), tree.plain(), files)


def _read_case(name: str, root: Entry, problems: Problems) -> CaseSpec:
    faults = find_problems(root)
    problems += faults
    Problems(
        p for p in faults if str(p.key).startswith(("variables", "correlations", "seed"))
    ).raise_any()
    variables = read_variables(root)
    root.reading.dimensions = {n: v.unit.dimension for n, v in variables.by_name.items()}
    root.reading.constants = variables.constants()
    # A calibration brings variables of its own, known once the study has opened it.
    if "calibration" not in root:
        problems += root.variable_problems()
    return CaseSpec(name, root, variables, root["seed"].integer(), assumptions(root))
