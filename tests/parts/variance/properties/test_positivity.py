from fractions import Fraction

import numpy as np
import pytest
from support.models import tolerating

import ccgarch_py as cc

# Nakatani (2010), Table 4.1, panel B.
a, A = np.array([0.1288, 0.0541]), np.array([[0.1018, 0.0350], [0.0341, 0.0394]])
B = np.array([[0.8093, 0.0353], [-0.0467, 0.9627]])
R = np.array([[1, 0.6], [0.6, 1]])


def first_negative(A, B, lags):
    """Theorem 4.2 in exact arithmetic, for stacks by lag."""
    exact = np.vectorize(lambda x: Fraction(str(x)), otypes=[object])
    A, B, weights = exact(A), exact(B), []
    for k in range(lags):
        total = A[k] if k < len(A) else 0 * A[0]
        weights.append(total + sum(M @ weights[-1 - j] for j, M in enumerate(B[:k])))
        if weights[-1].min() < 0:
            return k + 1
    return None


@pytest.mark.parametrize("method", ["numerical", "closed"])
def test_the_thesis_cases(method):
    assert cc.positivity(a, A, B, method=method)
    assert cc.stationarity(A, B) == pytest.approx(0.9910, abs=5e-5)
    verdict = cc.positivity(a, A, [[0.8093, 0.0353], [-0.07, 0.9627]], method=method)
    assert not verdict
    assert (verdict.condition, verdict.k, verdict.entry) == ("weights", 9, (1, 0))


def test_the_closed_form_equals_the_numerical_one():
    rng, verdicts = np.random.default_rng(0), []
    while len(verdicts) < 500:
        arch = rng.uniform(0, 0.1, (2, 2))
        memory = np.diag(rng.uniform(0.5, 0.9, 2)) + rng.uniform(-0.05, 0.05, (2, 2))
        if np.isreal(np.linalg.eigvals(memory)).all():
            verdicts.append(cc.positivity(a, arch, memory))
            assert verdicts[-1] == cc.positivity(a, arch, memory, method="closed")
    assert 50 < sum(map(bool, verdicts)) < 450


@pytest.mark.parametrize(("n", "p", "q"), [(1, 2, 1), (1, 3, 2), (2, 2, 2), (3, 1, 1), (4, 1, 2)])
def test_verdicts_equal_exact_arithmetic(n, p, q):
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(30):
        arch = rng.uniform(0.02, 0.1, (q, n, n)).round(2)
        memory = rng.uniform(-0.12 / n, 0.2 / n, (p, n, n)) * (rng.random((p, n, n)) < 0.8)
        memory[0] += np.diag(rng.uniform(0.3, 0.6, n))
        verdicts.append(verdict := cc.positivity(np.ones(n), arch, memory.round(2)))
        assert verdict.condition in (None, "weights")
        assert verdict.k == first_negative(arch, memory.round(2), max(80, verdict.k or 0))
    assert len(set(map(bool, verdicts))) == 2


@pytest.mark.parametrize(
    ("arch", "memory", "k"),
    [
        ([[0.1, 0], [0.1, 0.1]], [[0.8, 0], [-0.0007, 0.8]], 1144),  # a Jordan block
        ([[0.1, 0], [0.1, 0.1]], [[0.7, 0], [-0.01, 0.8]], None),
        ([[0.1, 0.1], [0.1, 0.1]], [[0.8, -0.1], [-0.1, 0.8]], None),  # A misses the dominant root
        ([[0.1, 0.1], [0.1, 0.1]], [[0.9, 0.0001], [-0.0001, 0.9]], 7070),  # a slow rotation
        # The failing block's weights underflow long before, beside the third series'.
        (
            [[0.1, 0, 0], [0.1, 0.1, 0], [0, 0, 0.1]],
            [[0.1, 0, 0], [-7e-5, 0.1, 0], [0, 0, 0.99]],
            1430,
        ),
    ],
)
def test_awkward_spectra(arch, memory, k):
    verdict = cc.positivity(np.ones(len(arch)), arch, memory)
    assert (bool(verdict), verdict.k) == (k is None, k)


def test_a_failure_beyond_the_last_lag_is_not_a_pass():
    verdict = cc.positivity(a, np.full((2, 2), 0.1), [[0.9, 0], [-1e-7, 0.9]])
    assert not verdict
    assert verdict.condition == "undecided"


def test_other_conditions_are_named():
    assert cc.positivity([0.1, 0.001], A, B).condition == "intercept"
    assert cc.positivity(a, A, 1.2 * B).condition == "invertibility"
    assert cc.positivity(a, A, B, leverage=-1.1 * A).k == 1
    assert cc.positivity([0.1], [0.1, -0.05], [0.8])  # Nelson and Cao's (1992) GARCH(1,2)
    with pytest.raises(ValueError, match="two distinct positive eigenvalues"):
        cc.positivity(a, A, 0.8 * np.eye(2), method="closed")


def test_units_do_not_matter():
    squares = np.array([1e-8, 1e6])
    ratios = squares[:, None] / squares
    assert cc.positivity(a * squares, A * ratios, B * ratios)
    assert cc.positivity(a * squares, A * ratios, (B - [[0, 0], [0.0233, 0]]) * ratios).k == 9


def test_simulators_accept_exactly_the_positive_equations():
    assert cc.dcc_sim(5000, a, A, B, R, [0.02, 0.9], seed=0).h.min() > 0
    with pytest.raises(ValueError, match="fails first at k = 9"):
        cc.eccc_sim(50, a, A, B - [[0, 0], [0.0233, 0]], R)


def stcc(dvar, **options):
    return cc.stcc_estimation(dvar, np.sin(np.arange(len(dvar))), **options)


@pytest.mark.parametrize("estimator", [cc.eccc_estimation, cc.dcc_estimation, stcc])
def test_a_negative_spillover_is_recovered(estimator):
    s = np.sin(np.arange(40000))
    eps = cc.stcc_sim(len(s), a, A, B, R, R**1.5, [4, 0], tr_var=s, seed=0).eps
    with tolerating():
        fit = estimator(dvar=eps, model="extended", negative_spillover=True)
    truth = np.concatenate([a, A.ravel("F"), B.ravel("F")])
    assert fit.converged
    assert fit.params["B21"] < 0
    assert np.all(np.abs(fit.params[:10] - truth) < 4 * fit.bse[:10])


@pytest.mark.parametrize(
    ("columns", "options"),
    [([0, 1], {}), ([0, 2], {"order": (1, 2)}), ([0, 1], {"leverage": True}), ([0, 1, 2], {})],
)
def test_the_signed_fit_is_certified_and_better(returns, columns, options):
    arguments = {"dvar": returns.iloc[:, columns], "model": "extended", **options}
    with tolerating():
        signed = cc.eccc_estimation(**arguments, negative_spillover=True)
        assert signed.loglik > cc.eccc_estimation(**arguments).loglik
    p = signed.para_mat
    assert cc.positivity(p.a, p.A, p.B, leverage=p.G)
    if not options:
        np.testing.assert_allclose(cc.p_mat(signed.opt.par, "ECCC.neg", len(columns)).B, p.B)


def test_two_series_reach_slsqps_maximum(returns):
    with tolerating():
        fits = [
            cc.eccc_estimation(dvar=returns.iloc[:, :2], model="extended", negative_spillover=x)
            for x in (False, True)
        ]
    assert fits[1].loglik - fits[0].loglik == pytest.approx(2.2645, abs=1e-3)


def test_four_series_gain_at_least_what_straight_steps_did(returns):
    with tolerating(cc.ConvergenceWarning):
        plain, signed = (
            cc.dcc_estimation(dvar=returns, model="extended", negative_spillover=x)
            for x in (False, True)
        )
    assert plain.first.value - signed.first.value > 56.32
    assert cc.positivity(signed.para_mat.a, signed.para_mat.A, signed.para_mat.B)


def test_signs_need_the_extended_model(returns):
    with pytest.raises(ValueError, match="needs model='extended'"):
        cc.eccc_estimation(dvar=returns, negative_spillover=True)
