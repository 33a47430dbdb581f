"""Borekci and Kircil (2011). frame-a-stripes.csv is OpenSeesPy 3.7.1.2 on their 60 records."""

import csv
from pathlib import Path

import numpy as np
import pytest

import pyfrag


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_building_a_matches_opensees_on_every_stripe(shared):
    result = pyfrag.run(shared / "specs/frame-a-recorded.yaml", report=False)
    reference = rows(Path(__file__).with_name("frame-a-stripes.csv"))
    assert len(reference) == 7 * 25
    for row in reference:
        demand, level = result.case(row["model"]).demand, int(row["sd_cm"]) - 1
        collapsed = demand["collapsed"][level] + demand["unconverged"][level]
        assert abs(collapsed - int(row["collapsed"])) <= 1, row
        if collapsed == int(row["collapsed"]):
            median = demand["median"][level] / 0.162
            assert median == pytest.approx(float(row["median_displacement_m"]), rel=0.01), row


def test_a_stick_from_a_spec_matches_opensees_in_every_column(shared):
    responses = pyfrag.run(shared / "specs/stick-recorded.yaml").cases[0].responses
    reference = rows(shared / "reference/opensees/dynamic/stick.csv")
    reference = [row for row in reference if (row["system"], row["record"]) == ("BL", "NIS000")]
    assert list(responses["record"]) == ["NIS000"] * 3
    for storey in range(1, 6):
        for ours, theirs in [
            (f"storey_displacement_{storey}_m", f"peak_drift_{storey}"),
            (f"floor_acceleration_{storey}_mps2", f"peak_abs_accel_{storey}"),
            (f"residual_displacement_{storey}_m", f"residual_drift_{storey}"),
        ]:
            expected = [float(row[theirs]) for row in reference]
            assert responses[ours] == pytest.approx(expected, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("recorded", [False, True])
def test_stripes_and_ida_agree_on_the_collapse_median(specs, recorded, request):
    overrides = {
        "limit_states": [{"name": "collapse", "collapse": True}],
        "intensity.levels": {"from": "0.2 g", "to": "4 g", "step": "0.2 g"},
    }
    if recorded:
        index = request.getfixturevalue("shared") / "outside/set60/index.csv"
        overrides["ground_motion"] = {"records": [{"index": index}]}
    stripes = {"analysis.method": "stripes", "fragility.fit": "maximum-likelihood"}
    curves = [
        pyfrag.run(specs / "ida.yaml", overrides=overrides | method, report=False)
        .cases[0]
        .fragility[0]
        for method in ({}, stripes)
    ]
    for one, other in (curves, curves[::-1]):
        low, high = other.details["median_interval"]
        assert low < one.median < high
        assert np.log(high / low) < 0.4
