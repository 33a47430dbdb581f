"""What a test leaves open. All is in the normal scores of each parameter's prior."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy.special import ndtr

from pyfrag.core import Floats
from pyfrag.core.warnings import CodedWarning

OPEN = 0.75  # a posterior that keeps this share of the prior's spread has learnt little
_LOOSE = 0.25  # with less than this, a parameter is well fixed even if it trades off
_TRADE_OFF = 0.6  # the correlation of two parameters while all others are held
_INVOLVED = 0.3  # a parameter's part in an open combination
_SINGLY = 3  # more open parameters share one warning
# The prior probability beyond the posterior median; more will do if the best fit lies far beyond.
_EDGE, _NEAR_EDGE, _BEYOND = 0.005, 0.35, 3.5


@dataclass(frozen=True, eq=False)
class Identification:
    """From posterior draws, the least-squares fit, and the covariance before the test."""

    names: Sequence[str]
    scores: Floats
    best: Floats
    prior: Floats

    @cached_property
    def spread_kept(self) -> Floats:
        return np.asarray(self.scores.std(axis=0) / np.sqrt(np.diag(self.prior)))

    def open(self) -> list[str]:
        return [
            name for name, kept in zip(self.names, self.spread_kept, strict=True) if kept > OPEN
        ]

    def trade_offs(self) -> list[list[str]]:
        """Groups in which a change of one parameter can make up for a change of another."""
        precision = np.linalg.pinv(np.atleast_2d(np.cov(self.scores.T)))
        learnt = np.abs(precision - np.linalg.pinv(self.prior))
        tied = learnt > _TRADE_OFF * np.sqrt(np.abs(np.outer(*[np.diag(precision)] * 2)))
        pairs = [
            [self.names[i], self.names[j]]
            for i, j in combinations(range(len(self.names)), 2)
            if tied[i, j] and self.spread_kept[[i, j]].max() > _LOOSE
        ]
        return pairs + [group for group in self._open_combinations() if group not in pairs]

    def warnings(self) -> Iterator[CodedWarning]:
        centre = np.median(self.scores, axis=0)
        for name, middle, fitted in zip(self.names, centre, self.best, strict=True):
            held_back = fitted * np.sign(middle) > _BEYOND
            if ndtr(-abs(middle)) < (_NEAR_EDGE if held_back else _EDGE):
                yield CodedWarning(
                    "prior-edge",
                    f"The test pushes '{name}' to the {'top' if middle > 0 else 'bottom'} of its"
                    " prior: check the units, and widen the prior unless its bound is physical.",
                )
        if len(names := self.open()) > _SINGLY:
            yield CodedWarning(
                "not-identified",
                f"{_listed(names)} are not identified: each posterior keeps more than {OPEN:.0%}"
                " of the prior's spread, so results that depend on them rest on the priors.",
            )
        else:
            for name in names:
                yield CodedWarning(
                    "not-identified",
                    f"'{name}' is not identified: its posterior keeps"
                    f" {self.spread_kept[self.names.index(name)]:.0%} of the prior's spread, so"
                    " results that depend on it rest on the prior.",
                )
        for group in self._open_combinations():
            yield CodedWarning(
                "not-identified",
                f"{_listed(group)} are not identified separately: the test fixes only a"
                " combination of them, and the prior does the rest.",
            )

    def _open_combinations(self) -> Iterator[list[str]]:
        """Of parameters that each look narrowed."""
        narrowed = np.flatnonzero(self.spread_kept <= OPEN)
        if narrowed.size > 1:
            scaled = (self.scores / np.sqrt(np.diag(self.prior)))[:, narrowed]
            variances, directions = np.linalg.eigh(np.cov(scaled.T))
            for direction in directions.T[variances > OPEN**2]:
                yield [self.names[i] for i in narrowed[np.abs(direction) > _INVOLVED]]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
