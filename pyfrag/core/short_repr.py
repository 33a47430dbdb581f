"""A model in a line or two, whatever the size of its arrays."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

_MOST_ITEMS = 4


def short_repr(model: Any) -> str:
    """As the call that makes it, without the defaults. A list of models shows only their kinds."""
    shown = [
        f"{field.name}={_value(value)}"
        for field in fields(model)
        if not (_is_plain(value := getattr(model, field.name)) and value == field.default)
    ]
    return f"{type(model).__name__}({', '.join(shown)})"


def _is_plain(value: object) -> bool:
    return (
        value is None
        or isinstance(value, str | int | float)
        or (isinstance(value, tuple) and not value)
    )


def _value(value: Any, listed: bool = False) -> str:
    if isinstance(value, np.ndarray):
        return _value(value.item()) if value.size == 1 else f"<{value.size:,} samples>"
    if isinstance(value, list | tuple):
        items = [_value(item, listed=True) for item in value[:_MOST_ITEMS]]
        items += [f"<{len(value) - _MOST_ITEMS} more>"] if len(value) > _MOST_ITEMS else []
        return f"[{', '.join(items)}]"
    if is_dataclass(value):
        return f"{type(value).__name__}(...)" if listed else short_repr(value)
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
