"""`pyfrag select`"""

from pathlib import Path

import click

from pyfrag.cli.check import set_option
from pyfrag.cli.terminal import print_rows, printable


@click.command()
@click.argument("spec", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Folder for the files. [default: results/<the spec's file name>-selection]",
)
@click.option("--case", metavar="NAME", help="Which case, if the spec has several.")
@set_option
def select(spec: Path, out: Path | None, case: str | None, overrides: tuple[str, ...]) -> None:
    """Choose the records of `ground_motion.select`, and write their index and a plot."""
    from pyfrag.core.figures import cell_text
    from pyfrag.motion.selection.figures import match_table
    from pyfrag.motion.selection.flatfile import Flatfile
    from pyfrag.motion.selection.index_file import INDEX
    from pyfrag.studies.loading import load_spec
    from pyfrag.studies.time_history.selection.files import PLOT, write_selection

    out = out or Path("results") / f"{spec.stem}-selection"
    selection, warnings, assumptions = write_selection(load_spec(spec, overrides), case, out)
    table = match_table(selection)
    click.secho(table.title, bold=True)
    rows = [table.header, *([cell_text(cell) for cell in row] for row in table.rows)]
    print_rows(rows, right=range(1, len(table.header)))
    click.echo(f"{table.caption}\n")
    for note in assumptions:
        click.echo(printable(f"Assumed in {note}"))
    for warning in warnings:
        click.echo(printable(f"warning: {warning}"), err=True)
    if isinstance(source := selection.pool.source, Flatfile):
        click.echo(printable(f"Read from the flatfile: {'; '.join(source.note.used)}"))
        members = sorted({row.member for row in selection.rows()})
        numbers = source.texts.get("RSN")
        listed = ", ".join((numbers or source.names)[member] for member in members)
        what = "record sequence numbers" if numbers else "records"
        click.echo(printable(f"Fetch these {len(members)} {what}, and put them beside the index:"))
        click.echo(printable(listed))
    click.echo(printable(f"Index: {out / INDEX}\nPlot: {out / PLOT}"))
