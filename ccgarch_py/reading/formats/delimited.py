"""From text to rows of cells: which character parts them."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Iterable

from ccgarch_py.reading.cells import Cells, from_rows, from_text, split_rows
from ccgarch_py.reading.dates.parsing import CLOCK, is_date
from ccgarch_py.reading.numbers import is_missing, is_number
from ccgarch_py.reading.options import Source

# A comma or a space may stand inside a number, so they come last.
_SEPARATORS = "\t;|, "
_HINT = re.compile(r'"?sep=(.)"?[ \t]*$', re.MULTILINE)
_MARKUP = re.compile(r"\s*(?:\{|<(?!\w+>[,;\t]))")  # Stooq's header is <TICKER>,<PER>,...
_TIME = re.compile(CLOCK, re.IGNORECASE)
_LINE = re.compile(".+")
_LINES = 100  # those looked at, at the start and in the middle
_LINE_LENGTH = 1000  # the characters looked at in each
_CELLS = 12  # and the cells


def split_text(text: str, source: Source) -> Cells:
    """Split a text's lines into cells, at the separator that is given or detected."""
    text = text.lstrip("\ufeff")
    if "\r" in text:
        text = re.sub(r"\r+\n?", "\n", text)
    if _MARKUP.match(text):
        raise ValueError("it holds HTML, XML or JSON rather than a table: save it as CSV")
    hint = _HINT.match(text)
    if hint:
        text = text[hint.end() :]
    sep = source.options.sep or (hint[1] if hint else _detect(text, source))
    if sep != " " and sep.isascii() and _quotes_close_in_their_lines(text):
        return from_text(text, sep, sep)

    rows = _rows(io.StringIO(text), sep)
    unclosed = [k for k, row in enumerate(rows) if any(cell.count("\n") > 3 for cell in row)]
    if unclosed:
        raise ValueError(f"a quotation mark in line {unclosed[0] + 1} is not closed")
    return from_rows(_with_times_joined(rows) if sep == " " else rows, sep)


def _quotes_close_in_their_lines(text: str) -> bool:
    if '"' not in text:
        return True
    pieces = text.split('"')
    return len(pieces) % 2 == 1 and "\n" not in "".join(pieces[1::2])


def _rows(lines: Iterable[str], sep: str) -> list[list[str]]:
    if sep == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return split_rows(lines, sep)


def _with_times_joined(rows: list[list[str]]) -> list[list[str]]:
    """Put together the dates and times that a space parted, if the header names them once."""

    def is_timed(row: list[str]) -> bool:
        return len(row) > 2 and bool(_TIME.fullmatch(row[1]))

    first = next((k for k, row in enumerate(rows[: 2 * _LINES]) if is_timed(row)), 0)
    if not first or len(rows[first - 1]) != len(rows[first]) - 1:
        return rows
    return [[" ".join(row[:2]), *row[2:]] if is_timed(row) else row for row in rows]


def _detect(text: str, source: Source) -> str:
    """Choose the separator under which most lines are rows of data."""
    lines = _lines_from(text, 0)
    if len(lines) == _LINES:
        lines += _lines_from(text, len(text) // 2)[1:]
    scores = {
        sep: sum(_is_data(_rows([line], sep)[0], source) for line in lines if sep in line)
        for sep in _SEPARATORS
    }
    sep = next(sep for sep in _SEPARATORS if scores[sep] >= 0.8 * max(scores.values()))
    alone = [line.strip() for line in lines if len(line) < _LINE_LENGTH and is_number(line)]
    if len(alone) <= len(lines) / 2:
        return sep if scores[sep] else ","
    # Each line could be one number. Only a header can say that "1,5" is two.
    above = list(itertools.takewhile(lambda line: not is_number(line), lines))
    if scores[sep] > len(lines) / 2 and source.options.decimal != sep:
        if not above or (sep == "," and ", " in above[-1]):
            raise ValueError(
                f"{alone[0]!r} may be one number or several: pass sep=';' or sep={sep!r}"
            )
        if len(_rows(above[-1:], sep)[0]) == len(_rows(alone[:1], sep)[0]):
            return sep
    return "\t"


def _lines_from(text: str, offset: int) -> list[str]:
    """Give the starts of some lines that are not blank."""
    lines = (found[0][:_LINE_LENGTH] for found in _LINE.finditer(text, offset))
    return list(itertools.islice(filter(str.strip, lines), _LINES))


def _is_data(row: list[str], source: Source) -> bool:
    """Tell whether a row has a date and a number, or else mostly numbers after its label."""
    filled = [cell for cell in row[1:] if cell][:_CELLS]
    others = [cell for cell in filled if not is_number(cell)]
    if len(others) == len(filled):  # the only number may come first
        return is_number(row[0]) and any(is_date(cell, source.options) for cell in others)
    words = [x for x in others if not (is_missing(x, source) or is_date(x, source.options))]
    if 2 * len(words) <= len(filled) + row[1:].count(""):
        return True
    return any(is_date(cell, source.options) for cell in (row[0], *others))
