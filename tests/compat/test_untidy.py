"""Careless calls: short windows of real returns, in any unit, from guessed starting values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.live import RefusedByR
from support.recorded import UNTIDY_CALLS, error

import ccgarch_py as cc
from ccgarch_py import compat

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")

RETURNS = np.diff(np.log(cc.datasets.eu_stock_markets().to_numpy()), axis=0)
COMPLETED = [call for call in UNTIDY_CALLS if call.value is not None]


def gap(ours, theirs):
    """The largest relative difference, where None stands for a call that stopped."""
    if ours is None or theirs is None:
        return 0 if ours is theirs else np.inf
    return np.abs(ours[-len(theirs) :] / theirs - 1).max()


@pytest.mark.usefixtures("every_core")
def test_recorded_calls_that_r_completes_are_completed_and_nine_in_ten_agree():
    fits = [(call.run(compat), call.value) for call in COMPLETED]
    assert np.mean([gap(ours.h, theirs["h"]) < 0.01 for ours, theirs in fits]) >= 0.9
    tables = [(ours.out.iloc[0], theirs["out"].iloc[0]) for ours, theirs in fits]
    assert np.mean([error(*pair) < 0.01 for pair in tables]) >= 0.9


@pytest.mark.parametrize("call", [call for call in UNTIDY_CALLS if call.value is None])
def test_recorded_calls_that_r_stops_on_are_stopped(call):
    with pytest.raises(ValueError, match="R stops here too"):
        call.run(compat)


def test_ill_conditioned_dcc_fits_have_rs_standard_errors():
    """R's own estimates go in, so that the search plays no part."""
    calls = [call for call in COMPLETED if call.name == "dcc.estimation"]
    for call in calls:
        u, model, out = call.args["dvar"], call.args["model"], call.value["out"]
        roots, phi = call.value["first"]["par"], call.value["second"]["par"]
        a, A, B, _ = cc.p_mat(roots, model, u.shape[1]).values()
        ours = compat.dcc_results(u, roots, phi, cc.vector_garch(u, a, A, B), model)
        assert error(ours.iloc[1, :-2], out.iloc[1, :-2]) < 1e-3
    assert min(call.value["second"]["par"][0] for call in calls) < 1e-6


@pytest.mark.parametrize("call", COMPLETED[::5] + [x for x in COMPLETED if "R" in x.args])
def test_ccgarch_py_takes_the_same_calls_and_needs_none_of_their_starts(call):
    estimator = getattr(cc, call.python_name)
    unaided = estimator(dvar=call.args["dvar"], model=call.args["model"])
    stage = "opt" if "R" in call.args else "first"
    assert call.run(cc)[stage].value <= unaided[stage].value + 1e-8


@st.composite
def windows(draw, lengths=(8, 15, 30, 60, 120, 250)):
    nobs = draw(st.sampled_from(lengths))
    first = draw(st.integers(0, len(RETURNS) - nobs))
    series = draw(st.permutations(range(4)))[: draw(st.integers(2, 3))]
    return draw(st.sampled_from([1, 100])) * RETURNS[first : first + nobs, series]


@st.composite
def guesses(draw, u):
    """Starting values of a, A and B."""
    n = u.shape[1]
    a = draw(st.sampled_from([0.02 * u.var(axis=0), u.var(axis=0), np.full(n, 0.003)]))
    arch, memory = draw(st.sampled_from([(0.05, 0.9), (0.05, 0.05), (0.2, 0.85), (0.3, 0)]))
    spillovers = draw(st.sampled_from([0, 0.01])) * (1 - np.eye(n))
    return a, arch * np.eye(n) + spillovers, memory * np.eye(n) + spillovers


def agree_unless_r_differs_from_itself(r, name, dvar, **args):
    def result(value):
        return np.asarray(value["h"] if "estimation" in name else value)

    def in_r(scale):
        try:
            return result(r.call(name, dvar=scale * dvar, **args).value)
        except RefusedByR:
            return None

    try:
        ours = result(getattr(compat, name.replace(".", "_"))(dvar=dvar, **args))
    except ValueError:
        ours = None
    theirs = in_r(1)
    if gap(ours, theirs) > 0.01:
        # The last binary digits of the data must then move R's own answer too.
        assert any(gap(in_r(1 + k * 2**-52), theirs) > 0.01 for k in range(1, 9))


models = st.sampled_from(["diagonal", "extended"])


@given(data=st.data(), u=windows(), model=models, gradient=st.integers(0, 1))
def test_live_dcc(r, data, u, model, gradient):
    a, A, B = data.draw(guesses(u))
    phi = data.draw(st.sampled_from([(0.01, 0.97), (0.1, 0.8), (0.2, 0.6), (0.2, 0.8)]))
    start = {"inia": a, "iniA": A, "iniB": B, "ini_dcc": phi}
    options = {"model": model, "gradient": gradient, "message": 0}
    agree_unless_r_differs_from_itself(r, "dcc.estimation", u, **start, **options)


@settings(max_examples=12)
@given(data=st.data(), u=windows(lengths=(30, 60, 120)))
def test_live_ccc(r, data, u):
    a, A, B = data.draw(guesses(u))
    forms = [np.corrcoef(u.T), np.cov(u.T), np.eye(len(a)), [0.22, 0.53], 0.4 + np.zeros((4, 4))]
    R = data.draw(st.sampled_from(forms))
    agree_unless_r_differs_from_itself(
        r, "eccc.estimation", u, a=a, A=A, B=B, R=R, model="diagonal"
    )


@settings(max_examples=8)
@given(u=windows(lengths=(15, 60, 250)), name=st.sampled_from(["nt.test", "hh.test"]))
def test_live_spillover_tests(r, u, name):
    agree_unless_r_differs_from_itself(r, name, u)
