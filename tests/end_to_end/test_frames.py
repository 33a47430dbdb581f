"""Moment frames, from a spec to the figures of its result.

With rigid beams and columns that do not shorten, a frame is the shear stick of `conftest.py`.
"""

import json
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

import pyfrag
from pyfrag import InputError
from pyfrag.core import limits

G = 9.80665
LEVELS = np.array([0.15, 0.4, 0.9])
CLOSE = {"rtol": 2e-4, "atol": 1e-7}  # the beams are only nearly rigid

# Unequal in all ways, with hinges that deteriorate, a pin, rigid joints and infill.
CONCRETE = """\
frame:
  bays: [5 m, 4 m]
  elastic_modulus: 25 GPa
  joints: {width: 0.4 m, depth: 0.5 m}
  hinge: {model: peak-oriented, cap_ratio: 1.1, plastic_rotation: 0.01 rad,
          post_cap_rotation: 0.02 rad, residual: 0.05, energy_capacity: 0.4 rad}
  columns: {area: 0.2 m^2, inertia: 0.002 m^4, hinge: {yield_moment: 170 kN*m}}
  beams:
    inertia: 0.003 m^4
    load: 20 kN/m
    hinge: {yield_moment: 90 kN*m, hogging: {yield_moment: 140 kN*m}}
  storeys:
    - {height: 3.6 m, mass: 50 t, gravity_load: 600 kN}
    - height: 3 m
      mass: 40 t
      spring: {stiffness: 9 kN/mm, yield_force: 50 kN,
               hysteresis: {model: bilinear, hardening: 0.1}}
  overrides: [{member: beam, storeys: [2], bays: [2], end: right, hinge: {model: pinned}}]
  stiffness_factor: 8
  collapse_drift: 0.05
damping: {ratio: 0.04}
p_delta: true
"""
SECTIONS = """\
frame:
  bays: [5 m]
  elastic_modulus: 25 GPa
  columns:
    area: 0.2 m^2
    inertia: 0.002 m^4
    hinge:
      model: peak-oriented
      yield_moment: 170 kN*m
      concrete: {concrete_strength: 30 MPa, yield_stress: 400 MPa, axial_load_ratio: 0.3,
                 depth: 450 mm, steel_ratio: 0.02, bar_diameter: 20 mm, tie_ratio: 0.003,
                 tie_spacing: 200 mm}
  beams:
    inertia: 0.003 m^4
    hinge:
      model: imk-bilinear
      steel: {connection: other, depth: 500 mm, web_slenderness: 40, flange_slenderness: 6,
              lateral_slenderness: 50, yield_stress: 355 MPa, plastic_modulus: 300 cm^3}
  storeys: [{height: 3.6 m, mass: 50 t}, {height: 3 m, mass: 40 t}]
damping: {ratio: 0.04}
p_delta: true
"""


def as_frame(stick, factor=10):
    """Three columns to a storey, each with k = 12 EI / h³ and a strength of 2 My / h."""
    storeys = []
    for m, h, k, f in zip(
        stick.masses, stick.heights, stick.stiffnesses, stick.strengths, strict=True
    ):
        hinge = {"model": "bilinear", "hardening": stick.hardening}
        columns = {"inertia": f"{k * h**3 / 36 / 3e10} m^4"}
        if stick.hardening < 1:
            columns["hinge"] = hinge | {"yield_moment": f"{f * h / 6} N*m"}
        storeys.append({"mass": f"{m} kg", "height": f"{h} m", "columns": columns})
    frame = {"bays": ["6 m", "4 m"], "elastic_modulus": "30 GPa", "stiffness_factor": factor}
    frame |= {"hinge": {"model": "elastic"}, "storeys": storeys}
    frame |= {"columns": {"area": "1e5 m^2"}, "beams": {"inertia": "1e5 m^4"}}
    return {"frame": frame, "damping": {"ratio": stick.damping}, "p_delta": stick.p_delta}


def hinge_rotations(stick, peak):
    """The chord's rotation, less what the elastic part takes, which is 10 / 11 of V / k h."""
    k, strength = np.array(stick.stiffnesses), np.array(stick.strengths)
    shear = np.minimum(k * peak, strength + stick.hardening * (k * peak - strength))
    return (peak - 10 / 11 * shear / k) / stick.heights


def drawn(case, title):
    (figure,) = [figure for figure in case.figures if figure.title == title]
    return figure


def labelled(figure):
    return {series.label: series for series in figure.series if series.label}


@pytest.fixture(scope="module")
def stick(frame):
    """Undamped, since a frame's hinges have no damping and a stick's springs do."""
    return frame.but(damping=0, p_delta=True)


@pytest.fixture(scope="module")
def expected(stick, records):
    found = stick.respond(records, LEVELS[:, None] / records.pga)
    return found | {"hinge-rotation": hinge_rotations(stick, found["displacement"])}


@pytest.fixture(scope="module")
def spec(records):
    """A study of the concrete frame, with sections replaced. None removes one."""

    def spec(**sections):
        whole = {
            "pyfrag": 1,
            "study": "time-history",
            "structure": yaml.safe_load(CONCRETE),
            "ground_motion": records.spec(),
            "solver": {"substeps": 1},
            "intensity": {"measure": "pga", "levels": [f"{level} g" for level in LEVELS]},
            "demand": {"measure": "drift"},
            "limit_states": [{"name": "damage", "median": 0.01, "beta": 0.3}],
            "fragility": {"methods": ["empirical"], "bootstrap": 0},
        }
        return {key: value for key, value in (whole | sections).items() if value is not None}

    return spec


@pytest.fixture(scope="module")
def run(spec):
    def run(options=None, /, **sections):
        return pyfrag.run(spec(**sections), **{"threads": 1, "report": False} | (options or {}))

    return run


STATES = [
    {"name": "hinges", "median": "8 mrad", "beta": 0.3},
    {"name": "upper", "median": "0.2 deg", "beta": 0.3, "storeys": [2, 3]},
    {"name": "drift", "median": 0.01, "beta": 0.3, "measure": "drift"},
]
ALSO = ["floor-acceleration", "floor-velocity", "roof-drift", "residual-drift", "displacement"]


@pytest.fixture(scope="module")
def stripes(run, stick):
    return run(
        {"report": True},
        structure=as_frame(stick),
        solver={"substeps": 1, "free_vibration": "0 s"},
        demand={"measure": "hinge-rotation", "also": ALSO},
        limit_states=STATES,
    )


def test_every_demand_is_that_of_the_shear_stick(stripes, stick, expected, by_level):
    (case,) = stripes.cases
    assert_allclose(case.details["periods"], stick.periods, rtol=1e-5)
    for measure, column in {
        "hinge-rotation": "hinge_rotation_{}_rad",
        "drift": "drift_{}",
        "floor-acceleration": "floor_acceleration_{}_mps2",
        "floor-velocity": "floor_velocity_{}_mps",
    }.items():
        found = np.stack([by_level(case, column.format(n)) for n in (1, 2, 3)], axis=-1)
        assert_allclose(found, expected[measure], **CLOSE)
    for measure in ALSO:
        found = by_level(case, f"demand_{measure.replace('-', '_')}")
        assert_allclose(found, expected[measure].max(axis=-1), rtol=2e-4, atol=1e-6)
    for state, demand, limit in [
        ("hinges", expected["hinge-rotation"], 0.008),
        ("upper", expected["hinge-rotation"][..., 1:], np.radians(0.2)),
        ("drift", expected["drift"], 0.01),
    ]:
        probability = norm.cdf(np.log(demand.max(axis=-1) / limit) / 0.3).mean(axis=1)
        assert_allclose(case.curve(state).probability, probability, atol=1e-4)


def test_an_elastic_frame_with_stiff_hinges_is_damped_as_the_stick(run, frame, records, by_level):
    stick = frame.but(hardening=1)
    case = run(structure=as_frame(stick, factor=1e4)).cases[0]
    drift = stick.respond(records, LEVELS[:, None] / records.pga)["drift"]
    assert_allclose(by_level(case), drift.max(axis=-1), **CLOSE)


SITE = {
    "layers": [{"thickness": "9 m", "velocity": "200 m/s", "density": "2 t/m^3", "damping": 0.03}],
    "bedrock": {"velocity": "900 m/s", "density": "2.4 t/m^3", "damping": 0.01},
}


@pytest.mark.parametrize(
    "sections",
    [
        {"analysis": {"method": "ida"}},
        {"analysis": {"method": "cloud"}, "fragility": None},
        {"intensity": {"measure": "pga"}},
        {"intensity": {"measure": "sa"}, "analysis": {"method": "ida"}},
        {"site": SITE},
    ],
    ids=["ida", "cloud", "automatic stripes", "automatic ida", "site"],
)
def test_every_method_gives_the_curve_and_the_profile_of_the_stick(run, stick, sections):
    demand = {"measure": "drift", "collapse_at": 0.03}
    ours, theirs = (
        run({"report": True}, structure=structure, demand=demand, **sections).cases[0]
        for structure in (as_frame(stick), stick.spec())
    )
    assert_allclose(ours.intensity.levels, theirs.intensity.levels, rtol=1e-4)
    assert_allclose(ours.curve("damage").probability, theirs.curve("damage").probability, atol=1e-3)
    profiles = [drawn(case, "Drift over the height").series for case in (ours, theirs)]
    assert len(profiles[0]) > 2
    for one, other in zip(*profiles, strict=True):
        assert_allclose(one.x, other.x, rtol=1e-3)


def test_profiles_are_fractiles_of_each_storey(stripes, expected):
    drift, acceleration = (
        drawn(stripes.cases[0], f"{name} over the height") for name in ("Drift", "Acceleration")
    )
    assert list(labelled(drift)) == ["0.15 g", "0.4 g", "0.9 g"]
    for index, level in enumerate(LEVELS):
        low, median, high = 100 * np.percentile(expected["drift"][index], (16, 50, 84), axis=0)
        band, line = drift.series[2 * index : 2 * index + 2]
        assert_array_equal(line.y, [0, 1, 1, 2, 2, 3])
        assert_allclose(line.x, median.repeat(2), **CLOSE)
        assert_allclose(band.x, np.append(low, high[::-1]).repeat(2), **CLOSE)
        floors = np.median(expected["floor-acceleration"][index], axis=0) / G
        assert_allclose(labelled(acceleration)[f"{level} g"].x, [level, *floors], **CLOSE)


def test_profiles_leave_out_collapses_and_say_so(run, stick, expected):
    largest = np.sort(expected["drift"].max(axis=-1))
    limit = float(largest[1, 6:8].mean())
    assert largest[2, 4] > limit, "most must collapse at the last level"
    demand = {"measure": "drift", "collapse_at": limit}
    case = run({"report": True}, structure=stick.spec(), demand=demand).cases[0]
    lines = labelled(drawn(case, "Drift over the height"))
    assert list(lines) == ["0.15 g", "0.4 g, 7 of 10 stand"]
    standing = expected["drift"][1][expected["drift"][1].max(axis=1) < limit]
    assert_allclose(lines["0.4 g, 7 of 10 stand"].x[::2], 100 * np.median(standing, axis=0))


def test_an_ida_reads_its_profiles_off_the_curves(run, frame, records):
    stick = frame.but(hardening=1)
    case = run({"report": True}, structure=stick.spec(), analysis={"method": "ida"}).cases[0]
    per_g = np.median(stick.respond(records, 1 / records.pga)["drift"], axis=0)
    lines = labelled(drawn(case, "Drift over the height")).values()
    assert_allclose([line.x[::2] for line in lines], 100 * LEVELS[:, None] * per_g)


def test_the_report_draws_the_modes_and_the_sample_analysis(stripes, stick, expected):
    (case,) = stripes.cases
    periods = [label.split()[0] for label in labelled(drawn(case, "Modes"))]
    assert periods == [f"{period:.3g}" for period in stick.periods]
    name, level = re.match(r"r(\d+), at (\S+) g", drawn(case, "Ground motion").caption).groups()
    chosen = LEVELS.tolist().index(float(level)), int(name)
    drift, rotation = expected["drift"][chosen], expected["hinge-rotation"][chosen]
    (trace,) = drawn(case, f"Drift of storey {drift.argmax() + 1}").series
    assert_allclose(np.abs(trace.y).max(), 100 * drift.max(), **CLOSE)
    worst = drawn(case, "The worst hinge")
    assert f"of storey {rotation.argmax() + 1}: yielded" in worst.caption
    assert_allclose(np.abs(worst.series[0].x).max(), rotation.max(), **CLOSE)
    yielded = expected["ductility"][chosen] > 1
    marks = labelled(drawn(case, "Hinges"))[f"yielded ({6 * yielded.sum()})"]
    storeys = np.searchsorted(np.cumsum(stick.heights), marks.y)
    assert_array_equal(np.bincount(storeys, minlength=3), 6 * yielded)


def portal(**hinge):
    """One storey of 4 m, whose hinges yield at 100 kN m and whose beam is rigid."""
    keys = {"model": "peak-oriented", "yield_moment": "100 kN*m", "cap_ratio": 1.2}
    keys |= {"plastic_rotation": "0.02 rad", "post_cap_rotation": "0.05 rad"} | hinge
    frame = {"bays": ["6 m"], "elastic_modulus": "30 GPa", "base": "pinned"}
    frame["columns"] = {"area": "1e5 m^2", "inertia": "0.004 m^4", "hinge": keys}
    frame["beams"] = {"inertia": "1e5 m^4", "hinge": {"model": "elastic"}}
    frame["storeys"] = [{"height": "4 m", "mass": "30 t"}]
    return {"frame": frame, "damping": {"ratio": 0.05}}


@pytest.mark.parametrize(
    ("drift", "state"),
    [(0.001, None), (0.015, "yielded (2)"), (0.04, "past the peak (2)"), (0.1, "failed (1)")],
)
def test_the_pushover_marks_how_far_each_hinge_has_gone(run, drift, state):
    structure = portal()
    structure["frame"]["collapse_drift"] = drift
    if drift == 0.1:  # the right column outlasts the left
        longer = {"post_cap_rotation": "0.5 rad"}
        structure["frame"]["overrides"] = [{"member": "column", "lines": [2], "hinge": longer}]
    case = run({"report": True}, structure=structure).cases[0]
    marks = labelled(drawn(case, "Hinges at the end of the pushover"))
    assert next(iter(marks)) == "pin (2)"
    assert list(marks)[-1] == (state or "pin (2)")
    if drift == 0.1:
        assert marks[state].x[0] < 3 < marks["past the peak (1)"].x[0]
        assert marks[state].y[0] > 3.5


def test_the_report_is_of_the_median_frame(run):
    case = run(
        {"report": True},
        structure=portal(yield_moment="$moment"),
        variables={"moment": {"lognormal": {"median": "100 kN*m", "beta": 0.4}}},
        sampling={"samples": 2},
    ).cases[0]
    assert "at its median" in drawn(case, "Elevation").caption
    assert max(drawn(case, "Pushover").series[0].y) == pytest.approx(2 * 120 / 4, rel=1e-4)


def test_a_hinge_that_cycles_meets_its_falling_line_before_the_cap():
    time = np.arange(1500) * 0.01
    record = pyfrag.Record("sine", 3.5 * np.sin(2 * np.pi * time / 0.8), 0.01)
    structure = portal(model="imk-bilinear", plastic_rotation="0.03 rad")
    states = []
    for capacity in ({}, {"energy_capacity": {"post_cap": "1.5 rad"}}):
        structure["frame"]["columns"]["hinge"] |= capacity
        history = pyfrag.analyse(structure, record)
        top = history.hinges.index("storey 1 column 1 top")
        assert history.peaks["hinge_rotation"][top] < 0.03
        work = np.diff(history.hinge_rotation[:, top]) * np.diff(history.hinge_moment[:, top])
        states.append((history.hinge_states[top], (work < 0).any()))
    assert states == [("yielded", False), ("past the peak", True)]


@pytest.mark.parametrize("is_frame", [True, False])
@pytest.mark.parametrize(("points", "said"), [(280, "Only the first 2.79 s"), (99, "not drawn")])
def test_a_history_too_large_to_draw_is_cut_or_left_out(
    run, stick, monkeypatch, is_frame, points, said
):
    monkeypatch.setattr(limits, "TABLE_CELLS", 2 * points * (30 if is_frame else 3))
    structure = as_frame(stick) if is_frame else stick.spec()
    solver = {"substeps": 2, "free_vibration": "1 s"}
    case = run({"report": True}, structure=structure, solver=solver).cases[0]
    assert said in case.figures[-1].caption


def test_a_saved_report_has_every_figure_in_the_first_format(stripes, tmp_path):
    stripes.save(tmp_path, report=False)
    stored = json.loads((tmp_path / "exhibits.json").read_text(encoding="utf-8"))["cases"][0]
    assert len({tuple(item) for item in stored if item["kind"] == "figure"}) == 1
    loaded = pyfrag.load_result(tmp_path)
    own = [f for f in loaded.cases[0].figures if f.topic in ("The frame", "A sample analysis")]
    own.append(drawn(loaded.cases[0], "Drift over the height"))
    case = replace(loaded.cases[0], figures=own, fragility=[])
    replace(loaded, cases=[case]).save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    titles = {
        "Elevation",
        "Modes",
        "Pushover",
        "Hinges",
        "The worst hinge",
        "Drift over the height",
    }
    assert titles <= set(re.findall(r"<figure>\s*<h4>(.*?)</h4>", page))


def with_numbers(tree, change, path=()):
    """Each number of a structure, with its unit, through `change(name, value, unit)`."""
    if isinstance(tree, dict):
        keep = ("overrides", "model", "connection", "p_delta")
        return {k: x if k in keep else with_numbers(x, change, (*path, k)) for k, x in tree.items()}
    if isinstance(tree, list):
        return [with_numbers(x, change, (*path, str(i))) for i, x in enumerate(tree)]
    value, _, unit = str(tree).partition(" ")
    return change("_".join(path), float(value), unit)


@pytest.mark.parametrize(
    ("text", "count"), [(CONCRETE, 28), (SECTIONS, 25)], ids=["keys", "sections"]
)
def test_with_every_number_a_variable_each_sample_is_the_plain_frame(run, text, count):
    variables, structure = {}, yaml.safe_load(text)

    def vary(name, value, unit):
        variables[name] = {"uniform": [f"{value * x} {unit}".strip() for x in (0.92, 1.15)]}
        return f"${name}"

    varied = with_numbers(structure, vary)
    assert len(variables) == count
    run = partial(run, intensity={"measure": "pga", "levels": ["0.5 g", "2 g"]})
    found = run(structure=varied, variables=variables, sampling={"samples": 3}).cases[0].responses
    assert {"ok", "collapsed"} == set(found["status"])
    for sample in range(3):
        rows = found["sample"] == sample
        plain = with_numbers(structure, lambda n, _, unit, r=rows: f"{found[n][r][0]} {unit}")
        own = run(structure=plain).cases[0].responses
        assert_array_equal(found["status"][rows], own["status"])
        for column in ("demand", "hinge_rotation_2_rad", "floor_acceleration_1_mps2"):
            assert_allclose(found[column][rows], own[column], rtol=1e-9)


def test_threads_a_checkpoint_and_a_cluster_change_nothing(run, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    structure = yaml.safe_load(CONCRETE.replace("170 kN*m", "$moment"))
    sections = {"structure": structure, "sampling": {"samples": 12}}
    sections["variables"] = {"moment": {"uniform": ["150 kN*m", "200 kN*m"]}}
    first = run(**sections).cases[0].responses

    def check(**options):
        np.testing.assert_equal(run(options, **sections).cases[0].responses, first)

    monkeypatch.setattr("pyfrag.analysis.ensemble._ANALYSES", 1)
    check(threads=2, checkpoint=tmp_path)
    lost, kept = sorted(tmp_path.rglob("*.npz"))
    lost.unlink()
    written = kept.stat().st_mtime_ns
    check(checkpoint=tmp_path)
    assert lost.exists()
    assert kept.stat().st_mtime_ns == written
    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
    with distributed.Client(processes=False, n_workers=1, threads_per_worker=1, **local) as client:
        check(client=client)
    structure["frame"]["joints"]["depth"] = "0.6 m"
    changed = run({"checkpoint": tmp_path}, **sections).cases[0].responses
    assert (changed["drift_1"] != first["drift_1"]).all()


def read_back(file, **sections):
    spec = {"pyfrag": 1, "study": "responses", "intensity": {"measure": "pga"}}
    spec |= {"demand": {"measure": "hinge-rotation"}, "fragility": {"methods": ["empirical"]}}
    spec |= sections | {"responses": {"file": str(file)} | sections.get("responses", {})}
    return pyfrag.run(spec, report=False).cases[0]


@pytest.mark.parametrize("alone", [False, True], ids=["in its folder", "alone"])
def test_hinge_rotations_are_read_back(stripes, tmp_path, alone):
    stripes.save(tmp_path, report=False)
    file = tmp_path / "responses.csv"
    file = file.rename(tmp_path / "copy.csv") if alone else file
    units = {"units": {"intensity": "g"}} if alone else {}
    case = read_back(file, limit_states=STATES, responses=units)
    for state in ("hinges", "upper", "drift"):
        assert_allclose(case.curve(state).probability, stripes.cases[0].curve(state).probability)


@pytest.mark.parametrize(
    ("heading", "size", "limit"),
    [
        ("theta", 0.01, 0.025),
        ("theta (%)", 1, 0.025),
        ("theta (%)", 1, "2.5 %"),
        ("theta (mm)", 1, "2.5 mm"),
        ("theta (rad)", 0.01, "25 mrad"),
        ("theta (deg)", np.degrees(0.01), "0.025 rad"),
    ],
)
def test_a_users_table_may_have_rotations_in_its_own_way(tmp_path, heading, size, limit):
    rows = [f"r{r},{x / 10},{size * x * r / 1.9}\n" for r in (1, 2, 3, 4) for x in (1, 2, 3)]
    (file := tmp_path / "runs.csv").write_text(f"gm,pga (g),{heading}\n{''.join(rows)}", "utf-8")
    columns = {"record": 1, "intensity": 2, "demand": 3}
    states = [{"name": "damage", "median": limit}]
    case = read_back(file, responses={"columns": columns}, limit_states=states)
    assert_allclose(case.curve("damage").probability, [0, 0.5, 0.75])


def own_solver(record, variables):
    return {"hinge-rotation": np.array([-0.02, 0.01]) * record.pga / G}


def test_a_users_solver_may_return_hinge_rotations(run, by_level):
    case = run(
        {"model": own_solver},
        structure={"external": {}},
        solver=None,
        demand={"measure": "hinge-rotation", "storeys": 2},
        limit_states=[{"name": "damage", "median": "5 mrad"}],
    ).cases[0]
    assert_allclose(by_level(case, "hinge_rotation_1_rad")[:, 0], 0.02 * LEVELS)
    assert_array_equal(case.curve("damage").probability, [0, 0, 1])


def test_the_commands_take_a_frame(command, spec, write_spec, stick, expected, tmp_path):
    import jsonschema

    study = spec(structure=as_frame(stick), demand={"measure": "drift", "also": ["hinge-rotation"]})
    file = write_spec(study)
    schema = json.loads(command("schema").stdout)
    for structure in (study["structure"], yaml.safe_load(CONCRETE)):
        jsonschema.Draft202012Validator(schema).validate(study | {"structure": structure})
    checked = command("check", file)
    assert checked.exit_code == 0
    assert f"first period {stick.periods[0]:.3g} s" in checked.output
    weaker = "structure.frame.storeys[1].columns.hinge.yield_moment=600 kN*m"
    assert command("run", file, "--out", "a", "--no-report").exit_code == 0
    assert command("run", file, "--out", "b", "--no-report", "--set", weaker).exit_code == 0
    assert "600 kN*m" in command("diff", "a", "b").output
    assert command("export", "a", "--to", "pelicun").exit_code == 0
    assert command("export", "a", "--to", "pelicun-demands").exit_code == 0
    last = sorted((tmp_path / "a").glob("pyfrag-demands-*0*9*.csv"))[-1]
    head, _, *rows = (line.split(",") for line in last.read_text("utf-8").splitlines())
    drifts = [float(row[head.index("1-PID-2-1")]) for row in rows]
    assert_allclose(drifts, expected["drift"][2, :, 1], **CLOSE)


def test_a_frame_is_calibrated_to_peaks_and_takes_the_posterior(run, stick, records, tmp_path):
    stick = stick.but(masses=(3e5,), heights=(3.7,), stiffnesses=(95e6,), strengths=(15e5,))
    stick = stick.but(modes=(1, 1))
    shaking = replace(records, files=records.files[:2], ground=records.ground[:2])
    scales = 1.0 / shaking.pga
    peaks = hinge_rotations(stick, stick.respond(shaking, scales)["displacement"])[:, 0]
    structure = as_frame(stick)
    structure["frame"]["storeys"][0]["columns"]["hinge"]["yield_moment"] = "$moment"
    specimens = [
        {"record": file.stem, "scale": float(scale), "peak": f"{peak} rad"}
        for file, scale, peak in zip(shaking.files, scales, peaks, strict=True)
    ]
    calibration = {
        "pyfrag": 1,
        "study": "calibration",
        "variables": {"moment": {"uniform": ["750 kN*m", "1300 kN*m"]}},
        "structure": structure,
        "ground_motion": shaking.spec(),
        "solver": {"substeps": 1},
        "demand": {"measure": "hinge-rotation"},
        "peak_tests": {"beta": 0.02, "specimens": specimens},
        "posterior": {"walkers": 32, "max_steps": 20, "draws": 10},
    }
    result = pyfrag.run(calibration, threads=1, report=False)
    low, high = result.cases[0].details["parameters"]["moment"]["interval"]
    assert 850 < low < 1500 * 3.7 / 6 < high < 1000
    result.save(tmp_path, report=False)
    posterior = {"result": str(tmp_path), "draws": 4}
    case = run({"report": True}, structure=structure, calibration=posterior).cases[0]
    draws = result.cases[0].details["posterior"]["variables"]["moment"]["draws"][:4]
    assert_allclose(np.unique(case.responses["moment"]), np.unique(draws))
    assert "at its median" in drawn(case, "Elevation").caption


def test_a_storey_spring_takes_a_calibrated_model(run, tmp_path):
    path = np.interp(np.arange(61) / 10, range(7), [0, 8, -8, 15, -15, 25, 0])
    force = pyfrag.Bilinear(stiffness=9, yield_force=50, hardening=0.3).forces(path)
    table = np.c_[path, force + np.sin(np.arange(61))]
    np.savetxt(tmp_path / "t.csv", table, delimiter=",", header="u (mm),f (kN)", comments="")
    spring = {"stiffness": "9 kN/mm", "yield_force": "$strength"}
    fitted = spring | {"hysteresis": {"model": "bilinear", "hardening": 0.3}}
    calibration = {"pyfrag": 1, "study": "calibration", "spring": fitted}
    calibration["variables"] = {"strength": {"uniform": ["30 kN", "80 kN"]}}
    columns = {"displacement_column": 1, "force_column": 2}
    calibration["cyclic_test"] = {"file": str(tmp_path / "t.csv")} | columns
    calibration["posterior"] = {"walkers": 32, "max_steps": 20, "draws": 10}
    pyfrag.run(calibration, threads=1, report=False).save(tmp_path / "fit", report=False)

    def with_spring(keys):
        structure = yaml.safe_load(CONCRETE)
        structure["frame"]["storeys"][1]["spring"] = keys
        return run(structure=structure, calibration={"result": str(tmp_path / "fit"), "draws": 2})

    taken, written = with_spring({"hysteresis": {"model": "calibrated"}}), with_spring(fitted)
    np.testing.assert_equal(taken.cases[0].responses, written.cases[0].responses)
    other = with_spring(spring | {"hysteresis": {"model": "bilinear", "hardening": 0.1}})
    warned = ["other-model" in [w.code for w in each.warnings] for each in (taken, other)]
    assert warned == [False, True]


def refusal(command, write_spec, study):
    """What `pyfrag check` prints, and the line of the spec to which it points."""
    file = write_spec(study)
    done = command("check", file)
    assert done.exit_code != 0
    line = int(re.search(r"study\.yaml:(\d+)", done.output)[1])
    return " ".join(done.output.split()), file.read_text("utf-8").splitlines()[line - 1].strip()


def test_ductility_is_refused(command, write_spec, spec):
    said, line = refusal(command, write_spec, spec(demand={"measure": "ductility"}))
    assert line == "measure: ductility"
    assert "hinge-rotation" in said


def test_a_users_solver_is_refused_beside_a_frame(command, write_spec, spec):
    structure = {"external": {}} | yaml.safe_load(CONCRETE)
    said, _ = refusal(command, write_spec, spec(structure=structure, solver=None))
    assert "structure.frame: has no effect" in said


def test_a_stick_has_no_hinge_rotation(run, stick):
    with pytest.raises(InputError, match="needs a `frame`"):
        run(structure=stick.spec(), demand={"measure": "hinge-rotation"})


def failing(kind, value):
    """A portal that `value` puts past one limit, where 1 is just at it."""
    structure = portal() | {"p_delta": True}
    frame = structure["frame"]
    if kind == "buckles":
        # Each column sways as 3 EI / h³, less a little for a hinge that bends one way only.
        stiffness = 2 / (4**3 / (3 * 1.1 * 1.2e8) + 4**3 / (66 * 1.2e8))
        frame["storeys"][0]["gravity_load"] = value(4 * stiffness, "N")
    else:
        # Between rigid columns, a beam's ends carry 30 / 31 of w L² / 12.
        frame["columns"] |= {"inertia": "1e5 m^4", "hinge": {"model": "elastic"}}
        hinge = {"model": "bilinear", "hardening": 0, "yield_moment": "90 kN*m"}
        frame["beams"] = {"inertia": "0.004 m^4", "hinge": hinge, "load": value(31e3, "N/m")}
    return structure


@pytest.mark.parametrize("kind", ["buckles", "yields"])
def test_a_frame_that_gravity_defeats_is_refused(command, write_spec, spec, kind):
    def times(factor):
        return spec(structure=failing(kind, lambda x, unit: f"{factor * x} {unit}"))

    assert command("check", write_spec(times(0.99))).exit_code == 0
    said, line = refusal(command, write_spec, times(1.01))
    assert line == "frame:"
    assert f"the frame {kind} under gravity" in said
    assert "1.01 times" in said
    variables = {}

    def variable(x, unit):
        variables["load"] = {"uniform": [f"{0.15 * x} {unit}", f"{1.0945 * x} {unit}"]}
        return "$load"

    study = spec(structure=failing(kind, variable), variables=variables, sampling={"samples": 10})
    said, line = refusal(command, write_spec, study)
    assert line == "frame:"
    assert re.search(r"in sample \d+.* 1(\.0\d)? times", said)


def test_a_joint_or_a_spring_that_gravity_moves_is_refused(command, write_spec, spec):
    structure = yaml.safe_load(CONCRETE)
    frame, pin = structure["frame"], {"storeys": [2], "hinge": {"model": "pinned"}}
    frame["storeys"][1]["spring"]["yield_force"] = "1 N"
    said, line = refusal(command, write_spec, spec(structure=structure))
    assert line == "frame:"
    assert "yields under gravity alone: storey 2 would sway" in said
    # A simply supported beam rests on the joint's rigid arm, which nothing then holds.
    del frame["joints"]["depth"]
    frame["overrides"] = [pin | {"member": "beam", "bays": [2]}]
    frame["overrides"].append(pin | {"member": "column", "lines": [3], "end": "top"})
    said, _ = refusal(command, write_spec, spec(structure=structure))
    assert "gravity turns the joint at the top end of the column on line 3 of storey 2" in said


def test_a_mechanism_is_refused(command, write_spec, spec):
    structure = portal()
    structure["frame"]["beams"] = {"inertia": "0.004 m^4", "hinge": {"model": "pinned"}}
    said, line = refusal(command, write_spec, spec(structure=structure))
    assert line == "frame:"
    assert "mechanism: nothing resists the sway of storey 1" in said
    spring = {"stiffness": "3 kN/mm", "hysteresis": {"model": "elastic"}}
    structure["frame"]["storeys"][0]["spring"] = spring
    checked = command("check", write_spec(spec(structure=structure)))
    assert f"first period {2 * np.pi * (30e3 / 3e6) ** 0.5:.3g} s" in checked.output


@pytest.fixture(scope="module")
def history(stick, records):
    record = pyfrag.Record("first", records.ground[0], records.dt)
    return pyfrag.analyse(as_frame(stick), record, LEVELS[1] / records.pga[0], substeps=1)


def test_a_history_has_a_column_for_each_hinge(history, stick, expected):
    pytest.importorskip("pandas")
    table, rotation = history.to_dataframe(), expected["hinge-rotation"][1, 0]
    for storey in (1, 2, 3):
        hinge = f"storey_{storey}_column_3_top"
        peak = table[f"hinge_rotation_{hinge}_rad"].abs().max()
        assert_allclose(peak, rotation[storey - 1], **CLOSE)
        shear = 6 * table[f"hinge_moment_{hinge}_Nm"] / stick.heights[storey - 1]
        assert_allclose(shear, table[f"storey_force_{storey}_N"], atol=100)
    page = history._repr_html_()
    assert re.search(rf"<td>storey {rotation.argmax() + 1} column.*?{rotation.max():#.3g}<", page)
    yielded = 6 * (expected["ductility"][1, 0] > 1).sum()
    assert f"yielded: {yielded}" in page


def test_a_history_plots_its_hinges(history, expected):
    from matplotlib.figure import Figure

    def lines(**options):
        return history.plot(Figure().add_subplot(), **options).lines

    rotation = expected["hinge-rotation"][1, 0]
    (worst,) = lines(quantity="hinge_hysteresis")
    assert_allclose(np.abs(worst.get_xdata()).max(), rotation.max(), **CLOSE)
    (loop,) = lines(hinges="storey 3 column 1 bottom")
    assert_allclose(np.abs(loop.get_xdata()).max(), rotation[2], **CLOSE)
    assert len(lines(quantity="hinge_moment", hinges=history.hinges[:2])) == 2
    for options, said in [
        ({"hinges": "storey 3 colum 1 top"}, "did you mean 'storey 3 column 1 top'"),
        ({"hinges": 3}, "no hinge '3'"),
        ({"hinges": []}, "no hinge"),
        ({"quantity": "hinge_rotation", "storeys": 1}, "choose with `hinges`"),
        ({"quantity": "hysteresis", "hinges": history.hinges[0]}, "choose with `storeys`"),
    ]:
        with pytest.raises(InputError, match=said):
            lines(**options)
