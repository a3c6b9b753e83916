"""Open, high, low and close, recognised from the numbers, whatever their columns are called.

A high and a low enclose the close on nearly every date. So may two other assets, but their distance
from it is large or changes slowly, whereas a close lands anywhere in a range that is about as wide
as a day's move. The open is the enclosed column that starts where the last close ended.

Read backwards, the close does that too, so the numbers give either the close or the order of
the rows, never both.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccgarch_py.data.arguments import Floats, Indices

_FEWEST_ROWS = 8
_FEWEST_ROWS_WITHOUT_OPEN = 25
_MOST_ROWS = 200
_FAULTY_SHARE = 0.05  # of rows whose high or low is wrong, as some of a vendor's are
_LARGEST_MOVE = 0.4  # typically, in logarithms: returns and volumes move by more
_WIDEST_RANGE = 25  # in typical moves
_CLEARLY = 0.7  # an overnight gap is below this share of that between rows taken in the wrong order


class Quote(NamedTuple):
    """The positions of one asset's columns."""

    high: int
    low: int
    open: int | None
    close: int
    certain: bool  # otherwise the open and the close may be the other way round

    def among(self, columns: Sequence[int]) -> Quote:
        """Give the positions in a wider table, of which these columns were searched."""
        first = None if self.open is None else columns[self.open]
        return Quote(
            columns[self.high], columns[self.low], first, columns[self.close], self.certain
        )


class _Candidate(NamedTuple):
    rank: tuple[float, float]  # the lowest is the best
    quote: Quote
    enclosed: list[int]


def find_quotes(values: Floats) -> list[Quote]:
    """Find each asset's high, low, open and close in a table whose rows run oldest first.

    Other columns, and NaN, may stand among them. A table of different assets gives an empty list.
    """
    if len(values) <= _FEWEST_ROWS or values.shape[1] < 3:
        return []
    rows = np.unique(np.linspace(1, len(values) - 1, _MOST_ROWS).astype(int))
    today, before = _logarithms(values[rows]), _logarithms(values[rows - 1])
    moves = _typical(today - before)
    strides = np.diff(today[:, np.linspace(0, len(rows) - 1, 9).astype(int)])
    candidates = []
    for close in np.flatnonzero((moves > 0) & (moves < _LARGEST_MOVE)).tolist():
        # Over long stretches, different assets drift apart and one asset's quotes do not.
        drifts = np.abs(strides - strides[close]) > 3 * moves[close]
        near = np.flatnonzero(drifts.sum(axis=1) <= 2)
        if len(near) >= 3:
            candidates += _candidates(today, before, close, near[near != close])

    quotes, taken = [], set[int]()
    for _, quote, enclosed in sorted(candidates, key=lambda x: x.rank):
        if taken.isdisjoint([quote.high, quote.low, quote.close]):
            quotes.append(quote)
            taken.update([quote.high, quote.low, quote.close, *enclosed])
    # Among many assets and few dates, some look like one by chance.
    others = np.count_nonzero(moves < _LARGEST_MOVE) - 4 * len(quotes)
    if (len(rows) - _FEWEST_ROWS) * len(quotes) < 4 * others:
        return []
    return sorted(quotes, key=lambda quote: quote.close)


def runs_newest_first(opens: Floats, closes: Floats) -> bool:
    """Tell whether each open starts where the close of the row below it ended."""
    first, last = _logarithms(opens), _logarithms(closes)
    if np.count_nonzero(~np.isnan(first + last)) <= _FEWEST_ROWS:
        return False
    return bool(_typical(first[:-1] - last[1:]) < _CLEARLY * _typical(first[1:] - last[:-1]))


def _candidates(today: Floats, before: Floats, close: int, near: Indices) -> list[_Candidate]:
    """Try one column as the close, with the columns that move with it."""
    move = float(_typical(today[close] - before[close]))
    excess = today[near] - today[close]
    candidates = []
    for high, low in itertools.product(
        near[_nearest_above(excess, move)].tolist(), near[_nearest_above(-excess, move)].tolist()
    ):
        others = near[(near != high) & (near != low)]
        inside = _stay_above(today[high] - today[others]) & _stay_above(today[others] - today[low])
        if found := _judged(today, before, high, low, close, others[inside].tolist()):
            candidates.append(found)
    return candidates


def _judged(
    today: Floats, before: Floats, high: int, low: int, close: int, enclosed: list[int]
) -> _Candidate | None:
    """Tell one asset's quotes from several assets that merely keep their order."""
    move = _typical(today[close] - before[close])
    width = float(_typical(today[high] - today[low]) / move)
    if not 0.5 < width < _WIDEST_RANGE:
        return None
    jumps = _jumps(*(_position(x[high], x[low], x[close]) for x in (today, before)))
    is_noise = _is_noise(today, before, high, low, close)
    scatter = np.median(jumps) if len(jumps) and not is_noise else 0.0
    # An open is above the close on some dates and below it on others.
    opens = [k for k in enclosed if _cross(today[k], today[close])]
    opens = [k for k in opens if _typical(today[k] - today[close]) > 0.25 * move]
    if not opens:
        is_quote = len(jumps) >= _FEWEST_ROWS_WITHOUT_OPEN and width < 3 and scatter > 0.22
        quote = Quote(high, low, None, close, certain=True)
        return _Candidate((np.inf, width), quote, enclosed) if is_quote else None

    gaps = _typical(today[opens] - before[close])
    first, gap = opens[gaps.argmin()], gaps.min()
    backwards = _typical(today[close] - before[first])
    lands_anywhere = len(jumps) >= 2 * _FEWEST_ROWS and width < 4 and scatter > 0.2
    starts_at_close = gap < 0.5 * move and (width < 4 or len(jumps) >= 2 * _FEWEST_ROWS)
    if not (lands_anywhere or starts_at_close):
        return None
    quote = Quote(high, low, first, close, certain=bool(gap < _CLEARLY * backwards))
    return _Candidate((float(gap / move), width), quote, enclosed)


def _is_noise(today: Floats, before: Floats, high: int, low: int, close: int) -> bool:
    """Tell whether a column wanders between two others, as a futures contract does.

    A close that ever leaves its range must at least be near the high on the days that it rises.
    """
    position = _position(today[high], today[low], today[close])
    change = today[close] - before[close]
    known = ~np.isnan(position + change) & (change != 0)
    agree = (position[known] > 0.5) == (change[known] > 0)
    strays = (today[close] > today[high]) | (today[close] < today[low])
    return bool(strays.any() and agree.sum() < 0.7 * len(agree))


def _nearest_above(excess: Floats, move: float) -> Indices:
    """Find the few rows of differences that are positive, and the smallest such."""
    above = np.flatnonzero(_stay_above(excess))
    sizes = _typical(excess[above])
    plausible = (sizes > 0.05 * move) & (sizes < _WIDEST_RANGE * move)
    return above[plausible][np.argsort(sizes[plausible])][:2]


def _stay_above(excess: Floats) -> NDArray[np.bool_]:
    known = np.count_nonzero(~np.isnan(excess), axis=-1)
    faults = np.count_nonzero(excess < 0, axis=-1)
    return (known >= _FEWEST_ROWS) & (faults <= _FAULTY_SHARE * known)


def _cross(x: Floats, y: Floats) -> bool:
    above, below = np.count_nonzero(x > y), np.count_nonzero(x < y)
    return bool(min(above, below) > 0.1 * (above + below))


def _position(high: Floats, low: Floats, close: Floats) -> Floats:
    return (close - low) / np.where(high > low, high - low, np.nan)


def _jumps(today: Floats, before: Floats) -> Floats:
    jumps = np.abs(today - before)
    return jumps[~np.isnan(jumps)]


def _logarithms(values: Floats) -> Floats:
    """Give a row for each column, with NaN for what cannot be a price."""
    return np.ascontiguousarray(
        np.log(np.where((values > 0) & (values < np.inf), values, np.nan)).T
    )


def _typical(differences: Floats) -> Floats:
    """Give each row's upper quartile of sizes, which neither stale prices nor splits upset."""
    sizes = np.sort(np.abs(differences))  # NaN comes last
    known = np.count_nonzero(~np.isnan(sizes), axis=-1, keepdims=True)
    return np.take_along_axis(sizes, 3 * known // 4, axis=-1)[..., 0]
