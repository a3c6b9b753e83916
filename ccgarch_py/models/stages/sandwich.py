"""The two-step sandwich on separate margins, whose means and laws move the second stage too.

The core gives the second stage's likelihood with its exact gradient in every shock. Differences of
that gradient in the second stage's parameters are then the cross derivatives with all margins at
once. Regressors that residuals make count as given, since the estimates move them very little.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.models.garch.fit import GarchDetails
from ccgarch_py.models.stages.second_stage import Derivatives, SecondStage, uses
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.protocols import JointLaw
from ccgarch_py.parts.univariate.regression import Regression, transformed

_STEP, _SHAPE_STEP = 1e-6, 1e-4
# The core's gradient is in the logarithm of each shock, which an exact zero lacks.
_NEARLY_ZERO = 1e-100


def separate_sandwich(
    margins: Sequence[GarchDetails], z: Floats, second: SecondStage, law: JointLaw
) -> Floats:
    """Give the covariance of the margins' reported parameters, and of the second stage's."""
    searches, own, on_z = [x.search for x in margins], second.derivatives(), []
    through_z = second.data.copula or not own.log_h_weights
    if len(second.free) and (through_z or any(scaled.model.means for scaled, _ in searches)):
        on_z = _weights_of_shocks(second)
    if second.data.copula and on_z:
        slopes = np.exp(cast(Copula, law).log_slopes(z, second.likelihood.shocks))
        on_z = [weights * slopes for weights in on_z]
        if second.data.student:
            own = _with_copulas_tail(second, own)
    whole = second.with_moments(own)

    ends = np.cumsum([0, *(len(point) for _, point in searches)])
    k, m, nobs = ends[-1], len(whole.information), len(z)
    scores = np.zeros((max(len(scaled.model.y) for scaled, _ in searches), k + max(m, 1)))
    scores[-nobs:, k : k + m] = whole.scores
    information, cross, jacobian = np.zeros((k, k)), np.zeros((max(m, 1), k)), np.eye(k + m)
    for i, (scaled, point) in enumerate(searches):
        block, model = slice(*ends[i : i + 2]), scaled.model
        derivatives = _core.regression_derivatives(model, point)
        scores[-len(model.y) :, block], information[block, block] = derivatives
        jacobian[block, block] = scaled.jacobian(point)
        of_z, of_log_h = (x[-nobs:] for x in _core.regression_slopes(model, point))
        rows = cross[m - len(second.free) : m, block]
        if second.data.copula:
            of_z += _of_shape(model, point, z[:, i])
        if through_z:
            of_z -= z[:, [i]] / 2 * of_log_h
        else:
            rows += _columns(own.log_h_weights, i, nobs) @ of_log_h
        if on_z:
            rows += _columns(on_z, i, nobs) @ of_z
    # Without a parameter of its own, the second stage gets one that nothing moves.
    last = whole.information if m else np.ones((1, 1))
    searched = _core.two_step_sandwich(scores, information, cross, last)[: k + m, : k + m]
    return transformed(searched, jacobian)


def _columns(matrices: list[Floats], series: int, nobs: int) -> Floats:
    return np.reshape([matrix[:, series] for matrix in matrices], (len(matrices), nobs))


def _of_shape(model: Regression, point: Floats, z: Floats) -> Floats:
    """Give the move of z that changes its probability as each parameter of its law does."""
    shape, law_of, slopes = (
        model.split(point).shape,
        model.family.law,
        np.zeros((len(z), len(point))),
    )
    for place, step in enumerate(_SHAPE_STEP * np.eye(len(shape)), -len(shape)):
        above, below = (law_of(shape + move).to_normal(z) for move in (step, -step))
        log_ratio = EllipticalLaw().log_pdf((above + below) / 2) - law_of(shape).log_pdf(z)
        slopes[:, place] = (above - below) / (2 * _SHAPE_STEP) * np.exp(log_ratio)
    return slopes


def _weights_of_shocks(second: SecondStage) -> list[Floats]:
    """Give minus the derivative of each free parameter's score in every shock."""
    point = second.found.point
    here = _gradient(second, point)
    steps = _STEP * np.eye(len(point))[second.free]
    return [(here - _gradient(second, point + step)) / _STEP for step in steps]


def _gradient(second: SecondStage, point: Floats) -> Floats:
    """Differentiate the likelihood in the shocks, as those at the estimates move."""
    data, eta = second.data, point[-1]
    likelihood = second.likelihood if eta == second.found.point[-1] else data.at(eta)
    x = np.where(likelihood.shocks == 0, _NEARLY_ZERO, likelihood.shocks)
    gradient = -2 * likelihood.log_h_slopes(point, x) / x
    if not data.moves_with_tail:
        return gradient
    law = EllipticalLaw(1 / eta)
    gradient += uses(likelihood) * (law.df + 1) * x / (law.df - 2 + x * x)
    return gradient * np.exp(second.base.log_pdf(second.likelihood.shocks) - law.log_pdf(x))


def _with_copulas_tail(second: SecondStage, own: Derivatives) -> Derivatives:
    """Replace η's score and information, since under a copula η moves the shocks too."""
    data, point, dated, gradients = second.data, second.found.point, [], []
    steps = _SHAPE_STEP / 10 * np.eye(len(point))[second.free[:-1]]
    for eta in point[-1] + _SHAPE_STEP * np.array([-1, 0, 1]):
        likelihood, moved = data.at(eta), np.append(point[:-1], eta)
        dated.append(likelihood.dated(moved) - data.margins_share(likelihood, eta))
        if eta != point[-1]:
            above, below = (likelihood.objective(moved + x) for x in (steps, -steps))
            gradients.append((above - below) / (2 * _SHAPE_STEP / 10))
    scores, information = own.scores.copy(), own.information.copy()
    scores[:, -1] = (dated[2] - dated[0]) / (2 * _SHAPE_STEP)
    information[-1, :-1] = information[:-1, -1] = (gradients[1] - gradients[0]) / (2 * _SHAPE_STEP)
    information[-1, -1] = (2 * dated[1] - dated[0] - dated[2]).sum() / _SHAPE_STEP**2
    if information[-1, -1] <= 0:  # on its bound the likelihood need not be concave
        information[-1, -1] = scores[:, -1] @ scores[:, -1]
    return Derivatives(scores, information, own.log_h_weights)
