"""The keys that every kind of study accepts for hazard, risk and loss."""

import numpy as np

from pyfrag.core import parse_unit
from pyfrag.fragility.intensity import Intensity
from pyfrag.risk.assessment import Risk
from pyfrag.risk.hazard.section import HAZARD, read_site_hazard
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
    site = read_site_hazard(root["hazard"], intensity.definition, parse_unit(intensity.unit))
    of_mean = root["hazard"]["component"].text() == "mean"
    return Risk(intensity, losses, site, root["risk"]["design_life"].number(), of_mean)


def _read_losses(root: Entry) -> Losses | None:
    states = list(root.peek("limit_states"))
    if not any("loss_ratio" in state for state in states):
        return None
    ratios, rule = _loss_ratios(states), root["risk"]["vulnerability_cov"]
    silva = rule.text() == "silva-2019"
    if silva and ratios[-1] > 1:
        raise rule.error("holds for loss ratios up to 1", "lower them, or use damage-states")
    # Left unread, a `loss_cov` beside Silva's formula is reported as having no effect.
    covs = [0.0 if silva else state["loss_cov"].number() for state in states]
    names = [state["name"].text() for state in states]
    return Losses(names, np.array(ratios), np.array(covs), silva)


def _loss_ratios(states: list[Entry]) -> list[float]:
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
