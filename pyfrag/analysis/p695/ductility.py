"""The period-based ductility of FEMA P695, section 6.3, from a first-mode pushover curve."""

import math
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, G, InputError

_RESIDUAL = 0.8


@dataclass(frozen=True)
class PushoverFigures:
    """Vmax in N; δy,eff and δu of the roof in m."""

    peak_shear: float
    yield_displacement: float
    ultimate_displacement: float

    @property
    def ductility(self) -> float:
        return self.ultimate_displacement / self.yield_displacement


def period_based_ductility(
    roof_displacement: Floats,
    base_shear: Floats,
    *,
    weight: float,
    masses: Floats,
    mode_shape: Floats,
    first_period: float,
    code_period: float,
    limit: float = math.inf,
) -> PushoverFigures:
    """All in SI. The displacement rises, and `masses` and `mode_shape` end at the roof.

    `limit` is the roof displacement at which a collapse limit that is not simulated is reached.
    Nothing beyond it counts, not even toward the peak.
    """
    roof, shear = roof_displacement, base_shear
    if is_limited := limit <= roof[-1]:
        before = roof < limit
        roof, shear = (
            np.append(roof[before], limit),
            np.append(shear[before], np.interp(limit, roof, shear)),
        )
    peak = int(shear.argmax())
    if not shear[peak] > 0:
        raise InputError("the pushover has no positive base shear", fix="check the structure")
    if (fallen := np.flatnonzero(shear[peak:] <= _RESIDUAL * shear[peak])).size:
        around = peak + fallen[0] - np.arange(2)
        ultimate = float(np.interp(_RESIDUAL * shear[peak], shear[around], roof[around]))
    elif is_limited:
        ultimate = limit
    else:
        raise InputError(
            f"the pushover ends at a roof displacement of {roof[-1]:.3g} m, before its shear has "
            "fallen to 80 % of the peak or a collapse limit is reached",
            fix="state `p695.ductility`, or give a `demand.collapse_at` that the pushover reaches",
        )
    # Eqs. 6-8 and 6-7
    c0 = mode_shape[-1] * np.sum(masses * mode_shape) / np.sum(masses * mode_shape**2)
    spectral = shear[peak] / weight * G * (max(code_period, first_period) / (2 * math.pi)) ** 2
    return PushoverFigures(float(shear[peak]), float(c0 * spectral), ultimate)
