"""Replace the files of a result together, or not at all.

New files are written to a hidden folder. One rename marks them complete; they are then moved into
place, and whoever next opens the folder finishes that move if it was cut short.
"""

import json
import os
import shutil
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pyfrag.core import InputError, RunError
from pyfrag.core.files import remove_abandoned, staging_folder, write_file

RESULT_FILES = ("result.json", "fragility.csv", "responses.csv", "exhibits.json", "report.html")
CLASS_SUMMARY = "class-summary.csv"  # of a portfolio alone

# The checksums of the files we wrote. Nothing else is ever removed.
_MANIFEST = ".pyfrag-files"
_COMPLETE = ".pyfrag-complete"


def check_writable(folder: Path, names: Iterable[str] = RESULT_FILES) -> None:
    """Refuse, before any work is done, a folder in which we could not or should not write."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not (existing.is_dir() and os.access(existing, os.W_OK | os.X_OK)):
            raise InputError("is not a folder that can be written", fix=_ELSEWHERE, file=existing)
        finish_interrupted_write(folder)
        for name in names:
            if os.path.lexists(folder / name) and not is_ours(folder / name):
                raise InputError(
                    "was not written by pyfrag, and would be overwritten",
                    fix=f"move it, or {_ELSEWHERE}",
                    file=folder / name,
                )
    except OSError as error:
        raise InputError(f"cannot be used: {error.strerror}", fix=_ELSEWHERE, file=folder) from None


_ELSEWHERE = "choose another folder"


def is_ours(file: Path) -> bool:
    """Whether a file belongs to the result in its folder."""
    if not file.is_file():
        return False
    if manifest := _read_manifest(file.parent):
        return file.name in manifest
    # Copying a folder often leaves the hidden manifest behind.
    try:
        return {"format", "study", "cases"} <= set(
            json.loads(file.with_name("result.json").read_bytes())
        )
    except (OSError, ValueError, TypeError, RecursionError):
        return False


def write(folder: Path, files: Mapping[str, Iterable[bytes]]) -> None:
    check_writable(folder, files)
    try:
        remove_abandoned(folder)
        with staging_folder(folder) as staging:
            manifest = {name: write_file(staging / name, pieces) for name, pieces in files.items()}
            write_file(staging / _MANIFEST, [json.dumps(manifest).encode()])
            staging.rename(folder / _COMPLETE)
        _move_into_place(folder)
    except OSError as error:
        raise RunError(
            f"could not write the results to {folder}: {error.strerror}. Nothing earlier is lost."
        ) from None


def finish_interrupted_write(folder: Path) -> None:
    complete = folder / _COMPLETE
    try:
        # Following it would empty another folder. `is_symlink` would miss a Windows junction.
        if Path(os.path.realpath(complete)) != Path(os.path.realpath(folder), _COMPLETE):
            raise InputError(
                "is a link, which pyfrag never writes", fix="remove the link", file=complete
            )
        if complete.is_dir():
            _move_into_place(folder)
    except OSError as error:
        raise InputError(
            f"holds a result that is only partly moved into place: {error.strerror}",
            fix="close its files in other programs, and make the folder writable",
            file=folder,
        ) from None


def _move_into_place(folder: Path) -> None:
    complete = folder / _COMPLETE
    if new := _read_manifest(complete):
        for name, checksum in _read_manifest(folder).items():
            if name not in new and _checksum(folder / name) == checksum:
                (folder / name).unlink()
        for name in (*new, _MANIFEST):
            with suppress(FileNotFoundError):
                (complete / name).replace(folder / name)
    shutil.rmtree(complete)


def _checksum(path: Path) -> int | None:
    if not path.is_file():
        return None
    checksum = 0
    with path.open("rb") as file:
        while piece := file.read(1 << 20):
            checksum = zlib.crc32(piece, checksum)
    return checksum


def _read_manifest(folder: Path) -> dict[str, int]:
    try:
        listed = json.loads((folder / _MANIFEST).read_bytes())
        return {name: listed[name] for name in (*RESULT_FILES, CLASS_SUMMARY) if name in listed}
    except (OSError, ValueError, TypeError):
        return {}
