"""Nonlinear shrinkage, and a target of the user's."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ccgarch_py as cc
from ccgarch_py.inference.layout import normalized
from ccgarch_py.models.dcc.targets import shrunk_target

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
OWN = 0.5 + 0.5 * np.eye(4)


def target_of(z, shrinkage):
    return shrunk_target(z - z.mean(axis=0), np.cov(z.T), shrinkage, None).matrix


def sample(nobs, n):
    rng = np.random.default_rng(n)
    loadings = rng.normal([1, 0, 0, 0], 0.4, size=(n, 4))
    R = normalized(loadings @ loadings.T + np.eye(n))
    return R, rng.normal(size=(nobs, n)) @ np.linalg.cholesky(R).T


@pytest.mark.parametrize(("nobs", "n"), [(300, 100), (101, 100), (100, 100), (80, 200)])
def test_it_is_nearly_as_good_as_the_best_eigenvalues(nobs, n):
    R, z = sample(nobs, n)

    def excess_variance(matrix):
        inverse = np.linalg.inv(matrix)
        return np.trace(inverse @ R @ inverse) / np.trace(inverse) ** 2 * np.trace(np.linalg.inv(R))

    axes = np.linalg.eigh(np.cov(z.T))[1]
    oracle, found = (axes * np.diag(axes.T @ R @ axes)) @ axes.T, target_of(z, "nonlinear")
    assert np.linalg.eigvalsh(found)[0] > 0.1
    assert excess_variance(found) < 1.1 * excess_variance(oracle)
    assert excess_variance(found) < excess_variance(target_of(z, "ledoit-wolf"))
    assert_allclose(found.diagonal(), z.var(axis=0, ddof=1))


def test_it_leaves_a_long_sample_alone_and_ignores_the_order():
    _, z = sample(20_000, 5)
    found = target_of(z, "nonlinear")
    assert_allclose(found, np.cov(z.T), atol=0.005)
    assert_allclose(target_of(z[:, ::-1], "nonlinear")[::-1, ::-1], found, atol=1e-10)


@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
@pytest.mark.parametrize("dynamics", ["dcc", "cdcc", "adcc", "constant"])
def test_more_series_than_dates(dynamics):
    fit = cc.Model(dynamics, likelihood="composite", shrinkage="nonlinear").fit(sample(50, 70)[1])
    assert np.isfinite(fit.loglik)
    assert 0 < fit.shrinkage < 1
    assert np.linalg.eigvalsh(fit.forecast(1).correlation)[0, 0] > 0.01


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize("dynamics", ["dcc", "cdcc", "adcc"])
@pytest.mark.parametrize("given", [{"shrinkage": "nonlinear"}, {"target": OWN}])
def test_the_search_maximises_the_likelihood_that_the_fit_filters(returns, dynamics, given):
    fit = cc.dcc_estimation(dvar=returns, dynamics=dynamics, **given)
    assert fit.apply(returns).loglik == pytest.approx(fit.loglik, abs=1e-6)
    for step in -1e-4, 1e-4:
        moved = dict(fit.params) | {"dcc beta": fit.params["dcc beta"] + step}
        assert fit.model.filter(returns, moved, target=given.get("target")).loglik < fit.loglik


@pytest.mark.parametrize("dynamics", ["dcc", "cdcc"])
def test_forecasts_revert_to_the_users_target(returns, dynamics):
    model, covariance = cc.Model(dynamics), returns[:300].cov()
    shuffled = covariance.iloc[::-1, [2, 0, 3, 1]]
    far = model.fit(returns, target=shuffled).forecast(20_000).correlation[-1]
    assert_allclose(far, returns[:300].corr(), atol=1e-6)
    mixed = model.replace(shrinkage=0.25).fit(returns, target=OWN)
    assert_allclose(mixed.para_mat.R, 0.25 * OWN + 0.75 * mixed.std_resid.corr().to_numpy())


@pytest.mark.parametrize(
    ("model", "target", "message"),
    [
        (cc.Model(), np.eye(3), "target must be"),
        (cc.Model(), np.ones((4, 4)), "not positive definite"),
        (cc.Model(), -np.eye(4), "diagonal above 0"),
        (cc.Model(), np.triu(OWN), "not symmetric"),
        (cc.Model(), pd.DataFrame(OWN, list("abcd"), list("abcd")), "must have the series DAX"),
        (cc.Model(shrinkage="nonlinear"), OWN, "does not go with shrinkage"),
        (cc.Model("bekk"), OWN, "target belongs to"),
    ],
)
def test_a_bad_target_is_named(returns, model, target, message):
    with pytest.raises(ValueError, match=message):
        model.fit(returns, target=target)
