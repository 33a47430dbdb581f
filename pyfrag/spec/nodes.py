"""A spec as a tree in which every value remembers where it was written."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from pyfrag.core import InputError
from pyfrag.spec.objects import described, is_object

KeyPath: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Place:
    """Where a value was written. Compared by identity, so it also tells which keys were read."""

    source: str
    line: int | None
    folder: Path  # file names are relative to this


@dataclass(frozen=True, eq=False)
class Node:
    """A scalar, an object, or a list or dict of nodes. `text` is a scalar as it was typed."""

    value: Any
    place: Place
    text: str | None = None

    def plain(self, of_object: Callable[[Any], Any] = described) -> Any:
        if isinstance(self.value, dict):
            return {key: child.plain(of_object) for key, child in self.value.items()}
        if isinstance(self.value, list):
            return [child.plain(of_object) for child in self.value]
        return of_object(self.value) if is_object(self.value) else self.value

    def children(self) -> list[tuple[str | int, "Node"]]:
        if isinstance(self.value, dict):
            return list(self.value.items())
        return list(enumerate(self.value)) if isinstance(self.value, list) else []

    def walk(self, path: KeyPath = ()) -> Iterator[tuple[KeyPath, "Node"]]:
        yield path, self
        for key, child in self.children():
            yield from child.walk((*path, key))

    def without(self, *keys: str) -> "Node":
        return replace(self, value={k: v for k, v in self.value.items() if k not in keys})

    def error(self, path: KeyPath, message: str, fix: str | None = None) -> InputError:
        place = self.place
        return InputError(message, fix=fix, file=place.source, line=place.line, key=dotted(path))


def dotted(path: KeyPath) -> str:
    """`structure.storeys[0].mass`"""
    return "".join(f"[{k}]" if isinstance(k, int) else f".{k}" for k in path).removeprefix(".")


def merge(base: Node, overlay: Node) -> Node:
    """Mappings merge, null removes a key, and anything else replaces."""
    if not (isinstance(base.value, dict) and isinstance(overlay.value, dict)):
        return overlay
    merged = dict(base.value)
    for key, child in overlay.value.items():
        # A key left blank is a slip, not a null: it stays, to be reported.
        if child.value is None and child.text != "":
            merged.pop(key, None)
        else:
            merged[key] = merge(merged[key], child) if key in merged else child
    return replace(base, value=merged)
