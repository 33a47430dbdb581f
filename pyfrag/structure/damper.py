"""The viscous damper. docs/dampers.md describes it."""

from pyfrag.core import Parameters, Sampled, parameter


class Damper(Parameters):
    """A viscous damper across a storey, as OpenSees' `Viscous`. It has no stiffness.

    At a storey velocity v, its force is `force` (v / `velocity`) ^ `exponent`.
    Any number may be an array with one value per sample.

    Args:
        force: The horizontal force at `velocity`, in N.
        velocity: Of the storey's upper floor relative to its lower floor, in m/s.
        exponent: From 0.05 to 3; 1 is linear.
    """

    force: Sampled = parameter("Horizontal force at `velocity`.", "force", least=0)
    velocity: Sampled = parameter("The storey velocity that gives `force`.", "velocity", above=0)
    exponent: Sampled = parameter(
        "The power of the velocity to which the force is proportional.",
        least=0.05,
        most=3,
        default=1.0,
    )
