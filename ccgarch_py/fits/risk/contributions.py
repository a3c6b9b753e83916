"""Each series' part of a portfolio's VaR and expected shortfall, by Euler's rule."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats


def parts_in_scenarios(losses: Floats, probabilities: Floats, alpha: float) -> Floats:
    """Give each column's mean loss where their sum is near its VaR, and where it is beyond it."""
    order = np.argsort(-losses.sum(axis=1))
    reached = probabilities[order].cumsum()

    def mean_between(least: float, most: float) -> Floats:
        return np.diff(reached.clip(least, most), prepend=least) @ losses[order] / (most - least)

    return np.column_stack([mean_between(alpha / 2, 3 * alpha / 2), mean_between(0, alpha)])


def adding_up(parts: Floats, totals: Floats, weights: Floats, H: Floats) -> Floats:
    """Share out what the parts lack of the totals, as the series share the portfolio's variance.

    Under a normal or t law that is exact, from parts that hold only the means.
    """
    shares = weights * (H @ weights)
    return np.asarray(parts + np.outer(shares / shares.sum(), totals - parts.sum(axis=0)))
