import numpy as np
import pytest
from hypothesis import given
from scipy import stats
from support import twins
from support.models import cases, draw_case
from support.recorded import error

import ccgarch_py as cc

CASE = draw_case(2, 10, "extended")
TRANSITION = [5, 0.1], [0.02, 0.04, 0.95]
SIMULATORS = {
    "eccc": lambda nobs, **options: cc.eccc_sim(nobs, *CASE.garch, CASE.R, **options),
    "dcc": lambda nobs, **options: cc.dcc_sim(nobs, *CASE.garch, CASE.R, CASE.phi, **options),
    "stcc": lambda nobs, **options: cc.stcc_sim(
        nobs, *CASE.garch, np.eye(2), CASE.R, *TRANSITION, **options
    ),
    "uni": lambda nobs, **options: cc.uni_vola_sim([0.1, 0.1, 0.8], nobs, **options),
}
each_simulator = pytest.mark.parametrize("simulate", SIMULATORS.values(), ids=SIMULATORS)


@pytest.mark.usefixtures("every_core")
@given(cases())
def test_a_dcc_path_obeys_its_recursions(case):
    path = cc.dcc_sim(60, *case.garch, case.R, case.phi, cut=0, seed=case.seed)
    assert error(path.h[0], np.linalg.solve(np.eye(case.n) - case.A - case.B, case.a)) < 1e-12
    assert (
        error(path.h[1:], case.a + path.eps[:-1] ** 2 @ case.A.T + path.h[:-1] @ case.B.T) < 1e-13
    )
    assert error(path.eps, np.sqrt(path.h) * path.std_z) < 1e-14
    P = path.dcc.reshape(60, case.n, case.n)
    assert error(path.std_z, np.einsum("tij,tj->ti", np.linalg.cholesky(P), path.z)) < 1e-12

    long = cc.dcc_sim(400, *case.garch, case.R, case.phi, seed=case.seed)
    filtered = twins.normalized(twins.dcc_q(long.std_z, case.phi, (case.R, np.zeros(case.n))))
    assert error(long.dcc[-1], filtered[-1].ravel()) < 1e-12  # the start is forgotten by then


@each_simulator
def test_a_seed_fixes_the_path_and_nothing_global_moves(simulate):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first = simulate(50, seed=3)
    assert (first.eps == simulate(50, seed=np.random.default_rng(3)).eps).all()
    assert (first.eps != simulate(50, seed=4).eps).all()
    assert (simulate(50).eps != simulate(50).eps).all()
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002
    assert {len(part) for part in first.values()} == {50}


@each_simulator
def test_h_is_the_conditional_variance_under_student_t(simulate):
    path = simulate(200_000, d_f=8, seed=1)
    z = (path.eps / np.sqrt(path.h)).reshape(200_000, -1)
    np.testing.assert_allclose(z.var(axis=0), 1, atol=0.02)
    assert stats.kstest(z[:, -1] * np.sqrt(8 / 6), stats.t(8).cdf).pvalue > 1e-3


def test_student_t_draws_share_their_scale():
    z = SIMULATORS["dcc"](100_000, d_f=6, seed=2).z
    assert stats.kstest((z**2).sum(axis=1) * 6 / 4 / 2, stats.f(2, 6).cdf).pvalue > 1e-3


def test_constant_correlations_and_long_run_variances():
    path = SIMULATORS["eccc"](300_000, seed=5)
    np.testing.assert_allclose(np.corrcoef((path.eps / np.sqrt(path.h)).T), CASE.R, atol=0.01)
    long_run = np.linalg.solve(np.eye(2) - CASE.A - CASE.B, CASE.a)
    np.testing.assert_allclose(path.eps.var(axis=0), long_run, rtol=0.03)


def test_stcc_follows_its_transition_variable():
    path = SIMULATORS["stcc"](100_000, seed=6)
    assert error(path.st, cc.tr_func(TRANSITION[0], path.tr_var)) < 1e-15
    assert error(path.vecR[:, 1], path.st * CASE.R[0, 1]) < 1e-15
    assert path.tr_var.var() == pytest.approx(2, rel=0.1)
    products = np.prod(path.eps / np.sqrt(path.h), axis=1)
    for side in (path.st < 0.5, path.st > 0.5):
        assert products[side].mean() == pytest.approx(path.vecR[side, 1].mean(), abs=0.02)


def test_the_model_defaults_to_what_the_matrices_are():
    def eps(A, B, **options):
        return cc.eccc_sim(20, CASE.a, A, B, CASE.R, seed=1, **options).eps

    diagonals = np.diag(CASE.A.diagonal()), np.diag(CASE.B.diagonal())
    assert (eps(CASE.A, CASE.B) == eps(CASE.A, CASE.B, model="extended")).all()
    assert (eps(CASE.A, CASE.B, model="diagonal") == eps(*diagonals)).all()
    assert (eps(CASE.A, CASE.B) != eps(*diagonals)).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"B": np.eye(2)}, "spectral radius of A \\+ B must be below 1"),
        ({"a": [0.1, -1]}, "a must be positive"),
        ({"A": -CASE.A}, "A must not be negative"),
        ({"A": [0.1, 0.1]}, "A must be a 2×2 matrix.*np.diag"),
        ({"R": [[1, 1.2], [1.2, 1]]}, "R is not a correlation matrix.*beyond"),
        ({"R": [[2, 0], [0, 1]]}, "R is not a correlation matrix.*diagonal"),
        ({"R": [[1, 0.1], [0.2, 1]]}, "R is not a correlation matrix.*symmetric"),
        ({"R": np.ones((2, 2))}, "R is not a correlation matrix.*positive definite"),
        ({"dcc_para": [0.3, 0.8]}, "dcc_para.*explosive"),
        ({"dcc_para": [0.25, 0.75]}, "dcc_para.*stationary"),
        ({"d_f": 2}, "d_f must be above 2"),
        ({"nobs": 0}, "nobs must be a whole number"),
        ({"nobs": 2.5}, "nobs must be a whole number"),
        ({"nobs": 10**12}, "GiB of memory"),
        ({"cut": -1}, "cut must be a whole number"),
        ({"seed": -1}, "seed must be"),
        ({"model": "full"}, "model must be one of 'diagonal', 'extended', got 'full'"),
    ],
)
def test_bad_parameters_are_named(change, message):
    valid = {"nobs": 9, "a": CASE.a, "A": CASE.A, "B": CASE.B, "R": CASE.R, "dcc_para": CASE.phi}
    with pytest.raises(ValueError, match=message):
        cc.dcc_sim(**{**valid, **change})


def test_rs_order_of_the_transition_arguments_is_explained():
    with pytest.raises(ValueError, match="swap them"):
        cc.stcc_sim(9, *CASE.garch, np.eye(2), CASE.R, *TRANSITION[::-1])
