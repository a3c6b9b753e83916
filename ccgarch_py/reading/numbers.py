"""Numbers as they are written: with either decimal mark, separators, signs and missing marks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.reading.options import Source

_WORDS = (
    "na|n/a|n.a.|n.a|nan|nat|nd|n/d|n.d.|null|\\n|none|missing|<na>|#na|#value!|#div/0!|#num!|#ref!"
    "|#name?|#null!|#n/a|#nv|#n/d|#n/b|#н/д|#wert!|#valeur!|-nan|nan%"
)
MISSING = frozenset(["", ".", "-", *_WORDS.split("|")])
# Any run of dashes, dots or the like, and Bloomberg's "#N/A" with its reason.
_FILLER = re.compile(r"[-‐-―−－_.…*?:/ ]+|#n/a .*")
_SENTINELS = (-99.99, -999, -9999)
_SIGNS = str.maketrans({"−": "-", "–": "-", "\t": " ", "’": "'"})
_ORNAMENTS = re.compile(r"(?:(?<! ) +)?[$€£¥%] *|^'|(?<=\d)[ '](?=\d{3}(?!\d))", re.MULTILINE)
_BRACKETS = re.compile(r"^\((.+)\)$|^([\d.,]+)-$", re.MULTILINE)
_PLAIN = re.compile(r"[\d.eE+\n-]*", re.ASCII)


def _pattern(mark: str, group: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:[{group}]\d\d)*[{group}]\d{{3}})+)"
    return rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_FORMS = {mark: re.compile(form) for mark, form in _PATTERNS.items()}
_EITHER = re.compile("|".join(_PATTERNS.values()))
_MISFITS = {mark: re.compile(rf"^(?!{form}$).+", re.MULTILINE) for mark, form in _PATTERNS.items()}
_CODE = re.compile(r"-?\d+(?:\.\d+)?")
_MAGNITUDE = re.compile(r"(?<=\d) ?[^\W\d]{1,3}$")  # as in a volume of 5,78M
# Such as 945 and 1.046, in a column where nothing shows the point to be a decimal mark.
_HUNDREDS = re.compile(r"^[+-]?[1-9]\d\d$", re.MULTILINE)
_WHOLE = re.compile(r"^[+-]?[1-9]\d*$", re.MULTILINE)


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number under either decimal mark."""
    return bool(_EITHER.fullmatch(cell) or _EITHER.fullmatch(_cleaned(cell.strip())))


def is_missing(cell: str, source: Source) -> bool:
    """Tell whether a cell marks a missing value."""
    mark = cell.strip().lower()
    return mark in MISSING or mark in source.options.missing or bool(_FILLER.fullmatch(mark))


def evident_mark(cells: Iterable[str]) -> str | None:
    """Give the decimal mark of the first number that can have no other."""
    return next(filter(None, map(_only_mark, cells)), None)


def _only_mark(cell: str) -> str | None:
    text = _MAGNITUDE.sub("", _cleaned(cell.strip()))
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
    return marks[0] if len(marks) == 1 else None


def parse_numbers(
    columns: Sequence[Sequence[str]],
    where: Callable[[int, int], str],
    others: Iterable[Sequence[str]],
    sep: str | None,
    source: Source,
) -> list[Floats]:
    """Convert columns that share one decimal mark. `where` names a column's row.

    If they leave the mark open, the table's other columns may show it.
    """
    texts = [_text(cells, source) for cells in columns]

    def shown(k: int, found: re.Match[str]) -> str:
        row = texts[k].count("\n", 0, found.start())
        return f"{columns[k][row].strip()!r:.40} in {where(k, row)}"

    for k, cells in enumerate(columns):
        if (row := _lacking_percent(cells, source)) is not None:
            raise ValueError(
                f"{cells[row].strip()!r:.40} in {where(k, row)} has no % sign, though others have"
            )
    allowed = source.options.decimal or ".,"
    misfits: dict[str, str] = {}
    for mark in allowed:
        for k, text in enumerate(texts):
            found = _MISFITS[mark].search(text)
            if found and not is_number(found[0]):
                raise ValueError(f"{shown(k, found)} is not a number: {_advice(columns, source)}")
            if found:
                misfits.setdefault(mark, shown(k, found))
    marks = [mark for mark in allowed if mark not in misfits]
    if not marks:
        faults = (f"{x} does not have the decimal mark {mark!r}" for mark, x in misfits.items())
        raise ValueError(", and ".join(faults))
    if len(marks) > 1 and any(re.search("[.,]", text) for text in texts):
        shown_beside = set(filter(None, map(evident_mark, others)))
        if len(shown_beside) == 1:
            return [_floats(text, min(shown_beside)) for text in texts]
        for k, text in enumerate(texts):
            # A point is a decimal mark unless something speaks for thousands.
            whole = (_HUNDREDS if sep == "," else _WHOLE).search(text)
            doubtful = "[.,]" if sep == ";" or whole or shown_beside else ","
            if found := re.search(doubtful, text):
                raise ValueError(
                    f"{shown(k, found)} may have a decimal mark or a thousands separator: pass "
                    "decimal=',' or decimal='.'"
                )
    return [_floats(text, marks[0]) for text in texts]


def rough_numbers(cells: Sequence[str], mark: str, source: Source) -> Floats:
    """Convert a column for a first look, with NaN for whatever is no number."""
    return _floats(_MISFITS[mark].sub("", _text(cells, source)), mark)


def screened(values: Floats, where: Callable[[int], str], source: Source) -> Floats:
    """Blank out the codes for missing values, and report numbers that may be such codes."""
    codes = [float(x) for x in source.options.missing if _CODE.fullmatch(x)]
    if codes:  # -999 may be written -999.00
        values = np.where(np.isin(values, codes), np.nan, values)
    if np.isinf(values).any():
        raise ValueError(f"the number in {where(int(np.isinf(values).argmax()))} is too large")
    suspects = np.isin(values, _SENTINELS)
    if suspects.any():
        row = int(suspects.argmax())
        marks = [*sorted(source.options.missing), f"{values[row]:g}"]
        source.assumed(
            f"{values[row]:g} in {where(row)} was read as a number; if it marks a missing value, "
            f"pass missing={marks!r}"
        )
    return values


def _advice(columns: Sequence[Sequence[str]], source: Source) -> str:
    """Name all the words among the numbers, if they are few enough to be marks."""
    distinct = {cell.strip() for cells in columns for cell in cells}
    words = sorted(x for x in distinct if not (is_number(x) or is_missing(x, source)))
    if len(words) > 5 or any(len(word) > 40 for word in words):
        return "correct it, or name the other columns with columns="
    marks = [*sorted(source.options.missing), *words]
    return f"if it marks a missing value, pass missing={marks!r}; or leave it out with columns="


def _lacking_percent(cells: Sequence[str], source: Source) -> int | None:
    """Find a number without a percent sign among others that have one. Zero needs none."""
    if "%" not in "".join(cells):
        return None
    for row, cell in enumerate(cells):
        is_value = is_number(cell) and not is_missing(cell, source)
        if is_value and "%" not in cell and cell.strip("0., "):
            return row
    return None


def _cleaned(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return _BRACKETS.sub(r"-\1\2", _ORNAMENTS.sub("", text))


def _text(cells: Sequence[str], source: Source) -> str:
    """Put a column on lines, so that one search covers it. A missing value's line is empty."""
    lines = ("" if is_missing(cell, source) else cell.strip().replace("\n", "?") for cell in cells)
    text = "\n".join(lines)
    has_trailing_minus = "-\n" in f"{text}\n"
    return text if _PLAIN.fullmatch(text) and not has_trailing_minus else _cleaned(text)


def _floats(text: str, mark: str) -> Floats:
    plain = text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", ".")
    return np.array([line or "nan" for line in plain.split("\n")], dtype=float)
