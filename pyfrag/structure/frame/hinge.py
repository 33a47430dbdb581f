"""A plastic hinge in the terms of the literature, and the spring that it becomes."""

from typing import Any

import numpy as np

from pyfrag.core import InputError, Parameters, Sampled, parameter, parameters_of
from pyfrag.structure.frame.cross_section import CrossSection
from pyfrag.structure.springs.bilinear import Bilinear
from pyfrag.structure.springs.elastic import Elastic
from pyfrag.structure.springs.imk_bilinear import IMKBilinear
from pyfrag.structure.springs.peak_oriented import PeakOriented
from pyfrag.structure.springs.spring import Spring, override

BACKBONE = ("yield_moment", "cap_ratio", "plastic_rotation", "post_cap_rotation", "residual")
_DETERIORATING = (*BACKBONE, "energy_capacity", "exponent", "hogging")
# The parameters that each model uses.
HINGE_MODELS: dict[str, tuple[str, ...]] = {
    "elastic": (),
    "pinned": (),
    "bilinear": ("yield_moment", "hardening"),
    "peak-oriented": _DETERIORATING,
    "imk-bilinear": _DETERIORATING,
}
# A model that uses one of these cannot do without it.
NEEDED = ("yield_moment", "hardening", "cap_ratio", "plastic_rotation", "post_cap_rotation")
# The modes of deterioration, in the order of the spring's `gamma`.
ENERGY_MODES = {
    "peak-oriented": ("strength", "post_cap", "reloading", "unloading"),
    "imk-bilinear": ("strength", "post_cap", "unloading"),
}


def _capacity(meaning: str) -> Any:
    return parameter(meaning, "angle", above=0, default=None)


class EnergyCapacity(Parameters):
    """Λ of each mode of deterioration. A mode that has none is off."""

    strength: Sampled | None = _capacity("Λ for the basic strength.")
    post_cap: Sampled | None = _capacity("Λ for the post-cap strength.")
    reloading: Sampled | None = _capacity("Λ for reloading, which `imk-bilinear` lacks.")
    unloading: Sampled | None = _capacity("Λ for the unloading stiffness.")


class _HingeSide(Parameters):
    """The parameters that may differ between sagging and hogging."""

    yield_moment: Sampled | None = parameter(
        "My, the moment at yield.", "moment", above=0, default=None
    )
    cap_ratio: Sampled | None = parameter("Peak moment over My.", least=1, default=None)
    plastic_rotation: Sampled | None = parameter(
        "θp, from yield to the peak.", "angle", above=0, default=None
    )
    post_cap_rotation: Sampled | None = parameter(
        "θpc, from the peak to where the falling line would reach zero.",
        "angle",
        above=0,
        default=None,
    )
    residual: Sampled = parameter("Residual moment over My.", least=0, below=1, default=0.0)


class Hogging(Parameters):
    """What differs with the top of a beam in tension. None is as in sagging."""

    yield_moment: Sampled | None = override(_HingeSide, "yield_moment")
    cap_ratio: Sampled | None = override(_HingeSide, "cap_ratio")
    plastic_rotation: Sampled | None = override(_HingeSide, "plastic_rotation")
    post_cap_rotation: Sampled | None = override(_HingeSide, "post_cap_rotation")
    residual: Sampled | None = override(_HingeSide, "residual")


class Hinge(_HingeSide):
    """Rotations are the spring's own, as OpenSees takes them.

    `energy_capacity` is Λ for all modes, or an `EnergyCapacity`. The energy is Λ My in sagging.
    `section` is the one that gave its parameters, if any did.
    """

    model: str = parameter("The moment-rotation rule.", choices=tuple(HINGE_MODELS))
    hardening: Sampled | None = parameter(
        "`bilinear`: the member's post-yield stiffness over 6 EI / L.",
        least=0,
        below=1,
        default=None,
    )
    energy_capacity: Sampled | EnergyCapacity | None = None
    exponent: Sampled = parameter("Exponent of the deterioration law.", above=0, default=1.0)
    hogging: Hogging | None = parameter(
        "For beams: what differs with the top in tension.", group=Hogging, default=None
    )
    section: CrossSection | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.energy_capacity, EnergyCapacity):
            declared = parameters_of(EnergyCapacity)["strength"]
            checked = declared.checked("energy_capacity", self.energy_capacity)
            object.__setattr__(self, "energy_capacity", checked)
        super().__post_init__()
        for name in HINGE_MODELS[self.model]:
            if name in NEEDED and getattr(self, name) is None:
                raise InputError(f"{name} is missing", fix=f"a {self.model} hinge needs it")

    @property
    def is_pin(self) -> bool:
        return self.model == "pinned"

    def spring(self, stiffness: Sampled, factor: Sampled) -> Spring | None:
        """The spring of initial stiffness ke, in a frame of stiffness factor n; None for a pin.

        Sagging is positive.
        """
        if self.is_pin:
            return None
        if self.model == "elastic":
            return Elastic(stiffness=stiffness)
        assert self.yield_moment is not None
        if self.model == "bilinear":
            assert self.hardening is not None
            # In series with the elastic part, this gives the member its hardening.
            ratio = self.hardening / (1 + factor * (1 - self.hardening))
            return Bilinear(stiffness=stiffness, yield_force=self.yield_moment, hardening=ratio)

        sagging = {name: getattr(self, name) for name in BACKBONE}
        shape, negative = _shape(stiffness, "", **sagging), None
        if self.hogging:
            own = {name: getattr(self.hogging, name) for name in BACKBONE}
            side = sagging | {name: value for name, value in own.items() if value is not None}
            negative = _shape(stiffness, "hogging.", **side)
            negative["strength_ratio"] = side["yield_moment"] / self.yield_moment
        kind = PeakOriented if self.model == "peak-oriented" else IMKBilinear
        return kind(
            stiffness=stiffness,
            yield_force=self.yield_moment,
            gamma=self._gamma(self.yield_moment / stiffness),
            exponent=self.exponent,
            negative=negative,
            **shape,
        )

    def _gamma(self, yield_rotation: Sampled) -> Sampled | tuple[Sampled, ...] | None:
        capacity = self.energy_capacity
        if not isinstance(capacity, EnergyCapacity):
            return None if capacity is None else capacity / yield_rotation
        modes = (getattr(capacity, mode) for mode in ENERGY_MODES[self.model])
        return tuple(np.inf if each is None else each / yield_rotation for each in modes)


PIN = Hinge(model="pinned")


def _shape(stiffness: Sampled, prefix: str, **side: Sampled) -> dict[str, Any]:
    """One side of the backbone in a spring's ratios."""
    yield_rotation, plastic = side["yield_moment"] / stiffness, side["plastic_rotation"]
    hardening = (side["cap_ratio"] - 1) * yield_rotation / plastic
    if np.any(hardening >= 1):
        found, least, where = at_fault(hardening >= 1, plastic, plastic * hardening)
        raise InputError(
            f"{prefix}plastic_rotation is {found:.3g} rad{where}, so the moment would rise more"
            " steeply after yield than before",
            fix=f"give more than {least:.3g} rad, or a lower cap_ratio; check the units of"
            " yield_moment, elastic_modulus and inertia",
        )
    return {
        "hardening": hardening,
        "cap_ductility": 1 + plastic / yield_rotation,
        "post_cap": -side["cap_ratio"] * yield_rotation / side["post_cap_rotation"],
        "residual": side["residual"],
    }


def at_fault(faulty: Any, first: Sampled, second: Sampled) -> tuple[float, float, str]:
    """Two values in the first faulty sample, and words that name it if there are several."""
    index = int(np.argmax(faulty))
    one, other = (float(np.broadcast_to(x, np.size(faulty))[index]) for x in (first, second))
    return one, other, f" in sample {index + 1}" if np.size(faulty) > 1 else ""
