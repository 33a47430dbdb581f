"""What the data leave undecided, or decide against the prior."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from pyfrag.arrays import Floats

# A posterior that keeps this share of the prior's spread has learnt little.
UNIDENTIFIED = 0.75
_INVOLVED = 0.3  # a parameter's part in an undecided combination
# The prior probability beyond the posterior median; more will do if the best fit lies far beyond.
_EDGE, _NEAR_EDGE, _BEYOND = 0.005, 0.35, 3.5


def doubts(names: Sequence[str], scores: Floats, best: Floats) -> list[str]:
    """Warnings, from posterior draws and the least-squares fit, as normal scores of each prior."""
    spread, centre = scores.std(axis=0), np.median(scores, axis=0)
    found = []
    for name, width, middle, fitted in zip(names, spread, centre, best, strict=True):
        held_back = fitted * np.sign(middle) > _BEYOND
        if ndtr(-abs(middle)) < (_NEAR_EDGE if held_back else _EDGE):
            found.append(
                f"the test pushes '{name}' to the {'top' if middle > 0 else 'bottom'} of its"
                " prior: check the units, and widen the prior unless its bound is physical"
            )
        if width > UNIDENTIFIED:
            found.append(
                f"'{name}' is not identified: its posterior keeps {width:.0%} of the prior's"
                " spread, so results that depend on it rest on the prior"
            )
    narrowed = np.flatnonzero(spread <= UNIDENTIFIED)
    if narrowed.size > 1:
        variances, directions = np.linalg.eigh(np.cov(scores[:, narrowed].T))
        for direction in directions.T[variances > UNIDENTIFIED**2]:
            involved = ", ".join(f"'{names[i]}'" for i in narrowed[np.abs(direction) > _INVOLVED])
            found.append(
                f"{involved} are not identified separately: the test fixes only a combination"
                " of them, and the prior does the rest"
            )
    return found
