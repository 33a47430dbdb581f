"""`pyfrag pushover`"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pyfrag.cli.check import set_option
from pyfrag.cli.terminal import print_rows, printable
from pyfrag.core import InputError

if TYPE_CHECKING:
    from pyfrag.structure.static.result import PushoverResult


@click.command()
@click.argument("spec", type=click.Path(path_type=Path))
@set_option
@click.option(
    "--pattern",
    default="first-mode",
    show_default=True,
    metavar="NAME|F1,F2,...",
    help="The floor forces: first-mode, uniform, triangular, or numbers from the ground up.",
)
@click.option(
    "--design-shear",
    metavar="FORCE",
    help="For the overstrength, as in '600 kN'. [default: p695.design_shear]",
)
@click.option(
    "--code-period",
    metavar="TIME",
    help="For the ductility, as in '0.8 s'. [default: intensity.period, beside p695]",
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Write each curve as CSV, and a picture, in this folder.",
)
def pushover(
    spec: Path,
    overrides: tuple[str, ...],
    pattern: str,
    design_shear: str | None,
    code_period: str | None,
    out: Path | None,
) -> None:
    """Push over the frame or the storeys of a SPEC, or of a `structure` section in a file."""
    from pyfrag.core.figures import cell_text
    from pyfrag.core.warnings import by_case
    from pyfrag.output.summary import text_columns
    from pyfrag.structure.static.result import pushover_tables
    from pyfrag.studies.one_pushover import designed, read_cases

    shear = _in_si("--design-shear", design_shear, "force")
    period = _in_si("--code-period", code_period, "time")
    cases, skipped = read_cases(spec, overrides)
    results = {n: designed(c, shear, period).push(_forces(pattern)) for n, c in cases.items()}
    written = _write(results, out) if out else []
    for table in pushover_tables(results):
        click.echo(table.title)
        rows = [table.header, *([cell_text(cell) for cell in row] for row in table.rows)]
        print_rows(rows, right=set(range(len(table.header))) - text_columns(table))
        click.echo()
    own = by_case({name: result.warnings for name, result in results.items()})
    for warning in [*skipped, *(w.behind(", ".join(names)) if names else w for w, names in own)]:
        click.echo(printable(f"warning: {warning}"), err=True)
    for line in written:
        click.echo(printable(line))


def _in_si(option: str, text: str | None, dimension: str) -> float | None:
    from pyfrag.core.units import parse_quantity

    try:
        return None if text is None else parse_quantity(text, dimension).si
    except InputError as error:
        problem = error.problems[0]
        raise InputError(f"{option}: {problem.message}", fix=problem.fix) from None


def _forces(pattern: str) -> str | list[float]:
    try:
        return [float(word) for word in pattern.split(",")]
    except ValueError:
        return pattern


def _write(results: Mapping[str, "PushoverResult"], folder: Path) -> list[str]:
    """Gives a line for each file. A file that this command did not write is never replaced."""
    from pyfrag.core.files import replace_files
    from pyfrag.output.report.plots import draw
    from pyfrag.structure.static.result import CSV_HEADER, ROOF_LABEL, curve_csv, curve_figure

    files, lines = {}, []
    for number, (case, result) in enumerate(results.items(), 1):
        words = [str(number), *re.findall(r"[A-Za-z0-9]+", case[:60])] if len(results) > 1 else []
        name = "-".join(["pushover", *words]) + ".csv"
        files[name] = curve_csv(result).encode()
        lines.append(f"Curve: {folder / name}")
        if mode := result.oscillator:
            lines[-1] += (
                f", for participation: {mode.participation:.6g}, "
                f"modal_mass: {mode.modal_mass / 1000:.6g} t"
            )
    files["pushover.svg"] = draw(curve_figure(results))
    try:
        for file in (folder / name for name in files):
            mark = CSV_HEADER.strip() if file.suffix == ".csv" else f">{ROOF_LABEL}</text>"
            if file.exists() and mark.encode() not in file.read_bytes():
                raise InputError(
                    "was not written by pyfrag, and would be overwritten",
                    fix="move it, or choose another folder",
                    file=file,
                )
        replace_files(folder, files)
    except OSError as error:
        raise InputError(
            f"cannot be written to: {error.strerror}", fix="choose another folder", file=folder
        ) from None
    return [*lines, f"Picture: {folder / 'pushover.svg'}"]
