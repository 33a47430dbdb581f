"""The pool of a selection: the case's motions or a flatfile, screened as the spec asks."""

from functools import partial

import numpy as np

from pyfrag.core import Booleans, Floats, InputError
from pyfrag.core.cache import fingerprint
from pyfrag.core.figures import counted
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.section import read_ground_motion
from pyfrag.motion.selection import pool as pools
from pyfrag.motion.selection.flatfile import Flatfile, read_flatfile
from pyfrag.motion.selection.pool import Pool
from pyfrag.motion.suites.section import read_record_list
from pyfrag.spec.entry import Entry
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.time_history.selection.request import TargetRequest, read_file_keys
from pyfrag.studies.time_history.selection.schema import read_range

_SOURCES = ("records", "stochastic", "kanai_tajimi")


def read_pool(case: CaseSpec, request: TargetRequest, *, in_pairs: bool) -> Pool:
    """`in_pairs` asks for the strongest direction of each recording, where it can be had."""
    entry = case["ground_motion"]
    select = entry["select"]
    if "flatfile" in select:
        if beside := [key for key in _SOURCES if key in entry]:
            raise select["flatfile"].error(f"cannot stand beside '{beside[0]}'", "keep one pool")
        pool = _of_flatfile(select["flatfile"], request)
    else:
        pool = _of_motions(entry, _read_motions(case, request), request, in_pairs)
    if in_pairs and pool.component != pools.MAXIMUM_DIRECTION:
        held = "flatfile's spectra" if "flatfile" in select else "single components"
        message = (
            f"ASCE 7 is for pairs in their strongest direction. The {held} are held to its "
            "spectrum instead, so the factors are larger than it asks. For pairs, give records "
            "whose two horizontals form a group."
        )
        request.warnings.append(CodedWarning("selection-component", message))
    return _screened(select, pool, request)


def _of_flatfile(entry: Entry, request: TargetRequest) -> Pool:
    path, sheet, unit = read_file_keys(entry)
    with entry.locate_errors():
        flatfile = read_flatfile(path, request.periods, sheet, unit)
    entry.note(flatfile.note)
    message = (
        "A flatfile's spectra are usually of the mean of two horizontals, and a study runs single "
        "components, which scatter more and reach a level with other factors. For an exact match, "
        "fetch more records than needed, and select again among them."
    )
    request.warnings.append(CodedWarning("selection-component", message))
    return pools.pool_of_flatfile(flatfile)


def _read_motions(case: CaseSpec, request: TargetRequest) -> GroundMotions:
    entry = case["ground_motion"]
    if "kanai_tajimi" in entry:
        raise entry["kanai_tajimi"].error(
            "has one spectral shape and no amplitude, so there is nothing to select",
            "use records or stochastic motions, or remove `select`",
        )
    if not any(key in entry for key in _SOURCES):
        raise entry.error(
            "has no pool to select from", "add records, stochastic or select.flatfile"
        )
    if "stochastic" in entry and "count" not in entry["stochastic"]:
        raise entry["stochastic"]["count"].error("is missing", "say how many motions the pool has")

    def refuse(level: Entry) -> int:
        raise level.error("ties a record to a stripe, which `select` does", "remove one of the two")

    motions = read_ground_motion(entry, {}, case.stream("motions"), 1, refuse)
    if verticals := [record.name for record in motions.records if record.vertical]:
        raise entry["records"].error(
            f"the targets are horizontal, and these are vertical: {first_few(verticals)}",
            "leave `components` out",
        )
    listed = read_record_list(entry["records"]).listed
    if scaled := [
        item.record.name for item in listed if item.record.pga != item.mention.record.pga
    ]:
        message = (
            f"An index scales {first_few(scaled)} already. The factors of `select`, and their "
            "limits, are on top of that."
        )
        request.warnings.append(CodedWarning("selection-pool-scaled", message))
    return motions


def _of_motions(
    entry: Entry, motions: GroundMotions, request: TargetRequest, in_pairs: bool
) -> Pool:
    members = pools.singles(motions)
    if copies := motions.count - len(members):
        message = f"The pool loses {counted(copies, 'record')} that it holds more than once."
        request.warnings.append(CodedWarning("selection-left-out", message))
    if in_pairs and len(pairs := pools.pairs(motions)):
        if lone := len(members) - pairs.size:
            message = f"The pool loses {counted(lone, 'motion')} with no second horizontal."
            request.warnings.append(CodedWarning("selection-left-out", message))
        members = pairs
    # The cases of a comparison mostly share their pool.
    made_of = fingerprint(motions.model, motions.seed, members, request.periods)
    work = partial(pools.spectra_of, motions, members, request.periods)
    spectra: Floats = entry.reading.cache.get(("spectra", motions.records, made_of), work)
    return pools.pool_of_motions(motions, members, spectra)


def _screened(select: Entry, pool: Pool, request: TargetRequest) -> Pool:
    lacking = {"no spectrum at these periods": np.isnan(pool.spectra.sum(axis=1))}
    if (lowest := pool.numbers.get("lowest frequency")) is not None:
        longest = request.periods.max()
        lacking[f"no usable spectrum up to {longest:.3g} s"] = lowest * longest > 2 * np.pi * 1.001
    if isinstance(source := pool.source, Flatfile) and "H1" in source.texts:
        named = [any(source.file_names(row).values()) for row in range(len(pool.members))]
        lacking["no file"] = ~np.array(named)
    outside = {}
    for key in (key for key in ("magnitude", "distance", "vs30") if key in select):
        values = pool.numbers.get(key)
        if values is None or np.isnan(values).all():
            where = "a flatfile" if key == "vs30" else "an index or a flatfile"
            raise select[key].error(f"no record of the pool has a {key}", f"give it in {where}")
        low, high = read_range(select[key])
        outside[f"a {key} outside `{key}`"] = (values < low) | (values > high)
        lacking[f"no {key}"] = np.isnan(values)

    def phrases(reasons: dict[str, Booleans]) -> str:
        return "; ".join(
            f"{rows.sum():,} with {why}" for why, rows in reasons.items() if rows.any()
        )

    kept = np.flatnonzero(~np.any([*lacking.values(), *outside.values()], axis=0))
    if kept.size < (count := select["count"].integer()):
        raise _too_small(select, pool, count, kept.size, phrases(lacking | outside))
    if phrases(lacking):
        message = (
            f"Of the pool's {len(pool.members):,} records, these are left out: {phrases(lacking)}."
        )
        request.warnings.append(CodedWarning("selection-left-out", message))
    return pool.take(kept)


def _too_small(select: Entry, pool: Pool, count: int, kept: int, reasons: str) -> InputError:
    noun = "pair" if pool.component == pools.MAXIMUM_DIRECTION else "record"
    message = f"asks for {counted(count, noun)}, and the pool has {kept:,}"
    if not reasons:
        return select["count"].error(message, "lower it, or add records")
    return select["count"].error(
        f"{message} of its {len(pool.members):,} left. It loses {reasons}",
        "widen those ranges, match shorter periods, lower `count`, or add records",
    )
