"""The smooth bilinear spring of Menegotto and Pinto."""

from typing import ClassVar

from pyfrag.core import Sampled, parameter
from pyfrag.structure.springs.spring import YieldingSpring


class MenegottoPinto(YieldingSpring):
    """A bilinear spring with rounded corners, as OpenSees' `Steel02` without isotropic hardening.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Initial stiffness, in N/m.
        yield_force: In N.
        hardening: Post-yield stiffness over initial stiffness, from 0 to below 1.
        sharpness: R0. The larger it is, the sharper the corner at yield.
        sharpness_loss: cR1, the share of the sharpness that large cycles take away.
        sharpness_ductility: cR2, the plastic excursion over yield that takes half of that share.
    """

    model: ClassVar[str] = "menegotto-pinto"
    sharpness: Sampled = parameter(
        "R0: how sharp the corner at yield is.", above=0, default=15.0, typical=((10.0, 20.0),)
    )
    sharpness_loss: Sampled = parameter(
        "cR1: the share of the sharpness that large cycles take away.",
        least=0,
        most=1,
        default=0.925,
        typical=(0.0, (0.5, 0.925)),
    )
    sharpness_ductility: Sampled = parameter(
        "cR2: the plastic excursion, over the yield displacement, that takes half of that share.",
        above=0,
        default=0.15,
        typical=((0.1, 0.3),),
    )
