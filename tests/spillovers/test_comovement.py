"""The test of a common stochastic volatility."""

import numpy as np
import pytest
from scipy import stats
from support.models import tolerating
from support.twins import central_differences

import ccgarch_py as cc
from ccgarch_py import _core


def fixed_shocks():
    states = [12345]
    for _ in range(2000):
        states.append(16807 * states[-1] % (2**31 - 1))
    return stats.norm.ppf(np.array(states[1:]) / (2**31 - 1)).reshape(500, 4)


Y = cc.sv_sim(500, 0.9, 0.5, scale=(1, 2), r=0.5, shocks=fixed_shocks()).y


def scores(y, rho, sigma, s1=1, s2=1, r=0):
    point = [np.arctanh(rho), *np.log([sigma, s1, s2]), np.arctanh(r)]
    loglik, Q = _core.comovement_scores(np.array(y), np.array(point))
    return [loglik, *Q.sum(axis=0)]


@pytest.mark.usefixtures("every_core")
def test_fixed_scores():
    y = [(0.5, -1.2), (-1.5, 0.3), (0.8, 2.0)]
    raw = [-10.2508456, -0.7001238, -0.2506011, -0.5131494, -0.4202265, -0.7117019]
    assert scores(y, 0.7, 0.5)[:6] == pytest.approx(raw, abs=1e-6)
    joint = [-10.882815, -1.1446898, -0.4259859, -0.9150401, 0.0129103, 0.1018285]
    joint += [2.1067228, -0.2246529, -3.8128752]
    assert scores(y, 0.7, 0.5, 0.8, 1.5, 0.6) == pytest.approx(joint, abs=1e-6)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize(("rho", "outlier"), [(-0.6, 1), (0.9, 300), (0.99, 300)])
def test_scores_equal_finite_differences(rho, outlier):
    y, point = Y[:60].copy(), np.array([rho, 0.41, 1.1, 1.9, 0.4])
    y[30] *= outlier
    _, _, psi, omega, d_rho, d_sigma, s1, s2, r = scores(y, *point)
    numerical = central_differences(lambda x: scores(y, *x)[0], point)
    expected = [psi + d_rho, omega + d_sigma, s1 / 1.1, s2 / 1.9, r]
    assert numerical == pytest.approx(expected, rel=1e-4, abs=1e-4)


@pytest.mark.usefixtures("every_core")
def test_fixed_tests():
    assert Y[0] == pytest.approx([0.769544, -0.709269], abs=1e-6)
    joint = cc.comovement_test(Y, bootstrap=0)
    expected = [3.0257, -1875.2321, 0.8801, 0.5716, 1.0848, 2.1856, 0.5671]
    assert [joint.statistic, joint.loglik, *joint.params] == pytest.approx(expected, abs=1e-3)
    assert joint.pvalue == pytest.approx(stats.chi2.sf(3.0257, 3), abs=1e-3)
    plain = cc.sv_sim(500, 0.9, 0.5, shocks=fixed_shocks()).y
    others = [cc.comovement_test(*x) for x in [(Y, "pre"), (Y[:, ::-1], "pre"), (plain, "raw")]]
    assert [x.statistic for x in others] == pytest.approx([1.5830, 2.7284, 1.8287], abs=1e-3)


def test_joint_ignores_order_unit_and_sign():
    changed = cc.comovement_test(Y[:, ::-1] * [-1e-4, 50], bootstrap=0)
    assert changed.statistic == pytest.approx(3.0257, abs=1e-3)


def test_the_bootstrap_is_the_default_and_repeats():
    test = cc.comovement_test(Y)
    assert test.pvalue == test.bootstrap_pvalue == cc.comovement_test(Y, n_jobs=2).pvalue
    assert test.pvalue == pytest.approx(test.asymptotic_pvalue, abs=0.15)
    assert round(200 * test.pvalue, 9).is_integer()


@pytest.mark.parametrize(("lam", "low", "high"), [(0, 0.02, 0.15), (0.45**2, 0.75, 0.93)])
def test_size_and_power(lam, low, high):
    def experiment(rng):
        y = cc.sv_sim(500, 0.7, 0.32, lam=lam, r=0.6, seed=rng).y
        return cc.comovement_test(y, bootstrap=0).pvalue

    assert low < (cc.monte_carlo(experiment, 200, seed=1)["value"] < 0.05).mean() < high


@pytest.mark.parametrize("method", ["joint", "pre"])
def test_zeros(method):
    y = Y.round(1)
    y = np.vstack([y[y.any(axis=1)], Y[:5]])
    expected = cc.comovement_test(y, method, bootstrap=0)
    unrounded = cc.comovement_test(Y, method, bootstrap=0)
    assert expected.params["rho"] == pytest.approx(unrounded.params["rho"], abs=0.02)
    with pytest.warns(cc.DroppedRowsWarning, match="2 dates"):
        test = cc.comovement_test(np.insert(y, [7, 90], 0, axis=0), method, bootstrap=0)
    assert (test.statistic, test.dropped) == (expected.statistic, 2)


def test_warnings():
    with pytest.warns(cc.SmallSampleWarning):
        cc.comovement_test(Y[:200], bootstrap=0)
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 500)
    with tolerating(cc.ConvergenceWarning), pytest.warns(cc.BoundaryWarning, match="sigma"):
        test = cc.comovement_test(np.column_stack([np.cos(angles), np.sin(angles)]), bootstrap=0)
    assert "unreliable" in str(test)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cc.comovement_test(Y.T), "transposed"),
        (lambda: cc.comovement_test(Y * [1, 0]), "column 1 of dvar is constant"),
        (lambda: cc.comovement_test(Y[:, [0, 0]] * [1, -2]), "duplicates"),
        (lambda: cc.comovement_test(Y / 1000, "raw"), "unit scale"),
        (lambda: cc.sv_sim(9, 1, 0.5), "rho must lie"),
        (lambda: cc.sv_sim(9, 0.5, 0.5, lam=-1), "lam"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
