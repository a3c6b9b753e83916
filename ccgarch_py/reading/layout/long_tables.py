"""Long tables, which stack their series and have a column that says whose each row is."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Indices
from ccgarch_py.reading.cells import SAMPLE, mostly
from ccgarch_py.reading.dates.parsing import CLOCK, is_date
from ccgarch_py.reading.layout.table import Table, tidy
from ccgarch_py.reading.numbers import is_number
from ccgarch_py.reading.options import Source

_TIME = re.compile(CLOCK, re.IGNORECASE)


class LongLayout(NamedTuple):
    """The rows of each name, and the columns that hold names or only describe them."""

    rows: dict[str, Indices]
    columns: set[int]


def find_long_layout(
    table: Table, dates: pd.Index, names: dict[int, str], source: Source
) -> LongLayout | None:
    """Find the columns, among those named, that tell apart the rows of one date."""
    if dates.is_unique:
        return None
    days = pd.factorize(dates)[0]
    labels = {k: source.coding.value_labels.get(name, {}) for k, name in names.items()}
    words = [k for k in names if _holds_names(table, k, source)]
    # Numbers may be codes, such as PERMNO, but not if they far outnumber the rows of any date.
    most = 2 * np.bincount(days).max()
    codes = [k for k in names if k not in words and _holds_codes(table, k, most)]
    groups = {k: _numbered(table.columns.text(k)) for k in (*words, *codes)}

    keys: list[int] = []
    owners = np.zeros_like(days)
    while groups:
        told_apart = {k: _distinct(days, _combined(owners, x)) for k, x in groups.items()}
        best = max(told_apart, key=lambda k: told_apart[k])
        # A second key, such as the field, parts most rows again; one date entered twice does not.
        least = 1.5 * _distinct(days, owners) if keys else _distinct(days, owners) + 2
        if told_apart[best] < least:
            break
        keys.append(best)
        owners = _combined(owners, groups[best])
    constant = {k for k, x in groups.items() if _distinct(owners, x) == owners.max() + 1}
    if not keys or constant.issuperset(names):
        return None

    for k in {k for k in keys if k not in words and not labels[k]}:
        source.assumed(f"its dates repeat, and the numbers under {names[k]!r} were taken for names")
    order = np.argsort(owners, kind="stable")
    rows = {}
    for own in np.split(order, np.cumsum(np.bincount(owners))[:-1]):
        cells = {k: table.columns.text(k)[own[0]] for k in sorted(keys)}
        name = " ".join(_name(labels[k].get(cell, cell)) for k, cell in cells.items()).strip()
        if name in rows:  # two codes may share a label
            name = " ".join([name, *cells.values()])
        if not name:
            raise ValueError(
                f"{table.columns.place(own[0])} has no name under {names[keys[0]]!r}: fill it in"
            )
        rows[name] = own
    return LongLayout(rows, constant)


def report_splices(table: Table, labels: pd.Index, names: dict[int, str], source: Source) -> None:
    """Object to names that share no known date, since their rows would pass for one series."""
    words = [k for k in names if _holds_names(table, k, source)]
    if labels.dtype.kind == "O" and labels.nunique() <= len(labels) / 2:
        rows = pd.factorize(labels)[0]
        if any(_distinct(rows, _numbered(table.columns.text(k))) == len(rows) for k in words):
            raise ValueError(
                "it looks like a long table, but has no dates that it knows: pass date_format="
            )
        source.assumed(
            f"{labels[0]!r} labels many rows, which were kept in the file's order; a long table "
            "needs a column of dates"
        )
    if len(names) - len(words) > 1 or not labels.is_unique:
        return
    for k in words:
        texts = table.columns.text(k)
        owners = _numbered(texts)
        if owners.any() and (np.diff(owners) >= 0).all():
            later = int(owners.argmax())
            source.assumed(
                f"{names[k]!r} changes from {_name(texts[0])!r} to {_name(texts[later])!r} with no "
                "date in common, and their rows were read as one series"
            )


def _holds_names(table: Table, k: int, source: Source) -> bool:
    def is_name(cell: str) -> bool:
        return not (is_number(cell) or is_date(cell, source.options) or _TIME.fullmatch(cell))

    if k in table.columns.plain:
        return False
    texts = table.columns.text(k)
    few = len(set(texts)) <= len(texts) / 2
    return few and mostly(texts[:: max(1, len(texts) // SAMPLE)], is_name)


def _holds_codes(table: Table, k: int, most: int) -> bool:
    plain = table.columns.plain.get(k)
    if plain is None:
        return len(set(table.columns.text(k))) <= most
    return bool((plain == plain.round()).all()) and len(pd.unique(plain)) <= most


def _name(cell: str) -> str:
    return tidy(unicodedata.normalize("NFC", cell))


def _numbered(texts: list[str]) -> Indices:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    return pd.factorize(np.array([_name(text) for text in distinct], dtype=object))[0][codes]


def _combined(first: Indices, second: Indices) -> Indices:
    """Give each pair of two numberings a number, in the order in which they appear."""
    return pd.factorize(first * (second.max() + 1) + second)[0]


def _distinct(first: Indices, second: Indices) -> int:
    return int(_combined(first, second).max()) + 1
