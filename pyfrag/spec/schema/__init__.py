"""The JSON Schema of a spec: a module per kind of study, each giving `KEYS` and `REQUIRED`."""

from importlib import import_module

from pyfrag import limits
from pyfrag.spec.schema import risk
from pyfrag.spec.schema.builders import Schema, choice, integer, named, section, text

STUDIES = ("time-history", "test-data", "capacity", "calibration", "random-vibration")

# These hold for the spec as a whole, so no overlay may change them.
WHOLE_SPEC: dict[str, Schema] = {
    "pyfrag": {"description": "Version of the spec language.", "type": "integer", "enum": [1]},
    "study": choice("The kind of study.", STUDIES),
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
    **risk.WHOLE_SPEC,
}


def study_schema(study: str) -> Schema:
    """The schema of one case, after includes and overlays are merged."""
    module = import_module(f"{__name__}.{study.replace('-', '_')}")
    keys = {**WHOLE_SPEC, **module.KEYS, **risk.KEYS}
    return section(module.__doc__ or "", keys, ["pyfrag", "study", *module.REQUIRED])


def editor_schema() -> Schema:
    """The schema of a spec as it is written, for editors."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "pyfrag spec",
        "description": "A seismic fragility study.",
        "type": "object",
        "properties": {key: WHOLE_SPEC[key] for key in ("pyfrag", "study")},
        "anyOf": [{"required": ["pyfrag", "study"]}, {"required": ["include"]}],
        "allOf": [
            {
                "if": {
                    "properties": {"study": {"description": "The kind of study.", "const": study}},
                    "required": ["study"],
                },
                "then": _as_written(study_schema(study)),
            }
            for study in STUDIES
        ],
    }


def _as_written(schema: Schema) -> Schema:
    """Allow `include`, and require nothing: an included file or an overlay may supply it."""
    written = {key: value for key, value in schema.items() if key != "required"}
    for keyword in ("items", "additionalProperties"):
        if isinstance(schema.get(keyword), dict):
            written[keyword] = _as_written(schema[keyword])
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    if "object" in kinds or "array" in kinds:
        keys = {key: _as_written(value) for key, value in schema.get("properties", {}).items()}
        include = text("A file whose content stands here; keys beside it override.")
        written["properties"] = keys | {"include": include}
        if "object" not in kinds:
            written |= {"type": [*kinds, "object"], "additionalProperties": False}
    return written
