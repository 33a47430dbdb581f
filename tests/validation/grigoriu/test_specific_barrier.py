"""The specific barrier source against a second implementation of its equations.

That one's Sa is from pyRVT 0.8.1. It tests the coding, and not the constants.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.core.units import G
from pyfrag.motion.simulation.specific_barrier import REGIMES, SpecificBarrier

REFERENCE = json.loads(Path(__file__).with_name("specific-barrier.json").read_text("utf-8"))
each_case = pytest.mark.parametrize(
    "case", REFERENCE["cases"], ids=lambda case: f"{case['regime']}-{case['magnitude']}"
)


def model_of(case):
    return SpecificBarrier(
        region=case["region"],
        magnitude=case["magnitude"],
        distance=1e3 * case["distance_km"],
        depth=1e3 * case["depth_km"],
        **REGIMES[case["regime"]],
    )


@each_case
def test_parameters_and_source_spectrum(case):
    model, omega = model_of(case), 2 * np.pi * np.array(REFERENCE["frequencies_hz"])
    moment = 10 ** (1.5 * case["magnitude"] + 9.05)
    found = {
        "subevents": model.subevents(),
        "subevent_radius_m": model.subevent_radius(),
        "f2_hz": model.corner_frequency() / (2 * np.pi),
        "source_duration_s": model.source_duration(),
        "zeta": model.incoherent_weight(),
        "source_over_moment": model.source_spectrum(omega) / omega**2 / moment,
    }
    for name, value in found.items():
        assert value == pytest.approx(case[name], rel=1e-4), name


def run(case, period, count, **changes):
    stochastic = {
        "source": {"specific_barrier": case["regime"]},
        "region": case["region"],
        "magnitude": case["magnitude"],
        "distance": f"{case['distance_km']} km",
        "count": count,
    }
    spec = {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {
            "oscillator": {"period": f"{period} s"},
            "hysteresis": {"model": "elastic"},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {"stochastic": stochastic},
        "intensity": {"measure": "scale", "levels": [1]},
        "demand": {"measure": "displacement"},
    }
    (done,) = pyfrag.run(spec, overrides=changes, report=False).cases
    return done, done.responses["demand"] * (2 * np.pi / period) ** 2 / G


@each_case
def test_mean_spectrum_from_a_spec(case):
    mean = np.array([run(case, period, 200)[1].mean() for period in REFERENCE["periods_s"]])
    assert mean == pytest.approx(case["rvt_sa_g"], rel=0.1)


def test_a_surface_has_the_source_of_each_magnitude():
    cases = REFERENCE["cases"][:2]
    surface = {
        "ground_motion.stochastic.magnitude": [case["magnitude"] for case in cases],
        "analysis.method": "cloud",
        "intensity": {"measure": "pga", "levels": ["0.1 g"]},
        "limit_states": [{"name": "moved", "median": "2 cm"}],
    }
    done, sa = run(cases[0], 2.0, 200, **surface)  # at 2 s, Brune's source gives far more
    expected = [case["rvt_sa_g"][REFERENCE["periods_s"].index(2.0)] for case in cases]
    assert sa.reshape(2, -1).mean(axis=1) == pytest.approx(expected, rel=0.1)
    assert "surface" in done.details
