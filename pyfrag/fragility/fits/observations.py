"""What tests say about capacity. Every kind of data becomes bounds on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfrag.core import Booleans, Floats, InputError
from pyfrag.core.ranges import Range, as_floats

_SIZES = Range(least=1e-100, most=1e100)


@dataclass(frozen=True, eq=False)
class Observations:
    """`counts` specimens reached the state above `lower` and no later than `upper`.

    Equal bounds are a failure demand. A specimen that never failed has an infinite upper bound;
    one that was found failed has a lower bound of zero. Specimens with the same name in `group`,
    such as those of one earthquake, are not independent.
    """

    lower: Floats
    upper: Floats
    counts: Floats
    grouped: bool = False  # laid out as `stripes` does
    group: NDArray[np.str_] | None = None

    @classmethod
    def between(cls, lower: ArrayLike, upper: ArrayLike) -> "Observations":
        low, high = _numbers(lower, "lower"), _numbers(upper, "upper")
        _same_length(lower=low, upper=high)
        _require(np.isfinite(low) & (low >= 0), low, "lower", "finite and not negative")
        _require(high > 0, high, "upper", "positive")
        _require(high >= low, high, "upper", "at least the lower bound")
        _require((low > 0) | np.isfinite(high), high, "upper", "finite where lower is zero")
        positive(np.concatenate([low[low > 0], high[high < np.inf]]), "the bounds")
        return cls(low, high, np.ones(low.size))

    @classmethod
    def failure_demands(cls, demands: ArrayLike) -> "Observations":
        values = positive(demands, "demands")
        return cls(values, values, np.ones(values.size))

    @classmethod
    def stripes(cls, levels: ArrayLike, counts: ArrayLike, failures: ArrayLike) -> "Observations":
        """The failures at each level, then the survivals.

        One count may stand for all levels. A level at which nothing was tried is left out.
        """
        x, failed = positive(levels, "levels"), _numbers(failures, "failures")
        total = _numbers(counts, "counts")
        total = np.full(x.size, total[0]) if np.ndim(counts) == 0 else total
        _require((total >= 0) & total.any(), total, "counts", "positive")
        _same_length(levels=x, counts=total, failures=failed)
        _require((failed >= 0) & (failed <= total), failed, "failures", "between 0 and the count")
        x, failed, total = x[total != 0], failed[total != 0], positive(total[total != 0], "counts")
        return cls(*stripe_bounds(x), np.concatenate([failed, total - failed]), grouped=True)

    @classmethod
    def pass_fail(cls, demands: ArrayLike, failed: ArrayLike) -> "Observations":
        x, flags = positive(demands, "demands"), _numbers(failed, "failed")
        _same_length(demands=x, failed=flags)
        _require((flags == 0) | (flags == 1), flags, "failed", "true or false")
        return cls(np.where(flags, 0.0, x), np.where(flags, x, np.inf), np.ones(x.size))

    @property
    def demand_range(self) -> tuple[float, float]:
        """The lowest and highest demand at which anything was seen."""
        bounds = np.concatenate([self.lower, self.upper])
        bounds = bounds[(bounds > 0) & np.isfinite(bounds)]
        return float(bounds.min()), float(bounds.max())

    @property
    def specimens(self) -> float:
        return float(self.counts.sum())

    @property
    def failures(self) -> float:
        return float(self.counts[np.isfinite(self.upper)].sum())

    @property
    def bracketed(self) -> float:
        """The failures whose demand is known, or lies between two inspections."""
        return float(self.counts[(self.lower > 0) & np.isfinite(self.upper)].sum())

    @property
    def complete(self) -> bool:
        """Whether every specimen's failure demand is known."""
        return bool(np.all(self.lower == self.upper))

    def in_groups(self, names: Sequence[str]) -> "Observations":
        """`names` has one for each specimen, or for each level of stripes."""
        copies = 2 if self.grouped else 1
        if len(names) * copies != self.counts.size:
            raise InputError(
                "the observations are not those of the file's rows, so their groups are unknown",
                fix="with `data.group`, take all the data from columns",
            )
        return replace(self, group=np.tile(names, copies))

    def outcomes(self) -> tuple[Floats, Floats, Floats] | None:
        """The demands, how many met each and how many failed; None if more than that is known."""
        if self.bracketed:
            return None
        failed = np.isfinite(self.upper)
        demands, failures = np.where(failed, self.upper, self.lower), self.counts * failed
        if not self.grouped:
            return demands, self.counts, failures
        half = demands.size // 2
        return demands[:half], self.counts[:half] + self.counts[half:], failures[:half]

    def merged(self) -> "Observations":
        """The same evidence, with identical rows counted together and empty ones left out."""
        used = self.counts > 0
        bounds = np.column_stack([self.lower[used], self.upper[used]])
        distinct, row = np.unique(bounds, axis=0, return_inverse=True)
        counts = np.bincount(row.ravel(), self.counts[used], len(distinct))
        return Observations(distinct[:, 0], distinct[:, 1], np.asarray(counts, dtype=float))


def stripe_bounds(levels: Floats) -> tuple[Floats, Floats]:
    """Bounds on capacity for a failure at each level, then for a survival at each."""
    return (
        np.concatenate([np.zeros(levels.size), levels]),
        np.concatenate([levels, np.full(levels.size, np.inf)]),
    )


def positive(values: ArrayLike, name: str) -> Floats:
    return _SIZES.series(name, _numbers(values, name))


def _numbers(values: ArrayLike, name: str) -> Floats:
    array = np.array(as_floats(name, values), ndmin=1)
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} must be a flat list of at least one number")
    return array


def _require(sound: Booleans, values: Floats, name: str, rule: str) -> None:
    if not sound.all():
        first = int(np.argmin(sound))
        raise InputError(f"{name} must be {rule}, but entry {first + 1} is {values[first]:g}")


def _same_length(**arrays: Floats) -> None:
    if len({array.size for array in arrays.values()}) > 1:
        sizes = ", ".join(f"{name} has {array.size}" for name, array in arrays.items())
        raise InputError(f"the lists differ in length: {sizes}")
