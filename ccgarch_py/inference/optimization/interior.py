"""A primal-dual interior-point search: Nocedal and Wright (2006), chapter 19.

SciPy's constrained optimisers step outside the feasible set, where a likelihood need not exist and
no iterate is of use. Here every iterate is strictly inside.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats

_MOST_CORRECTIONS = 2
_CRAWL = 1e-5  # a search whose steps together gain less has arrived


class Jacobian(Protocol):
    """The conditions' derivatives J, which may be too many to form."""

    def times(self, step: Floats) -> Floats:
        """Give J·step, where J is the conditions' Jacobian."""

    def combined(self, factors: Floats) -> Floats:
        """Give factors'·J, where J is the conditions' Jacobian."""

    def gram(self, factors: Floats) -> Floats:
        """Give J'·diag(factors)·J, where J is the conditions' Jacobian."""


class Program(Protocol):
    """An objective, and conditions that must stay positive."""

    def value(self, point: Floats) -> float: ...
    def gradient(self, point: Floats) -> Floats: ...
    def curvature(self, point: Floats) -> Floats: ...
    def conditions(self, point: Floats) -> Floats: ...
    def jacobian(self, point: Floats) -> Jacobian: ...


@dataclass(frozen=True)
class Iterate:
    """A point, with what the search has learnt on the way to it."""

    point: Floats
    multipliers: Floats | None = None
    curvature: Floats | None = None  # of the Lagrangian
    centered: bool = False
    steps: int = 0


def center(program: Program, start: Iterate, weights: Floats, most_steps: int) -> Iterate:
    """Minimise value - Σ weights·ln(conditions), to within a fraction of the largest weight."""
    here = _Visit.at(program, weights, start.point, program.conditions(start.point))
    multipliers = weights / here.conditions if start.multipliers is None else start.multipliers
    H = program.curvature(here.point) if start.curvature is None else start.curvature
    g, J, length = program.gradient(here.point), program.jacobian(here.point), 1.0
    first_merit, enough = here.merit, max(weights.max() / 10, 1e-8)
    for steps in range(start.steps + 1, start.steps + most_steps + 1):
        c = here.conditions
        slope, stiffness = g - J.combined(weights / c), multipliers / c
        system = H + J.gram(stiffness)
        if not np.isfinite(system).all():
            break
        factors = scipy.linalg.lu_factor(system + np.diag(1e-12 * system.diagonal() + 1e-10))
        d = -scipy.linalg.lu_solve(factors, slope)
        if -slope @ d < enough:
            return Iterate(here.point, multipliers, H, True, steps)
        change = J.times(d)
        step = _Step(program, weights, here, J, stiffness, factors, d, change, float(slope @ d))
        longest = min(1, 8 * length, 0.99 / np.max(-change / c, initial=0.5))
        for length in longest * 0.5 ** np.arange(30):
            if there := step.attempt(length):
                break
        else:
            break
        multipliers = multipliers + length * ((weights - multipliers * change) / c - multipliers)
        central = weights / there.conditions
        multipliers = multipliers.clip(central / 100, 100 * central)
        old = g - J.combined(multipliers)
        g, J = program.gradient(there.point), program.jacobian(there.point)
        H, here = _updated(H, there.point - here.point, g - J.combined(multipliers) - old), there
    else:
        return Iterate(
            here.point, multipliers, H, first_merit - here.merit < max(enough, _CRAWL), steps
        )
    return Iterate(here.point, steps=steps)


class _Visit(NamedTuple):
    point: Floats
    conditions: Floats
    merit: float

    @classmethod
    def at(cls, program: Program, weights: Floats, point: Floats, conditions: Floats) -> Self:
        inside = conditions.min() > 0
        merit = program.value(point) - weights @ np.log(conditions) if inside else np.inf
        return cls(point, conditions, float(merit))


class _Step(NamedTuple):
    """A Newton direction, and the linear model behind it."""

    program: Program
    weights: Floats
    start: _Visit
    jacobian: Jacobian
    stiffness: Floats  # of each condition, in the system
    factors: tuple[Floats, Any]  # of the system
    direction: Floats
    change: Floats  # of the conditions
    descent: float

    def attempt(self, length: float) -> _Visit | None:
        """Take a step of some length, if it gains enough.

        A straight step soon leaves a curved boundary, so one that fails is bent back towards the
        conditions that it expected: a second-order correction.
        """
        point, last_miss = self.start.point + length * self.direction, np.inf
        for corrections in range(_MOST_CORRECTIONS + 1):
            there = _Visit.at(self.program, self.weights, point, self.program.conditions(point))
            if there.merit < self.start.merit + 1e-4 * length * self.descent:
                return there
            error = there.conditions - self.start.conditions - length * self.change
            miss = float(error @ (self.stiffness * error))
            if corrections == _MOST_CORRECTIONS or not miss < last_miss:
                break
            pull = self.jacobian.combined(self.stiffness * error)
            point, last_miss = (
                point - scipy.linalg.lu_solve(self.factors, pull, check_finite=False),
                miss,
            )
        return None


def _updated(H: Floats, s: Floats, y: Floats) -> Floats:
    """Apply Powell's damped BFGS update, which keeps H positive definite."""
    Hs = H @ s
    expected, seen = s @ Hs, s @ y
    if not expected > 0:
        return H
    if seen < 0.2 * expected:
        y = Hs + (y - Hs) * 0.8 * expected / (expected - seen)
    return H + np.outer(y, y) / (s @ y) - np.outer(Hs, Hs) / expected
