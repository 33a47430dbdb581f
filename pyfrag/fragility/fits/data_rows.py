"""The rows of a table of tests or a survey, and what its columns may hold."""

import math
from collections.abc import Sequence

import numpy as np

from pyfrag.core import Booleans, Floats, Unit, parse_quantity
from pyfrag.core.units import NO_UNIT, Quantity
from pyfrag.core.warnings import CodedWarning
from pyfrag.fragility.fits.grades import Grades
from pyfrag.text import cells
from pyfrag.text.notes import FileNote, Use, note_table
from pyfrag.text.tables import DataTable

_OUTCOMES = dict.fromkeys(("1", "true", "yes", "y", "fail", "failed"), True) | dict.fromkeys(
    ("0", "false", "no", "n", "pass", "passed", "survived"), False
)
_MOST_GRADES = 12


class DataRows:
    """A table whose rows may be narrowed. It notes what each column is taken for."""

    def __init__(self, table: DataTable) -> None:
        self.table = table
        self._uses: list[Use] = []
        self._left_out: list[str] = []
        self._warnings: list[CodedWarning] = []

    def note(self) -> FileNote:
        return note_table(self.table, self._uses, left_out=self._left_out, warnings=self._warnings)

    def keep_where(self, name: str, value: str) -> None:
        """Keep the rows that have this value in this column."""
        texts = self.table.text(self._use(name, f"rows with '{value}'"))
        wanted = cells.spelling(value)
        self.table = self.table.take([cells.spelling(text) == wanted for text in texts])

    def drop_empty_bins(self, counts: str, failures: str) -> None:
        """Leave out the rows in which nothing was tried, and so nothing failed."""
        empty = np.all(
            [
                [cells.is_missing(x) or cells.spelling(x) == "0" for x in self.table.text(name)]
                for name in (counts, failures)
            ],
            axis=0,
        )
        if empty.all():
            raise self.table.error(f"every count in '{counts}' is zero", fix="check the column")
        if empty.any():
            self._left_out.append(f"empty bins ({empty.sum():,} of {empty.size:,} rows)")
            self.table = self.table.take(~empty)

    def demands(self, name: str, meaning: str, unit: Unit, blank: float | None) -> Floats:
        """In `unit`, which is the column's. An empty cell stands for `blank`, if that is given."""
        values = self.table.numbers(self._use(name, meaning, unit), blank=math.nan)
        if blank is None:
            self._refuse(
                np.isnan(values),
                f"column '{name}' is empty in this row",
                "leaving out a specimen that never failed biases the curve: give its largest "
                "demand under `censored` or `bounds`. If it was not tested, remove the row",
            )
        if (wrong := values <= 0 if blank is None else values < 0).any():
            message = f"column '{name}' holds {values[wrong][0]:g}, which is not positive"
            self._refuse(wrong, message, "give the size of the demand, or remove the row")
        return np.where(np.isnan(values), blank or 0.0, values)

    def counts(self, name: str, meaning: str, most: Floats | None = None) -> Floats:
        values = self.table.numbers(self._use(name, meaning), blank=math.nan)
        self._refuse(
            (values != np.round(values)) | (values < 0) | (values > 1e9),
            f"column '{name}' must hold counts",
            "give a whole number in every row, not a share",
        )
        if most is not None and most.size in (1, values.size):
            message = f"column '{name}' has more failures than were tried"
            self._refuse(values > most, message, "check which column holds which")
        return values

    def groups(self, name: str) -> list[str]:
        texts = self.table.text(self._use(name, "groups"))
        self._refuse(
            np.array([cells.is_missing(text) for text in texts]),
            f"column '{name}' is empty in this row",
            "name the group in every row; give a specimen that stands alone a name of its own",
        )
        return [cells.spelling(text) for text in texts]

    def outcomes(self, name: str) -> Booleans:
        texts = self.table.text(self._use(name, "failed"))
        for row, text in enumerate(texts):
            if cells.spelling(text) not in _OUTCOMES:
                raise self.table.error(
                    f"'{text[:40]}' does not say whether the specimen failed",
                    fix="write 1 or 0, yes or no, or fail or pass. For damage grades, give "
                    f"`pass_fail` a `failed: {{column: {name}, at_least: ...}}`",
                    row=row,
                )
        return np.array([_OUTCOMES[cells.spelling(text)] for text in texts])

    def reaching(self, name: str, least: str, order: Sequence[str]) -> Booleans:
        """Whether each row's grade or number is `least` or more."""
        meaning = f"failed at {least} or more"
        if (
            not order
            and cells.number(least)
            and self.table.holds_numbers(self.table.position(name))
        ):
            return self._reaching_number(name, meaning, parse_quantity(least))
        grades, texts = Grades(least, order), self.table.text(self._use(name, meaning))
        ranks = [grades.rank(text) for text in (least, *texts)]
        if None in ranks:
            row = ranks.index(None) - 1
            grade = least if row < 0 else texts[row]
            raise self.table.error(
                f"cannot tell how severe the grade '{grade[:40]}' is"
                if grade
                else f"column '{name}' is empty in this row",
                fix="list every grade under `order`, from the mildest; remove a row that has none",
                row=None if row < 0 else row,
            )
        numbers = np.array(ranks)
        if not order:
            self._check_codes(name, numbers[1:])
        return np.asarray(numbers[1:] >= numbers[0])

    def _reaching_number(self, name: str, meaning: str, least: Quantity) -> Booleans:
        # A bracket may hold a remark, as in `grade (EMS-98)`.
        unit = self.table.known_unit(name) or NO_UNIT
        if unit.dimension != least.unit.dimension:
            raise self.table.error(
                f"column '{name}' is in {unit.name or 'no unit'}, "
                f"and `at_least` is in {least.unit.name or 'none'}",
                fix="give both a unit of the same kind",
            )
        values = self.table.numbers(self._use(name, meaning, unit))
        self._check_codes(name, values)
        # The allowance keeps a value that equals the limit from being lost to rounding.
        return np.asarray(values * unit.factor >= least.si - 1e-12 * abs(least.si))

    def _check_codes(self, name: str, values: Floats) -> None:
        """Surveys write a number such as -1, 9 or 99 for a grade that is unknown."""
        grades = np.unique(values)
        if grades.size <= _MOST_GRADES and (grades == np.round(grades)).all():
            usual = grades[(grades >= 0) & (grades <= 6)]
            apart = grades[(grades < 0) | (grades > np.maximum(6, np.append(0, grades[:-1]) + 1))]
            if usual.size and apart.size:
                message = (
                    f"column '{name}' holds {apart[0]:g}, which is taken for a grade; "
                    "if it stands for an unknown one, remove those rows."
                )
                self._warnings.append(CodedWarning("grade-implausible", message, self.table.file))

    def _use(self, name: str, meaning: str, unit: Unit | None = None) -> int:
        self._uses.append(Use(self.table.position(name), meaning, unit))
        return self._uses[-1].column

    def _refuse(self, wrong: Booleans, message: str, fix: str) -> None:
        if wrong.any():
            raise self.table.error(message, fix=fix, row=int(wrong.argmax()))
