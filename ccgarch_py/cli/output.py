"""A command's result as text, JSON, CSV or a picture."""

from __future__ import annotations

import io
import json
import math
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.markup import table_summary
from ccgarch_py.data.saving.archive import replacing
from ccgarch_py.inference.summary import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Report:
    """A command's result, in every form that it can be written in."""

    source: str  # what the data were taken for
    text: Callable[[], str] | None  # without it, the table stands alone
    table: pd.DataFrame
    fields: dict[str, Any]
    figure: Callable[[], Figure] | None
    fit: cc.Fit | None = None  # for --save
    summary: Callable[[], Summary] | None = None  # for HTML and LaTeX, in place of the table


def deliver(report: Report, arguments: Namespace) -> str:
    """Write the report. Gives what went to standard output."""
    if markup := arguments.markup:
        summary = report.summary() if report.summary else table_summary(report.source, report.table)
        text = f"{summary.as_html() if markup == 'html' else summary.as_latex()}\n"
    elif arguments.json:
        text = json.dumps(_plain({"data": report.source, **report.fields}), indent=2) + "\n"
    elif arguments.csv or report.text is None:
        text = _as_csv(report.table)
    else:
        text = f"{report.source}\n\n{report.text()}\n"
    if arguments.plot is not None and report.figure is not None:
        picture = io.BytesIO()
        report.figure().savefig(picture, format=Path(arguments.plot).suffix[1:].lower(), dpi=150)
        _write(arguments.plot, picture.getvalue())
    if arguments.save is not None and report.fit is not None:
        report.fit.save(arguments.save)
    if arguments.output is not None:
        _write(arguments.output, text.encode())
        return ""
    sys.stdout.write(text)
    sys.stdout.flush()
    return text


def as_text(table: pd.DataFrame) -> str:
    """Show a table whole. One of small numbers, as decimal returns give, gets more decimals."""
    places = 6 if table.select_dtypes("number").abs().max().max() < 0.1 else 4
    return table.to_string(
        float_format=lambda x: f"{x:.{places}f}" if x == 0 or abs(x) >= 1e-3 else f"{x:.2e}",
        na_rep="",
    )


def _write(path: str, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def _as_csv(table: pd.DataFrame) -> str:
    def guarded(cell: object) -> object:
        """Keep a spreadsheet from running a name as a formula."""
        if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
            return f"'{cell}"
        return cell

    return table.rename(index=guarded, columns=guarded).to_csv(lineterminator="\n")


def _plain(value: Any) -> Any:
    """Give what strict JSON can hold: NaN becomes null."""
    if isinstance(value, pd.DataFrame):
        return _plain(value.reset_index().to_dict("records"))
    if isinstance(value, dict | pd.Series):
        return {str(key): _plain(x) for key, x in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | pd.Index):
        return [_plain(x) for x in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
