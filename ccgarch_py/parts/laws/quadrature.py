"""Takahasi and Mori's (1974) double-exponential rules, for end points and long tails."""

from __future__ import annotations

import functools

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats


@functools.cache
def unit_interval(count: int = 81) -> tuple[Floats, Floats]:
    """Give nodes and weights on (0, 1)."""
    t, step = np.linspace(-3, 3, count, retstep=True)
    nodes = scipy.special.expit(np.pi * np.sinh(t))
    return nodes, step * np.pi * np.cosh(t) * nodes * nodes[::-1]


@functools.cache
def half_line() -> tuple[Floats, Floats]:
    """Give nodes and weights on (0, ∞)."""
    t, step = np.linspace(-3.6, 5.6, 185, retstep=True)
    nodes = np.exp(np.pi / 2 * np.sinh(t))
    return nodes, step * np.pi / 2 * np.cosh(t) * nodes
