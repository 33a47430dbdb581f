"""One structure under one record, outside any study."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyfrag.core import InputError, Problems
from pyfrag.core.warnings import CodedWarning, merge_by_file
from pyfrag.motion.record import Record
from pyfrag.motion.suites.objects import record_warnings
from pyfrag.spec.cases import ignored_keys
from pyfrag.spec.entry import Entry, Reading
from pyfrag.spec.keys import section
from pyfrag.spec.loader import load_tree
from pyfrag.spec.validation import coerce, find_problems
from pyfrag.structure.demands import IMPLAUSIBLE_DRIFT
from pyfrag.structure.dynamics import history
from pyfrag.structure.objects.section import structure_of
from pyfrag.structure.protocol import Solver
from pyfrag.structure.response_history import ResponseHistory
from pyfrag.structure.section import STRUCTURE, read_structure
from pyfrag.structure.stick import Stick
from pyfrag.structure.stick_structure import StickStructure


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
    model, warnings = _read(structure)
    response = history(model.stick, record, scale, solver)
    status = response.status.name.lower()
    # A pushover curve gives the drift at a peak only.
    factor = model.drift_factor if model.pushover is None else None
    drift = None if factor is None else response.storey_displacement * factor
    warnings += merge_by_file(record_warnings(record))
    warnings += dict.fromkeys(w for spring in model.stick.springs for w in spring.warnings())
    if record.vertical:
        message = f"The record '{record.name}' is vertical, and is applied horizontally."
        warnings.append(CodedWarning("record-vertical", message))
    if status == "ok" and drift is not None and (peak := np.abs(drift).max()) > IMPLAUSIBLE_DRIFT:
        message = f"The drift reaches {100 * peak:.3g} %, which no building survives."
        warnings.append(CodedWarning("implausible-drift", message))
    return ResponseHistory(
        record=record.name,
        status=status,
        time=response.time,
        ground_acceleration=response.ground_acceleration,
        storey_displacement=response.storey_displacement,
        storey_drift=drift,
        storey_force=response.storey_force,
        damper_force=response.damper_force if model.stick.dampers else None,
        floor_acceleration=response.floor_acceleration,
        relative_floor_velocity=response.floor_velocity,
        warnings=warnings,
    )


def _read(structure: object) -> tuple[StickStructure, list[CodedWarning]]:
    """With the warnings of any files that it names."""
    if isinstance(structure, Stick):
        return structure_of(structure), []
    if not isinstance(structure, Mapping):
        raise InputError(
            f"the structure is a {type(structure).__name__}",
            fix="give a Stick, or a spec's `structure` as a dict; an oscillator is a Stick of "
            "one storey",
        )
    tree, _, files = load_tree({"structure": structure})
    schema = section("", ["structure"], structure=STRUCTURE)
    root = Entry(coerce(tree, schema), schema, (), Reading(files))
    find_problems(root).raise_any()
    if names := root.variables():
        raise root["structure"].error(
            f"uses the variable ${min(names)}, and a history is of one structure",
            "give a number in its place",
        )
    model = read_structure(root["structure"], {})
    Problems(ignored_keys(root, ())).raise_any()
    if not isinstance(model, StickStructure):
        raise root["structure"].error("gives no history", "give `storeys` or an `oscillator`")
    return model, files.warnings + merge_by_file(w for n in root.reading.notes for w in n.warnings)
