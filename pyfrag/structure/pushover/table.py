"""A curve in one table: in columns, as SAP2000 and ETABS export it, or in rows."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pyfrag.core import Floats, InputError, Integers, Unit
from pyfrag.structure.pushover.axes import CAPACITY, DRIFT, PUSHOVER, Axes, could_head
from pyfrag.structure.pushover.cases import choose_case, names_cases
from pyfrag.structure.pushover.curve import Idealisation
from pyfrag.structure.pushover.files import CurveFile, read_text
from pyfrag.structure.pushover.push import Push, find_push
from pyfrag.structure.pushover.rows import read_rows
from pyfrag.text import cells
from pyfrag.text.columns import ColumnChoice, find_columns
from pyfrag.text.file_names import shown
from pyfrag.text.notes import Use, note_table
from pyfrag.text.tables import DataTable, split_lines, table_of

_LARGEST_DRIFT = 0.3
_RECORDERS = (
    "; for OpenSees' recorders, give the roof's file as `pushover.file` and the supports' as "
    "`reactions`"
)
_HINGE_STATE = "([a-e]|io|ls|cp)"
_NOT_NEEDED = re.compile(
    r"(load_?)?step(_?(no|num|number))?|point|time|load_?factor|total(_hinges)?"
    rf"|{_HINGE_STATE}(_|_?to_?){_HINGE_STATE}|(beyond_?)?(e|cp)"
)


@dataclass(frozen=True)
class CurveChoice:
    """What the spec says about the table. A spring's backbone has no `drift`."""

    displacement: ColumnChoice
    strength: ColumnChoice
    drift: ColumnChoice | None
    sheet: str | None = None
    curve: str | None = None


def read_curve(path: Path, axes: Axes, choice: CurveChoice) -> CurveFile:
    decoded, file = read_text(path, choice.sheet), shown(path)
    text = split_lines(decoded.text, file)
    turned = read_rows(text, file, axes, choice.curve)
    table = turned.table if turned else table_of(text, file)
    table.source = replace(decoded, text="")
    uses, units = _find_uses(table, axes, choice)
    values = np.array(
        [
            table.in_si(use.column, unit.dimension, unit.name or None, blank=np.nan)
            for use, unit in zip(uses, units, strict=True)
        ]
    )
    rows = np.flatnonzero(~np.isnan(values[:2]).all(axis=0))  # a longer curve may stand beside it
    if not rows.size:
        raise table.error(f"{table.label(uses[0].column)} is empty", fix="name another")
    if turned:
        name = turned.name
    else:
        rows, name = choose_case(table, rows, values[0], values[1], choice.curve)
    if (empty := np.argwhere(np.isnan(values[:, rows]))).size:
        raise table.error(
            f"{table.label(uses[empty[0, 0]].column)} is empty",
            fix="give a number, or remove the point",
            row=int(rows[empty[0, 1]]),
        )
    push, lines = _idealised(table, rows, values[:, rows], uses, axes)

    declined = [
        j
        for j in range(table.width)
        if names_cases(table, j) or _NOT_NEEDED.fullmatch(cells.bare_name(table.heading(j)))
    ]
    note = note_table(
        table,
        uses,
        form=f"{axes.key} curve" + f" '{name[:40]}'" * bool(name) + " in rows" * bool(turned),
        declined=declined,
        left_out=[
            *push.left_out,
            *["the other curves"] * bool(name),
            *(turned.left_out if turned else ()),
        ],
        warnings=push.warnings,
    )
    stated = turned.stated if turned else {}
    return CurveFile(push.curve, lines, (units[0], units[1]), (note,), stated)


def _find_uses(table: DataTable, axes: Axes, choice: CurveChoice) -> tuple[list[Use], list[Unit]]:
    """Displacement, strength, and the drift if there is one."""
    wanted = [(axes.displacement, choice.displacement), (axes.strength, choice.strength)]
    unplaced = choice.displacement.place is None and choice.strength.place is None
    drift = choice.drift
    if drift and (table.header or drift.place is not None or (unplaced and axes is PUSHOVER)):
        wanted.append((DRIFT, drift))
    if unplaced and not table.header and table.width > len(wanted):
        raise table.error(
            f"cannot tell what the {table.width} columns hold, as they have no headings",
            fix=f"give `displacement_column` and `{axes.strength.key}`" + _RECORDERS * bool(drift),
        )
    # The drift has the first claim on a heading such as `roof drift`.
    roles = [replace(role, place=own.place) for role, own in wanted[2:] + wanted[:2]]
    try:
        found = find_columns(table, roles, in_order=True)
        used = [(found[r.meaning], r, own.unit) for r, own in wanted if r.meaning in found]
        units = [table.resolve_unit(j, str(role.dimension), unit) for j, role, unit in used]
    except InputError:
        if axes in (PUSHOVER, CAPACITY):
            _refuse_other_kind(table, axes, choice.strength.unit)
        raise
    uses = [Use(j, role.meaning, unit) for (j, role, _), unit in zip(used, units, strict=True)]
    return uses, units


def _refuse_other_kind(table: DataTable, axes: Axes, unit: str | None) -> None:
    other = CAPACITY if axes is PUSHOVER else PUSHOVER
    given = cells.as_unit(unit or "")
    headings = table.header or ()
    if (given and given.dimension == other.strength.dimension) or (
        any(could_head(text, other.strength) for text in headings)
        and not any(could_head(text, axes.strength) for text in headings)
    ):
        keys = {
            "capacity": "`acceleration_unit` for `force_unit`, and no mode or mass",
            "pushover": "`force_unit` for `acceleration_unit`, `participation` and `modal_mass`",
        }
        raise table.error(
            f"this is a curve of {other.strength.meaning}, not of {axes.strength.meaning}",
            fix=f"give it as `{other.key}` in place of `{axes.key}`, with {keys[other.key]}",
        ) from None


def _idealised(
    table: DataTable, rows: Integers, values: Floats, uses: list[Use], axes: Axes
) -> tuple[Push, Idealisation]:
    u, v, *drift = values
    try:
        push = find_push(table, rows, u, v, np.abs(drift[0]) if drift else None)
        lines = push.curve.idealise()
    except InputError as error:
        first, second = uses[:2]
        named = table.header and could_head(table.header[first.column], axes.displacement)
        if named or not _is_curve(table, rows, v, u):
            raise error.at(table.file) from None
        raise table.error(
            f"{table.label(first.column)} looks like the {second.meaning} or a load factor, and "
            f"{table.label(second.column)} like the {first.meaning}",
            fix=f"if so, give `displacement_column: {second.column + 1}` and "
            f"`{axes.strength.key}: {first.column + 1}`; a load factor needs the file of "
            "`reactions` instead",
        ) from None
    if push.curve.drift is not None and not 0 < push.curve.drift.max() <= _LARGEST_DRIFT:
        raise table.error(
            f"the drift ratio in {table.label(uses[2].column)} reaches "
            f"{push.curve.drift.max():g}, which is not plausible",
            fix="if it is in per cent, head it: drift (%); if it is no drift, head the columns "
            "to say what they hold",
        )
    return push, lines


def _is_curve(table: DataTable, rows: Integers, u: Floats, v: Floats) -> bool:
    try:
        find_push(table, rows, u, v, None).curve.idealise()
    except InputError:
        return False
    return True
