"""The uniform-hazard spectrum of each stripe, from a hazard curve for each period."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from pyfrag.core import Floats, parse_unit
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.measures import STANDARD_DAMPING, Measure
from pyfrag.motion.selection.target import Target, given_spectrum, interpolation
from pyfrag.risk.hazard.choice import note_choice, one_curve
from pyfrag.risk.hazard.curve import HazardCurve
from pyfrag.risk.hazard.readers.any_format import read_hazard
from pyfrag.risk.hazard.sites import SiteCurve, at_site
from pyfrag.spec.entry import Entry
from pyfrag.spec.tables import read_sheet
from pyfrag.studies.time_history.selection.request import TargetRequest

# Between periods further apart than this ratio, a spectrum may have its peak or a corner.
_WIDE_GAP = 2.01
_STIFF_PERIOD = 0.05  # below it, a spectrum is nearly flat


def read_uniform_hazard(entry: Entry, request: TargetRequest) -> list[Target]:
    from scipy.optimize import brentq

    by_period: dict[float, HazardCurve] = {}
    for file in entry["file"]:
        for period, curve in _curves(entry, file):
            if by_period.setdefault(period, curve) is not curve:
                raise file.error(f"another file has a curve at {period:g} s too", "list one")
    known = np.array(sorted(by_period))
    with entry["file"].locate_errors():
        weights = interpolation(known, request.periods, "the hazard")
    needed = weights.any(axis=0)
    curves = [by_period[period] for period in known[needed]]
    request.warnings.extend(_gap_warnings(known[needed]))
    # As logarithms, and a hair inside the rates that every curve reaches.
    rarest = math.log(max(curve.rates[curve.rates > 0].min(initial=1) for curve in curves)) + 1e-9
    commonest = math.log(min(curve.rates.max() for curve in curves) or 1e-300) - 1e-9
    if rarest >= commonest:
        raise entry["file"].error("its curves have no rate in common", "give more levels")

    def spectrum(log_rate: float) -> Floats:
        return np.exp(weights[:, needed] @ np.log([c.level_at(math.exp(log_rate)) for c in curves]))

    def excess(level: float, log_rate: float) -> float:
        return math.log(request.measure_of(spectrum(log_rate)) / level)

    if request.on is None:
        log_rate = -math.log(entry["return_period"].number())
        if not rarest <= log_rate <= commonest:
            raise entry["return_period"].error(
                f"the curves span {math.exp(-commonest):,.0f} to {math.exp(-rarest):,.0f} years",
                "give one in that range",
            )
        spectra = [level * spectrum(log_rate) for level, _ in request.levels]
    else:
        spectra = []
        for level, label in request.levels:
            if excess(level, commonest) > 0 or excess(level, rarest) < 0:
                low, high = (request.measure_of(spectrum(end)) for end in (commonest, rarest))
                axis = request.axis
                raise entry["file"].error(
                    f"the curves give no spectrum at {label}, and are not extrapolated",
                    f"keep the levels from {axis.text(low / axis.factor, 3)} to "
                    f"{axis.text(high / axis.factor, 3)}, or give longer curves",
                )
            sa = spectrum(brentq(partial(excess, level), rarest, commonest))
            # Where a curve is flat the spectrum jumps, and may just miss the level.
            spectra.append(sa * level / request.measure_of(sa))
    return [given_spectrum(request.periods, sa, request.anchor) for sa in spectra]


def _curves(entry: Entry, file: Entry) -> Iterator[tuple[float, HazardCurve]]:
    """Those of Sa at 5 % damping and of PGA, in SI."""
    path, sheet, site = file.file(), read_sheet(entry), entry["site"]
    years = entry["investigation_time"].number() if "investigation_time" in entry else None
    column = entry["column"].text() if "column" in entry else None
    in_file = read_hazard(path, investigation_time=years, sheet=sheet, column=column)
    place = (site["lon"].number(), site["lat"].number()) if site.is_mapping else site.plain()
    by_measure: dict[Measure, list[SiteCurve]] = defaultdict(list)
    with site.locate_errors():
        for curve in at_site(in_file, place):
            own = curve.measure
            if own and len(own.spectrum_periods) == 1 and own.damping == STANDARD_DAMPING:
                by_measure[own].append(curve)
    if not by_measure:
        raise file.error("names no curve of Sa with its period", "head the curves like SA(1.0)")
    with entry["column"].locate_errors():
        chosen = {measure: one_curve(curves) for measure, curves in by_measure.items()}
    with entry["unit"].locate_errors():
        given = parse_unit(entry["unit"].text(), "acceleration") if "unit" in entry else None
    for measure, curve in chosen.items():
        if (unit := curve.unit_for(measure) or given) is None:
            raise entry["unit"].error("is missing, and the file states none", "add it, such as g")
        if given and not math.isclose(given.factor, unit.factor):
            raise entry["unit"].error(f"the file's levels are in {unit.name}", "remove `unit`")
        file.note(note_choice(list(chosen.values()), in_file, measure, unit))
        with file.locate_errors():
            hazard = curve.curve(parse_unit(unit.name, "acceleration").factor)
        yield measure.spectrum_periods[0], hazard


def _gap_warnings(periods: Floats) -> Iterator[CodedWarning]:
    if (
        wide := np.flatnonzero(periods[1:] > _WIDE_GAP * np.maximum(periods[:-1], _STIFF_PERIOD))
    ).size:
        yield CodedWarning(
            "hazard-periods-apart",
            f"The uniform-hazard spectrum is interpolated from {periods[wide[0]]:g} to "
            f"{periods[wide[0] + 1]:g} s; a spectrum that bends between them is understated.",
        )
