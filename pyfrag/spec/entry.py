"""A validated spec as the sections read it: values in SI, errors in place."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from pyfrag.core import limits
from pyfrag.core.arrays import Floats, Sampled
from pyfrag.core.cache import Cache
from pyfrag.core.errors import InputError, Problem, Problems, suggest
from pyfrag.core.parameters import ANY_DIMENSION, Parameters, parameters_of
from pyfrag.core.units import DIMENSIONS, Quantity, Unit, parse_quantity, same_dimension
from pyfrag.spec.keys import Schema, describe_range, range_of
from pyfrag.spec.loader import InputFiles, path_from
from pyfrag.spec.nodes import KeyPath, Node, Place, dotted
from pyfrag.spec.objects import is_object
from pyfrag.spec.parser import from_python
from pyfrag.text.notes import FileNote

# The variables' values in SI, one per sample.
Values: TypeAlias = Mapping[str, Floats]
P = TypeVar("P", bound=Parameters)


@dataclass
class Reading:
    """What reading a case needs and notes. The first three are shared between the cases."""

    files: InputFiles
    read: set[Place] = field(default_factory=set)
    cache: Cache = field(default_factory=Cache)  # so that each file is parsed once
    dimensions: dict[str, str] = field(default_factory=dict)  # of each variable
    constants: dict[str, Quantity] = field(default_factory=dict)  # variables of one value
    notes: dict[FileNote, None] = field(default_factory=dict)  # in order, each once


def child_schema(schema: Schema, key: str | int) -> Schema:
    if isinstance(key, int):
        return dict(schema.get("items", {}))
    child = schema.get("properties", {}).get(key, schema.get("additionalProperties"))
    return child if isinstance(child, dict) else {}


@dataclass(frozen=True, eq=False)
class Entry:
    """One key of a case. An absent key is an Entry too: it is false, and gives its default.

    Indexing notes that a key was read; a key that no case reads is reported as ignored.
    """

    node: Node
    schema: Schema
    path: KeyPath
    reading: Reading
    given: bool = True

    def __bool__(self) -> bool:
        return self.given

    def __contains__(self, key: str) -> bool:
        return self.is_mapping and key in self.node.value

    def __getitem__(self, key: str | int) -> "Entry":
        child = self.peek(key)
        if child.given:
            self.reading.read.add(child.node.place)
        return child

    def __iter__(self) -> Iterator["Entry"]:
        """The items of a list. Any other value counts as a list of one, and nothing as none."""
        if self.is_list:
            return (self[index] for index in range(len(self.node.value)))
        return iter([] if self.node.value is None else [self])

    def peek(self, key: str | int) -> "Entry":
        """Like indexing, without counting as a read."""
        schema, path = child_schema(self.schema, key), (*self.path, key)
        if (self.is_list and isinstance(key, int)) or (isinstance(key, str) and key in self):
            return Entry(self.node.value[key], schema, path, self.reading, self.given)
        default = from_python(schema["default"], "", Path()) if "default" in schema else None
        node = replace(default or Node(None, self.node.place), place=self.node.place)
        return Entry(node, schema, path, self.reading, given=False)

    def allow_unused(self, *keys: str) -> None:
        """Let these keys, and all below them, stand without a report that they are ignored."""
        for key in keys:
            self.reading.read.update(node.place for _, node in self.peek(key).node.walk())

    def items(self) -> list[tuple[str, "Entry"]]:
        return [(key, self[key]) for key in self.node.value] if self.is_mapping else []

    @property
    def is_list(self) -> bool:
        return isinstance(self.node.value, list)

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node.value, dict)

    @property
    def object(self) -> Any:
        """The record, spring or the like that stands here, or else None."""
        return self.node.value if is_object(self.node.value) else None

    @property
    def variable(self) -> str | None:
        """The name in `$name`, if that is what this number is."""
        value = self.node.value
        if "x-dimension" in self.schema and isinstance(value, str) and value.startswith("$"):
            return value[1:].strip()
        return None

    def one_of(self, *keys: str) -> str:
        """Which of these keys is given; an error unless exactly one is."""
        present = [key for key in keys if key in self]
        if len(present) > 1:
            raise self.peek(present[1]).error(
                f"cannot stand beside '{present[0]}'",
                "keep one of them; in an overlay or --set, null removes a key",
            )
        if not present:
            raise self.error("is incomplete", "add one of: " + ", ".join(keys))
        return present[0]

    def plain(self) -> Any:
        return self.node.plain()

    def text(self) -> str:
        return str(self._value())

    def flag(self) -> bool:
        return bool(self._value())

    def integer(self) -> int:
        return round(self.number())

    def number(self, dimension: str | None = None) -> float:
        """The value in SI, where it must be the same for all samples."""
        return self.quantity(dimension).si

    def numbers(self, dimension: str | None = None) -> Floats:
        return np.array([item.number(dimension) for item in self], dtype=float)

    def rising(self) -> Floats:
        if (np.diff(values := self.numbers()) <= 0).any():
            raise self.error("the values must rise", "sort them, and give each once")
        return values

    def quantity(self, dimension: str | None = None) -> Quantity:
        """The value in the user's unit. Give `dimension` where the schema leaves it open."""
        if (name := self.variable) is not None:
            self.check_variable(dimension)
            if name not in self.reading.constants:
                raise self.error(
                    f"${name} varies, but this value must be the same for all samples",
                    "give a number here, and use `compare` to try several",
                )
            quantity = self.reading.constants[name]
        else:
            with self.locate_errors():
                quantity = parse_quantity(self._value(), self._dimension(dimension))
        if quantity.si and not 1 / limits.MAGNITUDE <= abs(quantity.si) <= limits.MAGNITUDE:
            raise self.error(
                f"{self.node.value} is implausibly large or small", "check its exponent"
            )
        if not range_of(self.schema).contains(quantity.si):
            raise self.error(
                f"{self.node.value} is out of range", f"give {describe_range(self.schema)}"
            )
        return quantity

    def sampled(self, values: Values, dimension: str | None = None) -> Sampled:
        """The value in SI: a number, or one per sample if it is a variable."""
        if (name := self.variable) is None:
            return self.number(dimension)
        self.check_variable(dimension)
        if name not in values:
            return self.number(dimension)
        outside = ~range_of(self.schema).contains(values[name])
        if outside.any():
            unit = DIMENSIONS[self.reading.dimensions[name]][0]
            raise self.error(
                f"the variable '{name}' drew {values[name][outside][0]:.4g} {unit}".rstrip()
                + f", and this must be {describe_range(self.schema)}",
                f"give '{name}' bounds, or a distribution that stays in range",
            )
        return values[name]

    def in_unit(self, unit: Unit) -> float:
        """The value in `unit`; exactly as typed if it was typed in that unit."""
        quantity = self.quantity(unit.dimension)
        return (
            quantity.magnitude if quantity.unit.factor == unit.factor else quantity.si / unit.factor
        )

    def build(self, kind: type[P], values: Values, /, **given: Any) -> P:
        """A `kind`, with each of its parameters that is not `given` read from this section."""
        for name, declared in parameters_of(kind).items():
            if name not in given and (name in self or declared.required):
                given[name] = (
                    self[name].integer() if declared.range.whole else self[name].sampled(values)
                )
        with self.locate_errors():
            return kind(**given)

    def file(self, limit: int | None = None) -> Path:
        """The file this names, checked to exist and hashed for the provenance."""
        self._value()
        return self.uses(path_from(self.node), limit)

    def uses(self, file: Path, limit: int | None = None) -> Path:
        """Note a file that this entry leads to, through a glob or an index."""
        with self.locate_errors():
            self.reading.files.add(file, limit)
        return file

    def note(self, *notes: FileNote) -> None:
        """Say how files were read. `check`, the result and the report show it, and its warnings."""
        self.reading.notes.update(dict.fromkeys(notes))

    def variables(self) -> set[str]:
        """Names of the variables used at or below this key."""
        return {entry.variable for entry in self.numbers_within() if entry.variable is not None}

    def variable_problems(self) -> list[Problem]:
        """Each `$name` at or below this key that is unknown or of the wrong dimension."""
        problems = Problems()
        for entry in self.numbers_within():
            if entry.variable is not None:
                with problems.collect():
                    entry.check_variable()
        return problems

    def numbers_within(self) -> Iterator["Entry"]:
        if "x-dimension" in self.schema and type(self.node.value) in (int, float, str):
            yield self
        for key, _ in self.node.children():
            yield from self.peek(key).numbers_within()

    def check_variable(self, dimension: str | None = None) -> None:
        name, known = str(self.variable), self.reading.dimensions
        if name not in known:
            fix = suggest(name, known) if known else "define it under `variables`"
            raise self.error(f"there is no variable '{name}'", fix)
        wanted = self._dimension(dimension)
        if wanted is not None and not same_dimension(known[name], wanted):
            example = DIMENSIONS[wanted][1]
            raise self.error(
                f"the variable '{name}' is a {known[name]}, and this needs a {wanted}",
                f"give its values a unit such as {example}" if example else "drop its unit",
            )

    def error(self, message: str, fix: str | None = None) -> InputError:
        return self.node.error(self.path, message, fix)

    def missing(self) -> InputError:
        return self.error("is missing", f"add it. {self.schema.get('description', '')}")

    @contextmanager
    def locate_errors(self) -> Iterator[None]:
        """Place here any InputError that has no file of its own."""
        try:
            yield
        except InputError as error:
            place = self.node.place
            raise InputError.of(
                p
                if p.file
                else replace(p, file=place.source, line=place.line, key=dotted(self.path))
                for p in error.problems
            ) from None

    def _value(self) -> Any:
        if self.node.value is None:
            raise self.missing()
        return self.node.value

    def _dimension(self, dimension: str | None) -> str | None:
        wanted = dimension or self.schema["x-dimension"]
        return None if wanted == ANY_DIMENSION else wanted
