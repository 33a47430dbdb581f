"""The stochastic method: windowed noise, shaped to the spectrum of a Brune point source."""

import math
from collections.abc import Iterator

import numpy as np

from pyfrag.core import Floats, InputError, Integers, Sampled, parameter
from pyfrag.motion.simulation.model import MotionModel
from pyfrag.motion.simulation.noise import Singles, gaussian_noise
from pyfrag.motion.simulation.regions import REGIONS

# Mean radiation pattern, the free surface, and one horizontal component's share.
_RADIATION = 0.55 * 2 / math.sqrt(2)
_KM = 1000.0
# Saragoni and Hart's window peaks at a fifth of its span and has fallen to 5 % at the end of it.
# The span is twice the duration of shaking. These are Boore's (2003) choices, as recalled.
_PEAK_AT = 0.2
_SHARPNESS = -_PEAK_AT * math.log(0.05) / (1 + _PEAK_AT * (math.log(_PEAK_AT) - 1))
_WINDOW_END = 1.25  # spans; the window is then below 2 %
_QUIET_END = 2.0  # seconds, for a structure's response to a short motion to peak


class StochasticMethod(MotionModel):
    """Unscaled horizontal motions on rock, at a moment magnitude and an epicentral distance.

    All values are SI. Those left as None are the region's. `amplification` holds pairs of a
    frequency in rad/s and a factor, in place of the region's rock profile.
    """

    region: str
    magnitude: Sampled = parameter("Moment magnitude.", least=3, most=9)
    distance: Sampled = parameter("Epicentral distance.", "length", least=0, most=2e6)
    depth: Sampled = parameter(
        "Depth of the source.", "length", least=1000, most=7e5, default=8000.0
    )
    dt: Sampled = parameter("Time step.", "time", above=0, most=0.05, default=0.005)
    stress_drop: Sampled | None = parameter(
        "Brune's stress parameter.", "stress", least=1e4, most=1e9, default=None
    )
    kappa: Sampled | None = parameter(
        "High-frequency decay at the site.", "time", least=0, most=1, default=None
    )
    quality: Sampled | None = parameter(
        "Quality factor Q of the path at 1 Hz.", least=10, default=None
    )
    quality_exponent: Sampled | None = parameter(
        "Exponent of frequency in Q.", least=0, most=2, default=None
    )
    amplification: tuple[tuple[float, float], ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.amplification and (np.diff([at for at, _ in self.amplification]) <= 0).any():
            raise InputError("the amplification needs rising frequencies", fix="sort its points")
        self._require_length()

    def corner_frequency(self) -> Sampled:
        """Brune's corner frequency, in rad/s."""
        stress_drop = self.stress_drop
        if stress_drop is None:
            at_five, slope = REGIONS[self.region].stress_drop
            stress_drop = at_five * power(10.0, slope * np.maximum(self.magnitude - 5, 0))
        root: Sampled = np.cbrt(stress_drop / self._moment())
        return 2 * np.pi * 0.49 * self._shear_velocity() * root

    def source_duration(self) -> Sampled:
        return 2 * np.pi / self.corner_frequency()

    def source_spectrum(self, omega: Floats) -> Floats:
        """Of acceleration: ω² times that of displacement, which starts at the moment."""
        roll_off: Floats = 1 + np.square(omega / self.corner_frequency())
        return self._moment() * omega * omega / roll_off

    def shaking_duration(self) -> Sampled:
        """Seconds of strong shaking: the rupture's, and what the path adds."""
        path = sum(rate * (end - start) for start, end, rate in self._legs("path_duration"))
        return self.source_duration() + path

    def fourier_amplitude(self, omega: Floats) -> Floats:
        """The expected Fourier amplitude of acceleration in m/s, at frequencies above zero."""
        region, hertz = REGIONS[self.region], omega / (2 * np.pi)
        radiated = _RADIATION / (4 * np.pi * region.density * region.shear_velocity**3 * _KM)
        source = self.source_spectrum(omega)
        spreading = sum(rate * np.log(end / start) for start, end, rate in self._legs("spreading"))
        exponent = self._or_regional("quality_exponent")
        quality = self._or_regional("quality") * power(hertz, exponent)
        delay = self._hypocentral() / (quality * region.shear_velocity) + self._or_regional("kappa")
        at, factors = np.array(self.amplification or region.amplification).T
        site = np.interp(np.log(omega if self.amplification else hertz), np.log(at), factors)
        amplitude: Floats = radiated * source * np.exp(-spreading - np.pi * hertz * delay) * site
        return amplitude

    def _or_regional(self, name: str) -> Sampled:
        own: Sampled | None = getattr(self, name)
        return getattr(REGIONS[self.region], name) if own is None else own

    def _shear_velocity(self) -> float:
        return REGIONS[self.region].shear_velocity

    def _moment(self) -> Sampled:
        return power(10.0, 1.5 * self.magnitude + 9.05)  # N m

    def _hypocentral(self) -> Sampled:
        return np.sqrt(self.distance * self.distance + self.depth * self.depth)

    def _legs(self, table: str) -> Iterator[tuple[float, Sampled, float]]:
        """The start and end in km of each stretch of the path, and its constant."""
        legs, km = getattr(REGIONS[self.region], table), self._hypocentral() / _KM
        for (start, constant), (end, _) in zip(legs, [*legs[1:], (np.inf, 0)], strict=True):
            yield start, np.clip(km, start, end), constant

    def _quiet_start(self) -> Sampled:
        """Shaping the spectrum spreads the motion backwards, by a part of the source's duration."""
        return 1.0 + self.source_duration() / 2

    def _duration(self) -> Sampled:
        return self._quiet_start() + _WINDOW_END * 2 * self.shaking_duration() + _QUIET_END

    def _synthesise(self, seed: np.random.SeedSequence, numbers: Integers, length: int) -> Singles:
        from scipy import fft

        time = self.dt * np.arange(float(length)) - self._quiet_start()
        span = np.maximum(time / (2 * self.shaking_duration()), 1e-12)
        window = np.exp(_SHARPNESS * (np.log(span / _PEAK_AT) + 1 - span / _PEAK_AT))
        window = np.where(span <= _WINDOW_END, window, 0).astype(np.float32)
        noise = gaussian_noise(seed, numbers, length) * window
        # By Parseval's theorem, this makes the mean square of the noise's transform one.
        noise /= np.sqrt(np.square(noise).sum(axis=1, keepdims=True))
        omega = 2 * np.pi / (length * self.dt) * np.arange(1.0, length // 2 + 1)
        spectrum = fft.rfft(noise)
        spectrum[:, 0] = 0
        spectrum[:, 1:] *= (self.fourier_amplitude(omega) / self.dt).astype(np.float32)
        motion: Singles = fft.irfft(spectrum, length, overwrite_x=True)
        return motion


def power(base: Sampled, exponent: Sampled) -> Sampled:
    """numpy's power takes short cuts for some shapes of array, which would show in the last bit."""
    return np.exp(exponent * np.log(base))
