import numpy as np
import pytest

from pyfrag.calibration.descent import LeastSquares, descend
from pyfrag.calibration.identification import Identification
from pyfrag.calibration.sampler import SamplerSettings
from pyfrag.calibration.valley_sampler import sample_valleys
from pyfrag.core.errors import InputError


def test_a_curved_valley_has_its_exact_moments():
    """z1 = (z0² - 1) / 2 to within 0.05, and z2 is positive."""

    def residuals(z):
        return np.where(z[:, 2] > 0, (z[:, 1] - (z[:, 0] ** 2 - 1) / 2) / 0.05, np.nan)[:, None]

    rng = np.random.default_rng(0)
    _, starts = descend(LeastSquares(residuals, 1, 1), 5, 48, rng)
    posterior = sample_valleys(
        lambda z: -(residuals(z)[:, 0] ** 2) / 2, starts, rng, SamplerSettings(thorough=True)
    )
    x = np.linspace(-5, 5, 2001)
    density = np.exp(-(x**2) / 2 - ((x**2 - 1) / 2) ** 2 / (2 * (1 + 0.05**2)))
    square = np.average(x**2, weights=density)
    assert posterior.convergence.converged.all()
    means = [0, (square - 1) / 2, np.sqrt(2 / np.pi), 0, 0]
    assert posterior.scores.mean(axis=0) == pytest.approx(means, abs=0.1)
    assert (posterior.scores**2).mean(axis=0)[[0, 2, 3, 4]] == pytest.approx(
        [square, 1, 1, 1], 0.12
    )


def test_the_descent_passes_local_minima_and_impossible_points():
    x = np.linspace(0, 6, 80)

    def residuals(z):
        error = z[:, :1] * np.sin((5 + z[:, 1:]) * x) - 1.5 * np.sin(6.7 * x)
        return np.where(z[:, :1] < z[:, 1:], error, np.nan)

    best, starts = descend(LeastSquares(residuals, 80, 1e-3), 2, 32, np.random.default_rng(0))
    assert best == pytest.approx([1.5, 1.7], rel=1e-5)
    assert np.isfinite(residuals(starts)).all()
    with pytest.raises(InputError, match="no parameters"):
        descend(
            LeastSquares(lambda z: np.full((len(z), 3), np.nan), 3, 1e-3),
            2,
            32,
            np.random.default_rng(0),
        )


def test_a_trade_off_is_the_work_of_the_test_and_not_of_the_prior():
    tied = np.array([[1, -0.9], [-0.9, 1]])
    scores = np.random.default_rng(0).multivariate_normal([0, 0], tied, 2000)
    by_test, by_prior = (Identification("ab", scores, np.zeros(2), c) for c in (np.eye(2), tied))
    assert (by_test.trade_offs(), by_prior.trade_offs()) == ([["a", "b"]], [])
