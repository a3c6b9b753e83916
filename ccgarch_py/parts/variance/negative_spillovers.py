"""The search with B free, under the positivity conditions: Nakatani (2010), 4.4.

The conditions are infinitely many. The search holds those at a few hundred lags; if `positivity`
names another that fails, it joins them. No point is returned uncertified.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.interior import Iterate, center
from ccgarch_py.inference.layout import VARIANCE, Garch, VarianceLayout, by_lag
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.parts.variance.likelihood import Likelihood
from ccgarch_py.parts.variance.positivity import decide, early_states, news_matrices
from ccgarch_py.parts.variance.stationarity import companion, lag_radius

NEARLY_ZERO = 1e-5
# The lags held are the first 2·_EACH_OCTAVE, then that many in each doubling of the lag.
_EACH_OCTAVE, _DOUBLINGS = 16, 14
_FIRST_BARRIERS, _LAST_BARRIER = (0.03, 1.0), 1e-7
_CLOSE_BARRIER = 1e-3  # a centred point then lies within about this of the maximum
_MOST_REPAIRS = 12


def free_signs(likelihood: Likelihood, layout: VarianceLayout, nonnegative: Minimum) -> Minimum:
    """Improve on the fit with B ≥ 0, or return it."""
    searches = [
        _follow(_Program(likelihood, layout), nonnegative.point, x) for x in _FIRST_BARRIERS
    ]
    best = min(searches, key=lambda found: found.value - 1e-2 * found.converged)
    if best.value > nonnegative.value - 1e-4:
        best = nonnegative._replace(
            converged=nonnegative.converged and any(x.converged for x in searches)
        )
    return best._replace(evaluations=0, gradients=0).after(nonnegative, *searches)


def binds(garch: Garch) -> bool:
    """Tell whether a condition on the intercept or the later weights only just holds."""
    return bool(_conditions([garch], ()).min() < NEARLY_ZERO)


def _conditions(equations: Sequence[Garch], extra_steps: Sequence[int]) -> Floats:
    """Give what must be positive, a row for each of some equations that differ by little."""
    a, B = np.array([x.a for x in equations]), np.array([x.B for x in equations])
    (count, n), C = a.shape, companion(B)
    states = early_states(np.array([news_matrices(x) for x in equations]), C)
    width, radius = states[0].shape[-1], lag_radius(B[0].real)
    C /= radius or 1
    extra = [np.linalg.matrix_power(C, steps) @ states[-1] for steps in extra_steps]
    states.append(known := C @ states[-1])
    for _ in range(_DOUBLINGS):  # `known` holds evenly spaced lags, and C spans them all
        states.append(C @ known)
        known, C = np.concatenate([known, states[-1]], axis=-1), C @ C
        if known.shape[-1] > _EACH_OCTAVE * width:
            known = known.reshape(count, -1, 2 * _EACH_OCTAVE, width)[:, :, 1::2]
            known = known.reshape(count, -1, _EACH_OCTAVE * width)
    later = np.concatenate(states[1:] + extra, axis=-1).reshape(count, C.shape[-1], -1, width)
    weights = later[:, :n] / np.sqrt(np.einsum("cikj,cikj->ck", later, later))[:, None, :, None]
    memory = np.array([by_lag(x).sum(axis=0) for x in B])
    intercept = np.linalg.solve(np.eye(n) - memory, a[:, :, None])[:, :, 0] if radius < 1 else -a
    return np.hstack([intercept, weights.reshape(count, -1)])


@dataclass
class _Program:
    """Points are in the layout's search coordinates."""

    likelihood: Likelihood
    layout: VarianceLayout
    extra_steps: list[int] = field(default_factory=list)

    def value(self, point: Floats) -> float:
        return float(self.likelihood.values(self.layout.search_terms, point[None])[0])

    def gradient(self, point: Floats) -> Floats:
        return -self.likelihood.scores(self.layout.search_terms, point).sum(axis=0)

    def curvature(self, point: Floats) -> Floats:
        return self.likelihood.information(self.layout.search_terms, point)

    def conditions(self, point: Floats) -> Floats:
        return self._at(point[None])[0]

    def jacobian(self, point: Floats) -> Floats:
        return self._at(point + 1e-30j * np.eye(len(point))).imag.T / 1e-30  # complex steps

    def equation(self, point: Floats) -> Garch:
        return self.layout.unpack(self.layout.for_search(point[: self.layout.size], -1))

    def weights(self, point: Floats) -> Floats:
        """Let all lags of one entry together count as a few bounds."""
        plain = self._bounds(point[None]).size + self.layout.series
        return np.where(np.arange(len(self.conditions(point))) < plain, 1, 1 / _EACH_OCTAVE / 4)

    def _bounds(self, points: Floats) -> Floats:
        lower, upper = self.likelihood.limits.T
        unsigned = np.delete(points[:, : self.layout.size], self.layout.of(VARIANCE), axis=1)
        last = points[:, points.shape[1] - len(lower) :]
        return np.hstack([unsigned, last - lower, upper - last])

    def _at(self, points: Floats) -> Floats:
        positivity = _conditions([self.equation(x) for x in points], self.extra_steps)
        return np.hstack([self._bounds(points), positivity])


def _follow(program: _Program, nonnegative: Floats, barrier: float) -> Minimum:
    """Follow the barrier's minimum as it shrinks, and give the last certified point."""
    layout, limits = program.layout, program.likelihood.limits
    start = layout.for_search(nonnegative).copy()
    start[: layout.size] = start[: layout.size].clip(1e-3 / layout.series)
    start[layout.of(VARIANCE)] *= min(1, 0.995 / lag_radius(program.equation(start).B)) ** layout.p
    last = start[len(start) - len(limits) :]
    last += 1e-4 * (limits.mean(axis=1) - last)
    good, close, repairs = Iterate(start), False, 0
    with np.errstate(all="ignore"):
        while barrier > _LAST_BARRIER and repairs < _MOST_REPAIRS:
            found = center(program, good, barrier * program.weights(good.point))
            verdict = decide(program.equation(found.point))
            if verdict:
                good, close = found, close or (found.centered and barrier <= _CLOSE_BARRIER)
                barrier /= 5
                continue
            repairs, good = (
                repairs + 1,
                Iterate(good.point, None, good.curvature, steps=found.steps),
            )
            if verdict.k is None:
                break
            failing = verdict.k - layout.q
            program.extra_steps += {failing + more * (1 + failing // 200) for more in range(4)}
    value = program.value(good.point)
    point = layout.for_search(good.point, -1)
    return Minimum(point, value if np.isfinite(value) else np.inf, close, good.steps, good.steps)
