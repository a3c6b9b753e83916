"""The univariate GARCH family."""

import numpy as np
import pandas as pd
import pytest
from conftest import outside_file
from scipy import optimize, signal, stats
from support.models import tolerating
from support.twins import central_differences

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.parts.univariate.regression import Regression


def twin(model, point, variance=1.0):
    """Give e and h, one date at a time. `variance` is the constant h of the start-up."""
    y, x, w, in_mean, ma, arch, garch, *_ = model
    sizes = np.cumsum([x.shape[1], in_mean, ma, w.shape[1], arch])
    xi, lam, theta, delta, alpha, beta = np.split(point, sizes)

    def past(coefficients, series):
        return sum(c * series[-1 - i] for i, c in enumerate(coefficients))

    plain = [0.0] * ma
    for t in range(len(y)):
        plain.append(y[t] - x[t] @ xi - lam.sum() * variance - past(theta, plain))
    start = np.mean(np.square(plain[ma:]))
    e, squares, h = [0.0] * ma, [start] * arch, [start] * garch
    for t in range(len(y)):
        h.append(w[t] @ delta + past(alpha, squares) + past(beta, h))
        e.append(y[t] - x[t] @ xi - lam.sum() * h[-1] - past(theta, e))
        squares.append(e[-1] ** 2)
    return np.array([e[ma:], h[garch:]])


def densities(model, point, variance=1.0):
    e, h = twin(model, point, variance)
    return stats.norm.logpdf(e, scale=h**0.5)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize(
    "shape", [(0, 1, 0, 0, 1, 1), (2, 2, 1, 2, 2, 3), (1, 1, 1, 0, 3, 0), (3, 3, 0, 1, 0, 0)]
)
def test_the_kernel_against_its_twin(shape):
    rng = np.random.default_rng(1)
    x, w = rng.standard_normal((37, shape[0])), rng.uniform(1, 3, (37, shape[1]))
    model = Regression(rng.standard_normal(37), x, w, *shape[2:])
    point = rng.uniform(0.05, 0.2, sum(shape))
    e, h = twin(model, point)
    assert np.array(_core.regression_filter(model, point)) == pytest.approx(np.array([e, h]))
    scores, information = _core.regression_derivatives(model, point)
    numerical = central_differences(lambda p: densities(model, p), point)
    assert scores == pytest.approx(numerical, rel=1e-6, abs=1e-7)
    de, dh = central_differences(lambda p: twin(model, p), point)
    assert information == pytest.approx((de.T / h) @ de + (dh.T / h**2) @ dh / 2, 1e-6, 1e-7)


@pytest.mark.usefixtures("every_core")
def test_the_benchmark_of_fiorentini_calzolari_and_panattoni():
    fit = cc.garch_estimation(pd.read_csv(outside_file("dem_gbp.csv")).iloc[:, -1])
    assert list(fit.params) == pytest.approx([-0.00619041, 0.0107614, 0.153134, 0.805974], 1e-5)
    assert fit.loglik == pytest.approx(-1106.6079, abs=1e-4)


def test_the_full_model_is_at_its_maximum_in_the_users_unit(returns):
    data = returns.iloc[:400] * 7 + 3
    y, x, w = data.FTSE.to_numpy(), data.DAX.shift(fill_value=0), data.SMI.shift(fill_value=0) ** 2
    y = signal.lfilter([1, 0.4], [1, -0.3], y * np.sqrt(1 + w / w.mean()))
    fit = cc.garch_estimation(y, ar=1, ma=1, in_mean=True, exog=x, variance_exog=w)
    labels = ["mu", "ar1", "DAX", "lambda", "ma1", "omega", "delta SMI", "alpha1", "beta1"]
    assert fit.params.index.tolist() == labels
    ones = np.ones(399)
    model = Regression(y[1:], np.c_[ones, y[:-1], x[1:]], np.c_[ones, w[1:]], 1, 1, 1, 1)
    variance = np.linalg.lstsq(model.x, model.y, rcond=None)[1][0] / 399
    point = fit.params.to_numpy()
    assert np.array([fit.resid, fit.h]) == pytest.approx(twin(model, point, variance))
    assert fit.loglik == pytest.approx(densities(model, point, variance).sum())

    scores = central_differences(lambda p: densities(model, p, variance), point)
    de, dh = central_differences(lambda p: twin(model, p, variance), point)
    normal = np.linalg.inv((de.T / fit.h) @ de + (dh.T / fit.h**2) @ dh / 2)
    assert scores.sum(axis=0) @ normal @ scores.sum(axis=0) < 1e-6
    assert list(fit.out.loc["normal std.err"]) == pytest.approx(normal.diagonal() ** 0.5, 1e-4)
    assert fit.cov_params().to_numpy() == pytest.approx(normal @ scores.T @ scores @ normal, 1e-3)


@pytest.mark.parametrize("order", [(0, 3), (2, 1), (2, 2)])
def test_wider_orders_match_a_general_optimiser(order, returns):
    y = returns.CAC.to_numpy()[:500]
    with tolerating(cc.BoundaryWarning):
        fit = cc.garch_estimation(y, order, mean="zero")
    model = Regression(y, np.empty((500, 0)), np.ones((500, 1)), 0, 0, *order[::-1])

    def objective(point):
        e, h = _core.regression_filter(model, point)
        return -stats.norm.logpdf(e, scale=h**0.5).sum()

    size = 1 + sum(order)
    other = optimize.minimize(objective, np.full(size, 0.2), bounds=[(1e-6, 2)] * size)
    assert fit.loglik > -other.fun - 1e-6


def test_without_a_mean_it_is_the_first_stage_of_a_dcc(returns):
    fit = cc.garch_estimation(returns.SMI, mean="zero")
    expected = cc.dcc_estimation(dvar=returns).out[["a2", "A22", "B22"]].to_numpy()
    assert fit.out.to_numpy()[:2] == pytest.approx(expected, 1e-4)
    assert fit.h.index.equals(returns.index)


@pytest.mark.parametrize("ma", [1, 2])
def test_the_moving_average_stays_invertible(ma, returns):
    with tolerating(cc.CcgarchWarning):
        fit = cc.garch_estimation(returns.FTSE.iloc[:400], ar=1, ma=ma)
    assert np.abs(np.roots([1, *fit.params.filter(like="ma")])).max() < 1 + 1e-9


def test_a_longer_moving_average_ends_no_lower(returns):
    with tolerating(cc.CcgarchWarning):
        short, long = (cc.garch_estimation(returns.SMI.iloc[800:1300], ar=1, ma=q) for q in (1, 2))
    assert long.loglik > short.loglik - 1e-6


def test_box_pierce(returns):
    from statsmodels.stats.diagnostic import acorr_ljungbox

    fit = cc.garch_estimation(returns.DAX)
    expected = acorr_ljungbox(fit.std_resid**2, [10], boxpierce=True)[["bp_stat", "bp_pvalue"]]
    assert fit.box_pierce().loc["z^2"].tolist() == pytest.approx(expected.iloc[0].tolist())
    assert "Box-Pierce Q(10)" in str(fit.summary())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: {"x": r}, "one series"),
        (lambda r: {"x": r.DAX.iloc[:25], "ar": 4}, "8 parameters needs at least 44 rows"),
        (lambda r: {"exog": r.SMI.iloc[1:]}, "exog must have the 1859 rows"),
        (lambda r: {"exog": r.DAX}, "fits exactly"),
        (lambda r: {"exog": np.ones(1859)}, "xi1 is collinear with mu"),
        (lambda r: {"exog": r.SMI.rename("mu")}, "two parameters would be named 'mu'"),
        (lambda r: {"variance_exog": r.SMI}, "'SMI' of variance_exog is negative"),
        (lambda r: {"variance_exog": np.zeros(1859)}, "delta1 is all zeros"),
        (lambda r: {"ma": 21}, "ma may be at most 20"),
    ],
)
def test_refusals(change, message, returns):
    with pytest.raises(ValueError, match=message):
        cc.garch_estimation(**{"x": returns.DAX} | change(returns))
