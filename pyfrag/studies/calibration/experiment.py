"""What the calibration study needs of a kind of test, and the priors that it fits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pyfrag import limits
from pyfrag.arrays import Floats
from pyfrag.calibration.fitting import Fit
from pyfrag.calibration.sampler import Effort
from pyfrag.errors import InputError
from pyfrag.output.exhibits import Exhibit
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.scores import ScoreSpace, score_space
from pyfrag.spec.variables import Discrete

# A prior with more than this outside the valid range is a mistake, not a tail.
_SPILL = 0.01


@dataclass(frozen=True, eq=False)
class Findings:
    """A fit, with how well it matches the test. `details` go into the result."""

    fit: Fit
    details: dict[str, Any]
    exhibits: Sequence[Exhibit]
    warnings: Sequence[str]


class Experiment(Protocol):
    """Test data, and the model that should explain it."""

    @property
    def priors(self) -> ScoreSpace: ...

    def describe(self) -> str: ...

    def calibrate(
        self, rng: np.random.Generator, effort: Effort, confidence: float, threads: int | None
    ) -> Findings: ...


def read_priors(case: CaseSpec, entries: Sequence[Entry]) -> ScoreSpace:
    """The variables at or below `entries`, which are the parameters to calibrate."""
    priors = score_space(case.variables, entries)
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
    for name in priors.spilling(_SPILL):
        low, high = (round(end, 9) + 0.0 for end in priors.ranges[name])
        raise case["variables"][name].error(
            f"more than {_SPILL:.0%} of this prior is outside its range, {low:g} to {high:g}",
            "give it bounds, or a distribution that stays in range",
        )
    return priors


def predictions(priors: ScoreSpace, model: Callable[[Values], Floats], scores: Floats) -> Floats:
    """The model's row for each row of scores; NaN where a prior's tail makes it impossible."""
    values = priors.values(scores)
    held = priors.held(values)
    valid = np.all([held[name] == values[name] for name in held], axis=0)
    try:
        return np.where(valid[:, None], model(held), np.nan)
    except InputError:
        # A combination can be impossible too, as when a soft storey buckles. Find it by halving.
        if len(scores) == 1:
            return np.full_like(model(priors.medians()), np.nan)
        return np.vstack([predictions(priors, model, half) for half in np.array_split(scores, 2)])
