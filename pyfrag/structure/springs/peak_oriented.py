"""The peak-oriented spring of Ibarra, Medina and Krawinkler (2005)."""

from typing import ClassVar

from pyfrag.structure.springs.imk import IMKSpring


class PeakOriented(IMKSpring):
    """The peak-oriented Ibarra-Medina-Krawinkler model, as OpenSees' IMKPeakOriented.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Initial stiffness, in N/m.
        yield_force: In N.
        hardening: Post-yield stiffness over initial stiffness, from 0 to below 1.
        cap_ductility: Displacement at peak strength over yield displacement; None for no cap.
        post_cap: Stiffness past the cap over initial stiffness; negative.
        residual: Residual strength over yield force.
        ultimate_ductility: The spring fails at this displacement over yield displacement.
        deterioration_rate: A factor on all deterioration but that of the unloading stiffness.
        gamma: Energy capacity over yield force times yield displacement; None or infinity for no
            deterioration. A list or tuple of four gives it for each mode, and an array per sample.
        exponent: The exponent of the deterioration law.
        negative: A dict of what differs on the negative side: `strength_ratio`, and any of the
            parameters from `hardening` to `deterioration_rate`.
    """

    model: ClassVar[str] = "peak-oriented"
    quick_to_fit: ClassVar[bool] = True
