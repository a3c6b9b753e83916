"""New parameters and data, compared with the real R package. Skipped where it is not installed."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import twins
from support.live import RefusedByR, r_literal
from support.models import cases
from support.recorded import error

import ccgarch_py as cc
from ccgarch_py import compat
from ccgarch_py.compat.eccc_derivatives import r_information, r_scores
from ccgarch_py.data.observations import observe
from ccgarch_py.inference.layout import Garch, variance_layout

seeds = st.integers(1 - 2**31, 2**31 - 1)
degrees = st.one_of(st.just(np.inf), st.floats(2.5, 60))
few = settings(max_examples=4)


def agree(r, name, **args):
    try:
        call = r.call(name, **args)
    except RefusedByR:
        with pytest.raises(ValueError, match="R"):
            getattr(compat, name.replace(".", "_"))(**args)
    else:
        call.check(call.run(compat))


def matrices(case, names="aAB"):
    return {name: getattr(case, name) for name in names}


@given(seed=seeds, df=st.one_of(degrees, st.floats(0.2, 2.5)))
def test_streams_stay_in_step_across_kinds(r, seed, df):
    draws = f"c(runif(3), rt(9000, {r_literal(df)}), rnorm(5), runif(2))"
    expected = r.evaluate(f"set.seed({seed}); {draws}")
    compat.set_seed(seed)
    ours = [compat.runif(3), compat.rt(9000, df), compat.rnorm(5), compat.runif(2)]
    np.testing.assert_allclose(np.concatenate(ours), expected, rtol=1e-11)


@given(case=cases(), seed=seeds, d_f=degrees, cut=st.integers(0, 60))
def test_simulators(r, case, seed, d_f, cut):
    common = {"nobs": 9, "d_f": d_f, "cut": cut, "seed": seed}
    agree(r, "uni.vola.sim", a=[case.a[0], case.A[0, 0], case.B[0, 0]], **common)
    common |= matrices(case) | {"model": case.model}
    agree(r, "eccc.sim", R=case.R, **common)
    agree(r, "dcc.sim", R=case.R, dcc_para=case.phi, **common)
    transition = {"tr_par": [0.02, 0.04, 0.9], "st_par": [4, 0.1]}
    agree(r, "stcc.sim", R1=case.R, R2=np.eye(case.n), **transition, **common)


@few
@given(case=cases(), seed=seeds, stretch=st.floats(1.1, 3))
def test_simulators_given_a_covariance_matrix(r, case, seed, stretch):
    deviations = stretch ** np.arange(case.n)
    covariance = case.R * np.outer(deviations, deviations)
    common = matrices(case) | {"nobs": 9, "cut": 5, "seed": seed, "model": case.model}
    transition = {"R2": case.R, "tr_par": [0.02, 0.04, 0.9], "st_par": [4, 0.1]}
    for name, args in {
        "eccc.sim": {"R": covariance},
        "dcc.sim": {"R": covariance, "dcc_para": case.phi},
        "stcc.sim": {"R1": covariance, **transition},
    }.items():
        with pytest.warns(cc.CcgarchWarning, match="is a covariance matrix"):
            agree(r, name, **common, **args)


@given(case=cases(series=(2, 4), nobs=(12, 40)), stretch=st.floats(0.5, 2.5))
def test_formulas(r, case, stretch):
    u, h, model, roots = case.eps, case.h, case.model, np.sqrt(case.theta)
    agree(r, "vector.garch", dvar=u, **matrices(case))
    agree(r, "uni.vola", a=[0.1, *case.phi], u=u[:, 0])
    agree(r, "dcc.est", dvar=case.z, param=case.phi)
    agree(r, "stationarity", **matrices(case, "AB"))
    agree(r, "fourth", **matrices(case, "ABR"))
    agree(r, "tr.func", tr_par=[stretch, 0.2], tr_var=u[:, 0])
    agree(r, "vdR", n=case.n)
    agree(r, "p.mat", para=[*roots, *twins.lower(case.R)], model=model, ndim=case.n)
    agree(r, "loglik.dcc", param=[*case.theta, *case.phi], dvar=u, model=model)
    agree(r, "loglik.dcc1", param=roots, dvar=u, model=model)
    agree(r, "loglik.dcc2", param=case.phi, dvar=case.z)
    agree(r, "loglik.eccc", param=[*roots, *stretch * twins.lower(case.R)], dvar=u, model=model)
    agree(r, "grad.dcc2", param=case.phi, dvar=case.z)
    agree(r, "grad.dcc.full", **matrices(case), dcc_para=case.phi, dvar=u, model=model)
    agree(r, "analytical.grad", **matrices(case, "aABR"), u=u, model=model)
    agree(r, "analytical.Hessian", **matrices(case, "aABR"), u=u, model=model)
    agree(r, "dlv", u=u, **matrices(case), model=model)
    agree(r, "dlv.est", par=roots, dvar=u, model=model)
    agree(r, "d2lv", u=u, B=case.B, h=h, model=model)
    agree(r, "dlc", dcc_para=case.phi, B=case.B, u=u, h=h, model=model)
    agree(r, "vec.garch.derivative", dvar=u, B=case.B, h=h)


@few
@given(case=cases(series=(2, 3), nobs=(500, 800)))
def test_tests(r, case):
    for name in ("rob.sk", "rob.kr", "jb.test"):
        agree(r, name, x=case.eps)
    agree(r, "ljung.box.test", x=case.eps[:, 0])
    agree(r, "nt.test", dvar=case.eps)
    agree(r, "hh.test", dvar=case.eps)


@few
@given(
    case=cases(series=(2, 3), nobs=(500, 800)),
    gradient=st.integers(0, 1),
    method=st.sampled_from(["BFGS", "Nelder-Mead"]),
)
def test_two_step_estimation(r, case, gradient, method):
    u, model = case.eps, case.model
    starts = {"inia": case.a, "iniA": case.A, "iniB": case.B, "ini_dcc": case.phi}
    options = {"model": model, "method": method, "gradient": gradient, "message": 0}
    agree(r, "dcc.estimation", **starts, dvar=u, **options)
    agree(r, "dcc.estimation2", dvar=case.z, para=case.phi, gradient=gradient)
    roots = np.sqrt(case.theta)
    agree(r, "dcc.results", u=u, garch_para=roots, dcc_para=case.phi, h=case.h, model=model)


@few
@given(case=cases(series=(2, 2), nobs=(600, 800)))
def test_joint_estimation(r, case):
    agree(r, "eccc.estimation", **matrices(case, "aABR"), dvar=case.eps, model=case.model)


@given(case=cases(series=(2, 4), nobs=(12, 40)), shift=st.floats(2.1, 4))
def test_derivatives_at_an_indefinite_r(r, case, shift):
    R = case.R + shift * (1 - np.eye(case.n))
    point = observe(case.eps, "u"), variance_layout(case.n, case.model), Garch(*case.garch)
    args = matrices(case) | {"R": R, "u": case.eps, "model": case.model}
    r.call("analytical.grad", **args).check(r_scores(*point, twins.lower(R)).T)
    r.call("analytical.Hessian", **args).check(r_information(*point, twins.lower(R)))


@few
@given(case=cases(series=(2, 2), nobs=(300, 400)))
def test_conjugate_gradients_end_at_least_as_low(r, case):
    call = r.call("dcc.estimation1", dvar=case.eps, **matrices(case), model=case.model, method="CG")
    assert call.run(compat).value <= call.value["value"] + 1e-8


@few
@given(case=cases(series=(2, 2), nobs=(500, 600)))
def test_decimal_returns_stall_as_in_r(r, case):
    start = {**matrices(case), "a": case.a / 1e4}
    call = r.call("dcc.estimation1", dvar=case.eps / 100, **start, model=case.model)
    assert error(call.run(compat).par ** 2, call.value["par"] ** 2) < 1e-5
