"""The keys of `structure`, `solver` and `demand` reach the demand of every analysis.

The reference takes the kernel's own time steps, so only rounding lies between the two.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from pyfrag import InputError

LEVELS = np.array([0.15, 0.9])


@pytest.fixture(scope="module")
def scales(records):
    return LEVELS[:, None] / records.pga


@pytest.mark.parametrize(
    ("measure", "written", "limit"),
    [
        ("ductility", 3, 3),
        ("drift", "1.2 %", 0.012),
        ("displacement", "45 mm", 0.045),
        ("floor-acceleration", "0.6 g", 0.6 * 9.80665),
        ("residual-drift", "0.3 %", 0.003),
        ("roof-drift", "0.6 %", 0.006),
    ],
)
def test_each_measure_is_the_largest_over_the_storeys(
    analyse, by_level, frame, records, scales, measure, written, limit
):
    settling = 20 * frame.periods[0] if measure == "residual-drift" else 0
    storeys = frame.respond(records, scales, free_vibration=settling)[measure]
    governing = np.unique(storeys.argmax(axis=-1))
    assert len(governing) > 1 or measure == "roof-drift", "no one storey may always govern"
    case = analyse(
        frame,
        records,
        LEVELS,
        demand={"measure": measure},
        limit_states=[{"name": "damage", "median": written, "beta": 0.35}],
        fragility={"methods": ["empirical"]},
    )
    demand = storeys.max(axis=-1)
    assert_allclose(by_level(case), demand, rtol=1e-8, atol=1e-12)
    expected = norm.cdf(np.log(demand / limit) / 0.35).mean(axis=1)
    assert_allclose(case.curve("damage").probability, expected, atol=1e-8)


@pytest.mark.parametrize(
    "changes", [{}, {"modes": (1, 3)}, {"modes": (2, 3)}, {"p_delta": True}], ids=str
)
def test_every_storey_responds_as_the_reference(analyse, by_level, frame, records, scales, changes):
    frame = frame.but(**changes)
    case, expected = analyse(frame, records, LEVELS), frame.respond(records, scales)
    assert_allclose(case.details["periods"], frame.periods, rtol=1e-10)
    for measure, column in [
        ("displacement", "storey_displacement_{}_m"),
        ("floor-acceleration", "floor_acceleration_{}_mps2"),
    ]:
        found = np.stack([by_level(case, column.format(n)) for n in (1, 2, 3)], axis=-1)
        assert_allclose(found, expected[measure], rtol=1e-8)


def test_every_floor_has_the_velocity_of_the_reference(analyse, by_level, frame, records, scales):
    solver, demand = {"substeps": 3, "free_vibration": "0.5 s"}, {"measure": "floor-velocity"}
    states = [{"name": "damage", "median": "70 cm/s", "beta": 0.35}]
    fragility = {"methods": ["empirical"]}
    case = analyse(
        frame,
        records,
        LEVELS,
        solver=solver,
        demand=demand,
        limit_states=states,
        fragility=fragility,
    )
    expected = frame.respond(records, scales, substeps=3, free_vibration=0.5)["floor-velocity"]
    found = np.stack([by_level(case, f"floor_velocity_{n}_mps") for n in (1, 2, 3)], axis=-1)
    assert_allclose(found, expected, rtol=1e-8)
    probability = norm.cdf(np.log(expected.max(axis=-1) / 0.7) / 0.35).mean(axis=1)
    assert_allclose(case.curve("damage").probability, probability, atol=1e-8)
    assert "roof_drift" not in case.responses


def test_rigid_floors_have_the_peak_velocity_of_the_ground(analyse, frame, records):
    rigid = frame.but(stiffnesses=(3e14, 2e14, 1e14), hardening=1)
    responses = analyse(rigid, records, demand={"measure": "floor-velocity"}).responses
    assert_allclose(responses["demand"], responses["pgv_mps"], rtol=1e-4)


def test_an_oscillator_has_no_roof_drift(analyse, frame, records):
    overrides = {"structure.storeys": None, "structure.oscillator": {"period": "1 s"}}
    with pytest.raises(InputError, match="roof-drift needs a building"):
        analyse(frame.but(hardening=1), records, [1], overrides, demand={"measure": "roof-drift"})


def test_the_other_ways_to_write_a_storey(analyse, by_level, frame, records, scales):
    lower = {"mass": "280 t", "height": "4.2 m", "stiffness": "150 kN/mm", "repeat": 2}
    wall = {"mass": "90 t", "height": "3 m", "shear_area": "0.1 m^2"}
    overrides = {
        "structure.storeys": [
            lower | {"yield_displacement": "16 mm"},
            wall | {"hysteresis": {"hardening": 0.2}},
        ],
        "structure.shear_wall": {
            "elastic_modulus": "25 GPa",
            "poisson": 0.25,
            "stiffness_ratio": 0.15,
            "yield_strain": 0.003,
        },
    }
    top = 0.15 * 25e9 / (2 * 1.25) * 0.1 / 3
    same = frame.but(
        masses=(280e3, 280e3, 90e3),
        heights=(4.2, 4.2, 3),
        stiffnesses=(150e6, 150e6, top),
        strengths=(150e6 * 0.016, 150e6 * 0.016, top * 0.003 * 3),
        hardening=np.array([frame.hardening, frame.hardening, 0.2]),
    )
    case = analyse(frame, records, LEVELS, overrides, demand={"measure": "ductility"})
    expected = same.respond(records, scales)["ductility"].max(axis=-1)
    assert_allclose(by_level(case), expected, rtol=1e-8)


def test_substeps_and_free_vibration(analyse, by_level, frame, records, scales):
    solver, demand = {"substeps": 2, "free_vibration": "0.5 s"}, {"measure": "residual-drift"}
    case = analyse(frame, records, LEVELS, solver=solver, demand=demand)
    expected = frame.respond(records, scales, substeps=2, free_vibration=0.5)["residual-drift"]
    assert_allclose(by_level(case), expected.max(axis=-1), rtol=1e-8)
