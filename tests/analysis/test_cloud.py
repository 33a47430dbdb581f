"""The cloud's censored regression, its collapse curve, and the order of its states."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import pyfrag
from pyfrag.analysis.cloud import Cloud
from pyfrag.analysis.curves import estimate_curves
from pyfrag.analysis.method import DemandLimits, FragilityOptions, Request
from pyfrag.core import InputError
from pyfrag.fragility.added_beta import widened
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


AXIS = Intensity("pga", "g", LEVELS)


@pytest.fixture
def published(shared):
    """The folder of other people's tables, and the figures that were published for each."""
    folder = shared / "outside/responses"
    return folder, json.loads((folder / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def limited(table_of):
    """The finished curves of exact capacities, and the cloud's figure."""

    def limited(level, demand, medians, lost=None, **limits):
        table, method = table_of(np.arange(level.size), level, demand), Cloud(degrees_lost=lost)
        states = {f"{median:g}": Capacity(median, 0.0) for median in medians}
        options = FragilityOptions(distributions=("lognormal",), bootstrap=50)
        request = Request(AXIS, states, options, limits=DemandLimits(**limits))
        found = estimate_curves(table, method, request, np.random.SeedSequence(0))
        return found, method.figures(table, request, {}, found.details)[0]

    return limited


def codes(found):
    return [warning.code for warning in found.warnings]


def test_limits_give_the_published_curves_of_gems_200_records(published, limited):
    folder, expected = published[0], published[1]["cloud_200_responses.csv"]
    rows = np.genfromtxt(folder / "cloud_200_responses.csv", delimiter=",")[1:]
    found, _ = limited(rows[:, 1], rows[:, 8], expected["thresholds"], lower=1.5e-4, upper=0.02025)
    assert "poor-fit" not in codes(found)
    for added, beta in ((0, expected["beta"]), (0.3, expected["beta_with_0.3_added"])):
        curves = [widened(curve, AXIS, added) for curve in found.curves]
        assert_allclose([curve.median for curve in curves], expected["published_medians_g"], 1e-4)
        assert_allclose([curve.beta for curve in curves], beta, 1e-4)


def test_limits_give_the_published_line_of_gems_toolkit(published, limited):
    folder, expected = published[0], published[1]["esrm20_imls.csv, esrm20_edps.csv"]["published"]
    pga = np.loadtxt(folder / "esrm20_imls.csv", delimiter=",")[:, 0]
    drift = np.loadtxt(folder / "esrm20_edps.csv")
    found, _ = limited(pga, drift, [0.003, 0.024], lower=4e-4, upper=0.036)
    line = [found.details["cloud"][key] for key in ("intercept", "slope", "beta")]
    assert_allclose(line, [expected[key] for key in ("intercept", "slope", "sigma")], 1e-4)
    assert not any(curve.withheld for curve in found.curves)


def test_no_degrees_lost_gives_the_curves_of_pyfragilitys_guide(published, limited):
    folder, expected = published[0], published[1]["guide_cloud.csv"]
    rows = np.loadtxt(folder / "guide_cloud.csv", delimiter=",", skiprows=1)
    found, _ = limited(*rows.T, map(float, expected["medians_g"]), lost=0)
    assert_allclose([c.median for c in found.curves], list(expected["medians_g"].values()), 1e-5)
    assert_allclose([c.beta for c in found.curves], expected["beta"], 1e-5)


@pytest.fixture
def cloud():
    rng = np.random.default_rng(0)
    level = rng.lognormal(0, 0.8, 100)
    return level, level * rng.lognormal(0, 0.3, 100)


@pytest.mark.parametrize(
    ("lost", "upper", "count"), [(None, np.inf, 98), (None, 99, 100), (1, np.inf, 99), (2, 99, 98)]
)
def test_the_squared_residuals_are_divided_as_asked(cloud, limited, lost, upper, count):
    _, (squares,), *_ = np.polyfit(*np.log(cloud), 1, full=True)
    found, _ = limited(*cloud, [1.0], lost=lost, upper=upper)
    assert found.details["cloud"]["beta"] == pytest.approx(np.sqrt(squares / count))


def test_the_rows_outside_the_limits_are_counted_and_marked(cloud, limited):
    demand = cloud[1]
    found, figure = limited(*cloud, [1.0], lower=0.3, upper=2.0)
    fit, series = found.details["cloud"], {one.label: one for one in figure.series}
    assert (fit["left_out"], fit["censored"]) == ((demand < 0.3).sum(), (demand >= 2).sum())
    assert fit["collapsed"] == 0
    assert sorted(series["Left out"].y) == sorted(demand[demand < 0.3])
    assert sorted(series["Censored"].y) == sorted(demand[demand >= 2])
    assert len(series["Analyses"].y) == 100 - fit["left_out"] - fit["censored"]
    assert [one.y[0] for one in figure.series if one.style == "dashed"] == [0.3, 2.0]
    assert "state-outside-limits" not in codes(found)


def test_a_state_outside_the_limits_is_warned_of(cloud, limited):
    found, _ = limited(*cloud, [0.2, 1.0, 3.0], lower=0.3, upper=2.0)
    (warning,) = (w for w in found.warnings if w.code == "state-outside-limits")
    assert "of '0.2', '3' lies" in warning


def test_demands_of_zero_are_not_left_out_in_silence(cloud, limited):
    level, demand = cloud
    found, _ = limited(level, np.where(np.arange(100) < 7, 0.0, demand), [1.0])
    assert found.details["cloud"]["left_out"] == 7
    assert any(w.code == "cloud-zero-demands" and "7 of 100" in w for w in found.warnings)
    assert "cloud-zero-demands" not in codes(limited(level, demand, [1.0])[0])


@pytest.mark.parametrize("limit", [{"lower_limit": 1000}, {"upper_limit": 1e-6}])
def test_limits_that_leave_no_line_are_refused(small_spec, limit):
    motion = {"magnitude": 6.5, "distance": "15 km", "region": "western-north-america"}
    spec = small_spec | {"analysis": {"method": "cloud"}, "ground_motion": {"stochastic": motion}}
    with pytest.raises(InputError, match="only 0 of 30 demands are left"):
        pyfrag.run(spec | {"demand": spec["demand"] | limit}, report=False)
