"""Many building classes as the samples of one stick, so that the kernel runs them together."""

from collections.abc import Sequence

import numpy as np

from pyfrag.structure.classes.building import BuildingClass, first_mode
from pyfrag.structure.springs.pinching4 import Pinching4, filled
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure

# GEM's degrading option. Its terms with an exponent of 0 are constants, and are written as such.
_CONSTANT = {"displacement": 0.1, "displacement_exponent": 0.0, "limit": 0.2}
_DEGRADATION = {
    "unloading": _CONSTANT,
    "reloading": _CONSTANT,
    "strength": {"history": 0.4, "history_exponent": 0.4, "limit": 0.9},
}


def class_sticks(classes: Sequence[BuildingClass], *, degrading: bool) -> StickStructure:
    """The classes must be alike in their number of storeys, and in whether they fail."""
    modes = [first_mode(each.storeys, each.shape) for each in classes]
    displacements = np.array(
        [m.displacements * c.sd[0] for m, c in zip(modes, classes, strict=True)]
    )
    shears = np.array([m.shears * c.sa[0] for m, c in zip(modes, classes, strict=True)])
    ratios = (np.column_stack([c.sd / c.sd[0], c.sa / c.sa[0]])[1:].tolist() for c in classes)
    backbone = np.array([filled(points) for points in ratios]).transpose(1, 2, 0)
    heights = np.array([[each.storey_height] * each.storeys for each in classes])
    stick = Stick(
        masses=list(np.array([mode.masses for mode in modes]).T),
        heights=list(heights.T),
        springs=[
            Pinching4(
                stiffness=shear / displacement,
                yield_force=shear,
                backbone=[list(point) for point in backbone],
                ultimate_ductility=backbone[-1, 0] if classes[0].fails else None,
                damage=_DEGRADATION if degrading else None,
            )
            for displacement, shear in zip(displacements.T, shears.T, strict=True)
        ],
        damping_ratio=np.array([each.damping for each in classes]),
    )
    return StickStructure(stick, None, 1 / heights)
