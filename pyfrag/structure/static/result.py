"""A pushover and its figures, as `pyfrag.pushover` gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyfrag.core import Floats, G, InputError, Integers, suggest
from pyfrag.core.figures import Figure, Series, Table, cell_text, counted
from pyfrag.core.notebook import data_frame, html_view
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.static.oscillator import OscillatorFigures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_ENDS = {
    "zero-shear": "zero base shear",
    "collapse-limit": "collapse drift",
    "far-enough": "no collapse",
    "unconverged": "no equilibrium",
}
_MOST_MODES = 4
CSV_HEADER = "roof displacement (m),base shear (N),largest storey drift (%)\n"
ROOF_LABEL = "Roof displacement (mm)"


@dataclass(frozen=True, eq=False, repr=False)
class PushoverResult:
    """A row for the state under gravity and for each step, in SI.

    A table has a column for each storey, from the ground up. A figure that the curve does not
    support is None, and a warning says why.

    Attributes:
        end: "zero-shear", "collapse-limit", "far-enough" or "unconverged".
        pattern: Each floor's share of the base shear.
        roof_displacement: From where gravity leaves the roof.
        base_shear: The sum of the floor forces.
        storey_force: The shear of the columns and springs, which also resist P-delta.
        hinges: The names of a frame's hinges. A stick has none.
        hinge_rotation: With a column for each of those, positive in sagging.
        periods: Of every mode, from the longest, without P-delta.
        mode_shapes: A row for each mode, which is 1 at the roof.
        mass_shares: Each mode's effective mass over the whole.
        collapse_displacement: Of the roof, at zero base shear or at a collapse limit.
        overstrength: `peak_shear` over the design base shear, if that was given.
        ductility: FEMA P695's period-based one: `ultimate_displacement` over
            `effective_yield_displacement`.
        idealised: The corners of the oscillator's lines, as roof displacements and base shears.
    """

    end: str
    pattern: Floats
    roof_displacement: Floats
    base_shear: Floats
    storey_drift: Floats
    storey_force: Floats
    hinges: Sequence[str]
    hinge_rotation: Floats
    hinge_moment: Floats
    periods: Floats
    periods_with_p_delta: Floats
    mode_shapes: Floats
    mass_shares: Floats
    weight: float
    collapse_displacement: float | None
    peak_shear: float | None
    overstrength: float | None
    code_period: float | None
    oscillator: OscillatorFigures | None
    idealised: tuple[Floats, Floats] | None
    warnings: Sequence[CodedWarning]
    ductility: float | None = None
    effective_yield_displacement: float | None = None
    ultimate_displacement: float | None = None

    def __repr__(self) -> str:
        parts = [counted(self.pattern.size, "storey"), f"first period {self.periods[0]:.3g} s"]
        parts += [f"peak {cell_text(self.peak_shear / 1e3)} kN"] if self.peak_shear else []
        parts += [f"ductility {self.ductility:.3g}"] if self.ductility else []
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        return f"<PushoverResult: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        return html_view("Pushover", pushover_tables({"": self}), {"Warnings": self.warnings})

    def to_dataframe(self) -> "DataFrame":
        """A row for each step. Columns end in their storey and unit: `storey_force_1_N`."""
        columns = {"roof_displacement_m": self.roof_displacement, "base_shear_N": self.base_shear}
        columns |= {f"storey_drift_{n}": x for n, x in enumerate(self.storey_drift.T, 1)}
        columns |= {f"storey_force_{n}_N": x for n, x in enumerate(self.storey_force.T, 1)}
        return data_frame(columns)

    def plot(self, ax: "Axes | None" = None, *, quantity: str = "base_shear") -> "Axes":
        """Draw "base_shear" or "storey_drift" against the roof's displacement. Gives the axes."""
        from pyfrag.core.paper import plot

        if quantity not in (known := ["base_shear", "storey_drift"]):
            raise InputError(f"a pushover cannot draw '{quantity}'", fix=suggest(quantity, known))
        if quantity == "base_shear":
            return plot(curve_figure({"": self}), ax)
        rows = _drawn(self)
        roof, drifts = 1e3 * self.roof_displacement[rows], 100 * self.storey_drift[rows]
        series = [Series(roof, drift, f"storey {n}") for n, drift in enumerate(drifts.T, 1)]
        return plot(Figure("", "", ROOF_LABEL, "Storey drift (%)", series, x_range=(0, None)), ax)


def curve_csv(result: PushoverResult) -> str:
    """In the form that `oscillator.pushover` reads."""
    drift = 100 * np.abs(result.storey_drift).max(axis=1)
    rows = np.column_stack([result.roof_displacement, result.base_shear, drift])
    return CSV_HEADER + "".join(f"{u:.12g},{v:.12g},{d:.12g}\n" for u, v, d in rows)


def curve_figure(cases: Mapping[str, PushoverResult]) -> Figure:
    series, marks = [], []
    for colour, (name, one) in enumerate(cases.items()):
        label, rows = name if len(cases) > 1 else "pushover", _drawn(one)
        roof, shear = one.roof_displacement[rows], one.base_shear[rows]
        series.append(Series(1e3 * roof, shear / 1e3, label, colour=colour))
        if one.idealised is not None:
            roof, shear = one.idealised
            series.append(Series(1e3 * roof, shear / 1e3, None, "dashed", colour))
        if len(cases) == 1 and one.ultimate_displacement:
            marks.append((1e3 * one.ultimate_displacement, "δu"))
    if len(series) > len(cases):
        series.append(Series([], [], "idealised", "dashed", -1))
    return Figure(
        "",
        "Pushover",
        ROOF_LABEL,
        "Base shear (kN)",
        series,
        "",
        x_range=(0, None),
        y_range=(0, None),
        marks=marks,
    )


def _drawn(one: PushoverResult) -> Integers:
    """Few enough rows to be drawn as a curve, and not as a thin trace."""
    roof = one.roof_displacement
    after = np.searchsorted(roof, np.linspace(0, roof[-1], 290)[1:])
    return np.unique([0, one.base_shear.argmax(), *after, *(after - 1)])


def pushover_tables(cases: Mapping[str, PushoverResult]) -> list[Table]:
    modes = [
        (name, {"Mode": n + 1, "Period (s)": one.periods[n]} | _of_mode(one, n))
        for name, one in cases.items()
        for n in range(min(one.periods.size, _MOST_MODES))
    ]
    curves = [(name, _of_curve(one)) for name, one in cases.items()]
    oscillators = [
        (n, _of_oscillator(one.oscillator)) for n, one in cases.items() if one.oscillator
    ]
    titled = {"Modes": modes, "Pushover": curves, "Equivalent oscillator": oscillators}
    return [_table(title, rows, named=len(cases) > 1) for title, rows in titled.items() if rows]


def _table(title: str, rows: Sequence[tuple[str, dict[str, Any]]], *, named: bool) -> Table:
    cells = [({"Case": name} if named else {}) | row for name, row in rows]
    return Table("", title, [*cells[0]], [[*row.values()] for row in cells])


def _of_mode(one: PushoverResult, mode: int) -> dict[str, Any]:
    return {
        "With P-delta (s)": one.periods_with_p_delta[mode],
        "Mass share (%)": 100 * one.mass_shares[mode],
    }


def _of_curve(one: PushoverResult) -> dict[str, Any]:
    return {
        "Peak shear (kN)": _over(one.peak_shear, 1e3),
        "Over weight": _over(one.peak_shear, one.weight),
        "Overstrength": one.overstrength,
        "Code period (s)": one.code_period,
        "δy (mm)": _over(one.effective_yield_displacement, 1e-3),
        "δu (mm)": _over(one.ultimate_displacement, 1e-3),
        "Ductility": one.ductility,
        "Ends at": _ENDS[one.end],
    }


def _of_oscillator(one: OscillatorFigures) -> dict[str, Any]:
    return {
        "Participation": one.participation,
        "Modal mass (t)": one.modal_mass / 1e3,
        "Period (s)": one.period,
        "Yield (g)": one.yield_acceleration / G,
        "Yield (mm)": 1e3 * one.yield_displacement,
        "Hardening": round(one.hardening, 9),
        "Cap ductility": one.cap_ductility,
        "Post-cap": one.post_cap,
        "Residual": one.residual,
    }


def _over(value: float | None, divisor: float) -> float | None:
    return None if value is None else value / divisor
