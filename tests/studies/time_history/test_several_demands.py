"""Limit states in different demands, against studies of each demand alone."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pyfrag
from pyfrag import InputError

SPEC = {
    "pyfrag": 1,
    "study": "time-history",
    "structure": {
        "storeys": [
            {"mass": f"{m} t", "height": f"{h} m", "stiffness": f"{k} kN/mm"}
            | {"yield_displacement": f"{y} mm"}
            for m, h, k, y in [(120, 4, 150, 6), (100, 3.2, 70, 5), (60, 2.7, 60, 4)]
        ],
        "hysteresis": {"model": "bilinear", "hardening": 0.05},
        "damping": {"ratio": 0.05},
    },
    "ground_motion": {
        "stochastic": {"region": "western-north-america", "dt": "0.02 s", "count": 6}
        | {"magnitude": [5.5, 6.5], "distance": ["4 km", "20 km"]}
    },
    "intensity": {"measure": "pga", "levels": [f"{x} g" for x in (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)]},
    "demand": {"measure": "drift"},
    "fragility": {"bootstrap": 50},
}
STATES = [
    {"name": "ceiling", "measure": "floor-acceleration", "median": "0.4 g", "beta": 0.3},
    {"name": "slight", "median": 0.002, "beta": 0.2},
    {"name": "cladding", "storeys": [1, 3], "median": 0.001, "beta": 0.1},
    {"name": "severe", "median": 0.005, "beta": 0.2},
    {"name": "rack", "measure": "floor-acceleration", "storeys": [1], "median": "0.3 g"},
]


def run(states=STATES, report=False, **overrides):
    overrides = {key.replace("__", "."): value for key, value in overrides.items()}
    return pyfrag.run(SPEC | {"limit_states": states}, overrides=overrides, report=report)


def alone(state, **overrides):
    """The curve from a study whose own demand is that of the state."""
    demand = SPEC["demand"] | {key: state[key] for key in ("measure", "storeys") if key in state}
    plain = {key: value for key, value in state.items() if key not in demand}
    overrides |= {f"demand.{key}": value for key, value in demand.items()}
    return run([plain], **overrides).cases[0].fragility[0]


def numbers(curve):
    interval = curve.details.get("median_interval", [])
    return np.array(
        [*curve.probability, *curve.lower, *curve.upper, curve.median, *interval], float
    )


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"fragility.fit": "maximum-likelihood", "fragility.added_beta": 0.2},
        {"analysis.method": "ida", "analysis.runs": 8},
        {"analysis.method": "cloud"},
        {"analysis.method": "cloud", "intensity.levels": None},
        {"analysis.method": "cloud", "fragility.fit": "maximum-likelihood"},
    ],
    ids=str,
)
def test_each_curve_and_band_is_that_of_its_demand_alone(overrides):
    curves = run(**overrides).cases[0].fragility
    assert [curve.limit_state for curve in curves] == [state["name"] for state in STATES]
    for state, curve in zip(STATES, curves, strict=True):
        assert curve.median
        assert_allclose(numbers(curve), numbers(alone(state, **overrides)), 1e-6, 1e-9)


@pytest.mark.parametrize("method", ["stripes", "ida"])
def test_automatic_levels_serve_every_demand(method):
    overrides = {"analysis.method": method, "intensity.levels": None}
    case = run(**overrides).cases[0]
    levels = [f"{level} g" for level in case.intensity.levels]
    for state, curve in zip(STATES, case.fragility, strict=True):
        assert not curve.extrapolated and not curve.withheld
        # Other levels, to which each median settles within 2 %.
        assert curve.median == pytest.approx(alone(state, **overrides).median, rel=0.02)
        if method == "stripes":
            assert_allclose(numbers(curve), numbers(alone(state, intensity__levels=levels)))


def test_the_demands_are_those_of_the_storeys():
    case = run(demand__also=["displacement"]).cases[0]
    columns = case.responses
    shifts = np.array([columns[f"storey_displacement_{n}_m"] for n in (1, 2, 3)])
    drifts = shifts / [[4], [3.2], [2.7]]
    assert_allclose(columns["demand"], drifts.max(axis=0))
    assert_allclose(columns["demand_drift_1_3"], drifts[[0, 2]].max(axis=0))
    assert (columns["demand_drift_1_3"] < columns["demand"]).any()
    assert_array_equal(columns["demand_floor_acceleration_1"], columns["floor_acceleration_1_mps2"])
    assert_allclose(columns["demand_displacement"], shifts.max(axis=0))
    statistics = case.details["other_demands"]["displacement"]["statistics"]
    means = [shifts.max(axis=0)[columns["level"] == x].mean() for x in case.intensity.levels]
    assert_allclose(statistics["mean"], means)
    assert [curve.details.get("demand") for curve in case.fragility] == [
        "floor-acceleration",
        None,
        "drift of storeys 1, 3",
        None,
        "floor-acceleration of storey 1",
    ]


def test_curves_are_listed_by_method_and_then_as_the_states_are():
    curves = run(fragility__methods=["empirical", "gumbel"]).cases[0].fragility
    expected = [(method, s["name"]) for method in ("empirical", "gumbel") for s in STATES]
    assert [(curve.method, curve.limit_state) for curve in curves] == expected


def test_the_factor_corrects_only_the_studys_own_measure():
    curves = run(demand__factor=1.25).cases[0].fragility
    for state, curve in zip(STATES, curves, strict=True):
        lowered = state if "measure" in state else state | {"median": state["median"] / 1.25}
        assert_allclose(numbers(curve), numbers(alone(lowered)), 1e-6, 1e-9)


@pytest.mark.parametrize("method", ["stripes", "ida", "cloud"])
def test_a_collapse_reaches_the_states_of_every_demand(method):
    states = [STATES[0] | {"median": "50 g"}, {"name": "collapse", "collapse": True}]
    case = run(states, demand__collapse_at=0.004, analysis__method=method).cases[0]
    strong, collapse = case.fragility
    assert collapse.probability[-1] > 0.9
    assert_allclose(strong.probability, collapse.probability, atol=0.01)


def test_states_of_unlike_demands_are_separate_checks():
    result = run()
    assert not result.cases[0].ordered and "damage" not in result.cases[0].details
    assert not {"states-out-of-order", "curves-cross"} & {w.code for w in result.warnings}
    assert run([STATES[0], STATES[0] | {"name": "worse", "median": "1 g"}]).cases[0].ordered
    swapped = run([STATES[3], STATES[0], STATES[1]])
    assert "states-out-of-order" in [warning.code for warning in swapped.warnings]


def test_loss_ratios_put_them_in_one_order():
    states = [STATES[0] | {"median": "0.2 g", "loss_ratio": 0.1}, STATES[3] | {"loss_ratio": 0.6}]
    case = run(states).cases[0]
    milder, severer = (curve.probability for curve in case.fragility)
    assert case.ordered
    expected = 0.1 * np.maximum(milder, severer) + 0.5 * severer
    assert_allclose(case.details["damage"][0]["mean_loss_ratio"], expected)


def test_an_ordered_fit_gives_each_demand_its_own_beta():
    ceiling, slight, _, severe, _ = run(fragility__fit="ordered").cases[0].fragility
    assert slight.beta == severe.beta != ceiling.beta
    expected = run([STATES[1], STATES[3]], fragility__fit="ordered").cases[0].fragility[0]
    assert_allclose(numbers(slight), numbers(expected))


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ({"storeys": [4], "median": 0.01}, r"\[0\].storeys: there is no drift of storey 4"),
        ({"measure": "floor-acceleration", "median": "5 mm"}, r"\[0\].median: .*acceleration"),
        ({"measure": "floor-acceleration", "median": 0.5}, r"\[0\].median: .*unit"),
        ({"measure": "drfit", "median": 0.01}, r"(?s)\[0\].measure: .*drift"),
        ({"measure": "displacement", "collapse": True}, r"\[0\].measure: has no effect"),
    ],
)
def test_a_state_that_does_not_fit_its_demand_is_refused(state, message):
    with pytest.raises(InputError, match=message):
        run([{"name": "a", **state}])


@pytest.mark.parametrize(
    ("method", "title"),
    [("stripes", "Demand against intensity"), ("ida", "IDA curves"), ("cloud", "Cloud")],
)
def test_each_demand_is_shown_saved_and_loaded(tmp_path, method, title):
    result = run(STATES[:2], True, analysis__method=method, demand__also=["ductility"])
    figures = {figure.title: figure for figure in result.cases[0].figures}
    assert {title, f"{title}: ductility"} < figures.keys()
    figure = figures[f"{title}: floor-acceleration"]
    assert "Floor acceleration (m/s^2)" in (figure.x_label, figure.y_label)
    result.save(tmp_path, report=method == "cloud")
    loaded = pyfrag.load_result(tmp_path)
    assert loaded.to_dict() == result.to_dict() and not loaded.cases[0].ordered
    ours, theirs = (r.cases[0].details["other_demands"]["ductility"] for r in (loaded, result))
    assert repr(ours) == repr(theirs)
    if method == "cloud":
        assert "Cloud: floor-acceleration" in (tmp_path / "report.html").read_text(encoding="utf-8")
