"""The references in data/ were made with EzGM and OpenQuake; each file says how."""

import json
import logging
import math
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.core import G
from pyfrag.motion.selection import codes
from pyfrag.motion.selection.mixture import Branch, Mixture
from pyfrag.motion.selection.models import MODELS, PublishedModel
from pyfrag.motion.selection.ruptures import Causes, Rupture
from pyfrag.motion.selection.target import correlation

DATA = Path(__file__).parent / "data"
CASES = ["sa-single", "average-two-ruptures"]
PERIODS = np.array([0.1, 0.5, 1.0, 2.0])


def reference(name):
    return json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))


def target_of(case):
    return pyfrag.conditional_spectrum(
        periods=case["periods_s"],
        mean=case["model_mean_ln_g"],
        sigma=case["model_sigma"],
        weights=[rupture["weight"] for rupture in case["ruptures"]],
        on=case["conditioning_periods"],
        level=case["level_g"],
    )


@pytest.fixture
def pygmm():
    try:
        PublishedModel("boore-2014", 400)
    except pyfrag.InputError:
        pytest.skip("needs the pygmm extra")


@pytest.mark.parametrize("name", CASES)
def test_the_conditional_spectrum_is_that_of_ezgm(name):
    target = target_of(case := reference(name))
    assert target.mean == pytest.approx(case["mean_ln_g"], abs=1e-4)
    assert target.sigma == pytest.approx(case["sigma"], abs=1e-4)
    assert target.epsilon == pytest.approx(case["epsilon"], abs=1e-4)
    assert target.anchor @ target.mean == pytest.approx(math.log(case["level_g"]))
    assert target.anchor @ target.covariance == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("name", CASES)
def test_pygmm_gives_the_same_targets(name, pygmm):
    case = reference(name)
    shares = {
        Rupture(
            r["mag"],
            1000 * r["rrup"],
            mechanism="reverse" if r["rake"] else "strike-slip",
            distance_jb=1000 * r["rjb"],
        ): r["weight"]
        for r in case["ruptures"]
    }
    periods, on = np.array(case["periods_s"]), np.array(case["conditioning_periods"])
    mixture = Mixture([Branch(PublishedModel("boore-2014", case["vs30"]))], periods, on)
    target = mixture.target(Causes(shares), case["level_g"] * G, "")
    assert target.mean - math.log(G) == pytest.approx(case["mean_ln_g"], abs=1e-4)
    assert target.sigma == pytest.approx(case["sigma"], abs=1e-4)
    assert [*mixture.warnings(), *mixture.assumptions()] == []


def test_the_whole_covariance_of_a_mixture_is_that_of_its_samples():
    means, sigma = np.array([[-1, -1, -1.2, -1.5], [0, -0.8, -2, -3.5]]), np.full(4, 0.6)
    target = pyfrag.conditional_spectrum(
        periods=PERIODS, mean=means, sigma=sigma, weights=[75, 25], on=0.5, level=0.5
    )
    rng, covariance = np.random.default_rng(0), 0.36 * correlation(PERIODS)
    draws = rng.multivariate_normal(np.zeros(4), covariance, 200_000)
    draws += means.repeat([150_000, 50_000], axis=0)
    draws += np.outer(math.log(0.5) - draws[:, 1], covariance[1] / covariance[1, 1])
    assert target.covariance == pytest.approx(np.cov(draws.T), abs=0.01)


def test_the_correlation_is_pygmms_at_short_periods_too(pygmm):
    from pygmm.baker_jayaram_2008 import calc_correls

    periods = np.geomspace(0.01, 5, 40)
    theirs = [calc_correls(periods, period) for period in periods]
    assert correlation(periods) == pytest.approx(np.array(theirs), abs=1e-12)
    assert np.isfinite(correlation(np.array([0, 10.0]))).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"on": 0.7}, "0.7 s is not one of"),
        ({"on": []}, "no period"),
        ({"mean": [0, 0, np.nan, 0]}, "mean is nan in row 1, column 3"),
        ({"mean": [0, 0, 0]}, "has shape"),
        ({"sigma": [0.6, 0, 0.6, 0.6]}, "sigma must be above 0"),
        ({"sigma": np.ones((2, 4))}, "sigma has 2"),
        ({"weights": [0.5, 0.5]}, "as many weights"),
        ({"weights": [-1]}, "weights is -1"),
        ({"level": 0}, "level is 0"),
        ({"periods": [0.1, 0.5, 1, 20]}, "at most 10"),
        ({"periods": [0.1, 1, 1, 2]}, "listed twice"),
    ],
)
def test_bad_arguments_are_named(change, words):
    given = {"periods": PERIODS, "mean": np.zeros(4), "sigma": np.ones(4), "on": 1, "level": 1}
    with pytest.raises(pyfrag.InputError, match=words):
        pyfrag.conditional_spectrum(**given | change)


def test_the_code_spectra_are_those_of_ezgm():
    periods, first, second, asce = (np.array(x) for x in [*reference("code-spectra").values()][1:])
    assert codes.eurocode8_spectrum(periods, 0.25, 1, "C") == pytest.approx(first, abs=1e-5)
    assert codes.asce7_spectrum(periods, 1.0, 0.6, 3.0) == pytest.approx(asce, abs=1e-5)
    # That one is for 2 % damping, which from TB on is a plain factor.
    ours = codes.eurocode8_spectrum(periods, 0.12, 2, "D") * math.sqrt(0.10 / 0.07)
    assert ours[2:] == pytest.approx(second[2:], abs=1e-5)


@pytest.mark.parametrize("mechanism", ["strike-slip", "normal", "reverse"])
@pytest.mark.parametrize("name", MODELS)
def test_every_model_gives_a_plausible_spectrum_in_si(name, mechanism, pygmm):
    model, periods = PublishedModel(name, 600), np.array([0, 0.2, 1.0, 4.0])
    near, far = (
        model.predict(Rupture(6.8, distance, mechanism=mechanism, depth=10e3), periods)
        for distance in (20e3, 100e3)
    )
    assert 0.05 < math.exp(near.mean[0]) / G < 1
    assert (far.mean < near.mean).all()
    assert ((near.sigma > 0.4) & (near.sigma < 0.95)).all()
    assert np.isfinite(
        model.predict(Rupture(6.8, 0, None, mechanism, depth=8e3), periods).mean
    ).all()


def test_the_inputs_reach_pygmm_in_its_units(pygmm):
    import pygmm as theirs

    rupture = Rupture(6.5, 9e3, None, "reverse", 2e3, 12e3, 11e3, 3e3, math.radians(35))
    scenario = theirs.Scenario(
        **{"mag": 6.5, "dist_rup": 9, "dist_jb": 2, "dist_x": 12, "depth_hyp": 11, "depth_tor": 3},
        **{"dip": 35, "mechanism": "RS", "on_hanging_wall": True, "region": "japan"},
        **{"v_s30": 300, "depth_1_0": 0.4, "depth_2_5": 3.5},
    )
    for name in ("abrahamson-2014", "campbell-bozorgnia-2014", "chiou-youngs-2014"):
        ours = PublishedModel(name, 300, 400, 3500, "japan").predict(rupture, PERIODS)
        expected = getattr(theirs, MODELS[name])(scenario).interp_spec_accels(PERIODS)
        assert np.exp(ours.mean) / G == pytest.approx(expected)
        assert ours.assumed == ()


def test_joyner_and_boores_distance_is_less_than_that_to_a_buried_rupture(pygmm):
    model = PublishedModel("boore-2014", 400)
    inferred = model.predict(Rupture(6, 5e3, depth_to_top=4e3), PERIODS)
    assert inferred.mean == pytest.approx(
        model.predict(Rupture(6, 9e3, distance_jb=3e3), PERIODS).mean
    )
    assert "Joyner-Boore" in str(inferred.assumed)


def test_what_a_model_cannot_give_is_an_error(pygmm):
    with pytest.raises(
        pyfrag.InputError, match=r"akkar-2014 spans 0\.01 to 4 s, and 5 s is needed"
    ):
        PublishedModel("akkar-2014", 400).predict(Rupture(6, 1e4), np.array([1.0, 5.0]))
    with pytest.raises(pyfrag.InputError, match="needs the depth"):
        PublishedModel("abrahamson-2016-slab", 400).predict(Rupture(7, 6e4), PERIODS)
    with pytest.raises(pyfrag.InputError, match="did you mean 'japan'"):
        PublishedModel("boore-2014", 400, region="Japan")


@pytest.mark.parametrize(
    ("name", "rupture", "words"),
    [
        ("akkar-2014", Rupture(8.4, 3e4), "a magnitude above 8,"),
        ("boore-2014", Rupture(7.5, 3e4, mechanism="normal"), "its limit for the mechanism"),
        ("idriss-2014", Rupture(7, 3e4), "a Vs30 below 450 m/s"),
        ("campbell-2003", Rupture(7, 3e4), "softer than hard rock"),
    ],
)
def test_input_outside_a_models_range_is_our_warning(name, rupture, words, pygmm):
    handlers = list(logging.root.handlers)
    mixture = Mixture([Branch(PublishedModel(name, 400))], PERIODS, np.array([1.0]))
    mixture.target(Causes({rupture: 0.3, Rupture(6.5, 3e4): 0.7}), 0.1 * G, "0.1 g")
    (warning,) = mixture.warnings()
    assert warning.code == "model-out-of-range"
    assert words in warning
    assert logging.root.handlers == handlers
