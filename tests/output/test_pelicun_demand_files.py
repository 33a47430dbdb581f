"""pelicun's demand files. `make interop` has the real program assess them."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import pyfrag
from pyfrag import InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity
from pyfrag.output.case import Case
from pyfrag.output.exports.write import write_demands
from pyfrag.output.result import Result

FRAME = Path(__file__).parents[1] / "interop/frame.yaml"
STORED = Path(__file__).with_name("stored") / "format-1"
PGA = Intensity("pga", "g", np.array([0.4]))


def made_up(status=("ok", "ok"), name="default", axis=PGA, more=(), **columns):
    """A case of one level."""
    status = np.array(status, dtype=object)
    counts = {key: np.array([sum(status == key)]) for key in ("collapsed", "unconverged")}
    responses = {"level": np.full(status.size, axis.levels[0]), "status": status}
    columns = columns or {"drift_1": 0.01}
    responses |= {key: np.resize(np.array(x, float), status.size) for key, x in columns.items()}
    keys = {"details": {"analysis": "stripes"}, **dict(more)}
    return Case(name, axis, [], counts | {"count": [status.size]}, responses=responses, **keys)


def exported(folder, *cases, spec=None):
    """The rows of the index, and the warnings by their codes."""
    result = Result("time-history", "Study", cases, {"spec": spec or {}})
    _, warnings = write_demands(result, folder)
    return index(folder), " ".join(f"{warning.code}: {warning}" for warning in warnings)


def index(folder):
    text = (folder / "pyfrag-pelicun-levels.csv").read_text("utf-8-sig")
    return list(csv.DictReader(text.splitlines()))


def demands(folder, row):
    header, units, *rows = csv.reader((folder / row["demand_file"]).read_text().splitlines())
    assert (header[0], units[0]) == ("", "Units")
    assert [line[0] for line in rows] == [str(n) for n in range(len(rows))]
    columns = np.array(rows, dtype=float).T.tolist()
    return {(name, unit): x for name, unit, x in zip(header, units, columns, strict=True) if name}


def collapse_at(folder, row, intensity):
    (curve,) = csv.DictReader((folder / row["collapse_file"]).read_text().splitlines())
    assert (curve["ID"], curve["LS1-Family"]) == ("collapse", "lognormal")
    capacity = stats.lognorm(float(curve["LS1-Theta_1"]), scale=float(curve["LS1-Theta_0"]))
    return curve["Demand-Type"], capacity.cdf(intensity)


def test_from_a_spec_to_the_files(command, tmp_path):
    command("run", FRAME, "--out", tmp_path, "--no-report")
    done = command("export", tmp_path, "--to", "pelicun-demands")
    (case,) = pyfrag.load_result(tmp_path).cases
    ours, rows = case.responses, index(tmp_path)
    collapse = case.curve("collapse").probability
    assert [float(row["collapse_probability"]) for row in rows] == pytest.approx(collapse)
    assert [bool(row["demand_file"]) for row in rows] == list(collapse < 1)
    assert collapse[0] == 0 < collapse[3] < collapse[-1] == 1
    for row, level, share in zip(rows, case.intensity.levels, collapse[collapse < 1], strict=False):
        stands = (ours["level"] == level) & (ours["status"] == "ok")
        expected = {("1-PFA-0-1", "mps2"): ours["pga_mps2"], ("1-SA_0.6-0-1", "g"): ours["level"]}
        expected["1-PFV-0-1", "mps"] = ours["pgv_mps"]
        expected["1-PRD-1-1", "unitless"] = ours["roof_drift"]
        for n in (1, 2, 3):
            expected[f"1-PFV-{n}-1", "mps"] = ours[f"floor_velocity_{n}_mps"]
            expected[f"1-PFA-{n}-1", "mps2"] = ours[f"floor_acceleration_{n}_mps2"]
            expected[f"1-PID-{n}-1", "unitless"] = ours[f"drift_{n}"]
            expected[f"1-RID-{n}-1", "unitless"] = np.abs(ours[f"residual_drift_{n}"]).clip(1e-4)
        assert demands(tmp_path, row) == {key: x[stands].tolist() for key, x in expected.items()}
        kind, probability = collapse_at(tmp_path, row, level)
        assert (kind, probability) == ("Spectral Acceleration|0.6", pytest.approx(share, abs=1e-9))
    for words in ("loss is understated", "Do not skip", "Fewer than 7", "Residual drifts below"):
        assert words in done.stderr
    assert command("export", tmp_path, "--to", "pelicun-demands", "--tables").exit_code == 2

    lines = (tmp_path / "responses.csv").read_text().splitlines(keepends=True)
    (tmp_path / "responses.csv").write_text("".join(x for x in lines if ",collapsed," not in x))
    assert "result.json differ" in command("export", tmp_path, "--to", "pelicun-demands").stderr
    (tmp_path / "responses.csv").unlink()
    assert "the result lacks" in command("export", tmp_path, "--to", "pelicun-demands").stderr


def test_velocities_roof_drift_and_signed_values(tmp_path):
    columns = {"pgv_mps": 0.3, "floor_velocity_2_mps": 0.5, "roof_drift": [-0.02, 0.01]}
    axis = Intensity("pgv", "cm/s", np.array([30.0]))
    (row,), warnings = exported(tmp_path, made_up(axis=axis, **columns))
    assert demands(tmp_path, row) == {
        ("1-PFV-0-1", "mps"): [0.3, 0.3],
        ("1-PFV-2-1", "mps"): [0.5, 0.5],
        ("1-PRD-1-1", "unitless"): [0.02, 0.01],
        ("1-PGV-0-1", "mps"): pytest.approx([0.3, 0.3]),
    }
    assert row["demand_file"] == "pyfrag-demands-1-30cms.csv"
    assert "no storey drifts and no floor accelerations" in warnings


def test_unconverged_analyses_count_as_each_case_has_them(tmp_path):
    status, drifts = ["ok", "unconverged", "collapsed", "ok"], [0.01, 0.5, 0.7, 0.02]
    overlays = {"a": None, "b": {"fragility": {"unconverged": None}}, "c": {"fragility": None}}
    spec = {"fragility": {"unconverged": "excluded"}, "compare": {"rule": overlays}}
    rows, warnings = exported(
        tmp_path, *(made_up(status, name, drift_1=drifts) for name in overlays), spec=spec
    )
    for row, share in zip(rows, (1 / 3, 0.5, 0.5), strict=True):
        assert demands(tmp_path, row)["1-PID-1-1", "unitless"] == [0.01, 0.02]
        assert collapse_at(tmp_path, row, 0.4)[1] == pytest.approx(share)
    assert "a: The analyses that did not converge (1) are left out" in warnings
    assert "b, c: The analyses that did not converge (1) count as collapses" in warnings


@pytest.mark.parametrize(
    "axis",
    [
        Intensity("sa-average", "g", PGA.levels, periods=[0.2, 0.4]),
        Intensity("sa", "g", PGA.levels, period=1.0, damping=0.02),
        Intensity("scale", "", PGA.levels),
    ],
)
def test_collapses_are_kept_in_a_measure_that_pelicun_lacks(axis, tmp_path):
    (row,), warnings = exported(tmp_path, made_up(["ok"] * 3 + ["collapsed"], axis=axis))
    assert demands(tmp_path, row)["1-ONE-0-1", "unitless"] == [1, 1, 1]
    assert collapse_at(tmp_path, row, 1) == ("One", pytest.approx(0.25))
    assert "constant ONE" in warnings
    assert (tmp_path / row["demand_file"]).read_text().endswith(",1.0\n")


def test_only_whole_settled_columns_of_responses_are_written(tmp_path):
    more = {
        "details": {"analysis": "stripes", "variable_units": {"drift_1": "", "drift_3": ""}},
        "warnings": [CodedWarning("residual-unsettled", "")],
    }
    columns = {"drift_1": 9, "drift_1_": 0.01, "drift_2": [0.02, np.nan], "drift_3": 9}
    case = made_up(more=more, **columns, drift_4=np.nan, residual_drift_1=0.003)
    (row,), warnings = exported(tmp_path, case)
    written = {("1-PID-1-1", "unitless"): [0.01, 0.01], ("1-PGA-0-1", "g"): [0.4, 0.4]}
    assert demands(tmp_path, row) == written
    assert "have no value: drift_2." in warnings and "had not settled" in warnings
    with pytest.raises(InputError, match="no whole column"):
        exported(tmp_path, made_up(pga_mps2=4.0))
    with pytest.raises(InputError, match="no analysis finished"):
        exported(tmp_path, made_up(["collapsed"]))


def test_an_oscillator_and_a_demand_factor_draw_warnings(small_spec, tmp_path):
    small_spec["compare"] = {"bias": {"none": None, "some": {"demand": {"factor": 1.2}}}}
    _, warnings = write_demands(pyfrag.run(small_spec, report=False), tmp_path)
    assert [warning.code for warning in warnings] == ["export-oscillator", "export-demand-factor"]
    assert warnings[1].startswith("some: ")
    rows = index(tmp_path)
    assert demands(tmp_path, rows[0]) == demands(tmp_path, rows[4])
    assert not any("RID" in name for name, _ in demands(tmp_path, rows[0]))


@pytest.mark.parametrize("method", ["ida", "cloud"])
def test_analyses_that_share_no_levels_are_left_out(method, specs, tmp_path):
    other = replace(pyfrag.run(specs / f"{method}.yaml", report=False).cases[0], name="other")
    with pytest.raises(InputError, match=rf"\({method}\) are not at common levels"):
        exported(tmp_path, other)
    rows, warnings = exported(tmp_path, other, made_up(name="kept"))
    assert [row["case"] for row in rows] == ["kept"]
    assert "export-left-out: other: No demands are written" in warnings


def test_results_of_the_first_release(command, tmp_path):
    shutil.copytree(STORED, tmp_path / "old")
    done = command("export", "old/time-history", "--to", "pelicun-demands")
    assert done.exit_code == 0 and "no storey drifts and no ground acceleration" in done.stderr
    for study in ("capacity", "calibration", "random-vibration", "test-data"):
        done = command("export", f"old/{study}", "--to", "pelicun-demands")
        assert done.exit_code == 2 and f"{study}: there are no analyses" in done.stderr


def test_file_names_are_safe_and_an_earlier_export_is_replaced(tmp_path):
    folder, names = tmp_path / "out", ["A/b", "a/B", "../up", "壁", "=1,2"]
    rows, _ = exported(folder, *(made_up(name=name) for name in names))
    assert [row["case"].lstrip("'") for row in rows] == names
    assert len({row["demand_file"].lower() for row in rows}) == len(names)
    assert len(list(folder.iterdir())) == 2 * len(names) + 1
    for name in ("pyfrag-demands-mine.csv", "notes.csv"):
        (folder / name).write_text("the user's own")
    with (folder / "pyfrag-pelicun-levels.csv").open("a") as file:
        file.write("a line that was added,notes.csv\n")
    exported(folder, made_up())
    assert sorted(file.name for file in folder.iterdir()) == [
        "notes.csv",
        "pyfrag-collapse-1-0.4g.csv",
        "pyfrag-demands-1-0.4g.csv",
        "pyfrag-demands-mine.csv",
        "pyfrag-pelicun-levels.csv",
    ]
