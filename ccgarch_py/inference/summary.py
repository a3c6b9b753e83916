"""A fit's report, as text, HTML or LaTeX."""

import html
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

_LATEX_ESCAPES = str.maketrans(
    {symbol: "\\" + symbol for symbol in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",
    }
)


@dataclass(frozen=True, repr=False)
class Summary:
    """A report that prints as text and shows as HTML in a notebook."""

    _title: str
    _facts: Sequence[tuple[str, str]]
    _headers: Sequence[str]
    _rows: Sequence[Sequence[str]]  # each starts with its label
    _notes: Sequence[str]

    def as_text(self) -> str:
        """Render as plain text."""
        table = self._table(str).as_text()
        width = len(table.partition("\n")[0])
        indent = max(len(name) for name, _ in self._facts) + 2
        facts = [
            textwrap.fill(f"{name + ':':{indent}}{value}", width, subsequent_indent=" " * indent)
            for name, value in self._facts
        ]
        notes = [textwrap.fill(note, width, subsequent_indent="  ") for note in self._notes]
        return "\n".join([self._title, "=" * width, *facts, table, *notes])

    def as_html(self) -> str:
        """Render as HTML."""
        heading, notes = self._prose(html.escape)
        table = self._table(html.escape).as_html()
        return f"<p>{'<br>'.join(heading)}</p>\n{table}\n<p>{'<br>'.join(notes)}</p>"

    def as_latex(self) -> str:
        """Render as LaTeX, for a document that loads the booktabs package."""
        heading, notes = self._prose(_escape_latex)
        table = self._table(_escape_latex).as_latex_tabular(replacements={})
        return "\n\n".join(["\\\\\n".join(heading), table, "\\\\\n".join(notes)])

    def _table(self, escape: Callable[[str], str]) -> Any:
        from statsmodels.iolib.table import SimpleTable

        cells = [[escape(cell) for cell in row] for row in self._rows]
        return SimpleTable(
            [row[1:] for row in cells],
            headers=[escape(header) for header in self._headers],
            stubs=[row[0] for row in cells],
            txt_fmt={"data_aligns": "r", "header_align": "r", "colsep": "  "},
        )

    def _prose(self, escape: Callable[[str], str]) -> tuple[list[str], list[str]]:
        heading = [self._title, *(f"{name}: {value}" for name, value in self._facts)]
        return [escape(line) for line in heading], [escape(note) for note in self._notes]

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_html_(self) -> str:
        return self.as_html()


def _escape_latex(text: str) -> str:
    return text.translate(_LATEX_ESCAPES)
