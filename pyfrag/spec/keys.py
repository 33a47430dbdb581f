"""Small builders of JSON Schema. Every key gets a description, every number a dimension."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, TypeAlias

from pyfrag.core import DIMENSIONS, Parameters, parameters_of
from pyfrag.core.parameters import Parameter
from pyfrag.core.ranges import Range

Schema: TypeAlias = dict[str, Any]


def number(
    description: str, dimension: str = "ratio", *, default: float | str | None = None, **bounds: Any
) -> Schema:
    """A number, a quantity with its unit, or `$variable`. `bounds` are those of `Range`, in SI.

    `dimension` is a key of `units.DIMENSIONS`, or ANY_DIMENSION where it depends on another key.
    """
    allowed = Range(**bounds)
    keywords: Schema = {"x-dimension": dimension, "x-range": allowed.bounds}
    keywords |= {"x-integer": True} if allowed.whole else {}
    return _schema(["number", "string"], description, default, keywords)


def integer(
    description: str, *, least: int = 1, most: int = 10**9, default: int | None = None
) -> Schema:
    return number(description, least=least, most=most, whole=True, default=default)


def text(description: str, *, default: str | None = None) -> Schema:
    return _schema("string", description, default, {"minLength": 1, "maxLength": 4000})


def choice(description: str, options: Iterable[str], *, default: str | None = None) -> Schema:
    return _schema("string", description, default, {"enum": list(options)})


def flag(description: str, *, default: bool = False) -> Schema:
    return _schema("boolean", description, default, {})


def listing(
    description: str,
    item: Schema,
    *,
    least: int = 1,
    most: int = 100_000,
    default: list[Any] | None = None,
) -> Schema:
    return _schema(
        "array", description, default, {"items": item, "minItems": least, "maxItems": most}
    )


def section(description: str, required: Iterable[str] = (), /, **keys: Schema) -> Schema:
    """A mapping with fixed keys. Any such mapping may also carry `assumed`."""
    keywords = {"properties": keys | {"assumed": _ASSUMED}, "required": list(required)}
    return _schema("object", description, None, keywords | {"additionalProperties": False})


def named(description: str, item: Schema, *, most: int = 1000) -> Schema:
    """A mapping whose keys are names that the user chooses."""
    return _schema(
        "object", description, None, {"additionalProperties": item, "maxProperties": most}
    )


def either(description: str, *forms: Schema) -> Schema:
    """Forms of different JSON types, such as a number or a list of numbers.

    Keywords apply by type, so the forms can share one schema; errors then stay specific, as they
    would not under `oneOf`.
    """
    merged: Schema = {}
    types: list[str] = []
    for form in forms:
        merged |= form
        types += form["type"] if isinstance(form["type"], list) else [form["type"]]
    return merged | {"type": types, "description": description}


def one_or_more(description: str, item: Schema, most: int = 100) -> Schema:
    return either(description, item, listing("Several.", item, most=most))


def keys_of(kind: type[Parameters], *names: str) -> dict[str, Schema]:
    """The keys for the parameters that a class declares: those named, or else all."""
    declared = parameters_of(kind)
    return {name: _key(declared[name]) for name in names or declared}


def _key(declared: Parameter) -> Schema:
    meaning, default = declared.meaning, None if declared.required else declared.default
    if declared.group:  # nothing in it is required, since an outer section may supply it
        return section(meaning, **keys_of(declared.group))
    if declared.choices:
        return choice(meaning, declared.choices, default=default)
    if default is not None and (unit := DIMENSIONS.get(declared.dimension, ("",))[0]):
        default = f"{default:g} {unit}"
    key = number(meaning, declared.dimension, default=default, **asdict(declared.range))
    if declared.pairs:
        pair = listing("A point.", key | {"description": "A coordinate."}, least=2, most=2)
        return listing(meaning, pair, most=declared.pairs)
    if parts := declared.parts:
        return either(meaning, key, listing("Each part.", key, least=parts, most=parts))
    return key


def section_of(
    description: str, kind: type[Parameters], required: Iterable[str] = (), /, **keys: Schema
) -> Schema:
    """A section with a class's parameters, and further keys. `Entry.build` reads it."""
    needed = [name for name, p in parameters_of(kind).items() if p.required and not p.replaceable]
    return section(description, [*needed, *required], **(keys_of(kind) | keys))


def range_of(schema: Schema) -> Range:
    return Range(**schema["x-range"], whole="x-integer" in schema)


def describe_range(schema: Schema) -> str:
    return range_of(schema).describe(DIMENSIONS.get(schema["x-dimension"], ("",))[0])


def as_written(schema: Schema) -> Schema:
    """Allow `include`, and require nothing: an included file or an overlay may supply it."""
    written = {key: value for key, value in schema.items() if key != "required"}
    for keyword in ("items", "additionalProperties"):
        if isinstance(schema.get(keyword), dict):
            written[keyword] = as_written(schema[keyword])
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    if "object" in kinds or "array" in kinds:
        keys = {key: as_written(value) for key, value in schema.get("properties", {}).items()}
        include = text("A file whose content stands here; keys beside it override.")
        written["properties"] = keys | {"include": include}
        if "object" not in kinds:
            written |= {"type": [*kinds, "object"], "additionalProperties": False}
    return written


def _schema(kind: str | list[str], description: str, default: Any, keywords: Schema) -> Schema:
    given = {} if default is None else {"default": default}
    return {"description": description, "type": kind, **keywords, **given}


_ASSUMED = either(
    "Says which values here are assumed, and why. The report lists it.",
    text("A note."),
    listing("Several notes.", text("A note.")),
)
