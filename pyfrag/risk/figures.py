"""Figures and tables of damage, loss and risk."""

from collections.abc import Sequence

import numpy as np

from pyfrag.core import evenly_spread
from pyfrag.core.details import DamageDetails
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table, cell_text, interval_text
from pyfrag.fragility.curve import Curve, Fragility
from pyfrag.fragility.intensity import Intensity
from pyfrag.fragility.support import figure_cell
from pyfrag.risk.assessment import Risk
from pyfrag.risk.cut_off import describe_cut_off
from pyfrag.risk.hazard.curve import CutHazard, HazardCurve, uncut
from pyfrag.risk.hazard.sites import SiteHazard
from pyfrag.risk.rates import convolve

_DAMAGE, _RISK = "Damage and loss", "Annual risk"
_MOST_ROWS = 15


def risk_figures(risk: Risk, assessment: Fragility) -> list[FigureOrTable]:
    axis, site = risk.intensity, risk.site
    entries = assessment.details.get("damage", [])
    figures = _damage_figures(axis, entries)
    if risk.losses and (priced := [entry for entry in entries if "mean_loss_ratio" in entry]):
        figures.append(_vulnerability_figure(axis, priced, silva=risk.losses.silva))
    if site is None:
        return figures
    cut = describe_cut_off(site.curve, axis) if isinstance(site.curve, CutHazard) else ""
    if rows := [(e["method"], loss) for e in entries if (loss := loss_cell(e)) is not None]:
        header = ["Method", "% of replacement cost"]
        figures.append(Table(_DAMAGE, "Expected annual loss", header, rows, cut))
    rated = [curve for curve in assessment.curves if curve.annual_rate is not None]
    figures.append(_hazard_figure(axis, site, cut))
    if contributing := [curve for curve in rated if curve.annual_rate]:
        figures.append(_contribution_figure(axis, contributing, site))
    if listed := [c for c in assessment.curves if c in rated or c.annual_rate_at_least]:
        figures.append(_rate_table(listed, risk.design_life, cut))
    if rated:
        figures.append(_source_table(axis, rated))
    return figures


def _damage_figures(axis: Intensity, entries: Sequence[DamageDetails]) -> list[FigureOrTable]:
    figures: list[FigureOrTable] = []
    for entry in entries:
        names, matrix = ["no damage", *entry["limit_states"]], entry["probability"]
        if entry is entries[0] and axis.levels.size > 1:
            tops = np.cumsum(matrix[::-1], axis=0)[::-1]
            series = [
                Series(axis.levels, tops[k] - matrix[k], name, "area", k - 1, tops[k])
                for k, name in enumerate(names)
            ]
            title = f"Damage states, {entry['method']}"
            caption = "The depth of each layer is the probability of ending in that state."
            figures.append(
                Figure(_DAMAGE, title, axis.label, "Probability", series, caption, y_range=(0, 1))
            )
        columns = [axis.levels, *matrix]
        if "mean_loss_ratio" in entry:
            names += ["Mean loss ratio", "COV of the loss"]
            columns += [entry["mean_loss_ratio"], entry["loss_cov"]]
        rows = np.transpose(columns)[evenly_spread(axis.levels.size, _MOST_ROWS)].tolist()
        title = f"Damage probability matrix, {entry['method']}"
        figures.append(Table(_DAMAGE, title, [axis.label, *names], rows))
    return figures


def _vulnerability_figure(axis: Intensity, priced: list[DamageDetails], *, silva: bool) -> Figure:
    series = []
    for colour, entry in enumerate(priced):
        mean, cov = entry["mean_loss_ratio"], entry["loss_cov"]
        series += [
            Series(
                axis.levels, mean * np.maximum(1 - cov, 0), None, "band", colour, mean * (1 + cov)
            ),
            Series(axis.levels, mean, entry["method"], "line", colour),
        ]
    source = "by Silva's (2019) formula" if silva else "over the damage states"
    caption = f"A band is the mean times 1 ± the COV of the loss, {source}. It is no interval."
    return Figure(
        _DAMAGE, "Vulnerability", axis.label, "Mean loss ratio", series, caption, y_range=(0, None)
    )


def loss_cell(entry: DamageDetails) -> float | str | None:
    """The expected annual loss in per cent, or its lower bound."""
    if "expected_annual_loss_at_least" in entry:
        return f"> {cell_text(100 * entry['expected_annual_loss_at_least'])}"
    return 100 * entry["expected_annual_loss"] if "expected_annual_loss" in entry else None


def _hazard_figure(axis: Intensity, site: SiteHazard, cut: str) -> Figure:
    hazard, cuts = uncut(site.curve), []
    if isinstance(site.curve, CutHazard):
        cuts = [end for end in (site.curve.low, site.curve.high) if 0 < end < np.inf]
    ends = np.concatenate([axis.levels, hazard.levels, cuts])
    x = np.geomspace(ends.min() / 1.5, ends.max() * 1.5, 200)
    if isinstance(hazard, HazardCurve) and hazard.levels.size < x.size:
        x = np.union1d(x, hazard.levels)
    rate = hazard.rate(x)
    rate = np.where(rate > 1e-12, rate, np.nan)
    low, high = hazard.known_range
    series = [Series(x, np.where((x >= low) & (x <= high), rate, np.nan), "given", "line", 0)]
    if low > 0:
        outside = np.where((x <= low) | (x >= high), rate, np.nan)
        series.append(Series(x, outside, "extrapolated", "dashed", 0))
    return Figure(
        _RISK,
        f"Hazard at {site.site}" if site.site else "Hazard",
        axis.label,
        "Annual rate of exceedance",
        series,
        f"Given in {site.measure}. {cut}".rstrip(),
        x_log=True,
        y_log=bool(np.isfinite(rate).any()),
        marks=[(end, "cut-off") for end in cuts],
    )


def _contribution_figure(axis: Intensity, curves: list[Curve], site: SiteHazard) -> Figure:
    several = len({curve.limit_state for curve in curves}) > 1
    shown = [c for c in curves if c.method == curves[0].method] if several else curves
    series = []
    for curve in shown:
        convolution = convolve(curve.model, site.curve)
        x = np.geomspace(convolution.intensity_at(0.002), convolution.intensity_at(0.998), 100)
        share = np.interp(x, convolution.intensities, convolution.shares)
        series.append(Series(x, share, curve.limit_state if several else curve.method))
    caption = "Each line is steepest where most of the annual rate arises."
    if isinstance(site.curve, CutHazard) and site.curve.held:
        caption += " What it lacks of 1 comes from the earthquakes that are held at the cut-off."
    return Figure(
        _RISK,
        "Which intensities contribute" + (f", {shown[0].method}" if several else ""),
        axis.label,
        "Share of the rate from below",
        series,
        caption,
        x_log=True,
        y_range=(0, 1.02),
    )


def _rate_table(curves: list[Curve], design_life: float, cut: str) -> Table:
    header = ["Limit state", "Method", "Annual rate", "Interval", "Return period (yr)"]
    rows = [
        [
            curve.limit_state,
            curve.method,
            figure_cell(curve, "annual_rate"),
            interval_text(curve.details.get("annual_rate_interval")),
            curve.details.get("return_period"),
            curve.details.get("design_life_probability"),
        ]
        for curve in curves
    ]
    caption = "The interval carries the uncertainty of the fragility only, not that of the hazard."
    return Table(
        _RISK,
        "Annual rates",
        [*header, f"Probability in {design_life:g} yr"],
        rows,
        f"{caption} {cut}".rstrip(),
    )


def _source_table(axis: Intensity, curves: list[Curve]) -> Table:
    def percent(share: float | None) -> str | None:
        return None if share is None else f"{100 * share:.1f} %"

    shares = {
        "Outside the levels": [curve.details.get("share_outside_levels") for curve in curves],
        "Outside the hazard": [curve.details.get("share_outside_hazard") for curve in curves],
    }
    if any("share_cut_off" in curve.details for curve in curves):
        shares["Uncut rate removed"] = [curve.details.get("share_cut_off") for curve in curves]
    rows = [
        [
            curve.limit_state,
            curve.method,
            interval_text(curve.details.get("contributing_intensities")),
            *map(percent, own),
        ]
        for curve, *own in zip(curves, *shares.values(), strict=True)
    ]
    return Table(
        _RISK,
        "Where the rates come from",
        ["Limit state", "Method", axis.label, *shares],
        rows,
        "The middle 90 % of each rate arises in this range of intensity. The shares from outside "
        "the analysed or tested levels, and from outside the hazard curve, rest on extrapolation.",
    )
