"""Lay a Result out as a page."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import yaml

from pyfrag.output.case import Case
from pyfrag.output.exhibits import Exhibit, Table, exhibit_to_dict
from pyfrag.output.report.curves import case_exhibits, comparison_exhibits
from pyfrag.output.report.plots import draw
from pyfrag.output.result import Result, strict
from pyfrag.output.summary import (
    cell_text,
    demand_table,
    has_demand_table,
    summary_tables,
    text_columns,
)

# A figure takes about a tenth of a second. Later cases of a huge comparison get tables only.
_MOST_FIGURES = 200

_STUDY_NAMES = {
    "time-history": "Fragility from nonlinear time-history analyses",
    "test-data": "Fragility from test data",
    "capacity": "Fragility from sampled capacity",
    "calibration": "Calibration to experiments",
    "random-vibration": "Seismic risk by random vibration",
}


def render(result: Result) -> str:
    layout = _Layout()
    several = len(result.cases) > 1
    summary: list[Exhibit] = [table for table in summary_tables(result) if table.topic == "Summary"]
    across = comparison_exhibits(result.cases)
    if not several:
        summary, across = [*summary, *across], []
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(cell=cell_text, text_columns=text_columns)
    spec = result.provenance["spec"]
    return environment.get_template("page.html").render(
        result=result,
        kind=_STUDY_NAMES[result.study],
        description=spec.get("description"),
        summary=summary,
        comparison=layout.topics([*across, *result.exhibits]),
        cases=[(case, layout.topics(_exhibits(case))) for case in result.cases],
        figures_left_out=layout.left_out,
        spec=yaml.safe_dump(spec, sort_keys=False, allow_unicode=True, default_flow_style=None),
    )


def _exhibits(case: Case) -> list[Exhibit]:
    demand = [demand_table(case)] if has_demand_table(case) else []
    return [*case_exhibits(case), *demand, *case.exhibits]


class _Layout:
    """Groups exhibits by topic, and draws a figure that cases have in common only once."""

    def __init__(self) -> None:
        self.images: dict[str, str] = {}
        self.left_out = 0

    def topics(self, exhibits: Sequence[Exhibit]) -> dict[str, dict[str, list[Any]]]:
        topics: dict[str, dict[str, list[Any]]] = {}
        for exhibit in exhibits:
            topic = topics.setdefault(exhibit.topic, {"figures": [], "tables": []})
            if isinstance(exhibit, Table):
                topic["tables"].append(exhibit)
                continue
            key = json.dumps(strict(exhibit_to_dict(exhibit)))
            if key not in self.images and len(self.images) >= _MOST_FIGURES:
                self.left_out += 1
                continue
            if key not in self.images:
                self.images[key] = base64.b64encode(draw(exhibit)).decode()
            topic["figures"].append((exhibit, self.images[key]))
        return topics
