"""The search for α and β, and where it starts."""

import math

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import normalized
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.models.dcc.recursion import Innovations
from ccgarch_py.models.variance.problem import starting_from

_USUAL = np.array([[0.02, 0.95]])
# Where the other maxima lie when α is small: no memory, short, medium, long and nearly endless.
_LADDER = np.array([[0.1, 0.1], [0.003, 0.3], [0.02, 0.6], [0.001, 0.9], [0.002, 0.995]])
# Above this gain in log-likelihood over constant correlations, the dynamics are clear.
_CLEAR_GAIN = 30
_TIE = 1e-7
_SCANNED_BETAS = (0.2, 0.8, 0.97, 0.997)
# With many series, one date in eight places the estimate within a few standard errors.
_MANY_SERIES, _THINNING = 12, 8


def fit_second_stage(innovations: Innovations, user: Floats | None) -> Minimum:
    """Minimise the second stage's objective over α ≥ 0, β ≥ 0, α + β < 1."""
    thinning = _THINNING if innovations.group_size >= _MANY_SERIES else 1
    found = _descend(innovations, _USUAL, thinning)
    if thinning > 1:
        found = _descend(innovations, found.point[None] if found.point.all() else _USUAL).after(
            found
        )
    gain = _constant_objective(innovations) - found.value
    if gain > _CLEAR_GAIN * _repeats(innovations):
        own = _other_valleys(innovations, found.point, thinning if gain > 1000 else 1)
    else:
        own = _LADDER
    rivals = starting_from(own, user)
    if len(rivals):
        best = _descend(innovations, np.vstack([found.point, rivals]))
        tied = found.converged and best.value > found.value - _TIE
        found = found.after(best) if tied else best.after(found)
    if found.point[0] == 0:
        found.point[1] = 0  # without α, every β gives the same constant correlations
    return found


def _repeats(innovations: Innovations) -> float:
    """Count how often the likelihood uses each series, which inflates its gains."""
    return max(1, 2 * len(innovations.pairs) / len(innovations.target))


def _descend(innovations: Innovations, starts: Floats, thinning: int = 1) -> Minimum:
    return Minimum(*_core.fit_dcc(innovations, starts, thinning))


def _constant_objective(innovations: Innovations) -> float:
    if innovations.group_size < _MANY_SERIES:
        return float(_core.dcc_objective(innovations, np.zeros((1, 2)), 1)[0])
    z, target, *_ = innovations  # one factorisation serves every date
    R = normalized(target)
    return float(len(z) * np.linalg.slogdet(R)[1] + np.linalg.solve(R, z.T @ z).trace()) / 2


def _other_valleys(innovations: Innovations, found: Floats, thinning: int) -> Floats:
    """Scan β, at the α that moves Q as much, and keep the points lower than their neighbours."""
    alpha, beta = found.tolist()
    points = [(alpha, beta)]
    for other in _SCANNED_BETAS:
        if abs(math.log((1 - other) / (1 - beta))) > 1:
            matched = alpha * math.sqrt((1 - other**2) / (1 - beta**2))
            points.append((min(matched, 0.9 * (1 - other)), other))
    scan = np.array(sorted(points, key=lambda point: point[1]))
    values = np.concatenate([[np.inf], _core.dcc_objective(innovations, scan, thinning), [np.inf]])
    valleys = (values[1:-1] < values[:-2]) & (values[1:-1] < values[2:])
    return scan[valleys & (scan[:, 1] != beta)]
