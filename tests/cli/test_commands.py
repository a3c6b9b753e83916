"""The command line."""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import outside_file
from support.fits import RETURNS

import ccgarch_py as cc
from ccgarch_py import compat
from ccgarch_py.cli import main
from ccgarch_py.cli.testing import METHODS

PRICES = 100 * np.exp(RETURNS.cumsum() / 100)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("prices.csv")
    RETURNS.to_csv("returns.csv")

    def run(command, *more):
        status = main([*command.split(), *map(str, more)])
        out, err = capsys.readouterr()
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail) if "--json" in command else out

    return run


def test_fit_prints_estimates_robust_errors_and_spillover_tests(run):
    lines = [line.split() for line in run("fit").splitlines()]
    assert ["DCC-GARCH(1,1)"] in lines
    assert ["A11", "0.068417", "0.016444"] in [line[:3] for line in lines]
    assert ["NT", "34.9144", "24", "0.0697"] in lines
    assert ["robust", "NT", "38.6630", "24", "0.0296"] in lines


@pytest.mark.parametrize(("model", "loglik"), [("ccc", "-7986.353"), ("eccc", "-7973.677")])
def test_the_model_option(run, model, loglik):
    assert loglik in run(f"fit --model {model}")


def test_table_2_9_from_the_raw_downloads(run):
    files = map(outside_file, ("DEXJPUS.csv", "DEXSZUS.csv"))
    report = run("fit --start 1975-01-02 --end 2005-12-02 --model ccc --json", *files)
    assert (report["nobs"], round(report["loglik"], 2)) == (7765, -13923.05)
    assert "301 of 8,067 rows" in report["warnings"][0]


@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
def test_options_reach_the_estimators(run):
    report = run(
        "fit returns.csv --model edcc --dist t --dynamics adcc --leverage "
        "--mean var --lags 2 --order 1,2 --json"
    )
    options = {"dist": "t", "dynamics": "adcc", "leverage": True, "mean": "var", "lags": 2}
    fit = cc.dcc_estimation(dvar=RETURNS, model="extended", order=(1, 2), **options)
    assert (report["params"], "taken for returns" in report["data"]) == (fit.params.to_dict(), True)

    report = run("fit prices.csv --model stcc --columns CAC,SMI --tr-var SMI --json")
    fit = cc.stcc_estimation(
        RETURNS[["CAC", "SMI"]].iloc[2:], RETURNS.SMI.shift().iloc[2:], mean="constant"
    )
    assert (report["loglik"], "taken for prices" in report["data"]) == (
        pytest.approx(fit.loglik),
        True,
    )


def test_compat(run, returns):
    report = run("fit --compat --json")
    theirs = compat.dcc_estimation(*report["start"].values(), returns, "diagonal", message=0)
    assert report["comparison"][4]["R std.err"] == pytest.approx(
        theirs.out.loc["std.err", "A11"], 1e-4
    )
    assert run("test --compat --json")["tests"][0]["Test stat"] == pytest.approx(
        compat.nt_test(returns).iloc[0, 0], 1e-4
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_test(run, method):
    report = run(
        f"test prices.csv --json --method {method}" + " --bootstrap 9" * (method == "comovement")
    )
    assert all(0 <= row["p-value"] <= 1 for row in report["tests"])
    if method == "hong":
        expected = cc.spillover_table(RETURNS.iloc[1:]).loc[("SMI", "CAC"), "Test stat"]
        assert report["tests"][0]["Test stat"] == pytest.approx(expected, 1e-4)


def test_describe_from_standard_input():
    command = [sys.executable, "-m", "ccgarch_py", "describe", "--json"]
    done = subprocess.run(
        command, input=PRICES.to_csv().encode("utf-16"), capture_output=True, check=True
    )
    assert json.loads(done.stdout)["statistics"][1]["max"] == pytest.approx(
        RETURNS.CAC.iloc[1:].max()
    )


def test_a_failed_export_is_not_mistaken_for_no_input(tmp_path):
    command = [sys.executable, "-m", "ccgarch_py", "describe"]
    with (tmp_path / "empty.csv").open("w+") as empty:
        done = subprocess.run(command, stdin=empty, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (2, "ccgarch: error: <stdin>: it is empty\n")
    done = subprocess.run(command, input="", capture_output=True, text=True, check=True)
    assert "nothing came through the pipe" in done.stdout


def test_a_saved_fit_is_brought_up_to_date(run):
    run("fit prices.csv --end 1995 --save a.ccgarch")
    report = run("forecast prices.csv --load a.ccgarch --horizon 3 --weights 1,0,0 --json")
    fit = cc.dcc_estimation(dvar=RETURNS.iloc[1:].loc[:"1995"], mean="constant").append(
        RETURNS.loc["1996":]
    )
    assert np.array(report["covariance"]) == pytest.approx(fit.forecast(3).covariance, 1e-5)
    assert report["VaR"] == pytest.approx(fit.forecast(3).value_at_risk([1, 0, 0]).tolist(), 1e-5)
    assert "Volatility" in run("forecast --load a.ccgarch --paths 300 --seed 1")


def test_a_saved_fit_with_a_short_position_and_with_idle_options(run, capsys):
    run("fit returns.csv --model ccc --save a.ccgarch")
    report = run("forecast --load a.ccgarch --weights -1,2,0 --json")
    expected = cc.load("a.ccgarch").forecast(10).value_at_risk([-1, 2, 0])
    assert report["VaR"] == expected.tolist()
    assert main(["forecast", "--load", "a.ccgarch", "--returns"]) == 2
    assert "--returns does not go with --load" in capsys.readouterr().err


def test_forecasts_of_decimal_returns_keep_their_digits(run):
    (RETURNS / 100).to_csv("decimal.csv")
    variance = run("forecast decimal.csv --json")["variance"][0][0]
    assert f" {variance**0.5:.6f} " in run("forecast decimal.csv")


def test_files_between_options_and_names_with_commas(run):
    PRICES.CAC.rename("Dow, Inc").to_csv("dow.csv")
    report = run("describe prices.csv --json dow.csv --columns", '"Dow, Inc", SMI')
    assert [row["series"] for row in report["statistics"]] == ["Dow, Inc", "SMI"]


def test_csv_keeps_names_as_text(run):
    RETURNS.set_axis(["=A1", "-x", "b"], axis=1).to_csv("odd.csv")
    text = run("simulate odd.csv --nobs 50 --seed 1")
    assert text.startswith("t,'=A1,'-x,b\n")
    assert text == run("simulate odd.csv --nobs 50 --seed 1")
    assert cc.read_data(io.StringIO(text)).columns.tolist() == ["=A1", "-x", "b"]
    run("test odd.csv --method cheung-ng -o tests.csv")
    assert pd.read_csv("tests.csv")["from"].iloc[0] == "'=A1"


@pytest.mark.parametrize("command", ["fit", "test", "describe", "forecast", "simulate"])
def test_plots_and_help(run, command, tmp_path, capsys):
    run(f"{command} --plot a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"Example: ccgarch {command}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("fit --model vech", "invalid choice"),
        ("fit nowhere.csv", "nowhere.csv: No such file"),
        ("fit .", "directory"),
        ("fit --columns DAX,MIB", "no column 'MIB'"),
        ("fit --columns DAX --model dcc", "at least 2 series"),
        ("fit prices.csv --start 01/02/1993", "year first"),
        ("fit prices.csv --start 2030", "no row"),
        ("fit returns.csv --prices", "must be positive"),
        ("fit prices.csv returns.csv", "--prices or --returns"),
        ("fit --model ccc --dynamics adcc", "--dynamics does not go with --model ccc"),
        ("fit --compat --dist t", "--dist does not go with --compat"),
        ("fit --lags 2", "--mean 'var'"),
        ("fit prices.csv -o prices.csv", "would replace"),
        ("fit --save no/such.ccgarch", "folder that exists"),
        ("fit --plot a.txt", ".png"),
        ("test --method tse --lags 2", "--lags does not go"),
        ("forecast --load prices.csv", "not a saved fit"),
        ("forecast --horizon 0", "horizon"),
        ("forecast --weights 1,2", "length 4"),
        ("test --seed 1", "without --bootstrap"),
        ("describe --monthfirst", "--monthfirst does not go with the bundled data"),
        ("describe prices.csv --colums A", "no option --colums"),
        ("describe prices.csv --columns dvar", "no column 'dvar'"),
        ("describe --end 3", "at least 4 returns"),
        ("simulate --seed -1", "seed"),
    ],
)
@pytest.mark.usefixtures("run")
def test_a_mistake_gives_one_line_and_a_failing_status(capsys, command, message):
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
