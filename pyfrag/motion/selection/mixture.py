"""The conditional spectrum of a level's ruptures, each under the models that apply to it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pyfrag.core import Floats, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.selection.models import Prediction, PublishedModel
from pyfrag.motion.selection.ruptures import Causes, Rupture
from pyfrag.motion.selection.spectrum_tables import LOW_SIGMA, TableModel
from pyfrag.motion.selection.target import Target, conditional_spectrum
from pyfrag.text import cells

# A smaller share of the weight hardly moves a target.
_NOTABLE_SHARE = 0.05
_RARE_EPSILON = 3.0


@dataclass(frozen=True, eq=False)
class Branch:
    """A model, its weight, and the ruptures that it is for. A range includes its lower end only.

    `mechanism` and `depth` are for ruptures that have none of their own.
    """

    model: PublishedModel | TableModel
    weight: float = 1.0
    tectonic_type: str | None = None
    magnitude: tuple[float, float] = (0, math.inf)
    distance: tuple[float, float] = (0, math.inf)
    mechanism: str | None = None
    depth: float | None = None

    def applies(self, rupture: Rupture) -> bool:
        own = self.tectonic_type
        return (
            (own is None or cells.key(own) == cells.key(rupture.tectonic_type or ""))
            and self.magnitude[0] <= rupture.magnitude < self.magnitude[1]
            and self.distance[0] <= rupture.distance < self.distance[1]
        )

    def predict(self, rupture: Rupture, periods: Floats) -> Prediction:
        depth = self.depth if rupture.depth is None else rupture.depth
        whole = replace(rupture, mechanism=rupture.mechanism or self.mechanism, depth=depth)
        return self.model.predict(whole, periods)


@dataclass(eq=False)
class Mixture:
    """Gives each level's target, and gathers what is to be said of them all."""

    branches: Sequence[Branch]
    periods: Floats
    on: Floats
    used: set[Branch] = field(default_factory=set)
    _predictions: dict[tuple[Branch, Rupture | None], Prediction] = field(default_factory=dict)
    _beyond: dict[tuple[str, str], float] = field(default_factory=dict)
    _rare: list[str] = field(default_factory=list)
    _misplaced: float = 0.0

    def target(self, causes: Causes | None, level: float, label: str) -> Target:
        """Without `causes`, each branch is the table of one rupture."""
        pairs = dict(self._weights(causes))
        rows = [self._predict(*pair) for pair in pairs]
        weights = np.array(list(pairs.values())) / sum(pairs.values())
        target = conditional_spectrum(
            periods=self.periods,
            mean=[row.mean for row in rows],
            sigma=[row.sigma for row in rows],
            weights=weights,
            on=self.on,
            level=level,
        )
        beyond: dict[tuple[str, str], float] = defaultdict(float)
        for (branch, _), row, weight in zip(pairs, rows, weights.tolist(), strict=True):
            self.used.add(branch)
            for phrase in row.beyond:
                beyond[branch.model.name, phrase] += weight
        self._beyond |= {key: max(share, self._beyond.get(key, 0)) for key, share in beyond.items()}
        if causes is not None:
            covered = sum(weights[[branch.model.is_subduction for branch, _ in pairs]])
            self._misplaced = max(self._misplaced, causes.subduction_share - covered)
        assert target.epsilon is not None
        if abs(epsilon := float(weights @ target.epsilon)) > _RARE_EPSILON:
            self._rare.append(f"{epsilon:.1f} at {label}")
        return target

    def assumptions(self) -> Iterator[str]:
        by_model: dict[str, dict[str, None]] = defaultdict(dict)
        for (branch, _), prediction in self._predictions.items():
            by_model[branch.model.name] |= dict.fromkeys(prediction.assumed)
        for name, assumed in by_model.items():
            if assumed:
                yield f"Where a rupture does not say, {name} is given {'; '.join(assumed)}."

    def warnings(self) -> Iterator[CodedWarning]:
        for (name, phrase), share in self._beyond.items():
            if share >= _NOTABLE_SHARE:
                yield CodedWarning(
                    "model-out-of-range",
                    f"{name} is used outside its range, with {phrase}, for up to {share:.0%} of a "
                    "target's weight. Check the input, or give those ruptures another model.",
                )
        if self._misplaced >= 2 * _NOTABLE_SHARE:
            yield CodedWarning(
                "model-tectonic-type",
                f"Subduction earthquakes that cause up to {self._misplaced:.0%} of a level are "
                "given to models of crustal ones. Add a model for them, and say with "
                "`tectonic_type`, `magnitude` or `distance` which ruptures each model is for.",
            )
        if self._rare:
            yield CodedWarning(
                "selection-epsilon",
                f"The ruptures would hardly cause some levels: their mean ε is "
                f"{', '.join(self._rare)}. Check the units, or give ruptures for those levels.",
            )
        low = (b for (b, _), row in self._predictions.items() if row.sigma.max() < LOW_SIGMA)
        for name in dict.fromkeys(branch.model.name for branch in low):
            yield CodedWarning(
                "model-sigma-low",
                f"{name} has a sigma below {LOW_SIGMA} at every period. If that is of log10 Sa, "
                "multiply it by 2.303.",
            )

    def _weights(
        self, causes: Causes | None
    ) -> Iterator[tuple[tuple[Branch, Rupture | None], float]]:
        if causes is None:
            yield from (((branch, None), branch.weight) for branch in self.branches)
            return
        for rupture, share in causes.shares.items():
            if not (applying := [branch for branch in self.branches if branch.applies(rupture)]):
                raise InputError(
                    f"no model is for the rupture of {rupture}",
                    fix="add one, or change a model's `tectonic_type`, `magnitude` or `distance`",
                )
            total = sum(branch.weight for branch in applying)
            yield from (((branch, rupture), share * branch.weight / total) for branch in applying)

    def _predict(self, branch: Branch, rupture: Rupture | None) -> Prediction:
        if (branch, rupture) not in self._predictions:
            if rupture is None:
                assert isinstance(branch.model, TableModel)
                self._predictions[branch, None] = branch.model.predict(None, self.periods)
            else:
                self._predictions[branch, rupture] = branch.predict(rupture, self.periods)
        return self._predictions[branch, rupture]
