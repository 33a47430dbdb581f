"""Uncertain quantities: their distributions, and their values in standard normal space."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from pyfrag.core import Floats, Unit
from pyfrag.core.units import Quantity

_GRID = np.linspace(-10, 10, 8001)


@dataclass(frozen=True, eq=False)
class Discrete:
    """Representative values in SI, rising, with weights that sum to one."""

    unit: Unit
    values: Floats
    weights: Floats

    def quantile(self, probability: Floats) -> Floats:
        index = np.searchsorted(np.cumsum(self.weights), probability, side="right")
        return self.values[np.minimum(index, self.values.size - 1)]

    def at_score(self, score: Floats) -> Floats:
        return self.quantile(ndtr(score))


@dataclass(frozen=True, eq=False)
class Continuous:
    """A frozen scipy distribution in SI, truncated to `low` and `high`."""

    unit: Unit
    distribution: Any
    low: float = -math.inf
    high: float = math.inf

    @cached_property
    def _tails(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            return float(self.distribution.cdf(self.low)), float(self.distribution.sf(self.high))

    @property
    def share(self) -> float:
        """The probability between the bounds, before truncation."""
        return 1 - sum(self._tails)

    def quantile(self, probability: Floats) -> Floats:
        return self.at_score(ndtri(np.clip(probability, 1e-16, 1 - 1e-16)))

    def at_score(self, score: Floats) -> Floats:
        """The value at a standard normal score, worked from the nearer tail to keep its digits."""
        (below, above), tail = self._tails, self.share * ndtr(-np.abs(score))
        drawn = np.where(
            score < 0, self.distribution.ppf(below + tail), self.distribution.isf(above + tail)
        )
        return np.asarray(np.clip(drawn, self.low, self.high))

    def log_density(self, value: Floats) -> Floats:
        density = self.distribution.logpdf(value) - math.log(self.share)
        return np.where((value >= self.low) & (value <= self.high), density, -np.inf)


Variable = Discrete | Continuous


@dataclass(frozen=True, eq=False)
class Variables:
    """The variables of a case. `correlation` is that of their normal scores, or None."""

    by_name: dict[str, Variable]
    correlation: Floats | None = None

    def constants(self) -> dict[str, Quantity]:
        return {
            name: Quantity(float(v.values[0]) / v.unit.factor, v.unit)
            for name, v in self.by_name.items()
            if isinstance(v, Discrete) and v.values.size == 1
        }

    def only(self, names: Collection[str]) -> "Variables":
        kept = [index for index, name in enumerate(self.by_name) if name in names]
        by_name = {name: variable for name, variable in self.by_name.items() if name in names}
        if self.correlation is None:
            return Variables(by_name)
        correlation = self.correlation[np.ix_(kept, kept)]
        return Variables(
            by_name, correlation if np.count_nonzero(correlation) > len(kept) else None
        )

    @property
    def vary(self) -> bool:
        return len(self.constants()) < len(self.by_name)

    def medians(self, drawn: Mapping[str, Floats] | None = None) -> dict[str, Floats]:
        """One sample, with every variable at its median. Those of a calibration are `drawn`."""
        others = {name: np.median(draws, keepdims=True) for name, draws in (drawn or {}).items()}
        return others | {name: each.at_score(np.zeros(1)) for name, each in self.by_name.items()}


@dataclass(frozen=True, eq=False)
class StandardNormalSpace:
    """The variables that some keys use, and the interval that those keys allow to each."""

    variables: Variables
    ranges: dict[str, tuple[float, float]]

    @property
    def names(self) -> list[str]:
        return list(self.variables.by_name)

    def values(self, scores: Floats) -> dict[str, Floats]:
        """Values in SI at independent scores, (points, variables). Some may be out of range."""
        columns = zip(self.variables.by_name.items(), self.marginal(scores).T, strict=True)
        return {
            name: np.interp(score, _GRID, self._tables[name])
            if name in self._tables
            else variable.at_score(score)
            for (name, variable), score in columns
        }

    @cached_property
    def _tables(self) -> dict[str, Floats]:
        # A call to scipy.stats costs more than the model does, and a sampler makes thousands.
        # Interpolation moves a lognormal value by a share of at most 1e-6 β².
        by_name = self.variables.by_name
        return {n: v.at_score(_GRID) for n, v in by_name.items() if isinstance(v, Continuous)}

    def medians(self) -> dict[str, Floats]:
        return self.values(np.zeros((1, len(self.names))))

    def clipped(self, values: Mapping[str, Floats]) -> dict[str, Floats]:
        """The same values, each moved to the nearest that its keys allow."""
        return {name: np.clip(values[name], *ends) for name, ends in self.ranges.items()}

    def marginal(self, scores: Floats) -> Floats:
        """Each variable's own normal score, which differs from `scores` under correlation."""
        if self.variables.correlation is None:
            return scores
        return np.asarray(scores @ np.linalg.cholesky(self.variables.correlation).T)

    def out_of_range(self, probability: float) -> list[str]:
        """The variables with more than this probability beyond an end of their range."""
        tails = np.array([probability, 1 - probability])
        values = {name: v.quantile(tails) for name, v in self.variables.by_name.items()}
        return [name for name, ends in self.clipped(values).items() if any(ends != values[name])]
