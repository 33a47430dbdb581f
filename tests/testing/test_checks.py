"""The published checks must be able to fail."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from pyfrag import _core, testing
from pyfrag.motion.record import Record
from pyfrag.structure.springs.bilinear import Bilinear
from pyfrag.structure.springs.flag import Flag
from pyfrag.structure.stick import Stick
from pyfrag.testing import dynamic_checks

BACKBONE = {"stiffness": 1.0, "yield_force": 1.0, "hardening": 0.1}


@pytest.mark.parametrize(
    ("check", "fault"),
    [
        (testing.check_step_splitting, lambda u, f: f + 0.01 * np.diff(u, prepend=0)),
        (testing.check_mirroring, lambda u, f: np.minimum(f, 1.0)),
        (testing.check_slopes, lambda u, f: f + 0.5 * (u > 2)),
        (testing.check_envelope, lambda u, f: 1.01 * f),
        (testing.check_dissipation, lambda u, f: -f),
    ],
)
def test_a_faulty_spring_is_caught(check, fault):
    class Faulty(Bilinear):
        def forces(self, displacements):
            return fault(displacements, super().forces(displacements))

    check(Bilinear(**BACKBONE), [3, -3, 1])
    with pytest.raises(AssertionError):
        check(Faulty(**BACKBONE), [3, -3, 1])


def test_only_a_flag_comes_back_to_the_origin():
    testing.check_recentring(Flag(**BACKBONE, flag_height=0.8), [3, -3, 1])
    with pytest.raises(AssertionError, match="a force is left"):
        testing.check_recentring(Bilinear(**BACKBONE), [3, -3, 1])


def test_a_spring_is_held_to_what_it_states():
    class Boastful(Bilinear):
        def invariants(self):
            return {"recentring"}

    with pytest.raises(AssertionError):
        testing.check_invariants(Boastful(**BACKBONE), [3])


@pytest.fixture
def model():
    stick = Stick(masses=[0.02], heights=[3], springs=[Bilinear(**BACKBONE)], damping_ratio=0.05)
    return stick, Record("sine", 80 * np.sin(np.arange(300) / 12), 0.01)


def test_a_leak_of_energy_is_caught(model, monkeypatch):
    real = dynamic_checks.history

    def leaking(*arguments, **options):
        response = real(*arguments, **options)
        return replace(response, storey_force=0.9999 * response.storey_force)

    monkeypatch.setattr(dynamic_checks, "history", leaking)
    with pytest.raises(AssertionError):
        testing.check_energy_balance(*model)


@pytest.mark.parametrize(
    "check", [testing.check_linear_scaling, testing.check_sign_symmetry, testing.check_lanes]
)
def test_a_biased_integrator_is_caught(check, model, monkeypatch):
    real = _core.respond

    def biased(batch, threads, path=None):
        status, steps, tables = real(batch, threads, path)
        return status, steps, [table + 1e-3 * (path != "plain") for table in tables]

    check(*model)
    monkeypatch.setattr(_core, "respond", biased)
    with pytest.raises(AssertionError):
        check(*model)


def test_without_hypothesis_the_message_names_the_extra():
    code = "import sys; sys.modules['hypothesis'] = None; import pyfrag.testing"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert 'pip install ".[testing]"' in run.stderr
