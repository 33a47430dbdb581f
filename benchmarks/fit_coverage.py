"""How often the 90 % intervals of test-data fits hold the truth, over simulated test programmes.

Capacities are lognormal with median 1 and β 0.4. The quantity checked is the 5 % capacity, which
depends on both parameters, as the band and the annual rate do.
"""

import numpy as np
from scipy.special import ndtr

from pyfrag.fragility.curves import LognormalCurve, band
from pyfrag.fragility.fits.bayesian import normalised_likelihood
from pyfrag.fragility.fits.bootstrap import bootstrap
from pyfrag.fragility.fits.maximum_likelihood import why_no_fit
from pyfrag.fragility.fits.observations import Observations

TRIALS = 300
BETA = 0.4
TRUTH = LognormalCurve(1.0, BETA).intensity_at(0.05)
generator = np.random.default_rng(0)


def stripes(count):
    levels = np.array([0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1.0])
    failures = generator.binomial(count, ndtr(np.log(levels) / BETA))
    return Observations.stripes(levels, count, failures)


def censored(count):
    capacity = generator.lognormal(0, BETA, count)
    return Observations.between(
        np.minimum(capacity, 1.2), np.where(capacity < 1.2, capacity, np.inf)
    )


def pass_fail(count):
    demand = np.exp(generator.uniform(-0.8, 0.8, count))
    return Observations.pass_fail(demand, generator.lognormal(0, BETA, count) < demand)


def covers(draws):
    low, high = band(draws.intensity_at(0.05), 0.9)
    return low < TRUTH < high


if __name__ == "__main__":
    print("data           fitted  likelihood  bootstrap")
    for simulate, count in [(stripes, 40), (censored, 8), (censored, 30), (pass_fail, 20)]:
        trials = [seen for _ in range(TRIALS) if not why_no_fit([seen := simulate(count)])]
        outcomes = [
            (
                covers(normalised_likelihood(seen).draws(generator, 1000)),
                covers(bootstrap([seen], generator, 300)[0]),
            )
            for seen in trials
        ]
        first, second = np.mean(outcomes, axis=0)
        print(f"{simulate.__name__:9} {count:3} {len(trials):7} {first:11.2f} {second:10.2f}")
