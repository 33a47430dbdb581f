"""Spectra in a user's table: a target, or a ground-motion model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pyfrag.core import Floats, G, InputError, Unit, parse_unit
from pyfrag.motion.selection.models import Prediction
from pyfrag.motion.selection.ruptures import KM, Rupture
from pyfrag.motion.selection.target import interpolation
from pyfrag.text import cells
from pyfrag.text.columns import Role, find_columns
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import DataTable, read_table

_PERIOD = Role("period", ("period", "periods", "t"), dimension="time")
_SA = Role(
    "Sa",
    ("Sa", "median", "median_sa", "psa", "se", "spectral_acceleration", "acceleration"),
    dimension="acceleration",
)
_SIGMA_NAMES = ("sigma", "σ", "sigma_ln", "sigma_ln_sa", "ln_sigma", "beta", "β", "dispersion")
_KEYS = {
    "magnitude": (("magnitude", "mw", "mag", "m"), "ratio"),
    "distance": (("distance", "rrup", "r_rup", "rupture_distance", "r"), "length"),
    "level": (("level",), "acceleration"),
}
_MOST_PERIODS, _LARGEST_SIGMA, _LARGEST_SA = 2000, 3.0, 30 * G
# A model's total deviation is hardly ever below this, unless it is of log10 Sa.
LOW_SIGMA = 0.38


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Sa in m/s² at rising periods, and the deviation of ln Sa if the table gives it."""

    file: str
    periods: Floats
    sa: Floats
    sigma: Floats | None

    def at(self, periods: Floats) -> tuple[Floats, Floats | None]:
        """Straight on logarithmic axes."""
        weights = interpolation(self.periods, periods, self.file)
        sigma = None if self.sigma is None else weights @ self.sigma
        return np.exp(weights @ np.log(self.sa)), sigma


@dataclass(frozen=True, eq=False)
class TableModel:
    """Spectra by magnitude and distance, or under `()` that of one rupture which is not named."""

    name: str
    spectra: dict[tuple[float, ...], Spectrum]
    # Nothing shows what a table is for, so it is trusted with any earthquake.
    is_subduction = True

    def predict(self, rupture: Rupture | None, periods: Floats) -> Prediction:
        """Between the table's ruptures, ln Sa is straight in magnitude and in ln distance."""
        mean, sigma = np.zeros((2, periods.size))
        for key, weight in ({(): 1.0} if rupture is None else self._corners(rupture)).items():
            sa, own = self.spectra[key].at(periods)
            assert own is not None
            mean, sigma = mean + weight * np.log(sa), sigma + weight * own
        return Prediction(mean, sigma)

    def _corners(self, rupture: Rupture) -> dict[tuple[float, ...], float]:
        magnitudes, distances = (np.unique(axis) for axis in zip(*self.spectra, strict=True))
        # The kilometre that is added keeps a distance of zero on the axis.
        by_distance = _between(np.log(distances + KM), math.log(rupture.distance + KM))
        corners: dict[tuple[float, ...], float] = {
            (magnitudes[i], distances[j]): first * second
            for i, first in _between(magnitudes, rupture.magnitude).items()
            for j, second in by_distance.items()
        }
        if not corners or not corners.keys() <= self.spectra.keys():
            raise InputError(
                f"{self.name} has no rows for {rupture}, nor on all sides of it",
                fix="add them; a table is not extrapolated",
            )
        return corners


def _between(known: Floats, value: float) -> dict[int, float]:
    if (same := np.flatnonzero(np.abs(known - value) < 1e-6)).size:
        return {int(same[0]): 1.0}
    if not 0 < (after := int(np.searchsorted(known, value))) < known.size:
        return {}
    share = (value - known[after - 1]) / (known[after] - known[after - 1])
    return {after - 1: 1 - share, after: share}


def read_spectra(
    path: Path, sheet: str | None, unit: str | None, by: Sequence[str] = (), *, model: bool = False
) -> tuple[dict[tuple[float, ...], Spectrum], FileNote]:
    """A spectrum for each value in SI of the columns `by`, or one under `()` if it has none."""
    table = read_table(path, sheet=sheet, expect=_PERIOD.names[:2])
    roles = [_PERIOD, _SA, Role("sigma", _SIGMA_NAMES, required=model)]
    roles += [Role(key, _KEYS[key][0], required=False) for key in by if table.header]
    # The level has a unit of acceleration too, so the names must be settled first.
    found = find_columns(table, roles, in_order=not table.header)
    keys = [key for key in by if key in found]
    if keys and len(keys) < len(by):
        raise table.error(f"it needs the columns {' and '.join(by)} together", fix="add the other")
    _refuse_logarithms(table, found)
    given = {"period": None if table.unit(found["period"]) else "s", "Sa": unit}
    dimensions = {"period": "time", "Sa": "acceleration"} | {key: _KEYS[key][1] for key in keys}
    units: dict[str, Unit] = {
        key: parse_unit("")
        if dimensions.get(key, "ratio") == "ratio"
        else table.resolve_unit(column, dimensions[key], given.get(key))
        for key, column in found.items()
    }
    values = {key: table.numbers(column) * units[key].factor for key, column in found.items()}
    _check(table, values, model)
    labels = list(zip(*(values[key].tolist() for key in keys), strict=True)) or [()] * len(table)
    rows: dict[tuple[float, ...], list[int]] = {}
    for row in np.argsort(values["period"], kind="stable").tolist():
        rows.setdefault(labels[row], []).append(row)
    spectra = {label: _spectrum(table, values, own) for label, own in rows.items()}
    uses = [Use(column, key, units[key]) for key, column in found.items()]
    return spectra, note_table(table, uses)


def _refuse_logarithms(table: DataTable, found: dict[str, int]) -> None:
    if {"ln", "log", "log10"} & set(cells.key(table.heading(found["Sa"])).split("_")):
        raise table.error(f"{table.label(found['Sa'])} is a logarithm", fix="give Sa itself")
    if "sigma" in found and "log10" in cells.key(table.heading(found["sigma"])):
        raise table.error("sigma is of log10 Sa", fix="multiply it by 2.303, for ln Sa")


def _check(table: DataTable, values: dict[str, Floats], model: bool) -> None:
    sa, sigma = values["Sa"], values.get("sigma", np.ones(len(table)))
    for faulty, message, fix in (
        *(
            (x < 0, f"{key} is negative", "give it as it is, not its logarithm")
            for key, x in values.items()
        ),
        (sa == 0, "Sa is zero", "remove the row"),
        (sa > _LARGEST_SA, f"Sa is above {_LARGEST_SA / G:g} g", "check its unit"),
        (sigma > _LARGEST_SIGMA, "sigma is too large", "give that of ln Sa, such as 0.6"),
        ((sigma == 0) & model, "sigma is zero", "give the model's own, before any conditioning"),
    ):
        if faulty.any():
            raise table.error(message, fix=fix, row=int(faulty.argmax()))


def _spectrum(table: DataTable, values: dict[str, Floats], rows: list[int]) -> Spectrum:
    periods = values["period"][rows]
    if (repeated := np.flatnonzero(np.diff(periods) == 0)).size:
        raise table.error(
            f"the period {periods[repeated[0]]:g} s is listed twice for one spectrum",
            fix="give each once",
            row=rows[repeated[0] + 1],
        )
    if not 2 <= len(rows) <= _MOST_PERIODS:
        raise table.error(
            f"a spectrum needs from 2 to {_MOST_PERIODS:,} periods",
            fix="give a row for each period",
            row=rows[0],
        )
    sigma = values["sigma"][rows] if "sigma" in values else None
    return Spectrum(Path(table.file).name, periods, values["Sa"][rows], sigma)
