"""Every build of the core against plain NumPy, on sizes that cross its lanes, tiles and blocks."""

import numpy as np
import pytest
from hypothesis import given
from support import twins
from support.models import MODELS, cases, draw_case, tolerating
from support.recorded import error

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.layout import variance_layout

pytestmark = pytest.mark.usefixtures("every_core")


@given(cases(series=(2, 9), nobs=(11, 300)))
def test_recursions(case):
    assert error(cc.vector_garch(case.eps, *case.garch), case.h) < 1e-13
    paths, Q = cc.dcc_est(case.z, case.phi), twins.dcc_q(case.z, case.phi)
    assert error(paths.Q, Q.reshape(len(Q), -1)) < 1e-13
    assert error(paths.DCC, twins.normalized(Q).reshape(len(Q), -1)) < 1e-13


@pytest.mark.parametrize("nobs", range(1, 10))
def test_variances_of_fewer_dates_than_lanes(nobs):
    case = draw_case(3, nobs, "extended")
    assert error(cc.vector_garch(case.eps, *case.garch), case.h) < 1e-14


@pytest.mark.parametrize(("n", "nobs"), [(2, 5003), (3, 2500), (4, 1030), (5, 999), (37, 333)])
def test_likelihoods(n, nobs):
    case = draw_case(n, nobs, seed=n)
    dcc = np.concatenate([case.theta, case.phi])
    expected = twins.log_densities(case.eps, twins.dcc_covariances(case.eps, dcc, case.model))
    assert cc.loglik_dcc(dcc, case.eps, case.model) == pytest.approx(expected.sum(), rel=1e-12)

    rho = twins.lower(case.R)
    H = twins.ccc_covariances(case.eps, np.concatenate([case.theta, rho]), case.model)
    ours = cc.loglik_eccc(np.concatenate([np.sqrt(case.theta), rho]), case.eps, case.model)
    assert ours == pytest.approx(-twins.log_densities(case.eps, H).sum(), rel=1e-12)


@given(cases())
def test_constant_correlation_scores_and_information(case):
    point = np.concatenate([case.theta, twins.lower(case.R)])
    order = twins.equation_order(case.n, case.model, len(point) - len(case.theta))

    def covariances(x):
        return twins.ccc_covariances(case.eps, x, case.model)

    scores = cc.analytical_grad(*case.garch, case.R, case.eps, case.model)
    assert error(scores.T, twins.scores(case.eps, covariances, point)[:, order]) < 1e-10
    expected = twins.information(covariances, point).sum(axis=0)[np.ix_(order, order)]
    assert error(cc.analytical_Hessian(*case.garch, case.R, case.eps, case.model), expected) < 1e-10


@given(cases(series=(2, 4), nobs=(30, 150)))
def test_the_exact_hessian_equals_differences_of_the_score(case):
    terms = variance_layout(case.n, case.model).terms
    for point in (case.theta, np.concatenate([case.theta, twins.lower(case.R)])):
        every = np.arange(len(point))
        expected = twins.central_differences(
            lambda x, every=every: -_core.ccc_scores(case.eps, terms, x, every).sum(axis=0), point
        )
        assert error(_core.ccc_curvature(case.eps, terms, point, every, True), expected) < 1e-6
        summed = -_core.ccc_scores(case.eps, terms, point, every).sum(axis=0)
        assert error(_core.ccc_gradient(case.eps, terms, point), summed) < 1e-10


@given(cases())
def test_full_dcc_scores(case):
    point = np.concatenate([case.theta, case.phi])
    ours = cc.grad_dcc_full(*case.garch, case.phi, case.eps, model=case.model)
    expected = twins.scores(
        case.eps, lambda x: twins.dcc_covariances(case.eps, x, case.model), point
    )
    assert error(ours, expected) < 1e-9
    total = twins.central_differences(lambda x: cc.loglik_dcc(x, case.eps, case.model), point)
    assert error(ours.sum(axis=0), total) < 1e-6


@given(cases())
def test_second_stage_derivatives(case):
    ours = cc.dlc(case.phi, case.B, case.eps, case.h, case.model)
    point, nobs, start = (
        np.concatenate([case.theta, case.phi]),
        len(case.eps),
        twins.start_up(case.z),
    )

    def covariances(x):
        return twins.dcc_covariances(case.eps, x, case.model, start)

    dQ = twins.derivative(lambda phi: twins.dcc_q(case.z, phi), case.phi)
    dP = twins.derivative(lambda phi: twins.normalized(twins.dcc_q(case.z, phi)), case.phi)
    information = twins.information(covariances, point)
    cross = information[:, twins.equation_order(case.n, case.model), -2:]
    assert error(ours.dlc, twins.scores(case.eps, covariances, point)[:, -2:]) < 1e-9
    assert error(ours.dvecQ, dQ.reshape(nobs, -1)) < 1e-12
    assert error(ours.dvecP, dP.reshape(nobs, -1)) < 1e-12
    assert error(ours.d2lc, information[:, -2:, -2:].reshape(nobs, -1)) < 1e-9
    assert error(ours.dfdwd2lc, cross.reshape(nobs, -1)) < 1e-9


@pytest.mark.parametrize(
    ("n", "nobs", "model"),
    [
        (2, 2100, "diagonal"),
        (3, 150, "extended"),
        (4, 601, "diagonal"),
        (7, 203, "diagonal"),  # sizes that fill no whole number of tiles
        (13, 150, "diagonal"),
        (26, 170, "diagonal"),
    ],
)
def test_two_step_sandwich(n, nobs, model):
    case = draw_case(n, nobs, model, seed=n)
    point = np.concatenate([case.theta, case.phi])
    with tolerating():
        out = cc.dcc_results(case.eps, np.sqrt(case.theta), case.phi, case.h, model)
    expected = np.sqrt(twins.two_step_covariance(case.eps, point, model).diagonal())
    np.testing.assert_allclose(out.loc["std.err"], expected, rtol=1e-7)


@pytest.mark.parametrize("model", MODELS)
def test_constant_correlation_standard_errors(model):
    eps = draw_case(3, 700, model).eps
    with tolerating():
        fit = cc.eccc_estimation(dvar=eps, model=model)

    def covariances(x):
        return twins.ccc_covariances(eps, x, model)

    point = fit.params.to_numpy()
    scores = twins.scores(eps, covariances, point)
    bread, outer = np.linalg.inv(twins.information(covariances, point).sum(0)), scores.T @ scores
    for row, matrix in zip(
        fit.out.index[1:], [bread, np.linalg.inv(outer), bread @ outer @ bread], strict=True
    ):
        np.testing.assert_allclose(fit.out.loc[row], np.sqrt(matrix.diagonal()), rtol=1e-6)
    assert error(fit.cov_params(), bread @ outer @ bread) < 1e-6


@given(cases())
def test_fourth_moments(case):
    A, total = case.A, case.A + case.B
    matrix = np.kron(total, total) + 2 * np.kron(A, A) @ np.diag(case.R.ravel() ** 2)
    expected = np.abs(np.linalg.eigvals(matrix)).max()
    assert cc.fourth(case.A, case.B, case.R) == pytest.approx(expected, rel=1e-12)
