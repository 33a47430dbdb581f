"""Annual rates, damage and loss, from the curves of any kind of study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.core import Floats
from pyfrag.core.details import CaseDetails, DamageDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve, Fragility, by_method
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.intervals import interval
from pyfrag.fragility.models import band
from pyfrag.risk import damage
from pyfrag.risk.checks import component_warnings, rate_warnings
from pyfrag.risk.cut_off import with_cut_off
from pyfrag.risk.evidence import RateEvidence
from pyfrag.risk.hazard.curve import CutHazard, uncut
from pyfrag.risk.hazard.sites import SiteHazard
from pyfrag.risk.loss import Losses
from pyfrag.risk.rates import annual_rates, probability_in
from pyfrag.risk.widened import rate_evidence

# Curves that overlap by this much are not successive states with imperfect fits.
_DISORDER = 0.25
# States without a rate may leave the annual loss this uncertain.
_LOSS_LEEWAY = 0.1


@dataclass(frozen=True, eq=False)
class Risk:
    """`design_life` is in years."""

    intensity: Intensity
    losses: Losses | None
    site: SiteHazard | None = None
    design_life: float = math.nan
    hazard_of_mean: bool = True  # of two horizontal components

    def assess(
        self, curves: Sequence[Curve], *, ordered: bool, component_beta: float = 0.0
    ) -> Fragility:
        """With `ordered`, the limit states are successive damage states.

        `component_beta` is the scatter of the records about the mean of their pairs.
        """
        assessed = self._assess(curves, ordered, component_beta)
        if self.site is None or not isinstance(hazard := self.site.curve, CutHazard):
            return assessed
        whole = replace(self, site=replace(self.site, curve=hazard.whole))
        plain = [replace(curve, draws=None) for curve in curves]
        return with_cut_off(assessed, whole._assess(plain, ordered, 0.0), hazard, self.intensity)

    def _assess(self, curves: Sequence[Curve], ordered: bool, component_beta: float) -> Fragility:
        curves, details, warnings = list(curves), CaseDetails(), []
        evidence: list[RateEvidence] = []
        if (site := self.site) is not None:
            evidence = [rate_evidence(curve, site.curve) for curve in curves]
            curves = [self._rated(e) if _has_rate(e.curve) else e.curve for e in evidence]
            details["hazard"] = {
                "measure": str(site.measure),
                "annual_rate": uncut(site.curve).rate(self.intensity.levels),
            }
            if site.site:
                details["hazard"]["site"] = site.site
            details["design_life"] = self.design_life
            warnings += [*site.warnings, *rate_warnings(self.intensity, curves, evidence, site)]
            if self.intensity.scaling and curves:
                message = (
                    "The curves are against the mean of a set, so their β includes the scatter of "
                    "its motions' intensities. The hazard includes that too, so rates and losses "
                    "tend to be too high. For risk, remove `intensity.scaling`."
                )
                warnings.append(CodedWarning("hazard-set-scaled", message))
            elif self.hazard_of_mean:
                warnings += component_warnings(curves, uncut(site.curve), component_beta)
        if ordered:
            entries, own = self._damage(curves, evidence)
            warnings += own
            if entries:
                details["damage"] = entries
        elif self.losses:
            message = (
                "Loss ratios are not used: these limit states are not successive damage states."
            )
            warnings.append(CodedWarning("loss-not-given", message))
        return Fragility(curves, details, warnings)

    def _rated(self, evidence: RateEvidence) -> Curve:
        curve, hazard, convolution = evidence.curve, evidence.hazard, evidence.convolution
        rate, details = evidence.rate, curve.details.copy()
        if evidence.is_too_narrow or evidence.is_too_coarse:
            if evidence.at_least > 0:
                details["annual_rate_at_least"] = evidence.at_least
            return replace(curve, details=details).without("annual_rate")
        if curve.draws is not None:
            ends = band(annual_rates(curve.draws, hazard), details["confidence"])
            details["annual_rate_interval"] = interval(
                ends, rate, evidence.leeway if evidence.is_table else None
            )
        details["design_life_probability"] = probability_in(self.design_life, rate)
        if rate > 0:
            details["return_period"] = 1 / rate
            details["contributing_intensities"] = [
                convolution.intensity_at(s) for s in (0.05, 0.5, 0.95)
            ]
            details["share_outside_hazard"] = convolution.share_outside(*hazard.known_range)
            if curve.support is not None:
                details["share_outside_levels"] = float(sum(evidence.guessed))
        return replace(curve, annual_rate=rate, details=details)

    def _damage(
        self, curves: Sequence[Curve], evidence: Sequence[RateEvidence]
    ) -> tuple[list[DamageDetails], list[CodedWarning]]:
        """For each method, the probability of ending in each state, and the loss that follows."""
        levels, losses, entries, warnings = self.intensity.levels, self.losses, [], []
        for method, own in by_method(curves).items():
            names, models = [c.limit_state for c in own], [c.model for c in own]
            if not all(c.is_defined for c in own) or (len(own) < 2 and not losses):
                continue
            if crossed := damage.crossings(models, levels, self.site.curve if self.site else None):
                worst = max(crossed, key=lambda crossing: crossing.excess)
                warnings.append(_crossing_warning(method, names, worst, self.intensity))
                if worst.excess > _DISORDER:
                    continue
            entry: DamageDetails = {
                "method": method,
                "limit_states": names,
                "probability": damage.damage_matrix(models, levels),
            }
            if losses and names == losses.states:
                entry["mean_loss_ratio"], entry["loss_cov"] = losses.mean_and_cov(models, levels)
                if self.site is not None:
                    behind = [e for e in evidence if e.curve.method == method]
                    entry |= _annual_loss(own, behind, losses.ratios)
                    if "expected_annual_loss" not in entry:
                        message = f"No annual loss is given for {method}, since a rate is withheld."
                        warnings.append(CodedWarning("loss-not-given", message))
            entries.append(entry)
        priced = {entry["method"] for entry in entries if "mean_loss_ratio" in entry}
        if losses and (missing := ", ".join(m for m in by_method(curves) if m not in priced)):
            message = f"No loss is given for {missing}: it needs a curve for each state, in order."
            warnings.append(CodedWarning("loss-not-given", message))
        return entries, warnings


def _has_rate(curve: Curve) -> bool:
    return curve.is_defined and "annual_rate" not in curve.withheld


def _annual_loss(
    curves: Sequence[Curve], evidence: Sequence[RateEvidence], ratios: Floats
) -> DamageDetails:
    """The loss if the states without a rate matter little to it, and otherwise a bound."""
    loss = damage.expected_annual_loss([c.model for c in curves], ratios, evidence[0].hazard)
    least, unknown = 0.0, 0.0
    for step, curve, behind in zip(np.diff(ratios, prepend=0), curves, evidence, strict=True):
        least += step * (curve.annual_rate or curve.annual_rate_at_least or 0.0)
        if step and curve.annual_rate is None:
            unknown += step * (
                behind.at_most - behind.at_least if _has_rate(behind.curve) else np.inf
            )
    if unknown <= _LOSS_LEEWAY * loss:
        return {"expected_annual_loss": loss}
    return {"expected_annual_loss_at_least": least} if least else {}


def _crossing_warning(
    method: str, names: list[str], crossing: damage.Crossing, axis: Intensity
) -> CodedWarning:
    milder, severer = names[crossing.milder : crossing.milder + 2]
    outcome = "The damage matrix raises the milder curve there; a fit with a shared β cannot cross"
    if crossing.excess > _DISORDER:
        outcome = "No damage matrix is given; list the states from mild to severe"
    return CodedWarning(
        "curves-cross",
        f"The {method} curves cross: {severer} is more likely than {milder}, by "
        f"{crossing.excess:.2g} at {axis.text(crossing.intensity, 3)}. {outcome}.",
    )
