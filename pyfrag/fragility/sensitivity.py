"""Which variables drive the response."""

from collections.abc import Mapping

import numpy as np

from pyfrag.arrays import Floats


def rank_correlations(variables: Mapping[str, Floats], demand: Floats) -> dict[str, Floats]:
    """Spearman's coefficient of each variable with each column of (trials, levels).

    An infinite demand, a collapse, ranks highest; NaN is left out.
    """
    ranked = {name: _ranks(values) for name, values in variables.items()}
    found = {name: np.full(demand.shape[1], np.nan) for name in variables}
    for level, column in enumerate(demand.T):
        used = ~np.isnan(column)
        response = _ranks(column[used])
        for name, values in variables.items():
            ranks = ranked[name] if used.all() else _ranks(values[used])
            if (size := np.sqrt((ranks**2).sum() * (response**2).sum())) > 0:
                found[name][level] = (ranks * response).sum() / size
    return found


def _ranks(values: Floats) -> Floats:
    """Mid-ranks about their mean. scipy.stats has these, but takes a second to import."""
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(ties) - ties / 2 - values.size / 2)[which])
