"""The likelihood of bounds on a lognormal capacity, and its maximum for many data sets at once.

With x = ln(intensity), state k has P = Φ(b x - a_k), so β = 1 / b and ln median = a_k / b. The
log-likelihood is concave in (a, b). Newton's method therefore finds the maximum wherever one
exists, and whether one does can be told from the data beforehand.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from pyfrag.core import Booleans, Floats, Integers

LIKELIHOOD_FITS = ("maximum-likelihood", "ordered")

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)
# Bounds closer than this, in logarithms, are one value: their probability would be all round-off.
_SAME = 1e-7
_ITERATIONS = 200
_TOLERANCE = 1e-9
_BLOCK = 100_000  # numbers in one working array


@dataclass(frozen=True, eq=False)
class Evidence:
    """What each data set can determine. A maximum needs all three."""

    located: Booleans  # (sets, states): the state was both reached and survived
    scattered: Booleans  # (sets,): no single threshold per state explains every observation
    rising: Booleans  # (sets,): failures lie at higher intensities than survivals


@dataclass(frozen=True, eq=False)
class Derivatives:
    """Of the log-likelihood by each a and then by b, with x measured from `centre`.

    There is a row for each data set, or for each group of the observations of one.
    """

    centre: float
    gradient: Floats
    hessian: Floats

    @classmethod
    def of(cls, centre: float, *terms: Floats) -> "Derivatives":
        """From (rows, states) of those by a, b, aa, ab and bb, and by each a and the next."""
        ga, gb, haa, hab, hbb, mixed = terms
        count, k = ga.shape[1], np.arange(ga.shape[1])
        hessian = np.zeros((len(ga), count + 1, count + 1))
        hessian[:, k, k + 1] = hessian[:, k + 1, k] = mixed
        hessian[:, k, count] = hessian[:, count, k] = hab
        hessian[:, k, k], hessian[:, count, count] = haa, hbb.sum(axis=1)
        return cls(centre, np.column_stack([ga, gb.sum(axis=1)]), hessian)

    def newton_steps(self) -> Floats:
        """NaN where the curvature is singular."""
        steps = np.full_like(self.gradient, np.nan)
        with np.errstate(invalid="ignore"):
            sound = np.isfinite(np.linalg.slogdet(self.hessian)[1])
        steps[sound] = np.linalg.solve(-self.hessian[sound], self.gradient[sound, :, None])[..., 0]
        return steps


class Likelihood:
    """Observations of several states that share β. Each row of `weights` is one data set."""

    def __init__(self, lower: Floats, upper: Floats, state: Integers | None = None) -> None:
        with np.errstate(divide="ignore"):
            low, high = np.log(lower), np.log(upper)
        known = np.concatenate([low[np.isfinite(low)], high[np.isfinite(high)]])
        self.centre = float(known.mean()) if known.size else 0.0
        self.low, self.high = low - self.centre, high - self.centre
        self.state = np.zeros(low.size, dtype=np.int64) if state is None else state
        self.member = np.equal.outer(self.state, np.arange(self.state.max() + 1)).astype(float)
        has_low, has_high = np.isfinite(low), np.isfinite(high)
        self.exact = high - low < _SAME
        self.one_sided = has_low != has_high
        self.interval = has_low & has_high & ~self.exact
        self.sign = np.where(has_high, 1.0, -1.0)
        first = np.where(has_low, self.low, np.where(has_high, self.high, 0.0))
        self.middle = (first + np.where(has_high, self.high, first)) / 2
        self.informative = has_low | has_high

    def at(self, log_median: Floats, beta: Floats, weights: Floats) -> Floats:
        """The log-likelihood of one state and one data set, up to a constant, on any grid."""
        mu, b = np.broadcast_arrays(log_median - self.centre, 1 / beta)
        a, slope = (mu * b).reshape(-1, 1), b.reshape(-1)
        parts = [
            sum(terms[0] @ weights[used] for used, terms in self._terms(a[rows], slope[rows]))
            for rows in self._blocks(slope.size)
        ]
        return np.concatenate(parts).reshape(mu.shape)

    def evidence(self, weights: Floats) -> Evidence:
        present = weights > 0
        states = self.member.T > 0
        survived = np.stack([np.where(present & k, self.low, -np.inf).max(-1) for k in states], -1)
        failed = np.stack([np.where(present & k, self.high, np.inf).min(-1) for k in states], -1)
        located = np.isfinite(survived) & np.isfinite(failed)
        scattered = (survived - failed > _SAME).any(-1)

        # With one-sided data only, the best b is positive if the likelihood rises from b = 0.
        up, down = (weights * (self.one_sided & (self.sign == s)) for s in (1, -1))
        n_up, n_down = up @ self.member, down @ self.member
        with np.errstate(divide="ignore", invalid="ignore"):
            gap = (up * self.middle) @ self.member / n_up
            gap -= (down * self.middle) @ self.member / n_down
            z = ndtri(np.minimum(n_up, n_down) / (n_up + n_down))
            share = np.nan_to_num((n_up + n_down) * np.exp(-(z**2) / 2))
        trend = (share * np.nan_to_num(gap)).sum(-1) > 1e-9 * share.sum(-1)
        return Evidence(
            located, scattered, trend | (present & (self.exact | self.interval)).any(-1)
        )

    def maximise(self, weights: Floats) -> tuple[Floats, Floats]:
        """Medians (sets, states) and β (sets,); NaN where the data give no maximum."""
        median = np.full((len(weights), self.member.shape[1]), np.nan)
        beta = np.full(len(weights), np.nan)
        for rows in self._blocks(len(weights)):
            evidence = self.evidence(weights[rows])
            sound = evidence.scattered & evidence.rising
            located = evidence.located[sound]
            used = weights[rows][sound] * (located[:, self.state] & self.informative)
            with np.errstate(all="ignore"):
                a, b = self._newton(used, located)
                median[rows][sound] = np.where(
                    located, np.exp(self.centre + a / b[:, None]), np.nan
                )
                beta[rows][sound] = 1 / b
        return np.where((median > 0) & (median < np.inf), median, np.nan), beta

    def derivatives(
        self, median: Floats, beta: float, weights: Floats, group: Integers
    ) -> Derivatives:
        """Of one data set, for each `group` of its observations."""
        a, b = (np.log(median)[None] - self.centre) / beta, np.array([1 / beta])
        sums = np.zeros((6, group.max() + 1, median.size))
        for used, terms in self._terms(a, b, derivatives=True):
            for total, term in zip(sums[:5], terms[1:], strict=True):
                np.add.at(total, (group[used], self.state[used]), (weights[used] * term).ravel())
        return Derivatives.of(self.centre, *sums)

    def _blocks(self, sets: int) -> list[slice]:
        size = max(1, _BLOCK // self.low.size)
        return [slice(start, start + size) for start in range(0, sets, size)]

    def _start(self, weights: Floats, located: Booleans) -> tuple[Floats, Floats]:
        total = np.where(located, weights @ self.member, 1.0)
        mean = (weights * self.middle) @ self.member / total
        variance = (weights * (self.middle - mean[:, self.state]) ** 2).sum(-1) / weights.sum(-1)
        b = 1 / np.sqrt(np.maximum(variance, _SAME**2))
        failed = (weights * np.where(self.one_sided, self.sign > 0, 0.5)) @ self.member / total
        z = ndtri(np.clip(failed, 1e-300, 1 - 1e-16))
        return np.where(located, b[:, None] * mean - z, 0.0), b

    def _newton(self, weights: Floats, located: Booleans) -> tuple[Floats, Floats]:
        """Newton steps, halved where they do not climb. Only unfinished sets are worked on."""
        a, b = self._start(weights, located)
        da, db, best = np.zeros_like(a), np.zeros_like(b), np.full(b.size, -np.inf)
        busy = np.arange(b.size)
        for _ in range(_ITERATIONS):
            if busy.size == 0:
                break
            trial_a, trial_b = a[busy] + da[busy], b[busy] + db[busy]
            value, step_a, step_b = self._step(trial_a, trial_b, weights[busy], located[busy])
            step = np.maximum(np.abs(step_a / (1 + np.abs(trial_a))).max(-1), abs(step_b / trial_b))
            climbs = (trial_b > 0) & np.isfinite(step)
            climbs &= value >= best[busy] - 1e-11 * np.abs(value)
            moved, held = busy[climbs], busy[~climbs]
            a[moved], b[moved], best[moved] = trial_a[climbs], trial_b[climbs], value[climbs]
            da[moved], db[moved] = step_a[climbs], step_b[climbs]
            da[held] /= 2
            db[held] /= 2
            busy = busy[~(climbs & (step < _TOLERANCE))]
        b[busy] = np.nan
        return a + da, b + db

    def _step(
        self, a: Floats, b: Floats, weights: Floats, located: Booleans
    ) -> tuple[Floats, Floats, Floats]:
        """The log-likelihood and the Newton step. States are coupled through b alone."""
        sums = np.zeros((6, *a.shape))
        for used, terms in self._terms(a, b, derivatives=True):
            weight, member = weights[:, used], self.member[used]
            for total, term in zip(sums, terms, strict=True):
                total += (weight * term) @ member
        value, ga, gb, haa, hab, hbb = sums
        haa = np.where(located, haa, -1.0)
        db = -(gb - hab * (ga / haa)).sum(-1) / (hbb - hab * (hab / haa)).sum(-1)
        return value.sum(-1), -(ga + hab * db[:, None]) / haa, db

    def _terms(
        self, a: Floats, slope: Floats, *, derivatives: bool = False
    ) -> Iterator[tuple[Booleans, tuple[Floats, ...]]]:
        """For each kind of observation: ln L, then its derivatives by a, b, aa, ab and bb."""
        b = slope[:, None]
        if (used := self.one_sided).any():
            x, sign = self.middle[used], self.sign[used]
            t = sign * (b * x - a[:, self.state[used]])
            value = log_ndtr(t)
            if derivatives:
                ratio = density_over(t, value)
                g, h = sign * ratio, -ratio * (ratio + t)
            yield used, (value, -g, g * x, h, -h * x, h * x**2) if derivatives else (value,)
        if (used := self.exact).any():
            x = self.middle[used]
            z = b * x - a[:, self.state[used]]
            value = np.log(b) - z**2 / 2
            rest = (z, 1 / b - z * x, -np.ones(1), x, -1 / b**2 - x**2) if derivatives else ()
            yield used, (value, *rest)
        if (used := self.interval).any():
            x0, x1 = self.low[used], self.high[used]
            z0, z1 = (b * x - a[:, self.state[used]] for x in (x0, x1))
            value = log_probability_between(z0, z1)
            if not derivatives:
                yield used, (value,)
                return
            r0, r1 = density_over(z0, value), density_over(z1, value)
            ga, gb, s0, s1 = r0 - r1, r1 * x1 - r0 * x0, z0 * r0, z1 * r1
            haa, hab = s0 - s1 - ga**2, s1 * x1 - s0 * x0 - ga * gb
            yield used, (value, ga, gb, haa, hab, s0 * x0**2 - s1 * x1**2 - gb**2)


def density_over(z: Floats, log_probability: Floats) -> Floats:
    return np.asarray(np.exp(-(z**2) / 2 - _LOG_ROOT_2PI - log_probability))


def log_probability_between(z0: Floats, z1: Floats) -> Floats:
    # Mirrored into the lower tail, where the two probabilities do not both round to 1.
    large, small = log_ndtr(np.minimum(z1, -z0)), log_ndtr(np.minimum(z0, -z1))
    with np.errstate(divide="ignore"):
        return np.asarray(large + np.log(-np.expm1(small - large)))
