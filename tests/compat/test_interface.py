import numpy as np
import pytest
from support.models import tolerating
from support.recorded import CALLS

import ccgarch_py as cc
from ccgarch_py import compat

EYE = np.eye(4)
DCC_START = [0.05] * 4, 0.075 * EYE, 0.845 * EYE, [0.02, 0.9]
CCC_START = [0.05] * 4, 0.08 * EYE, 0.85 * EYE, 0.5 + 0.5 * EYE


def test_compare_holds_both_dcc_fits_and_blames_the_right_defects(returns, capsys):
    table = compat.compare(*DCC_START, returns, "diagonal")
    assert capsys.readouterr().out == ""
    theirs = compat.dcc_estimation(*DCC_START, returns, "diagonal")
    assert "done" in capsys.readouterr().out
    ours = cc.dcc_estimation(dvar=returns)
    np.testing.assert_array_equal(table[["R estimate", "R std.err"]][:14].T, theirs.out)
    np.testing.assert_allclose(table[["estimate", "std.err"]][:14].T, ours.out, rtol=1e-6)
    assert table.loc["first stage"].tolist()[:2] == pytest.approx([-9940.112, -9937.118], abs=2e-3)
    assert table.loc["first stage", "defects"] == "D9"
    assert "D1" not in table.loc["a1", "defects"]  # first in both orders
    assert "D1" in table.loc["a2", "defects"]
    assert "D3" in table.loc["dcc beta", "defects"]


def test_compare_takes_a_ccc_call_by_position_or_keyword(returns):
    table = compat.compare(*CCC_START, returns, "diagonal")
    named = dict(zip("aABR", CCC_START, strict=True))
    assert table.equals(compat.compare(**named, dvar=returns, model="diagonal"))
    assert table.loc["B11", "defects"].startswith("D1, D2")
    assert table.loc["loglik"].tolist()[:2] == pytest.approx([-7986.3913, -7986.3531], abs=2e-3)


def test_compare_names_no_defect_where_none_shows():
    call = next(x for x in CALLS if x.name == "eccc.estimation" and x.args["model"] == "extended")
    with tolerating():
        table = compat.compare(**call.args)
    assert table.loc["R21", "defects"] == ""


@pytest.mark.parametrize("start", [DCC_START, CCC_START], ids=["dcc", "ccc"])
def test_compare_blames_spillovers_that_start_at_zero_on_d11(returns, start):
    pair = returns[["DAX", "SMI"]]
    a, A, B, last = (np.asarray(x)[(slice(2),) * np.ndim(x)] for x in start)
    with tolerating(), pytest.warns(cc.StartWarning, match="A21, A12, B21 and B12.*D11"):
        table = compat.compare(a, A, B, last, pair, "extended")
    spillovers = table.loc[["A21", "A12", "B21", "B12"]]
    assert (spillovers["R estimate"] == 0).all()
    assert (spillovers["estimate"] > 0.01).any()
    assert spillovers["defects"].str.contains("D11").all()
    assert not spillovers["defects"].str.contains("D9").any()
    assert "D11" in table.loc["loglik", "defects"]
    with tolerating():
        table = compat.compare(a, A + 0.005, B + 0.005, last, pair, "extended")
    assert not table["defects"].str.contains("D11").any()


def test_any_root_that_starts_at_zero_stays_there_unless_the_search_has_no_gradient(returns):
    start = returns.iloc[:500, :2], [0.5, 0.5], 0.3 * np.eye(2), np.zeros((2, 2)), "diagonal"
    with pytest.warns(cc.StartWarning, match="never estimates B11 and B22"):
        assert not compat.dcc_estimation1(*start).par[4:].any()
    assert compat.dcc_estimation1(*start, "Nelder-Mead").par[4:].all()


def test_a_search_that_ends_at_no_correlation_matrix_is_warned_of_and_named(returns):
    call = [0.05] * 2, 0.1 * np.eye(2), 0.8 * np.eye(2), np.full((2, 2), 1.5), returns.iloc[:, :2]
    with pytest.warns(cc.ConvergenceWarning, match="no correlation matrix"):
        assert compat.eccc_estimation(*call, "diagonal").out["R21"].iloc[0] == 1.5
    with tolerating(cc.CcgarchWarning):
        assert "D10" in compat.compare(*call, "diagonal").loc["R21", "defects"]


def test_a_window_too_short_for_ccgarch_py_is_fitted_with_a_warning(returns):
    with pytest.warns(cc.SmallSampleWarning, match="these 15 dates.*at least 20"):
        fit = compat.dcc_estimation(*DCC_START, returns.iloc[:15], "diagonal", message=0)
    assert fit.h.shape == (15, 4)


def test_only_what_lies_below_the_diagonal_of_a_starting_r_counts(returns):
    garch, pair = ([0.05] * 2, 0.1 * np.eye(2), 0.8 * np.eye(2)), returns.iloc[:300, :2]
    starts = [[1, 0.53], [0.53, 1]], [[4, 0.1], [0.53, 7]], [0.22, 0.53]
    tidy, *others = (compat.eccc_estimation(*garch, R, pair, "diagonal").out for R in starts)
    assert all(out.equals(tidy) for out in others)


def test_methods_that_are_not_reproduced_go_to_the_maximum(returns):
    found = compat.dcc_estimation1(returns, *DCC_START[:3], "diagonal", "CG")
    assert found.value == pytest.approx(9937.1182, abs=1e-3)
    fit = compat.eccc_estimation(*CCC_START, returns, "diagonal", "CG")
    assert fit.opt.value == pytest.approx(7986.3531, abs=1e-3)


def test_draws_continue_one_stream_however_they_are_split():
    compat.set_seed(5)
    whole = np.concatenate([compat.rt(9000, 4), compat.runif(40000), compat.rnorm(3)])
    compat.set_seed(5)
    pieces = [compat.rt(n, 4) for n in (1, 0, 8999)] + [compat.runif(n) for n in (7, 39993)]
    np.testing.assert_array_equal(np.concatenate([*pieces, compat.rnorm(3)]), whole)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: compat.dcc_estimation(*DCC_START, x.shift(), "diagonal"), "'DAX'.*NaN"),
        (lambda x: compat.dcc_estimation(*DCC_START, x.T, "diagonal"), "transposed"),
        (lambda x: compat.dcc_estimation(*DCC_START, x, "diagonal", "Newton"), "method must be"),
        (lambda x: compat.dcc_estimation(None, *DCC_START[1:], x, "diagonal"), "inia is required"),
        (lambda x: compat.dcc_estimation2(x, [0, 0.9]), "barrier method needs para"),
        (lambda x: compat.dcc_estimation1(x, [1] * 4, EYE, 9 * EYE, "diagonal"), "not finite"),
        (lambda x: compat.eccc_estimation(*CCC_START[:3], 0.5, x, "diagonal"), "below its diag"),
        (lambda x: compat.dcc_estimation1(x, [1] * 4, -EYE, EYE, "diagonal"), "A must not be neg"),
        (lambda x: compat.eccc_sim(9, *CCC_START[:3], 3 - EYE, model="diagonal"), "not a correl"),
        (lambda x: compat.eccc_sim(9, *CCC_START), "model must be one of"),
        (lambda x: compat.eccc_sim(9, *CCC_START, 0, 0, "diagonal"), "d_f must be positive"),
        (
            lambda x: compat.stcc_sim(9, *CCC_START, EYE, [0.1, 0.1, 0.8], [5], model="diagonal"),
            "st_par must be a vector of length 2",
        ),
        (lambda x: compat.set_seed(2**31), "R's integers"),
        (lambda x: compat.rnorm(-1), "n must be a whole number"),
        (lambda x: compat.compare(dvar=x), "starting values"),
    ],
)
def test_bad_input_gets_clear_errors(returns, call, message):
    with pytest.raises(ValueError, match=message):
        call(returns)


@pytest.mark.parametrize(
    ("tr_par", "st_par", "from_r"),
    [
        ([5, 0], [0.02, 0.04, 0.95], [-0.1035441625, -0.0097383612, 0.5124866986]),
        ([5, 0, 0], [0.02, 0.04, 0.95], [-0.1035441625, -0.0097383612, 0.5124866986]),
        ([5, 0.3], [0.02, 0.04], [-0.1035628957, -0.0097364787, 0.5139742303]),
        ([0.02, 0.04, 0.95, 7], [5, 0, 3], [-0.1260812610, -0.0129729566, 0.9999379126]),
    ],
)
def test_stcc_sim_reads_parameters_of_other_lengths_as_r_does(tr_par, st_par, from_r):
    garch = [0.003, 0.005, 0.001], np.diag([0.2, 0.3, 0.15]), np.diag([0.79, 0.6, 0.8])
    R1 = [[1, 0.4, 0.3], [0.4, 1, 0.12], [0.3, 0.12, 1]]
    R2 = [[1, 0.01, -0.3], [0.01, 1, 0.8], [-0.3, 0.8, 1]]
    compat.set_seed(1)
    with pytest.warns(cc.CcgarchWarning, match="D8"):
        path = compat.stcc_sim(1000, *garch, R1, R2, tr_par, st_par, model="diagonal")
    assert [*path.eps[0], path.st[0]] == pytest.approx([-0.2019259699, *from_r], abs=1e-10)
