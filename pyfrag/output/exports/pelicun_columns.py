"""The columns of pelicun's demand file, from those of responses.csv."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats, InputError, Integers, parse_unit
from pyfrag.core.warnings import CodedWarning, first_few
from pyfrag.fragility.intensity import Intensity
from pyfrag.output.case import Case
from pyfrag.output.exports.components import Component
from pyfrag.output.exports.pelicun import axis
from pyfrag.output.exports.stripes import storey_columns

# Our column, pelicun's type and unit, and the location of a column that names no storey.
_SOURCES = (
    ("pga_mps2", "PFA", "mps2", 0),
    ("floor_acceleration_{}_mps2", "PFA", "mps2", 0),
    ("pgv_mps", "PFV", "mps", 0),
    ("floor_velocity_{}_mps", "PFV", "mps", 0),
    ("drift_{}", "PID", "unitless", 0),
    ("roof_drift", "PRD", "unitless", 1),
    ("residual_drift_{}", "RID", "unitless", 0),
)
# An elastic storey is left with round-off, whose logarithm would swamp a lognormal fit. This much
# is still far too little to call for any repair.
_LEAST_RESIDUAL = 1e-4
ONE = "One"


@dataclass(frozen=True, eq=False)
class Column:
    kind: str
    location: int
    unit: str
    values: Floats

    @property
    def heading(self) -> str:
        """Event, type, location and direction."""
        return f"1-{self.kind}-{self.location}-1"


def demand_columns(case: Case, finished: Integers) -> tuple[list[Column], list[CodedWarning]]:
    """Those that have a value in all the `finished` rows."""
    columns, gaps, warnings = [], [], []
    for pattern, kind, unit, location in _SOURCES:
        for storey, name, values in storey_columns(case, pattern):
            if np.isfinite(values[finished]).all():
                columns.append(Column(kind, storey or location, unit, np.abs(values)))
            else:
                gaps.append(name)
    if gaps:
        message = f"Left out, since some finished analyses have no value: {first_few(gaps)}."
        warnings.append(CodedWarning("export-left-out", message))
    if residuals := [column for column in columns if column.kind == "RID"]:
        if any(getattr(w, "code", "") == "residual-unsettled" for w in case.warnings):
            columns = [column for column in columns if column.kind != "RID"]
            message = (
                "Residual drifts are left out, as they had not settled. See the run's warning."
            )
            warnings.append(CodedWarning("export-left-out", message))
        elif any((column.values[finished] < _LEAST_RESIDUAL).any() for column in residuals):
            for column in residuals:
                np.maximum(column.values, _LEAST_RESIDUAL, out=column.values)
            message = (
                f"Residual drifts below {_LEAST_RESIDUAL:g} are written as that. A lognormal fit "
                "can still overstate the large ones, so calibrate RID as `empirical`."
            )
            warnings.append(CodedWarning("export-residuals", message))
    if not any(column.location for column in columns):
        raise InputError(
            "responses.csv has no whole column of a storey's drift or a floor's motion",
            fix="record them for each storey, as in drift_1 and floor_acceleration_1_mps2",
        )
    return sorted(columns, key=lambda c: (c.kind, c.location)), warnings + _missing(columns)


def _missing(columns: list[Column]) -> list[CodedWarning]:
    """What most of pelicun's components need."""
    have = {(column.kind, column.location > 0) for column in columns}
    needs = {
        ("PID", True): "storey drifts",
        ("PFA", True): "floor accelerations",
        ("PFA", False): "ground acceleration",
    }
    if not (lacking := [words for need, words in needs.items() if need not in have]):
        return []
    message = (
        f"The files have no {' and no '.join(lacking)}, which responses.csv lacks. Drifts need "
        "storey heights, and a result of the first release must be run again."
    )
    return [CodedWarning("export-demands-missing", message)]


def intensity_column(intensity: Intensity, level: float) -> tuple[str, str, str, float]:
    """The heading, demand type, unit and value on which the collapse fragility rests.

    For a measure that pelicun lacks, such as an average of Sa, that is its constant `One`.
    """
    measure = intensity.definition
    if measure.kind.pelicun:
        with suppress(InputError):
            demand, unit, factor = axis(
                Component("", "", (), (), measure, parse_unit(intensity.unit), ())
            )
            period = demand.removeprefix(measure.kind.pelicun).replace("|", "_")
            return f"1-{measure.kind.symbol}{period}-0-1", demand, unit, level * factor
    return "1-ONE-0-1", ONE, "unitless", 1.0
