"""One structure under one record, outside any study."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pyfrag.core import InputError
from pyfrag.core.warnings import CodedWarning, merge_by_file
from pyfrag.motion.record import Record
from pyfrag.motion.suites.objects import record_warnings
from pyfrag.structure.demands import IMPLAUSIBLE_DRIFT
from pyfrag.structure.dynamics import history
from pyfrag.structure.frame.hinge_states import hinge_states
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.structure.protocol import Solver
from pyfrag.structure.response_history import ResponseHistory
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure
from pyfrag.studies.lone_structure import read_lone_structure


def analyse(
    structure: Stick | Mapping[str, Any],
    record: Record,
    scale: float = 1.0,
    substeps: int | None = None,
    free_vibration: float = 0.0,
) -> ResponseHistory:
    """Run one nonlinear time history, just as a study would, and keep every step.

    Args:
        structure: A `Stick` of one sample, or a spec's `structure` section as a dict.
        record: The ground motion.
        scale: A factor on the record.
        substeps: Steps to each time step of the record; by default as many as the periods require.
        free_vibration: Seconds without shaking that are added after the record.
    """
    if not isinstance(record, Record):
        raise InputError(
            f"the record is a {type(record).__name__}",
            fix="give one Record, such as read_records(path)[0] or Record(name, values, dt)",
        )
    for name, value in (("substeps", substeps), ("free_vibration", free_vibration)):
        if np.iterable(value) and not isinstance(value, str):
            raise InputError(f"{name} has several values", fix="give a single number")
    solver = Solver(substeps=substeps, free_vibration=free_vibration)
    model, warnings = read_lone_structure(structure)
    if isinstance(model, FrameStructure):
        found = _of_frame(model, record, scale, solver)
    else:
        found = _of_stick(model, record, scale, solver)
    warnings += [*merge_by_file(record_warnings(record)), *found.warnings]
    if record.vertical:
        message = f"The record '{record.name}' is vertical, and is applied horizontally."
        warnings.append(CodedWarning("record-vertical", message))
    peak = 0.0 if found.storey_drift is None else np.abs(found.storey_drift).max()
    if found.status == "ok" and peak > IMPLAUSIBLE_DRIFT:
        message = f"The drift reaches {100 * peak:.3g} %, which no building survives."
        warnings.append(CodedWarning("implausible-drift", message))
    return replace(found, warnings=warnings)


def _of_stick(
    model: StickStructure, record: Record, scale: float, solver: Solver
) -> ResponseHistory:
    response = history(model.stick, record, scale, solver)
    # A pushover curve gives the drift at a peak only.
    factor = model.drift_factor if model.pushover is None else None
    return ResponseHistory(
        record=record.name,
        status=response.status.name.lower(),
        time=response.time,
        ground_acceleration=response.ground_acceleration,
        storey_displacement=response.storey_displacement,
        storey_drift=None if factor is None else response.storey_displacement * factor,
        storey_force=response.storey_force,
        damper_force=response.damper_force if model.stick.dampers else None,
        floor_acceleration=response.floor_acceleration,
        relative_floor_velocity=response.floor_velocity,
        warnings=[*dict.fromkeys(w for spring in model.stick.springs for w in spring.warnings())],
    )


def _of_frame(
    model: FrameStructure, record: Record, scale: float, solver: Solver
) -> ResponseHistory:
    response, frame = model.history(record, scale, solver), model.frame
    return ResponseHistory(
        record=record.name,
        status=response.status.name.lower(),
        time=response.time,
        ground_acceleration=response.ground_acceleration,
        storey_displacement=response.states.storey_displacement,
        storey_drift=response.states.storey_displacement / frame.heights(),
        storey_force=response.states.storey_force,
        damper_force=None,
        floor_acceleration=response.floor_acceleration,
        relative_floor_velocity=response.floor_velocity,
        warnings=list(frame.warnings()),
        hinges=frame.hinge_labels(),
        hinge_states=[state.value for state in hinge_states(frame, response.states)],
        hinge_rotation=response.states.hinge_rotation,
        hinge_moment=response.states.hinge_moment,
    )
