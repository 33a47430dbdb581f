"""Figures and tables as data. Studies describe them; the report alone draws them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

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


# Exhibits of one topic appear together, under that heading.
Exhibit: TypeAlias = Figure | Surface | Table

_KINDS: dict[str, type[Exhibit]] = {"figure": Figure, "surface": Surface, "table": Table}


def exhibit_to_dict(exhibit: Exhibit) -> dict[str, Any]:
    data = {"kind": type(exhibit).__name__.lower(), **_fields(exhibit)}
    if isinstance(exhibit, Figure):
        data["series"] = [_fields(series) for series in exhibit.series]
    return data


def exhibit_from_dict(data: dict[str, Any]) -> Exhibit:
    given = {key: value for key, value in data.items() if key != "kind"}
    if "series" in given:
        given["series"] = [Series(**series) for series in given["series"]]
    return _KINDS[data["kind"]](**given)


def _fields(item: Exhibit | Series) -> dict[str, Any]:
    return {field.name: getattr(item, field.name) for field in fields(item)}
