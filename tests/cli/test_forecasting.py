"""The report of ``ccgarch forecast``."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from support.fits import PAST, RETURNS, fitted

from ccgarch_py.cli import main


@pytest.fixture
def forecast(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fitted("ccc").save("a.ccgarch")

    def forecast(options):
        assert main(["forecast", "--load", "a.ccgarch", *options.split()]) == 0
        return capsys.readouterr()

    return forecast


def test_the_loss_of_a_date_and_the_cumulative_loss_are_told_apart(forecast):
    options = "--horizon 10 --paths 4000 --seed 1"
    report = json.loads(forecast(f"{options} --json").out)
    table = pd.read_csv(io.StringIO(forecast(f"{options} --csv").out))
    ahead = fitted("ccc").forecast(10, "simulation", paths=4000, seed=1)
    for prefix, cumulative in ("", False), ("cumulative ", True):
        errors = ahead.monte_carlo_error(cumulative=cumulative)
        for name, expected in {
            "VaR": ahead.value_at_risk(cumulative=cumulative),
            "ES": ahead.expected_shortfall(cumulative=cumulative),
            "VaR std.err": errors.VaR,
            "ES std.err": errors.ES,
        }.items():
            assert report[prefix + name] == expected.tolist()
            assert np.allclose(table[f"portfolio {prefix}{name}"], expected)
    assert report["cumulative VaR"][-1] == pytest.approx(10**0.5 * report["VaR"][-1], rel=0.15)
    text = forecast(options).out
    assert all(x in text for x in ("each date alone", "cumulative loss", "Monte Carlo error"))


def test_the_closed_form_says_how_to_get_the_cumulative_loss(forecast):
    text = forecast("--horizon 10").out
    assert all(x in text for x in ("each date alone", "pass --paths"))
    columns = pd.read_csv(io.StringIO(forecast("--csv").out)).columns
    assert list(columns[-2:]) == ["portfolio VaR", "portfolio ES"]


def test_the_report_states_the_date_that_it_stands_on(forecast):
    assert json.loads(forecast("--json").out)["date"] == str(PAST.index[-1].date())
    prices = 100 * np.exp(RETURNS.cumsum() / 100)
    prices.iloc[-1, 0] = np.nan
    prices.to_csv("prices.csv")
    yesterday = str(RETURNS.index[-2].date())
    assert json.loads(forecast("prices.csv --json").out)["date"] == yesterday
    assert f"dated {yesterday}" in forecast("prices.csv").out
    assert f"dated {yesterday}" in forecast("prices.csv --csv").err
