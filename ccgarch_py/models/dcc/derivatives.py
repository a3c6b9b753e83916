"""The derivatives of the DCC likelihood."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, Table, observe
from ccgarch_py.data.record import Record
from ccgarch_py.inference.layout import Garch, VarianceLayout, variance_layout
from ccgarch_py.models.dcc.recursion import (
    LABELS,
    Innovations,
    check_innovations,
    check_phi,
    correlation_objective,
)
from ccgarch_py.parts.variance.coefficients import check_garch
from ccgarch_py.parts.variance.derivatives import check_filtered, log_variance_slopes
from ccgarch_py.parts.variance.equation import variances


@dataclass(frozen=True, eq=False, repr=False)
class CorrelationDerivatives(Record):
    """The derivatives of the second stage's likelihood, with a row for each date.

    A row is vec of a matrix with one row for α and one for β, so the two alternate.

    Attributes
    ----------
    dlc : ndarray
        The scores, T×2: Nakatani (2010), (5.18).
    dvecP, dvecQ : ndarray
        The derivatives of vec P_t and vec Q_t, T×2N²: (5.19) and (5.20).
    d2lc : ndarray
        The information, T×4: (5.21).
    dfdwd2lc : ndarray
        The cross information with the variance parameters in equation order, T×2k: (5.22). Q̄ and
        z_0 are held fixed.
    """

    dlc: Table
    dvecP: Table
    dvecQ: Table
    d2lc: Table
    dfdwd2lc: Table


def dlc(dcc_para: ArrayLike, B: ArrayLike, u: Data, h: Data, model: str) -> CorrelationDerivatives:
    """Differentiate the second stage's likelihood, date by date.

    Parameters
    ----------
    dcc_para : array_like
        α and β.
    B : array_like
        N×N.
    u : array_like
        The residuals, T×N.
    h : array_like
        The conditional variances, T×N.
    model : {"diagonal", "extended"}

    Returns
    -------
    CorrelationDerivatives

    Examples
    --------
    >>> cc.dlc([0.05, 0.9], B, eps, cc.vector_garch(eps, a, A, B), "diagonal").dfdwd2lc.shape
    (500, 12)
    """
    data, feedback, given = check_filtered(u, "u", B, h)
    cells = np.sort(variance_layout(data.series, model).cells)
    phi = check_phi(dcc_para, "dcc_para")
    innovations = dated_innovations(data, given, phi)
    slopes = log_variance_slopes(data.values, feedback, given, cells).reshape(data.nobs, -1)
    scores, dP, dQ, information, cross, _ = _core.dcc_dated_derivatives(innovations, phi)
    responses = [_core.dcc_response(innovations, phi, weights, slopes, False) for weights in cross]
    mixed = np.stack(responses, axis=2).reshape(data.nobs, -1)
    return CorrelationDerivatives(
        data.by_date(scores, LABELS), *map(data.by_date, (dP, dQ, information, mixed))
    )


def grad_dcc2(param: ArrayLike, dvar: Data, d: float = 1e-5) -> Floats:
    """Give the forward differences of `loglik_dcc2`. `dlc` has the exact derivatives.

    Parameters
    ----------
    param : array_like
        α and β.
    dvar : array_like
        The standardised residuals, T×N.
    d : float
        The step.

    Examples
    --------
    >>> cc.grad_dcc2([0.05, 0.9], z).shape
    (2,)
    """
    data = observe(dvar, "dvar")
    innovations = check_innovations(data, data.values)
    phi, step = check_phi(param, "param"), check_step(d)
    ahead = np.array(
        [correlation_objective(innovations, point) for point in phi + step * np.eye(2)]
    )
    return (ahead - correlation_objective(innovations, phi)) / step


def grad_dcc_full(
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    dcc_para: ArrayLike,
    dvar: Data,
    d: float = 1e-5,
    model: str | None = None,
) -> Table:
    """Give the score of the full DCC log-likelihood at each date.

    The rows add up to the gradient of `loglik_dcc`, so Q̄ and z_0 move with the parameters.

    Parameters
    ----------
    a, A, B : array_like
        The variance parameters.
    dcc_para : array_like
        α and β.
    dvar : array_like
        The residuals, T×N.
    d : float
        R's step. The derivatives are analytic, so it changes nothing.
    model : {"diagonal", "extended"}
        Required. "diagonal" keeps only the diagonals of A and B.

    Returns
    -------
    ndarray or DataFrame
        T×npar, in block order as in R.

    Examples
    --------
    >>> cc.grad_dcc_full(a, A, B, [0.05, 0.9], eps, model="diagonal").shape
    (500, 8)
    """
    check_step(d)
    data, layout, garch, phi = check_dcc_matrices(a, A, B, dcc_para, dvar, model)
    h = variances(data, garch)
    innovations = dated_innovations(data, h, phi)
    slopes = log_variance_slopes(data.values, garch.B, h, np.sort(layout.cells))
    own, *_, weights = _core.dcc_dated_derivatives(innovations, phi)
    through_h = _core.dcc_response(innovations, phi, weights, slopes.reshape(data.nobs, -1), True)
    scores = np.hstack([through_h[:, np.argsort(layout.equation_order)], own])
    return data.by_date(scores, [*layout.labels, *LABELS])


def check_dcc_matrices(
    a: object, A: object, B: object, dcc_para: object, dvar: object, model: object
) -> tuple[Observations, VarianceLayout, Garch, Floats]:
    """Check a model's parameters against data, keeping the coefficients that the model has."""
    given = check_garch(a, A, B)
    data = observe(dvar, "dvar", len(given.a))
    layout = variance_layout(data.series, model)
    return data, layout, layout.unpack(layout.pack(given)), check_phi(dcc_para, "dcc_para")


def check_step(d: object) -> float:
    """Check the step of a finite difference."""
    step = number(d, "d")
    if step == 0 or not math.isfinite(step):
        raise ValueError(f"the step d must be finite and not zero, got {step}")
    return step


def dated_innovations(data: Observations, h: Floats, phi: Floats) -> Innovations:
    """Standardise residuals for derivatives that fill T×N² arrays."""
    check_memory(
        6 * data.nobs * data.series**2,
        "the correlations' derivatives at every date",
        "dcc_estimation gives standard errors without them",
    )
    innovations = check_innovations(data, data.values / np.sqrt(h))
    correlation_objective(innovations, phi)
    return innovations
