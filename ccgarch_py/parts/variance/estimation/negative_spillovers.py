"""The search with B free, under the positivity conditions: Nakatani (2010), 4.4.

The conditions are infinitely many. The search holds those at a hundred lags or two; if `positivity`
names another that fails, it joins them. No point is returned uncertified.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.execution.progress import stage
from ccgarch_py.inference.layout import VARIANCE, Garch, VarianceLayout, by_lag
from ccgarch_py.inference.optimization.constrained import MOST_PERSISTENCE
from ccgarch_py.inference.optimization.interior import Iterate, center
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.variance.estimation.likelihood import Likelihood
from ccgarch_py.parts.variance.properties.arch_weights import (
    CheckedLags,
    WeightSlopes,
    checked_weights,
)
from ccgarch_py.parts.variance.properties.positivity import decide, news_matrices
from ccgarch_py.parts.variance.properties.stationarity import lag_radius, persistence

NEARLY_ZERO = 1e-5
# Paths race to the first of these barriers. A centred point at the second is close to a maximum.
_RACE_BARRIER, _CLOSE_BARRIER, _LAST_BARRIER = 1e-2, 1e-3, 1e-7
_STEPS_IN_ROUND, _MOST_REPAIRS = 25, 24


class _Effort(NamedTuple):
    first_barriers: tuple[float, ...]  # one for each path
    finalists: int  # the paths that go on after the race
    rounds: int  # at one barrier
    steps: int  # of one path
    each_octave: int


# A step's cost grows steeply with the number of parameters.
_THOROUGH, _BRISK = (
    _Effort((0.03, 0.15, 1.0, 5.0), 2, 6, 1200, 16),
    _Effort((0.03, 0.2), 1, 3, 375, 8),
)
_FEW_PARAMETERS = 100


def free_signs(
    likelihood: Likelihood, layout: VarianceLayout, nonnegative: Minimum, stationary: bool = False
) -> Minimum:
    """Improve on the fit with B ≥ 0, or return it."""
    effort = _THOROUGH if layout.size <= _FEW_PARAMETERS else _BRISK
    size, lags = len(nonnegative.point), CheckedLags(effort.each_octave)
    paths = [
        _Path(_Program(likelihood, layout, size, lags, stationary), nonnegative.point, barrier)
        for barrier in effort.first_barriers
    ]
    for number, path in enumerate(paths, 1):
        with stage(f"negative spillovers, start {number} of {len(paths)}"):
            path.follow(_RACE_BARRIER, effort)
    with stage("negative spillovers, last steps"):
        for path in sorted(paths, key=lambda x: x.minimum().value)[: effort.finalists]:
            path.follow(_LAST_BARRIER, effort)
    searches = [path.minimum() for path in paths]
    # From a higher barrier, a path that does not converge tends to be on a ridge where B explodes.
    usable = [
        x for x, b in zip(searches, effort.first_barriers, strict=True) if x.converged or b <= 1
    ]
    best = min(usable, key=lambda found: found.value - 1e-2 * found.converged)
    if best.value > nonnegative.value - 1e-4:
        best = nonnegative._replace(
            converged=nonnegative.converged and any(x.converged for x in searches)
        )
    return best._replace(evaluations=0, gradients=0).after(nonnegative, *searches)


def binds(garch: Garch) -> bool:
    """Tell whether a condition on the intercept or the later weights only just holds."""
    return bool(_conditions(garch, CheckedLags()).min() < NEARLY_ZERO)


def _conditions(garch: Garch, lags: CheckedLags) -> Floats:
    """Give what must be positive: the intercept of the ARCH(∞) form, then its weights."""
    radius = lag_radius(garch.B)
    intercept = np.linalg.solve(_forgetting(garch), garch.a) if radius < 1 else -garch.a
    return np.append(intercept, checked_weights(news_matrices(garch), garch.B, radius, lags))


def _forgetting(garch: Garch) -> Floats:
    return np.eye(len(garch.a)) - by_lag(garch.B).sum(axis=0)


@dataclass(frozen=True)
class _Jacobian:
    """The rows of the bounds and the intercept, above those of the weights."""

    plain: Floats
    weights: WeightSlopes

    def times(self, step: Floats) -> Floats:
        return np.append(self.plain @ step, self.weights.times(step))

    def combined(self, factors: Floats) -> Floats:
        count = len(self.plain)
        return factors[:count] @ self.plain + self.weights.combined(factors[count:])

    def gram(self, factors: Floats) -> Floats:
        count = len(self.plain)
        return (self.plain.T * factors[:count]) @ self.plain + self.weights.gram(factors[count:])


class _Program:
    """Points are in the layout's search coordinates."""

    def __init__(
        self,
        likelihood: Likelihood,
        layout: VarianceLayout,
        size: int,
        lags: CheckedLags,
        stationary: bool,
    ) -> None:
        self.likelihood, self.layout = likelihood, layout
        self.lags, self.stationary = lags, stationary
        where = self.equation(np.arange(size, dtype=float))
        self._positions = news_matrices(where).astype(int), where.B.astype(int)
        # The bounds are _bounds·point ≥ _floors.
        (lower, upper), coordinates = likelihood.limits.T, np.eye(size)
        unsigned = np.delete(coordinates[: layout.size], layout.of(VARIANCE), axis=0)
        last = coordinates[size - len(lower) :]
        self._bounds = np.vstack([unsigned, last, -last])
        self._floors = np.concatenate([np.zeros(len(unsigned)), lower, -upper])

    def value(self, point: Floats) -> float:
        return float(self.likelihood.values(self.layout.search_terms, point[None])[0])

    def gradient(self, point: Floats) -> Floats:
        return self.likelihood.gradient(self.layout.search_terms, point)

    def curvature(self, point: Floats) -> Floats:
        return self.likelihood.information(self.layout.search_terms, point)

    def conditions(self, point: Floats) -> Floats:
        positivity = _conditions(self.equation(point), self.lags)
        return np.concatenate([self._bounds @ point - self._floors, self._slack(point), positivity])

    def _slack(self, point: Floats) -> Floats:
        """Give the room below the highest persistence, if that is a condition."""
        if not self.stationary:
            return np.empty(0)
        return np.array([MOST_PERSISTENCE - persistence(self.equation(point))])

    def jacobian(self, point: Floats) -> _Jacobian:
        garch, n = self.equation(point), self.layout.series
        inverse, of_B = np.linalg.inv(_forgetting(garch)), self._positions[1]
        intercept = np.zeros((n, len(point)))
        intercept[:, :n] = inverse
        intercept[:, of_B] = inverse[:, :, None] * np.resize(inverse @ garch.a, of_B.shape[1])
        held = news_matrices(garch), garch.B, lag_radius(garch.B), self.lags
        weights = WeightSlopes(*held, self._positions, len(point))
        steps = 1e-7 * np.eye(len(point))
        slack = np.transpose([self._slack(point + x) - self._slack(point) for x in steps]) / 1e-7
        return _Jacobian(np.vstack([self._bounds, slack, intercept]), weights)

    def equation(self, point: Floats) -> Garch:
        return self.layout.unpack(self.layout.for_search(point[: self.layout.size], -1))

    def hold(self, *steps: int) -> None:
        self.lags = self.lags._replace(extra_steps=self.lags.extra_steps + steps)

    def weights(self, point: Floats) -> Floats:
        """Let all lags of one entry together count as a few bounds."""
        plain = len(self._bounds) + self.stationary + self.layout.series
        return np.where(
            np.arange(len(self.conditions(point))) < plain, 1, 0.25 / self.lags.each_octave
        )


class _Path:
    """The barrier's minimum, followed as the barrier shrinks. It rests only on certified points."""

    def __init__(self, program: _Program, nonnegative: Floats, barrier: float) -> None:
        layout, limits = program.layout, program.likelihood.limits
        start = layout.for_search(nonnegative).copy()
        start[: layout.size] = start[: layout.size].clip(1e-3 / layout.series)
        radius = lag_radius(program.equation(start).B)
        start[layout.of(VARIANCE)] *= min(1, 0.995 / radius) ** layout.p
        while program.stationary and persistence(program.equation(start)) > 0.998:
            start[layout.series : layout.size] *= 0.998
        last = start[len(start) - len(limits) :]
        last += 1e-4 * (limits.mean(axis=1) - last)
        self._program, self._good, self._barrier = program, Iterate(start), 5 * barrier
        self._close, self._repairs = False, 0

    def follow(self, last_barrier: float, effort: _Effort) -> None:
        while self._barrier > last_barrier and self._can_go_on(effort):
            self._barrier /= 5
            with np.errstate(all="ignore"):
                centered = self._center(effort)
            self._close |= centered and self._barrier <= _CLOSE_BARRIER

    def minimum(self) -> Minimum:
        value, steps = self._program.value(self._good.point), self._good.steps
        point = self._program.layout.for_search(self._good.point, -1)
        return Minimum(point, value if np.isfinite(value) else np.inf, self._close, steps, steps)

    def _can_go_on(self, effort: _Effort) -> bool:
        return self._repairs < _MOST_REPAIRS and self._good.steps < effort.steps

    def _center(self, effort: _Effort) -> bool:
        # Secant updates can inflate the curvature until any point looks centred.
        self._good, program = replace(self._good, curvature=None), self._program
        rounds = effort.rounds
        while rounds and self._can_go_on(effort):
            weights = self._barrier * program.weights(self._good.point)
            found = center(program, self._good, weights, _STEPS_IN_ROUND)
            if verdict := decide(program.equation(found.point)):
                self._good, rounds = found, rounds - 1
                if found.centered:
                    return True
            else:
                self._good = replace(self._good, multipliers=None, steps=found.steps)
                self._repair(verdict.k)
        return False

    def _repair(self, lag: int | None) -> None:
        """Hold the lag that failed. Without one, the path can go no further."""
        if lag is None:
            self._repairs = _MOST_REPAIRS
            return
        self._repairs += 1
        steps = lag - self._program.layout.q
        self._program.hold(*(steps + more * (1 + steps // 200) for more in range(4)))
