"""The targets whose shape the spec gives: those of the codes, and tables."""

import math

from pyfrag.motion.selection import codes
from pyfrag.motion.selection.spectrum_tables import Spectrum
from pyfrag.motion.selection.target import Target, given_spectrum
from pyfrag.spec.entry import Entry
from pyfrag.studies.time_history.selection.request import TargetRequest, read_spectrum_table

# A table is interpolated, and its values are rounded.
_OFF_LEVEL, _PINCHED_SIGMA = 0.03, 0.1


def read_asce7(entry: Entry, request: TargetRequest) -> list[Target]:
    if entry.one_of("sds", "file") == "file":
        with entry["file"].locate_errors():
            sa, sigma = read_spectrum_table(entry)[()].at(request.periods)
        if sigma is not None:
            raise entry["file"].error("has a sigma, which a code's spectrum lacks", "remove it")
    else:
        design = (entry[key].number() for key in ("sds", "sd1", "tl"))
        sa = codes.MCE_OVER_DESIGN * codes.asce7_spectrum(request.periods, *design)
    return [codes.code_target(request.periods, level * sa) for level, _ in request.levels]


def read_eurocode8(entry: Entry, request: TargetRequest) -> list[Target]:
    site = entry["ag"].number(), entry["type"].integer(), entry["ground"].text()
    sa = codes.eurocode8_spectrum(request.periods, *site)
    return [codes.code_target(request.periods, level * sa) for level, _ in request.levels]


def read_table(entry: Entry, request: TargetRequest) -> list[Target]:
    """One spectrum is a shape, which is scaled to each level. Several each have their `level`."""
    spectra, targets = read_spectrum_table(entry, ("level",)), []
    if request.on is None and (() not in spectra or spectra[()].sigma is not None):
        raise entry.error(
            "has a sigma or levels, which need a measure of ground motion",
            "set `intensity.measure` to the measure that it is conditional on",
        )
    for level, label in request.levels:
        with entry.locate_errors():
            sa, sigma = _at_level(entry, spectra, level, label).at(request.periods)
        own = request.measure_of(sa)
        if () not in spectra and not math.isclose(own, level, rel_tol=_OFF_LEVEL):
            raise entry.error(
                f"the spectrum for {label} has {own / level:.3g} times that level in the study's "
                "measure",
                "check the period of the measure, and the table's units",
            )
        anchor = request.anchor
        if sigma is not None and anchor is not None and (sigma[anchor == 1] > _PINCHED_SIGMA).any():
            raise entry.error(
                "sigma is not zero at the period of the measure, where the records are all alike",
                "list the table under `conditional_spectrum.models`, which conditions it",
            )
        targets.append(given_spectrum(request.periods, sa * level / own, anchor, sigma))
    return targets


def _at_level(
    entry: Entry, spectra: dict[tuple[float, ...], Spectrum], level: float, label: str
) -> Spectrum:
    for key, spectrum in spectra.items():
        if not key or math.isclose(key[0], level, rel_tol=1e-3):
            return spectrum
    raise entry.error(f"has no spectrum for the level {label}", "add it, or drop the level")
