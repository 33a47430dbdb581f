"""The pinching spring of Jaw and Hwang (1988)."""

from typing import ClassVar

from pyfrag.core import Sampled, parameter
from pyfrag.structure.springs.spring import YieldingSpring


class Takeda(YieldingSpring):
    """The five-rule modified Takeda model.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Initial stiffness, in N/m.
        yield_force: In N.
        hardening: Post-yield stiffness over initial stiffness, from 0 to below 1.
        pinching: A ratio, from 0 (most pinching) to 1 (none).
    """

    model: ClassVar[str] = "takeda"
    quick_to_fit: ClassVar[bool] = True
    pinching: Sampled = parameter(
        "From 0 (most pinching) to 1 (none).", least=0, most=1, typical=(0.0, 1.0, (0.01, 0.99))
    )
