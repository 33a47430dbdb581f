"""The result of a study, and its stored form."""

import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from pyfrag.errors import InputError, suggest
from pyfrag.output import folder as result_folder
from pyfrag.output.case import Case
from pyfrag.output.exhibits import Exhibit, exhibit_from_dict, exhibit_to_dict
from pyfrag.output.tables import fragility_csv, read_responses, responses_csv

# Raise this with any change that an older reader would misread, and migrate in `_from_dict`.
FORMAT = 1


@dataclass(frozen=True, eq=False)
class Result:
    """Everything one run gives."""

    study: str
    name: str
    cases: Sequence[Case]
    provenance: dict[str, Any] = field(repr=False)
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    expectations: Sequence[Mapping[str, Any]] = ()
    exhibits: Sequence[Exhibit] = field(default=(), repr=False)

    def case(self, name: str) -> Case:
        """The case of this name, such as `A/SSD30`."""
        for case in self.cases:
            if case.name == name:
                return case
        raise InputError(
            f"there is no case '{name}'", fix=suggest(name, (c.name for c in self.cases))
        )

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        notes = {"assumptions": self.assumptions, "expectations": self.expectations}
        data = {
            "format": FORMAT,
            "study": self.study,
            "name": self.name,
            "warnings": self.warnings,
            **{key: value for key, value in notes.items() if value},
            "cases": [case.to_dict() for case in self.cases],
            "provenance": self.provenance,
        }
        return dict(strict(data))

    def save(self, folder: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write the result files. Earlier results in `folder` stay whole until all are ready."""
        files: dict[str, Iterable[bytes]] = {"fragility.csv": fragility_csv(self.cases)}
        if any(case.responses for case in self.cases):
            files["responses.csv"] = responses_csv(self.cases)
        if self.exhibits or any(case.exhibits for case in self.cases):
            owners: list[Result | Case] = [self, *self.cases]
            exhibits = [[exhibit_to_dict(e) for e in owner.exhibits] for owner in owners]
            stored = {"study": exhibits[0], "cases": exhibits[1:]}
            files["exhibits.json"] = [json.dumps(strict(stored), separators=(",", ":")).encode()]
        if report:
            from pyfrag.output.report.page import render

            files["report.html"] = [render(self).encode()]
        files["result.json"] = [_readable(self.to_dict()).encode(), b"\n"]
        result_folder.write(Path(folder), files)


def load_result(folder: str | os.PathLike[str], *, responses: bool = True) -> Result:
    """Open a stored result, from its folder or its result.json, which is enough on its own."""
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
            owners = [
                [exhibit_from_dict(e) for e in o] for o in (stored["study"], *stored["cases"])
            ]
            cases = [replace(c, exhibits=e) for c, e in zip(cases, owners[1:], strict=True)]
            result = replace(result, exhibits=owners[0])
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


def _from_dict(data: dict[str, Any], file: Path) -> Result:
    if data["format"] > FORMAT:
        raise InputError(
            f"has result format {data['format']}, and this pyfrag reads formats up to {FORMAT}",
            fix="upgrade pyfrag",
            file=file,
        )
    return Result(
        study=data["study"],
        name=data["name"],
        cases=[Case.from_dict(case) for case in data["cases"]],
        provenance=dict(data["provenance"]),
        warnings=list(data["warnings"]),
        assumptions=data.get("assumptions", ()),
        expectations=data.get("expectations", ()),
    )


def strict(value: Any) -> Any:
    """Plain JSON data, with null for any number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    return value


def _readable(value: Any, indent: str = "") -> str:
    """JSON with a key to a line and each list of numbers on one, which suits a diff."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [
            f"{inner}{json.dumps(key)}: {_readable(item, inner)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict | list | str) for item in value):
        return "[\n" + ",\n".join(inner + _readable(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)
