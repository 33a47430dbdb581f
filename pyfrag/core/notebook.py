"""Data frames and HTML views, for the objects that a notebook shows."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from pyfrag.core.errors import missing_extra
from pyfrag.core.figures import Table, cell_text

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS = 100


def data_frame(columns: Mapping[str, Any]) -> "DataFrame":
    try:
        import pandas
    except ImportError:
        raise missing_extra("pandas", "to_dataframe()") from None
    return pandas.DataFrame(columns, copy=True)


def html_view(title: str, tables: Sequence[Table], notes: Mapping[str, Sequence[str]]) -> str:
    """`notes` are lists under their headings. The notebook's own style applies."""
    parts = [f"<p><b>{escape(title)}</b></p>", *map(_table, tables)]
    for heading, items in notes.items():
        if items:
            listed = "".join(f"<li>{escape(item)}</li>" for item in items)
            parts.append(f"<p><b>{escape(heading)}</b></p><ul>{listed}</ul>")
    # These classes keep MathJax from reading the `$` in a name as the start of a formula.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def _table(table: Table) -> str:
    rows = [_row("td", row) for row in table.rows[:_MOST_ROWS]]
    caption = table.caption
    if (more := len(table.rows) - _MOST_ROWS) > 0:
        caption = f"{more:,} more rows are not shown; see to_dataframe(). {caption}"
    return (
        f"<table><caption>{escape(table.title)}</caption><thead>{_row('th', table.header)}</thead>"
        f"<tbody>{''.join(rows)}</tbody></table><p><small>{escape(caption)}</small></p>"
    )


def _row(tag: str, cells: Sequence[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell_text(c))}</{tag}>" for c in cells) + "</tr>"
