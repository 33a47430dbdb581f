"""Monte Carlo in the time domain: each system meets one simulated accelerogram."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from pyfrag.arrays import Floats
from pyfrag.motion.random_vibration import HIGHEST_HZ, PowerSpectrum, oscillator_transfer
from pyfrag.motion.spectral_shape import accelerograms, shaking_time
from pyfrag.soil.surface import ringing_time
from pyfrag.studies.random_vibration.estimates import Estimate
from pyfrag.studies.random_vibration.systems import Outputs, Systems

_DT = 1 / (2 * HIGHEST_HZ)
# Free vibration falls by exp(-3) before it wraps round, and further before the shaking builds up.
_DECAY = 3.0
_LONGEST_REST = 600.0


def time_domain_estimate(
    systems: Systems, spectra: PowerSpectrum, outputs: Outputs, seed: np.random.SeedSequence
) -> Estimate:
    """The same seed gives the same motions at every intensity, but for their scale."""
    rng = np.random.default_rng(seed)
    time = shaking_time(spectra.duration) + _time_to_rest(systems, outputs)
    points = fft.next_fast_len(int(time / _DT) + 1, real=True)
    omega = 2 * np.pi * fft.rfftfreq(points, _DT)
    oscillators = [
        oscillator_transfer(omega, np.array(group.periods), group.damping).astype(np.complex64)
        for group in outputs.oscillators
    ]

    def peaks(responses: NDArray[np.complex64]) -> Floats:
        # Single precision halves the time, and a peak needs nothing like its seven digits.
        return peak_between_samples(fft.irfft(responses, points))

    logs = []
    for rows in systems.blocks(len(systems), omega.size):
        rock = fft.rfft(accelerograms(spectra.take(rows), _DT, points, rng))
        responses = systems.take(rows).transfer(omega, rock).astype(np.complex64)
        floors = (
            peaks(responses[:, outputs.acceleration(group.node), None] * oscillator)
            for group, oscillator in zip(outputs.oscillators, oscillators, strict=True)
        )
        logs.append(outputs.logarithms(peaks(responses), floors))
    return Estimate.of(np.vstack(logs))


def peak_between_samples(histories: Floats) -> Floats:
    """The largest absolute value of periodic histories, by a parabola about the top sample."""
    index = np.abs(histories).argmax(axis=-1, keepdims=True) + np.array([-1, 0, 1])
    near = np.take_along_axis(histories, index % histories.shape[-1], axis=-1).astype(float)
    before, top, after = np.moveaxis(near * np.sign(near[..., 1:2]), -1, 0)
    bend = np.maximum(2 * top - before - after, 1e-300)
    return np.asarray(top + (after - before) ** 2 / (8 * bend))


def _time_to_rest(systems: Systems, outputs: Outputs) -> float:
    building = systems.building
    # Soil springs lengthen the period; twice the fixed-base one allows for that.
    times = [2 * _DECAY * float(np.max(np.sqrt(building.compliance[:, 0]) / building.damping))]
    times += [_DECAY * max(g.periods) / (2 * np.pi * g.damping) for g in outputs.oscillators]
    if systems.soil is not None:
        times.append(ringing_time(systems.soil).max())
    return float(min(max(times), _LONGEST_REST))
