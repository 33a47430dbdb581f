"""The shipped rod and partition studies.

The partition's test is made with pyfrag's own spring, so it checks the inference and not the model.
"""

import runpy

import numpy as np
import pytest
from scipy import stats

import pyfrag


@pytest.mark.parametrize(
    ("index", "name", "shape", "rate", "expected"),
    [
        (0, "censored", 5, 9.5, [0.393722, 0.827436, 0.964293]),
        (1, "complete", 12, 40, [0.256444, 0.681369, 0.912428]),
    ],
)
def test_rod(specs, index, name, shape, rate, expected):
    case = pyfrag.run(specs / "rod-calibration.yaml").cases[index]
    (curve,), at = case.fragility, np.isin(case.intensity.levels, [2, 5, 10])
    assert case.name == name
    assert curve.probability[at] == pytest.approx(expected, abs=1e-6)
    low, high = stats.gamma.interval(0.9, shape, scale=1 / rate)
    assert curve.lower[at] == pytest.approx(1 - np.exp(-low * np.array([1, 4, 9])))
    assert curve.upper[at] == pytest.approx(1 - np.exp(-high * np.array([1, 4, 9])))
    assert curve.details["median_interval"] == pytest.approx(1 + np.log(2) / np.array([high, low]))
    strength = stats.lomax(shape, loc=1, scale=rate)
    assert (curve.median, curve.one_percent) == pytest.approx(strength.ppf([0.5, 0.01]))
    assert curve.probability_at([1.2, 3.3, 20]) == pytest.approx(strength.cdf([1.2, 3.3, 20]), 1e-3)


def test_the_partition_data_is_what_its_script_makes(specs):
    made = runpy.run_path(str(specs / "data/make_partition_test.py"))["table"]()
    assert made == (specs / "data/partition-test.csv").read_text()


def test_the_partition_is_recovered(specs):
    wall = runpy.run_path(str(specs / "data/make_partition_test.py"))["WALL"]
    (ductility, peak), (_, last) = wall.backbone
    truth = vars(wall) | {"peak_ductility": ductility, "peak_strength": peak, "last_strength": last}
    truth["strength_loss"] = wall.damage.strength.history
    result = pyfrag.run(specs / "partition-calibration.yaml", report=False)
    parameters = result.cases[0].details["parameters"]
    assert len(parameters) == 8
    for name, found in parameters.items():
        assert abs(found["median"] - truth[name]) < 3 * found["std"]
        # A falling backbone and a loss of strength look much alike, and the result says so.
        assert found["prior_spread_kept"] < 0.2 or name in ("last_strength", "strength_loss")
    assert ["last_strength", "strength_loss"] in result.cases[0].details["posterior"]["trade_offs"]
    assert not result.warnings
