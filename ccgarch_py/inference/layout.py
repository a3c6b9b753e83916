"""Where each parameter stands in a vector, what it is called, and what unit it has.

Block order is a, then A, B and G, each lag in turn (diagonals, or vec). Equation order is a_i, row
i of A and row i of B, for each i in turn. Correlations follow either, as the lower triangle by
columns.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices, option
from ccgarch_py.data.saving.stored import stored

MODELS = ("diagonal", "extended")
# The core's sources of regressors: ε², h, and ε² after a fall or a rise.
_SOURCES = SQUARE, VARIANCE, FALL, RISE = range(4)
# (to, from) positions of series, ordered by sender.
Links: TypeAlias = tuple[tuple[int, int], ...]


class Garch(NamedTuple):
    """The coefficients of h_t = a + Σ_j (A_j + G_j·diag(ε_{t-j} < 0))·ε²_{t-j} + B_j·h_{t-j}.

    Each matrix has its lags side by side, as in A = [A_1 ... A_q].
    """

    a: Floats
    A: Floats
    B: Floats
    G: Floats | None = None

    @property
    def order(self) -> tuple[int, int]:
        """The lags of B and of A."""
        return self.B.shape[1] // len(self.a), self.A.shape[1] // len(self.a)

    def has_spillovers(self) -> bool:
        """Tell whether a matrix has an entry off its diagonal."""
        matrices = by_lag(np.hstack([x for x in self[1:] if x is not None]))
        return bool(np.count_nonzero(matrices) > np.count_nonzero(matrices.diagonal(0, 1, 2)))

    def expected(self) -> Garch:
        """Give the equation that the means of h and ε² obey, under symmetric innovations."""
        arch = self.A if self.G is None else self.A + self.G / 2
        lags = max(self.order)
        return Garch(self.a, padded(arch, lags), padded(self.B, lags))


def links_of(mask: np.ndarray) -> Links:
    """List a mask's entries off the diagonal, since every model has those on it."""
    return tuple((i, j) for j, i in np.argwhere(mask.T).tolist() if i != j)


def every_link(series: int) -> Links:
    """List the links between all the series."""
    return links_of(np.ones((series, series), bool))


def by_lag(matrices: Floats) -> Floats:
    """Turn matrices side by side into a stack of them."""
    n = len(matrices)
    return matrices.reshape(n, -1, n).swapaxes(0, 1)


def padded(matrices: Floats, lags: int) -> Floats:
    """Cut matrices side by side to a number of lags, or add zeros."""
    result = np.zeros((len(matrices), len(matrices) * lags))
    result[:, : matrices.shape[1]] = matrices[:, : result.shape[1]]
    return result


@stored("variance layout")
@dataclass(frozen=True)
class VarianceLayout:
    """The variance parameters θ of a model, in block order."""

    series: int
    extended: bool
    p: int = 1  # lags of B
    q: int = 1  # lags of A and G
    leverage: bool = False
    links: Links = ()  # the spillovers in A of a model that is otherwise diagonal

    @property
    def size(self) -> int:
        """The number of parameters."""
        each = self.series if self.extended else 1
        per_cell = self.p + self.q * (1 + self.leverage)
        return self.series * (1 + each * per_cell) + self.q * len(self.links)

    @property
    def all_links(self) -> Links:
        """The pairs of series that some parameter links."""
        return every_link(self.series) if self.extended else self.links

    @property
    def lags(self) -> int:
        """The variance equation's longest lag."""
        return max(self.p, self.q)

    @property
    def simplest(self) -> VarianceLayout:
        """The diagonal GARCH(1,1) of as many series."""
        return variance_layout(self.series, "diagonal")

    @functools.cached_property
    def _entries(self) -> tuple[Indices, Indices, Indices, Indices]:
        """The source, lag from 0, row and column of each parameter after a."""
        n = self.series
        cells = np.ones((n, n), bool) if self.extended else np.eye(n, dtype=bool)
        linked = cells.copy()
        for link in self.links:
            linked[link] = True
        counts = {SQUARE: self.q, VARIANCE: self.p, FALL: self.q * self.leverage}
        blocks = []
        for source, count in counts.items():
            columns, rows = np.nonzero((linked if source == SQUARE else cells).T)
            blocks += [np.broadcast_arrays(source, lag, rows, columns) for lag in range(count)]
        sources, lags, rows, columns = np.hstack(blocks)
        return sources, lags, rows, columns

    def _terms(self, sources: Indices) -> Indices:
        n, (_, lags, rows, columns) = self.series, self._entries
        regressors = 1 + (lags * len(_SOURCES) + sources) * n + columns
        return np.column_stack([np.r_[:n, rows], np.r_[[0] * n, regressors]])

    @functools.cached_property
    def terms(self) -> Indices:
        """Each parameter's equation and regressor, as the core takes them."""
        return self._terms(self._entries[0])

    def of(self, source: int) -> Indices:
        """Find the parameters that multiply one source."""
        return self.series + np.flatnonzero(self._entries[0] == source)

    @functools.cached_property
    def search_terms(self) -> Indices:
        """The terms of `for_search`, whose bounds are a box."""
        sources = self._entries[0]
        return self._terms(np.where(self._has_fall, RISE, sources))

    @functools.cached_property
    def _has_fall(self) -> Indices:
        """Which parameters after a are entries of A that have one of G beside them."""
        sources, _, rows, columns = self._entries
        return self.leverage & (sources == SQUARE) & (self.extended | (rows == columns))

    def regressors_of(self, equation: int) -> list[tuple[int, int, int]]:
        """List the source, lag and series of an equation's `search_terms`, but for its constant."""
        _, lags, rows, columns = self._entries
        sources = np.where(self._has_fall, RISE, self._entries[0])
        found = np.column_stack([sources, lags + 1, columns])[rows == equation]
        return [(source, lag, series) for source, lag, series in found.tolist()]

    def for_search(self, point: Floats, sign: int = 1) -> Floats:
        """Replace G by A + G, the effect of a fall, along the last axis. A sign of -1 undoes it."""
        if not self.leverage:
            return point
        changed = point.copy()
        rises = self.series + np.flatnonzero(self._has_fall)
        changed[..., self.of(FALL)] += sign * point[..., rises]
        return changed

    @functools.cached_property
    def cells(self) -> Indices:
        """Each parameter's position in a GARCH(1,1)'s [a A B], read by rows."""
        return self.terms[:, 0] * (2 * self.series + 1) + self.terms[:, 1]

    @functools.cached_property
    def equation_order(self) -> Indices:
        """The permutation that takes a GARCH(1,1)'s block order to equation order."""
        return np.argsort(self.cells)

    @functools.cached_property
    def labels(self) -> tuple[str, ...]:
        """R's names for the parameters. Later lags end in ".L2", ".L3" and so on."""
        entries = zip(*(x.tolist() for x in self._entries), strict=True)
        return tuple(f"a{i + 1}" for i in range(self.series)) + tuple(
            entry_label("ABG"[source], i, j, self.series) + (f".L{lag + 1}" if lag else "")
            for source, lag, i, j in entries
        )

    def pack(self, garch: Garch) -> Floats:
        """Pick θ from the coefficients. Those that are absent count as zero."""
        n, (sources, lags, rows, columns) = self.series, self._entries
        matrices = np.zeros((3, n, n * max(self.lags, *garch.order)))
        for into, given in zip(matrices, garch[1:], strict=True):
            if given is not None:
                into[:, : given.shape[1]] = given
        return np.concatenate([garch.a, matrices[sources, rows, lags * n + columns]])

    def unpack(self, theta: Floats) -> Garch:
        """Spread θ over the coefficients. Without lags of h, B is one matrix of zeros."""
        n, (sources, lags, rows, columns) = self.series, self._entries
        matrices = np.zeros((3, n, n * self.lags), dtype=theta.dtype)
        matrices[sources, rows, lags * n + columns] = theta[n:]
        A, G = matrices[[SQUARE, FALL], :, : n * self.q]
        B = matrices[VARIANCE, :, : n * max(self.p, 1)].copy()
        return Garch(theta[:n].copy(), A, B, G if self.leverage else None)

    def units(self, scale: Floats) -> Floats:
        """Give the factors by which θ grows when each series is multiplied by its scale."""
        squares, (_, _, rows, columns) = scale**2, self._entries
        return np.concatenate([squares, squares[rows] / squares[columns]])

    def state(self, level: Floats, eps: Floats | None = None, h: Floats | None = None) -> Floats:
        """Give the core's regressors after these dates, before which ε² and h were at `level`."""
        filtered = np.tile(np.outer([1, 1, 0.5, 0.5], level), (self.lags, 1, 1))
        if eps is not None and h is not None:
            eps, h = eps[::-1][: self.lags], h[::-1][: self.lags]
            recent = [eps**2, h, eps**2 * (eps < 0), eps**2 * (eps > 0)]
            filtered[: len(eps)] = np.stack(recent, axis=1)
        return np.append(1.0, filtered)


def variance_layout(
    series: int, model: object, order: tuple[int, int] = (1, 1), leverage: bool = False
) -> VarianceLayout:
    """Look up the layout of a model by its name."""
    return _layout(series, option(model, "model", MODELS) == "extended", *order, leverage)


_layout = functools.lru_cache(maxsize=32)(VarianceLayout)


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


def normalized(covariances: Floats) -> Floats:
    """Scale the matrices along the last two axes to a unit diagonal."""
    variances = covariances.diagonal(0, -2, -1)
    return covariances / np.sqrt(variances[..., :, None] * variances[..., None, :])


def correlation_labels(n: int, matrix: str = "R") -> tuple[str, ...]:
    """Give R's names for the free entries of a correlation matrix."""
    return tuple(entry_label(matrix, i, j, n) for i, j in zip(*pairs(n), strict=True))


def entry_label(matrix: str, i: int, j: int, n: int) -> str:
    """Name an entry of an n×n matrix, counting from 1."""
    return f"{matrix}{i + 1}{'_' if n >= 10 else ''}{j + 1}"
