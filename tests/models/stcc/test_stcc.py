import numpy as np
import pandas as pd
import pytest
from support import twins
from support.models import MODELS, draw_case, draw_correlations, tolerating

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.layout import variance_layout

EYE = np.eye(3)
GARCH = np.array([0.05, 0.1, 0.02]), np.diag([0.08, 0.12, 0.05]), np.diag([0.87, 0.78, 0.93])
THETA = twins.stack(*GARCH, "diagonal")
LOW, HIGH = 0.9 * EYE + 0.1, np.array([[1, 0.7, 0.5], [0.7, 1, 0.6], [0.5, 0.6, 1]])


def covariances_of(eps, variables, model):
    def covariances(x):
        garch, rest = twins.unstack_lags(x, eps.shape[1], model)
        P = twins.transition_correlations(rest, eps.shape[1], variables)
        return twins.scaled(P, np.sqrt(twins.lagged_variances(eps, *garch)))

    return covariances


def simulate(nobs, tr_par=(3, 0.3), seed=0):
    return cc.stcc_sim(nobs, *GARCH, LOW, HIGH, tr_par, [0.1, 0.1, 0.8], seed=seed)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("n", "d"), [(2, 1), (3, 2), (5, 1), (4, 0)])
def test_the_core_equals_the_twin(n, d, model):
    case, rng = draw_case(n, 29, model), np.random.default_rng(1)
    variables, terms = rng.standard_normal((29, d)), variance_layout(n, model).terms
    states = [twins.lower(draw_correlations(n, rng)) for _ in range(2**d)]
    point = np.concatenate([case.theta, *states, rng.uniform(0.2, 2, 2 * d)])
    covariances, data = covariances_of(case.eps, variables, model), (case.eps, variables, False)
    value = -twins.log_densities(case.eps, covariances(point)).sum()
    assert _core.stcc_objective(data, terms, point[None])[0] == pytest.approx(value, rel=1e-12)
    expected = (
        twins.scores(case.eps, covariances, point),
        twins.information(covariances, point).sum(0),
    )
    for ours, twin in zip(_core.stcc_derivatives(data, terms, point), expected, strict=True):
        np.testing.assert_allclose(ours, twin, atol=1e-10 * np.abs(twin).max())


def test_the_fit_is_a_maximum_with_the_twins_sandwich():
    path = simulate(1200)
    eps, s = path.eps * [1, 0.01, 30], 5 + 20 * path.tr_var
    fit = cc.stcc_estimation(eps, s)
    covariances, point = covariances_of(eps, s[:, None], "diagonal"), fit.params.to_numpy()
    assert fit.loglik == pytest.approx(twins.log_densities(eps, covariances(point)).sum())
    assert np.abs(twins.scores(eps, covariances, point).sum(axis=0) * fit.bse).max() < 1e-2
    np.testing.assert_allclose(fit.bse**2, twins.sandwich(eps, covariances, point).diagonal(), 1e-7)
    np.testing.assert_allclose(fit.covariance, covariances(point), rtol=1e-9)
    np.testing.assert_allclose(fit.st, cc.tr_func(fit.tr_par, s))


def test_intervals_cover():
    truth = np.concatenate([THETA, twins.lower(LOW), twins.lower(HIGH), [3, 0.3]])

    def experiment(rng):
        path = simulate(5000, seed=rng)
        fit = cc.stcc_estimation(path.eps, path.tr_var)
        return (np.abs(fit.params - truth) < 1.96 * fit.bse).drop("gamma")

    covered = cc.monte_carlo(experiment, 30, seed=0).drop(columns=["warnings", "error"])
    assert 0.9 < covered.to_numpy(float).mean() < 0.99


def test_reversing_the_variable_swaps_the_states():
    path = simulate(2000)
    fit, turned = (cc.stcc_estimation(path.eps, x * path.tr_var) for x in (1, -1e6))
    np.testing.assert_allclose([turned.R2, turned.R1], [fit.R1, fit.R2], atol=1e-4)
    np.testing.assert_allclose(turned.tr_par * [1e6, -1e-6], fit.tr_par, rtol=1e-3)


def test_an_abrupt_break_is_said_and_conditioned_on():
    opposite = HIGH * np.outer([1, -1, 1], [1, -1, 1])
    path = cc.stcc_sim(400, *GARCH, HIGH**0.1, opposite, [1e6, 0.401], tr_var="time", seed=0)
    with tolerating(), pytest.warns(cc.BoundaryWarning) as caught:
        fit = cc.stcc_estimation(path.eps, "time")
    assert "abrupt break: gamma" in str(caught[0].message)
    assert "conditional on it" in " ".join(str(fit.summary()).split())
    assert "gamma" in fit.on_bound
    assert fit.bse.index[fit.bse.isna()].tolist() == ["gamma"]
    assert fit.unidentified == ()
    assert fit.tr_par["c"] == pytest.approx(0.401, abs=0.005)


def test_the_extended_fit_is_no_worse_and_lagged_returns_work(returns):
    y, lagged = returns.iloc[1:, :3], returns["DAX"].shift().iloc[1:]
    with tolerating():
        fits = [cc.stcc_estimation(y, lagged, model) for model in MODELS]
    assert cc.eccc_estimation(dvar=y).loglik < fits[0].loglik <= fits[1].loglik
    assert np.linalg.eigvalsh([fits[1].R1, fits[1].R2]).min() > 0
    pd.testing.assert_index_equal(fits[0].st.index, y.index)
    np.testing.assert_allclose(fits[0].vecR["DAX", "SMI"], fits[0].correlation("DAX", "SMI"))


def test_a_dummy_variable_splits_the_sample():
    dummy = (np.arange(3000) % 5 == 0).astype(int)
    path = cc.stcc_sim(3000, *GARCH, LOW, HIGH, [50, 0.5], tr_var=dummy, seed=0)
    with tolerating():
        fit = cc.stcc_estimation(path.eps, dummy)
    np.testing.assert_allclose(fit.vecR, path.vecR, atol=0.08)


def test_the_double_transition_is_recovered():
    s = np.random.default_rng(1).standard_normal(12000)
    states = [LOW, HIGH, 1.3 * EYE - 0.3, 0.6 * EYE + 0.4]
    path = cc.dstcc_sim(len(s), *GARCH, *states, [4, 0.2], [25, 0.6], s, "time", seed=0)
    rest = np.concatenate([*map(twins.lower, states), [4, 0.2, 25, 0.6]])
    P = twins.transition_correlations(rest, 3, path.tr_var)
    np.testing.assert_allclose(path.vecR, P.reshape(len(s), -1), atol=1e-12)
    fit = cc.dstcc_estimation(path.eps, s, "time")
    assert np.all(np.abs(fit.params - np.append(THETA, rest)) < 4 * fit.bse)
    np.testing.assert_allclose([fit.R1, fit.R2, fit["R3"], fit.R4], states, atol=0.1)
    assert fit.loglik > cc.stcc_estimation(path.eps, s).loglik


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: cc.stcc_estimation(y, np.arange(10)), "tr_var must have the 1859 rows"),
        (lambda y: cc.stcc_estimation(y, y["DAX"].shift()), "tr_var has a missing value"),
        (lambda y: cc.stcc_estimation(y, np.ones(len(y))), "tr_var is constant"),
        (lambda y: cc.stcc_estimation(y, y["DAX"][::-1]), "tr_var must have the dates"),
        (lambda y: cc.stcc_estimation(y, "DAX"), "tr_var must be one of 'time'"),
        (lambda y: cc.stcc_estimation(y, y), "tr_var must have one series"),
        (lambda y: cc.dstcc_estimation(y, "time", np.arange(len(y))), "tr_var2 are collinear"),
        (lambda y: cc.dstcc_estimation(y, "time", [1] * len(y)), "tr_var2 is constant"),
        (lambda y: cc.stcc_sim(9, *GARCH, LOW, HIGH, [1, 0]), "either st_par"),
        (lambda y: cc.stcc_sim(9, *GARCH, LOW, HIGH, [1, 0], tr_var=[1, 2]), "the 9 rows"),
    ],
)
def test_bad_variables_are_refused_by_name(returns, call, message):
    with pytest.raises(ValueError, match=message):
        call(returns)
