"""Where each parameter stands in a vector, what it is called, and what unit it has.

Block order is a, then A, then B (diagonals, or vec). Equation order is a_i, row i of A and row i
of B, for each i in turn. Correlations follow either, as the lower triangle by columns.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices, option

MODELS = ("diagonal", "extended")


class Garch(NamedTuple):
    """The coefficients of h_t = a + A·ε²_{t-1} + B·h_{t-1}."""

    a: Floats
    A: Floats
    B: Floats

    def table(self) -> Floats:
        """Give [a A B], whose row i multiplies (1, ε²_{t-1}, h_{t-1}) in equation i."""
        return np.column_stack(self)

    def has_spillovers(self) -> bool:
        """Tell whether A or B has an entry off its diagonal."""
        return any(np.count_nonzero(x) > np.count_nonzero(x.diagonal()) for x in (self.A, self.B))


@dataclass(frozen=True, eq=False)
class VarianceLayout:
    """The variance parameters θ of a model, in block order."""

    series: int
    extended: bool
    terms: Indices  # each parameter's row and column in [a A B]

    @property
    def size(self) -> int:
        """The number of parameters."""
        return len(self.terms)

    @functools.cached_property
    def cells(self) -> Indices:
        """Each parameter's position in [a A B] read by rows."""
        return self.terms[:, 0] * (2 * self.series + 1) + self.terms[:, 1]

    @functools.cached_property
    def equation_order(self) -> Indices:
        """The permutation that takes block order to equation order."""
        return np.argsort(self.cells)

    @functools.cached_property
    def labels(self) -> tuple[str, ...]:
        """R's names for the parameters."""
        n = self.series
        return tuple(
            f"a{i + 1}" if column == 0 else _label("AB"[column > n], i, (column - 1) % n, n)
            for i, column in self.terms.tolist()
        )

    def pack(self, garch: Garch) -> Floats:
        """Pick θ from the coefficients."""
        return garch.table().ravel()[self.cells]

    def unpack(self, theta: Floats) -> Garch:
        """Spread θ over the coefficients."""
        n = self.series
        table = np.zeros((n, 2 * n + 1))
        table.flat[self.cells] = theta
        return Garch(table[:, 0].copy(), table[:, 1 : n + 1].copy(), table[:, n + 1 :].copy())

    def units(self, scale: Floats) -> Floats:
        """Give the factors by which θ grows when each series is multiplied by its scale."""
        squares = scale**2
        of_regressors = np.concatenate([[1.0], squares, squares])
        return squares[self.terms[:, 0]] / of_regressors[self.terms[:, 1]]


def variance_layout(series: int, model: object) -> VarianceLayout:
    """Look up the layout of a model by its name."""
    return _layout(series, option(model, "model", MODELS) == "extended")


@functools.lru_cache(maxsize=32)
def _layout(n: int, extended: bool) -> VarianceLayout:
    own = np.arange(n)
    rows, columns = (np.tile(own, n), np.repeat(own, n)) if extended else (own, own)
    equations = np.concatenate([own, rows, rows])
    regressors = np.concatenate([np.zeros_like(own), 1 + columns, 1 + n + columns])
    return VarianceLayout(n, extended, np.column_stack([equations, regressors]))


@functools.lru_cache(maxsize=32)
def pairs(n: int) -> tuple[Indices, Indices]:
    """List the rows and columns of the strict lower triangle, by columns."""
    columns, rows = np.triu_indices(n, 1)
    return rows, columns


def pack_correlations(R: Floats) -> Floats:
    """Pick the free entries of a correlation matrix."""
    return R[pairs(len(R))]


def unpack_correlations(rho: Floats, n: int) -> Floats:
    """Build a symmetric matrix with a unit diagonal from its free entries."""
    rows, columns = pairs(n)
    R = np.eye(n)
    R[rows, columns] = R[columns, rows] = rho
    return R


def correlation_labels(n: int) -> tuple[str, ...]:
    """Give R's names for the free entries of a correlation matrix."""
    return tuple(_label("R", i, j, n) for i, j in zip(*pairs(n), strict=True))


def _label(matrix: str, i: int, j: int, n: int) -> str:
    return f"{matrix}{i + 1}{'_' if n >= 10 else ''}{j + 1}"
