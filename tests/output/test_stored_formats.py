"""Results that released versions wrote must open whole. Never regenerate the files in stored/."""

import json
from pathlib import Path

import pytest

import pyfrag
from pyfrag.output.result import FORMAT
from pyfrag.spec.schema import STUDIES

STORED = Path(__file__).with_name("stored")


def test_the_present_format_has_a_stored_result_of_every_kind():
    assert {path.name for path in (STORED / f"format-{FORMAT}").iterdir()} == set(STUDIES)


@pytest.mark.parametrize("folder", sorted(STORED.glob("*/*")), ids=lambda path: path.name)
def test_a_stored_result_opens_whole(folder, tmp_path):
    result = pyfrag.load_result(folder)
    result.save(tmp_path)
    for stored in folder.glob("[!.]*"):
        read = json.loads if stored.suffix == ".json" else str.splitlines
        assert read((tmp_path / stored.name).read_text("utf-8")) == read(stored.read_text("utf-8"))
    case = result.cases[0]
    for curve in case.fragility:
        assert curve.probability_at(case.intensity.levels) == pytest.approx(curve.probability)
