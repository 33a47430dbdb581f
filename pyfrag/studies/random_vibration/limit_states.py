"""From the `limit_states` section to failure modes that turn responses into margins."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pyfrag.arrays import Floats
from pyfrag.errors import suggest
from pyfrag.fragility.failure_modes import Capacity, Ductility, Response, overturning_acceleration
from pyfrag.fragility.margins import Margin
from pyfrag.spec.building import read_node, read_strengths
from pyfrag.spec.entry import Entry
from pyfrag.structure.building import Building
from pyfrag.studies.random_vibration.systems import Oscillators, Outputs

_BAND_HZ = (0.1, 40.0)
_POINTS_PER_OCTAVE = 4
# For shear and for bending: the response, and the section property that resists it.
_ACTIONS = {"shear": ("shear", "shear_area"), "bending": ("moment", "second_moment")}


@dataclass(frozen=True, eq=False)
class Yielding:
    """The members of one stick, in shear or in bending."""

    action: str
    members: list[int]
    strength: Capacity
    flexibility: Floats
    ductility: Ductility


@dataclass(frozen=True, eq=False)
class StructuralFailure:
    parts: list[Yielding]
    checks: list[str]

    def margin(self, response: Response, outputs: Outputs) -> Margin:
        return Margin.joined(
            [
                part.ductility.margin(
                    response.take(outputs.action(part.action)).take(part.members),
                    part.strength,
                    part.flexibility,
                )
                for part in self.parts
            ]
        )


@dataclass(frozen=True, eq=False)
class DriftLimit:
    capacity: Capacity
    checks: list[str]

    def margin(self, response: Response, outputs: Outputs) -> Margin:
        return self.capacity.margin(response.take(outputs.action("drift")))


@dataclass(frozen=True, eq=False)
class Equipment:
    """An item whose capacity is an acceleration: of its band, or of its floor if it has none."""

    capacity: Capacity
    node: int
    band: Oscillators | None
    checks: list[str]

    def margin(self, response: Response, outputs: Outputs) -> Margin:
        column = outputs.spectrum(self.band) if self.band else [outputs.acceleration(self.node)]
        return self.capacity.margin(response.take(column))


FailureMode: TypeAlias = StructuralFailure | DriftLimit | Equipment
# A limit state is reached when any of its modes fails; all but a series have one.
LimitStates: TypeAlias = dict[str, tuple[FailureMode, ...]]


def read_limit_states(entry: Entry, building_entry: Entry, building: Building) -> LimitStates:
    states: LimitStates = {}
    for state in entry:
        name = state["name"].text()
        if name in states:
            raise state["name"].error(f"'{name}' is already a limit state", "rename one")
        kind = state.one_of("ductility", "drift", "test_spectrum", "overturning", "series")
        given = state[kind]
        if kind == "series":
            states[name] = _read_series(given, states)
        elif kind == "ductility":
            states[name] = (_read_ductility(given, building_entry, building),)
        elif kind == "drift":
            labels = [member.label for member in building.members]
            states[name] = (DriftLimit(_capacity(given, given["median"].number()), labels),)
        else:
            states[name] = (_read_equipment(given, kind, building),)
    return states


def _capacity(entry: Entry, median: Floats | float) -> Capacity:
    return Capacity(median, entry["beta_r"].number(), entry["beta_u"].number())


def _read_series(entry: Entry, earlier: LimitStates) -> tuple[FailureMode, ...]:
    modes: list[FailureMode] = []
    for item in entry:
        if item.text() not in earlier:
            fix = suggest(item.text(), earlier) if earlier else "list the series after its items"
            raise item.error(f"'{item.text()}' is not an earlier limit state", fix)
        modes += earlier[item.text()]
    # An item that is named twice, or is in two inner series, is still one item.
    return tuple(dict.fromkeys(modes))


def _read_ductility(entry: Entry, building_entry: Entry, building: Building) -> StructuralFailure:
    parts, checks = [], []
    for name, (action, section) in _ACTIONS.items():
        if name not in entry:
            continue
        given = entry[name]
        ductility = Ductility(
            *(
                e.number()
                for e in (given["ultimate"], given["ultimate_beta"], entry["concentration"])
            )
        )
        strengths = read_strengths(building_entry, building, name)
        flexibility = np.median(building.table("height") / building.table(section), axis=0)
        for stick in building.sticks:
            rows = [i for i, member in enumerate(building.members) if member.stick == stick.name]
            strength = _capacity(given, strengths[rows])
            parts.append(Yielding(action, rows, strength, flexibility[rows], ductility))
            checks += [f"{building.members[row].label}, {name}" for row in rows]
    if not parts:
        raise entry.error("is incomplete", "add `shear`, `bending` or both")
    return StructuralFailure(parts, checks)


def _read_equipment(entry: Entry, kind: str, building: Building) -> Equipment:
    node, band = read_node(entry, building), None
    if "band" in entry:
        omega = _read_band(entry["band"])
        band = Oscillators(node, tuple(2 * np.pi / omega), entry["damping"].number(), band=True)
    if kind == "test_spectrum":
        median = _mean_test_spectrum(entry["median"], omega)
    else:
        bolts = entry["bolts"].integer() * entry["bolt_area"].number()
        sizes = ("weight", "centre_height", "bolt_span", "vertical_coefficient")
        median = overturning_acceleration(
            bolt_force=bolts * entry["bolt_strength"].number(),
            **{key: entry[key].number() for key in sizes},
        )
    return Equipment(_capacity(entry, median), node, band, [building.node_label(node)])


def _read_band(entry: Entry) -> Floats:
    low, high = entry.numbers()
    if low > high:
        raise entry.error("the first frequency is above the second", "give the lower first")
    if low < 2 * np.pi * _BAND_HZ[0] * (1 - 1e-9) or high > 2 * np.pi * _BAND_HZ[1] * (1 + 1e-9):
        raise entry.error(
            f"reaches outside {_BAND_HZ[0]:g} to {_BAND_HZ[1]:g} Hz, where floor spectra are found",
            "narrow it; a stiffer item follows its floor, as one at 40 Hz nearly does",
        )
    return np.geomspace(low, high, math.ceil(_POINTS_PER_OCTAVE * math.log2(high / low) - 1e-9) + 1)


def _mean_test_spectrum(entry: Entry, omega: Floats) -> float:
    if not entry.is_list:
        return entry.number()
    known, values = (
        np.log([p[key].number() for p in entry]) for key in ("frequency", "acceleration")
    )
    at = np.log(omega)
    if (np.diff(known) <= 0).any():
        raise entry.error("frequencies must rise", "sort the points, and give each once")
    if at[0] < known[0] - 1e-9 or at[-1] > known[-1] + 1e-9:
        raise entry.error("does not cover the item's band", "add points, or narrow the band")
    return float(np.exp(np.interp(at, known, values).mean()))
