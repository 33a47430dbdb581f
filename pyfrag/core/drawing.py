"""One figure's description drawn on matplotlib axes. Import it late, as matplotlib is slow."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from pyfrag.core.figures import Figure, Series, Surface, shortened

# Okabe and Ito's colours, which stay distinct under colour blindness, then three more.
COLOURS = (
    *("#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7", "#56b4e9", "#222222"),
    *("#8c6d31", "#7b3294", "#999933"),
)
MOST_IN_LEGEND = 18
_GREY = "#7d8793"
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.7},
    "dashed": {"linewidth": 1.4, "linestyle": (0, (4, 2))},
    "faint": {"linewidth": 0.7, "alpha": 0.55},
    "steps": {"linewidth": 1.5, "drawstyle": "steps-mid"},
    "points": {"linestyle": "none", "marker": "o", "markersize": 3.4, "markeredgewidth": 0},
    "crosses": {"linestyle": "none", "marker": "x", "markersize": 4.5},
}
_FILLS = {"band": 0.16, "area": 0.6}


def draw_figure(axes: Axes, figure: Figure, first_colour: int = 0) -> list[tuple[Artist, str]]:
    """All but the labels of the axes. Gives what the legend should show."""
    legend = []
    for index, series in enumerate(figure.series):
        number = index if series.colour is None else series.colour
        colour = _GREY if number < 0 else COLOURS[(first_colour + number) % len(COLOURS)]
        artist = _draw_series(axes, series, colour)
        legend += [(artist, series.label)] if series.label else []
    for name, log, limits in (
        ("x", figure.x_log, figure.x_range),
        ("y", figure.y_log, figure.y_range),
    ):
        if log:
            axes.set(**{f"{name}scale": "log"})
        if limits is not None:
            axes.set(**{f"{name}lim": tuple(limits)})
        _label_ticks(getattr(axes, f"{name}axis"), _counts(figure, name))
    for position, label in figure.marks:
        axes.axvline(position, color=_GREY, linewidth=0.9, linestyle=":")
        axes.annotate(
            shortened(label, 40),
            (position, 0.98),
            xycoords=("data", "axes fraction"),
            xytext=(3, 0),
            textcoords="offset points",
            rotation=90,
            va="top",
            fontsize=8,
            color="#59636e",
            parse_math=False,
        )
    return legend[:MOST_IN_LEGEND]


def draw_surface(axes: Axes, surface: Surface) -> None:
    x, y, z = (np.array(values, dtype=float) for values in (surface.x, surface.y, surface.z))
    filled = axes.contourf(x, y, z, levels=np.linspace(0, 1, 11), cmap="YlOrRd")
    axes.plot(*np.meshgrid(x, y), linestyle="none", marker=".", color="#222222", clip_on=False)
    axes.figure.colorbar(filled, ax=axes, label="Probability")


def _draw_series(axes: Axes, series: Series, colour: str) -> Artist:
    x, y = np.array(series.x, dtype=float), np.array(series.y, dtype=float)
    if series.style in _FILLS:
        upper, alpha = np.array(series.upper, dtype=float), _FILLS[series.style]
        return axes.fill_between(x, y, upper, color=colour, alpha=alpha, linewidth=0)
    style = dict(_LINES[series.style])
    if series.style == "line" and x.size > 600:
        style["linewidth"] = 0.8
    return axes.plot(x, y, color=colour, **style)[0]


def _counts(figure: Figure, name: str) -> bool:
    """Whether this axis counts things, such as floors."""
    values = [np.array(getattr(series, name), dtype=float) for series in figure.series]
    return not any((x % 1 > 0).any() for x in values) and any((x > 1).any() for x in values)


def _label_ticks(axis: Any, whole: bool) -> None:
    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        decades = np.log10(high / low)
        steps: Any = (1.0,) if decades > 2.5 else (1.0, 2.0, 5.0) if decades > 0.8 else "all"
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=9))
        axis.set_minor_locator(ticker.NullLocator())
    elif axis.get_scale() == "linear":
        axis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(ticker.FuncFormatter(_tick))


def _tick(value: float, _: object) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:.6g}".replace("-", "−")
    mantissa, exponent = f"{value:.3e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}".replace("-", "−")
