"""BEKK estimates: published values, the best maxima known, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from conftest import outside_file
from scipy import stats
from support import twins
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py import _core

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")

C, G = np.array([[0.3, 0], [0.1, 0.25]]), np.array([[0.2, 0], [0.1, 0.25]])
A, B = np.array([[0.25, 0], [0.12, 0.2]]), np.array([[0.92, 0], [-0.04, 0.93]])

# Full, full with leverage, diagonal, and diagonal with leverage: the best of many random starts of
# an independent implementation.
BEST = {
    "stocks and bonds": [-7382.26, -7282.64, -7387.81, -7320.30],
    "gold": [-26215.31, -26014.62, -26351.26, -26255.31],
    "Europe": [-7929.71, -7824.70, -7955.62, -7902.20],
    "Dow": [-13816.46, -13720.61, -13836.37, -13763.37],
}
# BEKKs 1.4.5's scalar fits. Its full and diagonal ones lie below those above.
SCALAR = {"Europe": -7969.446276, "Dow": -13856.956908}


def sample(name, request):
    if name == "Europe":
        return request.getfixturevalue("returns")
    if name == "Dow":
        stocks = request.getfixturevalue("dow")[["GE", "IBM", "XOM"]].iloc[3000:]
        return stocks - stocks.mean()
    if name == "gold":
        return 100 * pd.read_csv(outside_file("gold_stocks_bonds.csv"), index_col=0)
    return pd.read_csv(outside_file("stocks_bonds.csv"), index_col=0)


def test_the_estimates_that_bekks_publishes(request):
    y = sample("stocks and bonds", request)
    their_C = [0.01978368, -0.01496272, 0.08526574]
    their_A = np.array([[0.178859630, -0.03715201], [-0.007691659, 0.29814734]])
    their_B = np.array([[0.981184605, 0.01326038], [0.001337367, 0.95143161]])
    point = np.r_[their_C, their_A.T.ravel("F"), their_B.T.ravel("F")]
    value, _ = _core.bekk_objective((y.to_numpy(), 2, False, False), point)
    assert -value == pytest.approx(-7382.2556, abs=5e-5)
    fit = cc.bekk_estimation(y)
    assert fit.loglik >= -value
    assert (np.abs(fit.params - point) < 0.02 * fit.bse).all()


@pytest.mark.filterwarnings("ignore::ccgarch_py.NonStationaryWarning")
@pytest.mark.parametrize("name", BEST)
def test_the_best_maxima_known_are_reached(name, request):
    y = sample(name, request)
    models = [(form, leverage) for form in ("full", "diagonal") for leverage in (False, True)]
    for (form, leverage), best in zip(models, BEST[name], strict=True):
        fit = cc.bekk_estimation(y, form, leverage=leverage)
        assert fit.converged
        assert fit.loglik > best - 0.05
    if name in SCALAR:
        assert cc.bekk_estimation(y, "scalar").loglik > SCALAR[name]


def test_the_four_indices_have_a_higher_maximum_than_random_starts_find(returns):
    with pytest.warns(cc.BoundaryWarning, match="C44"):
        fit = cc.bekk_estimation(returns)
    eps, (C, A, B, _) = returns.to_numpy(), fit.para_mat.values()
    H = twins.bekk_covariances(eps, C, A, B, 0 * A)
    plain = sum(stats.multivariate_normal.logpdf(e, cov=x) for e, x in zip(eps, H, strict=True))
    assert (fit.loglik, plain) == pytest.approx((-7911.697, -7911.697), abs=1e-3)
    assert fit.covariance == pytest.approx(H)
    assert fit.bse.index[fit.bse.isna()].tolist() == list(fit.on_bound) == ["C44"]
    assert fit.unidentified == ()


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize(
    ("form", "truth", "d_f"),
    [
        ("full", (A, B, G), np.inf),
        ("full", (A, B, None), 7),
        ("diagonal", (np.diag([0.25, 0.2]), np.diag([0.92, 0.93]), np.diag([0.2, 0.3])), 7),
        ("scalar", (0.25, 0.93, 0.2), np.inf),
    ],
)
def test_simulated_parameters_are_recovered(form, truth, d_f):
    *terms, falls = truth
    y = cc.bekk_sim(10_000, C, *terms, d_f, leverage=falls, seed=1).eps
    fit = cc.bekk_estimation(
        y, form, leverage=falls is not None, dist="t" if d_f == 7 else "normal", starts=2
    )
    pick = {"full": lambda x: x.ravel("F"), "diagonal": np.diag, "scalar": np.atleast_1d}[form]
    values = np.concatenate(
        [[0.3, 0.1, 0.25], *(pick(x) for x in truth if x is not None), [7] * (d_f == 7)]
    )
    assert (np.abs(fit.params - values) < 4 * fit.bse).all()
    assert fit.bse.drop("nu", errors="ignore").max() < 0.05
    assert fit._filtered.loglik == pytest.approx(fit.loglik, abs=1e-7)


def test_the_sandwich_is_the_twins():
    y = cc.bekk_sim(600, C, A, B, 8, seed=2).eps * [0.01, 30]
    fit = cc.bekk_estimation(y)

    def covariances(point):
        return twins.bekk_covariances(y, *twins.bekk_matrices(point, 2, "full", False))

    point = fit.params.to_numpy()
    precision = np.linalg.inv(covariances(point))
    changes = np.einsum("tij,tjkp->ptik", precision, twins.derivative(covariances, point))
    surprises = np.einsum("tij,tj,tk->tik", precision, y, y) - np.eye(2)
    scores = np.einsum("ptij,tji->tp", changes, surprises) / 2
    bread = np.linalg.inv(np.einsum("ptij,qtji->pq", changes, changes) / 2)
    assert fit.on_bound == ()
    assert fit.cov_params().to_numpy() == pytest.approx(bread @ scores.T @ scores @ bread, rel=1e-6)
    assert np.abs(scores.sum(axis=0) * fit.bse).max() < 1e-2


def test_units_order_and_threads_change_nothing(returns):
    y, units, order = returns.iloc[:900, :3], np.array([1e-4, 1, 300]), [2, 0, 1]
    fit = cc.bekk_estimation(y, leverage=True)
    assert fit.maxima.round(1).nunique() > 1
    assert cc.bekk_estimation(y, leverage=True, n_jobs=2).params.equals(fit.params)
    other = cc.bekk_estimation((y * units).iloc[:, order], leverage=True)
    assert other.maxima.to_numpy() == pytest.approx(
        fit.maxima.to_numpy() - 900 * np.log(units).sum(), abs=1e-6
    )
    assert (other.h[y.columns] / units**2).to_numpy() == pytest.approx(fit.h.to_numpy(), rel=1e-4)
    assert other.spillover_test("DAX").statistic == pytest.approx(
        fit.spillover_test("DAX").statistic, rel=1e-3
    )
    assert min(x[0, 0] for x in other.para_mat.values()) >= 0


def test_wider_models_fit_no_worse(returns):
    y = returns.iloc[-700:, 1:]
    with tolerating():
        logliks = np.array(
            [
                [
                    cc.bekk_estimation(y, form, leverage=x).loglik
                    for form in ("scalar", "diagonal", "full")
                ]
                for x in (False, True)
            ]
        )
    assert min(np.diff(logliks, axis=0).min(), np.diff(logliks, axis=1).min()) > 0


def test_a_fit_that_is_not_stationary_says_so():
    y = cc.bekk_sim(1500, C, A, B, seed=3).eps * np.exp(np.arange(1500) / 150)[:, None]
    with pytest.warns(cc.NonStationaryWarning, match="series 0 and series 1 .* persistence is 1"):
        fit = cc.bekk_estimation(y, "diagonal")
    assert not fit.stationary
    assert "not stationary" in str(fit.summary())


def test_starts_that_disagree_say_so(returns):
    with pytest.warns(cc.ConvergenceWarning, match="only one of 2"):
        fit = cc.bekk_estimation(returns, starts=2)
    assert fit.converged
    assert (len(fit.maxima), fit.maxima.max()) == (2, fit.loglik)
    assert f"the next is {np.ptp(fit.maxima):.2f} lower" in " ".join(str(fit.summary()).split())


NOISE = np.random.default_rng(0).standard_normal((400, 61))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cc.bekk_estimation(NOISE[:, :13]), "form='diagonal'.*spillover_network"),
        (lambda: cc.bekk_estimation(NOISE, "scalar"), "at most 60 series. Use dcc_estimation"),
        (lambda: cc.bekk_estimation(NOISE[:, :3].T), "transposed"),
        (lambda: cc.bekk_estimation(NOISE[:, 0]), "at least 2 series"),
        (lambda: cc.bekk_estimation(NOISE[:39, :3]), "at least 40 rows"),
        (lambda: cc.bekk_estimation(NOISE[:40, :3], mean="var"), "after the mean's lags"),
        (lambda: cc.bekk_estimation(NOISE[:, [0, 1, 0]]), "duplicates"),
        (lambda: cc.bekk_estimation(NOISE[:, :2], "extended"), "form must be one of 'full'"),
        (lambda: cc.bekk_estimation(NOISE[:, :2], dist="skew-t"), "dist must be"),
        (lambda: cc.bekk_estimation(NOISE[:, :2], starts=0), "starts must be"),
        (lambda: cc.bekk_sim(9, C.T, A, B), "lower triangular"),
        (lambda: cc.bekk_sim(9, C, [0.3, 0.3], B), "np.diag"),
        (lambda: cc.bekk_sim(9, C, 0.6, 0.8), "not stationary"),
        (lambda: cc.bekk_sim(9, C, A, B, leverage=3 * G), "not stationary"),
        (lambda: cc.bekk_sim(9, C, 1e200 * A, B), "not stationary"),
        (lambda: cc.bekk_sim(9, C, A, B, leverage=1e200 * G), "not stationary"),
        (lambda: cc.bekk_sim(9, [[1, 0], [1, 0]], 0.3, 0.9), "too singular"),
        (lambda: cc.bekk_sim(9, C, A, B, d_f=2), "above 2"),
        (lambda: cc.bekk_sim(10**10, C, A, B), "GiB"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
