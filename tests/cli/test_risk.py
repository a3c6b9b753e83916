"""The flags of factors, targets and a portfolio's risk reach the library."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ccgarch_py as cc
from ccgarch_py.cli import main

RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)


def report(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_factor_models_risk(capsys):
    flags = "--factor FTSE --shrinkage nonlinear --weights 1,1,-1 --innovations empirical"
    asked = "--contributions --stress DAX=-5 --given portfolio --horizon 1"
    found = report(capsys, "forecast", *flags.split(), *asked.split())
    model, w = cc.Model(factors=1, shrinkage="nonlinear"), [1, 1, -1]
    ahead = model.fit(RETURNS.iloc[:, :3], factor=RETURNS["FTSE"]).forecast(1)
    assert_allclose(found["VaR"], ahead.value_at_risk(w, innovations="empirical"))
    assert_allclose(sum(x["ES"] for x in found["contributions"]), found["ES"])
    assert_allclose(found["stress"][-1]["VaR"], ahead.stress({"DAX": -5}).value_at_risk(w))
    assert_allclose(np.ravel(list(found["MES"].values())) @ w, ahead.expected_shortfall(w))


def test_resampled_paths(capsys):
    found = report(
        capsys,
        *["simulate", "--factors", "1", "--nobs", "3", "--seed", "1", "--innovations", "empirical"],
    )
    path = cc.Model(factors=1).fit(RETURNS).simulate(3, seed=1, innovations="empirical")
    assert_allclose(found["returns"], path.returns)


def test_a_target_from_a_file(capsys, tmp_path):
    target = RETURNS[:300].cov().iloc[::-1, ::-1]
    target.to_csv(path := tmp_path / "target.csv")
    found = report(capsys, "fit", "--target", str(path))
    assert found["loglik"] == pytest.approx(cc.Model().fit(RETURNS, target=target).loglik)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--factor Nikkei", "--factor must be one of"),
        ("--factors 2", "--factors must be 0 or 1"),
        ("--model bekk --factor DAX", "--factor does not go with"),
        ("--stress DAX", "--stress must be NAME=RETURN"),
        ("--stress DAX=-1,DAX=-2", "--stress names a series twice"),
    ],
)
def test_mistakes_are_named(flags, message, capsys):
    assert main(["forecast", *flags.split()]) == 2
    assert message in capsys.readouterr().err
