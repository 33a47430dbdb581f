"""The report's figures of a frame of one sample."""

import numpy as np

from pyfrag.core import G, outline
from pyfrag.core.figures import Figure, FigureOrTable, Series, Table, counted
from pyfrag.structure.frame.dynamics import FrameHistory
from pyfrag.structure.frame.elevation import elevation, hinge_picture
from pyfrag.structure.frame.hinge_states import by_damage, hinge_states
from pyfrag.structure.frame.model import Frame
from pyfrag.structure.frame.statics import Modes, modes
from pyfrag.structure.static.push import End, PushCurve, push_over
from pyfrag.structure.traces import loop_outline

_TOPIC = "The frame"
_MODES = 3
# A push of so many members takes seconds, and hundreds of megabytes.
_MOST_PUSHED = 1000
_ENDS: dict[End, str] = {
    "zero-shear": "It ends where the base shear is zero.",
    "collapse-limit": "It ends where a storey reaches the collapse drift.",
}


def frame_figures(frame: Frame, which: str) -> list[FigureOrTable]:
    """The frame, its modes and its pushover. `which` is a sentence that says what sample it is."""
    found = modes(frame)
    size = f"{counted(len(frame.storeys), 'storey')} and {counted(len(frame.bays), 'bay')}"
    caption = f"It has {size}, and a first period of {found.periods[0]:.3g} s. {which}"
    figures: list[FigureOrTable] = [elevation(frame, _TOPIC, caption.strip())]
    if len(frame.storeys) > 1:
        figures.append(_mode_shapes(frame, found))
    if len(frame.members) > _MOST_PUSHED:
        note = f"The report does not push a frame of more than {_MOST_PUSHED:,} members."
        return [*figures, Table(_TOPIC, "Pushover", [], [], f"{note} Use pyfrag pushover.")]
    curve = push_over(frame)
    picture = hinge_picture(
        frame,
        hinge_states(frame, curve.states),
        _TOPIC,
        "Hinges at the end of the pushover",
        "The floors are drawn where they then stand.",
        curve.states.storey_displacement[-1].cumsum(),
    )
    return [*figures, _push_curve(frame, curve), picture]


def response_figures(frame: Frame, history: FrameHistory, topic: str, note: str) -> list[Figure]:
    """The storey that drifts most, all the hinges, and the worst one. `note` is for each."""
    states = history.states
    drifts = 100 * states.storey_displacement / frame.heights()
    storey = int(np.abs(drifts).max(axis=0).argmax())
    kept, reached = outline(drifts[:, storey]), hinge_states(frame, states)
    trace = Series(history.time[kept], drifts[kept, storey])
    caption = f"The worst state that each has reached. {note}".strip()
    figures = [
        Figure(topic, f"Drift of storey {storey + 1}", "Time (s)", "Drift (%)", [trace], note),
        hinge_picture(frame, reached, topic, "Hinges", caption),
    ]
    for hinge in by_damage(reached, states.hinge_rotation)[:1]:
        rotation, moment = states.hinge_rotation[:, hinge], states.hinge_moment[:, hinge] / 1000
        kept, member = loop_outline(rotation, moment), frame.members[hinge // 2]
        sign = " Sagging is positive." if member.kind == "beam" else ""
        caption = f"At {member.hinge_name(hinge % 2)}: {reached[hinge]}.{sign} {note}".strip()
        loop = Series(rotation[kept], moment[kept])
        labels = "Rotation (rad)", "Moment (kN m)"
        figures.append(Figure(topic, "The worst hinge", *labels, [loop], caption))
    return figures


def _mode_shapes(frame: Frame, found: Modes) -> Figure:
    heights, series = np.append(0.0, frame.heights().cumsum()), []
    for index, shape in enumerate(found.shapes[:_MODES]):
        label = f"{found.periods[index]:.3g} s, {100 * found.mass_shares[index]:.1f} % of the mass"
        series.append(Series(np.append(0.0, shape / np.abs(shape).max()), heights, label))
    caption = "The periods leave out P-delta."
    if frame.p_delta:
        caption += f" With it the first is {found.periods_with_p_delta[0]:.3g} s."
    labels = "Mode shape", "Height (m)"
    return Figure(_TOPIC, "Modes", *labels, series, caption, y_range=(0, None))


def _push_curve(frame: Frame, curve: PushCurve) -> Figure:
    drift, shear = 100 * curve.roof_displacement / frame.heights().sum(), curve.base_shear / 1000
    kept = loop_outline(drift, shear, most=250)
    share = curve.base_shear.max() / (G * curve.masses.sum())
    sentences = [
        f"Floor forces follow the first mode, {'with' if frame.p_delta else 'without'} P-delta.",
        f"The largest base shear is {100 * share:.3g} % of the weight.",
        _ENDS.get(curve.end, ""),
        *curve.warnings,
    ]
    return Figure(
        _TOPIC,
        "Pushover",
        "Roof drift (%)",
        "Base shear (kN)",
        [Series(drift[kept], shear[kept])],
        " ".join(filter(None, sentences)),
        x_range=(0, None),
        y_range=(0, None),
    )
