"""Values on real data, from an independent NumPy and SciPy implementation with 12 starts a fit."""

import numpy as np
import pytest
from support.models import tolerating

import ccgarch_py as cc


def numbers(text):
    return np.array(text.split(), dtype=float)


def assert_estimates(fit, expected):
    assert fit.converged
    np.testing.assert_allclose(fit.params, numbers(expected), atol=2e-4)


def assert_errors(ours, expected, rtol=0.01):
    np.testing.assert_allclose(ours, numbers(expected), rtol=rtol)


def test_yen_franc_descriptives_are_those_of_thesis_table_2_7(yen_franc):
    assert len(yen_franc) == 7765
    assert cc.rob_sk(yen_franc).round(3).to_numpy().tolist() == [[-0.488, -0.016], [0.01, -0.011]]
    assert cc.rob_kr(yen_franc).round(3).to_numpy().tolist() == [[4.349, 2.843], [0.318, 0.224]]
    assert cc.jb_test(yen_franc).iloc[0].round(2).tolist() == [6427.97, 2614.75]
    assert round(cc.ljung_box_test(yen_franc.iloc[:, 0] ** 2).loc["Lag 25"].iloc[0], 2) == 1338.69


@pytest.mark.usefixtures("every_core")
class TestYenFranc:
    def test_ccc(self, yen_franc):
        fit = cc.eccc_estimation(dvar=yen_franc)
        assert fit.loglik == pytest.approx(-13923.0536, abs=1e-3)
        assert_estimates(fit, "0.002113 0.007806 0.051265 0.057431 0.945996 0.928545 0.541248")
        for row, expected in {
            "Inv. Hessian": "0.000290 0.001055 0.003384 0.004362 0.003312 0.005280 0.008022",
            "Outer Prod.": "0.000173 0.000831 0.001734 0.003149 0.001746 0.004124 0.006411",
            "Robust": "0.000501 0.001381 0.006879 0.006105 0.006539 0.006928 0.010279",
        }.items():
            assert_errors(fit.out.loc[row], expected)

    def test_eccc(self, yen_franc):
        with pytest.warns(cc.BoundaryWarning, match="A21 and B12"):
            fit = cc.eccc_estimation(dvar=yen_franc, model="extended")
        assert fit.loglik == pytest.approx(-13904.0002, abs=1e-3)
        assert_estimates(
            fit,
            "0.001166 0.006734 0.044919 0 0.003742 0.058754 0.949273 0.008020 0 0.922880 0.541330",
        )

    def test_dcc(self, yen_franc):
        with pytest.warns(cc.NonStationaryWarning):
            fit = cc.dcc_estimation(dvar=yen_franc)
        assert fit.first.value == pytest.approx(15260.3497, abs=1e-3)
        assert fit.loglik == pytest.approx(-13503.725, abs=1e-2)
        assert_estimates(
            fit, "0.000928 0.005191 0.047031 0.058628 0.953592 0.933392 0.023874 0.973402"
        )
        assert_errors(fit.bse[:-2], "0.000363 0.001203 0.005966 0.006496 0.005362 0.006778")
        assert_errors(fit.bse[-2:], "0.003672 0.004278", rtol=0.1)

    def test_edcc(self, yen_franc):
        with tolerating():
            fit = cc.dcc_estimation(dvar=yen_franc, model="extended")
        assert fit.first.value == pytest.approx(15242.8150, abs=1e-3)
        assert fit.loglik == pytest.approx(-13470.810, abs=1e-2)
        assert_estimates(
            fit,
            "0.000212 0.004791 0.040067 0 0.003840 0.059608 0.956611 0.006150 0 0.928085 "
            "0.023507 0.974114",
        )

    def test_spillovers(self, yen_franc):
        with pytest.warns(cc.NonStationaryWarning):
            nt = cc.nt_test(yen_franc, joint=True)
        assert_errors(nt["Test stat"], "16.553 9.606 10.711", rtol=0.005)
        assert_errors(cc.lm_eccc_test(yen_franc).statistic, "41.22", rtol=0.005)


@pytest.mark.usefixtures("every_core")
class TestEuropeanStocks:
    def test_maxima(self, returns):
        with tolerating():
            assert cc.eccc_estimation(dvar=returns).loglik > -7986.3531 - 1e-3
            assert cc.eccc_estimation(dvar=returns, model="extended").loglik > -7973.6773 - 1e-3
            assert cc.dcc_estimation1(returns).value < 9937.1182 + 1e-3
            assert cc.dcc_estimation1(returns, model="extended").value < 9905.3202 + 1e-3

    def test_dcc(self, returns):
        fit = cc.dcc_estimation(dvar=returns)
        assert fit.loglik == pytest.approx(-7944.139, abs=1e-2)
        assert_estimates(
            fit,
            "0.047541 0.124739 0.088165 0.008486 0.068417 0.126809 0.051523 0.045013 "
            "0.887613 0.730691 0.876096 0.942508 0.027288 0.915210",
        )
        assert_errors(
            fit.bse[:-2],
            "0.031048 0.086155 0.057345 0.003614 0.016444 0.032319 0.020436 0.011959 "
            "0.029757 0.114859 0.055581 0.013307",
        )
        assert_errors(fit.bse[-2:], "0.005753 0.018849", rtol=0.1)

    def test_spillovers(self, returns):
        nt = cc.nt_test(returns, joint=True)
        assert_errors(nt["Test stat"], "34.914 38.663 30.566", rtol=0.005)
        assert_errors(cc.lm_eccc_test(returns).statistic, "69.479", rtol=0.005)


@pytest.mark.parametrize(
    ("series", "likelihood", "peer"),
    [
        (30, "full", (0.003429, 0.992194)),  # multigarch 0.5.0
        (30, "composite", (0.01307, 0.98229)),  # multigarch 0.5.0
        (20, "full", (0.004498, 0.991102)),  # multiarch 0.2.0
    ],
)
def test_dow_stocks_converge_through_the_1987_crash_and_agree_with_peers(
    dow, series, likelihood, peer
):
    with tolerating():
        fit = cc.dcc_estimation(dvar=(dow - dow.mean()).iloc[:, :series], likelihood=likelihood)
    assert fit.converged
    assert np.all(np.abs(fit.second.par - peer) < 0.5 * fit.bse[-2:])
