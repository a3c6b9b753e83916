"""The table of one test over all pairs."""

import pytest
from statsmodels.stats.multitest import multipletests

import ccgarch_py as cc
from ccgarch_py.models.garch.equation import GarchEquation


@pytest.mark.parametrize(
    ("method", "options", "test"),
    [
        ("hong", {"lags": 8, "kernel": "bartlett"}, cc.hong_test),
        ("cheung-ng", {"moment": "mean"}, cc.cheung_ng_test),
        ("fdar", {"p": 2, "q": 1}, cc.fdar_test),
    ],
)
def test_rows_are_the_single_tests(method, options, test, returns):
    table = cc.spillover_table(returns[["CAC", "FTSE"]], method, **options)
    for source, to in table.index:
        single = test(returns[to], returns[source], **options)
        assert table.loc[(source, to), "p-value"] == pytest.approx(single.pvalue)


def test_lm_rows_add_up_to_the_tests_of_the_pair(returns):
    pair, both = returns[["SMI", "FTSE"]], [("SMI", "FTSE"), ("FTSE", "SMI")]
    for method, options, total in [
        ("nt", {}, cc.nt_test(pair).iloc[0, 0]),
        ("nt", {"robust": True}, cc.nt_test(pair).iloc[1, 0]),
        ("hh", {}, cc.hh_test(pair).iloc[0]),
    ]:
        table = cc.spillover_table(returns, method, **options)
        assert table.loc[both, "Test stat"].sum() == pytest.approx(total)
    tables = cc.spillover_table(pair, "nt"), cc.nt_breakdown(pair)
    assert tables[0].loc[both].to_numpy() == pytest.approx(tables[1].loc[both].to_numpy())


def test_each_series_is_fitted_once(returns, monkeypatch):
    fitted, fit = [], GarchEquation.fit
    monkeypatch.setattr(GarchEquation, "fit", lambda *given: fitted.append(1) or fit(*given))
    table = cc.spillover_table(returns)
    assert (len(fitted), len(table)) == (4, 12)
    assert table["Holm p-value"].tolist() == list(multipletests(table["p-value"], method="holm")[1])


def test_comovement_has_no_direction(returns):
    table = cc.spillover_table(returns.iloc[:600, :3], "comovement", bootstrap=0)
    assert table.index.tolist() == [("DAX", "SMI"), ("DAX", "CAC"), ("SMI", "CAC")]
    assert table.iloc[0, 0] == cc.comovement_test(returns.iloc[:600, :2], bootstrap=0).statistic


def test_an_option_of_another_method_is_refused(returns):
    with pytest.raises(ValueError, match="'fdar' has no option 'kernel'"):
        cc.spillover_table(returns, "fdar", kernel="daniell")
