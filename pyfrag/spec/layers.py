"""Sections that are merged as they are read, so that a key which decides nothing stays unread."""

from collections.abc import Iterable
from itertools import takewhile

from pyfrag.core import InputError
from pyfrag.spec.entry import Entry


class Layers:
    """Of the sections that have a key, the first decides. Mappings merge at every depth."""

    def __init__(self, sections: Iterable[Entry]) -> None:
        self.sections = tuple(sections)

    def __contains__(self, key: str) -> bool:
        return any(key in section for section in self.sections)

    def __getitem__(self, key: str) -> Entry:
        return next((section for section in self.sections if key in section), self.nearest)[key]

    @property
    def nearest(self) -> Entry:
        """The first section that is given; errors about the whole are placed there."""
        return next(filter(None, self.sections), self.sections[0])

    def within(self, key: str) -> "Layers":
        """The mappings under a key. Any other value there hides the mappings behind it."""
        given = (section for section in self.sections if key in section)
        merged = takewhile(lambda section: section.peek(key).is_mapping, given)
        return Layers([section[key] for section in merged] or [self.nearest.peek(key)])

    def missing(self, key: str, owner: str) -> InputError:
        entry = self.nearest.peek(key)
        return entry.error(f"is missing for {owner}", f"add it. {entry.schema['description']}")
