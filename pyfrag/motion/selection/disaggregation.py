"""Recognises a disaggregation file by its content."""

from pathlib import Path

from pyfrag.core import InputError
from pyfrag.motion.selection import openquake, usgs
from pyfrag.motion.selection.ruptures import Causes
from pyfrag.text.decode import read_bytes
from pyfrag.text.file_names import shown
from pyfrag.text.notes import FileNote
from pyfrag.text.tables import table_in
from pyfrag.text.workbooks import decode_table


def read_disaggregation(
    path: Path, sheet: str | None = None
) -> tuple[list[Causes], list[FileNote], Path | None]:
    """The causes of each level in a file, how it was read, and any summary that was read too."""
    decoded = decode_table(read_bytes(path), shown(path), sheet)
    if not decoded.text.lstrip().startswith(("{", "[", "<", "Component:")):
        table = table_in(decoded, str(path), expect=("mag", "r"))
        if usgs.recognises(table):
            causes, note = usgs.read(table)
            if (summary := usgs.summary_beside(path)) is None:
                return causes, [note], None
            whole, on_summary = usgs.with_summary(causes[0], summary)
            return [whole], [note, on_summary], summary
        if openquake.recognises(table):
            try:
                causes, note = openquake.read(table)
            except InputError as error:
                raise error.at(path) from None
            return causes, [note], None
    raise InputError(
        "this is no table of bins by magnitude and distance that pyfrag knows",
        fix="give OpenQuake's Mag_Dist CSV, or the USGS's data.csv; or list `ruptures` in the spec",
        file=shown(path),
    )
