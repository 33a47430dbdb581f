"""A building class, and GEM's conventions for what its row leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from pyfrag.core import Floats, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.measures import Measure, parse_measure
from pyfrag.structure.demands import DEMAND_MEASURES, Demand

SHAPES = ("frame", "uniform", "soft-storey")
GEM_STATES = {"slight": 0.05, "moderate": 0.2, "extensive": 0.6, "complete": 1.0}
# Martins and Silva's (2021) thresholds, as shares of Sd at yield and at the last point.
_THRESHOLDS = np.array([[0.75, 0], [0.5, 0.33], [0.25, 0.67], [0, 1]])
_ROOF_MASS, _SOFT_STIFFNESS, _FRAME_EXPONENT, _TALLEST_FRAME = 0.75, 0.2, 0.6, 12
# GEM's four measures, each with the period up to which we choose it.
_MEASURES = {0.0: 0.15, 0.3: (0.3 * 0.6) ** 0.5, 0.6: 0.6**0.5, 1.0: np.inf}


@dataclass(frozen=True, kw_only=True)
class ClassDefaults:
    """For the cells that a row leaves empty. None leaves the choice to the class's source."""

    states: int
    loss_ratios: Sequence[float] | None
    measure: Measure | None
    damping: float | None
    added_beta: float | None
    shape: str = SHAPES[0]
    storey_height: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class BuildingClass:
    """`sd` and `sa` are the capacity curve after the origin, and `thresholds` are in the `demand`.

    All are in SI. A spring that `fails` does so at the last point. `assumed` names the fields
    that come from a convention, and not from the user.
    """

    name: str
    sd: Floats
    sa: Floats
    thresholds: Floats
    loss_ratios: Floats
    measure: Measure
    damping: float
    added_beta: float
    storeys: int = 1
    shape: str = SHAPES[0]
    storey_height: float = 1.0
    fails: bool = True
    assumed: tuple[str, ...] = ()
    warnings: tuple[CodedWarning, ...] = ()

    @property
    def period(self) -> float:
        """On the first slope. A stick's first period is the same."""
        return period_at(self.sd[0], self.sa[0])

    @property
    def demand(self) -> Demand:
        return Demand(DEMAND_MEASURES["drift" if self.storeys > 1 else "displacement"])


def period_at(sd: float, sa: float) -> float:
    return float(2 * np.pi * np.sqrt(sd / sa))


def yield_point(sd: Floats) -> int:
    """The first point of a longer curve is where the building cracks."""
    return 0 if sd.size == 2 else 1


def gem_thresholds(sd: Floats) -> Floats:
    return np.asarray((_THRESHOLDS * sd[[yield_point(sd), -1]]).sum(axis=1))


def nearest_measure(period: float) -> Measure:
    """Sa at a period of 0 is the PGA."""
    return parse_measure(f"SA({next(at for at, up_to in _MEASURES.items() if period <= up_to)})")


def class_measure(text: str) -> Measure:
    """One that can be computed from a motion alone, and that OpenQuake knows."""
    measure = parse_measure(text)
    kind = measure.kind
    usable = kind.compute and kind.customary_unit and kind.periods != "several"
    if not usable or measure.lacks_period or not 0.001 <= (measure.period or 1) <= 100:
        raise InputError(
            f"'{text[:40]}' is no measure for a class",
            fix="write PGA, PGV, or Sa with its period in seconds, such as SA(0.3)",
        )
    return measure


@dataclass(frozen=True, eq=False)
class ModalStick:
    """A stick whose effective mass is 1, as in oq-vmtk. Arrays run from the ground up.

    A storey's displacement and shear are Sd and Sa times its `displacements` and `shears`.
    """

    shape: Floats
    participation: float
    masses: Floats
    displacements: Floats
    shears: Floats


@cache
def first_mode(storeys: int, shape: str) -> ModalStick:
    weights = np.append(np.ones(storeys - 1), _ROOF_MASS)
    if shape == "frame" and storeys <= _TALLEST_FRAME:
        mode = (np.arange(1, storeys + 1) / storeys) ** _FRAME_EXPONENT
    else:
        mode = _shear_mode(weights, _SOFT_STIFFNESS if shape == "soft-storey" else 1.0)
    first, second = (weights * mode).sum(), (weights * mode**2).sum()
    masses = weights * second / first**2
    above = (masses * mode)[::-1].cumsum()[::-1]
    participation = float(first / second)
    displacements = participation * np.diff(mode, prepend=0)
    return ModalStick(mode, participation, masses, displacements, above / above[0])


def _shear_mode(masses: Floats, lowest: float) -> Floats:
    """Of storeys with a stiffness of 1, but for the lowest. It is 1 at the roof."""
    from scipy.linalg import eigh_tridiagonal

    k, root = np.append(lowest, np.ones(masses.size - 1)), np.sqrt(masses)
    diagonal, beside = (k + np.append(k[1:], 0)) / masses, -k[1:] / (root[1:] * root[:-1])
    mode = eigh_tridiagonal(diagonal, beside, select="i", select_range=(0, 0))[1][:, 0] / root
    return np.asarray(mode / mode[-1])
