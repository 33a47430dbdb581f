"""Warnings about fits to test data."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.fits.likelihood import LIKELIHOOD_FITS
from pyfrag.fragility.fits.observations import Observations
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.support import narrow_warnings

_FEW_SPECIMENS = 5
_FEW_OUTCOMES = 10
_FEW_GROUPS = 15


def fit_warnings(
    curves: Sequence[Curve], data: Mapping[str, Observations], axis: Intensity, added_beta: float
) -> Iterator[CodedWarning]:
    yield from narrow_warnings(curves, axis, "Test further.", ["median"])
    for curve in curves:
        name, tests = curve.limit_state, data[curve.limit_state]
        if (test := curve.details.get("lilliefors")) and not test["passed"]:
            yield CodedWarning(
                "not-lognormal",
                f"{name}: the failure demands fail the Lilliefors test at 5 % "
                f"({test['statistic']:.3f} against {test['critical']:.3f}), "
                "so a lognormal curve describes them poorly.",
            )
        if curve.method == "atc-58" and tests.specimens <= _FEW_SPECIMENS and not added_beta:
            yield CodedWarning(
                "few-specimens",
                f"{name}: so few specimens ({tests.specimens:g}) may understate β; "
                "ATC-58 then adds 0.25, which is `fragility.added_beta`.",
            )
        if curve.method in LIKELIHOOD_FITS and _informative(tests) < _FEW_OUTCOMES:
            yield CodedWarning(
                "few-specimens",
                f"{name}: with so few observations, maximum likelihood tends to "
                "understate β; compare the bayesian method.",
            )
    if any(tests.group is not None for tests in data.values()):
        yield from dict.fromkeys(w for c in curves for w in _group_warnings(c, data[c.limit_state]))


def _group_warnings(curve: Curve, tests: Observations) -> Iterator[CodedWarning]:
    if tests.group is None or curve.method not in LIKELIHOOD_FITS:
        which = f"'{curve.limit_state}'" if tests.group is None else f"the {curve.method} method"
        yield CodedWarning(
            "groups-ignored",
            f"The intervals of {which} take the specimens as independent, and may be too narrow. "
            f"Only {' and '.join(LIKELIHOOD_FITS)} fits to columns of a file use `data.group`.",
        )
        return
    sizes = np.bincount(np.unique(tests.group, return_inverse=True)[1], tests.counts)
    if (equal := round(sizes.sum() ** 2 / (sizes**2).sum())) < _FEW_GROUPS:
        worth = f", which weigh as {equal} of equal size" if equal < sizes.size else ""
        yield CodedWarning(
            "few-groups",
            f"The intervals rest on only {sizes.size} groups{worth}, so they are less reliable, "
            "and the grouped standard error is likely to be too small.",
        )


def _informative(tests: Observations) -> float:
    """Failures tell of the curve; if their demands are unknown, only with as many survivals."""
    return tests.bracketed + min(tests.failures - tests.bracketed, tests.specimens - tests.failures)
