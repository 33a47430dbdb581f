"""The median response and its randomness at one level, in the five ways of SMiRT 11, Table 8."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pyfrag.arrays import Floats
from pyfrag.motion.random_vibration import PowerSpectrum, gain, oscillator_transfer
from pyfrag.studies.random_vibration.systems import Outputs, Systems

_TWO_POINTS = np.array([0.5, ndtr(1.0)])


@dataclass(frozen=True)
class Method:
    """The keys of the spec's `response` section that choose among the five."""

    analysis: str
    input: str
    system: str

    def __str__(self) -> str:
        return f"{self.analysis} analysis, {self.input} input, {self.system} system"


@dataclass(frozen=True, eq=False)
class Estimate:
    """One entry for each column of the outputs."""

    median: Floats
    beta: Floats

    @classmethod
    def of(cls, logs: Floats, *steps: Floats) -> "Estimate":
        """From log responses (samples, columns), and each two-point step to the 84 % value."""
        variance = logs.var(axis=0, ddof=1) if len(logs) > 1 else np.zeros(logs.shape[1])
        variance += sum(step.mean(axis=0) ** 2 for step in steps)
        return cls(np.exp(logs.mean(axis=0)), np.sqrt(variance))


class Stationary:
    """Expected peaks under `spectra`: one for each sample, or else the median and the 84 % one."""

    def __init__(self, spectra: PowerSpectrum, outputs: Outputs, *, sampled_input: bool) -> None:
        self.spectra, self.outputs, self.sampled_input = spectra, outputs, sampled_input
        self.oscillators = [
            gain(oscillator_transfer(spectra.omega, np.array(group.periods), group.damping))
            for group in outputs.oscillators
        ]

    def sampled_system(self, systems: Systems) -> Estimate:
        """Cases 2 and 3."""
        omega = self.spectra.omega
        blocks = (
            (rows, gain(systems.take(rows).transfer(omega)))
            for rows in systems.blocks(len(systems), omega.size)
        )
        if self.sampled_input:
            return Estimate.of(np.vstack([self._logs(gains, rows) for rows, gains in blocks]))
        median, upper = np.hstack([[self._logs(g, 0), self._logs(g, 1)] for _, g in blocks])
        return Estimate.of(median, upper - median)

    def two_point_system(self, gains: Floats) -> Estimate:
        """Cases 4 and 5, from the systems' `two_point_gains`."""
        if self.sampled_input:
            median, upper = (self._logs(point, slice(None)) for point in gains)
            return Estimate.of(median, upper - median)
        median = self._logs(gains[0], 0)
        return Estimate.of(
            median, self._logs(gains[0], 1) - median, self._logs(gains[1], 0) - median
        )

    def _logs(self, gains: Floats, inputs: int | slice) -> Floats:
        spectrum, outputs = self.spectra.take(inputs), self.outputs
        floors = (
            spectrum.filtered(gains[..., outputs.acceleration(group.node), :]).peaks(oscillator)
            for group, oscillator in zip(outputs.oscillators, self.oscillators, strict=True)
        )
        return np.atleast_2d(outputs.logarithms(spectrum.peaks(gains), floors))


def two_point_gains(systems: Systems, omega: Floats) -> Floats:
    """The median and 84 % gain over the systems at each frequency, (2, responses, frequencies)."""
    position = _TWO_POINTS * (len(systems) - 1)
    below, above, share = (
        np.floor(position).astype(int),
        np.ceil(position).astype(int),
        position % 1,
    )
    blocks = []
    for part in systems.blocks(omega.size, len(systems)):
        # A vectorised sort along contiguous rows is much quicker than np.quantile's selection.
        ranked = np.ascontiguousarray(np.moveaxis(gain(systems.transfer(omega[part])), 0, -1))
        ranked.sort()
        blocks.append(
            np.sqrt(ranked[..., below]) * (1 - share) + np.sqrt(ranked[..., above]) * share
        )
    return np.ascontiguousarray(np.moveaxis(np.concatenate(blocks, axis=1) ** 2, -1, 0))
