"""``ccgarch connectedness``."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.awkward import AWKWARD
from support.fits import RETURNS, fitted
from support.quotes import quotes

import ccgarch_py as cc
from ccgarch_py.cli import main

QUOTES = {"aaa": quotes(1), "bbb": quotes(2), "ccc": quotes(3)}
WIDE = pd.concat(QUOTES, axis=1, names=["Ticker", "Price"]).swaplevel(axis=1)
RANGES = cc.range_variance(WIDE["High"], WIDE["Low"])
VARIANCES = RETURNS.apply(lambda x: cc.garch_estimation(x).h)
PRICES = 100 * np.exp(RETURNS.cumsum() / 100)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in QUOTES.items():
        table.to_csv(f"{name}.csv")

    def run(words, status=0):
        ended = main(["connectedness", *words.split()])
        out, err = capsys.readouterr()
        assert ended == status, err
        return err if status else json.loads(out) if "--json" in words else out

    return run


def assert_table_of(series, report):
    assert report["table"] == pytest.approx(cc.connectedness(series).table.to_numpy(), abs=1e-3)
    assert report["series"] == list(series)


@pytest.mark.parametrize(
    ("table", "options", "taken_for", "series"),
    [
        (PRICES, "", "prices", np.log(RETURNS[1:].apply(lambda x: cc.garch_estimation(x).h))),
        (PRICES, "--no-garch", "prices", RETURNS[1:]),
        (RETURNS, "", "returns", RETURNS),
        (RETURNS, "--garch --no-log", "returns", VARIANCES),
        (VARIANCES**0.5, "", "volatilities", VARIANCES**0.5),
        (VARIANCES, "--log", "volatilities", np.log(VARIANCES)),
        (np.log(VARIANCES), "", "volatilities", np.log(VARIANCES)),
        (RANGES, "", "volatilities", RANGES),
        (RETURNS.round() ** 2, "", "volatilities", RETURNS.round() ** 2),
        (np.log(RANGES).add([3, -3, 0]), "", "volatilities", np.log(RANGES)),
        (RETURNS.abs(), "--volatilities", "volatilities", RETURNS.abs()),
    ],
)
def test_it_says_what_it_took_a_file_for(run, table, options, taken_for, series):
    table.to_csv("data.csv")
    report = run(f"data.csv --json {options}")
    assert f"taken for {taken_for}" in report["data"]
    assert_table_of(series, report)


def joined(form, fields):
    return pd.DataFrame({form.format(k, x): q[x] for k, q in QUOTES.items() for x in fields})


@pytest.mark.parametrize(
    "table",
    [
        WIDE,
        pd.concat(QUOTES, names=["symbol"]),
        joined("{}.{}", ["Open", "High", "Low", "Close"]),
        joined("{} {}", ["Low", "High"]),
        joined("{}_{}", ["High", "Low"])[::-1],
    ],
)
def test_highs_and_lows_in_one_file(run, table):
    table.to_csv("data.csv")
    report = run("data.csv --json")
    assert "taken for highs and lows" in report["data"]
    assert_table_of(np.log(RANGES), report)
    assert_table_of(np.log(RANGES[["ccc", "aaa"]]), run("data.csv --json --columns ccc,aaa"))


def test_highs_and_lows_in_a_file_for_each_asset(run):
    QUOTES["bbb"].set_axis(list("开高低收"), axis=1).to_csv("bbb.csv")
    QUOTES["ccc"].assign(**{"Adj. High": 2.0, "Adj. Low": 1.0}).to_csv("ccc.csv")
    report = run("aaa.csv bbb.csv ccc.csv --json")
    assert_table_of(np.log(RANGES), report)
    assert report["warnings"] == []
    assert_table_of(
        RANGES["2020-03":], run("aaa.csv bbb.csv ccc.csv --json --no-log --start 2020-03")
    )


def test_closes_serve_where_they_are_asked_for_or_a_range_is_lacking(run):
    QUOTES["ccc"]["Close"].to_csv("ccc.csv")
    for words in "aaa.csv ccc.csv", "aaa.csv bbb.csv --prices", "aaa.csv bbb.csv --columns Close":
        assert "taken for prices" in run(f"{words} --no-garch")


def test_a_zero_range_is_left_out_by_date(run):
    flat = QUOTES["bbb"].copy()
    flat.iloc[2] = 100.0
    flat.to_csv("bbb.csv")
    report = run("aaa.csv bbb.csv ccc.csv --json")
    assert "(1 in bbb), the first at 2020-01-03" in report["warnings"][0]
    assert_table_of(np.log(RANGES.drop(RANGES.index[2])), report)


def awkward(name):
    return Path(shutil.copy(AWKWARD / name, name)).name


def test_holidays_of_zero_volatility_are_left_out(run):
    name = awkward("holiday_zeros.csv")
    report = run(f"{name} --json")
    assert (report["nobs"], round(report["total"], 2)) == (288, 4.91)
    assert "left out 12 of 300 dates" in report["warnings"][0]
    assert report["total"] == run(f"{name} --json --missing 0")["total"]
    assert_table_of(np.log(cc.read_data(name).query("ALFA > 0")), run(f"{name} --json --log"))
    assert report["warnings"][0].endswith("pass --no-log")
    kept = run(f"{name} --json --no-log")
    assert (kept["nobs"], round(kept["total"], 2)) == (300, 29.05)
    assert "kept 12 of 300 dates" in kept["warnings"][0]


def test_a_high_below_its_low_is_left_out(run):
    report = run(f"{awkward('one_high_below_low.csv')} --json")
    assert (report["nobs"], round(report["total"], 2)) == (119, 4.66)
    assert "(1 in BRAVO), the first at 2021-03-15" in report["warnings"][0]


def test_quotes_of_zero_are_left_out(run):
    closed = QUOTES["bbb"].copy()
    closed.iloc[[2, 40]] = 0.0
    closed.to_csv("bbb.csv")
    report = run("aaa.csv bbb.csv ccc.csv --json")
    assert "(2 in bbb), the first at 2020-01-03 and 2020-02-26" in report["warnings"][0]
    assert_table_of(np.log(RANGES.drop(RANGES.index[[2, 40]])), report)


def test_series_without_an_arch_effect_are_named_and_get_weighted_variances(run):
    name = awkward("one_calm_year.csv")
    report = run(f"{name} --json")
    (warning,) = report["warnings"]
    assert "no ARCH effect in ALFA and CHARLIE" in warning
    assert "--no-garch" in warning
    assert round(run(f"{name} --json --no-garch")["total"], 2) == 3.63

    returns = cc.log_returns(cc.read_data(name))
    expected = returns.copy()
    expected.iloc[0] = (returns**2).mean()
    for t in range(1, len(returns)):
        expected.iloc[t] = 0.94 * expected.iloc[t - 1] + 0.06 * returns.iloc[t - 1] ** 2
    with pytest.warns(cc.BoundaryWarning):
        expected["BRAVO"] = cc.garch_estimation(returns.BRAVO).h
    assert_table_of(np.log(expected), report)


@pytest.mark.parametrize("first", range(1, 1750, 250))
def test_every_year_of_the_bundled_prices_has_a_table(run, first):
    assert 10 < run(f"--start {first} --end {first + 250} --json")["total"] < 75


@pytest.mark.parametrize("shift", [0, 1.3, 4])
def test_log_squared_returns_are_volatilities_in_any_unit(run, shift):
    (cc.read_data(AWKWARD / "log_squared_returns.csv") + shift).to_csv("data.csv")
    report = run("data.csv --json")
    assert "taken for volatilities or their logarithms" in report["data"]
    assert round(report["total"], 2) == 3.43


def test_every_form_of_output(run):
    words = "aaa.csv bbb.csv ccc.csv --lags 2 --window 250 --bands 5 --bootstrap 20 --seed 1"
    expected = cc.connectedness(np.log(RANGES), 2, window=250, bands=[5], bootstrap=20, seed=1)
    assert str(expected.summary()) in run(words)
    assert run(f"{words} --html") == expected.summary().as_html() + "\n"
    run(f"{words} -o table.tex --plot net.png --draw net")
    assert Path("table.tex").read_text("utf-8") == expected.summary().as_latex() + "\n"
    assert Path("net.png").read_bytes().startswith(b"\x89PNG")
    run(f"{words} -o dates.csv")
    slow = expected.by_band["over 5"]
    dates = pd.read_csv("dates.csv", index_col=[0, 1]).loc["over 5"]
    assert dates["net bbb"].to_numpy() == pytest.approx(slow.by_date["net", "bbb"].to_numpy())
    report = run(f"{words} --json")["by_band"]["over 5"]
    assert report["by_date"][-1]["total"] == pytest.approx(slow.by_date["total"].iloc[-1])
    assert report["intervals"]["total"][0]["upper"] == pytest.approx(slow.conf_int().iloc[0, 1])


def test_a_saved_fit_gives_its_own_table(run):
    fitted("adcc-t").save("fit.ccgarch")
    assert str(fitted("adcc-t").connectedness().summary()) in run("--load fit.ccgarch")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("aaa.csv bbb.csv --window 10", "at least 15 rows"),
        ("aaa.csv bbb.csv --bands 60,80", "pass --horizon 121"),
        ("aaa.csv swapped.csv", "300 of 300 dates with a high below its low"),
        ("aaa.csv bbb.csv --garch", "--garch does not go with highs and lows"),
        ("aaa.csv bbb.csv --seed 1", "--seed does not go with"),
        ("aaa.csv bbb.csv --plot x.png --draw net", "needs --window"),
        ("--load fit.ccgarch --window 100", "--window does not go with --load"),
        ("mixed.csv", "pass --prices, --returns or --volatilities"),
        ("mixed.csv --ranges", "needs a high and a low"),
        ("signed.csv --volatilities --log", "leave --log out"),
        ("aaa.csv bbb.csv --bands " + ",".join(map(str, range(2, 5000))), "limit of 1,000"),
    ],
    ids=lambda text: text[:50],
)
def test_mistakes(run, words, message):
    table = QUOTES["bbb"]
    table.rename(columns={"High": "Low", "Low": "High"}).to_csv("swapped.csv")
    RETURNS.to_csv("signed.csv")
    RANGES.replace(RANGES.bbb.iloc[2], 0).assign(price=table.Close).to_csv("mixed.csv")
    assert message in run(words, status=2)
