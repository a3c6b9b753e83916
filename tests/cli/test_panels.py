"""The main commands, with no options, on cuts of real panels."""

import json

import numpy as np
import pandas as pd
import pytest
from conftest import outside_file

from ccgarch_py.cli import main

PANELS = {
    "diebold_yilmaz_2009.csv": "returns",
    "dji30_returns.csv.gz": "returns",
    "dji30_weekly.csv.gz": "returns",
    "eu_stock_markets.csv": "prices",
    "exchange_rates_acg2020.csv": "returns",
    "global_weekly.csv.gz": "returns",
    "gold_stocks_bonds.csv": "returns",
    "hang_seng_stocks.csv.gz": "prices",
    "stocks_bonds.csv": "returns",
    "us_stocks.csv.gz": "prices",
    "world_indices.csv.gz": "prices",
}


@pytest.fixture
def report_on(capsys, tmp_path):
    def report_on(command, cut):
        cut.to_csv(tmp_path / "cut.csv")
        status = main([command, str(tmp_path / "cut.csv"), "--json"])
        out, err = capsys.readouterr()
        assert status == 0, err
        return json.loads(out)

    return report_on


@pytest.mark.parametrize(("name", "kind"), PANELS.items())
def test_every_command_runs_on_cuts_of_a_panel(report_on, name, kind):
    panel = pd.read_csv(outside_file(name), index_col=0)
    for cut in panel.iloc[:250, :3], panel.iloc[-1000:, -4:]:
        reports = {x: report_on(x, cut) for x in ("network", "fit", "connectedness", "forecast")}
        for report in reports.values():
            assert f"taken for {kind}" in report["data"]
            assert report["series"] == list(cut)
        assert reports["fit"]["converged"]
        assert 0 < reports["connectedness"]["total"] < 100
        changes = 100 * np.log(cut.dropna()).diff() if kind == "prices" else cut
        ratios = np.sqrt(reports["forecast"]["variance"][0]) / changes.std()
        assert ratios.between(1 / 4, 4).all()


def test_a_price_that_happens_to_revert_is_no_volatility(report_on):
    panel = pd.read_csv(outside_file("us_stocks.csv.gz"), index_col=0)
    cut = panel[["CB", "GPS", "HST"]].dropna().iloc[379:629]
    assert "taken for prices" in report_on("connectedness", cut)["data"]


def test_holidays_among_real_range_variances(report_on):
    variances = np.exp(pd.read_csv(outside_file("diebold_yilmaz_2012.csv"), index_col=0)[:1000])
    expected = report_on("connectedness", variances.drop(variances.index[::30]))
    variances.iloc[::30, 0] = 0
    assert report_on("connectedness", variances)["total"] == pytest.approx(expected["total"])
