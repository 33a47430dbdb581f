"""The `hazard` section, turned into a hazard curve on the axis of a study's curves."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from pyfrag.core import ANY_DIMENSION, InputError, Unit, parse_unit
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.section import read_measure
from pyfrag.motion.measures import STANDARD_DAMPING, Measure, is_usgs_name, parse_measure
from pyfrag.risk.hazard import periods
from pyfrag.risk.hazard.choice import note_choice, one_curve
from pyfrag.risk.hazard.curve import CutHazard, Hazard, HazardCurve, PowerLaw, highest_level, uncut
from pyfrag.risk.hazard.plausibility import range_warnings
from pyfrag.risk.hazard.readers.any_format import read_hazard
from pyfrag.risk.hazard.sites import SiteCurve, SiteHazard, at_site, extended
from pyfrag.spec.entry import Entry
from pyfrag.spec.keys import choice, either, flag, listing, number, section, text
from pyfrag.spec.tables import TABLE_KEYS, read_sheet

_POINT = {
    "level": number("An intensity.", ANY_DIMENSION, above=0),
    "annual_rate": number("How often a year it is exceeded.", least=0),
    "return_period": number("In place of `annual_rate`.", "calendar time", least=1e-6),
}

HAZARD = section(
    "How often each intensity is exceeded at the site: a `file`, `points` or a `power_law`.",
    file=text("A table or workbook, or a file of OpenQuake, the USGS or New Zealand's model."),
    **TABLE_KEYS,
    column=text(
        "Which of a file's curves for one site and measure: a heading, a column's number from 1, "
        "or a statistic such as `0.84`. Without it, the one that is marked as the mean."
    )
    | {"type": ["string", "number"]},
    interpolate=flag("Interpolate between the file's periods, if it lacks that of the curves."),
    points=listing(
        "The curve, at rising levels.", section("A point.", ["level"], **_POINT), least=2
    ),
    power_law=section(
        "A straight line on logarithmic axes, through one point.",
        ["level", "exponent"],
        **_POINT,
        exponent=number("Its slope k, positive.", above=0, most=20),
    ),
    component=choice(
        "What the hazard's levels are of: the `mean` of two horizontal components, as in most "
        "ground-motion models (RotD50 too), or a `single` one, as the curves are.",
        ["mean", "single"],
        default="mean",
    ),
    site=either(
        "Which site of the file, if it has several.",
        text("Its name."),
        section(
            "Its position, to 0.001 degrees.",
            ["lon", "lat"],
            lon=number("Longitude.", least=-360, most=360),
            lat=number("Latitude.", least=-90, most=90),
        ),
    ),
    measure=text(
        "What the levels measure, such as `pga`, `sa` or `SA(1.0)`. Needed unless the file "
        "says; of several, the one that fits the study is taken."
    ),
    period=number("Period of a spectral `measure`.", "time", above=0),
    damping=number("Damping of a spectral measure.", least=0, below=1, default=STANDARD_DAMPING),
    unit=text("Unit of the levels in a table, unless the file says."),
    investigation_time=number(
        "Marks a file's values as probabilities in this time, unless it says so itself.",
        "calendar time",
        above=0,
    ),
    max_return_period=number(
        "Cuts the hazard off at the intensity with this return period.", "calendar time", above=0
    ),
    max_intensity=number("Cuts the hazard off at this level instead.", ANY_DIMENSION, above=0),
    tail=choice(
        "Earthquakes above that cut-off are `dropped`, or `held`: counted at its intensity.",
        ["dropped", "held"],
        default="dropped",
    ),
    min_intensity=number("Earthquakes below this level are dropped.", ANY_DIMENSION, above=0),
)


class OtherMeasureError(InputError):
    """The hazard is not in the measure of the curves."""


def read_site_hazard(entry: Entry, wanted: Measure, unit: Unit) -> SiteHazard:
    """The hazard for curves against `wanted` in `unit`. Any other measure is refused."""
    site = _read_site(entry, wanted, unit)
    return replace(
        site,
        curve=_cut_off(entry, site.curve, *_conversion(entry, site.measure, wanted, unit)),
        warnings=(*site.warnings, *_unchecked_periods(site.measure, wanted)),
    )


def _cut_off(entry: Entry, hazard: Hazard, factor: float, dimension: str) -> Hazard:
    low = entry["min_intensity"].number(dimension) * factor if "min_intensity" in entry else 0.0
    if "max_return_period" not in entry and "max_intensity" not in entry:
        return CutHazard(uncut(hazard), low) if low else hazard
    top = entry[key := entry.one_of("max_return_period", "max_intensity")]
    if key == "max_intensity":
        high = top.number(dimension) * factor
    elif not 0 < (high := highest_level(hazard, 1 / top.number())) < math.inf:
        raise top.error("no intensity of the hazard has this return period", "use `max_intensity`")
    if high <= low * (1 + 1e-6):
        raise entry["min_intensity"].error(
            f"leaves nothing of the hazard below `{key}`", "check the two values and their units"
        )
    return CutHazard(uncut(hazard), low, high, entry["tail"].text() == "held")


def _read_site(entry: Entry, wanted: Measure, unit: Unit) -> SiteHazard:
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
    with entry[form].locate_errors():
        hazard: Hazard
        if form == "points":
            hazard = HazardCurve(levels, rates)
        else:
            hazard = PowerLaw(levels[0], rates[0], entry[form]["exponent"].number())
    return SiteHazard(hazard, measure, None, tuple(range_warnings(hazard, 1 / factor, measure)))


_STATE_IT = "say what the hazard's levels measure, such as `measure: pga` or `measure: SA(1.0)`"


def _annual_rate(point: Entry) -> float:
    key = point.one_of("annual_rate", "return_period")
    return point[key].number() if key == "annual_rate" else 1 / point[key].number()


def _stated_measure(entry: Entry) -> Measure | None:
    if "measure" not in entry:
        return None
    measure = read_measure(entry)
    if measure.lacks_period:
        return replace(measure, period=entry["period"].number())
    return measure


def _damped(entry: Entry, measure: Measure) -> Measure:
    """Few files state their damping."""
    if not measure.is_spectral or measure.damping != STANDARD_DAMPING:
        return measure
    return replace(measure, damping=entry["damping"].number())


def _conversion(entry: Entry, measure: Measure, wanted: Measure, unit: Unit) -> tuple[float, str]:
    """The factor from the hazard's levels in SI to the study's unit, and their dimension."""
    factor = measure.factor_to(wanted)
    if factor is None:
        raise _other_measure(entry, [measure], wanted)
    return factor / unit.factor, measure.kind.dimension or unit.dimension


def _other_measure(
    entry: Entry, held: list[Measure], wanted: Measure, better_fix: str | None = None
) -> InputError:
    fix = "give a hazard in the curves' measure, or set the study's intensity to the hazard's"
    if any(measure.lacks_period for measure in (*held, wanted)):
        fix += "; a spectral measure needs its period"
    elif wanted.is_average and any(measure.is_average for measure in held):
        fix = "give a hazard over the curves' periods, or set `intensity.periods` to the hazard's"
        if any(measure.kind.multiples for measure in held):
            fix += ", which are evenly spaced"
    names = ", ".join(dict.fromkeys(measure.description for measure in held))
    message = f"the hazard is in {names} but the fragility curves are in {wanted.description}"
    return OtherMeasureError.of(entry.error(message, better_fix or fix).problems)


def _unchecked_periods(hazard: Measure, wanted: Measure) -> Iterator[CodedWarning]:
    if not hazard.is_average or (hazard.averaged_periods and wanted.averaged_periods):
        return
    if hazard.averaged_periods:
        gap = "The curves do not say over which periods they average, and the hazard is in "
        gap += hazard.description
    else:
        said = "does not say over which periods it averages"
        if hazard.period is not None:
            said = f"in {hazard} names one period but not the range around it"
        gap = f"The hazard {said}, and the curves are in {wanted.description}"
    yield CodedWarning("hazard-periods-unknown", f"{gap}; check that they match.")


def _from_file(entry: Entry, stated: Measure | None, wanted: Measure, unit: Unit) -> SiteHazard:
    path, time, sheet = entry["file"].file(), entry["investigation_time"], read_sheet(entry)
    years = time.number() if time else None
    column = entry["column"].text() if "column" in entry else None
    # Every case asks for it, and so does a search for levels.
    in_file = entry.reading.cache.get(
        ("hazard", path, years, sheet, column),
        lambda: read_hazard(path, investigation_time=years, sheet=sheet, column=column),
    )
    site = entry["site"]
    place = (site["lon"].number(), site["lat"].number()) if site.is_mapping else site.plain()
    with site.locate_errors():
        curves = at_site(in_file, place)
    chosen, measure = _by_measure(entry, curves, stated, wanted)
    measure = _damped(entry, measure)
    factor, dimension = _conversion(entry, measure, wanted, unit)
    units = [_unit_of_levels(entry["unit"], curve, measure, dimension) for curve in chosen]
    note = note_choice(chosen, in_file, measure, units[0])
    with entry["file"].locate_errors():
        hazards = [c.curve(factor * own.factor) for c, own in zip(chosen, units, strict=True)]
        hazard = hazards[0]
        if len(chosen) > 1:
            hazard, note = periods.interpolate(chosen, hazards, measure, note)
        warnings = list(range_warnings(hazard, 1 / factor, measure, note.file))
    if not chosen[0].measure:
        warnings += _named_otherwise(path, measure)
    entry.note(extended(note, warnings=warnings))
    return SiteHazard(hazard, measure, chosen[0].site, noise=max(curve.noise for curve in chosen))


def _by_measure(
    entry: Entry, curves: list[SiteCurve], stated: Measure | None, wanted: Measure
) -> tuple[list[SiteCurve], Measure]:
    """The curve in the study's measure, or the two to interpolate between."""
    # Among curves that name their measures, one that names none is no safe stand-in.
    curves = [curve for curve in curves if curve.measure] or curves
    if stated is None and curves[0].measure is None:
        raise entry["measure"].error("is missing, and the file names no measure", _STATE_IT)
    sought, interpolate = stated or wanted, entry["interpolate"].flag()
    matches = {c: measure for c in curves if (measure := _measure_of(c, stated, sought))}
    with entry["column"].locate_errors():
        if matches:
            chosen = one_curve(list(matches))
            return [chosen], matches[chosen]
        between = periods.neighbours(curves, sought)
        if between and interpolate:
            return [one_curve(between.shorter), one_curve(between.longer)], between.measure
    held = [curve.measure for curve in curves if curve.measure]
    fix = None
    if between:
        fix = "add `interpolate: true` to the hazard, or use one of the file's periods"
    elif interpolate and sought.is_spectral:
        fix = "give a hazard with periods on both sides; pyfrag does not extrapolate"
    if stated:
        names = ", ".join(dict.fromkeys(map(str, held)))
        raise entry["measure"].error(f"the file holds {names}, not {stated}", fix or "correct it")
    raise _other_measure(entry, held, wanted, fix)


def _measure_of(curve: SiteCurve, stated: Measure | None, sought: Measure) -> Measure | None:
    """What the curve measures, if that fits."""
    measure = curve.measure or sought
    if stated and measure.name == stated.name and measure.period is None:
        measure = stated  # a heading of just "Sa"
    # Sa does not stand for Sd, but `sa-average` stands for any average.
    alike = not stated or measure.name == stated.name or stated.kind.periods == "several"
    fits = measure.factor_to(replace(sought, damping=measure.damping)) is not None
    return measure if alike and fits else None


def _unit_of_levels(entry: Entry, curve: SiteCurve, measure: Measure, dimension: str) -> Unit:
    in_file = curve.unit_for(measure)
    with entry.locate_errors():
        given = parse_unit(entry.text(), dimension) if entry else None
        if in_file is None or (given and not curve.unit and in_file is curve.title_unit):
            if given is None and dimension != "ratio":
                raise entry.error(
                    "is missing, and the file does not state the unit of its levels",
                    "add it, such as `unit: g`",
                )
            return given or parse_unit("")
        if given and not np.isclose(given.factor, in_file.factor):
            raise entry.error(f"the file's levels are in {in_file.name}", "remove `unit`")
        return parse_unit(in_file.name, dimension)


def _named_otherwise(path: Path, measure: Measure) -> tuple[CodedWarning, ...]:
    """The USGS names a file or its folder for the measure, which is a hint but no proof."""
    for word in (*path.stem.split("_"), path.parent.name):
        if is_usgs_name(word):
            hinted = parse_measure(word)
            if hinted.kind.dimension and hinted.factor_to(measure) is None:
                message = f"The hazard is stated to be {measure}, but its path suggests {hinted}."
                return (CodedWarning("hazard-path-differs", message),)
            break
    return ()
