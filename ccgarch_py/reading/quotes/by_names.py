"""Open, high, low and close, recognised from the names of their columns in any language."""

from __future__ import annotations

import functools
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ccgarch_py.reading.languages import meaning
from ccgarch_py.reading.layout.table import Table

# What may follow a field's name: a currency, a footnote's star, or a repeat's number (Open.1).
_SUFFIX = re.compile(r"(?: ?[(（](?:[A-Z]{3}|[^a-z()]{1,2})[)）])?[* ]*(?:\.\d+)?$")
_AFTER_TICKER = re.compile(r"(?<=.)\.(?! )")  # as quantmod writes it: AAPL.Open
_PRICES = ("adjusted", "close", "last", "price")  # the first that is present is taken
_KINDS = (*_PRICES, "open", "high", "low")
_TICKER = re.compile("[A-Z]{1,4}")  # MAX, SON and LUK are stocks, and words for quotes too
_LEAST_SHARE = 0.1  # of a table of quotes' columns, that their fields make up
_AFTER_ASSET = re.compile(r"[ _-]+(?=[^ _-]+$)")


class Field(NamedTuple):
    """What a column's name says that it holds."""

    kind: str  # open, high, low or one of the prices
    ticker: str | None
    is_english: bool


class Range(NamedTuple):
    """The positions of one asset's high and low."""

    name: str | None  # None stands for the file's name, or a long table's own names
    high: int
    low: int


@functools.lru_cache(maxsize=4096)
def quote_field(name: str) -> Field | None:
    """Tell which field of a quote a name stands for, in any language."""
    name = _SUFFIX.sub("", name, count=1)
    splits = [(name[: x.start()], name[x.end() :]) for x in _AFTER_TICKER.finditer(name)]
    for ticker, word in [(None, name), *splits]:
        if kind := meaning(word, *_KINDS, language="en"):
            return Field(kind, ticker, is_english=True)
        if not _TICKER.fullmatch(word) and (kind := meaning(word, *_KINDS)):
            return Field(kind, ticker, is_english=False)
    return None


def _fields(names: Sequence[str], columns: Collection[int]) -> dict[int, Field]:
    """Find a header's fields of quotes. Among many tickers, a few spell words of some language."""
    fields = {k: found for k in columns if (found := quote_field(names[k]))}
    if len(fields) >= _LEAST_SHARE * len(columns):
        return fields
    return {k: field for k, field in fields.items() if field.is_english}


def named_opens_and_closes(table: Table, columns: Collection[int]) -> list[tuple[int, int]]:
    """Pair each asset's open with its close, which must not be an adjusted one."""
    for row in table.headers:
        fields = _fields(row, columns)
        tickers, pairs = _tickers(table, row, fields, columns), []
        for k in (k for k, field in fields.items() if field.kind == "open"):
            own = {j: row[j] for j in fields if tickers[j] == tickers[k]}
            traded = {j: name for j, name in own.items() if fields[j].kind != "adjusted"}
            pairs += [(k, close) for close in named_prices(traded)[:1]]
        if pairs:
            return pairs
    return []


def named_closes(table: Table, columns: Collection[int]) -> dict[int, str | None]:
    """Find the closing prices, with any tickers, where a header names a high and a low too."""
    for row in table.headers:
        fields = _fields(row, columns)
        if not {"high", "low"} <= {field.kind for field in fields.values()}:
            continue
        tickers = _tickers(table, row, fields, columns)
        closes = [
            k
            for ticker in dict.fromkeys(tickers.values())
            for k in named_prices({j: row[j] for j in fields if tickers[j] == ticker})
        ]
        if closes:
            return {k: tickers[k] for k in sorted(closes)}
    return {}


def named_ranges(table: Table, columns: Collection[int]) -> list[Range]:
    """Find the assets for which a header names one high and one low."""
    for row in table.headers:
        dotted = [x if quote_field(x) else _AFTER_ASSET.sub(".", x) for x in row]
        fields = {k: x for k, x in _fields(dotted, columns).items() if x.kind in ("high", "low")}
        tickers, ranges = _tickers(table, row, fields, columns), []
        # Beside a plain High, an "Adj. High" or a "52 Week High" is no other asset's.
        for ticker in [None] if None in tickers.values() else dict.fromkeys(tickers.values()):
            sides = sorted((x.kind, k) for k, x in fields.items() if tickers[k] == ticker)
            if [side for side, _ in sides] == ["high", "low"]:
                ranges.append(Range(ticker, sides[0][1], sides[1][1]))
        if ranges:
            return ranges
    return []


def _tickers(
    table: Table, row: Sequence[str], fields: dict[int, Field], columns: Collection[int]
) -> dict[int, str | None]:
    """Tell whose each field is, from another row of the header or else from its own name."""
    others = [x for x in table.headers if x is not row and all(x[k] for k in columns)]
    return {k: others[0][k] if others else found.ticker for k, found in fields.items()}


def named_prices(names: dict[int, str]) -> list[int]:
    """Find the columns that have the best of the names for a price."""
    kinds = {k: found.kind for k, name in names.items() if (found := quote_field(name))}
    best = next((kind for kind in _PRICES if kind in kinds.values()), None)
    return [k for k, kind in kinds.items() if kind == best]
