"""Tests of constant conditional correlations."""

from __future__ import annotations

import math

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, option, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, observe
from ccgarch_py.data.screening import require_size
from ccgarch_py.inference.hypotheses.regression import explained_squares, quadratic_form
from ccgarch_py.inference.hypotheses.results import HypothesisTest, chi_squared_test
from ccgarch_py.inference.layout import pairs
from ccgarch_py.models.ccc.search import search_ccc
from ccgarch_py.models.stcc.transition import check_variables
from ccgarch_py.parts.correlations.likelihood import TransitionLikelihood
from ccgarch_py.parts.variance.estimation.likelihood import ConstantLikelihood
from ccgarch_py.parts.variance.estimation.prepared import (
    PreparedReturns,
    VectorOptions,
    check_joint_parameters,
    prepare,
)
from ccgarch_py.parts.variance.estimation.search import fit_first_stage


def constancy_test(
    dvar: Data,
    method: str = "engle-sheppard",
    tr_var: Data | None = None,
    *,
    lags: int | None = None,
    model: str = "diagonal",
) -> HypothesisTest:
    """Test whether the conditional correlations are constant.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×N, in any unit.
    method : {"engle-sheppard", "tse", "stcc"}
        Engle and Sheppard (2001) regress the products of decorrelated residuals on their own lags,
        against DCC. Tse's (2000) LM test lets each correlation follow its pair's last product.
        Silvennoinen and Teräsvirta's (2005) lets all move with `tr_var`, and assumes normality.
    tr_var : array_like or "time", optional
        For "stcc": the transition variable, as in `stcc_estimation`.
    lags : int, optional
        For "engle-sheppard": 5 by default.
    model : {"diagonal", "extended"}
        The variance equation under the null.

    Returns
    -------
    HypothesisTest
        With `lags` degrees of freedom for Engle and Sheppard's, and N(N-1)/2 for the others.

    Examples
    --------
    >>> print(cc.constancy_test(returns, "stcc", "time"))
    H0: the correlations of DAX, SMI, CAC and FTSE are constant (against a smooth transition)
    statistic = 34.0411, df = 6, p-value = 6.605e-06
    """
    option(method, "method", ("engle-sheppard", "tse", "stcc"))
    if (method == "stcc") != (tr_var is not None):
        raise ValueError("method='stcc' needs tr_var, and no other method takes it")
    if method != "engle-sheppard" and lags is not None:
        raise ValueError("lags belongs to method='engle-sheppard'")
    prepared = prepare(observe(dvar, "dvar"), VectorOptions(model), "constancy_test", series=2)
    data, df = prepared.data, math.comb(prepared.data.series, 2)
    if method == "engle-sheppard":
        df = 5 if lags is None else whole_number(lags, "lags", least=1)
        statistic, against = _engle_sheppard(prepared, df), "dependence on their own past"
    elif method == "tse":
        statistic, against = _tse(prepared), "dependence on the last product of returns"
    else:
        variable = check_variables({"tr_var": tr_var}, data)
        statistic, against = _against_transition(prepared, variable), "a smooth transition"
    null = f"the correlations of {data.listed()} are constant (against {against})"
    return chi_squared_test(statistic, df, null)


def _engle_sheppard(prepared: PreparedReturns, lags: int) -> float:
    """Leave out the intercept's degree of freedom: the estimate of R makes every mean zero."""
    data, n = prepared.data, prepared.data.series
    require_size(data, 4 * (lags + 1), 2, f"a test with {lags} lags")
    check_memory(3 * data.nobs * n + lags**2, "constancy_test", "use fewer lags")
    found = fit_first_stage(prepared, None)
    prepared.status(found.point, found.converged).announce()
    z = prepared.standardized(found.point)
    values, vectors = np.linalg.eigh(z.T @ z / len(z))
    white = z @ (vectors / np.sqrt(values)) @ vectors.T
    products = np.zeros((lags + 1, lags + 1))
    for i, j in zip(*pairs(n), strict=True):
        window = np.lib.stride_tricks.sliding_window_view(white[:, i] * white[:, j], lags + 1)
        products += window.T @ window
    explained = quadratic_form(products[-1, :-1], products[:-1, :-1])
    return (data.nobs - lags) * math.comb(n, 2) * explained / float(products[-1, -1] - explained)


def _tse(prepared: PreparedReturns) -> float:
    """Use the outer product of the scores, as Tse does."""
    point = _constant_fit(prepared)
    scores = ConstantLikelihood(prepared.eps).scores(prepared.layout.terms, point)
    rows, columns = pairs(prepared.data.series)
    moved = (
        scores[1:, prepared.layout.size :] * prepared.eps[:-1, rows] * prepared.eps[:-1, columns]
    )
    every = np.hstack([scores, np.pad(moved, [(1, 0), (0, 0)])]).T
    ones = np.ones(prepared.data.nobs)
    return max(explained_squares(ones, every) - explained_squares(ones, scores.T), 0)


def _against_transition(prepared: PreparedReturns, variable: Floats) -> float:
    """Test P_t = P1 + s_t·P2: two equal states, under a G that is linear in s."""
    point, k = _constant_fit(prepared), prepared.layout.size
    G = 0.01 + 0.98 * (variable - variable.min()) / np.ptp(variable)
    both = np.concatenate([point, point[k:], [1, 0]])
    scores, information = TransitionLikelihood(prepared.eps, scipy.special.logit(G)).derivatives(
        prepared.layout.terms, both
    )
    score, information = scores.sum(axis=0)[:-2], information[:-2, :-2]
    null = np.vstack([np.eye(len(point)), np.eye(len(point))[k:]])
    # The null's own scores are zero unless an estimate is on a bound, and are no evidence.
    nuisance = quadratic_form(score @ null, null.T @ information @ null)
    return max(quadratic_form(score, information) - nuisance, 0)


def _constant_fit(prepared: PreparedReturns) -> Floats:
    count = prepared.layout.size + 2 * math.comb(prepared.data.series, 2)
    check_joint_parameters(count, prepared.data, "use method='engle-sheppard'", most=2000)
    require_size(prepared.data, 2 * count, 2, "this LM test")
    found = search_ccc(prepared, None, None)
    prepared.status(found.point[: prepared.layout.size], found.converged).announce()
    return found.point
