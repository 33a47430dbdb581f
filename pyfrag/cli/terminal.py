"""Printing that is safe for users' own names."""

import re
from collections.abc import Collection, Sequence

import click


def printable(text: object) -> str:
    """Text with nothing in it that a terminal would act on."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "?", str(text))


def print_rows(rows: Sequence[Sequence[str]], *, right: Collection[int] = ()) -> None:
    """A table. Nothing is cut short to fit; a narrow terminal wraps the lines instead."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            c.rjust(widths[i]) if i in right else c.ljust(widths[i]) for i, c in enumerate(row)
        ]
        click.echo(printable("  ".join(cells).rstrip()))
