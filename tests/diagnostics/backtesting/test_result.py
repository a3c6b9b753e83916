"""What a backtest reports, with the menu of models."""

import pytest
from numpy.testing import assert_allclose

import ccgarch_py as cc

RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)


@pytest.fixture(scope="module")
def result():
    return cc.backtest(RETURNS, step=310)


def test_the_comparison_is_with_the_first_model(result):
    table, losses = result.compare(), result.losses()
    assert list(table.index[:2]) == ["RiskMetrics", "Sample"]
    assert_allclose(table["difference"], losses.mean() - losses["RiskMetrics"].mean(), atol=1e-10)
    assert table["MCS p-value"].idxmax() == table["loss"].idxmin()
    assert not table["in MCS"]["Sample"]


def test_the_breaches_are_those_of_the_public_tests(result):
    for name, row in result.tail_tests().iterrows():
        given = result.portfolio_returns, result.value_at_risk[name], 0.01
        assert row["breaches"] == (-given[0] > given[1]).sum()
        assert row["Kupiec p-value"] == pytest.approx(cc.kupiec_test(*given).pvalue)
        assert row["Christoffersen p-value"] == pytest.approx(cc.christoffersen_test(*given).pvalue)


def test_the_summary_names_a_best_model_that_can_be_pasted(result):
    text = " ".join(str(result.summary()).split())
    best = text.split("Best overall: ")[1].split(", which is")[0]
    assert result.compare()["in MCS"][best]
    assert "common_factor=True" in text


def test_the_plot_ends_at_the_mean_differences(result):
    lines = result.plot("covariance").axes[0].lines
    ends = [line.get_ydata()[-1] for line in lines[: len(result.models)]]
    assert_allclose(ends, result.compare("covariance")["difference"], atol=1e-10)


def test_one_series_has_a_menu_of_its_own():
    result = cc.backtest(RETURNS["DAX"], step=500)
    assert result.failures.empty
    assert "GARCH" in result.models
    assert "Covariances" not in str(result.summary())


def test_a_few_forecasts_are_not_tested():
    result = cc.backtest(RETURNS[:105], ["ewma", "sample"], window=100)
    assert result.compare()["MCS p-value"].isna().all()
    assert "too few forecasts" in " ".join(str(result.summary()).split())
