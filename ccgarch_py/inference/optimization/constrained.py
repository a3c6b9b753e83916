"""A minimum within a box and a few smooth conditions, such as stationarity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.inference.optimization.interior import Iterate, center
from ccgarch_py.inference.optimization.optimum import Minimum

# Estimates that would not be stationary are held at this persistence.
MOST_PERSISTENCE = 0.9999
_BARRIERS = 10.0 ** -np.arange(1, 9)
# A point that is centred at this barrier is within a hundredth of the minimum.
_CLOSE_BARRIER = 1e-4
_MOST_STEPS, _STEP, _INSIDE, _ON_BOUND = 80, 1e-7, 1e-4, 1e-7


@dataclass(frozen=True)
class ConstrainedProgram:
    """A negative log-likelihood, and conditions that shrinking some parameters always meets."""

    value: Callable[[Floats], float]
    gradient: Callable[[Floats], Floats]
    curvature: Callable[[Floats], Floats]
    bounds: Floats  # a row of least values, and a row of greatest
    slack: Callable[[Floats], Floats]  # which must stay positive
    shrunk: Indices
    others: tuple[int, ...] = ()  # further parameters on which the slack depends
    slopes: Callable[[Floats], Floats] | None = None  # of the slack; by default, from differences

    def minimize(self, starts: Floats) -> Minimum:
        """Give the lowest minimum that the starts lead to, each shrunk until it is feasible."""
        return min(map(self._descend, starts), key=lambda found: found.value)

    def conditions(self, point: Floats) -> Floats:
        places, signs, limits = self._box
        room = signs * (point[places] - limits)
        if room.min(initial=1) <= 0:  # where the slack need not exist
            return np.append(room, np.zeros(self._slacks))
        return np.append(room, np.nan_to_num(self.slack(point), nan=-1, neginf=-1))

    def jacobian(self, point: Floats) -> _Jacobian:
        return _Jacobian(*self._box[:2], (self.slopes or self._differences)(point))

    def _differences(self, point: Floats) -> Floats:
        here = self.slack(point)
        slopes = np.zeros((len(here), len(point)))
        for p in (*self.shrunk, *self.others):
            moved = point.copy()
            moved[p] += (step := -_STEP if point[p] > self.bounds[0, p] + 2 * _STEP else _STEP)
            slopes[:, p] = (self.slack(moved) - here) / step
        return slopes

    @cached_property
    def _box(self) -> tuple[Indices, Floats, Floats]:
        sides, places = np.nonzero(np.isfinite(self.bounds))
        return places, np.where(sides, -1.0, 1.0), self.bounds[sides, places]

    @cached_property
    def _slacks(self) -> int:
        return len(self.slack(np.clip(0.1, *self.bounds)))

    def _descend(self, start: Floats) -> Minimum:
        lower, upper = self.bounds
        point = start.clip(lower + _INSIDE, upper - _INSIDE)
        for shrinking in 1 - 0.001 * 1.2 ** np.arange(37):
            if self.conditions(point).min() > 0:
                break
            point[self.shrunk] *= shrinking
        if not (self.conditions(point).min() > 0 and np.isfinite(self.value(point))):
            return Minimum(start, np.inf, False, 0, 0)
        here, close, count = Iterate(point), False, len(self.conditions(point))
        for barrier in _BARRIERS:
            with np.errstate(all="ignore"):
                weights = np.full(count, barrier)
                here = center(self, replace(here, curvature=None), weights, _MOST_STEPS)
            close |= here.centered and barrier <= _CLOSE_BARRIER
        near = np.isclose(here.point, self.bounds, rtol=_ON_BOUND, atol=_ON_BOUND)
        point = np.select(list(near), [lower, upper], here.point)
        if not self.value(point) < self.value(here.point) + 1e-4:
            point = here.point
        return Minimum(point, self.value(point), close, here.steps, here.steps)


@dataclass(frozen=True)
class _Jacobian:
    """The rows of the bounds, each ±1 in one place, above those of the slack."""

    places: Indices
    signs: Floats
    slopes: Floats

    def times(self, step: Floats) -> Floats:
        return np.append(self.signs * step[self.places], self.slopes @ step)

    def combined(self, factors: Floats) -> Floats:
        of_bounds, of_slack = np.split(factors, [len(self.places)])
        return self._summed(self.signs * of_bounds) + of_slack @ self.slopes

    def gram(self, factors: Floats) -> Floats:
        of_bounds, of_slack = np.split(factors, [len(self.places)])
        return np.diag(self._summed(of_bounds)) + (self.slopes.T * of_slack) @ self.slopes

    def _summed(self, values: Floats) -> Floats:
        return np.bincount(self.places, values, self.slopes.shape[1]).astype(float)
