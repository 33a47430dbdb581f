"""`pyfrag run`"""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pyfrag.cli.check import model_option, read_model, set_option
from pyfrag.cli.terminal import MOST_CLASSES, print_rows, printable, progress_bar
from pyfrag.core import limits

if TYPE_CHECKING:
    from pyfrag.output.result import Result


@click.command()
@click.argument("spec", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Folder for the results. [default: results/<the spec's file name>]",
)
@set_option
@model_option
@click.option(
    "--threads",
    type=click.IntRange(1, limits.THREADS),
    metavar="N",
    help="[default: all cores that the process may use]",
)
@click.option("--no-report", is_flag=True, help="Skip report.html.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the analyses on this Dask cluster.")
def run(
    spec: Path,
    out: Path | None,
    overrides: tuple[str, ...],
    model: str | None,
    threads: int | None,
    no_report: bool,
    scheduler: str | None,
) -> None:
    """Run a study and write its results. A killed run resumes when started again."""
    from pyfrag.analysis.checkpoint import CHECKPOINT, discard_checkpoint
    from pyfrag.analysis.chunks import Context
    from pyfrag.analysis.cluster import connect
    from pyfrag.output.classes import class_warnings
    from pyfrag.output.folder import CLASS_SUMMARY, RESULT_FILES, check_writable
    from pyfrag.studies.runner import check_expectations, plan_study

    out = out or Path("results") / spec.stem
    study = plan_study(spec, overrides)
    function = read_model(study, model)
    check_writable(out, ["result.json", "fragility.csv"] if no_report else RESULT_FILES)
    if portfolio := study.spec.study == "portfolio":
        check_writable(out, [CLASS_SUMMARY])
    with (
        connect(scheduler) if scheduler else nullcontext() as client,
        progress_bar(study.work) as advance,
    ):
        context = Context(threads, not no_report, client, out / CHECKPOINT, advance, model=function)
        result = study.run(context)
    result.save(out, report=not no_report)
    has_failures = any(warning.code == "solver-failed" for warning in result.warnings)
    if not has_failures:
        discard_checkpoint(out / CHECKPOINT)
    _print_summary(result, portfolio)
    for warning in class_warnings(result.cases, result.warnings) if portfolio else result.warnings:
        click.echo(printable(f"warning: {warning}"), err=True)
    if has_failures:
        click.echo("The same command will run only the failed analyses again.", err=True)
    click.echo(printable(f"Results: {out if no_report else out / 'report.html'}"))
    check_expectations(result)


def _print_summary(result: "Result", portfolio: bool) -> None:
    from pyfrag.core.figures import cell_text
    from pyfrag.output.classes import class_table
    from pyfrag.output.folder import CLASS_SUMMARY
    from pyfrag.output.summary import summary_tables, text_columns

    click.secho(printable(result.name), bold=True)
    cases = result.cases
    for table in [class_table(cases, MOST_CLASSES)] if portfolio else summary_tables(cases):
        click.echo(printable(f"\n{table.title}"))
        rows = [table.header, *([cell_text(cell) for cell in row] for row in table.rows)]
        print_rows(rows, right=set(range(len(table.header))) - text_columns(table))
    if portfolio:
        if len(cases) > MOST_CLASSES:
            click.echo(f"and {len(cases) - MOST_CLASSES:,} more; {CLASS_SUMMARY} has them all")
        click.echo("\nConventions and assumptions")
        for note in result.assumptions:
            click.echo(printable(f"  {note}"))
    click.echo()
