"""The two-step sandwich on separate margins, whose means and laws move the second stage too.

The core gives the second stage's likelihood with its exact gradient in every shock. Differences of
that gradient in the two to four parameters are then the cross derivatives with all margins at once.
"""

from __future__ import annotations

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.models.dcc.correlated import Correlated, Derivatives
from ccgarch_py.models.dcc.margins import FittedMargins
from ccgarch_py.models.garch.fit import GarchFit
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.laws.marginal import law_of
from ccgarch_py.parts.protocols import JointLaw
from ccgarch_py.parts.univariate.regression import transformed

_STEP, _SHAPE_STEP = 1e-6, 1e-4
# The core's gradient is in the logarithm of each shock, which an exact zero lacks.
_NEARLY_ZERO = 1e-100


def covariance_of(first: FittedMargins, second: Correlated, law: JointLaw) -> Floats:
    """Give the covariance of the margins' reported parameters and of `second.point`."""
    own, on_z = second.expected_derivatives(), []
    if second.searched and (second.data.copula or any(map(_has_mean, first.fits))):
        on_z = _weights_of_shocks(second)
    if isinstance(law, Copula) and on_z:
        slopes = np.exp(law.log_slopes(first.z, second.innovations.z))
        on_z = [weights * slopes for weights in on_z]
        if second.data.student:
            own = _with_copulas_tail(second, own)
    whole = second.with_correlations(own)

    ends = np.cumsum([0, *(len(fit._labels) for fit in first.fits)])
    k, m = ends[-1], len(whole.information)
    scores = np.zeros((max(fit.nobs for fit in first.fits), k + max(m, 1)))
    scores[-first.nobs :, k : k + m] = whole.scores
    information, cross, jacobian = np.zeros((k, k)), np.zeros((max(m, 1), k)), np.eye(k + m)
    for i, fit in enumerate(first.fits):
        block, scaled, point = (
            slice(*ends[i : i + 2]),
            fit._details.scaled,
            fit._details.found.point,
        )
        derivatives = _core.regression_derivatives(scaled.model, point)
        scores[-fit.nobs :, block], information[block, block] = derivatives
        jacobian[block, block] = scaled.jacobian(point)
        of_mean, of_log_h = (x[-first.nobs :] for x in _core.regression_slopes(scaled.model, point))
        rows = cross[m - len(second.searched) : m, block]
        if isinstance(law, Copula):
            of_z = of_mean - first.z[:, [i]] / 2 * of_log_h + _of_shape(fit, first.z[:, i])
            rows += _columns(on_z, i, first.nobs) @ of_z
        else:
            rows += _columns(own.log_h_weights, i, first.nobs) @ of_log_h
            if on_z:
                rows += _columns(on_z, i, first.nobs) @ of_mean
    # Without a parameter of its own, the second stage gets one that nothing moves.
    last = whole.information if m else np.ones((1, 1))
    searched = _core.two_step_sandwich(scores, information, cross, last)[: k + m, : k + m]
    return transformed(searched, jacobian)


def _has_mean(fit: GarchFit) -> bool:
    return fit._details.scaled.model.means > 0


def _columns(matrices: list[Floats], series: int, nobs: int) -> Floats:
    return np.reshape([matrix[:, series] for matrix in matrices], (len(matrices), nobs))


def _of_shape(fit: GarchFit, z: Floats) -> Floats:
    """Give the move of z that changes its probability as each parameter of its law does."""
    law, slopes = fit._margin.law, np.zeros((len(z), len(fit._labels)))
    shape = law.shape
    for place, step in enumerate(_SHAPE_STEP * np.eye(len(shape)), -len(shape)):
        above, below = (law_of(shape + move).to_normal(z) for move in (step, -step))
        log_ratio = EllipticalLaw().log_pdf((above + below) / 2) - law.log_pdf(z)
        slopes[:, place] = (above - below) / (2 * _SHAPE_STEP) * np.exp(log_ratio)
    return slopes


def _weights_of_shocks(second: Correlated) -> list[Floats]:
    """Give minus the derivative of each searched parameter's score in every shock."""
    point = second.found.point
    here = _gradient(second, point)
    steps = _STEP * np.eye(len(point))[list(second.searched)]
    return [(here - _gradient(second, point + step)) / _STEP for step in steps]


def _gradient(second: Correlated, point: Floats) -> Floats:
    """Differentiate the likelihood in the shocks, as those at the estimates move."""
    data, eta = second.data, point[-1]
    innovations = second.innovations if eta == second.found.point[-1] else data.at(eta)
    x = np.where(innovations.z == 0, _NEARLY_ZERO, innovations.z)
    gradient = -2 * _core.dcc_dated_likelihood(innovations._replace(z=x), point)[1] / x
    if not data.moves_with_tail:
        return gradient
    law = EllipticalLaw(1 / eta)
    gradient += innovations.uses * (law.df + 1) * x / (law.df - 2 + x * x)
    return gradient * np.exp(second.base.log_pdf(second.innovations.z) - law.log_pdf(x))


def _with_copulas_tail(second: Correlated, own: Derivatives) -> Derivatives:
    """Replace η's score and information, since under a copula η moves the shocks too."""
    data, point, dated, gradients = second.data, second.found.point, [], []
    steps = _SHAPE_STEP / 10 * np.eye(len(point))[list(second.searched)[:-1]]
    for eta in point[-1] + _SHAPE_STEP * np.array([-1, 0, 1]):
        innovations, moved = data.at(eta), np.append(point[:-1], eta)
        joint = _core.dcc_dated_likelihood(innovations, moved)[0]
        dated.append(joint - data.margins_share(innovations, eta))
        if eta != point[-1]:
            above, below = (_core.dcc_objective(innovations, moved + x, 1) for x in (steps, -steps))
            gradients.append((above - below) / (2 * _SHAPE_STEP / 10))
    scores, information = own.scores.copy(), own.information.copy()
    scores[:, -1] = (dated[2] - dated[0]) / (2 * _SHAPE_STEP)
    information[-1, :-1] = information[:-1, -1] = (gradients[1] - gradients[0]) / (2 * _SHAPE_STEP)
    information[-1, -1] = (2 * dated[1] - dated[0] - dated[2]).sum() / _SHAPE_STEP**2
    if information[-1, -1] <= 0:  # on its bound the likelihood need not be concave
        information[-1, -1] = scores[:, -1] @ scores[:, -1]
    return Derivatives(scores, information, own.log_h_weights)
