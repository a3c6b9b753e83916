"""A primal-dual interior-point search: Nocedal and Wright (2006), chapter 19.

SciPy's constrained optimisers step outside the feasible set, where a likelihood need not exist and
no iterate is of use. Here every iterate is strictly inside.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ccgarch_py.data.arguments import Floats

_MOST_STEPS = 200


class Program(Protocol):
    """An objective, and conditions that must stay positive."""

    def value(self, point: Floats) -> float: ...
    def gradient(self, point: Floats) -> Floats: ...
    def curvature(self, point: Floats) -> Floats: ...
    def conditions(self, point: Floats) -> Floats: ...
    def jacobian(self, point: Floats) -> Floats: ...


@dataclass(frozen=True)
class Iterate:
    """A point, with what the search has learnt on the way to it."""

    point: Floats
    multipliers: Floats | None = None
    curvature: Floats | None = None  # of the Lagrangian
    centered: bool = False
    steps: int = 0


def center(program: Program, start: Iterate, weights: Floats) -> Iterate:
    """Minimise value - Σ weights·ln(conditions), to within a fraction of the largest weight."""
    x, c = start.point, program.conditions(start.point)
    multipliers = weights / c if start.multipliers is None else start.multipliers
    H = program.curvature(x) if start.curvature is None else start.curvature
    merit, g, J = program.value(x) - weights @ np.log(c), program.gradient(x), program.jacobian(x)
    for steps in range(start.steps + 1, start.steps + _MOST_STEPS):
        slope = g - (weights / c) @ J
        system = H + (J.T * (multipliers / c)) @ J
        if not np.isfinite(system).all():
            break
        d = -np.linalg.solve(system + np.diag(1e-12 * system.diagonal() + 1e-10), slope)
        if -slope @ d < max(weights.max() / 10, 1e-8):
            return Iterate(x, multipliers, H, True, steps)
        change = J @ d
        for length in min(1, 0.99 / np.max(-change / c, initial=0.5)) * 0.5 ** np.arange(30):
            trial = x + length * d
            if (reached := program.conditions(trial)).min() > 0:
                level = program.value(trial) - weights @ np.log(reached)
                if level < merit + 1e-4 * length * (slope @ d):
                    break
        else:
            break
        multipliers = multipliers + length * ((weights - multipliers * change) / c - multipliers)
        multipliers = multipliers.clip(weights / reached / 100, 100 * weights / reached)
        old = g - multipliers @ J
        x, c, merit, g, J = trial, reached, level, program.gradient(trial), program.jacobian(trial)
        H = _updated(H, length * d, g - multipliers @ J - old)
    return replace(start, point=x, multipliers=None, curvature=None, centered=False, steps=steps)


def _updated(H: Floats, s: Floats, y: Floats) -> Floats:
    """Apply Powell's damped BFGS update, which keeps H positive definite."""
    Hs = H @ s
    expected, seen = s @ Hs, s @ y
    if not expected > 0:
        return H
    if seen < 0.2 * expected:
        y = Hs + (y - Hs) * 0.8 * expected / (expected - seen)
    return H + np.outer(y, y) / (s @ y) - np.outer(Hs, Hs) / expected
