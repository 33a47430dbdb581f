"""Horizontal soil layers on elastic bedrock, for one site or many sampled ones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Floats, Integers, Sampled
from pyfrag.errors import InputError
from pyfrag.ranges import (
    POSITIVE,
    count_samples,
    whole_number,
)
from pyfrag.soil.curves import BELOW_HALF, SoilCurves

_SUBLAYER_THICKNESS = 3.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Ground:
    """Soil or rock at small strain. Poisson's ratio matters to foundations only."""

    velocity: Sampled
    density: Sampled
    damping: Sampled
    poisson: Sampled | None = None

    def __post_init__(self) -> None:
        POSITIVE.sampled("velocity", self.velocity)
        POSITIVE.sampled("density", self.density)
        BELOW_HALF.sampled("damping", self.damping)
        if self.poisson is not None:
            BELOW_HALF.sampled("poisson", self.poisson)


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer(Ground):
    """A layer, linear unless it has `curves`. Each of its sublayers has a strain of its own."""

    thickness: Sampled
    name: str = ""
    curves: SoilCurves | None = None
    sublayers: int = 0  # 0 asks for sublayers of at most 3 m

    def __post_init__(self) -> None:
        super().__post_init__()
        POSITIVE.sampled("thickness", self.thickness)
        if self.curves and np.any(self.damping + self.curves.most_added_damping() >= 0.5):
            raise InputError(
                "damping reaches 0.5 at large strain, where a complex modulus has no meaning",
                fix="lower the layer's damping, or the damping of its curves",
            )
        if not self.sublayers:
            count = math.ceil(float(np.median(self.thickness)) / _SUBLAYER_THICKNESS - 1e-9)
            object.__setattr__(self, "sublayers", max(count, 1))
        whole_number("sublayers", self.sublayers, limits.SOIL_SUBLAYERS)


@dataclass(frozen=True, eq=False)
class Profile:
    """Linear properties, (samples, sublayers + 1), from the surface down.

    The last entry is the bedrock, of infinite thickness.
    """

    thickness: Floats
    velocity: Floats
    density: Floats
    damping: Floats
    poisson: Floats

    def take(self, rows: Integers | slice) -> "Profile":
        return Profile(*(getattr(self, field.name)[rows] for field in fields(self)))

    def tops(self) -> Floats:
        """The depth of the top of each sublayer, and of the bedrock."""
        return np.pad(np.cumsum(self.thickness[:, :-1], axis=1), ((0, 0), (1, 0)))

    def within(self, depth: Sampled) -> Floats:
        """How much of each sublayer lies above `depth`."""
        return np.asarray(np.clip(np.asarray(depth)[..., None] - self.tops(), 0, self.thickness))

    def travel_time(self, depth: Sampled) -> Floats:
        """The time that a shear wave takes from `depth` to the surface."""
        return np.asarray((self.within(depth) / self.velocity).sum(axis=1))


@dataclass(frozen=True, eq=False, kw_only=True)
class Column:
    """Layers from the surface down. Curves are read at `strain_ratio` times the peak strain."""

    layers: tuple[Layer, ...]
    bedrock: Ground
    strain_ratio: Sampled = 0.65

    def __post_init__(self) -> None:
        object.__setattr__(self, "layers", tuple(self.layers))
        POSITIVE.sampled("strain_ratio", self.strain_ratio)
        if not 0 < self.sublayers <= limits.SOIL_SUBLAYERS:
            raise InputError(
                f"a soil column needs 1 to {limits.SOIL_SUBLAYERS} sublayers, not {self.sublayers}",
                fix="give at least one layer, and set `sublayers` on thick ones",
            )
        count_samples(_sizes(self))

    @cached_property
    def samples(self) -> int:
        return count_samples(_sizes(self))

    @property
    def sublayers(self) -> int:
        return sum(layer.sublayers for layer in self.layers)

    def take(self, indices: Integers) -> "Column":
        """The columns of these samples. A property that is not sampled serves any index."""
        taken: Column = _take(self, indices)
        return taken

    def small_strain(self, samples: int | None = None) -> Profile:
        """The profile before shaking. A single column is repeated if `samples` asks for more."""
        grounds = [*self.layers, self.bedrock]
        counts = [*(layer.sublayers for layer in self.layers), 1]
        shape = (self.samples if samples is None else samples,)

        def table(values: list[Sampled]) -> Floats:
            columns = [np.broadcast_to(value, shape) for value in values]
            return np.repeat(np.stack(columns, axis=1, dtype=float), counts, axis=1)

        return Profile(
            table([*(layer.thickness / layer.sublayers for layer in self.layers), np.inf]),
            table([ground.velocity for ground in grounds]),
            table([ground.density for ground in grounds]),
            table([ground.damping for ground in grounds]),
            table([np.nan if ground.poisson is None else ground.poisson for ground in grounds]),
        )

    def degradation(self, peak_strain: Floats) -> tuple[Floats, Floats]:
        """G/G0 and added damping, shaped like a profile, for peak strains (samples, sublayers)."""
        effective = peak_strain * np.asarray(self.strain_ratio)[..., None]
        shape = (len(peak_strain), self.sublayers + 1)
        ratio, added = np.ones(shape), np.zeros(shape)
        start = 0
        for layer in self.layers:
            part = np.s_[:, start : start + layer.sublayers]
            if layer.curves:
                ratio[part], added[part] = layer.curves.at(effective[part])
            start += layer.sublayers
        return ratio, added


def _sizes(value: Any, name: str = "") -> Iterator[tuple[str, int]]:
    if isinstance(value, np.ndarray):
        yield name, value.size
    elif isinstance(value, tuple):
        for item in value:
            yield from _sizes(item)
    elif is_dataclass(value):
        for field in fields(value):
            yield from _sizes(getattr(value, field.name), field.name)


def _take(value: Any, indices: Integers) -> Any:
    if isinstance(value, np.ndarray):
        return value[indices] if value.size > 1 else value
    if isinstance(value, tuple):
        return tuple(_take(item, indices) for item in value)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(
            value, **{f.name: _take(getattr(value, f.name), indices) for f in fields(value)}
        )
    return value
