"""The BEKK's core against its plain twin."""

import numpy as np
import pytest
from scipy import stats
from support import twins

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.models.bekk.layout import FORMS, BekkLayout


def draw(n, nobs, form, leverage):
    rng = np.random.default_rng([n, nobs])
    matrices = np.multiply.outer([0.4, 0.3, 0.88, 0.25], np.eye(n))
    point = BekkLayout(n, form, leverage).pack(matrices + 0.04 * rng.standard_normal((4, n, n)))
    return rng.standard_normal((nobs, n)), point


def log_densities(eps, H, df=None):
    factors = np.linalg.cholesky(H)
    white, n = np.linalg.solve(factors, eps[:, :, None])[:, :, 0], eps.shape[1]
    law = stats.multivariate_normal(np.zeros(n))
    if df is not None:
        law = stats.multivariate_t(np.zeros(n), (df - 2) / df * np.eye(n), df)
    return law.logpdf(white) - np.log(factors.diagonal(0, 1, 2)).sum(axis=1)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("n", "nobs", "leverage", "student"),
    [
        (2, 131, True, True),
        (3, 5, False, False),
        (3, 32, True, False),
        (4, 30, False, True),
        (5, 19, True, False),
    ],
)
def test_likelihood_and_derivatives(n, nobs, form, leverage, student):
    eps, point = draw(n, nobs, form, leverage)
    point = np.append(point, [0.15] * student)
    data, m = (eps, FORMS.index(form), leverage, student), n * (n + 1) // 2

    def covariances(x):
        return twins.bekk_covariances(eps, *twins.bekk_matrices(x, n, form, leverage))

    def by_date(x):
        return log_densities(eps, covariances(x), 1 / x[-1] if student else None)

    def with_intercept(x):
        C = twins.bekk_matrices(x, n, form, leverage)[0]
        return np.append((C @ C.T)[np.triu_indices(n)], x[m:])

    scores = twins.central_differences(by_date, point)
    value, gradient = _core.bekk_objective(data, point)
    assert value == pytest.approx(-by_date(point).sum(), rel=1e-12)
    assert gradient == pytest.approx(-scores.sum(axis=0), abs=1e-6)

    chain = twins.derivative(with_intercept, point)
    own_scores, information = _core.bekk_derivatives(data, point)
    assert own_scores @ chain == pytest.approx(scores, abs=1e-7)
    if not student:
        changes = np.einsum(
            "tij,tjkp->ptik",
            np.linalg.inv(covariances(point)),
            twins.derivative(covariances, point),
        )
        expected = np.einsum("ptij,qtji->pq", changes, changes) / 2
        assert chain.T @ information @ chain == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("form", FORMS)
def test_students_information_is_the_variance_of_the_scores(form):
    point = 0.9 * draw(2, 1, form, True)[1]
    C, A, B, G = twins.bekk_matrices(point, 2, form, True)
    eps = cc.bekk_sim(200_000, C, A, B, 7, leverage=G, seed=1).eps
    scores, information = _core.bekk_derivatives(
        (eps, FORMS.index(form), True, True), np.append(point, 1 / 7)
    )
    size = np.sqrt(np.outer(information.diagonal(), information.diagonal()))
    assert scores.T @ scores / size == pytest.approx(information / size, abs=0.04)


@pytest.mark.usefixtures("every_core")
def test_a_singular_or_overflowing_matrix_has_no_likelihood():
    eps, point = draw(3, 400, "full", False)
    for bad in 0 * point, 1e3 * point:
        assert not np.isfinite(_core.bekk_objective((eps, 2, False, False), bad)[0])
