"""The analyses that a table of stripes or of IDA curves lacks."""

from dataclasses import replace

import numpy as np

from pyfrag.analysis.ida_curves import IdaCurves
from pyfrag.analysis.readers.arrangement import Arrangement
from pyfrag.analysis.readers.runs import LINE, Findings, is_named, last_runs
from pyfrag.analysis.table import ResponseTable, numbered
from pyfrag.core import Floats, Integers, Status, limits

_JUST_ABOVE = 1 + 1e-6
_FLAT = 0.2  # of the elastic slope, at which FEMA 350 takes an IDA curve to have collapsed
_MOST_PADDED = 4_000_000
_KEY = "`responses.missing_runs: collapsed`"


def as_stripes(
    table: ResponseTable, arranged: Arrangement, collapses: bool, findings: Findings
) -> ResponseTable:
    """With each row exactly on its level. With `collapses`, a missing run is a collapse."""
    levels, motions = arranged.levels, arranged.motions
    several = table.record.any() or not table.records.names[0]
    if levels.size > limits.LEVELS or (several and (motions == 1).mean() > 0.4):
        raise findings.error(
            f"these are no stripes: the {len(table):,} analyses have {levels.size:,} intensities",
            "give `analysis.method` as ida or cloud, or give each row the intensity of its stripe",
        )
    level = levels[arranged.index]
    what = "are a little off the intensity of their stripe, and are taken to be on it."
    findings.count("levels-merged", table, np.abs(level / table.level - 1) > 1e-9, what)
    table = replace(table, level=level)
    if is_named(table) and arranged.shares_records and not findings.own:
        return _filled(table, arranged, collapses, findings)
    if collapses:
        raise findings.error(
            "cannot tell which runs are missing, since the stripes do not name the same records",
            "add a row for each collapse, and remove `missing_runs`",
        )
    if motions[-1] < motions.max():
        findings.warn(
            "runs-missing",
            f"the highest stripe has {motions[-1]:,} records, and a lower one {motions.max():,}. "
            "If collapses were dropped from the table, the curves are too low: add their rows.",
        )
    return table


def _filled(
    table: ResponseTable, arranged: Arrangement, collapses: bool, findings: Findings
) -> ResponseTable:
    last, levels = last_runs(table, arranged.trial), arranged.levels
    if last.size * levels.size > limits.RESPONSE_ROWS:
        raise findings.error("these are no stripes: most runs are missing", "check the method")
    missing = np.ones((last.size, levels.size), dtype=bool)
    missing[arranged.trial, arranged.index] = False
    failed = ~table.finished[last, None] & (levels > table.level[last, None])
    if failed.any():
        findings.warn(
            "runs-missing",
            f"{failed.any(axis=1).sum():,} of {last.size:,} records are not run above the stripe "
            f"at which they fail. The {failed.sum():,} missing runs count as failures too.",
        )
    if (unknown := missing & ~failed).any():
        findings.warn(
            "runs-missing",
            f"{unknown.any(axis=1).sum():,} of {last.size:,} records are missing from a stripe. "
            + (
                f"The {unknown.sum():,} missing runs count as collapses."
                if collapses
                else f"If they collapsed there, the curves are too low: give {_KEY}."
            ),
        )
    trial, index = np.nonzero(missing if collapses else failed)
    return _with_failures(table, last[trial], levels[index])


def as_ida(
    table: ResponseTable, arranged: Arrangement, collapses: bool, findings: Findings
) -> ResponseTable:
    """With `collapses`, a curve collapses where it stops, unless several stop at the very top."""
    trial, runs = arranged.trial, np.bincount(arranged.trial)
    if runs.max() == 1:
        raise findings.error(
            "these are no IDA curves, since no record is run twice",
            "name the `record` column, or give `analysis.method` as stripes or cloud",
        )
    if runs.size * runs.max() > max(_MOST_PADDED, 3 * len(table)):
        message = f"this record has {runs.max():,} runs, far more than the others"
        findings.refuse(table, trial == runs.argmax(), message, "check the `record` column")
    table = _flat_ends(table, trial, findings)
    curves = IdaCurves.of(table)
    if not findings.own:
        findings.count(
            "ida-resurrects",
            table,
            table.finished & (table.level > curves.collapse[trial]),
            "stand at an intensity above their record's first failure. The first failure ends "
            "each curve, so they are not used.",
        )
    end, standing = curves.intensity[:, -1], np.isinf(curves.collapse)
    at_top = standing & (end * 1.01 >= table.level.max())
    stopped = standing & ~at_top if at_top.sum() > 1 or not collapses else standing
    if stopped.any():
        findings.warn(
            "ida-stops",
            f"{stopped.sum():,} of {end.size:,} curves stop without a collapse, the first at "
            f"{end[stopped].min():.4g}. "
            + (
                "Each is taken to collapse just above its last run."
                if collapses
                else "Each is known only up to its last run (censored). If they stop because they "
                f"collapse, the curves are too low: give {_KEY} or `demand.collapse_at`."
            ),
        )
    if collapses:
        return _with_failures(table, curves.last_row[stopped], end[stopped] * _JUST_ABOVE)
    return table


def check_flat_curves(table: ResponseTable, findings: Findings) -> None:
    """For a study that asks for collapse, and has not said at what demand."""
    curves = IdaCurves.of(table)
    rise, growth = np.diff(curves.intensity), np.diff(curves.demand)
    flat = (rise * growth[:, :1] < _FLAT * growth * rise[:, :1]) & (growth[:, :1] > 0)
    if count := np.count_nonzero(flat.any(axis=1) & np.isinf(curves.collapse)):
        findings.warn(
            "ida-flat",
            f"{count:,} of {len(flat):,} curves flatten to less than {_FLAT:.0%} of their first "
            "slope, yet never count as collapsed. If they should, give `demand.collapse_at`.",
        )


def _flat_ends(table: ResponseTable, trial: Integers, findings: Findings) -> ResponseTable:
    """A curve that ends in two points at one intensity is drawn flat there: it has collapsed."""
    order = np.lexsort((table.demand, table.level, trial))
    again = np.zeros(len(table), dtype=bool)
    again[order[1:]] = np.diff(numbered(trial, table.level)[order]) == 0
    inner = again & (table.level < table.level[last_runs(table, trial)][trial])
    findings.refuse(
        table,
        inner,
        "this record has two results at one intensity, which one IDA curve cannot hold",
        "name the `sample` column, choose rows with `where`, or remove one",
    )
    what = "repeat the last intensity of their curve, which is taken to collapse there."
    findings.count("ida-flat", table, again & table.finished, what)
    return replace(
        table,
        level=np.where(again, table.level * _JUST_ABOVE, table.level),
        status=np.where(again & table.finished, Status.COLLAPSED, table.status).astype(np.int8),
        demands={name: np.where(again, np.nan, x) for name, x in table.demands.items()},
    )


def _with_failures(table: ResponseTable, rows: Integers, levels: Floats) -> ResponseTable:
    """With a copy of each of these rows at its new level, as a collapse unless it has failed."""
    if not rows.size:
        return table
    copies = table.take(rows)
    added = replace(
        copies,
        level=levels,
        status=np.where(copies.finished, Status.COLLAPSED, copies.status).astype(np.int8),
        demands={name: np.full(rows.size, np.nan) for name in table.demands},
        channels={LINE: copies.channels[LINE]},
    )
    return table.joined(added)
