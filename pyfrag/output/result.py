"""The result of a study, and its stored form."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pyfrag.core import InputError, suggest
from pyfrag.core.details import Expectation, Json, Provenance, from_json, to_json
from pyfrag.core.figures import FigureOrTable, counted, figure_from_json, figure_to_json
from pyfrag.core.notebook import html_view
from pyfrag.core.warnings import CodedWarning, with_codes
from pyfrag.output import folder as result_folder
from pyfrag.output.case import Case
from pyfrag.output.classes import class_table, class_warnings, is_portfolio
from pyfrag.output.tables import class_summary_csv, fragility_csv, read_responses, responses_csv

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# Raise this with any change that an older reader would misread, and migrate in `_from_dict`.
FORMAT = 1
_ON_ONE_LINE = {float, int, bool, type(None)}
_encode = json.JSONEncoder(allow_nan=False).encode


@dataclass(frozen=True, eq=False)
class Result:
    """Everything one run gives."""

    study: str
    name: str
    cases: Sequence[Case]
    provenance: Provenance = field(repr=False)
    warnings: Sequence[CodedWarning] = ()
    assumptions: Sequence[str] = ()
    expectations: Sequence[Expectation] = ()
    figures: Sequence[FigureOrTable] = field(default=(), repr=False)

    def __repr__(self) -> str:
        curves = sum(len(case.fragility) for case in self.cases)
        parts = [f"{self.study} study", counted(len(self.cases), "case"), counted(curves, "curve")]
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        return f"<Result {self.name}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        from pyfrag.output.summary import summary_tables

        portfolio = is_portfolio(self.cases)
        tables = [class_table(self.cases)] if portfolio else summary_tables(self.cases)
        notes = {
            "Expectations not met": [e["message"] for e in self.expectations if not e["met"]],
            "Warnings": class_warnings(self.cases, self.warnings) if portfolio else self.warnings,
            "Assumed inputs": self.assumptions,
        }
        return html_view(f"{self.name} ({self.study} study)", tables, notes)

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        limit_state: str | None = None,
        method: str | None = None,
        log: bool = False,
    ) -> Any:
        """Draw the curves. The options are those of `Case.plot`, which draws a single case.

        Several cases are compared in a panel for each limit state. Gives the axes, or an array of
        them if there are several panels. `ax` holds one for each panel, or is one for all curves.
        """
        from pyfrag.core.paper import plot_panels
        from pyfrag.output.views import case_figure, comparison_panels

        if len(self.cases) == 1:
            return plot_panels([case_figure(self.cases[0], limit_state, method, log)], ax)
        one = ax is not None and not np.iterable(ax)
        panels = comparison_panels(self.cases, limit_state, method, log, one=one)
        return plot_panels(panels, ax)

    def to_dataframe(self, table: str = "summary") -> "DataFrame":
        """The rows of `Case.to_dataframe` for all the cases."""
        from pyfrag.output.views import cases_frame

        return cases_frame(self.cases, table)

    def case(self, name: str) -> Case:
        """The case of this name, such as `A/SSD30`."""
        for case in self.cases:
            if case.name == name:
                return case
        raise InputError(
            f"there is no case '{name}'", fix=suggest(name, (c.name for c in self.cases))
        )

    def to_dict(self) -> Json:
        """The content of result.json."""
        # A script may have added warnings of its own, as plain text.
        codes = [[getattr(w, "code", "") for w in owner.warnings] for owner in self._owners]
        notes = {
            "warning_codes": any(codes[0]) and {"study": codes[0], "cases": codes[1:]},
            "assumptions": self.assumptions,
            "expectations": self.expectations,
        }
        data = {
            "format": FORMAT,
            "study": self.study,
            "name": self.name,
            "warnings": self.warnings,
            **{key: value for key, value in notes.items() if value},
            "cases": [case.to_dict() for case in self.cases],
            "provenance": self.provenance,
        }
        return dict(to_json(data))

    def save(self, folder: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write the result files. Earlier results in `folder` stay whole until all are ready.

        With `report=False`, report.html is left out.
        """
        files: dict[str, Iterable[bytes]] = {"fragility.csv": fragility_csv(self.cases)}
        if any(case.responses for case in self.cases):
            files["responses.csv"] = responses_csv(self.cases)
        if is_portfolio(self.cases):
            files[result_folder.CLASS_SUMMARY] = class_summary_csv(self.cases)
        if any(figures := [[figure_to_json(f) for f in owner.figures] for owner in self._owners]):
            stored = {"study": figures[0], "cases": figures[1:]}
            files["exhibits.json"] = [json.dumps(to_json(stored), separators=(",", ":")).encode()]
        if report:
            from pyfrag.output.report.page import render

            files["report.html"] = [render(**vars(self)).encode()]
        files["result.json"] = [_readable(self.to_dict()).encode(), b"\n"]
        result_folder.write(Path(folder), files)

    @property
    def _owners(self) -> Sequence["Result | Case"]:
        """Of warnings, and of figures and tables."""
        return [self, *self.cases]


def load_result(folder: str | os.PathLike[str], *, responses: bool = True) -> Result:
    """Open a stored result, from its folder or its result.json, which is enough on its own.

    With `responses=False`, responses.csv is left unread.
    """
    path = Path(folder)
    folder = path.parent if path.is_file() else path
    result_folder.finish_interrupted_write(folder)
    file = path if path.is_file() else path / "result.json"
    if not file.is_file():
        raise InputError(
            "holds no result.json", fix="name a folder that pyfrag run wrote", file=path
        )
    try:
        result = _from_dict(json.loads(file.read_bytes()), file)
        if file.name != "result.json":
            return result
        cases = list(result.cases)
        if result_folder.is_ours(file := folder / "exhibits.json"):
            stored = json.loads(file.read_bytes())
            owners = [[figure_from_json(e) for e in o] for o in (stored["study"], *stored["cases"])]
            cases = [replace(c, figures=e) for c, e in zip(cases, owners[1:], strict=True)]
            result = replace(result, figures=owners[0])
        if responses and result_folder.is_ours(file := folder / "responses.csv"):
            columns = read_responses(file, [case.name for case in cases])
            cases = [replace(c, responses=r) for c, r in zip(cases, columns, strict=True)]
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"is damaged, or is not a pyfrag result ({type(error).__name__}: {str(error)[:80]})",
            fix="run the study again, or restore the file",
            file=file,
        ) from None
    return replace(result, cases=cases)


def _from_dict(data: Json, file: Path) -> Result:
    if data["format"] > FORMAT:
        raise InputError(
            f"has result format {data['format']}, and this pyfrag reads formats up to {FORMAT}",
            fix="upgrade pyfrag",
            file=file,
        )
    codes = data.get("warning_codes", {"study": (), "cases": [()] * len(data["cases"])})
    return Result(
        study=data["study"],
        name=data["name"],
        cases=[Case.from_dict(*pair) for pair in zip(data["cases"], codes["cases"], strict=True)],
        provenance=from_json(Provenance, data["provenance"]),
        warnings=with_codes(data["warnings"], codes["study"]),
        assumptions=data.get("assumptions", ()),
        expectations=data.get("expectations", ()),
    )


def _readable(value: Any, indent: str = "") -> str:
    """JSON with a key to a line and each list of numbers on one, which suits a diff."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{_encode(key)}: {_readable(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and not set(map(type, value)) <= _ON_ONE_LINE:
        return "[\n" + ",\n".join(inner + _readable(item, inner) for item in value) + f"\n{indent}]"
    return _encode(value)
