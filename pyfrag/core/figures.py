"""Figures and tables as data, and numbers as people read them. core/drawing.py draws them."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pyfrag.core.details import Json

Style: TypeAlias = Literal["line", "dashed", "faint", "points", "crosses", "steps", "band", "area"]


@dataclass(frozen=True, eq=False)
class Series:
    """Points of a figure. NaN breaks a line; a band or area fills from `y` to `upper`.

    Series with the same `colour` index share a colour; -1 is grey. By default each takes the next.
    """

    x: ArrayLike
    y: ArrayLike
    label: str | None = None
    style: Style = "line"
    colour: int | None = None
    upper: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Figure:
    """An x-y plot. `marks` are labelled vertical lines; a falling `y_range` turns the axis over."""

    topic: str
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    caption: str = ""
    x_log: bool = False
    y_log: bool = False
    x_range: Sequence[float | None] | None = None
    y_range: Sequence[float | None] | None = None
    marks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True, eq=False)
class Surface:
    """Filled contours of a probability `z[j][i]` at `x[i]`, `y[j]`."""

    topic: str
    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    z: ArrayLike
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Cells are text, numbers (shown to three figures) or None."""

    topic: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""


# Those of one topic appear together, under that heading.
FigureOrTable: TypeAlias = Figure | Surface | Table

_KINDS: dict[str, type[FigureOrTable]] = {"figure": Figure, "surface": Surface, "table": Table}


def figure_to_json(item: FigureOrTable) -> Json:
    data = {"kind": type(item).__name__.lower(), **vars(item)}
    if isinstance(item, Figure):
        data["series"] = [vars(series) for series in item.series]
    return data


def figure_from_json(data: Json) -> FigureOrTable:
    given = {key: value for key, value in data.items() if key != "kind"}
    if "series" in given:
        given["series"] = [Series(**series) for series in given["series"]]
    return _KINDS[data["kind"]](**given)


def cell_text(cell: Any) -> str:
    """Text as it is, counts whole, other numbers to three figures."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, int | np.integer):
        return f"{cell:,}"
    if cell is None or not math.isfinite(cell):
        return "-"
    if cell == 0:
        return "0"
    if 99.95 <= abs(cell) < 1e6:
        return f"{cell:,.0f}"
    if 1e-3 <= abs(cell) < 1e6:
        return f"{cell:#.3g}"
    return f"{cell:.2e}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def interval_text(ends: Sequence[float | None] | None) -> str | None:
    """`0.2 to 0.5`, from the first and the last."""
    if not ends or all(end is None or math.isnan(end) for end in ends):
        return None
    if ends[-1] == math.inf:
        return f"> {cell_text(ends[0])}" if ends[0] else "open"
    return f"{cell_text(ends[0])} to {cell_text(ends[-1])}"


def counted(count: int, noun: str) -> str:
    """`1 case`, `2,000 records`"""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else textwrap.wrap(text, width - 1)[0] + "…"


def with_unit(label: str, unit: str) -> str:
    """`Displacement (m)`, or the label alone for a plain number."""
    return f"{label} ({unit})" if unit else label
