"""Hedges, weights and tail risk, from conditional means and covariance matrices."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, switch, tail_probability, vector
from ccgarch_py.data.observations import Column, Observations, Table, observe, require_same_dates
from ccgarch_py.data.tables import as_labelled_row
from ccgarch_py.parts.laws.elliptical import Law

Weights: TypeAlias = ArrayLike | pd.DataFrame | Mapping[Any, float] | None

_SINGULAR = "the matrices of all series together are singular: fit the model with shrinkage"


class Risk(ABC):
    """Results have a row for each date of a fit, or each horizon of a forecast."""

    _law: Law

    @abstractmethod
    def _means(self) -> Observations:
        """Give the conditional means, with the labels of the results."""

    @abstractmethod
    def _covariance_blocks(self, series: Sequence[int]) -> Iterator[Floats]:
        """Give the covariance matrices of some series, a few rows at a time."""

    def hedge_ratio(self, i: Hashable, j: Hashable) -> Column:
        """Give the amount of j to sell, for each unit held of i, that leaves the least variance.

        Parameters
        ----------
        i, j : name or int
            The series, by column name or, unless those are integers, by position from 0.

        Examples
        --------
        >>> round(float(cc.dcc_estimation(dvar=returns).hedge_ratio("DAX", "CAC").mean()), 2)
        0.66
        """
        means = self._means()
        pair = means.positions(i, j)
        blocks = self._covariance_blocks(sorted(set(pair), key=pair.index))
        ratios = np.concatenate([H[:, 0, -1] / H[:, -1, -1] for H in blocks])
        return means.as_column(ratios, "hedge ratio")

    def min_variance_weights(self, long_only: bool = False) -> Table:
        """Give the weights, adding up to 1, of the portfolio with the least variance.

        Parameters
        ----------
        long_only : bool
            Allow no negative weight.

        Examples
        --------
        >>> tomorrow = cc.dcc_estimation(dvar=returns).forecast(1)
        >>> tomorrow.min_variance_weights(long_only=True).round(2)
                 DAX   SMI   CAC  FTSE
        horizon
        1        0.0  0.05  0.24  0.71
        """
        means = self._means()
        solve = _long_only if switch(long_only, "long_only") else _unrestricted
        weights = np.vstack(
            [solve(cholesky(H)) for H in self._covariance_blocks(range(means.series))]
        )
        return means.by_series(weights / weights.sum(axis=1, keepdims=True))

    def value_at_risk(self, weights: Weights = None, alpha: float = 0.05) -> Column:
        """Give the loss that a portfolio exceeds with probability `alpha`, as a positive number.

        Parameters
        ----------
        weights : array_like or dict, optional
            The holdings of the series, or a row of them for each date. By default 1/N of each.
        alpha : float
            The tail's probability: 0.01 for a 99% VaR.

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns, dist="t").forecast(1).value_at_risk(alpha=0.01).round(2)
        horizon
        1    3.13
        Name: VaR, dtype: float64
        """
        return self._loss(weights, self._law.quantile(tail_probability(alpha)), "VaR")

    def expected_shortfall(self, weights: Weights = None, alpha: float = 0.05) -> Column:
        """Give the mean of the losses beyond `value_at_risk`, whose arguments it takes."""
        return self._loss(weights, self._law.tail_mean(tail_probability(alpha)), "ES")

    def _loss(self, weights: Weights, factor: float, name: str) -> Column:
        means = self._means()
        w, variances, first = check_weights(weights, means), np.empty(means.nobs), 0
        held = np.flatnonzero(w.any(axis=0))
        for H in self._covariance_blocks(held.tolist()):
            rows = slice(first, first := first + len(H))
            variances[rows] = np.einsum("ti,tij,tj->t", w[rows, held], H, w[rows, held])
        expected = np.einsum("ti,ti->t", w, means.values)
        return means.as_column(-expected - factor * np.sqrt(variances.clip(min=0)), name)


def check_weights(weights: Weights, like: Observations) -> Floats:
    """Give a row of holdings for each row of the data."""
    n, weights = like.series, as_labelled_row(weights, "weights")
    if weights is None:
        w = np.full(n, 1 / n)
    elif isinstance(weights, Mapping | pd.Series):
        keys, amounts = [key for key, _ in weights.items()], [x for _, x in weights.items()]
        holdings = vector(amounts, "weights")
        w = np.bincount(like.positions(*keys), holdings, n).astype(float)
    elif np.ndim(np.asarray(weights, dtype=object)) == 2:
        rows = observe(weights, "weights", n)
        if rows.nobs > 1:
            require_same_dates(rows, like)
        w = (
            rows.values
            if rows.names is None
            else rows.values[:, like.order_of(rows.names, "weights")]
        )
    else:
        w = vector(weights, "weights", n)
    if not w.any():
        raise ValueError("weights are all zero, so the portfolio holds nothing")
    return np.broadcast_to(w, like.values.shape)


def cholesky(matrices: Floats) -> Floats:
    """Factorise a fit's matrices."""
    try:
        return np.asarray(np.linalg.cholesky(matrices), dtype=float)
    except np.linalg.LinAlgError:
        raise ValueError(_SINGULAR) from None


def whitened(z: Floats, correlations: Floats) -> Floats:
    """Multiply each row by the inverse symmetric root of its matrix."""
    values, vectors = np.linalg.eigh(correlations)
    if values.min() < 1e-12:
        raise ValueError(_SINGULAR)
    return np.einsum("tij,tj->ti", vectors, np.einsum("tij,ti->tj", vectors, z) / np.sqrt(values))


def _unrestricted(factors: Floats) -> Floats:
    half = np.linalg.solve(factors, np.ones((*factors.shape[:2], 1)))
    return np.linalg.solve(factors.swapaxes(1, 2), half)[:, :, 0]


def _long_only(factors: Floats) -> Floats:
    """Minimise ½·x'Hx - 1'x over x ≥ 0, whose solution is proportional to the weights."""
    from scipy.optimize import nnls

    factors = factors / factors.max(axis=(1, 2), keepdims=True)
    targets = np.linalg.solve(factors, np.ones((*factors.shape[:2], 1)))[:, :, 0]
    return np.array([nnls(L.T, b)[0] for L, b in zip(factors, targets, strict=True)])
