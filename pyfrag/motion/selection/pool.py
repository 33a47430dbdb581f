"""The candidates that a set is chosen from, with their spectra."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from pyfrag.core import Floats, Integers
from pyfrag.motion.ground_motions import GroundMotions
from pyfrag.motion.intensity import peak_acceleration, spectral_acceleration
from pyfrag.motion.record import MotionSet, Record
from pyfrag.motion.selection.flatfile import Flatfile

SINGLE, MAXIMUM_DIRECTION, AS_LISTED = "single", "maximum-direction", "flatfile"
_BLOCK = 100  # motions that are held at once
# Ten degrees apart, which misses the largest response by at most 1 - cos 5°, or 0.4 %.
_DIRECTIONS = np.radians(np.arange(0, 180, 10))


@dataclass(frozen=True, eq=False)
class Pool:
    """`members` has a row for each candidate: its motion, the two of a pair, or a flatfile's row.

    `spectra` are of `component`, in m/s². `numbers` holds what is known of each, in SI.
    """

    source: GroundMotions | Flatfile
    component: str
    members: Integers
    spectra: Floats
    numbers: dict[str, Floats]

    def take(self, kept: Integers) -> "Pool":
        numbers = {name: values[kept] for name, values in self.numbers.items()}
        return replace(
            self, members=self.members[kept], spectra=self.spectra[kept], numbers=numbers
        )


def pool_of_flatfile(flatfile: Flatfile) -> Pool:
    rows = np.arange(len(flatfile.spectra))[:, None]
    return Pool(flatfile, AS_LISTED, rows, flatfile.spectra, flatfile.numbers)


def pool_of_motions(motions: GroundMotions, members: Integers, spectra: Floats) -> Pool:
    first = members[:, 0]
    numbers = {"magnitude": motions.magnitude[first], "distance": motions.distance[first]}
    component = SINGLE if members.shape[1] == 1 else MAXIMUM_DIRECTION
    return Pool(motions, component, members, spectra, numbers)


def singles(motions: GroundMotions) -> Integers:
    """Each motion once, so that no set holds a record and its copy."""
    return np.sort(np.unique(motions.component, return_index=True)[1])[:, None]


def pairs(motions: GroundMotions) -> Integers:
    """The groups of two records with one time step, as the two horizontals of a recording are."""
    groups = defaultdict(list)
    for index in singles(motions)[:, 0].tolist():
        groups[motions.group[index]].append(index)
    twos = [group for group in groups.values() if len(group) == 2]
    alike = [[i, j] for i, j in twos if np.isclose(motions.records[i].dt, motions.records[j].dt)]
    return np.array(alike, dtype=np.int64).reshape(-1, 2)


def spectra_of(motions: GroundMotions, members: Integers, periods: Floats) -> Floats:
    """Sa at 5 % damping, and PGA at a period of zero. That of a pair is its RotD100."""
    if members.shape[1] == 2:
        turned = (_turned(*(motions.records[i] for i in pair)) for pair in members)
        return np.array([_spectra(each, periods).max(axis=0) for each in turned])
    blocks = (members[start : start + _BLOCK, 0] for start in range(0, len(members), _BLOCK))
    return np.vstack([_spectra(motions.take(block).build(), periods) for block in blocks])


def records_of(motions: GroundMotions, indices: Integers) -> dict[int, Record]:
    """Those that are simulated are made here."""
    distinct = np.unique(indices)
    records = {i: motions.records[i] for i in distinct.tolist() if i < len(motions.records)}
    if (simulated := distinct[len(records) :]).size:
        made = motions.take(simulated).build()
        records |= {i: made.record(n, motions.names[i]) for n, i in enumerate(simulated.tolist())}
    return records


def _spectra(motions: MotionSet, periods: Floats) -> Floats:
    # One thread, since a study is planned before its limit on threads is known.
    sa = spectral_acceleration(motions, np.where(periods > 0, periods, 1.0), threads=1)
    return np.where(periods > 0, sa, peak_acceleration(motions)[:, None])


def _turned(first: Record, second: Record) -> MotionSet:
    points = max(len(first), len(second))
    x, y = (np.pad(record.acceleration, (0, points - len(record))) for record in (first, second))
    turned = np.outer(np.cos(_DIRECTIONS), x) + np.outer(np.sin(_DIRECTIONS), y)
    offsets = points * np.arange(len(turned) + 1)
    return MotionSet(turned.ravel(), offsets, np.full(len(turned), first.dt))
