"""Vector GARCH(p, q), with and without leverage terms."""

import numpy as np
import pytest
from support import twins
from support.models import MODELS, draw_case, tolerating

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.layout import variance_layout

EYE, R = np.eye(2), np.array([[1, 0.4], [0.4, 1]])
SHAPES = [((2, 1), False), ((1, 3), False), ((0, 2), False), ((3, 2), True), ((1, 1), True)]


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize("nobs", [3, 37])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("order", "leverage"), SHAPES)
def test_the_core_equals_the_twin(order, leverage, model, nobs):
    eps, layout = draw_case(2, nobs).eps, variance_layout(2, model, order, leverage)
    point = np.append(np.random.default_rng(0).uniform(0.02, 0.15, layout.size), 0.3)
    terms, every = layout.terms, np.arange(len(point))

    def covariances(x):
        garch, rho = twins.unstack_lags(x, 2, model, order, leverage)
        h = twins.lagged_variances(eps, *garch)
        return twins.scaled(twins.from_lower(rho, 2)[None], np.sqrt(h))

    def gradient(x):
        return -_core.ccc_scores(eps, terms, x, every).sum(axis=0)

    value = _core.ccc_objective(eps, terms, point[None])[0]
    assert value == pytest.approx(-twins.log_densities(eps, covariances(point)).sum(), rel=1e-12)
    searched = layout.search_terms, layout.for_search(point[None])
    assert _core.ccc_objective(eps, *searched)[0] == pytest.approx(value, rel=1e-12)
    for ours, twin, tolerance in [
        (_core.ccc_scores(eps, terms, point, every), twins.scores(eps, covariances, point), 1e-10),
        (
            _core.ccc_curvature(eps, terms, point, every, False),
            twins.information(covariances, point).sum(axis=0),
            1e-10,
        ),
        (
            _core.ccc_curvature(eps, terms, point, every, True),
            twins.central_differences(gradient, point),
            1e-6,
        ),
    ]:
        np.testing.assert_allclose(ours, twin, atol=tolerance * np.abs(twin).max())


def test_simulated_variances_obey_the_equation():
    A, B = [0.04 * EYE + 0.01, 0.05 * EYE], [0.3 * EYE, 0.1 * EYE + 0.02, 0.3 * EYE]
    G = [0.1 * EYE, -0.02 * EYE]
    path = cc.eccc_sim(300, [0.1, 0.2], A, B, R, cut=0, order=(3, 2), leverage=G, seed=0)
    twin = twins.lagged_variances(path.eps, np.array([0.1, 0.2]), A, B, G, level=path.h[0])
    np.testing.assert_allclose(path.h, twin, rtol=1e-12)
    side_by_side = cc.eccc_sim(
        300, [0.1, 0.2], np.hstack(A), np.hstack(B), R, cut=0, order=(3, 2), leverage=G, seed=0
    )
    np.testing.assert_array_equal(side_by_side.eps, path.eps)


def test_stationarity_is_the_largest_root():
    roots = np.roots([1, -(0.1 + 0.3), -(0.05 + 0.4)])
    assert cc.stationarity([[[0.1]], [[0.05]]], [[[0.3]], [[0.4]]]) == pytest.approx(roots.max())
    assert cc.stationarity(0.5 * EYE, None, order=(0, 1)) == 0.5
    assert cc.stationarity(0.1 * EYE, 0.8 * EYE, leverage=0.1 * EYE) == pytest.approx(0.95)
    full = [np.full((2, 2), 0.1), np.full((2, 2), 0.15)]
    assert cc.stationarity(full, full) == pytest.approx(1)


@pytest.mark.parametrize("estimator", [cc.eccc_estimation, cc.dcc_estimation])
@pytest.mark.parametrize(
    ("order", "A", "B"),
    [((2, 1), [0.15], [0.2, 0.55]), ((1, 2), [0.05, 0.12], [0.7]), ((0, 2), [0.3, 0.2], [])],
)
def test_fits_recover_the_parameters(estimator, order, A, B):
    lags = [[x * EYE for x in matrices] or None for matrices in (A, B)]
    eps = cc.eccc_sim(20000, [0.1, 0.2], *lags, R, order=order, seed=0).eps
    with tolerating():
        fit = estimator(dvar=eps, order=order)
    truth = np.concatenate([[0.1, 0.2], np.repeat(A + B, 2)])
    assert np.all(np.abs(fit.params[: len(truth)] - truth) < 4 * fit.bse[: len(truth)])
    assert f"GARCH({order[0]},{order[1]})" in repr(fit)
    p = fit.para_mat
    np.testing.assert_allclose(cc.vector_garch(eps, p.a, p.A, p.B), fit.h, rtol=1e-10)


def test_no_fit_ends_below_one_nested_in_it(returns):
    y, orders = returns[["DAX", "FTSE"]], [(1, 1), (1, 2), (2, 1), (2, 2)]
    with tolerating():
        fits = {
            (m, o): cc.eccc_estimation(dvar=y, model=m, order=o) for m in MODELS for o in orders
        }
        first = {key: cc.dcc_estimation(dvar=y, model=key[0], order=key[1]).first for key in fits}
    for inner in fits:
        for outer in fits:
            if inner[0] <= outer[0] and np.all(np.less_equal(inner[1], outer[1])):
                assert fits[outer].loglik > fits[inner].loglik - 1e-6
                assert first[outer].value < first[inner].value + 1e-6
    assert list(fits["diagonal", (1, 2)].params.index[2:6]) == ["A11", "A22", "A11.L2", "A22.L2"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: cc.eccc_estimation(dvar=y, order=(1, 0)), "q in order must be"),
        (lambda y: cc.eccc_estimation(dvar=y, order=2), "order must be a vector of length 2"),
        (lambda y: cc.dcc_estimation(dvar=y, order=(21, 1)), "at most 20 lags"),
        (lambda y: cc.dcc_estimation(iniA=[np.eye(4)] * 2, dvar=y), "more lags than"),
        (lambda y: cc.stationarity(EYE, EYE, order=(2, 1)), "needs 2 matrices in B"),
        (lambda y: cc.stationarity(EYE, EYE, leverage=True), "the matrix G"),
        (lambda y: cc.eccc_sim(9, [1, 1], 0.1 * EYE, [0.5 * EYE] * 2, R), "not stationary"),
    ],
)
def test_bad_orders_are_named(returns, call, message):
    with pytest.raises(ValueError, match=message):
        call(returns)
