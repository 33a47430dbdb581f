"""Curves fitted straight to exceedances: a cloud's probit, and ordered states."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.special import log_ndtr

import pyfrag
from pyfrag.analysis.cloud import Cloud
from pyfrag.analysis.curves import estimate_curves
from pyfrag.analysis.method import FragilityOptions, Request
from pyfrag.analysis.stripes import Stripes
from pyfrag.fragility.demand import Capacity
from pyfrag.fragility.intensity import Intensity

FITS = ["maximum-likelihood", "ordered"]
MOTION = {"region": "western-north-america", "dt": "0.02 s", "count": 10}
MOTION |= {"magnitude": [6, 7], "distance": ["5 km", "15 km", "40 km"]}


@pytest.fixture
def fitted(table_of):
    def fitted(level, demand, medians, fit, *, method=None, group=None, beta=0.0, **options):
        table = table_of(np.arange(level.size), level, demand)
        table = table if group is None else replace(table, group=group.astype(int))
        levels = np.unique(level) if method else np.geomspace(level.min(), level.max(), 8)
        request = Request(
            Intensity("pga", "g", levels),
            {f"DS{n}": Capacity(median, beta) for n, median in enumerate(medians, 1)},
            FragilityOptions(distributions=("empirical" if method else "lognormal",), fit=fit),
        )
        request = replace(request, options=replace(request.options, **options))
        return estimate_curves(table, method or Cloud(), request, np.random.SeedSequence(0))

    return fitted


def published(shared, name):
    folder = shared / "outside/responses"
    rows = np.loadtxt(folder / name, delimiter=",", skiprows=1)
    return rows.T, json.loads((folder / "expected.json").read_text(encoding="utf-8"))[name]


def cloud(count, beta=0.4):
    rng = np.random.default_rng(0)
    level = rng.lognormal(0, 0.7, count)
    return level, level * rng.lognormal(0, beta, count)


@pytest.mark.parametrize("method", [None, Stripes()], ids=["cloud", "stripes"])
def test_the_ordered_grades_of_pyfragilitys_guide(shared, fitted, method):
    columns, expected = published(shared, "guide_damage_states.csv")
    curves = fitted(*columns, [1, 2, 3], "ordered", method=method).curves
    assert_allclose([curve.median for curve in curves], expected["medians_g"], 1e-5)
    assert_allclose([curve.beta for curve in curves], expected["beta"], 1e-5)


@pytest.mark.parametrize("kind", ["independent", "clustered_by_event"])
def test_the_field_data_of_pyfragilitys_guide(shared, fitted, kind):
    (event, *columns), expected = published(shared, "guide_field.csv")
    group = None if kind == "independent" else event
    (curve,) = fitted(*columns, [1], "maximum-likelihood", group=group, bootstrap=500).curves
    assert_allclose([curve.median, curve.beta], [expected["median_g"], expected["beta"]], 1e-5)
    error = curve.details["median_standard_error"]["bootstrap"]
    assert error == pytest.approx(expected["standard_error_of_median"][kind], rel=0.15)


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize(("count", "beta"), [(300, 0.4), (40_000, 0.05)])
def test_collapses_alone_give_the_most_likely_probit(fitted, fit, count, beta):
    level, demand = cloud(count, beta)
    sign = np.where(demand > 1.5, 1, -1)
    best = optimize.minimize(
        lambda p: -log_ndtr(sign * np.log(level / p[0]) / p[1]).sum(),
        [1.5, beta],
        method="Nelder-Mead",
        options={"xatol": 1e-7},
    )
    found = fitted(level, np.where(sign > 0, np.inf, 0.0), [np.inf], fit, bootstrap=50)
    assert_allclose([found.curves[0].median, found.curves[0].beta], best.x, 1e-4)
    assert found.details["cloud"] == {"count": count, "collapsed": (sign > 0).sum()}
    assert not found.warnings


@pytest.mark.parametrize(
    ("fit", "shared_beta"), [(FITS[0], False), (FITS[0], True), (FITS[1], False)]
)
def test_uncertain_capacities_add_their_beta(fitted, fit, shared_beta):
    curves = fitted(*cloud(10_000), [0.7, 1.4], fit, beta=0.3, shared_beta=shared_beta).curves
    assert_allclose([(c.median, c.beta) for c in curves], [(0.7, 0.5), (1.4, 0.5)], 0.025)
    assert (curves[0].beta == curves[1].beta) == (shared_beta or fit == "ordered")


@pytest.mark.parametrize("fit", FITS)
def test_states_that_all_or_none_reach_have_no_figures(fitted, fit):
    found = fitted(*cloud(200), [1e-6, 1.0, 1e6], fit, bootstrap=50)
    always, middle, never = found.curves
    assert middle.median == pytest.approx(fitted(*cloud(200), [1.0], fit).curves[0].median)
    assert always.median is None and never.median is None
    assert (always.probability == 1).all() and (never.probability == 0).all()
    first, second = (w for w in found.warnings if w.code == "unfitted")
    assert "every analysis reaches" in first and "no analysis reaches" in second


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize(("power", "cause"), [(1, "separated"), (-1, "do not rise")])
def test_figures_without_a_maximum_are_withheld(fitted, fit, power, cause):
    level, _ = cloud(200)
    found = fitted(level, level**power, [1.0], fit, bootstrap=50)
    assert found.curves[0].withheld == ["median", "beta", "one_percent", "annual_rate"]
    assert [cause in w for w in found.warnings if w.code == "unfitted"] == [True]


def test_a_probit_that_the_counts_contradict_is_withheld(fitted):
    level, _ = cloud(2000)
    found = fitted(level, 1.0 * ((np.abs(level - 0.6) < 0.1) | (level > 1.8)), [1], FITS[0])
    assert "median" in found.curves[0].withheld
    assert "poor-fit" in [warning.code for warning in found.warnings]


@pytest.mark.parametrize("fit", FITS)
def test_a_cloud_study_is_reported_saved_and_loaded(small_spec, tmp_path, fit):
    limits = [0.01, 2, 3, 1000]
    result = pyfrag.run(
        small_spec
        | {
            "analysis": {"method": "cloud"},
            "ground_motion": {"stochastic": MOTION},
            "sampling": {"samples": 1},
            "intensity": {"measure": "pga"},
            "limit_states": [{"name": f"DS{n}", "median": n} for n in limits],
            "fragility": {"fit": fit, "bootstrap": 50},
        }
    )
    case = result.cases[0]
    curve, level = case.curve("DS2"), case.responses["level"]
    assert curve.details["fit"] == fit
    # At a probit's maximum the expected count is close to the true one.
    reached = case.responses["demand"] >= 2
    assert curve.probability_at(level).sum() == pytest.approx(reached.sum(), abs=1)
    nearest = np.abs(np.log(level[:, None] / case.intensity.levels)).argmin(axis=1)
    assert curve.details["observed"][nearest[0]] == reached[nearest == nearest[0]].mean()
    assert [s.label for f in case.figures if f.title == "Cloud" for s in f.series] == ["Analyses"]
    result.save(tmp_path, report=False)
    assert pyfrag.load_result(tmp_path).to_dict() == result.to_dict()


def test_ordered_stripes_with_automatic_levels_follow_the_analyses(small_spec):
    states = [{"name": f"DS{n}", "median": n, "beta": 0.3} for n in (2, 4)]
    spec = small_spec | {"intensity": {"measure": "pga"}, "limit_states": states}
    plain, ordered = (
        pyfrag.run(spec | {"fragility": {"fit": fit, "bootstrap": 50}}, report=False).cases[0]
        for fit in ("none", "ordered")
    )
    assert ordered.fragility[0].beta == ordered.fragility[1].beta
    for ours, theirs in zip(ordered.fragility, plain.fragility, strict=True):
        assert ours.median == pytest.approx(theirs.median, rel=0.05)
        assert ours.details["median_interval"][0] < ours.median < ours.details["median_interval"][1]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"fragility.fit": "probability-paper"}, "does not apply to a cloud"),
        ({"fragility.shared_beta": True}, "needs a maximum-likelihood fit"),
        ({"fragility.fit": "ordered", "demand.upper_limit": 9}, "upper_limit: has no effect"),
        ({"fragility.fit": "ordered", "analysis.degrees_lost": 0}, "degrees_lost: has no effect"),
        ({"demand.lower_limit": 9, "demand.upper_limit": 2}, "is not below"),
        (
            {
                "fragility.fit": "ordered",
                "limit_states": [{"name": "a", "median": 3}, {"name": "b", "median": 2}],
            },
            "from the mildest up",
        ),
    ],
)
def test_options_that_do_not_go_together_are_refused(small_spec, overrides, message):
    spec = small_spec | {"analysis": {"method": "cloud"}, "ground_motion": {"stochastic": MOTION}}
    del spec["sampling"]
    with pytest.raises(pyfrag.InputError, match=message):
        pyfrag.run(spec, overrides=overrides, report=False)
