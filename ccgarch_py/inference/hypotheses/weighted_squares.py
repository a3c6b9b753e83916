"""The distribution of a weighted sum of independent χ²(1) variables."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Literal

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats


def upper_tail(x: float, weights: Floats) -> float:
    """Give the chance of exceeding x.

    This is Imhof's inversion integral, moved to the line through the saddle point, on which it
    keeps its relative accuracy far into the tail.
    """
    x, weights = x / weights.max(), weights / weights.max()
    if x < 1e-20:
        return 1.0
    c = scipy.optimize.brentq(
        lambda s: np.sum(weights / (1 - 2 * s * weights)) - x - 1 / s, 1e-300, 0.5 - 1e-16
    )
    tilted = weights / (1 - 2 * c * weights)
    width = (2 * tilted @ tilted + c**-2) ** -0.5

    def amplitude(u: float) -> complex:
        return complex(
            np.exp(-np.log(1 - 2j * width * u * tilted).sum() / 2) / (c + 1j * width * u)
        )

    parts: dict[Literal["cos", "sin"], Callable[[float], float]] = {
        "cos": lambda u: amplitude(u).real,
        "sin": lambda u: amplitude(u).imag,
    }
    # The peak apart from the tail, since a slow wave's first cycle would hide it.
    reach = min(max(20, 2 * np.pi / (width * x)), 1e12)
    ends = [0, *np.geomspace(5, reach, 2 + int(np.log10(reach))), np.inf]
    quad = scipy.integrate.quad
    total = sum(
        quad(part, low, high, weight=wave, wvar=width * x, epsabs=1e-10, limit=200)[0]
        for wave, part in parts.items()
        for low, high in itertools.pairwise(ends)
    )
    height = np.exp(-np.log1p(-2 * c * weights).sum() / 2 - c * x)
    return float(np.clip(height * width * total / np.pi, 0, 1))
