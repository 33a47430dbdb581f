"""The kinds of curve, and how their columns are headed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pyfrag.core import InputError, suggest
from pyfrag.core.warnings import first_few
from pyfrag.text import cells
from pyfrag.text.columns import Role


class Axes(NamedTuple):
    """`key` is the curve's key in a spec."""

    key: str
    displacement: Role
    strength: Role


PUSHOVER = Axes(
    "pushover",
    Role(
        "roof displacement",
        ("roof_displacement",),
        r"disp|deflection|^(roof|top|delta|[udx]_?(roof|top)?)$|^[ud]_?(roof|top|floor)[\d_]*$",
        "length",
        key="displacement_column",
    ),
    Role(
        "base shear",
        ("base_shear",),
        r"shear|force|load(_|$)(?!step|case|factor)|reaction|^[vf]_?(b|base)?$|^vb_?\d+$",
        "force",
        key="force_column",
    ),
)
CAPACITY = Axes(
    "capacity",
    Role(
        "spectral displacement",
        ("Sd", "SdCapacity", "Sd capacity"),
        r"disp|^s_?d[\d_]*$",
        "length",
        key="displacement_column",
    ),
    Role(
        "spectral acceleration",
        ("Sa", "SaCapacity", "Sa capacity"),
        r"acc|^s_?a[\d_]*$",
        "acceleration",
        key="acceleration_column",
    ),
)
_MOVEMENT = replace(
    PUSHOVER.displacement,
    meaning="displacement",
    names=("displacement",),
    pattern=rf"{PUSHOVER.displacement.pattern}|deformation|^s_?d[\d_]*$",
)
# The backbone of one spring. On a unit mass its forces are accelerations.
POINTS = Axes("backbone", _MOVEMENT, replace(PUSHOVER.strength, meaning="force", names=("force",)))
UNIT_MASS_POINTS = Axes(
    "backbone", _MOVEMENT, replace(CAPACITY.strength, meaning="acceleration", key="force_column")
)
DRIFT = Role("drift", (), r"drift|(^|_)m?is?dr?(_|$)", "ratio", required=False, key="drift_column")


def could_head(heading: str, role: Role) -> bool:
    """By its unit if it has one, and otherwise by its name."""
    unit = cells.as_unit(cells.split_heading(heading)[1] or "")
    if unit is not None:
        return unit.dimension == role.dimension
    return bool(re.search(str(role.pattern), cells.bare_name(heading)))


def choose_curve(names: Sequence[str], wanted: str | None, file: str) -> int:
    """The position of the curve that is named, or numbered from 1. A name comes first."""
    if wanted is None:
        if len(names) > 1:
            raise InputError(
                f"the file holds {len(names)} curves: {first_few([n[:40] for n in names])}",
                fix="choose one with `curve`, by its name or its number from 1",
                file=file,
            )
        return 0
    for spelling in (str.strip, cells.key):  # PUSH+X and PUSH-X differ only as they are written
        named = [i for i, name in enumerate(names) if spelling(name) == spelling(wanted)]
        if len(named) == 1:
            return named[0]
    if re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    numbers = f"give a number from 1 to {len(names)}"
    raise InputError(
        f"no one curve is named '{wanted[:40]}'",
        fix="leave `curve` out" if len(names) == 1 else f"{numbers}; or {suggest(wanted, names)}",
        file=file,
    )
