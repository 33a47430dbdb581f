"""The tables that end a run."""

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from pyfrag.cli.main import printable
from pyfrag.output.result import Result
from pyfrag.output.summary import cell_text, summary_tables


def print_summary(result: Result) -> None:
    console = Console()
    # A figure must never be cut short to fit; a narrow terminal wraps the lines instead.
    console.width = 1000
    console.print(Text(printable(result.name), style="bold"))
    for table in summary_tables(result):
        grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
        for index, heading in enumerate(table.header):
            words = any(isinstance(row[index], str) for row in table.rows)
            grid.add_column(Text(printable(heading)), justify="left" if words else "right")
        for row in table.rows:
            grid.add_row(*(Text(printable(cell_text(cell))) for cell in row))
        console.print(Text(printable(f"\n{table.title}")), grid)
    console.print()
