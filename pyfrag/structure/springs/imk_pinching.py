"""The pinched spring of Ibarra, Medina and Krawinkler (2005)."""

from typing import ClassVar

from pyfrag.core import Sampled, parameter
from pyfrag.structure.springs.imk import IMKSpring


class IMKPinching(IMKSpring):
    """The peak-oriented model with a pinch point, as OpenSees' IMKPinching.

    It has the parameters of `PeakOriented`, and two more. Any number may be an array with one
    value per sample.

    Args:
        kappa_force: The pinch point's force over that of the direct line to the peak.
        kappa_displacement: How far the pinch point lies towards the origin, from where unloading
            from the peak would end. Both ratios are above 0 and at most 1.
    """

    model: ClassVar[str] = "imk-pinching"
    kappa_force: Sampled = parameter(
        "Force at the pinch point over that of the direct line to the peak.",
        above=0,
        most=1,
        typical=(1.0, (0.1, 0.9)),
    )
    kappa_displacement: Sampled = parameter(
        "How far the pinch point lies towards the origin, from where unloading from the peak ends.",
        above=0,
        most=1,
        typical=(1.0, (0.1, 0.9)),
    )
