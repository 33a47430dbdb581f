"""The formulas of FEMA P695 that its tables do not cover, against values worked by hand."""

import math

import numpy as np
import pytest

from pyfrag.analysis.p695 import factors
from pyfrag.analysis.p695.ductility import period_based_ductility
from pyfrag.core import G, InputError

ROOF, SHEAR = np.array([0, 0.05, 0.2, 0.6]), np.array([0, 900e3, 1000e3, 500e3])
# C0 = 2 (2 + 2) / (2 + 4) = 4/3, and Vmax / W = 0.25.
BUILDING = {
    "weight": 4000e3,
    "masses": np.array([2.0, 1.0]),
    "mode_shape": np.array([1.0, 2.0]),
    "first_period": 1.0,
    "code_period": 0.6,
}
YIELD = 4 / 3 * 0.25 * G / (4 * math.pi**2)


def test_the_ductility_is_read_where_the_shear_has_fallen_by_a_fifth():
    found = period_based_ductility(ROOF, SHEAR, **BUILDING)
    assert (found.peak_shear, found.ultimate_displacement) == pytest.approx((1000e3, 0.36))
    assert found.ductility == pytest.approx(0.36 / YIELD)


@pytest.mark.parametrize(
    ("change", "ratio"), [({"code_period": 2.0}, 4), ({"mode_shape": np.array([-3.0, -6.0])}, 1)]
)
def test_the_longer_period_counts_and_the_scale_of_the_mode_does_not(change, ratio):
    found = period_based_ductility(ROOF, SHEAR, **BUILDING | change)
    assert found.yield_displacement == pytest.approx(ratio * YIELD)


@pytest.mark.parametrize(
    ("limit", "peak", "ultimate"), [(0.3, 1000e3, 0.3), (0.5, 1000e3, 0.36), (0.125, 950e3, 0.125)]
)
def test_an_earlier_limit_ends_the_curve(limit, peak, ultimate):
    found = period_based_ductility(ROOF, SHEAR, **BUILDING, limit=limit)
    assert (found.peak_shear, found.ultimate_displacement) == pytest.approx((peak, ultimate))


@pytest.mark.parametrize("limit", [math.inf, 0.7])
def test_the_last_point_of_a_curve_that_never_falls_is_not_taken(limit):
    with pytest.raises(InputError, match=r"ends at a roof displacement of 0\.6 m"):
        period_based_ductility(ROOF, np.array([0, 900e3, 1000e3, 801e3]), **BUILDING, limit=limit)


def test_a_dip_before_the_peak_is_no_failure():
    roof, shear = np.arange(5) / 10, np.array([0, 900e3, 500e3, 1000e3, 600e3])
    found = period_based_ductility(roof, shear, **BUILDING)
    assert found.ultimate_displacement == pytest.approx(0.35)


@pytest.mark.parametrize(
    ("category", "short", "long"),
    [
        ("Dmax", 1.5, 0.45),
        *((name, 0.75, 0.15) for name in ("Dmin", "Cmax")),
        *((name, 0.5, 0.1) for name in ("Cmin", "Bmax")),
        ("Bmin", 0.25, 0.05),
    ],
)
def test_the_mce_spectrum(category, short, long):
    assert [factors.CATEGORIES[category].s_mt(t) for t in (0.25, 2)] == pytest.approx([short, long])


def test_the_shape_factor_is_held_beyond_its_table():
    assert factors.shape_factor(3, 20, "Dmax", "far-field") == pytest.approx(1.61, abs=0.005)
    assert factors.shape_factor(0.25, 20, "Dmax", "far-field") == pytest.approx(1.33, abs=0.005)


@pytest.mark.parametrize(("period", "epsilon"), [(0.5, 0), (2, 0.1), (4, 0.2)])
def test_the_near_field_set_has_its_own_epsilon(period, epsilon):
    expected = math.exp(0.14 * (1.5 - epsilon))
    assert factors.shape_factor(period, 2, "Dmax", "near-field") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ductility", "ratings", "squared", "rounded"),
    [(4, "BBB", 0.28, 0.525), (1, "AAA", 0.07, 0.275), (2, "ACD", 0.4725, 0.675)],
)
def test_the_total_uncertainty(ductility, ratings, squared, rounded):
    beta = factors.total_beta(ductility, ratings)
    assert (beta**2, factors.as_tabulated(beta)) == pytest.approx((squared, rounded))
