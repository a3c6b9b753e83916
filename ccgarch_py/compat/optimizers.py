"""The searches that R takes, so that estimates stop where R's stop."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimization.optimum import ConstrainedOptimum, Optimum, call_counts

# An objective takes a point in each row, because a numerical gradient wants many values at once.
Objective: TypeAlias = Callable[[Floats], Floats]
Gradient: TypeAlias = Callable[[Floats], Floats]

_BARRIER_TOLERANCE = math.sqrt(2**-52)
_BARRIER_WEIGHT = 1e-5
# R's codes for the end of a search.
_CONVERGED, _OUT_OF_STEPS, _OUT_OF_PASSES, _DEGENERATE_SIMPLEX, _OBJECTIVE_ROSE = 0, 1, 7, 10, 11


@dataclass
class _Counted:
    objective: Objective
    calls: int = 0

    def __call__(self, point: Floats) -> float:
        self.calls += 1
        return float(self.objective(point[None])[0])

    def at_start(self, point: Floats) -> float:
        value = self(point)
        if not math.isfinite(value):
            raise ValueError("the likelihood is not finite at the starting values")
        return value


def central_differences(objective: Objective, step: float = 1e-3) -> Gradient:
    """Differentiate as R does when it is given no gradient."""

    def gradient(point: Floats) -> Floats:
        effects = step * np.eye(len(point))
        values = objective(np.vstack([point + effects, point - effects]))
        if not np.isfinite(values).all():
            raise ValueError(
                "R's search reached a point whose numerical gradient is not finite, and R stops "
                "here too: give other starting values, or use ccgarch_py's estimator"
            )
        return (values[: len(point)] - values[len(point) :]) / (2 * step)

    return gradient


def bfgs(
    objective: Objective, gradient: Gradient, start: Floats, tolerance: float, most_steps: int
) -> Optimum:
    """Minimise by Nash's (1990) algorithm 21."""
    f = _Counted(objective)
    x, value, g = start, f.at_start(start), gradient(start)
    gradients = 1
    age = 0  # the updates of the inverse Hessian H since it was last the identity
    while gradients < most_steps:
        if age == 0:
            H = np.eye(len(x))
        direction = -H @ g
        progress = False
        if g @ direction < 0:
            step, x, reached = _backtrack(f, x, value, direction, float(g @ direction))
            if reached is not None:
                progress = abs(reached - value) > tolerance * (abs(value) + tolerance)
                value = reached
        if not progress:
            if age == 0:
                break
            age = 0
            continue
        previous, g = g, gradient(x)
        s, y = step * direction, g - previous
        gradients += 1
        if s @ y > 0 and age < 2 * len(x):
            H = _updated(H, s, y)
            age += 1
        else:
            age = 0
    status = _CONVERGED if gradients < most_steps else _OUT_OF_STEPS
    return Optimum(x, value, call_counts(f.calls, gradients), status, None)


def _updated(H: Floats, s: Floats, y: Floats) -> Floats:
    """Update an inverse Hessian by a step s that changed the gradient by y."""
    Hy = H @ y
    spread = (1 + y @ Hy / (s @ y)) * np.outer(s, s) - np.outer(Hy, s) - np.outer(s, Hy)
    return H + spread / (s @ y)


def _backtrack(
    f: _Counted, x: Floats, value: float, direction: Floats, slope: float
) -> tuple[float, Floats, float | None]:
    """Give the step, its point, and its value unless the step shrank to nothing."""
    step = 1.0
    while True:
        trial = x + step * direction
        if (10 + trial == 10 + x).all():
            return step, trial, None
        reached = f(trial)
        if math.isfinite(reached) and reached <= value + 1e-4 * step * slope:
            return step, trial, reached
        step *= 0.2


def nelder_mead(objective: Objective, start: Floats, tolerance: float, most_calls: int) -> Optimum:
    """Minimise by Nash's (1990) algorithm 19."""
    counted = _Counted(objective)

    def f(point: Floats) -> float:
        value = counted(point)
        return value if math.isfinite(value) else 1e35

    n = len(start)
    edge = 0.1 * np.abs(start).max() if start.any() else 0.1
    points = np.vstack([start, start + edge * np.eye(n)])
    values = np.array([counted.at_start(start), *map(f, points[1:])])
    enough = tolerance * (abs(values[0]) + tolerance)
    size = np.abs(points - start).sum()
    low, status = 0, _OUT_OF_STEPS
    while counted.calls <= most_calls:
        if values.min() < values[low]:  # a tie keeps the earlier vertex
            low = int(values.argmin())
        high = int(values.argmax())
        if values[high] <= values[low] + enough:
            status = _CONVERGED
            break
        if _move_highest(f, points, values, low, high):
            continue
        points = (points - points[low]) / 2 + points[low]
        previous, size = size, np.abs(points - points[low]).sum()
        if size >= previous:
            status = _DEGENERATE_SIMPLEX
            break
        values = np.array([values[k] if k == low else f(points[k]) for k in range(n + 1)])
    counts = call_counts(counted.calls, math.nan)
    return Optimum(points[low].copy(), float(values[low]), counts, status, None)


def _move_highest(
    f: Callable[[Floats], float], points: Floats, values: Floats, low: int, high: int
) -> bool:
    """Reflect, expand or contract the highest vertex. False if nothing improved on it."""
    center = (points.sum(axis=0) - points[high]) / (len(points) - 1)
    before = values[high]

    def try_point(point: Floats) -> None:
        value = f(point)
        if value < values[high]:
            points[high], values[high] = point, value

    try_point(2 * center - points[high])
    if values[high] < values[low]:
        try_point(2 * points[high] - center)
    else:
        try_point((points[high] + center) / 2)
    return bool(values[high] < before)


def barrier(objective: Objective, gradient: Gradient | None, start: Floats) -> ConstrainedOptimum:
    """Minimise over α > 0, β > 0, α + β < 1 by Lange's (1994) adaptive logarithmic barrier."""
    f = _Counted(objective)
    point, value = start, f.at_start(start)
    penalized = value - _barrier_term(start, start)
    counts, status = np.zeros(2), _OUT_OF_PASSES
    message: str | None = "the barrier method ran out of passes"
    for passes in range(1, 101):
        found = _barrier_pass(objective, gradient, point)
        previous, value = value, f(found.par)
        if abs(found.value - penalized) < (1e-3 + abs(found.value)) * 1e-5:
            status, message = found.convergence, None
            break
        point, penalized = found.par, found.value
        counts += found.counts.to_numpy()
        if value > previous:
            status = _OBJECTIVE_ROSE
            message = f"the objective rose in pass {passes} of the barrier method"
            break
    return ConstrainedOptimum(
        found.par, value, call_counts(*counts), status, message, passes, found.value - value
    )


# The constraints are g = U·θ - c > 0.
_U, _C = np.array([[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]]), np.array([-1.0, 0.0, 0.0])


def _barrier_term(point: Floats, anchor: Floats) -> float:
    return _BARRIER_WEIGHT * float(
        np.sum((_U @ anchor - _C) * np.log(_U @ point - _C) - _U @ point)
    )


def _barrier_pass(objective: Objective, gradient: Gradient | None, anchor: Floats) -> Optimum:
    def penalized(points: Floats) -> Floats:
        if (_U @ points[0] - _C).min() <= 0:
            return np.array([math.nan])
        return objective(points) - _barrier_term(points[0], anchor)

    if gradient is None:
        return nelder_mead(penalized, anchor, _BARRIER_TOLERANCE, most_calls=500)

    def slope(point: Floats) -> Floats:
        pull = ((_U @ anchor - _C) / (_U @ point - _C) - 1) @ _U
        return gradient(point) - _BARRIER_WEIGHT * pull

    return bfgs(penalized, slope, anchor, _BARRIER_TOLERANCE, most_steps=100)
