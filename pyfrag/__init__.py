"""Seismic fragility analysis. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyfrag.errors import ExpectationError, InputError, RunError
    from pyfrag.output.case import Case, Curve
    from pyfrag.output.result import Result, load_result
    from pyfrag.structure.hysteresis import Bilinear, Elastic, PeakOriented, Takeda
    from pyfrag.studies.runner import run

__version__ = "0.1.0"

# Loaded on first use, so that the command line starts without numpy.
_HOMES = {
    "errors": ("ExpectationError", "InputError", "RunError"),
    "output.case": ("Case", "Curve"),
    "output.result": ("Result", "load_result"),
    "structure.hysteresis": ("Bilinear", "Elastic", "PeakOriented", "Takeda"),
    "studies.runner": ("run",),
}

__all__ = [
    "Bilinear",
    "Case",
    "Curve",
    "Elastic",
    "ExpectationError",
    "InputError",
    "PeakOriented",
    "Result",
    "RunError",
    "Takeda",
    "load_result",
    "run",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"pyfrag.{home}"), name)
    raise AttributeError(f"module 'pyfrag' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
