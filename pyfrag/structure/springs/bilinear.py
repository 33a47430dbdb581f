"""The bilinear spring."""

from typing import ClassVar

from pyfrag.structure.springs.spring import YieldingSpring


class Bilinear(YieldingSpring):
    """A bilinear spring with kinematic hardening, as OpenSees' Steel01.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Initial stiffness, in N/m.
        yield_force: In N.
        hardening: Post-yield stiffness over initial stiffness, from 0 to below 1.
    """

    model: ClassVar[str] = "bilinear"
    quick_to_fit: ClassVar[bool] = True
