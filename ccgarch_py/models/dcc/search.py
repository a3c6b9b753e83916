"""The search for the second stage's parameters, and where it starts."""

from __future__ import annotations

import bisect
import math

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import normalized
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.dcc.dynamics import ASYMMETRIC
from ccgarch_py.models.dcc.recursion import Innovations
from ccgarch_py.parts.laws.elliptical import EllipticalLaw, starting_tail
from ccgarch_py.parts.variance.estimation.prepared import starting_from

_USUAL = 0.02, 0.95
# Where the other maxima lie when α is small: no memory, short, medium, long and nearly endless.
_LADDER = [(0.1, 0.1), (0.003, 0.3), (0.02, 0.6), (0.001, 0.9), (0.002, 0.995)]
# Above this gain in log-likelihood over constant correlations, the dynamics are clear.
_CLEAR_GAIN = 30
_TIE = 1e-7
_SCANNED_BETAS = (0.2, 0.8, 0.97, 0.997)
# With many series, one date in eight places the estimate within a few standard errors.
_MANY_SERIES, _THINNING = 12, 8


def fit_second_stage(innovations: Innovations, user: Floats | None) -> Minimum:
    """Minimise the second stage's objective, keeping Q_t positive definite."""
    model = innovations.model
    asymmetric = model.dynamics == ASYMMETRIC
    gamma = [0.01 / model.fall_weight] if asymmetric else []
    eta = [starting_tail(innovations.z)] if model.student else []
    usual = np.array([[*_USUAL, *gamma, *eta]])
    thinning = _THINNING if innovations.group_size >= _MANY_SERIES else 1
    found = descend(innovations, usual, thinning)
    if thinning > 1:
        start = found.point[None] if found.point[:2].all() else usual
        found = descend(innovations, start).after(found)
    tail = found.point[len(model.weights) :]
    gain = constant_objective(innovations, tail) - found.value
    if gain > _CLEAR_GAIN * _repeats(innovations):
        own = _other_valleys(innovations, found, thinning if gain > 1000 else 1)
    else:
        rungs = [[alpha, beta, 0] for alpha, beta in _LADDER]
        if asymmetric:
            rungs += [[0, beta, alpha / model.fall_weight] for alpha, beta in _LADDER]
        own = np.array([[*rung[: len(model.weights)], *tail] for rung in rungs])
    rivals = starting_from(own, None if user is None else np.append(user, found.point[len(user) :]))
    if len(rivals):
        best = descend(innovations, np.vstack([found.point, rivals]))
        tied = found.converged and best.value > found.value - _TIE
        found = found.after(best) if tied else best.after(found)
    if not found.point[: len(model.weights) : 2].any():
        found.point[1] = 0  # without news, every β gives the same constant correlations
    return found


def _repeats(innovations: Innovations) -> float:
    """Count how often the likelihood uses each series, which inflates its gains."""
    return max(1, 2 * len(innovations.pairs) / len(innovations.target))


def descend(innovations: Innovations, starts: Floats, thinning: int = 1) -> Minimum:
    """Minimise the DCC's negative log-likelihood from each row of starts."""
    return Minimum(*_core.fit_dcc(innovations, starts, thinning))


def constant_objective(innovations: Innovations, tail: Floats) -> float:
    """Give the objective without dynamics. `tail` holds η, if that is a parameter."""
    if innovations.group_size < _MANY_SERIES:
        point = np.append(np.zeros_like(innovations.model.weights), tail)
        return float(_core.dcc_objective(innovations, point[None], 1)[0])
    z, target, *_ = innovations  # one factorisation serves every date
    eta = tail.sum() + innovations.model.held_tail
    R, law = normalized(target), EllipticalLaw(1 / eta if eta else math.inf)
    densities = law.log_density(np.einsum("ti,ti->t", z @ np.linalg.inv(R), z), len(R))
    return (
        float(len(z) * np.linalg.slogdet(R)[1] - z.size * math.log(2 * math.pi)) / 2
        - densities.sum()
    )


def _other_valleys(innovations: Innovations, found: Minimum, thinning: int) -> Floats:
    """Scan β, at the news that moves Q as much, and keep the points lower than their neighbours."""
    weights, best = innovations.model.weights, found.point
    news, beta = slice(0, len(weights), 2), float(best[1])
    others = [other for other in _SCANNED_BETAS if abs(math.log((1 - other) / (1 - beta))) > 1]
    scan = np.array([best] * (len(others) + (thinning > 1)))
    taken = max(float(best[news] @ weights[news]), 1e-12)
    for point, other in zip(scan, others, strict=False):
        point[news] *= min(math.sqrt((1 - other**2) / (1 - beta**2)), 0.9 * (1 - other) / taken)
        point[1] = other
    values = _core.dcc_objective(innovations, scan, thinning).tolist()
    at_best, place = values.pop() if thinning > 1 else found.value, bisect.bisect(others, beta)
    profile = [math.inf, *values[:place], at_best, *values[place:], math.inf]
    valleys = [
        left > x < right for left, x, right in zip(profile, profile[1:], profile[2:], strict=False)
    ]
    del valleys[place]
    return scan[: len(others)][valleys]
