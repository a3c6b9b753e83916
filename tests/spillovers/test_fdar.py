"""The factor double autoregression."""

import numpy as np
import pytest
from scipy import stats
from support.models import tolerating
from support.pairs import FIXED_X, FIXED_Y, one_way

import ccgarch_py as cc

X = {"phi": [0, 0.5], "psi": [0.5], "alpha": [1, 0.5], "beta": [0.5]}
TRUTH = np.array([0, 0.5, 0.5, 1, 0.5, 0.5])
AUTOREGRESSION = {"phi": [0, 0.5], "alpha": [1]}
FEEDBACK = {"phi": [0, 0.5], "psi": [0.5], "alpha": [0.1, 0.2], "beta": [0.3]}


@pytest.mark.usefixtures("every_core")
def test_fixed_values():
    with pytest.warns(cc.BoundaryWarning, match="alpha1"):
        fit = cc.fdar_estimation(FIXED_X, FIXED_Y, 1, 1)
    assert list(fit.params) == pytest.approx([0.0584, 0.0226, 0.0421, 0.8237, 0, 0.1939], abs=1e-4)
    errors = [0.0700, 0.0712, 0.0816, 0.1036, 0.0662, 0.0834]
    assert list(fit.bse) == pytest.approx(errors, abs=1e-4)
    assert (fit.loglik, fit.li_mak().statistic) == pytest.approx((-280.3078, 8.8087), abs=1e-3)
    tests = [cc.fdar_test(FIXED_X, FIXED_Y, 1, 1, extended=x) for x in (False, True)]
    assert [x.statistic for x in tests] == pytest.approx([5.7064, 9.4096], abs=1e-3)
    assert [x.df for x in tests] == [2, 4]
    assert "Li-Mak" in str(fit.summary())


def test_the_simulator_follows_its_equations():
    eta = np.random.default_rng(0).standard_normal((50, 2))
    x_equation = {"phi": [0.1, 0.2, -0.1], "psi": [0.3], "alpha": [1, 0.2], "beta": [0, 0.3]}
    y_equation = {"psi": [0.4, 0.1], "alpha": [0.5], "beta": [0.2], "extended": True}
    x, y = [0, 0], [0, 0]
    for a, b in eta:
        mean = 0.1 + 0.2 * x[-1] - 0.1 * x[-2] + 0.3 * y[-1]
        x.append(mean + a * (1 + 0.2 * x[-1] ** 2 + 0.3 * y[-2] ** 2) ** 0.5)
        y.append(0.4 * x[-1] + 0.1 * x[-2] + b * (0.5 + 0.2 * x[-1] ** 2) ** 0.5)
    pair = cc.fdar_sim(50, x_equation, y_equation, cut=0, innovations=eta)
    assert (pair.x, pair.y) == (pytest.approx(x[2:]), pytest.approx(y[2:]))
    swapped = cc.fdar_sim(50, y_equation, x_equation, cut=0, innovations=eta[:, ::-1])
    assert swapped.y == pytest.approx(x[2:])
    assert cc.fdar_sim(50, x_equation, y[2:], cut=0, innovations=eta[:, 0]).x == pytest.approx(
        x[2:]
    )


def test_fits_reach_the_true_likelihood_under_extreme_tails():
    def experiment(rng):
        x, y = cc.fdar_sim(1000, X, FEEDBACK, seed=rng).values()
        h = 1 + 0.5 * (x[:-1] ** 2 + y[:-1] ** 2)
        truth = stats.norm.logpdf(x[1:], 0.5 * (x[:-1] + y[:-1]), h**0.5).sum()
        fit = cc.fdar_estimation(x, y, 1, 1)
        return [fit.loglik - truth, np.abs(x).max(), *(fit.params - TRUTH) / fit.bse]

    gain, largest, *t = cc.monte_carlo(experiment, 300, seed=1).iloc[:, :-2].to_numpy().T
    assert largest.max() > 1e7
    assert gain.min() > 0
    assert np.std(t, axis=1) == pytest.approx(1, abs=0.15)


def test_size_with_skewed_innovations():
    def experiment(rng):
        eta = np.column_stack([(rng.chisquare(8, 1500) - 8) / 4, rng.standard_normal(1500)])
        pair = cc.fdar_sim(1000, X | {"psi": [], "beta": []}, AUTOREGRESSION, innovations=eta)
        fit = cc.fdar_estimation(pair.x, pair.y, 1, 0)
        return [cc.fdar_test(*pair.values(), 1, 1).pvalue, fit.cross_test().pvalue]

    rejected = (cc.monte_carlo(experiment, 400, seed=1)[[0, 1]] < 0.05).mean()
    assert rejected.between(0.02, 0.09).all()


@pytest.mark.parametrize("moment", ["variance", "mean"])
def test_one_way_spillover_is_found_in_its_direction_only(moment):
    def experiment(rng):
        oil, gold = one_way(moment, rng).to_numpy().T
        return [cc.fdar_test(oil, gold, 3, 1).pvalue, cc.fdar_test(gold, oil, 3, 1).pvalue]

    right, wrong = (cc.monte_carlo(experiment, 150, seed=1)[[0, 1]] < 0.05).mean()
    assert right > 0.9
    assert wrong < 0.15


def test_the_orders_and_results_do_not_depend_on_the_unit():
    equation = X | {"phi": [0, 0.3, 0.3], "alpha": [1, 0.3, 0.2]}
    x, y = cc.fdar_sim(3000, equation, AUTOREGRESSION, seed=1).values()
    fit, other = (cc.fdar_estimation(unit * x, y / unit, max_order=3) for unit in (1, 1000))
    assert (fit.p, fit.q) == (other.p, other.q) == (2, 1)
    assert list(other.tvalues) == pytest.approx(list(fit.tvalues), abs=1e-3)
    assert "AIC" in cc.fdar_test(x, y).null


def test_parameters_fixed_at_zero():
    x, y = cc.fdar_sim(1000, X, AUTOREGRESSION, seed=1).values()
    with tolerating(cc.BoundaryWarning):
        fit = cc.fdar_estimation(x, y, 1, 1, zero=["psi1", "beta1"])
    assert fit.params.to_dict() == pytest.approx(cc.fdar_estimation(x, y, 1, 0).params.to_dict())
    means = cc.fdar_estimation(x, y, 1, 1, zero=["phi0", "phi1", "psi1"])
    assert means.resid == pytest.approx(x[1:])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cc.fdar_test(FIXED_X, FIXED_Y[1:], 1, 1), "equal length"),
        (lambda: cc.fdar_test(FIXED_X, FIXED_Y, 1, 40), "p=1 and q=40 needs at least"),
        (lambda: cc.fdar_test(FIXED_X, FIXED_Y, 1, 0), "q must be at least 1"),
        (lambda: cc.fdar_test(FIXED_X, np.sign(FIXED_Y + 1e-9), 1, 1), "beta1 is collinear"),
        (lambda: cc.fdar_estimation(FIXED_X[1:], FIXED_X[:-1], 2, 1), "psi1 is collinear"),
        (lambda: cc.fdar_estimation(FIXED_X, FIXED_Y, 1, 1, zero=["psi2"]), "each of zero"),
        (lambda: cc.fdar_sim(9, X | {"alpha": [0, 1]}, X), "constant must be positive"),
        (lambda: cc.fdar_sim(9, X | {"gamma": [1]}, X), "each key of x"),
        (lambda: cc.fdar_sim(9, *[X | {"extended": True}] * 2), "only one of x and y"),
        (lambda: cc.fdar_sim(9, X | {"phi": [0, 3]}, X, seed=1), "explosive"),
        (lambda: cc.fdar_sim(99, {"phi": [0, 1.1], "alpha": [1]}, X, seed=1), "explosive"),
        (lambda: cc.fdar_sim(9, X, X, cut=0, innovations=np.ones((9, 2)), d_f=5), "replaces"),
        (lambda: cc.fdar_test(cc.sv_sim(9, 0.5, 1), FIXED_X), "not a SvSimulation"),
        (lambda: cc.fdar_sim(9, X, [1, 2]), "y must have 9 rows"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
