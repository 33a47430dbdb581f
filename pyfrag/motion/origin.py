"""What a file shows of the recording that one of its channels belongs to."""

import re
from dataclasses import dataclass

from pyfrag.text import cells

_NOT_STATED = ("", "unknown")


@dataclass(frozen=True)
class Origin:
    """Channels are of one recording if their files say so, or if they share a file and a `part`.

    Args:
        recording: The earthquake and the station, or None unless the header gives both.
        channel: What tells this channel from the others of the recording.
        most: How many horizontal channels a recording can have in this format, if it is limited.
        part: Which of its file's recordings this is; None for a column unrelated to the others.
        source: The file's resolved path and a hash of its content; None if no reader made it.
        slot, row, pair: What an index showed, as in `Listing`.
    """

    recording: tuple[str, str] | None = None
    channel: str = ""
    most: int | None = None
    part: str | None = ""
    source: tuple[str, str] | None = None
    slot: str | None = None
    row: tuple[str, int] | None = None
    pair: tuple[str, int] | None = None

    @classmethod
    def of(
        cls, event: str | None, station: str | None, channel: str | None, most: int | None = None
    ) -> "Origin":
        """From a header's own words, whatever their letter case and spacing."""
        event, station, channel = map(_key, (event, station, channel))
        if not (event and station and channel):
            return cls()
        return cls((event, station), channel.lstrip("0") or "0", most)


def to_the_minute(event: str) -> str:
    """Text without the seconds of its times: one station's recorders start some seconds apart."""
    return re.sub(r"(\d:\d\d):[ \d]\d(\.\d*)?", r"\1", event)


def _key(text: str | None) -> str:
    words = (cells.key(word) for word in (text or "").split() if not cells.is_missing(word))
    return "_".join(word for word in words if word not in _NOT_STATED)
