"""Check one case against its schema, and say what would be right."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from pyfrag.core import InputError, Problems, suggest
from pyfrag.spec.entry import Entry, child_schema
from pyfrag.spec.keys import Schema
from pyfrag.spec.nodes import Node
from pyfrag.spec.objects import is_object, takes
from pyfrag.text import CONTROL_CHARACTER, cells

_KINDS = {
    "object": "a mapping of keys",
    "array": "a list",
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "null": "nothing",
}
_WHERE_OBJECTS_GO = (
    "a Record stands in `ground_motion.records`; in a time-history study a Stick stands for "
    "`structure`, and a spring or a Damper for a storey's `hysteresis` or `damper`"
)


def coerce(node: Node, schema: Schema) -> Node:
    """Read `name: 2024` as text and `measure: PGA` as `pga`, where the schema shows the intent."""
    if isinstance(node.value, dict):
        keys = {k: coerce(v, child_schema(schema, k)) for k, v in node.value.items()}
        return replace(node, value=keys)
    if isinstance(node.value, list):
        return replace(node, value=[coerce(v, child_schema(schema, 0)) for v in node.value])
    if node.value is None or is_object(node.value) or "x-dimension" in schema:
        return node
    options = {cells.key(str(option)): option for option in schema.get("enum", [])}
    if (spelt := cells.key(str(node.text))) in options:
        return replace(node, value=options[spelt])
    if "string" not in schema.get("type", ""):
        return node
    if isinstance(node.value, bool) and "boolean" in schema["type"]:
        return node
    return replace(node, value=CONTROL_CHARACTER.sub(" ", str(node.text)).strip())


def find_problems(root: Entry) -> Problems:
    """Faults of shape, then of units and ranges."""
    # An object is of no JSON type, so the validator stops at each, and `_explain` decides.
    data = root.node.plain(lambda value: value)
    problems = Problems(
        problem
        for error in Draft202012Validator(root.schema).iter_errors(data)
        for explained in _explain(error, root)
        for problem in explained.problems
    )
    for entry in root.numbers_within():
        if entry.variable is None:
            with problems.collect():
                entry.quantity()
    return problems


def _explain(error: ValidationError, root: Entry) -> Iterator[InputError]:
    entry = root
    for key in error.absolute_path:
        entry = entry.peek(key)
    keys = entry.schema.get("properties", {})
    given: Any = error.instance
    limit: Any = error.validator_value
    match error.validator:
        case "type" if takes(entry.schema, given):
            pass
        case "additionalProperties":
            for key in given:
                if key not in keys:
                    yield entry.peek(key).error("unknown key", _instead_of(key, keys))
        case "required":
            unknown = [key for key in given if key not in keys]
            for key in limit:
                misspelt = any(f"'{key}'" in suggest(other, keys) for other in unknown)
                if key not in given and not misspelt:
                    yield entry.peek(key).missing()
        case "enum" if given is not None and not is_object(given):
            shown = _shown(given)[:60]
            yield entry.error(f"{shown} is not known here", suggest(given, map(str, limit)))
        case "enum":
            pass  # the wrong type is reported
        case "type":
            yield _wrong_type(entry, given, [limit] if isinstance(limit, str) else limit)
        case "minItems" | "minProperties":
            yield entry.error(f"has {len(given)} items", f"give at least {limit}")
        case "maxItems" | "maxProperties":
            yield entry.error(f"has {len(given):,} items", f"give at most {limit:,}")
        case "minLength" | "maxLength":
            yield entry.error("is empty or too long", "give from 1 to 4000 characters")
        case _:
            yield entry.error(error.message[:200], entry.schema.get("description"))


def _instead_of(key: str, keys: Schema) -> str:
    if key[:1].isdigit():
        return "if this is the tail of a number, write it with a decimal point, not a comma"
    if ":" in key:
        return "put a space after the colon"
    return suggest(key, (name for name in keys if name != "assumed"))


def _wrong_type(entry: Entry, given: object, kinds: list[str]) -> InputError:
    if "x-dimension" in entry.schema:
        kinds = [kind for kind in kinds if kind != "string"]
    objects = [f"a {name}" for name in entry.schema.get("x-objects", ())]
    wanted = " or ".join(objects if kinds == ["null"] else (_KINDS[kind] for kind in kinds))
    if given is None:
        return entry.error("has no value", f"give {wanted}, or remove the key")
    if is_object(given):
        wanted = " or ".join(dict.fromkeys([wanted, *objects]))
        return entry.error(f"expected {wanted}, found {_shown(given)}", _WHERE_OBJECTS_GO)
    shown = _shown(given)
    fix = entry.schema["description"]
    if kinds == ["array"] and len(shown) < 40:
        fix = f"put it in brackets: [{shown.strip(chr(34))}]"
    elif kinds == ["object"] and "properties" in entry.schema:
        fix = "give the keys " + ", ".join(k for k in entry.schema["properties"] if k != "assumed")
    return entry.error(f"expected {wanted}, found {shown[:40]}", fix)


def _shown(given: object) -> str:
    if is_object(given):
        return f"a {type(given).__name__}"
    return json.dumps(given, ensure_ascii=False, default=lambda value: type(value).__name__)
