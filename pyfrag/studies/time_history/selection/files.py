"""What `pyfrag select` does: a case's selection without its analyses, written to a folder."""

import io
from pathlib import Path

from pyfrag.core import InputError, Problems, suggest
from pyfrag.core.files import replace_files
from pyfrag.core.warnings import CodedWarning, merge_by_file
from pyfrag.motion.selection.figures import match_plots
from pyfrag.motion.selection.index_file import index_files
from pyfrag.motion.selection.stripes import Selection
from pyfrag.motion.suites.section import read_record_list
from pyfrag.spec.cases import ignored_keys
from pyfrag.studies.kind import CaseSpec
from pyfrag.studies.loading import Spec
from pyfrag.studies.time_history.plan import read_periods
from pyfrag.studies.time_history.posterior import read_posterior
from pyfrag.studies.time_history.selection.plan import read_selection
from pyfrag.text.notes import merge_notes

PLOT = "selection.png"
_PANEL = 5.0, 3.6  # inches


def write_selection(
    spec: Spec, name: str | None, folder: Path
) -> tuple[Selection, list[CodedWarning], list[str]]:
    """Gives the selection of the named case, with its warnings and assumptions."""
    case = _find_case(spec, name)
    with case.root.locate_errors():
        case, posterior = read_posterior(case)
        selection = read_selection(case, read_periods(case, posterior)[1])
    entry = case["ground_motion"]
    if len(spec.cases) == 1:  # otherwise another case may read a key
        Problems(ignored_keys(entry, ())).raise_any()
    records = read_record_list(entry["records"])
    files = index_files(selection, [item.listing for item in records.listed], folder)
    _write(spec, folder, files | {PLOT: _plot(selection)})
    of_files = (w for note in merge_notes(entry.reading.notes).values() for w in note.warnings)
    warnings = [*spec.files.warnings, *merge_by_file(of_files), *selection.all_warnings]
    return selection, warnings, [n for n in case.assumptions if n.startswith("ground_motion")]


def _find_case(spec: Spec, name: str | None) -> CaseSpec:
    cases = {case.name: case for case in spec.cases}
    if name is None and len(cases) > 1:
        fix = "choose one with --case; " + suggest("", cases)
        raise spec.root.peek("compare").error(f"gives {len(cases)} cases", fix)
    if name is not None and name not in cases:
        raise InputError(f"there is no case '{name}'", fix=suggest(name, cases))
    case = cases[name] if name else spec.cases[0]
    if "select" not in case["ground_motion"]:
        raise case.root.error(
            "has no `ground_motion.select`", "add it to a time-history study, with a target"
        )
    return case


def _plot(selection: Selection) -> bytes:
    from matplotlib.figure import Figure as Canvas

    from pyfrag.core.paper import plot_panels

    figures = match_plots(selection)
    columns = min(len(figures), 3)
    rows = -(-len(figures) // columns)
    canvas = Canvas(figsize=(_PANEL[0] * columns, _PANEL[1] * rows), layout="constrained")
    plot_panels(figures, [canvas.add_subplot(rows, columns, n + 1) for n in range(len(figures))])
    image = io.BytesIO()
    canvas.savefig(image, format="png", dpi=120)
    return image.getvalue()


def _write(spec: Spec, folder: Path, files: dict[str, bytes]) -> None:
    by_folder: dict[Path, dict[str, bytes]] = {}
    for name, content in files.items():
        path = folder / name
        by_folder.setdefault(path.parent, {})[path.name] = content
        if spec.files.relative(path) in spec.files.hashes:
            raise InputError("is an input of this spec", fix="give another --out", file=path)
    try:
        for parent, contents in by_folder.items():
            replace_files(parent, contents)
    except OSError as error:
        raise InputError(
            f"cannot be written to: {error.strerror}", fix="give another --out", file=folder
        ) from None
