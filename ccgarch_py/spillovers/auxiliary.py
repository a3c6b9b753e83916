"""The auxiliary regressions of the NT and HH tests: Nakatani (2010), 3.3."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.hypotheses.regression import explained_squares, residuals
from ccgarch_py.parts.variance.estimation.prepared import PreparedReturns

_OWN = 3  # the regressors of a series' own GARCH(1,1) come first


@dataclass(frozen=True)
class NullFit:
    """Univariate GARCH(1,1) fits. Regressors are rows, and dates run along them."""

    eps: Floats
    h: Floats
    feedback: Floats  # the diagonal of B

    @classmethod
    def at(cls, prepared: PreparedReturns, theta: Floats) -> Self:
        """Take estimates for `prepared.eps`."""
        return cls(prepared.eps, prepared.filter(theta), theta[2 * prepared.data.series :])

    @property
    def series(self) -> int:
        """The number of series."""
        return len(self.feedback)

    def nt(self, i: int, with_products: bool = False) -> tuple[float, float, Floats]:
        """Give the plain and robust statistics for spillovers into i, and the robust products."""
        return _core.nt_regressions(self.eps, self.h, i, self.feedback[i], with_products)

    def nt_by_source(self, i: int, robust: bool) -> list[float]:
        """Give the statistic of each other series, allowing for spillovers from the rest."""
        u, k = self._surprises[i], self._slopes(i, self._columns(i))
        statistics = []
        for first in range(_OWN, len(k), 2):
            own, rest = k[first : first + 2], np.delete(k, [first, first + 1], axis=0)
            partial = residuals(own, rest)
            statistics.append(regress_ones(u * partial) if robust else _t_r_squared(u, partial))
        return statistics

    def hh(self, i: int) -> float:
        """Give the HH statistic for spillovers into i."""
        columns = self._columns(i)
        regressors = np.vstack([self._slopes(i, columns[:_OWN]), self._lagged[columns[_OWN:]]])
        return _t_r_squared(self._surprises[i], regressors)

    @cached_property
    def _surprises(self) -> Floats:
        return np.ascontiguousarray((self.eps**2 / self.h - 1).T)

    @cached_property
    def _lagged(self) -> Floats:
        squares = self.eps**2
        current = np.column_stack([np.ones(len(squares)), squares, self.h])
        return np.vstack([np.concatenate([[1], np.tile(squares.mean(axis=0), 2)]), current[:-1]]).T

    def _columns(self, i: int) -> list[int]:
        """List the entries of (1, ε², h): series i's own, then a pair for each other series."""
        order = [i, *(j for j in range(self.series) if j != i)]
        return [0, *(column for j in order for column in (1 + j, 1 + self.series + j))]

    def _slopes(self, i: int, columns: list[int]) -> Floats:
        """Give k = ∂ln h_i/∂θ for the coefficients of the given entries in equation i."""
        terms = np.array([(i, column) for column in columns])
        theta = np.where(terms[:, 1] == 1 + self.series + i, self.feedback[i], 0)
        every = np.arange(len(columns))
        slopes = _core.variance_derivatives(self.eps, terms, theta, self.h, np.array([i]), every)
        return np.divide(slopes.T, self.h[:, i], order="C")


def regress_ones(products: Floats) -> float:
    """Give T - SSR of a regression of 1 on the products: Wooldridge's (1990) robust statistic."""
    return explained_squares(np.ones(products.shape[1]), products)


def _t_r_squared(y: Floats, regressors: Floats) -> float:
    """Give T times the uncentred R² of a regression without an intercept."""
    return len(y) * explained_squares(y, regressors) / float(y @ y)
