"""``ccgarch network`` and ``--spillovers``."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from support.networks import linked_returns, with_shared_volatility

import ccgarch_py as cc
from ccgarch_py.cli import main

RETURNS = linked_returns(3, [("a", "b")]).set_axis(["NYSE:GE", "-b", "NA"], axis=1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    RETURNS.to_csv("r.csv")


def test_the_network_in_every_form(capsys):
    assert main(["network", "r.csv", "--fdr", "0.01", "--plot", "n.png"]) == 0
    assert "NYSE:GE to -b" in capsys.readouterr().out
    assert Path("n.png").stat().st_size > 5000
    assert main(["network", "r.csv", "--fdr", "0.01", "--json", "--no-leverage"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert [(x["from"], x["to"]) for x in report["links"]] == [("NYSE:GE", "-b")]
    assert len(report["tests"]) == 6
    assert main(["network", "r.csv", "-o", "links.csv"]) == 0
    assert list(pd.read_csv("links.csv"))[:3] == ["from", "to", "size"]


@pytest.mark.parametrize(
    ("flags", "controlled"), [([], False), (["--common-factor"], True)], ids=["auto", "on"]
)
def test_the_control_can_be_forced(flags, controlled, capsys):
    linked_returns(5, []).to_csv("five.csv")
    assert main(["network", "five.csv", "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["common_factor"] is controlled


def test_the_control_can_be_turned_off(capsys):
    with_shared_volatility(linked_returns(6, [])).to_csv("six.csv")
    assert main(["network", "six.csv"]) == 0
    assert "The series share a volatility" in capsys.readouterr().out
    assert main(["network", "six.csv", "--no-common-factor", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["common_factor"] is False
    assert {type(link["robust"]) for link in report["links"]} == {bool}


@pytest.mark.parametrize("links", ["NYSE:GE:-b", "NYSE:GE -> -b", "network", "l.csv", "l.json"])
def test_a_fit_of_links(links, capsys):
    for name in "l.csv", "l.json":
        assert main(["network", "r.csv", "--fdr", "0.01", "-o", name]) == 0
    assert main(["fit", "r.csv", "--spillovers", links, "--json"]) == 0
    params = json.loads(capsys.readouterr().out)["params"]
    assert params["A21"] == pytest.approx(0.1, abs=0.04)
    assert "A12" not in params


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("network r.csv --fdr 5", "--fdr is a share"),
        ("network r.csv --common-factor", "--common-factor needs at least 5"),
        ("fit r.csv --spillovers x:NA", "names 'x'"),
        ("fit r.csv --spillovers NA", "FROM:TO"),
        ("fit r.csv --spillovers NA:NA", "--spillovers links column 'NA' to itself"),
        ("fit r.csv --spillovers r.csv", "'from' and 'to'"),
        ("fit r.csv --spillovers arch --model edcc", "--spillovers chooses"),
    ],
)
def test_mistakes_are_named(words, message, capsys):
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err


def test_a_tex_file_holds_the_networks_latex():
    assert main(["network", "r.csv", "-o", "links.tex"]) == 0
    expected = cc.spillover_network(RETURNS).summary().as_latex()
    assert Path("links.tex").read_text("utf-8") == expected + "\n"


@pytest.mark.parametrize(
    "command",
    ["fit", "fit --compat", "test", "test --method hong", "describe", "forecast", "simulate"],
)
def test_every_command_writes_the_markup_that_its_file_names(command):
    RETURNS.set_axis(["^GSPC", "S&P_500", "c"], axis=1).iloc[:600].to_csv("r_1.csv")
    for name in "out.tex", "out.html":
        assert main([*command.split(), "r_1.csv", "-o", name]) == 0
    latex = Path("out.tex").read_text("utf-8")
    assert "\\toprule" in latex
    assert not re.search(r"\^|(?<!\\)_", latex)
    assert "<table" in Path("out.html").read_text("utf-8")
