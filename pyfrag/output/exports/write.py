"""Writes a result's curves in another program's format."""

import os
import tempfile
from importlib import import_module
from pathlib import Path

from pyfrag.errors import InputError, RunError, suggest
from pyfrag.output.exports.components import components
from pyfrag.output.result import Result

# Each is a module with `axis(component)`, which refuses what the format cannot hold, and `export`.
FORMATS = ("openquake", "pelicun")


def write_export(
    result: Result, to: str, folder: Path, *, method: str | None = None
) -> tuple[list[Path], list[str]]:
    """The files written, and warnings. Curves that the format cannot hold are left out."""
    if to not in FORMATS:
        raise InputError(f"there is no format '{to}'", fix=suggest(to, FORMATS))
    writer = import_module(f"pyfrag.output.exports.{to}")
    parts, warnings = components(result, method)
    usable, refusals = [], []
    for part in parts:
        try:
            writer.axis(part)
        except InputError as error:
            refusals.append(error.problems[0])
            warnings.append(f"{part.title} is left out: {refusals[-1].message}")
        else:
            usable.append(part)
            warnings += part.warnings
    if not usable:
        raise InputError.of(refusals)
    export = writer.export(usable)
    _replace_files(folder, export.files)
    return [folder / name for name in export.files], warnings + export.warnings


def _replace_files(folder: Path, files: dict[str, bytes]) -> None:
    """Each file is whole before it takes the place of an earlier one."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = tempfile.TemporaryDirectory(prefix=".pyfrag-export-", dir=folder)
    except OSError as error:
        raise InputError(
            f"cannot be written to: {error.strerror}", fix="choose another folder", file=folder
        ) from None
    try:
        with staging:
            for name, content in files.items():
                with Path(staging.name, name).open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            for name in files:
                Path(staging.name, name).replace(folder / name)
    except OSError as error:
        raise RunError(f"could not write the export to {folder}: {error.strerror}") from None
