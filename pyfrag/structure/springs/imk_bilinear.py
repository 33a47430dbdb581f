"""The deteriorating bilinear spring of Ibarra, Medina and Krawinkler (2005)."""

from collections.abc import Sequence
from typing import ClassVar

from pyfrag.core import Sampled
from pyfrag.structure.springs import imk


class IMKBilinear(imk.IMKSpring):
    """A bilinear spring with a cap and deterioration, as OpenSees' IMKBilin.

    It has the parameters of `PeakOriented`. Any number may be an array with one value per sample.

    Args:
        gamma: Energy capacity over yield force times yield displacement. A list or tuple has three
            values: for basic strength, post-cap strength and unloading stiffness.
    """

    model: ClassVar[str] = "imk-bilinear"
    modes: ClassVar[tuple[str, ...]] = ("strength", "cap", "unloading")
    gamma: Sampled | Sequence[Sampled] | None = imk.gamma(len(modes))
