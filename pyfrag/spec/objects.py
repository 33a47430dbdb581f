"""pyfrag's own objects, such as a record or a spring, as values in a spec that is a dict.

The language knows no such class. A key names those that it takes, and its section reads them.
"""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from pyfrag.core import InputError, Parameters
from pyfrag.spec.keys import Schema


@runtime_checkable
class Summarised(Protocol):
    """An object whose fields are too large to store."""

    def for_provenance(self) -> Mapping[str, object]: ...


def is_object(value: object) -> bool:
    if not is_dataclass(value) or isinstance(value, type):
        return False
    return isinstance(value, Parameters | Summarised)


def or_object(schema: Schema, *kinds: type, several: bool = False) -> Schema:
    """A key that also takes an object of these classes, or with `several` a list of them."""
    return schema | {"x-objects": [kind.__name__ for kind in kinds], "x-several": several}


def only_object(description: str, *kinds: type, several: bool = False) -> Schema:
    """A key that takes nothing that YAML can hold."""
    return or_object({"description": description, "type": "null"}, *kinds, several=several)


def takes(schema: Schema, value: object) -> bool:
    """Whether the value is an object, or a list of them, that this key allows."""
    items = value if isinstance(value, list) and value and schema.get("x-several") else [value]
    # The schema has to stay JSON, so it holds names. No two of pyfrag's classes share one.
    return all(
        is_object(item)
        and any(kind.__name__ in schema.get("x-objects", ()) for kind in type(item).__mro__)
        for item in items
    )


def described(value: Any) -> Any:
    """An object as JSON: the name of its class, and its fields in SI."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)  # null would read as a parameter that was left out
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple):
        return [described(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): described(item) for key, item in value.items()}
    if isinstance(value, Summarised):
        return {"object": type(value).__name__, **described(value.for_provenance())}
    if is_dataclass(value):
        own = {field.name: getattr(value, field.name) for field in fields(value)}
        return {"object": type(value).__name__, **described(own)}
    raise InputError(f"an object in the spec holds a {type(value).__name__}", fix="use numbers")
