import numpy as np
import pytest
from scipy.signal import lfilter

from pyfrag.calibration.diagnostics import assess
from pyfrag.calibration.identification import Identification
from pyfrag.calibration.sampler import SamplerSettings, sample_posterior
from pyfrag.calibration.search import least_squares
from pyfrag.core.errors import InputError


def sample(log_likelihood, parameters, **options):
    return sample_posterior(
        log_likelihood, parameters, np.random.default_rng(0), SamplerSettings(**options)
    )


def test_a_narrow_correlated_gaussian_posterior():
    rng = np.random.default_rng(1)
    design = rng.standard_normal((12, 6)) * [300, 100, 30, 10, 3, 1] + 20
    data = design @ rng.standard_normal(6)
    calls = []

    def log_likelihood(scores):
        calls.append(len(scores))
        return -((scores @ design.T - data) ** 2).sum(axis=1) / 2

    posterior = sample(log_likelihood, 6, walkers=40)
    covariance = np.linalg.inv(design.T @ design + np.eye(6))
    standard = (posterior.scores - covariance @ design.T @ data) @ np.linalg.inv(
        np.linalg.cholesky(covariance)
    ).T
    assert posterior.convergence.converged.all()
    assert standard.mean(axis=0) == pytest.approx(np.zeros(6), abs=0.12)
    assert np.cov(standard.T) == pytest.approx(np.eye(6), abs=0.15)
    assert set(calls) == {40}


def test_two_modes_get_their_weights():
    def log_likelihood(z):
        return np.logaddexp(-50 * (z[:, 0] - 1) ** 2 + np.log(3), -50 * (z[:, 0] + 1) ** 2)

    assert np.mean(sample(log_likelihood, 2).scores[:, 0] > 0) == pytest.approx(0.75, abs=0.05)


def test_impossible_parameters_are_never_drawn():
    scores = sample(lambda z: np.where(z[:, 0] > 0, 0.0, np.nan), 1).scores
    assert scores.min() > 0
    assert scores.mean() == pytest.approx(np.sqrt(2 / np.pi), abs=0.05)
    with pytest.raises(InputError, match="no parameters"):
        sample(lambda z: np.full(len(z), -np.inf), 1)


def test_the_generator_alone_decides_the_chain():
    first, second = (sample(lambda z: -(z[:, 0] ** 2), 1, max_steps=20) for _ in range(2))
    assert np.array_equal(first.chain, second.chain)
    assert not first.convergence.converged.any()


def test_diagnostics_of_an_autoregression():
    noise = np.random.default_rng(0).standard_normal((2000, 16, 1))
    chain = lfilter([1], [1, -0.8], noise, axis=0)
    found = assess(chain)
    assert found.effective_draws == pytest.approx(32000 * 0.2 / 1.8, rel=0.2)
    assert found.converged.all()
    for fault in (chain[:, 0] + 4, chain[:, 0] * 4):
        assert not assess(np.concatenate([chain, fault[:, None]], axis=1)).converged.any()
    assert not assess(np.broadcast_to(chain[0], chain.shape)).converged.any()


def test_what_the_data_leave_undecided_is_named():
    def log_likelihood(z):
        return -200 * (z[:, 0] ** 2 + (z[:, 2] + z[:, 3]) ** 2 + (z[:, 4] - 3.5) ** 2)

    names, scores = ["known", "idle", "a", "b", "far"], sample(log_likelihood, 5).scores
    found = list(Identification(names, scores, np.array([0, 6, 0, 0, 3.5]), np.eye(5)).warnings())
    assert not any("'known'" in warning for warning in found)
    assert any("'idle' is not identified" in warning for warning in found)
    assert any("'far' to the top" in warning for warning in found)
    assert all(any(f"'{n}'" in d and "not identified" in d for d in found) for n in "ab")


def test_least_squares_passes_local_minima():
    x = np.linspace(0, 6, 80)

    def residuals(z):
        return z[:, :1] * np.sin((5 + z[:, 1:]) * x) - 1.5 * np.sin(6.7 * x)

    assert least_squares(residuals, 2, np.random.default_rng(0)) == pytest.approx([1.5, 1.7])
