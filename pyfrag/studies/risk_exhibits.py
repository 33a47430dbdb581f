"""Figures and tables of damage, loss and risk."""

import numpy as np

from pyfrag.fragility.hazard.curve import HazardCurve
from pyfrag.fragility.risk import convolve
from pyfrag.output.case import Case, Curve, model_of
from pyfrag.output.exhibits import Exhibit, Figure, Series, Table
from pyfrag.output.summary import interval_text
from pyfrag.spec.hazard import SiteHazard

_DAMAGE, _RISK = "Damage and loss", "Annual risk"
_MOST_ROWS = 15


def damage_exhibits(case: Case) -> list[Exhibit]:
    entries, axis = case.details.get("damage", []), case.intensity
    exhibits: list[Exhibit] = []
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
            exhibits.append(
                Figure(_DAMAGE, title, axis.label, "Probability", series, caption, y_range=(0, 1))
            )
        columns = [axis.levels, *matrix]
        if "mean_loss_ratio" in entry:
            names, columns = [*names, "Mean loss ratio"], [*columns, entry["mean_loss_ratio"]]
        rows = list(zip(*columns, strict=True))[:: -(-axis.levels.size // _MOST_ROWS)]
        title = f"Damage probability matrix, {entry['method']}"
        exhibits.append(Table(_DAMAGE, title, [axis.label, *names], rows))
    if priced := [entry for entry in entries if "mean_loss_ratio" in entry]:
        series = [Series(axis.levels, e["mean_loss_ratio"], e["method"]) for e in priced]
        exhibits.append(
            Figure(
                _DAMAGE, "Vulnerability", axis.label, "Mean loss ratio", series, y_range=(0, None)
            )
        )
    if losses := [e for e in entries if "expected_annual_loss" in e]:
        rows = [(e["method"], 100 * e["expected_annual_loss"]) for e in losses]
        exhibits.append(
            Table(_DAMAGE, "Expected annual loss", ["Method", "% of replacement cost"], rows)
        )
    return exhibits


def risk_exhibits(case: Case, site: SiteHazard) -> list[Exhibit]:
    rated = [curve for curve in case.fragility if curve.annual_rate is not None]
    exhibits: list[Exhibit] = [_hazard_figure(case, site)]
    if contributing := [curve for curve in rated if curve.annual_rate]:
        exhibits.append(_contribution_figure(case, contributing, site))
    if rated:
        exhibits += [_rate_table(case, rated), _source_table(case, rated)]
    return exhibits


def _hazard_figure(case: Case, site: SiteHazard) -> Figure:
    hazard, levels = site.curve, case.intensity.levels
    ends = np.concatenate([levels, hazard.levels])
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
        case.intensity.label,
        "Annual rate of exceedance",
        series,
        f"Given in {site.measure}.",
        x_log=True,
        y_log=bool(np.isfinite(rate).any()),
    )


def _contribution_figure(case: Case, curves: list[Curve], site: SiteHazard) -> Figure:
    several = len({curve.limit_state for curve in curves}) > 1
    shown = [c for c in curves if c.method == curves[0].method] if several else curves
    series = []
    for curve in shown:
        found = convolve(model_of(curve), site.curve)
        x = np.geomspace(found.intensity_at(0.002), found.intensity_at(0.998), 100)
        share = np.interp(x, found.intensities, found.shares)
        series.append(Series(x, share, curve.limit_state if several else curve.method))
    return Figure(
        _RISK,
        "Which intensities contribute" + f", {shown[0].method}" * several,
        case.intensity.label,
        "Share of the rate from below",
        series,
        "Each line is steepest where most of the annual rate arises.",
        x_log=True,
        y_range=(0, 1.02),
    )


def _rate_table(case: Case, curves: list[Curve]) -> Table:
    header = ["Limit state", "Method", "Annual rate", "Interval", "Return period (yr)"]
    rows = [
        [
            curve.limit_state,
            curve.method,
            curve.annual_rate,
            interval_text(curve.details.get("annual_rate_interval")),
            curve.details.get("return_period"),
            curve.details["design_life_probability"],
        ]
        for curve in curves
    ]
    return Table(
        _RISK,
        "Annual rates",
        [*header, f"Probability in {case.details['design_life']:g} yr"],
        rows,
        "The interval carries the uncertainty of the fragility only, not that of the hazard.",
    )


def _source_table(case: Case, curves: list[Curve]) -> Table:
    def percent(curve: Curve, key: str) -> str | None:
        return f"{100 * curve.details[key]:.1f} %" if key in curve.details else None

    rows = [
        [
            curve.limit_state,
            curve.method,
            interval_text(curve.details.get("contributing_intensities")),
            percent(curve, "share_outside_levels"),
            percent(curve, "share_outside_hazard"),
        ]
        for curve in curves
    ]
    return Table(
        _RISK,
        "Where the rates come from",
        ["Limit state", "Method", case.intensity.label, "Outside the levels", "Outside the hazard"],
        rows,
        "The middle 90 % of each rate arises in this range of intensity. The shares from outside "
        "the analysed or tested levels, and from outside the hazard curve, rest on extrapolation.",
    )
