import base64
import codecs
import csv
import errno
import json
import os
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import pyfrag
from pyfrag.output import folder
from pyfrag.output.exports.write import write_export


def snapshot(path):
    return {file.name: file.read_bytes() for file in path.iterdir()}


@pytest.fixture
def result(small_spec):
    return pyfrag.run(small_spec)


def test_the_layout_of_the_files(result, tmp_path):
    result.save(tmp_path, report=False)
    stored = json.loads((tmp_path / "result.json").read_text(), parse_constant=pytest.fail)
    assert (stored["format"], stored["study"]) == (1, "time-history")
    assert set(stored["provenance"]) == {"version", "seed", "spec", "inputs", "files_read"}
    (case,) = stored["cases"]
    assert case["intensity"] == {"measure": "pga", "unit": "g", "levels": [0.1, 0.2, 0.4, 0.8]}
    assert {"count", "collapsed", "unconverged", "mean", "cov", "median", "beta"} < set(
        case["demand"]
    )
    assert {"probability", "lower", "upper", "median", "beta", "one_percent"} < set(
        case["fragility"][0]
    )
    assert "annual_rate" not in case["fragility"][0]
    lines = (tmp_path / "responses.csv").read_text().splitlines()
    assert lines[0] == (
        "case,sample,record,level,status,demand,"
        "storey_displacement_1_m,floor_acceleration_1_mps2,residual_displacement_1_m,"
        "drift_1,pga_mps2,scale_factor"
    )
    assert len(lines) == 1 + 30 * 4


def test_a_loaded_result_is_whole(result, tmp_path):
    result.save(tmp_path / "a")
    loaded = pyfrag.load_result(tmp_path / "a")
    np.testing.assert_equal(loaded.cases[0].responses, result.cases[0].responses)
    loaded.save(tmp_path / "b")
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b")


def test_a_newer_or_damaged_result_gets_a_message(result, tmp_path):
    (tmp_path / "result.json").write_text(json.dumps(result.to_dict() | {"format": 2}))
    with pytest.raises(pyfrag.InputError, match=r"format 2.*\n.*upgrade pyfrag"):
        pyfrag.load_result(tmp_path)
    for damaged in ("{", "[]", '{"format": 1}', "[" * 100_000):
        (tmp_path / "result.json").write_text(damaged)
        with pytest.raises(pyfrag.InputError, match="damaged"):
            pyfrag.load_result(tmp_path)


@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), pyfrag.RunError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_full_disk_or_an_interrupt_leaves_earlier_results_whole(
    result, small_spec, tmp_path, monkeypatch, fault, raised
):
    result.save(tmp_path, report=False)
    before, calls = snapshot(tmp_path), []

    def fsync(_):
        calls.append(None)
        if len(calls) == 3:
            raise fault

    monkeypatch.setattr(folder.os, "fsync", fsync)
    with pytest.raises(raised):
        pyfrag.run(small_spec | {"seed": 5}).save(tmp_path, report=False)
    assert snapshot(tmp_path) == before


def test_a_move_into_place_that_is_cut_short_is_finished_on_opening(
    result, small_spec, tmp_path, monkeypatch
):
    result.save(tmp_path, report=False)
    newer, move = pyfrag.run(small_spec | {"seed": 5}), Path.replace

    def interrupted(self, target):
        if self.name == "responses.csv":
            raise KeyboardInterrupt
        return move(self, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", interrupted)
        newer.save(tmp_path, report=False)
    loaded = pyfrag.load_result(tmp_path)
    assert loaded.to_dict() == newer.to_dict()
    np.testing.assert_equal(loaded.cases[0].responses, newer.cases[0].responses)


def test_only_our_own_stale_files_are_removed(result, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    result.save(tmp_path)
    result.save(tmp_path, report=False)
    assert not (tmp_path / "report.html").exists()
    (tmp_path / "report.html").write_text("mine")
    result.save(tmp_path, report=False)
    with pytest.raises(pyfrag.InputError, match="not written by pyfrag"):
        result.save(tmp_path)
    assert (tmp_path / "report.html").read_text() == (tmp_path / "notes.txt").read_text() == "mine"


def test_names_stay_text(small_spec, write_spec, command, tmp_path):
    names = ["<script>alert(1)</script>", "=1+1", r"$\frac{$ [bold]x", '_a,"b"\x1b[31m']
    small_spec["name"] = names[0]
    small_spec["limit_states"] = [{"name": n, "median": i + 2} for i, n in enumerate(names)]
    small_spec["compare"] = {"x": {"@SUM(A1)": {}, "..": {}}}
    done = command("run", write_spec(small_spec), "--out", "out")
    assert done.exit_code == 0
    assert "[bold]x" in done.stdout
    assert "\x1b" not in done.output
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert not re.search(r'(src|href)="(?!data:|#)', page), "the page must be self-contained"
    first = ElementTree.fromstring(
        base64.b64decode(re.search(r'base64,([^"]+)', page.split('id="cases"')[1])[1])
    )
    drawn = "".join(first.itertext())
    assert all(name in drawn for name in (*names[:3], '_a,"b"'))
    for table in ("fragility.csv", "responses.csv"):
        with (tmp_path / "out" / table).open() as file:
            assert not any(cell.startswith(("=", "@")) for row in csv.reader(file) for cell in row)
    loaded = pyfrag.load_result(tmp_path / "out")
    assert len(loaded.case("@SUM(A1)").responses["demand"]) == 120


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_a_link_to_another_result_is_not_followed(result, tmp_path):
    for name in ("own", "other"):
        result.save(tmp_path / name, report=False)
    before = snapshot(tmp_path / "other")
    (tmp_path / "own/.pyfrag-complete").symlink_to(tmp_path / "other")
    for use in (pyfrag.load_result, lambda path: result.save(path, report=False)):
        with pytest.raises(pyfrag.InputError, match="is a link"):
            use(tmp_path / "own")
    assert snapshot(tmp_path / "other") == before
    (tmp_path / "shortcut").symlink_to(tmp_path / "other")
    assert pyfrag.load_result(tmp_path / "shortcut").to_dict() == result.to_dict()


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_files_are_made_in_a_folder_as_open_as_any_other(result, tmp_path, monkeypatch):
    """On Windows a file takes its permissions from that folder, and keeps them when moved."""
    modes, move = set(), Path.replace

    def watched(self, target):
        modes.add((self.parent.stat().st_mode & 0o777, self.stat().st_mode & 0o777))
        return move(self, target)

    monkeypatch.setattr(Path, "replace", watched)
    earlier = os.umask(0o002)
    try:
        result.save(tmp_path, report=False)
        write_export(result, "pelicun", tmp_path)
    finally:
        os.umask(earlier)
    assert modes == {(0o775, 0o664)}


def renamed(result, case="plain", record="plain"):
    (own,) = result.cases
    records = np.array(["plain"] * 119 + [record], dtype=object)
    responses = {**own.responses, "record": records}
    return replace(result, cases=[replace(own, name=case, responses=responses)])


@pytest.mark.parametrize(
    ("case", "record", "marked"),
    [("a", "b", [False, False]), ("a", "Düzce", [False, True]), ("東京", "b", [True, True])],
)
def test_only_a_table_beyond_ascii_has_a_byte_order_mark(result, tmp_path, case, record, marked):
    renamed(result, case, record).save(tmp_path, report=False)
    tables = [(tmp_path / name).read_bytes() for name in ("fragility.csv", "responses.csv")]
    assert [table.startswith(codecs.BOM_UTF8 + b"case,") for table in tables] == marked
    for content in (tables[1], tables[1].removeprefix(codecs.BOM_UTF8)):
        (tmp_path / "responses.csv").write_bytes(content)
        assert pyfrag.load_result(tmp_path).case(case).responses["record"][-1] == record


@pytest.mark.parametrize("name", [" =1+1", "  @a", "\u00a0-1", "\n+1", "' =1"])
def test_a_formula_behind_spaces_stays_text(result, tmp_path, name):
    renamed(result, record=name).save(tmp_path, report=False)
    with (tmp_path / "responses.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.DictReader(file))[-1]["record"] == "'" + name
    assert pyfrag.load_result(tmp_path).cases[0].responses["record"][-1] == name
