import numpy as np
import pytest

import pyfrag
from pyfrag.motion.simulation.specific_barrier import REGIMES, SpecificBarrier


@pytest.fixture
def run(small_spec):
    small_spec["ground_motion"] = {
        "stochastic": {
            "source": {"specific_barrier": "interplate"},
            "region": "western-north-america",
            "magnitude": 6,
            "distance": "20 km",
            "dt": "0.02 s",
        }
    }
    small_spec |= {"sampling": {"samples": 8}, "intensity": {"measure": "scale", "levels": [1]}}
    del small_spec["limit_states"]

    def run(variables=None, **keys):
        overrides = {f"ground_motion.stochastic.{key}": value for key, value in keys.items()}
        spec = small_spec | ({"variables": variables} if variables else {})
        return pyfrag.run(spec, overrides=overrides, report=False)

    return run


def demands(result):
    return result.cases[0].responses["demand"]


def test_brune_may_be_named(run):
    assert np.array_equal(demands(run(source="Brune")), demands(run(source=None)))
    assert not np.allclose(demands(run()), demands(run(source=None)))


def test_a_variable_gives_each_sample_its_own_source(run):
    def with_drop(drop, variables=None):
        return run(variables, **{"source.local_stress_drop": drop})

    mixed = with_drop("$drop", {"drop": {"values": ["100 bar", "200 bar"]}})
    low, high = (demands(with_drop(drop)) for drop in ("100 bar", "200 bar"))
    drawn = mixed.cases[0].responses["drop"]
    assert np.array_equal(demands(mixed), np.where(drawn == drawn.min(), low, high))


@pytest.mark.parametrize(
    ("keys", "beyond"),
    [
        ({}, 0),
        ({"magnitude": 4.5}, 1),
        ({"distance": "5 km"}, 1),
        ({"magnitude": 8.2, "distance": "300 km"}, 2),
    ],
)
def test_the_run_says_what_is_unconfirmed_and_what_is_out_of_range(run, keys, beyond):
    codes = [warning.code for warning in run(**keys).warnings]
    assert codes.count("source-unconfirmed") == 1
    assert codes.count("source-out-of-range") == beyond


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stress_drop": "100 bar"}, "belongs to Brune's source"),
        ({"source.local_stress_drop": "40 bar"}, "fewer than one"),
        ({"source": "interplate"}, "specific_barrier: REGIME"),
        ({"source.specific_barrier": "interplat"}, "did you mean 'interplate'"),
        ({"source": {"slope": 0}}, "specific_barrier: is missing"),
    ],
)
def test_refusals(run, keys, words):
    with pytest.raises(pyfrag.InputError, match=words):
        run(**keys)


@pytest.mark.parametrize("magnitude", [5.0, 8.0])
@pytest.mark.parametrize("regime", REGIMES)
def test_a_motion_starts_from_rest(regime, magnitude):
    model = SpecificBarrier(
        region="western-north-america", magnitude=magnitude, distance=2e4, **REGIMES[regime]
    )
    energy = model.simulate(np.random.SeedSequence(0), [0]).acceleration ** 2
    assert energy[:200].sum() < 1e-4 * energy.sum()
