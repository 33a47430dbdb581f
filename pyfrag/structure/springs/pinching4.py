"""The four-point pinched spring of Lowes, Mitra and Altoontash (2003)."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, ClassVar, cast

import numpy as np

from pyfrag.core import InputError, Sampled, parameter
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.springs.damage import Damage
from pyfrag.structure.springs.spring import (
    NegativeSide,
    NonlinearSpring,
    override,
    sides_of,
    ultimate_ductility,
)

_RATIOS = ("pinch_displacement", "pinch_force", "unloading_force")


class _Loop(NonlinearSpring):
    """The parameters that may differ between the sides."""

    backbone: Sequence[Sequence[Sampled]] = parameter(
        "One to three points after yield, each [displacement, force] over those at yield.",
        above=0,
        pairs=3,
    )
    pinch_displacement: Sampled = parameter(
        "rDisp: displacement at the pinch point over that at the target of reloading.",
        below=1,
        default=0.5,
        typical=(0.5, (0.1, 0.7)),
    )
    pinch_force: Sampled = parameter(
        "rForce: force at the pinch point over that at the target.",
        below=1,
        default=0.25,
        typical=(0.25, (0.15, 0.5)),
    )
    unloading_force: Sampled = parameter(
        "uForce: force at which unloading ends, over that of the third point, or the fourth once "
        "the third is passed. Below `pinch_force`; if negative, unloading stops short of zero.",
        default=0.05,
        typical=(0.05, (-0.1, 0.1)),
    )
    ultimate_ductility: Sampled | None = ultimate_ductility()


class Pinching4NegativeSide(NegativeSide):
    stiffness_ratio: Sampled = parameter(
        "Its stiffness over the positive side's.", above=0, default=1.0, typical=((0.7, 1.4),)
    )
    backbone: Sequence[Sequence[Sampled]] | None = override(_Loop, "backbone")
    pinch_displacement: Sampled | None = override(_Loop, "pinch_displacement")
    pinch_force: Sampled | None = override(_Loop, "pinch_force")
    unloading_force: Sampled | None = override(_Loop, "unloading_force")
    ultimate_ductility: Sampled | None = override(_Loop, "ultimate_ductility")


class Pinching4(_Loop):
    """A pinched spring with a backbone of four points, as OpenSees' Pinching4.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Slope to the first point, in N/m.
        yield_force: Force at the first point, in N.
        backbone: One to three further points, each [displacement, force] over the first point's.
        pinch_displacement: The pinch point's displacement over that of the target of reloading.
        pinch_force: The pinch point's force over that of the target.
        unloading_force: The force at which unloading ends, over that of the third or fourth point.
        ultimate_ductility: The spring fails at this displacement over the first point's.
        damage: A dict of `counts`, `capacity` and the indices `unloading`, `reloading` and
            `strength`. Each index is a dict of `displacement`, `displacement_exponent`, `history`,
            `history_exponent` and `limit`.
        negative: A dict of what differs on the negative side: `strength_ratio`, `stiffness_ratio`,
            and any of the parameters from `backbone` to `ultimate_ductility`.
    """

    model: ClassVar[str] = "pinching4"
    falling_branch: ClassVar[tuple[str, ...]] = ("backbone",)
    damage: Damage | Mapping[str, Any] | None = parameter(
        "How cycles wear the spring; without it they do not.", group=Damage, default=None
    )
    negative: Pinching4NegativeSide | Mapping[str, Any] | None = parameter(
        "What differs on the negative side. Ratios refer to that side's own yield point.",
        group=Pinching4NegativeSide,
        default=None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for prefix, side in sides_of(self).items():
            displacements = [1.0, *(point[0] for point in side["backbone"])]
            if np.any(falls := sum(far <= near for near, far in pairwise(displacements)) > 0):
                raise InputError(
                    f"{prefix}backbone has displacements that do not rise",
                    fix="give each one above the one before it, the yield point coming first",
                    samples=falls,
                )
            if np.any(drops := side["pinch_force"] <= side["unloading_force"]):
                raise InputError(
                    f"{prefix}unloading_force is not below {prefix}pinch_force",
                    fix="lower the one or raise the other; reloading must not lose force",
                    samples=drops,
                )

    @property
    def initial_stiffness(self) -> Sampled:
        if not isinstance(self.negative, Pinching4NegativeSide):
            return self.stiffness
        return cast(Sampled, self.stiffness * np.maximum(self.negative.stiffness_ratio, 1.0))

    def warnings(self) -> Iterator[CodedWarning]:
        if any(np.any(side[name] < 0) for side in sides_of(self).values() for name in _RATIOS[:2]):
            yield CodedWarning(
                "pinch-before-origin",
                "A `pinch_displacement` or `pinch_force` is negative. Rounding can then decide the "
                "route of a cycle, and it can differ from OpenSees'. Look at the spring's loops.",
            )
        damage = self._damage()
        if damage.counts == "energy" and any(
            np.any((index.history != 0) & (index.history_exponent == 0))
            for index in damage.indices().values()
        ):
            yield CodedWarning(
                "constant-damage-term",
                "A `history_exponent` is 0, so that term is a constant here. OpenSees switches it "
                "on and off by rounding while the spring is elastic, and single analyses can "
                "differ from its own by a quarter.",
            )

    def invariants(self) -> set[str]:
        kept = set() if self.negative else {"mirroring"}
        return kept if self.damage else kept | {"step_splitting", "envelope"}

    def _damage(self) -> Damage:
        return self.damage if isinstance(self.damage, Damage) else _NO_DAMAGE

    def _kernel_values(self) -> dict[str, Sampled]:
        values = self._damage().kernel_values()
        for prefix, side in sides_of(self).items():
            own = {name: side[name] for name in ("yield_force", *_RATIOS)}
            own["stiffness"] = self.stiffness * side.get("stiffness_ratio", 1.0)
            ultimate = side["ultimate_ductility"]
            own["ultimate_ductility"] = np.inf if ultimate is None else ultimate
            for number, (displacement, force) in enumerate(filled(side["backbone"]), 2):
                own |= {f"d{number}": displacement, f"f{number}": force}
            values |= {prefix + name: value for name, value in own.items()}
        return values


_NO_DAMAGE = Damage()


def filled(backbone: Sequence[Sequence[Sampled]]) -> list[Sequence[Sampled]]:
    """Three points. Missing ones divide the last line equally, as in GEM's oq-vmtk."""
    *kept, last = backbone
    start, parts = kept[-1] if kept else (1.0, 1.0), 3 - len(kept)
    between = [
        [near + (far - near) * part / parts for near, far in zip(start, last, strict=True)]
        for part in range(1, parts)
    ]
    return [*kept, *between, last]
