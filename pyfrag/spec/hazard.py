"""The `hazard` section, turned into a hazard curve on the axis of a study's curves."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pyfrag.fragility.hazard.curve import Hazard, HazardCurve, PowerLaw
from pyfrag.fragility.hazard.readers.any_format import read_hazard
from pyfrag.fragility.hazard.sites import SiteCurve, at_site
from pyfrag.fragility.measures import SPECTRAL, STANDARD_DAMPING, Measure, parse_measure
from pyfrag.spec.entry import Entry
from pyfrag.units import Unit, parse_unit


@dataclass(frozen=True, eq=False)
class SiteHazard:
    """`curve` is on the study's axis; `measure` is the one in which the hazard was given."""

    curve: Hazard
    measure: Measure
    site: str | None = None
    warnings: tuple[str, ...] = ()


def read_site_hazard(entry: Entry, wanted: Measure, unit: Unit) -> SiteHazard:
    """The hazard for curves against `wanted` in `unit`. Any other measure is refused."""
    form = entry.one_of("file", "points", "power_law")
    stated = _stated_measure(entry)
    if form == "file":
        return _from_file(entry, stated, wanted, unit)
    if stated is None:
        raise entry["measure"].error("is missing", _STATE_IT)
    measure = _damped(entry, stated)
    factor, dimension = _conversion(entry, measure, wanted, unit)
    points = list(entry[form])
    levels = [point["level"].number(dimension) * factor for point in points]
    rates = [_annual_rate(point) for point in points]
    with entry[form].blame():
        if form == "points":
            return SiteHazard(HazardCurve(levels, rates), measure)
        return SiteHazard(PowerLaw(levels[0], rates[0], entry[form]["exponent"].number()), measure)


_STATE_IT = "say what the hazard's levels measure, such as `measure: pga` or `measure: SA(1.0)`"


def _annual_rate(point: Entry) -> float:
    key = point.one_of("annual_rate", "return_period")
    return point[key].number() if key == "annual_rate" else 1 / point[key].number()


def _stated_measure(entry: Entry) -> Measure | None:
    if "measure" not in entry:
        return None
    with entry["measure"].blame():
        measure = parse_measure(entry["measure"].text())
    if measure.period is None and measure.name in SPECTRAL:
        return replace(measure, period=entry["period"].number())
    return measure


def _damped(entry: Entry, measure: Measure) -> Measure:
    """Hazard files do not state their damping."""
    return replace(measure, damping=entry["damping"].number()) if measure.is_spectral else measure


def _conversion(entry: Entry, measure: Measure, wanted: Measure, unit: Unit) -> tuple[float, str]:
    """The factor from the hazard's levels in SI to the study's unit, and their dimension."""
    factor = measure.factor_to(wanted)
    if factor is None:
        raise entry.error(
            f"the hazard is in {measure} but the fragility curves are in {wanted}",
            "give a hazard in the curves' measure, or set the study's intensity to the hazard's",
        )
    return factor / unit.factor, measure.dimension or unit.dimension


def _from_file(entry: Entry, stated: Measure | None, wanted: Measure, unit: Unit) -> SiteHazard:
    path, years = entry["file"].file(), entry["investigation_time"]
    curves = read_hazard(path, investigation_time=years.number() if years else None)
    site = entry["site"]
    place = (site["lon"].number(), site["lat"].number()) if site.is_mapping else site.plain()
    with site.blame():
        curves = at_site(curves, place)
    chosen, measure = _by_measure(entry, curves, stated, wanted)
    measure = _damped(entry, measure)
    factor, dimension = _conversion(entry, measure, wanted, unit)
    factor *= _unit_of_levels(entry["unit"], chosen.unit_for(measure), dimension).factor
    warnings = chosen.warnings + (() if chosen.measure else _named_otherwise(path, measure))
    with entry["file"].blame():
        return SiteHazard(chosen.curve(factor), measure, chosen.site, warnings)


def _by_measure(
    entry: Entry, curves: list[SiteCurve], stated: Measure | None, wanted: Measure
) -> tuple[SiteCurve, Measure]:
    if stated is None and curves[0].measure is None:
        raise entry["measure"].error("is missing, and the file names no measure", _STATE_IT)
    sought = replace(stated or wanted, damping=STANDARD_DAMPING)
    found = []
    for curve in curves:
        measure = curve.measure or sought
        if stated and measure.name == stated.name and measure.period is None:
            measure = stated  # a heading of just "Sa"
        if measure.factor_to(sought) is not None and (not stated or measure.name == stated.name):
            found.append((curve, measure))
    if not found:
        held = ", ".join(dict.fromkeys(str(curve.measure) for curve in curves))
        if stated:
            raise entry["measure"].error(f"the file holds {held}, not {stated}", "correct it")
        raise entry.error(
            f"the hazard is in {held} but the fragility curves are in {wanted}",
            "give a hazard in the curves' measure, or set the study's intensity to the hazard's; "
            "a spectral measure needs its period",
        )
    first = found[0][0]
    if not all(np.array_equal(curve.annual_rate, first.annual_rate) for curve, _ in found):
        raise entry["file"].error(
            f"holds {len(found)} different curves for this site and measure", "keep one of them"
        )
    return found[0]


def _unit_of_levels(entry: Entry, in_file: Unit | None, dimension: str) -> Unit:
    with entry.blame():
        given = parse_unit(entry.text(), dimension) if entry else None
        if in_file is None:
            if given is None and dimension != "ratio":
                raise entry.error(
                    "is missing, and the file does not state the unit of its levels",
                    "add it, such as `unit: g`",
                )
            return given or parse_unit("")
        if given and not np.isclose(given.factor, in_file.factor):
            raise entry.error(f"the file's levels are in {in_file.name}", "remove `unit`")
        return parse_unit(in_file.name, dimension)


def _named_otherwise(path: Path, measure: Measure) -> tuple[str, ...]:
    """The USGS names a file or its folder for the measure, which is a hint but no proof."""
    for word in (*path.stem.split("_"), path.parent.name):
        if word.upper() in ("PGA", "PGV") or (word[:2] == "SA" and "P" in word):
            hinted = parse_measure(word)
            if hinted.dimension and hinted.factor_to(measure) is None:
                return (f"the hazard is stated to be {measure}, but its path suggests {hinted}",)
            break
    return ()
