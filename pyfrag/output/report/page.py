"""Lay a result out as a page."""

import base64
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
import yaml

from pyfrag.core.details import Expectation, Provenance, to_json
from pyfrag.core.figures import Figure, FigureOrTable, Surface, Table, cell_text, figure_to_json
from pyfrag.core.warnings import CodedWarning
from pyfrag.output.case import Case
from pyfrag.output.classes import class_warnings, is_portfolio
from pyfrag.output.files_read import file_lines
from pyfrag.output.report.classes import class_view
from pyfrag.output.report.curves import comparison_figures, curve_figures
from pyfrag.output.summary import demand_tables, summary_tables, text_columns

# A figure takes about a tenth of a second. Later cases of a huge comparison get tables only.
_MOST_FIGURES = 200


def render(
    *,
    study: str,
    name: str,
    cases: Sequence[Case],
    provenance: Provenance,
    warnings: Sequence[CodedWarning],
    assumptions: Sequence[str],
    expectations: Sequence[Expectation],
    figures: Sequence[FigureOrTable],
) -> str:
    layout = _Layout()
    summary: list[FigureOrTable] = []
    if classes := class_view(cases) if is_portfolio(cases) else None:
        warnings, across, cases = class_warnings(cases, warnings), [], []
    else:
        summary += [table for table in summary_tables(cases) if table.topic == "Summary"]
        across = comparison_figures(cases)
    if len(cases) == 1:
        summary, across = [*summary, *across], []
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(cell=cell_text, text_columns=text_columns)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    spec = provenance["spec"]
    return environment.get_template("page.html").render(
        title=name,
        kind=f"{study} study",
        provenance=provenance,
        files_read=file_lines(provenance.get("files_read", {})),
        unmet=[stated["message"] for stated in expectations if not stated["met"]],
        warnings=warnings,
        assumptions=assumptions,
        description=spec.get("description"),
        summary=summary,
        classes=classes,
        comparison=layout.topics([*across, *figures]),
        cases=[(case, layout.topics(_of_case(case))) for case in cases],
        figures_left_out=layout.left_out,
        spec=yaml.safe_dump(spec, sort_keys=False, allow_unicode=True, default_flow_style=None),
    )


def _of_case(case: Case) -> list[FigureOrTable]:
    return [*curve_figures(case), *demand_tables(case), *case.figures]


@dataclass
class _Topic:
    figures: list[tuple[Figure | Surface, str]] = field(default_factory=list)  # with their images
    tables: list[Table] = field(default_factory=list)


class _Layout:
    """Groups figures and tables by topic, and draws one that cases share only once."""

    def __init__(self) -> None:
        self.images: dict[str, str] = {}
        self.left_out = 0

    def topics(self, figures: Sequence[FigureOrTable]) -> dict[str, _Topic]:
        topics: dict[str, _Topic] = {}
        for item in figures:
            topic = topics.setdefault(item.topic, _Topic())
            if isinstance(item, Table):
                topic.tables.append(item)
                continue
            key = json.dumps(to_json(figure_to_json(item)))
            if key not in self.images and len(self.images) >= _MOST_FIGURES:
                self.left_out += 1
                continue
            if key not in self.images:
                from pyfrag.output.report.plots import draw  # a portfolio needs no matplotlib

                self.images[key] = base64.b64encode(draw(item)).decode()
            topic.figures.append((item, self.images[key]))
        return topics
