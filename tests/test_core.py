"""The extension module itself: its stub, its guards and its small services."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lsim

from pyfrag import _core
from pyfrag.core.status import Status
from pyfrag.motion.record import MotionSet, Record


def test_the_stub_describes_the_extension(specs):
    command = [sys.executable, "-m", "mypy.stubtest", "pyfrag._core"]
    run = subprocess.run(command, cwd=specs.parent, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def spring(model, **parameters):
    return model, {name: np.array(value, float, ndmin=1) for name, value in parameters.items()}


@pytest.fixture
def batch():
    """An undamped oscillator of unit mass and stiffness, under one cycle of a sine wave."""
    return {
        "springs": [[spring("elastic", stiffness=1)]],
        "masses": np.ones((1, 1)),
        "geometric": np.zeros((1, 1)),
        "rayleigh": np.zeros((1, 2)),
        "acceleration": np.sin(np.linspace(0, 2 * np.pi, 100)),
        "offsets": np.array([0, 100]),
        "dt": np.array([0.05]),
        "structure": np.array([0]),
        "motion": np.array([0]),
        "scale": np.ones(1),
        "substeps": np.array([1]),
        "zeros": np.array([0]),
    }


@pytest.mark.parametrize(
    "fault",
    [
        {"springs": []},
        {"springs": [[]]},
        {"springs": [[spring("elastic", stiffness=[1, 1])]]},
        {"springs": [[spring("elastic", stiffness=1), spring("elastic", stiffness=[1, 1])]]},
        {"masses": np.ones((2, 1))},
        {"offsets": np.array([0, 101])},
        {"offsets": np.array([1, 1])},
        {"dt": np.array([np.nan])},
        {"structure": np.array([1])},
        {"motion": np.array([-1])},
        {"scale": np.ones(2)},
        {"substeps": np.array([0])},
        {"zeros": np.array([-1])},
    ],
)
def test_arrays_that_do_not_fit_are_refused_without_a_panic(batch, fault):
    with pytest.raises(ValueError):
        _core.respond(batch | fault, 1)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (spring("plastic", stiffness=1), "unknown hysteresis model 'plastic'"),
        (spring("bilinear", stiffness=1, hardening=0), "'yield_force' is missing"),
        (spring("elastic", stiffness=1, pinching=0), "'pinching' is unknown"),
        (spring("elastic", stiffness=[]), "'stiffness' needs one value"),
        (spring("bilinear", stiffness=[1, 2], yield_force=[1, 2, 3], hardening=0), "'stiffness'"),
        (("elastic", {"stiffness": np.ones(4)[::2]}), "'stiffness' must be contiguous"),
    ],
)
def test_a_faulty_spring_is_refused_by_name(batch, fault, message):
    with pytest.raises(ValueError, match=message):
        _core.forces(*fault, np.zeros(1))
    with pytest.raises(ValueError, match=message):
        _core.respond(batch | {"springs": [[fault]]}, 1)


def test_forces_have_a_row_for_each_sample():
    bilinear = spring("bilinear", hardening=0.5, yield_force=[1, 2], stiffness=4)
    assert _core.forces(*bilinear, np.array([0.25, 1])).tolist() == [[1, 2.5], [1, 3]]


def test_a_history_gives_the_summed_force_of_parallel_springs(batch):
    plastic = spring("bilinear", stiffness=0.75, yield_force=0.375, hardening=0)
    storey = [spring("elastic", stiffness=0.25), plastic]
    _, _, (displacement, force, *_) = _core.history(batch | {"springs": [storey]})
    assert np.abs(displacement).max() > 1
    bilinear = spring("bilinear", stiffness=1, yield_force=0.5, hardening=0.25)
    assert_allclose(force.T, _core.forces(*bilinear, displacement.ravel()), rtol=0, atol=1e-14)


def test_status_codes_are_indices_of_their_names(batch):
    assert tuple(Status(code).name.lower() for code in range(len(Status))) == _core.STATUSES
    weak = [[spring("bilinear", stiffness=1, yield_force=0.01, hardening=0)]]
    changes = {
        "ok": {},
        "collapsed": {"springs": weak, "geometric": np.full((1, 1), 0.5)},
        "unconverged": {"scale": np.array([1e308])},
    }
    for name, change in changes.items():
        assert _core.STATUSES[_core.respond(batch | change, 1)[0][0]] == name


def test_the_portable_path_is_always_there_and_others_are_refused(batch):
    assert _core.instruction_sets()[-1] == "portable"
    with pytest.raises(ValueError, match="no such path"):
        _core.respond(batch, 1, "mmx")


def spectrum(motions, motion, periods, damping=0.05, threads=1):
    arrays = motions.acceleration, motions.offsets, motions.dt, np.array(motion)
    return _core.spectral_displacement(*arrays, np.array(periods), damping, threads)


@pytest.fixture(scope="module")
def motions():
    random = np.random.default_rng(5)
    shapes = [(300, 0.01), (77, 0.02), (500, 0.005)]
    return MotionSet.of([Record("noise", random.normal(size=n), dt) for n, dt in shapes])


@pytest.mark.parametrize("damping", [0.0, 0.05, 1.0])
def test_spectra_equal_scipy_at_the_samples(motions, damping):
    for motion in range(3):
        time = motions.dt[motion] * np.arange(motions[motion].size)
        for period in (0.2, 3.0, 1000.0):
            omega = 2 * np.pi / period
            exact = lsim(([1], [1, 2 * damping * omega, omega**2]), motions[motion], time)[1]
            found = spectrum(motions, [motion], [period], damping)
            assert_allclose(found, np.abs(exact).max(), rtol=1e-9)


def test_spectral_acceleration_tends_to_the_peak_of_the_ground():
    jolt = MotionSet.of([Record("jolt", [3.0, 1.0, -2.0], 0.02)])
    periods = np.array([1e-4, 1e-7, 1e-15])
    assert_allclose(spectrum(jolt, [0] * 3, periods) * (2 * np.pi / periods) ** 2, 3, rtol=1e-3)
    assert spectrum(jolt, [0], [0.0]) == 0


def test_a_spectral_value_does_not_depend_on_its_neighbours(motions):
    motion, periods = np.arange(60) % 3, np.geomspace(0.003, 5, 60)
    alone = [spectrum(motions, [m], [t])[0] for m, t in zip(motion, periods, strict=True)]
    assert spectrum(motions, motion, periods, threads=2).tolist() == alone


def test_csv_rows():
    numbers = np.array([[1.0, 0.1 + 0.2], [np.nan, -2.5e-9]])
    rows = _core.csv_rows([["é", "b"], numbers[:, 0], numbers[:, 1]])
    assert rows.decode() == "é,1,0.30000000000000004\nb,,-2.5e-9\n"
    with pytest.raises(ValueError, match="equally long"):
        _core.csv_rows([["a"], numbers[0]])
