"""The search among an extended equation's many maxima.

The variances move together, so one's lag can stand in for another's, and the likelihood has a
maximum for many ways of sharing the memory among the series. Permuting the series permutes the
starts.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import Garch, VarianceLayout
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.variance.estimation.likelihood import Likelihood, search

# Joint searches of more series than this cost too much to try every start.
FEW_SERIES = 8
# Over N², the number of further starts that a fit can afford.
_EFFORT = 3000
_NOTICEABLE = 0.01


def explore(
    likelihood: Likelihood, layout: VarianceLayout, found: Minimum, nested: Floats, gain: float
) -> Minimum:
    """Improve on a maximum that was reached from a nested fit's point, with this gain."""
    n = layout.series
    # Spillovers that are all zero gain about N²/5 by chance, and leave little to choose between.
    is_plain = n > FEW_SERIES and gain < n * n / 2

    def searched(equations: list[Garch], rest: Floats) -> Minimum:
        starts = np.array([found.point, *(np.append(layout.pack(x), rest) for x in equations)])
        return search(likelihood, layout, starts).after(found)

    theta, rest = np.split(nested, [layout.size])
    sharings = _sharings(layout.unpack(theta))
    if n > FEW_SERIES:
        sharings = sharings[: 1 if is_plain else 6 if n <= 2 * FEW_SERIES else 4]
    found = searched(sharings, rest)

    budget = 0 if is_plain else math.ceil(_EFFORT / n**2)
    while budget > 0:
        before, (theta, rest) = found.value, np.split(found.point, [layout.size])
        moves = _moves(layout.unpack(theta))[:budget]
        found, budget = searched(moves, rest), budget - len(moves)
        if found.value > before - _NOTICEABLE:
            break
    return found


def _sharings(nested: Garch) -> list[Garch]:
    """List starts for all series at once. Those with a diagonal B are cheap, and come first."""
    n = len(nested.a)
    own, everyone = np.eye(n), np.full((n, n), 1 / n)
    half, others = (own + everyone) / 2, (1 - own) / (n - 1)
    sharings = [
        (0.1 * own, 0.6 * own),
        (0.03 * own, 0.96 * own),
        (0.05 * own, 0.9 * own),
        (0.1 * everyone, 0.6 * everyone),
        (0.05 * own, 0.9 * half),
        (0.03 * own, 0.96 * others),
        (0.1 * own, 0.4 * others),
        (0.05 * everyone, 0.9 * everyone),
    ]
    for single in own:  # one series with a short memory
        kept = np.diag(1 - single)
        sharings.append(
            (kept * nested.A + 0.1 * np.diag(single), kept * nested.B + 0.2 * np.diag(single))
        )
    return [Garch(_intercepts(A, B), A, B) for A, B in sharings]


def _moves(best: Garch) -> list[Garch]:
    """List starts that change one or two equations, first of the series that others lean on."""
    n, moves = len(best.a), []
    own, order = np.eye(n), np.argsort(-best.B.sum(axis=0), kind="stable")
    others = (1 - own) / (n - 1)
    # A drifting variance, which the others can use as a slow level; a borrowed memory; a short one.
    for A, B in [(0 * own, 0.998 * own), (0.05 * own, 0.85 * others), (0.1 * own, 0.2 * own)]:
        moves += [_with_rows(best, [i], A[i], B[i]) for i in order]
    for i, j in itertools.combinations(order, 2):  # two series that hand their memory to and fro
        moves.append(_with_rows(best, [i, j], 0.02 * own[[i, j]], 0.95 * own[[j, i]]))
    return moves


def _with_rows(garch: Garch, rows: list[int], arch: Floats, memory: Floats) -> Garch:
    a, A, B = garch.a.copy(), garch.A.copy(), garch.B.copy()
    A[rows], B[rows] = arch, memory
    a[rows] = _intercepts(A, B)[rows]
    if garch.G is None:
        return Garch(a, A, B)
    G = garch.G.copy()
    G[rows] = 0
    return Garch(a, A, B, G)


def _intercepts(A: Floats, B: Floats) -> Floats:
    return (1 - (A + B).sum(axis=1)).clip(0.002)
