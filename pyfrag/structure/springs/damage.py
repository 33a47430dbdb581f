"""The damage indices of the four-point pinched spring."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyfrag.core import InputError, Parameters, Sampled, parameter, parameters_of

INDICES = ("unloading", "reloading", "strength")


class DamageIndex(Parameters):
    """min(limit, displacement × reach ^ displacement_exponent + history × h ^ history_exponent)"""

    displacement: Sampled = parameter(
        "Factor on the largest displacement so far, over that of the last point.",
        default=0.0,
        typical=(0.0, (0.05, 0.5)),
    )
    displacement_exponent: Sampled = parameter(
        "Exponent of that ratio.", least=0, default=1.0, typical=(1.0, (0.5, 2))
    )
    history: Sampled = parameter(
        "Factor on the share of the energy capacity spent, or on the count of cycles.",
        default=0.0,
        typical=(0.0, (0.01, 0.3)),
    )
    history_exponent: Sampled = parameter(
        "Exponent of that share or count.", least=0, default=1.0, typical=(1.0, (0.7, 2))
    )
    limit: Sampled = parameter("The most that the index can be.", typical=((0.1, 0.8),))


def _index(meaning: str) -> Any:
    return parameter(meaning, group=DamageIndex, default=None)


class Damage(Parameters):
    unloading: DamageIndex | Mapping[str, Any] | None = _index(
        "The share of the unloading stiffness that is lost."
    )
    reloading: DamageIndex | Mapping[str, Any] | None = _index(
        "The share by which the target of reloading moves out."
    )
    strength: DamageIndex | Mapping[str, Any] | None = _index(
        "The share of the strength that is lost."
    )
    counts: str = parameter(
        "What the history term counts.", choices=("energy", "cycles"), default="energy"
    )
    capacity: Sampled = parameter(
        "Energy capacity over the area under the backbone. Once it is spent, each index is at its "
        "limit.",
        above=0,
        default=10.0,
        typical=((5, 20),),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, index in self.indices().items():
            if name != "reloading" and (most := np.max(index.limit)) >= 1:
                raise InputError(
                    f"{name}.limit is {most:g}",
                    fix="give a value below 1, so that some is left",
                    samples=index.limit >= 1,
                )
        reloading = self.indices()["reloading"]
        for name in ("limit", "displacement", "history"):
            if (least := np.min(getattr(reloading, name))) <= -1:
                raise InputError(
                    f"reloading.{name} is {least:g}",
                    fix="give a value above -1, or the target moves past the origin",
                )

    def indices(self) -> dict[str, DamageIndex]:
        """All three. One that is left out stays at zero."""
        return {name: getattr(self, name) or _NONE for name in INDICES}

    def kernel_values(self) -> dict[str, Sampled]:
        values = {
            f"{name}.{key}": getattr(index, key)
            for name, index in self.indices().items()
            for key in parameters_of(DamageIndex)
        }
        return values | {"capacity": self.capacity, "counts_cycles": float(self.counts == "cycles")}


_NONE = DamageIndex(limit=0.0)
