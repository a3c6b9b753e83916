"""ccgarch_py against R's recorded calls: equal where R is right, and better where it is not."""

import numpy as np
import pytest
from support import twins
from support.models import tolerating
from support.recorded import error, recorded

import ccgarch_py as cc

pytestmark = pytest.mark.usefixtures("every_core")

WITHOUT_DEFECTS = """
    vector.garch uni.vola dcc.est stationarity p.mat tr.func loglik.dcc1 loglik.dcc2 loglik.eccc
    grad.dcc2 analytical.grad dlv dlv.est d2lv vec.garch.derivative vdR rob.sk rob.kr jb.test
    ljung.box.test
""".split()  # noqa: SIM905


@recorded(*WITHOUT_DEFECTS)
def test_functions_without_defects_equal_r(call):
    call.check(call.run(cc))


@recorded("analytical.Hessian", model="extended")
def test_the_extended_information_equals_r(call):
    call.check(call.run(cc))


@recorded("nt.test", "hh.test")
def test_spillover_tests_differ_by_rs_unfinished_fits_alone(call):
    with tolerating():
        ours = np.asarray(call.run(cc))
    assert error(ours, call.value) < 5e-3


@recorded("loglik.dcc")
def test_loglik_dcc_has_the_half_that_r_lacks(call):
    eps, point, model = call.args["dvar"], call.args["param"], call.args["model"]
    h = twins.variances(eps, *twins.unstack(point, eps.shape[1], model)[:3])
    assert call.run(cc) == pytest.approx(call.value + np.log(h).sum() / 2, rel=1e-10)


@recorded("dcc.estimation")
def test_each_stage_reaches_at_least_rs_maximum(call):
    data, model, n = call.args["dvar"], call.args["model"], call.args["dvar"].shape[1]
    with tolerating():
        fit = cc.dcc_estimation(dvar=data, model=model)
        roots = call.value["first"]["par"]
        z = data / np.sqrt(twins.variances(data, *twins.unstack(roots**2, n, model)[:3]))
        second = cc.dcc_estimation2(z)
    assert fit.converged
    assert fit.first.value <= call.value["first"]["value"] + 1e-8
    assert second.value <= call.value["second"]["value"] + 1e-8
    assert list(fit) == [name.replace(".", "_") for name in call.value]
    assert list(fit.out.columns) == list(call.value["out"].columns)
    assert list(fit.out.index) == list(call.value["out"].index)


@recorded("dcc.estimation1", "dcc.estimation2")
def test_single_stages_reach_at_least_rs_maximum(call):
    with tolerating():
        found = call.run(cc)
    assert found.value <= call.value["value"] + 1e-8
    assert found.convergence == 0
    assert list(found) == [name.replace(".", "_") for name in call.value]


@recorded("eccc.estimation")
def test_constant_correlations_reach_at_least_rs_maximum(call):
    with tolerating():
        fit = cc.eccc_estimation(dvar=call.args["dvar"], model=call.args["model"])
    assert fit.converged
    assert fit.opt.value <= call.value["opt"]["value"] + 1e-8
    assert list(fit) == [name.replace(".", "_") for name in call.value]
    assert list(fit.out.columns) == list(call.value["out"].columns)
    assert list(fit.out.index) == list(call.value["out"].index)


@recorded("dcc.results")
def test_dcc_results_puts_rs_variance_errors_under_their_own_parameters(call):
    with tolerating():
        ours = call.run(cc).to_numpy()
    theirs = call.value.to_numpy()
    order = twins.equation_order(2, call.args["model"])
    assert error(ours[0], theirs[0]) < 1e-12
    assert error(ours[1, order], theirs[1, :-2]) < 1e-3  # the recorded h has six digits
