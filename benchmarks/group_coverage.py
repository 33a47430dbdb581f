"""How often the 90 % intervals of a survey hold the truth, when its buildings come in groups.

Capacities are lognormal with median 1 and β 0.5, of which 0.3 is common to an earthquake. Half of
the variance of the log intensities is common to it too. Three grades begin at 0.5, 1 and 2 times
the capacity.
"""

import numpy as np

from pyfrag.fragility.fits import methods
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.models import LognormalCurve, band

TRIALS = 400
TRUTH = LognormalCurve(1.0, 0.5)
generator = np.random.default_rng(0)


def survey(sizes, common):
    event = np.arange(len(sizes)).repeat(sizes)

    def lognormal(between, within):
        shared = generator.lognormal(0, between, len(sizes))[event]
        return shared * generator.lognormal(0, within, event.size)

    demand, capacity = lognormal(0.5, 0.5), lognormal(common, np.sqrt(0.25 - common**2))
    states = {f: Observations.pass_fail(demand, demand > f * capacity) for f in (0.5, 1, 2)}
    return states, {f: state.in_groups(event.astype(str)) for f, state in states.items()}


def covers(fit, state):
    draws = fit.draw(generator)[state]
    pairs = ((c.median, c.beta, c.intensity_at(0.05)) for c in (draws, TRUTH))
    ends = [(band(drawn, 0.9), truth) for drawn, truth in zip(*pairs, strict=True)]
    return [low < truth < high for (low, high), truth in ends]


def main():
    print("median, β and 5 % capacity: by maximum likelihood; ordered; ordered without groups")
    for name, sizes, common in (
        ("25 events of 30", [30] * 25, 0.3),
        ("8 events of 60", [60] * 8, 0.3),
        ("25 events of 5 to 250", np.geomspace(5, 250, 25).astype(int), 0.3),
        ("100 independent", [1] * 100, 0.0),
    ):
        found = []
        for _ in range(TRIALS):
            alone, grouped = survey(sizes, common)
            found.append(
                covers(methods.maximum_likelihood([grouped[1]], 0.9), 0)
                + covers(methods.ordered(grouped), 1)
                + covers(methods.ordered(alone), 1)
            )
        print(f"{name:22}", np.mean(found, axis=0).round(2))


if __name__ == "__main__":
    main()
