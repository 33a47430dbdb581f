"""Writes a result's curves, or its demands, in another program's format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyfrag.core import InputError, Problems, RunError, suggest
from pyfrag.core.files import replace_files
from pyfrag.core.warnings import CodedWarning
from pyfrag.output.exports import openquake, pelicun, pelicun_demands, vulnerability
from pyfrag.output.exports.components import Component, Export, components
from pyfrag.output.folder import check_writable
from pyfrag.output.result import Result

# For each format: what refuses a component that it cannot hold, and what writes the others.
FORMATS: dict[str, tuple[Callable[[Component], object], Callable[[list[Component]], Export]]] = {
    "openquake": (openquake.axis, openquake.export),
    "openquake-vulnerability": (vulnerability.check, vulnerability.export),
    "pelicun": (pelicun.axis, pelicun.export),
}


def write_export(
    result: Result, to: str, folder: Path, *, method: str | None = None, tables: bool = False
) -> tuple[list[Path], list[CodedWarning]]:
    """The files written, and warnings. Curves that the format cannot hold are left out."""
    if to not in FORMATS:
        raise InputError(f"there is no format '{to}'", fix=suggest(to, FORMATS))
    (check, write), (parts, warnings) = FORMATS[to], components(result, method)
    usable, refusals = [], Problems()
    for part in parts:
        with refusals.collect():
            check(part)
            usable.append(replace(part, as_table=tables))
            warnings += part.warnings
            continue
        message = f"{part.title} is left out: {refusals[-1].message}."
        warnings.append(CodedWarning("export-left-out", message))
    if not usable:
        refusals.raise_any()
    files, notes = write(usable)
    return _write(folder, files), warnings + notes


def write_demands(result: Result, folder: Path) -> tuple[list[Path], list[CodedWarning]]:
    """pelicun's demand files, in place of all those of an earlier export, and warnings."""
    files, warnings = pelicun_demands.export(result)
    return _write(folder, files, pelicun_demands.earlier_files(folder)), warnings


def _write(folder: Path, files: Mapping[str, bytes], earlier: Sequence[Path] = ()) -> list[Path]:
    check_writable(folder, ())
    try:
        replace_files(folder, files)
        for file in earlier:
            if file.name not in files:
                file.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"could not write the export to {folder}: {error.strerror}") from None
    return [folder / name for name in files]
