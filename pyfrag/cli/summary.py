"""The tables that end a run."""

import click

from pyfrag.cli.terminal import print_rows, printable
from pyfrag.output.result import Result
from pyfrag.output.summary import cell_text, summary_tables, text_columns


def print_summary(result: Result) -> None:
    click.secho(printable(result.name), bold=True)
    for table in summary_tables(result):
        click.echo(printable(f"\n{table.title}"))
        rows = [table.header, *([cell_text(cell) for cell in row] for row in table.rows)]
        print_rows(rows, right=set(range(len(table.header))) - text_columns(table))
    click.echo()
