import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from pyfrag.analysis.demand import rank_correlations
from pyfrag.analysis.exceedance import LevelDemands
from pyfrag.analysis.ida import Ida
from pyfrag.analysis.ida_curves import IdaCurves
from pyfrag.core.status import Status
from pyfrag.fragility.demand import (
    Capacity,
    GumbelDemand,
    LognormalDemand,
    kolmogorov_distance,
    with_model_error,
)
from pyfrag.fragility.fits.collapse import CollapseRegression, logit
from pyfrag.fragility.fits.regression import DemandRegression
from pyfrag.fragility.resampling import Weighting

SEED = np.random.SeedSequence(0)


@pytest.mark.parametrize("cov", [0.01, 0.3, 1.5])
@pytest.mark.parametrize("beta", [0.02, 0.3, 1.0])
@pytest.mark.parametrize("median", [0.3, 1.1, 4, 20])
def test_the_limit_state_integral_keeps_relative_accuracy_in_the_tail(cov, beta, median):
    demand = GumbelDemand.from_moments(np.array([1.0]), np.array([cov]))
    peer = stats.gumbel_r(demand.mode[0], 1 / demand.alpha[0])
    assert (peer.mean(), peer.std()) == pytest.approx((1, cov))
    z = np.linspace(-38, 9, 400_001)
    with np.errstate(over="ignore"):
        expected = integrate.simpson(peer.sf(median * np.exp(beta * z)) * stats.norm.pdf(z), x=z)
    assert demand.exceeds(median, beta)[0] == pytest.approx(expected, rel=1e-4, abs=1e-30)


def test_factor_and_model_scatter_follow_borekci_and_kircil():
    mean, cov, limit = 0.012, 0.4, 0.02
    zeta = np.sqrt(np.log(1 + cov**2) + np.log(1 + 0.17**2))  # Eq. 9
    r = (np.log(limit) - (np.log(1.13 * mean) - zeta**2 / 2)) / np.hypot(0.3, zeta)  # Eqs. 7, 8
    demand = LognormalDemand.from_moments(np.array(mean), np.array(cov))
    assert demand.exceeds(*with_model_error(limit, 0.3, 1.13, 0.17)) == pytest.approx(
        stats.norm.sf(r)
    )


def test_kolmogorov_distance_agrees_with_scipy():
    values = np.random.default_rng(0).lognormal(size=50)
    expected = stats.kstest(values, stats.lognorm(0.8, scale=1.2).cdf).statistic
    assert kolmogorov_distance(values, LognormalDemand(1.2, 0.8).cdf) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["empirical", "gumbel", "lognormal"])
def test_collapses_always_count_as_exceedances(method):
    demand = np.array([[1.0, 1.0, np.nan], [2.0, 2.0, np.nan], [4.0, 4.0, np.nan], [np.nan] * 3])
    finished, level = ~np.isnan(demand.ravel()), np.arange(12) % 3
    failed = ~finished & (level > 0)
    demands = LevelDemands(np.array([1.0, 2.0, 3.0]), level, demand.ravel(), finished, failed)
    (curve,) = demands.curves([Capacity(3.0, 0.2)], method, Weighting.plain(12))
    survivors, mixed, all_failed = curve.probabilities[0]
    assert 0.1 < survivors < 0.5
    assert (mixed, all_failed) == pytest.approx((0.25 + 0.75 * survivors, 1))


@pytest.mark.parametrize(("samples", "records"), [(1, 60), (5000, 1), (40, 30), (300, 30)])
def test_the_bootstrap_gives_the_variance_of_a_mean_over_crossed_effects(samples, records):
    rng = np.random.default_rng(0)
    by_sample, by_record = rng.normal(size=samples), rng.normal(size=records)
    sample, record = np.divmod(np.arange(samples * records), records)
    weighting = Weighting.bootstrap(sample, record, np.zeros(records, dtype=int), 1000, SEED)
    values = by_sample[sample] + by_record[record]
    total, count = weighting.totals(np.column_stack([values, np.ones_like(values)])).T
    assert total[0] / count[0] == pytest.approx(values.mean())
    expected = np.sqrt(by_sample.var() / samples + by_record.var() / records)
    assert (total / count)[1:].std() == pytest.approx(expected, rel=0.1)


def test_records_are_resampled_within_their_stripe():
    stratum = np.array([0, 0, 0, 1, 1])
    weighting = Weighting.bootstrap(np.zeros(5, dtype=int), np.arange(5), stratum, 50, SEED)
    assert (weighting.totals(np.eye(2)[stratum]) == [3, 2]).all()


def trace(table_of, fails, trials):
    """The IDA curves up to 3.0 of a demand that is twice the level, and each trial's runs."""
    done = []
    while jobs := Ida().next_jobs(np.array([3.0]), np.full(trials, -1), np.ones(trials), done):
        trial, level = jobs
        status = np.where(fails(trial, level), Status.COLLAPSED, Status.OK)
        done.append(
            {"trial": trial, "level": level, "status": status, "demands": 2 * level[:, None]}
        )
    trial, level, status, _ = (np.concatenate([runs[key] for runs in done]) for key in done[0])
    table = table_of(trial, level, np.where(status == Status.OK, 2 * level, np.inf))
    return IdaCurves.of(table), np.bincount(trial)


def test_hunt_and_fill_brackets_each_collapse_within_its_budget(table_of):
    collapse = np.array([0.01, 0.37, 1.0, 2.99, 7.0])
    curves, runs = trace(table_of, lambda trial, level: level >= collapse[trial], 5)
    assert curves.collapse == pytest.approx([0.01, 0.37, 1.0, 2.99, np.inf], rel=0.01)
    assert (runs == 20).all()
    assert curves.capacity(np.full(5, 1.0)) == pytest.approx([0.01, 0.37, 0.5, 0.5, 0.5], rel=0.01)
    read = curves.at_levels(np.array([0.2, 3.0]), largest_so_far=True)
    assert np.isinf(read).tolist() == [[True, True], *[[False, True]] * 3, [False, False]]
    assert read[4] == pytest.approx([0.4, 6.0])


def test_a_fill_run_that_collapses_moves_the_capacity_down(table_of):
    def fails(trial, level):
        return ((level > 1.2) & (level < 1.5)) | (level > 2.5)

    assert trace(table_of, fails, 1)[0].collapse == pytest.approx([1.2], rel=0.01)


def test_cloud_regressions_agree_with_scipy():
    rng = np.random.default_rng(0)
    x = rng.lognormal(size=200)
    demand = 0.02 * x**1.1 * rng.lognormal(0, 0.3, 200)
    failed = rng.random(200) < special.expit(-2 + 2.5 * np.log(x))
    line = stats.linregress(np.log(x[~failed]), np.log(demand[~failed]))
    residuals = np.log(demand[~failed]) - line.intercept - line.slope * np.log(x[~failed])
    fit = DemandRegression.fit(x, demand, ~failed, Weighting.plain(200))
    assert [fit.intercept[0], fit.slope[0], fit.beta[0]] == pytest.approx(
        [line.intercept, line.slope, residuals.std(ddof=2)]
    )

    def deviance(p):
        return -special.log_expit(np.where(failed, 1, -1) * (p[0] + p[1] * np.log(x))).sum()

    used = np.ones(200, dtype=bool)
    collapse = CollapseRegression.fit(x, failed, used, Weighting.plain(200), logit)
    expected = optimize.minimize(deviance, [0, 0]).x
    assert [collapse.intercept[0], collapse.slope[0]] == pytest.approx(expected, rel=1e-4)
    assert not collapse.separated[0]


def test_separated_collapses_get_jeffreys_prior():
    # With two intensities, Firth's estimate adds a half to each of the four counts.
    x, failed = np.repeat([1.0, 2.0], [6, 4]), np.repeat([False, True], [6, 4])
    collapse = CollapseRegression.fit(
        x, failed, np.ones(10, dtype=bool), Weighting.plain(10), logit
    )
    assert collapse.separated[0]
    scores = collapse.intercept + collapse.slope * np.log([1, 2])
    assert special.expit(scores) == pytest.approx([0.5 / 7, 4.5 / 5])


def test_a_separated_probit_maximises_the_likelihood_times_jeffreys_prior():
    x, failed = np.array([0.3, 0.5, 0.6, 0.9, 1.4, 2.2]), np.arange(6) > 3
    design = np.column_stack([np.ones(6), np.log(x)])

    def cost(p):
        z = design @ p
        weights = stats.norm.pdf(z) ** 2 / (stats.norm.cdf(z) * stats.norm.sf(z))
        prior = np.linalg.slogdet(design.T * weights @ design)[1] / 2
        return -stats.norm.logcdf(np.where(failed, z, -z)).sum() - prior

    found = CollapseRegression.fit(x, failed, np.ones(6, dtype=bool), Weighting.plain(6))
    expected = optimize.minimize(cost, [0, 1], tol=1e-9).x
    assert [found.intercept[0], found.slope[0]] == pytest.approx(expected, rel=1e-4)


def test_rank_correlation_with_ties_agrees_with_scipy():
    rng = np.random.default_rng(0)
    x = rng.integers(3, size=80).astype(float)
    demand = np.where(rng.random(80) < 0.1, np.inf, x + rng.normal(size=80))
    found = rank_correlations([x], demand, np.arange(80))[0]
    assert found == pytest.approx(stats.spearmanr(x, demand).statistic)
