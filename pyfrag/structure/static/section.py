"""The `structure.equivalent_oscillator` section."""

from collections.abc import Callable

import numpy as np

from pyfrag.core import Floats, parameters_of
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import section
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.pushover.section import read_model
from pyfrag.structure.pushover.shape import shape_of
from pyfrag.structure.springs.section import hysteresis_keys, read_spring
from pyfrag.structure.static.oscillator import OwnOscillator, Reduced
from pyfrag.structure.static.push import push_over
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure

EQUIVALENT_OSCILLATOR = section(
    "Runs the equivalent oscillator of this `frame` or these `storeys` in their place. Their "
    "first-mode pushover gives its backbone and its drift.",
    ["hysteresis"],
    hysteresis=hysteresis_keys(
        "The oscillator's rule. The pushover gives `hardening`, the falling branch and "
        "`ultimate_ductility`, unless they are stated."
    ),
)

_FAILURE = "ultimate_ductility"
_NOT_PUSHED = ("equivalent_oscillator", "damping")


def read_own_oscillator(
    structure: Entry,
    values: Values,
    read_building: Callable[[Entry, Values], StickStructure | FrameStructure],
) -> OwnOscillator:
    entry = structure["equivalent_oscillator"]
    _refuse_variables(structure)
    if "oscillator" in structure:
        raise entry.error("needs a `frame` or `storeys`, and this is an oscillator", "remove it")
    building = read_building(structure, {name: drawn[:1] for name, drawn in values.items()})
    model = building.model
    if isinstance(model, Stick) and model.dampers:
        raise entry.error(
            "would lack the storeys' dampers, which a pushover does not load",
            "remove them, and raise `damping.ratio` to stand for them",
        )
    pushed = push_over(model)
    with entry.locate_errors():
        reduced = Reduced.of(pushed)
    kind, stated = read_model(entry["hysteresis"], "the pushover")
    shape = shape_of(kind, reduced.curve, reduced.lines, stated, corners=False)
    defaults = dict(shape.taken)
    if pushed.collapses and _FAILURE in parameters_of(kind):
        end = pushed.roof_displacement[-1] / reduced.lines.yield_displacement
        defaults[_FAILURE] = min(end, defaults.get(_FAILURE, end))
    stiffness, acceleration = reduced.mode.first_line(reduced.lines)
    spring = read_spring([entry["hysteresis"]], values, stiffness, acceleration, **defaults)
    periods, to_roof = pushed.modes.periods, reduced.mode.roof_per_displacement
    ratio = structure["damping"]["ratio"].sampled(values)
    with structure["damping"].locate_errors():
        stick = Stick(
            masses=[1.0],
            heights=[pushed.heights.sum() / to_roof],
            springs=[spring],
            damping_ratio=ratio * _first_mode_damping(periods, model.damping_modes),
        )
    own = () if isinstance(model, Stick) else model.warnings()
    return OwnOscillator(
        stick,
        yield_displacement=np.full((1, 1), acceleration / stiffness),
        drift_factor=np.full((1, 1), to_roof),
        pushover=reduced.curve,
        idealised=shape.beside(reduced.curve, kind),
        has_roof=False,
        building_periods=periods,
        building_warnings=(*own, *pushed.warnings, *reduced.warnings()),
    )


def _refuse_variables(structure: Entry) -> None:
    for key, _ in structure.node.children():
        for number in () if key in _NOT_PUSHED else structure.peek(key).numbers_within():
            if number.variable and number.variable not in structure.reading.constants:
                raise number.error(
                    f"${number.variable} varies, but `equivalent_oscillator` rests on one pushover",
                    "give a number here, and use `compare` to try several; the oscillator's own "
                    "`hysteresis` and the damping may vary",
                )


def _first_mode_damping(periods: Floats, modes: tuple[int, int] | None) -> float:
    """The first mode's share of the ratio that Rayleigh damping gives these two."""
    if modes is None:
        return 1.0
    first, second = periods[0] / periods[np.subtract(modes, 1)]
    return float((first * second + 1) / (first + second))
