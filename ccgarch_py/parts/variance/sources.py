"""The variances of a linear equation, split by the series whose residuals caused them."""

from __future__ import annotations

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.layout import Garch, by_lag


def driven_by(source: int, garch: Garch, eps: Floats) -> tuple[Indices, Floats]:
    """Run the recursion on one series' ε² alone, with no intercept and from a start of zero.

    Gives the series that it reaches, and their parts of h. A sparse equation reaches few.
    """
    n, own = len(garch.a), eps[:, source]
    news = [(garch.A[:, source::n], own**2)]
    if garch.G is not None:
        news.append((garch.G[:, source::n], own**2 * (own < 0)))
    directly = np.any([weights.any(axis=1) for weights, _ in news], axis=0)
    reached = _reached(
        directly | (np.arange(n) == source), np.count_nonzero(by_lag(garch.B), axis=0) > 0
    )

    pushes = np.zeros((len(own), len(reached)))
    for weights, squares in news:
        for lag, column in enumerate(weights[reached].T, start=1):
            pushes[lag:] += squares[:-lag, None] * column
    memory = np.hstack(list(by_lag(garch.B)[:, reached[:, None], reached]))
    part = _core.continue_autoregression(pushes, memory, np.zeros(memory.shape[1]), len(own))
    return reached, part


def _reached(start: np.ndarray, links: np.ndarray) -> Indices:
    """Follow links, whose rows receive, as far as they lead."""
    reached = start
    while not np.array_equal(further := reached | links[:, reached].any(axis=1), reached):
        reached = further
    return np.flatnonzero(reached)
