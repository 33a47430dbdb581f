"""Small builders of JSON Schema. Every key gets a description, every number a dimension."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

Schema: TypeAlias = dict[str, Any]

ANY_DIMENSION = "any"


def number(
    description: str,
    dimension: str = "ratio",
    *,
    above: float | None = None,
    least: float | None = None,
    below: float | None = None,
    most: float | None = None,
    default: float | str | None = None,
) -> Schema:
    """A number, a quantity with its unit, or `$variable`. Bounds are in SI.

    `dimension` is a key of `units.DIMENSIONS`, or ANY_DIMENSION where it depends on another key.
    """
    bounds = {"above": above, "least": least, "below": below, "most": most}
    return _schema(
        ["number", "string"],
        description,
        default,
        {"x-dimension": dimension, "x-range": {k: v for k, v in bounds.items() if v is not None}},
    )


def integer(
    description: str, *, least: int = 1, most: int = 10**9, default: int | None = None
) -> Schema:
    return number(description, least=least, most=most, default=default) | {"x-integer": True}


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


def section(description: str, keys: Mapping[str, Schema], required: Iterable[str] = ()) -> Schema:
    """A mapping with fixed keys. Any such mapping may also carry `assumed`."""
    return _schema(
        "object",
        description,
        None,
        {
            "properties": {**keys, "assumed": _ASSUMED},
            "required": list(required),
            "additionalProperties": False,
        },
    )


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


def _schema(kind: str | list[str], description: str, default: Any, keywords: Schema) -> Schema:
    given = {} if default is None else {"default": default}
    return {"description": description, "type": kind, **keywords, **given}


_ASSUMED = either(
    "Says which values here are assumed, and why. The report lists it.",
    text("A note."),
    listing("Several notes.", text("A note.")),
)
