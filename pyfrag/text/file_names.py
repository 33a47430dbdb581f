"""File names that are not UTF-8, as old archives unpack: how they are shown, and found again."""

import os
import re
from contextlib import suppress
from pathlib import Path

# Python holds such a byte as a surrogate, U+DC80 to U+DCFF, which no output can encode.
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_ESCAPE = re.compile(r"%[89A-F][0-9A-F]|%uD[89A-F]")

AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)
}


def shown(name: str | os.PathLike[str]) -> str:
    """The name with each stray byte as in `D%FCzce`. A guessed letter could make two names one."""
    return _SURROGATE.sub(_escaped, str(name))


def on_disk(path: Path) -> Path:
    """`path`, or if there is none, the one whose stray bytes it spells.

    They may be spelt as `shown` does, or as they read in a spec or an index of the same age.
    """
    if (str(path).isascii() and not _ESCAPE.search(str(path))) or os.path.lexists(path):
        return path
    found = Path()
    for part in path.parts:
        found /= part if os.path.lexists(found / part) else _entry(found, part)
    return found


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"%{code - 0xDC00:02X}" if code in AS_WINDOWS_1252 else f"%u{code:04X}"


def _entry(folder: Path, spelling: str) -> str:
    with suppress(OSError, ValueError):
        names = [
            name
            for name in filter(_SURROGATE.search, os.listdir(folder))  # noqa: PTH208
            if spelling in (shown(name), name.translate(AS_WINDOWS_1252))
        ]
        if len(names) == 1:
            return names[0]
    return spelling


def relative_name(path: str | Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return Path(path).as_posix()
