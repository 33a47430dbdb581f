"""Which of the listed records are one record, and which are not independent of one another."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.motion.record import Record
from pyfrag.motion.suites.copies import copies


@dataclass(frozen=True, eq=False)
class Mention:
    """A record before any scaling, what identifies its file, and the group the user gives it.

    `pair` is the same for records that parallel lists give as components of one recording.
    """

    record: Record
    file: Hashable
    label: Hashable
    pair: Hashable = None


@dataclass(frozen=True)
class Grouping:
    """Numbers for each mention, from 0 in order of first appearance."""

    component: list[int]
    group: list[int]
    warnings: list[CodedWarning]


def find_groups(mentions: Sequence[Mention]) -> Grouping:
    """Join mentions of one record, then records of one label, or else of one recording."""
    same = [
        *_sharing((i, (m.file, m.record.name)) for i, m in enumerate(mentions)),
        *copies([m.record for m in mentions]),
    ]
    component = _numbered(len(mentions), same)
    labelled = {i: m.label for i, m in enumerate(mentions) if m.label}
    stated = {component[i] for i in labelled}
    unstated = {i: m for i, m in enumerate(mentions) if component[i] not in stated}
    in_one_file = _sharing(
        (i, (m.file, m.record.origin.recording, m.record.origin.part))
        for i, m in unstated.items()
        if m.record.origin.part is not None
    )
    paired = _sharing((i, m.pair) for i, m in unstated.items())
    linked: list[Sequence[int]] = [*same, *_sharing(labelled.items()), *in_one_file, *paired]
    doubted: dict[int, str] = {}
    for members in _sharing((i, m.record.origin.recording) for i, m in unstated.items()):
        if _is_one_recording([(component[i], mentions[i].record) for i in members]):
            linked.append(members)
        elif len({mentions[i].file for i in members}) > 1:
            doubted |= {component[i]: mentions[i].record.name for i in members}
    return Grouping(component, _numbered(len(mentions), linked), list(_warn(doubted.values())))


def warn_repeated(
    mentions: Sequence[Mention], grouping: Grouping, uses: Iterable[Hashable]
) -> Iterator[CodedWarning]:
    """Of copies that have one name and one use, as when two downloads overlap."""
    names = (mention.record.name for mention in mentions)
    counts = Counter(zip(names, grouping.component, uses, strict=True))
    if repeated := [name for (name, _, _), count in counts.items() if count > 1]:
        message = f"These records are in several files, and each counts: {first_few(repeated)}."
        yield CodedWarning("record-repeated", message)


def _is_one_recording(records: Sequence[tuple[int, Record]]) -> bool:
    """A header that a script copied shows as a channel with two motions, or too many channels."""
    channels = {(number, record.origin.channel) for number, record in records}
    if len({channel for _, channel in channels}) < len(channels):
        return False
    horizontal = {number for number, record in records if not record.vertical}
    return all(r.origin.most is None or len(horizontal) <= r.origin.most for _, r in records)


def _warn(names: Iterable[str]) -> Iterator[CodedWarning]:
    if listed := list(names):
        yield CodedWarning(
            "record-header-repeated",
            f"The headers of {first_few(listed)} repeat an earthquake and a station, but do not "
            "fit one recording, so the files count as independent; if they are not, give them "
            "one `group`.",
        )


def _sharing(keys: Iterable[tuple[int, Hashable]]) -> list[list[int]]:
    """The positions that have each key other than None."""
    positions = defaultdict(list)
    for position, key in keys:
        if key is not None:
            positions[key].append(position)
    return list(positions.values())


def _numbered(count: int, linked: Iterable[Sequence[int]]) -> list[int]:
    """A number for each position, shared by all that are linked, directly or through others."""
    parent = list(range(count))

    def root(i: int) -> int:
        while parent[i] != i:
            parent[i] = parent[parent[i]]
            i = parent[i]
        return i

    for first, *others in linked:
        for other in others:
            parent[root(other)] = root(first)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(root(i), len(numbers)) for i in range(count)]
