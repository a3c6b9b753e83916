"""Prices that look mistyped, split, or in another unit than their neighbours."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.exceptions import AssumptionWarning, warn

_LEAST_FACTOR = 1.8  # a little less than a split of two for one
_INCREDIBLE_FACTOR = 5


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
    suspect[:-1] |= np.abs(moves[:-1] + moves[1:]) < 0.2 * sizes[:-1]
    return large & suspect


def described_move(prices: Observations, row: int, column: int) -> str:
    """Give the prices and dates before and after a move."""
    before, after = (
        f"{prices.values[k, column]:.10g} at {prices.date_of(k)}" for k in (row, row + 1)
    )
    return f"from {before} to {after}"


def report_jumps(prices: Observations) -> None:
    """Warn of each series' first jump."""
    jumps = find_jumps(prices.values)
    found = [
        f"{prices.name_of(k)} jumps {described_move(prices, int(jumps[:, k].argmax()), k)}"
        for k in np.flatnonzero(jumps.any(axis=0)).tolist()
    ]
    if found:
        advice = "look for a mistyped value, another unit or a split"
        warn(AssumptionWarning(f"{listed(found)}, which was taken for a return: {advice}"))
