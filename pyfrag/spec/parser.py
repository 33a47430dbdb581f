"""YAML text or Python data to nodes, within limits on depth and size."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike, fsdecode
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from pyfrag.core import InputError, Problem, limits
from pyfrag.spec.nodes import KeyPath, Node, Place, dotted
from pyfrag.spec.objects import is_object

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# YAML 1.2 numbers. PyYAML's 1.1 rules read 1e-3 as text, 010 as eight and 1:30 as ninety.
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_REAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}(_[0-9]{3}){1,9}")
_WORDS: dict[str, Any] = {
    **dict.fromkeys(("", "~", "null")),
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    ".inf": math.inf,
    "-.inf": -math.inf,
    ".nan": math.nan,
}


def parse_yaml(text: str, source: str, folder: Path) -> Node:
    """Read one YAML document. No tag is honoured, so nothing in it can run."""
    text = text.replace("\xa0", " ")
    try:
        return _Composer(text, source, folder).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = None if mark is None else min(mark.line, text.count("\n")) + 1
        typed = "" if line is None else text.split("\n")[line - 1]
        opened = error.context_mark
        start = f" ({error.context}, from line {opened.line + 1})" if opened else ""
        raise InputError(
            f"not valid YAML: {error.problem}{start}",
            fix=_syntax_fix(typed, error.context or ""),
            file=source,
            line=line,
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            "holds a character that YAML does not allow",
            fix="remove control characters, and save the file as plain text",
            file=source,
        ) from None


def _syntax_fix(line: str, context: str) -> str:
    if "alias" in context:
        return "put a glob that starts with * in quotes, as in '*.AT2'"
    if "quoted scalar" in context and "\\" in line:
        return "write a path with / or in single quotes; in double quotes, \\ starts an escape"
    if "\t" in line:
        return "indent with spaces, not tabs"
    return "check the indentation, brackets and quotes; quote text that holds ': '"


def from_python(data: object, source: str, folder: Path) -> Node:
    """Nodes for a spec given as dicts and lists. pyfrag's own objects stay as they are."""
    count = 0

    def convert(value: Any, path: KeyPath) -> Node:
        nonlocal count
        count += 1
        place = Place(source, None, folder)
        check_size(count, len(path), place)
        if is_object(value):
            return Node(value, place)
        if hasattr(value, "to_numpy") and getattr(value, "ndim", None) == 1:  # a frame's column
            value = value.to_numpy()
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, Mapping):
            return Node({str(k): convert(v, (*path, str(k))) for k, v in value.items()}, place)
        if isinstance(value, list | tuple | range):
            return Node([convert(v, (*path, i)) for i, v in enumerate(value)], place)
        if isinstance(value, PathLike):
            value = fsdecode(value)
        if isinstance(value, int) and abs(value) > 10**30:
            value = math.inf
        if value is None or isinstance(value, bool | int | float | str):
            return Node(value, place, str(value))
        raise Node(None, place).error(
            path,
            f"a spec cannot hold a {type(value).__name__}",
            "use dicts, lists, numbers, text, records, springs and sticks",
        )

    return convert(data, ())


def check_size(values: int, depth: int, place: Place) -> None:
    if depth > limits.NESTING:
        message, fix = f"nested more than {limits.NESTING} deep", "flatten the spec"
    elif values > limits.SPEC_VALUES:
        message = f"expands to more than {limits.SPEC_VALUES:,} values"
        fix = "repeat aliases and includes less, and keep long tables in data files"
    else:
        return
    raise InputError(message, fix=fix, file=place.source, line=place.line)


class _Composer:
    """Builds nodes from the parser's events, counting what aliases would expand to."""

    def __init__(self, text: str, source: str, folder: Path) -> None:
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.source, self.folder = source, folder
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.count = self.deepest = 0
        self.problems: list[Problem] = []

    def document(self) -> Node:
        nodes = [
            self.node(next(self.events), ())
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        nodes = nodes[:1] + [node for node in nodes[1:] if node.value is not None]
        if len(nodes) > 1:
            raise nodes[1].error((), "a second YAML document starts here", "keep one to a file")
        if self.problems:
            raise InputError.of(self.problems)
        return nodes[0] if nodes else Node(None, Place(self.source, None, self.folder), "")

    def node(self, event: Any, path: KeyPath, line: int | None = None) -> Node:
        place = Place(self.source, line or event.start_mark.line + 1, self.folder)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), path, place)
        before, outer_deepest = self.count, self.deepest
        self.count, self.deepest = before + 1, len(path)
        check_size(self.count, len(path), place)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise Node(None, place).error(path, f"the tag {event.tag} is not allowed", "remove it")
        if isinstance(event, yaml.ScalarEvent):
            plain = not event.style and event.tag is None
            node = Node(_scalar(event.value) if plain else event.value, place, event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(self.sequence(path), place)
        else:
            node = Node(self.mapping(path), place)
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - before, self.deepest - len(path)
        self.deepest = max(self.deepest, outer_deepest)
        return node

    def alias(self, anchor: str, path: KeyPath, place: Place) -> Node:
        if anchor not in self.anchors:
            raise Node(None, place).error(
                path,
                f"*{anchor} refers to no finished anchor",
                f"define &{anchor} above it; if it is a glob, put it in quotes",
            )
        node, size, height = self.anchors[anchor]
        self.count += size
        self.deepest = max(self.deepest, len(path) + height)
        check_size(self.count, self.deepest, place)
        return replace(node, place=place)

    def sequence(self, path: KeyPath) -> list[Node]:
        items: list[Node] = []
        previous = None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, (*path, len(items))))
            if previous is not None and _split_at_decimal_comma(previous, event):
                message = f"'{previous.value},{event.value}' would be read as two items"
                fix = "use a decimal point, and a space after each comma between items"
                self.problems += items[-1].error(path, message, fix).problems
            previous = event
        return items

    def mapping(self, path: KeyPath) -> dict[str, Node]:
        own: dict[str, Node] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.node(event, (*path, ""))
            if key.text is None:
                raise key.error(path, "a key must be plain text", "check the brackets and colons")
            value = self.node(next(self.events), (*path, key.text), key.place.line)
            if key.text in own:
                self.problems += key.error(
                    (*path, key.text),
                    f"duplicate key, first given on line {own[key.text].place.line}",
                    "keep one of the two",
                ).problems
            own[key.text] = value
        inherited: dict[str, Node] = {}
        if (parents := own.pop("<<", None)) is not None:
            for parent in parents.value if isinstance(parents.value, list) else [parents]:
                if not isinstance(parent.value, dict):
                    raise parent.error(
                        path, f"<< in {dotted(path)} needs a mapping", "use <<: *name"
                    )
                inherited = parent.value | inherited
        return inherited | own


def _split_at_decimal_comma(before: Any, after: Any) -> bool:
    """`[0,5 g]` or `[0,05]`: a bare whole number, a comma and at once more digits."""
    return (
        isinstance(before, yaml.ScalarEvent)
        and isinstance(after, yaml.ScalarEvent)
        and after.start_mark is not None
        and before.end_mark is not None
        and after.start_mark.line == before.end_mark.line
        and after.start_mark.column == before.end_mark.column + 1
        and _INTEGER.fullmatch(before.value) is not None
        and re.match(r"0[0-9]|[0-9]+ *[A-Za-z%]+($|[^0-9+-])", after.value) is not None
    )


def _scalar(text: str) -> Any:
    if _INTEGER.fullmatch(text) or _GROUPED.fullmatch(text):
        return int(text)
    if len(text) < 400 and _REAL.fullmatch(text):
        return float(text.lower().replace("d", "e"))
    return _WORDS.get(text.lower(), text)
