"""Figures for a notebook or a paper, on the user's axes or on new ones.

The style is set on each new figure and never through rcParams: leaving an `rc_context` would also
undo what Jupyter sets when it loads its backend.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from pyfrag.core.drawing import COLOURS, draw_figure, draw_surface
from pyfrag.core.errors import InputError
from pyfrag.core.figures import Figure, Surface, counted, shortened

_COLUMN, _HEIGHT = 3.5, 2.7  # inches; a journal's column is about 89 mm wide
_DPI, _POINTS = 150, 8
_LONG_TRACE = 600


def plot(figure: Figure | Surface, ax: Axes | None = None) -> Axes:
    """What `ax` already shows is kept: its labels, its range and its legend."""
    if ax is None:
        (ax,) = _new_axes(1)
    if not isinstance(ax, Axes):
        raise InputError(f"ax is {ax!r:.60}", fix="give one of matplotlib's Axes, or leave it out")
    _label(ax.xaxis.label, figure.x_label)
    _label(ax.yaxis.label, figure.y_label)
    if isinstance(figure, Surface):
        draw_surface(ax, figure)
        return ax
    used = {line.get_color() for line in ax.lines if isinstance(line.get_color(), str)}
    first = max((i + 1 for i, colour in enumerate(COLOURS) if colour in used), default=0)
    named = set(ax.get_legend_handles_labels()[1])
    keys = {one.label for one in figure.series if not np.size(one.x)}
    x_range, y_range = _range(figure.x_range, ax, "x"), _range(figure.y_range, ax, "y")
    ax.autoscale()
    with np.errstate(all="ignore"):
        legend = draw_figure(ax, replace(figure, x_range=x_range, y_range=y_range), first)
    for artist, label in legend:
        # An empty series only explains a kind of line, which once is enough.
        if label not in keys & named:
            artist.set_label(_as_text(label))
    _show_legend(ax, figure)
    return ax


def plot_panels(figures: Sequence[Figure | Surface], axes: Any = None) -> Any:
    """Each figure under its title. Gives the axes of one, or an array for several."""
    panels = _new_axes(len(figures)) if axes is None else list(np.ravel(axes))
    if len(panels) != len(figures):
        raise InputError(
            f"there are {len(panels)} axes for {counted(len(figures), 'panel')}",
            fix="give one for each panel, or leave ax out",
        )
    for figure, ax in zip(figures, panels, strict=True):
        if not plot(figure, ax).get_title():
            ax.set_title(_as_text(figure.title), fontsize=ax.xaxis.label.get_fontsize())
    return panels[0] if len(panels) == 1 else np.array(panels, dtype=object)


def _new_axes(count: int) -> list[Axes]:
    """Panels on one new figure, which is one column wide, or two for several."""
    from matplotlib import pyplot  # which shows the figure in Jupyter, and needs no screen

    columns = min(count, 2)
    rows = -(-count // columns)
    size = _COLUMN * columns, _HEIGHT * rows
    canvas = pyplot.figure(figsize=size, dpi=_DPI, layout="constrained")
    panels = [canvas.add_subplot(rows, columns, number + 1) for number in range(count)]
    for ax in panels:
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#e6e9ed", linewidth=0.6)
        ax.set_axisbelow(True)
        ax.tick_params(labelsize=_POINTS)
        for label in (ax.xaxis.label, ax.yaxis.label):
            label.set_fontsize(_POINTS + 0.5)
    return panels


def _as_text(name: str) -> str:
    """matplotlib would read `$` as the start of a formula, and hide a name that starts with `_`."""
    text = shortened(name, 48).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def _label(label: Text, name: str) -> None:
    # The artist's own label remembers what we wrote, which tells it from the user's words.
    text, ours = label.get_text(), label.get_text() == label.get_label()
    if not text:
        label.set(text=_as_text(name), label=_as_text(name))
    elif ours and text != _as_text(name):
        raise InputError(
            f"these axes show '{text}', and the new lines are in '{name}'",
            fix="use other axes; or, if the two can be compared, label the axis yourself first",
        )


def _range(wanted: Sequence[float | None] | None, ax: Any, name: str) -> Sequence[float | None]:
    """Wide enough for what the axis shows already. None leaves an end to matplotlib."""
    low, high = wanted or (None, None)
    first, last = getattr(ax, f"get_{name}lim")()
    if any(other.has_data() for other in getattr(ax, f"get_shared_{name}_axes")().get_siblings(ax)):
        if first > last:
            return first, last
        low = None if low is None else min(low, first)
        high = None if high is None else max(high, last)
    elif not getattr(ax, f"get_autoscale{name}_on")():
        return first, last  # the user's own
    return None if low == 0 and getattr(ax, f"get_{name}scale")() == "log" else low, high


def _show_legend(ax: Axes, figure: Figure) -> None:
    entries = zip(*ax.get_legend_handles_labels(), strict=True)
    # The names come first, then the keys to the kinds of line.
    ordered = sorted(entries, key=lambda entry: _is_key(entry[0]))
    if not ordered:
        return
    handles, labels = zip(*ordered, strict=True)
    size = float(ax.xaxis.label.get_fontsize()) - 1
    place: dict[str, Any] = {"loc": "best", "bbox_to_anchor": (0, 0, 1, 0.94)}  # off a plateau
    if any(np.size(one.x) > _LONG_TRACE for one in figure.series):
        # A trace fills its axes, and the search for a free corner would be slow.
        columns = max(1, 48 // (max(map(len, labels)) + 6))
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": columns, "borderpad": 0}
    ax.legend(
        handles,
        labels,
        fontsize=size,
        frameon=False,
        handlelength=1.8,
        labelspacing=0.3,
        columnspacing=1.0,
        **place,
    )


def _is_key(artist: Any) -> bool:
    if isinstance(artist, Line2D):
        return not np.size(artist.get_xdata())
    return isinstance(artist, Collection) and not artist.get_paths()
