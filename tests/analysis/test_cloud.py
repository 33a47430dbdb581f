"""The cloud's censored regression, its collapse curve, and the order of its states."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

from pyfrag.analysis.cloud import Cloud
from pyfrag.analysis.method import DemandLimits, FragilityOptions, Request
from pyfrag.fragility.demand import Capacity
from pyfrag.fragility.fits.regression import DemandRegression
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.resampling import Weighting
from pyfrag.risk.hazard.curve import PowerLaw
from pyfrag.risk.rates import convolve

LEVELS = np.array([0.2, 0.5, 1.0, 2.0])


@pytest.fixture
def curves(table_of):
    """Of each capacity, for demands that count as collapses from `cap` on."""

    def curves(level, demand, cap, *capacities):
        table = table_of(np.arange(level.size), level, np.where(demand < cap, demand, np.inf))
        options = FragilityOptions(distributions=("lognormal",))
        request = Request(Intensity("pga", "g", LEVELS), dict(enumerate(capacities)), options)
        found = Cloud().estimate(
            replace(table, cut_off=demand >= cap),
            replace(request, limits=DemandLimits(collapse_at=cap)),
            Weighting.plain(level.size),
        )
        return [estimate.table.take(0) for estimate in found.curves]

    return curves


def test_the_censored_line_is_the_most_likely_one():
    rng = np.random.default_rng(0)
    x = rng.lognormal(0, 0.7, 60)
    demand = np.minimum(x**1.3 * rng.lognormal(0, 0.5, 60), 1.5)
    cut = demand == 1.5

    def cost(p):
        law = stats.norm(p[0] + p[1] * np.log(x), np.exp(p[2]))
        return -np.where(cut, law.logsf(np.log(demand)), law.logpdf(np.log(demand))).sum()

    intercept, slope, log_beta = optimize.minimize(cost, [0, 1, 0], jac="3-point", tol=1e-8).x
    line = DemandRegression.censored(x, demand, ~cut, cut, Weighting.plain(60))
    assert_allclose(np.ravel(list(vars(line).values())), [intercept, slope, np.exp(log_beta)], 1e-5)


def test_the_censored_line_is_that_of_gems_toolkit(shared):
    """The values are those that GEM's vulnerability toolkit publishes for its own test data."""
    folder = shared / "outside/responses"
    x, y = (
        np.loadtxt(folder / "esrm20_imls.csv", delimiter=",")[:, 0],
        np.loadtxt(folder / "esrm20_edps.csv"),
    )
    x, y = x[y >= 4e-4], np.minimum(y[y >= 4e-4], 0.036)
    line = DemandRegression.censored(x, y, y < 0.036, y == 0.036, Weighting.plain(x.size))
    assert_allclose(np.ravel(list(vars(line).values())), [-6.650269, 2.564951, 0.507748], 1e-4)


@pytest.mark.parametrize("beta", [0, 0.4])
@pytest.mark.parametrize("median", [0.5, 1.4, 3])
def test_exceedance_below_the_cap_agrees_with_quadrature(median, beta):
    line = DemandRegression(np.zeros(1), np.ones(1), np.full(1, 0.3))
    for level, found in zip(LEVELS, line.exceeds(LEVELS, median, beta, 1.5)[0], strict=True):
        demand, limit = stats.lognorm(0.3, scale=level), stats.lognorm(beta or 1e-9, scale=median)
        both, _ = integrate.quad(
            lambda d, demand=demand, limit=limit: demand.pdf(d) * limit.cdf(d),
            0,
            1.5,
            points=[0.5, 1.4],
        )
        assert found == pytest.approx(both / demand.cdf(1.5), rel=1e-5, abs=1e-9)


def test_cutting_off_two_fifths_of_a_cloud_leaves_its_curve_alone(curves):
    rng = np.random.default_rng(0)
    level = rng.lognormal(0, 0.8, 4000)
    demand = level * rng.lognormal(0, 0.5, level.size)
    (curve,) = curves(level, demand, 1.25, Capacity(0.8, 0.2))
    summary = curve.lognormal()
    # Three standard errors. The line through the survivors alone gives a median of 0.93.
    assert (summary.median, summary.beta) == pytest.approx((0.8, np.hypot(0.5, 0.2)), rel=0.04)


def test_a_severer_state_is_nowhere_more_likely(curves):
    rng = np.random.default_rng(0)
    level = rng.lognormal(0, 0.8, 200)
    states = Capacity(0.5, 0.05), Capacity(0.7, 0.8), Capacity(5.0, 0.3), Capacity(np.inf, 0.0)
    found = curves(level, level * rng.lognormal(0, 0.3, 200), 2.0, *states)
    assert (np.diff([curve.probabilities for curve in found], axis=0) <= 0).all()


@pytest.mark.parametrize("limit", [0.0135, 0.02025])
def test_the_collapse_rate_of_gems_200_records_is_that_of_a_probit(shared, curves, limit):
    rows = np.genfromtxt(shared / "outside/responses/cloud_200_responses.csv", delimiter=",")[1:]
    pga, drift = rows[:, 1], rows[:, 8]

    def cost(p):
        return -stats.norm.logcdf(
            np.where(drift >= limit, 1, -1) * (np.log(pga) - p[0]) / p[1]
        ).sum()

    centre, beta = optimize.minimize(cost, [0, 0.5], jac="3-point", tol=1e-8).x
    (curve,) = curves(pga, drift, limit, Capacity(np.inf, 0.0))
    expected = 1e-3 * np.exp(-3 * centre + (3 * beta) ** 2 / 2)
    assert convolve(curve, PowerLaw(1, 1e-3, 3)).annual_rate == pytest.approx(expected, rel=1e-4)
