"""Prices that look mistyped, split or in another unit, and the words that say where they are."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.exceptions import AssumptionWarning, warn

_LEAST_FACTOR = 1.8  # a little less than a split of two for one
_INCREDIBLE_FACTOR = 5
_UNDONE = 0.2  # a move is undone if the next leaves less than this share of it


def find_jumps(prices: Floats) -> NDArray[np.bool_]:
    """Mark the moves of positive prices that are far beyond a series' others, and no mere crash.

    Such a move is by an incredible factor, or by a whole one, or is undone at once.
    """
    moves = np.diff(np.log(prices), axis=0)
    sizes = np.abs(moves)
    large = sizes > np.log(_LEAST_FACTOR)
    if not large.any():
        return large
    large &= sizes > 10 * np.quantile(sizes, 0.75, axis=0)
    factors = np.exp(np.minimum(sizes, np.log(_INCREDIBLE_FACTOR)))
    suspect = np.abs(factors / factors.round() - 1) < 0.05
    suspect[:-1] |= np.abs(moves[:-1] + moves[1:]) < _UNDONE * sizes[:-1]
    return large & suspect


def described_move(prices: Observations, row: int, column: int) -> str:
    """Give the prices and dates before and after a move."""
    before, after = (
        f"{prices.values[k, column]:.10g} at {prices.date_of(k)}" for k in (row, row + 1)
    )
    return f"from {before} to {after}"


def described_jumps(prices: Observations, names: Sequence[str] | None = None) -> str:
    """Give each series' first jump, and the count and dates of all. Without jumps, nothing."""
    jumps = find_jumps(prices.values)
    columns = np.flatnonzero(jumps.any(axis=0)).tolist()
    if not columns:
        return ""
    firsts = listed(
        f"{names[k] if names else prices.name_of(k)} jumps "
        + described_move(prices, int(jumps[:, k].argmax()), k)
        for k in columns
    )
    odd = _odd_prices(prices.values, jumps)
    if odd.sum() == 1:
        return firsts
    return f"{firsts}; in all, there are {described_dates(prices, odd, 'a jump')}"


def report_jumps(prices: Observations) -> None:
    """Warn of jumps."""
    if found := described_jumps(prices):
        advice = "look for a mistyped value, another unit or a split"
        warn(AssumptionWarning(f"{found}. Each jump was taken for a return: {advice}"))


def described_dates(data: Observations, marked: NDArray[np.bool_], fault: str) -> str:
    """Count the dates on which any series is marked, and each series' marks. Names the first."""
    rows = np.flatnonzero(marked.any(axis=1))
    dates = listed([data.date_of(row).partition(" (row ")[0] for row in rows], 6)
    names = map(data.name_of, range(data.series)) if data.names is None else data.names
    counts = listed(f"{n:,} in {x}" for n, x in zip(marked.sum(axis=0), names, strict=True) if n)
    by_series = f" ({counts})" if data.series > 1 else ""
    return f"{len(rows):,} of {data.nobs:,} dates with {fault}{by_series}, the first at {dates}"


def _odd_prices(prices: Floats, jumps: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Mark the prices that jumps lead to, but not the return from one that stands alone."""
    moves = np.diff(np.log(prices), axis=0)
    odd = np.zeros(prices.shape, dtype=bool)
    for row, k in np.argwhere(jumps):
        left = abs(moves[row - 1, k] + moves[row, k])
        odd[row + 1, k] = not (odd[row, k] and left < _UNDONE * abs(moves[row - 1, k]))
    return odd
