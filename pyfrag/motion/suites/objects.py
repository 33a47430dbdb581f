"""Records as objects: what a suite said of them, kept so that a spec can take them as its files."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pyfrag.core.units import Unit
from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.readers.content import content_warnings
from pyfrag.motion.readers.source import Channel
from pyfrag.motion.record import SI_UNIT, Record
from pyfrag.motion.suites.listing import Listing
from pyfrag.text import cells


def as_listed(record: Record, listing: Listing) -> Record:
    """The record with all that its index says of it. `listing_of` gives that back."""
    origin = replace(record.origin, slot=listing.slot, row=listing.row, pair=listing.pair)
    return replace(
        record if listing.scale is None else record.scaled(listing.scale),
        group=listing.group,
        level=listing.level,
        magnitude=listing.magnitude,
        distance=listing.distance,
        origin=origin,
    )


def listing_of(record: Record) -> Listing:
    group = cells.plain(record.group or "")
    return Listing(
        Path(record.file or ""),
        # The empty cells of a data frame must not become one large group, named nan.
        group=None if cells.is_missing(group) else group,
        level=record.level,
        magnitude=record.magnitude,
        distance=record.distance,
        slot=record.origin.slot,
        row=record.origin.row,
        pair=record.origin.pair,
    )


def record_warnings(record: Record) -> Iterator[CodedWarning]:
    """Its own, and for one that no reader has checked, those that a file of it would get."""
    found = list(record.warnings)
    if record.origin.source is None:
        channel = Channel(record.acceleration, record.dt, None)
        found += content_warnings(channel, Unit(SI_UNIT, 1.0, "acceleration"), record.dt)
    for warning in found:
        # A script may have added warnings of its own, as plain text.
        code, message = getattr(warning, "code", ""), getattr(warning, "message", str(warning))
        yield CodedWarning(code, message, getattr(warning, "file", None) or record.name)
