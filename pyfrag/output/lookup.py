"""Questions that risk and the exports both ask of a case."""

from dataclasses import replace

import numpy as np

from pyfrag.fragility.measures import Measure, parse_measure
from pyfrag.output.case import Case, Curve, Intensity


def measure_of(intensity: Intensity) -> Measure:
    measure = parse_measure(intensity.measure)
    if intensity.period is not None and intensity.periods is None and measure.is_spectral:
        measure = replace(measure, period=intensity.period)
    if intensity.damping is not None and measure.is_spectral:
        measure = replace(measure, damping=intensity.damping)
    return measure


def by_method(case: Case) -> dict[str, list[Curve]]:
    groups: dict[str, list[Curve]] = {}
    for curve in case.fragility:
        groups.setdefault(curve.method, []).append(curve)
    return groups


def is_defined(curve: Curve) -> bool:
    """False where the analyses gave no curve."""
    return bool(np.isfinite(curve.probability).all())
