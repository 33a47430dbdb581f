"""What the calibration study needs of a kind of test, and the priors that it fits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pyfrag.calibration.fitting import Calibration
from pyfrag.calibration.sampler import SamplerSettings
from pyfrag.core import Floats, InputError, limits
from pyfrag.core.details import CaseDetails
from pyfrag.core.figures import FigureOrTable
from pyfrag.core.warnings import CodedWarning
from pyfrag.spec.entry import Entry, Values
from pyfrag.studies.kind import CaseSpec, Plan
from pyfrag.uncertainty.section import read_standard_normal_space
from pyfrag.uncertainty.variables import Discrete, StandardNormalSpace

# A prior with more than this outside the valid range is a mistake, not a tail.
_MOST_OUTSIDE = 0.01
_TRIES = 1000  # draws of the priors, among which one must be possible


@dataclass(frozen=True, eq=False)
class CalibrationResults:
    """A fit, with how well it matches the test. `details` go into the result."""

    fit: Calibration
    details: CaseDetails
    figures: Sequence[FigureOrTable]
    warnings: Sequence[CodedWarning]


@dataclass(frozen=True, eq=False)
class Experiment:
    """Test data and its model. `calibrate` ends with the confidence and the number of threads."""

    priors: StandardNormalSpace
    typical: Values
    description: str
    calibrate: Callable[
        [np.random.Generator, SamplerSettings, float, int | None], CalibrationResults
    ]


@dataclass(frozen=True, eq=False, kw_only=True)
class CalibrationPlan(Plan):
    """`typical` holds possible values of the parameters, for a study that waits for the draws."""

    typical: Values


def read_priors(case: CaseSpec, entries: Sequence[Entry]) -> StandardNormalSpace:
    """The variables at or below `entries`, which are the parameters to calibrate."""
    priors = read_standard_normal_space(case.variables, entries)
    if not 0 < len(priors.names) <= limits.PARAMETERS:
        raise entries[0].error(
            f"has {len(priors.names)} parameters to calibrate",
            f"write from 1 to {limits.PARAMETERS} as $name, each with its prior under `variables`",
        )
    for name, variable in priors.variables.by_name.items():
        if isinstance(variable, Discrete):
            raise case["variables"][name].error(
                "a prior must be continuous",
                "use uniform or lognormal, or `compare` for a few values",
            )
    for name in priors.out_of_range(_MOST_OUTSIDE):
        low, high = (round(end, 9) + 0.0 for end in priors.ranges[name])
        raise case["variables"][name].error(
            f"over {_MOST_OUTSIDE:.0%} of this prior is outside its range, {low:g} to {high:g}",
            "give it bounds, or a distribution that stays in range",
        )
    return priors


def predictions(
    priors: StandardNormalSpace, model: Callable[[Values], Floats], columns: int, scores: Floats
) -> Floats:
    """The model's row for each row of scores; NaN where the priors' draw is impossible."""
    values = priors.values(scores)
    clipped = priors.clipped(values)
    valid = np.all([clipped[name] == values[name] for name in clipped], axis=0)
    rows = np.full((len(scores), columns), np.nan)
    # A combination can be impossible too, as when the points of a backbone are out of order. If
    # the model does not say which rows are at fault, they are found by halving.
    batches = [np.flatnonzero(valid)]
    while batches:
        if not (batch := batches.pop()).size:
            continue
        try:
            rows[batch] = model({name: drawn[batch] for name, drawn in clipped.items()})
        except InputError as error:
            if np.shape(faulty := error.problems[0].samples) == batch.shape:
                batches.append(batch[~faulty])
            elif batch.size > 1:
                batches += np.array_split(batch, 2)
    return rows


def typical_values(priors: StandardNormalSpace, build: Callable[[Values], object]) -> Values:
    """The priors' medians. If `build` refuses their combination, the nearest draw that it takes."""

    def built(values: Values) -> Floats:
        build(values)
        return np.zeros(1)

    try:
        build(priors.medians())
    except InputError as error:
        if not np.ndim(error.problems[0].samples):
            raise
        scores = np.random.default_rng(0).standard_normal((_TRIES, len(priors.names)))
        possible = scores[predictions(priors, built, 1, scores)[:, 0] == 0]
        if not possible.size:
            raise
        return priors.values(possible[[(possible**2).sum(axis=1).argmin()]])
    return priors.medians()
