"""The moments of a copula's pairs, as power series in its correlation ρ.

A Student pair is a normal one times a random scale. Given the scale, Mehler's formula says that
E f(x)·g(y) = Σ f_k·g_k·ρ^k, where f_k and g_k are the functions' Hermite coefficients.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
import scipy
from numpy.polynomial.polynomial import polyval

from ccgarch_py.data.arguments import Floats

_TERMS, _NEGLIGIBLE = 120, 1e-9
_NORMALS = np.linspace(-16, 16, 641)
_SCALE_SCORES = np.linspace(-11, 6, 35)


class Expansion:
    """The coefficients of each series' z as a function of its shock."""

    def __init__(self, df: float, innovation: Callable[[int, Floats], Floats]) -> None:
        self._scales, self._weights = _mixing(df)
        self._innovation = innovation
        self._known: dict[int, Floats] = {}

    def correlations(self, P: Floats, series: Sequence[int]) -> Floats:
        """Give the correlations of z, from those of these series' shocks in the last two axes."""
        result = P.copy()
        for (a, i), (b, j) in itertools.combinations(enumerate(series), 2):
            series_in_rho = self._weights @ (self._of(i) * self._of(j))
            result[..., a, b] = result[..., b, a] = _evaluated(series_in_rho, P[..., a, b])
        return result

    def mean_below(self, rho: Floats, target: int, limit: float) -> Floats:
        """Give the mean of z times the indicator that another series' shock is below a limit."""
        edges = limit / self._scales
        slopes = _hermite_functions(edges)[:, :-1] / np.sqrt(np.arange(1, _TERMS))
        indicator = np.column_stack([scipy.special.ndtr(edges), -slopes])
        return _evaluated(self._weights @ (self._of(target) * indicator), rho)

    def _of(self, series: int) -> Floats:
        """Give a row of coefficients for each scale."""
        if series not in self._known:
            values = self._innovation(series, np.outer(self._scales, _NORMALS))
            self._known[series] = values @ _projection()
        return self._known[series]


def _evaluated(coefficients: Floats, rho: Floats) -> Floats:
    needed = np.flatnonzero(np.abs(coefficients) > _NEGLIGIBLE).max(initial=0) + 1
    return np.asarray(polyval(rho, coefficients[:needed]))


def _mixing(df: float) -> tuple[Floats, Floats]:
    """Give values of √((ν-2)/χ²), and their weights."""
    if math.isinf(df):
        return np.ones(1), np.ones(1)
    weights = np.exp(-(_SCALE_SCORES**2) / 2)
    halves = scipy.special.gammaincinv(df / 2, scipy.special.ndtr(_SCALE_SCORES))
    return np.sqrt((df - 2) / (2 * halves)), weights / weights.sum()


@functools.cache
def _projection() -> Floats:
    return _hermite_functions(_NORMALS) * (_NORMALS[1] - _NORMALS[0])


def _hermite_functions(x: Floats) -> Floats:
    """Give the normal density times each orthonormal Hermite polynomial, in columns."""
    columns = [np.zeros_like(x), np.exp(-x * x / 2) / math.sqrt(2 * math.pi)]
    for k in range(1, _TERMS):
        columns.append((x * columns[-1] - math.sqrt(k - 1) * columns[-2]) / math.sqrt(k))
    return np.column_stack(columns[1:])
