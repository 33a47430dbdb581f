"""Studies that tempt a wrong figure. Each gives the right one, or withholds it and says why.

The oscillator yields exactly when Sa at its period reaches 0.25 g. Its other right values come from
the first crossings of each motion on 300 levels, worked out here without pyfrag's statistics.
"""

import json

import numpy as np
import pytest
from scipy import signal, stats

import pyfrag

MOTIONS = {"region": "western-north-america", "magnitude": 6.5, "distance": "20 km", "dt": "0.01 s"}
DETERIORATION = {"hardening": 0.03, "gamma": 60, "cap_ductility": 4, "post_cap": -0.08}
YIELD, SLIGHT = {"name": "yield", "median": 1}, {"name": "slight", "median": 1.5}
COLLAPSE = {"name": "collapse", "collapse": True}
SPEC = {
    "pyfrag": 1,
    "study": "time-history",
    "structure": {
        "oscillator": {"period": "0.7 s", "yield_acceleration": "0.25 g"},
        "hysteresis": {"model": "peak-oriented", **DETERIORATION},
        "damping": {"ratio": 0.05},
    },
    "ground_motion": {"stochastic": MOTIONS | {"count": 40}},
    "intensity": {"measure": "sa"},
    "demand": {"measure": "ductility"},
    "limit_states": [YIELD, SLIGHT],
    "hazard": {
        "measure": "SA(0.7)",
        "power_law": {"level": "0.5 g", "annual_rate": 1 / 475, "exponent": 2.5},
    },
}
FIGURES = ("median", "beta", "one_percent", "annual_rate")


def hazard(level):
    return (level / 0.5) ** -2.5 / 475


def in_g(levels):
    return [f"{level} g" for level in levels]


def run(levels=None, overrides=(), **sections):
    overrides = dict(overrides) | ({} if levels is None else {"intensity.levels": in_g(levels)})
    spec = {key: value for key, value in (SPEC | sections).items() if value is not None}
    return pyfrag.run(spec, overrides=overrides, report=False).cases[0]


def said(case, code):
    return " ".join(warning for warning in case.warnings if warning.code == code)


@pytest.fixture(scope="module")
def capacities():
    """Of each motion: where it first gives a ductility of 1.5, and where it first collapses."""
    levels = np.geomspace(0.2, 8, 300)
    demand = run(levels, limit_states=[], hazard=None).responses["demand"].reshape(40, -1)
    middles = np.sqrt(levels * np.roll(levels, 1))
    return {
        "slight": middles[(~(demand < 1.5)).argmax(axis=1)],
        "collapse": middles[np.isnan(demand).argmax(axis=1)],
    }


@pytest.mark.parametrize(
    ("levels", "gaps"),
    [
        (np.arange(1, 11) / 5, ["0.2 and 0.4 g", "0.2 and 0.4 g"]),
        ([0.1, 0.3, 0.5, 0.8, 1.2, 1.8, 2.6], ["0.1 and 0.3 g", "0.3 and 0.5 g"]),
    ],
)
def test_a_curve_that_leaps_between_two_levels_gets_bounds(capacities, levels, gaps):
    case = run(levels)
    for curve, gap, truth in zip(case.fragility, gaps, [0.25, capacities["slight"]], strict=True):
        assert [getattr(curve, figure) for figure in FIGURES] == [None] * 4
        assert f"'{curve.limit_state}' between {gap}" in said(case, "levels-coarse")
        low, high = curve.details["between"]["median"]
        assert low < np.median(truth) <= high
        assert 0 < curve.annual_rate_at_least < np.mean(hazard(truth))


def test_a_line_through_a_plateau_is_no_fit():
    case = run(np.arange(1, 11) / 5, fragility={"fit": "probability-paper"})
    assert "'yield' (lognormal) is given unfitted" in said(case, "unfitted")
    assert [curve.annual_rate for curve in case.fragility] == [None, None]


@pytest.mark.parametrize(
    "sections",
    [{}, {"fragility": {"methods": ["empirical"]}}, {"analysis": {"method": "ida"}}],
    ids=str,
)
def test_automatic_levels_give_the_right_figures(capacities, sections):
    case = run(**sections)
    exact, slight = case.fragility
    assert (exact.median, exact.one_percent) == pytest.approx((0.25, 0.25), rel=0.02)
    assert exact.beta < 0.02
    assert exact.annual_rate == pytest.approx(hazard(0.25), rel=0.05)
    # Each method has its own error besides: the median of 40 capacities is good to 3 %.
    assert slight.median == pytest.approx(np.median(capacities["slight"]), rel=0.05)
    assert slight.beta == pytest.approx(np.log(capacities["slight"]).std(), abs=0.03)
    assert slight.annual_rate == pytest.approx(hazard(capacities["slight"]).mean(), rel=0.05)
    assert not any(warning.code.startswith(("levels", "rate")) for warning in case.warnings)


def test_a_state_that_is_always_reached_has_only_a_least_rate():
    case = run([0.4, 0.8, 1.2, 1.6, 2, 2.4], limit_states=[YIELD | {"loss_ratio": 0.5}])
    (curve,), (damage,) = case.fragility, case.details["damage"]
    assert (curve.median, curve.annual_rate) == (None, None)
    assert curve.extrapolated == ["median", "beta", "one_percent"]
    assert curve.annual_rate_at_least == pytest.approx(hazard(0.4), rel=0.01)
    assert "'yield' below 0.4 g" in said(case, "rate-withheld")
    assert "expected_annual_loss" not in damage
    assert damage["expected_annual_loss_at_least"] == pytest.approx(hazard(0.4) / 2, rel=0.01)


def test_a_state_that_is_never_reached_has_no_rate():
    case = run([0.2, 0.4, 0.6, 0.8], limit_states=[COLLAPSE])
    assert not {"annual_rate", "annual_rate_interval"} & case.to_dict()["fragility"][0].keys()
    assert "'collapse' above 0.8 g" in said(case, "rate-withheld")
    assert "above 0.8 g" in said(case, "levels-narrow")


def test_an_extrapolated_capacity_is_marked_and_printed_as_a_bound(command, specs, tmp_path):
    spec, reported = specs / "shear-wall-building.yaml", [0.045, 0.075, 0.1, 0.2, 0.4, 0.6]
    done = command("run", spec, "--set", f"intensity.levels={in_g(reported)}", "--out", "out")
    stored = json.loads((tmp_path / "out/result.json").read_text(encoding="utf-8"))
    curve = stored["cases"][0]["fragility"][0]
    assert curve["extrapolated"] == ["one_percent"]
    assert "< 0.0450" in done.stdout and f"{curve['one_percent']:.3g}" not in done.stdout
    assert "&lt; 0.0450" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "below 0.045 g" in done.stderr
    lines = (tmp_path / "out/fragility.csv").read_text(encoding="utf-8").splitlines()
    assert (lines[0].split(",")[-1], lines[1].split(",")[-1]) == ("extrapolated", "one_percent")


def test_the_shipped_wall_has_levels_round_every_figure(specs):
    case = pyfrag.run(specs / "shear-wall-building.yaml", report=False).cases[0]
    assert not any(curve.extrapolated or curve.withheld for curve in case.fragility)
    # Gumbel's own 1 % and 50 % points, by quadrature from the demands 2 % to either side.
    curve = case.curve("nonstructural", "gumbel")
    there = {
        "intensity.levels": in_g(np.outer([curve.one_percent, curve.median], [0.98, 1.02]).flat),
        "limit_states": [],
    }
    there |= {"hazard": None, "fragility": None}
    (again,) = pyfrag.run(specs / "shear-wall-building.yaml", overrides=there, report=False).cases
    scale = again.demand["cov"] * again.demand["mean"] * np.sqrt(6) / np.pi
    demand = stats.gumbel_r(again.demand["mean"] - np.euler_gamma * scale, scale)
    limits = stats.lognorm.ppf((np.arange(20_000) + 0.5) / 20_000, 0.3)[:, None]
    found = demand.sf(limits).mean(axis=0)
    assert found[0] < 0.01 < found[1] and found[2] < 0.5 < found[3]


def test_a_cloud_that_its_analyses_contradict_gives_no_figures():
    """Floor acceleration levels off at yield, which no power law does."""
    scenarios = {"magnitude": [5.5, 6.5, 7.5], "distance": ["3 km", "10 km", "30 km"], "count": 20}
    case = run(
        overrides={"structure.hysteresis": {"model": "bilinear", "hardening": 0.02}},
        analysis={"method": "cloud"},
        ground_motion={"stochastic": MOTIONS | scenarios},
        demand={"measure": "floor-acceleration"},
        limit_states=[{"name": "contents", "median": "0.4 g"}],
    )
    assert case.responses["demand"].max() < 0.4 * 9.80665
    assert [getattr(case.fragility[0], figure) for figure in FIGURES] == [None] * 4
    assert "and there are 0" in said(case, "poor-fit")


def test_an_empirical_ida_curve_stands_on_the_capacities(capacities):
    case = run(
        np.arange(1, 11) / 5,
        analysis={"method": "ida"},
        limit_states=[SLIGHT],
        fragility={"methods": ["lognormal", "empirical"]},
    )
    curve, truth = case.curve("slight", "empirical"), capacities["slight"]
    assert curve.one_percent == pytest.approx(truth.min(), rel=0.03)
    assert curve.median == pytest.approx(np.median(truth), rel=0.03)
    assert curve.annual_rate == pytest.approx(hazard(truth).mean(), rel=0.03)
    assert case.warnings == []


def test_an_ida_that_aims_far_too_high_says_so():
    case = run(
        [40],
        {"structure.hysteresis": {"model": "bilinear", "hardening": 0.03}},
        analysis={"method": "ida"},
        limit_states=[SLIGHT],
    )
    assert "'slight' between 0 and" in said(case, "levels-coarse")


def test_few_samples_warn_and_count_as_few():
    variables = {"strength": {"lognormal": {"median": "0.25 g", "beta": 0.4}}}
    case = run(
        overrides={"structure.oscillator.yield_acceleration": "$strength"},
        variables=variables,
        sampling={"method": "monte-carlo", "samples": 3},
        limit_states=[YIELD | {"beta": 0.3}],
    )
    assert "as few as 3 samples" in said(case, "few-samples")
    # The median follows the strength, so it has at least Student's interval for three of them.
    logs = np.log(np.unique(case.responses["strength"]))
    student = np.ptp(stats.t.interval(0.9, 2, scale=stats.sem(logs)))
    width = np.ptp(np.log(case.fragility[0].details["median_interval"]))
    assert width == pytest.approx(student, rel=0.25)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """An entry of `records` for 24 bursts of noise."""
    folder, rng = tmp_path_factory.mktemp("bursts"), np.random.default_rng(3)
    for number in range(24):
        band = signal.butter(1, [rng.uniform(0.3, 1.2), rng.uniform(3, 8)], "bandpass", fs=100)
        burst = signal.lfilter(*band, rng.normal(size=800)) * np.hanning(800)
        np.savetxt(folder / f"{number:02}.txt", 0.3 * burst / np.abs(burst).max())
    return {"file": str(folder / "*.txt"), "dt": "0.01 s", "unit": "g"}


def test_a_record_named_at_every_level_is_one_record(files):
    levels, states = [0.4, 0.6, 0.8, 1, 1.2, 1.5, 1.9], [{"name": "far", "median": 4, "beta": 0.3}]
    shared = run(levels, ground_motion={"records": [files]}, limit_states=states)
    named = [files | {"level": level} for level in in_g(levels)]
    tied = run(ground_motion={"records": named}, limit_states=states)
    assert tied.intensity.levels.tolist() == levels
    for key in ("median_interval", "annual_rate_interval"):
        assert tied.fragility[0].details[key] == pytest.approx(shared.fragility[0].details[key])


@pytest.mark.parametrize(
    ("storeys", "modes", "warned"), [(20, None, 1), (20, [1, 4], 0), (3, None, 0)]
)
def test_default_damping_is_pointed_out_for_the_floors_of_a_tall_building(
    files, storeys, modes, warned
):
    storey = {"mass": "300 t", "height": "3.5 m", "stiffness": "323 kN/mm", "repeat": storeys}
    structure = {"storeys": [storey], "hysteresis": {"model": "elastic"}}
    case = run(
        [0.5],
        structure=structure | {"damping": {"ratio": 0.05} | ({"modes": modes} if modes else {})},
        ground_motion={"records": [files]},
        demand={"measure": "floor-acceleration"},
        limit_states=[],
        hazard=None,
    )
    assert bool(said(case, "higher-modes-damped")) == warned


@pytest.mark.parametrize("high_pass", [None, {"frequency": "0.15 Hz"}])
def test_scaling_a_drifting_velocity_is_pointed_out(small_spec, high_pass):
    small_spec["ground_motion"]["kanai_tajimi"] |= {"high_pass": high_pass} if high_pass else {}
    small_spec["intensity"] = {"measure": "pgv"}
    (case,) = pyfrag.run(small_spec, report=False).cases
    assert bool(said(case, "velocity-drifts")) == (high_pass is None)


@pytest.mark.parametrize("high_pass", [None, {"frequency": "0.15 Hz"}])
def test_floor_velocity_under_drifting_simulations_is_pointed_out(small_spec, high_pass):
    small_spec["ground_motion"]["kanai_tajimi"] |= {"high_pass": high_pass} if high_pass else {}
    small_spec |= {"demand": {"measure": "floor-velocity"}, "limit_states": []}
    (case,) = pyfrag.run(small_spec, report=False).cases
    assert bool(said(case, "velocity-drifts")) == (high_pass is None)


@pytest.mark.parametrize(("measure", "warned"), [("floor-velocity", "tilted"), ("drift", "")])
def test_floor_velocity_under_an_uncorrected_record_is_pointed_out(
    analyse, frame, records, tmp_path, measure, warned
):
    files = [tmp_path / "level.txt", tmp_path / "tilted.txt"]
    corrected = np.gradient(records.ground[0])
    np.savetxt(files[0], corrected)
    np.savetxt(files[1], corrected + 0.005 * corrected.max())
    case = analyse(frame, type(records)(files, None), demand={"measure": measure})
    assert said(case, "velocity-drifts").split(":")[0] == warned


@pytest.mark.parametrize(
    ("ratio", "solver", "left"),
    [(0.02, None, "8%"), (0.05, None, ""), (0.02, {"free_vibration": "30 s"}, "")],
)
def test_a_residual_that_is_read_too_soon_is_pointed_out(ratio, solver, left):
    """After 20 periods at 2 % damping, exp(-0.8 π) of a sway is left."""
    overrides = {"structure.damping.ratio": ratio, "structure.oscillator.height": "5 m"}
    sections = {"demand": {"measure": "residual-drift"}, "limit_states": [], "hazard": None}
    message = said(run([0.5], overrides, solver=solver, **sections), "residual-unsettled")
    assert left in message and bool(message) == bool(left)


def test_curves_that_cross_below_the_first_level_are_pointed_out():
    states = [
        {"name": "mild", "median": 1, "beta": 0.25, "loss_ratio": 0.1},
        {"name": "severe", "median": 3, "beta": 0.9, "loss_ratio": 1},
    ]
    case = run([0.3, 0.45, 0.7, 1, 1.5, 2.2], limit_states=states)
    mild, severe = case.fragility
    assert (mild.probability >= severe.probability).all()
    assert "severe is more likely than mild" in said(case, "curves-cross")


def test_a_clouds_collapse_does_not_depend_on_its_levels():
    scenarios = {"magnitude": [6, 7], "distance": ["3 km", "10 km", "30 km"], "count": 25}
    usual, low = (
        run(
            levels,
            {"structure.oscillator.yield_acceleration": "0.08 g"},
            analysis={"method": "cloud"},
            ground_motion={"stochastic": MOTIONS | scenarios},
            limit_states=[COLLAPSE],
        )
        for levels in ([0.05, 0.4], [0.002, 0.4])
    )
    median, beta = (usual.details["cloud"][f"collapse_{key}"] for key in ("median", "beta"))
    for case in (usual, low):
        closed_form = hazard(median) * np.exp((2.5 * beta) ** 2 / 2)
        assert case.fragility[0].annual_rate == pytest.approx(closed_form, rel=1e-4)


def test_a_cloud_gives_no_rate_that_comes_from_below_its_records(shared):
    law = {"level": "0.3 g", "return_period": "475 yr", "exponent": 3}
    case = run(
        overrides={"structure.oscillator.yield_acceleration": "0.03 g"},
        analysis={"method": "cloud"},
        intensity={"measure": "pga"},
        ground_motion={"records": [{"index": str(shared / "outside/set60/index.csv")}]},
        limit_states=[COLLAPSE],
        hazard={"measure": "pga", "power_law": law},
    )
    assert case.fragility[0].annual_rate is None
    assert "'collapse' below" in said(case, "rate-withheld")


def test_single_components_under_a_hazard_for_their_mean(shared):
    """The 60 records scatter by 0.18 about the means of their pairs, at 0.7 s."""
    case = run(ground_motion={"records": [{"index": str(shared / "outside/set60/index.csv")}]})
    assert case.details["component_beta"] == pytest.approx(0.18, abs=0.005)
    assert "about 11% higher" in said(case, "hazard-component")


def test_one_exceedance_at_the_last_level_gives_no_rate(capacities):
    first = np.sort(capacities["collapse"])[:2].mean()
    case = run(np.linspace(0.2, first, 12), limit_states=[COLLAPSE], fragility={"bootstrap": 0})
    assert case.fragility[0].probability[-1] == 1 / 40
    assert case.fragility[0].annual_rate is None
