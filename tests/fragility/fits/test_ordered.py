"""The ordered probit and the standard errors, against a general optimiser and differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.special import ndtr

from pyfrag.fragility.fits import methods
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.fits.ordered import ordered_curves

LEVELS = np.array([0.2, 0.4, 0.7, 1.0, 1.6])
FAILURES = np.array([[3, 9, 15, 19, 20], [0, 4, 7, 14, 17], [0, 0, 3, 4, 12]], dtype=float)


def fit(failures, counts=20):
    return ordered_curves(LEVELS, counts, np.array([failures], dtype=float)).take(0)


def grade_probabilities(parameters, levels):
    """From the medians and β."""
    reached = ndtr(np.log(levels / parameters[:-1, None]) / parameters[-1])
    return -np.diff(reached, axis=0, prepend=1, append=0)


def test_the_fit_maximises_the_multinomial_likelihood():
    grades = -np.diff(FAILURES, axis=0, prepend=20, append=0)
    best = optimize.minimize(
        lambda p: -(grades * np.log(grade_probabilities(p, LEVELS))).sum(),
        [0.4, 0.8, 1.5, 0.6],
        method="Nelder-Mead",
        options={"xatol": 1e-9, "fatol": 1e-12},
    )
    found = fit(FAILURES)
    assert_allclose([*found.median, found.beta[0]], best.x, 1e-6)


@pytest.mark.parametrize("beta", [0.15, 0.5, 2.0])
def test_exact_probabilities_give_their_curves_back(beta):
    medians = np.array([0.45, 0.4501, 1.1])
    found = fit(ndtr(np.log(LEVELS / medians[:, None]) / beta), counts=1)
    assert_allclose([*found.median, *found.beta], [*medians, beta, beta, beta], 1e-6)


def test_empty_grades_leave_the_other_states_alone():
    padded = [[20] * 5, FAILURES[0], FAILURES[1], FAILURES[1], FAILURES[2], [0] * 5]
    found, plain = fit(padded), fit(FAILURES)
    assert_allclose(found.median, [np.nan, *plain.median[[0, 1, 1, 2]], np.nan])
    assert_allclose(found.beta, [np.nan, *plain.beta[[0, 1, 1, 2]], np.nan])


def test_each_set_of_a_batch_is_fitted_alone():
    separated = [[0, 7, 20, 20, 20], [0, 0, 0, 20, 20], [0, 0, 0, 0, 9]]
    sets = np.array([separated, FAILURES, FAILURES[:, ::-1], FAILURES * [[1], [1], [0]]])
    found = ordered_curves(LEVELS, 20, sets)
    assert np.isnan(found.median[[0, 2]]).all()
    assert_allclose(found.median[1], fit(FAILURES).median)
    assert_allclose(found.median[3], [*fit(FAILURES[:2]).median, np.nan])


def numerical_errors(log_likelihoods, estimate, group):
    """Of the medians, from central differences of each specimen's log-likelihood."""
    steps = 1e-4 * np.eye(estimate.size)

    def scores(at):
        return np.array([log_likelihoods(at + h) - log_likelihoods(at - h) for h in steps]) / 2e-4

    bread = np.linalg.inv([(scores(estimate - h) - scores(estimate + h)).sum(1) for h in steps])
    bread *= 2e-4
    pulls = bread @ np.array([np.bincount(group, score) for score in scores(estimate)])
    errors = np.sqrt([np.diag(bread), (pulls**2).sum(axis=1)])[:, :-1]
    return [{"independent": alone, "grouped": grouped} for alone, grouped in errors.T]


def check_errors(fitted, log_likelihoods, group):
    estimate = np.array([*(curve.median for curve in fitted.curves), fitted.curves[0].beta])
    expected = numerical_errors(log_likelihoods, estimate, group)
    for details, errors in zip(fitted.details, expected, strict=True):
        assert details["median_standard_error"] == pytest.approx(errors, rel=1e-4)


@pytest.fixture
def survey():
    """Demands, capacities and groups."""
    rng = np.random.default_rng(0)
    group = rng.integers(0, 12, 200)
    capacity = rng.lognormal(0, 0.3, 12)[group] * rng.lognormal(0, 0.4, 200)
    return rng.lognormal(0, 0.7, 200), capacity, group


def test_the_errors_of_ordered_states(survey):
    demand, capacity, group = survey
    failed = demand >= capacity * np.array([[0.5], [1], [2]])
    states = [Observations.pass_fail(demand, row).in_groups(group.astype(str)) for row in failed]
    check_errors(
        methods.ordered(dict(zip("abc", states, strict=True))),
        lambda p: np.log(grade_probabilities(p, demand)[failed.sum(axis=0), np.arange(200)]),
        group,
    )


def test_the_errors_of_every_kind_of_bound(survey):
    demand, capacity, group = survey
    exact, failed = np.arange(200) % 3 == 0, capacity < demand
    lower = np.where(exact, capacity, np.where(failed, capacity / 1.2 * (group % 2), demand))
    upper = np.where(exact, capacity, np.where(failed, demand, np.inf))

    def log_likelihoods(p):
        low, high = (np.log(np.maximum(end, 1e-300) / p[0]) / p[1] for end in (lower, upper))
        return np.log(np.where(exact, np.exp(-(low**2) / 2) / p[1], ndtr(high) - ndtr(low)))

    tests = Observations.between(lower, upper).in_groups(group.astype(str))
    check_errors(methods.maximum_likelihood([tests], 0.9), log_likelihoods, group)
