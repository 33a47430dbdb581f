"""The rod's posterior and its fragility, in closed form."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from pyfrag.calibration.rod import Rod
from pyfrag.fragility.curves import TabulatedCurve
from pyfrag.fragility.quantiles import central_summary
from pyfrag.output.case import Case, Curve, Intensity, make_curve
from pyfrag.output.exhibits import Figure, Series
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.levels import in_unit, read_levels
from pyfrag.studies.context import Context

_DRAWS = 400
_LEAST_SHAPE = 0.05


@dataclass(frozen=True, eq=False)
class RodPlan:
    """Loads are in the unit of the intensity."""

    name: str
    prior: Rod
    posterior: Rod
    work: int
    intensity: Intensity
    confidence: float

    def describe(self) -> str:
        return f"the posterior of a rod from {self.work} tests, in closed form"

    def run(self, context: Context) -> Case:
        rod = self.posterior
        ends = rod.interval(self.confidence).tolist()
        context.advance(self.work)
        return Case(
            self.name,
            self.intensity,
            [self._curve()],
            details={"rod": {"shape": rod.shape, "rate": rod.rate, "lambda_interval": ends}},
            exhibits=[self._densities()] if context.report else [],
        )

    def _curve(self) -> Curve:
        rod, levels = self.posterior, self.intensity.levels
        loads = np.array([rod.load_at(p) for p in (0, 0.01, *ndtr(np.linspace(-5, 4, 145)))])
        grid = np.union1d(levels, loads[loads > 0])
        rates = rod.quantile((np.arange(_DRAWS) + 0.5) / _DRAWS)
        curve = make_curve(
            "failure",
            "posterior",
            self.intensity,
            TabulatedCurve(grid, rod.fragility(grid)),
            draws=TabulatedCurve(grid, rod.fragility_given(rates, grid)),
            confidence=self.confidence,
        )
        lower, upper = rod.band(levels, self.confidence)
        median, beta = central_summary(rod.load_at)
        medians = rod.minimum_strength + np.log(2) / rod.interval(self.confidence)[::-1]
        details = {key: value for key, value in curve.details.items() if key != "beta_interval"}
        return replace(
            curve,
            probability=rod.fragility(levels),
            lower=lower,
            upper=upper,
            median=median,
            beta=beta,
            details=details | {"median_interval": medians.tolist()},
        )

    def _densities(self) -> Figure:
        rods, unit = (self.prior, self.posterior), self.intensity.unit
        lam = np.unique([np.linspace(0, rod.quantile(0.995), 150)[1:] for rod in rods])
        return Figure(
            "Parameters",
            "Rate of the exponential strength",
            f"λ (1/{unit})" if unit else "λ",
            "Density",
            [
                Series(lam, self.prior.density(lam), "prior", "dashed", -1),
                Series(lam, self.posterior.density(lam), "posterior", "line", 0),
            ],
            f"The posterior is Gamma({self.posterior.shape:g}, {self.posterior.rate:g}).",
        )


def plan_rod(case: CaseSpec) -> RodPlan:
    axis, entry = case["intensity"], case["rod"]
    levels, unit = read_levels(axis["levels"])
    design = in_unit(axis["design"], unit) if "design" in axis else None
    failures, survivals = ([in_unit(x, unit) for x in entry[k]] for k in ("failures", "survivals"))
    prior = Rod(
        minimum_strength=in_unit(entry["minimum_strength"], unit),
        shape=entry["prior"]["shape"].number(),
        rate=in_unit(entry["prior"]["rate"], unit),
    )
    with entry["failures"].blame():
        posterior = prior.updated(failures, survivals)
    if posterior.shape < _LEAST_SHAPE:
        raise entry["prior"]["shape"].error(
            "is so small that, with no failures, the strength has no useful bound",
            f"give at least {_LEAST_SHAPE}",
        )
    return RodPlan(
        case.name,
        prior,
        posterior,
        len(failures) + len(survivals),
        Intensity(axis["measure"].text(), unit.name, levels, design=design),
        case["fragility"]["confidence"].number(),
    )
