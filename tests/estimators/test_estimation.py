"""What must hold of the estimators on any data."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import twins
from support.models import MODELS, cases, draw_case, tolerating

import ccgarch_py as cc

ESTIMATORS = [cc.dcc_estimation, cc.eccc_estimation]
each_estimator = pytest.mark.parametrize("estimate", ESTIMATORS)
samples = cases(series=(2, 4), nobs=(600, 1200))


def fitted(estimate, data, model="diagonal", **options):
    with tolerating():
        return estimate(dvar=data, model=model, **options)


@each_estimator
@given(case=samples, powers=st.lists(st.floats(-8, 8), min_size=4, max_size=4))
def test_rescaling_changes_only_the_units(estimate, case, powers):
    scale = 10 ** np.array(powers[: case.n])
    plain, scaled = (fitted(estimate, x, case.model) for x in (case.eps, case.eps * scale))
    ratios = np.outer(scale**2, scale**-2.0)
    units = twins.stack(scale**2, ratios, ratios, case.model)
    units = np.concatenate([units, np.ones(len(plain.params) - len(units))])
    assert scaled.loglik == pytest.approx(plain.loglik - plain.nobs * np.log(scale).sum(), abs=1e-5)
    np.testing.assert_allclose(scaled.params / units, plain.params, atol=1e-6)
    np.testing.assert_allclose(scaled.bse / units, plain.bse, rtol=1e-4)
    np.testing.assert_allclose(scaled.h / scale**2, plain.h, rtol=1e-6)


@each_estimator
@given(case=samples, random=st.randoms())
def test_permuting_the_series_permutes_the_fit(estimate, case, random):
    order = random.sample(range(case.n), case.n)
    plain, permuted = (fitted(estimate, x, case.model) for x in (case.eps, case.eps[:, order]))
    assert permuted.loglik == pytest.approx(plain.loglik, abs=1e-4)
    expected = plain.covariance[:, order][:, :, order]
    np.testing.assert_allclose(permuted.covariance, expected, rtol=1e-4, atol=1e-5)


@each_estimator
@given(case=cases(series=(2, 5), nobs=(60, 400)))
def test_every_correlation_matrix_is_positive_definite(estimate, case):
    with tolerating(cc.NonzeroMeanWarning):
        fit = estimate(dvar=case.eps, model=case.model)
    assert fit.converged
    assert np.linalg.eigvalsh(fit.covariance).min() > 0
    np.testing.assert_allclose(np.einsum("tii->ti", fit.covariance), fit.h, rtol=1e-13)
    assert twins.log_densities(case.eps, fit.covariance).sum() == pytest.approx(fit.loglik)


@each_estimator
@settings(max_examples=10)
@given(case=cases(series=(2, 3), nobs=(20000, 20000)))
def test_fits_recover_the_parameters(estimate, case):
    if estimate is cc.dcc_estimation:
        eps, truth = case.eps, np.concatenate([case.theta, case.phi])
    else:
        eps = cc.eccc_sim(len(case.eps), *case.garch, case.R, seed=case.seed).eps
        truth = np.concatenate([case.theta, twins.lower(case.R)])
    fit = fitted(estimate, eps, case.model)
    assert (np.abs(fit.params - truth) < 4.5 * fit.bse).all()
    assert (fit.bse.filter(regex="^(A11|A22|R|dcc alpha)") < 0.02).all()


@given(case=cases(series=(2, 4), nobs=(150, 800)))
def test_an_extended_fit_never_ends_below_the_diagonal_one(case):
    diagonal, extended = (fitted(cc.eccc_estimation, case.eps, model) for model in MODELS)
    assert extended.loglik >= diagonal.loglik - 1e-8
    diagonal, extended = (fitted(cc.dcc_estimation1, case.eps, model) for model in MODELS)
    assert extended.value <= diagonal.value + 1e-8


@given(case=samples)
def test_the_score_is_zero_or_points_out_of_bounds(case):
    fit = fitted(cc.dcc_estimation, case.eps, case.model)
    order = twins.equation_order(case.n, case.model)
    B = cc.p_mat(fit.first.par, case.model, case.n).B
    own = cc.dlc(fit.second.par, B, case.eps, fit.h, case.model).dlc.sum(axis=0)
    score = np.concatenate([cc.dlv_est(fit.first.par, case.eps, case.model), own])
    bound = fit.params.index[[*order, -2, -1]].isin(fit.on_bound)
    assert np.abs(score[~bound]).max() < 1e-2
    assert (score[bound] < 1e-2).all() or fit.second.par.sum() > 0.9999


@pytest.mark.parametrize("method", ["BFGS", "Nelder-Mead", "CG"])
@pytest.mark.parametrize("gradient", [0, 1])
def test_methods_and_starting_values_reach_the_same_maximum(returns, method, gradient):
    poor = [5.0] * 4, 0.5 * np.eye(4), 0.01 * np.eye(4), [0.6, 0.1]
    fit = cc.dcc_estimation(*poor, returns, "diagonal", method, gradient)
    np.testing.assert_allclose(fit.params, cc.dcc_estimation(dvar=returns).params, atol=1e-7)


def test_decimal_returns_do_not_come_back_as_the_starting_values(returns):
    start = [1e-5] * 4, 0.2 * np.eye(4), 0.7 * np.eye(4), [0.1, 0.8]
    fit = cc.dcc_estimation(*start, returns / 100)
    assert fit.params["A11"] == pytest.approx(0.068417, abs=2e-4)
    assert fit.params["a1"] == pytest.approx(0.047541e-4, rel=1e-2)


@pytest.mark.parametrize("seed", range(12))
def test_weak_dynamics_reach_the_best_point_of_a_fine_grid(seed):
    case = draw_case(2, 500, seed=seed)
    z = cc.dcc_sim(500, *case.garch, case.R, [0.005, 0.9], seed=seed).std_z
    betas = 1 - np.geomspace(1, 0.004, 20)
    grid = [(share * (1 - beta), beta) for beta in betas for share in np.geomspace(0.003, 0.9, 12)]
    with tolerating():
        assert cc.dcc_estimation2(z).value <= min(cc.loglik_dcc2(point, z) for point in grid)


def test_loglik_is_that_of_the_likelihood_functions(returns):
    dcc, ccc = cc.dcc_estimation(dvar=returns), cc.eccc_estimation(dvar=returns)
    assert cc.loglik_dcc(dcc.params, returns, "diagonal") == pytest.approx(dcc.loglik, abs=1e-8)
    assert cc.loglik_dcc1(dcc.first.par, returns, "diagonal") == pytest.approx(dcc.first.value)
    assert cc.loglik_dcc2(dcc.second.par, dcc.std_resid) == pytest.approx(dcc.second.value)
    assert cc.loglik_eccc(ccc.opt.par, returns, "diagonal") == pytest.approx(-ccc.loglik, abs=1e-8)


def test_estimators_are_quiet_unless_asked(returns, capsys):
    cc.dcc_estimation(dvar=returns)
    assert capsys.readouterr().out == ""
    cc.dcc_estimation(dvar=returns, message=1)
    assert "done" in capsys.readouterr().out
