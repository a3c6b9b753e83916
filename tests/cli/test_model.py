"""The flags describe one Model, and a refusal names them."""

import json
import re

import pytest
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py.cli import main
from ccgarch_py.cli.arguments import parse_arguments
from ccgarch_py.cli.model import chosen_model
from ccgarch_py.cli.sample import read_sample

MODELS = {
    "--stationary": cc.Model(stationary=True),
    "--spillovers auto --dynamics cdcc": cc.Model("cdcc", spillovers="auto"),
    "--model eccc --mean zero": cc.Model("ccc", spillovers="all", mean="zero"),
    "--model bekk --form scalar --stationary": cc.Model("bekk", form="scalar", stationary=True),
    "--model ccc --common-factor --long-run": cc.Model("ccc", common_factor=True, long_run=True),
    "--variance gjr --order 1,2 --spillovers DAX:CAC --mean var --lags 2": cc.Model(
        margins={"variance": "gjr", "order": (1, 2)},
        spillovers=[("DAX", "CAC")],
        mean="var",
        lags=2,
    ),
    "--model stcc --margin-dist skew-t --copula --dist t": cc.Model(
        "stcc", margins={"dist": "skew-t"}, copula=True, dist="t"
    ),
}
COMMANDS = ["fit", "test", "network", "connectedness", "describe", "forecast", "simulate"]


def model_of(flags):
    arguments = parse_arguments(["fit", *flags.split()])
    return chosen_model(read_sample(arguments), arguments)


@pytest.mark.parametrize("flags", MODELS)
def test_flags_give_the_model_and_its_estimates(flags, capsys):
    model = MODELS[flags]
    assert model_of(flags) == model
    assert main(["fit", "--columns", "DAX,SMI,CAC", "--json", *flags.split()]) == 0
    returns = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False).iloc[:, :3]
    with tolerating():
        fit = model.fit(returns, tr_var="time" if model.correlations == "stcc" else None)
    assert json.loads(capsys.readouterr().out)["loglik"] == pytest.approx(fit.loglik, abs=1e-3)


def test_only_a_flag_of_the_model_gives_one():
    assert model_of("--columns DAX,CAC --jobs 2 --json") is None
    assert model_of("--model dcc") == cc.Model()
    assert model_of("--model dcc --returns") == cc.Model(mean="zero")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--model edcc --long-run", "--long-run does not go with --model edcc"),
        ("--spillovers all --ar 1", "--ar does not go with --spillovers all"),
        ("--model bekk --common-factor", "--common-factor does not go with --model bekk"),
        ("--model bekk --dist skew-t", "pass --dist t"),
        ("--model ccc --columns DAX", "--model ccc needs at least 2 series"),
        ("--columns DAX --common-factor", "--common-factor does not go with one series"),
        ("--variance egarch --long-run", "or --long-run: pass --variance gjr"),
        ("--variance egarch --spillovers auto", "Pass --variance gjr"),
        ("--spillovers arch --common-factor", "does not go with --common-factor"),
        ("--tr-var time", "--tr-var does not go with --model dcc"),
        ("--compat --stationary", "--stationary does not go with --compat"),
        ("--model ccc --end 10", "the fit needs at least 20 rows"),
        ("--ma 100", "--ma may be at most"),
    ],
)
def test_refusals_name_flags_and_no_keywords(flags, message, capsys):
    assert main(["fit", *flags.split()]) == 2
    said = capsys.readouterr().err
    assert message in said
    assert not re.search(r"\w[_=]\S|Model", said)


def test_the_remedy_for_a_persistence_above_one_is_a_flag_that_works(capsys):
    for flags, stationary in ("", False), ("--stationary", True):
        assert main(f"fit --long-run --end 40 --json {flags}".split()) == 0
        found = json.loads(capsys.readouterr().out)
        assert found["stationary"] is stationary
        assert any("pass --stationary" in line for line in found["warnings"]) is not stationary


@pytest.mark.parametrize("command", COMMANDS)
def test_no_abbreviation_is_taken_so_a_new_flag_breaks_no_script(command):
    for short in "--col", "--sta", "--enc":
        with pytest.raises(ValueError, match=f"there is no option {short} "):
            parse_arguments([command, short, "2020"])
