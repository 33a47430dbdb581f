"""`pyfrag init`"""

import shlex
from pathlib import Path

import click

from pyfrag.cli.terminal import printable


@click.command()
@click.argument("example", required=False)
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), default=Path())
@click.option("--list", "list_only", is_flag=True, help="Name the examples, and write nothing.")
def init(example: str | None, folder: Path, list_only: bool) -> None:
    """Write a shipped study to start from; by default shear-wall-building."""
    from pyfrag.studies.examples import copy_example, example_names

    if list_only:
        click.echo("\n".join(example_names()))
        return
    files = copy_example(example or "shear-wall-building", folder)
    for file in files:
        click.echo(printable(f"Wrote {file}"))
    words = [files[0].as_posix()]
    if files[-1].suffix == ".py":
        words += ["--model", f"{files[-1].as_posix()}:model"]
    click.echo(printable(f"Next: pyfrag run {shlex.join(words)}"))
    if example is None:
        click.echo("Other examples: pyfrag init --list")
