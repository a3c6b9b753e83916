"""The search for α and β, and where it starts."""

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.models.dcc.recursion import Innovations
from ccgarch_py.models.variance.problem import starting_from

_USUAL = np.array([[0.02, 0.95]])
# Where the other maxima lie when α is small: no memory, short, medium, long and nearly endless.
_LADDER = np.array([[0.1, 0.1], [0.003, 0.3], [0.02, 0.6], [0.001, 0.9], [0.002, 0.995]])
# Above this gain in log-likelihood over constant correlations, the dynamics are clear.
_CLEAR_GAIN = 100
_SCANNED_BETAS = np.array([0.2, 0.8, 0.97, 0.997])


def fit_second_stage(innovations: Innovations, user: Floats | None) -> Minimum:
    """Minimise the second stage's objective over α ≥ 0, β ≥ 0, α + β < 1."""
    found = Minimum(*_core.fit_dcc(innovations, _USUAL))
    clear = _constant_objective(innovations) - found.value > _CLEAR_GAIN
    rivals = starting_from(_other_valleys(innovations, found) if clear else _LADDER, user)
    if len(rivals):
        found = Minimum(*_core.fit_dcc(innovations, np.vstack([found.point, rivals]))).after(found)
    if found.point[0] == 0:
        found.point[1] = 0  # without α, every β gives the same constant correlations
    return found


def _constant_objective(innovations: Innovations) -> float:
    z, target, _ = innovations
    spread = np.sqrt(target.diagonal())
    R = target / np.outer(spread, spread)
    return float(len(z) * np.linalg.slogdet(R)[1] + np.linalg.solve(R, z.T @ z).trace()) / 2


def _other_valleys(innovations: Innovations, found: Minimum) -> Floats:
    """Scan β, at the α that moves Q as much, and keep the points lower than their neighbours."""
    alpha, beta = found.point
    betas = _SCANNED_BETAS[np.abs(np.log((1 - _SCANNED_BETAS) / (1 - beta))) > 1]
    alphas = np.minimum(alpha * np.sqrt((1 - betas**2) / (1 - beta**2)), 0.9 * (1 - betas))
    points = np.column_stack([alphas, betas])
    place = np.searchsorted(betas, beta)
    values = np.insert(_core.dcc_objective(innovations, points), place, found.value)
    padded = np.concatenate([[np.inf], values, [np.inf]])
    valleys = (values < padded[:-2]) & (values < padded[2:])
    return points[np.delete(valleys, place)]
