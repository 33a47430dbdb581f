"""A cloud's curves fitted straight to its exceedances, with no line through the demands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pyfrag.analysis.method import CurveEstimate, Estimates, Request
from pyfrag.analysis.misfit import Misfit
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Floats, Integers, RunError, take
from pyfrag.core.details import CurveDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.demand import Capacity
from pyfrag.fragility.fits.batch import by_state, stripe_curves
from pyfrag.fragility.fits.ordered import ordered_curves
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve, band
from pyfrag.fragility.resampling import Weighting

# Beyond so many distinct intensities, neighbours are counted together: for the estimate, and for
# the resamples, which give only standard errors. The cost then hardly grows with the table.
_FINE, _COARSE = 8192, 256
_SHOWN = 12  # bins of a curve that has no fit


@dataclass(frozen=True, eq=False)
class _Outcomes:
    """The analyses that count. Each has reached a state with a probability, mostly 0 or 1."""

    table: ResponseTable
    states: Sequence[Capacity]

    def reached(self, state: Capacity) -> Floats:
        return state.exceedance(self.table.demand, self.table.finished, ~self.table.finished)

    def stripes(self, index: Integers, weighting: Weighting) -> tuple[Floats, Floats, Floats]:
        """Each bin's mean intensity, the counts (rows, 1, bins), and those of each state."""
        sizes = np.bincount(index)
        levels = np.exp(np.bincount(index, np.log(self.table.level)) / sizes)
        counts = weighting.totals_by(index, sizes.size, np.ones(index.size))
        failures = [weighting.totals_by(index, sizes.size, self.reached(s)) for s in self.states]
        return levels, counts[:, None], np.minimum(np.stack(failures, axis=1), counts[:, None])


def likelihood_fits(
    levels: Floats, counts: Floats, failures: Floats, request: Request
) -> LognormalCurve:
    """(rows, states), from `failures` of (rows, states, levels)."""
    if request.options.fit == "ordered":
        return ordered_curves(levels, counts, failures)
    return stripe_curves(levels, counts, failures, shared_beta=request.options.shared_beta)


def probit_estimates(table: ResponseTable, request: Request, weighting: Weighting) -> Estimates:
    rows = np.flatnonzero(
        table.finished | table.failed(unconverged=request.options.unconverged_fail)
    )
    if not rows.size:
        raise RunError("no analysis converged, so there is nothing to fit")
    table, weighting = table.take(rows), weighting.take(rows)
    outcomes = _Outcomes(table, take(tuple(request.states.values()), rows))
    fits, x = _fits(outcomes, request, weighting), table.level
    levels, counts, failures = outcomes.stripes(_bins(x, _SHOWN), weighting)
    levels[[0, -1]] = x.min(), x.max()
    with np.errstate(invalid="ignore"):
        shares = (failures / counts).swapaxes(0, 1)
    estimates, axis = [], request.intensity
    warnings: list[CodedWarning] = []
    for name, state, fit, share in zip(request.states, outcomes.states, fits, shares, strict=True):
        reached, own = outcomes.reached(state), fit.take(0)
        details: CurveDetails = {"analysed_range": [float(x.min()), float(x.max())]}
        if np.isnan(own.median):
            wrong = bool(reached.max() > 1e-9 and reached.min() < 1 - 1e-9)
            warnings += _unfitted_warnings(name, x, reached, axis)
        else:
            ends = own.intensity_at(0.1), own.intensity_at(0.9)
            line = TabulatedCurve(np.array(ends), np.array([0.1, 0.9]))
            misfit = Misfit.of(line, table, reached)
            wrong = misfit.is_wrong
            warnings += misfit.warnings(name, axis)
        if is_fitted := not (wrong or np.isnan(own.median)):
            details |= {"fit": request.options.fit, "observed": _observed(x, reached, axis.levels)}
            if len(weighting) > 1 and not table.draw.any():
                details["median_standard_error"] = {"bootstrap": _standard_error(fit)}
        estimates.append(
            CurveEstimate(
                name,
                "lognormal",
                TabulatedCurve(levels, share),
                fit if is_fitted else None,
                details,
                counted=True,
                misfit=wrong,
            )
        )
    return Estimates(estimates, warnings=warnings)


def _fits(outcomes: _Outcomes, request: Request, weighting: Weighting) -> list[LognormalCurve]:
    x, first = outcomes.table.level, weighting.rows(slice(1))
    blocks = [likelihood_fits(*outcomes.stripes(_bins(x, _FINE), first), request)]
    if len(weighting) > 1:
        others = weighting.rows(slice(1, None))
        blocks.append(likelihood_fits(*outcomes.stripes(_bins(x, _COARSE), others), request))
    return by_state(blocks)


def _standard_error(fit: LognormalCurve) -> float:
    """From the central 68 % of the resamples, so that a few wild ones do not rule it."""
    median, *resampled = np.ravel(fit.median)
    low, high = band(np.log(resampled), 2 * ndtr(1) - 1)
    return float(median * (high - low) / 2)


def _bins(intensity: Floats, most: int) -> Integers:
    """The bin of each. Bins are narrow both where analyses crowd and where they are rare."""
    edges = np.unique(intensity)
    if edges.size > most:
        even = np.geomspace(edges[0], edges[-1], most // 2 + 1)[1:-1]
        edges = np.union1d(even, edges[np.arange(most // 2) * edges.size // (most // 2)])
    index = np.searchsorted(edges, intensity, side="right")
    return np.asarray(np.cumsum(np.bincount(index) > 0)[index] - 1)


def _observed(intensity: Floats, reached: Floats, levels: Floats) -> Floats:
    """The share among the analyses that lie nearest to each level; NaN where there are none."""
    logs = np.log(levels)
    steps = np.diff(logs) if logs.size > 1 else np.array([0.2])
    beyond = np.array([logs[0] - steps[0], *logs, logs[-1] + steps[-1]])
    index = np.searchsorted((beyond[1:] + beyond[:-1]) / 2, np.log(intensity))
    sums, counts = (np.bincount(index, values, beyond.size)[1:-1] for values in (reached, None))
    return np.asarray(sums / np.where(counts, counts, np.nan))


def _unfitted_warnings(
    name: str, intensity: Floats, reached: Floats, axis: Intensity
) -> Iterator[CodedWarning]:
    failed, survived = intensity[reached > 1e-9], intensity[reached < 1 - 1e-9]
    if not failed.size:
        why = "no analysis reaches it. Add stronger motions."
    elif not survived.size:
        why = "every analysis reaches it. Add weaker motions."
    elif survived.max() <= failed.min():
        why = (
            f"the data are separated. Nothing reaches it below {axis.text(failed.min(), 3)} and "
            f"everything does above {axis.text(survived.max(), 3)}, so no β is the most likely "
            "one, and its figures are withheld. Add motions, or share β with other states."
        )
    else:
        why = "its exceedances do not rise with intensity, so its figures are withheld."
    yield CodedWarning("unfitted", f"'{name}' is given unfitted: {why}")
