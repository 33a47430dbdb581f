"""Warnings about a finished case."""

import math
from collections.abc import Iterator

import numpy as np

from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.support import gap_warnings, narrow_warnings
from pyfrag.motion.random_vibration import HIGHEST_HZ, LOWEST_HZ
from pyfrag.soil.response import soil_warnings
from pyfrag.studies.random_vibration.results import VibrationResults

_PGA_MISFIT, _SPECTRUM_MISFIT = 0.2, 0.1
_FEW_SAMPLES = 30
_LEAST_DAMPING = 0.005


def vibration_warnings(results: VibrationResults) -> Iterator[CodedWarning]:
    axis = results.model.intensity
    yield from _input_warnings(results)
    yield from _period_warnings(results)
    if results.soils:
        yield from _soil_warnings(results)
    analysed = [curve.before or curve for curve in results.curves]
    yield from gap_warnings(analysed, axis, "Add levels there.")
    high = [curve for curve in analysed if curve.probability[0] > 0.5]
    yield from narrow_warnings(high, axis, "Add lower levels.", ["median"])
    if low := [curve.limit_state for curve in analysed if curve.probability[-1] < 0.5]:
        yield CodedWarning(
            "median-extrapolated",
            f"The curve of {', '.join(low)} stays below 50 % at every level, so its median is an"
            " extrapolation and not a capacity: use the HCLPF, the probabilities or the annual"
            " rate.",
        )
    outside = [
        curve.limit_state
        for curve in results.curves
        if not axis.levels[0] <= curve.details.get("hclpf", math.nan) <= axis.levels[-1]
    ]
    if outside:
        yield CodedWarning(
            "hclpf-extrapolated",
            f"The HCLPF of {', '.join(outside)} lies outside the levels, so it is extrapolated or"
            " missing: add levels.",
        )


def _input_warnings(results: VibrationResults) -> Iterator[CodedWarning]:
    model, given = results.model, results.details["input"]
    if abs(given["pga_ratio"] - 1) > _PGA_MISFIT:
        yield CodedWarning(
            "spectrum-pga",
            f"Motions that match the spectrum have a PGA of {given['pga_ratio']:.2f} times the"
            " level: give its medians as ratios to the PGA, from 0.03 s to several seconds.",
        )
    few = 1 < model.samples < _FEW_SAMPLES
    if few:
        yield CodedWarning(
            "few-samples",
            f"{model.samples} samples give only a rough median and beta; 100 is usual.",
        )
    # A few sampled spectra miss their target by chance, which the last warning covers.
    if given["misfit"] > _SPECTRUM_MISFIT and not (few and model.method.input == "sampled"):
        yield CodedWarning(
            "spectrum-misfit",
            f"The input misses its median or 84 % spectrum by up to {100 * given['misfit']:.0f} %:"
            " a stationary motion cannot follow sharp steps, or a median or beta that is much"
            " lower at the shortest periods than on the plateau.",
        )


def _soil_warnings(results: VibrationResults) -> Iterator[CodedWarning]:
    model, axis, soils = results.model, results.model.intensity, results.soils
    strains = np.concatenate([soil.peak_strain.max(axis=1) for soil in soils])
    settled = np.concatenate([soil.converged for soil in soils])
    yield from soil_warnings(strains, settled, axis.levels.repeat(model.samples), axis.unit)
    if np.median(soils[0].profile.damping[:, :-1].max(axis=1)) < _LEAST_DAMPING:
        yield CodedWarning(
            "soil-damping-low",
            f"The soil has less than {100 * _LEAST_DAMPING:g} % damping, so its resonances may be"
            " too narrow for the frequencies that are analysed.",
        )
    softest, last = soils[-1].profile, model.shape.control_periods[-1]
    if (period := 4 * np.median(softest.travel_time(softest.tops()[:, -1]))) > last:
        yield _beyond_spectrum("soil column", float(period), last)


def _beyond_spectrum(what: str, period: float, last: float) -> CodedWarning:
    return CodedWarning(
        "period-beyond-spectrum",
        f"The {what}'s period reaches {period:.3g} s, and the input dies away beyond {last:g} s,"
        " where its spectrum ends: the response is understated.",
    )


def _period_warnings(results: VibrationResults) -> Iterator[CodedWarning]:
    periods = results.periods
    fixed = periods["fixed_base"][0]
    longest = periods["on_soil"][:, 0].max() if "on_soil" in periods else fixed
    last = results.model.shape.control_periods[-1]
    if not 1 / HIGHEST_HZ <= fixed <= 1 / LOWEST_HZ:
        yield CodedWarning(
            "period-not-analysed",
            f"The building's period is {fixed:.3g} s, and only {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz"
            " is analysed: check the units of its masses and stiffnesses.",
        )
    elif longest > last:
        yield _beyond_spectrum("building", longest, last)
