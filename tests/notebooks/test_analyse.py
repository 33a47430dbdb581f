from dataclasses import replace

import numpy as np
import pytest

import pyfrag


def test_a_ramp_on_an_undamped_oscillator():
    omega = 2 * np.pi
    spring = pyfrag.Elastic(stiffness=10 * omega**2)
    stick = pyfrag.Stick(masses=[10], heights=[3], springs=[spring], damping_ratio=0)
    history = pyfrag.analyse(stick, pyfrag.Record("ramp", np.linspace(0, 2, 201), 0.01), 3, 50)
    t = history.time[:, None]
    u, v = (3 / omega**2 * x for x in (np.sin(omega * t) / omega - t, np.cos(omega * t) - 1))
    expected = {
        "storey_displacement": u,
        "relative_floor_displacement": u,
        "storey_drift": u / 3,
        "storey_force": 10 * omega**2 * u,
        "floor_acceleration": -(omega**2) * u,
        "relative_floor_velocity": v,
        "floor_velocity": v + 1.5 * t**2,
    }
    assert (history.status, t[-1, 0], t.size) == ("ok", pytest.approx(2), 10_001)
    for name, values in expected.items():
        peak = np.abs(values).max()
        assert getattr(history, name) == pytest.approx(values, abs=1e-3 * peak), name
        assert history.peaks[name] == pytest.approx([peak], rel=1e-3)


def test_peaks_are_those_of_a_study(study, stick, records):
    intensity = {"measure": "scale", "levels": [2]}
    result = study(records=records[:1], intensity=intensity, solver={"free_vibration": "3 s"})
    row = result.to_dataframe("responses").iloc[0]
    history = pyfrag.analyse(stick, records[0], scale=2, free_vibration=3)
    assert history.status == row["status"]
    assert history.peaks["storey_drift"].max() == pytest.approx(row["demand"], rel=1e-12)
    ends = [history.peaks["floor_acceleration"][1], history.storey_displacement[-1, 0]]
    columns = ["floor_acceleration_2_mps2", "residual_displacement_1_m"]
    assert ends == pytest.approx(row[columns].tolist(), rel=1e-9)
    roof = history.storey_drift @ [4.5, 3]
    assert history.relative_floor_displacement[:, 1] == pytest.approx(roof)


def test_a_structure_section(stick, keys, records):
    frames = [pyfrag.analyse(each, records[0], 3).to_dataframe() for each in (stick, keys)]
    assert frames[0].equals(frames[1])
    assert {"time_s", "storey_force_2_N", "storey_drift_1"} < set(frames[0])


def test_an_oscillator_without_a_height_has_no_drift(records):
    oscillator = {"oscillator": {"period": "1 s"}, "hysteresis": {"model": "elastic"}}
    history = pyfrag.analyse(oscillator | {"damping": {"ratio": 0.05}}, records[0], substeps=10)
    sd = pyfrag.response_spectrum(records[0], [1.0]) / (2 * np.pi) ** 2
    assert history.peaks["storey_displacement"] == pytest.approx(sd, rel=5e-3)
    assert history.storey_drift is None
    assert "storey_drift_1" not in history.to_dataframe()


def test_a_collapse_is_not_shown_as_a_peak(stick, records):
    weak = pyfrag.PeakOriented(
        stiffness=5e7, yield_force=3e5, hardening=0, gamma=50, cap_ductility=2, post_cap=-0.2
    )
    history = pyfrag.analyse(replace(stick, springs=[weak] * 2), records[0], scale=10)
    assert history.status == "collapsed"
    assert history.time[-1] < records[0].duration
    assert "drift" not in repr(history)
    assert "until the analysis stopped" in history._repr_html_()


def test_warnings(stick, records):
    in_gal = pyfrag.Record("<b>", 100 * records[0].acceleration, 0.02, vertical=True)
    history = pyfrag.analyse(replace(stick, p_delta=False), in_gal)
    codes = [warning.code for warning in history.warnings]
    assert codes == ["record-pga-implausible", "record-vertical", "implausible-drift"]
    assert "&lt;b&gt;: a PGA of" in history._repr_html_()
    assert not pyfrag.analyse(stick, records[0]).warnings


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"structure": pyfrag.Elastic(stiffness=1)}, "give a Stick"),
        ({"structure": {"storeys": []}}, "structure.damping: is missing"),
        ({"record": [1.0, 2.0]}, "give one Record"),
        ({"scale": np.nan}, "scale is nan"),
        ({"scale": [1, 2]}, "single number"),
        ({"substeps": 0}, "substeps is 0"),
        ({"substeps": 2.5}, "whole number"),
        ({"substeps": [1, 2]}, "single number"),
        ({"free_vibration": -1}, "free_vibration is -1"),
        ({"free_vibration": "5 s"}, "free_vibration is '5 s'"),
    ],
)
def test_bad_arguments(stick, records, argument, message):
    with pytest.raises(pyfrag.InputError, match=message):
        pyfrag.analyse(**{"structure": stick, "record": records[0]} | argument)


def test_structures_that_are_not_one(stick, keys, records):
    for structure, message in [
        (replace(stick, masses=[[4e5, 5e5], 3e5]), "2 samples"),
        (keys | {"damping": {"ratio": "$zeta"}}, r"variable \$zeta"),
        (keys | {"shear_wall": {"stiffness_ratio": 0.2}}, "has no effect"),
    ]:
        with pytest.raises(pyfrag.InputError, match=message):
            pyfrag.analyse(structure, records[0])
