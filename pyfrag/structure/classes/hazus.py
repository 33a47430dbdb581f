"""The building classes of FEMA's Hazus earthquake model. hazus.csv holds FEMA's figures."""

import csv
from pathlib import Path

import numpy as np

from pyfrag.core import Floats, G, InputError
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.classes.building import (
    GEM_STATES,
    BuildingClass,
    ClassDefaults,
    nearest_measure,
    period_at,
)

_INCH, _FOOT = 0.0254, 0.3048
_LOSS_RATIOS = (0.02, 0.1, 0.447, 1.0)  # of the occupancy RES1
_THRESHOLD_BETA = 0.4
# Assumed, by the first letter of the type: wood, steel, concrete, precast, masonry, mobile homes.
_DAMPING = {"W": 0.1, "S": 0.05, "C": 0.07, "P": 0.07, "R": 0.1, "U": 0.1, "M": 0.05}
_SECOND_POINT = 0.25  # of the way from yield to du

CREDIT = (
    "The capacity curves and damage thresholds are from FEMA's Hazus earthquake model. FEMA has "
    "not endorsed these results, which are not Hazus' own fragility curves."
)
_DOUBTFUL = CodedWarning(
    "class-doubtful",
    "Hazus lists this curve with half the strength, and a third of the ultimate displacement, "
    "that its own design parameters give. It is used as listed.",
)


def hazus_classes(defaults: ClassDefaults) -> list[BuildingClass]:
    if defaults.states != len(GEM_STATES):
        raise InputError(
            f"Hazus has four damage states, and `limit_states` lists {defaults.states}",
            fix="list four, or leave `limit_states` out",
        )
    lines = Path(__file__).with_name("hazus.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [_hazus_class(row, defaults) for row in rows]


def _hazus_class(row: dict[str, str], defaults: ClassDefaults) -> BuildingClass:
    name = f"{row['type']}_{row['code']}"
    dy, du = (float(row[key]) * _INCH for key in ("dy_in", "du_in"))
    ay, au = (float(row[key]) * G for key in ("ay_g", "au_g"))
    drifts = np.array([float(row[f"drift_{state}"]) for state in GEM_STATES])
    sd, sa = _straight_lines(dy, ay, du, au)
    return BuildingClass(
        name=name,
        sd=sd,
        sa=sa,
        thresholds=drifts * float(row["height_ft"]) * _FOOT * float(row["alpha2"]),
        loss_ratios=np.array(defaults.loss_ratios or _LOSS_RATIOS),
        measure=defaults.measure or nearest_measure(period_at(dy, ay)),
        damping=defaults.damping or _DAMPING[name[0]],
        added_beta=_THRESHOLD_BETA if defaults.added_beta is None else defaults.added_beta,
        fails=False,
        assumed=tuple(k for k in ("damping", "loss_ratios", "measure") if not getattr(defaults, k)),
        warnings=(_DOUBTFUL,) if name == "MH_pre" else (),
    )


def _straight_lines(dy: float, ay: float, du: float, au: float) -> tuple[Floats, Floats]:
    """Four points in place of Hazus' ellipse from yield to (du, au), with the same area below.

    The second is on the ellipse, and from the third the curve is level.
    """
    centre = (au**2 * dy - ay**2 * du) / (2 * au * dy - ay * dy - ay * du)
    height = au - centre
    width = np.sqrt(dy * height**2 * (du - dy) / (ay * (ay - centre)))
    second = dy + _SECOND_POINT * (du - dy)
    on_ellipse = centre + height * np.sqrt(1 - ((du - second) / width) ** 2)
    angle = np.arcsin((du - dy) / width)
    area = centre * (du - dy) + height * width * (angle + np.sin(2 * angle) / 2) / 2
    rest = area - (ay + on_ellipse) / 2 * (second - dy)
    third = second + 2 * (au * (du - second) - rest) / (au - on_ellipse)
    return np.array([dy, second, third, du]), np.array([ay, on_ellipse, au, au])
