"""Hazard, risk and loss, added to the curves of any kind of study."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pyfrag.fragility import damage
from pyfrag.fragility.curves import TabulatedCurve, band
from pyfrag.fragility.hazard.curve import Hazard
from pyfrag.fragility.risk import annual_rates, convolve, probability_in
from pyfrag.output.case import Case, Curve, Intensity, draws_of, model_of
from pyfrag.output.lookup import by_method, is_defined, measure_of
from pyfrag.spec.cases import CaseSpec
from pyfrag.spec.entry import Entry
from pyfrag.spec.hazard import SiteHazard, read_site_hazard
from pyfrag.studies.context import Context
from pyfrag.studies.risk_exhibits import damage_exhibits, risk_exhibits
from pyfrag.units import parse_unit

_NOTABLE_SHARE = 0.1
_CERTAIN = 0.99
# Curves that overlap by this much are not successive states with imperfect fits.
_DISORDER = 0.25


def plan_risk(case: CaseSpec, intensity: Intensity) -> Callable[[Case, Context], Case]:
    losses = _loss_ratios(case.root.peek("limit_states"))
    site, life = None, math.nan
    if "hazard" in case.root:
        site = read_site_hazard(case["hazard"], measure_of(intensity), parse_unit(intensity.unit))
        life = case["risk"]["design_life"].number()

    def add_risk(finished: Case, context: Context) -> Case:
        if site is not None:
            finished = _with_rates(finished, site, life)
            if not finished.fragility:
                note = "there are no fragility curves, so the hazard gives no annual rate"
                finished = replace(finished, warnings=[*finished.warnings, note])
        finished = _with_damage(finished, losses, site.curve if site else None)
        if not context.report:
            return finished
        added = damage_exhibits(finished) + (risk_exhibits(finished, site) if site else [])
        return replace(finished, exhibits=[*finished.exhibits, *added])

    return add_risk


def _loss_ratios(limit_states: Entry) -> dict[str, float]:
    states = list(limit_states)
    if not any("loss_ratio" in state for state in states):
        return {}
    ratios: dict[str, float] = {}
    for state in states:
        entry = state["loss_ratio"]
        if not entry:
            raise entry.error("is missing", "give a loss ratio for every limit state, or for none")
        if entry.number() > 2:
            raise entry.error("is more than twice the replacement cost", "write 0.3 or 30 %")
        if entry.number() < max(ratios.values(), default=0):
            raise entry.error(
                "is less than that of the state before",
                "list the states from mild to severe, each with its whole loss",
            )
        ratios[state["name"].text()] = entry.number()
    return ratios


def _with_rates(case: Case, site: SiteHazard, life: float) -> Case:
    curves = [_rated(case, c, site.curve, life) if is_defined(c) else c for c in case.fragility]
    hazard = {
        "measure": str(site.measure),
        **({"site": site.site} if site.site else {}),
        "annual_rate": site.curve.rate(case.intensity.levels),
    }
    return replace(
        case,
        fragility=curves,
        details=case.details | {"hazard": hazard, "design_life": life},
        warnings=[*case.warnings, *site.warnings, *_doubts(case.intensity, curves, site)],
    )


def _supported_range(case: Case, curve: Curve) -> tuple[float, float] | None:
    """The intensities that were analysed or tested; None for a formula that holds at all."""
    model = model_of(curve)
    if "analysed_range" in curve.details:
        ends = curve.details["analysed_range"]
    elif isinstance(model, TabulatedCurve):
        ends = model.levels
    elif case.demand is not None:
        ends = case.intensity.levels
    else:
        return None
    # A curve that has reached certainty has nowhere else to go.
    certain = model.probability(ends[-1])[0] > _CERTAIN
    return float(ends[0]), math.inf if certain else float(ends[-1])


def _rated(case: Case, curve: Curve, hazard: Hazard, life: float) -> Curve:
    found = convolve(model_of(curve), hazard)
    rate = found.annual_rate
    details: dict[str, Any] = {}
    if (draws := draws_of(curve)) is not None:
        limits = band(annual_rates(draws, hazard), curve.details["confidence"])
        details["annual_rate_interval"] = limits.tolist()
    details["design_life_probability"] = probability_in(life, rate)
    if rate > 0:
        details["return_period"] = 1 / rate
        details["contributing_intensities"] = [found.intensity_at(s) for s in (0.05, 0.5, 0.95)]
        details["share_outside_hazard"] = found.share_outside(*hazard.known_range)
        if ends := _supported_range(case, curve):
            details["share_outside_levels"] = found.share_outside(*ends)
    return replace(curve, annual_rate=rate, details=curve.details | details)


def _doubts(axis: Intensity, curves: Sequence[Curve], site: SiteHazard) -> list[str]:
    doubts = []
    for key, where in (
        ("share_outside_levels", "that were analysed or tested, where the curve is extrapolated"),
        ("share_outside_hazard", "of the hazard curve, where its end slopes are extrapolated"),
    ):
        shares: dict[str, float] = {}
        for curve in curves:
            if (share := curve.details.get(key, 0.0)) > _NOTABLE_SHARE:
                shares[curve.limit_state] = max(share, shares.get(curve.limit_state, 0.0))
        if shares:
            listed = ", ".join(f"{name} {100 * share:.0f} %" for name, share in shares.items())
            doubts.append(
                f"part of the annual rate comes from outside the levels {where}: {listed}"
            )
    start = site.curve.known_range[0]
    begun = [c.limit_state for c in curves if start and c.probability_at(start)[0] > _NOTABLE_SHARE]
    if begun:
        doubts.append(
            f"the hazard curve starts at {f'{start:.3g} {axis.unit}'.strip()}, too high for "
            f"{', '.join(dict.fromkeys(begun))}: extend it to lower levels"
        )
    if site.measure.name == "sa-average":
        doubts.append(
            "the hazard does not say over which periods it averages; check that they match"
        )
    return doubts


def _with_damage(case: Case, losses: dict[str, float], hazard: Hazard | None) -> Case:
    """For each method, the probability of ending in each state, and the loss that follows."""
    if not case.ordered:
        if losses:
            note = "loss ratios are not used: these limit states are not successive damage states"
            return replace(case, warnings=[*case.warnings, note])
        return case
    levels, found, warnings = case.intensity.levels, [], list(case.warnings)
    for method, curves in by_method(case).items():
        names, models = [c.limit_state for c in curves], [model_of(c) for c in curves]
        if not all(map(is_defined, curves)) or (len(curves) < 2 and not losses):
            continue
        if crossed := damage.crossings(models, levels):
            worst = max(crossed, key=lambda crossing: crossing.excess)
            warnings.append(_crossing_note(method, names, worst, case.intensity.unit))
            if worst.excess > _DISORDER:
                continue
        entry: dict[str, Any] = {
            "method": method,
            "limit_states": names,
            "probability": damage.damage_matrix(models, levels),
        }
        if names == list(losses):
            ratios = np.array(list(losses.values()))
            entry["mean_loss_ratio"] = damage.vulnerability(models, ratios, levels)
            if hazard is not None:
                entry["expected_annual_loss"] = damage.expected_annual_loss(models, ratios, hazard)
        found.append(entry)
    priced = {entry["method"] for entry in found if "mean_loss_ratio" in entry}
    if losses and (missing := [method for method in by_method(case) if method not in priced]):
        warnings.append(
            f"no loss is given for {', '.join(missing)}: it needs a curve for each state, in order"
        )
    details = case.details | ({"damage": found} if found else {})
    return replace(case, details=details, warnings=warnings)


def _crossing_note(method: str, names: list[str], crossing: damage.Crossing, unit: str) -> str:
    milder, severer = names[crossing.milder : crossing.milder + 2]
    note = (
        f"the {method} curves cross: {severer} is more likely than {milder}, by "
        f"{crossing.excess:.2g} at {f'{crossing.intensity:.3g} {unit}'.strip()}. "
    )
    if crossing.excess > _DISORDER:
        return note + "No damage matrix is given; list the states from mild to severe"
    return (
        note + "The damage matrix raises the milder curve there; a fit with a shared β cannot cross"
    )
