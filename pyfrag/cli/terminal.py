"""Tables and progress, printed so that users' own names stay text."""

import re
import sys
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager

import click

from pyfrag.text import CONTROL_CHARACTER
from pyfrag.text.file_names import shown

MOST_CLASSES = 30  # of a portfolio, that are listed
_MARKS = 40


def printable(text: object) -> str:
    """Text with nothing in it that a terminal would act on."""
    return CONTROL_CHARACTER.sub("?", shown(str(text)))


def spell_out(error: UnicodeError) -> tuple[str, int]:
    """For what a stream's encoding lacks: a Greek letter's name, or else an escape."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if greek := re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")
    ):
        name = greek[2].replace("LAMDA", "LAMBDA")  # Unicode's own spelling
        return name.lower() if greek[1] == "SMALL" else name.title(), error.start + 1
    return character.encode("ascii", "backslashreplace").decode(), error.start + 1


def _as_printed(text: str) -> str:
    """What standard output makes of a text, which may be longer."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    errors = getattr(sys.stdout, "errors", None) or "replace"
    return printable(text).encode(encoding, errors).decode(encoding, errors)


def print_rows(rows: Sequence[Sequence[str]], *, right: Collection[int] = ()) -> None:
    """A table. Nothing is cut short to fit; a narrow terminal wraps the lines instead."""
    rows = [[_as_printed(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            c.rjust(widths[i]) if i in right else c.ljust(widths[i]) for i, c in enumerate(row)
        ]
        click.echo("  ".join(cells).rstrip())


@contextmanager
def progress_bar(work: int) -> Iterator[Callable[[int], None]]:
    """Gives the function that advances it. In a log the bar grows mark by mark, on one line."""
    if sys.stderr.isatty():
        with click.progressbar(length=work, label="Running", file=sys.stderr) as bar:
            yield bar.update
        return

    done = marks = 0.0

    def advance(step: int) -> None:
        nonlocal done, marks
        done += step
        new = int(min(done / max(work, 1), 1) * _MARKS - marks)
        marks += new
        click.echo("#" * new, err=True, nl=False)

    click.echo("Running ", err=True, nl=False)
    try:
        yield advance
        advance(work)
        click.echo(" 100%", err=True, nl=False)
    finally:
        click.echo(err=True)
