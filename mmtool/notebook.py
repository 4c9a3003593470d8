"""Rows for a notebook: as a small HTML table, and as a data frame. pandas stays optional."""

from __future__ import annotations

import html
from collections.abc import Container, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING

from reductions.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Row = Sequence[object]
ROWS_SHOWN = 10
_LONGEST_CELL = 120


def html_table(
    title: str, facts: Mapping[str, object], columns: Sequence[str], rows: Iterable[Row], count: int
) -> str:
    """Return a table of the facts, and below it one of the first few of `count` rows.

    Only the rows that are shown are taken from `rows`. Everything is escaped, and so stays text.
    """
    stated = "".join(
        f"<tr>{_cell('th', name)}{_cell('td', fact)}</tr>" for name, fact in facts.items()
    )
    parts = [_cell("strong", title), f"<table>{stated}</table>"]
    if count:
        body = "".join(_line("td", row) for row in islice(rows, ROWS_SHOWN))
        parts.append(f"<table><thead>{_line('th', columns)}</thead><tbody>{body}</tbody></table>")
    if count > ROWS_SHOWN:
        parts.append(f"<p>... and {count - ROWS_SHOWN:,} more; to_frame() gives them all</p>")
    # The classes keep a notebook from reading the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def data_frame(
    columns: Sequence[str], rows: Iterable[Row], labels: Container[str] = ()
) -> pd.DataFrame:
    """Return the rows as a data frame. The columns named in `labels` keep the caller's objects."""
    try:
        import pandas as pd
    except ImportError:
        raise InputError("to_frame() needs pandas; run: pip install pandas") from None
    cells = list(zip(*rows, strict=True)) or [()] * len(columns)
    series = {}
    for name, column in zip(columns, cells, strict=True):
        types = set(map(type, column))
        # pandas would turn the labels 1 and 2.5 into floats, and can overflow on a wide integer.
        is_kept = (name in labels and len(types) > 1) or any(map(_is_wide, column))
        series[name] = pd.Series(list(column), dtype=object if is_kept else None)
    return pd.DataFrame(series)


def _is_wide(cell: object) -> bool:
    return isinstance(cell, int) and abs(cell) > 2**53


def _line(tag: str, row: Row) -> str:
    return f"<tr>{''.join(_cell(tag, cell) for cell in row)}</tr>"


def _cell(tag: str, content: object) -> str:
    text = f"{content:f}" if isinstance(content, Decimal) else str(content)
    if len(text) > _LONGEST_CELL:
        text = f"{text[: _LONGEST_CELL // 2]} ... {text[-_LONGEST_CELL // 4 :]}"
    return f"<{tag}>{html.escape(text)}</{tag}>"
