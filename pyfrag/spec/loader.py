"""One tree from a spec file, the files it includes and the `--set` options."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

from pyfrag.core import InputError, limits
from pyfrag.core.warnings import CodedWarning, merge_by_file
from pyfrag.spec.nodes import KeyPath, Node, merge
from pyfrag.spec.objects import is_object
from pyfrag.spec.parser import check_size, from_python, parse_yaml
from pyfrag.text.decode import read_decoded
from pyfrag.text.file_names import on_disk, relative_name, shown

SpecSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
# Either `key.path=YAML` texts, or values by key path.
Overrides: TypeAlias = Iterable[str] | Mapping[str, Any]


@dataclass
class InputFiles:
    """The SHA-256 of every file a study reads, by its path from the spec's folder."""

    folder: Path
    hashes: dict[str, str] = field(default_factory=dict)
    warnings: list[CodedWarning] = field(default_factory=list)  # about the spec's own files
    _added: set[str] = field(default_factory=set)

    def relative(self, path: str | Path) -> str:
        return relative_name(path, self.folder)

    def add(self, path: Path, limit: int | None = None) -> None:
        path = on_disk(path)  # it may be a name from `hashes`
        name = self.relative(path)
        if name in self._added:
            return
        key = shown(name)
        while key in self.hashes:  # another file is really named as this one is shown
            key += "#"
        is_archive = path.suffix.lower() == ".zip"
        limit = limit or (limits.ARCHIVE_FILE_BYTES if is_archive else limits.DATA_FILE_BYTES)
        try:
            if not path.is_file():
                fix = _MISSING_FILE_FIX if path.name.isprintable() else _ESCAPE_FIX
                raise InputError(f"there is no file {path}", fix=fix)
            if path.stat().st_size > limit:
                raise InputError(
                    f"{path} is larger than {limit:,} bytes",
                    fix="check that it is the right file, or split it",
                )
            with path.open("rb") as file:
                self.hashes[key] = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            raise InputError(
                f"cannot read {path}: {error.strerror}", fix=_MISSING_FILE_FIX
            ) from None
        self._added.add(name)


_MISSING_FILE_FIX = "check the name; a path is relative to the file that holds it"
_ESCAPE_FIX = "write the path with / or in single quotes; in double quotes, \\n and \\t are escapes"


def path_from(node: Node) -> Path:
    """The file that a node names. Backslashes are accepted, as specs travel between systems."""
    name = str(node.text).strip().replace("\\", "/").replace("\0", "")
    name = os.path.expanduser(name)  # noqa: PTH111 (Path's raises on ~nobody)
    return on_disk(node.place.folder / name)


def load_tree(source: SpecSource, overrides: Overrides = ()) -> tuple[Node, list[Node], InputFiles]:
    """The whole spec, the values that overrides put into it, and the files read."""
    if isinstance(source, Mapping):
        includes = _Includes(InputFiles(Path()))
        root = includes.expand(from_python(source, "spec", Path()), (), ())
    elif isinstance(source, str | os.PathLike):
        includes = _Includes(InputFiles(Path(source).parent))
        root = includes.read(Path(source), (), ())
    else:
        raise InputError(f"a spec is a file name or a dict, not a {type(source).__name__}")
    if not isinstance(root.value, dict):
        raise root.error((), "this is not a spec", "start from an example: pyfrag init")
    values = []
    for path, value in _parse_overrides(overrides):
        values.append(includes.expand(value, path, ()))
        root = _assign(root, path, 0, values[-1])
    return root, values, includes.files


@dataclass
class _Includes:
    files: InputFiles
    count: int = 0
    parsed: dict[Path, Node] = field(default_factory=dict)

    def read(self, file: Path, path: KeyPath, chain: tuple[Path, ...]) -> Node:
        if file not in self.parsed:
            decoded = read_decoded(file, limit=limits.SPEC_BYTES)
            self.parsed[file] = parse_yaml(decoded.text, shown(file), file.parent)
            self.files.warnings += merge_by_file(decoded.warnings)
            self.files.add(file)
        return self.expand(self.parsed[file], path, (*chain, file.resolve()))

    def expand(self, node: Node, path: KeyPath, chain: tuple[Path, ...]) -> Node:
        self.count += 1
        check_size(self.count, len(path), node.place)
        children = {key: self.expand(child, (*path, key), chain) for key, child in node.children()}
        if isinstance(node.value, list):
            return replace(node, value=list(children.values()))
        if isinstance(node.value, str):
            # A path given from Python is stored with the result, like the rest of the spec.
            return replace(node, value=shown(node.value), text=node.text and shown(node.text))
        if not isinstance(node.value, dict):
            return node
        include = children.pop("include", None)
        beside = replace(node, value=children)
        if include is None:
            return beside
        content = self.included(include, path, chain)
        if children and not isinstance(content.value, dict):
            raise include.error(
                (*path, "include"),
                "the included file holds no mapping for the keys beside it to override",
                "remove those keys",
            )
        return merge(content, beside) if children else content

    def included(self, include: Node, path: KeyPath, chain: tuple[Path, ...]) -> Node:
        key = (*path, "include")
        if not isinstance(include.value, str):
            raise include.error(key, "expected a file name", "write include: name.yaml")
        file = path_from(include)
        try:
            self.files.add(file)
        except InputError as error:
            raise include.error(key, error.problems[0].message, error.problems[0].fix) from None
        if file.resolve() in chain:
            raise include.error(key, f"{file} includes itself", "break the cycle")
        if len(chain) > limits.INCLUDE_DEPTH:
            raise include.error(
                key, f"includes are nested more than {limits.INCLUDE_DEPTH} deep", "flatten them"
            )
        return self.read(file, path, chain)


def _parse_overrides(overrides: Overrides) -> list[tuple[KeyPath, Node]]:
    if isinstance(overrides, Mapping):
        return [
            (_key_path(key), from_python(value, "overrides", Path()))
            for key, value in overrides.items()
        ]
    parsed = []
    for option in overrides:
        key, equals, text = shown(option).partition("=")
        if not equals:
            raise InputError(f"--set {option} has no value", fix="write --set key.path=value")
        parsed.append((_key_path(key), parse_yaml(text, "--set", Path())))
    return parsed


def _key_path(key: str) -> KeyPath:
    parts = tuple(re.sub(r"\[(\d+)\]", r".\1", str(key).strip()).split("."))
    if not all(parts) or len(parts) > limits.NESTING:
        raise InputError(
            f"'{key}' is not a key path", fix="write it like structure.storeys[0].mass"
        )
    return parts


def _assign(node: Node, path: KeyPath, depth: int, value: Node) -> Node:
    """`node` with the value at `path` replaced, or removed if the new one is null."""
    if depth == len(path):
        return value
    key, last = str(path[depth]), depth == len(path) - 1
    if isinstance(node.value, list):
        if not (key.isdecimal() and len(key) < 9 and int(key) < len(node.value)):
            raise value.error(
                path, f"the list has no item {key}", f"it has {len(node.value)}, counted from 0"
            )
        items = list(node.value)
        items[int(key)] = _assign(items[int(key)], path, depth + 1, value)
        return replace(node, value=items)
    if is_object(node.value):
        raise value.error(
            path,
            f"an override cannot reach into a {type(node.value).__name__}",
            "set it whole; dataclasses.replace gives a changed copy",
        )
    if not isinstance(node.value, dict):
        raise value.error(
            path, f"{path[depth - 1]} is a single value, with no key {key}", "set it whole"
        )
    if last and value.value is None and value.text != "":
        if key not in node.value:
            raise value.error(path, "there is no such key to remove", "check its spelling")
        return node.without(key)
    child = node.value.get(key, Node({}, replace(value.place)))
    return replace(node, value=node.value | {key: _assign(child, path, depth + 1, value)})
