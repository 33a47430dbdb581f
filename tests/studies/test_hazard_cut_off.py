"""A cut-off on a power-law hazard, against closed forms."""

import math

import numpy as np
import pytest
from scipy.special import ndtr

import pyfrag
from pyfrag import InputError
from pyfrag.fragility.intervals import StretchedCurves
from pyfrag.fragility.models import LognormalCurve
from pyfrag.risk.hazard.curve import CutHazard, PowerLaw
from pyfrag.risk.rates import annual_rates

G = 9.80665
K = 3
LAW = {"measure": "pga", "power_law": {"level": "0.5 g", "return_period": "1000 yr", "exponent": K}}


def hazard(x):
    return 1e-3 * (x / 0.5) ** -K


def exact(median=0.5, beta=0.3, low=None, high=None, held=False):
    """By parts: ∫ P |dH| = [-P H] + H(median) exp(k² β² / 2) [Φ(z + k β)]."""

    def below(x):
        z = np.log(x / median) / beta
        return whole * ndtr(z + K * beta) - ndtr(z) * hazard(x), ndtr(z) * hazard(x)

    whole = hazard(median) * np.exp((K * beta) ** 2 / 2)
    upto, tail = below(high) if high else (whole, 0)
    return upto + held * tail - (below(low)[0] if low else 0)


def state(name="DS1", median=0.5, unit="g", **more):
    demands = [f"{median * math.exp(z)!r} {unit}" for z in (-0.3, 0, 0.3)]
    return {"name": name, "failure_demands": demands, **more}


def run(cut, states=None, base=LAW, report=False, **more):
    spec = {
        "pyfrag": 1,
        "study": "test-data",
        "intensity": {"measure": "pga"},
        "limit_states": states or [state()],
        "fragility": {"methods": ["atc-58"]},
        "hazard": base | cut,
    }
    return pyfrag.run(spec | more, report=report)


def warned(result, code="hazard-cut-off"):
    return " ".join(warning for warning in result.warnings if warning.code == code)


@pytest.mark.parametrize(
    ("cut", "ends"),
    [
        ({"max_intensity": "0.6 g"}, {"high": 0.6}),
        ({"max_intensity": f"{60 * G} gal", "tail": "held"}, {"high": 0.6, "held": True}),
        ({"max_return_period": "8000 yr"}, {"high": 1.0}),
        ({"max_return_period": "1000 yr", "tail": "held"}, {"high": 0.5, "held": True}),
        ({"min_intensity": "0.4 g"}, {"low": 0.4}),
        ({"min_intensity": "0.45 g", "max_intensity": "0.46 g"}, {"low": 0.45, "high": 0.46}),
        ({"min_intensity": "100 g"}, {"low": 100}),
    ],
)
def test_the_rate_and_the_share_removed(cut, ends):
    (case,) = run(cut).cases
    (curve,) = case.fragility
    assert curve.annual_rate == pytest.approx(exact(**ends), rel=1e-6)
    assert curve.details["share_cut_off"] == pytest.approx(1 - exact(**ends) / exact(), abs=1e-6)
    low, high = curve.details["annual_rate_interval"]
    assert low <= curve.annual_rate <= high <= hazard(ends.get("low", 1e-3)) * (1 + 1e-6)
    stored = case.details["hazard"]
    assert stored["annual_rate"] == pytest.approx(hazard(case.intensity.levels))
    assert stored["cut_off"].get("min_intensity") == pytest.approx(ends.get("low"))
    assert stored["cut_off"].get("max_intensity") == pytest.approx(ends.get("high"))
    assert (stored["cut_off"].get("tail") == "held") == ("held" in ends)


@pytest.mark.parametrize("ends", [{"high": 0.25}, {"high": 0.4, "held": True}, {"low": 0.3}])
def test_the_rate_of_every_draw(ends):
    cut = CutHazard(PowerLaw(0.5, 1e-3, K), **ends)
    shift, stretch = np.array([-0.3, 0.0, 0.2]), np.array([0.6, 1.0, 2.0])
    expected = exact(0.5 * np.exp(shift), 0.3 * stretch, **ends)
    stretched = StretchedCurves(LognormalCurve(0.5, 0.3), shift, stretch)
    for draws in (stretched, stretched.lognormal()):
        assert annual_rates(draws, cut) == pytest.approx(expected, rel=1e-3)


def test_the_loss_the_warning_and_the_report(tmp_path):
    states = [state(loss_ratio=0.2), state("DS2", 1.0, loss_ratio=1)]
    result = run({"max_return_period": "8000 yr"}, states, report=True)
    (entry,) = result.cases[0].details["damage"]
    loss, whole = (0.2 * exact(high=x) + 0.8 * exact(1.0, high=x) for x in (1.0, None))
    assert entry["expected_annual_loss"] == pytest.approx(loss, rel=1e-6)
    assert entry["share_cut_off"] == pytest.approx(1 - loss / whole, rel=1e-6)
    assert warned(result) == (
        "The hazard is cut off: earthquakes above 1 g are dropped. That removes "
        f"{100 - 100 * exact(1.0, high=1.0) / exact(1.0):.0f} % of the rate of 'DS2', "
        f"{100 - 100 * loss / whole:.0f} % of the annual loss."
    )
    figures = {item.title: item for item in result.cases[0].figures}
    assert figures["Hazard"].marks == [(pytest.approx(1.0), "cut-off")]
    assert max(s.x.max() for s in figures["Which intensities contribute, atc-58"].series) <= 1
    assert "above 1 g are dropped" in figures["Annual rates"].caption
    result.save(tmp_path, report=False)
    assert pyfrag.load_result(tmp_path).to_dict() == result.to_dict()
    assert not warned(run({"max_intensity": "5 g"}, states))


def test_a_cut_off_is_in_the_hazards_own_measure():
    in_cm = 100 * G / (2 * math.pi) ** 2
    result = run(
        {"measure": "SA(1.0)", "max_intensity": "0.6 g"},
        [state(median=0.5 * in_cm, unit="cm")],
        intensity={"measure": "sd", "period": "1 s"},
    )
    assert result.cases[0].fragility[0].annual_rate == pytest.approx(exact(high=0.6), rel=1e-6)


def test_a_table_is_extrapolated_only_inside_the_cut_off():
    points = [{"level": f"{x} g", "annual_rate": hazard(x)} for x in (0.45, 0.5, 0.55)]
    table = {"measure": "pga", "points": points}
    inside = run({"min_intensity": f"{45 * G} gal", "max_intensity": "0.55 g"}, base=table)
    assert inside.cases[0].fragility[0].details["share_outside_hazard"] == 0
    assert not warned(inside, "hazard-starts-high")
    beyond = run({"max_return_period": "8000 yr"}, base=table)
    assert beyond.cases[0].fragility[0].annual_rate == pytest.approx(exact(high=1.0), rel=1e-6)
    assert warned(beyond, "rate-outside-hazard") and warned(beyond, "hazard-starts-high")


@pytest.mark.parametrize("tail", ["dropped", "held"])
def test_a_cut_off_at_the_last_level_gives_a_rate_that_was_withheld(small_spec, tail):
    levels = np.array([0.1, 0.2, 0.25, 0.3, 0.35, 0.4])
    spec = small_spec | {"intensity": {"measure": "pga", "levels": [f"{x} g" for x in levels]}}
    spec["limit_states"] = [{"name": "severe", "median": 12, "beta": 0.3}]
    flat = LAW | {"power_law": LAW["power_law"] | {"exponent": 1}}
    (whole,) = pyfrag.run(spec | {"hazard": flat}, report=False).cases[0].fragility
    assert whole.annual_rate is None
    cut = flat | {"max_intensity": "0.4 g", "tail": tail}
    result = pyfrag.run(spec | {"hazard": cut}, report=False)
    (curve,) = result.cases[0].fragility
    x = np.geomspace(0.01, 0.4, 20_001)
    expected = curve.probability_at(np.sqrt(x[1:] * x[:-1])) @ -np.diff(5e-4 / x)
    expected += (tail == "held") * curve.probability[-1] * 5e-4 / 0.4
    assert curve.annual_rate == pytest.approx(expected, rel=1e-4)
    assert "share_cut_off" not in curve.details
    assert ("at least" if tail == "dropped" else "an unknown share") in warned(result)


def test_a_cut_off_below_all_that_was_analysed_gives_no_rate(small_spec):
    spec = small_spec | {"hazard": LAW | {"max_intensity": "0.09 g"}}
    assert pyfrag.run(spec, report=False).cases[0].fragility[0].annual_rate is None


def test_automatic_levels_go_down_to_where_the_cut_rate_arises(small_spec):
    spec = small_spec | {"intensity": {"measure": "pga"}, "hazard": LAW}
    lowest = pyfrag.run(spec, report=False).cases[0].intensity.levels[0]
    spec["hazard"] = LAW | {"max_intensity": f"{lowest} g"}
    (case,) = pyfrag.run(spec, report=False).cases
    assert case.intensity.levels[0] < lowest
    assert case.fragility[0].details["share_outside_levels"] < 0.01


@pytest.mark.parametrize("method", ["stripes", "ida"])
def test_a_far_cut_off_leaves_the_intervals_as_they_were(small_spec, method):
    spec = small_spec | {"analysis": {"method": method}, "intensity": {"measure": "pga"}}
    spec["fragility"] = {"methods": ["lognormal", "empirical"]}
    spec["limit_states"] = [{"name": "moderate", "median": 3}]
    whole, cut = (
        pyfrag.run(spec | {"hazard": LAW | keys}, report=False).cases[0].fragility
        for keys in ({}, {"max_intensity": "100 g"})
    )
    for ours, theirs in zip(cut, whole, strict=True):
        key = "annual_rate_interval"
        assert ours.details[key] == pytest.approx(theirs.details[key], rel=0.01)


@pytest.mark.parametrize(
    ("cut", "cause"),
    [
        ({"tail": "held"}, "has no effect"),
        ({"max_intensity": "1 g", "max_return_period": "5000 yr"}, "cannot stand beside"),
        ({"max_return_period": "1000 yr", "min_intensity": "0.5 g"}, "leaves nothing"),
        ({"max_intensity": 1}, "no unit"),
        ({"max_intensity": "1 m"}, "acceleration"),
    ],
)
def test_a_faulty_cut_off_is_refused(cut, cause):
    with pytest.raises(InputError, match=cause):
        run(cut)


@pytest.mark.parametrize("years", [10, 1e6])
def test_a_return_period_that_a_level_end_never_has_is_refused(years):
    rates = zip((0.1, 0.2, 0.4, 0.8), (0.01, 0.01, 0.001, 0.001), strict=True)
    table = {"measure": "pga", "points": [{"level": f"{x} g", "annual_rate": r} for x, r in rates]}
    with pytest.raises(InputError, match="no intensity of the hazard has this return period"):
        run({"max_return_period": f"{years} yr"}, base=table)
