"""The curves of a building class from its cloud, and how far the analyses support them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.analysis.demand_line import LinePoints
from pyfrag.analysis.method import DemandLimits
from pyfrag.analysis.table import ResponseTable
from pyfrag.core import Booleans, Floats, Status
from pyfrag.core.details import CurveDetails
from pyfrag.core.warnings import CodedWarning, count_warning
from pyfrag.fragility.added_beta import widened
from pyfrag.fragility.curve import Curve, Fragility, make_curve
from pyfrag.fragility.fits.batch import stripe_curves
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.models import LognormalCurve, TabulatedCurve
from pyfrag.fragility.resampling import Weighting
from pyfrag.fragility.support import WORDS, narrow_warnings

# GEM's limits of the regression, over the first and the last threshold.
_LOWER, _UPPER = 0.1, 1.5
# A curve needs so many analyses on each side of its threshold, and a line so many demands.
_FEWEST_ON_A_SIDE, _FEWEST_DEMANDS = 3, 10
# A line's median that is this far from that of the exceedances is doubtful, or wrong.
_DOUBTFUL, _WRONG = 1.2, 2.0
_LEAST_BETA = 1e-3
_METHOD = "lognormal"
_PROBIT = "`fragility.fit: maximum-likelihood` needs no regression."


@dataclass(frozen=True, kw_only=True)
class ClassFit:
    """With `regression` a line through the demands gives the curves, and otherwise a probit.

    `on_demand` adds the further scatter to the line's, and not to β. `widening` says how to
    extend the range of the analyses.
    """

    regression: bool
    on_demand: bool
    widening: str

    def curves(
        self, table: ResponseTable, axis: Intensity, states: Mapping[str, float], added: float
    ) -> Fragility:
        """`states` are the thresholds by name. A state without support gets no curve at all."""
        thresholds = np.array(list(states.values()))
        reached = ~table.finished | (table.demand >= thresholds[:, None])
        counted, fit = _probit(table.level, reached), _line(table, thresholds)
        fitted = _line_curves(fit, thresholds) if self.regression else counted
        if self.on_demand:
            added /= fit.get("slope", np.nan)
        analysed = [float(table.level.min()), float(table.level.max())]
        details: CurveDetails = {"analysed_range": analysed}
        curves, withheld, poor = [], dict[str, list[str]](), []
        for index, (name, outcomes) in enumerate(zip(states, reached, strict=True)):
            model, check = fitted.take(index), counted.take(index)
            ratio = float(np.exp(np.abs(np.log(model.median / check.median))))
            if why := self._why_withheld(model, outcomes, ratio):
                withheld.setdefault(why, []).append(name)
                curves.append(_no_curve(name, axis, details))
                continue
            if ratio > _DOUBTFUL:
                theirs = axis.text(float(check.median), 3)
                poor.append(f"'{name}' at {model.median:.3g} against {theirs}")
            curve = make_curve(name, _METHOD, axis, model, details=details)
            curves.append(widened(curve, axis, added))
        warnings = [
            CodedWarning("class-withheld", f"No curve is given for {_quoted(names)}: {why}")
            for why, names in withheld.items()
        ]
        if poor:
            message = (
                "The regression fits poorly, compared with where the analyses reach the threshold. "
                f"It puts the median of {', and of '.join(poor)}. {_PROBIT}"
            )
            warnings.append(CodedWarning("poor-fit", message))
        warnings += narrow_warnings(curves, axis, self.widening, ("median", "beta"))
        what = "did not converge. They count as collapses; responses.csv names them."
        warnings += count_warning("unconverged", table.status == Status.UNCONVERGED, what)
        return Fragility(curves, {"cloud": fit}, warnings)

    def _why_withheld(self, model: LognormalCurve, reached: Booleans, ratio: float) -> str | None:
        for count, what in ((reached.sum(), "reach"), ((~reached).sum(), "stay below")):
            if count < _FEWEST_ON_A_SIDE:
                return f"{count} of {reached.size:,} analyses {what} the threshold. {self.widening}"
        if np.isnan(model.median) and self.regression:
            return (
                f"the regression needs {_FEWEST_DEMANDS} demands within its limits, which rise "
                f"with intensity. {self.widening}"
            )
        if not model.beta > _LEAST_BETA:
            return "the analyses show no scatter to fit. Add motions."
        if ratio > _WRONG:
            return f"the regression puts the median far from where the analyses do. {_PROBIT}"
        return None


def _line(table: ResponseTable, thresholds: Floats) -> dict[str, float]:
    """By maximum likelihood. A collapse is a demand above the upper limit, as for GEM."""
    limits = DemandLimits(lower=_LOWER * thresholds[0], upper=_UPPER * thresholds[-1])
    demand = np.where(table.finished, table.demand, np.inf)
    points = LinePoints.of(replace(table, demands={"": demand}), limits)
    fit: dict[str, float] = {
        "count": len(table),
        "collapsed": int((~table.finished).sum()),
        "left_out": int(points.left_out.sum()),
        "censored": int(points.censored.sum()),
    }
    if points.used.sum() < _FEWEST_DEMANDS:
        return fit
    line = points.line(1.0, Weighting.plain(len(table)), 0)
    return fit | {key: float(x[0]) for key, x in vars(line).items() if line.slope[0] > 0}


def _line_curves(fit: Mapping[str, float], thresholds: Floats) -> LognormalCurve:
    a, b, scatter = (fit.get(key, np.nan) for key in ("intercept", "slope", "beta"))
    logs = np.clip((np.log(thresholds) - a) / b, -100, 100)
    return LognormalCurve(np.exp(logs), np.full(thresholds.size, scatter / b))


def _probit(level: Floats, reached: Booleans) -> LognormalCurve:
    """With one β for all states."""
    levels, index, counts = np.unique(level, return_inverse=True, return_counts=True)
    failures = np.array([np.bincount(index, own) for own in reached], dtype=float)
    return stripe_curves(levels, counts, failures, shared_beta=True)


def _no_curve(name: str, axis: Intensity, details: CurveDetails) -> Curve:
    unknown = np.full(axis.levels.size, np.nan)
    model = TabulatedCurve(axis.levels, unknown)
    return Curve(name, _METHOD, unknown, details=details, model=model, support=None).without(*WORDS)


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
