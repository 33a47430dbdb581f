"""What unscaled motions give besides curves: the regressions, and a fragility surface."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyfrag.arrays import Floats, Integers
from pyfrag.fragility.cloud import CollapseRegression, DemandRegression
from pyfrag.fragility.resampling import Weighting
from pyfrag.fragility.stripes import Capacity, Stripes
from pyfrag.studies.time_history.limit_states import Estimation
from pyfrag.studies.time_history.outcomes import Outcomes


def cloud_details(
    outcomes: Outcomes, states: Mapping[str, Capacity], how: Estimation, warnings: list[str]
) -> dict[str, Any]:
    """Keys for the case. Doubts are added to `warnings`."""
    cloud, intensity = outcomes.stripes(how.unconverged_fail), outcomes.runs["level"]
    demand, finished, failed = cloud.demand[:, 0], cloud.finished[:, 0], cloud.failed[:, 0]
    everything = Weighting.plain(outcomes.trials)
    regression = DemandRegression.fit(intensity, demand, finished & (demand > 0), everything)
    collapse = CollapseRegression.fit(intensity, failed, finished | failed, everything)
    details: dict[str, Any] = {
        "count": outcomes.trials,
        "collapsed": int(failed.sum()),
        "intercept": regression.intercept[0],
        "slope": regression.slope[0],
        "beta": regression.beta[0],
    }
    if failed.any():
        details |= {
            "collapse_intercept": collapse.intercept[0],
            "collapse_slope": collapse.slope[0],
        }
    if collapse.separated[0]:
        warnings.append(
            "Collapses and survivals do not overlap in intensity, so no maximum-likelihood "
            "collapse curve exists. It is fitted with Jeffreys' prior instead."
        )
    if regression.slope[0] <= 0 or collapse.slope[0] < 0:
        warnings.append("Demand or collapse falls with intensity in this cloud; add motions.")
    levels = outcomes.procedure.scaling.axis.levels
    if states and (levels[0] < intensity.min() or levels[-1] > intensity.max()):
        warnings.append(
            f"The motions span intensities from {intensity.min():.3g} to {intensity.max():.3g}; "
            "at levels beyond that the curves are extrapolated."
        )
    return {"cloud": details} | _surface(outcomes, cloud, states)


def _surface(outcomes: Outcomes, cloud: Stripes, states: Mapping[str, Capacity]) -> dict[str, Any]:
    """The share of exceedances at each magnitude and distance. Records join the nearest pair."""
    motions = outcomes.ensemble.motions
    if motions.grid is None or not states:
        return {}
    magnitudes, distances = motions.grid
    motion = outcomes.ensemble.motion(np.arange(outcomes.trials))
    row = _nearest(magnitudes, motions.magnitude[motion], reach=0.25)
    column = _nearest(
        np.log(distances), np.log(np.maximum(motions.distance[motion], 1)), reach=0.25
    )
    used = (row >= 0) & (column >= 0) & (cloud.finished | cloud.failed)[:, 0]
    cell, shape = (row * distances.size + column)[used], (magnitudes.size, distances.size)

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(cell, values[used], shape[0] * shape[1]), float).reshape(
            shape
        )

    count = total(np.ones(outcomes.trials))
    with np.errstate(invalid="ignore"):
        shares = {n: total(cloud.exceedance(c)[:, 0]) / count for n, c in states.items()}
    return {
        "surface": {
            "magnitudes": magnitudes,
            "distances_km": distances / 1000,
            "count": count.astype(int),
            "probability": shares,
        }
    }


def _nearest(grid: Floats, values: Floats, reach: float) -> Integers:
    """The nearest grid point; -1 if unknown or more than `reach` outside the grid."""
    inside = (values >= grid.min() - reach) & (values <= grid.max() + reach)
    return np.where(inside, np.abs(values[:, None] - grid).argmin(axis=1), -1)
