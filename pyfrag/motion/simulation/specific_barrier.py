"""The specific barrier source of Papageorgiou and Aki (1983), in place of Brune's.

Neither that paper nor Halldorsson and Papageorgiou's (2005) calibration could be read. A constant
is *confirmed* if it was seen in a later source, *recalled* if it is from memory, and *chosen* if it
is our own. docs/simulated-motions.md names the sources.
"""

from collections.abc import Iterator

import numpy as np

from pyfrag.core import Floats, InputError, Sampled, parameter
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.simulation.stochastic import StochasticMethod, power

_BAR = 1e5
# The local stress drops are confirmed. The global ones and the slopes are recalled.
REGIMES = {
    name: {"local_stress_drop": local * _BAR, "global_stress_drop": whole * _BAR, "slope": slope}
    for name, local, whole, slope in (
        ("interplate", 161, 30, -0.12),
        ("extensional", 114, 30, -0.12),
        ("intraplate", 180, 60, 0.0),
    )
}
_PIVOT = 6.35  # recalled, as is the way that ζ enters the spectrum
_RUPTURE_SPEED = 0.8  # chosen; a share of the shear-wave velocity
_CORNER = 0.28  # confirmed: Sato and Hirasawa's (1973) crack, at that speed
_MAGNITUDES = (5.0, 8.0)  # beyond these, ζ is a bare extrapolation
_DISTANCES = (20e3, 100e3)  # where the spectra were compared with empirical medians


class SpecificBarrier(StochasticMethod):
    """A fault of equal circular cracks, which start at random times."""

    local_stress_drop: Sampled = parameter(
        "Stress drop of each crack.", "stress", least=1e4, most=1e9
    )
    global_stress_drop: Sampled = parameter(
        "Stress drop of the whole fault.", "stress", least=1e4, most=1e9
    )
    slope: Sampled = parameter(
        "The m in ζ = 10^(2 m (M - 6.35)), which weights the high frequencies.", least=-1, most=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.any(self.subevents() < 1):
            raise InputError(
                f"these stress drops give {np.min(self.subevents()):.2g} cracks, fewer than one",
                fix="keep local_stress_drop at 1.44 times global_stress_drop or more",
            )

    def subevents(self) -> Sampled:
        """The number of cracks, N, which is not rounded."""
        return (np.pi / 4) ** 3 * np.square(self.local_stress_drop / self.global_stress_drop)

    def subevent_radius(self) -> Sampled:
        return self._fault_radius() * np.sqrt(np.pi / (4 * self.subevents()))

    def corner_frequency(self) -> Sampled:
        """That of one crack, in rad/s."""
        return 2 * np.pi * _CORNER * self._shear_velocity() / self.subevent_radius()

    def source_duration(self) -> Sampled:
        """Chosen: the time that the rupture takes to cross the fault."""
        return 2 * self._fault_radius() / (_RUPTURE_SPEED * self._shear_velocity())

    def incoherent_weight(self) -> Sampled:
        """ζ."""
        return power(10.0, 2 * self.slope * (self.magnitude - _PIVOT))

    def source_spectrum(self, omega: Floats) -> Floats:
        count, weight = self.subevents(), self.incoherent_weight()
        in_phase = np.square(np.sinc(omega / (2 * np.pi) * self.source_duration()))
        summed = np.sqrt(count * (weight + (count - weight) * in_phase))
        return super().source_spectrum(omega) * summed / count

    def warnings(self) -> Iterator[CodedWarning]:
        yield CodedWarning(
            "source-unconfirmed",
            "The specific barrier source is not the published model of 2005. Its default local"
            " stress drops and its corner frequency are confirmed; its default global stress drops"
            " and its scaling with magnitude are recalled, and its duration is assumed.",
        )
        if _outside(self.magnitude, *_MAGNITUDES):
            yield CodedWarning(
                "source-out-of-range",
                "Outside magnitudes {:g} to {:g}, the specific barrier source is an"
                " extrapolation.".format(*_MAGNITUDES),
            )
        if _outside(self.distance, *_DISTANCES):
            yield CodedWarning(
                "source-out-of-range",
                "The specific barrier source was compared with empirical spectra only from"
                f" {_DISTANCES[0] / 1000:g} to {_DISTANCES[1] / 1000:g} km; some motions here are"
                " nearer or farther.",
            )

    def _fault_radius(self) -> Sampled:
        radius: Sampled = np.cbrt(7 / 16 * self._moment() / self.global_stress_drop)
        return radius


def _outside(values: Sampled, low: float, high: float) -> bool:
    return bool(np.min(values) < low or np.max(values) > high)
