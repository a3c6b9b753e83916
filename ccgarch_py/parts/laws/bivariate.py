"""One series of a normal or Student pair, given where the other lies."""

from __future__ import annotations

import functools
import math

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.laws.quadrature import unit_interval

# Values of arcsin ρ, closer together at the ends, where the quantile bends most.
_ANGLES = -np.pi / 2 * np.cos(np.linspace(0, np.pi, 161))
_BISECTIONS = 44


def conditional_quantile(
    rho: Floats, df: float, alpha: float, level: float, floor: float = 0
) -> Floats:
    """Give a unit-variance series' `alpha` quantile, given the other's from `floor` to `level`."""
    unit = 1 if math.isinf(df) else math.sqrt(1 - 2 / df)
    return unit * np.sinh(_by_angle(df, alpha, level, floor)(np.arcsin(rho.clip(-1, 1))))


def quantile_at(rho: Floats, df: float, alpha: float, value: float) -> Floats:
    """Give a unit-variance series' `alpha` quantile, given that the other has this value."""
    # The t then has one more degree of freedom, and is the wider the larger the value.
    widening = 1 if math.isinf(df) else (df - 2 + value**2) / (df + 1)
    return rho * value + np.sqrt(widening * (1 - rho**2).clip(min=0)) * _quantile(df + 1, alpha)


@functools.lru_cache(maxsize=32)
def _by_angle(df: float, alpha: float, level: float, floor: float) -> scipy.interpolate.CubicSpline:
    """Solve for the quantile's arcsinh at each angle. It is smooth, and the same for every date."""
    mass = level - floor
    joint = alpha * mass
    # Fréchet's bounds.
    ends = np.arcsinh([_quantile(df, joint), -_quantile(df, mass - joint)])
    low, high = (np.full(len(_ANGLES), end) for end in ends)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        reached = _probability(np.sinh(middle), _quantile(df, level), df)
        if floor:
            reached -= _probability(np.sinh(middle), _quantile(df, floor), df)
        below = reached < joint
        low[below], high[~below] = middle[below], middle[~below]
    return scipy.interpolate.CubicSpline(_ANGLES, (low + high) / 2)


def _probability(x: Floats, y: float, df: float) -> Floats:
    """Give P(X ≤ x, Y ≤ y) at each angle, by integrating its derivative in ρ up from -1.

    That is Plackett's (1954) identity, and Genz's (2004) for the t.
    """
    nodes, weights = unit_interval(161)
    span, column = _ANGLES + np.pi / 2, x[:, None]
    half = (span[:, None] * nodes / 2).clip(min=1e-100)
    squares = ((column + y) / np.sin(half)) ** 2 / 4 + ((column - y) / np.cos(half)) ** 2 / 4
    if math.isinf(df):
        slopes, overlap = np.exp(-squares / 2), scipy.special.ndtr(y) - scipy.special.ndtr(-x)
    else:
        slopes = np.exp(-df / 2 * np.log1p(squares / df))
        overlap = np.asarray(scipy.special.stdtr(df, y) - scipy.special.stdtr(df, -x), np.float64)
    return overlap.clip(min=0) + span * (slopes @ weights) / (2 * np.pi)


def _quantile(df: float, probability: float) -> float:
    if math.isinf(df):
        return float(scipy.special.ndtri(probability))
    return float(scipy.special.stdtrit(df, probability))
