"""The figures and tables of one case."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.fragility.curves import TabulatedCurve
from pyfrag.output.case import Curve, Intensity
from pyfrag.output.exhibits import Exhibit, Figure, Series, Style, Table
from pyfrag.soil.column import Column
from pyfrag.studies.random_vibration.findings import Findings
from pyfrag.units import G, parse_unit

_MOST_LEVELS_SHOWN = 8


def case_exhibits(findings: Findings) -> list[Exhibit]:
    model, axis, details = findings.model, findings.model.intensity, findings.details
    exhibits: list[Exhibit] = [_mode_figure(axis, curve) for curve in findings.curves]
    exhibits += [_margin_table(axis, findings.curves)] if findings.curves else []
    exhibits += [_floor_figure(axis, floor) for floor in details["floors"]]
    exhibits += [_storey_table(axis, details["storeys"]), _period_table(axis, details["periods"])]
    exhibits.append(_input_figure(findings))
    if model.site is not None:
        exhibits += [_profile_figure(model.site), *_strain_exhibits(axis, details["soil"])]
    return exhibits


def featured_level(axis: Intensity) -> tuple[int, str]:
    """The level that is shown in detail, and its label: the design one, or two thirds up."""
    index = 2 * axis.levels.size // 3
    if axis.design is not None:
        index = int(np.abs(np.log(axis.levels / axis.design)).argmin())
    return index, _label(axis, index)


def _label(axis: Intensity, index: int) -> str:
    return f"{axis.levels[index]:.4g} {axis.unit}"


def _shown(axis: Intensity) -> list[int]:
    spread = np.linspace(0, axis.levels.size - 1, _MOST_LEVELS_SHOWN)
    return [int(index) for index in np.unique(spread.round())]


def _mode_figure(axis: Intensity, curve: Curve) -> Figure:
    x = np.union1d(axis.levels, np.linspace(axis.levels[0], axis.levels[-1], 80))
    lines: list[tuple[str, Any, Style, int]] = [
        ("Mean", curve.probability, "line", 6),
        ("95 %", curve.upper, "dashed", 3),
        ("50 %", curve.details["middle"], "dashed", 0),
        ("5 %", curve.lower, "dashed", 1),
    ]
    series = [
        Series(
            x,
            TabulatedCurve(axis.levels, table).probability(x),
            label,
            style if x.size > 1 else "points",
            colour,
        )
        for label, table, style, colour in lines
    ]
    caption = "The mean curve, and curves by confidence."
    if "series_bounds" in curve.details:
        low, high = TabulatedCurve(axis.levels, curve.details["series_bounds"]).probability(x)
        series.insert(0, Series(x, low, None, "band", -1, high))
        caption += " The shading spans the mean for fully dependent and for independent items."
    hclpf = curve.details.get("hclpf")
    return Figure(
        "Failure modes",
        curve.limit_state,
        axis.label,
        "Probability of failure",
        series,
        caption,
        x_range=(0, 1.03 * axis.levels[-1]),
        y_range=(0, None),
        marks=[(hclpf, "HCLPF")] if hclpf and hclpf <= axis.levels[-1] else [],
    )


def _margin_table(axis: Intensity, curves: Sequence[Curve]) -> Table:
    level, label = featured_level(axis)
    rows = []
    for curve in curves:
        margin = curve.details.get("margin")
        keys = ("governing", "median", "beta_r", "beta_u")
        rows.append(
            [
                curve.limit_state,
                curve.details.get("hclpf"),
                *([margin[key][level] for key in keys] if margin else ["any item", *[None] * 3]),
                curve.details["middle"][level],
                curve.probability[level],
            ]
        )
    return Table(
        "Failure modes",
        f"HCLPF, and margins at {label}",
        [
            "Limit state",
            f"HCLPF ({axis.unit})",
            "Governed by",
            "Margin",
            "βr",
            "βu",
            "P, 50 %",
            "P, mean",
        ],
        rows,
        "The HCLPF has 95 % confidence of at most 5 % probability. The margin is the median"
        " capacity over the median response; βr is its randomness and βu its uncertainty.",
    )


def _floor_figure(axis: Intensity, floor: Mapping[str, Any]) -> Figure:
    median, style = floor["spectrum"]["median"] / G, line_or_points(floor["periods"])
    return Figure(
        "Building",
        f"Floor spectra, {floor['name']}",
        "Period (s)",
        "Pseudo-acceleration (g)",
        [Series(floor["periods"], median[i], _label(axis, i), style) for i in _shown(axis)],
        f"Medians at {100 * floor['damping']:g} % damping, by intensity.",
        x_log=True,
        y_range=(0, None),
    )


def line_or_points(x: Sequence[float] | Floats) -> Style:
    return "line" if len(x) > 1 else "points"


def _storey_table(axis: Intensity, storeys: Mapping[str, Any]) -> Table:
    level, label = featured_level(axis)
    columns = [storeys["names"]]
    for action, factor in (("shear", 1e-3), ("moment", 1e-3), ("drift", 100)):
        columns += [storeys[action]["median"][level] * factor, storeys[action]["beta_r"][level]]
    return Table(
        "Building",
        f"Median peak responses at {label}",
        ["Storey", "Shear (kN)", "βr", "Moment (kN·m)", "βr", "Drift (%)", "βr"],
        list(zip(*columns, strict=True))[::-1],
        "The building is elastic. Moments are at the foot of the storey; drift leaves out the"
        " rocking of the base.",
    )


def _period_table(axis: Intensity, periods: Mapping[str, Floats]) -> Table:
    rows = [["Fixed", *periods["fixed_base"]]]
    if "on_soil" in periods:
        rows += [[f"On soil at {_label(axis, i)}", *periods["on_soil"][i]] for i in _shown(axis)]
    header = ["Base", *(f"Mode {mode}" for mode in range(1, len(rows[0])))]
    caption = "Medians over the samples." + " The soil's springs are static." * (len(rows) > 1)
    return Table("Building", "Periods (s)", header, rows, caption)


def _input_figure(findings: Findings) -> Figure:
    shape, series = findings.model.shape, []
    for point, name in enumerate(("Median", "84 %")):
        series += [
            Series(
                shape.control_periods, shape.ordinates(point), f"{name}, given", "dashed", point
            ),
            Series(
                shape.control_periods,
                findings.input_spectra[point],
                f"{name}, analysed",
                "line",
                point,
            ),
        ]
    return Figure(
        "Input and soil",
        "Input spectra",
        "Period (s)",
        "Pseudo-acceleration / PGA",
        series,
        f"They differ by at most {100 * findings.details['input']['misfit']:.1f} %.",
        x_log=True,
        y_range=(0, None),
    )


def _profile_figure(site: Column) -> Figure:
    profile = site.small_strain()
    tops = np.median(profile.tops(), axis=0)
    depths = np.append(tops, 1.1 * tops[-1]).repeat(2)[1:-1]
    low, median, high = np.quantile(profile.velocity, [0.16, 0.5, 0.84], axis=0).repeat(2, axis=1)
    series = [Series(median, depths, "Median", "line", 0)]
    if site.samples > 1:
        series += [
            Series(low, depths, "16 and 84 %", "faint", 0),
            Series(high, depths, None, "faint", 0),
        ]
    feet = tops[np.cumsum([layer.sublayers for layer in site.layers])]
    named = [
        f"{layer.name} to {foot:.3g} m"
        for layer, foot in zip(site.layers, feet, strict=True)
        if layer.name
    ]
    return Figure(
        "Input and soil",
        "Soil profile",
        "Shear-wave velocity at small strain (m/s)",
        "Depth (m)",
        series,
        f"Layers: {', '.join(named)}." if named else "",
        x_range=(0, None),
        y_range=(depths[-1], 0),
    )


def _strain_exhibits(axis: Intensity, soil: Mapping[str, Any]) -> list[Exhibit]:
    depths, strains = soil["depths"], 100 * soil["peak_strain"]
    series = [
        Series(strains[i], depths, _label(axis, i), line_or_points(depths)) for i in _shown(axis)
    ]
    columns = (
        axis.levels,
        soil["surface_pga"] / parse_unit(axis.unit).factor,
        strains.max(axis=1),
        soil["modulus_ratio"].min(axis=1),
    )
    caption = "Medians over the samples, under the median input."
    return [
        Figure(
            "Input and soil",
            "Soil strain",
            "Peak shear strain (%)",
            "Depth (m)",
            series,
            caption,
            x_log=True,
            y_range=(depths[-1] + depths[0], 0),
        ),
        Table(
            "Input and soil",
            "Site response",
            [f"Rock {axis.label}", f"Surface {axis.label}", "Largest strain (%)", "Least G/G0"],
            list(zip(*columns, strict=True)),
            caption,
        ),
    ]
