"""Uncertain quantities: their distributions, bounds and rank correlations."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from pyfrag.arrays import Floats
from pyfrag.errors import InputError, Problem, suggest
from pyfrag.spec.entry import Entry
from pyfrag.units import Quantity, Unit

_KINDS = ("values", "normal", "lognormal", "uniform", "gumbel")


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

    def medians(self) -> dict[str, Floats]:
        """One sample, with every variable at its median."""
        return {name: variable.at_score(np.zeros(1)) for name, variable in self.by_name.items()}


def read_variables(root: Entry) -> Variables:
    by_name: dict[str, Variable] = {}
    problems: list[Problem] = []
    for name, entry in root["variables"].items():
        try:
            if not re.fullmatch(r"[^\W\d][\w-]{0,99}", name):
                raise entry.error("is not a usable name", "use letters, digits and underscores")
            by_name[name] = read_variable(entry)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    return Variables(by_name, _read_correlation(root["correlations"], list(by_name)))


def read_variable(entry: Entry) -> Variable:
    for number in entry.numbers_within():
        if number.variable is not None:
            raise number.error("a variable cannot depend on another", "give a number")
    kind = entry.one_of(*_KINDS)
    if kind == "values":
        return _read_discrete(entry)
    unit, distribution = _read_distribution(kind, entry[kind])
    variable = Continuous(unit, distribution, *_read_interval(entry["bounds"], unit.dimension))
    if not variable.share > 1e-9:
        raise entry.error(
            "the distribution has next to no probability within its bounds",
            "check the values and their units",
        )
    return variable


def _read_discrete(entry: Entry) -> Discrete:
    unit = entry["values"][0].quantity().unit
    values = entry["values"].numbers(unit.dimension)
    weights = entry["weights"].numbers() if "weights" in entry else np.ones(values.size)
    if weights.size != values.size:
        raise entry["weights"].error(
            f"has {weights.size} weights for {values.size} values", "give one for each"
        )
    order = np.argsort(values, kind="stable")
    return Discrete(unit, values[order], weights[order] / weights.sum())


def _read_distribution(kind: str, entry: Entry) -> tuple[Unit, Any]:
    from scipy import stats

    if kind == "uniform":
        unit = entry[0 if entry.is_list else "min"].quantity().unit
        low, high = _read_interval(entry, unit.dimension)
        return unit, stats.uniform(low, high - low)
    if kind == "lognormal":
        if entry.one_of("median", "mean") == "median":
            median, beta = entry["median"].quantity(), entry["beta"].number()
            return median.unit, stats.lognorm(beta, scale=median.si)
        mean, spread = entry["mean"].quantity(), 1 + entry["cov"].number() ** 2
        return mean.unit, stats.lognorm(math.log(spread) ** 0.5, scale=mean.si / spread**0.5)
    mean = entry["mean"].quantity()
    if entry.one_of("cov", "std") == "std":
        std = entry["std"].number(mean.unit.dimension)
    elif (std := entry["cov"].number() * abs(mean.si)) == 0:
        raise entry["cov"].error("means nothing about a mean of zero", "give `std`")
    if kind == "normal":
        return mean.unit, stats.norm(mean.si, std)
    scale = std * math.sqrt(6) / math.pi
    return mean.unit, stats.gumbel_r(mean.si - np.euler_gamma * scale, scale)


def _read_interval(entry: Entry, dimension: str) -> tuple[float, float]:
    first, last = entry if entry.is_list else (entry["min"], entry["max"])
    low = first.number(dimension) if first else -math.inf
    high = last.number(dimension) if last else math.inf
    if low >= high:
        raise entry.error("the lower end is not below the upper", "check their order and units")
    return low, high


def _read_correlation(entry: Entry, names: list[str]) -> Floats | None:
    if not entry:
        return None
    matrix, seen = np.eye(len(names)), set()
    for pair in entry:
        for item in pair["between"]:
            if item.text() not in names:
                raise item.error(
                    f"there is no variable '{item.text()}'", suggest(item.text(), names)
                )
        i, j = sorted(names.index(item.text()) for item in pair["between"])
        if i == j or (i, j) in seen:
            raise pair.error("repeats a variable or a pair", "name two variables, once")
        seen.add((i, j))
        # The correlation of normal scores that has this rank correlation.
        matrix[i, j] = matrix[j, i] = 2 * math.sin(math.pi * pair["rank"].number() / 6)
    if np.linalg.eigvalsh(matrix)[0] <= 1e-10:
        raise entry.error("these correlations cannot all hold at once", "weaken one or more")
    return matrix
