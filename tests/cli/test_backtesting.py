"""``ccgarch backtest``."""

import json
import re

import pytest

import ccgarch_py as cc
from ccgarch_py.cli import main
from ccgarch_py.cli.arguments import parse_arguments
from ccgarch_py.cli.backtesting import _spelled
from ccgarch_py.cli.model import chosen_model
from ccgarch_py.cli.sample import read_sample
from ccgarch_py.diagnostics.backtesting.menu import check_models

RETURNS = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)


def test_a_file_alone_gets_an_answer(tmp_path, capsys):
    cc.datasets.eu_stock_markets().iloc[-420:, :2].to_csv(path := tmp_path / "prices.csv")
    assert main(["backtest", str(path), "--plot", str(tmp_path / "losses.png")]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "Refits: 10, on windows of 209 dates, every 21" in text
    assert re.search("Best overall: .*, which is", text)
    assert (tmp_path / "losses.png").stat().st_size


def test_the_flags_add_a_model_and_reach_the_library(capsys):
    flags = "--columns DAX,CAC --window 1500 --step 200 --expanding --weights 1,-1 --alpha 0.05"
    assert main(["backtest", *flags.split(), "--model", "stcc", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    options = {"expanding": True, "weights": [1, -1], "alpha": 0.05, "tr_var": "time"}
    expected = cc.backtest(RETURNS[["DAX", "CAC"]], [cc.Model("stcc")], 1500, 200, **options)
    own = report["losses"]["tail"][-1]
    assert own["model"] == "Your model"
    assert own["loss"] == pytest.approx(expected.compare("tail")["loss"].item())
    assert report["best"] in [row["model"] for row in report["tail_tests"]]


@pytest.mark.parametrize("data", ["--columns DAX", "--columns DAX,SMI", "--returns"])
@pytest.mark.parametrize(("series", "window"), [(0, 1000), (30, 50)])
def test_the_recommended_command_fits_the_recommended_model(data, series, window):
    sample = read_sample(parse_arguments(["fit", *data.split()]))
    n = sample.returns.shape[1]
    members = {
        x for xs in check_models(None, max(n, series * (n > 1)), window).values() for x in xs
    }
    for model in members - {"ewma", "sample"}:
        words = _spelled(sample, None, model).strip("`").split()[1:]
        assert (chosen_model(sample, parse_arguments(words)) or cc.Model()) == model


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--spillovers network", "hindsight"),
        ("--save x.ccgarch", "no option --save"),
        ("--loss tail", "--loss does not go with"),
        ("--step 0", "--step must"),
        ("--window 1859", "a window of 1859"),
    ],
)
def test_mistakes_are_named(flags, message, capsys):
    assert main(["backtest", *flags.split()]) == 2
    assert message in capsys.readouterr().err
