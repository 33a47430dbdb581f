"""Fragility from safety margins, with randomness (βr) and uncertainty (βu) kept apart.

Margins are tabulated against intensity, because soil that softens makes the response grow more
slowly than the shaking. With a margin Am / a the curves are the usual double lognormal ones.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from pyfrag.arrays import Floats, Integers
from pyfrag.fragility.curves import TabulatedCurve

# The shared response, in standard deviations; a failure probability of 1e-19 still lies inside.
_DEVIATES = np.linspace(-10.0, 10.0, 2001)
# Evenly spaced, so that the 5 % and 95 % quantiles over a family are its curves of that confidence.
CONFIDENCES = (0.01, *(step / 20 for step in range(1, 20)), 0.99)


@dataclass(frozen=True, eq=False)
class Margin:
    """ln(median capacity / median response) and its betas, each (levels, checks).

    The checks of one failure mode, such as its storeys, share one response, so the mode is as
    likely as its likeliest check.
    """

    log_median: Floats
    response_r: Floats
    response_u: Floats
    capacity_r: Floats
    capacity_u: Floats

    @classmethod
    def of(cls, *parts: Floats | float) -> "Margin":
        """From the five fields in order, broadcast against each other."""
        return cls(*np.broadcast_arrays(*parts))

    @classmethod
    def joined(cls, margins: Sequence["Margin"]) -> "Margin":
        return cls(*(np.hstack([getattr(m, f.name) for m in margins]) for f in fields(cls)))

    @property
    def beta_r(self) -> Floats:
        return np.hypot(self.response_r, self.capacity_r)

    @property
    def beta_u(self) -> Floats:
        return np.hypot(self.response_u, self.capacity_u)

    def probability(self, confidence: float | None = None) -> Floats:
        """At each level, the probability not exceeded with this confidence; with None, the mean."""
        return np.asarray(ndtr(self._probits(confidence).max(axis=1)))

    def governing(self, confidence: float | None = None) -> Integers:
        """The likeliest check at each level."""
        return np.asarray(self._probits(confidence).argmax(axis=1))

    def take(self, checks: Integers) -> "Margin":
        """One check for each level."""
        return Margin(
            *(np.take_along_axis(getattr(self, f.name), checks[:, None], 1) for f in fields(self))
        )

    def terms(self, confidence: float | None) -> tuple[Floats, Floats, Floats]:
        """The log margin, and the betas of response and of capacity that are left to chance."""
        if confidence is None:
            response = np.hypot(self.response_r, self.response_u)
            return self.log_median, response, np.hypot(self.capacity_r, self.capacity_u)
        return self.log_median - self.beta_u * ndtri(confidence), self.response_r, self.capacity_r

    def _probits(self, confidence: float | None) -> Floats:
        margin, response, capacity = self.terms(confidence)
        return np.asarray(-margin / np.maximum(np.hypot(response, capacity), 1e-12))


@dataclass(frozen=True, eq=False)
class Series:
    """Fails when any item does. The items share their response; their capacities are independent.

    On a confidence curve every item is taken at that confidence at once, which widens the band.
    """

    items: tuple[Margin, ...]

    def probability(self, confidence: float | None = None) -> Floats:
        log_survival = np.zeros(())
        for item in self.items:
            margin, response, capacity = item.take(item.governing(confidence)).terms(confidence)
            # An exact capacity makes a step, which is rounded to the width that the grid resolves.
            width = np.maximum(capacity, np.maximum(0.01 * response, 1e-12))
            log_survival = log_survival + log_ndtr((margin - response * _DEVIATES) / width)
        weights = np.exp(-0.5 * _DEVIATES**2)
        probability = -np.expm1(log_survival) @ (weights / weights.sum())
        return np.asarray(np.clip(probability, *self.bounds(confidence)))

    def bounds(self, confidence: float | None = None) -> tuple[Floats, Floats]:
        """The probabilities were the items fully dependent, and were they independent."""
        each = np.array([item.probability(confidence) for item in self.items])
        with np.errstate(divide="ignore"):
            return each.max(axis=0), -np.expm1(np.log1p(-each).sum(axis=0))


@dataclass(frozen=True, eq=False)
class ConfidenceCurves:
    """The mean curve, and the family of curves at `CONFIDENCES`."""

    mean: TabulatedCurve
    family: TabulatedCurve

    @classmethod
    def of(
        cls, levels: Floats, probability: Callable[[float | None], Floats]
    ) -> "ConfidenceCurves":
        """Stronger shaking passes through weaker, so no curve is let fall as the level rises."""
        tables = np.maximum.accumulate([probability(q) for q in (None, *CONFIDENCES)], axis=1)
        return cls(TabulatedCurve(levels, tables[0]), TabulatedCurve(levels, tables[1:]))

    def at(self, confidence: float) -> TabulatedCurve:
        table = self.family.probabilities[CONFIDENCES.index(confidence)]
        return TabulatedCurve(self.family.levels, table)

    def hclpf(self) -> float:
        """The intensity with 95 % confidence of no more than 5 % probability; NaN if none."""
        return float(self.at(0.95).intensity_at(0.05))
