"""A user's function, with all that another process or another machine needs to call it."""

import hashlib
import socket
from dataclasses import dataclass
from pathlib import Path

from pyfrag.core.details import ModelDetails


@dataclass(frozen=True, eq=False)
class UserModel:
    """`pickled` gives the function, and the values to put into the modules that it imports.

    `sources` are imported from `folders`, and `data` are files that the code names. `home` is the
    function's own folder. `lines` are those of code that has no file among the sources.
    """

    provenance: ModelDetails
    pickled: bytes
    home: Path
    working_folder: Path
    folders: tuple[Path, ...]
    sources: dict[Path, bytes]
    data: dict[Path, bytes]
    lines: dict[str, list[str]]
    host: str

    def is_here(self) -> bool:
        """Whether this machine has its files. On the user's own, one of them may be a log."""
        files = self.sources | ({} if self.host == socket.gethostname() else self.data)
        try:
            same = all(file.read_bytes() == content for file, content in files.items())
        except OSError:
            return False
        return same and self.working_folder.is_dir()

    def copy_to(self, copy: Path) -> None:
        for folder in (self.home, self.working_folder):
            placed(folder, copy).mkdir(parents=True, exist_ok=True)
        for file, content in (self.sources | self.data).items():
            placed(file, copy).parent.mkdir(parents=True, exist_ok=True)
            placed(file, copy).write_bytes(content)


def placed(path: Path, copy: Path | None) -> Path:
    """Where a path of the user's machine is, if the files have been copied to the folder `copy`."""
    return path if copy is None else copy.joinpath(*path.parts[1:])


def file_hash(file: Path) -> str:
    """Empty if it cannot be read."""
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except OSError:
        return ""
