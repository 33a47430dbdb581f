"""How often the 90 % intervals of a time-history study hold the true value.

    .venv/bin/python benchmarks/interval_coverage.py [--records INDEX] [--trials 300]

Made-up response tables go through pyfrag's own estimators, intervals and risk integral. An interval
claims sampling error only, so the true value is what the same estimator gives from many records.
A figure that is withheld is left out, and counted.
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

import pyfrag
from pyfrag.analysis.cloud import Cloud
from pyfrag.analysis.curves import estimate_curves
from pyfrag.analysis.ida import Ida
from pyfrag.analysis.method import FragilityOptions, Method, Request
from pyfrag.analysis.stripes import Stripes
from pyfrag.analysis.table import RecordSet, ResponseTable
from pyfrag.core import Status
from pyfrag.fragility.demand import Capacity
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import band
from pyfrag.motion.measures import Measure
from pyfrag.risk.assessment import Risk
from pyfrag.risk.hazard.curve import PowerLaw
from pyfrag.risk.hazard.sites import SiteHazard

LEVELS = np.geomspace(0.27, 3.6, 10)
COUNTS, MANY, RESAMPLES = (7, 10, 20, 60), 30_000, 300
SITE = SiteHazard(PowerLaw(1.0, 1e-3, 2.5), Measure("pga"), None, ())
FIGURES = ("median", "beta", "5 % capacity", "rate")


def table(demand, level=LEVELS, record=None, sample=0, per_group=1):
    """By default a row of `demand` is one record. An infinite demand is a collapse."""
    record = np.arange(len(demand))[:, None] if record is None else record
    demand, level, record, sample = map(
        np.ravel, np.broadcast_arrays(demand, level, record, sample)
    )
    unknown = np.full(record.max() + 1, np.nan)
    return ResponseTable(
        sample=sample,
        record=record,
        group=record // per_group,
        draw=0 * record,
        level=level,
        scale=level,
        status=np.where(np.isinf(demand), Status.COLLAPSED, Status.OK).astype(np.int8),
        demands={"demand": np.where(np.isinf(demand), np.nan, demand)},
        records=RecordSet(["record"] * unknown.size, unknown, unknown),
    )


def wandering(rng, n, length):
    """Standard normal effects of each record, correlated by exp(-Δ ln level / length)."""
    apart = np.abs(np.subtract.outer(np.log(LEVELS), np.log(LEVELS)))
    return rng.standard_normal((n, LEVELS.size)) @ np.linalg.cholesky(np.exp(-apart / length)).T


def proportional(rng, n):
    return table(LEVELS / rng.lognormal(0, 0.4, (n, 1)))


def drifting(rng, n):
    return table(LEVELS**1.2 * np.exp(0.45 * wandering(rng, n, 1.5)))


def heavy(rng, n):
    student = wandering(rng, n, 3) * np.sqrt(3 / rng.chisquare(5, (n, 1)))
    demand = LEVELS * np.exp(0.4 * student)
    return table(np.where(demand < 8, demand, np.inf))


def separate(rng, n):
    record = np.arange(n * LEVELS.size).reshape(n, -1)
    return table(LEVELS * rng.lognormal(0, 0.4, record.shape), record=record)


def paired(rng, n):
    """The two components of each of n stations, correlated by 0.73."""
    effects = np.sqrt(0.73) * rng.normal(size=(n, 1)) + np.sqrt(0.27) * rng.normal(size=(n, 2))
    return table(LEVELS * np.exp(0.4 * effects.reshape(-1, 1)), per_group=2)


def crossed(rng, n, samples=20):
    """Structures of strength β 0.3, each under all n records."""
    if n == MANY:  # the same limit, from a pair of its own for each analysis
        return table(LEVELS * rng.lognormal(0, np.hypot(0.3, 0.35), (n, 1)))
    effects = rng.normal(0, 0.3, (samples, 1, 1)) + rng.normal(0, 0.35, (n, 1))
    record, sample = np.arange(n)[:, None], np.arange(samples)[:, None, None]
    return table(LEVELS * np.exp(effects), record=record, sample=sample)


def cloud(rng, n, collapse=np.inf):
    """Three motions for each one of a stripe, as a cloud needs."""
    level = rng.lognormal(np.log(0.7), 0.7, 3 * n)
    demand = level**1.1 * rng.lognormal(0, 0.35, level.size)
    fallen = level > collapse * rng.lognormal(0, 0.4, level.size)
    return table(np.where(fallen, np.inf, demand), level, np.arange(level.size))


@cache
def ductilities(index):
    """Of a deteriorating oscillator, (records, levels), over 4."""
    simulated = {"region": "western-north-america", "magnitude": 6.5, "distance": "20 km"}
    hysteresis = {"hardening": 0.03, "gamma": 60, "cap_ductility": 4, "post_cap": -0.08}
    spec = {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {
            "oscillator": {"period": "0.7 s", "yield_acceleration": "0.25 g"},
            "hysteresis": {"model": "peak-oriented", **hysteresis},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {"records": [{"index": index}]}
        if index
        else {"stochastic": simulated | {"count": 60}},
        "intensity": {"measure": "sa", "levels": [f"{1.25 * level} g" for level in LEVELS]},
        "demand": {"measure": "ductility"},
    }
    demand = pyfrag.run(spec, report=False, threads=1).cases[0].responses["demand"]
    return np.nan_to_num(demand.reshape(-1, LEVELS.size), nan=np.inf) / 4


def real(rng, n, index=None):
    return table(rng.choice(ductilities(index), n))


@dataclass(frozen=True)
class Scenario:
    name: str
    simulate: Callable
    capacity: Capacity
    distribution: str = "lognormal"
    fit: str = "none"
    method: Method = field(default_factory=Stripes)

    def curve(self, rng, count, resamples):
        options = FragilityOptions(
            distributions=(self.distribution,), fit=self.fit, bootstrap=resamples
        )
        axis, seed = Intensity("pga", "g", LEVELS), np.random.SeedSequence(rng.integers(2**32))
        request = Request(axis, {"state": self.capacity}, options)
        curves = estimate_curves(self.simulate(rng, count), self.method, request, seed).curves
        return Risk(axis, None, SITE, 50).assess(curves, ordered=False).curves[0]


def scenarios(index=None):
    """The fourteen usual ones, and then those of other estimators and designs."""
    exact, vague, collapse = Capacity(1.0, 0.0), Capacity(1.0, 0.3), Capacity(np.inf, 0.0)
    recorded, counts = partial(real, index=index), ("empirical", "maximum-likelihood")
    demands = {
        "proportional": (proportional, exact),
        "drifting": (drifting, vague),
        "heavy": (heavy, exact),
        "separate": (separate, exact),
        "real": (recorded, vague),
    }
    usual = [Scenario(f"{name}, moments", *given) for name, given in demands.items()]
    demands["real collapse"] = recorded, collapse
    usual += [Scenario(f"{name}, likelihood", *given, *counts) for name, given in demands.items()]
    usual += [
        Scenario(f"{name}, IDA", *demands[name], method=Ida())
        for name in ("proportional", "heavy", "real collapse")
    ]
    return usual, [
        Scenario("drifting, Gumbel", drifting, vague, "gumbel"),
        Scenario("proportional, counts", proportional, exact, "empirical"),
        Scenario("paired components", paired, exact),
        Scenario("20 samples, crossed", crossed, vague),
        Scenario("cloud", cloud, vague, method=Cloud()),
        Scenario("cloud with collapses", partial(cloud, collapse=1.8), vague, method=Cloud()),
    ]


def coverage(scenario, trials, counts=COUNTS):
    """The share of intervals that hold the truth and the share withheld, (2, counts, figures)."""
    rng = np.random.default_rng(0)
    true = scenario.curve(rng, MANY, 0)
    truth = true.median, true.beta, true.model.intensity_at(0.05), true.annual_rate
    held = np.full((len(counts), trials, len(FIGURES)), np.nan)
    for row, trial in np.ndindex(held.shape[:2]):
        curve = scenario.curve(rng, counts[row], RESAMPLES)
        intervals = [curve.details.get(f"{k}_interval") for k in ("median", "beta", "annual_rate")]
        intervals.insert(2, band(curve.draws.intensity_at(0.05), 0.9))
        for figure, ends in enumerate(intervals):
            if ends is not None and not np.isnan(ends).any():
                held[row, trial, figure] = ends[0] <= truth[figure] <= ends[1]
    return np.array([np.nanmean(held, axis=1), np.isnan(held).mean(axis=1)])


def print_row(name, shares):
    cells = (" ".join(f"{100 * share:.0f}" for share in each) for each in shares)
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", help="an index of records; by default simulated stand-ins")
    parser.add_argument("--trials", type=int, default=300)
    arguments = parser.parse_args()
    print(f"Per cent, of {', '.join(FIGURES)}, for {COUNTS} records")
    with ProcessPoolExecutor() as pool:
        for group in scenarios(arguments.records):
            found = list(pool.map(partial(coverage, trials=arguments.trials), group))
            for scenario, shares in zip(group, found, strict=True):
                print_row(scenario.name, shares[0])
            for name, shares in zip(("**Mean**", "Withheld"), np.mean(found, axis=0), strict=True):
                print_row(name, shares)


if __name__ == "__main__":
    main()
