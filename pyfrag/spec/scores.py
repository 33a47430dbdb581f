"""Variables as functions of standard normal scores, for methods that reach far into the tails."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.variables import Continuous, Variables

# Keeps a value clear of an open bound, and its reciprocal finite.
_CLEAR = 1e-12
_GRID = np.linspace(-10, 10, 8001)


@dataclass(frozen=True, eq=False)
class ScoreSpace:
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

    def held(self, values: Values) -> dict[str, Floats]:
        """The same values, each moved to the nearest that its keys allow."""
        return {name: np.clip(values[name], *ends) for name, ends in self.ranges.items()}

    def marginal(self, scores: Floats) -> Floats:
        """Each variable's own normal score, which differs from `scores` under correlation."""
        if self.variables.correlation is None:
            return scores
        return np.asarray(scores @ np.linalg.cholesky(self.variables.correlation).T)

    def spilling(self, probability: float) -> list[str]:
        """The variables with more than this probability beyond an end of their range."""
        tails = np.array([probability, 1 - probability])
        values = {name: v.quantile(tails) for name, v in self.variables.by_name.items()}
        return [name for name, held in self.held(values).items() if any(held != values[name])]


def score_space(variables: Variables, entries: Iterable[Entry]) -> ScoreSpace:
    """The space of the variables at or below `entries`, without those that have one value."""
    ranges: dict[str, tuple[float, float]] = {}
    constants = variables.constants()
    for number in (number for entry in entries for number in entry.numbers_within()):
        if (name := number.variable) is not None and name not in constants:
            bounds = number.schema["x-range"]
            low, high = ranges.get(name, (-np.inf, np.inf))
            ranges[name] = (
                max(low, bounds.get("least", low), bounds.get("above", -np.inf) + _CLEAR),
                min(high, bounds.get("most", high), bounds.get("below", np.inf) - _CLEAR),
            )
    return ScoreSpace(_only(variables, ranges), ranges)


def _only(variables: Variables, names: Collection[str]) -> Variables:
    kept = [index for index, name in enumerate(variables.by_name) if name in names]
    by_name = {name: variable for name, variable in variables.by_name.items() if name in names}
    if variables.correlation is None:
        return Variables(by_name)
    correlation = variables.correlation[np.ix_(kept, kept)]
    return Variables(by_name, correlation if np.count_nonzero(correlation) > len(kept) else None)
