"""Margins, copulas and CoVaR on the command line."""

import json

import numpy as np
import pytest

import ccgarch_py as cc
from ccgarch_py.cli import main

RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)


@pytest.fixture
def report(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command):
        assert main([*command.split(), "--json"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run


def test_one_series(report, capsys):
    fit = cc.garch_estimation(RETURNS.DAX, variance="egarch", dist="skew-t", ar=1)
    found = report("fit --columns DAX --variance egarch --dist skew-t --ar 1 --save f --plot f.png")
    assert found["params"] == pytest.approx(fit.params.to_dict(), rel=1e-4)
    ahead = report("forecast --load f --horizon 3 --plot g.png")
    assert np.array(ahead["variance"])[:, 0] == pytest.approx(fit.forecast(3).variance, rel=1e-4)
    assert len(report("simulate --load f --nobs 5")["returns"]) == 5
    for command in "fit --columns DAX", "forecast --load f --paths 500":
        assert main(command.split()) == 0
        assert "GARCH(1,1)" in capsys.readouterr().out


def test_a_copula_and_its_covar(report, capsys):
    margins = {"variance": "gjr", "dist": "skew-t"}
    ahead = cc.dcc_estimation(dvar=RETURNS, margins=margins, copula=True, dist="t").forecast(2)
    command = (
        "forecast --variance gjr --margin-dist skew-t --copula --dist t --given DAX --horizon 2"
    )
    found = report(command)
    assert found["CoVaR"]["CAC"] == pytest.approx(list(ahead.covar("CAC", "DAX")), rel=1e-4)
    assert list(found["MES"]) == ["SMI", "CAC", "FTSE"]
    assert main(command.split()) == 0
    assert "CoVaR given DAX" in capsys.readouterr().out
    assert "R21" in report("fit --ar 1 --dynamics constant")["params"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("fit --model garch", "choose it with --columns"),
        ("fit --model edcc --variance gjr", "--variance does not go with --model edcc"),
        ("fit --dist skew-t", "--margin-dist skew-t --copula"),
        ("fit --columns DAX --mean var", "--ar"),
        ("fit --ar 1 --leverage", "--variance gjr"),
        ("fit --columns DAX --copula", "--copula does not go with one series"),
        ("forecast --given OIL", "--given must name"),
    ],
)
def test_mistakes_are_named(command, message, capsys):
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err
