"""The short cuts that keep a large cloud's resamples quick must change no fit."""

import numpy as np
import pytest

from pyfrag.fragility.fits import collapse, regression
from pyfrag.fragility.resampling import Weighting

COUNT = 1500


@pytest.fixture
def cloud():
    rng = np.random.default_rng(0)
    one, group = np.zeros(COUNT, dtype=int), np.arange(COUNT) % 50
    weighting = Weighting.bootstrap(one, group, one[:50], 50, np.random.SeedSequence(0))
    return rng.lognormal(-1, 0.8, COUNT), rng.normal(size=COUNT), weighting


@pytest.mark.parametrize(("median", "beta"), [(1, 0.4), (0.5, 0.01), (0.5, 0), (6, 0.4), (99, 0.1)])
def test_the_collapse_regression(cloud, monkeypatch, median, beta):
    level, noise, weighting = cloud
    data = level, level > median * np.exp(beta * noise), np.arange(COUNT) % 7 > 0, weighting
    exact = collapse.CollapseRegression.fit(*data)
    monkeypatch.setattr(collapse, "MANY", 100)
    for name, values in vars(collapse.CollapseRegression.fit(*data)).items():
        assert values == pytest.approx(getattr(exact, name), rel=1e-6, abs=1e-7)


def test_the_censored_regression(cloud, monkeypatch):
    level, noise, weighting = cloud
    demand = np.minimum(level * np.exp(0.3 * noise), 0.6)
    data = level, demand, demand < 0.6, demand >= 0.6, weighting
    exact = regression.DemandRegression.censored(*data)
    monkeypatch.setattr(regression, "MANY", 100)
    for name, values in vars(regression.DemandRegression.censored(*data)).items():
        assert values == pytest.approx(getattr(exact, name), rel=1e-7, abs=1e-8)
