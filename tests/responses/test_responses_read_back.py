"""A time-history study, and the responses study of its responses.csv, must agree."""

from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.core.details import to_json

STOREYS = [
    {"height": f"{h} m", "mass": "100 t", "stiffness": f"{k} kN/m", "yield_force": f"{f} kN"}
    for h, k, f in ((4, 60_000, 500), (3, 40_000, 350))
]
LEVELS = ["0.1 g", "0.2 g", "0.4 g", "0.8 g", "1.6 g"]
STATES = [
    {"name": "slight", "median": "0.5 %", "beta": 0.3},
    {"name": "upper", "median": "0.8 %", "storeys": 2},
    {"name": "contents", "measure": "floor-acceleration", "median": "0.4 g"},
    {"name": "collapse", "collapse": True},
]
SHARED = ("seed", "analysis", "intensity", "demand", "limit_states", "fragility")


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("records"), np.random.default_rng(1)
    for number in range(12):
        noise = np.convolve(rng.normal(size=300), np.hanning(12), "same") * np.hanning(300)
        np.savetxt(folder / f"r{number:02}.txt", noise * 0.1 * rng.lognormal(0, 0.6))
    rows = [f"r{number:02}.txt,station {number // 2}" for number in range(12)]
    (folder / "pairs.csv").write_text("\n".join(["file,group", *rows]))
    return folder


def time_history(records, kind, method, *, levels=True):
    options = {"dt": "0.02 s", "unit": "g"}
    spec = {
        "pyfrag": 1,
        "study": "time-history",
        "seed": 7,
        "structure": {
            "storeys": STOREYS,
            "hysteresis": {"model": "bilinear", "hardening": 0.02},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {"records": [{"file": str(records / "r*.txt"), **options}]},
        "analysis": {"method": method, **({"runs": 8} if method == "ida" else {})},
        "intensity": {"measure": "sa", **({"levels": LEVELS} if levels else {})},
        "demand": {"measure": "drift", "collapse_at": "2 %"},
        "limit_states": STATES,
        "fragility": {"bootstrap": 50},
    }
    if method == "stripes":
        spec["fragility"]["fit"] = "maximum-likelihood"
    if kind in ("crossed", "simulated"):
        spec["variables"] = {
            "damping": {"lognormal": {"median": 0.04, "beta": 0.4}},
            "limit": {"lognormal": {"median": "0.6 %", "beta": 0.2}},
        }
        spec["structure"]["damping"] = {"ratio": "$damping"}
        spec["limit_states"] = [{"name": "sampled", "median": "$limit"}, *STATES[1:]]
        spec["sampling"] = {"samples": 4 if kind == "crossed" else 15}
    if kind == "simulated":
        source = {"region": "western-north-america", "magnitude": 6.5, "distance": "8 km"}
        spec["ground_motion"] = {"stochastic": source}
    if kind == "paired":
        spec["ground_motion"] = {"records": [{"index": str(records / "pairs.csv"), **options}]}
    if kind == "tied":
        spec["ground_motion"]["records"] = [
            {"file": str(records / f"r{number % 12:02}.txt"), "level": LEVELS[number // 4]}
            | options
            for number in range(20)
        ]
    return spec


def responses_of(spec, folder, **keys):
    source = {"file": str(folder / "responses.csv"), **keys}
    shared = {key: spec[key] for key in SHARED if key in spec}
    if "variables" in spec:
        shared["variables"] = {"limit": spec["variables"]["limit"]}
    return {"pyfrag": 1, "study": "responses", "responses": source, **shared}


def figures(case):
    """All that is stored, by its path."""
    stored = to_json(case.to_dict())
    kept = {key: stored[key] for key in stored if key not in ("name", "warnings", "periods")}
    return dict(leaves(kept))


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(item, (*path, key))


def same(case, other, section=None):
    """A variable's last bit may change on the way to its unit and back."""
    ours, theirs = (
        {p: x for p, x in figures(c).items() if section in (None, p[0])} for c in (case, other)
    )
    close = {p: pytest.approx(x, rel=1e-9) for p, x in theirs.items() if isinstance(x, float)}
    return ours == theirs | close


@pytest.mark.parametrize(
    ("kind", "method", "levels"),
    [
        *(
            (kind, method, levels)
            for method in ("stripes", "ida", "cloud")
            for kind, levels in (("crossed", True), ("simulated", False), ("paired", False))
        ),
        ("tied", "stripes", True),
    ],
)
def test_every_figure_and_interval_comes_back(records, tmp_path, kind, method, levels):
    spec = time_history(records, kind, method, levels=levels)
    first = pyfrag.run(spec, threads=1, report=False)
    assert any("median_interval" in curve.details for curve in first.cases[0].fragility)
    first.save(tmp_path / "first", report=False)
    second = pyfrag.run(responses_of(spec, tmp_path / "first"), report=False)
    assert same(second.cases[0], first.cases[0])
    # Its own file reads back in turn, with the columns named and the method left to it.
    second.save(tmp_path / "second", report=False)
    columns = {"record": "record", "intensity": "level", "demand": "demand"}
    again = responses_of(spec, tmp_path / "second", columns=columns)
    del again["analysis"]
    assert same(pyfrag.run(again, report=False).cases[0], first.cases[0])


@pytest.mark.parametrize("method", ["stripes", "ida", "cloud"])
def test_the_file_alone_is_enough(records, tmp_path, method):
    spec = time_history(records, "crossed", method)
    spec["intensity"]["period"] = "0.4 s"
    first = pyfrag.run(spec, threads=1, report=False)
    first.save(tmp_path, report=False)
    (tmp_path / "result.json").unlink()
    again = responses_of(spec, tmp_path)
    del again["analysis"]
    (case,) = pyfrag.run(again, report=False).cases
    assert same(case, first.cases[0], "fragility")
    assert {"method-inferred", "unit-assumed"} <= {warning.code for warning in case.warnings}


@pytest.fixture
def two_cases(small_spec, tmp_path):
    weak = {"structure": {"oscillator": {"yield_acceleration": "0.1 g"}}}
    result = pyfrag.run(small_spec | {"compare": {"frame": {"a": {}, "b": weak}}}, report=False)
    result.save(tmp_path, report=False)
    return result


def test_several_cases_need_a_choice(small_spec, two_cases, tmp_path):
    with pytest.raises(pyfrag.InputError, match="several cases: a, b"):
        pyfrag.run(responses_of(small_spec, tmp_path))
    spec = responses_of(small_spec, tmp_path, where={"case": "b"})
    assert same(pyfrag.run(spec, report=False).cases[0], two_cases.case("b"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"intensity": {"measure": "sa"}}, "result.json beside the file says PGA"),
        ({"responses.units.intensity": "m/s^2"}, "levels are in g"),
        ({"responses.units.demand": "%"}, "contradicts"),
        ({"demand.measure": "hinge-rotation"}, "says that the demand is ductility"),
        (
            {"demand.measure": "drift", "responses.columns.demand": "demand"},
            "says that the demand is ductility",
        ),
    ],
)
@pytest.mark.usefixtures("two_cases")
def test_a_contradiction_of_the_stored_result_is_refused(small_spec, tmp_path, change, words):
    with pytest.raises(pyfrag.InputError, match=words):
        pyfrag.run(responses_of(small_spec, tmp_path, where={"case": "a"}), overrides=change)


def test_a_file_of_the_first_release():
    folder = Path(__file__).parents[1] / "output/stored/format-1/time-history"
    (stored,) = pyfrag.load_result(folder).cases
    spec = {"intensity": {"measure": "pga"}, "demand": {"measure": stored.demand["measure"]}}
    (case,) = pyfrag.run(responses_of(spec, folder), report=False).cases
    assert case.demand["mean"] == pytest.approx(stored.demand["mean"], rel=1e-12)


def test_analyses_that_were_cut_off_are_censored_only_at_their_own_limit(records, tmp_path):
    spec = time_history(records, "paired", "cloud")
    pyfrag.run(spec, threads=1, report=False).save(tmp_path, report=False)
    codes = [
        [w.code for w in pyfrag.run(responses_of(spec, tmp_path), overrides=[change]).warnings]
        for change in ("demand.collapse_at=" + limit for limit in ("1.5 %", "3 %", "null"))
    ]
    assert ["cut-off-unknown" in own for own in codes] == [False, True, True]


@pytest.mark.parametrize(
    "columns", [{}, {"event": "GM"}, {"record": "event", "sample": "GM"}, {"sample": "GM"}]
)
def test_what_was_read_from_another_table_reads_back(stripes, tmp_path, columns):
    rows = [f"{name},{x},{y},{int(name[2:]) // 2}" for name, x, y in stripes]
    (tmp_path / "responses.csv").write_text("\n".join(["GM,Sa (g),drift,event", *rows]))
    spec = {"intensity": {"measure": "sa"}, "demand": {"measure": "drift"}}
    spec |= {"limit_states": [{"name": "damage", "median": 0.02}], "fragility": {"bootstrap": 50}}
    columns = {"intensity": "Sa", "demand": "drift"} | columns
    first = pyfrag.run(responses_of(spec, tmp_path, columns=columns), report=False)
    first.save(tmp_path / "out", report=False)
    (case,) = pyfrag.run(responses_of(spec, tmp_path / "out"), report=False).cases
    assert same(case, first.cases[0])


def test_other_demands_come_from_the_columns_of_the_storeys(records, tmp_path):
    spec = time_history(records, "paired", "stripes")
    del spec["demand"]["collapse_at"]
    pyfrag.run(spec, threads=1, report=False).save(tmp_path, report=False)
    spec["demand"] = {"measure": "displacement", "storeys": 2}
    spec["limit_states"] = [
        {"name": "gap", "median": "2 cm"},
        {"name": "ground", "measure": "drift", "storeys": 1, "median": "1 %"},
    ]
    (case,) = pyfrag.run(responses_of(spec, tmp_path), report=False).cases
    assert same(case, pyfrag.run(spec, threads=1, report=False).cases[0])


def test_runs_that_a_users_solver_lost_are_passed_over_again(records, tmp_path):
    def model(record, variables):
        if 0.4 < record.pga / 9.80665 < 0.55 and record.name in ("r01", "r02"):
            raise RuntimeError("no licence")
        return {"drift": 0.002 * record.pga * (1 + int(record.name[1:]) / 6)}

    spec = time_history(records, "plain", "ida")
    spec |= {"structure": {"external": {}}, "limit_states": [STATES[0], STATES[-1]]}
    spec["intensity"]["measure"] = "pga"
    first = pyfrag.run(spec, model=model, threads=1, report=False)
    assert "solver-failed" in {warning.code for warning in first.warnings}
    first.save(tmp_path, report=False)
    (case,) = pyfrag.run(responses_of(spec, tmp_path), report=False).cases
    assert same(case, first.cases[0])
