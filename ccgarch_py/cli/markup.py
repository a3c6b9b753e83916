"""A command's result as HTML or LaTeX."""

from __future__ import annotations

import pandas as pd

from ccgarch_py.inference.summary import Section, Summary, significant


def table_summary(title: str, table: pd.DataFrame) -> Summary:
    """Make a report of a result that is only a table."""
    rows = [[_label(name), *map(_cell, cells)] for name, *cells in table.itertuples(name=None)]
    return Summary(title, [], [Section("", [_label(x) for x in table.columns], rows)], [])


def _label(name: object) -> str:
    return ", ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return "" if pd.isna(value) else significant(value)
