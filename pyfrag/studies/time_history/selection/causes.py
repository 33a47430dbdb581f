"""The ruptures of each stripe, from the spec or from disaggregation files."""

import math
from dataclasses import replace

from pyfrag.analysis.section import read_stripe
from pyfrag.core import Problems
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.section import read_measure
from pyfrag.motion.measures import Measure
from pyfrag.motion.selection.disaggregation import read_disaggregation
from pyfrag.motion.selection.ruptures import Causes, Rupture, shares_of
from pyfrag.spec.entry import Entry
from pyfrag.spec.tables import read_sheet
from pyfrag.studies.time_history.selection.request import TargetRequest

# The causes change slowly with the level; this ratio is about a doubling of the return period.
_NEAR_LEVEL = 1.3
_GEOMETRY = ("distance_jb", "distance_x", "depth", "depth_to_top", "dip")


def read_ruptures(entry: Entry, request: TargetRequest, *, in_detail: bool) -> list[Causes]:
    """Only published models use the mechanism and the geometry, which are read `in_detail`."""
    items, problems = [], Problems()
    for item in entry:
        with problems.collect():
            stripe = (
                read_stripe(item["level"], request.method, request.axis)
                if "level" in item
                else None
            )
            items.append((stripe, _rupture(item, in_detail), item["weight"].number()))
    problems.raise_any()
    causes = []
    for number, (_, label) in enumerate(request.levels):
        if not (own := [item for item in items if item[0] in (None, number)]):
            raise entry.error(f"none is for the level {label}", "add one, or drop the level")
        causes.append(Causes(shares_of([item[1] for item in own], [item[2] for item in own])))
    return causes


def _rupture(item: Entry, in_detail: bool) -> Rupture:
    distance = item["distance"].number()
    geometry = {key: item[key].number() for key in _GEOMETRY if in_detail and key in item}
    for key in ("distance_jb", "depth_to_top"):
        if geometry.get(key, 0) > distance:
            raise item[key].error(
                "is more than `distance`, which is the closest to the rupture", "check the two"
            )
    return Rupture(
        item["magnitude"].number(),
        distance,
        item["tectonic_type"].text() if "tectonic_type" in item else None,
        item["mechanism"].text() if in_detail and "mechanism" in item else None,
        **geometry,
    )


def read_disaggregations(entry: Entry, request: TargetRequest) -> list[Causes]:
    """For each stripe, the causes of the nearest level that the files have."""
    by_level: dict[float, Causes] = {}
    for item in entry:
        for causes in _read_item(item, request):
            assert causes.level is not None
            if by_level.setdefault(float(f"{causes.level:.6g}"), causes) is not causes:
                raise item.error(
                    f"a second disaggregation is for {_text(causes.level, request)}",
                    "list one for each level",
                )
    found, far, unused = [], [], dict.fromkeys(by_level)
    for level, label in request.levels:
        gap, nearest = min((abs(math.log(known / level)), known) for known in by_level)
        found.append(by_level[nearest])
        unused.pop(nearest, None)
        if gap > math.log(_NEAR_LEVEL):
            far.append(f"{_text(nearest, request)} for {label}")
    if far:
        message = (
            f"Some stripes take the disaggregation of a distant level: {first_few(far)}. Their "
            "earthquakes may differ; add disaggregations near those levels."
        )
        request.warnings.append(CodedWarning("disaggregation-level", message))
    if unused:
        levels = first_few([_text(level, request) for level in unused])
        message = f"The disaggregation at {levels} is not used, as every stripe has a nearer one."
        request.warnings.append(CodedWarning("disaggregation-unused", message))
    return found


def _read_item(item: Entry, request: TargetRequest) -> list[Causes]:
    """With their levels in the study's measure."""
    path = item["file"].file() if item.is_mapping else item.file()
    sheet = read_sheet(item)
    held, notes, summary = item.reading.cache.get(
        ("disaggregation", path, sheet), lambda: read_disaggregation(path, sheet)
    )
    if summary is not None:
        item.uses(summary)
    wanted = request.axis.definition
    kept, measure = _of_measure(item, held, wanted)
    if "probability" in item:
        kept = _of_probability(item["probability"], kept)
    rest = ("the other measures and levels",) * (len(kept) < len(held))
    item.note(replace(notes[0], left_out=notes[0].left_out + rest), *notes[1:])

    is_own = measure.factor_to(wanted) == 1
    if not is_own:
        message = (
            f"{path.name} is for {measure}, and stands in for {wanted.description}, whose "
            "earthquakes may differ."
        )
        request.warnings.append(CodedWarning("disaggregation-measure", message))
    if "level" not in item:
        if is_own and all(causes.level for causes in kept):
            return kept
        why = "the file states none" if is_own else f"the file's levels are of {measure}"
        raise item.error(
            f"needs a `level`, since {why}",
            f"give the {wanted.description} that is exceeded as often, as in "
            f"{{file: {path.name}, level: 0.5 g}}",
        )
    if len(kept) > 1:
        raise item.error(
            f"the file has {len(kept)} levels of {measure}",
            f"choose one with `probability`: {_probabilities(kept)}",
        )
    level, stated = item["level"].number(), kept[0].level
    if is_own and stated and not math.isclose(level, stated, rel_tol=0.02):
        raise item["level"].error(f"the file is for {_text(stated, request)}", "remove `level`")
    return [replace(kept[0], level=level)]


def _of_measure(item: Entry, held: list[Causes], wanted: Measure) -> tuple[list[Causes], Measure]:
    sought = read_measure(item) if "measure" in item else wanted
    if not any(causes.measure for causes in held):
        if "measure" in item:
            return held, sought
        raise item.error(
            "the file does not say which measure it is for",
            "give `measure` and `level`; for the USGS's data.csv, keep its summary.txt beside it",
        )
    kept = [c for c in held if c.measure and c.measure.factor_to(sought) == 1]
    if not kept:
        names = ", ".join(dict.fromkeys(str(causes.measure) for causes in held))
        raise item.error(
            f"the file is for {names}, not for {sought.description}",
            "disaggregate for the study's measure; or name the nearest in `measure`, with the "
            "`level` that it stands for",
        )
    return kept, sought


def _of_probability(entry: Entry, held: list[Causes]) -> list[Causes]:
    wanted = entry.number()
    kept = [c for c in held if math.isclose(c.probability or 0, wanted, rel_tol=0.01)]
    if not kept:
        listed = _probabilities(held)
        fix = f"use one of: {listed}" if listed else "remove it"
        raise entry.error("is not one that the file states", fix)
    return kept


def _probabilities(held: list[Causes]) -> str:
    return ", ".join(f"{causes.probability:g}" for causes in held if causes.probability)


def _text(level: float, request: TargetRequest) -> str:
    return request.axis.text(level / request.axis.factor, 3)
