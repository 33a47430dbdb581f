"""The whole response of one structure to one record, as `pyfrag.analyse` gives it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pyfrag.core import Floats, G, InputError, suggest
from pyfrag.core.figures import Figure, Series, Table, counted
from pyfrag.core.notebook import data_frame, html_view
from pyfrag.core.ranges import whole_number
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.frame.hinge_states import by_damage

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class _Quantity:
    """`factor` takes it from SI to the unit of its `label`. `suffix` is SI's, for a column."""

    label: str
    factor: float
    suffix: str


_OF_STOREYS = {
    "storey_displacement": _Quantity("Storey displacement (mm)", 1e3, "_m"),
    "storey_drift": _Quantity("Storey drift (%)", 100, ""),
    "storey_force": _Quantity("Storey force (kN)", 1e-3, "_N"),
    "damper_force": _Quantity("Damper force (kN)", 1e-3, "_N"),
    "floor_acceleration": _Quantity("Absolute floor acceleration (g)", 1 / G, "_mps2"),
    "floor_velocity": _Quantity("Absolute floor velocity (m/s)", 1, "_mps"),
    "relative_floor_velocity": _Quantity("Relative floor velocity (m/s)", 1, "_mps"),
    "relative_floor_displacement": _Quantity("Relative floor displacement (mm)", 1e3, "_m"),
}
_OF_HINGES = {
    "hinge_rotation": _Quantity("Hinge rotation (rad)", 1, "_rad"),
    "hinge_moment": _Quantity("Hinge moment (kN m)", 1e-3, "_Nm"),
}
_QUANTITIES = _OF_STOREYS | _OF_HINGES
_LOOPS = {
    "hysteresis": ("storey_displacement", "storey_force"),
    "hinge_hysteresis": tuple(_OF_HINGES),
}
_MOST_TRACES, _MOST_HINGES = 4, 10


@dataclass(frozen=True, eq=False, repr=False)
class ResponseHistory:
    """A row for the state of rest and for each step that was completed, in SI.

    A table has a column for each storey, or for the floor above it, from the ground up. A floor's
    motion is absolute unless its name says that it is relative to the ground.

    Attributes:
        record: The record's name.
        status: "ok", "collapsed" or "unconverged". After the last two the history ends early.
        ground_acceleration: After scaling.
        storey_displacement: Of a floor, relative to the floor below.
        storey_drift: That over the storey's height; None for an oscillator that has no such ratio.
        storey_force: The springs' own, without dampers, damping or P-delta. For a frame it is the
            shear of the columns and of any storey spring, which holds the members' damping.
        damper_force: None for a structure that has no damper.
        hinges: The names of a frame's hinges, such as "storey 2 beam 1 left". A stick has none.
        hinge_states: The worst that each has reached: "elastic", "yielded", "past the peak" or
            "failed"; or else "pin".
        hinge_rotation: With a column for each hinge, positive in sagging; None for a stick.
        hinge_moment: Likewise.
    """

    record: str
    status: str
    time: Floats
    ground_acceleration: Floats
    storey_displacement: Floats
    storey_drift: Floats | None
    storey_force: Floats
    damper_force: Floats | None
    floor_acceleration: Floats
    relative_floor_velocity: Floats
    warnings: Sequence[CodedWarning] = ()
    hinges: Sequence[str] = ()
    hinge_states: Sequence[str] = ()
    hinge_rotation: Floats | None = None
    hinge_moment: Floats | None = None

    @property
    def relative_floor_displacement(self) -> Floats:
        return self.storey_displacement.cumsum(axis=1)

    @property
    def floor_velocity(self) -> Floats:
        """With the ground's velocity by the trapezoidal rule from rest, as Newmark's method has."""
        ground = self.ground_acceleration
        gained = np.diff(self.time) * (ground[1:] + ground[:-1]) / 2
        return np.asarray(self.relative_floor_velocity + np.append(0.0, gained.cumsum())[:, None])

    @property
    def peaks(self) -> dict[str, Floats]:
        """The largest absolute value in each storey or hinge, under the name of each table."""
        return {name: np.abs(table).max(axis=0) for name, table in self._tables().items()}

    def __repr__(self) -> str:
        parts = [self.status, counted(self.storey_force.shape[1], "storey"), f"{self.time[-1]:g} s"]
        if self.status == "ok" and self.storey_drift is not None:
            parts.append(f"peak drift {100 * np.abs(self.storey_drift).max():.3g} %")
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        return f"<ResponseHistory under {self.record}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        peaks = {n: x for n, x in self.peaks.items() if not n.startswith(("relative", "hinge"))}
        columns = [x * _QUANTITIES[name].factor for name, x in peaks.items()]
        table = Table(
            "",
            "Peaks" if self.status == "ok" else "Peaks until the analysis stopped",
            ["Storey", *(_QUANTITIES[name].label for name in peaks)],
            [[number, *row] for number, row in enumerate(np.transpose(columns), 1)],
        )
        title = f"Under {self.record}: {self.status} after {self.time[-1]:g} s"
        return html_view(title, [table, *self._hinge_table()], {"Warnings": self.warnings})

    def to_dataframe(self) -> "DataFrame":
        """A row for each step. Columns end in their place and unit: `storey_force_1_N`."""
        columns = {"time_s": self.time, "ground_acceleration_mps2": self.ground_acceleration}
        for name, table in self._tables().items():
            places = self.hinges if name in _OF_HINGES else range(1, table.shape[1] + 1)
            for place, values in zip(places, table.T, strict=True):
                columns[f"{name}_{place}{_QUANTITIES[name].suffix}".replace(" ", "_")] = values
        return data_frame(columns)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        quantity: str | None = None,
        storeys: int | Iterable[int] | None = None,
        hinges: str | Iterable[str] | None = None,
    ) -> "Axes":
        """Draw one table against time, on `ax` or a new figure. Gives the axes.

        Args:
            quantity: The table's name; "hysteresis" for storey force against displacement; or
                "hinge_hysteresis" for moment against rotation. By default that last one if
                `hinges` are given, and otherwise "storey_displacement".
            storeys: Counted from 1. By default all; of more than four, the one with the highest
                peak.
            hinges: By name, in place of `storeys`. By default the one that is damaged most.
        """
        from pyfrag.core.paper import plot

        if quantity is None:
            quantity = "storey_displacement" if hinges is None else "hinge_hysteresis"
        return plot(self._figure(quantity, storeys, hinges), ax)

    def _tables(self) -> dict[str, Floats]:
        return {name: table for name in _QUANTITIES if (table := getattr(self, name)) is not None}

    def _hinge_table(self) -> list[Table]:
        if self.hinge_rotation is None:
            return []
        peaks = [self.peaks[name] * quantity.factor for name, quantity in _OF_HINGES.items()]
        rows = [
            [self.hinges[i], self.hinge_states[i], *(peak[i] for peak in peaks)]
            for i in by_damage(self.hinge_states, self.hinge_rotation)[:_MOST_HINGES]
        ]
        header = ["Hinge", "State", *(quantity.label for quantity in _OF_HINGES.values())]
        counts = ", ".join(f"{state}: {n}" for state, n in Counter(self.hinge_states).items())
        return [Table("", "Peaks of the worst hinges", header, rows, f"Of all hinges, {counts}.")]

    def _chosen_hinges(self, hinges: str | Iterable[str] | None, rotation: Floats) -> list[int]:
        if hinges is None:
            return by_damage(self.hinge_states, rotation)[:1] or [0]
        names = [hinges] if isinstance(hinges, str) or not np.iterable(hinges) else list(hinges)
        for name in names or [""]:
            if name not in self.hinges:
                raise InputError(f"there is no hinge '{name}'", fix=suggest(name, self.hinges))
        return [self.hinges.index(name) for name in names]

    def _figure(
        self, quantity: str, storeys: int | Iterable[int] | None, hinges: str | Iterable[str] | None
    ) -> Figure:
        tables = self._tables()
        known = [*tables, *(name for name, pair in _LOOPS.items() if pair[0] in tables)]
        if quantity not in known:
            raise InputError(f"this history has no '{quantity}'", fix=suggest(quantity, known))
        loops, shown = quantity in _LOOPS, _LOOPS.get(quantity, (quantity,))
        scaled = [tables[name] * _QUANTITIES[name].factor for name in shown]
        labels = [_QUANTITIES[name].label for name in shown]
        of_hinges = shown[0] in _OF_HINGES
        if (storeys if of_hinges else hinges) is not None:
            wrong, right = ("storeys", "hinges") if of_hinges else ("hinges", "storeys")
            raise InputError(f"'{quantity}' takes no `{wrong}`", fix=f"choose with `{right}`")
        if of_hinges:
            columns = self._chosen_hinges(hinges, tables["hinge_rotation"])
            names = [self.hinges[column] for column in columns]
        else:
            columns = [number - 1 for number in _chosen(storeys, scaled[0])]
            names = [f"{'floor' if 'floor' in quantity else 'storey'} {i + 1}" for i in columns]
        series = [
            Series(scaled[0][:, i] if loops else self.time, scaled[-1][:, i], name)
            for i, name in zip(columns, names, strict=True)
        ]
        end = scaled[0][-1, columns[0]] if loops else self.time[-1]
        return Figure(
            "",
            self.record,
            labels[0] if loops else "Time (s)",
            labels[-1],
            series,
            x_range=None if loops else (0, None),
            marks=[] if self.status == "ok" else [(float(end), self.status)],
        )


def _chosen(storeys: int | Iterable[int] | None, table: Floats) -> list[int]:
    count = table.shape[1]
    if storeys is None:
        worst = int(np.abs(table).max(axis=0).argmax()) + 1
        return [worst] if count > _MOST_TRACES else list(range(1, count + 1))
    given = storeys if isinstance(storeys, Iterable) else [storeys]
    if not (numbers := [whole_number("a storey", storey, count) for storey in given]):
        raise InputError("`storeys` is empty", fix=f"name storeys from 1 to {count}")
    return numbers
