"""What a result says of a cut-off on its hazard."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pyfrag.core.details import CutOffDetails
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Fragility
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.support import label
from pyfrag.risk.checks import NOTABLE_SHARE
from pyfrag.risk.hazard.curve import CutHazard


def with_cut_off(cut: Fragility, whole: Fragility, hazard: CutHazard, axis: Intensity) -> Fragility:
    """`cut` with the shares that it lacks of the rates and losses under the `whole` hazard."""
    cut.details["hazard"]["cut_off"] = _details(hazard)
    removed = {}
    for curve, other in zip(cut.curves, whole.curves, strict=True):
        if curve.annual_rate is not None:
            share = _share(curve.annual_rate, other.annual_rate or other.annual_rate_at_least)
            if known := other.annual_rate is not None:
                curve.details["share_cut_off"] = share
            removed[f"the rate of {label(curve, cut.curves)}"] = share, known
    uncut: dict[str, Mapping[str, Any]] = {e["method"]: e for e in whole.details.get("damage", [])}
    for entry in cut.details.get("damage", []):
        if "expected_annual_loss" in entry:
            others = uncut[entry["method"]]
            loss = others.get("expected_annual_loss", others.get("expected_annual_loss_at_least"))
            share = _share(entry["expected_annual_loss"], loss)
            if known := "expected_annual_loss" in others:
                entry["share_cut_off"] = share
            method = f" ({entry['method']})" if len(uncut) > 1 else ""
            removed[f"the annual loss{method}"] = share, known
    listed = [f"{text} of {what}" for what, part in removed.items() if (text := _amount(*part))]
    if not listed:
        return cut
    message = f"{describe_cut_off(hazard, axis)} That removes {', '.join(listed)}."
    return replace(cut, warnings=[*cut.warnings, CodedWarning("hazard-cut-off", message)])


def describe_cut_off(hazard: CutHazard, axis: Intensity) -> str:
    parts = [f"below {axis.text(hazard.low, 3)} are dropped"] if hazard.low else []
    if hazard.high < math.inf:
        fate = "count at that intensity" if hazard.held else "are dropped"
        parts.append(f"above {axis.text(hazard.high, 3)} {fate}")
    return f"The hazard is cut off: earthquakes {', and those '.join(parts)}."


def _details(hazard: CutHazard) -> CutOffDetails:
    details: CutOffDetails = {"min_intensity": hazard.low} if hazard.low else {}
    if hazard.high < math.inf:
        details |= {"max_intensity": hazard.high, "tail": "held" if hazard.held else "dropped"}
    return details


def _share(cut: float, whole: float | None) -> float:
    return max(1 - cut / whole, 0.0) if whole else 0.0


def _amount(share: float, known: bool) -> str | None:
    """None if it is not worth a word. A share that is not `known` is a lower bound."""
    if share > NOTABLE_SHARE:
        return f"{'' if known else 'at least '}{100 * share:.0f} %"
    return None if known else "an unknown share"
