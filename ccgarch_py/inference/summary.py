"""A fit's report, as text, HTML or LaTeX."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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
        "²": r"\textsuperscript{2}",
    }
)


class Section(NamedTuple):
    """One table of a report."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]  # each starts with its label

    def rendered(self, escape: Callable[[str], str]) -> Any:
        """Give a table that has as_text, as_html and as_latex_tabular."""
        from statsmodels.iolib.table import SimpleTable

        cells = [[escape(cell) for cell in row] for row in self.rows]
        return SimpleTable(
            [row[1:] for row in cells],
            headers=[escape(header) for header in self.headers],
            stubs=[row[0] for row in cells],
            txt_fmt={"data_aligns": "r", "header_align": "r", "colsep": "  "},
        )


@dataclass(frozen=True, repr=False)
class Summary:
    """A report that prints as text and shows as HTML in a notebook."""

    _title: str
    _facts: Sequence[tuple[str, str]]
    _sections: Sequence[Section]
    _notes: Sequence[str]

    def as_text(self) -> str:
        """Render as plain text."""
        bodies = [x.rendered(str).as_text() for x in self._sections]
        tables = [
            f"{x.title}\n{body}".lstrip("\n")
            for x, body in zip(self._sections, bodies, strict=True)
        ]
        width = len(bodies[0].partition("\n")[0])
        indent = max(len(name) for name, _ in self._facts) + 2
        facts = [
            textwrap.fill(f"{name + ':':{indent}}{value}", width, subsequent_indent=" " * indent)
            for name, value in self._facts
        ]
        notes = [textwrap.fill(note, width, subsequent_indent="  ") for note in self._notes]
        return "\n".join([self._title, "=" * width, *facts, *tables, *notes])

    def as_html(self) -> str:
        """Render as HTML."""
        heading, notes = self._prose(_escape_html)
        blocks = []
        for section in self._sections:
            if section.title:
                blocks.append(f"<p>{_escape_html(section.title)}</p>")
            blocks.append(section.rendered(_escape_html).as_html())
        table = "\n".join(blocks)
        return f"<p>{'<br>'.join(heading)}</p>\n{table}\n<p>{'<br>'.join(notes)}</p>"

    def as_latex(self) -> str:
        """Render as LaTeX, for a document that loads the booktabs package."""
        heading, notes = self._prose(_escape_latex)
        blocks = []
        for section in self._sections:
            if section.title:
                blocks.append(_escape_latex(section.title))
            blocks.append(section.rendered(_escape_latex).as_latex_tabular(replacements={}))
        return "\n\n".join(["\\\\\n".join(heading), *blocks, "\\\\\n".join(notes)])

    def _prose(self, escape: Callable[[str], str]) -> tuple[list[str], list[str]]:
        heading = [self._title, *(f"{name}: {value}" for name, value in self._facts)]
        return [escape(line) for line in heading], [escape(note) for note in self._notes]

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_html_(self) -> str:
        return self.as_html()


def _escape_latex(text: str) -> str:
    return text.translate(_LATEX_ESCAPES)


def _escape_html(text: str) -> str:
    # A notebook would typeset what stands between two dollar signs of one element.
    return html.escape(text).replace("$", "<span>$</span>")


def significant(value: float) -> str:
    """Format an estimate by its significant digits."""
    return f"{value:.6f}" if value == 0 or 1e-4 <= abs(value) < 1e4 else f"{value:.3e}"
