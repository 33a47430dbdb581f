"""The `oscillator.pushover` and `oscillator.capacity` sections, and a file of `points`."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyfrag.core import Sampled, parameters_of
from pyfrag.core.warnings import CodedWarning
from pyfrag.spec.entry import Entry, Values
from pyfrag.spec.keys import keys_of, one_or_more, section, text
from pyfrag.spec.tables import (
    NAME_OR_NUMBER,
    TABLE_KEYS,
    column_keys,
    read_column,
    read_place,
    read_sheet,
)
from pyfrag.structure.pushover import axes
from pyfrag.structure.pushover.checks import IdealisedCurve
from pyfrag.structure.pushover.curve import FirstMode
from pyfrag.structure.pushover.files import CurveFile
from pyfrag.structure.pushover.recorders import RecorderChoice, read_recorders
from pyfrag.structure.pushover.shape import SpringShape, shape_of
from pyfrag.structure.pushover.table import CurveChoice, read_curve
from pyfrag.structure.springs import MODELS
from pyfrag.structure.springs.spring import Spring

_PLAUSIBLE_PERIODS = (0.02, 15.0)
_OVER_STATED_PERIOD = (0.8, 2.0)  # cracking makes the idealised period the longer one

_FILE_KEYS = {
    "curve": text("Name or number, from 1, of the curve, if the file holds several.")
    | NAME_OR_NUMBER,
    **TABLE_KEYS,
}
_SHARED_KEYS = column_keys("drift", "largest storey drift ratio") | _FILE_KEYS

PUSHOVER = section(
    "A pushover curve, in place of the yield values. Its idealisation also gives `hardening` and "
    "the falling branch, unless those are stated. `participation` and `modal_mass` are needed, "
    "unless the file has them.",
    ["file"],
    file=text(
        "A table of roof displacement, base shear and optionally largest storey drift; or, with "
        "`reactions`, OpenSees' recorder of the roof's displacement."
    ),
    reactions=text("OpenSees' recorder of the supports' horizontal reactions, which are summed."),
    **keys_of(FirstMode),
    **column_keys("displacement", "roof displacement"),
    **column_keys("force", "base shear")
    | {
        "force_column": one_or_more(
            "Heading or number, from 1, of the column of base shear; or of each column of "
            "`reactions` to sum.",
            text("A heading or number.") | NAME_OR_NUMBER,
            most=10_000,
        )
    },
    **_SHARED_KEYS,
)

CAPACITY = section(
    "A capacity curve in Sd and Sa, in place of the yield values. It is idealised as `pushover` "
    "is, and the oscillator's displacement is Sd.",
    ["file"],
    file=text("A table of spectral displacement and spectral acceleration."),
    **column_keys("displacement", "spectral displacement"),
    **column_keys("acceleration", "spectral acceleration"),
    **_SHARED_KEYS,
)

POINTS_FILE = section(
    "A backbone in a file.",
    ["file"],
    file=text("A table of displacement and force. More than four points are idealised."),
    **column_keys("displacement", "displacement"),
    **column_keys("force", "force, or for an oscillator the acceleration"),
    **_FILE_KEYS,
)


@dataclass(frozen=True, eq=False)
class EquivalentOscillator:
    """Of unit mass. `defaults` are the spring's parameters, where the spec does not give them."""

    stiffness: Sampled
    yield_acceleration: Sampled
    roof_per_displacement: Sampled
    defaults: Mapping[str, Any]
    idealised: IdealisedCurve


def read_equivalent_oscillator(
    oscillator: Entry, hysteresis: Entry, values: Values
) -> EquivalentOscillator:
    kind = (
        axes.PUSHOVER if oscillator.one_of("pushover", "capacity") == "pushover" else axes.CAPACITY
    )
    entry = oscillator[kind.key]
    model, stated = read_model(hysteresis, f"`{kind.key}`")
    read = _read_file(entry, kind)
    shape = shape_of(
        model, read.curve, read.lines, stated, corners="backbone" in parameters_of(model)
    )
    mode, from_file = FirstMode(participation=1.0, modal_mass=1.0), {}
    if kind is axes.PUSHOVER:
        from_file = _mode_from_file(entry, read)
        mode = entry.build(FirstMode, values, **from_file)
    stiffness, acceleration = mode.first_line(shape.lines)

    # A study reads the section for its samples and for their medians, and the note must not vary.
    varies = bool(entry.variables() - entry.reading.constants.keys())
    period = None if varies else 2 * math.pi / math.sqrt(float(np.ravel(stiffness)[0]))
    note, *others = read.notes
    warnings = [*_period_warnings(read, period), *([] if varies else _mode_warnings(read, mode))]
    overruled = read.stated.keys() - from_file.keys() - {"period"}
    left_out = [f"the file's {name}" for name in sorted(overruled)]
    note = replace(
        note,
        used=(*note.used, *_mode_described(from_file), shape.described(read, period)),
        left_out=(*left_out, *shape.left_out, *note.left_out),
        reader_warnings=(*note.reader_warnings, *warnings),
    )
    entry.note(note, *others)
    return EquivalentOscillator(
        stiffness,
        acceleration,
        mode.roof_per_displacement,
        shape.taken,
        shape.beside(read.curve, model),
    )


def read_model(hysteresis: Entry, curve: str) -> tuple[type[Spring], list[str]]:
    """The model whose backbone this `curve` gives, and those of its parameters that are stated."""
    for source in ("points", "opensees"):
        if source in hysteresis:
            raise hysteresis[source].error(
                f"gives the backbone, and so does {curve}", "keep one of them"
            )
    model = MODELS[hysteresis["model"].text()]
    return model, [name for name in parameters_of(model) if name in hysteresis]


def read_points_file(
    entry: Entry, model: type[Spring], stated: Collection[str], *, unit_mass: bool
) -> SpringShape:
    kind, path = axes.UNIT_MASS_POINTS if unit_mass else axes.POINTS, entry["file"].file()
    columns = read_column(entry, "displacement"), read_column(entry, "force")
    choice = CurveChoice(*columns, None, read_sheet(entry), entry["curve"].plain())
    with entry["file"].locate_errors():
        key = (path, kind.key, unit_mass, choice)
        read = entry.reading.cache.get(key, lambda: read_curve(path, kind, choice))
    shape, (note,) = shape_of(model, read.curve, read.lines, stated, corners=True), read.notes
    entry.note(
        replace(
            note,
            used=(*note.used, shape.described(read)),
            left_out=(*shape.left_out, *note.left_out),
            reader_warnings=(*note.reader_warnings, *shape.warnings(model, note.file)),
        )
    )
    return shape


def _read_file(entry: Entry, kind: axes.Axes) -> CurveFile:
    path, cache = entry["file"].file(), entry.reading.cache
    displacement, sheet = read_column(entry, "displacement"), read_sheet(entry)
    with entry["file"].locate_errors():
        if "reactions" in entry:
            supports = tuple(
                p for item in entry["force_column"] if (p := read_place(item)) is not None
            )
            pair = RecorderChoice(displacement, supports, entry["force_unit"].plain(), sheet)
            reactions = entry["reactions"].file()
            return cache.get((path, reactions, pair), lambda: read_recorders(path, reactions, pair))
        if entry["force_column"].is_list:
            raise entry["force_column"].error(
                "is a list, but only the columns of `reactions` are summed",
                "name one column, or give the same file as `reactions` too",
            )
        strength = read_column(entry, str(kind.strength.dimension))
        drift = read_column(entry, "drift")
        choice = CurveChoice(displacement, strength, drift, sheet, entry["curve"].plain())
        return cache.get((path, kind.key, choice), lambda: read_curve(path, kind, choice))


def _mode_from_file(entry: Entry, read: CurveFile) -> dict[str, float]:
    """The file's participation is for a roof amplitude of 1, so it cannot go with another."""
    overruled_by = {
        "participation": ("participation", "roof_amplitude"),
        "modal_mass": ("modal_mass",),
    }
    return {
        name: read.stated[name]
        for name, keys in overruled_by.items()
        if name in read.stated and not any(key in entry for key in keys)
    }


def _mode_described(mode: Mapping[str, float]) -> Iterator[str]:
    if "participation" in mode:
        yield f"participation {mode['participation']:.4g}"
    if "modal_mass" in mode:
        yield f"modal mass {mode['modal_mass'] / 1000:.6g} t"


def _period_warnings(read: CurveFile, period: float | None) -> Iterator[CodedWarning]:
    if period is None:
        return
    stated, (low, high) = read.stated.get("period"), _OVER_STATED_PERIOD
    if stated is not None and not low <= period / stated <= high:
        reason = f"but the file states {stated:.3g} s"
    elif not _PLAUSIBLE_PERIODS[0] <= period <= _PLAUSIBLE_PERIODS[1]:
        reason = "which is unlikely for a building"
    else:
        return
    message = f"the curve gives a period of {period:.3g} s, {reason}. Check the units and the mass."
    yield CodedWarning("pushover-period", message, read.notes[0].file)


def _mode_warnings(read: CurveFile, mode: FirstMode) -> Iterator[CodedWarning]:
    used = {
        "participation": mode.roof_per_displacement,
        "modal_mass": mode.modal_mass,
    }
    for name, value in used.items():
        if name in read.stated and not np.allclose(value, read.stated[name], rtol=0.01):
            ratio = float(np.ravel(value)[0]) / read.stated[name]
            message = f"its {name} is not used; the spec's is {ratio:.3g} times as large."
            yield CodedWarning("header-line-unused", message, read.notes[0].file)
