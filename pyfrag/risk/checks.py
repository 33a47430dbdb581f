"""Warnings about annual rates."""

from collections.abc import Iterator, Sequence

import numpy as np

from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.support import coarse_warnings, label
from pyfrag.risk.evidence import RateEvidence
from pyfrag.risk.hazard.curve import Hazard
from pyfrag.risk.hazard.sites import SiteHazard

NOTABLE_SHARE = 0.1


def rate_warnings(
    axis: Intensity, curves: Sequence[Curve], evidence: Sequence[RateEvidence], site: SiteHazard
) -> Iterator[CodedWarning]:
    if not curves:
        message = "There are no fragility curves, so the hazard gives no annual rate."
        yield CodedWarning("hazard-unused", message)
    rated = [(c, e) for c, e in zip(curves, evidence, strict=True) if e.curve is not c]
    yield from coarse_warnings(
        curves,
        ([e.leeway] if e.leeway and not e.is_too_narrow else [] for e in evidence),
        axis,
        "Add levels there.",
    )
    if narrow := [_beyond(axis, c, curves, e) for c, e in rated if e.is_too_narrow]:
        yield CodedWarning(
            "rate-withheld",
            "No annual rate is given where most of it would come from outside the levels that "
            f"were analysed or tested: {', '.join(narrow)}.",
        )
    yield from _share_warning(
        "rate-outside-levels",
        "that were analysed or tested, where the curve is extrapolated",
        [(curve.limit_state, curve.details.get("share_outside_levels", 0.0)) for curve in curves],
    )
    yield from _share_warning(
        "rate-outside-hazard",
        "of the hazard curve, where its end slopes are extrapolated",
        [(curve.limit_state, curve.details.get("share_outside_hazard", 0.0)) for curve in curves],
    )
    if any(0 < (curve.annual_rate or 0) < 100 * site.noise for curve in curves):
        yield CodedWarning(
            "hazard-tail-cut",
            f"The hazard curve was cut where its rates, of at most {site.noise:.1g} a year, turn "
            "to noise. An annual rate is so small that this could change it by more than 1 %.",
        )
    start = site.curve.known_range[0]
    if begun := [
        c.limit_state for c in curves if start and c.probability_at(start)[0] > NOTABLE_SHARE
    ]:
        yield CodedWarning(
            "hazard-starts-high",
            f"The hazard curve starts at {axis.text(start, 3)}, too high for "
            f"{', '.join(dict.fromkeys(begun))}: extend it to lower levels.",
        )


def component_warnings(
    curves: Sequence[Curve], hazard: Hazard, beta: float
) -> Iterator[CodedWarning]:
    """One component exceeds a level more often than the mean of two, by exp(k² β² / 2)."""
    middles = [c.details["contributing_intensities"][1] for c in curves if c.annual_rate]
    if not (beta and middles):
        return
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.log(np.divide(*hazard.rate(np.outer([0.9, 1.1], middles)))) / np.log(1.1 / 0.9)
    if (excess := np.expm1((np.median(slopes) * beta) ** 2 / 2)) > NOTABLE_SHARE / 2:
        yield CodedWarning(
            "hazard-component",
            f"The curves are for single components, which scatter by {beta:.2f} about the mean of "
            f"their pair. If the hazard is for that mean, the true rates are about {excess:.0%} "
            "higher. If it is for one component, write `hazard.component: single`.",
        )


def _beyond(axis: Intensity, curve: Curve, among: Sequence[Curve], evidence: RateEvidence) -> str:
    assert curve.support is not None
    above = bool(evidence.guessed[1] > evidence.guessed[0])
    end = axis.text(curve.support[above], 4)
    return f"{label(curve, among)} {'above' if above else 'below'} {end}"


def _share_warning(
    code: str, where: str, shares: list[tuple[str, float]]
) -> Iterator[CodedWarning]:
    largest: dict[str, float] = {}
    for name, share in shares:
        if share > largest.get(name, NOTABLE_SHARE):
            largest[name] = share
    if listed := ", ".join(f"{name} {100 * share:.0f} %" for name, share in largest.items()):
        message = f"Part of the annual rate comes from outside the levels {where}: {listed}."
        yield CodedWarning(code, message)
