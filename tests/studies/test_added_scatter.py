"""`fragility.added_beta` in each kind of study, from the spec to the files."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import norm

import pyfrag
from pyfrag.output.summary import summary_tables

HAZARD = {"measure": "pga", "power_law": {"level": "1 g", "annual_rate": 1e-4, "exponent": 3}}
GROWTH = np.exp((3 * 0.3) ** 2 / 2)
MOTION = {"region": "western-north-america", "dt": "0.02 s", "count": 10}
MOTION |= {"magnitude": [6, 7], "distance": ["5 km", "15 km", "40 km"]}


@pytest.fixture
def both(tmp_path):
    """The case without and with 0.3 added. The second must load as it was saved."""

    def both(spec):
        plain = pyfrag.run(spec, report=False)
        added = pyfrag.run(spec, overrides={"fragility.added_beta": 0.3})
        added.save(tmp_path / "out", report=False)
        loaded = pyfrag.load_result(tmp_path / "out")
        assert loaded.to_dict() == added.to_dict()
        assert [t.rows for t in summary_tables(loaded.cases)] == [
            t.rows for t in summary_tables(added.cases)
        ]
        for ours, theirs in zip(loaded.cases[0].fragility, added.cases[0].fragility, strict=True):
            assert ours.support == theirs.support
            assert_allclose(
                ours.probability_at([0.01, 1, 50]), theirs.probability_at([0.01, 1, 50])
            )
        return plain.cases[0], added.cases[0]

    return both


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"fragility": {"fit": "maximum-likelihood"}},
        {"fragility": {"methods": ["gumbel", "empirical"]}},
        {"analysis": {"method": "ida"}, "fragility": {"methods": ["lognormal", "empirical"]}},
        {
            "analysis": {"method": "cloud"},
            "ground_motion": {"stochastic": MOTION},
            "sampling": {"samples": 1},
        },
    ],
    ids=["stripes", "fitted", "unfitted", "ida", "cloud"],
)
def test_time_histories_keep_their_rates(small_spec, both, keys):
    states = [{"name": "yield", "median": 1.5}, {"name": "severe", "median": 3, "beta": 0.3}]
    states = [state | {"loss_ratio": 0.5} for state in states]
    spec = small_spec | {"intensity": {"measure": "pga"}, "hazard": HAZARD, "limit_states": states}
    plain, added = both(spec | keys)
    for before, curve in zip(plain.fragility, added.fragility, strict=True):
        assert (curve.withheld, curve.details["beta_before"]) == (before.withheld, before.beta)
        assert curve.beta == pytest.approx(np.hypot(before.beta, 0.3), rel=0.1)
        assert_allclose(curve.details.get("observed", 0), before.details.get("observed", 0))
        assert (curve.lower <= curve.probability + 1e-9).all()
        assert (curve.probability <= curve.upper + 1e-9).all()
        assert curve.annual_rate == pytest.approx(GROWTH * before.annual_rate, rel=1e-3)
        ends = [c.details["annual_rate_interval"] for c in (curve, before)]
        assert_allclose(ends[0], GROWTH * np.array(ends[1]), 0.1)
        assert curve.extrapolated == before.extrapolated
    assert {w.code for w in added.warnings} <= {w.code for w in plain.warnings}
    (table,) = (figure for figure in added.figures if figure.title == "Added scatter")
    assert [row[5] for row in table.rows] == [0.3] * len(added.fragility)


def test_the_exports_hold_the_widened_curve(small_spec, command, tmp_path):
    fragility = {"fit": "maximum-likelihood", "added_beta": 0.3, "bootstrap": 0}
    result = pyfrag.run(small_spec | {"fragility": fragility}, report=False)
    result.save(tmp_path / "out", report=False)
    assert command("export", "out", "--to", "pelicun", "--out", "exported").exit_code == 0
    curve = result.cases[0].fragility[0]
    written = "".join(file.read_text(encoding="utf-8") for file in tmp_path.glob("exported/*"))
    assert curve.beta == np.hypot(curve.details["beta_before"], 0.3)
    assert f"{curve.beta:.10g}" in written


def test_a_walls_curves_and_all_that_follows_from_them(both):
    # Wood's lower bound governs, so the strength is lognormal about 360 kips with β 0.1.
    wall = {"height": "100 in", "length": "100 in", "thickness": "10 in", "steel_yield": "60 ksi"}
    wall |= {"horizontal_ratio": 0.003, "vertical_ratio": 0.003, "concrete_strength": "$fc"}
    plain, added = both(
        {
            "pyfrag": 1,
            "study": "capacity",
            "variables": {"fc": {"lognormal": {"median": "3600 psi", "beta": 0.2}}},
            "wall": wall,
            "strength": {"equation": "wood"},
            "code": {"rule": "detailed", "concrete_strength": "3000 psi", "steel_yield": "60 ksi"},
            "quoted": [{"name": "paper", "median": "360 kip", "beta": 0.1}],
            "sampling": {"samples": 2000},
            "intensity": {"levels": ["150 kip", "300 kip", "450 kip"]},
        }
    )
    beta, design = np.hypot(0.1, 0.3), added.details["code"]["design"]
    for curve in added.fragility:
        assert_allclose([curve.median, curve.beta], [360, beta], 2e-3)
        assert curve.details["hclpf"] == pytest.approx(360 * np.exp(ndtri(0.01) * beta), rel=2e-3)
        expected = ndtr(np.log(design["strength"] / 360) / beta)
        assert design["probability"][curve.method] == pytest.approx(expected, rel=5e-3)
    errors = [
        case.curve("shear-failure", "unfitted").details["standard_error"] for case in (plain, added)
    ]
    assert errors[0][0] < 1e-12 < errors[1][0]
    assert added.details["strength"] == plain.details["strength"]
    assert not added.warnings


def test_random_vibration_gains_randomness(both):
    storey = {"floor": "roof", "height": "4 m", "mass": "300 t", "shear_area": "0.05 m^2"}
    sticks = [{"name": "frame", "storeys": [storey | {"second_moment": "1e6 m^4"}]}]
    points = [(0.03, 1.0), (0.1, 2.3), (0.4, 2.3), (4, 0.2)]
    points = [{"period": f"{period} s", "median": median} for period, median in points]
    plain, added = both(
        {
            "pyfrag": 1,
            "study": "random-vibration",
            "building": {"elastic_modulus": "30 GPa", "damping": 0.05, "sticks": sticks},
            "ground_motion": {"spectrum": {"duration": "10 s", "points": points}},
            "intensity": {"levels": ["0.02 g", "0.1 g", "0.3 g", "1 g"]},
            "response": {"input": "two-point", "beta_u": 0.2},
            "floor_spectra": {"periods": ["0.1 s"]},
            "limit_states": [{"name": "drift", "drift": {"median": 0.002, "beta_r": 0.4}}],
            "hazard": HAZARD,
        }
    )
    (before,), (curve,) = plain.fragility, added.fragility
    beta_r = np.hypot(before.details["margin"]["beta_r"][0], 0.3)
    hclpf = before.median * np.exp(ndtri(0.05) * (beta_r + 0.2))
    assert curve.details["hclpf"] == pytest.approx(hclpf, rel=1e-3)
    scores = np.log(added.intensity.levels / before.median) / beta_r
    assert_allclose(curve.details["middle"], ndtr(scores), 2e-3)
    assert_allclose(curve.upper, ndtr(scores + ndtri(0.95) * 0.2 / beta_r), 2e-3)
    rates = [[c.annual_rate, *c.details["annual_rate_interval"]] for c in (curve, before)]
    assert_allclose(rates[0], GROWTH * np.array(rates[1]), 2e-3)
    (figure,) = (figure for figure in added.figures if figure.title == "drift")
    assert figure.marks == [(curve.details["hclpf"], "HCLPF")]


def test_the_rod_is_averaged_over_the_factor(both):
    rod = {"minimum_strength": 1, "prior": {"shape": 2, "rate": 1}, "failures": [1.1, 1.5]}
    spec = {"pyfrag": 1, "study": "calibration", "rod": rod, "intensity": {"levels": [0.8, 2, 4]}}
    _, added = both(spec)

    def given(score, load):  # the posterior is Gamma(4, 1.6)
        return norm.pdf(score) * (1 - (1.6 / (1.6 + max(load * np.exp(0.3 * score) - 1, 0))) ** 4)

    (curve,) = added.fragility
    expected = [quad(given, np.log(1 / x) / 0.3, 9, args=(x,))[0] for x in (0.8, 2, 4)]
    assert_allclose(curve.probability, expected, 2e-3)
    assert (curve.lower < curve.probability).all() and (curve.probability < curve.upper).all()


def test_test_data_do_not_get_it_twice(both):
    states = [
        {"name": "tested", "failure_demands": [0.004, 0.005, 0.007]},
        {"name": "published", "lognormal": {"median": 0.02, "beta": 0.4}},
    ]
    spec = {"pyfrag": 1, "study": "test-data", "intensity": {"measure": "drift"}}
    plain, added = both(spec | {"limit_states": states})
    assert_allclose(
        [c.beta for c in added.fragility], np.hypot([c.beta for c in plain.fragility], 0.3)
    )


def test_a_study_without_curves_refuses_it(small_spec, specs):
    del small_spec["limit_states"]
    for spec in (small_spec, specs / "partition-calibration.yaml"):
        with pytest.raises(pyfrag.InputError, match=r"fragility.*has no effect"):
            pyfrag.run(spec, overrides={"fragility.added_beta": 0.3})
