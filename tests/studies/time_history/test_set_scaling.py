"""Motions that are scaled as a set share one factor, which gives their geometric mean the level."""

import numpy as np
import pytest

import pyfrag
from pyfrag.analysis import ensemble
from pyfrag.core import G

STOCHASTIC = {
    "region": "western-north-america",
    "magnitude": 5.5,
    "distance": "10 km",
    "dt": "0.02 s",
}
WAVE = np.hanning(200) * np.sin(np.arange(200) / 3)
RECORDS = [
    pyfrag.Record(f"r{n}", n * np.roll(WAVE, n), 0.02, group=f"{n // 2}") for n in range(2, 14)
]
HAZARD = {"measure": "pga", "power_law": {"level": "0.3 g", "annual_rate": 0.002, "exponent": 2.5}}
SITE = {
    "layers": [
        {"thickness": "10 m", "velocity": "200 m/s", "density": "1800 kg/m^3", "damping": 0.05}
    ],
    "bedrock": {"velocity": "900 m/s", "density": "2200 kg/m^3", "damping": 0.01},
}


@pytest.fixture
def spec(small_spec):
    del small_spec["sampling"]
    small_spec["intensity"]["scaling"] = "set"
    return small_spec | {"ground_motion": {"records": RECORDS}, "fragility": {"bootstrap": 0}}


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"analysis": {"method": "ida", "runs": 6}},
        {"ground_motion": {"records": RECORDS, "stochastic": STOCHASTIC | {"count": 5}}},
        {
            "variables": {"m": {"values": [5, 5.5, 6]}},
            "ground_motion": {"stochastic": STOCHASTIC | {"magnitude": "$m"}},
            "sampling": {"samples": 12},
        },
    ],
    ids=["records", "ida", "mixed", "a motion to each sample"],
)
def test_the_set_has_the_level_whatever_the_chunks(spec, change, monkeypatch):
    whole = pyfrag.run(spec | change, report=False, threads=1)
    rows = whole.cases[0].responses
    factor = rows["scale_factor"] / rows["level"]
    np.testing.assert_allclose(factor, factor[0], rtol=1e-14)
    _, first = np.unique(
        list(map(str, zip(rows["sample"], rows["record"], strict=True))), return_index=True
    )
    relative = (rows["pga_mps2"] / G / rows["level"])[first]
    assert np.log(relative).mean() == pytest.approx(0, abs=1e-12)
    assert np.log(relative).std() > 0.2
    monkeypatch.setattr(ensemble, "_MOTION_POINTS", 1000)
    assert pyfrag.run(spec | change, report=False, threads=2).to_dict() == whole.to_dict()


def test_on_a_site_the_level_is_that_of_the_set_on_rock(spec):
    spec["intensity"]["levels"] = ["0.1 g"]
    (case,) = pyfrag.run(spec | {"site": SITE}, report=False).cases
    mean = np.exp(np.mean([np.log(record.pga / G) for record in RECORDS]))
    np.testing.assert_allclose(case.responses["scale_factor"], 0.1 / mean)


def test_saved_chunks_do_not_serve_another_set(spec, tmp_path, monkeypatch):
    monkeypatch.setattr(ensemble, "_MOTION_POINTS", 400)
    pyfrag.run(spec, report=False, checkpoint=tmp_path)
    spec["ground_motion"]["records"] = [*RECORDS[:-1], RECORDS[-1].scaled(5)]
    resumed = pyfrag.run(spec, report=False, checkpoint=tmp_path)
    assert resumed.to_dict() == pyfrag.run(spec, report=False).to_dict()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"analysis.method": "cloud"}, "no meaning in a cloud"),
        ({"intensity.measure": "scale", "intensity.levels": [1]}, "plain factor"),
        (
            {"ground_motion.records": [RECORDS[0], {"record": RECORDS[1:], "level": "0.1 g"}]},
            "tied",
        ),
        (
            {
                "ground_motion": {"stochastic": STOCHASTIC},
                "sampling": {"samples": 5, "precision": 0.1},
                "fragility.bootstrap": 50,
            },
            "fixed set",
        ),
    ],
)
def test_what_has_no_one_set_is_refused(spec, overrides, message):
    with pytest.raises(pyfrag.InputError, match=f"intensity.scaling: .*{message}"):
        pyfrag.run(spec, overrides=overrides)


def test_rates_exports_and_responses_read_back_know_of_the_set(spec, command):
    result = pyfrag.run(spec | {"hazard": HAZARD}, report=False)
    assert "hazard-set-scaled" in codes(result)
    assert "component_beta" not in result.cases[0].details
    result.save("out", report=False)
    assert "mean of a set" in command("export", "out", "--to", "openquake").output
    again = {key: spec[key] for key in ("pyfrag", "demand", "limit_states", "fragility")} | {
        "study": "responses",
        "responses": {"file": "out/responses.csv"},
        "intensity": {"measure": "pga"},
        "hazard": HAZARD,
    }
    read = pyfrag.run(again, report=False)
    assert read.cases[0].intensity.label == "PGA of the set (g)"
    assert "hazard-set-scaled" in codes(read)
    assert read.cases[0].fragility[0].median == pytest.approx(result.cases[0].fragility[0].median)
    spec["intensity"]["scaling"] = "each"
    assert "hazard-set-scaled" not in codes(pyfrag.run(spec | {"hazard": HAZARD}, report=False))
