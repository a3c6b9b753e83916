"""The second stage's derivatives by R's formulas (D3), without their Kronecker products."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Data, Observations
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.models.dcc.derivatives import CorrelationDerivatives, dated_innovations
from ccgarch_py.models.dcc.recursion import LABELS, check_phi
from ccgarch_py.parts.variance.derivatives import check_filtered, variance_slopes


class Derivatives(NamedTuple):
    """The components of `dlc`, with a first axis for the dates and a last one for α and β."""

    scores: Floats
    dP: Floats
    dQ: Floats
    information: Floats
    cross: Floats


def dlc(dcc_para: ArrayLike, B: ArrayLike, u: Data, h: Data, model: str) -> CorrelationDerivatives:
    """Give R's derivatives of the second stage, which are not those of its likelihood (D3).

    Examples
    --------
    >>> arguments = [0.05, 0.9], B, eps, cc.vector_garch(eps, a, A, B), "diagonal"
    >>> np.allclose(compat.dlc(*arguments).dlc, cc.dlc(*arguments).dlc, rtol=0.1)
    False
    """
    data, feedback, given = check_filtered(u, "u", B, h)
    cells = np.sort(variance_layout(data.series, model).cells)
    slopes = variance_slopes(data.values, feedback, given, cells)
    scores, *others = r_derivatives(data, given, slopes, check_phi(dcc_para, "dcc_para"))
    rows = (data.by_date(x.reshape(data.nobs, -1)) for x in others)
    return CorrelationDerivatives(data.by_date(scores, LABELS), *rows)


def r_derivatives(data: Observations, h: Floats, h_slopes: Floats, phi: Floats) -> Derivatives:
    """Differentiate the second stage. `h_slopes` is T×N×k."""
    innovations = dated_innovations(data, h, phi)
    z, n = innovations.z, data.series
    alpha, beta = phi
    Q = _core.dcc_path(innovations, phi, False).reshape(-1, n, n)
    P = _core.dcc_path(innovations, phi, True).reshape(-1, n, n)
    precision = np.linalg.inv(P)
    q = _diagonal(Q)

    news = _lagged(z)
    dQ = _discounted(np.stack([_outer(news, news), _lagged(Q)]) - innovations.target, beta, axis=1)
    # R scales by √q where the derivative has 1/√q.
    dP = (_outer(q, q) ** 0.5 * dQ - _spread(q * _diagonal(dQ)) * P / 2) * (1 - np.eye(n))
    v = np.einsum("tij,tj->ti", precision, z)
    scores = np.einsum("atij,tij->ta", dP, _outer(v, v) - precision) / 2
    weights = precision @ dP @ precision / 2
    information = np.einsum("atij,btij->tba", weights, dP)

    # The weights of dV_t, which R scales as it does dQ_t.
    on_diagonal = q * np.einsum("atij,tij->ati", weights, P)
    on_dV = weights * _outer(q, q) ** 0.5 - on_diagonal[..., None] * np.eye(n)
    earlier = _lagged(h_slopes)
    direct = np.einsum("atij,tij->ati", dP, precision) / (2 * h)
    cross = np.einsum("ati,tip->tpa", direct, earlier)
    pull = -alpha / 4 * _lagged(h**-0.5) / _lagged(h)
    earlier_P = _lagged(P)
    for p in range(h_slopes.shape[2]):
        dV = _discounted(_spread(pull * earlier[:, :, p]) * earlier_P, beta, axis=0)
        cross[:, p] += np.einsum("atij,tij->ta", on_dV, dV)
    return Derivatives(scores, np.moveaxis(dP, 0, -1), np.moveaxis(dQ, 0, -1), information, cross)


def _lagged(x: Floats) -> Floats:
    """Shift by one date, starting from the mean."""
    return np.concatenate([x.mean(axis=0, keepdims=True), x[:-1]])


def _discounted(x: Floats, beta: float, axis: int) -> Floats:
    """Run y_t = x_t + β·y_{t-1} from zero."""
    return scipy.signal.lfilter([1.0], [1.0, -beta], x, axis=axis)


def _outer(x: Floats, y: Floats) -> Floats:
    return x[..., :, None] * y[..., None, :]


def _spread(x: Floats) -> Floats:
    """Give the matrices x_i + x_j."""
    return x[..., :, None] + x[..., None, :]


def _diagonal(matrices: Floats) -> Floats:
    return matrices.diagonal(axis1=-2, axis2=-1)
