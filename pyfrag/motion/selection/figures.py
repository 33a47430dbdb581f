"""The chosen sets against their targets."""

import numpy as np

from pyfrag.core import G, evenly_spread
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table
from pyfrag.motion.selection.pool import AS_LISTED, MAXIMUM_DIRECTION, SINGLE
from pyfrag.motion.selection.stripes import Selection, StripeSet

_TOPIC = "Selected records"
_MOST_STRIPES, _MOST_RECORDS = 8, 40
_COMPONENTS = {
    SINGLE: "single horizontal components",
    MAXIMUM_DIRECTION: "pairs, in their strongest direction (RotD100)",
    AS_LISTED: "the component that the flatfile lists",
}


def selection_figures(selection: Selection) -> list[FigureOrTable]:
    return [match_table(selection), *match_plots(selection), _records_table(selection)]


def match_table(selection: Selection) -> Table:
    header = ["Level", "Records", "Usable", "Least factor", "Largest factor"]
    header += ["Median error (%)", "Deviation error (%)"]
    rows = [
        [
            stripe.label,
            chosen.index.size,
            chosen.eligible,
            chosen.scale.min(),
            chosen.scale.max(),
            100 * chosen.median_error,
            None if chosen.sigma_error is None else 100 * chosen.sigma_error,
        ]
        for stripe in selection.stripes
        for chosen in [stripe.chosen]
    ]
    if selection.stripes[0].chosen.target.floor is not None:
        header[-2] = "Mean error (%)"
    caption = (
        f"The spectra are of {_COMPONENTS[selection.pool.component]}, from a pool of "
        f"{len(selection.pool.members):,}. Errors are the worst over the periods."
    )
    return Table(_TOPIC, f"Match to the target: {selection.target}", header, rows, caption)


def match_plots(selection: Selection) -> list[Figure]:
    shown = [selection.stripes[i] for i in evenly_spread(len(selection.stripes), _MOST_STRIPES)]
    plots = [_spectra(stripe) for stripe in shown]
    return [*plots, _deviations(shown)] if shown[0].chosen.target.sigma.any() else plots


def _spectra(stripe: StripeSet) -> Figure:
    chosen, target = stripe.chosen, stripe.chosen.target
    kept = target.periods > 0
    periods, sigma = target.periods[kept], target.sigma[kept]
    median = np.exp(target.mean[kept]) / G
    each = chosen.spectra[evenly_spread(chosen.index.size, _MOST_RECORDS)][:, kept] / G
    centre = "Median" if target.floor is None else "Mean"
    series = [
        *(Series(periods, sa, None if n else "Records", "faint", -1) for n, sa in enumerate(each)),
        Series(periods, median, "Target", "line", 0),
        Series(periods, np.exp(chosen.mean[kept]) / G, f"{centre} of the set", "dashed", 3),
    ]
    if sigma.any():
        low, high = median * np.exp(-2 * sigma), median * np.exp(2 * sigma)
        series.append(Series(periods, low, "Target ± 2σ", "band", 0, high))
    if target.floor is not None:
        series.append(Series(periods, target.floor[kept] / G, "Least mean allowed", "dashed", 0))
    title = f"Spectra at level {stripe.label}"
    return Figure(_TOPIC, title, "Period (s)", "Sa (g)", series, x_log=True, y_log=True)


def _deviations(stripes: list[StripeSet]) -> Figure:
    series = []
    for colour, stripe in enumerate(stripes):
        chosen, periods = stripe.chosen, stripe.chosen.target.periods
        kept = periods > 0
        series += [
            Series(periods[kept], chosen.target.sigma[kept], stripe.label, "line", colour),
            Series(periods[kept], chosen.sigma[kept], None, "points", colour),
        ]
    title, axes = "Scatter of the spectra", ("Period (s)", "Deviation of ln Sa")
    caption = "Lines are the targets, and points the sets."
    return Figure(_TOPIC, title, *axes, series, caption, x_log=True, y_range=(0, None))


def _records_table(selection: Selection) -> Table:
    names, listed = selection.pool.source.names, [list[str]() for _ in selection.stripes]
    for row in selection.rows():
        listed[row.stripe].append(f"{names[row.member]} × {row.scale:.3g}")
    rows = [[s.label, ", ".join(own)] for s, own in zip(selection.stripes, listed, strict=True)]
    return Table(_TOPIC, "The records and their factors", ["Level", "Records"], rows)
