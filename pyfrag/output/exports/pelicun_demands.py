"""pelicun's demand file for each level, with a collapse fragility beside it.

pelicun takes the demands of the structure that stands, and draws its collapses from a component.
"""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ndtri

from pyfrag import _core
from pyfrag.core import InputError, Problems
from pyfrag.core.warnings import CodedWarning, by_case, first_few
from pyfrag.output.case import Case
from pyfrag.output.exports.components import Export, identifiers
from pyfrag.output.exports.pelicun import component_table
from pyfrag.output.exports.pelicun_columns import ONE, Column, demand_columns, intensity_column
from pyfrag.output.exports.stripes import Stripe, setting, stripes_of
from pyfrag.output.result import Result
from pyfrag.output.tables import csv_text

_INDEX = "pyfrag-pelicun-levels.csv"
_HEADER = (
    "case,level,unit,analyses,collapsed,unconverged,collapse_probability,demand_file,collapse_file"
)
_OWN_FILE = re.compile(r"pyfrag-(demands|collapse)-[\w.+-]+\.csv")
_FEW = 7
# A lognormal curve never gets to 0.
_NEVER = 1e-12


def export(result: Result) -> Export:
    spec, refusals = result.provenance.get("spec", {}), Problems()
    files: dict[str, bytes] = {}
    index, notes = [_HEADER], dict[str, list[CodedWarning]]()
    # In lower case, since some file systems would take `A` and `a` for one name.
    labels = identifiers(case.name.lower() for case in result.cases)
    for case, label in zip(result.cases, labels, strict=True):
        with refusals.collect():
            stripes = stripes_of(case, spec)
            columns, warnings = demand_columns(case, np.concatenate([s.finished for s in stripes]))
            prefix = "" if case.name == "default" else f"{label}-"
            for number, stripe in enumerate(stripes, 1):
                at = re.sub(r"[^A-Za-z0-9.+-]+", "", case.intensity.text(stripe.level))
                name = f"{prefix}{number:0{len(str(len(stripes)))}}-{at}"
                files |= (own := _files(name, case, stripe, columns))
                index.append(_index_row(case, stripe, list(own)))
            notes[case.name] = [*warnings, *_warnings(case, stripes, spec)]
            continue
        message = f"No demands are written: {refusals[-1].message}."
        notes[case.name] = [CodedWarning("export-left-out", message)]
    if not files:
        refusals.raise_any()
        raise InputError("no analysis finished", fix="run the study at lower levels")
    text = "\n".join([*index, ""])
    files[_INDEX] = text.encode("ascii" if text.isascii() else "utf-8-sig")
    return files, [w.behind(first_few(names)) if names else w for w, names in by_case(notes)]


def earlier_files(folder: Path) -> list[Path]:
    """Those that the last export to this folder listed."""
    try:
        text = (folder / _INDEX).read_text(encoding="utf-8-sig", errors="replace")
        names = [name for row in csv.reader(io.StringIO(text)) for name in row[-2:]]
    except (OSError, csv.Error):
        return []
    return [folder / name for name in names if _OWN_FILE.fullmatch(name)]


def _files(name: str, case: Case, stripe: Stripe, columns: Sequence[Column]) -> dict[str, bytes]:
    if not (count := stripe.finished.size):
        return {}
    heading, demand, unit, level = intensity_column(case.intensity, stripe.level)
    head = [
        ["", *(column.heading for column in columns), heading],
        ["Units", *(column.unit for column in columns), unit],
    ]
    values = [*(column.values[stripe.finished] for column in columns), np.full(count, level)]
    # Without a decimal point pelicun reads integers, whose units it then has trouble converting.
    fields = [x if (x % 1).any() else [f"{whole:.1f}" for whole in x] for x in values]
    rows = _core.csv_rows([np.arange(count, dtype=float), *fields])
    # The file's intensity is one number, so any β will do if the curve passes through this point.
    median = level * math.exp(-ndtri(max(stripe.collapse_probability, _NEVER)))
    collapse = ("collapse", demand, unit, ["lognormal", f"{median:.10g}", "1"])
    return {
        f"pyfrag-demands-{name}.csv": "".join(",".join(row) + "\n" for row in head).encode() + rows,
        f"pyfrag-collapse-{name}.csv": component_table([collapse]),
    }


def _index_row(case: Case, stripe: Stripe, files: list[str]) -> str:
    share = stripe.collapse_probability
    counts = (stripe.analyses, stripe.collapsed, stripe.unconverged)
    level = [csv_text(case.name), repr(stripe.level), csv_text(case.intensity.unit)]
    probability = "" if math.isnan(share) else f"{share:.10g}"
    return ",".join([*level, *map(str, counts), probability, *(files or ["", ""])])


def _warnings(case: Case, stripes: list[Stripe], spec: Mapping[str, Any]) -> Iterator[CodedWarning]:
    def levels(chosen: list[Stripe]) -> str:
        return first_few([case.intensity.text(stripe.level) for stripe in chosen])

    if any(stripe.collapse_probability > 0 for stripe in stripes):
        yield CodedWarning(
            "export-collapses",
            "The demand files hold only the analyses that finished. Give pelicun each level's "
            "collapse file with its demand file, or the loss is understated. "
            f"{_INDEX} lists the pairs.",
        )
    if count := sum(stripe.unconverged for stripe in stripes):
        fate = "count as collapses" if stripes[0].unconverged_fail else "are left out"
        message = f"The analyses that did not converge ({count:,}) {fate}, as in the study."
        yield CodedWarning("unconverged", message)
    if fallen := [stripe for stripe in stripes if stripe.collapse_probability == 1]:
        yield CodedWarning(
            "export-collapses",
            f"No analysis finished at {levels(fallen)}, so there is no file. Do not skip such a "
            "level: its loss is that of a collapse.",
        )
    if unknown := [stripe for stripe in stripes if math.isnan(stripe.collapse_probability)]:
        message = f"No analysis counts at {levels(unknown)}, so there is no file."
        yield CodedWarning("export-left-out", message)
    if few := [stripe for stripe in stripes if 0 < stripe.finished.size < _FEW]:
        yield CodedWarning(
            "export-few-analyses",
            f"Fewer than {_FEW} analyses finished at {levels(few)}, too few to calibrate the "
            "scatter of the demands.",
        )
    if intensity_column(case.intensity, 1.0)[1] == ONE:
        yield CodedWarning(
            "export-demands-missing",
            f"pelicun has no demand type for {case.intensity.definition}, so the files have its "
            "constant ONE in place of the intensity. The collapse files rest on that.",
        )
    factor, cov = (setting(spec, case, "demand", key) for key in ("factor", "model_cov"))
    if factor not in (None, 1) or cov:
        yield CodedWarning(
            "export-demand-factor",
            "The demands are as computed, without `demand.factor` and `demand.model_cov`. Scale "
            "the columns for the first, and give pelicun `AddUncertainty` for the second.",
        )
    if setting(spec, case, "structure", "oscillator"):
        yield CodedWarning(
            "export-oscillator",
            "The oscillator is written as one storey. Its acceleration is that of the equivalent "
            "mass, which is no floor of a taller building.",
        )
