"""`pyfrag export`"""

from pathlib import Path

import click

from pyfrag.cli.terminal import printable
from pyfrag.core import InputError


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--to",
    required=True,
    type=click.Choice(
        ["openquake", "openquake-vulnerability", "pelicun", "pelicun-demands"], case_sensitive=False
    ),
    help="The program that will read the curves; openquake-vulnerability for the losses, or "
    "pelicun-demands for the responses.",
)
@click.option("--method", metavar="NAME", help="Only the curves of this method. [default: all]")
@click.option(
    "--tables",
    is_flag=True,
    help="Write lognormal curves as tables too, as OpenQuake needs if steps_per_interval > 1.",
)
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR", help="Where to write. [default: DIR]"
)
def export(folder: Path, to: str, method: str | None, tables: bool, out: Path | None) -> None:
    """Write the curves or the demands of the result in DIR for another program."""
    from pyfrag.output.classes import is_portfolio, shortened_warnings
    from pyfrag.output.exports.write import write_demands, write_export
    from pyfrag.output.result import load_result

    demands = to == "pelicun-demands"
    if demands and (method is not None or tables):
        raise click.UsageError("--method and --tables are for curves, not for pelicun-demands.")
    if tables and to == "openquake-vulnerability":
        raise click.UsageError("--tables is for fragility curves; losses are always tables.")
    result = load_result(folder, responses=demands)
    out = out or (folder.parent if folder.is_file() else folder)
    if demands:
        try:
            files, warnings = write_demands(result, out)
        except InputError as error:
            raise error.at(folder) from None
    else:
        files, warnings = write_export(result, to, out, method=method, tables=tables)
    if is_portfolio(result.cases) and not demands:
        warnings = shortened_warnings(warnings)
    for warning in warnings:
        click.echo(printable(f"warning: {warning}"), err=True)
    for file in files:
        click.echo(printable(file))
