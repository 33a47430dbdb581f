"""The set of records whose scaled spectra best follow a target (Baker and Lee 2018)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core import Booleans, Floats, InputError, Integers, limits
from pyfrag.core.ranges import POSITIVE, as_floats, whole_number
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.selection.target import Target

SCALE_LIMITS = (0.25, 4.0)
TOLERANCE = 0.1
_MOST_PASSES = 20
# The larger the pool, the dearer a start, and the less the starts differ.
_MOST_STARTS, _SEARCHED_RECORDS = 8, 4000
# The weight of the deviations in the misfit. Where a target has no scatter, a light one keeps out
# wild records whose errors only cancel.
_SCATTER_WEIGHT, _NO_SCATTER_WEIGHT = 2.0, 0.05
# Near a conditioning period the deviation tends to zero, so its error is a share of this instead.
_LEAST_SIGMA = 0.2


@dataclass(frozen=True, eq=False)
class Chosen:
    """A set of records, and how well it follows its target.

    Args:
        index: Their rows in the pool, rising.
        scale: The factor on each.
        spectra: Their Sa after scaling, as (records, periods).
        eligible: How many of the pool could be used, within the limits of scaling.
        pool: How many the pool has.
        tolerance: The error from which `warnings` speaks of a poor match.
    """

    target: Target
    index: Integers
    scale: Floats
    spectra: Floats
    eligible: int
    pool: int
    tolerance: float

    def __repr__(self) -> str:
        return f"<Chosen: {self.index.size} of {self.pool} records, misfit {self.misfit:.3g}>"

    @property
    def mean(self) -> Floats:
        """Of ln Sa; for a code's target, the logarithm of the arithmetic mean of Sa."""
        if self.target.floor is None:
            return np.asarray(np.log(self.spectra).mean(axis=0))
        return np.asarray(np.log(self.spectra.mean(axis=0)))

    @property
    def sigma(self) -> Floats:
        """The standard deviation of ln Sa, dividing by the number of records."""
        return np.asarray(np.log(self.spectra).std(axis=0))

    @property
    def misfit(self) -> float:
        """The squared errors of the mean, plus twice those of the deviation if it has a target."""
        squares = (self.mean - self.target.mean) ** 2
        if self.target.sigma.any():
            squares += _SCATTER_WEIGHT * (self.sigma - self.target.sigma) ** 2
        return float(squares[self.target.matched].sum())

    @property
    def median_error(self) -> float:
        """The worst over the periods, as a share of the target."""
        return float(np.abs(self._median_errors).max())

    @property
    def sigma_error(self) -> float | None:
        """The same of the deviation; None if the target has no scatter."""
        return float(np.abs(self._sigma_errors).max()) if self.target.sigma.any() else None

    @property
    def warnings(self) -> list[CodedWarning]:
        if not (faults := self.faults()):
            return []
        return [CodedWarning("selection-poor-match", f"The set's {faults}. {self.advice()}")]

    def faults(self) -> str:
        """`median is 14% low at 0.2 s`; empty if the set is within the tolerance."""
        centre = "median" if self.target.floor is None else "mean"
        faults = []
        for name, errors in ((centre, self._median_errors), ("deviation", self._sigma_errors)):
            worst = int(np.abs(errors).argmax())
            if abs(error := errors[worst]) > self.tolerance:
                side = "high" if error > 0 else "low"
                faults.append(
                    f"{name} is {abs(error):.0%} {side} at {self.target.periods[worst]:.3g} s"
                )
        return " and its ".join(faults)

    def advice(self) -> str:
        wider = "Widen `scale`, add" if self.eligible < self.pool else "Add"
        return (
            f"It was chosen among {self.eligible:,} usable records of {self.pool:,}. {wider} "
            "records of other shapes, match fewer periods, or change `count`."
        )

    @property
    def _median_errors(self) -> Floats:
        return np.where(self.target.matched, np.expm1(self.mean - self.target.mean), 0.0)

    @property
    def _sigma_errors(self) -> Floats:
        wanted = self.target.sigma
        return (self.sigma - wanted) / np.maximum(wanted, _LEAST_SIGMA) * wanted.any()


def select_records(
    spectra: ArrayLike,
    target: Target,
    *,
    count: int,
    scale: tuple[float, float] = SCALE_LIMITS,
    seed: int | np.random.SeedSequence = 0,
    tolerance: float = TOLERANCE,
) -> Chosen:
    """Choose and scale records so that the mean and scatter of their ln Sa follow the target.

    Args:
        spectra: Sa of the pool as recorded, in the unit of the target's level: a row for each
            record, and a column for each of the target's periods. A row that has a NaN or a
            value that is not positive, such as -999, is never chosen.
        target: The result of `conditional_spectrum`.
        count: How many to choose.
        scale: The least and the largest factor on a record.
        seed: Of the search, which gives the same set for the same seed.
        tolerance: A worse error in median or deviation, at any period, gives a warning.
    """
    sa, (low, high) = _checked(spectra, target), _limits(scale)
    count = whole_number("count", count, limits.RECORDS)
    tolerance = POSITIVE.number("tolerance", tolerance)
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"the seed is {seed!r:.40}", fix="give a whole number from 0") from None
    usable = np.flatnonzero((np.isfinite(sa) & (sa > 0)).all(axis=1))
    if usable.size < count:
        raise InputError(
            f"{count} records are asked for, and {usable.size} of the {len(sa)} in the pool have "
            "a positive Sa at every period",
            fix="lower `count`, or add records",
        )
    logs, matched = np.log(sa[usable]), target.matched
    weights = matched / matched.sum() if target.anchor is None else target.anchor
    shift = ((target.mean - logs) * weights).sum(axis=1)
    factors, lift = np.exp(shift), 1.0
    # A code's rule lifts the whole set. A record that it pushes past the limit is left out.
    while True:
        eligible = np.flatnonzero((factors >= low) & (factors * lift <= high))
        if eligible.size < count:
            raise _too_few(factors, lift, eligible.size, count, (low, high))
        scaled = (logs + shift[:, None])[eligible]
        picked = eligible[_search(scaled[:, matched], target, count, rng)]
        fitted = sa[usable[picked]] * factors[picked, None]
        needed = 1.0 if target.floor is None else max(1.0, *target.floor / fitted.mean(axis=0))
        if factors[picked].max() * needed <= high:
            found = usable[picked], factors[picked] * needed, fitted * needed
            return Chosen(target, *found, eligible.size, len(sa), tolerance)
        lift = needed


def _search(logs: Floats, target: Target, count: int, rng: np.random.Generator) -> Integers:
    """The best of several starts, each from the records nearest to spectra drawn at random."""
    matched = target.matched
    errors, sigma = logs - target.mean[matched], target.sigma[matched]
    weight = _SCATTER_WEIGHT if sigma.any() else _NO_SCATTER_WEIGHT
    covariance = target.covariance if sigma.any() else np.diag(np.full(matched.size, errors.var()))
    values, vectors = np.linalg.eigh(covariance[np.ix_(matched, matched)])
    # The symmetric root is the same whatever signs LAPACK gives to the eigenvectors.
    root = (vectors * np.sqrt(np.where(values > 1e-12, values, 0))) @ vectors.T
    found = []
    for _ in range(min(1 + _SEARCHED_RECORDS // len(logs), _MOST_STARTS)):
        taken = np.zeros(len(logs), dtype=bool)
        for drawn in rng.standard_normal((count, sigma.size)) @ root:
            taken[np.where(taken, np.inf, ((errors - drawn) ** 2).sum(axis=1)).argmin()] = True
        found.append(_swap(errors, sigma, weight, taken))
    return min(found, key=lambda pair: pair[0])[1]


def _swap(errors: Floats, sigma: Floats, weight: float, taken: Booleans) -> tuple[float, Integers]:
    """Give each place in turn to the record that most lowers the misfit, until none does."""
    picked, best = np.flatnonzero(taken), np.inf
    first, second = errors / picked.size, errors**2 / picked.size
    for _ in range(_MOST_PASSES):
        before = picked.copy()
        for place in range(picked.size):
            others = np.delete(picked, place)
            bias = (first[others].sum(axis=0) + first) ** 2
            spread = np.sqrt(np.maximum(second[others].sum(axis=0) + second - bias, 0))
            misfit = (bias + weight * (spread - sigma) ** 2).sum(axis=1)
            misfit[others] = np.inf
            picked[place], best = misfit.argmin(), float(misfit.min())
        if (picked == before).all():
            break
    return best, np.sort(picked)


def _too_few(
    factors: Floats, lift: float, eligible: int, count: int, scale: tuple[float, float]
) -> InputError:
    low, high = scale
    nearest = factors[np.argsort(np.maximum(low / factors, factors * lift / high))[:count]]
    # A twentieth more, so that the rounded limits are still wide enough.
    wider = min(low, nearest.min() / 1.05), max(high, nearest.max() * lift * 1.05)
    return InputError(
        f"{count} records are asked for, and {eligible} of {factors.size} reach the target with "
        f"a factor from {low:g} to {high:g}",
        fix=f"widen `scale` to [{wider[0]:.2g}, {wider[1]:.2g}] or more, lower `count`, or add "
        "records; if that is far, check the units",
    )


def _checked(spectra: ArrayLike, target: Target) -> Floats:
    if not isinstance(target, Target):
        raise InputError(
            f"the target is a {type(target).__name__}",
            fix="give the result of conditional_spectrum",
        )
    sa = as_floats("spectra", spectra)
    if sa.ndim != 2 or sa.shape[1] != target.periods.size:
        raise InputError(
            f"spectra has shape {sa.shape}, and the target has {target.periods.size} periods",
            fix="give a row for each record, and a column for each of the target's periods",
        )
    if ((sa < 0) & (sa > -50)).any():
        raise InputError("spectra has negative values", fix="give Sa itself, not its logarithm")
    return sa


def _limits(scale: ArrayLike) -> tuple[float, float]:
    ends = as_floats("scale", scale)
    if ends.shape != (2,) or not 0 <= ends[0] < ends[1]:
        raise InputError(
            f"scale is {scale!r:.40}", fix="give the least and the largest factor, as in (0.25, 4)"
        )
    return float(ends[0]), float(ends[1])
