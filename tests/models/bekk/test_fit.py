"""What a fitted BEKK says of spillovers and of the future."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.fits import LATER, PAST, fitted

import ccgarch_py as cc
from ccgarch_py.cli import main
from ccgarch_py.models.bekk.recursion import expect
from ccgarch_py.models.bekk.stationarity import persistence

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")

C = np.array([[0.3, 0], [0.1, 0.25]])
A, B = np.array([[0.3, 0], [0.15, 0.25]]), np.array([[0.92, 0], [-0.05, 0.93]])


@pytest.fixture(scope="module")
def one_way():
    y = cc.bekk_sim(3000, C, A, B, seed=1).eps
    dates = pd.bdate_range("2000-01-03", periods=len(y))
    return cc.bekk_estimation(pd.DataFrame(y, dates, ["oil", "gas"]))


def test_entries_run_from_the_column_into_the_row(one_way):
    assert one_way.params["A21"] == one_way.para_mat.A[1, 0] == pytest.approx(0.15, abs=0.06)
    forth, back = one_way.spillover_test("oil", "gas"), one_way.spillover_test(target="oil")
    assert forth.pvalue < 1e-6 < 0.01 < back.pvalue
    assert (forth.df, forth.null) == (2, "no spillover from oil to gas")
    responses = one_way.impulse_response(1)
    assert responses.loc[1, ("oil", "gas")] == pytest.approx(one_way.params["A21"] ** 2)
    text = " ".join(str(one_way.summary()).split())
    assert "A21 and B21 run from oil into gas" in text
    assert f"oil to gas {forth.statistic:.2f} 0.000" in text
    assert len(one_way.plot("spillovers").axes) == 4


def test_the_spillover_test_is_walds():
    fit = fitted("bekk")
    test = fit.spillover_test(["SMI", "FTSE"], "CAC")
    expected = fit.wald_test(["A21", "B21", "G21", "A23", "B23", "G23"])
    assert (test.statistic, test.df) == (pytest.approx(expected.statistic), 6)
    assert fit.spillover_test().df == 18
    with pytest.raises(ValueError, match="diagonal BEKK has no spillovers"):
        fitted("diagonal bekk").spillover_test(0, 1)


def test_the_size_of_the_spillover_test():
    def experiment(rng):
        fit = cc.bekk_estimation(cc.bekk_sim(2500, C, A, B, 8, seed=rng).eps, starts=1)
        return {"p": fit.spillover_test(1, 0).pvalue}

    assert 0.025 < (cc.monte_carlo(experiment, 300, seed=0).p < 0.05).mean() < 0.11


def test_the_bootstrap_samples_the_null(one_way):
    assert one_way.spillover_test("oil", bootstrap=39, seed=1).bootstrap_pvalue == 1 / 40
    test = one_way.spillover_test("gas", bootstrap=199, seed=1)
    assert test.bootstrap_pvalue == pytest.approx(test.pvalue, abs=0.12)
    assert 0 < fitted("bekk").spillover_test(0, 1, bootstrap=9, seed=1).bootstrap_pvalue <= 1


def test_forecasts_and_shock_responses_follow_their_recursions(one_way):
    (C, A, B, _), row = one_way.para_mat.values(), 1234
    eps, ahead = one_way.resid.to_numpy()[row], one_way.forecast(5).covariance
    V = [A @ (np.outer(eps, eps) - one_way.covariance[row]) @ A.T]
    for k in range(4):
        V.append(A @ V[-1] @ A.T + B @ V[-1] @ B.T)
        assert ahead[k + 1] == pytest.approx(C @ C.T + A @ ahead[k] @ A.T + B @ ahead[k] @ B.T)
    day = one_way.h.index[row]
    for date in row, row - 3000, day, day.date(), f"{day:%Y-%m-%d}", day.to_datetime64():
        response = one_way.shock_response(date, 5)
        assert response.to_numpy().reshape(5, 2, 2) == pytest.approx(np.array(V))
    assert response["gas", "gas"].tolist() == pytest.approx(np.array(V)[:, 1, 1])
    assert one_way.shock_response(0, 1).shape == (1, 4)
    for date in "2003-05", datetime.date(1999, 1, 1), "oil", 3000, 1.5, None, [day], slice(3):
        with pytest.raises(ValueError, match="date must"):
            one_way.shock_response(date)


def test_a_shock_under_leverage_is_a_difference_of_simulated_means():
    fit = fitted("bekk")
    crashed = fit.append(-3 * LATER.iloc[:1].abs() - 2)
    before, after = (
        x.forecast(horizon, "simulation", paths=40_000, seed=1).covariance
        for x, horizon in ((fit, 6), (crashed, 5))
    )
    response = crashed.shock_response(LATER.index[0], 5).to_numpy().reshape(5, 3, 3)
    assert response == pytest.approx(after - before[1:], rel=0.02)


@pytest.mark.parametrize("sign", ["negative", "positive"])
def test_impulse_responses_are_derivatives_of_forecasts(sign):
    fit = fitted("bekk")
    rule, responses = fit._filtered.next_margins, fit.impulse_response(8, sign)["CAC"]
    _, A, _, G = rule.matrices
    push = 1e-6 * (np.outer(A[:, 1], A[:, 1]) + (sign == "negative") * np.outer(G[:, 1], G[:, 1]))
    up, down = (expect(rule.matrices, rule.H + x, 8).h for x in (push, -push))
    assert responses.to_numpy() == pytest.approx((up - down) / 2e-6, rel=1e-5)


@pytest.mark.parametrize("G", [0 * A, np.array([[0.2, 0.1], [-0.1, 0.2]]), 0.2 * np.eye(2)])
def test_persistence_is_the_growth_of_forecasts(G):
    for matrices in np.array([0 * C, A, B, G]), np.array([0 * C, A, B, G]) * np.eye(2):
        h = expect(matrices, np.eye(2), 5000).h.sum(axis=1)
        assert persistence(matrices) == pytest.approx(h[-1] / h[-2], abs=1e-6)
        units = np.array([[1, 1e-12], [1e12, 1]])
        assert persistence(matrices * units) == pytest.approx(persistence(matrices), abs=1e-6)


def test_a_simulation_starts_from_its_long_run_level():
    level = np.linalg.solve(np.eye(4) - np.kron(A, A) - np.kron(B, B), (C @ C.T).ravel())
    path = cc.bekk_sim(3, C, A, B, cut=0, seed=1)
    (first, second, _), eps = path.covariance, path.eps[0]
    assert first.ravel() == pytest.approx(level)
    assert second == pytest.approx(C @ C.T + A @ np.outer(eps, eps) @ A.T + B @ first @ B.T)
    assert path.h == pytest.approx(path.covariance.diagonal(0, 1, 2))


def test_comparing_and_rolling():
    table = cc.compare_fits(fitted("ccc"), fitted("diagonal bekk"))
    assert table.df_model.to_dict() == {"CCC-GARCH(1,1)": 12, "Diagonal BEKK(1,1)": 12}
    windows = cc.rolling(PAST, 800, 400, estimator=cc.bekk_estimation, form="scalar")
    assert windows["B"].iloc[-1] == cc.bekk_estimation(PAST.iloc[400:], "scalar").params["B"]


def test_the_command_line(tmp_path, capsys):
    PAST.to_csv(path := str(tmp_path / "returns.csv"))
    assert main(["fit", path, "--model", "bekk", "--form", "diagonal", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["loglik"] == pytest.approx(
        fitted("diagonal bekk").loglik
    )
    assert main(["fit", path, "--model", "bekk", "--starts", "1"]) == 0
    assert "SMI to CAC" in capsys.readouterr().out
    assert main(["forecast", path, "--model", "bekk", "--form", "scalar"]) == 0
    for options in (
        ["--form", "full"],
        ["--model", "bekk", "--order", "2,1"],
        ["--model", "bekk", "--compat"],
    ):
        assert main(["fit", path, *options]) == 2
        assert "does not go with" in capsys.readouterr().err


def test_its_variances_have_no_split_by_source():
    with pytest.raises(ValueError, match=r"BEKK's variances cannot be split.*connectedness\("):
        fitted("bekk").connectedness()
    assert 0 < cc.connectedness(np.log(fitted("bekk").h)).total < 100


def test_covar_is_that_of_each_dates_normal_law(one_way):
    (oil, both), (_, gas) = one_way.covariance[-1]
    law = stats.multivariate_normal(cov=[[oil, both], [both, gas]])
    corner = stats.norm.ppf(0.05) * oil**0.5, -one_way.covar("gas", "oil").iloc[-1]
    assert law.cdf(corner) == pytest.approx(0.05**2, rel=1e-3)
