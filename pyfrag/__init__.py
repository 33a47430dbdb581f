"""Seismic fragility analysis. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pyfrag.errors import ExpectationError, InputError, RunError
    from pyfrag.fragility.fits.failure_demands import fit_failure_demands
    from pyfrag.fragility.fits.maximum_likelihood import fit_censored, fit_pass_fail, fit_stripes
    from pyfrag.motion.intensity import response_spectrum
    from pyfrag.motion.readers.files import read_records
    from pyfrag.motion.record import Record
    from pyfrag.output.case import Case, Curve
    from pyfrag.output.result import Result, load_result
    from pyfrag.structure.hysteresis import Bilinear, Elastic, PeakOriented, Takeda
    from pyfrag.structure.stick import Stick
    from pyfrag.studies.runner import run

__version__ = "0.1.0"

# Loaded on first use, so that the command line starts without numpy.
_HOMES = {
    "errors": ("ExpectationError", "InputError", "RunError"),
    "fragility.fits.failure_demands": ("fit_failure_demands",),
    "fragility.fits.maximum_likelihood": ("fit_censored", "fit_pass_fail", "fit_stripes"),
    "motion.intensity": ("response_spectrum",),
    "motion.readers.files": ("read_records",),
    "motion.record": ("Record",),
    "output.case": ("Case", "Curve"),
    "output.result": ("Result", "load_result"),
    "structure.hysteresis": ("Bilinear", "Elastic", "PeakOriented", "Takeda"),
    "structure.stick": ("Stick",),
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
    "Record",
    "Result",
    "RunError",
    "Stick",
    "Takeda",
    "fit_censored",
    "fit_failure_demands",
    "fit_pass_fail",
    "fit_stripes",
    "load_result",
    "read_records",
    "response_spectrum",
    "run",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"pyfrag.{home}"), name)
    if name == "protocols":
        return import_module("pyfrag.protocols")
    raise AttributeError(f"module 'pyfrag' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
