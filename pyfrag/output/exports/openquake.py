"""OpenQuake's fragility model, NRML 0.5."""

import math
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pyfrag.errors import InputError
from pyfrag.fragility.curves import LognormalCurve
from pyfrag.output.exports.components import Component, Export, numbers, tabulate
from pyfrag.units import G

_UNITS = {"pga": G, "sa": G, "sa-average": G, "pgv": 0.01, "pgd": 0.01}  # g, cm/s and cm


def export(parts: Sequence[Component]) -> Export:
    """A model has one list of limit states, so each different list gets its own file."""
    models: dict[tuple[str, ...], list[Component]] = {}
    for part in parts:
        models.setdefault(tuple(part.states), []).append(part)
    files = {
        f"pyfrag-openquake{f'-{number}' * (number > 1)}.xml": _document(group)
        for number, group in enumerate(models.values(), 1)
    }
    averaged = any(part.measure.name == "sa-average" for part in parts)
    return Export(files, ["OpenQuake must average AvgSA over the study's periods"] * averaged)


def axis(part: Component) -> tuple[str, float]:
    """OpenQuake's name for the measure, and the factor to its unit."""
    measure = part.measure
    part.require_standard_damping()
    target = replace(measure, name="sa") if measure.name == "sd" else measure
    factor = measure.factor_to(target)
    if target.name not in _UNITS or factor is None or part.unit.dimension != measure.dimension:
        raise InputError(
            f"OpenQuake takes curves against ground motion, and these are against {measure}",
            fix="use pga, pgv, sa-average, or sa or sd with a period",
        )
    return str(target), part.unit.factor * factor / _UNITS[target.name]


def _document(parts: Sequence[Component]) -> bytes:
    root = Element("nrml", xmlns="http://openquake.org/xmlns/nrml/0.5")
    model = SubElement(
        root, "fragilityModel", id="pyfrag", assetCategory="buildings", lossCategory="structural"
    )
    titles = "; ".join(part.title for part in parts)
    # XML has no way to write a control character.
    SubElement(model, "description").text = "".join(c if c.isprintable() else " " for c in titles)
    SubElement(model, "limitStates").text = " ".join(parts[0].states)
    model.extend([_function(part) for part in parts])
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _function(part: Component) -> Element:
    measure, factor = axis(part)
    # A very large β overflows the moments, so such a curve goes as a table too.
    lognormal = [c for c in part.curves if isinstance(c, LognormalCurve) and c.beta < 5]
    if len(lognormal) < len(part.curves):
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
