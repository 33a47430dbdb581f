"""`parallel` and `damper` in a spec reach the demand of every analysis."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

LEVELS = np.array([0.15, 0.9])
OSCILLATOR = {"hysteresis": {"model": "elastic"}, "damping": {"ratio": 0.02}}


def test_a_plastic_and_an_elastic_spring_make_a_bilinear_storey(analyse, by_level, frame, records):
    frame, share = frame.but(p_delta=True), frame.hardening
    structure = frame.spec() | {"hysteresis": {"model": "bilinear", "hardening": 0}}
    for storey, k, fy in zip(structure["storeys"], frame.stiffnesses, frame.strengths, strict=True):
        storey |= {"stiffness": f"{0.5 * k} N/m", "yield_force": f"{0.5 * fy} N"}
        storey["parallel"] = [
            {"stiffness": f"{share * k} N/m", "hysteresis": {"model": "elastic"}},
            {"stiffness": f"{(0.5 - share) * k} N/m", "yield_displacement": f"{fy / k} m"},
        ]
    case = analyse(frame, records, LEVELS, structure=structure, demand={"measure": "ductility"})
    expected = frame.respond(records, LEVELS[:, None] / records.pga)["ductility"]
    assert_allclose(case.details["periods"], frame.periods, rtol=1e-10)
    assert_allclose(by_level(case), expected.max(axis=-1), rtol=1e-8)


def test_dampers_give_the_drifts_of_the_differential_equation(analyse, frame, records):
    frame, record = frame.but(hardening=1, damping=0), type(records)(records.files[:1], None)
    overrides = {
        "structure.storeys[0].damper": {"force": "$force", "velocity": "20 cm/s", "exponent": 0.5},
        "structure.storeys[2].damper": {"force": "150 kN", "velocity": "0.1 m/s"},
    }
    case = analyse(
        frame,
        record,
        [records.pga[0]],
        overrides,
        variables={"force": {"values": ["400 kN", "900 kN"]}},
        sampling={"samples": 2},
        solver={"substeps": 10},
    )
    time = records.dt * np.arange(records.ground.shape[1])

    def motion(t, state, force):
        drift, velocity = np.diff(state.reshape(2, 3), prepend=0)
        lowest = force * np.sign(velocity[0]) * np.sqrt(np.abs(velocity[0]) / 0.2)
        shear = frame.stiffnesses * drift + [lowest, 0, 1.5e6 * velocity[2]]
        acceleration = np.diff(shear, append=0) / frame.masses
        return np.append(state[3:], acceleration - np.interp(t, time, records.ground[0]))

    assert len(set(case.responses["force"])) == 2
    for row, force in enumerate(case.responses["force"]):
        at = np.linspace(0, time[-1], 3001)
        floors = solve_ivp(
            motion, at[[0, -1]], np.zeros(6), t_eval=at, args=[1e3 * force], rtol=1e-6, atol=1e-9
        ).y
        expected = np.abs(np.diff(floors[:3], axis=0, prepend=0)).max(axis=1) / frame.heights
        found = [case.responses[f"drift_{storey}"][row] for storey in (1, 2, 3)]
        assert_allclose(found, expected, rtol=1e-3)


def test_an_oscillator_takes_them_per_unit_mass(analyse, frame, records):
    omega = 2 * np.pi / 0.6
    added = {
        "period": "1 s",
        "parallel": [{"period": "0.75 s"}],
        "damper": {"force": f"{2 * 0.1 * omega} m/s^2", "velocity": "1 m/s"},
    }
    same = {"oscillator": {"period": "0.6 s"}, "damping": {"ratio": 0.12}}
    found, expected = (
        analyse(frame, records, structure=OSCILLATOR | own, demand={"measure": "displacement"})
        for own in ({"oscillator": added}, same)
    )
    assert_allclose(found.responses["demand"], expected.responses["demand"], rtol=1e-10)


@pytest.mark.parametrize(
    ("force", "exponent", "message"),
    [
        (0, 1, "8% of the sway"),  # exp(-0.02 x 2π x 20)
        (2 * 0.1 * 2 * np.pi, 1, None),
        # Overdamped, it creeps at the rate 2π (ζ - √(ζ² - 1)), for ζ = 50.02.
        (2 * 50 * 2 * np.pi, 1, "28% of the sway"),
        (1, 0.5, None),
        (1, 0.1, "damper of storey 1 may still hold it"),
    ],
)
def test_the_warning_of_unsettled_sway_counts_the_damper(
    analyse, frame, records, force, exponent, message
):
    damper = {"force": f"{force} m/s^2", "velocity": "1 m/s", "exponent": exponent}
    structure = OSCILLATOR | {"oscillator": {"period": "1 s", "height": "3 m", "damper": damper}}
    case = analyse(frame, records, structure=structure, demand={"measure": "residual-drift"})
    said = [text for text in case.warnings if text.code == "residual-unsettled"]
    assert [message in text for text in said] == [True] * bool(message)


@pytest.mark.parametrize(("exponent", "warned"), [(0.1, True), (0.3, False)])
def test_accelerations_under_a_locking_damper_are_pointed_out(
    analyse, frame, records, exponent, warned
):
    damper = {"force": "300 kN", "velocity": "0.1 m/s", "exponent": exponent}
    overrides = {"structure.storeys[1].damper": damper}
    case = analyse(frame, records, [1], overrides, demand={"measure": "floor-acceleration"})
    assert any(text.code == "damper-locks" for text in case.warnings) == warned
