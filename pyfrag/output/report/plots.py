"""Figures drawn as SVG."""

import io
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure as Canvas

from pyfrag.core.drawing import MOST_IN_LEGEND, draw_figure, draw_surface
from pyfrag.core.figures import Figure, Surface, shortened

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "pyfrag",
    "text.parse_math": False,  # users' names stay text
    "text.usetex": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#59636e",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e9ed",
}
# Inches. The layout is fixed because matplotlib's automatic one doubles the time to draw.
_WIDTH, _PLOT_HEIGHT, _LEFT, _BOTTOM, _LEGEND_ROW = 5.4, 2.9, 0.78, 0.52, 0.19


def draw(figure: Figure | Surface) -> bytes:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), np.errstate(all="ignore"):
        # The browser draws the text, so glyphs that matplotlib's font lacks do no harm.
        warnings.simplefilter("ignore")
        canvas = _figure(figure) if isinstance(figure, Figure) else _surface(figure)
        svg = io.BytesIO()
        canvas.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator")))
    return svg.getvalue()


def _axes(figure: Figure | Surface, legend_rows: int, right: float = 0.2) -> tuple[Canvas, Any]:
    below = _BOTTOM + legend_rows * _LEGEND_ROW + (0.08 if legend_rows else 0)
    height = _PLOT_HEIGHT + below + 0.12
    canvas = Canvas(figsize=(_WIDTH, height))
    width = _WIDTH - _LEFT - right
    axes = canvas.add_axes((_LEFT / _WIDTH, below / height, width / _WIDTH, _PLOT_HEIGHT / height))
    axes.set_xlabel(shortened(figure.x_label, 64))
    axes.set_ylabel(shortened(figure.y_label, 44))
    return canvas, axes


def _figure(figure: Figure) -> Canvas:
    labels = [shortened(s.label, 60) for s in figure.series if s.label][:MOST_IN_LEGEND]
    columns = min(4, max(1, 76 // (max(map(len, labels), default=0) + 7)))
    canvas, axes = _axes(figure, -(-len(labels) // columns))
    handles = [artist for artist, _ in draw_figure(axes, figure)]
    if labels:
        canvas.legend(
            handles,
            labels,
            loc="lower center",
            ncols=columns,
            frameon=False,
            fontsize=8.5,
            borderaxespad=0,
            columnspacing=1.4,
        )
    return canvas


def _surface(surface: Surface) -> Canvas:
    canvas, axes = _axes(surface, 0, right=0.3)
    draw_surface(axes, surface)
    return canvas
