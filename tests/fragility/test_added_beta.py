"""Scatter added to finished curves, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr

from pyfrag import InputError
from pyfrag.fragility.added_beta import added_warnings, widened
from pyfrag.fragility.curve import make_curve
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.intervals import StretchedCurves
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve
from pyfrag.fragility.resolution import Resolution
from pyfrag.fragility.support import figure_cell
from pyfrag.risk.hazard.curve import PowerLaw
from pyfrag.risk.rates import convolve
from pyfrag.risk.widened import rate_evidence

HAZARD = PowerLaw(1, 1e-3, 3)


def tabulated(levels, probabilities, **keys):
    """A curve that is known at its levels alone, and its axis."""
    axis = Intensity("pga", "g", np.array(levels, dtype=float), design=0.5)
    model = TabulatedCurve(axis.levels, np.array(probabilities, dtype=float))
    return make_curve("a", "lognormal", axis, model, resolution=Resolution(model), **keys), axis


def lognormal_table(beta, low=-3.0, high=3.0, **keys):
    """With a median of 1, between these normal scores."""
    scores = np.linspace(low, high, 9)
    return tabulated(np.exp(beta * scores), ndtr(scores), **keys)


@pytest.mark.parametrize("beta", [0.02, 0.4, 1.2])
@pytest.mark.parametrize("added", [1e-6, 0.01, 0.3, 1.0])
def test_a_lognormal_table_gains_beta_in_quadrature(beta, added):
    curve = widened(*lognormal_table(beta), added)
    total = np.hypot(beta, added)
    assert_allclose([curve.median, curve.beta], [1, total], 1e-4)
    assert curve.one_percent == pytest.approx(np.exp(-2.326348 * total), rel=3e-4)
    assert curve.details["safety_factor"] == curve.one_percent / 0.5
    assert curve.details["design_probability"] == curve.probability_at(0.5)
    assert curve.details["beta_before"] == pytest.approx(beta)
    scores = np.linspace(-6, 4, 21)
    assert_allclose(curve.probability_at(np.exp(total * scores)), ndtr(scores), 3e-3)


def test_steps_become_a_mixture_of_lognormal_curves():
    capacities = np.array([0.3, 0.5, 0.55, 1.4])
    levels = np.sort([0.1, *capacities * (1 - 1e-6), *capacities, 2])
    curve = widened(*tabulated(levels, np.arange(5).repeat(2) / 4), 0.2)
    x = np.geomspace(0.1, 3, 40)
    assert_allclose(
        curve.probability_at(x), ndtr(np.log(x[:, None] / capacities) / 0.2).mean(1), 2e-3
    )


def test_any_curves_rate_under_a_power_law_grows_by_the_closed_form():
    curve, axis = tabulated([0.1, 0.2, 0.4, 0.8, 1.6], [0, 0.1, 0.62, 0.6, 1])
    before, after = (
        convolve(c.model, HAZARD).annual_rate for c in (curve, widened(curve, axis, 0.4))
    )
    assert after / before == pytest.approx(np.exp((3 * 0.4) ** 2 / 2), rel=1e-3)


def test_curves_that_touch_do_not_come_to_cross():
    levels = [0.1, 0.2, 0.4, 0.8, 1.6, 3.2]
    tables = [0, 0.02, 0.5, 0.97, 1, 1], [0, 0.02, 0.1, 0.4, 0.8, 1]
    milder, severer = (widened(*tabulated(levels, table), 0.5) for table in tables)
    x = np.geomspace(0.01, 30, 200)
    assert (severer.probability_at(x) <= milder.probability_at(x) * (1 + 1e-4)).all()


def test_a_plateau_stays_flat_and_a_high_start_is_no_step():
    levels = [0.1, 0.2, 0.4, 0.8, 3.2]
    plateau = widened(*tabulated(levels, [0, 0.3, 0.3, 0.3, 0.3]), 0.1)
    assert plateau.probability_at(1e4) == pytest.approx(0.3) and plateau.median is None
    certain = widened(*tabulated(levels, [1] * 5), 0.3)
    assert_allclose(certain.probability, 1)
    assert (certain.median, certain.beta, certain.one_percent) == (None, None, None)


def test_each_draw_gains_the_scatter():
    rng = np.random.default_rng(0)
    shift, stretch = rng.normal(0, 0.1, 200), rng.lognormal(0, 0.15, 200)
    drawn = LognormalCurve(np.exp(shift), 0.4 * stretch)
    plain, axis = lognormal_table(0.4)
    exact = LognormalCurve(drawn.median, np.hypot(drawn.beta, 0.3))
    expected = make_curve("a", "lognormal", axis, LognormalCurve(1.0, 0.5), draws=exact)
    tables = TabulatedCurve(axis.levels, drawn.probability(axis.levels))
    for draws in (drawn, tables, StretchedCurves(plain.model, shift, stretch)):
        curve = widened(*lognormal_table(0.4, draws=draws), 0.3)
        assert_allclose([curve.lower, curve.upper], [expected.lower, expected.upper], 1e-3)
        for key in ("median_interval", "beta_interval", "one_percent_interval"):
            assert_allclose(curve.details[key], expected.details[key], 1e-3)


def test_a_band_keeps_what_it_had_beyond_its_draws():
    plain, _ = lognormal_table(0.4)
    draws = StretchedCurves(plain.model, np.zeros(9), np.ones(9))
    bounds = np.array([plain.probability * 0.8, plain.probability])
    curve = widened(*lognormal_table(0.4, draws=draws, bounds=bounds), 0.05)
    assert_allclose(curve.lower, 0.8 * curve.probability, 0.01)


def test_a_figure_that_the_scatter_alone_carries_past_the_levels_stands():
    plain, axis = lognormal_table(0.1)
    curve = widened(plain, axis, 0.6)
    assert curve.one_percent < axis.levels[0] / 2
    assert not curve.extrapolated and not list(added_warnings([curve], axis))
    assert figure_cell(curve, "one_percent") == curve.one_percent
    evidence = rate_evidence(curve, HAZARD)
    assert evidence.convolution.share_outside(*curve.support) > 0.5
    assert not evidence.is_too_narrow
    assert_allclose(evidence.guessed, rate_evidence(plain, HAZARD).guessed, atol=1e-6)
    assert evidence.at_least < evidence.rate < evidence.at_most


def test_a_figure_that_is_carried_into_the_unknown_is_marked():
    plain, axis = lognormal_table(0.3, low=-2.4, high=1.1)
    curve = widened(plain, axis, 0.4)
    assert (plain.extrapolated, curve.extrapolated) == ([], ["one_percent"])
    assert [warning.code for warning in added_warnings([curve], axis)] == ["levels-narrow"]
    short, axis = lognormal_table(0.3, high=0.0)
    warnings = added_warnings([widened(short, axis, 0.4)], axis)
    assert [warning.code for warning in warnings] == ["levels-narrow", "added-beta-extrapolated"]


def test_what_was_withheld_stays_withheld():
    plain, axis = tabulated([0.1, 0.3, 3, 9], [0, 0, 1, 1])
    curve = widened(plain, axis, 0.3)
    assert curve.withheld == plain.withheld == ["median", "beta", "one_percent"]
    assert (curve.median, curve.beta, curve.one_percent) == (None, None, None)
    assert not curve.details.keys() & {"beta_before", "safety_factor"}
    assert rate_evidence(curve, HAZARD).is_too_coarse
    assert rate_evidence(widened(*lognormal_table(0.4, low=0.0), 0.3), HAZARD).is_too_narrow


def test_one_level_is_no_curve_to_widen():
    with pytest.raises(InputError, match="both sides"):
        widened(*tabulated([0.3], [0.4]), 0.3)
