"""The linear spring."""

from typing import ClassVar

from pyfrag.structure.springs.spring import Spring


class Elastic(Spring):
    """A spring that never yields.

    Any number may be an array with one value per sample. Other consistent units do as well.

    Args:
        stiffness: Initial stiffness, in N/m.
    """

    model: ClassVar[str] = "elastic"
    quick_to_fit: ClassVar[bool] = True
