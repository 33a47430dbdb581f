"""The numbers of a model, each declared once as a dataclass field.

The check of a Python call, the key in the schema, its reader and its row in the spec reference all
come from that declaration.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar, cast, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core.arrays import Integers, Sampled
from pyfrag.core.errors import InputError, suggest
from pyfrag.core.ranges import Range, check_indices
from pyfrag.core.short_repr import short_repr

T = TypeVar("T")

ANY_DIMENSION = "any"  # for a number whose dimension depends on another key


@dataclass(frozen=True)
class Parameter:
    """`dimension` is a key of `units.DIMENSIONS`. With `parts`, a list of so many may stand.

    It is `replaceable` if a spec may give another key in its place.
    `typical` holds values and (lowest, highest) pairs, from which `pyfrag.testing` draws.

    In place of a number it may be a list of up to so many `pairs`, one of the words in `choices`,
    or a `group` of further parameters, for which a mapping may stand. A refusal starts with the
    name of the parameter, as `damage.strength.limit`.
    """

    meaning: str
    dimension: str
    range: Range
    default: Any = ...
    replaceable: bool = False
    parts: int = 0
    typical: tuple[float | tuple[float, float], ...] = ()
    pairs: int = 0
    choices: tuple[str, ...] = ()
    group: "type[Parameters] | None" = None

    @property
    def required(self) -> bool:
        return self.default is ...

    def checked(self, name: str, value: object) -> Any:
        if value is None and self.default is None:
            return None
        if self.group:
            return value if isinstance(value, self.group) else _group(self.group, name, value)
        if self.pairs:
            return self._pairs(name, value)
        if self.choices:
            if not isinstance(value, str) or value not in self.choices:
                raise InputError(f"{name} is {value!r:.60}", fix=suggest(value, self.choices))
            return value
        if not (self.parts and isinstance(value, Sequence) and not isinstance(value, str)):
            return self.range.sampled(name, value, self.meaning)
        if len(value) != self.parts:
            raise InputError(f"{name} is a list of {len(value)}", fix=self.meaning)
        return tuple(self.range.sampled(name, part, self.meaning) for part in value)

    def _pairs(self, name: str, value: Any) -> tuple[tuple[Sampled, ...], ...]:
        try:
            pairs = [(first, second) for first, second in value]
        except (TypeError, ValueError):
            pairs = []
        if not 1 <= len(pairs) <= self.pairs:
            raise InputError(f"{name} is {value!r:.60}", fix=self.meaning)
        return tuple(
            tuple(self.range.sampled(name, number, self.meaning) for number in pair)
            for pair in pairs
        )


def _group(kind: type["Parameters"], name: str, keys: object) -> "Parameters":
    declared = parameters_of(kind)
    if not isinstance(keys, Mapping):
        raise InputError(f"{name} is {keys!r:.60}", fix="give a dict of: " + ", ".join(declared))
    for key in keys:
        if key not in declared:
            raise InputError(f"{name}.{key} is not known", fix=suggest(key, declared))
    for key, each in declared.items():
        if each.required and key not in keys:
            raise InputError(f"{name}.{key} is missing", fix=f"add it. {each.meaning}")
    try:
        return kind(**keys)
    except InputError as error:
        named = (replace(p, message=f"{name}.{p.message}") for p in error.problems)
        raise InputError.of(named) from None


def refused_name(error: InputError) -> str:
    """The parameter that a model's refusal speaks of."""
    return error.problems[0].message.split()[0]


def parameter(meaning: str, dimension: str = "ratio", **options: Any) -> Any:
    """A field of a subclass of `Parameters`. `options` are those of `Range` and of `Parameter`."""
    bounds = {key.name: options.pop(key.name) for key in fields(Range) if key.name in options}
    declared = Parameter(meaning, dimension, Range(**bounds), **options)
    return field(default=options.get("default", MISSING), metadata={"parameter": declared})


def parameters_of(kind: type["Parameters"]) -> dict[str, Parameter]:
    return {f.name: f.metadata["parameter"] for f in fields(kind) if "parameter" in f.metadata}


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(parameter, field))
@dataclass(frozen=True, eq=False)
class Parameters:
    """A frozen dataclass, as is every subclass. A number may be an array, one per sample."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False, kw_only=True, repr=False)(cls)

    def __repr__(self) -> str:
        return short_repr(self)

    def __post_init__(self) -> None:
        for name, declared in parameters_of(type(self)).items():
            object.__setattr__(self, name, declared.checked(name, getattr(self, name)))
        count_samples(self)

    @cached_property
    def samples(self) -> int:
        return count_samples(self)

    def take(self, indices: ArrayLike) -> Self:
        """The samples with these indices, in the order given. A single sample stands for any."""
        count = self.samples if self.samples > 1 else np.inf
        if not (chosen := check_indices("the choice of samples", indices, count)).size:
            raise InputError("no samples were chosen", fix="give at least one index")
        return take(self, chosen)


def take(value: T, rows: Integers | slice) -> T:
    """`value` with the chosen rows of every array in it. An array of one row stands for any."""
    if isinstance(value, Parameters) and value.samples == 1:
        return value
    taken: Any = value
    if isinstance(value, np.ndarray) and len(value) > 1:
        taken = value[rows]
    elif isinstance(value, tuple):
        taken = tuple(take(item, rows) for item in value)
    elif isinstance(value, dict):
        taken = {key: take(item, rows) for key, item in value.items()}
    elif is_dataclass(value) and not isinstance(value, type):
        taken = replace(
            value, **{f.name: take(getattr(value, f.name), rows) for f in fields(value)}
        )
    return cast(T, taken)


def count_samples(model: object) -> int:
    """The length on which the arrays in a model agree. A length of 1 agrees with any."""
    several = {size: name for name, size in _sizes(model, "") if size != 1}
    if len(several) > 1:
        raise InputError(
            "the numbers of samples differ: "
            + ", ".join(f"{name} has {size}" for size, name in several.items()),
            fix="give each one number, or the same count of them",
        )
    return next(iter(several), 1)


def _sizes(value: object, name: str) -> Iterator[tuple[str, int]]:
    if isinstance(value, np.ndarray):
        yield name, value.size
    elif isinstance(value, tuple):
        for item in value:
            yield from _sizes(item, name)
    elif isinstance(value, Parameters):
        for each in fields(value):
            yield from _sizes(getattr(value, each.name), each.name)
