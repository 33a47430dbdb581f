"""The sets of all the stripes, as motions to run and as details of a result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pyfrag.core import G, Integers
from pyfrag.core.details import SelectedStripe, SelectionDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.selection.choosing import Chosen
from pyfrag.motion.selection.pool import Pool, records_of


@dataclass(frozen=True, eq=False)
class StripeSet:
    """`level` is in the unit of the study's axis, and `label` says so."""

    level: float
    label: str
    chosen: Chosen


class Row(NamedTuple):
    """A motion of the pool at one stripe, with the whole factor on it."""

    stripe: int
    member: int
    scale: float


@dataclass(frozen=True, eq=False)
class Selection:
    """`target` names its kind. The levels are in `unit`, or are `multiples` of the target."""

    target: str
    pool: Pool
    stripes: Sequence[StripeSet]
    unit: str
    multiples: bool
    warnings: Sequence[CodedWarning]

    @property
    def all_warnings(self) -> tuple[CodedWarning, ...]:
        """With those of the pool's motions."""
        source = self.pool.source
        return (*(source.warnings if isinstance(source, GroundMotions) else ()), *self.warnings)

    def rows(self) -> Iterator[Row]:
        for number, stripe in enumerate(self.stripes):
            for index, scale in zip(stripe.chosen.index, stripe.chosen.scale.tolist(), strict=True):
                yield from (Row(number, i, scale) for i in self.pool.members[index].tolist())

    def beforehand(self, row: Row) -> float:
        """The part of its factor that a study does not apply when it scales to the level.

        Scaling to a measure of ground motion gives the whole factor by itself.
        """
        return row.scale / self.stripes[row.stripe].level if self.multiples else 1.0

    def motions(self) -> GroundMotions:
        """Each tied to its stripe. A record that serves several stripes keeps its one group."""
        source, rows = self.pool.source, list(self.rows())
        assert isinstance(source, GroundMotions)
        members = np.array([row.member for row in rows])
        made = records_of(source, members)
        records = [made[row.member] for row in rows]
        if self.multiples:
            records = [r.scaled(self.beforehand(row)) for r, row in zip(records, rows, strict=True)]
        return replace(
            source,
            records=tuple(records),
            model=None,
            count=len(rows),
            names=tuple(record.name for record in records),
            stripe=np.array([row.stripe for row in rows]),
            group=_renumbered(source.group[members]),
            component=_renumbered(source.component[members]),
            magnitude=source.magnitude[members],
            distance=source.distance[members],
            grid=None,
            warnings=self.all_warnings,
            chosen_from=source.describe(),
        )

    def details(self) -> SelectionDetails:
        return {
            "target": self.target,
            "component": self.pool.component,
            "pool": len(self.pool.members),
            "periods": self.stripes[0].chosen.target.periods,
            "stripes": [self._details_of(stripe) for stripe in self.stripes],
        }

    def _details_of(self, stripe: StripeSet) -> SelectedStripe:
        chosen, names = stripe.chosen, self.pool.source.names
        members = self.pool.members[chosen.index]
        details: SelectedStripe = {
            "level": stripe.level,
            "records": [names[i] for i in members.ravel()],
            "scale": chosen.scale.repeat(members.shape[1]),
            "eligible": chosen.eligible,
            "target_median": np.exp(chosen.target.mean) / G,
            "target_sigma": chosen.target.sigma,
            "median": np.exp(chosen.mean) / G,
            "sigma": chosen.sigma,
            "misfit": chosen.misfit,
            "median_error": chosen.median_error,
        }
        if chosen.sigma_error is not None:
            details["sigma_error"] = chosen.sigma_error
        return details


def _renumbered(numbers: Integers) -> Integers:
    """From 0, in order of first appearance."""
    new: dict[int, int] = {}
    return np.array([new.setdefault(number, len(new)) for number in numbers.tolist()])
