"""The variance equation's parameters, and the variances that they give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, vector, whole_number
from ccgarch_py.data.observations import Column, Data, Observations, Table, observe
from ccgarch_py.data.record import Record
from ccgarch_py.inference.layout import (
    MODELS,
    Garch,
    VarianceLayout,
    by_lag,
    unpack_correlations,
    variance_layout,
)
from ccgarch_py.parts.variance.coefficients import check_equation, check_univariate, layout_for


@dataclass(frozen=True, eq=False)
class ParameterMatrices(Record):
    """The parameters of a constant-correlation model, as matrices.

    Attributes
    ----------
    a : ndarray
    A, B : ndarray
        N×N, or with several lags a stack of such matrices.
    R : ndarray or None
        None where no correlations were given.
    G : ndarray or None
        The leverage terms, shaped like A.
    """

    _components = ("a", "A", "B", "R")

    a: Floats
    A: Floats
    B: Floats
    R: Floats | None
    G: Floats | None = None


def as_matrices(garch: Garch, R: Floats | None) -> ParameterMatrices:
    """Give coefficients in the form that users pass."""

    def stacked(x: Floats) -> Floats:
        return x if x.shape[1] == len(x) else by_lag(x).copy()

    G = None if garch.G is None else stacked(garch.G)
    return ParameterMatrices(garch.a, stacked(garch.A), stacked(garch.B), R, G)


def vector_garch(
    dvar: Data, a: ArrayLike, A: ArrayLike, B: ArrayLike, *, leverage: ArrayLike | None = None
) -> Table:
    """Filter the conditional variances h_t = a + A·ε²_{t-1} + B·h_{t-1}.

    The pre-sample ε² and h are the column means of ε².

    Parameters
    ----------
    dvar : array_like
        The residuals ε, T×N.
    a : array_like
        N intercepts.
    A, B : array_like
        N×N, or lists of such matrices, one for each lag.
    leverage : array_like, optional
        G, shaped like A: what a negative residual's square adds besides.

    Returns
    -------
    ndarray or DataFrame
        T×N.

    Examples
    --------
    >>> cc.vector_garch([[1, 2], [3, 0]], [0.1, 0.1], 0.1 * np.eye(2), 0.8 * np.eye(2))
    array([[4.6 , 1.9 ],
           [3.88, 2.02]])
    """
    garch = check_equation(a, A, B, leverage=leverage)
    data = observe(dvar, "dvar", len(garch.a))
    return data.by_series(variances(data, garch))


def uni_vola(a: ArrayLike, u: Data) -> Column:
    """Filter the conditional variances of a univariate GARCH(1,1).

    Parameters
    ----------
    a : array_like
        The intercept and the ARCH and GARCH coefficients.
    u : array_like
        The residuals.

    Returns
    -------
    ndarray or Series

    Examples
    --------
    >>> cc.uni_vola([0.1, 0.1, 0.8], [1, 3])
    array([4.6 , 3.88])
    """
    data = observe(u, "u", series=1)
    return data.as_column(variances(data, check_univariate(a, "a"))[:, 0])


def p_mat(para: ArrayLike, model: str, ndim: int) -> ParameterMatrices:
    """Turn a vector of root parameters into matrices.

    Parameters
    ----------
    para : array_like
        The square roots of a, A and B in block order, then optionally the correlations.
    model : {"diagonal", "extended", "ECCC.neg"}
        "ECCC.neg" is the extended model with B given plainly, so that it may be negative.
    ndim : int
        The number of series.

    Returns
    -------
    ParameterMatrices

    Examples
    --------
    >>> cc.p_mat([0.1, 0.2, 0.3, 0.3, 0.9, 0.9, 0.4], "diagonal", 2).a
    array([0.01, 0.04])
    """
    signed = option(model, "model", [*MODELS, "ECCC.neg"]) == "ECCC.neg"
    n = whole_number(ndim, "ndim", least=1)
    given = vector(para, "para")
    size = 3 * n if model == "diagonal" else n * (2 * n + 1)
    complete = size + n * (n - 1) // 2
    if len(given) not in (size, complete):
        raise ValueError(
            f"para must hold the {size} variance parameters of this model, or {complete} with the "
            f"correlations, got {len(given)}"
        )
    layout = variance_layout(n, "extended" if signed else model)
    a, A, B, _ = layout.unpack(given[:size] ** 2)
    return ParameterMatrices(
        a,
        A,
        layout.unpack(given[:size]).B if signed else B,
        unpack_correlations(given[size:], n) if len(given) == complete else None,
    )


def variances(data: Observations, garch: Garch) -> Floats:
    """Filter h, and refuse parameters under which it is not a variance."""
    layout = layout_for(garch)
    h = _core.filter_variances(data.values, layout.terms, layout.pack(garch))
    if not (h.min() > 0 and h.max() < np.inf):
        row, column = np.argwhere(~((h > 0) & (h < np.inf)))[0]
        raise ValueError(
            f"a, A and B give {data.name_of(column)} the variance {h[row, column]:.6g} at "
            f"{data.date_of(row)}; it must be positive and finite"
        )
    return h


def ccc_objective(eps: Floats, layout: VarianceLayout, point: Floats) -> float:
    """Give the negative log-likelihood at θ and the correlations after it, or with R = I."""
    return float(_core.ccc_objective(eps, layout.terms, point[None])[0])
