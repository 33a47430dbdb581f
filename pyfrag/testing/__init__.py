"""Hypothesis strategies and invariant checks, for regression suites of your own models."""

from importlib.util import find_spec

from pyfrag.core.errors import missing_extra

if find_spec("hypothesis") is None:
    raise ImportError(str(missing_extra("testing", "pyfrag.testing")), name="hypothesis")

from pyfrag.testing.dynamic_checks import (
    check_energy_balance,
    check_lanes,
    check_linear_scaling,
    check_sign_symmetry,
)
from pyfrag.testing.spring_checks import (
    check_dissipation,
    check_envelope,
    check_invariants,
    check_mirroring,
    check_recentring,
    check_slopes,
    check_step_splitting,
)
from pyfrag.testing.strategies import displacement_paths, records, springs, sticks

__all__ = [
    "check_dissipation",
    "check_energy_balance",
    "check_envelope",
    "check_invariants",
    "check_lanes",
    "check_linear_scaling",
    "check_mirroring",
    "check_recentring",
    "check_sign_symmetry",
    "check_slopes",
    "check_step_splitting",
    "displacement_paths",
    "records",
    "springs",
    "sticks",
]
