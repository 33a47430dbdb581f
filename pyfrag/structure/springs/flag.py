"""The flag-shaped spring."""

from typing import ClassVar

from pyfrag.core import Sampled, parameter
from pyfrag.structure.springs.spring import YieldingSpring


class Flag(YieldingSpring):
    """A spring that comes back to the origin, as OpenSees' SelfCentering.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Initial stiffness, in N/m.
        yield_force: The activation force, in N.
        hardening: Stiffness after activation over initial stiffness, from 0 to below 1.
        flag_height: The flag's height over the activation force, from 0 (no damping) to 1.
    """

    model: ClassVar[str] = "flag"
    flag_height: Sampled = parameter(
        "Height of the flag over the yield force, from 0 (no damping) to 1.",
        least=0,
        most=1,
        typical=(0.0, 1.0, (0.1, 0.9)),
    )
