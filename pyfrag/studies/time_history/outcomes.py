"""What the analyses of a case gave, and the statistics of demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfrag.arrays import Floats, Integers
from pyfrag.fragility.demand import DISTRIBUTIONS, kolmogorov_distance
from pyfrag.fragility.ida import IdaCurves
from pyfrag.fragility.stripes import Stripes
from pyfrag.studies.chunks import Arrays
from pyfrag.studies.time_history.batch import COLLAPSED, OK, STATUSES, UNCONVERGED, Procedure
from pyfrag.studies.time_history.ensemble import Ensemble
from pyfrag.units import Unit

_NOT_RUN = -1
_STOREY_COLUMNS = {
    "storey_displacement": "m",
    "floor_acceleration": "mps2",
    "residual_displacement": "m",
}
RESERVED_COLUMNS = ("case", "draw", "sample", "record", "level", "status", "demand", "soil_strain")


def join(parts: Sequence[Arrays]) -> Arrays:
    """Chunks end to end. Each gives up its arrays, so that they are never all held twice."""
    return {key: np.concatenate([part.pop(key) for part in parts]) for key in list(parts[0])}


@dataclass(frozen=True, eq=False)
class Outcomes:
    """`runs` has an entry for each analysis of the first `trials` trials, as a Batch gives them."""

    procedure: Procedure
    ensemble: Ensemble
    trials: int
    runs: Arrays

    def by_step(self, key: str, missing: float) -> NDArray[Any]:
        """One of the arrays as (trials, steps)."""
        trial, step, values = self.runs["trial"], self.runs["step"], self.runs[key]
        table = np.full((self.trials, step.max() + 1), missing, dtype=values.dtype)
        table[trial, step] = values
        return table

    @cached_property
    def independent(self) -> Integers:
        """At each level, the motions behind it; or the samples, where those share one or none."""
        ensemble, levels = self.ensemble, self.procedure.scaling.axis.levels.size
        records = ensemble.stripes(np.arange(ensemble.records), levels).sum(axis=0)
        return np.where(records > 1, records, self.trials // (ensemble.records * ensemble.draws))

    @cached_property
    def ida(self) -> IdaCurves:
        failed = self.by_step("status", OK) != OK
        return IdaCurves.from_runs(self.by_step("level", np.inf), self.by_step("demand", 0), failed)

    @cached_property
    def at_levels(self) -> tuple[Floats, NDArray[Any]]:
        """Demand and status as (trials, levels). For IDA they are read off the curves."""
        if self.procedure.method != "ida":
            return self.by_step("demand", np.nan), self.by_step("status", _NOT_RUN)
        read = self.ida.at_levels(self.procedure.scaling.axis.levels, largest_so_far=False)
        status = self.by_step("status", OK)
        first = np.where(status != OK, self.by_step("level", np.inf), np.inf).argmin(axis=1)
        ending = status[np.arange(self.trials), first]
        return np.where(read.failed, np.nan, read.demand), np.where(
            read.failed, ending[:, None], OK
        )

    def stripes(self, unconverged_fail: bool) -> Stripes:
        if self.procedure.method == "ida":
            return self.ida.at_levels(self.procedure.scaling.axis.levels, largest_so_far=True)
        demand, status = self.at_levels
        failed = (status == COLLAPSED) | ((status == UNCONVERGED) & unconverged_fail)
        return Stripes(demand, status == OK, failed)

    def statistics(self, methods: Sequence[str]) -> dict[str, Any]:
        """Lists over the levels, with the Kolmogorov distance of each distribution in `methods`."""
        demand, status = self.at_levels
        found: dict[str, Any] = {
            "count": (status != _NOT_RUN).sum(axis=0),
            "collapsed": (status == COLLAPSED).sum(axis=0),
            "unconverged": (status == UNCONVERGED).sum(axis=0),
        }
        found |= {
            key: np.full(demand.shape[1], np.nan) for key in ("mean", "cov", "median", "beta")
        }
        fits = {name: np.full(demand.shape[1], np.nan) for name in methods if name in DISTRIBUTIONS}
        for level, column in enumerate(demand.T):
            if not (column := column[status[:, level] == OK]).size:
                continue
            found["mean"][level] = mean = column.mean()
            if (column > 0).all():
                found["median"][level] = np.exp(np.log(column).mean())
                found["beta"][level] = np.log(column).std(ddof=1) if column.size > 1 else np.nan
            if column.size > 1 and mean > 0:
                found["cov"][level] = cov = column.std(ddof=1) / mean
                for name, distances in fits.items():
                    fitted = DISTRIBUTIONS[name].from_moments(mean, cov)
                    distances[level] = kolmogorov_distance(column, fitted)
        return found | ({"kolmogorov_distance": fits} if fits else {})

    def columns(self, units: Mapping[str, Unit]) -> dict[str, NDArray[Any]]:
        """The columns of responses.csv."""
        ensemble, trial = self.ensemble, self.runs["trial"]
        names = [""] if ensemble.motions.per_sample else ensemble.motions.names
        row = ensemble.row(trial)
        return {
            **({"draw": ensemble.draw(trial)} if ensemble.draws > 1 else {}),
            "sample": ensemble.sample(trial),
            "record": np.array(names, dtype=object)[ensemble.record(trial)],
            "level": self.runs["level"],
            **{
                name: (values / units[name].factor)[row] for name, values in ensemble.values.items()
            },
            "status": np.array(STATUSES, dtype=object)[self.runs["status"]],
            **{key: self.runs[key] for key in ("demand", "soil_strain") if key in self.runs},
            **{
                f"{key}_{storey}_{unit}": column
                for key, unit in _STOREY_COLUMNS.items()
                for storey, column in enumerate(self.runs[key].T, 1)
            },
        }
