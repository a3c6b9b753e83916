"""Numbers as they are written: with either decimal mark, separators, signs and missing marks."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.reading.options import Source

_WORDS = (
    "na|n/a|n.a.|nan|nd|null|none|<na>|#n/a|#na|#n/a n/a|#value!|#div/0!|#num!|#ref!|#name?|#null!"
    "|#nv|#wert!|#valeur!"
)
MISSING = frozenset(["", ".", "..", "-", "--", "–", "—", "?", *_WORDS.split("|")])
_SENTINELS = (-99.99, -999, -9999)
_SIGNS = str.maketrans({"−": "-", "–": "-", "\t": " ", "’": "'"})
_ORNAMENTS = re.compile(r"(?:(?<! ) +)?[$€£¥%] *|^'|(?<=\d)[ '](?=\d{3}(?!\d))", re.MULTILINE)
_BRACKETS = re.compile(r"^\((.+)\)$|^([\d.,]+)-$", re.MULTILINE)
_PLAIN = re.compile(r"[\d.eE+\n-]*", re.ASCII)


def _pattern(mark: str, group: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:[{group}]\d\d)*[{group}]\d{{3}})+)"
    return rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"


_FORMS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_EITHER = re.compile("|".join(_FORMS.values()))
_MISFITS = {mark: re.compile(rf"^(?!{form}$).+", re.MULTILINE) for mark, form in _FORMS.items()}
_CODE = re.compile(r"-?\d+(?:\.\d+)?")
_WHOLE = re.compile(r"^[+-]?[1-9]\d*$", re.MULTILINE)


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number under either decimal mark."""
    return bool(_EITHER.fullmatch(cell) or _EITHER.fullmatch(_cleaned(cell.strip())))


def is_missing(cell: str, source: Source) -> bool:
    """Tell whether a cell marks a missing value."""
    mark = cell.strip().lower()
    return mark in MISSING or mark in source.options.missing


def parse_numbers(
    columns: Sequence[Sequence[str]],
    where: Callable[[int, int], str],
    sep: str | None,
    source: Source,
) -> list[Floats]:
    """Convert columns that share one decimal mark. `where` names a column's row."""
    texts = [_text(cells, source, functools.partial(where, k)) for k, cells in enumerate(columns)]

    def shown(k: int, found: re.Match[str]) -> str:
        row = texts[k].count("\n", 0, found.start())
        return f"{columns[k][row].strip()!r:.40} in {where(k, row)}"

    misfits: dict[str, str] = {}
    for mark in source.options.decimal or ".,":
        for k, text in enumerate(texts):
            if found := _MISFITS[mark].search(text):
                if not is_number(found[0]):
                    raise ValueError(
                        f"{shown(k, found)} is not a number: leave the column out with columns=, "
                        "or name a mark of missing values with missing="
                    )
                misfits.setdefault(mark, shown(k, found))
    marks = [mark for mark in source.options.decimal or ".," if mark not in misfits]
    if not marks:
        faults = (
            f"{cell} does not have the decimal mark {mark!r}" for mark, cell in misfits.items()
        )
        raise ValueError(", and ".join(faults))
    for k, text in enumerate(texts) if len(marks) > 1 else ():
        # A point is a decimal mark unless something speaks for thousands.
        doubtful = "[.,]" if sep == ";" or (sep != "," and _WHOLE.search(text)) else ","
        if found := re.search(doubtful, text):
            raise ValueError(
                f"{shown(k, found)} may have a decimal mark or a thousands separator: pass "
                "decimal=',' or decimal='.'"
            )
    values = [_floats(text, marks[0]) for text in texts]
    codes = [float(x) for x in source.options.missing if _CODE.fullmatch(x)]
    for k, column in enumerate(values):
        column[np.isin(column, codes)] = np.nan  # -999 may be written -999.00
        for row in np.flatnonzero(np.isinf(column))[:1].tolist():
            raise ValueError(f"the number in {where(k, row)} is too large")
        for row in np.flatnonzero(np.isin(column, _SENTINELS))[:1].tolist():
            source.assumed(
                f"{column[row]:g} in {where(k, row)} was read as a number; if it marks a missing "
                "value, pass missing="
            )
    return values


def _cleaned(text: str) -> str:
    return _BRACKETS.sub(
        r"-\1\2", _ORNAMENTS.sub("", unicodedata.normalize("NFKC", text).translate(_SIGNS))
    )


def _text(cells: Sequence[str], source: Source, where: Callable[[int], str]) -> str:
    """Put a column on lines, so that one search covers it. A missing value's line is empty."""
    marks, text = MISSING | source.options.missing, "\n".join(cells)
    one_line_each = text.count("\n") == len(cells) - 1
    if one_line_each and _PLAIN.fullmatch(text) and marks.isdisjoint(map(str.lower, cells)):
        return text
    lines = [
        "" if (cell := raw.strip()).lower() in marks else cell.replace("\n", "?") for raw in cells
    ]
    text = "\n".join(lines)
    if _PLAIN.fullmatch(text):
        return text
    if "%" in text:
        for row in (row for row, line in enumerate(lines) if "%" not in line and line.strip("0.,")):
            raise ValueError(
                f"{lines[row]!r:.40} in {where(row)} has no % sign, though others have"
            )
    return _cleaned(text)


def _floats(text: str, mark: str) -> Floats:
    plain = text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", ".")
    return np.array([line or "nan" for line in plain.split("\n")], dtype=float)
