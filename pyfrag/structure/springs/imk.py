"""What the three springs of Ibarra, Medina and Krawinkler (2005) share."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from pyfrag.core import InputError, Sampled, parameter
from pyfrag.structure.springs.spring import (
    NegativeSide,
    YieldingSpring,
    override,
    sides_of,
    ultimate_ductility,
)

# What the kernel takes for a parameter that is left out. That slope is never reached.
_ABSENT = {"cap_ductility": np.inf, "post_cap": -1.0, "ultimate_ductility": np.inf}


def gamma(modes: int) -> Any:
    return parameter(
        "Energy capacity over yield force times yield displacement; without it nothing "
        "deteriorates. One value, or one for each mode: basic strength, post-cap strength, "
        "reloading (which `imk-bilinear` lacks), unloading stiffness.",
        above=0,
        most=np.inf,
        default=None,
        parts=modes,
        typical=((20, 2000), np.inf),
    )


class _Backbone(YieldingSpring):
    """The parameters that may differ between the sides."""

    cap_ductility: Sampled | None = parameter(
        "Ductility at peak strength, if there is a cap.", above=1, default=None, typical=((1.5, 8),)
    )
    post_cap: Sampled | None = parameter(
        "Post-cap stiffness over initial stiffness: a tabulated 10 % is -0.1.",
        below=0,
        default=None,
        typical=((-0.5, -0.02),),
    )
    residual: Sampled = parameter(
        "Residual over yield strength.", least=0, below=1, default=0.0, typical=(0.0, (0.05, 0.5))
    )
    ultimate_ductility: Sampled | None = ultimate_ductility()
    deterioration_rate: Sampled = parameter(
        "D: a factor on all deterioration but that of the unloading stiffness.",
        above=0,
        most=1,
        default=1.0,
        typical=(1.0, (0.3, 1)),
    )


class IMKNegativeSide(NegativeSide):
    hardening: Sampled | None = override(_Backbone, "hardening")
    cap_ductility: Sampled | None = override(_Backbone, "cap_ductility")
    post_cap: Sampled | None = override(_Backbone, "post_cap")
    residual: Sampled | None = override(_Backbone, "residual")
    ultimate_ductility: Sampled | None = override(_Backbone, "ultimate_ductility")
    deterioration_rate: Sampled | None = override(_Backbone, "deterioration_rate")


class IMKSpring(_Backbone):
    """`modes` are the kernel's names for the parts of `gamma`."""

    modes: ClassVar[tuple[str, ...]] = ("strength", "cap", "reloading", "unloading")
    together: ClassVar[tuple[str, ...]] = ("cap_ductility", "post_cap")
    falling_branch: ClassVar[tuple[str, ...]] = (*together, "residual")
    gamma: Sampled | Sequence[Sampled] | None = gamma(len(modes))
    exponent: Sampled = parameter(
        "Exponent of the deterioration law.", above=0, default=1.0, typical=(1.0, (1, 2))
    )
    negative: IMKNegativeSide | Mapping[str, Any] | None = parameter(
        "What differs on the negative side. Ratios refer to that side's own yield point.",
        group=IMKNegativeSide,
        default=None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        side = sides_of(self).get("negative.")
        if side and (side["cap_ductility"] is None) != (side["post_cap"] is None):
            raise InputError(
                "negative needs both cap_ductility and post_cap, as the positive side has no cap",
                fix="give both, or none",
            )

    def _kernel_values(self) -> dict[str, Sampled]:
        values = super()._kernel_values()
        del values["gamma"], values["negative"]
        shared = ["yield_force", "hardening", "residual", "deterioration_rate", *_ABSENT]
        for prefix, side in sides_of(self).items():
            values |= {prefix + n: _ABSENT[n] if side[n] is None else side[n] for n in shared}
        given = np.inf if self.gamma is None else self.gamma
        parts = given if isinstance(given, Sequence) else [given] * len(self.modes)
        return values | {f"gamma_{m}": part for m, part in zip(self.modes, parts, strict=True)}
