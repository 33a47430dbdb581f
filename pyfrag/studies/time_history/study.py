"""Run a time-history case: its analyses, then its curves."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyfrag.fragility.sensitivity import rank_correlations
from pyfrag.output.case import Case, Intensity
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.demand import DEMAND_DIMENSIONS
from pyfrag.studies.chunks import Arrays, run_chunks
from pyfrag.studies.context import Context
from pyfrag.studies.time_history.batch import COLLAPSED
from pyfrag.studies.time_history.curves import Curves, estimate_curves
from pyfrag.studies.time_history.doubts import doubts
from pyfrag.studies.time_history.outcomes import Outcomes, join
from pyfrag.studies.time_history.plan import Setup, least_work, read_setup
from pyfrag.studies.time_history.posterior import Posterior, read_posterior
from pyfrag.studies.time_history.unscaled import cloud_details
from pyfrag.units import DIMENSIONS, parse_unit

__all__ = ["least_work", "plan"]


@dataclass(frozen=True, eq=False)
class TimeHistoryPlan:
    case: CaseSpec
    setup: Setup
    posterior: Posterior | None

    @property
    def intensity(self) -> Intensity:
        return self.setup.procedure.scaling.axis

    @property
    def work(self) -> int:
        return self.setup.analyses

    def describe(self) -> str:
        setup, ensemble = self.setup, self.setup.ensemble
        parts = [
            f"{'up to ' * bool(setup.precision)}{self.work:,} analyses ({setup.procedure.method})",
            f"{ensemble.samples:,} sample{'s' * (ensemble.samples > 1)}",
            *([f"{ensemble.draws} posterior draws"] if self.posterior else []),
            ensemble.motions.describe(),
            f"{self.intensity.levels.size} levels of {self.intensity.label}",
            *([] if self.posterior else [f"first period {setup.periods[0]:.3g} s"]),
        ]
        return ", ".join(parts)

    def run(self, context: Context) -> Case:
        setup = self.setup
        if self.posterior is not None and self.posterior.pending is not None:
            with self.case["calibration"].blame():
                setup = read_setup(self.case, self.posterior.resolve(context))
        outcomes, found, replicates = self._sample(setup, context)
        own = {name: variable.unit for name, variable in self.case.variables.by_name.items()}
        dimensions = self.case.root.reading.dimensions
        units = {
            n: own.get(n) or parse_unit(DIMENSIONS[dimensions[n]][0]) for n in setup.ensemble.values
        }
        details: dict[str, Any] = {"analysis": setup.procedure.method, "periods": setup.periods}
        warnings = [*setup.warnings, *doubts(outcomes, setup.estimation), *found.warnings]
        demand: dict[str, Any] = {
            "measure": setup.procedure.demand,
            "unit": DIMENSIONS[DEMAND_DIMENSIONS[setup.procedure.demand]][0],
        }
        if setup.procedure.method == "cloud":
            details |= cloud_details(
                outcomes, setup.states_for(outcomes.trials), setup.estimation, warnings
            )
        else:
            stripes = setup.procedure.method == "stripes"
            demand |= outcomes.statistics(setup.estimation.methods if stripes else ())
            details |= _drivers(outcomes)
        if units:
            details["variable_units"] = {name: unit.name for name, unit in units.items()}
        if setup.precision is not None:
            details["precision"] = {"replicates": replicates, "reached": _widest_interval(found)}
        finished = Case(
            self.case.name,
            self.intensity,
            found.curves,
            demand,
            details=details,
            warnings=warnings,
            responses=outcomes.columns(units),
        )
        if not context.report:
            return finished
        from pyfrag.studies.time_history.exhibits import exhibits

        return replace(finished, exhibits=exhibits(finished, outcomes))

    def _sample(self, setup: Setup, context: Context) -> tuple[Outcomes, Curves, int]:
        """Run the first replicates, and more while the precision is not reached."""
        ensemble, most = setup.ensemble, setup.sampling.replicates
        replicates, done = setup.first_replicates, 0
        earlier: list[Arrays] = []
        while True:
            trials = ensemble.trials // most * replicates
            chunks = dict(run_chunks(ensemble.batches(setup.procedure, done, trials), context))
            runs = join([*earlier, *(chunks[index] for index in sorted(chunks))])
            outcomes = Outcomes(setup.procedure, ensemble, trials, runs)
            seed = self.case.stream("bootstrap")
            found = estimate_curves(outcomes, setup.states_for(trials), setup.estimation, seed)
            if setup.precision is None or (width := _widest_interval(found)) <= setup.precision:
                return outcomes, found, replicates
            if replicates == most:
                found.warnings.append(
                    f"After max_replicates ({most}) the widest interval of a median is "
                    + (f"{width:.1%} of it" if width < math.inf else "still unknown")
                    + f", not the {setup.precision:.1%} asked."
                )
                return outcomes, found, replicates
            # Widths fall as the root of the sample size; the estimate of a width is itself noisy.
            growth = min(1.1 * (width / setup.precision) ** 2, 4.0)
            replicates, done, earlier = min(math.ceil(replicates * growth), most), trials, [runs]


def plan(case: CaseSpec) -> TimeHistoryPlan:
    posterior = read_posterior(case) if "calibration" in case.root else None
    return TimeHistoryPlan(case, read_setup(case, posterior), posterior)


def _widest_interval(found: Curves) -> float:
    """Over the curves, the interval of the median as a share of the median."""
    widths = [
        np.ptp(curve.details.get("median_interval", math.nan)) / (curve.median or math.nan)
        for curve in found.curves
    ]
    return math.inf if np.isnan(widths).any() else float(max(widths))


def _drivers(outcomes: Outcomes) -> dict[str, Any]:
    row = outcomes.ensemble.row(np.arange(outcomes.trials))
    varying = {n: v[row] for n, v in outcomes.ensemble.values.items() if np.ptp(v[row]) > 0}
    demand, status = outcomes.at_levels
    ranked = np.where(status == COLLAPSED, np.inf, demand)
    return {"drivers": rank_correlations(varying, ranked)} if varying else {}
