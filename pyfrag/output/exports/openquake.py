"""OpenQuake's fragility model, NRML 0.5."""

import math
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pyfrag.core import InputError, parse_unit
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.models import LognormalCurve
from pyfrag.motion.measures import SA, SD, Measure
from pyfrag.output.exports.components import Component, Export, Renamed, numbers, renamed, tabulate


def export(parts: Sequence[Component]) -> Export:
    """A model has one list of limit states, so each different list gets its own file."""
    parts, warnings = with_valid_ids(parts)
    models: dict[tuple[str, ...], list[Component]] = {}
    for part in parts:
        models.setdefault(tuple(part.states), []).append(part)
    files = {
        f"pyfrag-openquake{f'-{number}' if number > 1 else ''}.xml": _document(group)
        for number, group in enumerate(models.values(), 1)
    }
    warnings += periods_warnings(parts)
    if any(map(_continuous_curves, parts)):
        message = (
            "With steps_per_interval above 1, OpenQuake's classical damage integrates continuous "
            "functions on a coarse grid, and can overstate annual rates eightfold. Leave that "
            "setting at 1, or export with --tables."
        )
        warnings.append(CodedWarning("export-continuous", message))
    return files, warnings


def with_valid_ids(parts: Sequence[Component]) -> Renamed:
    return renamed(parts, "[#'\"]", "OpenQuake takes no # and no quotation mark in an id")


def periods_warnings(parts: Sequence[Component]) -> list[CodedWarning]:
    measures = dict.fromkeys(p.measure for p in parts if p.measure.kind.periods == "several")
    return [_periods_warning(measure) for measure in measures]


def _periods_warning(measure: Measure) -> CodedWarning:
    listed = ", ".join(f"{period:.4g}" for period in measure.averaged_periods)
    periods = f"the study's periods ({listed} s)" if listed else "the study's periods"
    if measure.period is None:
        source = f"GenericGmpeAvgSA with avg_periods set to {periods}"
        other = f"{measure}(T)"
    else:
        source = f"a model that averages over {periods}, such as GmpeIndirectAvgSA"
        other = f"plain {measure.kind.symbol}"
    return CodedWarning(
        "export-periods",
        f"The curves are written against {measure}, so OpenQuake's hazard must come from "
        f"{source}. There, {other} is another measure.",
    )


def axis(part: Component) -> tuple[str, float]:
    """OpenQuake's name for the measure, and the factor to its unit."""
    measure = part.measure
    part.require_standard_damping()
    target = replace(measure, name=SA.name) if measure.kind is SD else measure
    factor, unit = measure.factor_to(target), target.kind.customary_unit
    if unit is None or factor is None or part.unit.dimension != measure.kind.dimension:
        raise InputError(
            f"OpenQuake takes curves against ground motion, and these are against {measure}",
            fix="use a measure of ground motion, with its period if it is spectral",
        )
    return str(target), part.unit.factor * factor / parse_unit(unit).factor


def _document(parts: Sequence[Component]) -> bytes:
    states = Element("limitStates")
    states.text = " ".join(parts[0].states)
    return nrml("fragilityModel", parts, [states, *map(_function, parts)])


def nrml(kind: str, parts: Sequence[Component], contents: Sequence[Element]) -> bytes:
    root = Element("nrml", xmlns="http://openquake.org/xmlns/nrml/0.5")
    model = SubElement(
        root, kind, id="pyfrag", assetCategory="buildings", lossCategory="structural"
    )
    titles = "; ".join(part.title for part in parts)
    if parts[0].building:
        titles = f"Building classes: {first_few([part.name for part in parts])}"
    # XML has no way to write a control character.
    SubElement(model, "description").text = "".join(c if c.isprintable() else " " for c in titles)
    model.extend(contents)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _continuous_curves(part: Component) -> list[LognormalCurve]:
    """All the curves, or none if the component goes as a table."""
    # A very large β overflows the moments, so such a curve goes as a table too.
    lognormal = [c for c in part.curves if isinstance(c, LognormalCurve) and c.beta < 5]
    return [] if part.as_table or len(lognormal) < len(part.curves) else lognormal


def _function(part: Component) -> Element:
    measure, factor = axis(part)
    if not (lognormal := _continuous_curves(part)):
        function = Element("fragilityFunction", id=part.name, format="discrete")
        x, table = tabulate(part.curves)
        SubElement(function, "imls", imt=measure).text = numbers(x * factor, " ")
        for state, row in zip(part.states, table, strict=True):
            SubElement(function, "poes", ls=state).text = numbers(row.round(14), " ")
        return function
    function = Element("fragilityFunction", id=part.name, format="continuous", shape="logncdf")
    # OpenQuake clamps intensities to these limits, and spreads its own grid between them.
    low = factor * min(float(curve.intensity_at(1e-10)) for curve in lognormal)
    high = factor * max(float(curve.intensity_at(1 - 1e-4)) for curve in lognormal)
    SubElement(function, "imls", imt=measure, minIML=f"{low:.6g}", maxIML=f"{high:.6g}")
    for state, curve in zip(part.states, lognormal, strict=True):
        # These are the moments of the capacity itself, not of its logarithm.
        mean = factor * curve.median * math.exp(curve.beta**2 / 2)
        deviation = mean * math.sqrt(math.expm1(curve.beta**2))
        SubElement(function, "params", ls=state, mean=f"{mean:.10g}", stddev=f"{deviation:.10g}")
    return function
