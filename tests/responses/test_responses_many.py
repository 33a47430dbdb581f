"""The short cuts that keep a large table's resamples quick must change no fit."""

import numpy as np
import pytest

from pyfrag.analysis import ida_fits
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


@pytest.mark.parametrize("shared", [False, True])
def test_the_fits_to_ida_curves(fit, stripes, monkeypatch, shared):
    states = [{"name": "a", "median": 0.01}, {"name": "b", "median": 0.02, "beta": 0.3}]
    changes = {"analysis.method": "ida", "limit_states": states, "fragility.bootstrap": 50}
    changes["fragility.shared_beta"] = shared
    exact = fit(stripes[:-2], changes)
    monkeypatch.setattr(ida_fits, "MANY", 5)
    sizes, fits = [], ida_fits.censored_curves
    monkeypatch.setattr(
        ida_fits,
        "censored_curves",
        lambda low, high, weights, **keys: (
            sizes.append(len(weights)) or fits(low, high, weights, **keys)
        ),
    )
    for ours, theirs in zip(fit(stripes[:-2], changes).fragility, exact.fragility, strict=True):
        for key in ("median_interval", "beta_interval"):
            assert ours.details[key] == pytest.approx(theirs.details[key], rel=1e-6)
    assert sizes == [51, 1], "the resamples must have been fitted at the nodes"
