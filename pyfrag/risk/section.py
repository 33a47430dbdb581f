"""The keys that every kind of study accepts for hazard, risk and loss."""

from collections.abc import Mapping

import numpy as np

from pyfrag.core import InputError, Problems, parse_unit
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.intensity import Intensity
from pyfrag.risk.assessment import Risk
from pyfrag.risk.hazard.section import HAZARD, OtherMeasureError, read_site_hazard
from pyfrag.risk.loss import Losses
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import choice, number, section

RISK_KEYS = {
    "hazard": HAZARD,
    "risk": section(
        "What to work out from the annual rates and the loss ratios.",
        design_life=number(
            "For the probability of each limit state.", "calendar time", above=0, default="50 yr"
        ),
        vulnerability_cov=choice(
            "The COV of the loss at each level: from its spread over the `damage-states`, or from "
            "its mean alone by the empirical formula of `silva-2019`.",
            ["damage-states", "silva-2019"],
            default="damage-states",
        ),
    ),
}

# Those of a limit state.
LOSS_KEYS = {
    "loss_ratio": number(
        "Loss in this state as a share of replacement cost; needed on every state or none.", least=0
    ),
    "loss_cov": number("Coefficient of variation of that loss.", least=0, most=5, default=0),
}


def read_risk(root: Entry, intensity: Intensity) -> Risk:
    losses = _read_losses(root)
    if "hazard" not in root:
        return Risk(intensity, losses)
    return _with_hazard(root, root["hazard"], intensity, losses)


def read_risks(root: Entry, axes: Mapping[str, Intensity]) -> tuple[list[Risk], list[CodedWarning]]:
    """For each axis, from the one of several hazards that is in its measure, and without losses.

    The keys of `axes` say whose they are.
    """
    if "hazard" not in root:
        return [Risk(axis, None) for axis in axes.values()], []
    hazards, problems, risks = list(root["hazard"]), Problems(), []
    unused = dict(enumerate(hazards))
    for whose, axis in axes.items():
        with problems.collect():
            index, risk = _in_measure(root, hazards, axis, whose)
            risks.append(risk)
            unused.pop(index, None)
    problems.raise_any()
    warnings = []
    for index, entry in unused.items():
        entry.allow_unused(*(key for key, _ in entry.items()))
        message = f"hazard[{index}] is not used, since no class has its measure."
        warnings.append(CodedWarning("hazard-unused", message))
    if len(sites := {risk.site.site for risk in risks if risk.site and risk.site.site}) > 1:
        message = f"The hazards are for different sites: {'; '.join(sorted(sites))}."
        warnings.append(CodedWarning("hazard-sites-differ", message))
    return risks, warnings


def _in_measure(root: Entry, hazards: list[Entry], axis: Intensity, whose: str) -> tuple[int, Risk]:
    found, refusals = {}, list[InputError]()
    for index, entry in enumerate(hazards):
        try:
            found[index] = _with_hazard(root, entry, axis, None)
        except OtherMeasureError as error:
            refusals.append(error)
    if len(found) > 1:
        raise hazards[max(found)].error(f"is a second hazard in {axis.definition}", "keep one")
    if not found:
        fix = "add a hazard in that measure to a list, or change the classes' measure"
        if any("`interpolate: true`" in str(refusal) for refusal in refusals):
            fix += ", or add `interpolate: true`"
        raise root["hazard"].error(
            f"has no curve in {axis.definition}, the measure of {whose}", fix
        )
    return found.popitem()


def _with_hazard(root: Entry, hazard: Entry, intensity: Intensity, losses: Losses | None) -> Risk:
    site = read_site_hazard(hazard, intensity.definition, parse_unit(intensity.unit))
    of_mean = hazard["component"].text() == "mean"
    return Risk(intensity, losses, site, root["risk"]["design_life"].number(), of_mean)


def _read_losses(root: Entry) -> Losses | None:
    states = list(root.peek("limit_states"))
    if not any("loss_ratio" in state for state in states):
        return None
    ratios, rule = loss_ratios(states), root["risk"]["vulnerability_cov"]
    silva = rule.text() == "silva-2019"
    if silva and ratios[-1] > 1:
        raise rule.error("holds for loss ratios up to 1", "lower them, or use damage-states")
    # Left unread, a `loss_cov` beside Silva's formula is reported as having no effect.
    covs = [0.0 if silva else state["loss_cov"].number() for state in states]
    names = [state["name"].text() for state in states]
    return Losses(names, np.array(ratios), np.array(covs), silva)


def loss_ratios(states: list[Entry]) -> list[float]:
    ratios: list[float] = []
    for state in states:
        entry = state["loss_ratio"]
        if not entry:
            raise entry.error("is missing", "give a loss ratio for every limit state, or for none")
        if entry.number() > 2:
            raise entry.error("is more than twice the replacement cost", "write 0.3 or 30 %")
        if entry.number() < max(ratios, default=0):
            raise entry.error(
                "is less than that of the state before",
                "list the states from mild to severe, each with its whole loss",
            )
        ratios.append(entry.number())
    return ratios
